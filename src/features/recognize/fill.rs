//! Removes whatever is still standing on the faces of a solid, by the plainest features that will do.

use itertools::Itertools;

use super::candidate::{Candidate, is_material};
use super::edging::{joined, piece};
use super::label::label;
use super::prisms::{Prism, prisms};
use super::rings::{holes, ring, spread};
use super::workpiece::{Probe, Workpiece, looking};
use crate::features::blends::chamfer;
use crate::geom::Edge;
use crate::planar::Operation;
use crate::planar::region::profile::Profile;
use crate::solid::brep::boundary::Joint;
use crate::solid::brep::graph::View;
use crate::solid::geometry::space::{Axes, Frame, PARALLEL, Point3, Vector3, are_parallel, are_square};

/// How many features one face may take, where it is partly in the shadow of others.
const MOST_FOR_A_FACE: usize = 3;
/// A profile with this many edges must clear twice as much as a plain one to be chosen.
const INTRICATE: f64 = 24.0;

pub(super) struct Filler<'a> {
    site: &'a Workpiece,
    features: &'a mut Vec<Candidate>,
    /// The probes that are still in the material.
    standing: Vec<Probe>,
    /// The air in each slab that has been looked at.
    slabs: Vec<(Frame, [f64; 2], Vec<Profile>)>,
}

impl<'a> Filler<'a> {
    pub fn new(site: &'a Workpiece, features: &'a mut Vec<Candidate>) -> Self {
        let standing =
            site.probes.iter().flatten().filter(|probe| is_material(features, probe.outside)).copied().collect();
        Self { site, features, standing, slabs: Vec::new() }
    }

    fn open(&self) -> Vec<bool> {
        let mut open = vec![false; self.site.probes.len()];
        self.standing.iter().for_each(|probe| open[probe.face] = true);
        open
    }

    fn take(&mut self, features: impl IntoIterator<Item = Candidate>) {
        for feature in features {
            self.standing.retain(|probe| !feature.holds(probe.outside));
            self.features.push(feature);
        }
    }

    /// Explains the faces that are covered: holes first, then what is turned from a `bar`, prisms, chamfers and the rest.
    pub fn explain(&mut self, bar: Option<(Frame, f64)>) {
        let (site, first) = (self.site, self.features.len());
        self.take(holes(site, &mut self.open()));
        if let Some((axis, radius)) = bar {
            let mut open = self.open();
            for seed in site.study.faces().filter(|&face| site.study.surface(face).axis().is_some()) {
                let is_own = |face: usize| open[face] && site.study.is_wall(face, &View::About(axis));
                let faces = if is_own(seed) {
                    spread(site, seed, |_, other, joint| joint != Joint::Convex && is_own(other))
                } else {
                    continue;
                };
                if let Some(found) = ring(site, &faces, &axis, Some(radius)) {
                    self.take([found]);
                    faces.iter().for_each(|&face| open[face] = false);
                }
            }
        }
        self.take(prisms(site, &self.open()));
        let open = self.open();
        let chamfers = site
            .study
            .faces()
            .filter(|&face| open[face])
            .filter_map(|face| chamfer(&site.study, face).filter(|own| own.is_convex));
        let chamfers = chamfers
            .filter_map(|blend| piece(&site.study, &blend, [None; 2]))
            .filter(|found| found.sweeps.iter().all(|sweep| site.is_clear(sweep)));
        self.take(joined(chamfers.collect()));
        self.finish();
        // Removals may come in any order, and a larger one is the likelier parent.
        self.features[first..]
            .sort_by_key(|feature| (feature.run.is_some(), std::cmp::Reverse((feature.bulk().ln() * 1e4) as i64)));
    }

    /// Clears each face that is still covered, from the largest down.
    pub fn finish(&mut self) {
        let study = &self.site.study;
        for face in self
            .standing
            .iter()
            .map(|probe| probe.face)
            .unique()
            .sorted_by(|&a, &b| study.areas[b].total_cmp(&study.areas[a]))
        {
            for _ in 0..MOST_FOR_A_FACE {
                let own =
                    self.standing.iter().filter(|probe| probe.face == face).map(|probe| probe.outside).collect_vec();
                let Some(best) = (!own.is_empty()).then(|| self.best_for(face, &own)).flatten() else { break };
                let is_bevel = study.solid.faces[face].facing().is_some_and(|normal| normal.amax() < 1.0 - PARALLEL)
                    && study.neighbours(face).all(|own| own.1 == Joint::Convex);
                self.take([if is_bevel && best.faces.is_empty() {
                    best.with("type", "chamfer").owning(study, &[face])
                } else {
                    best
                }]);
            }
        }
    }

    fn merit(&self, found: &Candidate) -> f64 {
        let cleared: f64 =
            self.standing.iter().filter(|probe| found.holds(probe.outside)).map(|probe| probe.area).sum();
        cleared / (1.0 + found.sweeps[0].profile.edges().count() as f64 / INTRICATE)
    }

    /// The feature that clears most, of those that clear some `points` beside a face.
    fn best_for(&mut self, face: usize, points: &[Point3]) -> Option<Candidate> {
        let (site, own) = (self.site, &self.site.study.solid.faces[face]);
        let mut candidates = Vec::new();
        if let Some(axis) = own.surface.axis() {
            let faces = spread(site, face, |_, other, joint| {
                joint != Joint::Convex
                    && site.study.surface(other).axis().is_some()
                    && site.study.is_wall(other, &View::About(*axis))
            });
            candidates.extend(
                ring(site, &faces, axis, None)
                    .or_else(|| (faces.len() > 1).then(|| ring(site, &[face], axis, None))?),
            );
        }
        let mut views = Vec::new();
        let as_wall = |along: Vector3| (looking(along), site.study.reach(face, looking(along).normal()));
        if let Some(normal) = own.facing() {
            let (above, level) = (looking(normal), site.study.reach(face, looking(normal).normal())[0]);
            let end = usize::from(above.normal().dot(&normal) > 0.0);
            let slab = |top: f64| (above, [level.min(top), level.max(top)]);
            let rims = site.study.sides[face]
                .iter()
                .map(|side| &site.study.solid.rims[side.0].curve)
                .sorted_by(|a, b| b.length().total_cmp(&a.length()));
            let axes = [Vector3::z(), Vector3::y(), Vector3::x()].into_iter().filter(|axis| are_square(*axis, normal));
            views.push(slab(site.stock_in(&above).1[end]));
            views.extend(axes.chain(rims.filter_map(|curve| curve.heading()).take(2)).map(as_wall));
            views.push(slab(site.headroom(points[0], &above).0[end]));
        }
        views.extend(site.study.drawn_along(face).map(as_wall));
        for (i, (frame, heights)) in views.into_iter().enumerate() {
            if i != 1
                && candidates.iter().any(|found: &Candidate| points.iter().all(|&point| found.holds(point)))
                && (i > 1
                    || own.facing().is_none()
                        && site.study.span_about(face, &own.surface.axis().copied()?).1 >= std::f64::consts::TAU)
            {
                break;
            }
            candidates.extend(self.air(&frame, heights, points));
        }
        candidates.retain(|found| points.iter().any(|&point| found.holds(point)));
        candidates
            .into_iter()
            .map(|found| (self.merit(&found), found))
            .reduce(|best, other| if other.0 > 1.001 * best.0 { other } else { best })
            .map(|best| best.1)
    }

    /// The largest prism of air between two heights in a frame that holds most of some points.
    fn air(&mut self, frame: &Frame, heights: [f64; 2], points: &[Point3]) -> Option<Candidate> {
        let (site, within) = (self.site, self.site.tolerance().get());
        (heights[1] - heights[0] > 4.0 * within).then_some(())?;
        let is_same = |slab: &(Frame, [f64; 2], _)| {
            slab.0 == *frame && (0..2).all(|end| (slab.1[end] - heights[end]).abs() <= within / 100.0)
        };
        let place = self.slabs.iter().position(is_same).unwrap_or_else(|| {
            let air = site.study.shadow(frame, heights).and_then(|shadow| {
                Profile::rectangle(site.stock_in(frame).0).combined(Operation::Difference, &shadow, site.tolerance())
            });
            self.slabs.push((*frame, heights, air.unwrap_or_default().pieces()));
            self.slabs.len() - 1
        });
        let held = |piece: &&Profile| points.iter().filter(|&&point| piece.holds(frame.local(point).xy())).count();
        let profile = self.slabs[place].2.iter().max_by_key(held).filter(|piece| held(piece) > 0)?.clone();
        let stock = Profile::rectangle(site.stock_in(frame).0);
        let walls: Vec<Edge> =
            profile.edges().filter(|edge| stock.depth(edge.middle(), |_| true) > within).copied().collect();
        let floors = [0, 1].map(|end| (heights[end] - site.stock_in(frame).1[end]).abs() > within);
        let prism = Prism {
            frame: *frame,
            faces: Vec::new(),
            walls,
            profile,
            heights,
            floors,
            is_closed: false,
            is_blocked: false,
        };
        Some(label(site, &prism))
    }

    /// Clears `points` that stand in the air though no face is covered: by longer features, or else by new ones.
    pub fn sweep_up(&mut self, mut points: Vec<Point3>, most: usize) {
        let (site, within) = (self.site, self.site.tolerance().get());
        let last_added = self.features.iter().rposition(|feature| feature.adds).unwrap_or(0);
        for place in 0..self.features.len() {
            let Some(spare) = self.features[place].spare.clone() else { continue };
            let is_covered_later = |point: Point3| {
                place < last_added && self.features[place..].iter().any(|later| later.adds && later.holds(point))
            };
            let count = points.len();
            points.retain(|&point| spare.gauge()(point) <= within || is_covered_later(point));
            if points.len() < count {
                let feature = &mut self.features[place];
                (feature.extent, feature.sweeps, feature.spare) = (Some(spare.extent()), vec![spare], None);
            }
        }
        let mut axes = [Vector3::z(), Vector3::y(), Vector3::x()].to_vec();
        for along in site
            .study
            .faces()
            .sorted_by(|&a, &b| site.study.areas[b].total_cmp(&site.study.areas[a]))
            .filter_map(|face| site.study.solid.faces[face].facing())
        {
            if axes.len() < 5 && !axes.iter().any(|axis| are_parallel(*axis, along)) {
                axes.push(along);
            }
        }
        for _ in 0..most {
            let Some(&point) = points.first() else { break };
            let candidates = axes
                .iter()
                .filter_map(|&axis| self.air(&looking(axis), site.headroom(point, &looking(axis)).0, &[point]))
                .collect_vec();
            let merit = |found: &Candidate| {
                points.iter().filter(|&&own| found.holds(own)).count() as f64
                    / (1.0 + found.sweeps[0].profile.edges().count() as f64 / INTRICATE)
            };
            let best = candidates.into_iter().max_by(|a, b| merit(a).total_cmp(&merit(b)));
            points.retain(|&own| own != point && !best.as_ref().is_some_and(|best| best.holds(own)));
            self.take(best);
        }
    }
}
