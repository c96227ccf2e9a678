//! Writes tables as tab-separated text or as JSON Lines.
//!
//! ```
//! use halfloop::formats::table::Writer;
//! use halfloop::sheet::Table;
//!
//! let mut table = Table::new(["feature", "diameter"]);
//! table.push(["f4".into(), 6.5.into()]);
//! let mut text = Vec::new();
//! Writer::new(&mut text, false).write(&table)?;
//! assert_eq!(text, b"feature\tdiameter\nf4\t6.5\n");
//! # Ok::<(), halfloop::Error>(())
//! ```

use std::io::Write;

use crate::Result;
use crate::sheet::{Cell, Number, Table};

/// Writes tables that have the same columns as one.
pub struct Writer<W> {
    out: W,
    json: bool,
    begun: bool,
}

impl<W: Write> Writer<W> {
    /// With `json`, each row is an object on a line of its own, and there is no header.
    pub fn new(out: W, json: bool) -> Self {
        Self { out, json, begun: false }
    }

    /// Writes the rows of `table`, after the header if this is the first.
    pub fn write(&mut self, table: &Table) -> Result<()> {
        let mut line = Vec::new();
        if !std::mem::replace(&mut self.begun, true) && !self.json {
            let header: Vec<Cell> = table.columns.iter().cloned().map(Cell::Text).collect();
            joined(&header, b'\t', &mut line, plain);
            line.push(b'\n');
        }
        for row in &table.rows {
            if self.json {
                line.push(b'{');
                joined(table.columns.iter().zip(row), b',', &mut line, |(name, cell), line| {
                    json(&Cell::Text(name.clone()), line);
                    line.push(b':');
                    json(cell, line);
                });
                line.push(b'}');
            } else {
                joined(row, b'\t', &mut line, plain);
            }
            line.push(b'\n');
            self.out.write_all(&line)?;
            line.clear();
        }
        Ok(self.out.write_all(&line)?)
    }
}

fn joined<T>(items: impl IntoIterator<Item = T>, separator: u8, line: &mut Vec<u8>, write: impl Fn(T, &mut Vec<u8>)) {
    for (i, item) in items.into_iter().enumerate() {
        line.extend((i > 0).then_some(separator));
        write(item, line);
    }
}

fn plain(cell: &Cell, line: &mut Vec<u8>) {
    match cell {
        Cell::Empty => {}
        Cell::Number(number) => Number(*number).write(line),
        Cell::List(cells) => joined(cells, b',', line, plain),
        Cell::Text(text) => {
            // A spreadsheet would run such a cell as a formula, or take it for the start of a quotation.
            line.extend(text.trim_start().starts_with(['=', '+', '-', '@', '"']).then_some(b'\''));
            for c in text.chars() {
                if c.is_control() || matches!(c, '\\' | '\u{2028}' | '\u{2029}') {
                    line.extend(c.escape_default().map(|part| part as u8));
                } else {
                    line.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
                }
            }
        }
    }
}

fn json(cell: &Cell, line: &mut Vec<u8>) {
    match cell {
        Cell::Empty => line.extend_from_slice(b"null"),
        Cell::Number(number) => Number(*number).write(line),
        Cell::Text(text) => line.extend_from_slice(serde_json::Value::from(text.as_str()).to_string().as_bytes()),
        Cell::List(cells) => {
            line.push(b'[');
            joined(cells, b',', line, json);
            line.push(b']');
        }
    }
}
