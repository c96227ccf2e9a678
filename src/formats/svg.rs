//! Writes a plot as an SVG picture at true size, with true arcs and y up.
//!
//! ```
//! use halfloop::drawing::Plot;
//! use halfloop::formats::{hl, svg};
//! use halfloop::planar::Plotter;
//! use halfloop::sheet::Warnings;
//!
//! let mut warnings = Warnings::default();
//! let sheets = hl::parse(&std::fs::read_to_string("samples/block.hl")?)?;
//! let mut plot = Plot::default();
//! Plotter::default().add(&mut plot, &sheets[0], &mut warnings)?;
//!
//! let mut file = Vec::new();
//! svg::write(&plot, &mut file)?;
//! assert!(String::from_utf8_lossy(&file).contains("<path"));
//! # Ok::<(), halfloop::Error>(())
//! ```

use std::f64::consts::PI;
use std::fmt::{self, Display};
use std::io::Write;

use itertools::Itertools;

use crate::Result;
use crate::drawing::{Aside, Page, Plot, Style};
use crate::geom::{Edge, Point, Tolerance, Vector};
use crate::sheet::{Number, Units};

/// The colours of material, sheet after sheet.
pub(super) const FILLS: [&str; 8] =
    ["#b8cce0", "#f0c987", "#a9d3a5", "#e8a9a4", "#c9b6e0", "#9fd6d6", "#e3dc94", "#d9b8a0"];
/// The colour of a feature model's stock.
pub(super) const STOCK: &str = "#dfe3e8";
pub(super) const INK: &str = "#1c2733";
const GUIDE: &str = "#5b7fa6";
/// The faint colours of what is set aside, in the order of its kinds.
const ASIDE: [&str; 6] = ["#b5b9bf", "#c9b79c", "#8fc9a3", "#eeb066", "#c7a3dc", "#8ebbe6"];
const ALARM: &str = "#d92b2b";
/// The width of a line, the radius of an open end's mark and the margin, as shares of the picture's longer side.
const PEN: f64 = 1.0 / 1200.0;
const MARK: f64 = 1.0 / 200.0;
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

struct Canvas<'a> {
    out: &'a mut dyn Write,
    /// The picture's longer side.
    size: f64,
    /// Numbers are tidied to this, far below what any machine can cut.
    grain: Tolerance,
    /// The top left corner, from which coordinates count, since viewers draw in single precision.
    corner: Point,
}

/// Writes `plot` as SVG. A drawing without units is taken to be in millimetres.
pub fn write(plot: &Plot, out: &mut dyn Write) -> Result<()> {
    /// Past this many times its own size from the origin, a drawing is moved there.
    const FAR: f64 = 100.0;
    let extent = plot.bounds();
    let size = Some(extent.size().max()).filter(|&size| size > 0.0).unwrap_or(plot.millimetre());
    let colour =
        |(page, fill): (&Page, &'static str)| if page.attributes.get("op") == Some("add") { STOCK } else { fill };
    let fills: Vec<&str> = plot.pages.iter().zip(FILLS.into_iter().cycle()).map(colour).collect();
    let mut legend: Vec<_> =
        plot.pages.iter().zip(&fills).filter_map(|(page, fill)| Some((caption(page)?, *fill))).collect();
    let asides: Vec<Aside> = plot.paths().filter_map(|path| path.aside).unique().sorted().collect();
    if !asides.is_empty() {
        legend.push(("cut".to_owned(), fills[0]));
        legend.extend(asides.iter().map(|&aside| (format!("not cut: {}", aside.noun()), ASIDE[aside as usize])));
    }
    let rows = legend.len().div_ceil(LEGEND_COLUMNS);
    let entry = |row: usize, column: usize| {
        extent.min + Vector::new(column as f64 / LEGEND_COLUMNS as f64, -LEGEND_LINE * (row + 1) as f64) * size
    };
    let frame = (0..rows).fold(extent, |frame, row| frame.with(entry(row, LEGEND_COLUMNS))).grown(size * MARGIN);
    let grain = Tolerance::new((size * PEN).min(Units::tolerance(plot.units).get())).unwrap_or(Tolerance::DEFAULT);
    let corner = if frame.magnitude() > FAR * size { Point::new(frame.min.x, frame.max.y) } else { Point::origin() };
    let mut canvas = Canvas { out, size, grain, corner };

    let [width, height] = [frame.size().x, frame.size().y].map(|side| canvas.number(side));
    let [paper_width, paper_height] = [width, height].map(|side| Number::rounded(side.0 / plot.millimetre(), 12));
    let top_left = canvas.at(Point::new(frame.min.x, frame.max.y));
    writeln!(canvas.out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        canvas.out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{paper_width}mm" height="{paper_height}mm" viewBox="{top_left} {width} {height}" fill="none" stroke-width="{}" stroke-linejoin="round" stroke-linecap="round">"#,
        Number::rounded(size * PEN, 3)
    )?;
    plot.pages.iter().zip(&fills).try_for_each(|(page, fill)| canvas.page(page, fill, plot.pages.len() > 1))?;
    for label in plot.pages.iter().flat_map(|page| &page.labels) {
        canvas.text(&label.text, label.point, label.height(Plot::text_height(&extent)), "middle")?;
    }
    for (i, (caption, fill)) in legend.iter().enumerate() {
        let (point, height) = (entry(i % rows, i / rows), 0.6 * LEGEND_LINE * size);
        let (at, radius) = (canvas.at(point + Vector::x() * height / 2.0), Number::rounded(height / 2.0, 3));
        writeln!(canvas.out, r#"<circle transform="translate({at})" r="{radius}" fill="{fill}" stroke="{INK}"/>"#)?;
        canvas.text(caption, point + Vector::x() * 1.5 * height, height, "start")?;
    }
    Ok(writeln!(canvas.out, "</svg>")?)
}

/// What the legend says of a sheet that is a feature.
fn caption(page: &Page) -> Option<String> {
    let words = ["feature", "location", "shape", "type"].map(|key| page.attributes.get(key));
    words[0].map(|_| words.into_iter().flatten().filter(|word| *word != "external").join(" "))
}

impl Canvas<'_> {
    /// Text whose middle is level with `point`.
    fn text(&mut self, text: &str, point: Point, height: f64, anchor: &str) -> Result<()> {
        // Viewers lay out very small type badly, so it is set large and scaled down.
        let (at, scale, text) = (self.at(point), Number::rounded(height / 100.0, 3), Escaped(text));
        let font = format!(r#"font-size="100" font-family="sans-serif" text-anchor="{anchor}" fill="{INK}""#);
        Ok(writeln!(self.out, r#"<text transform="translate({at}) scale({scale})" y="36" {font}>{text}</text>"#)?)
    }

    fn number(&self, value: f64) -> Number {
        Number(self.grain.tidy(value))
    }

    /// SVG's y runs down.
    fn at(&self, point: Point) -> String {
        format!("{} {}", self.number(point.x - self.corner.x), self.number(self.corner.y - point.y))
    }

    fn outline(&mut self, edges: &[Edge]) -> Result<()> {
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

    fn page(&mut self, page: &Page, fill: &str, translucent: bool) -> Result<()> {
        writeln!(self.out, "<g>")?;
        if !page.attributes.is_empty() {
            let title = page.attributes.iter().map(|(key, value)| format!("{key}={value}")).join(" ");
            writeln!(self.out, "<title>{}</title>", Escaped(&title))?;
        }
        if !page.fill.is_empty() && page.paths.iter().all(|path| path.note.is_none()) {
            let opacity = if translucent { r#" fill-opacity="0.8""# } else { "" };
            write!(self.out, r#"<path class="material" fill="{fill}"{opacity} fill-rule="evenodd" d=""#)?;
            page.fill.iter().try_for_each(|boundary| self.outline(boundary))?;
            writeln!(self.out, r#""/>"#)?;
        }
        for path in &page.paths {
            let ink = match path.aside {
                _ if path.note.is_some() => ALARM,
                Some(aside) => ASIDE[aside as usize],
                None if path.style == Style::Solid => INK,
                None => GUIDE,
            };
            write!(self.out, r#"<path data-layer="{}" stroke="{ink}""#, Escaped(&path.layer))?;
            if let Some(aside) = path.aside {
                write!(self.out, r#" data-aside="{}""#, aside.name())?;
            }
            if path.style != Style::Solid {
                let dash = |length: &f64| Number::rounded(length.abs() * self.size * PEN * 4.0, 3);
                write!(self.out, r#" stroke-dasharray="{}""#, path.style.pattern().iter().map(dash).join(" "))?;
            }
            write!(self.out, r#" d=""#)?;
            self.outline(&path.edges)?;
            match &path.note {
                Some(note) => writeln!(self.out, r#""><title>{}</title></path>"#, Escaped(note))?,
                None => writeln!(self.out, r#""/>"#)?,
            }
        }
        for &end in &page.open_ends {
            let (at, radius) = (self.at(end), Number::rounded(self.size * MARK, 3));
            writeln!(
                self.out,
                r#"<circle class="open-end" transform="translate({at})" r="{radius}" stroke="{ALARM}"/>"#
            )?;
        }
        Ok(writeln!(self.out, "</g>")?)
    }
}
