//! The part that a model makes, as a mesh or as a picture.
//!
//! A later feature must win wherever its faces coincide with an earlier one's: a hole that ends exactly at a face must
//! break through it. So each feature is grown by a *hair*, a small share of the tolerance, more than those that it
//! must win against. The slivers and short edges that this leaves are *specks*, which are cleaned away afterwards.

use itertools::Itertools;

use super::bodies::FeatureBodies;
use super::feature::Feature;
use super::history::Model;
use crate::sheet::{Units, Warnings};
use crate::solid::brep::rebuild::Tagged;
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::Fineness;
use crate::solid::mesh::body::Body;
use crate::solid::{Mesh, Picture, Vector3};
use crate::{Error, Result};

/// A hair is this share of the tolerance: far above rounding, and far below anything that was drawn.
const HAIR: f64 = 0.02;
/// No feature is grown by more than this share of the tolerance. A long chain of features gets thinner hairs.
const MOST_GROWTH: f64 = 0.1;
/// A speck is narrower than this many times the greatest growth.
const SPECK: f64 = 6.0;

/// The part that a model makes, in millimetres.
pub struct Shape {
    /// For each solid of the model, its mesh, which is still grown by its hairs.
    solids: Vec<Mesh>,
    /// By tag.
    pub(crate) surfaces: Vec<Surface>,
    /// For each surface, its feature.
    pub(crate) owners: Vec<usize>,
    /// For each feature, what a picture's legend calls it.
    titles: Vec<String>,
    /// Whatever is narrower than this comes of the hairs.
    pub(super) speck: f64,
    tolerance: f64,
}

/// Which of the space that a model's features take is meant.
pub(super) enum Selection {
    /// What they leave as material.
    Material,
    /// What lies in all the features at these places, and in no other.
    Cell(Vec<usize>),
}

impl Model {
    /// Builds the part, with facets that stray by about `chord` millimetres at most.
    pub fn shape(&self, chord: f64, warnings: &mut Warnings) -> Result<Shape> {
        self.in_millimetres(warnings)?.built(Fineness::fine(chord), 1.0)?.unless_empty()
    }

    pub(super) fn in_millimetres(&self, warnings: &mut Warnings) -> Result<Self> {
        if self.units().is_none() && !self.features.is_empty() {
            warnings.push("the model does not say its units, and was taken to be in millimetres");
        }
        self.in_units(self.units().map(|_| Units::MM))
    }

    /// Applies the features in order, with hairs that are thicker than usual by a factor of `coarseness`.
    pub(crate) fn built(&self, fineness: Fineness, coarseness: f64) -> Result<Shape> {
        self.selected(&Selection::Material, fineness, coarseness)
    }

    /// The same for any selection of space.
    pub(super) fn selected(&self, selection: &Selection, fineness: Fineness, coarseness: f64) -> Result<Shape> {
        let (features, tolerance) = (self.features.iter().collect_vec(), self.tolerance().get());
        let hairs = match selection {
            Selection::Material => hair_counts(&self.features, tolerance),
            // The features that a cell lies outside win against those that it lies in.
            Selection::Cell(inside) => {
                (0..features.len()).map(|place| if inside.contains(&place) { 1 } else { 2 }).collect()
            }
        };
        let most_hairs = f64::from(hairs.iter().copied().max().unwrap_or(1));
        let hair = coarseness * tolerance * HAIR.min(MOST_GROWTH / most_hairs);
        let bodies = FeatureBodies::new(&features, fineness, tolerance, |feature| hair * f64::from(hairs[feature]))?;
        let solids = match selection {
            Selection::Material => {
                self.features_by_solid().into_iter().map(|features| bodies.applied(features.into_iter())).collect()
            }
            Selection::Cell(inside) => vec![bodies.cell(inside)],
        };
        Ok(Shape {
            solids: solids.iter().map(Body::mesh).collect(),
            surfaces: bodies.surfaces,
            owners: bodies.owners,
            titles: self.features.iter().map(Feature::title).collect(),
            speck: SPECK * hair * most_hairs,
            tolerance,
        })
    }
}

/// By how many hairs each feature is grown: by one more than any earlier feature near it that does the opposite, and by
/// no fewer than any that does the same.
fn hair_counts(features: &[Feature], tolerance: f64) -> Vec<u32> {
    let extents = features.iter().map(|feature| feature.extent().grown(tolerance)).collect_vec();
    let mut counts: Vec<u32> = Vec::with_capacity(features.len());
    for (i, feature) in features.iter().enumerate() {
        let near = (0..i).filter(|&earlier| extents[earlier].meets(&extents[i]));
        let needed = near.map(|earlier| counts[earlier] + u32::from(features[earlier].adds != feature.adds));
        counts.push(needed.max().unwrap_or(1));
    }
    counts
}

impl Shape {
    pub(super) fn no_material() -> Error {
        Error::invalid("the features leave no material")
    }

    fn unless_empty(self) -> Result<Self> {
        let is_empty = self.solids.iter().all(|solid| solid.triangles.is_empty());
        if is_empty { Err(Self::no_material()) } else { Ok(self) }
    }

    /// All its solids, still grown by their hairs.
    pub(crate) fn rough(&self) -> Mesh {
        Mesh::joined(&self.solids)
    }

    pub(super) fn tagged<'a>(&'a self, mesh: &'a Mesh) -> Tagged<'a> {
        Tagged { mesh, surfaces: &self.surfaces, speck: self.speck, tolerance: self.tolerance }
    }

    /// A watertight mesh.
    pub fn mesh(&self) -> Mesh {
        self.tagged(&self.rough()).combed()
    }

    /// A view from the direction `eye`, with a colour for each feature.
    pub fn picture(&self, eye: Vector3) -> Picture {
        let mut picture = Picture::new(&self.mesh(), eye, |tag| self.owners[tag]);
        let shown = picture.tiles.iter().map(|tile| tile.colour).sorted_unstable().dedup();
        picture.legend = shown.map(|feature| (feature, self.titles[feature].clone())).collect();
        picture
    }
}
