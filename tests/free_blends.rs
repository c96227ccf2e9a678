//! Blends along free-form edges are built from their stations, recognised, and edited.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;

use halfloop::solid::{Point3, Vector3};

use crate::drawing::*;
use crate::part::*;
use crate::shell::*;

/// The area of a spandrel of radius 1, and how far its centroid is from each of its sides.
const SPANDREL_AREA: f64 = 1.0 - PI / 4.0;
const SPANDREL_CENTROID: f64 = (10.0 - 3.0 * PI) / (12.0 - 3.0 * PI);

/// The sheet of a blend that goes right round. `station` gives its hub and its contacts for a direction in plan.
fn ring(attributes: &str, station: impl Fn(Vector3) -> [Point3; 3]) -> String {
    const STEPS: u32 = 48;
    let mut text = format!("HL 1\nsheet units=mm sweep=blend path=stations {attributes}\n");
    for step in 0..=STEPS {
        let (sin, cos) = (TAU * f64::from(step % STEPS) / f64::from(STEPS)).sin_cos();
        let corners = station(Vector3::new(cos, sin, 0.0));
        writeln!(text, "loop {} kind=guide", step + 1).unwrap();
        for (i, from) in corners.iter().enumerate() {
            let to = corners[(i + 1) % 3];
            writeln!(text, "line - {} {} {} {} z={}", from.x, from.y, to.x, to.y, from.z).unwrap();
        }
    }
    text + "end\n"
}

/// The block with a hole of radius 5, whose mouth has a round of radius 2.
fn rounded_mouth() -> String {
    let round = ring("op=remove parent=f2 radius=2", |outward| {
        let centre = Point3::new(20.0, 15.0, 8.0) + outward * 7.0;
        [centre, centre + Vector3::z() * 2.0, centre - outward * 2.0]
    });
    block(&[("op=remove parent=f1 through=yes depth=10", circle(20.0, 15.0, 5.0))]) + &round
}

/// The volume of that block for some radii, by Pappus's theorem.
fn volume_with_round(hole: f64, round: f64) -> f64 {
    12_000.0 - PI * hole * hole * 10.0 - SPANDREL_AREA * round * round * TAU * (hole + SPANDREL_CENTROID * round)
}

/// A bar of radius 10 along x, with a cross hole of radius 3 along z.
fn drilled_bar() -> String {
    let hole = ("op=remove through=yes origin=0,0,-11 depth=22", circle(15.0, 0.0, 3.0));
    model(&[("sweep=revolve", rectangle(0.0, 0.0, 30.0, 10.0)), hole])
}

/// The point that is some distance `outward` from the hole's axis, and at a `radius` from the bar's.
fn over_bar(outward: Vector3, radius: f64) -> Point3 {
    Point3::new(15.0 + outward.x, outward.y, (radius * radius - outward.y * outward.y).sqrt())
}

/// That bar with a round on one mouth of the hole.
fn bar_with_round(radius: f64) -> String {
    let round = ring(&format!("op=remove radius={radius}"), |outward| {
        let centre = over_bar(outward * (3.0 + radius), 10.0 - radius);
        [centre, centre + Vector3::new(0.0, centre.y, centre.z).normalize() * radius, centre - outward * radius]
    });
    drilled_bar() + &round
}

fn recognised(model: &str) -> String {
    feed(model, "export-part --to step | recognize-features --strict").text().to_owned()
}

/// Checks a volume to what facets that stray by a micrometre lose on the bar's side, a small share of any blend here.
#[track_caller]
fn assert_close_volume(model: &str, command: &str, want: f64) {
    assert_near(volume(model, command), want, 0.001 * TAU * 10.0 * 30.0);
}

#[test]
fn stations_round_a_circle_take_off_the_volume_of_a_ring() {
    assert_close_volume(&rounded_mouth(), "cat", volume_with_round(5.0, 2.0));
}

#[test]
fn a_fillet_with_stations_adds_the_volume_of_a_ring() {
    let fillet = ring("radius=2", |outward| {
        let centre = Point3::new(20.0, 15.0, 12.0) + outward * 7.0;
        [centre, centre - outward * 2.0, centre - Vector3::z() * 2.0]
    });
    let part = block(&[("origin=0,0,10 depth=5", circle(20.0, 15.0, 5.0))]) + &fillet;
    let ring = SPANDREL_AREA * 4.0 * TAU * (5.0 + SPANDREL_CENTROID * 2.0);
    assert_close_volume(&part, "cat", 12_000.0 + PI * 25.0 * 5.0 + ring);
}

#[test]
fn the_ball_is_rolled_again_when_its_radius_or_its_hole_changes() {
    let part = rounded_mouth();
    assert_close_volume(&part, "edit-features --strict --set f3.radius=3", volume_with_round(5.0, 3.0));
    assert_close_volume(&part, "edit-features --strict --set f2.diameter=14", volume_with_round(7.0, 2.0));
    assert_close_volume(&part, "edit-features --strict --set f2.move=9,3,0", volume_with_round(5.0, 2.0));
    assert_close_volume(&part, "edit-features --strict --delete f3", volume_with_round(5.0, 0.0));
}

#[test]
fn a_blend_with_stations_says_when_it_has_lost_its_edge_or_its_radius() {
    let part = rounded_mouth();
    feed(&part, "edit-features --delete f2").warns("feature f3 has lost the edge that it blends");
    feed(&part, "edit-features --set f3.depth=3").fails("has no depth that can be set");
    feed(part.replace("radius=2", "radius=3"), "export-part --to stl").fails("stations that are not of its radius");
    feed(bar_with_round(1.0), "edit-features --set f3.radius=8").fails("no room along its edge");
}

#[test]
fn a_round_on_a_cross_hole_is_recognised_and_resized() {
    let part = recognised(&bar_with_round(1.0));
    let [_, _, round] = &feed(&part, "cat").sheets()[..] else { panic!("a bar, a hole and a round") };
    let stated = ["type", "sweep", "radius"].map(|key| round.attributes.get(key));
    assert_eq!(stated, [Some("round"), Some("blend"), Some("1")]);
    assert_close_volume(&part, "cat", volume(&bar_with_round(1.0), "cat"));
    let edited = feed(&part, "edit-features --strict --set f3.radius=2 | export-part --to step").text().to_owned();
    // The bar's side and its ends, the hole, and the round.
    assert_eq!(edited.matches("ADVANCED_FACE").count(), 5);
    assert_close_volume(&edited, "cat", volume(&bar_with_round(2.0), "cat"));
}

#[test]
fn a_chamfer_on_a_cross_hole_is_recognised_and_comes_off() {
    let chamfer = ring("op=remove size=1 margin=0.05", |outward| {
        let edge = over_bar(outward * 3.0, 10.0);
        [edge, over_bar(outward * 4.0, 10.0), edge - Vector3::z()]
    });
    let part = drilled_bar() + &chamfer;
    assert_eq!(feed(step(&part), "recognize-features --strict --table").columns("type"), ["base", "hole", "chamfer"]);
    assert_close_volume(&recognised(&part), "cat", volume(&part, "cat"));
    assert_close_volume(&step(&part), "suppress-blends --strict", volume(&drilled_bar(), "cat"));
}
