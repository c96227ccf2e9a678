//! An area of the plane as bare geometry, for the profiles and sections of solids.

use std::f64::consts::{PI, TAU};

use itertools::Itertools;

use super::Region;
use super::contour::{Contour, Traced};
use super::material::{Material, warn_of_open_loops};
use crate::Result;
use crate::geom::{Bounds, Edge, Placement, Point, Tolerance, distance, signed_area, turn};
use crate::planar::arrangement::Arrangement;
use crate::planar::ops::boolean::Operation;
use crate::planar::query::shape::Shape;
use crate::sheet::{HalfEdge, Kind, Loop, Sheet, Text, Warnings};

/// Simple closed runs of edges that do not cross, each with the area on its left.
#[derive(Clone, Debug, Default)]
pub(crate) struct Profile(pub Vec<Vec<Edge>>);

/// Edges as the kernel takes them, which is with a source.
fn traced<'a>(edges: impl IntoIterator<Item = Edge>, owner: &'a Loop) -> Vec<Traced<'a>> {
    edges.into_iter().map(|edge| Traced { edge, owner, half: &owner.half_edges[0] }).collect()
}

fn nobody() -> Loop {
    Loop::new(Kind::Face, "-", [Edge::line(Point::origin(), Point::origin())])
}

impl Profile {
    fn of_region(region: &Region) -> Self {
        Self(region.0.iter().map(|contour| contour.edges().copied().collect()).collect())
    }

    /// The material of a sheet.
    pub fn of_sheet(sheet: &Sheet, warnings: &mut Warnings) -> Result<Self> {
        warn_of_open_loops(sheet, "only closed loops make a solid", warnings);
        Ok(Self::of_region(&Material::region_of(sheet, warnings)?))
    }

    /// The polygon whose corners run counter-clockwise.
    pub fn polygon(corners: &[Point]) -> Self {
        Self(vec![corners.iter().circular_tuple_windows().map(|(&a, &b)| Edge::line(a, b)).collect()])
    }

    pub fn rectangle(Bounds { min, max }: Bounds) -> Self {
        Self::polygon(&[min, Point::new(max.x, min.y), max, Point::new(min.x, max.y)])
    }

    /// Where edges, which close but may be in any order, wind counter-clockwise.
    pub fn wound(edges: impl IntoIterator<Item = Edge>, tolerance: Tolerance) -> Result<Self> {
        Ok(Self::of_region(&Region::positive(&traced(edges, &nobody()), tolerance)?))
    }

    pub fn combined(&self, operation: Operation, other: &Self, tolerance: Tolerance) -> Result<Self> {
        let owner = nobody();
        let region =
            |own: &Self| Region(own.0.iter().map(|run| Contour(traced(run.iter().copied(), &owner))).collect());
        Ok(Self::of_region(&Region::combined(operation, vec![region(self), region(other)], tolerance)?))
    }

    /// What lies on the left of some `walls`, as far as the `fences` or, from their left, the `screens`.
    pub fn beside(walls: &[Edge], screens: &[Edge], fences: &[Edge], tolerance: Tolerance) -> Result<Self> {
        let owner = nobody();
        let sources = traced([walls, screens, fences].concat(), &owner);
        let arrangement = Arrangement::new(&sources, tolerance)?;
        let mut neighbours = vec![Vec::new(); arrangement.face_count()];
        for (faces, within) in arrangement.groups_inwards()? {
            within.inspect(|host| neighbours[host.index()].push(faces[0]));
            neighbours[faces[0].index()].extend(within);
        }
        let screened = walls.len()..walls.len() + screens.len();
        for &half in screened.clone().flat_map(|source| arrangement.path(source)) {
            if arrangement.uses(half).iter().all(|used| used.half == half && screened.contains(&used.source())) {
                neighbours[arrangement.face(half.twin()).index()].push(arrangement.face(half));
            }
        }
        let mut pending = (0..walls.len())
            .flat_map(|source| arrangement.path(source))
            .map(|&half| arrangement.face(half))
            .collect_vec();
        let mut kept = vec![false; arrangement.face_count()];
        while let Some(face) = pending.pop() {
            if !std::mem::replace(&mut kept[face.index()], true) {
                pending.extend(&neighbours[face.index()]);
            }
        }
        let found = Self::of_region(&Region::of_faces(&arrangement, &sources, &kept));
        Ok(if found.area() > 0.0 { found } else { Self::default() })
    }

    pub fn edges(&self) -> impl Iterator<Item = &Edge> + Clone {
        self.0.iter().flatten()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn area(&self) -> f64 {
        self.0.iter().map(signed_area).sum()
    }

    pub fn bounds(&self) -> Bounds {
        self.edges().map(Edge::bounds).collect()
    }

    /// The plain shape of a profile that is one loop.
    pub fn shape(&self, tolerance: Tolerance) -> Shape {
        if let [only] = &self.0[..] { Shape::of(only, tolerance) } else { Shape::Other }
    }

    pub fn placed(&self, placement: &Placement) -> Self {
        let run = |run: &Vec<Edge>| {
            let placed = run.iter().map(|edge| placement.edge(edge));
            if placement.mirrors() { placed.rev().map(|edge| edge.reversed()).collect() } else { placed.collect() }
        };
        Self(self.0.iter().map(run).collect())
    }

    /// The distance from `point` to the nearest edge that `counts`: positive inside.
    pub fn depth(&self, point: Point, counts: impl Fn(&Edge) -> bool) -> f64 {
        let feet = self.edges().filter(|edge| counts(edge)).map(|edge| (edge, edge.nearest(point)));
        let Some((edge, foot, apart)) =
            feet.map(|(edge, foot)| (edge, foot, distance(foot, point))).min_by(|a, b| a.2.total_cmp(&b.2))
        else {
            return f64::NEG_INFINITY;
        };
        let is_inside = if foot == edge.start || foot == edge.finish {
            encloses(self.edges(), point)
        } else {
            edge.side_of(point) > 0.0
        };
        if is_inside { apart } else { -apart }
    }

    pub fn holds(&self, point: Point) -> bool {
        encloses(self.edges(), point)
    }

    /// The connected parts, each with its holes.
    pub fn pieces(&self) -> Vec<Self> {
        let (outlines, holes): (Vec<_>, Vec<_>) = self.0.iter().partition(|run| signed_area(*run) > 0.0);
        let outlines = outlines.into_iter().sorted_by_cached_key(|run| signed_area(*run).to_bits());
        let mut pieces = outlines.map(|run| Self(vec![run.clone()])).collect_vec();
        for hole in holes {
            let host = pieces.iter_mut().find(|piece| encloses(piece.0[0].iter(), hole[0].middle()));
            host.into_iter().for_each(|host| host.0.push(hole.clone()));
        }
        pieces
    }

    /// Each boundary as a counter-clockwise face loop, with the entities that `name` gives.
    pub fn to_loops(&self, mut name: impl FnMut(&Edge) -> Text) -> Vec<Loop> {
        let each = |(run, id): (&Vec<Edge>, u64)| {
            let half_edges = run.iter().map(|edge| HalfEdge::new(*edge, name(edge))).collect();
            let mut face = Loop { id, half_edges, ..Loop::new(Kind::Face, "", []) };
            if face.signed_area() < 0.0 {
                face.reverse();
            }
            face
        };
        self.0.iter().zip(1..).map(each).collect()
    }
}

/// Whether closed runs of edges wind round `point`.
fn encloses<'a>(edges: impl Iterator<Item = &'a Edge>, point: Point) -> bool {
    let angle = |edge: &Edge| {
        let angle = turn(edge.start - point, edge.finish - point);
        match edge.arc.filter(|arc| distance(arc.centre, point) < arc.radius) {
            // From within its circle, an arc is seen to turn its own way.
            Some(arc) if angle * arc.sweep < 0.0 || arc.is_circle() => angle + TAU.copysign(arc.sweep),
            _ => angle,
        }
    };
    edges.map(angle).sum::<f64>() > PI
}
