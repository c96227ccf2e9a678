//! The user's choices in reading a drawing.

use crate::geom::Tolerance;
use crate::sheet::{Attributes, Glob, Length, Sheet, Units, Warnings};
use crate::{Error, Result};

/// Which lines of a drawing are taken, and how closely.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// Take only these layers, if any are given.
    pub layers: Vec<Glob>,
    /// Leave out these layers.
    pub skip_layers: Vec<Glob>,
    /// Take only these AutoCAD colour numbers, if any are given.
    pub colours: Vec<u8>,
    /// Leave out these colours.
    pub skip_colours: Vec<u8>,
    /// Make every line an edge, also those that are hidden or drawn as guides.
    pub all: bool,
    /// Take the boundaries of hatches.
    pub hatch: bool,
    /// The units of a drawing that does not say.
    pub units: Option<Units>,
    /// The distance within which points are one point.
    pub tolerance: Option<Length>,
    /// How far fitted arcs may stray from a curve. By default half the tolerance, so that whatever ends on the
    /// curve still meets it.
    pub fit_tolerance: Option<Length>,
}

impl Reading {
    /// Settles `units` and `tolerance` among a sheet's attributes.
    pub(crate) fn settle(&self, attributes: &mut Attributes, warnings: &mut Warnings) -> Result<()> {
        let own = Sheet::units_in(attributes);
        if let Some((own, given)) = own.zip(self.units).filter(|(own, given)| own != given) {
            warnings.push(format!(
                "the drawing says that it is in {own}, so --units {given} is not used; \
                 if the drawing is wrong, add transform-loops --set units={given}"
            ));
        }
        let units = own.or(self.units);
        if let Some(units) = units {
            attributes.set("units", units);
        }
        match self.tolerance {
            Some(given) => attributes.set_number("tolerance", positive(given, units)?.get()),
            None if attributes.get("tolerance").is_none() => {
                attributes.set_number("tolerance", Units::tolerance(units).get())
            }
            None => {}
        }
        Ok(())
    }

    /// The accuracy of fitted arcs on a sheet that has these attributes.
    pub fn accuracy(&self, sheet: &Attributes) -> Result<f64> {
        let default = Sheet::tolerance_in(sheet).get() / 2.0;
        self.fit_tolerance.map_or(Ok(default), |given| Ok(positive(given, Sheet::units_in(sheet))?.get()))
    }

    pub(crate) fn skips(&self, layer: &str) -> bool {
        self.skip_layers.iter().any(|glob| glob.matches(layer))
    }

    pub(crate) fn takes(&self, layer: &str) -> bool {
        !self.skips(layer) && (self.layers.is_empty() || self.layers.iter().any(|glob| glob.matches(layer)))
    }

    #[inline]
    pub(crate) fn takes_colour(&self, colour: u8) -> bool {
        !self.skip_colours.contains(&colour) && (self.colours.is_empty() || self.colours.contains(&colour))
    }

    /// Whether a layer is asked for by its very name, which brings it in even if it is hidden.
    pub(crate) fn names(&self, layer: &str) -> bool {
        self.layers.iter().any(|glob| glob.is(layer))
    }

    /// Warns of patterns that match none of `layers`: a misspelt one changes what is cut.
    pub(crate) fn check_patterns<'a>(&self, layers: impl Iterator<Item = &'a str> + Clone, warnings: &mut Warnings) {
        for (flag, globs) in [("--layer", &self.layers), ("--skip-layer", &self.skip_layers)] {
            for glob in globs.iter().filter(|glob| !layers.clone().any(|layer| glob.matches(layer))) {
                warnings.push(format!("{flag} {:?} matches no layer; --info lists them", glob.as_str()));
            }
        }
    }
}

fn positive(length: Length, units: Option<Units>) -> Result<Tolerance> {
    Tolerance::new(length.resolve(units)?).ok_or_else(|| Error::invalid("a tolerance must be greater than zero"))
}
