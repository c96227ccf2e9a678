//! The user's choices as plain numbers in the program's units, once they are known to work together.

use super::cutting::{Cutting, Pass, Slugs};
use crate::drawing::{PassSettings, Relief};
use crate::geom::Tolerance;
use crate::sheet::{Length, Number, Units};
use crate::{Error, Result};

/// The defaults, in millimetres, for the lead-in to a part's outside, the depth of a skim and the length of a tab.
const LEAD: f64 = 2.0;
const SKIM: f64 = 0.01;
const TAB: f64 = 0.5;
/// Under compensation, inside radii are this many millimetres larger than the offset, or a control would refuse them.
const RADIUS_MARGIN: f64 = 0.003;
/// No shop makes more passes than this.
const MOST_PASSES: usize = 21;

/// A piece that holds no circle of this many wire radii is a crumb, and is flushed out through the cut.
pub(super) const CRUMB: f64 = 0.5;
/// Scrap that lies this many radii from the wire's path is a core, which must be held or eroded. That is the
/// wire's own radius and a little less than a crumb, so that whatever has no core is surely a crumb.
pub(super) const CORE: f64 = 1.4;

pub(super) struct Settings {
    pub units: Units,
    pub tolerance: Tolerance,
    pub millimetre: f64,
    /// Half the kerf.
    pub radius: f64,
    /// There is at least one.
    pub passes: Vec<PassSettings>,
    /// The length of the wire's path that is left out for a tab, if pieces are held.
    pub tab: Option<f64>,
    /// The diameter up to which openings are eroded whole, which may be zero.
    pub no_core: f64,
    pub relief: Option<Relief>,
    /// The longest lead-in that the user allows, and the one for a part's outside.
    pub lead: Option<f64>,
    pub outside_lead: f64,
    /// Under compensation, the amount by which inside radii exceed the offset.
    pub compensation: Option<f64>,
    /// 1 to cut with the material on the left, and -1 with it on the right.
    pub sense: f64,
}

impl Settings {
    /// The settings for sheets that were `drawn` in one unit and are cut in `units`.
    pub fn new(cutting: &Cutting, drawn: Units, units: Units, tolerance: Tolerance) -> Result<Self> {
        let length = |given: Length| Ok::<_, Error>(given.resolve(Some(drawn))? * drawn.in_units(units));
        let optional = |given: Option<Length>| given.map(length).transpose();
        let (millimetre, radius) = (Units::MM.in_units(units), length(cutting.kerf)? / 2.0);
        if radius <= tolerance.get() {
            return Err(Error::invalid("the kerf is no wider than the tolerance; give a smaller --tolerance"));
        }

        if cutting.skims > 0 && !cutting.passes.is_empty() {
            return Err(Error::invalid("--pass gives every pass, so --skims has none to add"));
        }
        let plain = vec![Pass::default(); (cutting.skims as usize).min(MOST_PASSES) + 1];
        let given = if cutting.passes.is_empty() { &plain } else { &cutting.passes };
        let stock = optional(cutting.skim_stock)?.unwrap_or(SKIM * millimetre);
        let mut passes = Vec::new();
        for (later, pass) in (0..given.len()).rev().zip(given) {
            passes.push(PassSettings {
                offset: optional(pass.offset)?.unwrap_or(radius + later as f64 * stock),
                feed: pass.feed.map(|feed| feed.resolve(Some(units))).transpose()?,
                power: pass.power.clone(),
                register: pass.register,
            });
        }
        check_passes(&passes, radius, cutting.compensate, tolerance)?;

        let is_plain =
            passes.len() == 1 && cutting.tab.is_none() && cutting.no_core.is_none() && cutting.taper.is_none();
        let holds = cutting.slugs.map_or(!is_plain, |slugs| slugs == Slugs::Hold);
        if !holds && cutting.tab.is_some() {
            return Err(Error::invalid("--slugs drop lets pieces fall, so there is nothing for --tab to hold"));
        }
        // The wire takes its radius from each end of the tab.
        let tab = optional(cutting.tab)?.unwrap_or(TAB * millimetre) + 2.0 * radius;
        let relief = match cutting.taper {
            Some(taper) => Some(checked(Relief {
                degrees: taper.degrees,
                land: length(taper.land)?,
                height: length(taper.height)?,
            })?),
            None => None,
        };
        let lead = optional(cutting.lead)?;
        Ok(Self {
            units,
            tolerance,
            millimetre,
            radius,
            passes,
            tab: holds.then_some(tab),
            no_core: optional(cutting.no_core)?.unwrap_or(0.0),
            relief,
            lead,
            outside_lead: lead.unwrap_or(LEAD * millimetre),
            compensation: cutting.compensate.then_some(RADIUS_MARGIN * millimetre),
            sense: if cutting.reverse { -1.0 } else { 1.0 },
        })
    }

    /// The index of the last pass.
    pub fn last(&self) -> usize {
        self.passes.len() - 1
    }

    /// How much farther out than its pass's offset each track is laid.
    pub fn margin(&self) -> f64 {
        self.compensation.unwrap_or(0.0)
    }

    /// How far the tracks of a pass lie from the material.
    pub fn laid_at(&self, pass: usize) -> f64 {
        self.passes[pass].offset + self.margin()
    }
}

fn check_passes(passes: &[PassSettings], radius: f64, compensate: bool, tolerance: Tolerance) -> Result<()> {
    let show = |length: f64| Number(tolerance.tidy(length));
    if passes.len() > MOST_PASSES {
        return Err(Error::invalid(format!("there are more passes than the limit of {MOST_PASSES}")));
    }
    for (index, pass) in passes.iter().enumerate() {
        let (number, offset) = (index + 1, show(pass.offset));
        if pass.offset < radius - tolerance.get() / 100.0 {
            return Err(Error::invalid(format!(
                "pass {number} has an offset of {offset}, less than half the kerf, so it would cut into the part; \
                 give the last pass's width as --kerf"
            )));
        }
        if let Some(before) = passes[..index].last().filter(|before| pass.offset > before.offset) {
            return Err(Error::invalid(format!(
                "pass {number} at an offset of {offset} lies outside pass {index} at {}, so it would cut nothing",
                show(before.offset)
            )));
        }
        if pass.register.is_some() && !compensate {
            return Err(Error::invalid(format!("pass {number} names a register, which only --compensate uses")));
        }
    }
    Ok(())
}

fn checked(relief: Relief) -> Result<Relief> {
    /// No machine leans its wire farther. Each profile has its own, lower limit.
    const STEEPEST: f64 = 45.0;
    if !(relief.degrees > 0.0 && relief.degrees <= STEEPEST) {
        return Err(Error::invalid(format!("a taper must be more than 0 and at most {STEEPEST} degrees")));
    }
    if relief.land < 0.0 || relief.land >= relief.height {
        return Err(Error::invalid("the land must be less than the height, or there is no wall left to taper"));
    }
    Ok(relief)
}
