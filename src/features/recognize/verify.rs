//! Rebuilds some features and compares them with the solid. What differs is kept as facets.
//!
//! Given any features, this promises a flaw wherever they differ from the workpiece by more than its slack: at a
//! probe, on a facet of the rebuilt part, or in volume. Recognition trusts nothing that has not passed here.

use itertools::Itertools;
use rayon::prelude::*;

use super::candidate::{Candidate, Unexplained, is_material};
use super::sheets::bare_model;
use super::workpiece::Workpiece;
use crate::Result;
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::space::{Extent, Frame, Point3};
use crate::solid::mesh::body::Body;
use crate::solid::mesh::{area_vector, breadth, centroid};

/// Fewer facets than this are not worth handing to another thread.
const FACETS_FOR_A_THREAD: usize = 256;

/// A place where the model is not the solid.
pub(super) struct Flaw {
    pub point: Point3,
    /// A box round all that may be wrong there.
    pub extent: Extent,
    pub area: f64,
    /// Whether the model lacks material there, or else has too much.
    pub is_missing: bool,
    /// The face of the solid, if a probe found it.
    pub face: Option<FaceId>,
}

/// The probes that the features get wrong, and the facets of the model that lie on no face, the largest first.
pub(super) fn flaws(workpiece: &Workpiece, features: &[Candidate]) -> Result<Vec<Flaw>> {
    let (graph, mut flaws) = (&workpiece.graph, Vec::new());
    for probe in workpiece.probes.iter().flatten() {
        for (point, should_be_material) in [(probe.outside, false), (probe.inside, true)] {
            if is_material(features, point) != should_be_material {
                let extent = graph.points(probe.face).collect();
                flaws.push(Flaw {
                    point,
                    extent,
                    area: probe.area,
                    is_missing: should_be_material,
                    face: Some(probe.face),
                });
            }
        }
    }
    let built = bare_model(features)?.built(graph.fineness(), 1.0)?.rough();
    let facets = (0..built.triangles.len()).into_par_iter().with_min_len(FACETS_FOR_A_THREAD);
    flaws.par_extend(facets.filter_map(|triangle| stray_facet(workpiece, built.corners(triangle))));

    // A difference in volume that neither test has placed may be anywhere, and of either kind.
    if flaws.is_empty() && (built.volume() - graph.mesh.volume()).abs() > workpiece.slack * graph.mesh.area() {
        let (extent, area) = (workpiece.stock, graph.mesh.area());
        flaws.extend([false, true].map(|is_missing| Flaw {
            point: extent.centre(),
            extent,
            area,
            is_missing,
            face: None,
        }));
    }
    flaws.sort_by(|a, b| b.area.total_cmp(&a.area));
    Ok(flaws)
}

/// The flaw that a facet of the model is, if some of it lies on no face of the workpiece.
fn stray_facet(workpiece: &Workpiece, corners: [Point3; 3]) -> Option<Flaw> {
    /// Besides its middle, a facet is tried this share of the way to each corner.
    const INSET: f64 = 0.8;
    // Growing by a hair leaves slivers, which are no part of the shape.
    if breadth(corners) <= workpiece.slack / 4.0 {
        return None;
    }
    let middle = centroid(corners);
    let mut points = [middle].into_iter().chain(corners.map(|corner| middle.lerp(&corner, INSET)));
    let stray = points.find(|&point| !workpiece.near.touches(&workpiece.graph.mesh, point, workpiece.slack))?;
    let (area, is_missing) =
        (area_vector(corners).norm(), workpiece.headroom(stray, &Frame::identity()).is_in_material);
    // The flaw's point is just behind the facet, in the model's material, so that a removal can be aimed at it.
    let point = stray - area_vector(corners) * (workpiece.slack / 2.0 / area);
    Some(Flaw { point, extent: corners.into_iter().collect(), area, is_missing, face: None })
}

/// For each box round some flaws, the material in it to put back and the air in it to take away, as its flaws need.
pub(super) fn patches(workpiece: &Workpiece, flaws: &[Flaw]) -> Result<Vec<Candidate>> {
    let (part, mut patches) = (Body::new(&workpiece.graph.mesh)?, Vec::new());
    for extent in separate_boxes(flaws, 2.0 * workpiece.slack) {
        let [material, air] = Body::hull(&extent.corners().collect_vec()).split(&part);
        for (body, adds) in [(material, true), (air, false)] {
            let mended =
                flaws.iter().filter(|flaw| extent.meets(&flaw.extent) && flaw.is_missing == adds).collect_vec();
            if !mended.is_empty() && !body.is_empty() {
                let faces = mended.iter().filter_map(|flaw| flaw.face).unique().collect_vec();
                let volume = Unexplained::new(body.mesh(), &workpiece.graph.solid);
                patches.push(Candidate::of_facets(volume, extent, adds).owning(&workpiece.graph, &faces));
            }
        }
    }
    Ok(patches)
}

/// Boxes that hold all the flaws with a `margin`, and do not meet each other.
fn separate_boxes(flaws: &[Flaw], margin: f64) -> Vec<Extent> {
    let mut boxes: Vec<Extent> = Vec::new();
    for flaw in flaws {
        let mut grown = flaw.extent.grown(margin);
        while let Some(other) = boxes.iter().position(|other| other.meets(&grown)) {
            grown = grown.union(boxes.swap_remove(other));
        }
        boxes.push(grown);
    }
    boxes
}
