//! Booleans and offsets on shapes that share edges, touch and nearly touch, judged by brute force.
//!
//!     STRESS_CASES=1000000 STRESS_SEED=1 cargo test --release --lib stress
//!
//! With `STRESS_FROM` and one case, a failure shows its shapes as HL.

use std::f64::consts::{FRAC_PI_8, TAU};

use itertools::Itertools;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::arrangement::Arrangement;
use super::region::material::Material;
use super::{Fill, Offset, Operation, boolean, extract};
use crate::drawing::Sketch;
use crate::formats::hl;
use crate::geom::{Edge, Placement, Point, Tolerance, Vector, crossings, left_of, point_key, turn};
use crate::sheet::{Kind, Loop, Sheet, Warnings};

const TOLERANCE: f64 = Tolerance::DEFAULT.get();
/// An answer may be off by this much: the tolerance in welding, twice that in splitting, and once more for each input.
const SLACK: f64 = 4.0 * TOLERANCE;
const PROBES: usize = 40;
const OPERATIONS: [Operation; 4] = [Operation::Union, Operation::Intersection, Operation::Difference, Operation::Xor];

/// Vertices, each with the bulge of the edge that leaves it.
type Outline = Vec<(f64, f64, f64)>;

/// Makes a case, and keeps the shapes that it made.
struct Maker(SmallRng, Vec<Vec<Edge>>);

impl Maker {
    fn whole(&mut self, least: i32, most: i32) -> f64 {
        self.0.random_range(least..=most).into()
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.0).unwrap()
    }

    /// Nothing, or a distance near the tolerance.
    fn hair(&mut self) -> f64 {
        self.pick(&[0.0, 0.0, 0.0, 1e-6, 0.01, 0.5, 0.99, 1.01, 2.0, 5.0]) * self.pick(&[-TOLERANCE, TOLERANCE])
    }

    fn outline(&mut self) -> Outline {
        let (x, y, width, height) = (self.whole(0, 6), self.whole(0, 6), self.whole(2, 6), self.whole(2, 6));
        match self.0.random_range(0..6) {
            0 => vec![(x + width / 2.0, y, 1.0), (x - width / 2.0, y, 1.0)],
            1 => {
                vec![(x, y, self.pick(&[0.0, 0.5, 1.0, 2.0])), (x + width, y, self.pick(&[0.25, FRAC_PI_8.tan(), 1.0]))]
            }
            2 => vec![(x, y, 0.0), (x + width, y + self.whole(-1, 1), 0.0), (x + self.whole(0, 3), y + height, 0.0)],
            3 => {
                let (mut corners, mut left) = (Vec::new(), x);
                for _ in 0..self.0.random_range(2..5) {
                    let (tooth, top) = (self.pick(&[1.0, 2.0]), y + 2.0 + self.whole(1, 4));
                    corners.extend([(left, y + 2.0), (left, top), (left + tooth, top), (left + tooth, y + 2.0)]);
                    left += tooth + self.pick(&[1.0, 2.0]);
                }
                let last = corners.len() - 1;
                (corners[0].1, corners[last].1) = (y, y);
                corners.reverse();
                filleted(&corners, self.pick(&[0.0, 0.25, 0.5]))
            }
            4 => {
                let sides = self.pick(&[5, 6, 12, 48]);
                (0..sides)
                    .map(|i| (TAU * f64::from(i) / f64::from(sides)).sin_cos())
                    .map(|(s, c)| (x + c * width / 2.0, y + s * width / 2.0, 0.0))
                    .collect()
            }
            _ => {
                let radius = self.pick(&[0.0, 0.0, 0.5, 1.0, width.min(height) / 2.0]);
                filleted(&[(x, y), (x + width, y), (x + width, y + height), (x, y + height)], radius)
            }
        }
    }

    /// Shapes in one pose, as a CAD program would save them.
    fn shapes(&mut self, count: usize) -> Vec<Vec<Edge>> {
        let (far, degrees) = (self.pick(&[0.0, 100.0, 1e4, 1e6]), self.0.random_range(0.0..360.0));
        let pose = Placement::rotation(self.pick(&[0.0, 45.0, 1e-3, degrees, degrees]), Point::origin());
        let (pose, scale) =
            (pose.then(&Placement::translation(Vector::new(far, -0.3 * far))), 10f64.powi(self.0.random_range(3..=12)));
        let shape = |_| {
            let shift = Vector::new(self.hair(), self.hair());
            let place = |&(x, y, bulge): &(f64, f64, f64)| {
                (pose.point(Point::new(x, y) + shift).map(|n| (n * scale).round() / scale), bulge)
            };
            let vertices: Vec<_> = self.outline().iter().map(place).collect();
            let edges = vertices.iter().circular_tuple_windows().map(|(from, to)| Edge::bulged(from.0, to.0, from.1));
            edges.filter(|edge| edge.start != edge.finish).collect()
        };
        self.1 = (0..count).map(shape).collect();
        self.1.clone()
    }

    /// Points near the edges, at distances up to `reach`.
    fn probes(&mut self, edges: &[Edge], reach: f64) -> Vec<Point> {
        let probe = |_| {
            let (edge, at) = (self.pick(edges), self.0.random_range(-0.05..1.05));
            let across = self.pick(&[1.5 * SLACK, 0.05, 0.5, reach - 1.5 * SLACK, reach + 1.5 * SLACK])
                * self.pick(&[-1.0, 1.0]);
            edge.point(at) + left_of(edge.tangent(at)) * across
        };
        (0..PROBES).map(probe).collect()
    }
}

/// A polygon of right angles, with its corners rounded.
fn filleted(corners: &[(f64, f64)], radius: f64) -> Outline {
    let corner = |(a, b, c): (_, &(f64, f64), _)| {
        let [inward, outward] =
            [(a, b), (b, c)].map(|(from, to)| Vector::new(to.0 - from.0, to.1 - from.1).normalize());
        let bulge = FRAC_PI_8.tan() * inward.perp(&outward);
        [
            (b.0 - radius * inward.x, b.1 - radius * inward.y, bulge),
            (b.0 + radius * outward.x, b.1 + radius * outward.y, 0.0),
        ]
    };
    corners.iter().circular_tuple_windows().flat_map(corner).collect()
}

fn sheet(shapes: &[Vec<Edge>]) -> Sheet {
    Sheet {
        loops: shapes.iter().map(|edges| Loop::new(Kind::Face, "1", edges.iter().copied())).collect(),
        ..Sheet::default()
    }
}

/// How often closed runs of edges wind round `point`, by the angles that they subtend there.
fn winding<'a>(edges: impl IntoIterator<Item = &'a Edge>, point: Point) -> i32 {
    let subtended = |edge: Edge| {
        let angle = turn(edge.start - point, edge.finish - point);
        let inside_circle = edge.arc.is_some_and(|arc| (point - arc.centre).norm() < arc.radius);
        if inside_circle && angle * edge.sweep().signum() < -TAU / 4.0 {
            angle + TAU.copysign(edge.sweep())
        } else {
            angle
        }
    };
    (edges.into_iter().flat_map(|edge| edge.parts(TAU / 4.0)).map(subtended).sum::<f64>() / TAU).round() as i32
}

fn apart(edges: &[Edge], point: Point) -> f64 {
    edges.iter().map(|edge| edge.distance_to(point)).fold(f64::INFINITY, f64::min)
}

fn edges_of(sheet: &Sheet) -> Vec<Edge> {
    sheet.loops.iter().flat_map(Loop::edges).copied().collect()
}

fn area(sheet: &Sheet) -> Result<f64, String> {
    let region = Material::region_of(sheet, &mut Warnings::default()).map_err(|error| error.to_string())?;
    Ok(region.0.iter().map(|contour| contour.signed_area()).sum())
}

fn ensure(holds: bool, what: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(what()) }
}

/// The result as the next tool would read it, once its loops are seen to be simple and counter-clockwise.
fn checked(result: crate::Result<Sheet>) -> Result<Sheet, String> {
    let read_back = result.and_then(|sheet| hl::parse(&hl::to_string([&sheet])?));
    let result = read_back.map_err(|error| error.to_string())?.remove(0);
    for each in &result.loops {
        ensure(each.signed_area() > 0.0, || "a loop is clockwise".into())?;
        ensure(each.edges().map(|edge| point_key(edge.start)).all_unique(), || "a loop repeats a vertex".into())?;
    }
    // Two edges may cross only by less than the slack: next to an end, or where they are nearly tangent.
    for (a, b) in edges_of(&result).iter().tuple_combinations() {
        let depth = |edge: &Edge, other: &Edge, at: Point| {
            let along = |to: f64| {
                (1..=8)
                    .map(|i| {
                        other
                            .side_of(
                                edge.point(edge.position_of(at) + (to - edge.position_of(at)) * f64::from(i) / 8.0),
                            )
                            .abs()
                    })
                    .fold(0.0, f64::max)
            };
            along(0.0).min(along(1.0))
        };
        let shallow = |at: &Point| {
            depth(a, b, *at).min(depth(b, a, *at)) <= SLACK || a.nearest(*at) == a.start || {
                let (on_a, on_b) = (a.tangent(a.position_of(*at)), b.tangent(b.position_of(*at)));
                on_a.perp(&on_b).powi(2) <= 2.0 * SLACK * (a.curvature().abs() + b.curvature().abs())
            }
        };
        ensure(crossings(a, b).iter().all(shallow), || format!("{a:?} crosses {b:?}"))?;
    }
    Ok(result)
}

fn booleans(maker: &mut Maker) -> Result<(), String> {
    let count = maker.0.random_range(2..=4);
    let (shapes, operation) = (maker.shapes(count), maker.pick(&OPERATIONS));
    let all = shapes.concat();
    Arrangement::new(&all, Tolerance::DEFAULT).map_err(|error| error.to_string())?.validate()?;
    let combine = |operation, shapes: &[Vec<Edge>]| {
        checked(boolean(operation, shapes.chunks(1).map(sheet).collect(), None, &mut Warnings::default()))
    };
    let result = combine(operation, &shapes)?;
    let (edges, allowed) = (edges_of(&result), SLACK * all.iter().map(Edge::length).sum::<f64>());
    for probe in maker.probes(&all, 1.0).into_iter().filter(|&probe| apart(&all, probe) > SLACK) {
        let inside: Vec<bool> = shapes.iter().map(|shape| winding(shape, probe) != 0).collect();
        let held = inside.iter().filter(|&&inside| inside).count();
        let expected = [held > 0, held == count, inside[0] && held == 1, held % 2 == 1]
            [OPERATIONS.iter().position(|&o| o == operation).unwrap()];
        ensure((winding(&edges, probe) % 2 == 1) == expected, || format!("{operation:?} is wrong at {probe}"))?;
    }
    for point in edges.iter().flat_map(|edge| [edge.start, edge.middle()]) {
        ensure(apart(&all, point) <= SLACK, || format!("{operation:?} strays at {point}"))?;
    }
    // The material that nesting gives must be what the loops enclose by parity.
    let by_parity =
        checked(boolean(Operation::Union, vec![result.clone()], Some(Fill::EvenOdd), &mut Warnings::default()))?;
    ensure((area(&result)? - area(&by_parity)?).abs() <= allowed, || format!("{operation:?} nests wrongly"))?;

    let [union, both] =
        [Operation::Union, Operation::Intersection].map(|operation| area(&combine(operation, &shapes[..2])?));
    let (sum, own) = (union? + both?, shapes[..2].iter().map(crate::geom::signed_area).sum::<f64>());
    ensure((sum - own).abs() <= allowed, || format!("the union and intersection have {sum}, and the operands {own}"))
}

fn offsets(maker: &mut Maker) -> Result<(), String> {
    let count = maker.0.random_range(1..=3);
    let operands = maker.shapes(count).chunks(1).map(sheet).collect();
    let material = checked(boolean(maker.pick(&OPERATIONS), operands, None, &mut Warnings::default()))?;
    let distance = maker.pick(&[0.1, 0.25, 0.5, 1.0, 2.0]) * maker.pick(&[-1.0, 1.0]) + maker.hair();
    let result = checked(Offset::default().apply(&material, distance, &mut Warnings::default()))?;
    // A crack about as narrow as the tolerance may count or not, so distances are from the material as it is read.
    let before = Material::region_of(&material, &mut Warnings::default()).map_err(|error| error.to_string())?.edges();
    let after = edges_of(&result);
    for point in after.iter().flat_map(|edge| [edge.start, edge.middle()]) {
        let got = apart(&before, point);
        ensure((got - distance.abs()).abs() <= SLACK, || format!("{point} is {got} away, in an offset of {distance}"))?;
    }
    for probe in if before.is_empty() { Vec::new() } else { maker.probes(&before, distance.abs()) } {
        let outside = apart(&before, probe) * if winding(&before, probe) % 2 == 1 { -1.0 } else { 1.0 };
        let is_right = (outside - distance).abs() <= SLACK || (winding(&after, probe) % 2 == 1) == (outside < distance);
        ensure(is_right, || format!("an offset of {distance} is wrong at {probe}"))?;
    }
    Ok(())
}

/// The same shape again, with each arc as chords or as shorter arcs, and moved by a hair.
fn near_copy(maker: &mut Maker, shape: &[Edge]) -> Vec<Edge> {
    let (sagitta, as_chords) = (maker.pick(&[0.1, 0.5, 0.9, 1.1, 3.0]) * TOLERANCE, maker.pick(&[true, true, false]));
    let shift = Placement::translation(Vector::new(maker.hair(), maker.hair()) * maker.pick(&[0.0, 0.2]));
    let mut copy = Vec::new();
    for edge in shape {
        let step = edge.arc.map_or(TAU, |arc| (8.0 * sagitta / arc.radius).sqrt());
        for part in edge.parts(step) {
            copy.push(shift.edge(&if as_chords { Edge::line(part.start, part.finish) } else { part }));
        }
    }
    copy
}

/// A shape that is drawn twice, nearly alike, still encloses its area, whichever copy its edges are credited to.
fn near_copies(maker: &mut Maker) -> Result<(), String> {
    let shape = maker.shapes(1).remove(0);
    let (own, allowed) = (crate::geom::signed_area(&shape), 2.0 * SLACK * shape.iter().map(Edge::length).sum::<f64>());
    let mut both = vec![near_copy(maker, &shape), shape];
    both.rotate_left(maker.pick(&[0, 1]));
    maker.1 = both.clone();

    let sketch = Sketch::new(both.concat(), Tolerance::DEFAULT);
    let extracted = extract(&sketch, &mut Warnings::default()).map_err(|error| error.to_string())?;
    let faces: f64 = extracted.loops.iter().filter(|each| each.kind() == Kind::Face).map(Loop::signed_area).sum();
    ensure((faces - own).abs() <= allowed, || format!("the faces have {faces}, and the shape {own}"))?;

    let operation = maker.pick(&[Operation::Union, Operation::Intersection]);
    let operands = both.chunks(1).map(sheet).collect();
    let combined = area(&checked(boolean(operation, operands, None, &mut Warnings::default()))?)?;
    ensure((combined - own).abs() <= allowed, || format!("{operation:?} has {combined}, and the shape {own}"))
}

#[test]
fn near_copies_of_curves_lose_no_area() {
    // Each case has hundreds of edges, and takes as long as ten of the others.
    run_cases(10, &[], |maker, _| near_copies(maker));
}

#[test]
fn booleans_and_offsets_give_no_wrong_answer() {
    // These once failed: long arcs trimmed at both ends, a fold at a corner that opens, and a fold welded across itself.
    let known = [30_521, 187_211, 68_745, 639_699, 991_165, 247_117].map(|case| 1_000_000_000 + case);
    run_cases(1, &known, |maker, case| if case.is_multiple_of(2) { booleans(maker) } else { offsets(maker) });
}

/// Runs one in `thinning` of the cases that the environment asks for, and the `known` ones.
fn run_cases(thinning: usize, known: &[u64], check: impl Fn(&mut Maker, u64) -> Result<(), String> + Sync) {
    let setting = |name: &str, default: u64| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let (first, cases) =
        (setting("STRESS_SEED", 0) * 1_000_000_000 + setting("STRESS_FROM", 0), setting("STRESS_CASES", 2000));
    let run = |case: u64| {
        let maker = &mut Maker(SmallRng::seed_from_u64(case), Vec::new());
        let why = check(maker, case).err()?;
        let shapes: Vec<Sheet> = maker.1.chunks(1).map(sheet).filter(|_| cases == 1).collect();
        Some(format!("case {case}: {why}\n{}", hl::to_string(&shapes).ok().filter(|_| cases == 1).unwrap_or_default()))
    };
    let chosen: Vec<u64> =
        (first..first + cases).step_by(thinning).chain(known.iter().copied().filter(|_| cases > 1)).collect();
    let failures: Vec<String> = chosen.into_par_iter().filter_map(run).collect();
    assert!(failures.is_empty(), "{} of {cases} failed:\n{}", failures.len(), failures.iter().take(30).join(""));
}
