//! Cuts open the cylinders and cones that go right round, for the programs that need a seam in such a face.
//!
//! Given none, they make their own, which goes well on a plain band between two circles. On any other face it may
//! pass through a vertex or a small hole, and spoil the face. So those get a seam here, where least is in the way.
//! A seam has one face on both sides, so a solid that has any is fit only to be written.

use std::f64::consts::{PI, TAU};

use itertools::Itertools;
use nalgebra::Rotation3;

use super::boundary::{Coedge, Rim, Solid};
use super::ids::{FaceId, RimId, VertexId};
use crate::geom::turn;
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3};
use crate::solid::geometry::surface::{Meridian, Surface};

/// A seam is tried at so many angles, and a rim is followed in so many steps.
const ANGLES: usize = 72;
const STEPS: usize = 64;
/// The first angle, in radians. It is no round number, at which vertices and the tops of holes would lie.
const FIRST_ANGLE: f64 = 0.013;
/// So many halvings find a crossing to within rounding.
const BISECTIONS: usize = 50;

/// A place at which a rim of a face passes the angle of its seam.
struct Crossing {
    rim: RimId,
    position: f64,
}

impl Solid {
    /// The same solid, with a seam in each face that needs one.
    pub(crate) fn with_seams(&self) -> Self {
        let (mut solid, mut coedges, mut has_seams) = (self.clone(), self.coedges(), false);
        for face in self.faces.ids() {
            let Surface::Turned(axis, meridian @ Meridian::Line { .. }) = &self.faces[face].surface else { continue };
            let own = &coedges[face];
            let is_plain = own.len() <= 2 && own.iter().all(|&coedge| solid.curve(coedge).circle().is_some());
            if is_plain {
                continue;
            }
            let Some((angle, crossings)) = solid.fewest_crossings(own, axis) else { continue };
            let (vertex_count, rim_count) = (solid.vertices.len(), solid.rims.len());
            let uncut = crossings.iter().map(|crossing| (crossing.rim, solid.rims[crossing.rim].clone())).collect_vec();
            solid.cut_open(face, axis, crossings);
            let cut = solid.coedges();
            if solid.is_one_piece(face, &cut[face]) {
                // Programs look for the holes in a face within one turn from its x.
                let from_seam = axis * Rotation3::from_axis_angle(&Vector3::z_axis(), angle);
                solid.faces[face].surface = Surface::Turned(from_seam, *meridian);
                (coedges, has_seams) = (cut, true);
            } else {
                solid.vertices.truncate(vertex_count);
                solid.rims.truncate(rim_count);
                for (id, rim) in uncut {
                    solid.rims[id] = rim;
                }
            }
        }
        // A circle needs no vertex of its own once it has one at a seam.
        if has_seams {
            solid.join_rims();
            solid = solid.part(|_| true);
        }
        for (face, own) in solid.coedges().entries() {
            solid.cut_to_pole(face, own);
        }
        solid
    }

    /// Gives a seam to a face that holds the point at which a fat torus meets its axis, as the end of a pin does whose
    /// round is larger than its radius. Left to themselves, programs run the seam to the wrong side of the torus.
    fn cut_to_pole(&mut self, face: FaceId, coedges: &[Coedge]) {
        let surface = self.faces[face].surface.clone();
        let Surface::Turned(axis, Meridian::Circle { centre, radius }) = surface else { return };
        if surface.poles().is_empty() || surface.as_sphere().is_some() {
            return;
        }
        // The rims of a face that holds one pole go once round the axis, and have the face on their left.
        let mut winding = 0.0;
        for &coedge in coedges {
            let around = self.curve(coedge).points(STEPS).map(|point| axis.local(point).coords.xy());
            let angle: f64 = around.tuple_windows().map(|(from, to)| turn(from, to)).sum();
            winding += if coedge.is_reversed { -angle } else { angle };
        }
        if (winding.abs() - TAU).abs() > PI / ANGLES as f64 {
            return;
        }
        let pole = surface.limits(1)[usize::from((winding > 0.0) == self.faces[face].outward)];
        let corners = coedges.iter().map(|&coedge| self.start_of(coedge));
        let corners = corners.map(|corner| (corner, surface.locate(self.vertices[corner], None)));
        let Some((corner, at)) = corners.min_by(|(_, a), (_, b)| (a.y - pole).abs().total_cmp(&(b.y - pole).abs()))
        else {
            return;
        };
        if (at.y - pole).abs() * radius <= self.precision {
            return;
        }
        let outwards = axis * Vector3::new(at.x.cos(), at.x.sin(), 0.0);
        let curve = Curve::Conic {
            centre: axis.origin() + axis.normal() * centre.x + outwards * centre.y,
            x: outwards * radius,
            y: axis.normal() * radius,
            from: at.y,
            sweep: pole - at.y,
        };
        let tip = self.vertices.push(curve.point(1.0));
        self.rims.push(Rim { curve, ends: [corner, tip], faces: [face; 2] });
        // Programs look for a seam at a surface's x.
        let from_seam = axis * Rotation3::from_axis_angle(&Vector3::z_axis(), at.x);
        self.faces[face].surface = Surface::Turned(from_seam, Meridian::Circle { centre, radius });
    }

    /// The best angle for a seam, and where the rims of a face cross it. `None` unless the face is a band right round.
    fn fewest_crossings(&self, coedges: &[Coedge], axis: &Frame) -> Option<(f64, Vec<Crossing>)> {
        let angle_of = |point: Point3| axis.local(point).y.atan2(axis.local(point).x);
        let beyond = |angle: f64, seam: f64| (angle - seam + PI).rem_euclid(TAU) - PI;
        let courses = coedges.iter().map(|&coedge| self.curve(coedge).points(STEPS).map(angle_of).collect_vec());
        let courses = courses.collect_vec();

        // Fewer crossings are better, and then more room between the seam and the nearest vertex.
        let mut tries = Vec::new();
        for seam in (0..ANGLES).map(|i| FIRST_ANGLE + TAU * i as f64 / ANGLES as f64) {
            let mut steps = Vec::new();
            for (&coedge, angles) in coedges.iter().zip(&courses) {
                let sides = angles.iter().map(|&angle| beyond(angle, seam)).tuple_windows();
                let crossed = sides.positions(|(a, b)| (a < 0.0) != (b < 0.0) && (a - b).abs() < PI);
                steps.extend(crossed.map(|step| (coedge.rim, step)));
            }
            let ends = courses.iter().flat_map(|angles| [angles[0], angles[STEPS]]);
            tries.push((seam, steps, ends.map(|angle| beyond(angle, seam).abs()).fold(PI, f64::min)));
        }
        let (seam, steps, _) = tries
            .into_iter()
            .min_by(|(_, a, a_room), (_, b, b_room)| a.len().cmp(&b.len()).then(b_room.total_cmp(a_room)))?;
        // With no crossing the face does not go right round, and with an odd number it holds the tip of a cone.
        if steps.is_empty() || steps.len() % 2 == 1 {
            return None;
        }
        let crossings = steps.into_iter().map(|(rim, step)| {
            let is_before = |at: f64| beyond(angle_of(self.rims[rim].curve.point(at)), seam) < 0.0;
            let [mut low, mut high] = [step, step + 1].map(|i| i as f64 / STEPS as f64);
            let starts_before = is_before(low);
            for _ in 0..BISECTIONS {
                let middle = low.midpoint(high);
                *(if is_before(middle) == starts_before { &mut low } else { &mut high }) = middle;
            }
            Crossing { rim, position: low }
        });
        Some((seam, crossings.collect()))
    }

    /// Puts a vertex at each crossing, and joins those in pairs along the axis.
    fn cut_open(&mut self, face: FaceId, axis: &Frame, crossings: Vec<Crossing>) {
        let mut vertices: Vec<VertexId> = Vec::new();
        for (id, on_rim) in &crossings.iter().chunk_by(|crossing| crossing.rim) {
            let whole = self.rims[id].clone();
            let (mut start, mut from, mut parts) = (whole.ends[0], 0.0, Vec::new());
            for &Crossing { position, .. } in on_rim {
                let vertex = self.vertices.push(whole.curve.point(position));
                parts.push(Rim { curve: whole.curve.part(from, position), ends: [start, vertex], faces: whole.faces });
                vertices.push(vertex);
                (start, from) = (vertex, position);
            }
            self.rims[id] =
                Rim { curve: whole.curve.part(from, 1.0), ends: [start, whole.ends[1]], faces: whole.faces };
            for part in parts {
                self.rims.push(part);
            }
        }
        vertices.sort_by(|&a, &b| axis.local(self.vertices[a]).z.total_cmp(&axis.local(self.vertices[b]).z));
        for (low, high) in vertices.into_iter().tuples() {
            self.rims.push(Rim::line(&self.vertices, [low, high], [face; 2]));
        }
    }

    /// Whether all the seams of a face are in one loop, so that they have not cut a piece off it.
    fn is_one_piece(&self, face: FaceId, coedges: &[Coedge]) -> bool {
        let has_seam = |walk: &&Vec<Coedge>| walk.iter().any(|&coedge| self.across(coedge) == face);
        self.loops_with_seams(coedges).iter().filter(has_seam).count() == 1
    }

    /// The loops of a face that may have a seam. Such a loop passes each end of the seam twice.
    pub(crate) fn loops_with_seams(&self, coedges: &[Coedge]) -> Vec<Vec<Coedge>> {
        if coedges.iter().all(|&coedge| self.face_of(coedge) != self.across(coedge)) {
            return self.loops(coedges);
        }
        let leaving = coedges.iter().copied().into_group_map_by(|&coedge| self.start_of(coedge));
        let (mut is_used, mut loops) = (self.rims.each([false; 2]), Vec::new());
        for &first in coedges {
            let (mut walk, mut next) = (Vec::new(), Some(first));
            while let Some(last) = next.filter(|coedge| !is_used[coedge.rim][usize::from(coedge.is_reversed)]) {
                is_used[last.rim][usize::from(last.is_reversed)] = true;
                walk.push(last);
                let onward = leaving.get(&self.finish_of(last)).into_iter().flatten().copied();
                let ahead = onward.clone().filter(|coedge| coedge.rim != last.rim || *coedge == last);
                // At a pole, the only way on is back along the seam.
                next = ahead
                    .max_by(|&a, &b| self.left_turn(last, a).total_cmp(&self.left_turn(last, b)))
                    .or({ onward }.next());
            }
            if !walk.is_empty() {
                loops.push(walk);
            }
        }
        loops
    }
}
