//! A model carries the solid that it was recognised from, and an edit rebuilds only what it touches.

use std::f64::consts::PI;

use crate::drawing::*;
use crate::part::*;
use crate::shell::*;

const HOLE: &str = "op=remove depth=10";

fn recognised(model: &str) -> String {
    feed(step(model), "recognize-features").text().to_owned()
}

fn faces(model: &str, command: &str) -> usize {
    feed(model, &format!("{command} | export-part --strict --to step")).text().matches("ADVANCED_FACE").count()
}

/// A block with a hole, and a dent that no sweep explains: a bent groove whose section is a circle.
fn dented() -> String {
    let path = "op=remove sweep=path origin=6,20,11 normal=1,0,-0.3 xdir=0,1,0 path=3,35:14:90,3";
    block(&[(HOLE, circle(30.0, 8.0, 2.0)), (path, circle(0.0, 0.0, 1.5))])
}

#[test]
fn an_edit_far_from_an_odd_feature_leaves_its_faces_exact() {
    let (before, model) = (faces(&dented(), "cat"), recognised(&dented()));
    let hole = feed(&model, "grep -m1 type=hole | grep -o 'feature=f[0-9]*'").text().trim()[8..].to_owned();
    let edit = format!("edit-features --set {hole}.diameter=6");
    assert_eq!([faces(&model, "cat"), faces(&model, &edit)], [before; 2]);
    assert_volume(&model, &format!("{edit} | export-part --to step"), volume(&dented(), "cat") - 50.0 * PI);
}

#[test]
fn an_edit_by_hand_is_noticed_and_so_are_damaged_faces() {
    let model = recognised(&block(&[(HOLE, circle(30.0, 8.0, 2.0))]));
    let filled = "awk '/^sheet/ {skip = /type=hole/} /^end/ {skip = 0} !skip' | export-part --strict --to step";
    assert_volume(&model, filled, 12_000.0);
    let damaged = model.replacen("#brep vertex ", "#brep vertex 1", 1);
    feed(&damaged, "export-part --to step").warns("the #brep lines of feature f1 have been changed");
    assert_volume(&model, "grep -v '^#brep' | export-part --strict --to step", 12_000.0 - 40.0 * PI);
}

#[test]
fn a_part_that_is_moved_whole_keeps_its_faces() {
    let model = recognised(&dented());
    let moved = "edit-features --rotate 1,2,3,40 --move 5,6,7";
    assert_eq!(faces(&model, moved), faces(&model, "cat"));
    assert_volume(&model, &format!("{moved} | export-part --to step"), volume(&dented(), "cat"));
}

#[test]
fn the_script_modules_pass_the_faces_on() {
    let model = recognised(&block(&[(HOLE, circle(30.0, 8.0, 2.0))]));
    let carried = |text: &str| text.lines().filter(|line| line.starts_with("#brep")).collect::<String>();
    assert!(carried(&model).contains("cone"));
    for script in crate::scripts::COPIERS {
        assert_eq!(carried(feed(&model, script).text()), carried(&model), "{script}");
    }
}

#[test]
fn a_hole_in_one_solid_does_not_cut_the_pin_that_stands_in_it() {
    let plate = step(&block(&[(HOLE, circle(20.0, 15.0, 3.0))]));
    let pin = step(&model(&[("origin=0,0,-5 depth=20", circle(20.0, 15.0, 2.0))]));
    let folder = Folder::new().with("plate.step", plate).with("pin.step", pin);
    let both = "recognize-features plate.step | sed 's/^sheet /sheet solid=1 /'; \
                recognize-features pin.step | sed 's/^sheet /sheet solid=2 /; s/feature=f1/feature=pin/'";
    let assembly = folder.run(&format!("({both}) | export-part --to step | recognize-features --strict"));
    assert_volume(assembly.text(), "export-part --strict --to step", 12_000.0 - 90.0 * PI + 80.0 * PI);
}

#[test]
fn a_drafted_pocket_keeps_its_angle_and_its_mouth_when_it_deepens() {
    let pocket = "op=remove origin=0,0,10 depth=-4 draft_angle=10";
    let model = recognised(&block(&[(pocket, rectangle(10.0, 8.0, 20.0, 12.0))]));
    let sheets = feed(&model, "cat").sheets();
    assert_eq!(["type", "draft_angle"].map(|key| sheets[1].attributes.get(key)), [Some("pocket"), Some("10")]);
    // Each side comes in by twice the tangent for each unit of depth.
    let (lean, depth) = (2.0 * 10f64.to_radians().tan(), 6.0f64);
    let removed = 240.0 * depth - 16.0 * lean * depth.powi(2) + lean * lean * depth.powi(3) / 3.0;
    assert_volume(&model, "edit-features --set f2.depth=6 | export-part --strict --to step", 12_000.0 - removed);
}

#[test]
fn a_bent_tube_is_one_feature_of_few_faces() {
    let ring = sheet(&[circle(0.0, 0.0, 5.0), circle(0.0, 0.0, 4.0)]);
    let text =
        halfloop::formats::hl::to_string(&[ring]).unwrap().replacen("sheet", "sheet sweep=path path=20,90:15:0,20", 1);
    let model = feed(step(&text), "recognize-features --strict").text().to_owned();
    assert_eq!(faces(&model, "grep -v '^#brep'"), 8);
    assert_volume(&model, "cat", 9.0 * PI * (40.0 + 7.5 * PI));
}

#[test]
fn a_hole_through_a_plate_and_its_boss_has_no_twin_to_fill_it_in() {
    let part =
        block(&[("origin=0,0,10 depth=6", circle(20.0, 15.0, 6.0)), ("op=remove depth=16", circle(20.0, 15.0, 3.0))]);
    let model = recognised(&part);
    assert_eq!(feed(step(&part), "recognize-features --table").columns("type"), ["base", "boss", "hole"]);
    let edit = "edit-features --strict --set f3.diameter=4 | export-part --strict --to step";
    assert_volume(&model, edit, 12_000.0 + 216.0 * PI - 64.0 * PI);
}
