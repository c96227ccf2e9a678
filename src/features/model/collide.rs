//! Where the shown cells of two parts overlap or come near, and which dimension is at fault.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};

use super::Model;
use super::feature::Feature;
use super::kit::Kit;
use crate::Result;
use crate::geom::Tolerance;
use crate::planar::query::shape::Shape;
use crate::sheet::{Cell, Length, Number, Table};
use crate::solid::Mesh;
use crate::solid::geometry::space::{Axes, Extent, Point3, are_coaxial, are_parallel};
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::body::gap_between;
use crate::solid::mesh::near::Near;
use crate::solid::mesh::{Fineness, area_vector};
use crate::solid::sweep::Motion;

/// All material is shrunk by this share of the tolerance, so that parts which touch do not meet.
const HAIR: f64 = 0.01;

/// The features of two parts, one list after the other.
struct Pair<'a> {
    features: Vec<&'a Feature>,
    /// How many are the first part's.
    split: usize,
    kit: Kit,
    tolerance: Tolerance,
}

impl Model {
    /// The table `volume a_features b_features gap cause`, in this model's units.
    ///
    /// It has a row for each two shown cells that overlap, and for each two features that are within `clearance`.
    pub fn collisions(&self, other: &Self, clearance: Option<Length>) -> Result<Table> {
        let other = other.in_units(
            self.units().filter(|_| !self.features.is_empty()).or(other.units().filter(|_| self.features.is_empty())),
        )?;
        let tolerance = [self.tolerance(), other.tolerance()]
            .into_iter()
            .max_by(|a, b| a.get().total_cmp(&b.get()))
            .unwrap_or(Tolerance::DEFAULT);
        let features = self.features.iter().chain(&other.features).collect_vec();
        let hair = |i: usize| HAIR * tolerance.get() * if features[i].adds { -1.0 } else { 1.0 };
        let kit = Kit::new(&features, Fineness::fine(tolerance.get()), tolerance.get(), hair)?;
        let pair = Pair { features, split: self.features.len(), kit, tolerance };
        let parts = [pair.kit.applied(0..pair.split), pair.kit.applied(pair.split..pair.features.len())];

        let mut table = Table::new(["volume", "a_features", "b_features", "gap", "cause"]);
        let mut row = |volume: f64, list: &[usize], gap: Option<f64>, cause: Option<String>| {
            let (a, b) = list.split_at(list.partition_point(|&feature| feature < pair.split));
            let lists = [self.names(a.iter().copied()), other.names(b.iter().map(|feature| feature - pair.split))];
            table.push(
                [Number::rounded(volume, 6).0.into()]
                    .into_iter()
                    .chain(lists)
                    .chain([gap.into(), Cell::from(cause.as_deref())]),
            );
        };
        let mut colliding = Vec::new();
        let pieces = pair.kit.divide(parts[0].within(&parts[1]), 0..pair.features.len(), HAIR * tolerance.get());
        for (list, piece) in pieces.into_iter().sorted_by(|a, b| a.0.cmp(&b.0)) {
            // Curved faces that touch leave slivers between their facets, and the exact surfaces give those no volume.
            let sized = piece.mesh().bodies().into_iter().map(|body| (pair.kit.volume(&body), body));
            let real = sized.filter(|(volume, body)| 4.0 * volume > tolerance.get() * body.area()).collect_vec();
            for (volume, body) in real.iter().sorted_by(|a, b| {
                a.1.extent()
                    .min
                    .coords
                    .as_slice()
                    .partial_cmp(b.1.extent().min.coords.as_slice())
                    .unwrap_or(std::cmp::Ordering::Equal)
            }) {
                let owners = pair.owners(body);
                let by_sizes = || iproduct!(&owners[0], &owners[1]).find_map(|(&a, &b)| pair.cause([a, b]));
                row(*volume, &list, None, pair.round_misfit(body).or_else(by_sizes));
                colliding.extend(iproduct!(owners[0].clone(), owners[1].clone()));
            }
        }
        if let Some(clearance) = clearance.map(|given| given.resolve(self.units())).transpose()? {
            let gaps = pair.gaps(&parts.map(|part| part.mesh()), clearance - tolerance.get());
            for (both, gap) in gaps.into_iter().filter(|([a, b], _)| !colliding.contains(&(*a, *b))) {
                let places = 10f64.powf(-tolerance.get().log10().floor());
                row(0.0, &both, Some((gap * places).round() / places), pair.fit(both).map(|fit| fit.0));
            }
        }
        Ok(table)
    }
}

/// The sizes across a feature, by name.
fn sizes(feature: &Feature, tolerance: Tolerance) -> Vec<(&'static str, f64)> {
    let stated = ["diameter", "width", "length"]
        .into_iter()
        .filter_map(|key| Some((key, feature.sheet.attributes.number(key)?)));
    match feature.sweeps() {
        [only] if matches!(only.motion, Motion::Straight { .. }) => match only.profile.shape(tolerance) {
            Shape::Circle { diameter } => vec![("diameter", diameter)],
            Shape::Rectangle { length, width, .. } | Shape::Obround { length, width, .. } => {
                vec![("width", width), ("length", length)]
            }
            _ => stated.collect(),
        },
        _ => stated.collect(),
    }
}

impl Pair<'_> {
    /// For each part, the features whose faces bound an overlap, from the largest share to the least.
    fn owners(&self, overlap: &Mesh) -> [Vec<usize>; 2] {
        let mut areas: BTreeMap<usize, f64> = BTreeMap::new();
        overlap
            .facets()
            .zip(&overlap.tags)
            .for_each(|(corners, &tag)| *areas.entry(self.kit.owners[tag]).or_default() += area_vector(corners).norm());
        let (a, b) = areas
            .into_iter()
            .sorted_by(|a, b| b.1.total_cmp(&a.1))
            .map(|pair| pair.0)
            .partition(|&feature| feature < self.split);
        [a, b]
    }

    /// The words for an overlap that is a sleeve between a pin's wall and a hole's, whichever features made those.
    fn round_misfit(&self, overlap: &Mesh) -> Option<String> {
        let wall = |(corners, &tag): ([Point3; 3], &usize)| {
            let (axis, radius) = self.kit.surfaces[tag].as_cylinder()?;
            let is_pin = self.kit.surfaces[tag].height(corners[0]).1.dot(&area_vector(corners)) > 0.0;
            Some(((is_pin, self.kit.owners[tag], radius.to_bits()), axis))
        };
        let walls = overlap.facets().zip(&overlap.tags).filter_map(wall).unique_by(|own| own.0).collect_vec();
        let fits = iproduct!(&walls, &walls).filter(|((pin, a), (hole, b))| {
            let is_pair = pin.0 && !hole.0 && (pin.1 < self.split) != (hole.1 < self.split);
            is_pair && pin.2 > hole.2 && are_coaxial(a, b, self.tolerance.get())
        });
        let (pin, hole) = fits.max_by_key(|(pin, hole)| (pin.0.2, Reverse(hole.0.2)))?;
        let phrase = |(_, owner, radius): (bool, usize, u64)| {
            self.phrase(self.features[owner], ("diameter", 2.0 * f64::from_bits(radius)))
        };
        Some(format!("{} in {}", phrase(pin.0), phrase(hole.0)))
    }

    /// Of two features, the one that adds and the one that removes.
    fn plug_and_socket(&self, both: [usize; 2]) -> Option<[&Feature; 2]> {
        let [a, b] = both.map(|feature| self.features[feature]);
        (a.adds != b.adds).then_some(if a.adds { [a, b] } else { [b, a] })
    }

    fn phrase(&self, feature: &Feature, (key, size): (&str, f64)) -> String {
        let is_round = sizes(feature, self.tolerance).first().is_some_and(|own| own.0 == "diameter");
        let usual = [["pocket", "hole"], ["pad", "boss"]][usize::from(feature.adds)][usize::from(is_round)];
        format!(
            "{} {} {key} {}",
            feature.name(),
            feature.sheet.attributes.get("type").unwrap_or(usual),
            Number(self.tolerance.tidy(size))
        )
    }

    /// The tightest of the sizes in which one feature goes into another, and by how much it is too large.
    fn fit(&self, both: [usize; 2]) -> Option<(String, f64)> {
        let [plug, socket] = self.plug_and_socket(both)?;
        let pairs = iproduct!(sizes(plug, self.tolerance), sizes(socket, self.tolerance));
        let pairs = pairs.filter(|(a, b)| a.0 == b.0 || a.0 == "diameter" || b.0 == "diameter");
        let (inner, outer) = pairs.max_by(|a, b| (a.0.1 - a.1.1).total_cmp(&(b.0.1 - b.1.1)))?;
        Some((format!("{} in {}", self.phrase(plug, inner), self.phrase(socket, outer)), inner.1 - outer.1))
    }

    /// Why one feature does not go into another: it is too large, off centre, or too long.
    fn cause(&self, both: [usize; 2]) -> Option<String> {
        let (words, excess) = self.fit(both)?;
        if excess > self.tolerance.get() {
            return Some(words);
        }
        let features = self.plug_and_socket(both)?;
        let [plug, socket] = features.map(|feature| feature.sweeps().first());
        let axes = [plug?, socket?].map(|sweep| sweep.surfaces().iter().find_map(Surface::axis).copied());
        if let [Some(a), Some(b)] = axes
            && are_parallel(a.normal(), b.normal())
        {
            let apart = a.local(b.origin()).coords.xy().norm();
            if 2.0 * apart + excess > self.tolerance.get() {
                return Some(format!("{words}, {} off centre", Number(self.tolerance.tidy(apart))));
            }
        }
        let [height, depth] = features.map(|feature| feature.sheet.attributes.number("depth").map(f64::abs));
        let (height, depth) = height.zip(depth).filter(|(height, depth)| height > depth)?;
        Some(format!(
            "{} in {}",
            self.phrase(features[0], ("depth", height)),
            self.phrase(features[1], ("depth", depth))
        ))
    }

    /// The least distance between the faces of each two features, where that is below `limit`.
    fn gaps(&self, [a, b]: &[Mesh; 2], limit: f64) -> BTreeMap<[usize; 2], f64> {
        let (index, mut gaps) = (Near::new(b), BTreeMap::new());
        for (corners, &tag) in a.facets().zip(&a.tags) {
            for other in index.meeting(corners.into_iter().collect::<Extent>().grown(limit.max(0.0))) {
                let gap = gap_between(corners, b.corners(other));
                // Only faces that look at each other have a gap between them.
                if gap < limit
                    && area_vector(corners).normalize().dot(&area_vector(b.corners(other)).normalize()) < -0.5
                {
                    let least = gaps.entry([self.kit.owners[tag], self.kit.owners[b.tags[other]]]).or_insert(gap);
                    *least = least.min(gap);
                }
            }
        }
        gaps
    }
}
