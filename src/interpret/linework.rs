//! How the strokes that are still to be cut hang together: their bodies, how those nest, and which strokes are open.

use std::cell::OnceCell;
use std::f64::consts::PI;

use smallvec::SmallVec;

use super::paper::{Fate, Paper, StrokeId};
use crate::Result;
use crate::geom::{Bounds, Edge};
use crate::planar::arrangement::{Arrangement, FaceId, HalfEdgeId, VertexId};
use crate::planar::support::threads::map_range;

/// The number of a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct BodyId(u32);

impl BodyId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Strokes that touch one another, and no others.
pub(super) struct Body {
    /// How many areas it encloses.
    pub faces: usize,
    /// Within its outline, and along that. Tails do not count.
    pub area: f64,
    pub perimeter: f64,
    /// The box round its closed areas or, if it has none, round all of it.
    pub bounds: Bounds,
    /// The box round all of it.
    pub reach: Bounds,
    /// How many open ends it has.
    pub tips: usize,
    /// The body in one of whose areas it lies, and the outermost such body, which may be itself.
    pub parent: Option<BodyId>,
    pub root: BodyId,
    /// How many bodies lie round it. At an odd depth a body is a hole.
    pub depth: usize,
    /// The closed bodies that lie directly in it.
    pub children: SmallVec<[BodyId; 2]>,
}

impl Body {
    /// Whether it is a circle, drawn as one, in arcs, as a spline or in chords.
    pub fn is_round(&self) -> bool {
        /// A polygon of 16 sides has this share of the area of a circle with its perimeter.
        const ROUNDNESS: f64 = 0.987;
        let size = self.bounds.size();
        self.faces == 1 && 4.0 * PI * self.area >= ROUNDNESS * self.perimeter.powi(2) && size.min() >= 0.97 * size.max()
    }

    /// Whether its outline is an upright rectangle.
    pub fn is_rectangle(&self) -> bool {
        self.faces > 0 && self.area >= 0.999 * self.bounds.area()
    }
}

/// How a stroke ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    /// It touches nothing.
    Free,
    /// It stops against the side of another stroke.
    Abutting,
    /// Another stroke ends there too.
    Joined,
}

/// A stroke, and the pieces of the arrangement that it runs along. There is at least one.
#[derive(Clone, Copy)]
pub(super) struct Trace<'a> {
    pub stroke: StrokeId,
    pub path: &'a [HalfEdgeId],
    source: usize,
}

impl Trace<'_> {
    /// The half-edges that lead into the stroke from its start and from its finish.
    pub fn ends(&self) -> [HalfEdgeId; 2] {
        [self.path[0], self.path[self.path.len() - 1].twin()]
    }
}

pub(super) struct Linework {
    pub arrangement: Arrangement,
    /// The stroke that each source of the arrangement is, in order.
    pub strokes: Vec<StrokeId>,
    /// Every body is one simple closed loop, as in a clean cut file.
    pub is_plain: bool,
    bodies: Vec<Body>,
    body_of_face: Vec<BodyId>,
    open: OnceCell<Vec<bool>>,
}

impl Linework {
    pub fn new(paper: &Paper) -> Result<Self> {
        let strokes: Vec<StrokeId> = paper.having(Fate::Cut).collect();
        let edges: Vec<&Edge> = strokes.iter().map(|&id| paper.edge(id)).collect();
        let arrangement = Arrangement::new(&edges, paper.tolerance)?;
        let is_plain = arrangement.vertices().all(|vertex| matches!(arrangement.star(vertex).len(), 0 | 2));

        let mut body_of_face = vec![BodyId(0); arrangement.face_count()];
        for (faces, id) in arrangement.groups().iter().zip((0..).map(BodyId)) {
            for face in faces {
                body_of_face[face.index()] = id;
            }
        }
        let groups = arrangement.groups();
        let mut bodies =
            map_range(groups.len(), strokes.len(), |i| measure(&arrangement, &groups[i], BodyId(i as u32)));
        // A body comes after the one that it lies in, whose depth is then known.
        for (faces, within) in arrangement.groups_inwards()? {
            let Some(within) = within else { continue };
            let (id, parent) = (body_of_face[faces[0].index()], body_of_face[within.index()]);
            let Body { depth, root, .. } = bodies[parent.index()];
            let body = &mut bodies[id.index()];
            (body.parent, body.depth, body.root) = (Some(parent), depth + 1, root);
            if body.faces > 0 {
                bodies[parent.index()].children.push(id);
            }
        }
        Ok(Self { arrangement, strokes, is_plain, bodies, body_of_face, open: OnceCell::new() })
    }

    pub fn bodies(&self) -> impl Iterator<Item = (BodyId, &Body)> + Clone {
        (0..).map(BodyId).zip(&self.bodies)
    }

    pub fn body(&self, id: BodyId) -> &Body {
        &self.bodies[id.index()]
    }

    pub fn body_at(&self, half: HalfEdgeId) -> BodyId {
        self.body_of_face[self.arrangement.face(half).index()]
    }

    /// A body's closed areas.
    pub fn faces_of(&self, id: BodyId) -> &[FaceId] {
        &self.arrangement.groups()[id.index()][1..]
    }

    /// One half-edge of each of a body's pieces.
    pub fn pieces_of(&self, id: BodyId) -> impl Iterator<Item = HalfEdgeId> {
        let rings = self.arrangement.groups()[id.index()].iter().flat_map(|&face| self.arrangement.ring(face));
        rings.copied().filter(|half| !half.is_reversed())
    }

    /// The strokes that run along a piece.
    pub fn strokes_along(&self, half: HalfEdgeId) -> impl Iterator<Item = StrokeId> {
        self.arrangement.uses(half).iter().map(|used| self.strokes[used.source()])
    }

    /// A body's strokes, in order.
    pub fn strokes_of(&self, id: BodyId) -> Vec<StrokeId> {
        let mut strokes: Vec<StrokeId> = self.pieces_of(id).flat_map(|half| self.strokes_along(half)).collect();
        strokes.sort_unstable();
        strokes.dedup();
        strokes
    }

    pub fn bounds_of_face(&self, face: FaceId) -> Bounds {
        self.arrangement.ring(face).iter().map(|&half| self.arrangement.edge(half).bounds()).collect()
    }

    /// The share of a body's length that runs level or upright.
    pub fn share_squared(&self, id: BodyId) -> f64 {
        let (mut squared, mut all) = (0.0, 0.0);
        for edge in self.pieces_of(id).map(|half| self.arrangement.edge(half)) {
            all += edge.length();
            if axis_of(&edge).is_some() {
                squared += edge.length();
            }
        }
        squared / all
    }

    /// Every stroke that is longer than the tolerance.
    pub fn traces(&self) -> impl Iterator<Item = Trace<'_>> {
        (0..self.strokes.len()).filter_map(|source| self.trace_of_source(source))
    }

    /// The trace of a stroke, if it is still to be cut.
    pub fn trace(&self, stroke: StrokeId) -> Option<Trace<'_>> {
        self.trace_of_source(self.strokes.binary_search(&stroke).ok()?)
    }

    fn trace_of_source(&self, source: usize) -> Option<Trace<'_>> {
        let path = self.arrangement.path(source);
        (!path.is_empty()).then_some(Trace { stroke: self.strokes[source], path, source })
    }

    /// The vertices at a stroke's start and finish.
    pub fn joints(&self, trace: &Trace) -> [VertexId; 2] {
        trace.ends().map(|end| self.arrangement.origin(end))
    }

    /// The strokes that end where `half` starts, and run along it. A whole circle has no end.
    fn ending_along(&self, half: HalfEdgeId) -> impl Iterator<Item = Trace<'_>> {
        let traces = self.arrangement.uses(half).iter().filter_map(|used| self.trace_of_source(used.source()));
        traces.filter(move |trace| {
            let [start, finish] = self.joints(trace);
            start != finish && trace.ends().contains(&half)
        })
    }

    /// How a stroke ends at its start and at its finish.
    pub fn endings(&self, trace: &Trace) -> [Ending; 2] {
        trace.ends().map(|end| {
            let star = self.arrangement.star(self.arrangement.origin(end));
            if star.len() == 1 {
                Ending::Free
            } else if star.iter().any(|&other| other != end && self.ending_along(other).next().is_some()) {
                Ending::Joined
            } else {
                Ending::Abutting
            }
        })
    }

    /// How many sides of a piece face the outside of its body. With one it is part of the outline.
    pub fn sides_outside(&self, half: HalfEdgeId) -> usize {
        [half, half.twin()].iter().filter(|&&side| self.arrangement.is_outside(self.arrangement.face(side))).count()
    }

    /// Whether any of a stroke is part of its body's outline.
    pub fn is_on_outline(&self, trace: &Trace) -> bool {
        trace.path.iter().any(|&half| self.sides_outside(half) == 1)
    }

    /// Whether a stroke is in no closed run of strokes that join end to end, as an outline's do.
    pub fn is_open(&self, trace: &Trace) -> bool {
        self.open.get_or_init(|| self.find_open())[trace.source]
    }

    /// Peels off each stroke that has an end to itself, again and again, until only closed runs are left.
    fn find_open(&self) -> Vec<bool> {
        let mut open = vec![false; self.strokes.len()];
        // Copies of a stroke leave a vertex the same way, so it is the ways that are counted.
        let mut ways = vec![0usize; self.arrangement.vertices().count()];
        let mut strokes_by = vec![0usize; 2 * self.arrangement.edge_count()];
        for trace in self.traces() {
            let [start, finish] = self.joints(&trace);
            for end in trace.ends().into_iter().filter(|_| start != finish) {
                strokes_by[end.index()] += 1;
                ways[self.arrangement.origin(end).index()] += usize::from(strokes_by[end.index()] == 1);
            }
        }
        let mut pending: Vec<VertexId> = self.arrangement.vertices().filter(|joint| ways[joint.index()] == 1).collect();
        while let Some(joint) = pending.pop() {
            for trace in self.arrangement.star(joint).iter().flat_map(|&half| self.ending_along(half)) {
                if std::mem::replace(&mut open[trace.source], true) {
                    continue;
                }
                for end in trace.ends() {
                    let vertex = self.arrangement.origin(end);
                    strokes_by[end.index()] -= 1;
                    if strokes_by[end.index()] == 0 {
                        ways[vertex.index()] -= 1;
                        pending.extend((ways[vertex.index()] == 1).then_some(vertex));
                    }
                }
            }
        }
        open
    }
}

/// A body whose outside is the first of `faces`, before it is known where it lies.
fn measure(arrangement: &Arrangement, faces: &[FaceId], id: BodyId) -> Body {
    let (mut closed, mut reach, mut perimeter) = (Bounds::EMPTY, Bounds::EMPTY, 0.0);
    for &half in arrangement.ring(faces[0]) {
        let edge = arrangement.edge(half);
        let bounds = edge.bounds();
        reach = reach.union(bounds);
        if arrangement.face(half.twin()) != faces[0] {
            closed = closed.union(bounds);
            perimeter += edge.length();
        }
    }
    let halves = faces.iter().flat_map(|&face| arrangement.ring(face));
    Body {
        faces: faces.len() - 1,
        area: -arrangement.area(faces[0]),
        perimeter,
        bounds: if closed.is_empty() { reach } else { closed },
        reach,
        tips: halves.filter(|&&half| arrangement.next(half) == half.twin()).count(),
        parent: None,
        root: id,
        depth: 0,
        children: SmallVec::new(),
    }
}

/// 0 for a level line, and 1 for an upright one.
pub(super) fn axis_of(edge: &Edge) -> Option<usize> {
    /// Lines that were drawn by eye miss the axis by up to this slope.
    const SLOPE: f64 = 2e-3;
    let chord = edge.chord().abs();
    (edge.arc.is_none() && chord.min() < SLOPE * chord.max()).then(|| usize::from(chord.y > chord.x))
}
