//! The order of the work.
//!
//! Where pieces are held, each stage has four phases, so that the operator is needed for only two short spells: all
//! the roughing, the slugs' tabs, the skims, and last the parts' tabs. Where they fall, each wall is finished in turn.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::course::{Course, Spot};
use super::route::route;
use super::settings::Settings;
use super::start::{Purpose, Start};
use super::starts::{Stage, Starts};
use super::taper;
use super::wire::{Run, Side, Wire};
use crate::geom::Point;
use crate::planar::support::sets::Sets;
use crate::sheet::Warnings;

/// A tab that is still standing on some pass's track.
#[derive(Clone, Copy)]
struct Tab {
    start: usize,
    /// Its end at the lead-in, and the length of track behind that.
    lead: Spot,
    length: f64,
}

struct Sequence<'s, 'a> {
    course: &'s Course<'a>,
    starts: &'s [Start],
    settings: &'s Settings,
}

pub(super) fn cut_all(course: &Course, starts: &Starts, settings: &Settings, wire: &mut Wire, warnings: &mut Warnings) {
    let sequence = Sequence { course, starts: &starts.all, settings };
    let order = sequence.in_order();
    if settings.tab.is_none() {
        if settings.passes.len() > 1 && course.rough().tracks.iter().any(|track| !track.is_opening) {
            warnings.push("a part falls after its first pass and cannot be skimmed; --slugs hold keeps it on a tab");
        }
        for family in sequence.families(&order) {
            sequence.rough(&family, wire);
            sequence.finish(&family, wire);
        }
        return;
    }
    let mut stages: BTreeMap<Reverse<Stage>, Vec<usize>> = BTreeMap::new();
    for start in order {
        stages.entry(Reverse(starts.stages[sequence.rough_track(start)])).or_default().push(start);
    }
    for stage in stages.into_values() {
        sequence.stage(&stage, wire);
    }
}

impl Sequence<'_, '_> {
    /// Where the lead-in of a start meets the tracks of a pass, unless the place is too narrow for that pass.
    fn spot(&self, start: usize, pass: usize) -> Option<Spot> {
        let chosen = &self.starts[start];
        match pass.cmp(&chosen.pass) {
            std::cmp::Ordering::Less => None,
            std::cmp::Ordering::Equal => Some(chosen.site.spot),
            std::cmp::Ordering::Greater => self.course.passes[pass]
                .nearest(self.course.passes[chosen.pass].point(chosen.site.spot))
                .map(|(spot, _)| spot),
        }
    }

    /// The track of the first pass that a start is on, or else the nearest.
    fn rough_track(&self, start: usize) -> usize {
        let nearest = || self.course.rough().nearest(self.starts[start].site.hole).map(|(spot, _)| spot);
        self.spot(start, 0).or_else(nearest).map_or(0, |spot| spot.track)
    }

    /// The starts, with those of inner walls first, by short rapid moves.
    fn in_order(&self) -> Vec<usize> {
        let rough = self.course.rough();
        let mut holes: Vec<Point> = rough.tracks.iter().map(|track| track.edges[0].start).collect();
        let mut on_track = vec![Vec::new(); holes.len()];
        for start in (0..self.starts.len()).rev() {
            let track = self.rough_track(start);
            holes[track] = self.starts[start].site.hole;
            on_track[track].push(start);
        }
        route(&holes, &self.course.hosts).into_iter().flat_map(|track| std::mem::take(&mut on_track[track])).collect()
    }

    /// These starts in sets that share a track in some pass, as the lobes of one opening may.
    fn families(&self, starts: &[usize]) -> Vec<Vec<usize>> {
        let (mut families, mut first_on) = (Sets::new(starts.len()), FxHashMap::default());
        for (index, &start) in starts.iter().enumerate() {
            for pass in 0..self.settings.passes.len() {
                if let Some(spot) = self.spot(start, pass) {
                    families.join(index, *first_on.entry((pass, spot.track)).or_insert(index));
                }
            }
        }
        families.lists().into_iter().map(|family| family.into_iter().map(|index| starts[index]).collect()).collect()
    }

    fn stage(&self, starts: &[usize], wire: &mut Wire) {
        let families = self.families(starts);
        // Scrap between parts is eroded before any of them can enclose it.
        for &start in starts.iter().filter(|&&start| self.is_between_parts(start)) {
            self.erode(start, wire);
        }
        for family in &families {
            self.rough(family, wire);
        }

        // Each phase goes back the way that the last one came.
        let is_slug = |start: &&usize| matches!(self.starts[**start].purpose, Purpose::Slug(_));
        let slugs: Vec<usize> = starts.iter().rev().filter(is_slug).copied().collect();
        for &slug in &slugs {
            self.release(slug, 0, "hold the slug", wire);
        }
        if !slugs.is_empty() && (self.settings.passes.len() > 1 || self.settings.relief.is_some()) {
            wire.stop("lift out every slug");
        }
        for family in &families {
            self.finish(family, wire);
        }
        for &part in starts.iter().rev().filter(|&&start| matches!(self.starts[start].purpose, Purpose::Part(_))) {
            self.release(part, self.settings.last(), "hold the part", wire);
        }
    }

    fn is_between_parts(&self, start: usize) -> bool {
        self.settings.tab.is_some() && !self.course.rough().tracks[self.rough_track(start)].is_opening
    }

    fn erode(&self, start: usize, wire: &mut Wire) {
        if let Purpose::Erode(ring) = &self.starts[start].purpose {
            wire.erode(start, ring);
        }
    }

    /// The first pass of a family, each track after the erosion within it.
    fn rough(&self, family: &[usize], wire: &mut Wire) {
        for (_, starts) in self.by_track(family, 0) {
            for &start in starts.iter().filter(|&&start| !self.is_between_parts(start)) {
                self.erode(start, wire);
            }
            self.go_round(&starts, 0, wire);
        }
    }

    /// The relief and the skims of a family.
    fn finish(&self, family: &[usize], wire: &mut Wire) {
        let last = self.settings.last();
        if let Some(relief) = &self.settings.relief {
            for (track, starts) in self.by_track(family, last) {
                if let Some(spot) =
                    self.spot(starts[0], last).filter(|_| self.course.passes[last].tracks[track].is_opening)
                {
                    wire.thread(starts[0], "relief");
                    wire.relieve(spot, &taper::angles(relief, self.settings.radius));
                }
            }
        }
        for pass in 1..=last {
            for (_, starts) in self.by_track(family, pass) {
                self.go_round(&starts, pass, wire);
            }
        }
    }

    /// Each track of a pass that a family's starts lead to, with those starts.
    fn by_track(&self, family: &[usize], pass: usize) -> BTreeMap<usize, Vec<usize>> {
        let mut tracks: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for &start in family {
            if let Some(spot) = self.spot(start, pass) {
                tracks.entry(spot.track).or_default().push(start);
            }
        }
        tracks
    }

    /// The tab of a start on the track of a pass, if it stands while that pass is cut.
    fn tab(&self, start: usize, pass: usize) -> Option<Tab> {
        let chosen = &self.starts[start];
        let length = match chosen.purpose {
            Purpose::Slug(length) if pass == 0 => length,
            Purpose::Part(length) => length,
            _ => return None,
        };
        // The tab's far end lies across from its far end on the first pass, so that no later pass shortens it.
        let (lead, sense) = (self.spot(start, pass)?, self.settings.sense);
        let far = self
            .course
            .rough()
            .point(Spot { position: chosen.site.spot.position - sense * length, ..chosen.site.spot });
        let (far, _) = self.course.passes[pass].nearest_among(far, |track| track == lead.track)?;
        let length =
            self.course.passes[pass].tracks[lead.track].way(far.position, lead.position, sense).min(2.0 * length);
        Some(Tab { start, lead, length })
    }

    /// One pass along the track that these starts lead to, all but its tabs.
    fn go_round(&self, starts: &[usize], pass: usize, wire: &mut Wire) {
        let (sense, why) = (self.settings.sense, if pass == 0 { "first pass" } else { "skims" });
        let tabs = starts.iter().filter_map(|&start| self.tab(start, pass));
        let tabs: Vec<Tab> =
            tabs.sorted_by(|a, b| (sense * a.lead.position).total_cmp(&(sense * b.lead.position))).collect();
        if tabs.is_empty() {
            let threaded = starts.iter().copied().find(|&start| wire.at == Some((start, Side::Lead)));
            let start = threaded.unwrap_or(starts[0]);
            if let Some(spot) = self.spot(start, pass) {
                wire.thread(start, why);
                wire.lap(pass, spot);
            }
            return;
        }
        for (tab, next) in tabs.iter().circular_tuple_windows() {
            let track = &self.course.passes[pass].tracks[tab.lead.track];
            let way =
                if tabs.len() == 1 { track.length() } else { track.way(tab.lead.position, next.lead.position, sense) };
            let far = tab.lead.position + sense * (way - next.length).max(0.0);
            // With one tab on the track, the passes go to and fro, and the wire need not be cut between them.
            if tabs.len() == 1 && wire.at == Some((tab.start, Side::Far)) {
                wire.wall(Run { pass, from: Spot { position: far, ..tab.lead }, to: tab.lead.position });
                wire.at = Some((tab.start, Side::Lead));
            } else {
                wire.thread(tab.start, why);
                wire.wall(Run { pass, from: tab.lead, to: far });
                wire.at = Some((next.start, Side::Far));
            }
        }
    }

    /// Stops, and cuts the tab of a start on the track of a pass, from whichever side the wire is on.
    fn release(&self, start: usize, pass: usize, why: &str, wire: &mut Wire) {
        let Some(Tab { lead, length, .. }) = self.tab(start, pass) else { return };
        let far = lead.position - self.settings.sense * length;
        if wire.at == Some((start, Side::Far)) {
            wire.tab(Run { pass, from: Spot { position: far, ..lead }, to: lead.position }, why);
        } else {
            wire.thread(start, "tab");
            wire.tab(Run { pass, from: lead, to: far }, why);
        }
    }
}
