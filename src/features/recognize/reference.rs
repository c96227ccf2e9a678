//! Splits a solid into cells at the reference planes that a user gives.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::sheet::Sheet;
use crate::solid::brep::rebuild::Tagged;
use crate::solid::geometry::space::Axes;
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::Fineness;
use crate::solid::mesh::body::Body;
use crate::solid::{Plane, Solid};
use crate::{Error, Result};

/// A cut passes this many millimetres beyond its plane, to miss any face that lies in that.
const HAIR: f64 = 2e-5;
const CHORD: f64 = 0.01;

/// The bodies behind all the planes, and then those that each cuts off.
pub(super) fn split(solid: &Solid, planes: &[Plane]) -> Result<Vec<Solid>> {
    if planes.is_empty() {
        return Ok(vec![solid.clone()]);
    }
    let mut surfaces = solid.faces.iter().map(|face| face.surface.clone()).collect_vec();
    let (mut rest, mut cells) = (solid.tessellate(Fineness::fine(CHORD))?, Vec::new());
    for Plane(plane) in planes {
        let (body, height) = (Body::new(&rest)?, plane.origin().coords.dot(&plane.normal()) + HAIR);
        let mut halves = [body.beyond(-plane.normal(), -height).mesh(), body.beyond(plane.normal(), height).mesh()];
        if halves.iter().any(|half| half.triangles.is_empty()) {
            return Err(Error::invalid("a reference plane must pass through the part"));
        }
        halves
            .iter_mut()
            .flat_map(|half| &mut half.tags)
            .filter(|tag| **tag == Body::UNTAGGED)
            .for_each(|tag| *tag = surfaces.len());
        surfaces.push(Surface::Plane(*plane));
        let [behind, beyond] = halves;
        cells.insert(0, beyond);
        rest = behind;
    }
    let numbers = |tag: usize| solid.faces.get(tag).map_or(Vec::new(), |face| face.numbers.clone());
    let bodies = [rest].into_iter().chain(cells).flat_map(|cell| cell.bodies());
    bodies
        .map(|mesh| {
            Tagged { mesh: &mesh, surfaces: &surfaces, speck: 10.0 * HAIR }.solid(Fineness::fine(CHORD), numbers)
        })
        .collect()
}

/// Makes the base of a cell a pad on the feature numbered `parent`, and leaves each face to the first that `claimed` it.
pub(super) fn join(sheets: &mut [Sheet], parent: Option<usize>, claimed: &mut FxHashSet<String>) {
    if let Some((base, parent)) = sheets.first_mut().zip(parent) {
        let kind = if base.attributes.get("shape") == Some("circle") { "boss" } else { "pad" };
        base.attributes = base.attributes.clone().with("type", kind).with("parent", format_args!("f{parent}"));
    }
    for sheet in sheets {
        match &sheet
            .attributes
            .get("faces")
            .unwrap_or_default()
            .split(',')
            .filter(|face| claimed.insert((*face).to_owned()))
            .join(",")[..]
        {
            "" => sheet.attributes = sheet.attributes.without(|key| key == "faces"),
            own => sheet.attributes.set("faces", own),
        }
    }
}
