//! Reads the shells, faces and edges of one STEP solid, and checks that they close.

use std::f64::consts::TAU;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::part21::Entity;
use crate::Result;
use crate::sheet::Warnings;
use crate::solid::Solid;
use crate::solid::brep::boundary::{Coedge, Face, Rim};
use crate::solid::brep::ids::{FaceId, Id, PerFace, PerRim, PerVertex, RimId, VertexId};
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::{Point3, Vector3};
use crate::solid::geometry::surface::Surface;

/// Shells that do not say that they close.
pub(super) const SURFACE_MODEL: &str = "SHELL_BASED_SURFACE_MODEL";

/// The solid that an item is. It is an error if some edge has not one face on each side.
pub(super) fn read_solid(item: Entity, context: Context, warnings: &mut Warnings) -> Result<Solid> {
    let mut builder = Builder {
        context,
        vertices: PerVertex::default(),
        vertex_of: FxHashMap::default(),
        rims: PerRim::default(),
        rim_of: FxHashMap::default(),
        faces: PerFace::default(),
        twins: Vec::new(),
    };
    for shell in shells_of(item)? {
        let (shell, shell_is_forwards) = unwrapped(shell, shell.kind().starts_with("ORIENTED"))?;
        for face in shell.all(1)? {
            let (face, face_is_forwards) = unwrapped(face, face.kind() == "ORIENTED_FACE")?;
            builder.add_face(face, face_is_forwards == shell_is_forwards)?;
        }
    }
    if builder.faces.is_empty() {
        return Err(item.fault("has no faces"));
    }
    builder.turn_round_backward_faces(warnings);
    let mut solid = builder.finish(item)?;
    if solid.turn_right_side_out() {
        warnings.push(format!("the faces of #{} all look inwards, and were turned round", item.number));
    }
    Ok(solid)
}

/// The outer shell of a solid and then its voids, or all the shells of a surface model.
fn shells_of(item: Entity) -> Result<Vec<Entity>> {
    let (outer, voids) = if item.is_complex() { (0, 0) } else { (1, 2) };
    let mut shells = match item.kind() {
        SURFACE_MODEL => item.all(1)?,
        _ => vec![item.part("MANIFOLD_SOLID_BREP").unwrap_or(item).get(outer)?],
    };
    if let Some(part) = item.part("BREP_WITH_VOIDS") {
        shells.extend(part.all(voids)?);
    }
    Ok(shells)
}

/// The shell or face within an entity that `is_oriented`, and whether it is to be taken as it is or turned inside out.
fn unwrapped(entity: Entity, is_oriented: bool) -> Result<(Entity, bool)> {
    Ok(if is_oriented { (entity.get(2)?, entity.flag(3)) } else { (entity, true) })
}

/// A rim, and the faces found so far on its left and right.
struct OpenRim<'a> {
    entity: Entity<'a>,
    curve: Curve,
    ends: [VertexId; 2],
    faces: [Vec<FaceId>; 2],
}

/// How the faces beside one face run along their shared rims.
#[derive(Clone, Copy, Default)]
struct Tally {
    rims: usize,
    /// Those along which both run the same way, where they should run opposite ways.
    clashes: usize,
}

struct Builder<'a> {
    context: Context,
    vertices: PerVertex<Point3>,
    vertex_of: FxHashMap<u64, VertexId>,
    rims: PerRim<OpenRim<'a>>,
    /// By an edge's number twice, or by the numbers of the two points of a polygon's side.
    rim_of: FxHashMap<[u64; 2], RimId>,
    faces: PerFace<Face>,
    /// Pairs of vertices at one place, between which a loop runs on. Programs write such where shapes touch.
    twins: Vec<[VertexId; 2]>,
}

impl<'a> Builder<'a> {
    /// Reads `ADVANCED_FACE(name, bounds, surface, same sense)`, turned inside out unless it is `forwards`.
    fn add_face(&mut self, face: Entity<'a>, forwards: bool) -> Result<()> {
        /// A curved rim gives so many points, by which the right part of the surface is chosen.
        const STEPS: usize = 8;
        let id = FaceId::new(self.faces.len());
        let (mut near, mut area) = (Vec::new(), Vector3::zeros());
        // Each is `FACE_BOUND(name, loop, orientation)`.
        for bound in face.all(1)? {
            let coedges = self.coedges_of(bound.get(1)?)?;
            self.note_twins(&coedges);
            for coedge in coedges {
                let (rim, is_along) = (&mut self.rims[coedge.rim], coedge.is_reversed != bound.flag(2));
                rim.faces[usize::from(is_along != forwards)].push(id);
                near.extend(rim.curve.points(if rim.curve.is_line() { 1 } else { STEPS }));
                let [start, finish] = rim.ends.map(|end| self.vertices[end] - near[0]);
                area += start.cross(&finish) * if is_along { 1.0 } else { -1.0 };
            }
        }
        let (surface, agrees) = match near.first() {
            // A plain `FACE` has no surface, and lies in the plane of its polygon.
            Some(&first) if face.kind() == "FACE" => (Surface::plane(first, area), true),
            _ => self.context.surface(face.get(2)?, &near)?,
        };
        self.faces.push(Face { surface, outward: (agrees == face.flag(3)) == forwards, numbers: vec![face.number] });
        Ok(())
    }

    fn note_twins(&mut self, walk: &[Coedge]) {
        for (last, next) in walk.iter().circular_tuple_windows() {
            let finish = self.rims[last.rim].ends[usize::from(!last.is_reversed)];
            let start = self.rims[next.rim].ends[usize::from(next.is_reversed)];
            if finish != start && (self.vertices[finish] - self.vertices[start]).norm() <= self.context.precision {
                self.twins.push([finish, start]);
            }
        }
    }

    /// The coedges of a loop, in its own direction.
    fn coedges_of(&mut self, walk: Entity<'a>) -> Result<Vec<Coedge>> {
        let mut coedges = Vec::new();
        match walk.kind() {
            "VERTEX_LOOP" => {}
            "POLY_LOOP" => {
                for (&a, &b) in walk.all(1)?.iter().circular_tuple_windows() {
                    // A side has no entity of its own, and is taken to run from the point with the lower number.
                    let is_reversed = a.number >= b.number;
                    coedges.push(Coedge {
                        rim: self.polygon_side(walk, if is_reversed { [b, a] } else { [a, b] })?,
                        is_reversed,
                    });
                }
            }
            _ => {
                // Each is `ORIENTED_EDGE(name, *, *, edge, orientation)`.
                for oriented in walk.all(1)? {
                    coedges.push(Coedge { rim: self.edge(oriented.get(3)?)?, is_reversed: !oriented.flag(4) });
                }
            }
        }
        Ok(coedges)
    }

    /// The rim between two points of a polygon.
    fn polygon_side(&mut self, polygon: Entity<'a>, [from, to]: [Entity; 2]) -> Result<RimId> {
        let key = [from.number, to.number];
        if let Some(&known) = self.rim_of.get(&key) {
            return Ok(known);
        }
        let ends = [self.vertex(from.number, from)?, self.vertex(to.number, to)?];
        Ok(self.add_rim(key, polygon, Curve::Line(self.vertices[ends[0]], self.vertices[ends[1]]), ends))
    }

    /// The rim of `EDGE_CURVE(name, start, finish, curve, same sense)`.
    fn edge(&mut self, edge: Entity<'a>) -> Result<RimId> {
        let key = [edge.number; 2];
        if let Some(&known) = self.rim_of.get(&key) {
            return Ok(known);
        }
        let (start, finish) = (edge.get(1)?, edge.get(2)?);
        let ends = [self.vertex(start.number, start.get(1)?)?, self.vertex(finish.number, finish.get(1)?)?];
        let curve = self.context.curve(edge.get(3)?, ends.map(|end| self.vertices[end]), edge.flag(4))?;
        Ok(self.add_rim(key, edge, curve, ends))
    }

    fn add_rim(&mut self, key: [u64; 2], entity: Entity<'a>, curve: Curve, ends: [VertexId; 2]) -> RimId {
        let rim = self.rims.push(OpenRim { entity, curve, ends, faces: Default::default() });
        self.rim_of.insert(key, rim);
        rim
    }

    /// The vertex that has a `number` in the file, and lies at a `point`.
    fn vertex(&mut self, number: u64, point: Entity) -> Result<VertexId> {
        if let Some(&known) = self.vertex_of.get(&number) {
            return Ok(known);
        }
        let vertex = self.vertices.push(self.context.point(point)?);
        self.vertex_of.insert(number, vertex);
        Ok(vertex)
    }

    /// For each face, whether it runs the same way as all its neighbours. One rim alone cannot say which side is wrong.
    fn backward_faces(&self) -> PerFace<bool> {
        let mut tallies = self.faces.each(Tally::default());
        for rim in self.rims.iter() {
            let Some(pair) = rim.faces.iter().flatten().copied().collect_array().filter(|[a, b]| a != b) else {
                continue;
            };
            for face in pair {
                tallies[face].rims += 1;
                tallies[face].clashes += usize::from(rim.faces[0].len() != 1);
            }
        }
        tallies.iter().map(|tally| tally.clashes > 1 && tally.clashes == tally.rims).collect()
    }

    /// Reverses the loops of each face that runs the same way as all its neighbours, which some programs write.
    fn turn_round_backward_faces(&mut self, warnings: &mut Warnings) {
        /// Normals whose dot product is below this point opposite ways.
        const OPPOSITE: f64 = -0.999;
        let is_backward = self.backward_faces();
        for rim in self.rims.as_mut_slice() {
            if rim.faces.iter().flatten().filter(|&&face| is_backward[face]).count() != 1 {
                continue;
            }
            let crowded = usize::from(rim.faces[0].is_empty());
            let [a, b] = rim.faces[crowded][..] else { continue };
            let (wrong, right) = if is_backward[a] { (a, b) } else { (b, a) };
            rim.faces[crowded] = vec![right];
            rim.faces[1 - crowded] = vec![wrong];
            // Its normal may be the wrong way too, which shows where it runs on smoothly.
            let middle = rim.curve.point(0.5);
            if self.faces[wrong].normal(middle).dot(&self.faces[right].normal(middle)) < OPPOSITE {
                self.faces[wrong].outward = !self.faces[wrong].outward;
            }
        }
        let names = self.faces.ids().filter(|&face| is_backward[face]).map(|face| self.faces[face].name()).join(", ");
        if !names.is_empty() {
            warnings.push(format!("the edges of {names} run against those of the faces beside, and were turned round"));
        }
    }

    /// The solid of an `item`, if every rim now has one face on each side.
    fn finish(self, item: Entity) -> Result<Solid> {
        let (precision, mut rims) = (self.context.precision, PerRim::default());
        let mut places = self.vertices.sets();
        for &[a, b] in &self.twins {
            places.join(a, b);
        }
        for OpenRim { entity, curve, ends, faces } in self.rims {
            let ends = ends.map(|end| places.leader(end));
            let names = || faces.iter().flatten().map(|&face| self.faces[face].name()).join(" and ");
            match faces.each_ref().map(Vec::as_slice) {
                // An edge of no length stands at a pole.
                _ if ends[0] == ends[1] && curve.length() <= precision => {}
                [&[left], &[right]] => {
                    rims.push(Rim { curve, ends, faces: [left, right] });
                }
                [[_], []] | [[], [_]] => {
                    return Err(entity.fault(&format!("bounds only {}, so #{} is open", names(), item.number)));
                }
                [[_, _], []] | [[], [_, _]] => {
                    return Err(entity.fault(&format!("runs the same way in {}, so one is inside out", names())));
                }
                [lefts, rights] => {
                    let crowded = || entity.fault(&format!("bounds {}, so #{} is not manifold", names(), item.number));
                    for faces in wedges(&self.faces, &curve, lefts, rights).ok_or_else(crowded)? {
                        rims.push(Rim { curve: curve.clone(), ends, faces });
                    }
                }
            }
        }
        Ok(Solid { vertices: self.vertices, rims, faces: self.faces, precision }.merged())
    }
}

/// Where bodies or openings touch along an edge, the pairs of a left and a right face that have material between them.
fn wedges(faces: &PerFace<Face>, curve: &Curve, lefts: &[FaceId], rights: &[FaceId]) -> Option<Vec<[FaceId; 2]>> {
    let (middle, along) = (curve.point(0.5), curve.tangent(0.5));
    let mut pairs = Vec::new();
    for &left in lefts {
        // From a left face, the material lies behind it and reaches round to the next right face.
        let normal = faces[left].normal(middle);
        let angle_to = |right: FaceId| {
            let into = along.cross(&faces[right].normal(middle));
            (-normal.dot(&into)).atan2(normal.cross(&along).dot(&into)).rem_euclid(TAU)
        };
        pairs.push([left, rights.iter().copied().min_by(|&a, &b| angle_to(a).total_cmp(&angle_to(b)))?]);
    }
    (lefts.len() == rights.len() && pairs.iter().map(|[_, right]| right).all_unique()).then_some(pairs)
}
