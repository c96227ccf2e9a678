//! A solid that features are to explain: where they may reach, and what they must clear.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::geom::{Bounds, Tolerance};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::geometry::space::{Axes, Extent, Frame, Point3, Vector3, are_square, frame, range};
use crate::solid::mesh::near::Near;
use crate::solid::mesh::{area_vector, centroid};
use crate::solid::sweep::{Motion, Sweep};

/// A probe lies this many chord errors from its face. It is how closely an answer is checked.
const SLACK: f64 = 3.0;
/// How many probes a face has: at least, at most, and if it were the whole surface.
const PROBES: (f64, f64, f64) = (5.0, 48.0, 600.0);
/// A search for what is in a sweep's way looks as finely as this share of its least size, or of its greatest.
const GRAIN: (f64, f64) = (0.15, 0.004);

/// Two points on either side of a face, which stand for some of its area.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub face: usize,
    pub outside: Point3,
    pub inside: Point3,
    pub area: f64,
}

pub(super) struct Workpiece {
    pub study: AdjacencyGraph,
    pub near: Near,
    /// For each face.
    pub probes: Vec<Vec<Probe>>,
    /// The box round the solid, and round its bar.
    pub stock: Extent,
    /// The axis and radius of the bar that it is turned from, if it is.
    pub bar: Option<(Frame, f64)>,
    pub slack: f64,
}

/// The exact box round a solid, in a frame.
pub(super) fn extent_in(study: &AdjacencyGraph, faces: impl Iterator<Item = usize> + Clone, own: &Frame) -> Extent {
    let reach = |axis: usize| {
        range(faces.clone().flat_map(|face| study.reach(face, own.axis(axis))))
            .map(|end| end - own.origin().coords.dot(&own.axis(axis)))
    };
    let reaches = [0, 1, 2].map(reach);
    Extent { min: reaches.map(|ends| ends[0]).into(), max: reaches.map(|ends| ends[1]).into() }
}

/// A frame that looks along a direction, with its x along an axis of the stock if one is square to that.
pub(super) fn looking(along: Vector3) -> Frame {
    let axes = [Vector3::x(), Vector3::y(), Vector3::z()];
    let along =
        axes.into_iter().find(|axis| crate::solid::geometry::space::are_parallel(*axis, along)).unwrap_or(along);
    frame(Point3::origin(), along, axes.into_iter().find(|axis| are_square(*axis, along)).unwrap_or_default())
}

impl Workpiece {
    pub fn new(study: AdjacencyGraph) -> Self {
        let (near, slack, total) = (Near::new(&study.mesh), SLACK * study.chord, study.areas.iter().sum::<f64>());
        let probes = |face: usize| {
            let (own, count) =
                (&study.solid.faces[face], (PROBES.2 * study.areas[face] / total).clamp(PROBES.0, PROBES.1).round());
            let (share, mut passed, mut probes) = (study.areas[face] / count, 0.0, Vec::new());
            let mut next = share / 2.0;
            for corners in study.triangles[face].iter().map(|&triangle| study.mesh.corners(triangle)) {
                passed += area_vector(corners).norm();
                while next < passed {
                    // Multiples of two irrationals spread evenly over a triangle.
                    let [a, b] = [0.754_877_67, 0.569_840_29].map(|step: f64| (next / share * step).fract());
                    let [a, b] = if a + b > 1.0 { [1.0 - a, 1.0 - b] } else { [a, b] };
                    let rough = centroid(corners)
                        .lerp(&(corners[0] + (corners[1] - corners[0]) * a + (corners[2] - corners[0]) * b), 0.8);
                    let (height, normal) = own.surface.height(rough);
                    let (point, step) = (rough - normal * height, normal * if own.outward { slack } else { -slack });
                    if [point + step, point - step].iter().all(|&probe| !near.touches(&study.mesh, probe, slack / 2.0))
                    {
                        probes.push(Probe { face, outside: point + step, inside: point - step, area: share });
                    }
                    next += share;
                }
            }
            probes
        };
        let (probes, bar) = (study.faces().map(probes).collect(), super::stock::bar(&study));
        Self { study, near, probes, stock: Extent::EMPTY, bar, slack }.cut_from(bar)
    }

    /// The same solid, taken to be cut from a bar, or else from a block.
    pub fn cut_from(self, bar: Option<(Frame, f64)>) -> Self {
        let mut site = Self { stock: extent_in(&self.study, self.study.faces(), &Frame::identity()), bar, ..self };
        site.stock = super::stock::base(&site).extent.filter(|_| bar.is_some()).unwrap_or(site.stock);
        site
    }

    pub fn tolerance(&self) -> Tolerance {
        self.study.tolerance()
    }

    /// The stock as a frame sees it: its outline, and the heights between which it lies.
    pub fn stock_in(&self, own: &Frame) -> (Bounds, [f64; 2]) {
        let extent: Extent = self.stock.corners().map(|corner| own.local(corner)).collect();
        (Bounds { min: extent.min.xy(), max: extent.max.xy() }, [extent.min.z, extent.max.z])
    }

    /// The faces that reach into a sweep, some more than once.
    pub fn intruders<'a>(&'a self, sweep: &'a Sweep) -> impl Iterator<Item = usize> + 'a {
        let (gauge, surfaces, within) = (sweep.gauge(), sweep.surfaces(), self.tolerance().get());
        let (size, length) = (
            sweep.profile.bounds().size(),
            if let Motion::Straight { depth, .. } = sweep.motion { depth } else { f64::INFINITY },
        );
        let grain = (GRAIN.0 * size.min().min(length)).max(GRAIN.1 * sweep.extent().size().max());
        // Whether each face is still to be looked at. Those on the sweep's own surfaces never are.
        let mut is_open: FxHashMap<usize, bool> = FxHashMap::default();
        self.near.meeting(sweep.extent().grown(-within)).filter_map(move |triangle| {
            let face = self.study.mesh.tags[triangle];
            let surface = self.study.surface(face);
            let open = is_open.entry(face).or_insert_with(|| !surfaces.iter().any(|own| own.is(surface, within)));
            let is_in = |point: Point3, depth: f64| {
                let exact = || {
                    let (height, normal) = surface.height(point);
                    gauge(point - normal * height)
                };
                depth > self.slack || depth > self.slack / 2.0 && exact() > self.slack / 2.0
            };
            let mut pending = open.then(|| self.study.mesh.corners(triangle)).into_iter().collect_vec();
            let mut is_hit = pending.iter().flatten().any(|&corner| is_in(corner, gauge(corner)));
            while !is_hit && let Some(mut corners) = pending.pop() {
                let middle = centroid(corners);
                let (depth, radius) =
                    (gauge(middle), corners.iter().map(|corner| (corner - middle).norm()).fold(0.0, f64::max));
                is_hit = is_in(middle, depth);
                if depth + radius > self.slack && radius > grain {
                    let longest = (0..3)
                        .map(|i| (corners[i] - corners[(i + 1) % 3]).norm())
                        .position_max_by(f64::total_cmp)
                        .unwrap_or(0);
                    corners.rotate_left(longest);
                    let [a, b, c] = corners;
                    pending.extend([[a, nalgebra::center(&a, &b), c], [nalgebra::center(&a, &b), b, c]]);
                }
            }
            *open &= !is_hit;
            is_hit.then_some(face)
        })
    }

    /// Whether a sweep that starts in the air stays there.
    pub fn is_clear(&self, sweep: &Sweep) -> bool {
        self.intruders(sweep).next().is_none()
    }

    /// The heights in a frame of the faces that are nearest below and above a point, and whether it is in the material.
    pub fn headroom(&self, point: Point3, own: &Frame) -> ([f64; 2], bool) {
        let (reach, here, mut is_inside) = (own.normal() * self.stock.size().norm(), own.local(point), false);
        let mut room = self.stock_in(own).1;
        for triangle in self.near.meeting([point - reach, point + reach].into_iter().collect()) {
            let corners = self.study.mesh.corners(triangle).map(|corner| own.local(corner));
            let shares = [1, 2, 0].map(|i| (corners[i] - here).xy().perp(&(corners[(i + 1) % 3] - here).xy()));
            let sum: f64 = shares.iter().sum();
            if sum != 0.0 && shares.iter().all(|share| share * sum >= 0.0) {
                let height = corners.iter().zip(shares).map(|(corner, share)| corner.z * share / sum).sum::<f64>();
                if height < here.z {
                    room[0] = room[0].max(height);
                } else if height <= room[1] + self.tolerance().get() {
                    (room[1], is_inside) = (height, sum > 0.0);
                }
            }
        }
        (room, is_inside)
    }
}
