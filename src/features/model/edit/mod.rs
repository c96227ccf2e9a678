//! Edits of a model: inserting, deleting, setting and moving.
//!
//! Setting a dimension goes through these stages, each of which leaves a valid model:
//!
//! | Stage | Does |
//! |---|---|
//! | `dimension`, `turning` | Changes the one feature's sheet. |
//! | `follow`, `blend`, `roll` | Moves later features with the faces that they sit on, and keeps through features through. |
//! | `reopen` | Pushes out the mouths that the change has closed. |
//! | `overridden` | Warns where a feature that is not understood undoes the edit. |
//! | `review` | Warns of features that now do nothing, or have lost their parent. These two end the other edits too. |

mod blend;
mod dimension;
mod extend;
mod follow;
mod layout;
mod mouth;
mod moved;
mod overridden;
mod probe;
mod reopen;
mod reshape;
mod review;
mod roll;
mod side;
mod stretch;
mod turning;

use itertools::Itertools;
use nalgebra::{Rotation3, Unit};

use self::dimension::{Anchors, is_dimension, resized};
use self::mouth::{Mouths, goes_through};
use self::reshape::place;
use super::as_read::move_as_read;
use super::history::Model;
use crate::geom::heading;
use crate::planar::ops::transform::convert;
use crate::sheet::{Length, Sheet, Warnings, keys, parse_number};
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, frame, shift};
use crate::{Error, Result};

/// One change to a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Edit {
    /// Adds features at the end. One whose name is taken gets another, and a through removal goes on through
    /// the protrusions on its parent.
    Insert(Vec<Sheet>),
    /// Takes the feature with this name out.
    Delete(String),
    /// Sets a dimension or an attribute: the feature's name, the key and the value.
    Set(String, String, String),
    /// Moves the whole part.
    Move([Length; 3]),
    /// Turns the whole part by some degrees about an axis through the origin.
    Rotate(Vector3, f64),
}

/// What setting one key does to the feature that has it.
struct Change {
    sheet: Sheet,
    /// The step by which it has moved as a whole, if it has.
    step: Option<Vector3>,
    /// By how much a dimension of it has changed.
    size_change: f64,
}

/// A name that an inserted feature could not keep.
struct Renaming {
    old: String,
    new: String,
}

impl Model {
    /// Makes an edit. Warns of features that it leaves doing nothing, or without their parent.
    pub fn edit(&mut self, edit: &Edit, warnings: &mut Warnings) -> Result<()> {
        let before = self.clone();
        match edit {
            // Moving the whole part changes nothing within it, so there is nothing to review.
            Edit::Move(step) => return self.place_all(shift(self.step_in_units(step)?), warnings),
            Edit::Rotate(axis, degrees) => return self.place_all(rotation(*axis, *degrees)?, warnings),
            Edit::Insert(sheets) => self.insert(sheets, warnings)?,
            Edit::Delete(name) => self.delete(self.find(name)?, warnings),
            Edit::Set(name, key, value) => self.set_in_its_solid(self.find(name)?, key, value, warnings)?,
        }
        // Each solid is compared with what it was. A feature that is new, or has gone, is in only one of the two.
        let old_solids = before.by_solid();
        for solid in self.by_solid() {
            let first = solid.features.iter().find(|feature| feature.adds && before.place_of(feature.name()).is_some());
            let old = old_solids.iter().find(|old| first.is_some_and(|first| old.place_of(first.name()).is_some()));
            let old = old.unwrap_or(&before);
            overridden::warn_of_overrides(old, &solid, warnings)?;
            review::warn_of_changes(old, &solid, warnings)?;
        }
        Ok(())
    }

    /// Sets a key of one feature. Only the features of the same solid follow.
    fn set_in_its_solid(&mut self, feature: usize, key: &str, value: &str, warnings: &mut Warnings) -> Result<()> {
        let own = self.features_by_solid().into_iter().find(|places| places.contains(&feature) && key != "parent");
        let places = own.unwrap_or_else(|| (0..self.features.len()).collect());
        let before = self.only(&places);
        let mut solid = before.clone();
        solid.set(&before, places.partition_point(|&place| place < feature), key, value, warnings)?;
        for (place, feature) in places.into_iter().zip(solid.features) {
            self.features[place] = feature;
        }
        Ok(())
    }

    fn step_in_units(&self, [x, y, z]: &[Length; 3]) -> Result<Vector3> {
        Ok(Vector3::new(x.resolve(self.units())?, y.resolve(self.units())?, z.resolve(self.units())?))
    }

    fn place_all(&mut self, motion: Frame, warnings: &mut Warnings) -> Result<()> {
        for feature in 0..self.features.len() {
            let mut sheet = self.features[feature].sheet.clone();
            place(&mut sheet, &motion);
            move_as_read(&mut sheet, &motion);
            self.replace(feature, sheet, warnings)?;
        }
        Ok(())
    }

    fn insert(&mut self, sheets: &[Sheet], warnings: &mut Warnings) -> Result<()> {
        let mut renamings: Vec<Renaming> = Vec::new();
        for mut sheet in sheets.iter().cloned() {
            // A parent that came in with it, and was renamed, is still its parent.
            let parent = sheet.attributes.get("parent");
            if let Some(renaming) = renamings.iter().find(|renaming| parent == Some(&renaming.old)) {
                sheet.attributes.set("parent", &renaming.new);
            }
            if let Some(name) = sheet.attributes.get("feature")
                && self.place_of(name).is_some()
            {
                let (old, new) = (name.to_owned(), self.free_name());
                warnings.push(format!("the name {old} is taken, so the new feature is {new}"));
                sheet.attributes.set("feature", &new);
                renamings.push(Renaming { old, new });
            }
            if let Some(parent) = sheet.attributes.get("parent") {
                self.find(parent)?;
            }
            if !self.features.is_empty() {
                convert(&mut sheet, self.units())?;
            }
            self.push(sheet, warnings)?;
            extend::through_protrusions(self, self.features.len() - 1, warnings)?;
        }
        Ok(())
    }

    /// Takes a feature out. Its children go to its own parent.
    fn delete(&mut self, feature: usize, warnings: &mut Warnings) {
        let deleted = self.features.remove(feature);
        for child in &mut self.features {
            if child.parent_name() == Some(deleted.name()) {
                warnings.push(format!("feature {} has lost its parent {}", child.name(), deleted.name()));
                child.set_parent(deleted.description.parent.clone());
            }
        }
    }

    /// Sets a key of one feature, and brings the others into line. `before` is a copy of this model.
    fn set(&mut self, before: &Self, feature: usize, key: &str, value: &str, warnings: &mut Warnings) -> Result<()> {
        let old_mouths = Mouths::new(before);
        let change = match key {
            "move" | "origin" => self.position_change(feature, key, value)?,
            _ if is_dimension(key) => self.size_change(feature, key, value, &old_mouths)?,
            _ => self.attribute_change(feature, key, value, &old_mouths)?,
        };
        self.replace(feature, change.sheet, warnings)?;
        follow::update_later_features(self, before, feature, change.step, warnings)?;
        reopen::keep_mouths_open(self, &old_mouths, feature, change.size_change, warnings)
    }

    /// Moves a feature by a step, for the key `move`, or to a place, for `origin`.
    fn position_change(&self, feature: usize, key: &str, value: &str) -> Result<Change> {
        let edited = &self.features[feature];
        let lengths: Vec<Length> = value.split(',').map(parse_length).try_collect()?;
        let Ok(lengths) = lengths.try_into() else { return Err(edited.fault(&format!("needs X,Y,Z for its {key}"))) };
        let mut step = self.step_in_units(&lengths)?;
        if key == "origin" {
            step -= edited.plane.origin().coords;
        }
        let mut sheet = edited.sheet.clone();
        place(&mut sheet, &shift(step));
        Ok(Change { sheet, step: Some(step), size_change: 0.0 })
    }

    fn size_change(&self, feature: usize, key: &str, value: &str, mouths: &Mouths) -> Result<Change> {
        let edited = &self.features[feature];
        let size = if key.ends_with("angle") {
            let angle = parse_number(value.trim().as_bytes()).filter(|angle| *angle < 180.0);
            angle.ok_or_else(|| edited.fault(&format!("needs a {key} of less than 180 degrees")))?
        } else {
            parse_length(value)?.resolve(self.units())?
        };
        let anchors = Anchors {
            mouth_normals: mouths.of(feature).iter().map(|mouth| mouth.normal).collect(),
            is_far_end_fixed: mouths.is_held_at_far_end(feature),
        };
        let sheet = match edited.loft() {
            Some(loft) => roll::resized(edited, loft, &self.features[..feature], key, size),
            None => resized(edited, key, size, &anchors),
        };
        let sheet = sheet.map_err(|what| edited.fault(&what))?;
        let old_size = edited.sheet.attributes.number(key).unwrap_or(0.0);
        Ok(Change { sheet, step: None, size_change: (size - old_size).abs() })
    }

    /// Sets an attribute that is no dimension, unless that would make the sheet say what is not so.
    fn attribute_change(&self, feature: usize, key: &str, value: &str, mouths: &Mouths) -> Result<Change> {
        let edited = &self.features[feature];
        let attributes = &edited.sheet.attributes;
        match (key, value) {
            ("feature" | "units" | "angle" | "shape" | "sides", _) => {
                return Err(edited.fault(&format!("has no {key} that can be set")));
            }
            ("through", "yes") if !edited.adds && !edited.is_through() && !goes_through(&mouths.of(feature)) => {
                return Err(edited.fault("does not go through; set its depth instead"));
            }
            ("parent", _) if self.find(value)? >= feature => {
                return Err(edited.fault("needs a parent that comes before it"));
            }
            // A key that neither the sheet nor any tool has is most likely misspelt.
            _ if attributes.get(key).is_none() && !keys::known().any(|known| known == key) => {
                let keys = attributes.iter().map(|(key, _)| key).join(", ");
                return Err(edited.fault(&format!("has no {key}; it has {keys}")));
            }
            _ => {}
        }
        let mut sheet = edited.sheet.clone();
        sheet.attributes.set(key, value);
        Ok(Change { sheet, step: None, size_change: 0.0 })
    }
}

fn parse_length(text: &str) -> Result<Length> {
    text.trim().parse().map_err(Error::invalid)
}

/// A turn about an axis through the origin. It is made from `heading`, so that right angles are exact.
fn rotation(axis: Vector3, degrees: f64) -> Result<Frame> {
    if Unit::try_new(axis, 0.0).is_none() {
        return Err(Error::invalid("an axis needs a direction"));
    }
    let z_onto_axis = frame(Point3::origin(), axis, Vector3::zeros());
    let x = heading(degrees);
    let about_z = Rotation3::from_basis_unchecked(&[x.push(0.0), Vector3::new(-x.y, x.x, 0.0), Vector3::z()]);
    Ok(z_onto_axis * about_z * z_onto_axis.inverse())
}
