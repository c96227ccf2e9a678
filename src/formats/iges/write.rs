//! Writes a plot as IGES 5.3 lines and arcs.

use std::collections::BTreeMap;
use std::io::Write;

use itertools::Itertools;

use crate::drawing::{Label, Plot, Style};
use crate::geom::Edge;
use crate::sheet::{Number, Units, Warnings};
use crate::{Error, Result};

/// The columns that hold parameters, and those that hold anything else.
const PARAMETER_COLUMNS: usize = 64;
const COLUMNS: usize = 72;
/// A sequence number has seven digits.
const MOST_LINES: usize = 9_999_999;

#[derive(Default)]
struct Sections {
    directory: Vec<String>,
    parameters: Vec<String>,
}

/// A real always has a point.
fn real(value: f64) -> String {
    Number(value).with_point().replace('e', "E")
}

/// IGES holds only ASCII.
fn string(text: &str) -> String {
    let plain: String = text.chars().map(|c| if c.is_ascii() && !c.is_ascii_control() { c } else { '?' }).collect();
    format!("{}H{plain}", plain.len())
}

/// Words, each with its delimiter, in rows of at most `width` columns. Only a string may run over a row's end.
fn rows(words: &[String], width: usize) -> Vec<String> {
    let mut rows = vec![String::new()];
    for (i, word) in words.iter().enumerate() {
        let word = format!("{word}{}", if i + 1 == words.len() { ';' } else { ',' });
        if rows.last().is_some_and(|row| !row.is_empty() && row.len() + word.len() > width) {
            rows.push(String::new());
        }
        let joined = rows.pop().unwrap_or_default() + &word;
        rows.extend(joined.as_bytes().chunks(width).map(|row| String::from_utf8_lossy(row).into_owned()));
    }
    rows
}

impl Sections {
    fn add(
        &mut self,
        (kind, form): (i64, i64),
        (font, level): (i64, i64),
        status: &str,
        values: impl IntoIterator<Item = String>,
    ) {
        let rows = rows(&[kind.to_string()].into_iter().chain(values).collect::<Vec<_>>(), PARAMETER_COLUMNS);
        let (number, first) = (self.directory.len() + 1, self.parameters.len() + 1);
        self.directory.push(format!("{kind:8}{first:8}{:8}{font:8}{level:8}{:8}{:8}{:8}{status}", 0, 0, 0, 0));
        self.directory.push(format!("{kind:8}{:8}{:8}{:8}{form:8}{:32}", 0, 0, rows.len(), 0));
        self.parameters.extend(rows.iter().map(|row| format!("{row:PARAMETER_COLUMNS$}{number:8}")));
    }

    fn edge(&mut self, edge: &Edge, style: Style, level: i64) {
        let font = super::FONTS.iter().find(|(_, known)| *known == style).map_or(1, |(font, _)| *font);
        // An IGES arc always runs counter-clockwise.
        let Edge { start, finish, arc } = edge.directed(edge.sweep() < 0.0);
        let (kind, values) = match arc {
            None => (110, vec![start.x, start.y, 0.0, finish.x, finish.y, 0.0]),
            Some(arc) => (100, vec![0.0, arc.centre.x, arc.centre.y, start.x, start.y, finish.x, finish.y]),
        };
        self.add((kind, 0), (font, level), "00000000", values.into_iter().map(real));
    }

    fn label(&mut self, label: &Label, most: f64) {
        let (count, height) = (label.text.chars().count(), 0.7 * label.height(most));
        let width = height * count as f64;
        let corner = [label.point.x - width / 2.0, label.point.y - height / 2.0, 0.0];
        let head =
            ["1".into(), count.to_string(), real(width), real(height), "1".into(), real(std::f64::consts::FRAC_PI_2)];
        let values = head
            .into_iter()
            .chain([real(0.0), "0".into(), "0".into()])
            .chain(corner.map(real))
            .chain([string(&label.text)]);
        self.add((212, 0), (1, 0), "00000100", values);
    }
}

/// Writes `plot` as IGES. A layer that is a number is that level. Any other gets a free level that carries its name.
pub fn write(plot: &Plot, out: &mut dyn Write, warnings: &mut Warnings) -> Result<()> {
    let units = plot.units.unwrap_or_else(|| {
        warnings.push("IGES must name its units and the sheet has none, so it says mm");
        Units::MM
    });
    let (flag, _, unit_name) = super::UNITS.iter().find(|(_, name, _)| *name == units.name()).ok_or_else(|| {
        Error::invalid(format!("IGES has no code for {units}; convert with transform-loops --units mm"))
    })?;

    let mut sections = Sections::default();
    let as_level = |layer: &str| {
        layer.parse::<i64>().ok().filter(|level| (0..=MOST_LINES as i64).contains(level) && level.to_string() == layer)
    };
    let mut levels: BTreeMap<&str, i64> =
        plot.paths().map(|path| (path.layer.as_str(), as_level(&path.layer).unwrap_or(-1))).collect();
    let taken: std::collections::BTreeSet<i64> = levels.values().copied().collect();
    let free = (1..).filter(|level| !taken.contains(level));
    for ((layer, level), free) in levels.iter_mut().filter(|(_, level)| **level < 0).zip(free) {
        *level = free;
        if !layer.chars().all(|c| c.is_ascii() && !c.is_ascii_control()) {
            warnings.push(format!("IGES holds only ASCII, so the layer {layer:?} is level {free}, with no name"));
            continue;
        }
        sections.add((406, 3), (0, 0), "00000000", ["2".into(), free.to_string(), string(layer)]);
    }
    let bounds = plot.bounds();
    for page in &plot.pages {
        for path in &page.paths {
            for edge in &path.edges {
                sections.edge(edge, path.style, levels[path.layer.as_str()]);
            }
        }
        for label in &page.labels {
            sections.label(label, Plot::text_height(&bounds));
        }
    }
    if sections.parameters.len().max(sections.directory.len()) > MOST_LINES {
        return Err(Error::invalid(format!("the drawing passes IGES's limit of {MOST_LINES} lines in a section")));
    }

    // The date is fixed, so that the same input gives the same bytes.
    let (name, date) = (string("halfloop"), string("20000101.000000"));
    let sender =
        [string(","), string(";"), name.clone(), name.clone(), name.clone(), string(env!("CARGO_PKG_VERSION"))];
    let model = [name, real(1.0), flag.to_string(), string(unit_name), "1".into(), real(plot.millimetre()), date];
    let sizes = [
        real(Units::tolerance(Some(units)).get()),
        real(bounds.magnitude()),
        String::new(),
        String::new(),
        "11".into(),
        "0".into(),
    ];
    let global: Vec<_> =
        sender.into_iter().chain(["32", "38", "6", "308", "15"].map(String::from)).chain(model).chain(sizes).collect();
    let parts = [
        ('S', vec!["Loops from halfloop".into()]),
        ('G', rows(&global, COLUMNS)),
        ('D', sections.directory),
        ('P', sections.parameters),
    ];
    let counts = vec![parts.iter().map(|(letter, rows)| format!("{letter}{:7}", rows.len())).join("")];
    for (letter, rows) in parts.into_iter().chain([('T', counts)]) {
        rows.iter().zip(1..).try_for_each(|(row, number)| writeln!(out, "{row:COLUMNS$}{letter}{number:7}"))?;
    }
    Ok(())
}
