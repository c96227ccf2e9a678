//! From the drawing of a lathe part to its surfaces and machining features, after Lee and Jung, "Automatic Feature
//! Recognition for Rotational Parts".
//!
//! ```
//! use halfloop::drawing::Reading;
//! use halfloop::features::kind::{Dimension, FeatureKind};
//! use halfloop::features::turned::Turning;
//! use halfloop::formats::{Source, iges};
//! use halfloop::planar::extract;
//! use halfloop::sheet::Warnings;
//!
//! let mut warnings = Warnings::default();
//! let drawing = iges::read(Source::open(std::fs::File::open("samples/shaft.igs")?)?, &mut warnings)?;
//! let loops = extract(&drawing.sketch(&Reading::default(), &mut warnings)?, &mut warnings)?;
//! let part = Turning::default().recognize(&loops, &mut warnings)?;
//!
//! assert_eq!(part.feature_list[0].description.kind, Some(FeatureKind::Base));
//! for feature in part.feature_list.iter().map(|feature| &feature.description) {
//!     println!("{:?} of diameter {:?}", feature.kind, feature.dimensions.get(Dimension::Diameter));
//! }
//! # Ok::<(), halfloop::Error>(())
//! ```

// The stages, in order. First the drawing becomes a half profile: the paper's section 3-2.
mod linework;
mod signs;

mod axis;
mod find;
mod halves;
mod view;

mod hatching;
mod interior;
mod milled;
mod section;

mod half_profile;
mod reading;
mod threads;

// Then the features are taken off it one by one: section 3-3.
mod corners;
mod cut;
mod grooves;
mod steps;
mod stock;

// Then they are put in machining order, and written.
mod model;
mod part;
mod surfaces;

pub use axis::Axis;
pub use halves::Side;
pub use part::{Approach, Joint, Location, SurfaceKind, TurnedFeature, TurnedPart, TurnedSurface};
pub use stock::BarStock;

use self::cut::Cut;
use self::half_profile::HalfProfile;
use self::linework::Linework;
use self::reading::{Reader, Shown};
use crate::drawing::Sketch;
use crate::sheet::{Length, Sheet, Units, Warnings};
use crate::{Error, Result};

/// By default, a chamfer or corner radius is at most this many millimetres. A larger one is a taper or a form.
const CORNER_SIZE: f64 = 3.0;
/// On a thin part it is also at most this share of the diameter.
const CORNER_SHARE: f64 = 0.25;
/// The most edges that a profile may have. Each of its grooves is compared with all of them.
const MOST_EDGES: usize = 20_000;

/// How a drawing is read as a lathe part.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Turning {
    /// The axis. By default a centre line, or else what the shape suggests.
    pub axis: Option<Axis>,
    /// The half to take, where the two differ.
    pub side: Option<Side>,
    /// The largest chamfer or corner radius. By default 3 mm, or a quarter of the diameter if that is less.
    pub corner_size: Option<Length>,
    /// What the part is turned from. By default the smallest bar that holds it with its allowance.
    pub stock: Option<BarStock>,
    /// The least that is turned off the outside, on the radius, and faced off each end.
    pub allowance: Option<Length>,
}

impl Turning {
    /// Recognises the part that `drawing` shows. The features are checked to give its profile back.
    pub fn recognize(&self, drawing: &Sheet, warnings: &mut Warnings) -> Result<TurnedPart> {
        let sketch = Sketch::of_sheet(drawing);
        let (lines, units) = (Linework::new(&sketch)?, drawing.units());
        let view = find::find_view(&lines, self.axis, warnings)?;
        let reader =
            Reader { view: &view, signs: &lines.signs, units: units.unwrap_or(Units::MM), tolerance: lines.tolerance };
        let Shown { profile, threads } = reader.read(self.side, warnings)?;
        if profile.links.len() > MOST_EDGES {
            return Err(Error::invalid(format!(
                "the profile has more than the limit of {MOST_EDGES} edges; try extract-loops --refit"
            )));
        }
        let allowance = self.allowance.map_or(Ok(0.0), |allowance| allowance.resolve(units))?;
        let blank = stock::blank(&profile, self.stock, allowance, units)?;
        let mut cuts = cuts_of(&profile, self.largest_corner(&profile, units)?);
        stock::cut_from(blank, &profile, &mut cuts);
        model::assemble(drawing, &profile, blank, &cuts, &threads)
    }

    /// The size of the largest chamfer or corner radius, in the drawing's units.
    fn largest_corner(&self, profile: &HalfProfile, units: Option<Units>) -> Result<f64> {
        if let Some(size) = self.corner_size {
            return size.resolve(units);
        }
        let usual = CORNER_SIZE * Units::MM.in_units(units.unwrap_or(Units::MM));
        Ok(usual.min(CORNER_SHARE * 2.0 * profile.radius()))
    }
}

/// What is turned away from the bar, found from fine to coarse: corners, then grooves, then steps and bores.
///
/// Each that is found is filled in, so that the next stage sees a plainer profile.
fn cuts_of<'a>(profile: &HalfProfile<'a>, largest_corner: f64) -> Vec<Cut<'a>> {
    let mut sharp = profile.clone();
    let mut cuts = corners::take_off(&mut sharp, largest_corner);
    let mut steps = Vec::new();
    for location in [Location::External, Location::InternalLeft, Location::InternalRight] {
        let mut chain = sharp.chain(location);
        cuts.extend(grooves::fill(&mut chain, location, profile.tolerance));
        steps.extend(steps::steps(&chain, location, profile));
    }
    cuts.append(&mut steps);
    cuts
}
