//! Lathe parts as a shop gets them: solids with milled details, and drawings with threads, hatching and symbols.

use std::f64::consts::PI;

use crate::drawing::*;
use crate::part::*;
use crate::shell::*;

const SHAFT: [(f64, f64); 6] = [(0., 0.), (60., 0.), (60., 8.), (20., 8.), (20., 12.), (0., 12.)];
const SHAFT_FEATURES: [&str; 2] = ["base 24", "step 16"];
const THIN: &str = "370 25";
const THICK: &str = "370 50";

/// The shaft about the x axis, with more features after it.
fn shaft(more: &[(&str, Shape)]) -> String {
    step(&model(&[&[("sweep=revolve", polygon(&SHAFT))], more].concat()))
}

fn turned(solid: &str) -> Ran {
    feed(solid, "extract-loops --section axial | recognize-turned --only features")
}

fn path(pen: &str, points: &[(f64, f64)]) -> String {
    let line = |pair: &[(f64, f64)]| {
        format!("0 LINE {pen} 10 {} 20 {} 11 {} 21 {} ", pair[0].0, pair[0].1, pair[1].0, pair[1].1)
    };
    points.windows(2).map(line).collect()
}

/// A path and its mirror image.
fn both(pen: &str, points: &[(f64, f64)]) -> String {
    path(pen, points) + &path(pen, &points.iter().map(|&(x, y)| (x, -y)).collect::<Vec<_>>())
}

/// The shaft from outside, with its centre line.
fn outside(pen: &str) -> String {
    let outline =
        both(pen, &[(0., 0.), (0., 12.), (20., 12.), (20., 0.)]) + &both(pen, &[(20., 8.), (60., 8.), (60., 0.)]);
    outline + &path("6 CENTER", &[(-3., 0.), (63., 0.)])
}

/// A hatch entity over a polygon.
fn hatch(corners: &[(f64, f64)]) -> String {
    let vertices: String = corners.iter().map(|(x, y)| format!("10 {x} 20 {y} ")).collect();
    format!("0 HATCH 2 ANSI31 70 0 71 0 91 1 92 2 72 0 73 1 93 {} {vertices}97 0 75 0 76 1 ", corners.len())
}

fn drawn(entities: &str, arguments: &str) -> Ran {
    feed(dxf(entities), &format!("extract-loops 2>/dev/null | recognize-turned --only features {arguments}"))
}

#[test]
fn keyways_cross_holes_and_slots_are_left_to_mill() {
    let details = [
        (("op=remove origin=0,0,5 depth=5", rounded(30.0, -2.0, 20.0, 4.0, 2.0)), "a keyway at x=30 to 50"),
        (("op=remove origin=0,0,-9 depth=18", circle(40.0, 0.0, 2.5)), "a cross hole of diameter 5 at x=37.5 to 42.5"),
        (("op=remove origin=0,0,-13 depth=26", rectangle(-1.0, -1.0, 4.0, 2.0)), "a slot at x=0 to 3"),
        (("op=remove origin=0,0,6 depth=5", rectangle(45.0, -9.0, 20.0, 18.0)), "a flat at x=45 to 60"),
    ];
    for (detail, words) in details {
        let ran = turned(&shaft(&[detail]));
        assert_eq!(ran.warns(&format!("left to mill: {words}")).columns("type diameter"), SHAFT_FEATURES);
    }
}

#[test]
fn a_bore_runs_on_through_a_wider_cross_hole() {
    let bore = ("op=remove sweep=revolve", rectangle(0.0, 0.0, 60.0, 1.5));
    let ran = turned(&shaft(&[bore, ("op=remove origin=0,0,-9 depth=18", circle(40.0, 0.0, 3.0))]));
    assert_eq!(ran.columns("type diameter length")[2..], ["bore 3 60"]);
}

#[test]
fn a_hexagon_is_turned_to_its_corners_and_a_socket_is_drilled_to_its_flats() {
    let hexagon = |radius: f64| {
        polygon(&[0., 1., 2., 3., 4., 5.].map(|k| (radius * (k * PI / 3.).cos(), radius * (k * PI / 3.).sin())))
    };
    let along_x = "normal=1,0,0 xdir=0,1,0";
    let head = format!("origin=60,0,0 {along_x} depth=10");
    let socket = format!("op=remove {along_x} depth=6");
    let ran = turned(&shaft(&[(&head, hexagon(10.0)), (&socket, hexagon(8.0 / 3f64.sqrt()))]));
    ran.warns("a hexagon socket at x=0 to 6, a hexagon at x=60 to 70");
    assert_eq!(ran.columns("type diameter"), ["base 24", "step 20", "groove 16", "bore 8"]);
}

#[test]
fn a_cam_is_turned_to_the_circle_that_holds_it_and_a_block_is_refused() {
    let cam = ("origin=30,0,0 normal=1,0,0 xdir=0,1,0 depth=10", circle(4.0, 0.0, 13.0));
    let diameter: f64 = turned(&shaft(&[cam])).columns("diameter")[0].parse().unwrap();
    assert_near(diameter, 34.0, 0.01);
    let drilled = step(&block(&[("op=remove depth=10", circle(20.0, 15.0, 3.0))]));
    feed(drilled, "extract-loops --section axial").fails("no lathe part");
}

#[test]
fn the_sample_spindle_has_its_thread_and_the_profile_of_its_solid() {
    let folder = Folder::new();
    let ran = folder.run("extract-loops $ROOT/samples/spindle.dxf | recognize-turned --only features");
    assert_eq!(
        ran.warns("left to mill").columns("type thread diameter pitch x").last().unwrap(),
        "thread M16x1.5 16 1.5 55"
    );
    let from = |input: &str| format!("extract-loops {input} | recognize-turned");
    let volumes = [from("$ROOT/samples/spindle.dxf"), from("--section axial $ROOT/samples/spindle.step")]
        .map(|tool| volume("", &tool));
    assert_near(volumes[0], volumes[1], 0.01);
}

#[test]
fn a_tapped_hole_is_a_bore_of_its_drill_with_a_thread() {
    let material = [(0., 0.), (0., 12.), (20., 12.), (20., 8.), (60., 8.), (60., 4.25), (40., 4.25), (40., 0.)];
    let hatching = hatch(&material) + &hatch(&material.map(|(x, y)| (x, -y)));
    // No line has a weight, so only the hatching tells the thread from a counterbore.
    let lines =
        both("", &material) + &both("", &[(60., 0.), (60., 4.25)]) + &both("", &[(60., 5.), (45., 5.), (45., 0.)]);
    let ran = drawn(&(lines + &hatching + &path("6 CENTER", &[(-3., 0.), (63., 0.)])), "");
    assert_eq!(ran.is_quiet().columns("type diameter length")[2..], ["bore 8.5 20", "thread 10 15"]);
}

#[test]
fn an_open_keyway_and_a_datum_are_no_part_of_the_profile() {
    let keyway = both("", &[(60., 2.), (45., 2.)]) + "0 ARC 10 45 20 0 40 2 50 90 51 270 ";
    assert_eq!(drawn(&(outside("") + &keyway), "").warns("keyways").columns("type diameter"), SHAFT_FEATURES);
    for (pen, symbol) in [("", ""), (THICK, THIN)] {
        let datum = path(symbol, &[(38., 8.), (40., 11.5), (42., 8.)]);
        assert_eq!(drawn(&(outside(pen) + &datum), "").has_no_warning().columns("type diameter"), SHAFT_FEATURES);
    }
}

#[test]
fn a_blind_bolt_hole_has_a_centre_line_and_a_face_groove_has_none() {
    let recess = outside("") + &both("", &[(0., 7.), (6., 7.), (6., 10.), (0., 10.)]);
    assert_eq!(drawn(&recess, "").columns("type")[2..], ["groove"]);
    let holes = recess + &both("6 CENTER", &[(-2., 8.5), (8., 8.5)]);
    assert_eq!(drawn(&holes, "").warns("holes off the axis").columns("type diameter"), SHAFT_FEATURES);
}

#[test]
fn a_second_part_and_a_loose_face_are_named() {
    let pin = path("", &[(0., -30.), (12., -30.), (12., -26.), (0., -26.), (0., -30.)])
        + &path("", &[(2., -30.), (2., -26.)]);
    let sheet = outside("") + &pin + &path("6 CENTER", &[(-2., -28.), (14., -28.)]);
    drawn(&sheet, "").warns("another part").warns("--axis 0,-28,12,-28");
    let open = path("", &[(0., 0.), (0., 5.), (40., 5.), (40., 15.)]) + &path("6 CENTER", &[(-3., 0.), (43., 0.)]);
    drawn(&open, "").warns("--stock 30");
}

#[test]
fn equal_chords_are_a_corner_radius() {
    let chords =
        (0..=6).map(|i| f64::from(i) * PI / 12.0).map(|angle| (37.0 + 3.0 * angle.sin(), 7.0 + 3.0 * angle.cos()));
    let points: Vec<_> = [(0., 0.), (0., 10.)].into_iter().chain(chords).chain([(40., 0.), (0., 0.)]).collect();
    let ran = drawn(&(path("", &points) + &path("6 CENTER", &[(-3., 0.), (43., 0.)])), "");
    assert_eq!(ran.columns("type radius"), ["base ", "round 3"]);
}

#[test]
fn the_stock_less_the_volumes_is_the_part() {
    let tube = outside("") + &both("6 HIDDEN", &[(0., 5.), (60., 5.)]);
    let part = PI * (144.0 * 20.0 + 64.0 * 40.0 - 25.0 * 60.0);
    for (arguments, base) in [("--allowance 1", "26 62"), ("--stock 30/8x70", "30 70"), ("--stock 24/10", "24 60")] {
        let ran = drawn(&tube, arguments);
        let volumes: Vec<f64> = ran.columns("volume").iter().map(|volume| volume.parse().unwrap()).collect();
        assert_eq!(ran.columns("diameter length")[0], base);
        assert_near(volumes[0] - volumes[1..].iter().sum::<f64>(), part, 0.05);
    }
    drawn(&tube, "--stock 25 --allowance 1").fails("diameter is 25, and the part needs 26");
    drawn(&tube, "--stock 30/12").fails("the tube's bore is 12");
}

#[test]
fn visible_details_do_not_cut_a_hidden_bore_short() {
    let keyway =
        both("", &[(34., 4.), (46., 4.)]) + "0 ARC 10 34 20 0 40 4 50 90 51 270 0 ARC 10 46 20 0 40 4 50 270 51 90 ";
    let flat = path("", &[(30., 4.), (50., 4.), (50., -4.), (30., -4.), (30., 4.)]);
    for detail in [&keyway, &flat, "0 CIRCLE 10 40 20 0 40 4 "] {
        for radius in [3.0, 5.0] {
            let ran = drawn(&(outside("") + detail + &both("6 HIDDEN", &[(0., radius), (60., radius)])), "");
            let bore = format!("bore {} 60", 2.0 * radius);
            assert_eq!(ran.warns("left to mill").columns("type diameter length")[2..], [bore], "{detail}");
        }
    }
}

#[test]
fn hidden_details_are_warned_of_and_are_no_threads() {
    let pen = format!("6 HIDDEN {THIN}");
    let hole = path(&pen, &[(0., 11.), (10., 11.), (10., 7.), (0., 7.)]) + &path("6 CENTER", &[(-2., 9.), (12., 9.)]);
    let keyway = path(&pen, &[(30., 8.), (30., 5.), (50., 5.), (50., 8.)]);
    let pin = both(&pen, &[(38., 0.), (38., 8.)]) + &both(&pen, &[(42., 0.), (42., 8.)]);
    for detail in [hole, keyway, pin] {
        assert_eq!(
            drawn(&(outside(THICK) + &detail), "").warns("left to mill").columns("type diameter"),
            SHAFT_FEATURES
        );
    }
}

#[test]
fn a_bore_that_may_be_a_flat_is_warned_of() {
    let shoulder = path("", &[(20., -8.), (20., 8.)]);
    let recess = |pen| outside("") + &shoulder + &both(pen, &[(60., 5.), (45., 5.), (45., 0.)]);
    drawn(&recess(""), "").warns("may be the edge of a flat");
    assert_eq!(drawn(&recess("6 HIDDEN"), "").has_no_warning().columns("type diameter")[2..], ["bore 10"]);
}

#[test]
fn a_thread_that_is_named_and_not_drawn_is_warned_of() {
    let without_roots = "extract-loops $ROOT/samples/spindle.dxf | select-loops 'aside!=mark'";
    feed("", &format!("{without_roots} | recognize-turned")).warns("the thread M16x1.5 has no line for its root");
}
