//! The tracks of every pass, and how near a move comes to the material.

use super::settings::Settings;
use crate::Result;
use crate::geom::{Bounds, Edge, Point, Tolerance, distance_between};
use crate::planar::region::Region;
use crate::planar::region::material::Material;
use crate::planar::support::index::BoxIndex;
use crate::sheet::{Sheet, Warnings};
use crate::shop::track::{Track, drawn_back, reversed};

/// A place on one of a pass's tracks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spot {
    pub track: usize,
    pub position: f64,
}

/// The tracks of one pass.
pub(super) struct Pass<'a> {
    /// The material grown by the pass's offset. Each contour is the track that has its index.
    pub region: Region<'a>,
    pub tracks: Vec<Track>,
    /// For each edge in the index, its track and its place in that.
    edges: Vec<(usize, usize)>,
    index: BoxIndex,
}

impl<'a> Pass<'a> {
    fn new(region: Region<'a>) -> Self {
        let tracks: Vec<Track> =
            region.0.iter().map(|contour| Track::new(contour.edges().copied().collect())).collect();
        let mut edges = Vec::with_capacity(region.size());
        for (number, track) in tracks.iter().enumerate() {
            edges.extend((0..track.edges.len()).map(|edge| (number, edge)));
        }
        let index = BoxIndex::new(edges.iter().map(|&(track, edge)| tracks[track].edges[edge].bounds()));
        Self { region, tracks, edges, index }
    }

    /// The spot nearest to `point` on the tracks that `count`, and the distance to it.
    pub fn nearest_among(&self, point: Point, counts: impl Fn(usize) -> bool) -> Option<(Spot, f64)> {
        let apart = |item: usize| {
            let (track, edge) = self.edges[item];
            counts(track).then(|| self.tracks[track].edges[edge].distance_to(point))
        };
        let (item, apart) = self.index.nearest(point, usize::MAX, apart)?;
        let (track, edge) = self.edges[item];
        Some((Spot { track, position: self.tracks[track].position_on(edge, point) }, apart))
    }

    /// The spot nearest to `point`, and the distance to it.
    pub fn nearest(&self, point: Point) -> Option<(Spot, f64)> {
        self.nearest_among(point, |_| true)
    }

    /// On each edge within `reach` of `point`, the nearest spot and the way to it.
    pub fn nearest_of_each_edge(&self, point: Point, reach: f64) -> impl Iterator<Item = (Spot, Edge)> {
        let near = self.index.overlapping(Bounds::at(point).grown(reach)).map(move |item| {
            let (track, edge) = self.edges[item];
            let spot = Spot { track, position: self.tracks[track].position_on(edge, point) };
            (spot, Edge::line(point, self.point(spot)))
        });
        near.filter(move |(_, way)| way.length() <= reach)
    }

    /// The edges of the tracks that come within `reach` of `point`.
    pub fn edges_near(&self, point: Point, reach: f64) -> impl Iterator<Item = &Edge> {
        let boxed = self.index.overlapping(Bounds::at(point).grown(reach)).map(|item| self.edges[item]);
        boxed.map(|(track, edge)| &self.tracks[track].edges[edge]).filter(move |edge| edge.distance_to(point) <= reach)
    }

    pub fn point(&self, spot: Spot) -> Point {
        self.tracks[spot.track].point(spot.position)
    }
}

pub(super) struct Course<'a> {
    pub passes: Vec<Pass<'a>>,
    /// For each track of the first pass, the one that it lies in.
    pub hosts: Vec<Option<usize>>,
    /// The edges of the material.
    walls: Vec<&'a Edge>,
    wall_index: BoxIndex,
    margin: f64,
    tolerance: Tolerance,
}

impl<'a> Course<'a> {
    pub fn new(material: &'a Region<'a>, settings: &Settings) -> Result<Self> {
        let rough = material.grown(settings.laid_at(0), settings.tolerance)?;
        let hosts = hosts(&rough, settings.tolerance)?;
        let mut passes = vec![Pass::new(rough)];
        for pass in 1..settings.passes.len() {
            passes.push(Pass::new(material.grown(settings.laid_at(pass), settings.tolerance)?));
        }
        let walls: Vec<&Edge> = material.traced().map(|traced| &traced.edge).collect();
        Ok(Self {
            hosts,
            passes,
            wall_index: BoxIndex::new(walls.iter().map(|wall| wall.bounds())),
            walls,
            margin: settings.margin(),
            tolerance: settings.tolerance,
        })
    }

    pub fn rough(&self) -> &Pass<'a> {
        &self.passes[0]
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
        let mut near = self.wall_index.overlapping(edge.bounds().grown(clearance));
        near.all(|wall| distance_between(edge, self.walls[wall]) >= clearance)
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
