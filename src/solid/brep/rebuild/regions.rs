//! Divides a tagged mesh into the regions that are to become faces, and traces the borders between them.
//!
//! Booleans on meshes that were grown by a hair leave steps and strips a hair wide. Their triangles are specks, and
//! go to the regions beside them.

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::planar::support::sets::Sets;
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::{Mesh, area_vector, breadth, centroid, sides_of, triangle_of};

/// A closed mesh in connected regions, each of which lies on one surface and faces one way.
pub(super) struct Regions<'a> {
    mesh: &'a Mesh,
    twins: &'a [usize],
    /// For each triangle its region, which is named by one of its triangles that is no speck.
    region_of: Vec<usize>,
    hosts: Vec<Option<usize>>,
}

/// A run of the mesh's points between two regions, from one corner to the next or right round.
pub(super) struct Border {
    pub points: Vec<usize>,
    /// On its left and on its right.
    pub regions: [usize; 2],
}

impl Border {
    pub fn ends(&self) -> [usize; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }
}

impl<'a> Regions<'a> {
    /// The region of a shell whose triangles are all specks.
    const NOWHERE: usize = usize::MAX;

    /// The mesh's tags are indices of `surfaces`. Triangles that are narrower than a `speck` have no say.
    pub fn new(mesh: &'a Mesh, twins: &'a [usize], surfaces: &[Surface], speck: f64) -> Self {
        let hosts = hosts(mesh, twins, speck);
        let mut sets = Sets::new(hosts.len());
        let mut are_one_surface = FxHashMap::default();
        // To find a normal on a free-form surface takes a search, so that is done once for each triangle.
        let faces_out = |triangle: usize| is_outward(mesh, triangle, &surfaces[mesh.tags[triangle]]);
        let facing: Vec<bool> = hosts
            .par_iter()
            .enumerate()
            .map(|(triangle, &host)| host == Some(triangle) && faces_out(triangle))
            .collect();
        for (half, &twin) in twins.iter().enumerate() {
            let (Some(a), Some(b)) = (hosts[triangle_of(half)], hosts[triangle_of(twin)]) else { continue };
            let tags = [mesh.tags[a], mesh.tags[b]];
            let surface = &surfaces[tags[0]];
            let are_one_region = if tags[0] == tags[1] {
                facing[a] == facing[b]
            } else {
                // Two tags may have one surface with opposite normals.
                *are_one_surface.entry(tags).or_insert_with(|| surface.is(&surfaces[tags[1]], speck))
                    && facing[a] == is_outward(mesh, b, surface)
            };
            if are_one_region {
                sets.join(triangle_of(half), triangle_of(twin));
            }
        }
        let region_of =
            (0..hosts.len()).map(|triangle| hosts[sets.leader(triangle)].unwrap_or(Self::NOWHERE)).collect();
        Self { mesh, twins, region_of, hosts }
    }

    /// The regions, in rising order.
    pub fn all(&self) -> Vec<usize> {
        self.region_of.iter().copied().filter(|&region| region != Self::NOWHERE).sorted_unstable().dedup().collect()
    }

    /// Each triangle that is no speck, with its region.
    pub fn of_broad_triangles(&self) -> impl Iterator<Item = (usize, usize)> {
        self.region_of.iter().copied().enumerate().filter(|&(triangle, _)| self.hosts[triangle] == Some(triangle))
    }

    /// The regions on the left and the right of a half-edge.
    pub fn beside(&self, half: usize) -> [usize; 2] {
        [half, self.twins[half]].map(|half| self.region_of[triangle_of(half)])
    }

    /// Every border once, with the lower region on its left.
    pub fn borders(&self) -> Vec<Border> {
        let mut leaving = vec![Vec::new(); self.mesh.points.len()];
        for half in 0..self.twins.len() {
            let [left, right] = self.beside(half);
            if left != right {
                leaving[self.mesh.ends(half)[0]].push(half);
            }
        }
        // Runs from corners come first, so that whatever is left is a closed ring.
        let from_corners = leaving.iter().filter(|halves| halves.len() > 2);
        let (mut seen, mut borders) = (vec![false; self.twins.len()], Vec::new());
        for &first in from_corners.chain(&leaving).flatten() {
            let regions @ [left, right] = self.beside(first);
            if left > right || seen[first] {
                continue;
            }
            let (mut points, mut half) = (vec![self.mesh.ends(first)[0]], first);
            while !std::mem::replace(&mut seen[half], true) {
                let [_, here] = self.mesh.ends(half);
                points.push(here);
                // Only the way back and the way on leave a point that is no corner.
                let [a, b] = leaving[here][..] else { break };
                half = if a == self.twins[half] { b } else { a };
            }
            borders.push(Border { points, regions });
        }
        borders
    }
}

/// Whether a triangle faces the way of a surface's normal.
pub(super) fn is_outward(mesh: &Mesh, triangle: usize, surface: &Surface) -> bool {
    let corners = mesh.corners(triangle);
    surface.normal(centroid(corners)).dot(&area_vector(corners)) > 0.0
}

/// For each triangle, the one whose surface it is taken to lie on: itself, unless it is a speck.
fn hosts(mesh: &Mesh, twins: &[usize], speck: f64) -> Vec<Option<usize>> {
    /// When no speck finds a host, sides that fall short of the longest by this many times as much are tried.
    const RELAXATION: f64 = 16.0;
    let length = |half: usize| {
        let [a, b] = mesh.ends(half);
        (mesh.points[b] - mesh.points[a]).norm()
    };
    let mut hosts = mesh.facets().enumerate().map(|(i, corners)| (breadth(corners) > speck).then_some(i)).collect_vec();
    let mut specks = hosts.iter().positions(Option::is_none).collect_vec();
    let mut slack = 2.0 * speck;
    while !specks.is_empty() && slack.is_finite() {
        let before = specks.len();
        // A thin triangle lies along its longest side, and goes to the host of the triangle beyond that.
        specks.retain(|&triangle| {
            let sides = sides_of(triangle).sorted_by(|&a, &b| length(b).total_cmp(&length(a))).collect_vec();
            let mut long = sides.iter().filter(|&&side| length(side) + slack >= length(sides[0]));
            hosts[triangle] = long.find_map(|&side| hosts[triangle_of(twins[side])]);
            hosts[triangle].is_none()
        });
        slack = if specks.len() == before { RELAXATION * slack } else { 2.0 * speck };
    }
    hosts
}
