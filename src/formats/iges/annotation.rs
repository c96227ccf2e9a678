//! The notes, linear dimensions and hatching of IGES.

use nalgebra::Point3;

use super::curves::{lines_in_pairs, points_of};
use super::file::Entry;
use super::read::Reader;
use crate::Result;
use crate::drawing::annotation::DimensionData;
use crate::drawing::{Figure, lettering};
use crate::geom::{Point, Vector, unit};

/// How many values each string of a general note has.
const STRING: usize = 12;

/// The figure of an entity that annotates the drawing.
///
/// Nothing is cut from these, so one that is damaged is passed over, and does not fail the file.
pub(super) fn figure(reader: &Reader, entry: &Entry) -> Figure {
    let read = match entry.kind {
        106 if (31..=38).contains(&entry.form) => section_lines(reader, entry),
        212 => note(reader, entry),
        216 => linear_dimension(reader, entry),
        _ => Ok(Figure::Annotation),
    };
    read.unwrap_or(Figure::Annotation)
}

/// Hatching. Its points are taken in pairs, and its form only tells the material.
fn section_lines(reader: &Reader, entry: &Entry) -> Result<Figure> {
    Ok(Figure::Ruling(lines_in_pairs(&points_of(&reader.file.parameters(entry)?)?)))
}

/// A general note, with its strings as one text at the place of the first.
fn note(reader: &Reader, entry: &Entry) -> Result<Figure> {
    /// More strings than this are a table or a page of notes, whose start says enough.
    const MOST: usize = 16;
    let p = reader.file.parameters(entry)?;
    let strings = (1..=p.count(1, STRING)?.min(MOST)).map(|i| String::from_utf8_lossy(p.bytes(1 + STRING * i)));
    let text = strings.collect::<Vec<_>>().join(" ");
    Ok(lettering::note(text, p.point(10)?.xy(), p.number(7)?.to_degrees(), p.number(4)?, Vector::zeros()))
}

/// A dimension that points to its note and its two leaders.
fn linear_dimension(reader: &Reader, entry: &Entry) -> Result<Figure> {
    let (file, p) = (reader.file, reader.file.parameters(entry)?);
    let Figure::Note(text) = note(reader, file.entry(p.integer(1)?, entry)?)? else { return Ok(Figure::Annotation) };
    // A leader gives the tip of its arrowhead, and then the tail of its first stretch.
    let leader = |index: usize| -> Result<(Point3<f64>, Vector)> {
        let leader = file.entry(p.integer(index)?, entry)?;
        let (values, frame) = (file.parameters(leader)?, reader.matrix(leader)?.unwrap_or_default());
        let tip = Point3::new(values.number(5)?, values.number(6)?, values.number(4)?);
        let back = Point::new(values.number(7)?, values.number(8)?) - tip.xy();
        Ok((frame * tip, unit((frame * back.push(0.0)).xy())))
    };
    let ((first, along), (second, _)) = (leader(2)?, leader(3)?);
    // With one arrowhead off the other's line, the dimension is of a half view and measures something else.
    let step = second - first;
    let is_straight = along.perp(&step.xy()).abs() <= 1e-3 * step.norm();
    let span = if is_straight { step } else { nalgebra::Vector3::zeros() };
    let data = DimensionData { ends: [first, second], span, typed: text.text, factor: 1.0, block: None };
    Ok(Figure::Dimension(Box::new(data)))
}
