//! Writes a plot, or the plan of a cut, as an SVG picture at true size, with true arcs and y up.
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

mod canvas;
mod plan;

pub(crate) use canvas::Escaped;
pub use plan::write_plan;

use std::io::Write;

use itertools::Itertools;

use self::canvas::{Canvas, PEN};
use crate::Result;
use crate::drawing::{Aside, Page, Plot, Style};
use crate::sheet::Number;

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
/// The radius of an open end's mark, as a share of the picture's longer side.
const MARK: f64 = 1.0 / 200.0;

/// Writes `plot` as SVG. A drawing without units is taken to be in millimetres.
pub fn write(plot: &Plot, out: &mut dyn Write) -> Result<()> {
    let extent = plot.bounds();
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
    let mut canvas = Canvas::begin(out, extent, plot.detail, plot.units, legend)?;
    plot.pages.iter().zip(&fills).try_for_each(|(page, fill)| canvas.page(page, fill, plot.pages.len() > 1))?;
    for label in plot.pages.iter().flat_map(|page| &page.labels) {
        canvas.text(&label.text, label.point, label.height(Plot::text_height(&extent)), "middle")?;
    }
    canvas.finish()
}

/// What the legend says of a page: its own caption, or the feature that it is.
fn caption(page: &Page) -> Option<String> {
    let words = ["feature", "location", "shape", "type"].map(|key| page.attributes.get(key));
    let feature = words[0].map(|_| words.into_iter().flatten().filter(|word| *word != "external").join(" "));
    page.caption.clone().or(feature)
}

impl Canvas<'_> {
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
