//! Reads the shells, faces and edges of STEP solids.

use std::collections::hash_map::Entry;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::assembly::{Placed, placed};
use super::geometry::Context;
use super::part21::{Entity, File, Text};
use crate::formats::{Format, Source};
use crate::sheet::{Warnings, counted};
use crate::solid::Solid;
use crate::solid::brep::boundary::{Face, Rim};
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::{Point3, Vector3};
use crate::solid::geometry::surface::Surface;
use crate::{Error, Result};

/// The most faces that a file may have, with its assemblies expanded.
const MOST_FACES: usize = 2_000_000;
const SOLIDS: [&str; 3] = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];
const SURFACES: &str = "SHELL_BASED_SURFACE_MODEL";
/// Solids that have no exact boundary in the file.
const OTHERS: [&str; 5] =
    ["TESSELLATED_SOLID", "TESSELLATED_SHELL", "CSG_SOLID", "EXTRUDED_AREA_SOLID", "REVOLVED_AREA_SOLID"];

/// Reads every solid, in millimetres and in its place in the assembly.
pub fn read(source: Source, warnings: &mut Warnings) -> Result<Vec<Solid>> {
    if source.format() != Format::Step {
        return Err(Error::invalid(format!("this is {}, not STEP", source.format().name())));
    }
    let text = Text::read(source)?;
    let file = File::parse(&text)?;
    let is_solid = |item: &Entity| SOLIDS.iter().any(|name| item.part(name).is_some());
    let items = placed(&file, |item| is_solid(item) || item.kind() == SURFACES || OTHERS.contains(&item.kind()))?;
    let (mut solids, mut loose): (Vec<_>, Vec<_>) = items.into_iter().partition(|own| is_solid(&own.item));
    if solids.is_empty() {
        // Surfaces that close are a solid in all but name.
        (solids, loose) = loose.into_iter().partition(|own| own.item.kind() == SURFACES);
    }
    match (solids.is_empty(), loose.first()) {
        (true, Some(first)) => {
            return Err(first.item.fault("has no exact faces; export the part with its boundary (B-rep)"));
        }
        (true, None) => {
            return Err(Error::invalid("the file holds no solid; if it is an assembly, export it as one file"));
        }
        (false, Some(first)) => {
            warnings.push(format!(
                "left out {} beside the solids (the first is #{})",
                counted(loose.len(), "loose surface"),
                first.item.number
            ));
        }
        (false, None) => {}
    }
    if solids.iter().any(|own| own.context.length.is_none()) {
        warnings.push("the file does not say its unit of length, and was read as millimetres");
    }

    let (mut known, mut faces) = (FxHashMap::default(), 0);
    for Placed { item, context, .. } in &solids {
        let solid = match known.entry(item.number) {
            Entry::Occupied(place) => place.into_mut(),
            Entry::Vacant(place) => place.insert(Builder::new(*context).solid(*item, warnings)?),
        };
        faces += solid.face_count();
    }
    if faces > MOST_FACES {
        return Err(Error::invalid(format!("the assembly has more faces than the limit of {MOST_FACES}")));
    }
    Ok(solids.iter().map(|own| known[&own.item.number].placed(&own.frame)).collect())
}

/// A rim, and the faces found so far on its left and right.
struct Found<'a> {
    entity: Entity<'a>,
    curve: Curve,
    ends: [usize; 2],
    faces: [Vec<usize>; 2],
}

struct Builder<'a> {
    context: Context,
    vertices: Vec<Point3>,
    vertex_of: FxHashMap<u64, usize>,
    rims: Vec<Found<'a>>,
    /// By an edge's number, or by the numbers of the two points of a polygon's side.
    rim_of: FxHashMap<[u64; 2], usize>,
    faces: Vec<Face>,
}

impl<'a> Builder<'a> {
    fn new(context: Context) -> Self {
        let (vertex_of, rim_of) = Default::default();
        Self { context, vertices: Vec::new(), vertex_of, rims: Vec::new(), rim_of, faces: Vec::new() }
    }

    fn solid(mut self, item: Entity<'a>, warnings: &mut Warnings) -> Result<Solid> {
        // In a complex instance each part has only its own values.
        let (outer, voids) = if item.kind().is_empty() { (0, 0) } else { (1, 2) };
        let mut shells = match item.kind() {
            SURFACES => item.all(1)?,
            _ => vec![item.part(SOLIDS[0]).unwrap_or(item).get(outer)?],
        };
        shells.extend(item.part(SOLIDS[1]).map_or(Ok(Vec::new()), |part| part.all(voids))?);
        for shell in shells {
            let (shell, forwards) =
                if shell.kind().starts_with("ORIENTED") { (shell.get(2)?, shell.flag(3)) } else { (shell, true) };
            for face in shell.all(1)? {
                let (face, own) =
                    if face.kind() == "ORIENTED_FACE" { (face.get(2)?, face.flag(3)) } else { (face, true) };
                self.face(face, own == forwards)?;
            }
        }
        if self.faces.is_empty() {
            return Err(item.fault("has no faces"));
        }

        self.turn_round(warnings);
        let mut rims = Vec::with_capacity(self.rims.len());
        for Found { entity, curve, ends, faces } in self.rims {
            let names = || faces.iter().flatten().map(|&face| self.faces[face].name()).join(" and ");
            match faces.each_ref().map(Vec::as_slice) {
                // An edge of no length stands at a pole.
                _ if ends[0] == ends[1] && curve.length() <= self.context.precision => {}
                [&[left], &[right]] => rims.push(Rim { curve, ends, faces: [left, right] }),
                [[_], []] | [[], [_]] => {
                    return Err(entity.fault(&format!("bounds only {}, so #{} is open", names(), item.number)));
                }
                [[_, _], []] | [[], [_, _]] => {
                    return Err(entity.fault(&format!("runs the same way in {}, so one is inside out", names())));
                }
                _ => return Err(entity.fault(&format!("bounds {}, so #{} is not manifold", names(), item.number))),
            }
        }
        Ok(Solid::new(self.vertices, rims, self.faces, self.context.precision))
    }

    /// Reverses the loops of each face that runs the same way as all its neighbours, which some programs write.
    fn turn_round(&mut self, warnings: &mut Warnings) {
        let mut clashes = vec![(0, 0); self.faces.len()];
        for rim in &self.rims {
            if let Some([a, b]) = rim.faces.iter().flatten().copied().collect_array().filter(|[a, b]| a != b) {
                let is_clash = usize::from(rim.faces[0].len() != 1);
                [a, b].into_iter().for_each(|face| clashes[face] = (clashes[face].0 + is_clash, clashes[face].1 + 1));
            }
        }
        let is_wrong = |face: usize| clashes[face].0 > 1 && clashes[face].0 == clashes[face].1;
        for rim in
            self.rims.iter_mut().filter(|rim| rim.faces.iter().flatten().filter(|&&face| is_wrong(face)).count() == 1)
        {
            let side = usize::from(rim.faces[0].is_empty());
            let Some([a, b]) = rim.faces[side].iter().copied().collect_array() else { continue };
            let ([wrong, right], middle) = (if is_wrong(a) { [a, b] } else { [b, a] }, rim.curve.point(0.5));
            (rim.faces[side], rim.faces[1 - side]) = (vec![right], vec![wrong]);
            // Its normal may be the wrong way too, which shows where it runs on smoothly.
            self.faces[wrong].outward ^=
                self.faces[wrong].normal(middle).dot(&self.faces[right].normal(middle)) < -0.999;
        }
        let names = (0..self.faces.len()).filter(|&face| is_wrong(face)).map(|face| self.faces[face].name()).join(", ");
        if !names.is_empty() {
            warnings.push(format!("the edges of {names} run against those of the faces beside, and were turned round"));
        }
    }

    fn vertex(&mut self, number: u64, point: Entity) -> Result<usize> {
        let next = self.vertices.len();
        let index = *self.vertex_of.entry(number).or_insert(next);
        if index == next {
            self.vertices.push(self.context.point(point)?);
        }
        Ok(index)
    }

    /// The rims of a loop, each with whether the loop runs along it.
    fn rims_of(&mut self, bound: Entity<'a>) -> Result<Vec<(usize, bool)>> {
        let mut rims = Vec::new();
        let mut add = |this: &mut Self, key, forwards, make: &dyn Fn(&mut Self) -> Result<Found<'a>>| {
            if !this.rim_of.contains_key(&key) {
                let rim = make(this)?;
                this.rim_of.insert(key, this.rims.len());
                this.rims.push(rim);
            }
            rims.push((this.rim_of[&key], forwards));
            Ok::<_, Error>(())
        };
        match bound.kind() {
            "VERTEX_LOOP" => {}
            "POLY_LOOP" => {
                for (&a, &b) in bound.all(1)?.iter().circular_tuple_windows() {
                    let [low, high] = if a.number < b.number { [a, b] } else { [b, a] };
                    add(self, [low.number, high.number], a.number < b.number, &|this| {
                        let ends = [this.vertex(low.number, low)?, this.vertex(high.number, high)?];
                        let curve = Curve::Line(this.vertices[ends[0]], this.vertices[ends[1]]);
                        Ok(Found { entity: bound, curve, ends, faces: Default::default() })
                    })?;
                }
            }
            _ => {
                for used in bound.all(1)? {
                    let edge = used.get(3)?;
                    add(self, [edge.number; 2], used.flag(4), &|this| {
                        let (start, finish) = (edge.get(1)?, edge.get(2)?);
                        let ends =
                            [this.vertex(start.number, start.get(1)?)?, this.vertex(finish.number, finish.get(1)?)?];
                        let curve =
                            this.context.curve(edge.get(3)?, ends.map(|end| this.vertices[end]), edge.flag(4))?;
                        Ok(Found { entity: edge, curve, ends, faces: Default::default() })
                    })?;
                }
            }
        }
        Ok(rims)
    }

    fn face(&mut self, face: Entity<'a>, forwards: bool) -> Result<()> {
        let (mut near, mut area) = (Vec::new(), Vector3::zeros());
        for bound in face.all(1)? {
            for (rim, along) in self.rims_of(bound.get(1)?)? {
                let (rim, along) = (&mut self.rims[rim], along == bound.flag(2));
                rim.faces[usize::from(along != forwards)].push(self.faces.len());
                near.extend(rim.curve.points(if rim.curve.heading().is_some() { 1 } else { 8 }));
                let [start, finish] = rim.ends.map(|end| self.vertices[end] - near[0]);
                area += start.cross(&finish) * if along { 1.0 } else { -1.0 };
            }
        }
        let (surface, agrees) = match near.first() {
            Some(&first) if face.kind() == "FACE" => (Surface::plane(first, area), true),
            _ => self.context.surface(face.get(2)?, &near)?,
        };
        self.faces.push(Face { surface, outward: (agrees == face.flag(3)) == forwards, numbers: vec![face.number] });
        Ok(())
    }
}
