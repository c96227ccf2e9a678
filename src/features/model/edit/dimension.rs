//! Changes one dimension of one feature.
//!
//! Given a feature and the sides that hold it in place, this promises a sheet whose geometry has the new size and whose
//! other stated dimensions are still true, or else a fault. It looks at no other feature.

use itertools::Itertools;

use super::reshape::{is_inverted, move_vertices, scale};
use super::stretch::{measured_axis, remeasure, stretch};
use super::turning::{resize_detail, square_corner, waist};
use crate::features::kind::{Dimension, FeatureKind, ProfileShape, SweepKind};
use crate::features::model::feature::Feature;
use crate::geom::{Point, Vector, heading, left_of};
use crate::planar::query::shape::Shape;
use crate::sheet::{Loop, Sheet, keys};
use crate::solid::geometry::space::{Axes, Vector3, range};
use crate::solid::sweep::{Motion, Sweep, Taper};

/// A mouth faces a direction if the cosine between them is above this: within about 2.5°.
const SAME_DIRECTION: f64 = 0.999;

/// What holds a feature in place while it changes size.
pub(super) struct Anchors {
    /// The outward normals of its mouths. A mouth stays where it is, unless the opposite side is one too.
    pub mouth_normals: Vec<Vector3>,
    /// Whether an extrusion's depth must change at its start. Usually it changes at its far end.
    pub is_far_end_fixed: bool,
}

/// What stays in place when a profile grows in one direction.
#[derive(Clone, Copy)]
enum Fixed {
    LowSide,
    Middle,
    HighSide,
}

/// A size across a whole profile, and the direction in which it is measured.
#[derive(Clone, Copy)]
struct Span {
    along: Vector,
    size: f64,
}

/// Whether changing `key` changes a feature's shape.
pub(super) fn is_dimension(key: &str) -> bool {
    keys::quantity(key) == keys::Quantity::Length && key != "tolerance" || key.ends_with("_angle")
}

/// A feature's sheet with the dimension `key` changed to `size`.
pub(super) fn resized(feature: &Feature, key: &str, size: f64, anchors: &Anchors) -> Result<Sheet, String> {
    let cannot_be_set = || format!("has no {key} that can be set");
    let sweep = feature.sweeps().first().ok_or_else(cannot_be_set)?;
    let dimension = Dimension::from_key(key).ok_or_else(cannot_be_set)?;
    let kind = feature.description.sweep.as_ref().unwrap_or(&SweepKind::Extrude);
    if size <= feature.sheet.tolerance().get() && dimension != Dimension::DraftAngle {
        return Err(format!("needs a {key} larger than the tolerance"));
    }
    let resizing = Resizing { feature, sweep, dimension, size, anchors };

    // An extrusion's depth is no part of its profile, so none of the checks below applies.
    if (kind, dimension) == (&SweepKind::Extrude, Dimension::Depth) {
        return resizing.depth_of_extrusion().ok_or_else(cannot_be_set);
    }
    let sheet = match (kind, dimension) {
        (SweepKind::Extrude | SweepKind::Path, Dimension::Diameter) => resizing.diameter_of_circle(),
        (SweepKind::Extrude, Dimension::Length | Dimension::Width) => resizing.side_of_extrusion(),
        (SweepKind::Blend, Dimension::Radius | Dimension::Size) => resizing.size_of_blend(),
        (SweepKind::Extrude, Dimension::Radius | Dimension::Size) => resizing.size_of_extruded_blend(),
        // These two are read from the sheet as they stand.
        (SweepKind::Extrude, Dimension::DraftAngle) | (SweepKind::Blend, Dimension::EndRadius) => {
            Some(feature.sheet.clone())
        }
        (SweepKind::Revolve, _) => resizing.size_of_revolution(),
        _ => None,
    };
    let mut sheet = sheet.ok_or_else(cannot_be_set)?;
    if is_inverted(&feature.sheet, &sheet) {
        return Err(format!("has no room for that {key} beside its other dimensions; set those first"));
    }
    remeasure(&feature.sheet, &mut sheet);
    sheet.attributes.set_number(key, size);
    Ok(sheet)
}

/// One change of size. Each way of making it gives the new sheet, or nothing if the feature has no such dimension.
struct Resizing<'a> {
    feature: &'a Feature,
    /// The feature's first sweep.
    sweep: &'a Sweep,
    dimension: Dimension,
    size: f64,
    anchors: &'a Anchors,
}

impl Resizing<'_> {
    fn depth_of_extrusion(&self) -> Option<Sheet> {
        let Motion::Straight { depth, .. } = self.sweep.motion else { return None };
        // With draft, the end that the sheet draws must stay, or it would have another size.
        let is_far_end_fixed = match self.sweep.taper() {
            Taper::None => self.anchors.is_far_end_fixed,
            _ => self.feature.stated(Dimension::Depth)? < 0.0,
        };
        let (end, outwards) = if is_far_end_fixed { (self.sweep.frame, -1.0) } else { (self.sweep.last_frame(), 1.0) };
        let mut sheet = self.feature.sheet.clone();
        if self.size != depth {
            stretch(&mut sheet, end.origin(), end.normal() * (outwards * (self.size - depth)));
        }
        Some(sheet)
    }

    fn diameter_of_circle(&self) -> Option<Sheet> {
        // A tube and a D are scaled whole.
        let diameter = match self.shape() {
            Shape::Circle { diameter } => diameter,
            _ => self.feature.stated(Dimension::Diameter)?,
        };
        let arcs = self.feature.sheet.loops.iter().flat_map(|each| each.edges()).filter_map(|edge| edge.arc);
        let centre = arcs.max_by(|a, b| a.radius.total_cmp(&b.radius))?.centre;
        let mut sheet = self.feature.sheet.clone();
        scale(&mut sheet, self.size / diameter, centre);
        Some(sheet)
    }

    /// Changes the length or the width of an extruded profile.
    fn side_of_extrusion(&self) -> Option<Sheet> {
        let (mut sheet, shape) = (self.feature.sheet.clone(), self.shape());
        if let Shape::Obround { length, width, angle } = shape
            && self.dimension == Dimension::Width
            && self.size < length
        {
            // The round ends must grow with the width. So scale it all, and then give it its length back.
            scale(&mut sheet, self.size / width, self.centre());
            widen(&mut sheet, self.centre(), heading(angle), length - length * self.size / width, Fixed::Middle);
            return Some(sheet);
        }
        let span = self.span_of_extrusion(shape)?;
        if self.feature.description.shape == Some(ProfileShape::Hexagon) {
            // A hexagon has one size.
            scale(&mut sheet, self.size / span.size, self.centre());
            return Some(sheet);
        }
        // The base keeps its first corner, and anything else its middle.
        let is_base = self.feature.parent_name().is_none() && self.feature.adds;
        let fixed = self.fixed_by_mouth(span.along).unwrap_or(if is_base { Fixed::LowSide } else { Fixed::Middle });
        widen(&mut sheet, self.centre(), span.along, self.size - span.size, fixed);
        self.put_back_inner_loops(&mut sheet, span.along);
        // Where an arc and not a vertex was outermost, moving the vertices does not give the size.
        let [old, new] = [&self.feature.sheet, &sheet].map(|sheet| reach(&sheet.loops, span.along));
        let growth = (new[1] - new[0]) - (old[1] - old[0]);
        ((span.size + growth - self.size).abs() <= sheet.tolerance().get()).then_some(sheet)
    }

    /// Puts back the loops that are not to be stretched `along` a direction with the outline round them. Those are the
    /// islands that a step or a pocket leaves standing, and round holes. The inside of a frame or a groove stretches.
    fn put_back_inner_loops(&self, sheet: &mut Sheet, along: Vector) {
        let (old_loops, tolerance) = (&self.feature.sheet.loops, sheet.tolerance().get());
        let has_islands = !self.feature.adds && self.feature.description.kind != Some(FeatureKind::Groove);
        let [low, high] = reach(old_loops, along);
        for (new, old) in sheet.loops.iter_mut().zip(old_loops) {
            let [own_low, own_high] = reach(std::slice::from_ref(old), along);
            let is_inner = own_low > low + tolerance && own_high < high - tolerance;
            if is_inner
                && (has_islands
                    || matches!(
                        Shape::of(&old.edges().copied().collect_vec(), self.feature.sheet.tolerance()),
                        Shape::Circle { .. }
                    ))
            {
                *new = old.clone();
            }
        }
    }

    /// What the length or the width of an extruded profile measures now.
    fn span_of_extrusion(&self, shape: Shape) -> Option<Span> {
        let (stated, is_width) = (self.feature.stated(self.dimension), self.dimension == Dimension::Width);
        let (Shape::Rectangle { length, width, angle } | Shape::Obround { length, width, angle }) = shape else {
            return Some(Span { along: if is_width { Vector::y() } else { Vector::x() }, size: stated? });
        };
        let long = Span { along: heading(angle), size: length };
        let short = Span { along: left_of(heading(angle)), size: width };
        let (usual, other) = if is_width { (short, long) } else { (long, short) };
        // An earlier edit may have made the width the longer side. The stated size then tells which is meant.
        let tolerance = self.feature.sheet.tolerance().get();
        let is_stated = |span: Span| stated.is_some_and(|stated| (stated - span.size).abs() <= tolerance);
        Some(if is_stated(other) && !is_stated(usual) { other } else { usual })
    }

    /// A blend's profile has its origin on the edge that it blends, and so is scaled about that.
    fn size_of_blend(&self) -> Option<Sheet> {
        let mut sheet = self.feature.sheet.clone();
        scale(&mut sheet, self.size / self.feature.stated(self.dimension)?, Point::origin());
        Some(sheet)
    }

    /// A chamfer or a round that is an extrusion is scaled about the corner that it takes off.
    fn size_of_extruded_blend(&self) -> Option<Sheet> {
        let (mut sheet, corner) = (self.feature.sheet.clone(), square_corner(&self.feature.sheet)?);
        scale(&mut sheet, self.size / self.feature.stated(self.dimension)?, corner);
        Some(sheet)
    }

    fn size_of_revolution(&self) -> Option<Sheet> {
        let mut sheet = self.feature.sheet.clone();
        // A hole's depth may span its profile, but it changes at the far end only, as a detail does.
        let is_depth_of_hole = self.dimension == Dimension::Depth && waist(&sheet).is_some();
        let sheet = match measured_axis(&sheet, &self.feature.description, self.dimension) {
            Some(axis) if !is_depth_of_hole => {
                let along = Vector::ith(axis, 1.0);
                let usual = if self.dimension == Dimension::Width { Fixed::Middle } else { Fixed::LowSide };
                let growth = self.size - sheet.bounds().size()[axis];
                widen(&mut sheet, self.centre(), along, growth, self.fixed_by_mouth(along).unwrap_or(usual));
                // Where an arc and not a vertex was outermost, moving the vertices does not give the size.
                ((sheet.bounds().size()[axis] - self.size).abs() <= sheet.tolerance().get()).then_some(sheet)
            }
            _ => resize_detail(sheet, self.dimension, self.feature.stated(self.dimension)?, self.size),
        }?;
        // A depth that ends on an arc, as a dimple's does, cannot change alone.
        (!self.dimension.key().ends_with("depth") || has_same_radii(&self.feature.sheet, &sheet)).then_some(sheet)
    }

    fn shape(&self) -> Shape {
        self.sweep.profile.shape(self.feature.sheet.tolerance())
    }

    fn centre(&self) -> Point {
        self.feature.sheet.bounds().centre()
    }

    /// The side that must stay as the profile grows `along` a direction, if just one of the two is a mouth.
    fn fixed_by_mouth(&self, along: Vector) -> Option<Fixed> {
        let in_space = self.feature.plane * along.push(0.0);
        let has_mouth =
            |sign: f64| self.anchors.mouth_normals.iter().any(|normal| sign * normal.dot(&in_space) > SAME_DIRECTION);
        match (has_mouth(-1.0), has_mouth(1.0)) {
            (true, false) => Some(Fixed::LowSide),
            (false, true) => Some(Fixed::HighSide),
            _ => None,
        }
    }
}

/// The least and greatest distance of some loops `along` a unit vector.
fn reach(loops: &[Loop], along: Vector) -> [f64; 2] {
    let extremes = loops.iter().flat_map(Loop::edges).flat_map(|edge| [edge.extreme(-along), edge.extreme(along)]);
    range(extremes.map(|point| point.coords.dot(&along)))
}

/// Whether moving its vertices has left the radius of each of a sheet's arcs as it was.
fn has_same_radii(old: &Sheet, new: &Sheet) -> bool {
    let mut edges = old.loops.iter().zip(&new.loops).flat_map(|(old, new)| old.edges().zip(new.edges()));
    let tolerance = old.tolerance().get();
    edges.all(|(old, new)| old.arc.zip(new.arc).is_none_or(|(old, new)| (old.radius - new.radius).abs() <= tolerance))
}

/// Parts the vertices on the two sides of `middle` by some `growth`.
fn widen(sheet: &mut Sheet, middle: Point, along: Vector, growth: f64, fixed: Fixed) {
    let low_share = match fixed {
        Fixed::LowSide => 0.0,
        Fixed::Middle => 0.5,
        Fixed::HighSide => 1.0,
    };
    move_vertices(sheet, |vertex| {
        let is_high = (vertex - middle).dot(&along) > 0.0;
        vertex + along * growth * if is_high { 1.0 - low_share } else { -low_share }
    });
}
