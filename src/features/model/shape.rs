//! The part that a model makes, as a mesh, as exact solids or as a picture.
//!
//! A later feature must win wherever its faces coincide with an earlier one's: a hole that ends exactly at a face must
//! break through it. So each feature is grown by a *hair*, a small share of the tolerance, more than those that it
//! must win against. The slivers and short edges that this leaves are *specks*, which are cleaned away afterwards.

use itertools::Itertools;

use super::bodies::FeatureBodies;
use super::feature::Feature;
use super::history::Model;
use crate::sheet::{Number, Units, Warnings};
use crate::solid::brep::rebuild::Tagged;
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::Fineness;
use crate::solid::{Mesh, Picture, Solid, Vector3};
use crate::{Error, Result};

/// A hair is this share of the tolerance: far above rounding, and far below anything that was drawn.
const HAIR: f64 = 0.02;
/// No feature is grown by more than this share of the tolerance. A long chain of features gets thinner hairs.
const MOST_GROWTH: f64 = 0.1;
/// A speck is narrower than this many times the greatest growth.
const SPECK: f64 = 6.0;
/// Features from an imprecise file leave films between faces that should coincide. Hairs so many times as thick are
/// tried in turn to clear them.
const COARSER_HAIRS: [f64; 3] = [3.0, 10.0, 30.0];

/// The part that a model makes, in millimetres.
pub struct Shape {
    /// Still grown by its hairs.
    pub(crate) rough: Mesh,
    /// By tag.
    pub(crate) surfaces: Vec<Surface>,
    /// For each surface, its feature.
    pub(crate) owners: Vec<usize>,
    /// For each feature, what a picture's legend calls it.
    titles: Vec<String>,
    /// Whatever is narrower than this comes of the hairs.
    speck: f64,
    fineness: Fineness,
}

impl Model {
    /// Builds the part, with facets that stray by about `chord` millimetres at most.
    pub fn shape(&self, chord: f64, warnings: &mut Warnings) -> Result<Shape> {
        self.in_millimetres(warnings)?.built(Fineness::fine(chord), 1.0)?.unless_empty()
    }

    /// Each body with its exact faces. One whose surfaces graze each other is given as facets, with a warning.
    pub fn solids(&self, chord: f64, warnings: &mut Warnings) -> Result<Vec<Solid>> {
        let model = self.in_millimetres(warnings)?;
        let shape = model.built(Fineness::fine(chord), 1.0)?.unless_empty()?;
        let bodies = shape.bodies().collect_vec();
        let attempts = bodies.iter().map(|body| shape.exact(body)).collect_vec();
        if attempts.iter().any(Result::is_err)
            && let Some(solids) = model.solids_with_coarser_hairs(chord, warnings)?
        {
            return Ok(solids);
        }
        let mut solids = Vec::new();
        for (body, attempt) in bodies.iter().zip(attempts) {
            solids.push(match attempt {
                Ok(solid) => solid,
                Err(why) => {
                    warnings.push(format!("{why}, so this body is written as flat facets"));
                    Solid::of_facets(&shape.tagged(body).combed())?
                }
            });
        }
        Ok(solids)
    }

    /// The exact solids by the thinnest hairs with which every body has them, if there are any such.
    fn solids_with_coarser_hairs(&self, chord: f64, warnings: &mut Warnings) -> Result<Option<Vec<Solid>>> {
        for coarseness in COARSER_HAIRS {
            let shape = self.built(Fineness::fine(chord), coarseness)?.unless_empty()?;
            // Why this try failed is not kept: if all fail, the caller reports the failure of its own.
            let Ok(solids) = shape.bodies().map(|body| shape.exact(&body)).collect() else { continue };
            if shape.speck > self.tolerance().get() {
                let speck = Number::rounded(shape.speck, 2);
                warnings.push(format!("some faces all but coincide, so those within {speck} mm were taken as one"));
            }
            return Ok(Some(solids));
        }
        Ok(None)
    }

    fn in_millimetres(&self, warnings: &mut Warnings) -> Result<Self> {
        if self.units().is_none() && !self.features.is_empty() {
            warnings.push("the model does not say its units, and was taken to be in millimetres");
        }
        self.in_units(self.units().map(|_| Units::MM))
    }

    /// Applies the features in order, with hairs that are thicker than usual by a factor of `coarseness`.
    pub(crate) fn built(&self, fineness: Fineness, coarseness: f64) -> Result<Shape> {
        let (features, tolerance) = (self.features.iter().collect_vec(), self.tolerance().get());
        let hairs = hair_counts(&self.features, tolerance);
        let most_hairs = f64::from(hairs.iter().copied().max().unwrap_or(1));
        let hair = coarseness * tolerance * HAIR.min(MOST_GROWTH / most_hairs);
        let bodies = FeatureBodies::new(&features, fineness, tolerance, |feature| hair * f64::from(hairs[feature]))?;
        let mut rough = Mesh::default();
        for solid in self.features_by_solid() {
            rough.append(&bodies.applied(solid.into_iter()).mesh(), |tag| tag);
        }
        Ok(Shape {
            rough,
            surfaces: bodies.surfaces,
            owners: bodies.owners,
            titles: self.features.iter().map(Feature::title).collect(),
            speck: SPECK * hair * most_hairs,
            fineness,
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
    fn unless_empty(self) -> Result<Self> {
        if self.rough.triangles.is_empty() { Err(Error::invalid("the features leave no material")) } else { Ok(self) }
    }

    fn tagged<'a>(&'a self, mesh: &'a Mesh) -> Tagged<'a> {
        Tagged { mesh, surfaces: &self.surfaces, speck: self.speck }
    }

    /// The connected bodies whose mean thickness is more than a speck's.
    fn bodies(&self) -> impl Iterator<Item = Mesh> {
        self.rough.bodies().into_iter().filter(|body| 2.0 * body.volume() > self.speck * body.area())
    }

    /// One body with exact faces, rims and vertices.
    fn exact(&self, body: &Mesh) -> Result<Solid> {
        self.tagged(body).solid(self.fineness, |_| Vec::new())
    }

    /// A watertight mesh.
    pub fn mesh(&self) -> Mesh {
        self.tagged(&self.rough).combed()
    }

    /// A view from the direction `eye`, with a colour for each feature.
    pub fn picture(&self, eye: Vector3) -> Picture {
        let mut picture = Picture::new(&self.mesh(), eye, |tag| self.owners[tag]);
        let shown = picture.tiles.iter().map(|tile| tile.colour).sorted_unstable().dedup();
        picture.legend = shown.map(|feature| (feature, self.titles[feature].clone())).collect();
        picture
    }
}
