//! A drawing cut along an axis into the closed bodies on each side of it: steps 2 and 3 of the paper's section 3-2.

use std::f64::consts::PI;

use itertools::Itertools;

use super::axis::Axis;
use super::signs::is_hidden;
use crate::Result;
use crate::geom::{Bounds, Edge, Placement, Point, Tolerance, Vector, carrier_crossings, crossings};
use crate::planar::arrangement::{Arrangement, FaceId, HalfEdgeId};
use crate::planar::region::contour::Traced;
use crate::sheet::Text;

/// At how many places along the axis two halves are compared.
const SAMPLES: usize = 50;
/// Each is this far into its stretch. It is an odd fraction, so that no sample falls on a shoulder.
const SAMPLE_OFFSET: f64 = 0.4142;
/// Two halves of one view agree at this share of the samples or more. A keyway or a flat may take up the rest.
const LEAST_AGREEMENT: f64 = 0.6;
/// They agree to within this share of their size, since a draughtsman may have drawn each by itself.
const DRAWING_ERROR: f64 = 1e-4;
/// They lie beside each other for this share of their length or more.
const LEAST_OVERLAP: f64 = 0.9;

/// One half of a view, looking along its axis from the left end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Side {
    /// Above a level axis, or left of an upright one.
    Upper,
    /// Below a level axis, or right of an upright one.
    Lower,
}

/// Everything on one side of an axis, turned so that the axis is x and that side is up.
pub(super) struct Half<'a> {
    /// The drawing's edges in monotone pieces, and last of all the axis.
    pub sources: Vec<Traced<'a>>,
    pub arrangement: Arrangement,
    pub bodies: Vec<Body>,
    /// The lower side is mirrored.
    pub side: Side,
    /// Takes the drawing here.
    pub placement: Placement,
}

/// Faces that hang together by their walls: a connected component of an arrangement's bounded faces.
pub(super) struct Body {
    pub faces: Vec<FaceId>,
    /// The edges between it and the outside.
    pub outline: Vec<Edge>,
    pub bounds: Bounds,
}

impl<'a> Half<'a> {
    pub fn new(edges: &[Traced<'a>], axis: &Axis, side: Side, tolerance: Tolerance) -> Result<Self> {
        let placement = match side {
            Side::Upper => axis.onto_x(),
            Side::Lower => axis.onto_x().then(&Placement::mirror(0.0, Point::origin())),
        };
        let mut sources = Vec::new();
        for traced in edges {
            for piece in monotone(&placement.edge(&traced.edge), tolerance) {
                sources.extend(part_above_axis(&piece, tolerance).map(|above| traced.along(above)));
            }
        }
        // The axis closes the faces that it has cut through. It is drawn well past both ends.
        if let Some(&any) = sources.first() {
            let bounds: Bounds = sources.iter().map(|source| source.edge.bounds()).collect();
            let margin = bounds.size().max();
            let (left, right) = (Point::new(bounds.min.x - margin, 0.0), Point::new(bounds.max.x + margin, 0.0));
            sources.push(any.along(Edge::line(left, right)));
        }
        let arrangement = Arrangement::new(&sources, tolerance)?;
        let bodies = bodies(&arrangement);
        Ok(Self { sources, arrangement, bodies, side, placement })
    }

    /// Whether a half-edge runs along the axis.
    pub fn is_axis(&self, half: HalfEdgeId) -> bool {
        self.arrangement.uses(half).iter().any(|used| used.source() + 1 == self.sources.len())
    }

    /// Whether a half-edge is square to the axis.
    pub fn is_upright(&self, half: HalfEdgeId) -> bool {
        let extent = self.arrangement.edge(half).chord().abs();
        extent.x <= self.arrangement.tolerance.get() && extent.x < extent.y
    }

    /// The lines of the drawing that run along a half-edge. There is at least one.
    pub fn drawn(&self, half: HalfEdgeId) -> impl Iterator<Item = &Traced<'a>> + Clone {
        self.arrangement.uses(half).iter().map(|used| &self.sources[used.source()])
    }

    /// Whether a hidden line lies along an edge.
    pub fn is_hidden(&self, half: HalfEdgeId) -> bool {
        self.drawn(half).any(is_hidden)
    }

    /// Their entities.
    pub fn entities(&self, half: HalfEdgeId) -> impl Iterator<Item = &'a Text> {
        self.drawn(half).map(|line| &line.half.entity)
    }

    /// A body without some of its faces.
    pub fn without(&self, body: &Body, gone: &[FaceId]) -> Body {
        let (arrangement, faces) = (&self.arrangement, body.faces.iter().copied().filter(|face| !gone.contains(face)));
        let is_beyond = |face: FaceId| arrangement.is_outside(face) || gone.contains(&face);
        let sides = faces.clone().flat_map(|face| arrangement.ring(face));
        let outline = sides.filter(|side| is_beyond(arrangement.face(side.twin()))).map(|&side| arrangement.edge(side));
        let outline = outline.collect_vec();
        Body { bounds: outline.iter().map(Edge::bounds).collect(), faces: faces.collect(), outline }
    }

    /// The half-edges round a body's faces.
    pub fn half_edges<'s>(&'s self, body: &'s Body) -> impl Iterator<Item = HalfEdgeId> + Clone + 's {
        body.faces.iter().flat_map(|&face| self.arrangement.ring(face)).copied()
    }

    /// How many lines within a body stand on the axis: circular edges, as a view from the side shows them.
    pub fn rings_seen(&self, body: &Body) -> usize {
        self.rings(body).count()
    }

    /// The upright lines within a body that stand on the axis.
    pub fn rings<'s>(&'s self, body: &'s Body) -> impl Iterator<Item = HalfEdgeId> {
        let arrangement = &self.arrangement;
        let within = self.half_edges(body).filter(|half| !arrangement.is_outside(arrangement.face(half.twin())));
        within.filter(|&half| self.is_upright(half) && arrangement.edge(half).start.y <= arrangement.tolerance.get())
    }

    /// Whether a body is seen along the part's own axis: it has large circles about its middle.
    pub fn is_end_view(&self, body: &Body) -> bool {
        let (size, middle) = (body.bounds.size(), body.bounds.centre().x);
        // A long shaft with a wide hole across it is no end view.
        if size.x > 5.0 * size.y {
            return false;
        }
        let slack = size.max() / 100.0;
        let central = self.sources.iter().filter_map(|source| source.edge.arc).filter(|arc| {
            let is_about_middle = arc.centre.y.abs() <= slack && (arc.centre.x - middle).abs() <= size.x / 5.0;
            // At least half as wide as the view, and within it.
            let is_large = arc.radius >= size.x.min(2.0 * size.y) / 4.0 && arc.radius <= size.y + slack;
            is_about_middle && is_large
        });
        // A half shows half a turn of each circle, of which a keyway or flats may take a quarter.
        central.map(|arc| arc.sweep.abs()).sum::<f64>() >= 0.75 * PI
    }
}

impl Body {
    /// The length of the diagonal of its box.
    pub fn size(&self) -> f64 {
        self.bounds.size().norm()
    }

    /// The greatest radius at `x`, or zero if it is not there.
    pub fn radius_at(&self, x: f64) -> f64 {
        let upright = Edge::line(Point::new(x, -1.0), Point::new(x, self.bounds.max.y + 1.0));
        self.outline.iter().flat_map(|edge| crossings(&upright, edge)).map(|point| point.y).fold(0.0, f64::max)
    }

    /// For how far along the axis two bodies lie beside each other. It is negative if they do not.
    pub fn overlap(&self, other: &Self) -> f64 {
        self.bounds.max.x.min(other.bounds.max.x) - self.bounds.min.x.max(other.bounds.min.x)
    }

    /// Whether two bodies have the same outline along most of their length, as the two halves of one view do.
    pub fn mirrors(&self, other: &Self, tolerance: Tolerance) -> bool {
        let both = self.bounds.union(other.bounds);
        if self.overlap(other) < LEAST_OVERLAP * both.size().x {
            return false;
        }
        let slack = (both.size().max() * DRAWING_ERROR).max(2.0 * tolerance.get());
        let places = (0..SAMPLES).map(|i| both.min.x + both.size().x * (i as f64 + SAMPLE_OFFSET) / SAMPLES as f64);
        let agreeing = places.filter(|&x| {
            let radius = self.radius_at(x);
            radius > 0.0 && (radius - other.radius_at(x)).abs() <= slack
        });
        agreeing.count() as f64 >= LEAST_AGREEMENT * SAMPLES as f64
    }

    /// Whether the box of `other` lies within this one's.
    pub fn surrounds(&self, other: &Self) -> bool {
        self.bounds.union(other.bounds) == self.bounds && self.bounds != other.bounds
    }
}

/// The sets of bounded faces that share walls.
pub(super) fn bodies(arrangement: &Arrangement) -> Vec<Body> {
    let mut is_seen = vec![false; arrangement.face_count()];
    let mut bodies = Vec::new();
    // The first face of each group is its outside.
    for &first in arrangement.groups().iter().flat_map(|group| &group[1..]) {
        if std::mem::replace(&mut is_seen[first.index()], true) {
            continue;
        }
        // Spread from face to face. The list of faces is also the queue.
        let (mut faces, mut outline, mut done) = (vec![first], Vec::new(), 0);
        while let Some(&face) = faces.get(done) {
            for &half in arrangement.ring(face) {
                let neighbour = arrangement.face(half.twin());
                if arrangement.is_outside(neighbour) {
                    outline.push(arrangement.edge(half));
                } else if !std::mem::replace(&mut is_seen[neighbour.index()], true) {
                    faces.push(neighbour);
                }
            }
            done += 1;
        }
        bodies.push(Body { bounds: outline.iter().map(Edge::bounds).collect(), faces, outline });
    }
    bodies
}

/// `edge` cut wherever it is level or upright, so that each piece runs one way in both x and y.
pub(super) fn monotone(edge: &Edge, tolerance: Tolerance) -> Vec<Edge> {
    let Some(arc) = edge.arc else { return vec![*edge] };
    let poles = [Vector::x(), Vector::y(), -Vector::x(), -Vector::y()].map(|towards| arc.centre + towards * arc.radius);
    let cuts = poles
        .into_iter()
        .filter(|&pole| edge.faces(pole) && !tolerance.joins(pole, edge.start) && !tolerance.joins(pole, edge.finish))
        .map(|pole| (edge.position_of(pole), pole))
        .sorted_by(|(a, _), (b, _)| a.total_cmp(b));
    let stops = [(0.0, edge.start)].into_iter().chain(cuts).chain([(1.0, edge.finish)]);
    stops.tuple_windows().map(|((from, start), (to, finish))| Edge { start, finish, ..edge.part(from, to) }).collect()
}

/// Where a monotone piece crosses an endless line. Its circle may do so twice, and the nearer crossing is its own.
pub(super) fn crossing_near_middle(piece: &Edge, line: &Edge) -> Option<Point> {
    let from_middle = |point: &Point| (piece.position_of(*point) - 0.5).abs();
    carrier_crossings(piece, line).into_iter().min_by(|a, b| from_middle(a).total_cmp(&from_middle(b)))
}

/// The part of a monotone piece that lies above the x axis.
fn part_above_axis(piece: &Edge, tolerance: Tolerance) -> Option<Edge> {
    if piece.start.y.max(piece.finish.y) <= tolerance.get() {
        return None;
    }
    if piece.start.y.min(piece.finish.y) >= -tolerance.get() {
        return Some(*piece);
    }
    let crossing = crossing_near_middle(piece, &Edge::line(Point::origin(), Point::new(1.0, 0.0)))?;
    let cut = Point::new(crossing.x, 0.0);
    Some(if piece.start.y < 0.0 { piece.with_ends(cut, piece.finish) } else { piece.with_ends(piece.start, cut) })
}
