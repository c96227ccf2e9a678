//! Matches the branch groups of two parts, and scores the features in them: "Branch Group Matching" and "Similarity
//! Assessment Using Features" in section 3.3 of the paper.
//!
//! Given two parts' groups, this promises *branch sets*, pairs of groups in which no group is twice, chosen best first
//! in the pose in which they score most.

use std::cmp::Reverse;

use itertools::{Itertools, iproduct};

use super::groups::Group;
use super::poses::{POSES, Pose, most_shared};
use super::removal::Removal;
use crate::features::decompose::Cone;

/// Similarities that agree to nine decimal places differ only by rounding.
const RANK_PLACES: f64 = 1e9;

/// A group of each part, which are or might be matched.
#[derive(Clone, Copy)]
pub(super) struct BranchSet {
    /// Their places among their parts' groups.
    pub groups: [usize; 2],
    /// The branch group similarity, BGS.
    pub similarity: f64,
    /// The sum of the points of the removals that pair off.
    pub points: f64,
    /// Whether they are machined from the same side, in the pose that scores best.
    pub is_same_setup: bool,
}

impl BranchSet {
    /// What it adds to the total. Groups that need different set-ups count half.
    pub fn score(&self) -> f64 {
        if self.is_same_setup { self.points } else { self.points / 2.0 }
    }

    /// What sets are sorted by, to have the most similar first.
    pub fn rank(&self) -> Reverse<u64> {
        Reverse((self.similarity * RANK_PLACES).round() as u64)
    }
}

/// The branch sets of two parts.
pub(super) struct Matching {
    pub sets: Vec<BranchSet>,
    /// The total similarity score, TSS.
    pub total: f64,
}

/// The matching of two parts' groups, with the first part turned so that it scores most.
pub(super) fn best_matching(a: &[Group], b: &[Group], weights: &[f64; 4]) -> Matching {
    let candidates = candidate_sets(a, b, weights);
    let mut best = Matching { sets: Vec::new(), total: 0.0 };
    for pose in POSES.iter() {
        let sets = best_first(&candidates, [a.len(), b.len()], |[i, j]| is_same_setup(pose, &a[i], &b[j]));
        let total = sets.iter().map(BranchSet::score).sum();
        if total > best.total {
            best = Matching { sets, total };
        }
    }
    best
}

/// Each two groups that are at all alike: the most similar first, and of equals, those with most points.
fn candidate_sets(a: &[Group], b: &[Group], weights: &[f64; 4]) -> Vec<BranchSet> {
    let mut sets = Vec::new();
    for (i, j) in iproduct!(0..a.len(), 0..b.len()) {
        let similarity = group_similarity(&a[i], &b[j], weights);
        if similarity > 0.0 {
            let points = paired_removals(&a[i], &b[j]).iter().map(|[mine, theirs]| mine.points_with(theirs)).sum();
            sets.push(BranchSet { groups: [i, j], similarity, points, is_same_setup: false });
        }
    }
    sets.sort_by(|x, y| x.rank().cmp(&y.rank()).then(y.points.total_cmp(&x.points)));
    sets
}

/// Whether two groups can each be machined whole from one same side, or neither from any, once `a` is in a pose.
fn is_same_setup(pose: &Pose, a: &Group, b: &Group) -> bool {
    let turned = pose.turned(a.intersection);
    turned.intersection(b.intersection).count() > 0 || turned == b.intersection
}

/// The paper's best first method: takes each of the `candidates`, in order of rank, if both its groups are still free.
///
/// Of equals, those with the same set-up come first. The two parts have `counts` groups.
pub(super) fn best_first(
    candidates: &[BranchSet],
    counts: [usize; 2],
    is_same_setup: impl Fn([usize; 2]) -> bool,
) -> Vec<BranchSet> {
    let [mut taken_in_a, mut taken_in_b] = counts.map(|count| vec![false; count]);
    let mut chosen = Vec::new();
    for equals in candidates.chunk_by(|a, b| a.rank() == b.rank()) {
        for wanted in [true, false] {
            for set in equals {
                let [i, j] = set.groups;
                if !taken_in_a[i] && !taken_in_b[j] && is_same_setup(set.groups) == wanted {
                    (taken_in_a[i], taken_in_b[j]) = (true, true);
                    chosen.push(BranchSet { is_same_setup: wanted, ..*set });
                }
            }
        }
        if chosen.len() == counts[0].min(counts[1]) {
            break;
        }
    }
    chosen
}

/// The branch group similarity, BGS: the weighted sum of the paper's four terms. Groups that share no type have none.
pub(super) fn group_similarity(a: &Group, b: &Group, weights: &[f64; 4]) -> f64 {
    let common_types = a.types.iter().filter(|each| b.types.contains(each)).count();
    if common_types == 0 {
        return 0.0;
    }
    let feature_types = shared_fraction(common_types, a.types.len(), b.types.len());
    let union_of_cones = cone_similarity(a.union, b.union);
    let intersection_of_cones = cone_similarity(a.intersection, b.intersection);
    let number_of_features = a.members.len().min(b.members.len()) as f64 / a.members.len().max(b.members.len()) as f64;
    let terms = [feature_types, union_of_cones, intersection_of_cones, number_of_features];
    terms.iter().zip(weights).map(|(term, weight)| term * weight).sum()
}

fn cone_similarity(a: Cone, b: Cone) -> f64 {
    shared_fraction(most_shared(a, b), a.count(), b.count())
}

/// Twice what two sets have in common, over the sum of their sizes. Two empty sets are alike.
fn shared_fraction(common: usize, a: usize, b: usize) -> f64 {
    if a + b == 0 { 1.0 } else { 2.0 * common as f64 / (a + b) as f64 }
}

/// The removals of two groups that pair off by type: from the top down, and first at their own levels.
pub(super) fn paired_removals<'a>(a: &'a Group, b: &'a Group) -> Vec<[&'a Removal; 2]> {
    let (mut unpaired_in_a, mut unpaired_in_b) = (a.members.iter().collect_vec(), b.members.iter().collect_vec());
    let mut pairs = Vec::new();
    for needs_same_level in [true, false] {
        for mine in std::mem::take(&mut unpaired_in_a) {
            let partner = unpaired_in_b.iter().position(|theirs| {
                theirs.machining_type == mine.machining_type && (theirs.level == mine.level || !needs_same_level)
            });
            match partner {
                Some(place) => pairs.push([mine, unpaired_in_b.remove(place)]),
                None => unpaired_in_a.push(mine),
            }
        }
    }
    pairs
}
