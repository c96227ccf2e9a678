//! A part as features that add and remove material in order.

mod blend;
mod cells;
mod collide;
mod dimension;
mod edit;
pub(crate) mod feature;
mod follow;
pub(crate) mod kit;
mod mouth;
pub(crate) mod path;
mod review;
mod shape;
mod turning;

pub use edit::Edit;
pub use shape::Shape;

use itertools::Itertools;

use self::feature::Feature;
use crate::geom::Tolerance;
use crate::planar::ops::transform::convert;
use crate::sheet::{Cell, Sheet, Table, Units, Warnings};
use crate::{Error, Result};

/// The most features that one model may have.
const MOST_FEATURES: usize = 20_000;

/// Features in order, in the units of the first.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) features: Vec<Feature>,
}

impl Model {
    /// A model of these sheets, in order.
    pub fn new(sheets: impl IntoIterator<Item = Sheet>, warnings: &mut Warnings) -> Result<Self> {
        let mut model = Self::default();
        sheets.into_iter().try_for_each(|sheet| model.push(sheet, warnings)).map(|()| model)
    }

    /// Adds a sheet as the last feature. One with no name gets the first that is free of `f1`, `f2` and so on.
    pub fn push(&mut self, mut sheet: Sheet, warnings: &mut Warnings) -> Result<()> {
        if self.features.len() == MOST_FEATURES {
            return Err(Error::invalid(format!("the model has more features than the limit of {MOST_FEATURES}")));
        }
        match sheet.attributes.get("feature") {
            None => sheet.attributes.set("feature", self.free_name()),
            Some(name) if self.find(name).is_ok() => {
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

    /// The features as sheets, in order.
    pub fn sheets(&self) -> impl Iterator<Item = &Sheet> {
        self.features.iter().map(|feature| &feature.sheet)
    }

    /// A row for each feature, with its type, its dimensions and its faces.
    pub fn table(&self) -> Table {
        const COLUMNS: [&str; 22] = [
            "feature",
            "type",
            "shape",
            "through",
            "op",
            "sweep",
            "parent",
            "pattern",
            "pattern_kind",
            "diameter",
            "length",
            "width",
            "depth",
            "radius",
            "size",
            "counterbore_diameter",
            "counterbore_depth",
            "countersink_diameter",
            "countersink_angle",
            "point_angle",
            "origin",
            "faces",
        ];
        self.table_of(&COLUMNS)
    }

    /// A row for each feature, with some of its attributes.
    pub(crate) fn table_of(&self, columns: &[&str]) -> Table {
        let mut table = Table::new(columns.iter().copied());
        for sheet in self.sheets() {
            table.push(columns.iter().map(|&key| match (key, sheet.attributes.get(key)) {
                ("origin" | "faces" | "access", Some(list)) => {
                    Cell::List(list.split(',').map(|word| Cell::value(Some(word))).collect())
                }
                (_, value) => Cell::value(value),
            }));
        }
        table
    }

    /// The units of its lengths, if it says.
    pub fn units(&self) -> Option<Units> {
        self.sheets().next()?.units()
    }

    fn in_units(&self, units: Option<Units>) -> Result<Self> {
        if self.units() == units {
            return Ok(self.clone());
        }
        let converted = |sheet: &Sheet| {
            let mut sheet = sheet.clone();
            convert(&mut sheet, units).map(|()| sheet)
        };
        Self::new(self.sheets().map(converted).collect::<Result<Vec<_>>>()?, &mut Warnings::default())
    }

    pub(crate) fn tolerance(&self) -> Tolerance {
        self.sheets().map(Sheet::tolerance).max_by(|a, b| a.get().total_cmp(&b.get())).unwrap_or(Tolerance::DEFAULT)
    }

    fn free_name(&self) -> String {
        (self.features.len() + 1..)
            .map(|number| format!("f{number}"))
            .find(|name| self.find(name).is_err())
            .unwrap_or_default()
    }

    /// The place of the feature that has a name.
    pub(crate) fn find(&self, name: &str) -> Result<usize> {
        self.features.iter().position(|feature| feature.name() == name).ok_or_else(|| {
            let ends = [self.features.first(), self.features.last()]
                .into_iter()
                .flatten()
                .map(Feature::name)
                .dedup()
                .join(" to ");
            Error::invalid(format!(
                "there is no feature called {name:?}; the model has {}",
                if ends.is_empty() { "none" } else { &ends }
            ))
        })
    }

    pub(crate) fn parent_of(&self, feature: usize) -> Option<usize> {
        self.find(self.features[feature].sheet.attributes.get("parent")?).ok().filter(|&parent| parent < feature)
    }

    /// The name of the feature on which the one called `name` sits.
    pub fn parent(&self, name: &str) -> Result<Option<&str>> {
        Ok(self.parent_of(self.find(name)?).map(|parent| self.features[parent].name()))
    }

    /// The names of the features that sit on the one called `name`.
    pub fn children(&self, name: &str) -> Result<Vec<&str>> {
        self.find(name)?;
        Ok(self
            .features
            .iter()
            .filter(|feature| feature.sheet.attributes.get("parent") == Some(name))
            .map(Feature::name)
            .collect())
    }

    /// The names of the other features that sit on the same parent.
    pub fn siblings(&self, name: &str) -> Result<Vec<&str>> {
        let family = self.parent(name)?.map_or(Ok(Vec::new()), |parent| self.children(parent))?;
        Ok(family.into_iter().filter(|other| *other != name).collect())
    }
}
