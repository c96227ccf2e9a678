//! Rebuilds some features and compares them with the solid.
//!
//! Given any features, this promises a flaw wherever they differ from the workpiece by more than its slack: at a
//! probe, on a facet of the rebuilt part, or in volume. Recognition trusts nothing that has not passed here.

use rayon::prelude::*;

use super::candidate::{Candidate, is_material};
use super::sheets::bare_model;
use super::workpiece::Workpiece;
use crate::Result;
use crate::solid::Mesh;
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::space::{Extent, Frame, Point3};
use crate::solid::mesh::near::Near;
use crate::solid::mesh::{area_vector, breadth, centroid};

/// Fewer facets than this are not worth handing to another thread.
const FACETS_FOR_A_THREAD: usize = 256;

/// A place where the model is not the solid.
#[derive(Clone, Copy)]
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
    let built = built(workpiece, features)?;
    flaws.extend(stray_facets(workpiece, &built));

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

/// The part that some features make, as finely as the workpiece is meshed.
pub(super) fn built(workpiece: &Workpiece, features: &[Candidate]) -> Result<Mesh> {
    Ok(bare_model(features)?.built(workpiece.graph.fineness(), 1.0)?.rough())
}

/// The facets of a model of which some lies on no face of the workpiece.
pub(super) fn stray_facets(workpiece: &Workpiece, model: &Mesh) -> Vec<Flaw> {
    let facets = (0..model.triangles.len()).into_par_iter().with_min_len(FACETS_FOR_A_THREAD);
    let flaws = facets.map(|triangle| model.corners(triangle)).filter_map(|corners| {
        let stray = stray_facet(&workpiece.graph.mesh, &workpiece.near, corners, workpiece.slack)?;
        let (area, is_missing) =
            (area_vector(corners).norm(), workpiece.headroom(stray, &Frame::identity()).is_in_material);
        // The flaw's point is just behind the facet, in the model's material, so that a removal can be aimed at it.
        let point = stray - area_vector(corners) * (workpiece.slack / 2.0 / area);
        Some(Flaw { point, extent: corners.into_iter().collect(), area, is_missing, face: None })
    });
    flaws.collect()
}

/// A point of a facet that is farther than the `slack` from a mesh, of which `near` is the index.
pub(super) fn stray_facet(mesh: &Mesh, near: &Near, corners: [Point3; 3], slack: f64) -> Option<Point3> {
    /// Besides its middle, a facet is tried this share of the way to each corner.
    const INSET: f64 = 0.8;
    // Growing by a hair leaves slivers, which are no part of the shape.
    if breadth(corners) <= slack / 4.0 {
        return None;
    }
    let middle = centroid(corners);
    let mut points = [middle].into_iter().chain(corners.map(|corner| middle.lerp(&corner, INSET)));
    points.find(|&point| !near.touches(mesh, point, slack))
}
