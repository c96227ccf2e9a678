//! Reads the solids of a STEP file: which there are, and where each goes.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::assembly::{Placed, placed};
use super::part21::{Entity, File, Text};
use super::shells::{SURFACE_MODEL, read_solid};
use crate::formats::{Format, Source};
use crate::sheet::{Warnings, counted};
use crate::solid::Solid;
use crate::{Error, Result};

/// The most faces that a file may have, with its assemblies expanded.
const MOST_FACES: usize = 2_000_000;
const SOLIDS: [&str; 3] = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];
/// Solids that have no exact boundary in the file.
const OTHERS: [&str; 5] =
    ["TESSELLATED_SOLID", "TESSELLATED_SHELL", "CSG_SOLID", "EXTRUDED_AREA_SOLID", "REVOLVED_AREA_SOLID"];

/// Reads every solid, in millimetres and in its place in the assembly.
pub fn read(source: Source, warnings: &mut Warnings) -> Result<Vec<Solid>> {
    if source.format() != Format::Step {
        return Err(Error::invalid(format!("this is {}, not STEP", source.format().name())));
    }
    let text = Text::read(source)?;
    let file = File::parse(&text)?;
    let instances = solid_items(&file, warnings)?;
    if instances.iter().any(|instance| instance.context.length.is_none()) {
        warnings.push("the file does not say its unit of length, and was read as millimetres");
    }

    // Each solid is read once, and is copied to its places only when the copies are known to fit in memory.
    let (mut solids, mut faces) = (FxHashMap::default(), 0);
    for Placed { item, context, .. } in &instances {
        let solid = match solids.entry(item.number) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(read_solid(*item, *context, warnings)?),
        };
        faces += solid.face_count();
    }
    if faces > MOST_FACES {
        return Err(Error::invalid(format!("the assembly has more faces than the limit of {MOST_FACES}")));
    }
    Ok(instances.iter().map(|instance| solids[&instance.item.number].placed(&instance.frame)).collect())
}

fn is_solid(item: &Entity) -> bool {
    SOLIDS.iter().any(|name| item.part(name).is_some())
}

/// The items that are to be read as solids, of which there must be one. A warning names any that are left out.
fn solid_items<'a>(file: &'a File, warnings: &mut Warnings) -> Result<Vec<Placed<'a>>> {
    let items =
        placed(file, |item| is_solid(item) || item.kind() == SURFACE_MODEL || OTHERS.contains(&item.kind()), warnings)?;
    let (mut solids, mut loose): (Vec<_>, Vec<_>) = items.into_iter().partition(|each| is_solid(&each.item));
    if solids.is_empty() {
        // Surfaces that close are a solid in all but name.
        (solids, loose) = loose.into_iter().partition(|each| each.item.kind() == SURFACE_MODEL);
    }
    if solids.is_empty() {
        return Err(match loose.first() {
            Some(first) => first.item.fault("has no exact faces; export the part with its boundary (B-rep)"),
            None => Error::invalid("the file holds no solid; if it is an assembly, export it as one file"),
        });
    }
    if let Some(first) = loose.first() {
        let count = counted(loose.len(), "loose surface");
        warnings.push(format!("left out {count} beside the solids (the first is #{})", first.item.number));
    }
    Ok(solids)
}
