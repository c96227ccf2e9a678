//! The ordered list of a model's features, and the tree of their parents (the paper's section 2.5).

use super::feature::Feature;
use crate::features::kind::Description;
use crate::geom::Tolerance;
use crate::planar::ops::transform::convert;
use crate::sheet::{Sheet, Units, Warnings};
use crate::{Error, Result};

/// The most features that one model may have. Many steps compare each feature with all the others.
const MOST_FEATURES: usize = 20_000;

/// Features in order, in the units of the first.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// Their names differ. Within the crate a feature is known by its place in this list.
    pub(crate) features: Vec<Feature>,
}

impl Model {
    /// A model of these sheets, in order.
    pub fn new(sheets: impl IntoIterator<Item = Sheet>, warnings: &mut Warnings) -> Result<Self> {
        let mut model = Self::default();
        for sheet in sheets {
            model.push(sheet, warnings)?;
        }
        Ok(model)
    }

    /// Adds a sheet as the last feature. One with no name gets the first that is free of `f1`, `f2` and so on.
    pub fn push(&mut self, mut sheet: Sheet, warnings: &mut Warnings) -> Result<()> {
        if self.features.len() == MOST_FEATURES {
            return Err(Error::invalid(format!("the model has more features than the limit of {MOST_FEATURES}")));
        }
        match sheet.attributes.get("feature") {
            None => sheet.attributes.set("feature", self.free_name()),
            Some(name) if self.place_of(name).is_some() => {
                return Err(Error::invalid(format!(
                    "two features are called {name}; edit-features --insert joins models"
                )));
            }
            Some(name) if name.contains(',') => {
                return Err(Error::invalid(format!("the name {name:?} has a comma, which parts lists")));
            }
            Some(_) => {}
        }
        if let Some(first) = self.features.first() {
            convert(&mut sheet, first.sheet.units())?;
        }
        self.features.push(Feature::new(sheet, warnings)?);
        Ok(())
    }

    /// Makes a feature anew from a changed sheet, which has the same name.
    pub(super) fn replace(&mut self, feature: usize, sheet: Sheet, warnings: &mut Warnings) -> Result<()> {
        self.features[feature] = Feature::new(sheet, warnings)?;
        Ok(())
    }

    /// The features as sheets, in order.
    pub fn sheets(&self) -> impl Iterator<Item = &Sheet> {
        self.features.iter().map(|feature| &feature.sheet)
    }

    /// What each feature is and how large it is, in order.
    pub fn features(&self) -> impl Iterator<Item = &Description> {
        self.features.iter().map(|feature| &feature.description)
    }

    /// The units of its lengths, if it says.
    pub fn units(&self) -> Option<Units> {
        self.sheets().next()?.units()
    }

    /// The same part in other units.
    pub(super) fn in_units(&self, units: Option<Units>) -> Result<Self> {
        if self.units() == units {
            return Ok(self.clone());
        }
        let mut sheets: Vec<Sheet> = self.sheets().cloned().collect();
        for sheet in &mut sheets {
            convert(sheet, units)?;
        }
        // These sheets gave their warnings when they first became features.
        Self::new(sheets, &mut Warnings::default())
    }

    /// The coarsest of its features' tolerances. It reads every sheet, so a loop over features asks only once.
    pub(crate) fn tolerance(&self) -> Tolerance {
        self.sheets().map(Sheet::tolerance).max_by(|a, b| a.get().total_cmp(&b.get())).unwrap_or(Tolerance::DEFAULT)
    }

    /// A name for the next feature: `f` and its number, or a later number if that is taken.
    pub(super) fn free_name(&self) -> String {
        let mut number = self.features.len() + 1;
        while self.place_of(&format!("f{number}")).is_some() {
            number += 1;
        }
        format!("f{number}")
    }

    /// The place of the feature that has a name, if there is one.
    pub(super) fn place_of(&self, name: &str) -> Option<usize> {
        self.features.iter().position(|feature| feature.name() == name)
    }

    /// The place of the feature that a user has named, or an error that says which names there are.
    pub(crate) fn find(&self, name: &str) -> Result<usize> {
        self.place_of(name).ok_or_else(|| {
            let names = match &self.features[..] {
                [only] if !only.name().is_empty() => only.name().to_owned(),
                [first, .., last] => format!("{} to {}", first.name(), last.name()),
                _ => "none".to_owned(),
            };
            Error::invalid(format!("there is no feature called {name:?}; the model has {names}"))
        })
    }

    /// The names of the features at some places.
    pub(super) fn names(&self, features: impl IntoIterator<Item = usize>) -> Vec<String> {
        features.into_iter().map(|feature| self.features[feature].name().to_owned()).collect()
    }

    /// The place of a feature's parent. One that is missing, or that comes later, does not count.
    pub(crate) fn parent_of(&self, feature: usize) -> Option<usize> {
        self.place_of(self.features[feature].parent_name()?).filter(|&parent| parent < feature)
    }

    /// The name of the feature on which the one called `name` sits.
    pub fn parent(&self, name: &str) -> Result<Option<&str>> {
        Ok(self.parent_of(self.find(name)?).map(|parent| self.features[parent].name()))
    }

    /// The names of the features that sit on the one called `name`.
    pub fn children(&self, name: &str) -> Result<Vec<&str>> {
        self.find(name)?;
        Ok(self.features.iter().filter(|feature| feature.parent_name() == Some(name)).map(Feature::name).collect())
    }

    /// The names of the other features that sit on the same parent.
    pub fn siblings(&self, name: &str) -> Result<Vec<&str>> {
        let Some(parent) = self.parent(name)? else { return Ok(Vec::new()) };
        let mut siblings = self.children(parent)?;
        siblings.retain(|child| *child != name);
        Ok(siblings)
    }
}
