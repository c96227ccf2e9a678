//! The type of a removal, by which of its faces are open: section 2 of the paper.
//!
//! | Open sides | Type |
//! |---|---|
//! | One, or two opposite | Pocket, or hole if its wall is one cylinder |
//! | Two that adjoin, or three in a row | Slot |
//! | Three at a corner, or more | Step |
//!
//! It goes through if two opposite sides are open.

use itertools::Itertools;

use super::cone::{Cone, Facet};
use crate::features::kind::{Description, FeatureKind};
use crate::solid::Mesh;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, Id};
use crate::solid::mesh::area_vector;

/// What a removal is whose triangles are tagged with the faces of a part that they lie on.
pub(super) fn typed(mesh: &Mesh, part: &AdjacencyGraph) -> Description {
    let is_original = |tag: usize| tag < part.solid.face_count();
    let facets = mesh.facets().zip(&mesh.tags);
    let open = Cone::of_facets(
        facets.map(|(corners, &tag)| Facet { area: area_vector(corners), is_fictitious: !is_original(tag) }),
    );
    let is_through = open.ways_through().count() > 0;

    let faces = mesh.tags.iter().copied().filter(|&tag| is_original(tag)).unique().map(FaceId::new).collect_vec();
    let (curved, flat): (Vec<FaceId>, Vec<FaceId>) = faces.iter().partition(|&&face| !part.surface(face).is_plane());
    let is_round = flat.len() <= 1 && curved.len() == 1 && part.surface(curved[0]).is_turned();
    let kind = match (open.count(), is_through) {
        (0 | 1, _) | (2, true) if is_round => FeatureKind::Hole,
        (0 | 1, _) | (2, true) => FeatureKind::Pocket,
        (2, false) | (3, true) => FeatureKind::Slot,
        _ => FeatureKind::Step,
    };
    Description { through: Some(is_through), ..Description::new(kind) }
}
