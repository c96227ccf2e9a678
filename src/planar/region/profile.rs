//! An area of the plane as bare geometry, for the profiles and sections of solids.

use std::f64::consts::{PI, TAU};

use itertools::Itertools;

use super::Region;
use super::contour::Traced;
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
        Ok(Self::of_region(&Region::positive(&edges.into_iter().map(Traced::bare).collect_vec(), tolerance)?))
    }

    /// A boolean of two profiles.
    pub fn combined(&self, operation: Operation, other: &Self, tolerance: Tolerance) -> Result<Self> {
        let regions = [self, other].map(|profile| Region::bare(profile.0.iter().map(Vec::as_slice)));
        Ok(Self::of_region(&Region::combined(operation, regions.into(), tolerance)?))
    }

    /// What lies on the left of some `walls`, as far as the `fences` or, from their left, the `screens`.
    pub fn beside(walls: &[Edge], screens: &[Edge], fences: &[Edge], tolerance: Tolerance) -> Result<Self> {
        let sources = walls.iter().chain(screens).chain(fences).copied().map(Traced::bare).collect_vec();
        let arrangement = Arrangement::new(&sources, tolerance)?;

        // The area spreads freely between a face and the outside of any group of edges that lies in it.
        let mut neighbours = vec![Vec::new(); arrangement.face_count()];
        for (faces, host) in arrangement.groups_inwards()? {
            if let Some(host) = host {
                neighbours[host.index()].push(faces[0]);
                neighbours[faces[0].index()].push(host);
            }
        }
        // It passes a screen from its right to its left, unless something else lies along that too.
        let screened = walls.len()..walls.len() + screens.len();
        for &half in screened.clone().flat_map(|source| arrangement.path(source)) {
            if arrangement.uses(half).iter().all(|used| used.half == half && screened.contains(&used.source())) {
                neighbours[arrangement.face(half.twin()).index()].push(arrangement.face(half));
            }
        }

        let along_walls = (0..walls.len()).flat_map(|source| arrangement.path(source));
        let mut pending = along_walls.map(|&half| arrangement.face(half)).collect_vec();
        let mut kept = vec![false; arrangement.face_count()];
        while let Some(face) = pending.pop() {
            if !std::mem::replace(&mut kept[face.index()], true) {
                pending.extend(&neighbours[face.index()]);
            }
        }
        // If it has leaked to the outside, its boundary runs clockwise, and the walls bound nothing.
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
        let feet = self.edges().filter(|edge| counts(edge)).map(|edge| {
            let foot = edge.nearest(point);
            (distance(foot, point), foot, edge)
        });
        let Some((apart, foot, edge)) = feet.min_by(|(a, ..), (b, ..)| a.total_cmp(b)) else {
            return f64::NEG_INFINITY;
        };
        // Beyond a corner, the side of one edge does not tell.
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
        // From the smallest up, so that the first outline round a hole is its own.
        let outlines = outlines.into_iter().sorted_by_cached_key(|run| signed_area(*run).to_bits());
        let mut pieces = outlines.map(|run| Self(vec![run.clone()])).collect_vec();
        for hole in holes {
            if let Some(host) = pieces.iter_mut().find(|piece| encloses(piece.0[0].iter(), hole[0].middle())) {
                host.0.push(hole.clone());
            }
        }
        pieces
    }

    /// Each boundary as a counter-clockwise face loop, with the entities that `name` gives.
    pub fn to_loops(&self, mut name: impl FnMut(&Edge) -> Text) -> Vec<Loop> {
        let mut loops = Vec::with_capacity(self.0.len());
        for (run, id) in self.0.iter().zip(1..) {
            let half_edges = run.iter().map(|edge| HalfEdge::new(*edge, name(edge))).collect();
            let mut face = Loop { id, half_edges, ..Loop::new(Kind::Face, "", []) };
            if face.signed_area() < 0.0 {
                face.reverse();
            }
            loops.push(face);
        }
        loops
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
