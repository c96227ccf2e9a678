use std::f64::consts::PI;

use crate::drawing::*;
use crate::part::*;
use crate::shell::*;

const ROUND_TRIP: &str = "export-part --strict --to step";

#[test]
fn every_sweep_has_the_volume_of_its_formula_as_stl_and_as_step() {
    let cases = [
        ("sweep=revolve", circle(0.0, 10.0, 3.0), 2.0 * PI * 10.0 * 9.0 * PI),
        ("sweep=revolve turn=90", rectangle(0.0, -4.0, 5.0, 4.0), 20.0 * PI),
        ("sweep=revolve", bulged(&[(-5.0, 0.0, 0.0), (5.0, 0.0, 1.0)]), 500.0 / 3.0 * PI),
        ("sweep=revolve", polygon(&[(0.0, 0.0), (9.0, 0.0), (0.0, 4.0)]), 48.0 * PI),
        ("depth=-3 normal=1,2,3 origin=100,0,5", rounded(0.0, 0.0, 10.0, 6.0, 3.0), 3.0 * (24.0 + 9.0 * PI)),
        ("sweep=path path=10,90:8:30,5", circle(0.0, 0.0, 3.0), 9.0 * PI * (15.0 + 4.0 * PI)),
    ];
    for (attributes, shape, want) in cases {
        for command in ["cat", ROUND_TRIP] {
            assert_near(volume(&model(&[(attributes, shape.clone())]), command), want, want * 1.5e-3);
        }
    }
}

#[test]
fn flush_faces_leave_no_skin_in_any_pose() {
    let part = block(&[
        ("origin=0,0,10 depth=6", circle(20.0, 15.0, 15.0)),
        ("op=remove origin=0,0,4 depth=12", circle(20.0, 15.0, 5.0)),
    ]);
    for pose in ["cat", "edit-features --rotate 1,2,3,40 --move 7,8,9"] {
        let text = feed(&part, &format!("edit-features --set f2.diameter=20 | {pose} | {ROUND_TRIP}"));
        assert_eq!(
            ["ADVANCED_FACE", "CYLINDRICAL_SURFACE", "B_SPLINE"].map(|name| text.text().matches(name).count()),
            [10, 2, 0]
        );
        assert_volume(text.text(), "cat", 12_000.0 + 600.0 * PI - 300.0 * PI);
    }
}

#[test]
fn crossing_bores_get_spline_edges_and_a_void_stays_inside() {
    let cross = ("op=remove origin=20,0,5 normal=0,1,0 depth=30", circle(0.0, 0.0, 2.0));
    let part = block(&[
        ("op=remove depth=10", circle(20.0, 15.0, 4.0)),
        cross,
        ("op=remove origin=0,0,2 depth=3", rectangle(2.0, 2.0, 4.0, 5.0)),
    ]);
    let text = step(&part);
    // The bores meet in two curves, which their seams may part.
    assert!(text.contains("BREP_WITH_VOIDS") && (2..=4).contains(&text.matches("B_SPLINE_CURVE").count()));
    assert_volume(&text, "cat", volume(&part, "cat"));
}

#[test]
fn a_lathe_drawing_becomes_a_solid_and_inches_become_millimetres() {
    let half = hl(&[polygon(&[(0.0, 0.0), (30.0, 0.0), (30.0, 5.0), (10.0, 5.0), (10.0, 8.0), (0.0, 8.0)])]);
    assert_volume(&half, &format!("recognize-turned --axis x | {ROUND_TRIP}"), PI * (640.0 + 500.0));
    assert_volume(&block(&[]).replace("units=mm", "units=in"), "cat", 12_000.0 * 25.4f64.powi(3));
}

#[test]
fn a_picture_names_each_feature_as_text() {
    let ran = feed(block(&[("feature=<a&b> op=remove depth=10", circle(20.0, 15.0, 4.0))]), "export-part --to svg");
    assert!(ran.text().contains(">&#60;a&#38;b&#62;</text>") && ran.text().matches("<path").count() > 20);
}

#[test]
fn a_sheet_that_is_no_feature_is_refused_with_its_line() {
    let refuse = |attributes: &str, why: &str| {
        feed(block(&[(attributes, rectangle(1.0, -1.0, 2.0, 2.0))]), "export-part --to stl").fails(why)
    };
    refuse("op=remove", ":8: feature f2 has no sweep");
    refuse("depth=0", "needs a depth");
    refuse("sweep=revolve", "crosses the axis");
    refuse("depth=1 normal=0,0,0", "needs a normal");
    refuse("sweep=path path=5,x", "in its path");
    refuse("depth=1 feature=f1", "two features are called f1");
    feed(model(&[("op=remove depth=1", circle(0.0, 0.0, 1.0))]), "export-part --to stl").fails("no material");
}

#[test]
fn a_bushs_bore_does_not_cut_the_pin_in_it() {
    let disc = |radius: f64| circle(0.0, 0.0, radius);
    let pin_in_bush = |bore: &str| {
        model(&[("solid=1 depth=30", disc(4.0)), ("solid=2 feature=bush depth=20", disc(10.0)), (bore, disc(5.0))])
    };
    let [pin, bush] = [480.0, 1500.0].map(|volume| volume * std::f64::consts::PI);
    assert_volume(&pin_in_bush("op=remove depth=20 solid=2"), "cat", pin + bush);
    assert_volume(&pin_in_bush("op=remove depth=20 parent=bush"), "cat", pin + bush);
    assert_volume(&pin_in_bush("op=remove depth=20"), "cat", pin / 3.0 + bush);
}

#[test]
fn a_round_that_reaches_the_axis_has_a_seam_to_its_tip_and_reads_back() {
    // The end of a pin of radius 5 is rounded by 4 about a centre 1 off the axis, and so dips in its middle.
    let (tip, sweep) = (15f64.sqrt(), (-0.25f64).acos());
    let pin = model(&[(
        "sweep=revolve",
        bulged(&[(-10.0, 0.0, 0.0), (tip, 0.0, (sweep / 4.0).tan()), (0.0, 5.0, 0.0), (-10.0, 5.0, 0.0)]),
    )]);
    let written = step(&pin);
    // Two rims go round the pin, and the third is the seam.
    assert_eq!(written.matches("EDGE_CURVE").count(), 3);
    assert_near(volume(&written, "cat"), volume(&pin, "cat"), 0.5);
}
