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

/// A colour under some light.
fn paint(colour: usize, light: f64) -> String {
    let own = if colour == 0 { STOCK } else { FILLS[(colour - 1) % FILLS.len()] };
    let channel =
        |at: usize| f64::from(u8::from_str_radix(&own[at..at + 2], 16).unwrap_or(0)) * (0.25 + 0.8 * light * light);
    format!("#{}", [1, 3, 5].iter().map(|&at| format!("{:02x}", channel(at).min(255.0) as u8)).join(""))
}

/// Writes pictures side by side, three in a row, each over its title and its legend.
pub fn write(pictures: &[(Picture, String)], out: &mut dyn Write) -> Result<()> {
    let lines = |picture: &Picture| picture.legend.len().min(MOST_CAPTIONS + 1).div_ceil(COLUMNS);
    let heights =
        pictures.iter().map(|(picture, _)| picture.bounds().size()).map(|size| (size.y / size.max()).clamp(0.0, 1.0));
    let tall = heights.fold(0.0, f64::max) * (PANEL - 2.0 * MARGIN) + 2.0 * MARGIN;
    let title = if pictures.iter().any(|own| !own.1.is_empty()) { 2.0 * LINE } else { 0.0 };
    let row = tall + title + LINE * pictures.iter().map(|(picture, _)| lines(picture)).max().unwrap_or(0) as f64;
    let (width, height) =
        (PANEL * pictures.len().min(COLUMNS) as f64, (row * pictures.len().div_ceil(COLUMNS) as f64).ceil());
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" stroke-linejoin="round" stroke-linecap="round" font-family="sans-serif">"#
    )?;
    for (i, (picture, name)) in pictures.iter().enumerate() {
        writeln!(
            out,
            r#"<g transform="translate({} {:.0})">"#,
            PANEL * (i % COLUMNS) as f64,
            row * (i / COLUMNS) as f64
        )?;
        tiles(picture, Vector::new(PANEL, tall) / 2.0, out)?;
        if !name.is_empty() {
            writeln!(
                out,
                r#"<text x="{}" y="{:.0}" font-size="30" text-anchor="middle" fill="{INK}">{}</text>"#,
                PANEL / 2.0,
                tall + LINE,
                Escaped(name)
            )?;
        }
        let more = picture
            .legend
            .len()
            .checked_sub(MOST_CAPTIONS)
            .filter(|&more| more > 0)
            .map(|more| (0, format!("and {more} more")));
        for (place, (colour, caption)) in picture.legend.iter().take(MOST_CAPTIONS).chain(&more).enumerate() {
            let (x, y) = (
                MARGIN + PANEL / COLUMNS as f64 * (place / lines(picture)) as f64,
                tall + title + LINE * (place % lines(picture)) as f64,
            );
            writeln!(out, r#"<circle cx="{x:.0}" cy="{y:.0}" r="7" fill="{}" stroke="{INK}"/>"#, paint(*colour, 0.95))?;
            writeln!(
                out,
                r#"<text x="{:.0}" y="{:.0}" font-size="14" fill="{INK}">{}</text>"#,
                x + 14.0,
                y + 5.0,
                Escaped(caption)
            )?;
        }
        writeln!(out, "</g>")?;
    }
    Ok(writeln!(out, "</svg>")?)
}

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
