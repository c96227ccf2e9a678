//! Some whole lines of HL as records. Pieces need nothing from each other, so any thread may parse one.

use super::grammar::{Last, Line, Record, parse_line};
use super::usual::Usual;
use crate::formats::text::line_length;
use crate::sheet::HalfEdge;

/// What stands on one line, or on several in a row.
pub(super) enum Entry {
    /// So many half-edges, each on a line of its own.
    HalfEdges(usize),
    Record(Record),
    /// What is wrong with a line.
    Fault(String),
}

/// Parsed lines. The half-edges are kept apart from the other records, so that a loop can take all of its own at once.
pub(super) struct Piece {
    pub entries: Vec<Entry>,
    pub half_edges: Vec<HalfEdge>,
    /// For each half-edge, the distance by which its numbers disagree.
    pub misfits: Vec<f64>,
}

impl Piece {
    /// Parses lines that each have this `ending`.
    pub fn parse(mut text: &[u8], ending: u8) -> Self {
        let lines = memchr::memchr_iter(ending, text).count();
        let mut piece =
            Self { entries: Vec::new(), half_edges: Vec::with_capacity(lines), misfits: Vec::with_capacity(lines) };
        let (mut usual, mut last) = (Usual::default(), Last::default());
        while !text.is_empty() {
            if let Some(rest) = usual.half_edge(text, ending, |half, misfit| piece.add(half, misfit)) {
                text = rest;
                continue;
            }
            let length = line_length(text, ending);
            match parse_line(&text[..length], &mut last) {
                Ok(Line::HalfEdge(half, misfit)) => piece.add(half, misfit),
                Ok(Line::Record(record)) => piece.entries.push(Entry::Record(record)),
                Err(message) => piece.entries.push(Entry::Fault(message)),
            }
            text = &text[length + 1..];
        }
        piece
    }

    #[inline(always)]
    fn add(&mut self, half: HalfEdge, misfit: f64) {
        self.half_edges.push(half);
        self.misfits.push(misfit);
        match self.entries.last_mut() {
            Some(Entry::HalfEdges(count)) => *count += 1,
            _ => self.entries.push(Entry::HalfEdges(1)),
        }
    }
}
