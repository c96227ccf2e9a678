use std::f64::consts::PI;

use halfloop::geom::Point;

use predicates::prelude::*;
use predicates::str::contains;

use crate::drawing::*;
use crate::shell::*;

fn offset(shapes: &[Shape], arguments: &str) -> Ran {
    feed(hl(shapes), &format!("offset {arguments}"))
}

/// Two squares of 4, joined by a neck 2 long and 1 wide.
fn dumbbell() -> Shape {
    let half = [(0.0, 0.0), (4.0, 0.0), (4.0, 1.5), (6.0, 1.5), (6.0, 0.0), (10.0, 0.0)];
    polygon(&[half, half.map(|(x, y)| (10.0 - x, 4.0 - y))].concat())
}

#[test]
fn joins_are_round_mitred_or_bevelled() {
    let square = [rectangle(0.0, 0.0, 10.0, 10.0)];
    offset(&square, "-d 1").has_areas(&[140.0 + PI]);
    assert_eq!(offset(&square, "-d 1 --join miter").has_areas(&[144.0]).faces()[0].half_edges.len(), 4);
    offset(&square, "-d 1 --join bevel").has_areas(&[142.0]);
    // Each corner loses a right triangle whose height is √2 - 1.2.
    offset(&square, "-d 1 --join miter --miter-limit 1.2").has_areas(&[144.0 - 4.0 * (2f64.sqrt() - 1.2).powi(2)]);
    offset(&square, "-d -1000um").has_areas(&[64.0]);
}

#[test]
fn arcs_stay_arcs_and_entities_survive() {
    let face = offset(&[rounded(0.0, 0.0, 10.0, 6.0, 2.0)], "-d -0.5").has_areas(&[36.0 + 2.25 * PI]).faces().remove(0);
    let entities: Vec<_> = face.half_edges.iter().map(|half| half.entity.as_str()).collect();
    assert_eq!(entities, ["A1", "A2", "A3", "A4", "A5", "A6", "A7", "A8"]);
}

#[test]
fn tangent_joins_gain_no_tiny_edges_even_when_rounded() {
    let shape = turned(&rounded(0.0, 0.0, 3.0, 2.0, 0.25), 17.0, 40.0, 9.0);
    let round = |value: f64| (value * 1e4).round() / 1e4;
    let saved = bulged(
        &shape
            .iter()
            .map(|edge| (round(edge.start.x), round(edge.start.y), (edge.sweep() / 4.0).tan()))
            .collect::<Vec<_>>(),
    );
    for distance in ["-0.1", "0.1", "5"] {
        assert_eq!(offset(std::slice::from_ref(&saved), &format!("-d {distance}")).faces()[0].half_edges.len(), 8);
    }
}

#[test]
fn a_fillet_shrinks_to_a_corner_at_its_own_radius_and_beyond() {
    for (distance, area) in [(1.0, 32.0), (1.5, 21.0)] {
        let ran = offset(&[rounded(0.0, 0.0, 10.0, 6.0, 1.0)], &format!("-d -{distance}"));
        assert_eq!(ran.is_quiet().has_areas(&[area]).faces()[0].half_edges.len(), 4);
    }
}

#[test]
fn over_shrunk_loops_vanish_by_name_and_never_come_back_inside_out() {
    let square = turned(&rectangle(0.0, 0.0, 2.0, 2.0), 45.0, 0.0, 0.0);
    for shape in [circle(0.0, 0.0, 1.0), square, turned(&rounded(0.0, 0.0, 9.0, 2.0, 1.0), 40.0, 0.0, 0.0)] {
        for distance in ["0.99999", "1", "1.00001", "1.3", "2.5"] {
            offset(std::slice::from_ref(&shape), &format!("-d -{distance}")).has_areas(&[]).warns("loop 1 (entity A");
        }
    }
    offset(&[rectangle(0.0, 0.0, 9.0, 9.0), circle(4.0, 4.0, 1.0)], "-d 1 --join miter")
        .has_areas(&[121.0])
        .warns("loop 2 (entity B1 at 5,4) vanished");
}

#[test]
fn a_neck_splits_at_half_its_width() {
    assert_eq!(offset(&[dumbbell()], "-d -0.49").is_quiet().faces().len(), 1);
    // Each square keeps a point towards the neck, between two quarter circles.
    offset(&[dumbbell()], "-d -0.5").has_areas(&[9.5 - PI / 8.0; 2]).warns("split into 2");
    offset(&[dumbbell()], "-d -0.5 --strict").fails("split into 2");
}

#[test]
fn loops_merge_unless_each_is_taken_by_itself() {
    let pair = [rectangle(0.0, 0.0, 4.0, 4.0), rectangle(5.0, 0.0, 4.0, 4.0)];
    offset(&pair, "-d 0.5 --join miter").warns("ran into").has_areas(&[50.0]);
    offset(&pair, "-d 0.5 --join miter --each").has_areas(&[25.0, 25.0]);
    let washer = [circle(0.0, 0.0, 5.0), circle(0.0, 0.0, 3.0)];
    offset(&washer, "-d 1").has_areas(&[36.0 * PI, 4.0 * PI]);
    offset(&washer, "-d 1 --each").has_areas(&[36.0 * PI, 16.0 * PI]);
}

#[test]
fn passes_are_sheets() {
    let sheets = offset(&[circle(0.0, 0.0, 5.0)], "-d -1 --count 3").sheets();
    let passes: Vec<_> =
        sheets.iter().map(|sheet| (sheet.attributes.get("pass").unwrap(), sheet.bounds().max.x)).collect();
    assert_eq!(passes, [("1", 4.0), ("2", 3.0), ("3", 2.0)]);
}

#[test]
fn an_open_path_goes_to_either_side_or_gets_a_band() {
    let path =
        |arguments: &str| feed(dxf(&lines(&SQUARE[..2])), &format!("extract-loops 2>/dev/null | offset {arguments}"));
    for (arguments, start, length) in [
        ("-d 1 --side left", 1.0, 18.0),
        ("-d 1 --side right", -1.0, 20.0 + PI / 2.0),
        ("-d -1 --side right", 1.0, 18.0),
    ] {
        let [open] = path(arguments).is_quiet().sheet().loops.try_into().unwrap();
        assert_eq!(open.half_edges[0].edge.start, Point::new(0.0, start));
        assert_near(open.length() / 2.0, length, 1e-9);
    }
    path("-d 1 --side both").has_areas(&[39.0 + 1.25 * PI]);
    path("-d 1").has_areas(&[]).warns("left out 1 open loop");
}

#[test]
fn stale_attributes_go_and_unknown_ones_stay() {
    let text = hl(&[circle(0.0, 0.0, 5.0)]).replace("loop 1", "loop 1 layer=CUT steel=SKD11");
    assert!(feed(text, "classify | offset -d 1").text().contains("\nloop 1 kind=face layer=CUT steel=SKD11\n"));
}

#[test]
fn a_unit_needs_a_sheet_that_has_one() {
    feed(hl(&[circle(0.0, 0.0, 5.0)]).replace(" units=mm", ""), "offset -d 1mm").fails("does not say its units");
}

#[test]
fn tails_and_loops_that_run_together_are_named() {
    let pair = hl(&[rectangle(0.0, 0.0, 4.0, 4.0), rectangle(5.0, 0.0, 4.0, 4.0)]);
    feed(&pair, "offset -d 0.6").warns("ran into loop 2");
    feed(&pair, "offset -d 0.4").is_quiet();
    let tailed = dxf(&lines(&[&SQUARE[..], &[[10.0, 10.0, 14.0, 12.0]]].concat()));
    feed(tailed, "extract-loops | offset -d 1").warns("left out 1 tail");
}

#[test]
fn an_arc_that_loses_over_half_a_turn_to_trimming_keeps_only_the_rest() {
    // A disc of radius 1.25, cut off 0.75 above its centre. Shrunk by 0.99, a segment 0.02 high of radius 0.26 is left.
    let angle = (0.24f64 / 0.26).acos();
    let cut_disc = hl(&[bulged(&[(-1.0, 0.75, 2.0), (1.0, 0.75, 0.0)])]);
    feed(cut_disc, "offset -d -0.99").has_areas(&[0.26 * 0.26 * (angle - angle.sin() * angle.cos())]);
}

#[test]
fn a_relieved_opening_takes_a_sharp_punch_once_the_wire_has_cut_it() {
    let punch = polygon(&[(2.0, 2.0), (8.0, 2.0), (8.0, 4.0), (5.0, 7.0)]);
    let folder = Folder::new().with("punch.hl", hl(std::slice::from_ref(&punch)));
    let plate = hl(&[rectangle(0.0, 0.0, 10.0, 10.0), punch]);
    let in_the_way = |relief: &str| {
        let cut = format!("offset {relief} | offset -d 0.15 | offset -d -0.15 | boolean intersection - punch.hl");
        folder.feed(&plate, &cut).sheet().loops.len()
    };
    assert_eq!([in_the_way("-d 0"), in_the_way("--relieve 0.15")], [4, 0]);
}

#[test]
fn a_densely_sampled_outline_is_offset_past_the_centres_of_its_bends() {
    let wavy = |count: u32| {
        let angles = (0..count).map(|i| f64::from(i) * std::f64::consts::TAU / f64::from(count));
        let point =
            |angle: f64| [angle.cos(), angle.sin()].map(|along| along * (50.0 + 5.0 * (5.0 * angle).cos())).into();
        hl(&[polygon(&angles.map(point).collect::<Vec<_>>())])
    };
    let outline = feed(wavy(3000), "cat").faces().remove(0);
    for distance in [-25.0, 60.0f64] {
        let [result] = feed(wavy(3000), &format!("offset --strict -d {distance}")).faces().try_into().unwrap();
        for edge in result.edges().step_by(7) {
            let nearest = outline.edges().map(|own| own.distance_to(edge.point(0.5))).fold(f64::INFINITY, f64::min);
            assert_near(nearest, distance.abs(), 0.002);
        }
    }
}

#[test]
fn the_islands_between_crossing_slots_do_not_count_as_split() {
    let along = [2.0, 6.0, 10.0].map(|y| rectangle(0.0, y, 16.0, 1.0));
    let across = [2.0, 6.0, 10.0].map(|x| rectangle(x, 0.0, 1.0, 16.0));
    let sheet = hl(&[&[rectangle(-5.0, -5.0, 26.0, 26.0)], &along[..], &across].concat());
    let ran = feed(sheet, "offset -d -0.2");
    assert_eq!(ran.says(contains("split").not()).faces().len(), 6);
}
