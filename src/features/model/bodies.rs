//! Features as mesh bodies, on which booleans can be done.
//!
//! Every triangle has a tag, which survives the booleans. It leads back to the exact surface that the triangle stands
//! for, and to the feature that made it.

use itertools::Itertools;
use rayon::prelude::*;

use super::feature::{Feature, Form};
use crate::solid::geometry::space::Extent;
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::body::Body;
use crate::solid::mesh::{Fineness, Mesh};
use crate::solid::sweep::facet::Stations;
use crate::{Error, Result};

/// More features than this in one boolean are a crowd, and the part is cut into a tile for every so many of them.
const CROWD: usize = 200;
const FEATURES_FOR_A_TILE: f64 = 4.0;

/// A body for each of some features, which are known by their places in that list.
pub(crate) struct FeatureBodies {
    /// By feature.
    pub bodies: Vec<Body>,
    /// By feature, the box round its body.
    pub extents: Vec<Extent>,
    /// By feature, whether it adds material.
    pub adds: Vec<bool>,
    /// By tag.
    pub surfaces: Vec<Surface>,
    /// By tag, the feature that has the surface.
    pub owners: Vec<usize>,
}

/// A part of a body that lies wholly inside or wholly outside each feature that divided it.
pub(super) struct Piece {
    /// The features that it lies in, in the order in which they divided it.
    pub features: Vec<usize>,
    pub body: Body,
}

/// The mesh of one sweep, or of a feature's facets, with the surfaces that its tags count.
struct TaggedMesh {
    mesh: Mesh,
    surfaces: Vec<Surface>,
}

impl FeatureBodies {
    /// Meshes each feature with its faces moved out by its `growth`, which may be negative.
    ///
    /// Arcs about axes that agree within the tolerance share their angles, so faces that coincide have facets that do.
    pub fn new(
        features: &[&Feature],
        fineness: Fineness,
        tolerance: f64,
        growth: impl Fn(usize) -> f64 + Sync,
    ) -> Result<Self> {
        let stations = Stations::new(features.iter().flat_map(|feature| feature.sweeps()), fineness, tolerance);
        let mut meshes: Vec<Vec<TaggedMesh>> =
            features.par_iter().enumerate().map(|(i, feature)| meshes_of(feature, &stations, growth(i))).collect();

        // Each mesh counts its tags from zero. Number them on through all the features instead.
        let (mut surfaces, mut owners) = (Vec::new(), Vec::new());
        for (feature, meshes) in meshes.iter_mut().enumerate() {
            for tagged in meshes {
                for tag in &mut tagged.mesh.tags {
                    *tag += surfaces.len();
                }
                surfaces.append(&mut tagged.surfaces);
                owners.resize(surfaces.len(), feature);
            }
        }

        // All the results are gathered first, so that the error is that of the first feature, whichever ends first.
        let results: Vec<Result<Body>> =
            meshes.par_iter().zip(features).map(|(meshes, feature)| body_of(feature, meshes)).collect();
        let bodies: Vec<Body> = results.into_iter().try_collect()?;
        let extents = bodies.iter().map(Body::extent).collect();
        Ok(Self { bodies, extents, adds: features.iter().map(|feature| feature.adds).collect(), surfaces, owners })
    }

    /// The part that some of the features make, in order.
    pub fn applied(&self, features: impl Iterator<Item = usize>) -> Body {
        let mut part = Body::united([]);
        // Features in a row that all add, or all remove, take one boolean between them.
        for run in features.collect_vec().chunk_by(|&a, &b| self.adds[a] == self.adds[b]) {
            let bodies = run.iter().map(|&feature| &self.bodies[feature]);
            // A triangle takes time in the square of the holes that are cut in it, so a crowd of them gets more triangles.
            if run.len() > CROWD && !part.is_empty() {
                part = part.refined(part.extent().size().max() / (run.len() as f64 / FEATURES_FOR_A_TILE).sqrt());
            }
            part =
                if self.adds[run[0]] { Body::united(bodies.chain([&part])) } else { part.less(&Body::united(bodies)) };
        }
        part
    }

    /// What lies `inside` all of some features, and outside the others.
    pub(super) fn cell(&self, inside: &[usize]) -> Body {
        let own = inside.iter().map(|&feature| self.bodies[feature].clone());
        let common = own.reduce(|common, body| common.within(&body)).unwrap_or_else(|| Body::united([]));
        let others = (0..self.bodies.len())
            .filter(|other| !inside.contains(other) && self.extents[*other].meets(&common.extent()));
        common.less(&Body::united(others.map(|other| &self.bodies[other])))
    }

    /// Divides `body` by some features. A cut that would take off less than `thinnest` is not made.
    pub(super) fn divide(&self, body: Body, features: impl Iterator<Item = usize>, thinnest: f64) -> Vec<Piece> {
        let whole = body.extent();
        let mut pieces = vec![Piece { features: Vec::new(), body }];
        for feature in features {
            let reach = self.extents[feature].grown(-thinnest);
            if !reach.meets(&whole) {
                continue;
            }
            for mut piece in std::mem::take(&mut pieces) {
                if !reach.meets(&piece.body.extent()) {
                    pieces.push(piece);
                    continue;
                }
                let [inside, outside] = piece.body.split(&self.bodies[feature]);
                if !inside.is_thicker_than(thinnest) {
                    pieces.push(piece);
                    continue;
                }
                if outside.is_thicker_than(thinnest) {
                    pieces.push(Piece { features: piece.features.clone(), body: outside });
                    piece.body = inside;
                }
                piece.features.push(feature);
                pieces.push(piece);
            }
        }
        pieces
    }

    /// The volume within the exact surfaces that a mesh stands for.
    pub fn volume(&self, mesh: &Mesh) -> f64 {
        mesh.true_volume(|tag| &self.surfaces[tag])
    }
}

fn meshes_of(feature: &Feature, stations: &Stations, growth: f64) -> Vec<TaggedMesh> {
    match &feature.form {
        Form::Sweeps(sweeps) => sweeps
            .iter()
            .map(|sweep| TaggedMesh { mesh: stations.mesh(sweep, growth), surfaces: sweep.surfaces() })
            .collect(),
        // Its margin keeps it clear of its supports, so it needs no hair.
        Form::Loft(loft) => vec![TaggedMesh { mesh: loft.mesh(stations.fineness), surfaces: loft.surfaces() }],
        Form::Facets(facets) => vec![TaggedMesh { mesh: facets.mesh.grown(growth), surfaces: facets.surfaces.clone() }],
    }
}

fn body_of(feature: &Feature, meshes: &[TaggedMesh]) -> Result<Body> {
    let bodies: Result<Vec<Body>> = meshes.iter().map(|tagged| Body::new(&tagged.mesh)).collect();
    let bodies = bodies.map_err(|why| Error::invalid(format!("feature {}: {why}", feature.name())))?;
    Ok(Body::united(&bodies))
}
