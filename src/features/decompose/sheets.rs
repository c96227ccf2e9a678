//! Writes convex components, or form features, as the sheets of a model.

use itertools::Itertools;

use super::convex::Component;
use super::volume::write_standing;
use crate::features::kind::{Description, FeatureKind, Operation, SweepKind};
use crate::features::model::Model;
use crate::features::model::facets::facet_loops;
use crate::sheet::{Attributes, Sheet};
use crate::solid::Solid;
use crate::solid::brep::ids::{FaceId, Id};

/// What a volume takes over from the recognised feature that has the same faces, in the order in which it is written.
const RECOGNISED_KEYS: [&str; 7] = ["type", "shape", "through", "diameter", "length", "width", "depth"];

/// A sheet of facets for each component of a solid. `recognised` are its features, as far as they are wanted.
pub(super) fn sheets(components: &[Component], solid: &Solid, recognised: &Model) -> Vec<Sheet> {
    // Several components may have a face as their own. It is listed with the last, or if none has it, with the first.
    let mut owners = vec![0; solid.faces.len()];
    for (place, component) in components.iter().enumerate() {
        for &face in &component.faces {
            owners[face] = place;
        }
    }

    let whole_volume = components[0].body.mesh().volume();
    let mut sheets = Vec::with_capacity(components.len());
    for (place, component) in components.iter().enumerate() {
        let mut attributes = Attributes::default().with("units", "mm");
        let mut feature = Description::new(if place == 0 { FeatureKind::Base } else { FeatureKind::Unknown });
        feature.name = Some(name(place).into());
        feature.parent = component.parent.map(|parent| name(parent).into());
        feature.write(&mut attributes);
        if place > 0 {
            copy_recognised(&mut attributes, recognised, &entity_list(solid, component.faces.iter().copied()));
        }
        attributes.set("op", Operation::adding(component.adds()));
        attributes.set("sweep", SweepKind::Facets);

        let mesh = component.body.mesh();
        write_standing(&mut attributes, component.level, mesh.volume() / whole_volume, component.cone);
        let faces = entity_list(solid, owners.iter().positions(|&owner| owner == place));
        if !faces.is_empty() {
            attributes.set("faces", faces);
        }
        sheets.push(Sheet { attributes, loops: facet_loops(&mesh) });
    }
    sheets
}

fn name(place: usize) -> String {
    format!("f{}", place + 1)
}

/// The STEP entities of some faces, as the attribute `faces` lists them.
fn entity_list(solid: &Solid, faces: impl Iterator<Item = usize>) -> String {
    faces.flat_map(|face| &solid.faces[FaceId::new(face)].numbers).sorted().join(",")
}

/// Gives a volume the type and dimensions of the recognised feature that has just its `faces`, if there is one.
fn copy_recognised(attributes: &mut Attributes, recognised: &Model, faces: &str) {
    let Some(same) = recognised.sheets().find(|sheet| sheet.attributes.get("faces") == Some(faces)) else { return };
    for key in RECOGNISED_KEYS {
        if let Some(value) = same.attributes.get(key) {
            attributes.set(key, value);
        }
    }
}
