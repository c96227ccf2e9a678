//! Removes the delta volume: the material that the features so far have, and the workpiece has not.
//!
//! Given features that hold the whole workpiece, this appends removals, the plainest that will do, each of which lies
//! in the air. It goes by the probes, so it may leave material that covers none. `verify` finds that.
//!
//! A face is *covered* while one of its outer probes is still in the material.

use std::cmp::Reverse;

use itertools::Itertools;

use super::candidate::{Candidate, is_material};
use super::extruded::extruded_removals;
use super::flush::made_flush;
use super::frames::{looking, tool_axes};
use super::holes::holes;
use super::label::label;
use super::prism::{Floors, Prism};
use super::probes::Probe;
use super::revolved::revolved_removal;
use super::stock::Bar;
use super::transitions::{joined, lofted, of_blend};
use super::turning::turned_removals;
use super::workpiece::Workpiece;
use crate::features::blends::{chamfer, round_of_whole_wall};
use crate::features::kind::FeatureKind;
use crate::planar::Operation;
use crate::planar::region::profile::Profile;
use crate::solid::brep::boundary::Joint;
use crate::solid::brep::ids::{FaceId, PerFace};
use crate::solid::geometry::space::{Axes, Frame, PARALLEL, Point3, Vector3, are_parallel, are_square};

/// How many features one face may take, where it is partly in the shadow of others.
const MOST_FOR_A_FACE: usize = 3;
/// A profile with this many edges must clear twice as much as a plain one to be chosen.
const INTRICATE: f64 = 24.0;
/// A later candidate must have this many times the merit of an earlier one, so that rounding does not choose.
const CLEARLY: f64 = 1.001;
/// Stray points are looked at along so many directions: the stock's three axes, and those of the largest other flats.
const MOST_DIRECTIONS: usize = 5;

/// The space between two heights in a frame.
#[derive(Clone, Copy)]
struct Slab {
    frame: Frame,
    heights: [f64; 2],
}

/// The connected areas of the stock in which a slab holds only air.
struct SlabAir {
    slab: Slab,
    pieces: Vec<Profile>,
}

pub(super) struct DeltaVolume<'a> {
    workpiece: &'a Workpiece,
    features: &'a mut Vec<Candidate>,
    /// The probes whose outer points are still in the material.
    buried: Vec<Probe>,
    /// The slabs that have been looked at, since each costs a shadow of the whole mesh.
    known: Vec<SlabAir>,
}

impl<'a> DeltaVolume<'a> {
    pub fn new(workpiece: &'a Workpiece, features: &'a mut Vec<Candidate>) -> Self {
        let buried =
            workpiece.probes.iter().flatten().filter(|probe| is_material(features, probe.outside)).copied().collect();
        Self { workpiece, features, buried, known: Vec::new() }
    }

    fn covered_faces(&self) -> PerFace<bool> {
        let mut is_covered = self.workpiece.probes.each(false);
        for probe in &self.buried {
            is_covered[probe.face] = true;
        }
        is_covered
    }

    fn remove(&mut self, removals: impl IntoIterator<Item = Candidate>) {
        for removal in removals {
            self.buried.retain(|probe| !removal.holds(probe.outside));
            self.features.push(removal);
        }
    }

    /// Explains the covered faces, by the surest kinds of feature first. Steps and grooves are turned from a `bar`.
    pub fn explain(&mut self, bar: Option<Bar>) {
        let first = self.features.len();
        self.drill();
        if let Some(bar) = bar {
            self.remove(turned_removals(self.workpiece, bar, &self.covered_faces()));
        }
        self.remove(extruded_removals(self.workpiece, &self.covered_faces(), &self.buried_points()));
        self.remove(self.broken_edges());
        self.remove(self.rolled_edges());
        self.clear_faces();
        // Removals may come in any order, and a larger one is the likelier parent. Chamfers along paths go last.
        // Volumes count as equal if they agree to four digits, so that like features keep their order.
        self.features[first..]
            .sort_by_key(|feature| (feature.is_led(), Reverse((feature.extent.volume().ln() * 1e4) as i64)));
    }

    /// Removes the holes among the covered faces.
    pub fn drill(&mut self) {
        self.remove(holes(self.workpiece, self.covered_faces()));
    }

    /// The outer points of each face's probes that are still in the material.
    fn buried_points(&self) -> Floors {
        let mut points = self.workpiece.probes.each(Vec::new());
        for probe in &self.buried {
            points[probe.face].push(probe.outside);
        }
        points
    }

    /// The covered faces that are convex chamfers, or rounds that have eaten their walls, as features along their edges.
    fn broken_edges(&self) -> Vec<Candidate> {
        let (graph, is_covered) = (&self.workpiece.graph, self.covered_faces());
        let covered = graph.faces().filter(|&face| is_covered[face]);
        let blends = covered.filter_map(|face| chamfer(graph, face).or_else(|| round_of_whole_wall(graph, face)));
        let pieces = blends.filter(|blend| blend.is_convex).filter_map(|blend| of_blend(graph, &blend, [None; 2]));
        joined(pieces.filter(|piece| piece.sweeps.iter().all(|sweep| self.workpiece.is_clear(sweep))).collect())
    }

    /// The covered faces that are rounds or chamfers along free-form edges.
    fn rolled_edges(&self) -> Vec<Candidate> {
        let (graph, is_covered) = (&self.workpiece.graph, self.covered_faces());
        let blends = graph.faces().filter(|&face| is_covered[face]).filter_map(|face| lofted(graph, face));
        blends.filter(|blend| !blend.adds).collect()
    }

    /// Clears each face that is still covered, from the largest down.
    pub fn clear_faces(&mut self) {
        let graph = &self.workpiece.graph;
        let covered = self.buried.iter().map(|probe| probe.face).unique();
        for face in covered.sorted_by(|&a, &b| graph.areas[b].total_cmp(&graph.areas[a])) {
            for _ in 0..MOST_FOR_A_FACE {
                let points =
                    self.buried.iter().filter(|probe| probe.face == face).map(|probe| probe.outside).collect_vec();
                if points.is_empty() {
                    break;
                }
                let Some(mut best) = self.best_for(face, &points) else { break };
                // A slanted flat with only convex edges is a chamfer, whatever the shape of the air over it.
                let is_slanted = graph.face(face).facing().is_some_and(|normal| normal.amax() < 1.0 - PARALLEL);
                if is_slanted
                    && graph.neighbours(face).all(|other| other.joint == Joint::Convex)
                    && best.entities.is_empty()
                {
                    best.label.kind = Some(FeatureKind::Chamfer);
                    best = best.owning(graph, &[face]);
                }
                self.remove([best]);
            }
        }
    }

    /// The removal that clears most, of those that clear some of the `points` beside a face.
    fn best_for(&mut self, face: FaceId, points: &[Point3]) -> Option<Candidate> {
        let graph = &self.workpiece.graph;
        let mut candidates = Vec::from_iter(self.ring_for(face));
        for (rank, slab) in self.slabs_for(face, points[0]).into_iter().enumerate() {
            // Slabs are costly, so the search stops once a candidate clears all the points. But a ring is taken
            // unopposed only for a face that goes right round, and a flat is always seen both as a floor and as a wall.
            let is_cleared = candidates.iter().any(|candidate| points.iter().all(|&point| candidate.holds(point)));
            let may_stop = is_cleared
                && match rank {
                    0 => graph.surface(face).axis().is_some_and(|axis| graph.span_about(face, axis).is_full()),
                    1 => false,
                    _ => true,
                };
            if may_stop {
                break;
            }
            candidates.extend(self.air_in(slab, points));
        }

        let (mut best, mut best_merit) = (None, 0.0);
        for candidate in candidates.into_iter().filter(|candidate| points.iter().any(|&point| candidate.holds(point))) {
            let cleared =
                self.buried.iter().filter(|probe| candidate.holds(probe.outside)).map(|probe| probe.area).sum();
            let merit = merit(&candidate, cleared);
            if best.is_none() || merit > CLEARLY * best_merit {
                (best, best_merit) = (Some(candidate), merit);
            }
        }
        best
    }

    /// The ring that a turned face bounds, together with its concave neighbours about the same axis or else alone.
    fn ring_for(&self, face: FaceId) -> Option<Candidate> {
        let graph = &self.workpiece.graph;
        let axis = graph.surface(face).axis()?;
        let faces = graph.flood(face, |other| {
            other.joint != Joint::Convex && graph.surface(other.face).is_turned() && graph.turns_about(other.face, axis)
        });
        let together = revolved_removal(self.workpiece, &faces, axis);
        if together.is_none() && faces.len() > 1 { revolved_removal(self.workpiece, &[face], axis) } else { together }
    }

    /// The slabs in which a face could be the floor or a wall of a prism, the likeliest first. `point` is beside it.
    fn slabs_for(&self, face: FaceId, point: Point3) -> Vec<Slab> {
        let (workpiece, graph) = (self.workpiece, &self.workpiece.graph);
        let as_wall =
            |along: Vector3| Slab { frame: looking(along), heights: graph.reach(face, looking(along).normal()) };
        let Some(normal) = graph.face(face).facing() else {
            return Vec::from_iter(graph.drawn_along(face).map(as_wall));
        };

        let frame = looking(normal);
        let [level, _] = graph.reach(face, frame.normal());
        let open_end = usize::from(frame.normal().dot(&normal) > 0.0);
        let as_floor = |top: f64| Slab { frame, heights: [level.min(top), level.max(top)] };
        let stock_axes = tool_axes().into_iter().filter(|axis| are_square(*axis, normal));
        let rims = graph.coedges[face].iter().map(|&coedge| graph.solid.curve(coedge));
        let longest_lines =
            rims.sorted_by(|a, b| b.length().total_cmp(&a.length())).filter_map(|curve| curve.heading()).take(2);

        // A floor that is open to the outside, then a wall, and last a floor under an overhang.
        let mut slabs = vec![as_floor(workpiece.stock_in(&frame).heights()[open_end])];
        slabs.extend(stock_axes.chain(longest_lines).map(as_wall));
        slabs.push(as_floor(workpiece.headroom(point, &frame).heights[open_end]));
        slabs
    }

    /// The prism of air right through a slab that holds most of some points, if it holds any.
    fn air_in(&mut self, slab @ Slab { frame, heights }: Slab, points: &[Point3]) -> Option<Candidate> {
        let workpiece = self.workpiece;
        let is_thick = heights[1] - heights[0] > 4.0 * workpiece.tolerance().get();
        if !is_thick {
            return None;
        }
        let held = |piece: &&Profile| points.iter().filter(|&&point| piece.holds(frame.local(point).xy())).count();
        let profile = self.pieces_of_air(slab).iter().max_by_key(held).filter(|piece| held(piece) > 0)?;
        Some(label(workpiece, &Prism::of_air(workpiece, frame, profile.clone(), heights)))
    }

    /// The outline of the stock, less the shadow of what lies in a slab, in connected pieces.
    fn pieces_of_air(&mut self, slab @ Slab { frame, heights }: Slab) -> &[Profile] {
        let (workpiece, tolerance) = (self.workpiece, self.workpiece.tolerance());
        let known = self.known.iter().position(|SlabAir { slab: other, .. }| {
            other.frame == frame
                && (0..2).all(|end| (other.heights[end] - heights[end]).abs() <= tolerance.get() / 100.0)
        });
        let place = known.unwrap_or_else(|| {
            let outline = Profile::rectangle(workpiece.stock_in(&frame).plan());
            let air = workpiece
                .graph
                .shadow(&frame, heights)
                .and_then(|shadow| outline.combined(Operation::Difference, &shadow, tolerance));
            // A shadow that is too tangled to arrange only means that this slab offers no candidate. If no other does,
            // the check finds the face still covered, and it is kept as facets with a warning.
            let pieces = air.map_or(Vec::new(), |air| made_flush(workpiece, &frame, air).pieces());
            self.known.push(SlabAir { slab, pieces });
            self.known.len() - 1
        });
        &self.known[place].pieces
    }

    /// Clears `points` that should be air though they cover no probe: by longer features, or else by at `most` so many
    /// new ones.
    pub fn clear_points(&mut self, mut points: Vec<Point3>, most: usize) {
        self.use_spares(&mut points);
        let frames = self.likely_directions().into_iter().map(looking).collect_vec();
        for _ in 0..most {
            let Some(&first) = points.first() else { break };
            let mut candidates = Vec::new();
            for &frame in &frames {
                let heights = self.workpiece.headroom(first, &frame).heights;
                candidates.extend(self.air_in(Slab { frame, heights }, &[first]));
            }
            let merit_of = |candidate: &Candidate| {
                merit(candidate, points.iter().filter(|&&point| candidate.holds(point)).count() as f64)
            };
            let best = candidates.into_iter().max_by(|a, b| merit_of(a).total_cmp(&merit_of(b)));
            // The first point goes even if nothing clears it, so that the others get their turn.
            points.retain(|&point| point != first && !best.as_ref().is_some_and(|best| best.holds(point)));
            self.remove(best);
        }
    }

    /// Gives each feature its larger spare sweep, if that clears some of the `points`, and drops those.
    fn use_spares(&mut self, points: &mut Vec<Point3>) {
        let within = self.workpiece.tolerance().get();
        for place in 0..self.features.len() {
            let Some(spare) = self.features[place].spare.clone() else { continue };
            // It is no use to clear a point that a later addition fills again.
            let is_refilled =
                |point: Point3| self.features[place + 1..].iter().any(|later| later.adds && later.holds(point));
            let count = points.len();
            points.retain(|&point| spare.gauge()(point) <= within || is_refilled(point));
            if points.len() < count {
                self.features[place] = Candidate { spare: None, ..self.features[place].clone() }.with_sweep(spare);
            }
        }
    }

    /// The axes of the stock, and then the normals of the largest flat faces that are askew.
    fn likely_directions(&self) -> Vec<Vector3> {
        let (graph, mut directions) = (&self.workpiece.graph, tool_axes().to_vec());
        let largest_first = graph.faces().sorted_by(|&a, &b| graph.areas[b].total_cmp(&graph.areas[a]));
        for normal in largest_first.filter_map(|face| graph.face(face).facing()) {
            if directions.len() < MOST_DIRECTIONS && !directions.iter().any(|known| are_parallel(*known, normal)) {
                directions.push(normal);
            }
        }
        directions
    }
}

/// How much a removal has `cleared`, marked down for an intricate profile.
fn merit(removal: &Candidate, cleared: f64) -> f64 {
    cleared / (1.0 + removal.edge_count() as f64 / INTRICATE)
}
