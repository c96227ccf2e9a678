//! Branch groups, the removals that hang together in a part's tree: "Branch Grouping" in section 3.3 of the paper.
//!
//! Given a part's removals, this promises groups that hold each of them once, in an order that does not depend on how
//! the part is posed or its faces are numbered.

use itertools::Itertools;

use super::removal::Removal;
use crate::features::decompose::Cone;
use crate::planar::support::sets::Sets;
use crate::sheet::Text;

/// A branch group, with the characteristics by which groups are matched.
#[derive(Clone, Debug)]
pub(super) struct Group {
    /// From the top down.
    pub members: Vec<Removal>,
    /// Their distinct types, in order.
    pub types: Vec<Text>,
    /// The directions from which any of them can be reached.
    pub union: Cone,
    /// The directions from which all of them can be reached.
    pub intersection: Cone,
}

impl Group {
    pub fn new(mut members: Vec<Removal>) -> Self {
        members.sort_by(|a, b| (a.level, &a.machining_type).cmp(&(b.level, &b.machining_type)));
        let cones = members.iter().map(|member| member.cone);
        Self {
            types: members.iter().map(|member| member.machining_type.clone()).sorted().dedup().collect(),
            union: cones.clone().reduce(Cone::union).unwrap_or_default(),
            intersection: cones.reduce(Cone::intersection).unwrap_or_default(),
            members,
        }
    }

    /// What it scores against itself.
    pub fn own_score(&self) -> f64 {
        self.members.iter().map(|member| member.points_with(member)).sum()
    }

    /// The names of its members.
    pub fn names(&self) -> Vec<String> {
        self.members.iter().map(|member| member.name.to_string()).collect()
    }

    /// What groups are sorted by: all that is the same in any pose.
    fn sort_key(&self) -> impl Iterator<Item = (u32, &Text, usize)> {
        self.members.iter().map(|member| (member.level, &member.machining_type, member.cone.count()))
    }
}

/// Groups each branch from its tip up to where others join it, and then merges groups of up to `most` members.
///
/// The stock is no removal, so those that sit on it never merge with each other: the paper's heuristic 1.
pub(super) fn branch_groups(removals: &[Removal], most: usize) -> Vec<Group> {
    let children_of = (0..removals.len()).filter_map(|child| Some((removals[child].parent?, child))).into_group_map();
    // The sets, and by its leader how many each has.
    let (mut sets, mut sizes) = (Sets::new(removals.len()), vec![1; removals.len()]);
    // Heuristic 4: a large removal stays by itself.
    let is_small = |removal: &usize| !removals[*removal].is_large;

    // The first groups are the branches that have no fork.
    for parent in (0..removals.len()).filter(is_small) {
        if let Some(&[child]) = children_of.get(&parent).map(Vec::as_slice).filter(|only| only.iter().all(is_small)) {
            sets.join(parent, child);
            sizes[sets.leader(parent)] += 1;
        }
    }
    // Children come after their parents, so going backwards is going up from the tips.
    for parent in (0..removals.len()).rev() {
        let children = children_of.get(&parent).into_iter().flatten().copied().filter(is_small);
        let above = sets.leader(parent);
        let mut groups = children.map(|child| sets.leader(child)).filter(|&group| group != above).collect_vec();
        let mut size: usize = groups.iter().map(|&group| sizes[group]).sum();
        // By heuristic 2, small groups merge with what they hang from, or else with each other. By heuristic 3, if not
        // all of them can, none is chosen.
        if is_small(&parent) && size + sizes[above] <= most {
            groups.push(above);
            size += sizes[above];
        }
        if let Some(&first) = groups.first().filter(|_| size <= most) {
            for group in groups {
                sets.join(first, group);
            }
            sizes[sets.leader(first)] = size;
        }
    }
    let members = |list: Vec<usize>| list.into_iter().map(|member| removals[member].clone()).collect();
    sets.lists().into_iter().map(members).map(Group::new).sorted_by(|a, b| a.sort_key().cmp(b.sort_key())).collect()
}
