//! Triangles that each know the surface which they stand for.

pub(crate) mod body;
pub(crate) mod near;
pub(crate) mod tessellate;

use std::f64::consts::TAU;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::planar::support::sets::Sets;
use crate::solid::geometry::space::{Extent, Point3, Vector3, direction};
use crate::solid::geometry::surface::Surface;

/// How closely chords follow a curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fineness {
    /// The farthest that a chord may stray.
    pub chord: f64,
    /// The most that a curve may turn along one chord, in radians.
    pub angle: f64,
}

impl Fineness {
    /// No circle has more chords than this, however fine they are asked to be.
    const MOST_STEPS: f64 = 2048.0;

    /// With 72 chords to a circle or more, which lose an eighth of a percent of its area.
    pub fn fine(chord: f64) -> Self {
        Self { chord, angle: TAU / 72.0 }
    }

    /// With 24 chords to a circle or more.
    pub fn coarse(chord: f64) -> Self {
        Self { chord, angle: TAU / 24.0 }
    }

    /// How many equal chords an arc takes.
    pub fn steps(&self, radius: f64, sweep: f64) -> usize {
        /// Rounding in a sweep must not add a chord, or equal arcs would differ.
        const LENIENCE: f64 = 1e-3;
        let most = (8.0 * self.chord / radius).sqrt().min(self.angle).max(TAU / Self::MOST_STEPS);
        ((sweep.abs() / most - LENIENCE).ceil() as usize).max(1)
    }

    /// Parameters across a `range`, in `least` steps or more, between which chords follow all of some curves.
    pub fn divide<const N: usize>(
        &self,
        [low, high]: [f64; 2],
        least: usize,
        curves: impl Fn(f64) -> [Point3; N],
    ) -> Vec<f64> {
        /// A kink turns by as much however short its chord, so straying by this share of the limit always passes.
        const NEGLIGIBLE: f64 = 0.01;
        let mut done = vec![low];
        let mut pending = (1..=least).rev().map(|i| low + (high - low) * i as f64 / least as f64).collect_vec();
        while let (Some(&from), Some(&to)) = (done.last(), pending.last()) {
            let (starts, finishes) = (curves(from), curves(to));
            let strays = |share: f64| {
                curves(from + (to - from) * share).iter().enumerate().any(|(i, point)| {
                    let (chord, offset) = (finishes[i] - starts[i], point - starts[i]);
                    let away = (offset - direction(chord) * direction(chord).dot(&offset)).norm();
                    away > (chord.norm() * self.angle / 8.0).clamp(self.chord * NEGLIGIBLE, self.chord)
                })
            };
            if (to - from) * Self::MOST_STEPS > high - low && [0.5, 0.2, 0.8].into_iter().any(strays) {
                pending.push(from.midpoint(to));
            } else {
                done.extend(pending.pop());
            }
        }
        done
    }
}

/// A closed surface of triangles, counter-clockwise from outside.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    pub(crate) points: Vec<Point3>,
    pub(crate) triangles: Vec<[usize; 3]>,
    /// For each triangle, the index of its face or surface.
    pub(crate) tags: Vec<usize>,
}

/// The normal of a triangle, as long as its area.
pub(crate) fn area_vector([a, b, c]: [Point3; 3]) -> Vector3 {
    (b - a).cross(&(c - a)) / 2.0
}

pub(crate) fn centroid([a, b, c]: [Point3; 3]) -> Point3 {
    a + ((b - a) + (c - a)) / 3.0
}

/// The least distance from a triangle's corner to the opposite side's line.
pub(crate) fn breadth(corners @ [a, b, c]: [Point3; 3]) -> f64 {
    2.0 * area_vector(corners).norm() / (b - a).norm().max((c - b).norm()).max((a - c).norm()).max(f64::MIN_POSITIVE)
}

impl Mesh {
    pub(crate) fn add_point(&mut self, point: Point3) -> usize {
        self.points.push(point);
        self.points.len() - 1
    }

    /// Adds a triangle, unless it repeats a vertex.
    pub(crate) fn add(&mut self, triangle @ [a, b, c]: [usize; 3], tag: usize) {
        if a != b && b != c && c != a {
            self.triangles.push(triangle);
            self.tags.push(tag);
        }
    }

    /// Adds the triangles of `other`, each with a new tag.
    pub(crate) fn append(&mut self, other: &Self, tag: impl Fn(usize) -> usize) {
        let first = self.points.len();
        self.points.extend(&other.points);
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|vertex| first + vertex)));
        self.tags.extend(other.tags.iter().copied().map(tag));
    }

    #[inline]
    pub(crate) fn corners(&self, triangle: usize) -> [Point3; 3] {
        self.triangles[triangle].map(|vertex| self.points[vertex])
    }

    /// The corners of each triangle.
    pub fn facets(&self) -> impl ExactSizeIterator<Item = [Point3; 3]> + Clone {
        (0..self.triangles.len()).map(|triangle| self.corners(triangle))
    }

    pub(crate) fn extent(&self) -> Extent {
        self.triangles.iter().flatten().map(|&vertex| self.points[vertex]).collect()
    }

    /// The area of the triangles.
    pub fn area(&self) -> f64 {
        self.facets().map(|corners| area_vector(corners).norm()).sum()
    }

    /// The volume within the triangles.
    pub fn volume(&self) -> f64 {
        let apex = self.points.first().copied().unwrap_or_default();
        self.facets().map(|corners| area_vector(corners).dot(&(corners[0] - apex)) / 3.0).sum()
    }

    /// The volume within the surfaces that the triangles stand for: theirs, and the layer between.
    pub(crate) fn true_volume<'a>(&self, surface: impl Fn(usize) -> &'a Surface) -> f64 {
        let layer = |(corners @ [a, b, c], &tag): ([Point3; 3], &usize)| {
            // The middles of the sides give the mean of a quadratic exactly.
            let heights = [(a, b), (b, c), (c, a)].map(|(from, to)| surface(tag).height(nalgebra::center(&from, &to)));
            heights.iter().map(|(height, normal)| -height * normal.dot(&area_vector(corners)) / 3.0).sum::<f64>()
        };
        self.volume() + self.facets().zip(&self.tags).map(layer).sum::<f64>()
    }

    /// The ends of side `half % 3` of triangle `half / 3`.
    #[inline]
    pub(crate) fn ends(&self, half: usize) -> [usize; 2] {
        [self.triangles[half / 3][half % 3], self.triangles[half / 3][(half + 1) % 3]]
    }

    /// For each side of each triangle, the side that runs against it. The error is a side that has none.
    pub(crate) fn twins(&self) -> Result<Vec<usize>, usize> {
        let mut waiting: FxHashMap<[usize; 2], smallvec::SmallVec<[usize; 2]>> = FxHashMap::default();
        let mut twins = vec![usize::MAX; 3 * self.triangles.len()];
        for half in 0..twins.len() {
            let [from, to] = self.ends(half);
            match waiting.get_mut(&[to, from]).and_then(|others| others.pop()) {
                Some(twin) => (twins[half], twins[twin]) = (twin, half),
                None => waiting.entry([from, to]).or_default().push(half),
            }
        }
        twins.iter().position(|&twin| twin == usize::MAX).map_or(Ok(twins), Err)
    }

    /// Some of the triangles, with only the points that they use.
    pub(crate) fn selection(&self, triangles: impl IntoIterator<Item = usize>) -> Self {
        let (mut mesh, mut places) = (Self::default(), FxHashMap::default());
        for triangle in triangles {
            let corners = self.triangles[triangle]
                .map(|vertex| *places.entry(vertex).or_insert_with(|| mesh.add_point(self.points[vertex])));
            mesh.add(corners, self.tags[triangle]);
        }
        mesh
    }

    /// The connected bodies, each with the voids in it.
    pub(crate) fn bodies(&self) -> Vec<Self> {
        let mut sets = Sets::new(self.points.len());
        self.triangles.iter().for_each(|&[a, b, c]| [b, c].into_iter().for_each(|other| sets.join(a, other)));
        let shells = (0..self.triangles.len()).into_group_map_by(|&triangle| sets.leader(self.triangles[triangle][0]));
        let shells = shells.into_values().sorted().map(|triangles| self.selection(triangles));
        let (mut bodies, voids): (Vec<Self>, Vec<Self>) = shells.partition(|shell| shell.volume() >= 0.0);
        for void in voids {
            let hosts =
                bodies.iter_mut().filter(|body| void.extent().corners().all(|corner| body.extent().holds(corner)));
            if let Some(host) = hosts.min_by(|a, b| a.volume().total_cmp(&b.volume())) {
                host.append(&void, |tag| tag);
            }
        }
        bodies
    }
}
