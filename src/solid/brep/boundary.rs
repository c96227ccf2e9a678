//! A solid as the exact faces that bound it.
//!
//! **Invariant.** Every rim has a face on each side, and these differ. There are no seams: a cylinder is one face
//! with two rims, however the file had it. Loops are not stored, but traced from the rims when they are wanted.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::ids::{FaceId, IdSets, PerFace, PerRim, PerVertex, RimId, VertexId};
use crate::sheet::Text;
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::{Extent, Frame, Point3, Vector3};
use crate::solid::geometry::surface::Surface;

/// Faces that meet at less than this many radians are tangent. Fitted blends miss by up to a degree.
const SMOOTH: f64 = 0.02;

/// One body, in millimetres.
#[derive(Clone, Debug)]
pub struct Solid {
    pub(crate) vertices: PerVertex<Point3>,
    pub(crate) rims: PerRim<Rim>,
    pub(crate) faces: PerFace<Face>,
    /// The distance within which its surfaces, curves and vertices agree.
    pub(crate) precision: f64,
}

/// An edge of a solid. The word keeps it apart from the edges of flat profiles.
#[derive(Clone, Debug)]
pub(crate) struct Rim {
    pub curve: Curve,
    /// Its start and its finish.
    pub ends: [VertexId; 2],
    /// On its left and on its right, seen from outside.
    pub faces: [FaceId; 2],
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

/// A rim as one of its faces has it: run in the direction that puts that face on the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Coedge {
    pub rim: RimId,
    pub is_reversed: bool,
}

impl Coedge {
    /// The place of its face in the rim's `faces`, and of its start in the rim's `ends`.
    #[inline]
    fn side(self) -> usize {
        usize::from(self.is_reversed)
    }

    /// 1 if it runs along its rim, and -1 if against it.
    #[inline]
    pub fn sign(self) -> f64 {
        if self.is_reversed { -1.0 } else { 1.0 }
    }
}

impl Rim {
    /// The straight rim between two vertices.
    pub fn line(vertices: &PerVertex<Point3>, ends: [VertexId; 2], faces: [FaceId; 2]) -> Self {
        Self { curve: Curve::Line(vertices[ends[0]], vertices[ends[1]]), ends, faces }
    }

    /// Hands one of its coedges over to another face.
    pub fn set_face(&mut self, coedge: Coedge, face: FaceId) {
        self.faces[coedge.side()] = face;
    }
}

impl Face {
    /// The unit normal out of the material, at the point nearest to `point`.
    pub fn normal(&self, point: Point3) -> Vector3 {
        self.surface.normal(point) * if self.outward { 1.0 } else { -1.0 }
    }

    /// The unit normal out of the material, if the face is flat.
    pub fn facing(&self) -> Option<Vector3> {
        self.surface.is_plane().then(|| self.normal(Point3::origin()))
    }

    /// How messages name it.
    pub fn name(&self) -> String {
        self.numbers.first().map_or("a new face".into(), |number| format!("face #{number}"))
    }

    /// How the edges of a sheet name it: by its first STEP entity.
    pub fn entity(&self) -> Text {
        self.numbers.first().map_or("-".into(), |number| compact_str::format_compact!("{number}"))
    }
}

impl Solid {
    /// The faces that are `kept`, with the rims between them. All are numbered afresh, faces and rims in their order.
    pub(crate) fn part(&self, mut kept: impl FnMut(FaceId) -> bool) -> Self {
        let mut faces = PerFace::default();
        let new_face: PerFace<Option<FaceId>> =
            self.faces.entries().map(|(id, face)| kept(id).then(|| faces.push(face.clone()))).collect();
        let (mut vertices, mut rims) = (PerVertex::default(), PerRim::default());
        let mut new_vertex = self.vertices.each(None);
        for rim in self.rims.iter() {
            if let [Some(left), Some(right)] = rim.faces.map(|face| new_face[face]) {
                let ends =
                    rim.ends.map(|end| *new_vertex[end].get_or_insert_with(|| vertices.push(self.vertices[end])));
                rims.push(Rim { curve: rim.curve.clone(), ends, faces: [left, right] });
            }
        }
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
    pub fn face_count(&self) -> usize {
        self.faces.len()
    }

    /// The box round the rims. A bulging face may reach beyond it.
    pub(crate) fn wire_extent(&self) -> Extent {
        self.rims.iter().flat_map(|rim| rim.curve.points(4)).collect()
    }

    /// Both coedges of every rim.
    pub(crate) fn all_coedges(&self) -> impl Iterator<Item = Coedge> + use<> {
        self.rims.ids().flat_map(|rim| [false, true].map(|is_reversed| Coedge { rim, is_reversed }))
    }

    /// The coedges of each face, in the order of their rims.
    pub(crate) fn coedges(&self) -> PerFace<Vec<Coedge>> {
        let mut coedges = self.faces.each(Vec::new());
        for coedge in self.all_coedges() {
            coedges[self.face_of(coedge)].push(coedge);
        }
        coedges
    }

    /// The face that a coedge bounds.
    pub(crate) fn face_of(&self, coedge: Coedge) -> FaceId {
        self.rims[coedge.rim].faces[coedge.side()]
    }

    /// The face on the other side of a coedge.
    pub(crate) fn across(&self, coedge: Coedge) -> FaceId {
        self.rims[coedge.rim].faces[1 - coedge.side()]
    }

    pub(crate) fn start_of(&self, coedge: Coedge) -> VertexId {
        self.rims[coedge.rim].ends[coedge.side()]
    }

    pub(crate) fn finish_of(&self, coedge: Coedge) -> VertexId {
        self.rims[coedge.rim].ends[1 - coedge.side()]
    }

    /// The curve of a coedge's rim, which runs the rim's way.
    pub(crate) fn curve(&self, coedge: Coedge) -> &Curve {
        &self.rims[coedge.rim].curve
    }

    /// The unit direction in which a coedge runs, at some share of the way along it.
    pub(crate) fn heading_of(&self, coedge: Coedge, at: f64) -> Vector3 {
        self.curve(coedge).tangent(if coedge.is_reversed { 1.0 - at } else { at }) * coedge.sign()
    }

    /// Points at even steps from a coedge's start to its finish.
    pub(crate) fn points_along(&self, coedge: Coedge, steps: usize) -> impl Iterator<Item = Point3> {
        let ranks = (0..=steps).map(move |i| if coedge.is_reversed { steps - i } else { i });
        ranks.map(move |i| self.curve(coedge).point(i as f64 / steps as f64))
    }

    /// The connected components into which the faces fall, if only the rims that `connect` join them.
    pub(crate) fn components(&self, connects: impl Fn(RimId, &Rim) -> bool) -> IdSets<FaceId> {
        let mut components = self.faces.sets();
        for (_, rim) in self.rims.entries().filter(|&(id, rim)| connects(id, rim)) {
            components.join(rim.faces[0], rim.faces[1]);
        }
        components
    }

    /// The faces of each connected shell.
    pub(crate) fn shells(&self) -> Vec<Vec<FaceId>> {
        self.components(|_, _| true).lists()
    }

    /// The loops that the `coedges` of one face make.
    pub(crate) fn loops(&self, coedges: &[Coedge]) -> Vec<Vec<Coedge>> {
        let mut leaving = coedges.iter().rev().copied().into_group_map_by(|&coedge| self.start_of(coedge));
        let mut loops = Vec::new();
        for first in coedges.iter().map(|&coedge| self.start_of(coedge)) {
            let (mut walk, mut here) = (Vec::new(), first);
            while let Some(onward) = leaving.get_mut(&here).filter(|onward| !onward.is_empty()) {
                // Where a face touches itself, the sharpest left turn keeps to one corner of it.
                let choice = match walk.last() {
                    Some(&last) if onward.len() > 1 => {
                        onward.iter().map(|&next| self.left_turn(last, next)).position_max_by(f64::total_cmp)
                    }
                    _ => None,
                };
                let next = onward.swap_remove(choice.unwrap_or(onward.len() - 1));
                walk.push(next);
                here = self.finish_of(next);
                if here == first {
                    break;
                }
            }
            if !walk.is_empty() {
                loops.push(walk);
            }
        }
        loops
    }

    /// The angle from the way back along `last` to the way out along `next`, which grows as that turns more to the
    /// left.
    pub(super) fn left_turn(&self, last: Coedge, next: Coedge) -> f64 {
        let (back, out) = (-self.heading_of(last, 1.0), self.heading_of(next, 0.0));
        let normal = self.faces[self.face_of(last)].normal(self.vertices[self.start_of(next)]);
        back.cross(&out).dot(&normal).atan2(back.dot(&out)).rem_euclid(TAU)
    }

    /// Whether a loop runs round the outside of a flat face.
    pub(crate) fn is_outer(&self, face: FaceId, walk: &[Coedge]) -> bool {
        self.faces[face].facing().is_some_and(|normal| self.area_within(walk).dot(&normal) > 0.0)
    }

    /// The normal about which a loop runs counter-clockwise, about as long as the area within it.
    pub(crate) fn area_within(&self, walk: &[Coedge]) -> Vector3 {
        let apex = self.curve(walk[0]).point(0.0);
        let swept = |&coedge: &Coedge| {
            let chords = self.curve(coedge).points(12).tuple_windows();
            chords.map(|(a, b)| (a - apex).cross(&(b - apex))).sum::<Vector3>() * (0.5 * coedge.sign())
        };
        walk.iter().map(swept).sum()
    }

    /// The angle through which the surface turns across a rim: positive if the rim is convex.
    ///
    /// This is the test by normals and tangent in Kim and Park's section 3.2.
    pub(crate) fn bend(&self, rim: &Rim) -> f64 {
        // The median of three uneven places is not misled by one at which the faces happen to be tangent.
        let mut bends = [0.21, 0.5, 0.77].map(|position| {
            let [left, right] = rim.faces.map(|face| self.faces[face].normal(rim.curve.point(position)));
            left.cross(&right).dot(&rim.curve.tangent(position)).atan2(left.dot(&right))
        });
        bends.sort_by(f64::total_cmp);
        bends[1]
    }

    /// How the faces meet at a rim.
    pub(crate) fn joint(&self, rim: &Rim) -> Joint {
        match self.bend(rim) {
            bend if bend.abs() < SMOOTH => Joint::Smooth,
            bend if bend > 0.0 => Joint::Convex,
            _ => Joint::Concave,
        }
    }
}
