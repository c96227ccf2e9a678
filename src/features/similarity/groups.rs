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
    let mut sets = Sets::new(removals.len());
    // For each removal, how many are in the group that it heads.
    let mut sizes = vec![1; removals.len()];
    // Children come after their parents, so going backwards is going up from the tips.
    for parent in (0..removals.len()).rev() {
        let Some(children) = children_of.get(&parent) else { continue };
        // Heuristic 4: a large removal stays by itself.
        let small = children.iter().copied().filter(|&child| !removals[child].is_large).collect_vec();
        let size: usize = small.iter().map(|&child| sizes[child]).sum();
        if !removals[parent].is_large && (children.len() == 1 || size < most) {
            // A branch with no fork runs on. By heuristic 2, small branches merge with what they hang from.
            for &child in &small {
                sets.join(parent, child);
            }
            sizes[parent] += size;
        } else if size <= most {
            // Or else they merge with each other. By heuristic 3, if not all of them can, none is chosen.
            for &child in &small {
                sets.join(small[0], child);
            }
        }
    }
    let members = |list: Vec<usize>| list.into_iter().map(|member| removals[member].clone()).collect();
    sets.lists().into_iter().map(members).map(Group::new).sorted_by(|a, b| a.sort_key().cmp(b.sort_key())).collect()
}
