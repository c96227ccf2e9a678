//! Gathers the starts of all the pockets of scrap, and says in which stage each track is cut.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::course::{Course, Spot};
use super::drilled::Drilled;
use super::pocket::Planner;
use super::settings::Settings;
use super::site::{Site, Surveyor};
use super::start::{Purpose, Start};
use crate::Result;
use crate::geom::{point_key, signed_area};
use crate::planar::support::lists::Lists;
use crate::planar::support::threads::map_range;
use crate::sheet::{Place, Warnings, counted};

/// When the parts within an outline are cut. The greatest comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Stage {
    /// How many openings lie round it.
    depth: usize,
    /// How many rows of close parts lie between it and the stock.
    round: usize,
}

pub(super) struct Starts {
    pub all: Vec<Start>,
    /// For each track of the first pass.
    pub stages: Vec<Stage>,
}

pub(super) fn starts(
    course: &Course,
    drilled: &[Drilled],
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Starts> {
    let (tracks, outside) = (&course.rough().tracks, course.hosts.len());
    let drilled_sites: Vec<Site> =
        drilled.iter().map(|hole| hole.sites(course, settings)).flatten_ok().collect::<Result<_>>()?;
    let planner = Planner {
        surveyor: Surveyor { course, settings, pass: 0 },
        drilled: &Lists::grouped(
            outside,
            drilled_sites.iter().enumerate().map(|(index, site)| (site.spot.track, index)),
        ),
        drilled_sites: &drilled_sites,
        parts: &parts_by_outline(course),
    };
    let outlines = (0..outside).filter(|&track| !tracks[track].is_opening);
    let within: Lists<usize> =
        Lists::grouped(outside + 1, outlines.map(|track| (course.hosts[track].unwrap_or(outside), track)));
    let openings: Vec<usize> = (0..outside).filter(|&track| tracks[track].is_opening).chain([outside]).collect();
    let pockets = map_range(openings.len(), 64 * course.rough().size(), |index| {
        let opening = openings[index];
        planner.pocket((opening != outside).then_some(opening), &within[opening])
    });

    let (mut all, mut rounds) = (Vec::with_capacity(outside), vec![0; outside]);
    for pocket in pockets {
        let pocket = pocket?;
        all.extend(pocket.starts);
        for (outline, round) in pocket.rounds {
            rounds[outline] = round;
        }
    }
    add_starts_for_later_passes(course, settings, &mut all, warnings);
    warn_of_drilled(&all, &drilled_sites, settings, warnings);
    Ok(Starts { all, stages: stages(course, &rounds) })
}

fn parts_by_outline(course: &Course) -> Lists<usize> {
    let (rough, last) = (course.rough(), &course.passes[course.passes.len() - 1]);
    let mut pairs = Vec::new();
    for (part, track) in last.tracks.iter().enumerate().filter(|(_, track)| !track.is_opening) {
        if let Some((Spot { track: nearest, .. }, _)) = rough.nearest(track.edges[0].middle()) {
            let outline = if rough.tracks[nearest].is_opening { course.hosts[nearest] } else { Some(nearest) };
            pairs.extend(outline.map(|outline| (outline, part)));
        }
    }
    Lists::grouped(rough.tracks.len(), pairs.iter().copied())
}

/// An opening is cut in the stage of the outline round it.
fn stages(course: &Course, rounds: &[usize]) -> Vec<Stage> {
    let tracks = &course.rough().tracks;
    let mut inwards: Vec<usize> = (0..tracks.len()).collect();
    inwards.sort_by_cached_key(|&track| Reverse(signed_area(&tracks[track].edges).abs().to_bits()));
    let mut stages = vec![Stage::default(); tracks.len()];
    for track in inwards {
        stages[track] = match course.hosts[track] {
            Some(host) if tracks[track].is_opening => stages[host],
            Some(host) => Stage { depth: stages[host].depth + 1, round: rounds[track] },
            None => Stage { depth: 0, round: rounds[track] },
        };
    }
    stages
}

/// Gives a start to each track of a later pass that no earlier start leads to, as in an opening too narrow for those.
fn add_starts_for_later_passes(course: &Course, settings: &Settings, starts: &mut Vec<Start>, warnings: &mut Warnings) {
    let before = starts.len();
    for (index, pass) in course.passes.iter().enumerate().skip(1) {
        let feet = starts.iter().map(|start| course.passes[start.pass].point(start.site.spot));
        let reached: FxHashSet<usize> =
            feet.filter_map(|foot| pass.nearest(foot)).map(|(spot, _)| spot.track).collect();
        for track in (0..pass.tracks.len()).filter(|track| !reached.contains(track)) {
            let site = Surveyor { course, settings, pass: index }.plain(track, false);
            starts.extend(site.map(|site| Start { site, pass: index, purpose: Purpose::Plain }));
        }
    }
    if let Some(first) = starts.get(before) {
        warnings.push(format!(
            "no room for every rough pass in {} (the first at {}); those passes are left out",
            counted(starts.len() - before, "contour"),
            Place(first.site.hole, settings.tolerance)
        ));
    }
}

fn warn_of_drilled(starts: &[Start], drilled: &[Site], settings: &Settings, warnings: &mut Warnings) {
    let holes =
        |sites: &mut dyn Iterator<Item = &Site>| -> FxHashSet<_> { sites.map(|site| point_key(site.hole)).collect() };
    let (used, given) = (holes(&mut starts.iter().map(|start| &start.site)), holes(&mut drilled.iter()));
    let mut spare =
        drilled.iter().unique_by(|site| point_key(site.hole)).filter(|site| !used.contains(&point_key(site.hole)));
    if let Some(first) = spare.next() {
        let (count, place) = (counted(1 + spare.count(), "start hole"), Place(first.hole, settings.tolerance));
        warnings.push(format!("the program does not use {count} of the drawing (the first at {place})"));
    }
    let mut added = starts.iter().filter(|start| !given.is_empty() && !given.contains(&point_key(start.site.hole)));
    if let Some(first) = added.next() {
        let (count, place) = (counted(1 + added.count(), "start hole"), Place(first.site.hole, settings.tolerance));
        warnings.push(format!(
            "the drawing lacks {count} that the program needs (the first at {place}); --setup lists them"
        ));
    }
}
