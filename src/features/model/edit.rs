//! Edits of a model: inserting, deleting, setting and moving.

use itertools::Itertools;
use nalgebra::{Rotation3, Unit};

use super::Model;
use super::dimension::{is_dimension, place};
use super::feature::{Feature, plane_of};
use super::mouth::{Stack, goes_through};
use crate::geom::heading;
use crate::planar::ops::transform::convert;
use crate::sheet::{Length, Sheet, Warnings, keys, parse_number};
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, frame, shift};
use crate::{Error, Result};

/// One change to a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Edit {
    /// Adds features at the end. One whose name is taken gets another.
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

impl Model {
    /// Makes an edit. Warns of features that it leaves doing nothing, or without their parent.
    pub fn edit(&mut self, edit: &Edit, warnings: &mut Warnings) -> Result<()> {
        let before = self.clone();
        match edit {
            Edit::Move(step) => return self.place_all(shift(self.step(step)?), warnings),
            Edit::Rotate(axis, degrees) => {
                let (own, turn) = (frame(Point3::origin(), *axis, Vector3::zeros()), heading(*degrees));
                let about_z = Rotation3::from_basis_unchecked(&[
                    turn.push(0.0),
                    Vector3::new(-turn.y, turn.x, 0.0),
                    Vector3::z(),
                ]);
                Unit::try_new(*axis, 0.0).ok_or_else(|| Error::invalid("an axis needs a direction"))?;
                return self.place_all(own * about_z * own.inverse(), warnings);
            }
            Edit::Insert(sheets) => self.insert(sheets, warnings)?,
            Edit::Delete(name) => self.delete(self.find(name)?, warnings),
            Edit::Set(name, key, value) => self.set(self.find(name)?, key, value, warnings)?,
        }
        self.warn_of_changes(&before, warnings)
    }

    fn step(&self, step: &[Length; 3]) -> Result<Vector3> {
        Ok(Vector3::new(step[0].resolve(self.units())?, step[1].resolve(self.units())?, step[2].resolve(self.units())?))
    }

    pub(super) fn change(
        &mut self,
        feature: usize,
        change: impl FnOnce(&mut Sheet),
        warnings: &mut Warnings,
    ) -> Result<()> {
        let mut sheet = self.features[feature].sheet.clone();
        change(&mut sheet);
        self.features[feature] = Feature::new(sheet, warnings)?;
        Ok(())
    }

    fn place_all(&mut self, by: Frame, warnings: &mut Warnings) -> Result<()> {
        (0..self.features.len()).try_for_each(|feature| self.change(feature, |sheet| place(sheet, &by), warnings))
    }

    fn insert(&mut self, sheets: &[Sheet], warnings: &mut Warnings) -> Result<()> {
        let mut renamed: Vec<(String, String)> = Vec::new();
        for mut sheet in sheets.iter().cloned() {
            if let Some((_, new)) = renamed.iter().find(|(old, _)| sheet.attributes.get("parent") == Some(old)) {
                sheet.attributes.set("parent", new);
            }
            if let Some(taken) = sheet.attributes.get("feature").filter(|name| self.find(name).is_ok()) {
                warnings.push(format!("the name {taken} is taken, so the new feature is {}", self.free_name()));
                renamed.push((taken.into(), self.free_name()));
                sheet.attributes.set("feature", self.free_name());
            }
            if let Some(parent) = sheet.attributes.get("parent") {
                self.find(parent)?;
            }
            if !self.features.is_empty() {
                convert(&mut sheet, self.units())?;
            }
            self.push(sheet, warnings)?;
        }
        Ok(())
    }

    fn delete(&mut self, feature: usize, warnings: &mut Warnings) {
        let gone = self.features.remove(feature);
        for child in self.features.iter_mut().filter(|other| other.sheet.attributes.get("parent") == Some(gone.name()))
        {
            warnings.push(format!("feature {} has lost its parent {}", child.name(), gone.name()));
            child.sheet.attributes = match gone.sheet.attributes.get("parent") {
                Some(above) => child.sheet.attributes.clone().with("parent", above),
                None => child.sheet.attributes.without(|key| key == "parent"),
            };
        }
    }

    fn set(&mut self, feature: usize, key: &str, value: &str, warnings: &mut Warnings) -> Result<()> {
        let (before, own) = (self.clone(), &self.features[feature]);
        let (stack, mut sheet) = (Stack::new(&before), own.sheet.clone());
        let fault = |what: String| own.fault(&what);
        let length = |text: &str| text.trim().parse::<Length>().map_err(Error::invalid);
        let (mut carried, mut change) = (None, 0.0);
        match key {
            "move" | "origin" => {
                let step: Vec<Length> = value.split(',').map(length).try_collect()?;
                let mut step = self.step(&step.try_into().map_err(|_| fault(format!("needs X,Y,Z for its {key}")))?)?;
                if key == "origin" {
                    step -= plane_of(&sheet.attributes).map_err(fault)?.origin().coords;
                }
                place(&mut sheet, &shift(step));
                carried = Some(step);
            }
            _ if is_dimension(key) => {
                let size = if key.ends_with("angle") {
                    let angle = parse_number(value.trim().as_bytes()).filter(|angle| *angle < 180.0);
                    angle.ok_or_else(|| fault(format!("needs a {key} of less than 180 degrees")))?
                } else {
                    length(value)?.resolve(self.units())?
                };
                let held = stack.mouths(feature).into_iter().map(|mouth| mouth.normal).collect_vec();
                sheet = own.resized(key, size, &held, stack.is_held_at_far_end(feature)).map_err(fault)?;
                change = (size - own.sheet.attributes.number(key).unwrap_or(0.0)).abs();
            }
            "feature" | "units" | "angle" | "shape" | "sides" => {
                return Err(fault(format!("has no {key} that can be set")));
            }
            "through" if value == "yes" && !own.adds && !own.is_through() && !goes_through(&stack.mouths(feature)) => {
                return Err(fault("does not go through; set its depth instead".into()));
            }
            "parent" if self.find(value)? >= feature => {
                return Err(fault("needs a parent that comes before it".into()));
            }
            _ if sheet.attributes.get(key).is_none() && !keys::known().any(|known| known == key) => {
                let keys = sheet.attributes.iter().map(|pair| pair.0).join(", ");
                return Err(fault(format!("has no {key}; it has {keys}")));
            }
            _ => sheet.attributes.set(key, value),
        }
        self.change(feature, |own| *own = sheet, warnings)?;
        let mut steps = vec![None; self.features.len()];
        steps[feature] = carried;
        (feature + 1..self.features.len()).try_for_each(|later| self.follow(later, &before, &mut steps, warnings))?;
        self.keep_open(&stack, feature, change, warnings)
    }
}
