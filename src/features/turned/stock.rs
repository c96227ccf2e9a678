//! The bar or tube that a part is turned from, and the cuts that take it down to the smallest bar that holds the part.

use std::str::FromStr;

use itertools::Itertools;

use super::cut::{Cut, Form};
use super::half_profile::HalfProfile;
use super::part::Location;
use crate::geom::{Bounds, Edge, Point};
use crate::planar::region::contour::Traced;
use crate::sheet::{Length, Number, Units};
use crate::{Error, Result};

/// Round stock, as it is bought.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BarStock {
    /// Of its outside.
    pub diameter: Length,
    /// Of a tube's inside.
    pub bore: Option<Length>,
    /// By default the part's, with the allowance at each end.
    pub length: Option<Length>,
}

/// `30`, `30x120`, or for a tube `30/12` or `30/12x120`.
impl FromStr for BarStock {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let size = |word: &str| match word.trim().parse::<Length>() {
            Ok(length) if length.typed() > 0.0 => Ok(length),
            _ => Err(format!("{word:?} is no size; write a bar as 30 or 30x120, and a tube as 30/12 or 30/12x120")),
        };
        let (section, length) = text.split_once(['x', 'X']).map_or((text, None), |(a, b)| (a, Some(b)));
        let (diameter, bore) = section.split_once('/').map_or((section, None), |(a, b)| (a, Some(b)));
        Ok(Self { diameter: size(diameter)?, bore: bore.map(size).transpose()?, length: length.map(size).transpose()? })
    }
}

/// The half section of the stock round a profile. Spare length is shared between the ends.
pub(super) fn blank(
    profile: &HalfProfile,
    stock: Option<BarStock>,
    allowance: f64,
    units: Option<Units>,
) -> Result<Bounds> {
    let resolved = |length: Option<Length>| length.map(|length| length.resolve(units)).transpose();
    let tolerance = profile.tolerance;
    let at_least = |what: &str, given: Option<Length>, own: f64| match (resolved(given)?, own + 2.0 * allowance) {
        (Some(size), needed) if size < needed - tolerance.get() => Err(Error::invalid(format!(
            "the stock's {what} is {}, and the part needs {}",
            Number(tolerance.tidy(size)),
            Number(tolerance.tidy(needed))
        ))),
        (size, needed) => Ok(size.unwrap_or(needed).max(own)),
    };
    let diameter = at_least("diameter", stock.map(|stock| stock.diameter), 2.0 * profile.radius())?;
    let spare = (at_least("length", stock.and_then(|stock| stock.length), profile.length)? - profile.length) / 2.0;

    let bore = resolved(stock.and_then(|stock| stock.bore))?.unwrap_or(0.0);
    let narrowest =
        profile.links.iter().map(|link| 2.0 * link.traced.edge.bounds().min.y).fold(f64::INFINITY, f64::min);
    if bore > narrowest.max(0.0) + tolerance.get() {
        let [bore, narrowest] = [bore, narrowest].map(|size| Number(tolerance.tidy(size)));
        return Err(Error::invalid(format!("the tube's bore is {bore}, and the part's narrowest is {narrowest}")));
    }
    Ok(Bounds { min: Point::new(0.0 - spare, bore / 2.0), max: Point::new(profile.length + spare, diameter / 2.0) })
}

/// Changes the `cuts` that make a part from the smallest bar into those that make it from a `blank`.
pub(super) fn cut_from<'a>(blank: Bounds, profile: &HalfProfile<'a>, cuts: &mut Vec<Cut<'a>>) {
    let (within, source) = (profile.tolerance.get(), profile.links[0].traced);
    let rectangle = |form: Form, location: Location, corners: [(f64, f64); 4]| {
        let sides = corners.into_iter().map(|(x, y)| Point::new(x, y)).circular_tuple_windows();
        let mut walls: Vec<Traced> = sides.map(|(from, to)| source.along(Edge::line(from, to))).collect();
        let lid = walls.split_off(1);
        Cut { form, location, walls, lid }
    };
    let (inner, outer, length, radius) = (blank.min.y, blank.max.y, profile.length, profile.radius());

    // A tube has some or all of the through bore already.
    if let Some(place) = cuts.iter().position(|cut| cut.form == Form::ThroughBore).filter(|_| inner > 0.0) {
        let Cut { form, location, walls, .. } = cuts.remove(place);
        let bore = walls[0].edge.start.y;
        if bore > inner + within {
            cuts.insert(place, rectangle(form, location, [(length, bore), (0.0, bore), (0.0, inner), (length, inner)]));
        }
    }

    let mut first = Vec::new();
    if blank.min.x < -within {
        for (face, end) in [(0.0, blank.min.x), (length, blank.max.x)] {
            let corners = [(face, inner), (face, outer), (end, outer), (end, inner)];
            first.push(rectangle(Form::Facing { end }, Location::External, corners));
        }
    }
    if outer > radius + within {
        let corners = [(0.0, radius), (length, radius), (length, outer), (0.0, outer)];
        first.push(rectangle(Form::Step { end: length }, Location::External, corners));
    }
    // A step's parent comes before it.
    let place = cuts.iter().position(Cut::is_step).unwrap_or(cuts.len());
    cuts.splice(place..place, first);
}
