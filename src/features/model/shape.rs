//! The part that a model makes, as a mesh, as exact solids or as a picture.

use itertools::Itertools;

use super::Model;
use super::kit::Kit;
use crate::sheet::{Number, Units, Warnings};
use crate::solid::brep::rebuild::Tagged;
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::Fineness;
use crate::solid::{Mesh, Picture, Solid, Vector3};
use crate::{Error, Result};

/// Each feature is grown by this share of the tolerance more than those of the other kind that it follows.
const HAIR: f64 = 0.02;
/// No feature is grown by more than this share, however long the chain before it.
const MOST_HAIR: f64 = 0.1;
/// What growing leaves is narrower than this many of the thickest hairs.
const SPECK: f64 = 6.0;

/// Features from an imprecise file leave films between faces that should coincide. Hairs so many times as thick clear them.
const COARSER: [f64; 3] = [3.0, 10.0, 30.0];

/// The part that a model makes, in millimetres.
pub struct Shape {
    /// Still grown by its hairs.
    pub(crate) rough: Mesh,
    pub(crate) surfaces: Vec<Surface>,
    /// For each surface, its feature.
    pub(crate) owners: Vec<usize>,
    titles: Vec<String>,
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
        let build = |coarseness: f64| model.built(Fineness::fine(chord), coarseness)?.unless_empty();
        let shape = build(1.0)?;
        let exact = shape.bodies().map(|body| (shape.exact(&body), body)).collect_vec();
        for coarseness in COARSER.into_iter().filter(|_| exact.iter().any(|own| own.0.is_err())) {
            let shape = build(coarseness)?;
            if let Ok(solids) = shape.bodies().map(|body| shape.exact(&body)).collect() {
                if shape.speck > model.tolerance().get() {
                    let speck = Number::rounded(shape.speck, 2);
                    warnings.push(format!("some faces all but coincide, so those within {speck} mm were taken as one"));
                }
                return Ok(solids);
            }
        }
        let solid = |(exact, body): (Result<Solid>, Mesh)| {
            exact.or_else(|why| {
                warnings.push(format!("{why}, so this body is written as flat facets"));
                Solid::of_facets(&shape.tagged(&body).combed())
            })
        };
        exact.into_iter().map(solid).collect()
    }

    fn in_millimetres(&self, warnings: &mut Warnings) -> Result<Self> {
        if self.units().is_none() && !self.features.is_empty() {
            warnings.push("the model does not say its units, and was taken to be in millimetres");
        }
        self.in_units(self.units().map(|_| Units::MM))
    }

    /// A later feature must win wherever its faces coincide with an earlier one's, so it is grown by a hair more.
    ///
    /// Hairs are thicker than usual by a factor of `coarseness`.
    pub(crate) fn built(&self, fineness: Fineness, coarseness: f64) -> Result<Shape> {
        let (features, tolerance) = (self.features.iter().collect_vec(), self.tolerance().get());
        let extents = features.iter().map(|feature| feature.extent().grown(tolerance)).collect_vec();
        let mut levels: Vec<u32> = Vec::with_capacity(features.len());
        for (i, feature) in features.iter().enumerate() {
            let earlier = (0..i).filter(|&other| extents[other].meets(&extents[i]));
            levels.push(
                earlier.map(|other| levels[other] + u32::from(features[other].adds != feature.adds)).max().unwrap_or(1),
            );
        }
        let highest = f64::from(levels.iter().copied().max().unwrap_or(1));
        let hair = coarseness * tolerance * HAIR.min(MOST_HAIR / highest);
        let kit = Kit::new(&features, fineness, tolerance, |i| hair * f64::from(levels[i]))?;
        let (rough, titles) =
            (kit.applied(0..features.len()).mesh(), features.iter().map(|feature| feature.title()).collect());
        Ok(Shape { rough, surfaces: kit.surfaces, owners: kit.owners, titles, speck: SPECK * hair * highest, fineness })
    }
}

impl Shape {
    fn unless_empty(self) -> Result<Self> {
        if self.rough.triangles.is_empty() { Err(Error::invalid("the features leave no material")) } else { Ok(self) }
    }

    fn tagged<'a>(&'a self, mesh: &'a Mesh) -> Tagged<'a> {
        Tagged { mesh, surfaces: &self.surfaces, speck: self.speck }
    }

    fn bodies(&self) -> impl Iterator<Item = Mesh> {
        self.rough.bodies().into_iter().filter(|body| 2.0 * body.volume() > self.speck * body.area())
    }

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
