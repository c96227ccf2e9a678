//! Finds every piece of one pocket of scrap that will come loose, and gives each a start hole and a tab, or has it eroded.
//!
//! A slug hangs from the wall round it. A part hangs from the scrap beside it, which must itself still be fixed to
//! the clamped stock. Where that cannot be so for all parts at once, as for the middle of a tight block or a part
//! within an opening, the inner ones are cut in an earlier stage, while all round them is solid.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::course::Spot;
use super::erode::rings;
use super::scrap::{Core, Surround, cores, scrap_beside};
use super::settings::{CORE, Settings};
use super::site::{ROOMY, Site, Surveyor, TRIED, likely_places};
use super::start::{Purpose, Start};
use crate::geom::{Edge, Point};
use crate::planar::Operation;
use crate::planar::region::Region;
use crate::planar::region::room::Boundary;
use crate::planar::support::lists::Lists;
use crate::planar::support::threads::map_range;
use crate::sheet::Place;
use crate::{Error, Result};

/// Plans one pocket of scrap: that within an opening, or that round the outermost parts.
pub(super) struct Planner<'s, 'a> {
    pub surveyor: Surveyor<'s, 'a>,
    /// For each track of the first pass, the drilled holes that lead to it.
    pub drilled: &'s Lists<usize>,
    pub drilled_sites: &'s [Site],
    /// For each outline of the first pass, the outlines of the last that lie in it. Close parts share the first.
    pub parts: &'s Lists<usize>,
}

/// What a pocket needs.
#[derive(Default)]
pub(super) struct Pocket {
    pub starts: Vec<Start>,
    /// Each outline in it, with how many stages it comes before the last.
    pub rounds: Vec<(usize, usize)>,
}

impl<'s, 'a> Planner<'s, 'a> {
    fn settings(&self) -> &'s Settings {
        self.surveyor.settings
    }

    fn drilled_on(&self, track: usize) -> impl Iterator<Item = Site> {
        self.drilled[track].iter().map(|&index| self.drilled_sites[index])
    }

    /// The starts for the scrap within `opening`, or else outside everything, and for the `outlines` that lie in it.
    pub fn pocket(&self, opening: Option<usize>, outlines: &[usize]) -> Result<Pocket> {
        let mut pocket = Pocket::default();
        if self.settings().tab.is_some() {
            self.hang_parts(outlines, &mut pocket)?;
        } else {
            pocket.starts.extend(outlines.iter().filter_map(|&outline| self.plain(outline, false)));
        }
        if let Some(opening) = opening {
            let starts = self.clear_opening(opening, outlines)?;
            pocket.starts.extend(if starts.is_empty() { self.plain(opening, !outlines.is_empty()) } else { None });
            pocket.starts.extend(starts);
        }
        Ok(pocket)
    }

    fn plain(&self, track: usize, holds_parts: bool) -> Option<Start> {
        let site = self.drilled_on(track).next().or_else(|| self.surveyor.plain(track, holds_parts))?;
        Some(Start { site, pass: 0, purpose: Purpose::Plain })
    }

    /// Peels the parts from the outside in. Each round is those that can hang from the stock with all the rest cut.
    fn hang_parts(&self, outlines: &[usize], pocket: &mut Pocket) -> Result<()> {
        let (settings, rough) = (self.settings(), self.surveyor.course.rough());
        let mut remaining: Vec<usize> = outlines.to_vec();
        for round in 0.. {
            if remaining.is_empty() {
                break;
            }
            let region = rough.region(remaining.iter().copied());
            let surround = Surround::of(region, CORE * settings.radius, settings.tolerance)?;
            let (stock, cut): (Boundary, FxHashSet<usize>) =
                (Boundary::new(&surround.stock), remaining.iter().copied().collect());

            // Only if no part has a tab that is backed all along is a poorer one taken.
            let mut hung = FxHashSet::default();
            for must_be_backed in [true, false] {
                if hung.is_empty() {
                    let sites = map_range(remaining.len(), 256 * remaining.len(), |index| {
                        self.tabs_of_parts(remaining[index], &stock, must_be_backed.then_some(&cut))
                    });
                    for (&outline, sites) in remaining.iter().zip(sites) {
                        let Some(sites) = sites else { continue };
                        hung.insert(outline);
                        pocket.rounds.push((outline, round));
                        let as_start =
                            |site: Site| Start { site, pass: 0, purpose: Purpose::Part(self.surveyor.uncut_at(&site)) };
                        pocket.starts.extend(sites.into_iter().map(as_start));
                    }
                }
            }
            if hung.is_empty() {
                return Err(Error::invalid(format!(
                    "the parts at {} lie too close for the first pass to go between them, so one has nothing to hang \
                     from; explode --spread parts them",
                    Place(rough.tracks[remaining[0]].edges[0].start, settings.tolerance)
                )));
            }
            // Scrap that only the inner parts enclose is met again in their round.
            for core in &surround.enclosed {
                pocket.starts.extend(self.take_out(core, |track| hung.contains(&track))?);
            }
            remaining.retain(|outline| !hung.contains(outline));
        }
        Ok(())
    }

    /// A site for each part within an outline, from which it hangs on the `stock`, or `None` if one has none.
    fn tabs_of_parts(&self, outline: usize, stock: &Boundary, cut: Option<&FxHashSet<usize>>) -> Option<Vec<Site>> {
        let (course, settings) = (self.surveyor.course, self.settings());
        let (rough, last) = (course.rough(), &course.passes[settings.last()]);
        let faces_stock = |spot: &Spot| {
            let beyond = rough.tracks[outline].outward(spot.position) * (CORE + 0.1) * settings.radius;
            stock.depth(rough.point(*spot) + beyond) > 0.0
        };
        let is_backed =
            |spot: &Spot| cut.is_none_or(|cut| self.surveyor.is_backed(*spot, |track| cut.contains(&track)));
        let part_at = |spot: &Spot| last.nearest(rough.point(*spot)).map(|(nearest, _)| nearest.track);

        let mut spots: FxHashMap<Option<usize>, Vec<Spot>> = FxHashMap::default();
        for spot in self.surveyor.spots_on(outline) {
            let own = spots.entry(part_at(&spot)).or_default();
            if own.len() < TRIED && faces_stock(&spot) && is_backed(&spot) {
                own.push(spot);
            }
        }
        let site_of = |&part: &usize| {
            let drilled =
                self.drilled_on(outline).find(|site| part_at(&site.spot) == Some(part) && faces_stock(&site.spot));
            drilled.or_else(|| self.surveyor.roomiest(spots.get(&Some(part))?.iter().copied(), settings.outside_lead))
        };
        self.parts[outline].iter().map(site_of).collect()
    }

    /// The starts that take the scrap out of an opening, in which these `outlines` have been cut before.
    fn clear_opening(&self, opening: usize, outlines: &[usize]) -> Result<Vec<Start>> {
        /// An opening that is eroded whole is eroded from a little less than a radius off its track, so that the
        /// first pass leaves no sliver.
        const FIRST_RING: f64 = 0.95;
        let (settings, rough) = (self.settings(), self.surveyor.course.rough());
        if settings.tab.is_none() && settings.no_core == 0.0 {
            return Ok(Vec::new());
        }
        let scrap = scrap_beside(rough.region([&opening].into_iter().chain(outlines).copied()).0);
        let inset = |radii: f64| cores(scrap.grown(-radii * settings.radius, settings.tolerance)?, settings.tolerance);
        let (mut slugs, mut starts) = (inset(CORE)?, Vec::new());
        if settings.no_core > 0.0 && outlines.is_empty() {
            for whole in inset(FIRST_RING)? {
                let (within, others): (Vec<Core>, Vec<Core>) =
                    slugs.into_iter().partition(|core| whole.holds(core.centre));
                slugs = others;
                if within.iter().all(|core| self.is_narrow(core)) {
                    starts.extend(self.erode(&whole, |track| track == opening)?);
                } else {
                    slugs.extend(within);
                }
            }
        }
        for core in &slugs {
            starts.extend(self.take_out(core, |track| track == opening)?);
        }
        Ok(starts)
    }

    /// Whether a core is eroded: because the user asks for that, or because a lead-in would cut it in two.
    fn is_narrow(&self, core: &Core) -> bool {
        let settings = self.settings();
        let to_track = core.room + CORE * settings.radius;
        let is_asked_for = 2.0 * (to_track + settings.laid_at(0)) <= settings.no_core;
        core.region.0.len() == 1 && (is_asked_for || settings.tab.is_some() && to_track < ROOMY * settings.radius)
    }

    /// The starts that erode a core or hold it. A drilled hole that meets the kerf in two places parts it in two.
    fn take_out(&self, core: &Core, counts: impl Fn(usize) -> bool + Copy) -> Result<Vec<Start>> {
        let (settings, mut discs) = (self.settings(), Vec::new());
        if !self.drilled_sites.is_empty() && !self.is_narrow(core) {
            let at_the_kerf = self.drilled_beside(&self.spots_round(core, |_| true)).filter(|site| site.undercut > 0.0);
            let disc = |site: Site| Edge::circle(site.hole, site.diameter / 2.0 + (CORE - 1.0) * settings.radius);
            discs.extend(at_the_kerf.map(|site| core.region.0[0].0[0].along(disc(site))));
        }
        if discs.is_empty() {
            return Ok(Vec::from_iter(self.take_out_whole(core, counts)?));
        }
        let operands = vec![core.region.clone(), Region::positive(&discs, settings.tolerance)?];
        let pieces = cores(Region::combined(Operation::Difference, operands, settings.tolerance)?, settings.tolerance)?;
        pieces.iter().filter_map(|piece| self.take_out_whole(piece, counts).transpose()).collect()
    }

    /// The start that erodes a core, or holds it to one of the tracks that `count`. `None` if it lies beside none.
    fn take_out_whole(&self, core: &Core, counts: impl Fn(usize) -> bool + Copy) -> Result<Option<Start>> {
        if self.is_narrow(core) {
            return self.erode(core, counts);
        }
        if self.settings().tab.is_none() {
            return Ok(None);
        }
        let spots = self.spots_round(core, counts);
        let is_backed = |spot: &Spot| self.surveyor.is_backed(*spot, |_| true);
        let most = self.settings().lead.unwrap_or(core.room + CORE * self.settings().radius);
        let site = self.drilled_in(core, &spots).or_else(|| {
            let central =
                self.central(core.centre, counts).filter(|site| core.region.0.len() == 1 && is_backed(&site.spot));
            let backed = || self.surveyor.roomiest(spots.iter().copied().filter(is_backed).take(TRIED), most);
            central.or_else(backed).or_else(|| self.surveyor.roomiest(spots.iter().copied().take(TRIED), most))
        });
        Ok(site.map(|site| Start { site, pass: 0, purpose: Purpose::Slug(self.surveyor.uncut_at(&site)) }))
    }

    fn erode(&self, core: &Core, counts: impl Fn(usize) -> bool + Copy) -> Result<Option<Start>> {
        let (spots, settings) = (self.spots_round(core, counts), self.settings());
        let beside = || self.surveyor.roomiest(spots.iter().copied().take(1), settings.radius);
        let Some(site) = self.drilled_in(core, &spots).or_else(|| self.central(core.centre, counts)).or_else(beside)
        else {
            return Ok(None);
        };
        let ring = rings(&core.region, settings.radius, settings.tolerance)?;
        Ok(Some(Start { site, pass: 0, purpose: Purpose::Erode(ring) }))
    }

    /// The site whose hole is at the centre of a core, if the nearest track is one that `counts`.
    fn central(&self, centre: Point, counts: impl Fn(usize) -> bool) -> Option<Site> {
        let (spot, _) = self.surveyor.course.rough().nearest(centre)?;
        counts(spot.track).then(|| self.surveyor.towards(centre, spot))
    }

    /// The spots beside a core, on the tracks that `count`.
    fn spots_round(&self, core: &Core, counts: impl Fn(usize) -> bool) -> Vec<Spot> {
        let places = likely_places(&core.region.edges(), usize::MAX).into_iter();
        let nearest = places.filter_map(|(_, place)| self.surveyor.course.rough().nearest(place));
        nearest.map(|(spot, _)| spot).filter(|spot| counts(spot.track)).collect()
    }

    /// The drilled holes that lead to the tracks of these `spots`.
    fn drilled_beside(&self, spots: &[Spot]) -> impl Iterator<Item = Site> + use<'_, 's, 'a> {
        let tracks: BTreeSet<usize> = spots.iter().map(|spot| spot.track).collect();
        tracks.into_iter().flat_map(|track| self.drilled_on(track))
    }

    /// A drilled hole that lies in a core, or whose tab would hold it. The core has these `spots` beside it.
    fn drilled_in(&self, core: &Core, spots: &[Spot]) -> Option<Site> {
        let (rough, settings) = (self.surveyor.course.rough(), self.settings());
        self.drilled_beside(spots).find(|site| {
            let behind =
                site.spot.position - settings.sense * (site.undercut + self.surveyor.tab_length(site.spot) / 2.0);
            let track = &rough.tracks[site.spot.track];
            core.holds(site.hole)
                || core.holds(track.point(behind) + track.outward(behind) * (CORE + 0.1) * settings.radius)
        })
    }
}
