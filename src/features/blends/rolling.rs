//! Reads a free-form face as a fillet, round or chamfer along a free-form edge.
//!
//! Given a face, this promises a loft whose face is that one to within the graph's chord error, and whose stations
//! lie on two of its neighbours, or else nothing. CAD programs lay such a face out with one parameter along the edge,
//! so its sections are found as the curves of the other: arcs of one radius, or straight lines.

use std::f64::consts::TAU;

use itertools::Itertools;
use nalgebra::center;

use super::find::{BEVELS, Blend, TURNS};
use crate::geom::Point;
use crate::sheet::Number;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::meet::{ball_between, corner, piercing};
use crate::solid::geometry::patch::Patch;
use crate::solid::geometry::space::{Point3, direction, range};
use crate::solid::geometry::span::Span;
use crate::solid::geometry::surface::Surface;
use crate::solid::sweep::loft::{Loft, Section, Station};

/// Each rim is looked at in so many steps.
const RIM_STEPS: usize = 16;
/// A section is looked at these shares of the way along, which keeps clear of ends that taper to a point.
const LOOKS: [f64; 5] = [0.5, 0.3, 0.4, 0.6, 0.7];
/// A fitted face may miss its true section by this share of its size.
const MISFIT: f64 = 0.02;
/// The supports are among so many neighbours, those with the longest borders.
const MOST_NEIGHBOURS: usize = 5;

/// A free-form face that is a blend, and its volume.
pub(crate) struct Rolling {
    pub blend: Blend,
    pub loft: Loft,
}

/// The blend that a free-form face is, if it is one.
pub(crate) fn rolling(graph: &AdjacencyGraph, face: FaceId) -> Option<Rolling> {
    let Surface::Free(patch) = graph.surface(face) else { return None };
    let rims = graph.coedges[face].iter().map(|&coedge| graph.solid.curve(coedge).points(RIM_STEPS).collect_vec());
    let rims = rims.collect_vec();
    let stretches = Stretch::covered_by(patch, &rims);
    for along in 0..2 {
        let strip = Strip { graph, face, patch, along, stretches };
        let Some(across) = strip.shape_across() else { continue };
        for (first, second) in longest_neighbours(graph, face).into_iter().tuple_combinations() {
            let Some(found) = strip.between(across, [first, second]) else { continue };
            let surface = found.loft.face();
            if rims.iter().flatten().all(|&point| surface.distance(point) <= graph.chord) {
                return Some(found);
            }
        }
    }
    None
}

fn longest_neighbours(graph: &AdjacencyGraph, face: FaceId) -> Vec<FaceId> {
    let borders =
        graph.coedges[face].iter().map(|&coedge| (graph.solid.across(coedge), graph.solid.curve(coedge).length()));
    let lengths = borders.into_grouping_map().sum().into_iter();
    let longest_first = lengths.sorted_by(|(a, first), (b, second)| second.total_cmp(first).then(a.cmp(b)));
    longest_first.map(|(neighbour, _)| neighbour).take(MOST_NEIGHBOURS).collect()
}

fn longer_leg(chamfer: &Station) -> f64 {
    let [first, second] = chamfer.spokes();
    first.norm().max(second.norm())
}

/// The values of one parameter of a patch that a face covers.
#[derive(Clone, Copy)]
struct Stretch {
    from: f64,
    length: f64,
    is_closed: bool,
}

impl Stretch {
    /// That of each parameter, for a face whose `rims` are some chains of points.
    fn covered_by(patch: &Patch, rims: &[Vec<Point3>]) -> [Self; 2] {
        let places = rims.iter().map(|rim| rim.iter().map(|&point| patch.locate(point, None)).collect_vec());
        let places = places.collect_vec();
        [0, 1].map(|axis| {
            if !patch.closed[axis] {
                let [from, to] = range(places.iter().flatten().map(|place| place[axis]));
                return Self { from, length: to - from, is_closed: false };
            }
            let [low, high] = patch.range(axis);
            let per_radian = (high - low) / TAU;
            let steps = places.iter().flat_map(|rim| rim.iter().map(|place| place[axis] / per_radian).tuple_windows());
            let span = Span::covering(steps);
            Self { from: span.from * per_radian, length: span.sweep * per_radian, is_closed: span.is_full() }
        })
    }

    fn at(&self, share: f64) -> f64 {
        self.from + self.length * share
    }
}

/// The shape of a face across its length.
#[derive(Clone, Copy)]
enum Across {
    /// The ball lies at this `height` along the normal of the face's surface.
    Arc {
        height: f64,
    },
    Line,
}

/// A free-form face, with one of its parameters taken to run along an edge.
struct Strip<'a> {
    graph: &'a AdjacencyGraph,
    face: FaceId,
    patch: &'a Patch,
    along: usize,
    stretches: [Stretch; 2],
}

impl Strip<'_> {
    /// The parameters at some shares of the way along and across.
    fn place(&self, along: f64, across: f64) -> Point {
        let shares = if self.along == 0 { [along, across] } else { [across, along] };
        [0, 1].map(|axis| self.stretches[axis].at(shares[axis])).into()
    }

    /// Both ends and the middle of a section.
    fn section_at(&self, share: f64) -> [Point3; 3] {
        [0.0, 0.5, 1.0].map(|across| self.patch.point(self.place(share, across)))
    }

    fn shape_across(&self) -> Option<Across> {
        // The curvature of the circle through each section's three points, positive if it bends towards the normal.
        let mut curvatures = Vec::new();
        let mut is_straight = true;
        for share in LOOKS {
            let [first, middle, last] = self.section_at(share);
            let sine = direction(middle - first).cross(&direction(last - middle)).norm();
            let inward = center(&first, &last) - middle;
            let side = self.patch.normal(self.place(share, 0.5)).dot(&inward);
            curvatures.push((2.0 * sine / (last - first).norm()).copysign(side));
            is_straight &= sine < TURNS.start / 4.0;
        }
        if is_straight {
            return Some(Across::Line);
        }
        curvatures.sort_by(f64::total_cmp);
        let median = curvatures[LOOKS.len() / 2];
        let is_even = curvatures.iter().all(|curvature| (curvature - median).abs() < MISFIT * median.abs());
        is_even.then_some(Across::Arc { height: median.recip() })
    }

    /// The blend that it is between two of its neighbours, if it has one.
    fn between(&self, across: Across, supports: [FaceId; 2]) -> Option<Rolling> {
        let (graph, surfaces) = (self.graph, supports.map(|support| self.graph.surface(support)));
        let (section, across) = match across {
            Across::Arc { height } => (Section::Arc, Across::Arc { height: self.refined(height, supports)? }),
            Across::Line => (Section::Bevel, across),
        };
        let station_at = |share: f64| match across {
            Across::Arc { height } => self.ball_at(share, height, surfaces),
            Across::Line => self.bevel_at(share, surfaces),
        };
        let looks: Vec<Station> = LOOKS.into_iter().map(station_at).collect::<Option<_>>()?;
        let [first, second] = looks[0].normals(section);
        // A ball that stays where it is makes the patch at a corner.
        let travels = (looks[1].hub - looks[4].hub).norm() > graph.chord;
        if !TURNS.contains(&first.angle(&second)) || !travels {
            return None;
        }
        let is_closed = self.stretches[self.along].is_closed;
        let loft = Loft::following(section, is_closed, graph.tolerance().get(), station_at)?.reaching(surfaces);

        let [_, middle, _] = self.section_at(LOOKS[0]);
        let size = match across {
            Across::Arc { height } => height.abs(),
            Across::Line => Number::rounded(longer_leg(&looks[0]), 3).0,
        };
        if section == Section::Bevel && !self.is_a_chamfer(&loft, supports, size) {
            return None;
        }
        let springs = graph.coedges[self.face].iter().filter(|&&coedge| supports.contains(&graph.solid.across(coedge)));
        let blend = Blend {
            face: self.face,
            supports,
            springs: springs.map(|coedge| coedge.rim).collect(),
            is_convex: graph.face(self.face).normal(middle).dot(&(looks[0].corner(section) - middle)) > 0.0,
            is_chamfer: section == Section::Bevel,
            size,
        };
        Some(Rolling { blend, loft })
    }

    /// Whether a ruled face has the proportions of a chamfer of some `size`, and is no wall or slope of the part.
    fn is_a_chamfer(&self, loft: &Loft, supports: [FaceId; 2], size: f64) -> bool {
        /// Its longer leg changes with the angle between its supports, but by less than this share.
        const UNEVEN: f64 = 0.25;
        /// One of its supports has this many times its area.
        const BROADER: f64 = 1.5;
        let areas = &self.graph.areas;
        let width = (loft.stations[0].contacts[0] - loft.stations[0].contacts[1]).norm();
        loft.stations.iter().all(|station| (longer_leg(station) - size).abs() <= UNEVEN * size)
            && areas[self.face] > width * width
            && supports.iter().any(|&support| areas[support] > BROADER * areas[self.face])
    }

    /// The height of a ball that touches two supports where the face leaves them, with no more digits than the file
    /// can tell. `None` unless that is near the `rough` one.
    fn refined(&self, rough: f64, supports: [FaceId; 2]) -> Option<f64> {
        /// Each rim along a support is looked at in so many steps.
        const STEPS: usize = 4;
        let (graph, step) = (self.graph, MISFIT * rough);
        let mut heights = Vec::new();
        for &coedge in &graph.coedges[self.face] {
            let Some(side) = supports.iter().position(|&support| support == graph.solid.across(coedge)) else {
                continue;
            };
            for contact in graph.solid.curve(coedge).points(STEPS) {
                // The support's normal is truer than the fitted face's.
                let normal = graph.surface(supports[side]).normal(contact);
                let normal = normal * normal.dot(&graph.surface(self.face).normal(contact)).signum();
                // A ball that is too small or too large misses the other support, at an even rate.
                let [low, high] = [rough - step, rough + step]
                    .map(|height| graph.surface(supports[1 - side]).distance(contact + normal * height) - height.abs());
                if low * high < 0.0 {
                    heights.push(rough + step * (low + high) / (low - high));
                }
            }
        }
        heights.sort_by(f64::total_cmp);
        let median = *heights.get(heights.len() / 2)?;
        let mut roundings = (1..=8).map(|digits| Number::rounded(median, digits).0);
        roundings.find(|round| (round - median).abs() <= graph.tolerance().get() / 2.0)
    }

    fn ball_at(&self, share: f64, height: f64, surfaces: [&Surface; 2]) -> Option<Station> {
        let place = self.place(share, 0.5);
        let guess = self.patch.point(place) + self.patch.normal(place) * height;
        let heights = surfaces.map(|surface| height.abs().copysign(surface.height(guess).0));
        let (hub, contacts) = ball_between(surfaces, heights, guess, self.graph.chord)?;
        Some(Station { hub, contacts })
    }

    fn bevel_at(&self, share: f64, surfaces: [&Surface; 2]) -> Option<Station> {
        let ([first, middle, last], doubt) = (self.section_at(share), self.graph.chord);
        let way = direction(last - first);
        let contacts = [piercing(surfaces[0], middle, way, doubt)?, piercing(surfaces[1], middle, way, doubt)?];
        let edge = corner(&surfaces, center(&contacts[0], &contacts[1]));
        let station = Station { hub: edge.point, contacts };
        let [near, far] = station.spokes();
        let is_bevelled =
            [near.angle(&(near - far)), far.angle(&(far - near))].iter().all(|bend| BEVELS.contains(bend));
        let spans_the_face = (contacts[0] - contacts[1]).norm() <= 2.0 * (last - first).norm();
        (edge.miss <= doubt && is_bevelled && spans_the_face).then_some(station)
    }
}
