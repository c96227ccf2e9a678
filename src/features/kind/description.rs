//! All that a sheet's attributes say of a feature, read once and written back once.

use super::dimensions::{Dimension, Dimensions};
use super::hole::Hole;
use super::words::{FeatureKind, Operation, ProfileShape, SweepKind};
use crate::sheet::{Attributes, Text, parse_number};

/// What a feature is, what it does and how large it is. A field is `None` where the sheet does not say.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Description {
    /// The attribute `feature`. Every feature of a model has one.
    pub name: Option<Text>,
    /// The name of the feature on which it sits.
    pub parent: Option<Text>,
    /// The attribute `type`.
    pub kind: Option<FeatureKind>,
    /// Whether it is open at both ends, or else blind.
    pub through: Option<bool>,
    /// Of its profile.
    pub shape: Option<ProfileShape>,
    /// The sizes that it states.
    pub dimensions: Dimensions,
    /// The attribute `op`. A feature that has none adds.
    pub operation: Option<Operation>,
    /// How its loops make a volume. A feature that has none, but has a depth, is extruded.
    pub sweep: Option<SweepKind>,
}

impl Description {
    /// A feature of which only the kind is known so far.
    pub fn new(kind: FeatureKind) -> Self {
        Self { kind: Some(kind), ..Self::default() }
    }

    /// What a sheet's attributes say. A dimension that is no number, or a `through` that is neither `yes` nor `no`,
    /// counts as not stated, and so [`write`](Self::write) leaves it alone.
    pub fn read(attributes: &Attributes) -> Self {
        let mut feature = Self::default();
        for (key, value) in attributes.iter() {
            match (key, value) {
                ("feature", _) => feature.name = Some(value.into()),
                ("parent", _) => feature.parent = Some(value.into()),
                ("type", _) => feature.kind = Some(value.into()),
                ("through", "yes") => feature.through = Some(true),
                ("through", "no") => feature.through = Some(false),
                ("shape", _) => feature.shape = Some(value.into()),
                ("op", _) => feature.operation = Some(value.into()),
                ("sweep", _) => feature.sweep = Some(value.into()),
                _ => {
                    if let Some(dimension) = Dimension::from_key(key)
                        && let Some(size) = parse_number(value.as_bytes())
                    {
                        feature.dimensions.set(dimension, size);
                    }
                }
            }
        }
        feature
    }

    /// Sets the attributes for all that is stated, and removes none.
    ///
    /// Those that are there keep their places. New ones go at the end, in the order of this struct's fields.
    pub fn write(&self, attributes: &mut Attributes) {
        set_word(attributes, "feature", self.name.as_deref());
        set_word(attributes, "parent", self.parent.as_deref());
        set_word(attributes, "type", self.kind.as_ref().map(FeatureKind::as_str));
        set_word(attributes, "through", self.through.map(|is_through| if is_through { "yes" } else { "no" }));
        set_word(attributes, "shape", self.shape.as_ref().map(ProfileShape::as_str));
        for (dimension, size) in self.dimensions.iter() {
            // A size that has not changed keeps its text, such as `6.0`.
            if attributes.number(dimension.key()) != Some(size) {
                attributes.set_number(dimension.key(), size);
            }
        }
        set_word(attributes, "op", self.operation.as_ref().map(Operation::as_str));
        set_word(attributes, "sweep", self.sweep.as_ref().map(SweepKind::as_str));
    }

    /// Its dimensions as a hole's, if it is a hole that states its diameter and its depth.
    pub fn hole(&self) -> Option<Hole> {
        if self.kind == Some(FeatureKind::Hole) { Hole::of(&self.dimensions) } else { None }
    }

    /// Whether it says that it goes through.
    pub fn is_through(&self) -> bool {
        self.through == Some(true)
    }
}

fn set_word(attributes: &mut Attributes, key: &str, word: Option<&str>) {
    if let Some(word) = word {
        attributes.set(key, word);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_not_understood_passes_through() {
        let given = [("depth", "1e1"), ("type", "keyway"), ("through", "partly"), ("width", "H7"), ("vendor", "x")];
        let mut attributes = Attributes::from_iter(given);
        let feature = Description::read(&attributes);
        assert_eq!(feature.kind, Some(FeatureKind::Custom("keyway".into())));
        assert!(feature.dimensions.iter().eq([(Dimension::Depth, 10.0)]));
        feature.write(&mut attributes);
        assert!(attributes.iter().eq(given));
    }

    #[test]
    fn a_counterbored_hole_has_its_dimensions_in_groups() {
        let sizes = [("diameter", "6"), ("depth", "20"), ("counterbore_diameter", "10"), ("counterbore_depth", "4")];
        let feature = Description::read(&Attributes::from_iter(sizes).with("type", "hole"));
        let hole = feature.hole().unwrap();
        assert_eq!(hole.counterbore.map(|bore| (bore.diameter, bore.depth)), Some((10.0, 4.0)));
        assert_eq!((hole.countersink, hole.dimensions()), (None, feature.dimensions));
    }
}
