//! The sizes that a feature states.

use std::fmt;

/// A size that a feature may state. Lengths are in its sheet's units, and angles in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dimension {
    /// Of a round profile, a hole's main bore, or a turned feature's floor.
    Diameter,
    /// The longer side of a profile, or a turned feature's extent along its axis.
    Length,
    /// The shorter side of a profile, or the opening of a groove.
    Width,
    /// How far an extrusion, a hole or a groove goes.
    Depth,
    /// Of a fillet or a round.
    Radius,
    /// The leg of a chamfer.
    Size,
    /// Between a turned chamfer and its axis.
    Angle,
    /// Of a hole's counterbore.
    CounterboreDiameter,
    /// Of a hole's counterbore, from its mouth.
    CounterboreDepth,
    /// Of a hole's countersink, at its mouth.
    CountersinkDiameter,
    /// The included angle of a hole's countersink.
    CountersinkAngle,
    /// The included angle of the drill's point.
    PointAngle,
    /// By which the sides of an extrusion lean in, from its mouth or its root.
    DraftAngle,
    /// At the finish of a blend whose radius varies evenly.
    EndRadius,
    /// Of the cylinder between a hole's counterbore and its main bore.
    StepDiameter,
    /// From the mouth to the floor of that step.
    StepDepth,
    /// Of a counterbore at the far end of a through hole.
    BackCounterboreDiameter,
    /// From the far end to the floor of that counterbore.
    BackCounterboreDepth,
    /// Of a countersink at the far end of a through hole.
    BackCountersinkDiameter,
    /// From one turn of a thread to the next.
    Pitch,
}

impl Dimension {
    const ALL: [Self; 20] = [
        Self::Diameter,
        Self::Length,
        Self::Width,
        Self::Depth,
        Self::Radius,
        Self::Size,
        Self::Angle,
        Self::CounterboreDiameter,
        Self::CounterboreDepth,
        Self::CountersinkDiameter,
        Self::CountersinkAngle,
        Self::PointAngle,
        Self::DraftAngle,
        Self::EndRadius,
        Self::StepDiameter,
        Self::StepDepth,
        Self::BackCounterboreDiameter,
        Self::BackCounterboreDepth,
        Self::BackCountersinkDiameter,
        Self::Pitch,
    ];

    /// The attribute that holds it.
    pub fn key(self) -> &'static str {
        match self {
            Self::Diameter => "diameter",
            Self::Length => "length",
            Self::Width => "width",
            Self::Depth => "depth",
            Self::Radius => "radius",
            Self::Size => "size",
            Self::Angle => "angle",
            Self::CounterboreDiameter => "counterbore_diameter",
            Self::CounterboreDepth => "counterbore_depth",
            Self::CountersinkDiameter => "countersink_diameter",
            Self::CountersinkAngle => "countersink_angle",
            Self::PointAngle => "point_angle",
            Self::DraftAngle => "draft_angle",
            Self::EndRadius => "end_radius",
            Self::StepDiameter => "step_diameter",
            Self::StepDepth => "step_depth",
            Self::BackCounterboreDiameter => "back_counterbore_diameter",
            Self::BackCounterboreDepth => "back_counterbore_depth",
            Self::BackCountersinkDiameter => "back_countersink_diameter",
            Self::Pitch => "pitch",
        }
    }

    /// The dimension that the attribute `key` holds, if it holds one.
    pub fn from_key(key: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|dimension| dimension.key() == key)
    }
}

impl fmt::Display for Dimension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.key())
    }
}

/// Some dimensions and their values, in the order in which they were first set.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dimensions(Vec<(Dimension, f64)>);

impl Dimensions {
    /// The value of a dimension, if it is stated.
    pub fn get(&self, wanted: Dimension) -> Option<f64> {
        self.iter().find_map(|(dimension, value)| (dimension == wanted).then_some(value))
    }

    /// Sets a dimension, in place if it is there already.
    pub fn set(&mut self, dimension: Dimension, value: f64) {
        match self.0.iter_mut().find(|(known, _)| *known == dimension) {
            Some((_, old)) => *old = value,
            None => self.0.push((dimension, value)),
        }
    }

    /// Each dimension with its value, in order.
    pub fn iter(&self) -> impl Iterator<Item = (Dimension, f64)> {
        self.0.iter().copied()
    }
}

impl FromIterator<(Dimension, f64)> for Dimensions {
    fn from_iter<I: IntoIterator<Item = (Dimension, f64)>>(values: I) -> Self {
        let mut dimensions = Self::default();
        for (dimension, value) in values {
            dimensions.set(dimension, value);
        }
        dimensions
    }
}
