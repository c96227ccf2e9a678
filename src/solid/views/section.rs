//! Flat drawings of solids: a section in a plane, the half profile of a turned part, the outline of a plate.

use std::str::FromStr;

use itertools::Itertools;

use crate::drawing::{Reading, Sketch};
use crate::geom::{self, Arc, Edge, Point, Vector, fit};
use crate::planar::Operation;
use crate::planar::region::profile::Profile;
use crate::sheet::{
    Attributes, HalfEdge, Kind, Length, Loop, Number, Text, Triple, Units, Warnings, counted, parse_number,
};
use crate::solid::brep::boundary::Solid;
use crate::solid::brep::graph::{AdjacencyGraph, View};
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::meet::{corner, crease};
use crate::solid::geometry::space::{Axes, Frame, PARALLEL, Point3, Vector3, are_parallel, direction, frame, range};
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::Fineness;
use crate::{Error, Result};

/// The mesh that finds which faces a plane meets strays by this many millimetres.
const CHORD: f64 = 0.002;
/// The most arcs that one curve may become.
const MOST_ARCS: usize = 100_000;

/// A plane in space, in millimetres.
#[derive(Clone, Copy, Debug)]
pub struct Plane(pub(crate) Frame);

impl FromStr for Plane {
    type Err = String;

    /// Reads `z=5`, or a point and a normal: `0,0,5,0,1,1`.
    fn from_str(text: &str) -> Result<Self, String> {
        let length =
            |word: &str| word.trim().parse::<Length>()?.resolve(Some(Units::MM)).map_err(|error| error.to_string());
        let (origin, normal, towards) = match (text.to_lowercase().split_once('='), &text.split(',').collect_vec()[..])
        {
            (Some(("x", at)), _) => (Vector3::x() * length(at)?, Vector3::x(), Vector3::y()),
            (Some(("y", at)), _) => (Vector3::y() * length(at)?, Vector3::y(), Vector3::z()),
            (Some(("z", at)), _) => (Vector3::z() * length(at)?, Vector3::z(), Vector3::x()),
            (None, &[x, y, z, a, b, c]) => {
                let normal = [a, b, c].map(|word| parse_number(word.trim().as_bytes()).unwrap_or(f64::NAN));
                (Vector3::new(length(x)?, length(y)?, length(z)?), normal.into(), Vector3::zeros())
            }
            _ => return Err("a plane is x=X, y=Y, z=Z, or a point and a normal X,Y,Z,NX,NY,NZ".into()),
        };
        normal
            .norm()
            .is_normal()
            .then(|| Self(frame(origin.into(), normal, towards)))
            .ok_or("the normal must be three numbers, and not all zero".into())
    }
}

/// Which drawing is made of a solid.
#[derive(Clone, Copy, Debug)]
pub enum Section {
    /// What a plane cuts, with any face that lies in it.
    Plane(Plane),
    /// The half profile of a solid of revolution, along the x axis, with its centre line.
    Axial,
    /// The outline of a plate and of its through holes.
    Flat,
}

impl FromStr for Section {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text == "axial" {
            return Ok(Self::Axial);
        }
        let Plane(plane) = text.parse().map_err(|why| format!("{why}; or write axial"))?;
        // A front view has x to the right and z up.
        let is_front = text.starts_with(['y', 'Y']);
        Ok(Self::Plane(Plane(if is_front { frame(plane.origin(), -Vector3::y(), Vector3::x()) } else { plane })))
    }
}

impl Section {
    /// A drawing of each solid that has one, numbered as `part` if there are several. An edge's entity is its face.
    pub fn sketches(&self, solids: &[Solid], reading: &Reading, warnings: &mut Warnings) -> Result<Vec<Sketch>> {
        let mut sketches: Vec<Sketch> =
            solids.iter().map(|solid| self.sketch(solid, reading, warnings)).try_collect()?;
        sketches
            .iter_mut()
            .zip(1..)
            .filter(|_| solids.len() > 1)
            .for_each(|(sketch, part)| sketch.attributes.set("part", part));
        sketches.retain(|sketch| sketch.edge_count() > 0);
        if sketches.is_empty() {
            let own: crate::solid::geometry::space::Extent = solids.iter().map(Solid::wire_extent).collect();
            let [from, to] =
                [own.min, own.max].map(|corner| Triple(corner.coords.map(|value| Number::rounded(value, 6).0)));
            return Err(Error::invalid(format!(
                "the plane misses the part, whose edges lie between {from} and {to} mm"
            )));
        }
        Ok(sketches)
    }

    fn sketch(&self, solid: &Solid, reading: &Reading, warnings: &mut Warnings) -> Result<Sketch> {
        let mut attributes = Attributes::default().with("units", Units::MM);
        reading.settle(&mut attributes, warnings)?;
        let (study, accuracy) =
            (AdjacencyGraph::new(solid.clone(), Fineness::fine(CHORD))?, reading.accuracy(&attributes)?);
        let (plane, mut bundles) = match self {
            Self::Plane(Plane(plane)) => (*plane, vec![cut(&study, plane, accuracy, warnings)?]),
            Self::Axial => axial(&study)?,
            Self::Flat => flat(&study, accuracy, warnings)?,
        };
        bundles.retain(|bundle| !bundle.half_edges.is_empty());
        if plane != Frame::identity() {
            set_plane(&mut attributes, &plane);
        }
        Ok(Sketch { attributes, bundles })
    }
}

/// Sets the attributes that place a sheet in space.
pub(crate) fn set_plane(attributes: &mut Attributes, plane: &Frame) {
    /// Twelve places leave rounding out of a direction that lies along an axis.
    const PLACES: f64 = 1e12;
    for (key, value) in [("origin", plane.origin().coords), ("normal", plane.normal()), ("xdir", plane.axis(0))] {
        attributes.set(key, Triple(value.map(|own| (own * PLACES).round() / PLACES)));
    }
}

fn entity(study: &AdjacencyGraph, face: usize) -> Text {
    study.solid.faces[face].numbers.first().map_or("-".into(), |number| compact_str::format_compact!("{number}"))
}

/// A curve as a frame sees it.
struct Seen<'a>(&'a Curve, &'a Frame, f64);

impl fit::Curve for Seen<'_> {
    fn at(&self, t: f64, _: bool) -> (Point, Vector) {
        (self.1.local(self.0.point(t)).xy(), self.1.rotation.inverse_transform_vector(&self.0.tangent(t)).xy() * self.2)
    }

    fn breaks(&self) -> Vec<(f64, bool)> {
        (0..=8).map(|i| (f64::from(i) / 8.0, false)).collect()
    }
}

/// A curve in a frame's plane as lines and arcs.
fn edges_of(curve: &Curve, plane: &Frame, ends: [Point3; 2], accuracy: f64) -> Option<Vec<Edge>> {
    let [start, finish] = ends.map(|end| plane.local(end).xy());
    match (curve, curve.circle()) {
        (Curve::Line(..), _) => Some(vec![Edge::line(start, finish)]),
        (&Curve::Conic { sweep, .. }, Some((centre, axis, radius))) => {
            let (radius, sweep) = (Number::rounded(radius, 12).0, sweep.copysign(axis.dot(&plane.normal())));
            Some(vec![Edge { start, finish, arc: Some(Arc { centre: plane.local(centre).xy(), radius, sweep }) }])
        }
        _ => fit::fit(&Seen(curve, plane, curve.length()), accuracy, MOST_ARCS),
    }
}

/// The rings in which the mesh passes some `height` above a plane: points, each with the face that leads on from it.
fn rings(study: &AdjacencyGraph, plane: &Frame, height: f64) -> Vec<Vec<(Point3, usize)>> {
    let mesh = &study.mesh;
    let heights = mesh.points.iter().map(|&point| plane.local(point).z - height).collect_vec();
    let is_above = |half: usize| mesh.ends(half).map(|vertex| heights[vertex] > 0.0);
    let mut seen = vec![false; mesh.triangles.len()];
    let mut ring = |first: usize| {
        let onward = |&half: &usize| {
            (half / 3 * 3..half / 3 * 3 + 3).find(|&side| is_above(side) == [false, true]).map(|side| study.twins[side])
        };
        let point = |half: usize| {
            let [a, b] = mesh.ends(half);
            (mesh.points[a].lerp(&mesh.points[b], heights[a] / (heights[a] - heights[b])), mesh.tags[half / 3])
        };
        std::iter::successors(Some(first), onward)
            .take_while(|half| !std::mem::replace(&mut seen[half / 3], true))
            .map(point)
            .collect_vec()
    };
    (0..study.twins.len())
        .filter(|&half| is_above(half) == [true, false])
        .map(&mut ring)
        .filter(|ring| !ring.is_empty())
        .collect()
}

/// The exact section on one side of a plane, a hair's `height` from it.
fn cut_beside(
    study: &AdjacencyGraph,
    plane: &Frame,
    height: f64,
    accuracy: f64,
    warnings: &mut Warnings,
) -> Vec<HalfEdge> {
    let (knife, within, mut halves) = (Surface::Plane(*plane), study.solid.precision, Vec::new());
    for mut ring in rings(study, plane, height) {
        let first = (1..ring.len()).find(|&i| ring[i].1 != ring[i - 1].1).unwrap_or(0);
        ring.rotate_left(first);
        let runs = ring.chunk_by(|a, b| a.1 == b.1).collect_vec();
        let start = |i: usize| {
            let ((rough, face), before) = (runs[i][0], runs[(i + runs.len() - 1) % runs.len()][0].1);
            let (exact, miss) = corner(&[&knife, study.surface(before), study.surface(face)], rough);
            if miss <= study.chord && (exact - rough).norm() <= study.chord.sqrt() {
                exact
            } else {
                corner(&[&knife], rough).0
            }
        };
        let starts = (0..runs.len()).map(start).collect_vec();
        for (run, (&start, &finish)) in runs.iter().zip(starts.iter().circular_tuple_windows()) {
            let guide = [start].into_iter().chain(run[1..].iter().map(|point| point.0)).chain([finish]).collect_vec();
            if guide.iter().all(|point| (point - start).norm() <= accuracy) {
                halves.push(HalfEdge::new(
                    Edge::line(plane.local(start).xy(), plane.local(finish).xy()),
                    entity(study, run[0].1),
                ));
                continue;
            }
            let exact = crease([&knife, study.surface(run[0].1)], &guide, within, accuracy.max(4.0 * within))
                .and_then(|curve| edges_of(&curve, plane, [start, finish], accuracy));
            let edges = exact.unwrap_or_else(|| {
                warnings.push(format!(
                    "the plane grazes {}, whose section is given as chords",
                    study.solid.faces[run[0].1].name()
                ));
                guide
                    .iter()
                    .map(|&point| plane.local(point).xy())
                    .tuple_windows()
                    .map(|(a, b)| Edge::line(a, b))
                    .collect()
            });
            halves.extend(edges.into_iter().map(|edge| HalfEdge::new(edge, entity(study, run[0].1))));
        }
    }
    halves.retain(|half| half.edge.length() > 0.0);
    halves
}

/// The edges of a profile, each named after the nearest of some `sources`.
fn named(profile: &Profile, sources: &[HalfEdge]) -> Loop {
    let name = |edge: &Edge| {
        let nearest = sources
            .iter()
            .min_by(|a, b| a.edge.distance_to(edge.middle()).total_cmp(&b.edge.distance_to(edge.middle())));
        HalfEdge::new(*edge, nearest.map_or("-".into(), |source| source.entity.clone()))
    };
    Loop { half_edges: profile.edges().map(name).collect(), ..Loop::default() }
}

fn cut(study: &AdjacencyGraph, plane: &Frame, accuracy: f64, warnings: &mut Warnings) -> Result<Loop> {
    let hair = study.solid.precision;
    let above = cut_beside(study, plane, hair, accuracy, warnings);
    if !study.faces().any(|face| study.surface(face).is(&Surface::Plane(*plane), hair)) {
        return Ok(Loop { half_edges: above, ..Loop::default() });
    }
    let both = [above, cut_beside(study, plane, -hair, accuracy, warnings)];
    let [above, below] =
        both.each_ref().map(|side| Profile::wound(side.iter().map(|half| half.edge), study.tolerance()));
    Ok(named(&above?.combined(Operation::Union, &below?, study.tolerance())?, &both.concat()))
}

/// A direction or its opposite, whichever has its largest component positive.
fn positive(along: Vector3) -> Vector3 {
    along * along[along.iamax()].signum()
}

fn axial(study: &AdjacencyGraph) -> Result<(Frame, Vec<Loop>)> {
    let advice = "cut it with a plane instead, as in --section y=0";
    let (axis, _) =
        study.main_axis().ok_or_else(|| Error::invalid(format!("the solid has no turned face; {advice}")))?;
    let along = positive(axis.normal());
    let [low, high] = range(study.faces().flat_map(|face| study.reach(face, along)));
    let axis = frame(axis.origin() + along * (low - axis.origin().coords.dot(&along)), along, Vector3::zeros());
    let walls = study
        .faces()
        .map(|face| {
            study.wall(face, &View::About(axis)).filter(|_| study.span_about(face, &axis).1 >= std::f64::consts::TAU)
        })
        .collect_vec();
    if let Some(first) = walls.iter().position(Option::is_none) {
        let (count, first) =
            (counted(walls.iter().filter(|wall| wall.is_none()).count(), "face"), study.solid.faces[first].name());
        return Err(Error::invalid(format!(
            "this is no solid of revolution, for {count} (the first is {first}); {advice}"
        )));
    }
    let mut half_edges =
        walls.iter().flatten().enumerate().map(|(face, wall)| HalfEdge::new(*wall, entity(study, face))).collect_vec();
    let on_axis = walls
        .iter()
        .flatten()
        .flat_map(|wall| [wall.start, wall.finish])
        .filter(|end| end.y <= study.tolerance().get());
    let on_axis = on_axis
        .sorted_by(|a, b| geom::left_to_right(*a, *b))
        .tuples()
        .map(|(a, b)| HalfEdge::new(Edge::line(a, b), "axis"));
    half_edges.extend(on_axis);
    let [start, finish] = [-0.05, 1.05].map(|share| Point::new(share * (high - low), 0.0));
    let mut centre_line = Loop::new(Kind::Guide, "axis", [Edge::line(start, finish)]);
    centre_line.attributes.set("style", "centre");
    Ok((
        frame(axis.origin(), along.cross(&axis.axis(0)), along),
        vec![Loop { half_edges, ..Loop::default() }, centre_line],
    ))
}

fn flat(study: &AdjacencyGraph, accuracy: f64, warnings: &mut Warnings) -> Result<(Frame, Vec<Loop>)> {
    let flats =
        study.faces().filter_map(|face| Some((study.solid.faces[face].facing()?, study.areas[face]))).collect_vec();
    let area_facing =
        |normal: &Vector3| flats.iter().filter(|flat| are_parallel(flat.0, *normal)).map(|flat| flat.1).sum::<f64>();
    let largest = flats.iter().k_largest_by(8, |a, b| a.1.total_cmp(&b.1)).map(|flat| positive(flat.0));
    let normal = largest
        .max_by(|a, b| area_facing(a).total_cmp(&area_facing(b)))
        .ok_or_else(|| Error::invalid("the solid has no flat face, so it is no plate"))?;
    let [low, high] = range(study.faces().flat_map(|face| study.reach(face, normal)));
    let lines = study.solid.rims.iter().filter_map(|rim| {
        rim.curve
            .heading()
            .filter(|along| along.dot(&normal).abs() <= PARALLEL)
            .map(|_| rim.curve.point(1.0) - rim.curve.point(0.0))
    });
    let longest =
        lines.max_by(|a, b| a.norm().total_cmp(&b.norm())).filter(|_| normal.amax() < 1.0 - PARALLEL * PARALLEL);
    let level = |height: f64| {
        frame((normal * height).into(), normal, longest.map_or(Vector3::zeros(), |line| positive(direction(line))))
    };

    let is_plain = |&face: &usize| {
        let ([from, to], within) = (study.reach(face, normal), study.tolerance().get());
        let is_upright = study
            .points(face)
            .take(12)
            .all(|point| study.solid.faces[face].normal(point).dot(&normal).abs() <= PARALLEL.sqrt());
        to <= low + within || from >= high - within || is_upright && from <= low + within && to >= high - within
    };
    let middle = cut(study, &level(low.midpoint(high)), accuracy, warnings)?;
    let others = study.faces().filter(|face| !is_plain(face)).collect_vec();
    let Some(&first) = others.first() else { return Ok((level(low), vec![middle])) };
    warnings.push(format!(
        "left out {}, neither cut straight through the plate nor one of its sides (the first is {}); this is its shadow",
        counted(others.len(), "face"),
        study.solid.faces[first].name()
    ));
    let walls = study
        .faces()
        .filter_map(|face| Some(HalfEdge::new(study.wall(face, &View::Along(level(low)))?, entity(study, face))));
    let shadow = study.shadow(&level(low), [f64::NEG_INFINITY, f64::INFINITY])?;
    Ok((level(low), vec![named(&shadow, &walls.chain(middle.half_edges).collect_vec())]))
}
