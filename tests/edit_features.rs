use std::f64::consts::PI;

use crate::drawing::*;
use crate::part::*;
use crate::shell::*;

const CELLS: &str = "features state extended volume";

fn slots() -> String {
    block(&[
        ("op=remove origin=0,0,6 depth=4", rectangle(17.0, 0.0, 6.0, 30.0)),
        ("op=remove origin=0,0,7 depth=3", rectangle(0.0, 12.0, 40.0, 6.0)),
    ])
}

#[test]
fn two_crossing_slots_share_one_hidden_cell() {
    let cells = ["f1 shown no 10668", "f1,f2 hidden no 612", "f1,f2,f3 hidden no 108", "f1,f3 hidden no 612"];
    assert_eq!(feed(slots(), "list-cells").columns(CELLS), cells);
    assert_eq!(feed(slots(), "edit-features --rotate 1,2,3,40 | list-cells").columns(CELLS), cells);
    assert_eq!(
        feed(slots(), "edit-features --delete f2 | list-cells").columns(CELLS),
        ["f1 shown no 11280", "f1,f3 hidden no 720"]
    );
}

#[test]
fn a_through_feature_makes_extended_cells_beyond_its_parent() {
    let part = block(&[("op=remove through=yes parent=f1 origin=0,0,-1 depth=13", circle(9.0, 9.0, 2.0))]);
    let rows = feed(part, "list-cells").rows();
    assert_eq!(rows.iter().map(|row| &row["extended"][..]).collect::<Vec<_>>(), ["no", "no", "yes"]);
    assert_near(rows[2]["volume"].parse().unwrap(), 12.0 * PI, 1e-3);
}

#[test]
fn children_move_with_their_face_and_through_holes_stay_through() {
    let part = block(&[
        ("parent=f1 origin=0,0,10 depth=5", rectangle(2.0, 2.0, 10.0, 10.0)),
        ("op=remove parent=f2 origin=0,0,13 depth=2", rectangle(4.0, 4.0, 2.0, 2.0)),
        ("op=remove through=yes parent=f1 depth=10", circle(30.0, 15.0, 3.0)),
        ("op=remove through=yes parent=f1 origin=0,0,-1 depth=12", circle(20.0, 15.0, 1.0)),
    ]);
    assert_volume(&part, "edit-features --strict --set f1.depth=20", 24_000.0 + 500.0 - 8.0 - 200.0 * PI);
    assert_volume(&part, "edit-features --strict --set f4.diameter=0.5in", 12_492.0 - 10.0 * PI * (1.0 + 6.35 * 6.35));
    let origins = |edit: &str| {
        feed(&part, edit)
            .sheets()
            .iter()
            .map(|sheet| sheet.attributes.get("origin").unwrap_or("-").to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(origins("edit-features --set f2.move=1,0,0")[1..3], ["1,0,10", "1,0,13"]);
    // A pocket deepens at its floor, whichever way it was extruded.
    assert_eq!(origins("edit-features --set f3.depth=4")[2], "0,0,11");
}

#[test]
fn blends_and_counterbores_follow_an_edit() {
    let edited = |edits: &str| {
        format!(
            "recognize-features $ROOT/samples/bracket.step | edit-features --strict {edits} | export-part --strict --to step"
        )
    };
    let before = volume("", "cat $ROOT/samples/bracket.step");
    let table = feed(
        "",
        &(edited("--set f3.diameter=8 --set f6.diameter=20 --set f1.depth=15") + " | recognize-features --table"),
    );
    let rows = table.columns("type diameter depth counterbore_depth radius");
    assert!(
        ["hole 8 15 4 ", "boss 20 14  ", "fillet    2"].iter().all(|row| rows.contains(&(*row).to_owned())),
        "{rows:?}"
    );
    assert_near(volume("", &edited("--set f7.diameter=8")), before + 26.0 * PI * (49.0 - 16.0), 2.0);
}

#[test]
fn features_that_stop_working_are_named() {
    let part = block(&[
        ("parent=f1 origin=0,0,10 depth=5", circle(9.0, 9.0, 5.0)),
        ("op=remove parent=f2 origin=0,0,12 depth=3", circle(9.0, 9.0, 2.0)),
    ]);
    feed(&part, "edit-features --delete f2").warns("f3 has lost its parent f2").warns("f3 no longer cuts anything");
    feed(&part, "edit-features --set f2.move=0,0,9").warns("f2 has lost its parent");
    feed(&part, "edit-features --delete f9").fails("no feature called \"f9\"; the model has f1 to f3");
    feed(&part, "edit-features --set f3.diametre=3").fails("f3 has no diametre");
    feed(&part, "edit-features --set f1.diameter=3").fails("f1 has no diameter");
}

#[test]
fn an_inserted_feature_is_converted_and_renamed() {
    let hole = model(&[("feature=f1 op=remove depth=1", circle(1.0, 1.0, 0.2))]).replace("units=mm", "units=cm");
    let ran = Folder::new().with("hole.hl", hole).feed(block(&[]), "edit-features --insert hole.hl");
    assert_volume(ran.warns("the new feature is f2").text(), "cat", 12_000.0 - 40.0 * PI);
}

#[test]
fn features_know_their_parents_children_and_siblings() {
    let sheets = halfloop::formats::hl::parse(include_str!("../samples/bracket.hl")).unwrap();
    let model = halfloop::features::model::Model::new(sheets, &mut Default::default()).unwrap();
    assert_eq!((model.parent("f1").unwrap(), model.parent("f5").unwrap()), (None, Some("f4")));
    assert_eq!(model.children("f2").unwrap(), ["f3", "f8"]);
    assert_eq!(model.siblings("f4").unwrap(), ["f2", "f6", "f7"]);
}

#[test]
fn a_size_that_would_bend_an_arc_out_of_shape_is_refused() {
    let quarter = std::f64::consts::SQRT_2 - 1.0;
    let dimple = bulged(&[(0.0, 0.0, 0.0), (8.0, 0.0, quarter), (0.0, 8.0, 0.0)]);
    let part = block(&[(
        "type=hole op=remove sweep=revolve depth=8 diameter=16 origin=20,15,10 normal=0,-1,0 xdir=0,0,-1",
        dimple,
    )]);
    feed(part, "edit-features --set f2.depth=9").fails("has no depth that can be set");
    let part = block(&[("op=remove depth=10 length=8 width=8", circle(20.0, 15.0, 4.0))]);
    feed(part, "edit-features --set f2.length=7").fails("has no length that can be set");
}

#[test]
fn an_island_stays_as_it_is_when_its_pocket_grows() {
    let pocket = [rectangle(5.0, 5.0, 30.0, 20.0), circle(20.0, 15.0, 4.0)];
    let pocket = feed(hl(&pocket), "transform-loops").text().replacen(
        "sheet ",
        "sheet feature=f2 parent=f1 type=pocket op=remove sweep=extrude origin=0,0,6 depth=4 length=30 width=20 ",
        1,
    );
    let ran = feed(block(&[]) + &pocket, "edit-features --set f2.length=34");
    let centres: Vec<f64> = ran.sheets()[1].loops.iter().map(|each| each.bounds().centre().x).collect();
    assert_eq!(centres, [20.0, 20.0]);
    assert_near(ran.sheets()[1].bounds().size().x, 34.0, 1e-9);
}

#[test]
fn a_hole_that_comes_out_through_the_side_is_warned_of() {
    let part = block(&[("op=remove parent=f1 origin=0,0,4 depth=6", circle(20.0, 24.0, 4.0))]);
    feed(&part, "edit-features --set f2.move=0,1.9,0").is_quiet();
    feed(&part, "edit-features --set f2.move=0,2.2,0").warns("feature f2 now breaks through the side");
}
