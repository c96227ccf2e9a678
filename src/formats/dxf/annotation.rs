//! Texts, dimensions and leaders in DXF's entity records.

use nalgebra::{Point3, Vector3};
use rustc_hash::FxHashMap;

use super::entities::normal;
use super::groups::Record;
use super::strings::Decoder;
use crate::Result;
use crate::drawing::autocad::{Measure, Placed};
use crate::drawing::lettering::{self, SingleLine};
use crate::drawing::{Drawing, Figure};

/// The group of a dimension style that holds the factor on its measurements.
pub(super) const DIMLFAC: i32 = 144;

/// `DIMLFAC` for each dimension style, by its name in lower case.
pub(super) type Factors = FxHashMap<String, f64>;

/// The figure of a record that annotates the drawing, or `None` for one of any other type.
///
/// Nothing is cut from these, so one that is damaged is passed over, and does not fail the file.
pub(super) fn annotation(
    record: &Record,
    decoder: &mut Decoder,
    factors: &Factors,
    drawing: &mut Drawing,
) -> Option<Placed> {
    let read = match &record.kind[..] {
        b"TEXT" | b"ATTRIB" => single_line(record, decoder),
        b"MTEXT" => paragraph(record, decoder),
        b"DIMENSION" => dimension(record, decoder, factors, drawing),
        b"LEADER" => record.points(10).map(|points| Figure::Leader(points).into()),
        _ => return None,
    };
    Some(read.unwrap_or_else(|_| Figure::Annotation.into()))
}

fn single_line(record: &Record, decoder: &Decoder) -> Result<Placed> {
    let start = record.point(10)?;
    let line = SingleLine {
        text: &decoder.decode_note(record.text(1).unwrap_or_default()),
        start: start.xy(),
        second: record.find(11).map(|_| record.point(11)).transpose()?.map(|point| point.xy()),
        height: record.number(40)?,
        degrees: record.number_or(50, 0.0)?,
        horizontal: record.integer(72)?,
        vertical: record.integer(if record.kind == b"TEXT" { 73 } else { 74 })?,
    };
    Ok(Placed::flat(line.figure(), normal(record)?, start.z))
}

fn paragraph(record: &Record, decoder: &Decoder) -> Result<Placed> {
    // A long text comes in several groups 3, and ends in the group 1.
    let chunks = [3, 1].into_iter().flat_map(|code| record.groups.iter().filter(move |group| group.code == code));
    let bytes: Vec<u8> = chunks.flat_map(|group| record.bytes_of(group)).copied().collect();
    let degrees = match record.find(11) {
        Some(_) => record.number_or(21, 0.0)?.atan2(record.number(11)?).to_degrees(),
        None => record.number_or(50, 0.0)?,
    };
    let (point, height) = (record.point(10)?.xy(), record.number(40)?);
    Ok(lettering::paragraph(&decoder.decode_note(&bytes), point, degrees, height, record.integer(71)?).into())
}

fn dimension(record: &Record, decoder: &mut Decoder, factors: &Factors, drawing: &mut Drawing) -> Result<Placed> {
    /// The flag of an ordinate dimension that gives x, and not y.
    const GIVES_X: i64 = 64;
    let (flags, point) = (record.integer(70)?, |code| record.point_or(code, Point3::origin()));
    let along = |degrees: f64| crate::geom::heading(degrees).push(0.0);
    let measure = match flags & 7 {
        0 => Measure::Along([point(13)?, point(14)?], along(record.number_or(50, 0.0)?)),
        1 => Measure::Between([point(13)?, point(14)?]),
        3 | 4 => Measure::Between([point(10)?, point(15)?]),
        6 => Measure::Along([point(10)?, point(13)?], if flags & GIVES_X == 0 { Vector3::y() } else { Vector3::x() }),
        _ => Measure::Angle([point(13)?, point(14)?]),
    };
    let style = decoder.decode_note(record.text(3).unwrap_or(b"standard")).to_lowercase();
    let factor = record.overridden(DIMLFAC).or(factors.get(&style).copied()).unwrap_or(1.0);
    let block = record.text(2).map(|name| drawing.blocks.number(&decoder.decode(name)));
    Ok(measure.figure(&decoder.decode_note(record.text(1).unwrap_or_default()), factor, block).into())
}
