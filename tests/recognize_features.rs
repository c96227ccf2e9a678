use std::f64::consts::PI;

use crate::drawing::*;
use crate::part::*;
use crate::shell::*;

const TOP: &str = "op=remove origin=0,0,6 depth=4";
const THROUGH: &str = "op=remove depth=10";

/// The removals of a part, as `type through shape`, in the order of the alphabet.
fn labels(part: &str) -> Vec<String> {
    let mut labels = feed(part, "export-part --to step | recognize-features --strict --table")
        .columns("type through shape")
        .split_off(1);
    labels.sort();
    labels
}

fn hexagon(x: f64, y: f64) -> Shape {
    polygon(
        &[0.0f64, 1.0, 2.0, 3.0, 4.0, 5.0]
            .map(|k| (x + 5.0 * (k * PI / 3.0 + 0.2).cos(), y + 5.0 * (k * PI / 3.0 + 0.2).sin())),
    )
}

#[test]
fn each_kind_of_removal_is_named() {
    let cases = [
        (TOP, rectangle(5.0, 5.0, 9.0, 6.0), "pocket no rectangle"),
        (THROUGH, hexagon(20.0, 15.0), "pocket yes hexagon"),
        (TOP, rounded(5.0, 5.0, 19.0, 6.0, 3.0), "pocket no obround"),
        (THROUGH, circle(9.0, 9.0, 3.0), "hole yes circle"),
        (TOP, rectangle(17.0, 0.0, 6.0, 30.0), "slot yes rectangle"),
        (TOP, rectangle(17.0, 0.0, 6.0, 12.0), "slot no rectangle"),
        (THROUGH, polygon(&[(10.0, 0.0), (20.0, 0.0), (15.0, 6.0)]), "slot yes triangle"),
        (TOP, rectangle(0.0, 0.0, 6.0, 30.0), "step yes rectangle"),
        (TOP, polygon(&[(0.0, 0.0), (9.0, 0.0), (0.0, 7.0)]), "step no triangle"),
        (TOP, polygon(&[(0.0, 0.0), (9.0, 0.0), (5.0, 30.0), (0.0, 30.0)]), "step yes slanted"),
        (THROUGH, polygon(&[(0.0, 0.0), (5.0, 0.0), (0.0, 5.0)]), "chamfer yes triangle"),
    ];
    for (attributes, shape, label) in cases {
        assert_eq!(labels(&block(&[(attributes, shape)])), [label]);
    }
}

#[test]
fn a_feature_that_others_cut_in_pieces_is_one_in_any_pose() {
    let part = block(&[
        (THROUGH, hexagon(20.0, 15.0)),
        ("op=remove origin=0,0,-1 depth=7", rectangle(19.0, 0.0, 2.0, 30.0)),
        (TOP, rectangle(0.0, 14.0, 40.0, 2.0)),
    ]);
    for pose in ["cat", "edit-features --rotate 3,1,2,70 --move 50,0,0", "transform-loops --units in"] {
        assert_eq!(
            labels(feed(&part, pose).text()),
            ["pocket yes hexagon", "slot yes rectangle", "slot yes rectangle"]
        );
    }
}

#[test]
fn holes_have_their_counterbores_countersinks_points_and_patterns() {
    let drilled = polygon(&[(0.0, 0.0), (8.0, 0.0), (7.0, 1.0), (3.0, 1.0), (3.0, 2.0), (0.5, 2.0), (0.0, 2.5)]);
    let places = [8, 16, 24].map(|x| format!("op=remove sweep=revolve origin={x},9,10 normal=0,1,0 xdir=0,0,-1"));
    let text = step(&block(&places.each_ref().map(|place| (&place[..], drilled.clone()))));
    let columns = "diameter depth counterbore_diameter counterbore_depth countersink_diameter point_angle through pattern pattern_kind";
    assert_eq!(feed(text, "recognize-features --table").columns(columns)[1..], ["2 7 4 3 5 90 no p1 linear"; 3]);
}

#[test]
fn bosses_on_planes_and_cylinders_are_added_and_a_reference_splits_a_step_off() {
    let types = |part: &str, arguments: &str| {
        feed(step(part), &format!("recognize-features --strict --table {arguments}")).columns("type parent")
    };
    assert_eq!(types(&block(&[("origin=0,0,10 depth=5", circle(9.0, 9.0, 4.0))]), ""), ["base ", "boss f1"]);
    let shaft =
        model(&[("depth=40", circle(0.0, 0.0, 10.0)), ("origin=0,0,20 normal=1,0,0 depth=16", circle(0.0, 0.0, 3.0))]);
    assert_eq!(types(&shaft, ""), ["base ", "boss f1"]);
    let angle = block(&[("origin=0,0,10 depth=15", rectangle(0.0, 0.0, 8.0, 30.0))]);
    assert_eq!([types(&angle, ""), types(&angle, "--reference z=10")], [["base ", "step f1"], ["base ", "pad f1"]]);
}

#[test]
fn blends_come_off_and_come_back_last() {
    let (section, area) = spandrel();
    let round =
        ("op=remove sweep=blend origin=0,30,10 normal=1,0,0 xdir=0,0,-1 path=40", turned(&section, -90.0, 0.0, 0.0));
    let fillet = ("sweep=blend origin=25,12,10 normal=0,-1,0 xdir=1,0,0 path=360:5:180", section);
    let text = step(&block(&[("origin=0,0,10 depth=6", circle(20.0, 12.0, 5.0)), round, fillet]));
    let sharp = feed(&text, "suppress-blends --strict");
    assert_eq!(sharp.text().matches("ADVANCED_FACE").count(), 8);
    assert_volume(sharp.text(), "cat", 12_000.0 + 150.0 * PI);
    assert_eq!(feed(&text, "suppress-blends --max-size 1.5").text().matches("ADVANCED_FACE").count(), 10);
    assert_eq!(feed(&text, "recognize-features --table").columns("type radius")[2..], ["fillet 2", "round 2"]);
    // The centroid of the section lies (10 - 3π)/(12 - 3π) of the radius from its corner.
    let ring = 2.0 * PI * (5.0 + 2.0 * (10.0 - 3.0 * PI) / (12.0 - 3.0 * PI)) * area;
    assert_near(volume(&text, "recognize-features"), 12_000.0 + 150.0 * PI - 40.0 * area + ring, 0.5);
}

#[test]
fn chamfers_come_off_but_holes_and_round_ends_stay() {
    let part = block(&[
        (THROUGH, polygon(&[(0.0, 0.0), (2.0, 0.0), (0.0, 2.0)])),
        (THROUGH, rounded(5.0, 5.0, 19.0, 4.0, 2.0)),
        (THROUGH, circle(30.0, 20.0, 1.0)),
    ]);
    assert_volume(&step(&part), "suppress-blends --strict", 12_000.0 - 600.0 - 50.0 * PI);
}

/// The STEP of a block with a sloping triangular dent, which no extrusion or revolution fits.
fn dented_block() -> String {
    let corners = [(10, 10, 11), (24, 10, 11), (16, 22, 11), (15, 14, 4)];
    let side = |[a, b]: [usize; 2]| {
        format!("line - {} {} {} {} z={}\n", corners[a].0, corners[a].1, corners[b].0, corners[b].1, corners[a].2)
    };
    let dent = [[0, 1, 2], [1, 0, 3], [2, 1, 3], [0, 2, 3]]
        .map(|[a, b, c]| format!("loop 1\n{}", [[a, b], [b, c], [c, a]].map(side).concat()))
        .concat();
    step(&(block(&[]) + &format!("HL 1\nsheet units=mm op=remove sweep=facets\n{dent}end\n")))
}

#[test]
fn an_edit_that_an_unknown_feature_hides_is_warned_of_however_small() {
    let recognised = feed(dented_block(), "recognize-features");
    let edited = |setting: &str| feed(recognised.text(), &format!("edit-features --set f1.{setting}"));
    for setting in ["depth=9", "depth=9.996"] {
        edited(setting).warns("keeps its shape, so the change to f1 does not show");
    }
    edited("length=44").is_quiet();
}

#[test]
fn what_no_sweep_explains_is_kept_as_facets_and_every_face_has_one_owner() {
    let ran = feed(dented_block(), "recognize-features");
    let sheets = ran.warns("kept as type=unknown").sheets();
    assert_eq!(
        sheets.iter().filter_map(|sheet| sheet.attributes.get("faces")).flat_map(|list| list.split(',')).count(),
        9
    );
    assert_near(
        volume(ran.text(), "transform-loops --units cm"),
        12_000.0 - 84.0 * 7.0 / 3.0 * (6.0f64 / 7.0).powi(3),
        0.1,
    );
}
