use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

use halfloop::drawing::Sketch;
use halfloop::geom::{Edge, Point, Tolerance};
use halfloop::planar::extract;
use halfloop::sheet::{Kind, Loop, Warnings};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::drawing::*;
use crate::shell::*;

fn loops_of(ends: &[[f64; 4]]) -> Ran {
    feed(dxf(&lines(ends)), "extract-loops")
}

#[test]
fn a_lone_segment_is_one_loop_of_two_half_edges() {
    let expected = "HL 1\nsheet units=mm tolerance=0.001\nloop 1 kind=open layer=0 colour=7\nline 1 0 0 3 4\nline 1 3 4 0 0\nend\n";
    assert_eq!(loops_of(&[[3., 4., 0., 0.]]).warns("2 open ends").text(), expected);
}

#[test]
fn a_tree_is_one_loop() {
    let loops = loops_of(&[[0., 0., 4., 0.], [2., 0., 2., 3.], [2., 3., 5., 5.]]).sheet().loops;
    assert_eq!((values(&loops, "kind"), loops[0].half_edges.len()), ("open".into(), 8));
}

#[test]
fn a_rectangle_is_two_loops() {
    let loops = loops_of(&SQUARE).is_quiet().sheet().loops;
    assert_eq!(values(&loops, "kind"), "face outline");
    assert_eq!(loops.iter().map(Loop::signed_area).collect::<Vec<_>>(), [100.0, -100.0]);
}

#[test]
fn three_regions_are_three_counter_clockwise_loops_and_one_clockwise() {
    let ran = loops_of(&[&SQUARE[..], &[[4., 0., 4., 10.], [4., 3., 10., 3.]]].concat());
    assert_eq!(ran.has_areas(&[40.0, 18.0, 42.0]).sheet().loops[3].signed_area(), -100.0);
}

#[test]
fn duplicates_and_overlaps_merge() {
    let arcs = "0 ARC 10 20 20 0 40 2 50 0 51 270 0 ARC 10 20 20 0 40 2 50 180 51 45";
    let ran =
        feed(dxf(&(lines(&[&SQUARE[..], &[[10., 0., 0., 0.], [10., 2., 10., 6.]]].concat()) + arcs)), "extract-loops");
    assert_eq!(ran.has_areas(&[100.0, 4.0 * PI]).faces()[0].half_edges.len(), 4);
}

#[test]
fn a_tangent_circle_splits_the_line_that_it_touches() {
    for gap in [0.0, 0.0004, -0.0004] {
        let ran = feed(dxf(&format!("{} 0 CIRCLE 10 3 20 {} 40 2", lines(&SQUARE), 2.0 + gap)), "extract-loops");
        assert_eq!(values(&ran.sheet().loops, "kind"), "face face outline", "at a gap of {gap}");
    }
}

#[test]
fn a_line_that_falls_short_is_stretched_and_its_neighbour_stays_square() {
    for ends in [[0., 0., 9.9993, 0.], [0.0007, 0., 10., 0.]] {
        loops_of(&[ends, SQUARE[1], SQUARE[2], SQUARE[3]]).is_quiet().has_areas(&[100.0]);
    }
}

#[test]
fn an_open_end_is_reported_with_the_option_that_closes_it() {
    let drawing = dxf(&lines(&[[0., 0., 9.8, 0.], SQUARE[1], SQUARE[2], SQUARE[3]]));
    feed(&drawing, "extract-loops").warns("at 9.8,0 (entity 1), 0.2 from entity 2; --close-gaps 0.21 would close it");
    feed(&drawing, "extract-loops --close-gaps 0.21").is_quiet().has_areas(&[100.0]);
    feed(&drawing, "extract-loops --strict").fails("--strict");
}

#[test]
fn an_entity_smaller_than_the_tolerance_is_not_lost_in_silence() {
    feed(dxf(&(lines(&SQUARE) + "0 CIRCLE 5 AB 10 5 20 5 40 0.0002")), "extract-loops").warns("entity AB at 5.0002,5");
}

#[test]
fn the_order_of_entities_changes_nothing() {
    let entities = [
        "0 LINE 5 A 10 -3 20 1 11 3 21 1",
        "0 CIRCLE 5 B 10 0 20 0 40 2",
        "0 LINE 5 C 10 3 20 1 11 -1 21 1",
        "0 CIRCLE 5 D 10 1 20 0 40 1",
    ];
    let text = |order: [usize; 4]| feed(dxf(&order.map(|i| entities[i]).join(" ")), "extract-loops").text().to_owned();
    assert_eq!(text([0, 1, 2, 3]), text([3, 2, 1, 0]));
}

#[test]
fn every_edge_remembers_its_entity_and_layer() {
    let ran = feed(
        dxf(
            "0 LINE 5 2A 8 LONG 10 0 20 0 11 9 21 0 0 LINE 5 2B 8 LONG 10 9 20 0 11 0 21 1 0 LINE 5 2C 8 END 10 0 20 1 11 0 21 0",
        ),
        "extract-loops",
    );
    assert!(ran.text().contains(
        "loop 1 kind=face layer=LONG colour=7\nline 2A 0 0 9 0\nline 2B 9 0 0 1\nline 2C 0 1 0 0 layer=END\n"
    ));
}

#[test]
fn extracting_hl_again_changes_nothing() {
    let once = Folder::new().run("extract-loops $ROOT/samples/lead-frame.dxf");
    assert_eq!(feed(once.text(), "extract-loops").is_quiet().text(), once.text());
}

#[test]
fn refit_turns_chords_into_arcs_and_leaves_polygons() {
    let ring = |sides: u32, x: f64| {
        let corner = |i: u32| {
            (
                x + 10.0 * (TAU * f64::from(i) / f64::from(sides)).cos(),
                10.0 * (TAU * f64::from(i) / f64::from(sides)).sin(),
            )
        };
        polygon(&(0..sides).map(corner).collect::<Vec<_>>())
    };
    let chords = |edge: &Edge| {
        (0..if edge.arc.is_some() { 8 } else { 1 })
            .map(|i| edge.point(f64::from(i) / 8.0))
            .map(|p| (p.x, p.y))
            .collect::<Vec<_>>()
    };
    let plate = polygon(&rounded(50.0, 0.0, 30.0, 20.0, 2.0).iter().flat_map(chords).collect::<Vec<_>>());
    let ran = feed(hl(&[ring(30, 0.0), ring(12, 25.0), plate]), "extract-loops --refit");
    ran.has_areas(&[100.0 * PI, 300.0, 600.0 - 16.0 + 4.0 * PI]);
    assert_eq!(ran.faces().iter().map(|face| face.half_edges.len()).collect::<Vec<_>>(), [1, 12, 8]);
}

#[test]
fn the_list_form_goes_out_and_comes_back() {
    let ran = feed(hl(&[rounded(0.0, 0.0, 10.0, 4.0, 2.0)]), "export-loops --to list");
    assert!(ran.text().starts_with("(1 (\"A1\" 0.0 2.0 2.0 0.0 "));
    feed(ran.text(), "extract-loops").has_areas(&[24.0 + 4.0 * PI]);
    feed("; a triangle\n'((7\n (a 0 0 3 0) (b 3 0 0 4)\n (c 0 4 0 0)))", "extract-loops").has_areas(&[6.0]);
    feed("(1 (a 0 0 3 0)\n (b 3 x 0 4))", "extract-loops").fails(":2: a half-edge is");
    feed("(1 (a 0 0 3 0)\n (b 3 0", "extract-loops").fails("cut short");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

    #[test]
    fn half_edges_have_twins_areas_sum_to_zero_and_eulers_formula_holds(
        drawn in prop::collection::vec((0..6, 0..6, 0..6, 0..6, -2..3), 1..20),
    ) {
        let edge = |&(a, b, c, d, bulge): &(i32, i32, i32, i32, i32)| {
            Edge::bulged(Point::new(a.into(), b.into()), Point::new(c.into(), d.into()), f64::from(bulge) / 2.0)
        };
        let loops = extract(&Sketch::new(drawn.iter().map(edge), Tolerance::DEFAULT), &mut Warnings::default()).unwrap().loops;
        let key = |point: Point| (point.x.to_bits(), point.y.to_bits());
        let (mut balance, mut vertices) = (HashMap::new(), HashMap::new());
        for edge in loops.iter().flat_map(Loop::edges) {
            *balance.entry((key(edge.start), key(edge.finish), (edge.sweep() + 0.0).to_bits())).or_insert(0) += 1;
            *balance.entry((key(edge.finish), key(edge.start), (0.0 - edge.sweep()).to_bits())).or_insert(0) -= 1;
            vertices.insert(key(edge.start), ());
        }
        prop_assert!(balance.values().all(|&count| count == 0));
        prop_assert!(loops.iter().map(Loop::signed_area).sum::<f64>().abs() < 1e-9);
        let (edges, groups) = (loops.iter().map(|l| l.half_edges.len()).sum::<usize>() / 2, loops.iter().filter(|l| l.kind() != Kind::Face).count());
        prop_assert_eq!(vertices.len() + loops.len(), edges + 2 * groups);
    }
}

#[test]
fn refit_leaves_the_three_sides_of_a_shallow_trapezoid() {
    let roof = polygon(&[(0.0, 0.0), (70.0, 0.0), (70.0, 10.0), (50.0, 15.0), (20.0, 15.0), (0.0, 10.0)]);
    feed(hl(&[roof]), "extract-loops --refit").has_areas(&[950.0]);
}

#[test]
fn a_panel_that_is_extracted_in_batches_keeps_its_loops_and_their_numbers() {
    // These 80,008 edges make three batches, and the plate's outline goes round them all.
    let holes = "transform-loops --array 100,3 --array 100,0,3";
    let folder = Folder::new()
        .with("hole.hl", hl(&[rounded(0.0, 0.0, 2.0, 2.0, 0.5)]))
        .with("plate.hl", hl(&[rounded(-1.0, -1.0, 301.0, 301.0, 0.5)]));
    folder.run(&format!("{holes} hole.hl | boolean difference plate.hl - | extract-loops -o panel.hl")).is_quiet();
    let total = &folder.run("measure-loops --total panel.hl").rows()[0];
    assert_near(total["area"].parse().unwrap(), 301.0 * 301.0 - 40_000.0 + 9999.0 * (1.0 - PI / 4.0), 1e-4);

    // By way of DXF, the same edges are arranged all at once, and they gain a layer and new names.
    let starts = "awk '/^loop/ { print $2, $3 } /^(line|arc)/ { print $1, $3, $4 }'";
    let records = |command: &str| folder.run(&format!("{command} | {starts}")).out;
    assert!(records("cat panel.hl") == records("export-loops --to dxf panel.hl | extract-loops --all"));
}
