//! The worked example of Kim, Kang and Jung. The types and counts are their figure 9's. The levels are inferred from
//! the sums in their text, and the cones from the terms of their table 2, since the pictures are lost.

use itertools::Itertools;

use super::groups::{Group, branch_groups};
use super::measure::Measure;
use super::poses::POSES;
use super::removal::Removal;
use super::score::{BranchSet, best_first, best_matching, group_similarity};
use crate::features::decompose::Cone;

/// Members as `TYPE@LEVEL`. The first has the `union` as its cone, and the others only its first direction.
fn group(members: &str, union: &str) -> Group {
    let member = |(i, text): (usize, &str)| {
        let (kind, level) = text.split_once('@').unwrap();
        let cone = if i == 0 { union } else { &union[..2] }.parse().unwrap();
        Removal {
            name: text.into(),
            machining_type: kind.into(),
            level: level.parse().unwrap(),
            cone,
            parent: None,
            share: 0.0,
            is_large: false,
        }
    };
    Group::new(members.split(' ').enumerate().map(member).collect())
}

fn ja() -> Vec<Group> {
    let (three, both) = ("z+,x+,x-", "z+,z-");
    [
        ("8@2", both),
        ("13@2 3@4 3@4 3@4", three),
        ("4@2 3@4 1@6", three),
        ("9@2 3@4", "y+,x+"),
        ("4@2 4@4", "z+"),
        ("8@2", both),
    ]
    .map(|(members, union)| group(members, union))
    .into()
}

fn jk() -> Vec<Group> {
    let four = "z+,x+,x-,y+";
    let deep = [("3@4 3@4 3@4 9@4 9@6", four), ("4@4 1@6 6@6 6@6", four)];
    [("4@2", "z+"), ("9@2", "z+"), ("13@2 13@4", "z+"), ("4@2 4@4 4@4 4@4", "z+,y+")]
        .into_iter()
        .chain(deep)
        .map(|(members, union)| group(members, union))
        .collect()
}

#[test]
fn the_likeness_of_2a2_and_4k1_is_the_papers() {
    assert!((group_similarity(&ja()[1], &jk()[4], &[1.0; 4]) - 3.157).abs() < 5e-4);
}

#[test]
fn best_first_matching_turns_table_2_into_table_3() {
    let table = [
        (1, [0.0, 0.0, 0.67, 3.133, 3.157, 0.0]),
        (2, [2.3, 0.0, 0.0, 2.717, 2.857, 3.274]),
        (3, [0.0, 2.834, 0.0, 2.833, 2.067, 0.0]),
        (4, [3.5, 0.0, 0.0, 0.0, 0.0, 2.357]),
    ];
    let cells = table.into_iter().flat_map(|(i, row)| {
        (0..6).map(move |j| BranchSet { groups: [i, j], similarity: row[j], points: 0.0, is_same_setup: false })
    });
    let sets = cells.filter(|set| set.similarity > 0.0).sorted_by_key(BranchSet::rank).collect_vec();
    let pairs = |sets: Vec<BranchSet>| sets.iter().map(|set| set.groups).sorted().collect_vec();
    assert_eq!(pairs(best_first(&sets, [6, 6], |_| true)), [[1, 4], [2, 5], [3, 1], [4, 0]]);
    assert_eq!(pairs(best_matching(&ja(), &jk(), &[1.0; 4]).sets), [[1, 4], [2, 5], [3, 1], [4, 0]]);
}

#[test]
fn the_totals_and_the_similarity_are_the_papers() {
    let totals = [(ja(), jk()), (ja(), ja()), (jk(), jk())].map(|(a, b)| best_matching(&a, &b, &[1.0; 4]).total);
    assert_eq!(totals, [15.0, 38.0, 42.0]);
    assert_eq!(Measure::default().score(&ja(), &jk()), 0.375);
}

#[test]
fn no_turn_is_a_mirror() {
    // A turn that keeps x+ and y+ must keep z+, and one that swaps them must reverse it.
    let images = |x: u8, y: u8| {
        POSES
            .iter()
            .filter(|pose| pose.turned(Cone(1)).0 == x && pose.turned(Cone(4)).0 == y)
            .map(|pose| pose.turned(Cone(16)).0)
            .collect_vec()
    };
    assert_eq!((POSES.len(), images(1, 4), images(4, 1), images(2, 4)), (24, vec![16], vec![32], vec![32]));
}

/// The groups of a tree in which each removal is a letter, given as `parents`, with `-` for the stock. Those that are
/// `large` are listed.
fn grouped(parents: &str, large: &str) -> Vec<String> {
    let removals = parents.bytes().zip('a'..).map(|(parent, name)| Removal {
        name: name.to_string().into(),
        machining_type: "pocket".into(),
        level: 2,
        cone: Cone::default(),
        parent: parent.checked_sub(b'a').map(usize::from),
        share: 0.0,
        is_large: large.contains(name),
    });
    let groups = branch_groups(&removals.collect_vec(), 5);
    groups.iter().map(|group| group.names().into_iter().sorted().collect::<String>()).sorted().collect()
}

#[test]
fn by_heuristic_1_removals_on_the_stock_stay_apart() {
    assert_eq!(grouped("--a", ""), ["ac", "b"]);
}

#[test]
fn by_heuristic_2_groups_merge_up_to_five_and_no_more() {
    assert_eq!(grouped("-abbb", ""), ["abcde"]);
    assert_eq!(grouped("-abccc", ""), ["abc", "def"]);
}

#[test]
fn by_heuristic_3_a_group_that_could_join_either_of_two_joins_neither() {
    // Part JC: c could go with the four from d, or with the four from h.
    assert_eq!(grouped("-abbddfbhhj", ""), ["ab", "c", "defg", "hijk"]);
}

#[test]
fn by_heuristic_4_a_large_removal_is_a_group_by_itself() {
    assert_eq!(grouped("-aa", "a"), ["a", "bc"]);
    assert_eq!(grouped("-ab", "b"), ["a", "b", "c"]);
}
