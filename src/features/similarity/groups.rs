//! Branch groups: the removals that hang together in a part's tree.

use itertools::Itertools;

use crate::features::decompose::Cone;
use crate::planar::support::sets::Sets;
use crate::sheet::Text;

#[derive(Clone, Debug)]
pub(super) struct Removal {
    pub name: Text,
    pub kind: Text,
    pub level: u32,
    pub cone: Cone,
    /// An earlier removal, or none for one that sits on the stock.
    pub parent: Option<usize>,
    pub is_large: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Group {
    /// From the top down.
    pub members: Vec<Removal>,
    /// Their distinct types, in order.
    pub kinds: Vec<Text>,
    /// The directions from which any of them can be reached, and those from which all can.
    pub union: Cone,
    pub intersection: Cone,
}

impl Group {
    pub fn new(mut members: Vec<Removal>) -> Self {
        members.sort_by(|a, b| (a.level, &a.kind).cmp(&(b.level, &b.kind)));
        let cones = members.iter().map(|member| member.cone.0);
        let (union, intersection) =
            (Cone(cones.clone().fold(0, |all, own| all | own)), Cone(cones.reduce(|all, own| all & own).unwrap_or(0)));
        Self {
            kinds: members.iter().map(|member| member.kind.clone()).sorted().dedup().collect(),
            members,
            union,
            intersection,
        }
    }

    /// What it scores against itself.
    pub fn own_score(&self) -> f64 {
        self.members.iter().map(|member| super::score::points(member, member)).sum()
    }

    /// What is the same in any pose, and in any order of the faces.
    pub fn outline(&self) -> impl Iterator<Item = (u32, &Text, u32)> + Clone {
        self.members.iter().map(|member| (member.level, &member.kind, member.cone.0.count_ones()))
    }
}

/// Groups each branch from its tip up to where others join it, and then merges small groups.
///
/// Those that sit on the stock never merge with each other, and a large removal stays by itself. Where the groups at a
/// fork are too many to merge all, none is chosen before the others.
pub(super) fn branch_groups(removals: &[Removal], most: usize) -> Vec<Group> {
    let (mut sets, mut sizes) = (Sets::new(removals.len()), vec![1; removals.len()]);
    let children = (0..removals.len()).filter_map(|child| Some((removals[child].parent?, child))).into_group_map();
    for parent in (0..removals.len()).rev() {
        let Some(all) = children.get(&parent) else { continue };
        let small = all.iter().copied().filter(|&child| !removals[child].is_large).collect_vec();
        let size: usize = small.iter().map(|&child| sizes[child]).sum();
        if !removals[parent].is_large && (all.len() == 1 || size < most) {
            small.iter().for_each(|&child| sets.join(parent, child));
            sizes[parent] += size;
        } else if size <= most {
            small.iter().for_each(|&child| sets.join(small[0], child));
        }
    }
    let groups = sets
        .lists()
        .into_iter()
        .map(|list| Group::new(list.into_iter().map(|member| removals[member].clone()).collect()));
    groups.sorted_by(|a, b| a.outline().cmp(b.outline())).collect()
}
