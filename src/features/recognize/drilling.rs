//! Describes a hole as it would be drilled: its mouth, whether it goes through, and its dimensions.
//!
//! Given the walls of a hole and the air within them, this promises a feature of that volume with its origin at the
//! mouth.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::candidate::Candidate;
use super::stock::disc;
use super::workpiece::Workpiece;
use crate::features::kind::{Counterbore, Countersink, Dimension, FeatureKind, Hole, ProfileShape};
use crate::geom::{Bounds, Edge, Placement, Point, Vector};
use crate::planar::region::profile::Profile;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, frame};
use crate::solid::geometry::span::Span;
use crate::solid::sweep::Sweep;

/// A hole has at most a bore, a counterbore at each end and a step. With more diameters it is turned, and is a bore.
const MOST_DIAMETERS: usize = 4;
/// A hole that is one cone has draft if its included angle is at most so many degrees. A wider one is a countersink.
const MOST_DRAFT: f64 = 30.0;

pub(super) fn hole(workpiece: &Workpiece, axis: &Frame, walls: &[Edge], air: &Profile) -> Candidate {
    let (Bounds { min, max }, within) = (air.bounds(), workpiece.tolerance().get());
    // A wall that reaches the axis is the bottom of a blind hole.
    let bottom = walls.iter().flat_map(|wall| [wall.start, wall.finish]).find(|end| end.y <= within);
    let bottom = bottom.or_else(|| shared_floor(workpiece, axis, air));
    let (mouth, sense) = if opens_at_high_end(air, bottom, axis, within) { (max.x, -1.0) } else { (min.x, 1.0) };
    let inwards = frame(axis * Point3::new(0.0, 0.0, mouth), axis.normal() * sense, Vector3::zeros());
    let profile = air.placed(&Placement::from_axes(Point::new(-mouth * sense, 0.0), Vector::x() * sense, Vector::y()));

    let (walls, length, is_through) = (StraightWalls::of(&profile, within), max.x - min.x, bottom.is_none());
    let radius = walls.bore().map_or(max.y, |bore| bore.start.y);
    let kind = if walls.cylinders.len() > MOST_DIAMETERS { FeatureKind::Bore } else { FeatureKind::Hole };
    let is_plain =
        walls.cones.is_empty() && walls.cylinders.len() == 1 && profile.edges().all(|edge| edge.arc.is_none());
    let mut hole = if is_plain {
        // A plain hole is an extruded circle, and may run on to the outside of the stock wherever it is open.
        let cylinder = |heights| Sweep::prism(&inwards, disc(Point::origin(), radius), heights);
        let [outside, beyond] = workpiece.stock_in(&inwards).heights();
        let longer = cylinder([outside, if is_through { beyond } else { length }]);
        Candidate {
            spare: workpiece.is_clear(&longer).then_some(longer),
            ..Candidate::removal(kind, cylinder([0.0, length]))
        }
    } else {
        let sweep = walls.draft(&inwards, &profile).unwrap_or_else(|| Sweep::ring(&inwards, profile, Span::FULL));
        Candidate::removal(kind, sweep)
    };
    hole.label.through = Some(is_through);
    hole.label.shape = Some(ProfileShape::Circle);

    let measured = Hole {
        diameter: 2.0 * radius,
        depth: walls.bore().filter(|_| !is_through).map_or(length, |bore| bore.bounds().max.x),
        counterbore: walls.counterbore(),
        countersink: walls.countersink(),
        point_angle: walls.cones.iter().find(|cone| cone.bounds().min.y <= within).map(included_angle),
    };
    let dimensions = measured.dimensions();
    let sizes =
        dimensions.iter().chain(walls.step()).chain(walls.at_far_end(length).into_iter().filter(|_| is_through));
    sizes.fold(hole, |hole, (dimension, size)| hole.sized(dimension, size))
}

/// The middle of the end at which a hole stops on a face that is not its own, as on the floor of a pocket beside it.
fn shared_floor(workpiece: &Workpiece, axis: &Frame, air: &Profile) -> Option<Point> {
    /// The floor is felt for in so many places round the axis, at this share of the radius.
    const PLACES: u32 = 5;
    const OUT: f64 = 0.6;
    let Bounds { min, max } = air.bounds();
    let is_closed = |&(end, beyond): &(f64, f64)| {
        (0..PLACES).map(|i| TAU * f64::from(i) / f64::from(PLACES)).all(|angle| {
            let point = Point3::new(angle.cos() * OUT * max.y, angle.sin() * OUT * max.y, end + beyond);
            workpiece.headroom(axis * point, axis).is_in_material
        })
    };
    let (end, _) = [(min.x, -workpiece.slack), (max.x, workpiece.slack)].into_iter().find(is_closed)?;
    Some(Point::new(end, 0.0))
}

/// Whether a hole's mouth is at the high end of its axis: away from its `bottom`, or else where it is wider, or else on
/// top.
fn opens_at_high_end(profile: &Profile, bottom: Option<Point>, axis: &Frame, within: f64) -> bool {
    let Bounds { min, max } = profile.bounds();
    let [low_radius, high_radius] = [min.x, max.x].map(|end| {
        let corners = profile.edges().map(|edge| edge.start).filter(|corner| (corner.x - end).abs() <= within);
        corners.map(|corner| corner.y).fold(f64::NEG_INFINITY, f64::max)
    });
    match bottom {
        Some(bottom) => bottom.x < min.x.midpoint(max.x),
        None if (low_radius - high_radius).abs() > within => high_radius > low_radius,
        None => axis.normal()[axis.normal().iamax()] > 0.0,
    }
}

/// The cylinders and cones in the profile of a hole whose mouth is at x = 0.
struct StraightWalls {
    cylinders: Vec<Edge>,
    cones: Vec<Edge>,
    within: f64,
}

impl StraightWalls {
    fn of(profile: &Profile, within: f64) -> Self {
        // This leaves out the axis and the flats.
        let lines = profile
            .edges()
            .filter(|edge| edge.arc.is_none() && edge.bounds().max.y > within && edge.chord().x.abs() > within);
        let (cylinders, cones) = lines.copied().partition(|edge| edge.chord().y.abs() <= within);
        Self { cylinders, cones, within }
    }

    /// The narrowest cylinder.
    fn bore(&self) -> Option<&Edge> {
        self.cylinders.iter().min_by(|a, b| a.start.y.total_cmp(&b.start.y))
    }

    fn is_before_bore(&self, wall: &Edge) -> bool {
        self.bore().is_some_and(|bore| wall.bounds().max.x <= bore.bounds().min.x + self.within)
    }

    /// The widest cylinder before the bore.
    fn counterbore(&self) -> Option<Counterbore> {
        let wall = self
            .cylinders
            .iter()
            .filter(|wall| self.is_before_bore(wall))
            .max_by(|a, b| a.start.y.total_cmp(&b.start.y))?;
        Some(Counterbore { diameter: 2.0 * wall.start.y, depth: wall.bounds().max.x })
    }

    /// The cylinder between the counterbore and the bore.
    fn step(&self) -> Vec<(Dimension, f64)> {
        let before = self.cylinders.iter().filter(|wall| self.is_before_bore(wall));
        let second = before.sorted_by(|a, b| b.start.y.total_cmp(&a.start.y)).nth(1);
        let sizes = second
            .map(|wall| [(Dimension::StepDiameter, 2.0 * wall.start.y), (Dimension::StepDepth, wall.bounds().max.x)]);
        sizes.into_iter().flatten().collect()
    }

    /// The widest cylinder and the widest cone beyond the bore, in a hole of some `length`.
    fn at_far_end(&self, length: f64) -> Vec<(Dimension, f64)> {
        let [cylinder, cone] = [&self.cylinders, &self.cones].map(|walls| {
            let boxes = walls.iter().map(Edge::bounds);
            let beyond =
                boxes.filter(|wall| self.bore().is_some_and(|bore| wall.min.x >= bore.bounds().max.x - self.within));
            beyond.max_by(|a, b| a.max.y.total_cmp(&b.max.y))
        });
        let mut sizes = Vec::new();
        if let Some(wall) =
            cylinder.filter(|wall| self.bore().is_some_and(|bore| wall.max.y > bore.start.y + self.within))
        {
            sizes.push((Dimension::BackCounterboreDiameter, 2.0 * wall.max.y));
            sizes.push((Dimension::BackCounterboreDepth, length - wall.min.x));
        }
        sizes.extend(cone.map(|wall| (Dimension::BackCountersinkDiameter, 2.0 * wall.max.y)));
        sizes
    }

    /// The hole as a circle with draft, if its `profile` is one narrow cone that starts in a `mouth`.
    fn draft(&self, mouth: &Frame, profile: &Profile) -> Option<Sweep> {
        let ([cone], []) = (&self.cones[..], &self.cylinders[..]) else { return None };
        let [near, far] =
            if cone.start.x < cone.finish.x { [cone.start, cone.finish] } else { [cone.finish, cone.start] };
        if included_angle(cone) > MOST_DRAFT || profile.edges().any(|edge| edge.arc.is_some()) {
            return None;
        }
        let prism = Sweep::prism(mouth, disc(Point::origin(), near.y), [near.x, far.x]);
        prism.drafted((near.y - far.y) / (far.x - near.x), self.within)
    }

    /// The longest cone before the bore.
    fn countersink(&self) -> Option<Countersink> {
        let cone = self
            .cones
            .iter()
            .filter(|cone| self.is_before_bore(cone))
            .max_by(|a, b| a.length().total_cmp(&b.length()))?;
        Some(Countersink { diameter: 2.0 * cone.bounds().max.y, angle: included_angle(cone) })
    }
}

/// In degrees.
fn included_angle(cone: &Edge) -> f64 {
    2.0 * (cone.chord().y / cone.chord().x).abs().atan().to_degrees()
}
