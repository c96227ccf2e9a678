//! A feature as it is found, before it has a name or a sheet.

use crate::features::model::path::Path;
use crate::geom::Tolerance;
use crate::planar::region::profile::Profile;
use crate::sheet::Attributes;
use crate::solid::Mesh;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::geometry::space::{Extent, Frame, Point3};
use crate::solid::sweep::Sweep;

/// A profile that follows a path from a plane.
#[derive(Clone)]
pub(super) struct Run {
    pub plane: Frame,
    pub profile: Profile,
    pub path: Path,
}

#[derive(Clone, Default)]
pub(super) struct Candidate {
    pub sweeps: Vec<Sweep>,
    pub extent: Option<Extent>,
    pub adds: bool,
    /// Its type and dimensions.
    pub label: Attributes,
    /// The STEP entities of the faces that it was made from.
    pub faces: Vec<u64>,
    /// A larger sweep that is clear too, in case this leaves something standing.
    pub spare: Option<Sweep>,
    /// What the sweeps were made from, for a blend or a path.
    pub run: Option<Run>,
    /// For what no sweep explains.
    pub facets: Option<Mesh>,
}

impl Candidate {
    /// A feature of a type that removes one sweep.
    pub fn new(kind: &str, sweep: Sweep) -> Self {
        Self {
            extent: Some(sweep.extent()),
            sweeps: vec![sweep],
            label: Attributes::default().with("type", kind),
            ..Self::default()
        }
    }

    pub fn of_run(kind: &str, run: Run) -> Option<Self> {
        let sweeps = run.path.sweeps(run.plane, &run.profile, Tolerance::DEFAULT.get()).ok()?;
        let (extent, label) =
            (Some(sweeps.iter().map(Sweep::extent).collect()), Attributes::default().with("type", kind));
        Some(Self { sweeps, extent, label, run: Some(run), ..Self::default() })
    }

    pub fn with(self, key: &str, value: &str) -> Self {
        Self { label: self.label.with(key, value), ..self }
    }

    pub fn through(self, is_through: bool) -> Self {
        self.with("through", if is_through { "yes" } else { "no" })
    }

    pub fn sized(mut self, key: &str, size: f64) -> Self {
        self.label.set_number(key, Tolerance::DEFAULT.tidy(size));
        self
    }

    pub fn owning(self, study: &AdjacencyGraph, faces: &[usize]) -> Self {
        Self { faces: faces.iter().flat_map(|&face| &study.solid.faces[face].numbers).copied().collect(), ..self }
    }

    pub fn kind(&self) -> &str {
        self.label.get("type").unwrap_or_default()
    }

    pub fn bulk(&self) -> f64 {
        self.extent.map_or(0.0, |extent| extent.size().product())
    }

    pub fn holds(&self, point: Point3) -> bool {
        /// Two features that abut both hold the points between them.
        const ROUNDING: f64 = -1e-6;
        self.extent.is_some_and(|extent| extent.grown(-ROUNDING).holds(point))
            && self.sweeps.iter().any(|sweep| sweep.gauge()(point) > ROUNDING)
    }
}

/// The last of some features that holds a point, which settles whether that is material.
pub(super) fn last_at(features: &[Candidate], point: Point3) -> Option<usize> {
    features.iter().rposition(|feature| feature.holds(point))
}

pub(super) fn is_material(features: &[Candidate], point: Point3) -> bool {
    last_at(features, point).is_some_and(|last| features[last].adds)
}
