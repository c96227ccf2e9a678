//! A profile that changes as it moves straight: one with draft, or the section of a blend whose radius varies.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc as Shared;

use itertools::Itertools;

use crate::geom::{Arc, Edge, Placement, Point, carrier_crossings, distance, left_of, turn, unit};
use crate::planar::region::profile::Profile;
use crate::solid::geometry::patch::Patch;
use crate::solid::geometry::space::{Frame, Vector3, frame, lifted};
use crate::solid::geometry::surface::Surface;

/// Edges that meet at less than this many radians run on into each other.
const SMOOTH: f64 = 1e-4;
/// Points of a surface that is made here are one if they are within this many millimetres.
const ROUNDING: f64 = 1e-9;

/// How a profile changes for each unit that it moves.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Taper {
    #[default]
    None,
    /// Each edge moves this far into the profile. It is the tangent of the angle of draft.
    Draft(f64),
    /// The profile grows about its origin by this share of its first size.
    Flare(f64),
}

impl Taper {
    /// A profile once it has moved to some `height`. Its edges correspond one to one with those that it had.
    pub fn applied(self, profile: &Profile, height: f64) -> Profile {
        match self {
            Self::None => profile.clone(),
            Self::Draft(slope) => Profile(profile.0.iter().map(|edges| inset(edges, slope * height)).collect()),
            Self::Flare(rate) => profile.placed(&Placement::scaling(1.0 + rate * height, Point::origin())),
        }
    }

    /// Whether every edge of a profile is still longer than `least` at some `height`, and runs the way that it did.
    pub fn keeps_edges(self, profile: &Profile, height: f64, least: f64) -> bool {
        if matches!(self, Self::Flare(rate) if 1.0 + rate * height <= 0.0) {
            return false;
        }
        let last = self.applied(profile, height);
        profile.edges().zip(last.edges()).all(|(old, new)| match old.arc.zip(new.arc) {
            Some((old, new)) => new.radius > 0.0 && new.radius * new.sweep * old.sweep.signum() > least,
            None => new.chord().dot(&unit(old.chord())) > least,
        })
    }

    /// The cosine of the angle at which the sides lean, or 1 if that differs from side to side.
    pub fn upright_share(self) -> f64 {
        if let Self::Draft(slope) = self { slope.hypot(1.0).recip() } else { 1.0 }
    }

    /// What one edge of a profile in a `plane` sweeps, as it goes to some `depth`.
    pub fn side(self, plane: &Frame, edge: &Edge, depth: f64) -> Surface {
        let (middle, outward) = (edge.middle(), -left_of(edge.tangent(0.5)));
        // How far the edge moves outwards for each unit of height.
        let lean = match self {
            Self::None => 0.0,
            Self::Draft(slope) => -slope,
            Self::Flare(rate) => rate * middle.coords.dot(&outward),
        };
        match (edge.arc, self) {
            (None, _) => Surface::plane(plane * lifted(middle, 0.0), plane * outward.push(-lean)),
            (Some(arc), Self::Flare(rate)) if arc.centre != Point::origin() => leaning_cone(plane, edge, rate, depth),
            (Some(Arc { centre, radius, sweep }), _) => {
                let axis = frame(plane * lifted(centre, 0.0), plane * Vector3::z(), plane * Vector3::x());
                let meridian = Edge::line(Point::new(0.0, radius), Point::new(1.0, radius + lean * sweep.signum()));
                Surface::turned(axis, &meridian)
            }
        }
    }
}

/// A loop with each edge moved some way to its left, and the corners where those then meet.
fn inset(edges: &[Edge], way: f64) -> Vec<Edge> {
    let moved = edges.iter().map(|edge| {
        let [start, finish] = [0.0, 1.0].map(|at| edge.point(at) + left_of(edge.tangent(at)) * way);
        Edge { start, finish, arc: edge.arc.map(|arc| Arc { radius: arc.radius - way * arc.sweep.signum(), ..arc }) }
    });
    let moved = moved.collect_vec();
    // The corner at the finish of each edge.
    let corners = (0..edges.len()).circular_tuple_windows().map(|(own, next)| {
        let rough = moved[own].finish;
        if turn(edges[own].tangent(1.0), edges[next].tangent(0.0)).abs() < SMOOTH {
            return rough;
        }
        let crossings = carrier_crossings(&moved[own], &moved[next]).into_iter();
        crossings.min_by(|a, b| distance(*a, rough).total_cmp(&distance(*b, rough))).unwrap_or(rough)
    });
    let corners = corners.collect_vec();
    let mut result = Vec::with_capacity(edges.len());
    for (i, edge) in moved.iter().enumerate() {
        let (start, finish) = (corners[(i + edges.len() - 1) % edges.len()], corners[i]);
        let arc = edge.arc.map(|arc| {
            let gain = |old: Point, new: Point| turn(old - arc.centre, new - arc.centre);
            Arc { sweep: arc.sweep + gain(edge.finish, finish) - gain(edge.start, start), ..arc }
        });
        result.push(Edge { start, finish, arc });
    }
    result
}

/// The surface that an arc sweeps as it grows about a point that is not its centre. STEP has it only as a spline.
fn leaning_cone(plane: &Frame, edge: &Edge, rate: f64, depth: f64) -> Surface {
    /// It reaches this share beyond the arc and beyond the depth, so that the faces beside it meet it inside.
    const MARGIN: f64 = 0.02;
    let margin = if edge.is_circle() { 0.0 } else { MARGIN };
    // Each part of the arc is a rational parabola, whose middle point is where its end tangents meet.
    let parts = edge.part(-margin, 1.0 + margin).parts(FRAC_PI_2).collect_vec();
    let (mut controls, mut knots) = (vec![(parts[0].start, 1.0)], vec![0.0; 3]);
    for (part, end) in parts.iter().zip(1..) {
        let half = part.sweep().abs() / 2.0;
        let apex = part.start + part.tangent(0.0) * (part.chord().norm() / 2.0 / half.cos());
        controls.extend([(apex, half.cos()), (part.finish, 1.0)]);
        knots.extend([f64::from(end); 2]);
    }
    knots.push(parts.len() as f64);
    let heights = [-MARGIN * depth, (1.0 + MARGIN) * depth];
    let row = |&(point, weight): &(Point, f64)| {
        heights.map(|height| (plane * lifted(point * (1.0 + rate * height), height), weight)).to_vec()
    };
    let rows = controls.iter().map(row).collect_vec();
    let patch = Patch::new([2, 1], [knots, vec![0.0, 0.0, 1.0, 1.0]], &rows, ROUNDING);
    Surface::Free(Shared::new(patch.expect("the knots and weights of an arc are sound")))
}
