//! Moves, turns, mirrors, scales and repeats whole sheets.

use itertools::Itertools;

use crate::geom::{Placement, Point, Tolerance, Vector};
use crate::sheet::keys::{self, Quantity};
use crate::sheet::{Attributes, Kind, Length, Loop, Number, Sheet, Triple, Units, parse_number};
use crate::{Error, Result};

/// The most half-edges that an array may make.
const MOST_HALF_EDGES: usize = 40_000_000;

/// One change to a sheet. A pair of lengths is a point or a step.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Transform {
    /// Moves by a step.
    Move([Length; 2]),
    /// Turns counter-clockwise by some degrees about a point.
    Rotate(f64, [Length; 2]),
    /// Mirrors in the line at some degrees through a point.
    Mirror(f64, [Length; 2]),
    /// Scales by a factor about a point.
    Scale(f64, [Length; 2]),
    /// Gives the same sizes in other units.
    Convert(Units),
    /// Makes so many copies in all, each a step from the last.
    Array(u32, [Length; 2]),
    /// Makes so many copies in all, each turned some degrees from the last about a point.
    Polar(u32, f64, [Length; 2]),
    /// Sets an attribute, or removes it if the value is empty: on the loops if it is theirs, or else on the sheet.
    Set(String, String),
}

impl Transform {
    /// Changes `sheet`, and drops the attributes that the change makes untrue.
    pub fn apply(&self, sheet: &mut Sheet) -> Result<()> {
        let units = sheet.units();
        let point = |[x, y]: &[Length; 2]| Ok::<_, Error>(Point::new(x.resolve(units)?, y.resolve(units)?));
        match self {
            Self::Move(step) => place(sheet, &Placement::translation(point(step)?.coords)),
            Self::Rotate(degrees, centre) => place(sheet, &Placement::rotation(*degrees, point(centre)?)),
            Self::Mirror(degrees, through) => place(sheet, &Placement::mirror(*degrees, point(through)?)),
            Self::Scale(factor, _) if !(1e-12..=1e12).contains(factor) => {
                return Err(Error::invalid("a scale must lie between 1e-12 and 1e12; to turn a shape over, mirror it"));
            }
            Self::Scale(factor, centre) => place(sheet, &Placement::scaling(*factor, point(centre)?)),
            Self::Convert(_) if units.is_none() => {
                return Err(Error::invalid("the sheet does not say its units; name them first, as in --set units=mm"));
            }
            Self::Convert(to) => convert(sheet, Some(*to))?,
            Self::Array(count, step) => {
                let step: Vector = point(step)?.coords;
                repeat(sheet, *count, |copy| Placement::translation(step * copy))?;
            }
            Self::Polar(count, degrees, centre) => {
                let centre = point(centre)?;
                repeat(sheet, *count, |copy| Placement::rotation(degrees * copy, centre))?;
            }
            Self::Set(key, value) => set(sheet, key, value)?,
        }
        Ok(())
    }
}

/// Whether a placement makes the value of `key` untrue.
fn is_stale(key: &str, placement: &Placement) -> bool {
    match key {
        "nesting" | "role" | "inside" | "shape" | "sides" | "group" | "edges" => false,
        "diameter" | "length" | "width" | "radius" | "area" | "perimeter" | "min_radius" => !placement.keeps_size(),
        _ => keys::describes_geometry(key),
    }
}

fn place_loop(each: &mut Loop, placement: &Placement) {
    let stays = |key: &str| keys::describes_bend(&each.attributes, key) && (key == "angle" || placement.keeps_size());
    each.attributes = each.attributes.without(|key| is_stale(key, placement) && !stays(key));
    for half in &mut each.half_edges {
        *half = half.along(placement.edge(&half.edge));
    }
    // Faces must still run counter-clockwise.
    if placement.mirrors() {
        each.reverse();
    }
}

pub(crate) fn place(sheet: &mut Sheet, placement: &Placement) {
    sheet.attributes = sheet.attributes.without(|key| is_stale(key, placement));
    for each in &mut sheet.loops {
        place_loop(each, placement);
    }
}

/// Multiplies the lengths of a sheet that was drawn to a scale, and keeps its record of what was mended.
///
/// A reduced view was drawn no more precisely than any other, so its tolerance grows with it.
pub(crate) fn to_full_size(sheet: &mut Sheet, factor: f64) -> Result<()> {
    if sheet.bounds().magnitude() * factor > crate::geom::MAX_COORDINATE {
        return Err(Error::invalid(
            "at full size the drawing reaches beyond the limit for a coordinate; check its scale",
        ));
    }
    let (placement, tolerance) =
        (Placement::scaling(factor, Point::origin()), sheet.tolerance().scaled(factor.max(1.0)));
    let enlarged = |record: &str| {
        let mut mend = crate::planar::Finding::from_record(record)?;
        (mend.point, mend.size) = (placement.point(mend.point), mend.size.map(|size| size * factor));
        Some(mend.to_record(tolerance).to_string())
    };
    for half in sheet.loops.iter_mut().flat_map(|each| &mut each.half_edges) {
        half.edge = placement.edge(&half.edge);
        if let Some(records) = half.attributes.get("mended") {
            let records: Vec<String> = records.split(',').filter_map(enlarged).collect();
            half.attributes.set("mended", records.join(","));
        }
    }
    sheet.attributes.set_number("tolerance", crate::sheet::Number::rounded(tolerance.get(), 6).0);
    Ok(())
}

fn repeat(sheet: &mut Sheet, count: u32, placement: impl Fn(f64) -> Placement) -> Result<()> {
    let size: usize = sheet.loops.iter().map(|each| each.half_edges.len()).sum();
    if size.saturating_mul(count as usize) > MOST_HALF_EDGES {
        return Err(Error::invalid(format!("{count} copies would pass the limit of {MOST_HALF_EDGES} half-edges")));
    }
    for each in &mut sheet.loops {
        each.attributes = each
            .attributes
            .without(|key| keys::describes_geometry(key) && !keys::describes_bend(&each.attributes, key));
    }
    let mut loops = Vec::with_capacity(sheet.loops.len() * count as usize);
    for placement in (0..count).take_while(|_| size > 0).map(|copy| placement(copy.into())) {
        let first = loops.len();
        loops.extend_from_slice(&sheet.loops);
        for each in &mut loops[first..] {
            place_loop(each, &placement);
        }
    }
    *sheet = sheet.reshaped(loops);
    Ok(())
}

/// The factor from a sheet's units to those of the sheets that it joins.
pub(crate) fn conversion(from: Option<Units>, to: Option<Units>) -> Result<f64> {
    match (from, to) {
        (Some(from), Some(to)) => Ok(from.in_units(to)),
        (None, None) => Ok(1.0),
        (Some(known), None) | (None, Some(known)) => Err(Error::invalid(format!(
            "one sheet is in {known} and another does not say its units; \
             name them with extract-loops --units or transform-loops --set units={known}"
        ))),
    }
}

/// Gives `sheet` the same sizes in other units.
pub(crate) fn convert(sheet: &mut Sheet, to: Option<Units>) -> Result<()> {
    let factor = conversion(sheet.units(), to)?;
    let Some(to) = to.filter(|_| factor != 1.0) else { return Ok(()) };
    let mut attributes: Attributes = sheet.attributes.clone().with("units", to);
    for (key, value) in sheet.attributes.iter() {
        match (keys::quantity(key), sheet.attributes.number(key), Triple::parse(value)) {
            (Quantity::Length, Some(length), _) => attributes.set(key, Number::rounded(length * factor, 12)),
            (_, _, Some(origin)) if key == "origin" => attributes.set(key, Triple(origin * factor)),
            _ if key == "path" => attributes.set(key, value.split(',').map(|leg| scaled_leg(leg, factor)).join(",")),
            _ => {}
        }
    }
    for half in sheet.loops.iter_mut().flat_map(|each| &mut each.half_edges) {
        if let Some(z) = half.attributes.number("z") {
            half.attributes.set_number("z", z * factor);
        }
    }
    place(sheet, &Placement::scaling(factor, Point::origin()));
    sheet.attributes = attributes;
    Ok(())
}

/// A leg of a feature's path, which is `LENGTH` or `DEGREES:RADIUS:BEARING`, with its length multiplied.
fn scaled_leg(leg: &str, factor: f64) -> String {
    let place = usize::from(leg.contains(':'));
    let scaled = |(i, word): (usize, &str)| match parse_number(word.as_bytes()).filter(|_| i == place) {
        Some(length) => Number::rounded(length * factor, 12).to_string(),
        None => word.to_owned(),
    };
    leg.split(':').enumerate().map(scaled).join(":")
}

/// Sheets converted to the units of the first, and the coarsest of their tolerances.
pub(crate) fn in_units_of_first(mut sheets: Vec<Sheet>) -> Result<(Vec<Sheet>, Tolerance)> {
    let units = sheets.first().and_then(Sheet::units);
    sheets.iter_mut().try_for_each(|sheet| convert(sheet, units))?;
    let coarsest = sheets.iter().map(Sheet::tolerance).max_by(|a, b| a.get().total_cmp(&b.get()));
    Ok((sheets, coarsest.unwrap_or(Tolerance::DEFAULT)))
}

fn set(sheet: &mut Sheet, key: &str, value: &str) -> Result<()> {
    let fault = match key {
        _ if value.is_empty() => None,
        "units" => value.parse::<Units>().err(),
        "kind" => value.parse::<Kind>().err(),
        "tolerance" => {
            value.parse().ok().and_then(Tolerance::new).is_none().then(|| "a tolerance is a number above zero".into())
        }
        _ => None,
    };
    fault.map_or(Ok(()), |why| Err(Error::invalid(why)))?;
    let changed = |attributes: &Attributes| match value {
        "" => attributes.without(|name| name == key),
        _ => attributes.clone().with(key, value),
    };
    if matches!(key, "layer" | "kind" | "style") || sheet.loops.iter().any(|each| each.attributes.get(key).is_some()) {
        for each in &mut sheet.loops {
            each.attributes = changed(&each.attributes);
            for half in &mut each.half_edges {
                half.attributes = half.attributes.without(|name| name == key);
            }
        }
        return Ok(());
    }
    // A tolerance that was the default for the old units becomes the default for the new.
    let had_default = key == "units" && sheet.tolerance() == Units::tolerance(sheet.units());
    sheet.attributes = changed(&sheet.attributes);
    if had_default {
        sheet.attributes.set_number("tolerance", Units::tolerance(sheet.units()).get());
    }
    Ok(())
}
