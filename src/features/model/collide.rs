//! Where two parts overlap or come near, feature by feature: section 3.3 of the paper.
//!
//! Given two models in the same coordinates, this promises a collision for each connected overlap of a shown cell of
//! one with a shown cell of the other, with both cells' lists of features. Parts that only touch do not collide.
//! The paper stops there (section 5). `misfit` goes on to name the dimension that is at fault.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};

use super::bodies::FeatureBodies;
use super::feature::Feature;
use super::history::Model;
use super::misfit::{FeatureSize, Misfit, misfit_of_features, tightest_fit};
use super::table::name_list;
use crate::Result;
use crate::features::kind::Dimension;
use crate::geom::Tolerance;
use crate::sheet::{Cell, Length, Number, Table};
use crate::solid::Mesh;
use crate::solid::geometry::space::{Extent, Frame, Point3, are_coaxial};
use crate::solid::geometry::surface::Cylinder;
use crate::solid::mesh::body::{Body, gap_between};
use crate::solid::mesh::near::Near;
use crate::solid::mesh::{Fineness, area_vector};

/// All material is shrunk by this share of the tolerance, so that parts which touch do not meet.
const SHRINKAGE: f64 = 0.01;
/// Two facets look at each other if the cosine between their normals is below this: within 60° of face to face.
const FACING: f64 = -0.5;
/// The significant digits that are given of an overlap's volume.
const VOLUME_DIGITS: i32 = 6;

/// A place where two parts overlap, or are nearer than they should be. It is in the first part's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Collision {
    /// Of the overlap, to six digits. It is zero for a gap.
    pub volume: f64,
    /// The names of the first part's features that the overlap lies in, or of the one whose face bounds the gap.
    pub a_features: Vec<String>,
    /// Likewise, of the second part.
    pub b_features: Vec<String>,
    /// The least distance between two faces that do not overlap, but are within the clearance.
    pub gap: Option<f64>,
    /// The sizes that are at fault, if one feature goes into the other.
    pub cause: Option<Misfit>,
}

impl Model {
    /// Each overlap of two shown cells, and then each two features whose faces are within `clearance` of each other.
    pub fn list_collisions(&self, other: &Self, clearance: Option<Length>) -> Result<Vec<Collision>> {
        let other = other.in_units(if self.features.is_empty() { other.units() } else { self.units() })?;
        let (solids, others) = (self.by_solid(), other.by_solid());
        let reach = clearance.map_or(Ok(0.0), |clearance| clearance.resolve(self.units()))?.max(0.0);
        let extent_of = |model: &Self| model.features.iter().map(Feature::extent).collect::<Extent>().grown(reach);
        let near = iproduct!(&solids, &others).filter(|(own, other)| extent_of(own).meets(&extent_of(other)));
        near.map(|(own, other)| own.collisions_of_one_solid(other, clearance)).flatten_ok().collect()
    }

    /// The same, where each model is one solid and both have the same units.
    fn collisions_of_one_solid(&self, other: &Self, clearance: Option<Length>) -> Result<Vec<Collision>> {
        let assembly = Assembly::new(self, other)?;
        let mut collisions = Vec::new();
        let mut colliding_pairs = Vec::new();
        for overlap in assembly.overlaps() {
            let pairs = assembly.bounding_pairs(&overlap.mesh);
            let cause = assembly.pin_in_hole(&overlap.mesh).or_else(|| {
                pairs.iter().find_map(|&pair| misfit_of_features(assembly.features_of(pair), assembly.tolerance))
            });
            let volume = Number::rounded(overlap.volume, VOLUME_DIGITS).0;
            let [a_features, b_features] = assembly.names_by_part(&overlap.features);
            collisions.push(Collision { volume, a_features, b_features, gap: None, cause });
            colliding_pairs.extend(pairs);
        }

        let Some(clearance) = clearance else { return Ok(collisions) };
        // A gap that is the clearance to within the tolerance is wide enough.
        let limit = clearance.resolve(self.units())? - assembly.tolerance.get();
        for (pair, gap) in assembly.gaps(limit) {
            if !colliding_pairs.contains(&pair) {
                let cause = tightest_fit(assembly.features_of(pair), assembly.tolerance).map(|fit| fit.sizes);
                let gap = Some(rounded_to_tolerance(gap, assembly.tolerance));
                let [a_features, b_features] = assembly.names_by_part(&pair);
                collisions.push(Collision { volume: 0.0, a_features, b_features, gap, cause });
            }
        }
        Ok(collisions)
    }

    /// The table `volume a_features b_features gap cause`, in this model's units.
    ///
    /// It has a row for each two shown cells that overlap, and for each two features that are within `clearance`.
    pub fn collisions(&self, other: &Self, clearance: Option<Length>) -> Result<Table> {
        let mut table = Table::new(["volume", "a_features", "b_features", "gap", "cause"]);
        for collision in self.list_collisions(other, clearance)? {
            table.push([
                collision.volume.into(),
                name_list(&collision.a_features),
                name_list(&collision.b_features),
                collision.gap.into(),
                Cell::from(collision.cause.as_ref().map(Misfit::to_string).as_deref()),
            ]);
        }
        Ok(table)
    }
}

/// Two parts together. Their features are in one list, the first part's and then the second's.
struct Assembly<'a> {
    features: Vec<&'a Feature>,
    /// How many of the features are the first part's.
    first_count: usize,
    bodies: FeatureBodies,
    /// The material of each part.
    parts: [Body; 2],
    tolerance: Tolerance,
}

/// A feature of the first part and one of the second, by their places in the assembly.
type FeaturePair = [usize; 2];

/// A connected volume that is material in both parts, and lies in one cell of each.
struct Overlap {
    /// The two cells' lists, one after the other.
    features: Vec<usize>,
    mesh: Mesh,
    volume: f64,
}

/// A cylinder that bounds an overlap.
struct RoundWall {
    feature: usize,
    axis: Frame,
    radius: f64,
    /// Whether the overlap is inside it, as it is inside a pin's wall. It is outside a hole's.
    is_pin: bool,
}

impl<'a> Assembly<'a> {
    fn new(first: &'a Model, second: &'a Model) -> Result<Self> {
        let tolerance = std::cmp::max_by(first.tolerance(), second.tolerance(), |a, b| a.get().total_cmp(&b.get()));
        let features = first.features.iter().chain(&second.features).collect_vec();
        // Material shrinks when what adds is made smaller, and what removes larger.
        let growth = |feature: usize| SHRINKAGE * tolerance.get() * if features[feature].adds { -1.0 } else { 1.0 };
        let bodies = FeatureBodies::new(&features, Fineness::fine(tolerance.get()), tolerance.get(), growth)?;
        let first_count = first.features.len();
        let parts = [bodies.applied(0..first_count), bodies.applied(first_count..features.len())];
        Ok(Self { features, first_count, bodies, parts, tolerance })
    }

    fn is_of_first_part(&self, feature: usize) -> bool {
        feature < self.first_count
    }

    fn features_of(&self, pair: FeaturePair) -> [&Feature; 2] {
        pair.map(|feature| self.features[feature])
    }

    /// The names of those among some features that are the first part's, and of those that are the second's.
    fn names_by_part(&self, features: &[usize]) -> [Vec<String>; 2] {
        let mut names = [Vec::new(), Vec::new()];
        for &feature in features {
            let part = if self.is_of_first_part(feature) { 0 } else { 1 };
            names[part].push(self.features[feature].name().to_owned());
        }
        names
    }

    /// The overlaps, in the order of their features and then of their places.
    ///
    /// The paper intersects each two shown cells. It comes to the same, with far fewer booleans, to intersect the parts
    /// once and divide that by the features.
    fn overlaps(&self) -> Vec<Overlap> {
        let common = self.parts[0].within(&self.parts[1]);
        let mut pieces = self.bodies.divide(common, 0..self.features.len(), SHRINKAGE * self.tolerance.get());
        pieces.sort_by(|a, b| a.features.cmp(&b.features));
        let mut overlaps = Vec::new();
        for piece in pieces {
            let mut connected = Vec::new();
            for mesh in piece.body.mesh().bodies() {
                // Curved faces that touch leave slivers between their facets, to which the exact surfaces give no
                // volume. A true overlap is on average more than half the tolerance thick.
                let volume = self.bodies.volume(&mesh);
                if 4.0 * volume > self.tolerance.get() * mesh.area() {
                    connected.push(Overlap { features: piece.features.clone(), mesh, volume });
                }
            }
            connected.sort_by(|a, b| by_lowest_corner(&a.mesh, &b.mesh));
            overlaps.append(&mut connected);
        }
        overlaps
    }

    /// Each two features, one of each part, whose faces bound an overlap. Those that bound most of it come first.
    fn bounding_pairs(&self, overlap: &Mesh) -> Vec<FeaturePair> {
        let mut areas: BTreeMap<usize, f64> = BTreeMap::new();
        for (corners, &tag) in overlap.facets().zip(&overlap.tags) {
            *areas.entry(self.bodies.owners[tag]).or_default() += area_vector(corners).norm();
        }
        let largest_first = areas.keys().copied().sorted_by(|a, b| areas[b].total_cmp(&areas[a]));
        let (first, second): (Vec<usize>, Vec<usize>) =
            largest_first.partition(|&feature| self.is_of_first_part(feature));
        iproduct!(&first, &second).map(|(&a, &b)| [a, b]).collect()
    }

    /// The misfit of an overlap that is a sleeve between a pin's wall and a hole's, whichever features made those.
    ///
    /// It goes by the surfaces, and so also finds a turned step in a bore, though both those features remove.
    fn pin_in_hole(&self, overlap: &Mesh) -> Option<Misfit> {
        let (pins, holes): (Vec<_>, Vec<_>) = self.round_walls(overlap).into_iter().partition(|wall| wall.is_pin);
        let sleeves = iproduct!(&pins, &holes).filter(|(pin, hole)| {
            self.is_of_first_part(pin.feature) != self.is_of_first_part(hole.feature)
                && pin.radius > hole.radius
                && are_coaxial(&pin.axis, &hole.axis, self.tolerance.get())
        });
        // The worst is the thickest pin, in the narrowest hole.
        let (pin, hole) = sleeves.max_by(|(a_pin, a_hole), (b_pin, b_hole)| {
            a_pin.radius.total_cmp(&b_pin.radius).then(b_hole.radius.total_cmp(&a_hole.radius))
        })?;
        let [plug, socket] = [pin, hole].map(|wall| {
            FeatureSize::new(self.features[wall.feature], Dimension::Diameter, 2.0 * wall.radius, self.tolerance)
        });
        Some(Misfit { plug, socket, off_centre: None })
    }

    /// The distinct cylinders that bound an overlap.
    fn round_walls(&self, overlap: &Mesh) -> Vec<RoundWall> {
        let walls = overlap.facets().zip(&overlap.tags).filter_map(|(corners, &tag)| self.round_wall(corners, tag));
        walls.unique_by(|wall| (wall.is_pin, wall.feature, wall.radius.to_bits())).collect()
    }

    /// The cylinder that a facet of an overlap lies on, if it lies on one.
    fn round_wall(&self, corners: [Point3; 3], tag: usize) -> Option<RoundWall> {
        let surface = &self.bodies.surfaces[tag];
        let Cylinder { axis: &axis, radius } = surface.as_cylinder()?;
        let (_, away_from_axis) = surface.height(corners[0]);
        let is_pin = away_from_axis.dot(&area_vector(corners)) > 0.0;
        Some(RoundWall { feature: self.bodies.owners[tag], axis, radius, is_pin })
    }

    /// The least distance between the faces of each two features, where that is below `limit`.
    fn gaps(&self, limit: f64) -> BTreeMap<FeaturePair, f64> {
        let [first, second] = self.parts.each_ref().map(Body::mesh);
        let index = Near::new(&second);
        let mut gaps = BTreeMap::new();
        for (corners, &tag) in first.facets().zip(&first.tags) {
            let surroundings = corners.into_iter().collect::<Extent>().grown(limit.max(0.0));
            for other in index.meeting(surroundings) {
                let gap = gap_between(corners, second.corners(other));
                // Faces that lie side by side, or meet at a corner, have no gap between them.
                if gap < limit && look_at_each_other(corners, second.corners(other)) {
                    let pair = [self.bodies.owners[tag], self.bodies.owners[second.tags[other]]];
                    let least = gaps.entry(pair).or_insert(gap);
                    *least = least.min(gap);
                }
            }
        }
        gaps
    }
}

fn look_at_each_other(a: [Point3; 3], b: [Point3; 3]) -> bool {
    area_vector(a).normalize().dot(&area_vector(b).normalize()) < FACING
}

/// Orders meshes by the least x, then y, then z of their boxes, so that equal input gives equal text.
fn by_lowest_corner(a: &Mesh, b: &Mesh) -> Ordering {
    let [a, b] = [a, b].map(|mesh| mesh.extent().min.coords);
    a.as_slice().partial_cmp(b.as_slice()).unwrap_or(Ordering::Equal)
}

/// A length to the decimal place of the tolerance, which is as far as facets give a gap.
fn rounded_to_tolerance(length: f64, tolerance: Tolerance) -> f64 {
    let places = 10f64.powf(-tolerance.get().log10().floor());
    (length * places).round() / places
}
