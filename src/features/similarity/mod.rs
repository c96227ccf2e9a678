//! How alike two parts are to machine, from the trees of their removals.

mod groups;
mod score;

use itertools::Itertools;

use self::groups::{Group, Removal};
use self::score::{Alignment, aligned};
use crate::planar::support::sets::Sets;
use crate::sheet::{Cell, Number, Sheet, Table};
use crate::{Error, Result};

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

impl Default for Measure {
    fn default() -> Self {
        Self { weights: [1.0; 4], group_size: 5, large: 0.25 }
    }
}

/// All that a comparison needs of one part.
#[derive(Clone, Debug)]
pub struct Signature {
    groups: Vec<Group>,
}

impl Measure {
    /// The branch groups of a part that was decomposed into its stock and removals.
    pub fn signature<'a>(&self, sheets: impl IntoIterator<Item = &'a Sheet>) -> Result<Signature> {
        let (mut sheets, mut removals) = (sheets.into_iter(), Vec::<Removal>::new());
        let advice = || Error::invalid("this is no stock with removals; pass the part through decompose-part");
        sheets.next().filter(|stock| stock.attributes.get("level") == Some("1")).ok_or_else(advice)?;
        let mut places = rustc_hash::FxHashMap::default();
        for attributes in sheets.map(|sheet| &sheet.attributes) {
            let (level, share) = attributes
                .number("level")
                .zip(attributes.number("share"))
                .filter(|_| attributes.get("op") == Some("remove"))
                .ok_or_else(advice)?;
            let word = |key: &str| attributes.get(key).unwrap_or_default();
            let is_large = share > self.large;
            let through = match word("through") {
                "yes" => "through ",
                "no" => "blind ",
                _ => "",
            };
            let kind =
                compact_str::format_compact!("{}{through}{}", if is_large { "large " } else { "" }, word("type"));
            let (cone, parent) = (word("access").parse().map_err(Error::invalid)?, places.get(word("parent")).copied());
            places.insert(word("feature"), removals.len());
            removals.push(Removal { name: word("feature").into(), kind, level: level as u32, cone, parent, is_large });
        }
        Ok(Signature { groups: groups::branch_groups(&removals, self.group_size) })
    }

    /// The feature type similarity, from 0 to 1.
    pub fn similarity(&self, a: &Signature, b: &Signature) -> f64 {
        let total = |a: &Signature, b: &Signature| aligned(&a.groups, &b.groups, &self.weights).total;
        let own: f64 = a.groups.iter().chain(&b.groups).map(Group::own_score).sum();
        Number::rounded(if own == 0.0 { 1.0 } else { (total(a, b) + total(b, a)) / own }, 6).0
    }

    /// A row for each two groups that match: `a b a_group b_group bgs setup score matches`.
    pub fn explain(&self, (a_name, a): (&str, &Signature), (b_name, b): (&str, &Signature)) -> Table {
        let Alignment { sets, .. } = aligned(&a.groups, &b.groups, &self.weights);
        let mut table = Table::new(["a", "b", "a_group", "b_group", "bgs", "setup", "score", "matches"]);
        for set in sets {
            let groups = [&a.groups[set.groups[0]], &b.groups[set.groups[1]]];
            let [own, other] = groups
                .map(|group| Cell::List(group.members.iter().map(|member| member.name.as_str().into()).collect()));
            let pairs = score::matches(groups[0], groups[1])
                .into_iter()
                .map(|(a, b, _)| format!("{}={} {}", a.name, b.name, a.kind).as_str().into());
            let setup = if set.is_aligned { "same" } else { "other" };
            table.push([
                a_name.into(),
                b_name.into(),
                own,
                other,
                Number::rounded(set.likeness, 4).0.into(),
                setup.into(),
                set.points().into(),
                Cell::List(pairs.collect()),
            ]);
        }
        table
    }
}

/// For each of `count` parts its family, numbered from 1: those that a chain of `links` joins.
pub fn families(count: usize, links: impl IntoIterator<Item = (usize, usize)>) -> Vec<usize> {
    let mut sets = Sets::new(count);
    links.into_iter().for_each(|(a, b)| sets.join(a, b));
    let leaders = (0..count).filter(|&part| sets.leader(part) == part).collect_vec();
    (0..count).map(|part| leaders.partition_point(|&leader| leader <= sets.leader(part))).collect()
}
