//! Splits a solid into cells at the reference planes that a user gives.
//!
//! Kim and Park's section 3.2 leaves it to the user to name a reference where too few concave edges show one. Given
//! planes that pass through the solid, this promises exact solids that together are the whole of it.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::features::kind::{Description, FeatureKind, ProfileShape};
use crate::geom::Tolerance;
use crate::sheet::Sheet;
use crate::solid::brep::rebuild::{KnownCurves, Tagged};
use crate::solid::geometry::space::Axes;
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::Fineness;
use crate::solid::mesh::body::Body;
use crate::solid::{Plane, Solid};
use crate::{Error, Result};

/// A cut passes this many millimetres beyond its plane, to miss any face that lies in that.
const HAIR: f64 = 2e-5;
/// The mesh that is cut strays by this many millimetres. It decides only which faces each cell has.
const SPLITTING_CHORD_ERROR: f64 = 0.01;

/// The bodies behind all the planes, and then those that each cuts off, the last plane's first.
pub(super) fn split(solid: &Solid, planes: &[Plane]) -> Result<Vec<Solid>> {
    if planes.is_empty() {
        return Ok(vec![solid.clone()]);
    }
    let fineness = Fineness::fine(SPLITTING_CHORD_ERROR);
    // Tags are the indices of the faces, and then of the planes.
    let mut surfaces = solid.faces.iter().map(|face| face.surface.clone()).collect_vec();
    let (mut rest, mut cells) = (solid.tessellate(fineness)?, Vec::new());
    for Plane(plane) in planes {
        let (body, height) = (Body::new(&rest)?, plane.origin().coords.dot(&plane.normal()) + HAIR);
        let (mut behind, mut beyond) =
            (body.beyond(-plane.normal(), -height).mesh(), body.beyond(plane.normal(), height).mesh());
        if behind.triangles.is_empty() || beyond.triangles.is_empty() {
            return Err(Error::invalid("a reference plane must pass through the part"));
        }
        for tag in behind.tags.iter_mut().chain(&mut beyond.tags).filter(|tag| **tag == Body::UNTAGGED) {
            *tag = surfaces.len();
        }
        surfaces.push(Surface::Plane(*plane));
        cells.insert(0, beyond);
        rest = behind;
    }
    let entities = |tag: usize| solid.faces.get(tag).map_or(Vec::new(), |face| face.numbers.clone());
    let bodies = [rest].into_iter().chain(cells).flat_map(|cell| cell.bodies());
    let tolerance = Tolerance::DEFAULT.get();
    let mut known = KnownCurves::default();
    known.add(solid);
    let exact = |mesh| {
        Tagged { mesh: &mesh, surfaces: &surfaces, speck: 10.0 * HAIR, tolerance }.solid(fineness, &known, entities)
    };
    Ok(bodies.map(exact).try_collect()?)
}

/// Makes the `base` of a cell a boss or a pad on the feature called `parent`.
pub(super) fn stand_on(base: &mut Sheet, parent: &str) {
    let is_round = Description::read(&base.attributes).shape == Some(ProfileShape::Circle);
    let kind = if is_round { FeatureKind::Boss } else { FeatureKind::Pad };
    Description { parent: Some(parent.into()), ..Description::new(kind) }.write(&mut base.attributes);
}

/// Leaves a face that a plane has cut in two to the first feature that `claimed` it.
pub(super) fn claim_faces(sheets: &mut [Sheet], claimed: &mut FxHashSet<String>) {
    for sheet in sheets {
        let Some(faces) = sheet.attributes.get("faces") else { continue };
        let unclaimed = faces.split(',').filter(|&face| claimed.insert(face.to_owned())).join(",");
        if unclaimed.is_empty() {
            sheet.attributes = sheet.attributes.without(|key| key == "faces");
        } else {
            sheet.attributes.set("faces", unclaimed);
        }
    }
}
