//! Features get the names and sizes that a machinist would give them, and decompositions keep them apart.

use std::f64::consts::PI;

use crate::drawing::*;
use crate::part::*;
use crate::shell::*;

const DRILL: &str = "op=remove sweep=revolve origin=20,15,10 normal=0,1,0 xdir=0,0,-1";

fn table(part: &str, tool: &str, columns: &str) -> Vec<String> {
    feed(step(part), &format!("{tool} --strict --table")).columns(columns)
}

fn similarity(a: &str, b: &str, column: &str) -> f64 {
    let folder = Folder::new().with("a.step", step(a)).with("b.step", step(b));
    folder.run("compare-parts --stock a.step b.step").columns(column)[0].parse().unwrap()
}

fn washer(bore: f64) -> String {
    model(&[("depth=3", circle(0.0, 0.0, 10.0)), ("op=remove depth=3", circle(0.0, 0.0, bore / 2.0))])
}

#[test]
fn a_hole_with_steps_at_both_ends_is_one_feature() {
    let section = [(0, 0), (10, 0), (10, 4), (8, 4), (8, 2), (4, 2), (4, 3), (2, 3), (2, 5), (0, 5)]
        .map(|(x, r)| (x.into(), r.into()));
    let columns = "type diameter counterbore_diameter step_diameter step_depth back_counterbore_diameter";
    assert_eq!(table(&block(&[(DRILL, polygon(&section))]), "recognize-features", columns)[1..], ["hole 4 10 6 4 8"]);
}

#[test]
fn holes_with_flats_are_d_and_double_d() {
    // The flats are 3 from the centre of a circle of radius 5, so that they are 8 long.
    let (long, short) = (2.0, (3f64.atan2(4.0) / 2.0).tan());
    let d = bulged(&[(23.0, 11.0, 0.0), (23.0, 19.0, long)]);
    let double_d = bulged(&[(23.0, 11.0, 0.0), (23.0, 19.0, short), (17.0, 19.0, 0.0), (17.0, 11.0, short)]);
    for (profile, want) in [(d, "d 10"), (double_d, "double_d 10")] {
        let part = block(&[("op=remove depth=10", profile)]);
        assert_eq!(table(&part, "recognize-features", "shape diameter")[1..], [want]);
    }
}

#[test]
fn a_groove_in_a_bore_is_listed_beside_it() {
    let part = block(&[(DRILL, rectangle(0.0, 0.0, 10.0, 4.0)), (DRILL, rectangle(4.0, 0.0, 2.0, 5.0))]);
    assert_eq!(table(&part, "recognize-features", "type diameter")[1..], ["hole 8", "groove 10"]);
}

#[test]
fn hexagon_bar_is_a_stock() {
    let corners = [0.0f64, 1.0, 2.0, 3.0, 4.0, 5.0].map(|k| (8.0 * (k * PI / 3.0).cos(), 8.0 * (k * PI / 3.0).sin()));
    let nut = model(&[("depth=7", polygon(&corners)), ("op=remove depth=7", circle(0.0, 0.0, 4.0))]);
    assert_eq!(table(&nut, "recognize-features", "type shape"), ["base hexagon", "hole circle"]);
}

#[test]
fn a_small_pad_is_a_pad_when_flush_with_a_side_or_in_a_corner() {
    for x in [0.0, 15.0] {
        let part = block(&[("origin=0,0,10 depth=3", rectangle(x, 0.0, 8.0, 6.0))]);
        assert_eq!(table(&part, "recognize-features", "type"), ["base", "pad"]);
    }
}

#[test]
fn a_round_of_varying_radius_comes_off_and_goes_back_on() {
    let (section, area) = spandrel();
    let round = "op=remove sweep=blend origin=0,30,10 normal=1,0,0 xdir=0,0,-1 path=40 radius=2 end_radius=4";
    let part = block(&[(round, turned(&section, -90.0, 0.0, 0.0))]);
    assert_volume(&part, "cat", 12_000.0 - 40.0 * area * 7.0 / 3.0);
    assert_volume(&step(&part), "suppress-blends --strict", 12_000.0);
    let radii = table(&part, "recognize-features", "radius end_radius").remove(1);
    assert!(radii == "2 4" || radii == "4 2", "{radii}");
}

#[test]
fn a_drafted_pocket_is_one_negative_feature_and_a_dovetail_is_undercut() {
    let pocket = block(&[("op=remove origin=0,0,10 depth=-4 draft_angle=10", rectangle(10.0, 8.0, 20.0, 12.0))]);
    assert_eq!(table(&pocket, "decompose-part", "type"), ["base", "pocket"]);
    let dovetail = polygon(&[(14.0, 6.0), (26.0, 6.0), (23.0, 10.0), (17.0, 10.0)]);
    let part = block(&[("op=remove origin=0,30,0 normal=0,-1,0 xdir=1,0,0 depth=30", dovetail)]);
    let sheets = feed(step(&part), "decompose-part --strict").sheets();
    assert_eq!(["type", "undercut"].map(|key| sheets[1].attributes.get(key)), [Some("slot"), Some("yes")]);
}

#[test]
fn the_score_has_no_cliff_where_a_removal_becomes_large() {
    assert!(similarity(&washer(9.5), &washer(10.5), "similarity") > 0.7);
}

#[test]
fn a_counterbored_hole_is_not_machined_like_a_plain_one() {
    let plain = block(&[(DRILL, rectangle(0.0, 0.0, 10.0, 2.0))]);
    let counterbored = block(&[(DRILL, rectangle(0.0, 0.0, 10.0, 2.0)), (DRILL, rectangle(0.0, 0.0, 3.0, 4.0))]);
    assert!(similarity(&plain, &counterbored, "similarity") < similarity(&plain, &plain, "similarity"));
}

#[test]
fn stocks_are_compared_by_kind_and_proportions() {
    let tall = model(&[("depth=20", rectangle(0.0, 0.0, 40.0, 30.0))]);
    assert_eq!([&tall, &washer(5.0)].map(|other| similarity(&block(&[]), other, "stock")), [0.5, 0.0]);
}

#[test]
fn a_cell_can_be_exported_from_step() {
    let part = step(&block(&[("op=remove depth=10", circle(20.0, 15.0, 2.0))]));
    let hidden = feed(&part, "list-cells").rows().into_iter().find(|row| row["state"] == "hidden").unwrap();
    assert_near(volume(&part, &format!("export-part --cell {} --to step", hidden["cell"])), 40.0 * PI, 0.2);
}

#[test]
fn an_inserted_through_hole_goes_on_through_a_boss() {
    let hole = model(&[("op=remove through=yes parent=f1 depth=10", circle(20.0, 15.0, 2.0))]);
    let part = block(&[("parent=f1 origin=0,0,10 depth=5", circle(20.0, 15.0, 5.0))]);
    let edited = Folder::new().with("hole.hl", hole).feed(part, "edit-features --insert hole.hl");
    assert_volume(edited.text(), "cat", 12_000.0 + 125.0 * PI - 60.0 * PI);
}

#[test]
fn autolisp_draws_each_edge_and_keeps_a_layers_name_as_text() {
    let text = hl(&[circle(1.0, 2.0, 3.0)]).replace("loop 1", r#"loop 1 layer="a\")(exit""#);
    let ran = feed(text, "export-loops --to lisp");
    assert!(ran.text().contains(r#"(0 . "CIRCLE")"#) && !ran.text().contains(r#"a")"#), "{}", ran.text());
}

#[test]
fn a_cross_hole_through_a_bored_boss_and_another_bore_is_one_feature() {
    let part = block(&[
        ("origin=0,0,10 depth=5", circle(10.0, 15.0, 7.0)),
        ("op=remove depth=15", circle(10.0, 15.0, 4.0)),
        ("op=remove depth=10", circle(30.0, 15.0, 3.5)),
        ("op=remove origin=0,15,5 normal=1,0,0 xdir=0,1,0 depth=40", circle(0.0, 0.0, 2.0)),
    ]);
    let mut features = table(&part, "recognize-features", "type diameter depth");
    features.retain(|feature| feature.starts_with("hole"));
    features.sort();
    assert_eq!(features, ["hole 4 40", "hole 7 10", "hole 8 15"]);
}

#[test]
fn a_fillet_under_a_ball_is_one_feature() {
    // A neck of radius 3 carries a ball of radius 5 at x=12. The fillet's centre is 5 from the axis and 7 from the ball's.
    let along = 24f64.sqrt();
    let (turn, contact) = (along.atan2(5.0), (12.0 - along * 5.0 / 7.0, 25.0 / 7.0));
    let stud = bulged(&[
        (0.0, 0.0, 0.0),
        (17.0, 0.0, ((PI / 2.0 + turn) / 4.0).tan()),
        (contact.0, contact.1, -(turn / 4.0).tan()),
        (12.0 - along, 3.0, 0.0),
        (0.0, 3.0, 0.0),
    ]);
    let part = block(&[("sweep=revolve origin=20,15,10 normal=0,1,0 xdir=0,0,1", stud)]);
    assert_eq!(table(&part, "recognize-features", "type"), ["base", "boss", "fillet"]);
}

#[test]
fn a_countersink_that_stops_short_of_a_tip_leaves_it_standing() {
    // Two cuts leave a narrow tooth pointing at the hole, and the countersink goes round all but that.
    let tooth = polygon(&[(28.0, 14.0), (28.0, 16.0), (25.0, 15.05), (25.0, 14.95)]);
    let slot = rectangle(24.0, 13.0, 4.0, 4.0);
    let countersunk = polygon(&[(0.0, 0.0), (10.0, 0.0), (10.0, 5.0), (0.2, 5.0), (0.0, 5.2)]);
    let part = block(&[(DRILL, countersunk), ("op=remove depth=10", slot), ("depth=10", tooth)]);
    let model = feed(step(&part), "recognize-features --strict").text().to_owned();
    assert_volume(&model, "cat", volume(&part, "cat"));
}

#[test]
fn a_round_that_misses_its_faces_by_a_little_leaves_no_film() {
    let exact = step(&block(&[("op=remove depth=10", spandrel().0)]));
    let cylinder = exact.lines().find(|line| line.contains("CYLINDRICAL_SURFACE")).unwrap();
    let (placement, _) = cylinder.rsplit_once(',').unwrap();
    let imprecise = exact.replace(cylinder, &format!("{placement},1.9996);"));
    assert_eq!(feed(imprecise, "recognize-features --strict --table").columns("type"), ["base", "round"]);
}
