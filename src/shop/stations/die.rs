//! A planned die: as sheets, a table and a picture.

use super::feed::Feed;
use super::punch::{Punch, PunchKind};
use crate::Result;
use crate::drawing::{Label, Plot, Style};
use crate::geom::{Edge, Point};
use crate::planar::query::survey::force_per_length;
use crate::planar::region::profile::Profile;
use crate::planar::region::room::roomiest;
use crate::planar::{Measures, Operation};
use crate::sheet::{Cell, Length, Loop, Number, Sheet, Table, Units};
use crate::shop::part::{along_strip, moved_along};
use crate::shop::picture;

/// A progressive die. [`Stations::plan`](super::Stations::plan) makes it.
pub struct Die {
    /// A sheet with no loops, that has what every station's has.
    template: Sheet,
    feed: Feed,
    punches: Vec<Punch>,
}

/// What some punches cut in one stroke.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Load {
    /// How many there are.
    pub punches: usize,
    /// The length of their edges.
    pub perimeter: f64,
    /// The centre of those edges in the die, unless there are none.
    pub centre_of_pressure: Option<Point>,
}

impl Die {
    pub(super) fn new(sheet: &Sheet, feed: Feed, punches: Vec<Punch>) -> Self {
        let mut template = sheet.reshaped(Vec::new());
        template.attributes = template.attributes.without(|key| ["rows", "utilisation"].contains(&key));
        template.attributes.set_number("pitch", feed.pitch);
        Self { template, feed, punches }
    }

    /// Every punch.
    pub fn punches(&self) -> &[Punch] {
        &self.punches
    }

    /// How many stations it has, idle ones too.
    pub fn stations(&self) -> usize {
        self.punches.iter().map(|punch| punch.station).max().unwrap_or(0)
    }

    /// What a punch cuts, where that lies when the strip has come to `station`.
    fn cut_at(&self, punch: &Punch, station: usize) -> Loop {
        let mut cut = moved_along(&punch.face, (station - 1) as f64 * self.feed.pitch);
        cut.attributes = cut.attributes.with("operation", punch.kind.name()).with("group", punch.group);
        cut
    }

    /// The openings of the die for the punches that `count`.
    fn openings(&self, counts: impl Fn(&Punch) -> bool) -> Vec<Loop> {
        self.punches.iter().filter(|punch| counts(punch)).map(|punch| self.cut_at(punch, punch.station)).collect()
    }

    /// A sheet of punches for each station, in the die's coordinates.
    pub fn sheets(&self) -> Vec<Sheet> {
        let sheet = |station: usize| {
            let attributes = self.template.attributes.clone().with("station", station);
            let mut sheet = Sheet { attributes, loops: self.openings(|punch| punch.station == station) };
            sheet.renumber();
            sheet
        };
        (1..=self.stations()).map(sheet).collect()
    }

    /// The load of one station, or else of the whole die.
    pub fn load(&self, station: Option<usize>) -> Load {
        let openings = self.openings(|punch| station.is_none_or(|station| punch.station == station));
        let measures = Measures::of(openings.iter().flat_map(Loop::edges));
        Load {
            punches: openings.len(),
            perimeter: measures.map_or(0.0, |measures| measures.perimeter),
            centre_of_pressure: measures.map(|measures| measures.boundary_centroid),
        }
    }

    /// A row for each station, and one for all. The force needs the strip's thickness, and its shear strength in MPa.
    pub fn table(&self, shear: Option<(Length, f64)>) -> Result<Table> {
        let per_length = shear.map(|shear| force_per_length(shear, &self.template)).transpose()?;
        let tidy = |length: f64| self.feed.tolerance.tidy(length);
        let mut table = Table::new(["station", "punches", "perimeter", "force", "px", "py"]);
        for station in (1..=self.stations()).map(Some).chain([None]) {
            let Load { punches, perimeter, centre_of_pressure: centre } = self.load(station);
            let force = per_length.map(|per_length| Number::rounded(per_length * perimeter, 9).0);
            let [px, py] = [0, 1].map(|axis| centre.map(|centre| tidy(centre[axis])).into());
            table.push([
                station.map_or("all".into(), Cell::from),
                punches.into(),
                tidy(perimeter).into(),
                force.into(),
                px,
                py,
            ]);
        }
        Ok(table)
    }

    /// The strip in the die: each station's punches filled, and what earlier ones have cut open.
    pub fn picture(&self) -> Result<Plot> {
        let (feed, shown) = (&self.feed, self.stations() + 1);
        let uncut = match feed.width {
            Some(width) => {
                let (length, margin) = ((shown - 1) as f64 * feed.pitch + feed.bounds.size().x, feed.pitch / 4.0);
                feed.band(width, length + 2.0 * margin).placed(&along_strip(-margin))
            }
            None => feed.outlines_at(0..shown as i32)?,
        };
        let mut cut = Vec::new();
        for punch in &self.punches {
            for station in punch.station + 1..=shown {
                cut.extend(self.cut_at(punch, station).edges().copied());
            }
        }
        let strip = uncut.combined(Operation::Difference, &Profile::wound(cut, feed.tolerance)?, feed.tolerance)?;
        let pitch = format!(
            "strip, pitch {} {}",
            Number::rounded(feed.pitch, 6),
            self.template.units().map_or("", Units::name)
        );
        let mut pages = vec![picture::stock(strip, pitch)];
        // A kind that is not used keeps its page, so that each has the same colour in every picture.
        for kind in PunchKind::ALL {
            let faces = self.openings(|punch| punch.kind == kind);
            let mut page = picture::filled(
                Profile(faces.iter().map(|face| face.edges().copied().collect()).collect()),
                kind.name().to_owned(),
            );
            page.caption.take_if(|_| faces.is_empty());
            pages.push(page);
        }

        // Each station has its number above the strip, between two ticks.
        let (top, height) = (uncut.bounds().max.y, uncut.bounds().size().y);
        let detail = (2.0 * feed.pitch).max(3.0 * height).min(uncut.bounds().size().max());
        let at = |stations: f64, rise: f64| {
            Point::new(feed.bounds.centre().x + stations * feed.pitch, top + rise * detail / 20.0)
        };
        for station in 0..shown {
            let tick = Edge::line(at(station as f64 - 0.5, 0.0), at(station as f64 - 0.5, 1.0));
            pages[0].paths.push(picture::stroke(vec![tick], Style::Centre));
            let text = match self.load(Some(station + 1)).punches {
                _ if station + 1 == shown => "done".to_owned(),
                0 => format!("{} idle", station + 1),
                _ => (station + 1).to_string(),
            };
            pages[0].labels.push(Label {
                text: text.into(),
                point: at(station as f64, 0.55),
                room: (feed.pitch / 2.0).min(detail / 40.0),
            });
        }
        // Parts that nest reach into their neighbours' stations, so there each punch has its number too.
        if feed.bounds.size().x > feed.pitch + feed.tolerance.get() {
            for punch in &self.punches {
                let room = roomiest(&self.cut_at(punch, punch.station).edges().copied().collect::<Vec<_>>());
                let label = |(point, room): (Point, f64)| Label {
                    text: punch.station.to_string().into(),
                    point,
                    room: room.min(detail / 60.0),
                };
                pages[0].labels.extend(room.map(label));
            }
        }
        Ok(Plot { units: self.template.units(), pages, detail: Some(detail) })
    }
}
