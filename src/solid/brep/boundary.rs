//! A solid as the exact faces that bound it.
//!
//! **Invariant.** Every rim has a face on each side, and these differ. There are no seams: a cylinder is one face
//! with two rims, however the file had it. Loops are not stored, but traced from the rims when they are wanted.

use std::f64::consts::TAU;

use itertools::Itertools;

use crate::planar::support::sets::Sets;
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::{Extent, Frame, Point3, Vector3, are_parallel};
use crate::solid::geometry::surface::Surface;

/// Faces that meet at less than this many radians are tangent. Fitted blends miss by up to a degree.
const SMOOTH: f64 = 0.02;

/// One body, in millimetres.
#[derive(Clone, Debug)]
pub struct Solid {
    pub(crate) vertices: Vec<Point3>,
    pub(crate) rims: Vec<Rim>,
    pub(crate) faces: Vec<Face>,
    /// The distance within which its surfaces, curves and vertices agree.
    pub(crate) precision: f64,
}

/// An edge of a solid.
#[derive(Clone, Debug)]
pub(crate) struct Rim {
    pub curve: Curve,
    pub ends: [usize; 2],
    /// On its left and on its right, seen from outside.
    pub faces: [usize; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Face {
    pub surface: Surface,
    /// Whether the surface's normal points out of the material.
    pub outward: bool,
    /// The STEP entities that it stands for.
    pub numbers: Vec<u64>,
}

/// How two faces meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Joint {
    Convex,
    Concave,
    Smooth,
}

/// A rim as one of its faces has it: its index, and 0 if that face is on its left or 1 if on its right.
pub(crate) type Side = (usize, usize);

impl Face {
    /// The unit normal out of the material, at the point nearest to `point`.
    pub fn normal(&self, point: Point3) -> Vector3 {
        self.surface.height(point).1 * if self.outward { 1.0 } else { -1.0 }
    }

    /// The unit normal out of the material, if the face is flat.
    pub fn facing(&self) -> Option<Vector3> {
        self.surface.as_plane().map(|_| self.normal(Point3::origin()))
    }

    /// How messages name it.
    pub fn name(&self) -> String {
        self.numbers.first().map_or("a new face".into(), |number| format!("face #{number}"))
    }
}

impl Solid {
    /// Makes one face of neighbours on one surface, drops seams, and joins pieces of one line or circle.
    pub(crate) fn new(vertices: Vec<Point3>, mut rims: Vec<Rim>, mut faces: Vec<Face>, precision: f64) -> Self {
        let mut sets = Sets::new(faces.len());
        for rim in &rims {
            let ([a, b], middle) = (rim.faces.map(|face| &faces[face]), rim.curve.point(0.5));
            if a.surface.is(&b.surface, precision) && a.normal(middle).dot(&b.normal(middle)) > 0.0 {
                sets.join(rim.faces[0], rim.faces[1]);
            }
        }
        for face in 0..faces.len() {
            let numbers = std::mem::take(&mut faces[face].numbers);
            faces[sets.leader(face)].numbers.extend(numbers);
        }
        rims.iter_mut().for_each(|rim| rim.faces = rim.faces.map(|face| sets.leader(face)));
        rims.retain(|rim| rim.faces[0] != rim.faces[1]);
        let mut solid = Self { vertices, rims, faces, precision };
        solid.join_rims();
        solid.part(|face| sets.leader(face) == face)
    }

    /// Joins two rims wherever they alone meet, and are one line or one circle.
    fn join_rims(&mut self) {
        let mut meeting = vec![Vec::new(); self.vertices.len()];
        for (i, rim) in self.rims.iter().enumerate() {
            rim.ends.iter().for_each(|&end| meeting[end].push(i));
        }
        let mut sets = Sets::new(self.rims.len());
        for (vertex, rims) in meeting.iter().enumerate() {
            let Some([a, b]) = rims.iter().map(|&rim| sets.leader(rim)).collect_array().filter(|[a, b]| a != b) else {
                continue;
            };
            let ending = |rim: usize, end: usize| {
                let own = &self.rims[rim];
                let reversed = || Rim {
                    curve: own.curve.reversed(),
                    ends: [own.ends[1], own.ends[0]],
                    faces: [own.faces[1], own.faces[0]],
                };
                if own.ends[end] == vertex { own.clone() } else { reversed() }
            };
            let (before, after) = (ending(a, 1), ending(b, 0));
            let ends = [before.ends[0], after.ends[1]];
            let [start, finish] = ends.map(|end| self.vertices[end]);
            let curve = match (&before.curve, before.curve.circle().zip(after.curve.circle())) {
                (&Curve::Conic { centre, x, y, .. }, Some((a, b))) => {
                    let is_one = (a.0 - b.0).norm() <= self.precision && are_parallel(a.1, b.1) && a.1.dot(&b.1) > 0.0;
                    is_one.then(|| Curve::conic(centre, x, y, [start, finish], ends[0] == ends[1]))
                }
                _ => {
                    let headings = before.curve.heading().zip(after.curve.heading());
                    headings.filter(|(a, b)| are_parallel(*a, *b) && a.dot(b) > 0.0).map(|_| Curve::Line(start, finish))
                }
            };
            if let Some(curve) = curve.filter(|_| before.faces == after.faces) {
                sets.join(a, b);
                self.rims[a.min(b)] = Rim { curve, ends, faces: before.faces };
            }
        }
        let mut indices = 0..;
        self.rims.retain(|_| indices.next().is_some_and(|rim| sets.leader(rim) == rim));
    }

    /// The faces that are `kept`, with the rims between them.
    pub(crate) fn part(&self, mut kept: impl FnMut(usize) -> bool) -> Self {
        let (mut faces, mut vertices) = (Vec::new(), Vec::new());
        let mut keep = |face: usize| {
            faces.push(self.faces[face].clone());
            faces.len() - 1
        };
        let places = (0..self.faces.len()).map(|face| kept(face).then(|| keep(face))).collect_vec();
        let mut numbers = vec![None; self.vertices.len()];
        let mut number = |vertex: usize| {
            *numbers[vertex].get_or_insert_with(|| {
                vertices.push(self.vertices[vertex]);
                vertices.len() - 1
            })
        };
        let rim = |rim: &Rim| {
            let faces = [places[rim.faces[0]]?, places[rim.faces[1]]?];
            Some(Rim { curve: rim.curve.clone(), ends: rim.ends.map(&mut number), faces })
        };
        let rims = self.rims.iter().filter_map(rim).collect();
        Self { vertices, rims, faces, precision: self.precision }
    }

    pub(crate) fn placed(&self, frame: &Frame) -> Self {
        Self {
            vertices: self.vertices.iter().map(|vertex| frame * vertex).collect(),
            rims: self.rims.iter().map(|rim| Rim { curve: rim.curve.placed(frame), ..*rim }).collect(),
            faces: self.faces.iter().map(|face| Face { surface: face.surface.placed(frame), ..face.clone() }).collect(),
            precision: self.precision,
        }
    }

    /// The number of faces, with those on one surface that touch counted as one.
    pub(crate) fn face_count(&self) -> usize {
        self.faces.len()
    }

    /// The box round the rims. A bulging face may reach beyond it.
    pub(crate) fn wire_extent(&self) -> Extent {
        self.rims.iter().flat_map(|rim| rim.curve.points(4)).collect()
    }

    /// For each face, its rims.
    pub(crate) fn sides(&self) -> Vec<Vec<Side>> {
        let mut sides = vec![Vec::new(); self.faces.len()];
        for (i, rim) in self.rims.iter().enumerate() {
            (0..2).for_each(|side| sides[rim.faces[side]].push((i, side)));
        }
        sides
    }

    /// The face on the other side of a rim.
    pub(crate) fn across(&self, (rim, side): Side) -> usize {
        self.rims[rim].faces[1 - side]
    }

    /// The faces of each connected shell.
    pub(crate) fn shells(&self) -> Vec<Vec<usize>> {
        let mut sets = Sets::new(self.faces.len());
        self.rims.iter().for_each(|rim| sets.join(rim.faces[0], rim.faces[1]));
        sets.lists()
    }

    /// The loops that the `sides` of one face make, each with the face on its left.
    pub(crate) fn loops(&self, sides: &[Side]) -> Vec<Vec<Side>> {
        let mut leaving = sides.iter().rev().copied().into_group_map_by(|&(rim, side)| self.rims[rim].ends[side]);
        let heading =
            |(rim, side): Side, end: usize| self.rims[rim].curve.tangent((side ^ end) as f64) * [1.0, -1.0][side];
        let mut loops = Vec::new();
        for first in sides.iter().map(|&(rim, side)| self.rims[rim].ends[side]) {
            let (mut walk, mut here) = (Vec::<Side>::new(), first);
            while let Some(onward) =
                leaving.get_mut(&here).filter(|onward| !onward.is_empty() && (here != first || walk.is_empty()))
            {
                // Where a face touches itself, the sharpest left turn keeps to one corner of it.
                let turn = |&next: &Side| {
                    let Some(&last) = walk.last().filter(|_| onward.len() > 1) else { return 0.0 };
                    let (back, out) = (-heading(last, 1), heading(next, 0));
                    let normal = self.faces[self.rims[last.0].faces[last.1]].normal(self.vertices[here]);
                    back.cross(&out).dot(&normal).atan2(back.dot(&out)).rem_euclid(TAU)
                };
                let next = onward.swap_remove(onward.iter().map(turn).position_max_by(f64::total_cmp).unwrap_or(0));
                here = self.rims[next.0].ends[1 - next.1];
                walk.push(next);
            }
            loops.extend(Some(walk).filter(|walk| !walk.is_empty()));
        }
        loops
    }

    /// Whether a loop runs round the outside of a flat face.
    pub(crate) fn is_outer(&self, face: usize, walk: &[Side]) -> bool {
        self.faces[face].facing().is_some_and(|normal| self.area_within(walk).dot(&normal) > 0.0)
    }

    /// The normal about which a loop runs counter-clockwise, about as long as the area within it.
    pub(crate) fn area_within(&self, walk: &[Side]) -> Vector3 {
        let apex = self.rims[walk[0].0].curve.point(0.0);
        let swept = |&(rim, side): &Side| {
            let chords = self.rims[rim].curve.points(12).tuple_windows();
            chords.map(|(a, b)| (a - apex).cross(&(b - apex))).sum::<Vector3>() * [0.5, -0.5][side]
        };
        walk.iter().map(swept).sum()
    }

    /// The angle through which the surface turns across a rim: positive if the rim is convex.
    pub(crate) fn bend(&self, rim: &Rim) -> f64 {
        let at = |position: f64| {
            let [left, right] = rim.faces.map(|face| self.faces[face].normal(rim.curve.point(position)));
            left.cross(&right).dot(&rim.curve.tangent(position)).atan2(left.dot(&right))
        };
        let mut bends = [0.21, 0.5, 0.77].map(at);
        bends.sort_by(f64::total_cmp);
        bends[1]
    }

    /// How the faces meet at each rim.
    pub(crate) fn joints(&self) -> Vec<Joint> {
        let joint = |rim| match self.bend(rim) {
            bend if bend.abs() < SMOOTH => Joint::Smooth,
            bend if bend > 0.0 => Joint::Convex,
            _ => Joint::Concave,
        };
        self.rims.iter().map(joint).collect()
    }
}
