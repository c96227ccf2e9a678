//! Features as meshes whose tags lead back to their surfaces.

use std::ops::Range;

use itertools::Itertools;
use rayon::prelude::*;

use super::feature::{Feature, Form};
use crate::solid::geometry::space::Extent;
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::body::Body;
use crate::solid::mesh::{Fineness, Mesh};
use crate::solid::sweep::facet::Stations;
use crate::{Error, Result};

/// A body for each of some features.
pub(crate) struct Kit {
    pub bodies: Vec<Body>,
    pub extents: Vec<Extent>,
    pub adds: Vec<bool>,
    /// By tag.
    pub surfaces: Vec<Surface>,
    /// For each tag, its feature.
    pub owners: Vec<usize>,
}

impl Kit {
    /// Meshes each feature grown by its `hair`. Axes `within` some distance of each other share their facets.
    pub fn new(
        features: &[&Feature],
        fineness: Fineness,
        within: f64,
        hair: impl Fn(usize) -> f64 + Sync,
    ) -> Result<Self> {
        let stations = Stations::new(features.iter().flat_map(|feature| feature.sweeps()), fineness, within);
        let meshed = |(i, feature): (usize, &&Feature)| match &feature.form {
            Form::Sweeps(sweeps) => {
                sweeps.iter().map(|sweep| (stations.mesh(sweep, hair(i)), sweep.surfaces())).collect()
            }
            Form::Facets(mesh) => {
                let mut mesh = mesh.clone();
                let surfaces = mesh.tag_by_planes();
                vec![(mesh.grown(hair(i)), surfaces)]
            }
        };
        let mut pieces: Vec<Vec<(Mesh, Vec<Surface>)>> = features.par_iter().enumerate().map(meshed).collect();
        let (mut surfaces, mut owners) = (Vec::new(), Vec::new());
        for (owner, (mesh, own)) in
            pieces.iter_mut().enumerate().flat_map(|(i, own)| own.iter_mut().map(move |piece| (i, piece)))
        {
            mesh.tags.iter_mut().for_each(|tag| *tag += surfaces.len());
            surfaces.append(own);
            owners.resize(surfaces.len(), owner);
        }
        let body = |(pieces, feature): (&Vec<(Mesh, _)>, &&Feature)| {
            let bodies: Result<Vec<Body>> = pieces.iter().map(|piece| Body::new(&piece.0)).collect();
            Ok(Body::united(&bodies.map_err(|why| Error::invalid(format!("feature {}: {why}", feature.name())))?))
        };
        let bodies: Vec<Body> =
            pieces.par_iter().zip(features).map(body).collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;
        let extents = bodies.iter().map(Body::extent).collect();
        Ok(Self { bodies, extents, adds: features.iter().map(|feature| feature.adds).collect(), surfaces, owners })
    }

    /// What some of the features make, in order.
    pub fn applied(&self, features: Range<usize>) -> Body {
        features.collect_vec().chunk_by(|&a, &b| self.adds[a] == self.adds[b]).fold(Body::united([]), |part, run| {
            let bodies = run.iter().map(|&feature| &self.bodies[feature]);
            if self.adds[run[0]] { Body::united(bodies.chain([&part])) } else { part.less(&Body::united(bodies)) }
        })
    }

    /// Divides `body` by some features. Each piece comes with the list of those that it lies in.
    pub fn divide(&self, body: Body, features: impl Iterator<Item = usize>, thinnest: f64) -> Vec<(Vec<usize>, Body)> {
        let whole = body.extent();
        let mut pieces = vec![(Vec::new(), body)];
        for feature in features.filter(|&feature| self.extents[feature].grown(-thinnest).meets(&whole)) {
            let halves = |(list, piece): (Vec<usize>, Body)| {
                if !self.extents[feature].grown(-thinnest).meets(&piece.extent()) {
                    return vec![(list, piece)];
                }
                let [inside, outside] = piece.split(&self.bodies[feature]);
                let within = list.iter().copied().chain([feature]).collect();
                match [&inside, &outside].map(|half| half.is_thicker_than(thinnest)) {
                    [false, _] => vec![(list, piece)],
                    [true, false] => vec![(within, piece)],
                    [true, true] => vec![(list, outside), (within, inside)],
                }
            };
            pieces = pieces.into_iter().flat_map(halves).collect();
        }
        pieces
    }

    /// The volume within the exact surfaces that a mesh stands for.
    pub fn volume(&self, mesh: &Mesh) -> f64 {
        mesh.true_volume(|tag| &self.surfaces[tag])
    }
}
