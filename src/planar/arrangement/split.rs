//! Cuts edges where they meet, and merges the pieces that coincide.
//!
//! Cutting a piece at a vertex that is only near it bends it, and that may make it meet something new. So bent
//! pieces are looked at again, round after round, each time with half the reach. The halving ends the rounds, and
//! keeps all the bends together under twice the tolerance.

use std::f64::consts::PI;

use super::contact::{Contact, Piece, examine};
use super::edges::Edges;
use super::weld::{End, weld};
use super::{HalfEdgeId, VertexId};
use crate::geom::{Arc, Edge, Point, ROUNDING, distance};
use crate::planar::support::lists::Lists;
use crate::planar::support::pairs::Search;
use crate::planar::support::threads::{dealt_and_sorted, sort_by_key};

/// An arc that rises less than this share of the reach above its chord is worked with as a line, since its far-off
/// centre would cost precision. Callers get the arc back from its source.
const FLAT: f64 = 1.0 / 64.0;
/// In welding, an arc's end outweighs several lines' ends: a line follows a moved end exactly and an arc cannot.
const ARC_WEIGHT: u32 = 16;
/// Far more rounds than halving needs to get from any tolerance down to rounding error.
const MOST_ROUNDS: usize = 64;

/// Pieces that meet only at their ends.
pub(super) struct Split {
    /// In order of their ends.
    pub edges: Edges,
    /// For each source edge, the half-edges that it became.
    pub paths: Lists<HalfEdgeId>,
    /// The reach of the last round: how far apart things are known to be.
    pub clearance: f64,
    /// The farthest that the end of a source was moved in welding.
    pub drift: f64,
}

/// A part of a source between two different vertices, before it is made a piece.
#[derive(Clone, Copy, Default)]
struct Draft {
    /// The lower-numbered vertex comes first.
    ends: [VertexId; 2],
    /// Its place in the order of the sources.
    place: u32,
    /// The place of its arc in a list of those, or one beyond that list for a line.
    arc: u32,
}

/// A piece's part in the search.
#[derive(Clone, Copy, Default)]
struct Live {
    ends: [VertexId; 2],
    piece: u32,
    /// Not yet compared with its neighbours in its present shape.
    fresh: bool,
}

struct Splitter {
    reach: f64,
    /// A displacement this small is rounding, and no bend.
    noise: f64,
    points: Vec<Point>,
    /// Every piece ever made. A `HalfEdgeId` in this file counts in these.
    pieces: Vec<Piece>,
    live: Vec<Live>,
    /// For each piece, the list in `heirs` that replaces it.
    replaced_by: Vec<Option<u32>>,
    /// First a list for each source, then one for each replaced piece.
    heirs: Lists<HalfEdgeId>,
}

/// Splits `sources`. The error is a place where the rounds did not end.
pub(super) fn split(sources: &[impl AsRef<Edge>], tolerance: f64, magnitude: f64) -> Result<Split, Point> {
    let count = sources.len();
    let mut splitter = Splitter {
        reach: tolerance,
        noise: magnitude * ROUNDING,
        points: Vec::new(),
        pieces: Vec::new(),
        live: Vec::new(),
        replaced_by: Vec::new(),
        heirs: Lists::with_capacity(count, count + count / 8),
    };
    let (joints, drift) = splitter.weld_ends(sources);
    splitter.make_pieces(sources, joints);
    splitter.merge();
    for round in 0.. {
        let contacts = splitter.contacts();
        match contacts.first() {
            None => break,
            Some(&(Contact::Junction(piece, _) | Contact::Crossing([piece, _], _) | Contact::Unsettled(piece)))
                if round == MOST_ROUNDS =>
            {
                return Err(splitter.pieces[piece as usize].edge.start);
            }
            Some(_) => splitter.cut(contacts),
        }
        splitter.merge();
        if !splitter.live.iter().any(|live| live.fresh) {
            break;
        }
        splitter.reach = (splitter.reach / 2.0).max(splitter.noise);
    }
    Ok(splitter.finish(count, drift))
}

/// One whole number in the order of a piece's ends.
#[inline]
fn key_of(ends: [VertexId; 2]) -> u64 {
    u64::from(ends[0].0) << 32 | u64::from(ends[1].0)
}

impl Splitter {
    /// Makes the first vertices. Gives those of each part of each source, and the farthest that an end was moved.
    fn weld_ends(&mut self, sources: &[impl AsRef<Edge>]) -> (Vec<[VertexId; 2]>, f64) {
        // Room that is not used is never touched, and costs nothing.
        let mut ends: Vec<End> = Vec::with_capacity(2 * sources.len());
        let (mut owners, mut firsts) = (Vec::with_capacity(ends.capacity()), Vec::with_capacity(sources.len()));
        for (source, edge) in sources.iter().enumerate() {
            for part in edge.as_ref().parts(PI) {
                let weight = if part.arc.is_some() { ARC_WEIGHT } else { 1 };
                match ends.last_mut() {
                    // Most edges start where the one before finished, which halves the points to sort.
                    Some(end) if end.point == part.start => {
                        end.weight += weight;
                        *owners.last_mut().expect("each end has an owner") = None;
                    }
                    _ => {
                        ends.push(End { point: part.start, weight });
                        owners.push(Some(source as u32));
                    }
                }
                firsts.push(ends.len() as u32 - 1);
                ends.push(End { point: part.finish, weight });
                owners.push(Some(source as u32));
            }
        }
        let strain = |end: usize, to| owners[end].map(|source| sources[source as usize].as_ref().side_of(to).abs());
        let welded = weld(&ends, self.reach, strain);
        self.points = welded.leaders.iter().map(|&end| ends[end as usize].point).collect();
        let joints = |&first: &u32| [first, first + 1].map(|end| VertexId(welded.cluster_of[end as usize]));
        (firsts.iter().map(joints).collect(), welded.drift)
    }

    /// Makes the first pieces from the parts of the sources, each of which runs between its `joints`.
    ///
    /// They are made in the order of their vertices, and not of the sources. So pieces that are near in the plane are
    /// near in memory too, however the drawing was shuffled.
    fn make_pieces(&mut self, sources: &[impl AsRef<Edge>], joints: Vec<[VertexId; 2]>) {
        let (mut drafts, mut arcs) = (Vec::with_capacity(joints.len()), Vec::new());
        let mut joints = joints.into_iter();
        for source in sources {
            for (part, [from, to]) in source.as_ref().parts(PI).zip(&mut joints).filter(|(_, [from, to])| from != to) {
                let (place, arc) = (drafts.len(), part.arc.map_or(u32::MAX, |_| arcs.len() as u32));
                arcs.extend(part.directed(from > to).arc);
                drafts.push(Draft { ends: [from.min(to), from.max(to)], place: place as u32, arc });
                self.heirs.push(HalfEdgeId::of(place, from > to));
            }
            self.heirs.close();
        }
        let in_order = |draft: &Draft| u128::from(key_of(draft.ends)) << 32 | u128::from(draft.place);
        let drafts = dealt_and_sorted(drafts.into_iter(), |draft| self.share_of(draft.ends), in_order);

        let room = drafts.len() + drafts.len() / 8;
        self.pieces.reserve(room);
        self.live.reserve(room);
        self.replaced_by.reserve(room);
        let mut piece_of = vec![0; drafts.len()];
        for Draft { ends, place, arc } in drafts {
            piece_of[place as usize] = self.make_piece(ends, arcs.get(arc as usize).copied(), true);
        }
        for heir in self.heirs.items_mut() {
            *heir = HalfEdgeId::of(piece_of[heir.edge()] as usize, heir.is_reversed());
        }
    }

    /// About where a piece that has these `ends` lies in the order of all, from 0 to 1.
    #[inline]
    fn share_of(&self, ends: [VertexId; 2]) -> f64 {
        f64::from(ends[0].0) / self.points.len() as f64
    }

    /// Adds a piece along `arc`, or a straight one, to the list of heirs that is being made.
    fn add(&mut self, from: VertexId, to: VertexId, arc: Option<Arc>, fresh: bool) {
        if from != to {
            let arc = arc.map(|arc| Arc { sweep: if from > to { -arc.sweep } else { arc.sweep }, ..arc });
            let piece = self.make_piece([from.min(to), from.max(to)], arc, fresh);
            self.heirs.push(HalfEdgeId::of(piece as usize, from > to));
        }
    }

    /// Makes a live piece from the first of `ends` to the second, and gives its number.
    #[inline]
    fn make_piece(&mut self, ends: [VertexId; 2], arc: Option<Arc>, fresh: bool) -> u32 {
        let mut edge = Edge { start: self.points[ends[0].index()], finish: self.points[ends[1].index()], arc };
        if let Some(arc) = edge.arc {
            if edge.chord().norm() * arc.sweep.abs() / 8.0 < self.reach * FLAT {
                edge.arc = None;
            } else if edge.misfit() > self.noise.max(arc.radius * ROUNDING) {
                edge = edge.through_its_ends();
            }
        }
        let piece = self.pieces.len() as u32;
        self.pieces.push(Piece { ends, edge });
        self.replaced_by.push(None);
        self.live.push(Live { ends, piece, fresh });
        piece
    }

    /// Ends the list of heirs, which takes the place of `piece`.
    fn replace(&mut self, piece: u32) {
        self.replaced_by[piece as usize] = Some(self.heirs.len() as u32);
        self.heirs.close();
    }

    /// Sorts the live pieces, and keeps one of those that join the same vertices by the same way.
    fn merge(&mut self) {
        let mut live = std::mem::take(&mut self.live);
        live.retain(|live| self.replaced_by[live.piece as usize].is_none());
        if !live.is_sorted_by_key(|live| key_of(live.ends)) {
            live = dealt_and_sorted(live.iter().copied(), |live| self.share_of(live.ends), |live| key_of(live.ends));
        }
        for group in live.chunk_by_mut(|a, b| a.ends == b.ends).filter(|group| group.len() > 1) {
            let edge = |live: &Live| &self.pieces[live.piece as usize].edge;
            group.sort_unstable_by(|a, b| edge(a).sweep().total_cmp(&edge(b).sweep()).then(a.piece.cmp(&b.piece)));
            let mut rest = &group[..];
            while let Some(first) = rest.first() {
                let edge = |live: &Live| &self.pieces[live.piece as usize].edge;
                let height = |live: &Live| edge(live).bulge() * edge(live).chord().norm() / 2.0;
                let lowest = height(first);
                let alike;
                (alike, rest) =
                    rest.split_at(1 + rest[1..].partition_point(|live| height(live) - lowest <= self.reach));
                let kept = alike.iter().min_by_key(|live| (live.fresh, edge(live).sweep().abs().to_bits()));
                let kept = kept.unwrap_or(first).piece;
                for twin in alike.iter().filter(|live| live.piece != kept) {
                    self.heirs.push(HalfEdgeId::of(kept as usize, false));
                    self.replace(twin.piece);
                }
            }
        }
        live.retain(|live| self.replaced_by[live.piece as usize].is_none());
        self.live = live;
    }

    /// Compares the fresh pieces with all their neighbours.
    fn contacts(&mut self) -> Vec<Contact> {
        let numbered = |i: usize| (self.live[i].piece, &self.pieces[self.live[i].piece as usize]);
        let search = Search {
            reach: self.reach,
            edge: |i: usize| &numbered(i).1.edge,
            visit: |a: usize, b: usize, found: &mut Vec<Contact>| examine(self.reach, numbered(a), numbered(b), found),
        };
        let contacts = search.run(self.live.len(), |i| self.live[i].fresh);
        for live in &mut self.live {
            live.fresh = false;
        }
        contacts
    }

    /// Gives each contact a vertex, and returns which piece is to be cut at which.
    fn place_cuts(&mut self, contacts: Vec<Contact>) -> Vec<(u32, VertexId)> {
        let (mut cuts, mut ends, mut crossed) = (Vec::new(), Vec::new(), Vec::new());
        for contact in contacts {
            match contact {
                Contact::Junction(piece, vertex) => cuts.push((piece, vertex)),
                // Cutting an arc at its own end makes it anew, and so fresh.
                Contact::Unsettled(piece) => cuts.push((piece, self.pieces[piece as usize].ends[0])),
                Contact::Crossing(pieces, point) => {
                    ends.push(End { point, weight: 1 });
                    crossed.push(pieces);
                }
            }
        }
        if crossed.is_empty() {
            return cuts;
        }
        // A vertex within reach of a crossing is within reach of both pieces, so it is among the junctions.
        let mut anchors: Vec<VertexId> = cuts.iter().map(|&(_, vertex)| vertex).collect();
        // A point of tangency lies on only one of them, and may be next to one of their own ends.
        for (pieces, crossing) in crossed.iter().zip(&ends) {
            let own = pieces.iter().flat_map(|&piece| self.pieces[piece as usize].ends);
            anchors.extend(own.filter(|end| distance(self.points[end.index()], crossing.point) <= self.reach));
        }
        sort_by_key(&mut anchors, |&vertex| vertex);
        anchors.dedup();
        ends.extend(anchors.iter().map(|vertex| End { point: self.points[vertex.index()], weight: End::ANCHORED }));

        let welded = weld(&ends, self.reach, |_, _| None);
        let vertex_at = |&leader: &u32| match (leader as usize).checked_sub(crossed.len()) {
            Some(anchor) => anchors[anchor],
            None => {
                self.points.push(ends[leader as usize].point);
                VertexId(self.points.len() as u32 - 1)
            }
        };
        let vertices: Vec<VertexId> = welded.leaders.iter().map(vertex_at).collect();
        for (pieces, &cluster) in crossed.iter().zip(&welded.cluster_of) {
            cuts.extend(pieces.map(|piece| (piece, vertices[cluster as usize])));
        }
        cuts
    }

    /// Replaces each piece that has contacts by its parts.
    fn cut(&mut self, contacts: Vec<Contact>) {
        let cuts = self.place_cuts(contacts);
        let cuts = Lists::grouped(self.pieces.len(), cuts.iter().map(|&(piece, vertex)| (piece as usize, vertex)));
        let mut stops = Vec::new();
        for (index, vertices) in cuts.iter().enumerate().filter(|(_, vertices)| !vertices.is_empty()) {
            let Piece { ends, edge } = self.pieces[index];
            // Each stop is a position, a vertex, and whether the piece must be bent to reach it.
            let stop = |&vertex: &VertexId| {
                let point = self.points[vertex.index()];
                (edge.position_of(point).clamp(0.0, 1.0), vertex, edge.side_of(point).abs() > self.noise)
            };
            stops.clear();
            stops.extend(vertices.iter().filter(|vertex| !ends.contains(vertex)).map(stop));
            stops.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            stops.dedup_by_key(|stop| stop.1);
            stops.push((1.0, ends[1], false));

            // A bend may have put off a crossing anywhere along the piece, and the cut of an arc may open a sliver.
            let fresh = edge.arc.is_some() || stops.iter().any(|stop| stop.2);
            let mut from = (0.0, ends[0], false);
            for &to in &stops {
                let arc = edge.arc.map(|arc| Arc { sweep: arc.sweep * (to.0 - from.0), ..arc });
                self.add(from.1, to.1, arc, fresh);
                from = to;
            }
            self.replace(index as u32);
        }
    }

    /// Keeps the live pieces, and follows each source through its heirs to them.
    fn finish(self, sources: usize, drift: f64) -> Split {
        let mut number = vec![0; self.pieces.len()];
        for (live, i) in self.live.iter().zip(0u32..) {
            number[live.piece as usize] = i;
        }
        let mut paths = Lists::with_capacity(sources, self.live.len());
        let mut pending = Vec::new();
        for source in 0..sources {
            pending.extend(self.heirs[source].iter().rev());
            while let Some(half) = pending.pop() {
                let half: HalfEdgeId = half;
                match self.replaced_by[half.edge()].map(|list| self.heirs[list as usize].iter()) {
                    None => paths.push(HalfEdgeId::of(number[half.edge()] as usize, half.is_reversed())),
                    Some(heirs) if half.is_reversed() => pending.extend(heirs.map(|heir| heir.twin())),
                    Some(heirs) => pending.extend(heirs.rev()),
                }
            }
            paths.close();
        }
        let edges = Edges::new(self.points, self.live.iter().map(|live| &self.pieces[live.piece as usize]));
        Split { edges, paths, clearance: self.reach, drift }
    }
}
