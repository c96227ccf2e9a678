//! The frame, legend, text and outlines that every picture has.

use std::f64::consts::PI;
use std::fmt::{self, Display};
use std::io::Write;

use super::INK;
use crate::Result;
use crate::geom::{Bounds, Edge, Point, Tolerance, Vector};
use crate::sheet::{Number, Units};

/// The width of a line and the margin, as shares of the picture's longer side.
pub(super) const PEN: f64 = 1.0 / 1200.0;
const MARGIN: f64 = 1.0 / 50.0;
/// The height of a line of the legend, likewise, and how many columns it has.
const LEGEND_LINE: f64 = 1.0 / 40.0;
const LEGEND_COLUMNS: usize = 3;

/// Text as XML can hold it.
pub(crate) struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' | '<' | '>' | '"' | '\'' | '\t' | '\n' | '\r' => write!(f, "&#{};", u32::from(c)),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => f.write_str("\u{fffd}"),
            _ => write!(f, "{c}"),
        })
    }
}

/// A picture that has been begun.
pub(super) struct Canvas<'a> {
    pub out: &'a mut dyn Write,
    /// What lines and lettering are in proportion to: the picture's longer side, unless another `detail` is given.
    pub size: f64,
    /// Numbers are tidied to this, far below what any machine can cut.
    grain: Tolerance,
    /// The top left corner, from which coordinates count, since viewers draw in single precision.
    corner: Point,
    /// Each caption, with its colour and its place.
    legend: Vec<(String, &'static str, Point)>,
}

impl<'a> Canvas<'a> {
    /// Begins a picture of this `extent` at true size, with room below it for the captions and colours of a `legend`.
    pub fn begin(
        out: &'a mut dyn Write,
        extent: Bounds,
        detail: Option<f64>,
        units: Option<Units>,
        legend: Vec<(String, &'static str)>,
    ) -> Result<Self> {
        /// Past this many times its own size from the origin, a drawing is moved there.
        const FAR: f64 = 100.0;
        let millimetre = units.map_or(1.0, |units| Units::MM.in_units(units));
        let size = detail.or(Some(extent.size().max())).filter(|&size| size > 0.0).unwrap_or(millimetre);
        let rows = legend.len().div_ceil(LEGEND_COLUMNS);
        let entry = |row: usize, column: usize| {
            extent.min + Vector::new(column as f64 / LEGEND_COLUMNS as f64, -LEGEND_LINE * (row + 1) as f64) * size
        };
        let legend = legend
            .into_iter()
            .enumerate()
            .map(|(i, (caption, fill))| (caption, fill, entry(i % rows, i / rows)))
            .collect();
        let frame = (0..rows).fold(extent, |frame, row| frame.with(entry(row, LEGEND_COLUMNS))).grown(size * MARGIN);
        let grain = Tolerance::new((size * PEN).min(Units::tolerance(units).get())).unwrap_or(Tolerance::DEFAULT);
        let corner =
            if frame.magnitude() > FAR * size { Point::new(frame.min.x, frame.max.y) } else { Point::origin() };
        let canvas = Self { out, size, grain, corner, legend };

        let [width, height] = [frame.size().x, frame.size().y].map(|side| canvas.number(side));
        let [paper_width, paper_height] = [width, height].map(|side| Number::rounded(side.0 / millimetre, 12));
        let top_left = canvas.at(Point::new(frame.min.x, frame.max.y));
        writeln!(canvas.out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            canvas.out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{paper_width}mm" height="{paper_height}mm" viewBox="{top_left} {width} {height}" fill="none" stroke-width="{}" stroke-linejoin="round" stroke-linecap="round">"#,
            Number::rounded(size * PEN, 3)
        )?;
        Ok(canvas)
    }

    /// Draws the legend, and ends the picture.
    pub fn finish(mut self) -> Result<()> {
        let height = 0.6 * LEGEND_LINE * self.size;
        for (caption, fill, point) in std::mem::take(&mut self.legend) {
            let (at, radius) = (self.at(point + Vector::x() * height / 2.0), Number::rounded(height / 2.0, 3));
            writeln!(self.out, r#"<circle transform="translate({at})" r="{radius}" fill="{fill}" stroke="{INK}"/>"#)?;
            self.text(&caption, point + Vector::x() * 1.5 * height, height, "start")?;
        }
        Ok(writeln!(self.out, "</svg>")?)
    }

    /// Text whose middle is level with `point`.
    pub fn text(&mut self, text: &str, point: Point, height: f64, anchor: &str) -> Result<()> {
        // Viewers lay out very small type badly, so it is set large and scaled down.
        let (at, scale, text) = (self.at(point), Number::rounded(height / 100.0, 3), Escaped(text));
        let font = format!(r#"font-size="100" font-family="sans-serif" text-anchor="{anchor}" fill="{INK}""#);
        Ok(writeln!(self.out, r#"<text transform="translate({at}) scale({scale})" y="36" {font}>{text}</text>"#)?)
    }

    fn number(&self, value: f64) -> Number {
        Number(self.grain.tidy(value))
    }

    /// SVG's y runs down.
    pub fn at(&self, point: Point) -> String {
        format!("{} {}", self.number(point.x - self.corner.x), self.number(self.corner.y - point.y))
    }

    /// Writes edges that run on from one another as a path's data.
    pub fn outline(&mut self, edges: &[Edge]) -> Result<()> {
        let Some((first, last)) = edges.first().zip(edges.last()) else { return Ok(()) };
        write!(self.out, "M{}", self.at(first.start))?;
        // An arc is given by its ends and radius, which fix a semicircle's centre badly and a circle's not at all.
        for part in edges.iter().flat_map(|edge| edge.parts(0.75 * PI)) {
            match part.arc {
                None => write!(self.out, "L{}", self.at(part.finish))?,
                Some(arc) => {
                    let radius = self.number(arc.radius);
                    write!(self.out, "A{radius} {radius} 0 0 {} {}", u8::from(arc.sweep < 0.0), self.at(part.finish))?;
                }
            }
        }
        Ok(write!(self.out, "{}", if first.start == last.finish { "Z" } else { "" })?)
    }
}
