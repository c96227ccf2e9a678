//! Says of each loop how it nests, what shape it has, and which others it equals.

use super::congruence::{Catalogue, Figure};
use super::shape::Shape;
use crate::Result;
use crate::geom::Edge;
use crate::planar::region::material::Material;
use crate::planar::support::threads::map_range;
use crate::sheet::{Attributes, Sheet, Units, Warnings, keys};

/// So many loops are described at once. A figure is as large as its loop, and most are dropped once they have a number.
const BATCH: usize = 2048;

/// Classifies sheets one after another. Equal loops share a `group`, on whichever sheets they are.
#[derive(Default)]
pub struct Classifier {
    catalogue: Catalogue,
}

impl Classifier {
    /// Sets `nesting`, `role`, `inside`, `shape` with its dimensions, and `group` on each loop that bounds material.
    pub fn classify(&mut self, sheet: &mut Sheet, warnings: &mut Warnings) -> Result<()> {
        let descriptions = self.describe(sheet, true, warnings)?;
        for (each, description) in sheet.loops.iter_mut().zip(descriptions) {
            let stale = |key: &str| {
                keys::NESTING.contains(&key)
                    || keys::SHAPE.contains(&key) && !keys::describes_bend(&each.attributes, key)
            };
            // An outline or a guide gains nothing, and so goes on sharing its attributes with those that are like it.
            if !description.is_empty() || each.attributes.iter().any(|(key, _)| stale(key)) {
                each.attributes =
                    each.attributes.iter().filter(|(key, _)| !stale(key)).chain(description.iter()).collect();
            }
        }
        Ok(())
    }

    /// For each loop, its nesting and, if asked, its shape and group.
    pub(crate) fn describe(&mut self, sheet: &Sheet, shapes: bool, warnings: &mut Warnings) -> Result<Vec<Attributes>> {
        let material = Material::of(sheet, warnings)?;
        let cycles = material.cycle_of_each(sheet.loops.len());
        let (tolerance, scale) = (sheet.tolerance(), in_millimetres(sheet));
        let describe = |i: usize| {
            let Some(cycle) = cycles[i] else { return (Attributes::default(), None) };
            let mut attributes = nesting_of(sheet, &material, cycle);
            if !shapes {
                return (attributes, None);
            }
            let edges: Vec<Edge> = material.contour(cycle).edges().copied().collect();
            Shape::of(&edges, tolerance).describe(&mut attributes, tolerance);
            (attributes, Some(Figure::new(edges.iter(), scale)))
        };
        // Groups are numbered in the order of the loops, so that part is not done in parallel.
        let mut descriptions = Vec::with_capacity(cycles.len());
        for first in (0..cycles.len()).step_by(BATCH) {
            let count = BATCH.min(cycles.len() - first);
            for (mut attributes, figure) in map_range(count, material.size(), |i| describe(first + i)) {
                if let Some(figure) = figure {
                    attributes.set("group", self.catalogue.number(figure, tolerance.scaled(scale)));
                }
                // The copy has no room to spare, where the original has grown by doubling.
                descriptions.push(attributes.iter().collect());
            }
        }
        Ok(descriptions)
    }
}

/// The `nesting`, `role` and `inside` of one cycle of a sheet's material.
fn nesting_of(sheet: &Sheet, material: &Material, cycle: usize) -> Attributes {
    let (cycle, mut attributes) = (material.cycles[cycle], Attributes::default());
    attributes.set("nesting", cycle.nesting);
    attributes.set("role", if cycle.is_hole() { "hole" } else { "part" });
    if let Some(container) = cycle.inside {
        attributes.set("inside", sheet.loops[material.cycles[container].owner].id);
    }
    attributes
}

/// The factor that makes figures on sheets in different units comparable.
pub(crate) fn in_millimetres(sheet: &Sheet) -> f64 {
    sheet.units().map_or(1.0, |units| units.in_units(Units::MM))
}
