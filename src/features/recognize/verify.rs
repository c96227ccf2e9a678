//! Rebuilds an answer and compares it with the solid. What differs is kept as facets, so the model is the whole part.

use itertools::Itertools;
use rayon::prelude::*;

use super::candidate::{Candidate, is_material};
use super::sheets::bare_model;
use super::workpiece::Workpiece;
use crate::Result;
use crate::sheet::Attributes;
use crate::solid::geometry::space::{Extent, Frame, Point3};
use crate::solid::mesh::body::Body;
use crate::solid::mesh::{area_vector, breadth, centroid};

/// A place where the model is not the solid.
pub(super) struct Flaw {
    pub point: Point3,
    pub extent: Extent,
    pub area: f64,
    /// Or else the model has material there that it should not.
    pub is_missing: bool,
    pub face: Option<usize>,
}

/// The probes that the features get wrong, and the facets of the model that lie on no face.
pub(super) fn flaws(site: &Workpiece, features: &[Candidate]) -> Result<Vec<Flaw>> {
    let (study, mut flaws) = (&site.study, Vec::new());
    for probe in site.probes.iter().flatten() {
        for (point, is_missing) in [(probe.outside, false), (probe.inside, true)]
            .into_iter()
            .filter(|&(point, inside)| is_material(features, point) != inside)
        {
            flaws.push(Flaw {
                point,
                extent: study.points(probe.face).collect(),
                area: probe.area,
                is_missing,
                face: Some(probe.face),
            });
        }
    }
    let built = bare_model(features)?.built(study.fineness(), 1.0)?.rough;
    let astray = |triangle: usize| {
        let corners = Some(built.corners(triangle)).filter(|&corners| breadth(corners) > site.slack / 4.0)?;
        let middle = centroid(corners);
        let point = [middle]
            .into_iter()
            .chain(corners.map(|corner| middle.lerp(&corner, 0.8)))
            .find(|&point| !site.near.touches(&study.mesh, point, site.slack))?;
        let (area, is_missing) = (area_vector(corners).norm(), site.headroom(point, &Frame::identity()).1);
        let point = point - area_vector(corners) * (site.slack / 2.0 / area);
        Some(Flaw { point, extent: corners.into_iter().collect(), area, is_missing, face: None })
    };
    flaws.par_extend((0..built.triangles.len()).into_par_iter().with_min_len(256).filter_map(astray));
    if flaws.is_empty() && (built.volume() - study.mesh.volume()).abs() > site.slack * study.mesh.area() {
        flaws.extend([false, true].map(|is_missing| Flaw {
            point: site.stock.centre(),
            extent: site.stock,
            area: study.mesh.area(),
            is_missing,
            face: None,
        }));
    }
    flaws.sort_by(|a, b| b.area.total_cmp(&a.area));
    Ok(flaws)
}

/// For each box round some flaws, the air in it to take away, and the material in it to put back if any is missing.
pub(super) fn patches(site: &Workpiece, flaws: &[Flaw]) -> Result<Vec<Candidate>> {
    let mut boxes: Vec<Extent> = Vec::new();
    for flaw in flaws {
        let mut own = flaw.extent.grown(2.0 * site.slack);
        while let Some(other) = boxes.iter().position(|other| other.meets(&own)) {
            own = own.union(boxes.swap_remove(other));
        }
        boxes.push(own);
    }
    let (part, mut patches) = (Body::new(&site.study.mesh)?, Vec::new());
    for own in boxes {
        let within = flaws.iter().filter(|flaw| own.meets(&flaw.extent));
        for (body, adds) in Body::hull(&own.corners().collect_vec()).split(&part).into_iter().zip([true, false]) {
            let flaws = within.clone().filter(|flaw| flaw.is_missing == adds).collect_vec();
            if !flaws.is_empty() && !body.is_empty() {
                let found = Candidate {
                    adds,
                    extent: Some(own),
                    facets: Some(body.mesh()),
                    label: Attributes::default().with("type", "unknown"),
                    ..Candidate::default()
                };
                patches
                    .push(found.owning(&site.study, &flaws.iter().filter_map(|flaw| flaw.face).unique().collect_vec()));
            }
        }
    }
    Ok(patches)
}
