//! A closed path, such as that of the wire's centre round one wall, measured by the length along it.

use crate::geom::{Arc, Edge, Point, Tolerance, Vector, distance, left_of, turn};

/// A closed path, with the material on its left and the scrap on its right.
pub(super) struct Track {
    pub edges: Vec<Edge>,
    /// The length from the track's start to the end of each edge.
    ends: Vec<f64>,
    /// It runs clockwise, round an opening.
    pub is_opening: bool,
}

impl Track {
    pub fn new(edges: Vec<Edge>) -> Self {
        let mut walked = 0.0;
        let mut ends = Vec::with_capacity(edges.len());
        for edge in &edges {
            walked += edge.length();
            ends.push(walked);
        }
        Self { is_opening: crate::geom::signed_area(&edges) < 0.0, edges, ends }
    }

    pub fn length(&self) -> f64 {
        self.ends[self.ends.len() - 1]
    }

    /// The position of the point of an edge that is nearest to `point`.
    pub fn position_on(&self, edge: usize, point: Point) -> f64 {
        let own = &self.edges[edge];
        self.ends[edge] - own.length() * (1.0 - own.position_of(own.nearest(point)).clamp(0.0, 1.0))
    }

    /// The position that is nearest to `point`.
    pub fn position_nearest(&self, point: Point) -> f64 {
        let apart = |edge: &usize| self.edges[*edge].distance_to(point);
        self.position_on((0..self.edges.len()).min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or(0), point)
    }

    /// The edge that a position lies on, and the share of it that comes before. A position may be any number of laps off.
    fn find(&self, position: f64) -> (usize, f64) {
        let position = position.rem_euclid(self.length());
        let edge = self.ends.partition_point(|&end| end <= position).min(self.edges.len() - 1);
        (edge, (1.0 - (self.ends[edge] - position) / self.edges[edge].length()).clamp(0.0, 1.0))
    }

    pub fn point(&self, position: f64) -> Point {
        let (edge, share) = self.find(position);
        self.edges[edge].point(share)
    }

    /// The unit direction from a position into the scrap.
    pub fn outward(&self, position: f64) -> Vector {
        let (edge, share) = self.find(position);
        -left_of(self.edges[edge].tangent(share))
    }

    /// How far it is from one position on to another, going forwards if `sense` is 1 and backwards if it is -1.
    pub fn way(&self, from: f64, to: f64, sense: f64) -> f64 {
        ((to - from) * sense).rem_euclid(self.length())
    }

    /// The edges from one position forwards to a later one, which may be more than a lap on.
    pub fn stretch(&self, from: f64, to: f64) -> Vec<Edge> {
        /// A piece shorter than this share of the track is rounding.
        const NOTHING: f64 = 1e-12;
        let ((mut index, mut share), mut left) = (self.find(from), to - from);
        let mut edges = Vec::new();
        while left > NOTHING * self.length() {
            let edge = &self.edges[index];
            let until = (share + left / edge.length()).min(1.0);
            if (until - share) * edge.length() > NOTHING * self.length() {
                edges.push(edge.part(share, until));
            }
            left -= (1.0 - share) * edge.length();
            (index, share) = ((index + 1) % self.edges.len(), 0.0);
        }
        edges
    }
}

/// A path, run the other way.
pub(super) fn reversed(path: &[Edge]) -> Vec<Edge> {
    path.iter().rev().map(Edge::reversed).collect()
}

/// What a disc of this `radius` leaves on the left of an open path, as its centre follows that.
///
/// The path's inside corners become arcs of the radius, and its arcs of that radius round outside corners shrink
/// back to the corners.
pub(super) fn drawn_back(path: &[Edge], radius: f64, tolerance: Tolerance) -> Vec<Edge> {
    /// A piece shorter than this share of the tolerance is the rounding of a tangent joint.
    const SPECK: f64 = 0.1;
    if radius == 0.0 {
        return path.to_vec();
    }
    let mut edges: Vec<Edge> = Vec::with_capacity(path.len());
    for (index, edge) in path.iter().enumerate() {
        let (leaving, arriving) = (edge.tangent(0.0), edge.tangent(1.0));
        let (start, finish) = (edge.start + left_of(leaving) * radius, edge.finish + left_of(arriving) * radius);
        let arc = edge.arc.map(|arc| Arc { radius: arc.radius - radius * arc.sweep.signum(), ..arc });
        let side = arc.is_none_or(|arc| arc.radius > tolerance.get()).then_some(Edge { start, finish, arc });
        let corner = path.get(index + 1).map(|next| {
            let onward = next.tangent(0.0);
            let arc = Arc { centre: edge.finish, radius, sweep: turn(arriving, onward) };
            Edge { start: finish, finish: edge.finish + left_of(onward) * radius, arc: Some(arc) }
        });
        for piece in side.into_iter().chain(corner.filter(|corner| corner.sweep() < 0.0)) {
            if piece.length() > SPECK * tolerance.get() {
                // What was dropped in between is no longer than the tolerance.
                let joins = edges.last().filter(|last| distance(last.finish, piece.start) > 0.0);
                edges.push(joins.map_or(piece, |last| piece.with_ends(last.finish, piece.finish)));
            }
        }
    }
    edges
}
