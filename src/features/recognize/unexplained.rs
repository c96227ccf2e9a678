//! Completes some features with the volumes that they leave unexplained.
//!
//! Round each place at which the features are wrong goes a box. The material of the solid within it is added, or the
//! air within it is removed. Given any features, this so promises a list that makes the whole part.
//!
//! Such a volume would hold a copy of each hole or boss in its box, and so undo an edit of that. So it is cut from the
//! solid without them, and they come after it.

use itertools::Itertools;

use super::candidate::{Candidate, Unexplained};
use super::loops::Components;
use super::ownership::owners;
use super::verify::{Flaw, built, stray_facet, stray_facets};
use super::workpiece::Workpiece;
use crate::Result;
use crate::solid::Mesh;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, PerFace};
use crate::solid::geometry::space::Extent;
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::body::Body;
use crate::solid::mesh::near::Near;

/// A box round some flaws.
struct Region {
    extent: Extent,
    /// The faces at which material is missing, if any is, and those at which there is too much, if there is.
    wrong_faces: [Option<Vec<FaceId>>; 2],
}

/// The `features`, and volumes that put their `flaws` right. Unless it `may_add`, those only remove.
pub(super) fn completed(
    workpiece: &Workpiece,
    mut features: Vec<Candidate>,
    flaws: &[Flaw],
    may_add: bool,
) -> Result<Vec<Candidate>> {
    let regions = regions(workpiece, &features, flaws, may_add)?;
    if let Some(reordered) = with_features_last(workpiece, &features, &regions)? {
        return Ok(reordered);
    }
    features.extend(volumes(workpiece, &workpiece.graph, &regions)?);
    Ok(features)
}

/// Boxes that hold all that is wrong, and do not meet each other.
fn regions(workpiece: &Workpiece, features: &[Candidate], flaws: &[Flaw], may_add: bool) -> Result<Vec<Region>> {
    let (graph, margin) = (&workpiece.graph, 2.0 * workpiece.slack);
    let mut flaws = narrowed(workpiece, features, flaws)?;
    for flaw in &mut flaws {
        flaw.is_missing &= may_add;
    }
    let mut boxes: Vec<Extent> = Vec::new();
    for flaw in &flaws {
        // A free-form face is taken whole, so that its thin edges are not left to the faces beside it.
        let whole_face = flaw.face.filter(|&face| matches!(graph.surface(face), Surface::Free(_)));
        let mut grown = whole_face.map_or(flaw.extent, |face| graph.points(face).collect()).grown(margin);
        while let Some(other) = boxes.iter().position(|other| other.meets(&grown)) {
            grown = grown.union(boxes.swap_remove(other));
        }
        boxes.push(grown);
    }
    let regions = boxes.into_iter().map(|extent| {
        let wrong_faces = [true, false].map(|is_missing| {
            let near = flaws.iter().filter(|flaw| extent.meets(&flaw.extent) && flaw.is_missing == is_missing);
            near.clone().next().map(|_| near.filter_map(|flaw| flaw.face).unique().collect())
        });
        Region { extent, wrong_faces }
    });
    Ok(regions.collect())
}

/// The flaws with tight boxes. A facet or a face that is partly wrong may be far larger than what is wrong with it, so
/// the facets of the difference between the features and the solid stand for them.
fn narrowed(workpiece: &Workpiece, features: &[Candidate], flaws: &[Flaw]) -> Result<Vec<Flaw>> {
    let (mesh, within) = (built(workpiece, features)?, workpiece.tolerance().get());
    let (model, near, mut narrow) = (Body::new(&mesh)?, Near::new(&mesh), Vec::new());
    for is_missing in [true, false] {
        // The solid is grown or shrunk a little, so that flat faces which coincide leave no film.
        let solid = Body::new(&workpiece.graph.mesh.grown(if is_missing { -within } else { within }))?;
        let difference: Mesh = if is_missing { solid.less(&model) } else { model.less(&solid) }.mesh();
        for corners in difference.facets() {
            let off_solid = stray_facet(&workpiece.graph.mesh, &workpiece.near, corners, workpiece.slack);
            if let Some(point) = off_solid.or_else(|| stray_facet(&mesh, &near, corners, workpiece.slack)) {
                narrow.push(Flaw { point, extent: corners.into_iter().collect(), area: 0.0, is_missing, face: None });
            }
        }
    }
    // Each flaw that was known is kept, but only as its point if the difference has something of its kind.
    let has_kind = [false, true].map(|is_missing| narrow.iter().any(|flaw| flaw.is_missing == is_missing));
    for flaw in flaws {
        let point = Extent { min: flaw.point, max: flaw.point };
        narrow.push(Flaw { extent: if has_kind[usize::from(flaw.is_missing)] { point } else { flaw.extent }, ..*flaw });
    }
    Ok(narrow)
}

/// For each region, the material of a solid in it and the air in it, as its flaws need.
fn volumes(workpiece: &Workpiece, graph: &AdjacencyGraph, regions: &[Region]) -> Result<Vec<Candidate>> {
    let (part, mut volumes) = (Body::new(&graph.mesh)?, Vec::new());
    for Region { extent, wrong_faces } in regions {
        let bodies = Body::hull(&extent.corners().collect_vec()).split(&part);
        for ((body, faces), adds) in bodies.into_iter().zip(wrong_faces).zip([true, false]) {
            if let Some(faces) = faces.as_ref().filter(|_| !body.is_empty()) {
                let volume = Unexplained::new(body.mesh(), &graph.solid);
                volumes.push(Candidate::of_facets(volume, *extent, adds).owning(&workpiece.graph, faces));
            }
        }
    }
    Ok(volumes)
}

/// The whole list with the holes, pockets and protrusions in the regions last, if there are any and that is right.
fn with_features_last(
    workpiece: &Workpiece,
    features: &[Candidate],
    regions: &[Region],
) -> Result<Option<Vec<Candidate>>> {
    let (graph, owners) = (&workpiece.graph, owners(workpiece, features));
    let is_lifted = liftable_faces(workpiece, features, &owners, regions);
    let lifted = graph.faces().filter(|&face| is_lifted[face]).map(|face| owners[face]).sorted().dedup().collect_vec();
    if lifted.is_empty() {
        return Ok(None);
    }
    // A face that cannot be meshed without its holes was not made to reach under them.
    let Ok(plain) = AdjacencyGraph::new(graph.solid.part(|face| !is_lifted[face]), graph.fineness()) else {
        return Ok(None);
    };
    let earlier = (0..features.len()).filter(|place| !lifted.contains(place)).map(|place| features[place].clone());
    let mut reordered = earlier.chain(volumes(workpiece, &plain, regions)?).collect_vec();
    let first_lifted = reordered.len();
    reordered.extend(lifted.iter().map(|&place| features[place].clone()));
    if stray_facets(workpiece, &built(workpiece, &reordered)?).is_empty() {
        return Ok(Some(reordered));
    }
    // A face may bulge over the mouth of a hole, which must then be longer.
    for feature in &mut reordered[first_lifted..] {
        if let Some(spare) = feature.spare.take() {
            *feature = feature.clone().with_sweep(spare);
        }
    }
    Ok(stray_facets(workpiece, &built(workpiece, &reordered)?).is_empty().then_some(reordered))
}

/// The faces that are in or near a region, and which whole features make that meet the rest only in inner loops.
fn liftable_faces(
    workpiece: &Workpiece,
    features: &[Candidate],
    owners: &PerFace<usize>,
    regions: &[Region],
) -> PerFace<bool> {
    let graph = &workpiece.graph;
    let components = Components::with_free_form_hosts(graph);
    let mut is_lifted = graph.solid.faces.each(false);
    for face in graph.faces().filter(|&face| owners[face] > 0) {
        if !is_lifted[face] && regions.iter().any(|region| region.extent.meets(&features[owners[face]].extent)) {
            for member in components.with_descendants(components.of_face[face]) {
                for other in components.faces_of(member) {
                    is_lifted[other] = true;
                }
            }
        }
    }

    // What must stay keeps the rest of its feature and of its component, and the component that it stands on.
    let wrong = regions.iter().flat_map(|region| region.wrong_faces.iter().flatten().flatten()).copied();
    let mut staying = graph.faces().filter(|&face| !is_lifted[face] || owners[face] == 0).chain(wrong).collect_vec();
    let mut stays = graph.solid.faces.each(false);
    while let Some(face) = staying.pop() {
        if !std::mem::replace(&mut stays[face], true) {
            let component = components.of_face[face];
            let is_tied = |other: FaceId| {
                owners[other] == owners[face]
                    || components.of_face[other] == component
                    || components.has_child(components.of_face[other], component)
            };
            staying.extend(graph.faces().filter(|&other| !stays[other] && is_tied(other)));
        }
    }
    stays.iter().map(|stays| !stays).collect()
}
