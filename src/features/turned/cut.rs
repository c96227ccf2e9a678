//! One thing that is turned away, as its section in the half profile.

use super::part::{Approach, Location};
use crate::features::kind::{Description, Dimension, FeatureKind, ProfileShape};
use crate::geom::{Bounds, Edge, Point, Tolerance, Vector};
use crate::planar::region::contour::{Contour, Traced};
use crate::planar::support::index::BoxIndex;

/// A point lies on an edge within this many tolerances, since each of the two may be out by one.
const ON_EDGE: f64 = 2.0;
/// A surface that runs on past a wall still counts as made by it if this share of it, from its start, lies there.
const LEADING_SHARE: f64 = 0.1;
/// That holds only for a surface longer than this many tolerances. The start of a shorter one is near anything it
/// meets.
const LONG_SURFACE: f64 = 100.0;

/// What kind of cut it is, with what only that kind has.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Form {
    /// It reaches to the end of the bar that is at this x.
    Step { end: f64 },
    /// It takes the end of the stock, which is at this x, back to the end of the part.
    Facing { end: f64 },
    /// A step on the inside.
    BlindBore { end: f64 },
    /// It reaches to both ends.
    ThroughBore,
    /// It opens in this direction, which is along x or y.
    Groove { shape: ProfileShape, opening: Vector },
    /// A small cone across a convex corner.
    Chamfer,
    /// A small arc across a convex corner.
    Round,
}

pub(super) struct Cut<'a> {
    pub form: Form,
    pub location: Location,
    /// The edges of its section that it leaves on the work.
    pub walls: Vec<Traced<'a>>,
    /// The rest of its section, through which the tool comes in.
    pub lid: Vec<Traced<'a>>,
}

impl<'a> Cut<'a> {
    /// Whether it is a facing, a step or a bore, which reach to an end of the bar.
    pub fn is_step(&self) -> bool {
        matches!(self.form, Form::Facing { .. } | Form::Step { .. } | Form::BlindBore { .. } | Form::ThroughBore)
    }

    pub fn is_groove(&self) -> bool {
        matches!(self.form, Form::Groove { .. })
    }

    /// Whether it is a chamfer or a corner radius.
    pub fn is_corner(&self) -> bool {
        matches!(self.form, Form::Chamfer | Form::Round)
    }

    /// The whole section, counter-clockwise.
    pub fn section(&self, tolerance: Tolerance) -> Contour<'a> {
        let mut section = Contour([&self.walls[..], &self.lid].concat());
        if section.signed_area() < 0.0 {
            section.reverse();
        }
        section.rejoin(tolerance);
        section.start_leftmost();
        section
    }

    pub fn bounds(&self) -> Bounds {
        self.walls.iter().chain(&self.lid).map(|traced| traced.edge.bounds()).collect()
    }

    /// Whether `point` lies on one of its walls.
    pub fn has_on_wall(&self, point: Point, tolerance: Tolerance) -> bool {
        self.walls.iter().any(|wall| wall.edge.distance_to(point) <= ON_EDGE * tolerance.get())
    }

    /// Whether it makes some of a surface.
    pub fn makes(&self, surface: &Edge, tolerance: Tolerance) -> bool {
        let is_long = surface.length() > LONG_SURFACE * tolerance.get();
        self.walls.iter().any(|wall| {
            lies_along(&wall.edge, surface, tolerance)
                || lies_along(surface, &wall.edge, tolerance)
                || is_long && lies_along(&surface.part(0.0, LEADING_SHARE), &wall.edge, tolerance)
        })
    }

    /// The side from which the tool makes its cut.
    pub fn approach(&self) -> Approach {
        let rightwards = match self.form {
            Form::Facing { end } | Form::Step { end } | Form::BlindBore { end } if end > 0.0 => 1.0,
            Form::Facing { .. } | Form::Step { .. } | Form::BlindBore { .. } | Form::ThroughBore => -1.0,
            Form::Groove { opening, .. } => opening.x,
            // The air is on a wall's left, so a wall that runs down looks to the right.
            Form::Chamfer | Form::Round => -self.walls[0].edge.chord().y,
        };
        if rightwards < 0.0 {
            Approach::Left
        } else if rightwards > 0.0 {
            Approach::Right
        } else {
            Approach::Radial
        }
    }

    /// Its type, its shape and its dimensions.
    pub fn description(&self, tolerance: Tolerance) -> Description {
        let (kind, through, shape) = match &self.form {
            Form::Facing { .. } => (FeatureKind::Facing, None, None),
            Form::Step { .. } => (FeatureKind::Step, None, None),
            Form::BlindBore { .. } => (FeatureKind::Bore, Some(false), None),
            Form::ThroughBore => (FeatureKind::Bore, Some(true), None),
            Form::Groove { shape, .. } => (FeatureKind::Groove, None, Some(shape.clone())),
            Form::Chamfer => (FeatureKind::Chamfer, None, None),
            Form::Round => (FeatureKind::Round, None, None),
        };
        let dimensions = self.sizes().into_iter().map(|(dimension, size)| (dimension, tolerance.tidy(size))).collect();
        Description { through, shape, dimensions, ..Description::new(kind) }
    }

    fn sizes(&self) -> Vec<(Dimension, f64)> {
        use Dimension::{Angle, Depth, Diameter, Length, Radius, Width};
        let (bounds, wall) = (self.bounds(), self.walls[0].edge);
        let (axial, radial) = (bounds.size().x, bounds.size().y);
        // The diameter is the one that the tool leaves: the least on the outside, and the greatest on the inside.
        let diameter = 2.0 * if self.location == Location::External { bounds.min.y } else { bounds.max.y };
        match self.form {
            Form::Facing { .. } => vec![(Diameter, 2.0 * bounds.max.y), (Depth, axial)],
            Form::Step { .. } => vec![(Diameter, diameter), (Length, axial), (Depth, radial)],
            Form::BlindBore { .. } | Form::ThroughBore => vec![(Diameter, diameter), (Length, axial)],
            Form::Groove { opening, .. } if opening.x == 0.0 => {
                vec![(Diameter, diameter), (Width, axial), (Depth, radial)]
            }
            // A groove in a face has the diameter of its outer wall.
            Form::Groove { .. } => vec![(Diameter, 2.0 * bounds.max.y), (Width, radial), (Depth, axial)],
            Form::Chamfer => vec![(Width, wall.chord().x.abs()), (Depth, wall.chord().y.abs()), (Angle, slant(&wall))],
            Form::Round => vec![(Radius, wall.arc.map_or(0.0, |arc| arc.radius))],
        }
    }
}

/// Finds the cuts whose walls are near a place.
pub(super) struct WallIndex {
    boxes: BoxIndex,
    /// For each wall, the place of its cut.
    cuts: Vec<usize>,
}

impl WallIndex {
    pub fn new(cuts: &[Cut], tolerance: Tolerance) -> Self {
        let (mut boxes, mut places) = (Vec::new(), Vec::new());
        for (place, cut) in cuts.iter().enumerate() {
            boxes.extend(cut.walls.iter().map(|wall| wall.edge.bounds().grown(ON_EDGE * tolerance.get())));
            places.resize(boxes.len(), place);
        }
        Self { boxes: BoxIndex::new(boxes.into_iter()), cuts: places }
    }

    /// The places of the cuts on whose walls something within `bounds` may lie, in no order.
    pub fn near(&self, bounds: Bounds) -> impl Iterator<Item = usize> {
        self.boxes.overlapping(bounds).map(|wall| self.cuts[wall])
    }
}

/// The angle in degrees between a line and the axis, to four decimal places.
pub(super) fn slant(edge: &Edge) -> f64 {
    (edge.chord().y.abs().atan2(edge.chord().x.abs()).to_degrees() * 1e4).round() / 1e4
}

/// Whether the middle half of an edge lies on another.
fn lies_along(edge: &Edge, other: &Edge, tolerance: Tolerance) -> bool {
    [0.25, 0.5, 0.75].iter().all(|&share| other.distance_to(edge.point(share)) <= ON_EDGE * tolerance.get())
}
