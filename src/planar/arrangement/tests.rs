//! Properties of the arrangement, on drawings that are full of shared ends, overlaps and tangencies.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::geom::{Placement, Vector, distance};

fn on_grid() -> impl Strategy<Value = Point> {
    (0..7, 0..7).prop_map(|(x, y): (i32, i32)| Point::new(x.into(), y.into()))
}

fn edge() -> impl Strategy<Value = Edge> {
    let arc = |(centre, radius, from, quarters): (Point, i32, i32, i32)| {
        Edge::arc_degrees(centre, radius.into(), f64::from(90 * from), f64::from(90 * quarters))
    };
    prop_oneof![(on_grid(), on_grid()).prop_map(|(a, b)| Edge::line(a, b)), (on_grid(), 1..5, 0..4, 1..5).prop_map(arc)]
}

fn counts(edges: &[Edge]) -> (usize, usize) {
    let arrangement = Arrangement::new(edges, Tolerance::DEFAULT).unwrap();
    (arrangement.face_count(), arrangement.groups().len())
}

#[test]
fn a_loop_is_plain_unless_welding_or_thinness_would_change_it() {
    let is_plain = |corners: &[(f64, f64)]| {
        let points: Vec<Point> = corners.iter().map(|&(x, y)| Point::new(x, y)).collect();
        let edges: Vec<Edge> =
            (0..points.len()).map(|i| Edge::line(points[i], points[(i + 1) % points.len()])).collect();
        PlainLoop::all(&edges, Tolerance::DEFAULT).is_some()
    };
    let with_short_edge = |length: f64| [(0.0, 0.0), (1.0, 0.0), (1.0 + length, 0.0), (2.0, 0.1), (0.0, 1.0)];
    assert!(is_plain(&with_short_edge(0.0011)));
    assert!(!is_plain(&with_short_edge(0.0009)));
    assert!(!is_plain(&[(0.0, 0.0), (0.0012, 0.0), (0.0006, 0.00104)]));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn edges_meet_only_at_vertices_and_stay_by_their_sources(
        edges in prop::collection::vec(edge(), 1..24),
        shake in prop::collection::vec(-1.0..1.0f64, 48),
        size in prop::sample::select(vec![0.0, 1e-6, 3e-4, 1e-3, 3e-3]),
    ) {
        let shaken = |(edge, by): (&Edge, &[f64])| Placement::translation(Vector::new(by[0], by[1]) * size).edge(edge);
        let edges: Vec<Edge> = edges.iter().zip(shake.chunks(2)).map(shaken).collect();
        let arrangement = Arrangement::new(&edges, Tolerance::DEFAULT).unwrap();
        prop_assert_eq!(arrangement.validate(), Ok(()));
        for (index, source) in edges.iter().enumerate() {
            for piece in arrangement.path(index).iter().map(|&half| arrangement.edge(half)) {
                prop_assert!(source.distance_to(piece.start).max(source.distance_to(piece.middle())) <= 0.003);
            }
        }
    }

    #[test]
    fn the_order_and_direction_of_edges_change_nothing(edges in prop::collection::vec(edge(), 1..24)) {
        let other: Vec<Edge> = edges.iter().rev().map(|edge| edge.directed(edge.arc.is_none())).collect();
        let [a, b] = [&edges, &other].map(|edges| Arrangement::new(edges, Tolerance::DEFAULT).unwrap());
        prop_assert_eq!(&a.next, &b.next);
        prop_assert!(a.edges.points.iter().zip(&b.edges.points).all(|(&p, &q)| distance(p, q) < 1e-12));
    }

    #[test]
    fn turning_and_moving_far_off_keeps_the_faces(edges in prop::collection::vec(edge(), 1..16), degrees in 0.0..360.0) {
        let placement = Placement::rotation(degrees, Point::origin()).then(&Placement::translation(Vector::new(1e6, -3e5)));
        let moved: Vec<Edge> = edges.iter().map(|edge| placement.edge(edge)).collect();
        prop_assert_eq!(counts(&edges), counts(&moved));
    }
}

#[test]
fn circles_that_are_all_tangent_at_one_point_are_ordered_by_curvature() {
    let circles = [1.0, 2.0, 3.0, -1.0, -2.5].map(|radius: f64| Edge::circle(Point::new(0.0, radius), radius.abs()));
    let arrangement = Arrangement::new(&circles, Tolerance::DEFAULT).unwrap();
    let mut areas: Vec<f64> =
        arrangement.areas.iter().map(|area| (area / std::f64::consts::PI * 1e6).round() / 1e6).collect();
    areas.sort_by(f64::total_cmp);
    assert_eq!(areas, [-15.25, 1.0, 1.0, 3.0, 5.0, 5.25]);
}

#[test]
fn a_line_is_not_drawn_up_a_curve_of_fine_chords() {
    let on_curve = |i: i32| Point::new(f64::from(i) * 0.01, (f64::from(i) * 0.01).powi(2) / 20.0);
    let mut edges: Vec<Edge> = (-300..300).map(|i| Edge::line(on_curve(i), on_curve(i + 1))).collect();
    edges.push(Edge::line(Point::new(-5.0, 0.0), Point::new(5.0, 0.0)));
    let arrangement = Arrangement::new(&edges, Tolerance::DEFAULT).unwrap();
    assert!(arrangement.path(600).iter().all(|&half| arrangement.edge(half).start.y <= 0.002));
}
