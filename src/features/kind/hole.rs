//! A drilled hole's dimensions, which come in groups.

use super::dimensions::{Dimension, Dimensions};

/// A drilled hole. Its depths count from its mouth.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hole {
    /// Of the main bore.
    pub diameter: f64,
    /// To the end of the full diameter, without the drill's point.
    pub depth: f64,
    /// A wider cylinder at the mouth.
    pub counterbore: Option<Counterbore>,
    /// A cone at the mouth.
    pub countersink: Option<Countersink>,
    /// The included angle in degrees of the cone at the bottom, unless that is flat or open.
    pub point_angle: Option<f64>,
}

/// A wider cylinder at a hole's mouth.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Counterbore {
    /// Of its wall.
    pub diameter: f64,
    /// From the mouth to its floor.
    pub depth: f64,
}

/// A cone at a hole's mouth.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Countersink {
    /// At the mouth.
    pub diameter: f64,
    /// The included angle, in degrees.
    pub angle: f64,
}

impl Hole {
    /// The hole that some dimensions describe, if they have a diameter and a depth.
    pub(super) fn of(stated: &Dimensions) -> Option<Self> {
        let counterbore = stated.get(Dimension::CounterboreDiameter).zip(stated.get(Dimension::CounterboreDepth));
        let countersink = stated.get(Dimension::CountersinkDiameter).zip(stated.get(Dimension::CountersinkAngle));
        Some(Self {
            diameter: stated.get(Dimension::Diameter)?,
            depth: stated.get(Dimension::Depth)?,
            counterbore: counterbore.map(|(diameter, depth)| Counterbore { diameter, depth }),
            countersink: countersink.map(|(diameter, angle)| Countersink { diameter, angle }),
            point_angle: stated.get(Dimension::PointAngle),
        })
    }

    /// Its dimensions, in the order in which a sheet lists them.
    pub fn dimensions(&self) -> Dimensions {
        let mut dimensions = Dimensions::default();
        dimensions.set(Dimension::Diameter, self.diameter);
        dimensions.set(Dimension::Depth, self.depth);
        if let Some(Counterbore { diameter, depth }) = self.counterbore {
            dimensions.set(Dimension::CounterboreDiameter, diameter);
            dimensions.set(Dimension::CounterboreDepth, depth);
        }
        if let Some(Countersink { diameter, angle }) = self.countersink {
            dimensions.set(Dimension::CountersinkDiameter, diameter);
            dimensions.set(Dimension::CountersinkAngle, angle);
        }
        if let Some(angle) = self.point_angle {
            dimensions.set(Dimension::PointAngle, angle);
        }
        dimensions
    }
}
