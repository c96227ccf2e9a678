//! Fillets, rounds and chamfers as features: the transition features of Kim and Park's section 2, put back on.
//!
//! Given blends on the solid that still has them, this promises a feature for each that is straight or circular, or
//! whose radius varies evenly: the *spandrel* between it and the corner of its supports, swept along their edge. One
//! of a constant size along any other edge is a loft. The rest get none, and the check then finds their faces
//! unexplained.

use itertools::Itertools;

use super::candidate::Candidate;
use super::frames::looking;
use super::run::Run;
use crate::features::blends::{Blend, Chain, Rolling, chamfer, rolling};
use crate::features::kind::{Description, Dimension};
use crate::features::model::path::{Leg, Path};
use crate::geom::{Arc, Edge, Placement, Point, Vector, carrier_crossings, distance, signed_area, turn, unit};
use crate::planar::region::profile::Profile;
use crate::solid::brep::boundary::{Coedge, Joint};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::FaceId;
use crate::solid::brep::walls::View;
use crate::solid::geometry::least_squares::eigenvectors;
use crate::solid::geometry::meet::corner;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, are_parallel, direction, lifted, shift};
use crate::solid::geometry::surface::Surface;
use crate::solid::sweep::Sweep;

/// The features of a chain. A corner is a bend about one of its blends, which runs on to the face beyond it.
pub(super) fn of_chain(graph: &AdjacencyGraph, chain: &Chain) -> Vec<Candidate> {
    let mut pieces = Vec::new();
    let mut stretched_to = vec![[None; 2]; chain.blends.len()];
    for &corner in &chain.corners {
        let Some(Pivot { place, axis, lid }) = pivot(graph, chain, corner) else { continue };
        let blend = &chain.blends[place];
        let run = bent(graph, corner, [blend.face, lid], blend.is_convex, axis);
        pieces.extend(run.and_then(|run| feature(graph, blend, corner, run)));
        // A blend has a corner at each end at most.
        stretched_to[place] = [graph.points(lid).next(), stretched_to[place][0]];
    }
    pieces.extend(chain.blends.iter().zip(stretched_to).filter_map(|(blend, points)| of_blend(graph, blend, points)));
    joined(pieces)
}

/// The straight blend about which the others bend at a corner, as those round a block's top do about an upright one.
struct Pivot<'a> {
    /// In its chain.
    place: usize,
    axis: &'a Frame,
    /// The flat face that is square to the axis, and supports the others.
    lid: FaceId,
}

fn pivot<'a>(graph: &'a AdjacencyGraph, chain: &Chain, corner: FaceId) -> Option<Pivot<'a>> {
    let meeting =
        chain.blends.iter().positions(|blend| graph.tangent_neighbours(corner).contains(&blend.face)).collect_vec();
    let pivots = meeting.iter().filter_map(|&place| {
        let axis = graph.surface(chain.blends[place].face).as_cylinder()?.axis;
        let mut supports = meeting.iter().flat_map(|&other| chain.blends[other].supports);
        let lid = supports
            .find(|&face| graph.face(face).facing().is_some_and(|normal| are_parallel(normal, axis.normal())))?;
        Some(Pivot { place, axis, lid })
    });
    // All the corners of a block must choose alike, so z is preferred to y, and y to x.
    pivots.max_by_key(|pivot| (pivot.axis.normal().abs().dot(&Vector3::new(1.0, 2.0, 4.0)) * 1e3) as u64)
}

/// One blend by itself. A straight one runs on to any point that it is `stretched_to`.
pub(super) fn of_blend(graph: &AdjacencyGraph, blend: &Blend, stretched_to: [Option<Point3>; 2]) -> Option<Candidate> {
    if matches!(graph.surface(blend.face), Surface::Free(_)) {
        return varying(graph, blend).or_else(|| lofted(graph, blend.face));
    }
    let run = match straight_along(graph, blend) {
        Some(along) => straight(graph, blend, along, stretched_to)?,
        None => bent(graph, blend.face, blend.supports, blend.is_convex, graph.surface(blend.face).axis()?)?,
    };
    feature(graph, blend, blend.face, run)
}

/// A free-form face as a blend along a free-form edge, if it is one.
pub(super) fn lofted(graph: &AdjacencyGraph, face: FaceId) -> Option<Candidate> {
    let Rolling { blend, loft } = rolling(graph, face)?;
    let feature = Candidate::of_loft(blend.kind(), loft, !blend.is_convex).owning(graph, &[face]);
    Some(feature.sized(if blend.is_chamfer { Dimension::Size } else { Dimension::Radius }, blend.size))
}

/// A blend between two flat faces whose radius changes evenly along their edge.
fn varying(graph: &AdjacencyGraph, blend: &Blend) -> Option<Candidate> {
    let solid = &graph.solid;
    let [Some(first), Some(second)] = blend.supports.map(|support| graph.face(support).facing()) else { return None };
    let springs: [_; 2] = blend.springs.iter().map(|&rim| &solid.rims[rim].curve).collect_array()?;
    let on_edge = corner(&blend.supports.map(|support| graph.surface(support)), springs[0].point(0.5)).point;
    let view = looking(first.cross(&second).try_normalize(0.0)?);
    let plane = shift(on_edge.coords) * view;

    // Each spring leaves the edge at an even rate, so both ends of the first give the size all along.
    let [near, far] = [0.0, 1.0].map(|at| plane.local(springs[0].point(at)));
    let heights = graph.reach(blend.face, plane.normal()).map(|height| height - on_edge.coords.dot(&plane.normal()));
    let legs = heights.map(|z| (near + (far - near) * ((z - near.z) / (far.z - near.z))).coords.xy().norm());
    let [start, finish] = springs.map(|spring| Point::from(unit(plane.local(spring.point(0.5)).coords.xy()) * legs[0]));
    let [start, finish] = if start.coords.perp(&finish.coords) > 0.0 { [start, finish] } else { [finish, start] };
    let sweep = first.angle(&second);
    let wall = Edge::bulged(start, finish, -(sweep / 4.0).tan());
    let profile = Profile(vec![vec![Edge::line(Point::origin(), start), wall, Edge::line(finish, Point::origin())]]);
    let radii = legs.map(|leg| graph.tolerance().tidy(leg / (sweep / 2.0).tan()));
    if !radii.iter().all(|&radius| radius > graph.tolerance().get()) {
        return None;
    }

    let end_scale = (radii[0] != radii[1]).then(|| radii[1] / radii[0]);
    let path = Path { legs: vec![Leg::Straight(heights[1] - heights[0])], end_scale, ..Path::default() };
    let run = Run { plane: shift(plane.normal() * heights[0]) * plane, profile, path };
    let mut feature = feature(graph, blend, blend.face, run)?.sized(Dimension::Radius, radii[0]);
    if end_scale.is_some() {
        feature = feature.sized(Dimension::EndRadius, radii[1]);
    }
    // Other laws of radius give faces that are near this one, and are not it.
    let surface = feature.sweeps[0].side(&wall);
    graph.points(blend.face).all(|point| surface.distance(point) <= 2.0 * graph.tolerance().get()).then_some(feature)
}

/// The direction of a blend that is a cylinder or a flat.
fn straight_along(graph: &AdjacencyGraph, blend: &Blend) -> Option<Vector3> {
    let surface = graph.surface(blend.face);
    let Some(plane) = surface.as_plane() else { return surface.as_cylinder().map(|cylinder| cylinder.axis.normal()) };
    // Surfaces fix a direction better than the ends of a rim do.
    match blend.supports.iter().find_map(|&support| graph.face(support).facing()) {
        Some(normal) => Some(direction(normal.cross(&plane.normal()))),
        None => graph.solid.rims[blend.springs[0]].curve.heading(),
    }
}

/// The feature that makes a `face` by a run, with the kind and size of a blend.
fn feature(graph: &AdjacencyGraph, blend: &Blend, face: FaceId, run: Run) -> Option<Candidate> {
    let feature = Candidate::of_run(Description::new(blend.kind()), run, !blend.is_convex)?.owning(graph, &[face]);
    Some(feature.sized(if blend.is_chamfer { Dimension::Size } else { Dimension::Radius }, blend.size))
}

/// The section between a blend and the corner in which its supports would meet.
struct Spandrel {
    /// With the corner as its origin.
    profile: Profile,
    /// Where the corner is in the view.
    corner: Point,
}

impl Spandrel {
    fn new(graph: &AdjacencyGraph, face: FaceId, supports: [FaceId; 2], is_convex: bool, view: &View) -> Option<Self> {
        let (wall, within) = (graph.wall(face, view)?, graph.tolerance().get());
        let supports = supports
            .iter()
            .filter_map(|&support| graph.wall(support, view))
            .filter(|wall| wall.length() > 0.0)
            .collect_vec();
        let before = carrier_at(&wall, wall.start, 0.0, &supports, within)?;
        let after = carrier_at(&wall, wall.finish, 1.0, &supports, within)?;
        let crossings = carrier_crossings(&before, &after).into_iter();
        let corner = crossings.min_by(|a, b| distance(*a, wall.middle()).total_cmp(&distance(*b, wall.middle())))?;
        // A wall has the air on its left, which is where a round's spandrel lies. A fillet's lies on the right.
        let edges = [wall, along(&after, wall.finish, corner), along(&before, corner, wall.start)];
        let edges = if is_convex { edges.to_vec() } else { edges.iter().rev().map(Edge::reversed).collect() };
        let is_sound = signed_area(&edges) > 0.0 && edges.iter().all(|edge| edge.length() > 2.0 * within);
        is_sound.then(|| Self { profile: Profile(vec![edges]).placed(&Placement::translation(-corner.coords)), corner })
    }
}

/// The line or circle that a blend's `wall` leaves at an `end`, which is `at` a position on it.
///
/// It is a support's. If no support is an edge in this view, an arc's own tangent stands in.
fn carrier_at(wall: &Edge, end: Point, at: f64, supports: &[Edge], within: f64) -> Option<Edge> {
    /// The end of a blend may miss its support by this many tolerances, since tangent surfaces fix it poorly.
    const MISS: f64 = 10.0;
    match supports.iter().min_by(|a, b| a.side_of(end).abs().total_cmp(&b.side_of(end).abs())) {
        Some(nearest) if nearest.side_of(end).abs() <= MISS * within => Some(*nearest),
        _ => wall.arc.map(|_| Edge::line(end, end + wall.tangent(at))),
    }
}

/// The short way between two points, on the line or circle of a `carrier`.
fn along(carrier: &Edge, start: Point, finish: Point) -> Edge {
    Edge {
        start,
        finish,
        arc: carrier.arc.map(|arc| Arc { sweep: turn(start - arc.centre, finish - arc.centre), ..arc }),
    }
}

/// The plane in which a straight blend ends, in a frame along it.
#[derive(Clone, Copy)]
struct EndPlane {
    /// At the frame's origin.
    height: f64,
    slope: Vector,
}

impl EndPlane {
    fn square(height: f64) -> Self {
        Self { height, slope: Vector::zeros() }
    }

    /// The low `end` of a blend for 0, and the high one for 1. It slopes only where one flat rim makes it, as at a
    /// mitre.
    fn of(graph: &AdjacencyGraph, blend: &Blend, frame: &Frame, end: usize) -> Self {
        let origin = frame.origin().coords.dot(&frame.normal());
        let farthest = graph.reach(blend.face, frame.normal())[end] - origin;
        let across = graph.coedges[blend.face].iter().filter(|coedge| !blend.springs.contains(&coedge.rim));
        let at_end = across.filter(|&&coedge| {
            (graph.solid.curve(coedge).reach(frame.normal())[end] - origin - farthest).abs() <= graph.tolerance().get()
        });
        let sloping = match at_end.collect_array() {
            Some([&coedge]) if blend.is_chamfer => {
                end_of_chamfer(graph, coedge).and_then(|normal| Self::of_rim(graph, coedge, Some(normal), frame))
            }
            Some([&coedge]) => Self::of_rim(graph, coedge, graph.face(graph.solid.across(coedge)).facing(), frame),
            _ => None,
        };
        sloping.unwrap_or(Self::square(farthest))
    }

    /// The plane through a rim that has some `normal`, or else the one in which the rim lies.
    fn of_rim(graph: &AdjacencyGraph, coedge: Coedge, normal: Option<Vector3>, frame: &Frame) -> Option<Self> {
        /// A plane whose normal has less than this along the blend runs too nearly along it to end it.
        const STEEPEST: f64 = 0.1;
        /// Points fix a plane if they spread this many times as much across it as out of it.
        const SPREAD: f64 = 100.0;
        let points = graph.solid.curve(coedge).points(6).map(|point| frame.local(point).coords).collect_vec();
        let mean = points.iter().copied().sum::<Vector3>() / points.len() as f64;
        let normal = match normal {
            Some(normal) => frame.rotation.inverse_transform_vector(&normal),
            None => {
                let [least, middle, _] =
                    eigenvectors(points.iter().map(|point| (point - mean) * (point - mean).transpose()).sum());
                let is_flat =
                    least.value < graph.tolerance().get().powi(2) && middle.value > SPREAD * least.value.abs();
                is_flat.then_some(least.vector)?
            }
        };
        (normal.z.abs() > STEEPEST)
            .then(|| Self { height: mean.dot(&normal) / normal.z, slope: -normal.xy() / normal.z })
    }
}

/// The normal of the plane in which a chamfer ends. Its end is a straight line, so only the face beyond can fix that.
fn end_of_chamfer(graph: &AdjacencyGraph, end: Coedge) -> Option<Vector3> {
    let (own, beyond) = (graph.solid.face_of(end), graph.solid.across(end));
    let normal = graph.face(beyond).facing()?;
    match chamfer(graph, beyond) {
        None => Some(normal),
        // Round an outside corner both run on. In a hollow one they would cut into each other, and so are mitred.
        Some(other) if other.is_convex == (graph.joints[end.rim] == Joint::Convex) => None,
        Some(_) => (graph.face(own).facing()? - normal).try_normalize(0.0),
    }
}

/// The run of a blend that is straight `along` a direction.
fn straight(graph: &AdjacencyGraph, blend: &Blend, along: Vector3, stretched_to: [Option<Point3>; 2]) -> Option<Run> {
    let view = looking(along);
    let Spandrel { profile, corner } =
        Spandrel::new(graph, blend.face, blend.supports, blend.is_convex, &View::Along(view))?;
    let on_edge = shift((view * lifted(corner, 0.0)).coords) * view;
    let mut ends = [0, 1].map(|end| EndPlane::of(graph, blend, &on_edge, end));
    for height in stretched_to.into_iter().flatten().map(|point| on_edge.local(point).z) {
        let nearer = usize::from(height > ends[0].height.midpoint(ends[1].height));
        ends[nearer] = EndPlane::square(height);
    }
    let length = ends[1].height - ends[0].height;
    (length > graph.tolerance().get()).then(|| Run {
        plane: shift(on_edge.normal() * ends[0].height) * on_edge,
        profile,
        path: Path { legs: vec![Leg::Straight(length)], slopes: ends.map(|end| end.slope), end_scale: None },
    })
}

/// The run of a face that blends two supports about an axis.
fn bent(graph: &AdjacencyGraph, face: FaceId, supports: [FaceId; 2], is_convex: bool, axis: &Frame) -> Option<Run> {
    /// The profile's y is the radius, so the axis lies straight below its origin.
    const TOWARDS_AXIS: f64 = 270.0;
    let Spandrel { profile, corner } = Spandrel::new(graph, face, supports, is_convex, &View::About(*axis))?;
    let span = graph.span_about(face, axis);
    let plane = Sweep::ring(axis, Profile::default(), span).frame;
    let degrees = if span.is_full() { 360.0 } else { span.sweep.to_degrees() };
    let legs = vec![Leg::Bend { degrees, radius: corner.y.max(0.0), bearing: TOWARDS_AXIS }];
    Some(Run { plane: shift(plane * corner.coords.push(0.0)) * plane, profile, path: Path { legs, ..Path::default() } })
}

/// A feature that may be joined to others, with its run in both directions.
struct Piece {
    feature: Candidate,
    ways: Vec<Run>,
}

/// Makes one feature of pieces with the same section that follow on from each other.
pub(super) fn joined(pieces: Vec<Candidate>) -> Vec<Candidate> {
    let mut pending = Vec::new();
    for feature in pieces.into_iter().rev() {
        let ways = feature
            .run
            .iter()
            .filter(|run| run.path.end_scale.is_none())
            .flat_map(|run| [run.clone(), run.reversed()])
            .collect();
        pending.push(Piece { feature, ways });
    }
    let mut features = Vec::new();
    while let Some(Piece { feature: mut first, .. }) = pending.pop() {
        let (mut whole, count) = (None, pending.len());
        if let Some(mut run) = first.run.clone().filter(|run| run.path.end_scale.is_none()) {
            // It grows at its finish, is turned round, grows at its start, and is turned back.
            for _ in 0..2 {
                while let Some((next, longer)) = take_next(&mut pending, &run, first.adds) {
                    first.entities.extend(next.entities);
                    run = longer;
                }
                run = run.reversed();
            }
            if pending.len() < count {
                whole = Candidate::of_run(first.label.clone(), run, first.adds);
            }
        }
        features.push(match whole {
            Some(whole) => Candidate { entities: first.entities, ..whole },
            None => first,
        });
    }
    features
}

/// Takes out the first piece that follows on from a run and `adds` as that does. Gives it, and the run with it.
fn take_next(pending: &mut Vec<Piece>, run: &Run, adds: bool) -> Option<(Candidate, Run)> {
    let last = run.last_plane();
    let mut alike = pending.iter().enumerate().filter(|(_, piece)| piece.feature.adds == adds);
    let (place, longer) =
        alike.find_map(|(place, piece)| Some((place, piece.ways.iter().find_map(|way| run.then(&last, way))?)))?;
    Some((pending.remove(place).feature, longer))
}
