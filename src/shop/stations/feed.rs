//! The strip that goes through the die.

use crate::geom::{Bounds, Point, Tolerance};
use crate::planar::Operation;
use crate::planar::region::profile::Profile;
use crate::sheet::{Loop, Number, Sheet, Warnings};
use crate::shop::part::{Parts, Patch, along_strip, crowd};
use crate::{Error, Result};

/// A part may reach over no more pitches than this.
pub(super) const MOST_PITCHES: f64 = 100.0;

pub(super) struct Feed {
    pub parts: Parts,
    pub pitch: f64,
    /// The width of a strip that parts are blanked from. A lead frame is its own strip, and has none.
    pub width: Option<f64>,
    /// The box round the parts.
    pub bounds: Bounds,
    pub tolerance: Tolerance,
}

impl Feed {
    pub fn of(sheet: &Sheet, pitch: Option<f64>, warnings: &mut Warnings) -> Result<Self> {
        let [own_pitch, width, rows] = ["pitch", "width", "rows"].map(|key| sheet.attributes.number(key));
        if rows.is_some() && (width.is_none() || own_pitch.is_none()) {
            return Err(Error::invalid(
                "the sheet has been changed since it was laid; run lay-strip on the changed part",
            ));
        }
        let width = width.filter(|_| own_pitch.is_some());
        let parts = Parts::of(sheet, if rows == Some(2.0) { 2 } else { 1 }, warnings)?;
        let no_pitch = "the sheet has no pitch; give a lead frame's with --pitch, or lay a part with lay-strip";
        let pitch = pitch.or(own_pitch).ok_or_else(|| Error::invalid(no_pitch))?;
        let (bounds, tolerance) = (parts.outlines.iter().map(Loop::bounds).collect::<Bounds>(), sheet.tolerance());
        if width.is_some_and(|width| bounds.min.y < -tolerance.get() || bounds.max.y > width + tolerance.get()) {
            return Err(Error::invalid("the part is off its strip, which lies between y=0 and the sheet's width"));
        }
        let feed = Self { parts, pitch, width, bounds, tolerance };

        let (asked, length) = (Number(pitch), Number(tolerance.tidy(bounds.size().x)));
        let is_too_short = pitch * MOST_PITCHES < length.0 || feed.overlaps()?;
        match own_pitch.filter(|_| width.is_some()) {
            Some(laid) if is_too_short || pitch < laid - tolerance.get() => {
                Err(Error::invalid(format!("a pitch of {asked} crowds the parts, which were laid at {}", Number(laid))))
            }
            None if is_too_short => {
                Err(Error::invalid(format!("a pitch of {asked} is shorter than the frame, which is {length} long")))
            }
            _ => Ok(feed),
        }
    }

    /// Whether a part runs into that of another pitch. Frames may touch, and their ends may interlock.
    fn overlaps(&self) -> Result<bool> {
        let outlines: Vec<Patch> = self.parts.outlines.iter().map(Patch::of).collect();
        if self.width.is_some() {
            return Ok(crowd(&outlines, self.pitch, self.tolerance.get()));
        }
        let frame = &outlines[0].profile;
        let shared =
            frame.combined(Operation::Intersection, &frame.placed(&along_strip(self.pitch)), self.tolerance)?;
        Ok(!shared.is_empty())
    }

    /// The outlines at each of these pitches, as one area.
    pub fn outlines_at(&self, pitches: impl Iterator<Item = i32>) -> Result<Profile> {
        let edges = self.parts.outlines.iter().flat_map(Loop::edges);
        let placed = pitches
            .flat_map(|steps| edges.clone().map(move |edge| along_strip(f64::from(steps) * self.pitch).edge(edge)));
        Profile::wound(placed, self.tolerance)
    }

    /// The uncut strip of this `width`, from the parts' start to `length` beyond it.
    pub fn band(&self, width: f64, length: f64) -> Profile {
        Profile::rectangle(Bounds {
            min: Point::new(self.bounds.min.x, 0.0),
            max: Point::new(self.bounds.min.x + length, width),
        })
    }
}
