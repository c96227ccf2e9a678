//! The tracks of every pass, and how near a move comes to the material.

use super::settings::Settings;
use crate::Result;
use crate::geom::{Bounds, Edge, Point, Tolerance, left_to_right};
use crate::planar::region::Region;
use crate::planar::region::material::Material;
use crate::planar::region::room::Boundary;
use crate::planar::support::islands::islands;
use crate::planar::support::lists::Lists;
use crate::planar::support::nearby::EdgeIndex;
use crate::planar::support::threads::map_range;
use crate::sheet::{Sheet, Warnings};
use crate::shop::track::{Track, drawn_back, reversed};

/// A place on one of a pass's tracks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spot {
    pub track: usize,
    pub position: f64,
}

/// The tracks of one pass, which bound the material grown by the pass's offset.
pub(super) struct Pass {
    pub tracks: Vec<Track>,
    index: EdgeIndex<TrackEdge>,
}

/// An edge of one of a pass's tracks.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct TrackEdge {
    track: u32,
    edge: u32,
}

impl TrackEdge {
    fn on(self, tracks: &[Track]) -> &Edge {
        &tracks[self.track as usize].edges[self.edge as usize]
    }
}

impl Pass {
    fn new(tracks: Vec<Track>) -> Self {
        let edges_of =
            |(own, track): (&Track, u32)| (0..own.edges.len() as u32).map(move |edge| TrackEdge { track, edge });
        let index = EdgeIndex::new(tracks.iter().zip(0..).flat_map(edges_of), |edge| edge.on(&tracks));
        Self { tracks, index }
    }

    /// The number of its edges.
    pub fn size(&self) -> usize {
        self.tracks.iter().map(|track| track.edges.len()).sum()
    }

    /// The region that some of the tracks bound.
    pub fn region(&self, tracks: impl IntoIterator<Item = usize>) -> Region<'static> {
        Region::bare(tracks.into_iter().map(|track| &self.tracks[track].edges[..]))
    }

    /// The spot of an edge that is nearest to `point`.
    fn spot_on(&self, TrackEdge { track, edge }: TrackEdge, point: Point) -> Spot {
        Spot { track: track as usize, position: self.tracks[track as usize].position_on(edge as usize, point) }
    }

    /// The spot nearest to `point` on the tracks that `count`, and the distance to it.
    pub fn nearest_among(&self, point: Point, counts: impl Fn(usize) -> bool) -> Option<(Spot, f64)> {
        let apart = |edge: TrackEdge| counts(edge.track as usize).then(|| edge.on(&self.tracks).distance_to(point));
        self.index.nearest(point, apart).map(|(edge, apart)| (self.spot_on(edge, point), apart))
    }

    /// The spot nearest to `point`, and the distance to it.
    pub fn nearest(&self, point: Point) -> Option<(Spot, f64)> {
        self.nearest_among(point, |_| true)
    }

    fn within(&self, point: Point, reach: f64) -> impl Iterator<Item = TrackEdge> {
        let near = self.index.near(Edge::line(point, point), reach);
        near.filter(move |edge| edge.on(&self.tracks).distance_to(point) <= reach)
    }

    /// On each edge within `reach` of `point`, the nearest spot and the way to it.
    pub fn nearest_of_each_edge(&self, point: Point, reach: f64) -> impl Iterator<Item = (Spot, Edge)> {
        let spots = self.within(point, reach).map(move |edge| self.spot_on(edge, point));
        spots.map(move |spot| (spot, Edge::line(point, self.point(spot))))
    }

    /// The edges of the tracks that come within `reach` of `point`.
    pub fn edges_near(&self, point: Point, reach: f64) -> impl Iterator<Item = &Edge> {
        self.within(point, reach).map(|edge| edge.on(&self.tracks))
    }

    pub fn point(&self, spot: Spot) -> Point {
        self.tracks[spot.track].point(spot.position)
    }
}

pub(super) struct Course<'a> {
    pub passes: Vec<Pass>,
    /// For each track of the first pass, the one that it lies in.
    pub hosts: Vec<Option<usize>>,
    /// That of the material.
    pub boundary: Boundary<'a>,
    margin: f64,
    tolerance: Tolerance,
}

impl<'a> Course<'a> {
    pub fn new(walls: &'a Lists<Edge>, settings: &Settings) -> Result<Self> {
        let (mut passes, mut hosts) = (Vec::new(), Vec::new());
        for pass in 0..settings.passes.len() {
            let laid = Laid::round(walls, settings.laid_at(pass), pass == 0, settings.tolerance)?;
            passes.push(Pass::new(laid.tracks));
            hosts.extend(laid.hosts);
        }
        let boundary = Boundary::new(walls.items());
        Ok(Self { hosts, passes, boundary, margin: settings.margin(), tolerance: settings.tolerance })
    }

    pub fn rough(&self) -> &Pass {
        &self.passes[0]
    }

    /// The tracks of the last pass. The memory of all the rest is free again.
    pub fn into_last_tracks(mut self) -> Vec<Track> {
        self.passes.pop().map_or_else(Vec::new, |pass| pass.tracks)
    }

    /// A track from one position to another, which may be an earlier one, moved by `inwards` towards the material.
    pub fn beside(&self, track: &Track, from: f64, to: f64, inwards: f64) -> Vec<Edge> {
        let path = drawn_back(&track.stretch(from.min(to), from.max(to)), inwards, self.tolerance);
        if from <= to { path } else { reversed(&path) }
    }

    /// The path of the wire's centre along a track, from one position to another.
    pub fn wire_path(&self, track: &Track, from: f64, to: f64) -> Vec<Edge> {
        self.beside(track, from, to, self.margin)
    }

    /// Where the wire's centre is at a position of a track.
    pub fn wire_point(&self, track: &Track, position: f64) -> Point {
        track.point(position) - track.outward(position) * self.margin
    }

    /// Whether a move stays at least this far from every wall.
    pub fn is_clear(&self, edge: &Edge, clearance: f64) -> bool {
        self.boundary.too_near(edge, clearance).is_none()
    }
}

/// The tracks at one distance from some walls.
#[derive(Default)]
struct Laid {
    tracks: Vec<Track>,
    /// For each track, the one that it lies in. It is empty unless that was asked for.
    hosts: Vec<Option<usize>>,
}

impl Laid {
    fn round(walls: &Lists<Edge>, distance: f64, with_hosts: bool, tolerance: Tolerance) -> Result<Self> {
        // Parts that lie apart are taken one by one, which is quicker and takes far less memory.
        let reach = distance + tolerance.get();
        let boxes: Vec<Bounds> =
            walls.iter().map(|run| run.iter().map(Edge::bounds).collect::<Bounds>().grown(reach)).collect();
        let islands = islands(&boxes);
        let round_island = |island: usize| -> Result<Self> {
            let region = Region::bare(islands[island].iter().map(|&run| &walls[run])).grown(distance, tolerance)?;
            Ok(Self {
                hosts: if with_hosts { hosts(&region, tolerance)? } else { Vec::new() },
                tracks: region.0.into_iter().map(|contour| Track::new(contour.edges().copied().collect())).collect(),
            })
        };
        let mut all = Self::default();
        for island in map_range(islands.len(), walls.items().len(), round_island) {
            let (island, first) = (island?, all.tracks.len());
            all.hosts.extend(island.hosts.iter().map(|host| host.map(|host| first + host)));
            all.tracks.extend(island.tracks);
        }
        Ok(all.ordered())
    }

    /// The tracks from left to right, whichever islands they were in.
    fn ordered(self) -> Self {
        let mut numbered: Vec<(usize, Track)> = self.tracks.into_iter().enumerate().collect();
        numbered.sort_by(|(_, a), (_, b)| left_to_right(a.edges[0].start, b.edges[0].start));
        let mut new_place = vec![0; numbered.len()];
        for (new, &(old, _)) in numbered.iter().enumerate() {
            new_place[old] = new;
        }
        let hosts = numbered.iter().filter_map(|&(old, _)| self.hosts.get(old));
        let hosts = hosts.map(|host| host.map(|host| new_place[host])).collect();
        Self { hosts, tracks: numbered.into_iter().map(|(_, track)| track).collect() }
    }
}

/// For each contour of a region, the one that it lies in.
pub(super) fn hosts(region: &Region, tolerance: Tolerance) -> Result<Vec<Option<usize>>> {
    if region.0.len() < 2 {
        return Ok(vec![None; region.0.len()]);
    }
    let mut sheet = Sheet { loops: region.to_loops(), ..Sheet::default() };
    sheet.attributes.set_number("tolerance", tolerance.get());
    let material = Material::of(&sheet, &mut Warnings::default())?;
    let host = |cycle: Option<usize>| Some(material.cycles[material.cycles[cycle?].inside?].owner);
    Ok(material.cycle_of_each(sheet.loops.len()).into_iter().map(host).collect())
}
