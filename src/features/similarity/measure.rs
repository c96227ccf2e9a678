//! The feature type similarity of two parts, and the matches that explain it.

use itertools::Itertools;

use super::groups::{Group, branch_groups};
use super::removal::{Removal, read_removals};
use super::score::{BranchSet, best_matching, paired_removals};
use super::stock::Proportions;
use crate::Result;
use crate::features::decompose::volume::not_decomposed;
use crate::sheet::{Cell, Number, Sheet, Table};

/// The significant digits of a similarity, so that scores which differ only by rounding tie.
const SIMILARITY_DIGITS: i32 = 6;
/// The significant digits that a table shows of a branch group similarity, as the paper's do.
const GROUP_SIMILARITY_DIGITS: i32 = 4;

/// The greatest limit for a large removal over the least.
const LARGE_BAND: f64 = 3.0;

/// The choices in comparing parts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measure {
    /// Of the feature types, the union of the cones, their intersection, and the number of features.
    pub weights: [f64; 4],
    /// Branch groups merge while they have no more features than this.
    pub group_size: usize,
    /// A removal with more than this share of the stock is a type and a group of its own.
    pub large: f64,
}

/// The weights and the size of groups are the paper's. It leaves what is large to the user.
impl Default for Measure {
    fn default() -> Self {
        Self { weights: [1.0; 4], group_size: 5, large: 0.25 }
    }
}

/// All that a comparison needs of one part.
#[derive(Clone, Debug)]
pub struct Signature {
    /// With what is large as the measure says.
    pub(super) groups: Vec<Group>,
    pub(super) removals: Vec<Removal>,
    pub(super) stock: Proportions,
}

/// A branch group of one part that is matched with one of another. A group is removals that hang together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GroupMatch {
    /// The names of the first part's features in the group.
    pub a_features: Vec<String>,
    /// Likewise, of the second part.
    pub b_features: Vec<String>,
    /// The branch group similarity, from 0 to the sum of the weights.
    pub similarity: f64,
    /// Whether the two are machined from the same side, with the parts turned as suits best.
    pub is_same_setup: bool,
    /// What the match adds to the parts' total.
    pub score: f64,
    /// The features that pair off.
    pub pairs: Vec<FeatureMatch>,
}

/// A feature of each part, of one type.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FeatureMatch {
    /// The name of the first part's.
    pub a: String,
    /// The name of the second part's.
    pub b: String,
    /// Their type, such as `through hole` or `large blind pocket`.
    pub machining_type: String,
}

impl Measure {
    /// The branch groups of a part that was decomposed into its stock and removals.
    pub fn signature<'a>(&self, sheets: impl IntoIterator<Item = &'a Sheet>) -> Result<Signature> {
        let mut sheets = sheets.into_iter().peekable();
        let stock = Proportions::of(sheets.peek().ok_or_else(not_decomposed)?);
        let removals = read_removals(sheets)?;
        Ok(Signature { groups: self.groups(&removals, self.large), removals, stock })
    }

    fn groups(&self, removals: &[Removal], large: f64) -> Vec<Group> {
        branch_groups(&removals.iter().map(|removal| removal.judged_by(large)).collect_vec(), self.group_size)
    }

    /// How alike two parts' stocks are: 1 for the same proportions at any size, less for others, and 0 for stocks of
    /// different kinds, such as a bar and a block.
    pub fn stock_similarity(&self, a: &Signature, b: &Signature) -> f64 {
        Number::rounded(a.stock.similarity(&b.stock), SIMILARITY_DIGITS).0
    }

    /// The feature type similarity, from 0 to 1: what the parts score against each other, over what they score against
    /// themselves.
    ///
    /// One limit for what is large would part two removals of nearly one size. So this is the mean over all limits from
    /// [`large`](Self::large) / √3 to `large` × √3, on a scale of ratios.
    pub fn similarity(&self, a: &Signature, b: &Signature) -> f64 {
        let [least, most] = [self.large / LARGE_BAND.sqrt(), self.large * LARGE_BAND.sqrt()];
        let shares = a.removals.iter().chain(&b.removals).map(|removal| removal.share);
        // The score changes only where the limit passes a removal's share.
        let steps = shares.filter(|share| least < *share && *share < most).sorted_by(f64::total_cmp).collect_vec();
        let mut mean = 0.0;
        if steps.is_empty() {
            mean = self.score(&a.groups, &b.groups);
        } else {
            for (low, high) in [least].into_iter().chain(steps).chain([most]).dedup().tuple_windows() {
                let [a, b] = [a, b].map(|part| self.groups(&part.removals, low.midpoint(high)));
                mean += self.score(&a, &b) * (high / low).log(LARGE_BAND);
            }
        }
        Number::rounded(mean, SIMILARITY_DIGITS).0
    }

    /// The paper's similarity of two parts' groups.
    pub(super) fn score(&self, a: &[Group], b: &[Group]) -> f64 {
        let against_themselves: f64 = a.iter().chain(b).map(Group::own_score).sum();
        if against_themselves == 0.0 {
            // Both are bare stock.
            return 1.0;
        }
        // Ties may fall differently each way round, so both are taken, which makes the measure symmetric.
        let forwards = best_matching(a, b, &self.weights).total;
        let backwards = best_matching(b, a, &self.weights).total;
        (forwards + backwards) / against_themselves
    }

    /// The groups of two parts that match, the most similar first.
    pub fn matches(&self, a: &Signature, b: &Signature) -> Vec<GroupMatch> {
        let sets = best_matching(&a.groups, &b.groups, &self.weights).sets;
        sets.iter().map(|set| GroupMatch::new(set, &a.groups[set.groups[0]], &b.groups[set.groups[1]])).collect()
    }

    /// A row for each two groups that match: `a b a_group b_group bgs setup score matches`.
    pub fn explain(&self, (a_name, a): (&str, &Signature), (b_name, b): (&str, &Signature)) -> Table {
        let mut table = Table::new(["a", "b", "a_group", "b_group", "bgs", "setup", "score", "matches"]);
        for matched in self.matches(a, b) {
            let pairs = matched.pairs.iter().map(|pair| format!("{}={} {}", pair.a, pair.b, pair.machining_type));
            table.push([
                a_name.into(),
                b_name.into(),
                list(matched.a_features),
                list(matched.b_features),
                Number::rounded(matched.similarity, GROUP_SIMILARITY_DIGITS).0.into(),
                if matched.is_same_setup { "same" } else { "other" }.into(),
                matched.score.into(),
                list(pairs),
            ]);
        }
        table
    }
}

impl GroupMatch {
    fn new(set: &BranchSet, a: &Group, b: &Group) -> Self {
        let pairs = paired_removals(a, b).into_iter().map(|[mine, theirs]| FeatureMatch {
            a: mine.name.to_string(),
            b: theirs.name.to_string(),
            machining_type: mine.machining_type.to_string(),
        });
        Self {
            a_features: a.names(),
            b_features: b.names(),
            similarity: set.similarity,
            is_same_setup: set.is_same_setup,
            score: set.score(),
            pairs: pairs.collect(),
        }
    }
}

fn list(words: impl IntoIterator<Item = String>) -> Cell {
    Cell::List(words.into_iter().map(|word| Cell::Text(word.into())).collect())
}
