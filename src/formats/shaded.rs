//! Writes shaded pictures of solids as SVG.
//!
//! ```
//! use halfloop::features::model::Model;
//! use halfloop::formats::{hl, shaded};
//! use halfloop::sheet::Warnings;
//! use halfloop::solid::Vector3;
//!
//! let mut warnings = Warnings::default();
//! let block = Model::new(hl::parse(&std::fs::read_to_string("samples/block.hl")?)?, &mut warnings)?;
//! let picture = block.shape(0.1, &mut warnings)?.picture(Vector3::new(2.0, -3.0, 2.5));
//!
//! let mut file = Vec::new();
//! shaded::write(&[(picture, "The block".into())], &mut file)?;
//! assert!(String::from_utf8_lossy(&file).contains("The block"));
//! # Ok::<(), halfloop::Error>(())
//! ```

use std::io::Write;

use itertools::Itertools;

use super::svg::{Escaped, FILLS, INK, STOCK};
use crate::Result;
use crate::geom::{Point, Vector};
use crate::solid::Picture;

/// The side of the square that each picture has, in pixels.
const PANEL: f64 = 800.0;
const MARGIN: f64 = 20.0;
/// The height of a line of text, and how many captions stand side by side.
const LINE: f64 = 22.0;
const COLUMNS: usize = 3;
/// Past this many colours the legend says only how many more there are.
const MOST_CAPTIONS: usize = 36;

/// A colour under some light. Even a face in full shadow keeps a quarter of it.
fn paint(colour: usize, light: f64) -> String {
    let hex = if colour == 0 { STOCK } else { FILLS[(colour - 1) % FILLS.len()] };
    let [red, green, blue] = [1, 3, 5].map(|at| {
        // The palette's colours are all `#rrggbb`, so each channel can be read.
        let full = f64::from(u8::from_str_radix(&hex[at..at + 2], 16).unwrap_or(0));
        (full * (0.25 + 0.8 * light * light)).min(255.0) as u8
    });
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// How many lines a picture's legend takes.
fn legend_lines(picture: &Picture) -> usize {
    picture.legend.len().min(MOST_CAPTIONS + 1).div_ceil(COLUMNS)
}

/// Writes pictures side by side, three in a row, each over its title and its legend.
pub fn write(pictures: &[(Picture, String)], out: &mut dyn Write) -> Result<()> {
    // Every panel has room for the tallest picture, for a title if any has one, and for the longest legend.
    let sizes = pictures.iter().map(|(picture, _)| picture.bounds().size());
    let tallest = sizes.map(|size| (size.y / size.max()).clamp(0.0, 1.0)).fold(0.0, f64::max);
    let picture_height = tallest * (PANEL - 2.0 * MARGIN) + 2.0 * MARGIN;
    let legend_top =
        picture_height + if pictures.iter().any(|(_, title)| !title.is_empty()) { 2.0 * LINE } else { 0.0 };
    let row_height =
        legend_top + LINE * pictures.iter().map(|(picture, _)| legend_lines(picture)).max().unwrap_or(0) as f64;
    let width = PANEL * pictures.len().min(COLUMNS) as f64;
    let height = (row_height * pictures.len().div_ceil(COLUMNS) as f64).ceil();

    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" stroke-linejoin="round" stroke-linecap="round" font-family="sans-serif">"#
    )?;
    for (i, (picture, title)) in pictures.iter().enumerate() {
        let (left, top) = (PANEL * (i % COLUMNS) as f64, row_height * (i / COLUMNS) as f64);
        writeln!(out, r#"<g transform="translate({left} {top:.0})">"#)?;
        tiles(picture, Vector::new(PANEL, picture_height) / 2.0, out)?;
        if !title.is_empty() {
            let (x, y, title) = (PANEL / 2.0, picture_height + LINE, Escaped(title));
            writeln!(
                out,
                r#"<text x="{x}" y="{y:.0}" font-size="30" text-anchor="middle" fill="{INK}">{title}</text>"#
            )?;
        }
        legend(picture, legend_top, out)?;
        writeln!(out, "</g>")?;
    }
    Ok(writeln!(out, "</svg>")?)
}

/// Writes a dot of each colour and its caption, down each column in turn from some `top`.
fn legend(picture: &Picture, top: f64, out: &mut dyn Write) -> Result<()> {
    let (lines, left_out) = (legend_lines(picture), picture.legend.len().saturating_sub(MOST_CAPTIONS));
    let more = (left_out > 0).then(|| (0, format!("and {left_out} more")));
    for (place, (colour, caption)) in picture.legend.iter().take(MOST_CAPTIONS).chain(&more).enumerate() {
        let x = MARGIN + PANEL / COLUMNS as f64 * (place / lines) as f64;
        let y = top + LINE * (place % lines) as f64;
        writeln!(out, r#"<circle cx="{x:.0}" cy="{y:.0}" r="7" fill="{}" stroke="{INK}"/>"#, paint(*colour, 0.95))?;
        let (x, y, caption) = (x + 14.0, y + 5.0, Escaped(caption));
        writeln!(out, r#"<text x="{x:.0}" y="{y:.0}" font-size="14" fill="{INK}">{caption}</text>"#)?;
    }
    Ok(())
}

/// Writes a picture's triangles, scaled to fill a panel about its `middle`.
fn tiles(picture: &Picture, middle: Vector, out: &mut dyn Write) -> Result<()> {
    let bounds = picture.bounds();
    let scale = (PANEL - 2.0 * MARGIN) / bounds.size().max();
    let at = |point: Point| {
        format!(
            "{:.1} {:.1}",
            middle.x + (point.x - bounds.centre().x) * scale,
            middle.y - (point.y - bounds.centre().y) * scale
        )
    };
    for tile in &picture.tiles {
        // A stroke of its own colour closes the cracks that smoothing leaves between triangles.
        let (paint, corners) = (paint(tile.colour, tile.light), tile.corners.map(at));
        writeln!(out, r#"<path d="M{}Z" fill="{paint}" stroke="{paint}" stroke-width=".6"/>"#, corners.join(" "))?;
        let lines = (0..3)
            .filter(|&side| tile.lines[side])
            .map(|side| format!("M{} {}", corners[side], corners[(side + 1) % 3]))
            .join("");
        if !lines.is_empty() {
            writeln!(out, r#"<path d="{lines}" stroke="{INK}" stroke-width="1.4"/>"#)?;
        }
    }
    Ok(())
}
