//! A candidate feature: a volume that is proposed to be added or removed, before it has a name or a sheet.

use itertools::Itertools;

use super::run::Run;
use crate::features::kind::{Description, Dimension, FeatureKind};
use crate::geom::Tolerance;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, Id};
use crate::solid::geometry::space::{Axes, Extent, Point3, Vector3};
use crate::solid::mesh::body::Body;
use crate::solid::sweep::loft::Loft;
use crate::solid::sweep::{Motion, Sweep};
use crate::solid::{Mesh, Solid};

#[derive(Clone)]
pub(super) struct Candidate {
    /// Its volume: one sweep, one for each leg of its run, or none if it is a loft or facets.
    pub sweeps: Vec<Sweep>,
    /// A box that holds it.
    pub extent: Extent,
    pub adds: bool,
    /// Its kind, and such of its shape and dimensions as its sweep does not tell.
    pub label: Description,
    /// The STEP entities of the faces that it was made from.
    pub entities: Vec<u64>,
    /// A larger sweep that is clear too, in case this leaves something standing.
    pub spare: Option<Sweep>,
    /// What the sweeps were made from, for a blend or a path.
    pub run: Option<Run>,
    /// For a blend along a free-form edge.
    pub loft: Option<Loft>,
    /// The way in which its length is measured, if that need not be its longer side.
    pub lengthwise: Option<Vector3>,
    /// For what no sweep explains.
    pub facets: Option<Unexplained>,
}

/// A volume that no sweep explains.
#[derive(Clone)]
pub(super) struct Unexplained {
    /// Tagged with the indices of the `faces`, or else untagged.
    pub mesh: Mesh,
    /// Those of the workpiece on which the triangles lie, and the rims between them.
    pub faces: Solid,
    /// For each of those, its index in the workpiece.
    indices: Vec<usize>,
}

impl Unexplained {
    /// The volume within a mesh that is tagged with the indices of a solid's faces, or else untagged.
    pub fn new(mut mesh: Mesh, solid: &Solid) -> Self {
        let used = mesh.tags.iter().copied().filter(|&tag| tag < solid.faces.len()).sorted_unstable().dedup();
        let used = used.collect_vec();
        for tag in &mut mesh.tags {
            *tag = used.binary_search(tag).unwrap_or(Body::UNTAGGED);
        }
        Self { mesh, faces: solid.part(|face| used.binary_search(&face.index()).is_ok()), indices: used }
    }

    /// Its mesh, tagged with the indices of the workpiece's faces again.
    pub fn tagged_as_whole(&self) -> Mesh {
        let tags = self.mesh.tags.iter().map(|&tag| self.indices.get(tag).copied().unwrap_or(Body::UNTAGGED));
        Mesh { tags: tags.collect(), ..self.mesh.clone() }
    }
}

impl Candidate {
    fn of_sweeps(kind: FeatureKind, sweeps: Vec<Sweep>, adds: bool) -> Self {
        let (extent, label) = (sweeps.iter().map(Sweep::extent).collect(), Description::new(kind));
        Self {
            sweeps,
            extent,
            adds,
            label,
            entities: Vec::new(),
            spare: None,
            run: None,
            loft: None,
            lengthwise: None,
            facets: None,
        }
    }

    pub fn removal(kind: FeatureKind, sweep: Sweep) -> Self {
        Self::of_sweeps(kind, vec![sweep], false)
    }

    pub fn addition(kind: FeatureKind, sweep: Sweep) -> Self {
        Self::of_sweeps(kind, vec![sweep], true)
    }

    /// `None` if the profile cannot follow the path. Such a guess is dropped, and the check then finds its faces bare.
    pub fn of_run(label: Description, run: Run, adds: bool) -> Option<Self> {
        let sweeps = run.path.sweeps(run.plane, &run.profile, Tolerance::DEFAULT.get()).ok()?;
        Some(Self { label, run: Some(run), ..Self::of_sweeps(FeatureKind::Unknown, sweeps, adds) })
    }

    /// A blend along a free-form edge.
    pub fn of_loft(kind: FeatureKind, loft: Loft, adds: bool) -> Self {
        Self { extent: loft.extent(), loft: Some(loft), ..Self::of_sweeps(kind, Vec::new(), adds) }
    }

    /// Whether it follows a path or an edge.
    pub fn is_led(&self) -> bool {
        self.run.is_some() || self.loft.is_some()
    }

    /// A volume of no known kind, which lies within a box.
    pub fn of_facets(facets: Unexplained, extent: Extent, adds: bool) -> Self {
        Self { extent, facets: Some(facets), ..Self::of_sweeps(FeatureKind::Unknown, Vec::new(), adds) }
    }

    /// The same, with another volume.
    pub fn with_sweep(self, sweep: Sweep) -> Self {
        Self { extent: sweep.extent(), sweeps: vec![sweep], ..self }
    }

    /// The direction of an extrusion, or the axis of a turn. A run has none.
    pub fn direction(&self) -> Option<Vector3> {
        let ([sweep], None) = (&self.sweeps[..], &self.run) else { return None };
        Some(if let Motion::Turn(_) = sweep.motion { sweep.frame.axis(0) } else { sweep.frame.normal() })
    }

    /// The same, with a dimension stated, less the digits that are only rounding.
    pub fn sized(mut self, dimension: Dimension, size: f64) -> Self {
        self.label.dimensions.set(dimension, Tolerance::DEFAULT.tidy(size));
        self
    }

    /// The same, as made from some faces.
    pub fn owning(self, graph: &AdjacencyGraph, faces: &[FaceId]) -> Self {
        Self { entities: faces.iter().flat_map(|&face| &graph.face(face).numbers).copied().collect(), ..self }
    }

    /// How many edges its profile has. It must have a sweep.
    pub fn edge_count(&self) -> usize {
        self.sweeps[0].profile.edges().count()
    }

    /// Whether a point is in its volume.
    pub fn holds(&self, point: Point3) -> bool {
        /// Two features that abut both hold the points between them.
        const ROUNDING: f64 = 1e-6;
        self.extent.grown(ROUNDING).holds(point)
            && (self.sweeps.iter().any(|sweep| sweep.gauge()(point) > -ROUNDING)
                || self.loft.as_ref().is_some_and(|loft| loft.holds(point))
                || self.facets.as_ref().is_some_and(|volume| volume.mesh.holds(point)))
    }
}

/// The last of some features that holds a point, which settles whether that is material.
pub(super) fn last_at(features: &[Candidate], point: Point3) -> Option<usize> {
    features.iter().rposition(|feature| feature.holds(point))
}

pub(super) fn is_material(features: &[Candidate], point: Point3) -> bool {
    last_at(features, point).is_some_and(|last| features[last].adds)
}
