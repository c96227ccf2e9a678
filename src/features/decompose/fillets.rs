//! Folds fillets into the removals that they lie in.
//!
//! A negative feature decomposition adds nothing but its stock (section 2 of the paper), and a fillet adds material. So
//! given a stock with removals and fillets, this promises the same part in which each removal is that much less.

use itertools::Itertools;

use super::volume::write_share;
use crate::Result;
use crate::features::kind::SweepKind;
use crate::features::model::Model;
use crate::features::model::facets::facet_loops;
use crate::features::model::feature::Feature;
use crate::sheet::{Sheet, Warnings};
use crate::solid::Mesh;
use crate::solid::mesh::Fineness;

/// The facets of a removal that held a fillet stray by this many millimetres. They are what is written of it.
const FILLETED_REMOVAL_CHORD: f64 = 0.01;
/// The attributes that place a sweep, and mean nothing for facets.
const SWEEP_KEYS: [&str; 5] = ["origin", "normal", "xdir", "turn", "path"];

/// The same part with nothing added to its stock. A removal that held a fillet keeps its type, and becomes facets.
pub(super) fn folded(model: Model) -> Result<Model> {
    let (features, tolerance) = (&model.features, model.tolerance().get());
    let (fillets, kept): (Vec<usize>, Vec<usize>) = (0..features.len()).partition(|&i| i > 0 && features[i].adds);
    // The kept features are numbered anew. A fillet's children go to the last of them before it.
    let new_name = |feature: usize| format!("f{}", kept.partition_point(|&other| other <= feature));
    let mut unclaimed = fillets.clone();
    let mut sheets = Vec::with_capacity(kept.len());
    for &place in &kept {
        let feature = &features[place];
        let mut sheet = feature.sheet.clone();
        let mut near = if place == 0 { Vec::new() } else { fillets.clone() };
        near.retain(|&fillet| fillet > place && features[fillet].extent().grown(-tolerance).meets(&feature.extent()));
        if !near.is_empty() {
            let whole = space_removed(feature, [])?;
            let rest = space_removed(feature, near.iter().map(|&fillet| &features[fillet]))?;
            // Boxes may meet where volumes do not. What is lost then is a film, far thinner than the tolerance.
            if whole.volume() - rest.volume() > tolerance * whole.area() / 10.0 {
                // A fillet's faces go to the first removal that it lies in.
                let owners = unclaimed.extract_if(.., |fillet| near.contains(fillet)).chain([place]);
                let faces = owners.filter_map(|owner| features[owner].sheet.attributes.get("faces")).join(",");
                replace_with_facets(&mut sheet, &whole, &rest, &faces);
            }
        }
        sheet.attributes.set("feature", new_name(place));
        if let Some(parent) = model.parent_of(place) {
            sheet.attributes.set("parent", new_name(parent));
        }
        sheets.push(sheet);
    }
    // These sheets are our own, and have no open loops to warn of.
    Model::new(sheets, &mut Warnings::default())
}

/// The space that a removal leaves empty once some fillets are added: the part that they make with their roles swapped.
fn space_removed<'a>(removal: &'a Feature, fillets: impl IntoIterator<Item = &'a Feature>) -> Result<Mesh> {
    let swapped =
        [removal].into_iter().chain(fillets).map(|feature| Feature { adds: !feature.adds, ..feature.clone() });
    Ok(Model { features: swapped.collect() }.built(Fineness::coarse(FILLETED_REMOVAL_CHORD), 1.0)?.mesh())
}

/// Makes the sheet of a removal that was `whole` describe the `rest` of it, which has these `faces`.
fn replace_with_facets(sheet: &mut Sheet, whole: &Mesh, rest: &Mesh, faces: &str) {
    let share = sheet.attributes.number("share").unwrap_or(0.0) * rest.volume() / whole.volume();
    let is_stale = |key: &str| SWEEP_KEYS.contains(&key) || key.ends_with("_slope") || key == "faces";
    sheet.attributes = sheet.attributes.without(is_stale).with("sweep", SweepKind::Facets);
    write_share(&mut sheet.attributes, share);
    if !faces.is_empty() {
        sheet.attributes.set("faces", faces);
    }
    sheet.loops = facet_loops(rest);
}
