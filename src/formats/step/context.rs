//! STEP's units, and the points and frames that are measured in them. All come out in millimetres and radians.

use super::part21::Entity;
use crate::Result;
use crate::sheet::Number;
use crate::solid::geometry::space::{Frame, Point3, Vector3, direction, frame};

/// How many entities may each stand for the next, as a trimmed curve does for its basis. More must be a cycle.
const LONGEST_CHAIN: usize = 16;
/// A file's own uncertainty counts between these, in millimetres. Some claim far more or less than they keep to.
const FINEST_PRECISION: f64 = 1e-4;
const COARSEST_PRECISION: f64 = 1e-3;

/// What the numbers of a representation mean.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// One of its lengths, in millimetres. `None` if it does not say.
    pub length: Option<f64>,
    /// One of its angles, in radians.
    pub angle: f64,
    pub precision: f64,
}

impl Context {
    pub fn of(entity: Entity) -> Result<Self> {
        let mut context = Self { length: None, angle: 1.0, precision: FINEST_PRECISION };
        // Each list is the last value of its part, whether the instance is simple or complex.
        let listed = |name| entity.part(name).map_or(Ok(Vec::new()), |part| part.all(part.len().saturating_sub(1)));
        for unit in listed("GLOBAL_UNIT_ASSIGNED_CONTEXT")? {
            if unit.part("LENGTH_UNIT").is_some() {
                context.length = Some(Number::rounded(1e3 * size_of(unit)?, 12).0);
            } else if unit.part("PLANE_ANGLE_UNIT").is_some() {
                // A degree is often written to only a few digits.
                let (size, degree) = (size_of(unit)?, 1f64.to_radians());
                context.angle = if (size / degree - 1.0).abs() < 1e-3 { degree } else { size };
            }
        }
        // The uncertainty is only advice. Without a readable one, the file is held to the finest precision.
        if let Some(uncertainty) = listed("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT")?.first()
            && let Ok(stated) = context.length(uncertainty, 0)
        {
            context.precision = stated.clamp(FINEST_PRECISION, COARSEST_PRECISION);
        }
        Ok(context)
    }

    pub fn length(&self, entity: &Entity, index: usize) -> Result<f64> {
        Ok(entity.number(index)? * self.length.unwrap_or(1.0))
    }

    /// A length that must be positive.
    pub fn radius(&self, entity: &Entity, index: usize) -> Result<f64> {
        let radius = self.length(entity, index)?;
        if radius.is_normal() && radius > 0.0 { Ok(radius) } else { Err(entity.fault("has no size")) }
    }

    /// Reads `CARTESIAN_POINT(name, coordinates)`.
    pub fn point(&self, entity: Entity) -> Result<Point3> {
        let numbers = entity.list(1)?;
        Ok(Point3::new(self.length(&numbers, 0)?, self.length(&numbers, 1)?, self.length(&numbers, 2)?))
    }

    /// Reads `AXIS2_PLACEMENT_3D(name, origin, z, x)`, or `AXIS1_PLACEMENT`, which has no x.
    pub fn frame(&self, entity: Entity) -> Result<Frame> {
        Ok(frame(self.point(entity.get(1)?)?, direction_at(entity, 2)?, direction_at(entity, 3)?))
    }
}

/// The unit direction to which a value refers, or zero if it is left out.
pub(super) fn direction_at(entity: Entity, index: usize) -> Result<Vector3> {
    if !entity.is_set(index) {
        return Ok(Vector3::zeros());
    }
    let numbers = entity.get(index)?.list(1)?;
    Ok(direction(Vector3::new(numbers.number(0)?, numbers.number(1)?, numbers.number(2)?)))
}

/// The size of a unit, in metres or radians. Each unit that is not SI is a multiple of another.
fn size_of(mut unit: Entity) -> Result<f64> {
    const PREFIXES: [(&[u8], f64); 7] = [
        (b"", 1.0),
        (b"KILO", 1e3),
        (b"DECI", 0.1),
        (b"CENTI", 0.01),
        (b"MILLI", 1e-3),
        (b"MICRO", 1e-6),
        (b"NANO", 1e-9),
    ];
    let mut factor = 1.0;
    for _ in 0..LONGEST_CHAIN {
        if let Some(si) = unit.part("SI_UNIT") {
            return match PREFIXES.iter().find(|(name, _)| *name == si.word(0)) {
                Some((_, scale)) if factor > 0.0 => Ok(factor * scale),
                _ => Err(unit.fault("is no unit that is known")),
            };
        }
        let measure = unit.part("CONVERSION_BASED_UNIT").unwrap_or(unit).get(1)?;
        let measure = measure.part("MEASURE_WITH_UNIT").unwrap_or(measure);
        factor *= measure.number(0)?;
        unit = measure.get(1)?;
    }
    Err(unit.fault("is defined by itself"))
}

/// Follows a curve or a surface that only trims or wraps another. Vertices and rims do the trimming here.
pub(super) fn basis(mut entity: Entity) -> Result<Entity> {
    const WRAPPERS: [&str; 6] = [
        "SURFACE_CURVE",
        "SEAM_CURVE",
        "INTERSECTION_CURVE",
        "TRIMMED_CURVE",
        "RECTANGULAR_TRIMMED_SURFACE",
        "CURVE_BOUNDED_SURFACE",
    ];
    for _ in 0..LONGEST_CHAIN {
        let Some(wrapper) = WRAPPERS.iter().find_map(|name| entity.part(name)) else { return Ok(entity) };
        // A simple instance has its name first.
        entity = wrapper.get(if entity.is_complex() { 0 } else { 1 })?;
    }
    Err(entity.fault("is defined by itself"))
}
