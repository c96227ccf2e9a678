//! The arrangement of lines and arcs, on which extraction, material, booleans and offsets all stand.
//!
//! **Invariant.** Edges meet only at the vertices that they share, except that two may change sides next to such a
//! vertex while they are within the tolerance of each other. Every edge has two half-edges, every half-edge is in one
//! ring, and each connected group satisfies Euler's formula. No end moves farther than the tolerance in welding, and
//! no edge is bent by twice the tolerance in splitting. The numbering depends on geometry alone.
//!
//! Euler's formula is checked on every build, and winding numbers on every use, so a breach is an error and never a
//! wrong answer.

mod contact;
mod edges;
mod locate;
mod plain;
mod split;
#[cfg(test)]
mod tests;
mod trace;
mod weld;
mod wind;

pub(crate) use plain::PlainLoop;
pub(crate) use wind::{Cutter, Winding};

use crate::geom::{Bounds, Edge, Point, Tolerance};
use crate::planar::support::lists::Lists;
use crate::planar::support::threads::{both, map_range};
use crate::sheet::{Number, Place};
use crate::{Error, Result};

macro_rules! handle {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

handle!(
    /// A point at which edges end.
    VertexId
);
handle!(
    /// One direction of an edge.
    HalfEdgeId
);
handle!(
    /// What lies on the left of one ring: a bounded face, or the outside of a connected group.
    FaceId
);

impl HalfEdgeId {
    #[inline]
    fn of(edge: usize, reversed: bool) -> Self {
        Self((edge as u32) << 1 | u32::from(reversed))
    }

    /// The number of the edge, which is the same for both twins.
    #[inline]
    pub fn edge(self) -> usize {
        self.index() >> 1
    }

    /// Tells the twins apart.
    #[inline]
    pub fn is_reversed(self) -> bool {
        self.0 & 1 == 1
    }

    /// The same edge in the other direction.
    #[inline]
    pub fn twin(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A source edge that runs along an edge of the arrangement.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Use {
    source: u32,
    /// The half-edge that runs the way the source does.
    pub half: HalfEdgeId,
}

impl Use {
    /// The source's index among those given to [`Arrangement::new`].
    #[inline]
    pub fn source(self) -> usize {
        self.source as usize
    }
}

/// Lines and arcs, welded, split and linked into faces.
pub(crate) struct Arrangement {
    pub tolerance: Tolerance,
    clearance: f64,
    drift: f64,
    edges: edges::Edges,
    paths: Lists<HalfEdgeId>,
    uses: Lists<Use>,
    stars: Lists<HalfEdgeId>,
    next: Vec<HalfEdgeId>,
    rings: Lists<HalfEdgeId>,
    face_of: Vec<FaceId>,
    areas: Vec<f64>,
    outside: Vec<bool>,
    /// The faces of each connected group, its outside first.
    groups: Lists<FaceId>,
}

impl Arrangement {
    pub fn new(sources: &[impl AsRef<Edge>], tolerance: Tolerance) -> Result<Self> {
        let ends = sources.iter().map(|source| Bounds::at(source.as_ref().start).with(source.as_ref().finish));
        let magnitude = ends.collect::<Bounds>().magnitude();
        if tolerance.get() < Tolerance::finest(magnitude) {
            return Err(Error::invalid(format!(
                "a tolerance of {} is finer than arithmetic can keep at coordinates of {}; \
                 use a tolerance of {} or more, or move the drawing nearer the origin",
                Number(tolerance.get()),
                Number::rounded(magnitude, 3),
                Number::rounded(2.0 * Tolerance::finest(magnitude), 1)
            )));
        }
        let split::Split { edges, paths, clearance, drift } =
            split::split(sources, tolerance.get(), magnitude).map_err(|point| tangled(point, tolerance))?;
        let uses = paths
            .iter()
            .zip(0..)
            .flat_map(|(path, source)| path.iter().map(move |&half| (half.edge(), Use { source, half })));
        let (uses, stars) = both(edges.len(), || Lists::grouped(edges.len(), uses), || trace::stars(&edges));
        let next = trace::successors(&stars, 2 * edges.len());
        let (rings, face_of) = trace::rings(&next);
        let (areas, outside, groups) = (Vec::new(), vec![false; rings.len()], Lists::with_capacity(0, rings.len()));
        let mut built = Self {
            tolerance,
            clearance,
            drift,
            edges,
            paths,
            uses,
            stars,
            next,
            rings,
            face_of,
            areas,
            outside,
            groups,
        };
        built.areas = map_range(built.face_count(), built.edge_count(), |face| {
            built.area_within(built.rings[face].iter().copied())
        });
        built.find_groups()?;
        Ok(built)
    }

    /// Gathers the faces into connected groups, and checks Euler's formula on each.
    fn find_groups(&mut self) -> Result<()> {
        // Each vertex is counted for one of the faces round it.
        let mut corners = vec![0u32; self.face_count()];
        for &half in self.stars.iter().filter_map(<[HalfEdgeId]>::first) {
            corners[self.face(half).index()] += 1;
        }
        let (mut seen, mut faces) = (vec![false; self.face_count()], Vec::new());
        for first in 0..self.face_count() {
            if std::mem::replace(&mut seen[first], true) {
                continue;
            }
            faces.clear();
            faces.push(FaceId(first as u32));
            let (mut done, mut vertices, mut half_edges) = (0, 0, 0);
            while let Some(&face) = faces.get(done) {
                for &half in self.ring(face) {
                    let neighbour = self.face(half.twin());
                    if !std::mem::replace(&mut seen[neighbour.index()], true) {
                        faces.push(neighbour);
                    }
                }
                vertices += corners[face.index()] as usize;
                half_edges += self.ring(face).len();
                done += 1;
            }
            if vertices + faces.len() != half_edges / 2 + 2 {
                return Err(self.tangled(self.edge(self.rings[first][0]).start));
            }
            let outside = (0..faces.len()).min_by(|&a, &b| self.area(faces[a]).total_cmp(&self.area(faces[b])));
            faces.swap(0, outside.unwrap_or(0));
            self.outside[faces[0].index()] = true;
            for &face in faces.iter() {
                self.groups.push(face);
            }
            self.groups.close();
        }
        Ok(())
    }

    fn tangled(&self, near: Point) -> Error {
        tangled(near, self.tolerance)
    }

    pub fn half_edges(&self) -> impl Iterator<Item = HalfEdgeId> + use<> {
        (0..self.next.len() as u32).map(HalfEdgeId)
    }

    pub fn vertices(&self) -> impl Iterator<Item = VertexId> + use<> {
        (0..self.edges.points.len() as u32).map(VertexId)
    }

    /// No end of a source lies farther than this from the vertex that it was welded to.
    pub fn drift(&self) -> f64 {
        self.drift
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub fn face_count(&self) -> usize {
        self.rings.len()
    }

    /// The faces of each connected group, its outside first.
    pub fn groups(&self) -> &Lists<FaceId> {
        &self.groups
    }

    #[inline]
    pub fn point(&self, vertex: VertexId) -> Point {
        self.edges.points[vertex.index()]
    }

    /// The geometry of a half-edge, which runs exactly between its vertices.
    #[inline]
    pub fn edge(&self, half: HalfEdgeId) -> Edge {
        self.edges.edge(half)
    }

    /// The vertex that a half-edge leaves.
    #[inline]
    pub fn origin(&self, half: HalfEdgeId) -> VertexId {
        self.edges.origin(half)
    }

    /// The half-edges that leave a vertex, counter-clockwise.
    #[inline]
    pub fn star(&self, vertex: VertexId) -> &[HalfEdgeId] {
        &self.stars[vertex.index()]
    }

    /// The half-edge that follows in the ring.
    #[inline]
    pub fn next(&self, half: HalfEdgeId) -> HalfEdgeId {
        self.next[half.index()]
    }

    /// The face on a half-edge's left.
    #[inline]
    pub fn face(&self, half: HalfEdgeId) -> FaceId {
        self.face_of[half.index()]
    }

    /// The half-edges round a face, in order.
    #[inline]
    pub fn ring(&self, face: FaceId) -> &[HalfEdgeId] {
        &self.rings[face.index()]
    }

    /// The signed area within a face's ring.
    pub fn area(&self, face: FaceId) -> f64 {
        self.areas[face.index()]
    }

    /// The signed area within a closed walk.
    pub fn area_within(&self, walk: impl Iterator<Item = HalfEdgeId>) -> f64 {
        let mut edges = walk.map(|half| self.edge(half)).peekable();
        let origin = edges.peek().map(|edge| edge.start).unwrap_or_default();
        edges.map(|edge| edge.area_about(origin)).sum()
    }

    /// Whether a face is the outside of its group.
    #[inline]
    pub fn is_outside(&self, face: FaceId) -> bool {
        self.outside[face.index()]
    }

    /// The half-edges that a source became, in order. A source shorter than the tolerance may have none.
    #[inline]
    pub fn path(&self, source: usize) -> &[HalfEdgeId] {
        &self.paths[source]
    }

    /// The sources that run along a half-edge, either way. There is at least one.
    #[inline]
    pub fn uses(&self, half: HalfEdgeId) -> &[Use] {
        &self.uses[half.edge()]
    }

    /// Checks by brute force the part of the invariant that a build takes on trust: that no edges cross.
    #[cfg(test)]
    pub fn validate(&self) -> std::result::Result<(), String> {
        let mut found = Vec::new();
        let piece =
            |half| contact::Piece { ends: [self.origin(half), self.origin(half.twin())], edge: self.edge(half) };
        let pieces: Vec<_> = self.half_edges().step_by(2).map(piece).collect();
        for (i, a) in pieces.iter().enumerate() {
            for b in &pieces[..i] {
                let shared = a.ends.iter().any(|end| b.ends.contains(end));
                let reach = if shared { self.tolerance.get() } else { 0.0 };
                contact::examine(reach, (0, a), (1, b), &mut found);
                if found.drain(..).any(|contact| matches!(contact, contact::Contact::Crossing(..))) {
                    return Err(format!("{a:?} crosses {b:?}"));
                }
            }
        }
        Ok(())
    }
}

fn tangled(near: Point, tolerance: Tolerance) -> Error {
    Error::invalid(format!(
        "the edges joined to the point {} could not be sorted into faces at a tolerance of {}; try another tolerance",
        Place(near, tolerance),
        Number(tolerance.get())
    ))
}
