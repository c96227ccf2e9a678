//! Where the wire is threaded, and where it meets its track.
//!
//! A lead-in is a radius of a circle in the scrap that touches the track and holds no other. So it cannot meet a
//! part, and it is a slit that parts no piece in two. A tab lies just behind it:
//!
//! ```text
//!               o   start hole
//!               |
//!    scrap      |   lead-in
//!   ====>  tab  +====>   track
//!   material
//! ```

use super::course::{Course, Spot};
use super::settings::{CORE, Settings};
use crate::geom::{Edge, Point, distance};

/// With this many wire radii of room, a lead-in to the circle's centre leaves scrap standing beyond it.
pub(super) const ROOMY: f64 = 2.5;
/// From how many of the longest edges a site is looked for.
pub(super) const TRIED: usize = 24;
/// Halving the range this often finds the room to a thousandth.
const HALVINGS: usize = 10;

/// A start hole, and the spot on a track that its lead-in goes to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub hole: Point,
    /// The largest hole that may be drilled there.
    pub diameter: f64,
    pub spot: Spot,
    /// The length of track behind the spot beside which the hole leaves no scrap.
    pub undercut: f64,
}

/// Finds sites on the tracks of one pass.
#[derive(Clone, Copy)]
pub(super) struct Surveyor<'s, 'a> {
    pub course: &'s Course<'a>,
    pub settings: &'s Settings,
    pub pass: usize,
}

impl Surveyor<'_, '_> {
    /// The site whose hole is at `centre`, or as far towards it as the user allows.
    pub fn towards(&self, centre: Point, spot: Spot) -> Site {
        let foot = self.course.passes[self.pass].point(spot);
        let room = distance(centre, foot);
        let hole = match self.settings.lead {
            Some(most) if room > most => foot + (centre - foot) * (most / room),
            _ => centre,
        };
        self.site(hole, spot)
    }

    fn site(&self, hole: Point, spot: Spot) -> Site {
        // A hole that reached the track would undercut the tab beside the lead-in, so it reaches half way.
        let lead = distance(hole, self.course.passes[self.pass].point(spot));
        Site { hole, diameter: lead.max(2.0 * self.settings.radius), spot, undercut: 0.0 }
    }

    /// The radius, up to `most`, of the largest circle in the scrap that touches the track at `spot`.
    fn room_at(&self, spot: Spot, most: f64) -> f64 {
        let pass = &self.course.passes[self.pass];
        let (foot, outward) = (pass.point(spot), pass.tracks[spot.track].outward(spot.position));
        let slack = self.settings.tolerance.get();
        // Each smaller circle lies within the largest, so only the edges that reach into that one can be in the way.
        let in_the_way: Vec<&Edge> = pass.edges_near(foot + outward * most, most - slack).collect();
        if in_the_way.is_empty() {
            return most;
        }
        let is_clear =
            |room: f64| in_the_way.iter().all(|edge| edge.distance_to(foot + outward * room) >= room - slack);
        let (mut clear, mut blocked) = (0.0, most);
        for _ in 0..HALVINGS {
            let room = (clear + blocked) / 2.0;
            *if is_clear(room) { &mut clear } else { &mut blocked } = room;
        }
        clear
    }

    /// Of these spots, that with most room, with a lead-in of up to `most`. The first that has enough is taken.
    pub fn roomiest(&self, spots: impl Iterator<Item = Spot>, most: f64) -> Option<Site> {
        // The hole stops short of the circle's centre, so that it cannot meet the hole of the wall opposite.
        let (radius, short) = (self.settings.radius, (ROOMY - 1.0) * self.settings.radius);
        let enough = (most + short).max(ROOMY * radius);
        let mut best: Option<(Spot, f64)> = None;
        for spot in spots {
            let room = self.room_at(spot, enough);
            if best.is_none_or(|(_, most)| room > most) {
                best = Some((spot, room));
            }
            if room >= enough {
                break;
            }
        }
        let (spot, room) = best?;
        let lead = (room - short).max(room.min((CORE - 1.0) * radius)).min(most);
        let pass = &self.course.passes[self.pass];
        Some(self.site(pass.point(spot) + pass.tracks[spot.track].outward(spot.position) * lead, spot))
    }

    /// The length of track that a tab takes there, which is never more than half of it.
    pub fn tab_length(&self, spot: Spot) -> f64 {
        self.settings.tab.unwrap_or(0.0).min(self.course.passes[self.pass].tracks[spot.track].length() / 2.0)
    }

    /// The length of track that is left uncut behind a site, so that its tab has scrap to hang from.
    pub fn uncut_at(&self, site: &Site) -> f64 {
        let track = &self.course.passes[self.pass].tracks[site.spot.track];
        (self.tab_length(site.spot) + site.undercut).min(0.75 * track.length())
    }

    /// Whether a tab behind `spot` would have scrap standing all along it, with the tracks that `are_cut` cut.
    pub fn is_backed(&self, spot: Spot, are_cut: impl Fn(usize) -> bool + Copy) -> bool {
        const SAMPLES: u32 = 4;
        let (pass, depth) = (&self.course.passes[self.pass], (CORE + 0.1) * self.settings.radius);
        let track = &pass.tracks[spot.track];
        (0..=SAMPLES).all(|sample| {
            let position =
                spot.position - self.settings.sense * self.tab_length(spot) * f64::from(sample) / f64::from(SAMPLES);
            let behind = track.point(position) + track.outward(position) * depth;
            pass.nearest_among(behind, are_cut).is_none_or(|(_, apart)| apart >= 0.98 * depth)
        })
    }

    /// The spots to try on a track.
    pub fn spots_on(&self, track: usize) -> impl Iterator<Item = Spot> {
        let along = &self.course.passes[self.pass].tracks[track];
        let middles = likely_places(&along.edges, usize::MAX).into_iter();
        middles.map(move |(edge, middle)| Spot { track, position: along.position_on(edge, middle) })
    }

    /// A site on a track that needs no tab: where an opening has most room, or else beside the longest edges.
    pub fn plain(&self, track: usize, holds_parts: bool) -> Option<Site> {
        let pass = &self.course.passes[self.pass];
        let along = &pass.tracks[track];
        if along.is_opening && !holds_parts {
            let scrap: Vec<Edge> = along.edges.iter().map(Edge::reversed).collect();
            if let Some((centre, _)) = crate::planar::region::room::roomiest(&scrap) {
                return Some(self.towards(centre, Spot { track, position: along.position_nearest(centre) }));
            }
        }
        self.roomiest(self.spots_on(track).take(TRIED), self.settings.outside_lead)
    }
}

/// The middles of the longest of `edges`, and of each quarter turn of an arc, each with its edge's index.
pub(super) fn likely_places(edges: &[Edge], most: usize) -> Vec<(usize, Point)> {
    let mut longest: Vec<usize> = (0..edges.len()).collect();
    longest.sort_by(|&a, &b| edges[b].length().total_cmp(&edges[a].length()));
    let middles = |edge: usize| edges[edge].parts(std::f64::consts::FRAC_PI_2).map(move |part| (edge, part.middle()));
    longest.into_iter().take(most).flat_map(middles).collect()
}
