//! Takes a solid apart into volumes that add and remove, from the outside in.

mod access;
mod convex;
mod fillets;
mod form;

pub(crate) use access::Cone;

use itertools::Itertools;

use super::model::Model;
use super::model::feature::facet_loops;
pub use super::recognize::Stock;
use super::recognize::{Recognizer, removals};
use crate::sheet::{Attributes, Number, Sheet, Table, Warnings};
use crate::solid::Solid;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::{Error, Result};

/// How far a decomposition is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Level {
    /// Convex volumes that add and remove by turns.
    Convex,
    /// Those, combined where they share faces of the part.
    Form,
    /// The stock, and removals only.
    #[default]
    Negative,
}

/// One solid as a model, each of whose features has its `level`, its `share` of the first, and its `access`.
pub fn decompose(solids: &[Solid], level: Level, stock: Stock, warnings: &mut Warnings) -> Result<Model> {
    let [solid] = solids else {
        return Err(Error::invalid(format!(
            "the file holds {} solids, and a part is one; export each by itself",
            solids.len()
        )));
    };
    if level == Level::Negative {
        let model = Model::new(removals(solid, stock, warnings)?, &mut Warnings::default())?;
        return fillets::folded(access::described(model)?);
    }
    let study = AdjacencyGraph::coarse(solid.clone())?;
    let mut components = convex::components(&study, warnings)?;
    let mut known = Model::default();
    if level == Level::Form {
        components = form::combined(components);
        known = Recognizer::default().recognize(solids, &mut Warnings::default())?;
    }

    let (whole, mut owners) = (components[0].body.mesh().volume(), vec![0; solid.faces.len()]);
    components.iter().enumerate().for_each(|(i, own)| own.faces.iter().for_each(|&face| owners[face] = i));
    let sheet = |(i, component): (usize, &convex::Component)| {
        let numbers = |faces: &mut dyn Iterator<Item = usize>| {
            faces.flat_map(|face| &solid.faces[face].numbers).sorted().join(",")
        };
        let (mesh, original) = (component.body.mesh(), numbers(&mut component.faces.iter().copied()));
        let mut attributes = Attributes::default().with("units", "mm").with("feature", format_args!("f{}", i + 1));
        component.parent.inspect(|parent| attributes.set("parent", format_args!("f{}", parent + 1)));
        attributes.set("type", if i == 0 { "base" } else { "unknown" });
        // A volume with the faces of a recognised feature has its type and dimensions.
        let same = known.sheets().find(|sheet| i > 0 && sheet.attributes.get("faces") == Some(&original));
        for key in ["type", "shape", "through", "diameter", "length", "width", "depth"] {
            same.and_then(|sheet| sheet.attributes.get(key)).inspect(|value| attributes.set(key, value));
        }
        attributes = attributes
            .with("op", if component.adds() { "add" } else { "remove" })
            .with("sweep", "facets")
            .with("level", component.level);
        attributes.set("share", Number::rounded(mesh.volume() / whole, 4));
        let lists = [
            ("access", component.cone.to_string()),
            ("faces", numbers(&mut owners.iter().positions(|&owner| owner == i))),
        ];
        lists.iter().filter(|list| !list.1.is_empty()).for_each(|(key, list)| attributes.set(key, list));
        Sheet { attributes, loops: facet_loops(&mesh) }
    };
    Model::new(components.iter().enumerate().map(sheet), &mut Warnings::default())
}

/// A row for each volume of a decomposition.
pub fn table(model: &Model) -> Table {
    model.table_of(&["feature", "level", "op", "type", "shape", "through", "parent", "share", "access", "faces"])
}
