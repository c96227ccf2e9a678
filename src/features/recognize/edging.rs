//! Fillets, rounds and chamfers as features: the corner of two faces that a third cuts off, swept along their edge.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::candidate::{Candidate, Run};
use super::workpiece::looking;
use crate::features::blends::{Blend, Chain};
use crate::features::model::path::{Leg, Path};
use crate::geom::{Arc, Edge, Placement, Point, Vector, carrier_crossings, distance, turn};
use crate::planar::region::profile::Profile;
use crate::solid::brep::boundary::Joint;
use crate::solid::brep::graph::{AdjacencyGraph, View};
use crate::solid::geometry::plain::eigenvectors;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, are_parallel, direction, frame, lifted, shift};
use crate::solid::sweep::Sweep;

/// Pieces follow on if their ends agree to this many millimetres and radians.
const WITHIN: f64 = 1e-3;

/// The section between a wall and the corner of its two `supports`, with that corner as its origin.
fn spandrel(
    study: &AdjacencyGraph,
    face: usize,
    supports: [usize; 2],
    is_convex: bool,
    view: &View,
) -> Option<(Profile, Point)> {
    let (wall, within) = (study.wall(face, view)?, study.tolerance().get());
    let carriers = supports.map(|support| study.wall(support, view).filter(|own| own.length() > 0.0));
    let beside = |end: Point, at: f64| {
        let nearest = carriers.iter().flatten().min_by(|a, b| a.side_of(end).abs().total_cmp(&b.side_of(end).abs()));
        nearest
            .filter(|own| own.side_of(end).abs() <= 10.0 * within)
            .copied()
            .or(wall.arc.map(|_| Edge::line(end, end + wall.tangent(at))))
    };
    let (before, after) = (beside(wall.start, 0.0)?, beside(wall.finish, 1.0)?);
    let corner = carrier_crossings(&before, &after)
        .into_iter()
        .min_by(|a, b| distance(*a, wall.middle()).total_cmp(&distance(*b, wall.middle())))?;
    let along = |carrier: Edge, start: Point, finish: Point| Edge {
        start,
        finish,
        arc: carrier.arc.map(|arc| Arc { sweep: turn(start - arc.centre, finish - arc.centre), ..arc }),
    };
    let edges = [wall, along(after, wall.finish, corner), along(before, corner, wall.start)];
    let run = if is_convex { edges.to_vec() } else { edges.iter().rev().map(Edge::reversed).collect() };
    (crate::geom::signed_area(&run) > 0.0 && run.iter().all(|edge| edge.length() > 2.0 * within))
        .then(|| (Profile(vec![run]).placed(&Placement::translation(-corner.coords)), corner))
}

/// The plane at one end of a straight blend, as its height and slope at a frame's origin.
fn end_of(study: &AdjacencyGraph, blend: &Blend, own: &Frame, end: usize) -> (f64, Vector) {
    let heights = study.reach(blend.face, own.normal()).map(|height| height - own.origin().coords.dot(&own.normal()));
    let rims = study.sides[blend.face]
        .iter()
        .filter(|side| !blend.springs.contains(&side.0))
        .map(|&side| (side, &study.solid.rims[side.0].curve));
    let reaches_end = |(_, curve): &(_, &crate::solid::geometry::curve::Curve)| {
        (curve.reach(own.normal())[end] - own.origin().coords.dot(&own.normal()) - heights[end]).abs()
            <= study.tolerance().get()
    };
    let slanted = rims.filter(reaches_end).exactly_one().ok().and_then(|(side, curve)| {
        // A chamfer's end is straight, so its plane comes from the face beyond, or else from the sharp corner too.
        let points = curve.points(6).map(|point| own.local(point)).collect_vec();
        let mean = points.iter().map(|point| point.coords).sum::<Vector3>() / points.len() as f64;
        let [least, middle, _] =
            eigenvectors(points.iter().map(|point| (point.coords - mean) * (point.coords - mean).transpose()).sum());
        let beyond = study.solid.faces[study.solid.across(side)]
            .facing()
            .filter(|_| !blend.is_chamfer)
            .map(|normal| own.rotation.inverse_transform_vector(&normal));
        let normal = beyond
            .or((least.0 < study.tolerance().get().powi(2) && middle.0 > 100.0 * least.0.abs() && !blend.is_chamfer)
                .then_some(least.1))?;
        (normal.z.abs() > 0.2).then(|| (mean.dot(&normal) / normal.z, -normal.xy() / normal.z))
    });
    slanted.unwrap_or((heights[end], Vector::zeros()))
}

fn straight(study: &AdjacencyGraph, blend: &Blend, along: Vector3, stretched: [Option<Point3>; 2]) -> Option<Run> {
    let own = looking(along);
    let (profile, corner) = spandrel(study, blend.face, blend.supports, blend.is_convex, &View::Along(own))?;
    let own = shift((own * lifted(corner, 0.0)).coords) * own;
    let mut ends = [0, 1].map(|end| end_of(study, blend, &own, end));
    for height in stretched.into_iter().flatten().map(|point| own.local(point).z) {
        ends[usize::from(height > ends[0].0.midpoint(ends[1].0))] = (height, Vector::zeros());
    }
    let path = Path { legs: vec![Leg::Straight(ends[1].0 - ends[0].0)], slopes: ends.map(|end| end.1) };
    (ends[1].0 - ends[0].0 > study.tolerance().get()).then(|| Run {
        plane: shift(own.normal() * ends[0].0) * own,
        profile,
        path,
    })
}

fn bent(study: &AdjacencyGraph, face: usize, supports: [usize; 2], is_convex: bool, axis: &Frame) -> Option<Run> {
    let (profile, corner) = spandrel(study, face, supports, is_convex, &View::About(*axis))?;
    let span = study.span_about(face, axis);
    let plane = Sweep::ring(axis, Profile::default(), span).frame;
    let legs = vec![Leg::Bend {
        degrees: if span.1 >= TAU { 360.0 } else { span.1.to_degrees() },
        radius: corner.y.max(0.0),
        bearing: 270.0,
    }];
    Some(Run { plane: shift(plane * corner.coords.push(0.0)) * plane, profile, path: Path { legs, ..Path::default() } })
}

fn feature(study: &AdjacencyGraph, blend: &Blend, faces: &[usize], run: Run) -> Option<Candidate> {
    let kind = if blend.is_chamfer {
        "chamfer"
    } else if blend.is_convex {
        "round"
    } else {
        "fillet"
    };
    let found = Candidate { adds: !blend.is_convex, ..Candidate::of_run(kind, run)? }.owning(study, faces);
    Some(found.sized(if blend.is_chamfer { "size" } else { "radius" }, blend.size))
}

/// One blend by itself. It runs on to any point to which it is `stretched`.
pub(super) fn piece(study: &AdjacencyGraph, blend: &Blend, stretched: [Option<Point3>; 2]) -> Option<Candidate> {
    let surface = study.surface(blend.face);
    // Surfaces fix a direction better than the ends of a rim do.
    let normals = blend.supports.iter().filter_map(|&support| study.solid.faces[support].facing());
    let flat = surface.as_plane().and_then(|own| {
        let crease = normals.map(|normal| direction(normal.cross(&own.normal()))).next();
        crease.or(study.solid.rims[blend.springs[0]].curve.heading())
    });
    let along = surface.as_cylinder().map(|own| own.0.normal()).or(flat);
    let run = match along {
        Some(along) => straight(study, blend, along, stretched)?,
        None => bent(study, blend.face, blend.supports, blend.is_convex, surface.axis()?)?,
    };
    feature(study, blend, &[blend.face], run)
}

/// The features of a chain. A corner is a bend about one of its blends, which runs on to the face beyond it.
pub(super) fn chain(study: &AdjacencyGraph, chain: &Chain) -> Vec<Candidate> {
    let (mut pieces, mut stretched) = (Vec::new(), vec![[None; 2]; chain.blends.len()]);
    for &corner in &chain.corners {
        let meeting = chain
            .blends
            .iter()
            .enumerate()
            .filter(|(_, blend)| study.neighbours(corner).any(|own| own == (blend.face, Joint::Smooth)))
            .collect_vec();
        let pivots = meeting.iter().filter_map(|&(i, blend)| {
            let (axis, _) = study.surface(blend.face).as_cylinder()?;
            let lid = meeting.iter().flat_map(|other| other.1.supports).find(|&face| {
                study.solid.faces[face].facing().is_some_and(|normal| are_parallel(normal, axis.normal()))
            })?;
            Some((i, blend, axis, lid))
        });
        // All the corners of a block must choose alike, so the most upright axis is taken.
        let pivot =
            pivots.max_by_key(|(_, _, axis, _)| (axis.normal().abs().dot(&Vector3::new(1.0, 2.0, 4.0)) * 1e3) as u64);
        let Some((i, blend, axis, lid)) = pivot else { continue };
        let run = bent(study, corner, [blend.face, lid], blend.is_convex, axis);
        pieces.extend(run.and_then(|run| feature(study, blend, &[corner], run)));
        stretched[i] = [study.points(lid).next(), stretched[i][0]];
    }
    pieces.extend(chain.blends.iter().zip(stretched).filter_map(|(blend, stretched)| piece(study, blend, stretched)));
    joined(pieces)
}

impl Run {
    fn last_plane(&self) -> Option<Frame> {
        self.path.planes(self.plane).pop()
    }

    fn reversed(&self) -> Option<Self> {
        let last = self.last_plane()?;
        let flipped = |leg: &Leg| {
            if let Leg::Bend { degrees, radius, bearing } = *leg {
                Leg::Bend { degrees, radius, bearing: (-bearing).rem_euclid(360.0) }
            } else {
                *leg
            }
        };
        let slopes = [1, 0].map(|end| Vector::new(-self.path.slopes[end].x, self.path.slopes[end].y));
        let path = Path { legs: self.path.legs.iter().rev().map(flipped).collect(), slopes };
        Some(Self {
            plane: frame(last.origin(), -last.normal(), last.axis(0)),
            profile: self.profile.placed(&Placement::mirror(0.0, Point::origin())),
            path,
        })
    }

    /// This run and then another, if that starts with the same section where this one finishes, on the `last` plane.
    fn then(&self, last: &Frame, next: &Self) -> Option<Self> {
        let marks = |plane: Frame, profile: &Profile| {
            profile.edges().map(|edge| plane * lifted(edge.part(0.0, 0.5).finish, 0.0)).collect_vec()
        };
        let is_square = self.path.slopes[1].norm() + next.path.slopes[0].norm() < WITHIN;
        (is_square
            && (last.origin() - next.plane.origin()).norm() < WITHIN
            && (last.normal() - next.plane.normal()).norm() < WITHIN)
            .then_some(())?;
        let theirs = marks(next.plane, &next.profile);
        marks(*last, &self.profile)
            .iter()
            .all(|mark| theirs.iter().any(|other| (mark - other).norm() < WITHIN))
            .then_some(())?;
        let roll = (last.inverse() * next.plane).axis(0);
        let roll = roll.y.atan2(roll.x);
        let rolled = |leg: &Leg| {
            if let Leg::Bend { degrees, radius, bearing } = *leg {
                Leg::Bend { degrees, radius, bearing: (bearing + roll.to_degrees()).rem_euclid(360.0) }
            } else {
                *leg
            }
        };
        let mut legs = self.path.legs.iter().copied().chain(next.path.legs.iter().map(rolled)).collect_vec();
        // A straight leg takes up any gap, or the path would drift off its faces.
        let joint = &mut legs[self.path.legs.len() - 1..=self.path.legs.len()];
        if let [Leg::Straight(length), _] | [_, Leg::Straight(length)] = joint {
            *length += last.local(next.plane.origin()).z;
        }
        Some(Self {
            path: Path { legs, slopes: [self.path.slopes[0], crate::geom::rotated(next.path.slopes[1], roll)] },
            ..self.clone()
        })
    }
}

/// Makes one feature of pieces with the same section that follow on from each other.
pub(super) fn joined(pieces: Vec<Candidate>) -> Vec<Candidate> {
    let both_ways = |piece: Candidate| {
        (piece.run.iter().cloned().chain(piece.run.as_ref().and_then(Run::reversed)).collect_vec(), piece)
    };
    let (mut pending, mut features) = (pieces.into_iter().rev().map(both_ways).collect_vec(), Vec::new());
    while let Some((ways, mut first)) = pending.pop() {
        let (mut run, count) = (ways.into_iter().next(), pending.len());
        for _ in 0..2 {
            while let Some((own, last)) = run.as_ref().and_then(|run| Some((run, run.last_plane()?))) {
                let alike = pending.iter().enumerate().filter(|(_, other)| other.1.adds == first.adds);
                let Some((i, longer)) = alike
                    .flat_map(|(i, other)| other.0.iter().map(move |way| (i, way)))
                    .find_map(|(i, way)| Some((i, own.then(&last, way)?)))
                else {
                    break;
                };
                first.faces.extend(pending.remove(i).1.faces);
                run = Some(longer);
            }
            run = run.as_ref().and_then(Run::reversed);
        }
        match run.filter(|_| pending.len() < count).and_then(|run| Candidate::of_run(first.kind(), run)) {
            Some(whole) => {
                features.push(Candidate { adds: first.adds, label: first.label, faces: first.faces, ..whole })
            }
            None => features.push(first),
        }
    }
    features
}
