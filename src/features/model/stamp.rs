//! Numbers that change when a shape or a text does, by which a model tells what has been edited since it was read.

use std::hash::Hasher;

use fnv::FnvHasher;

use crate::solid::geometry::space::Point3;

/// A stamp in the making. It is the same on every machine and in every release, since models store it.
#[derive(Default)]
pub(super) struct Stamp(FnvHasher);

impl Stamp {
    pub fn of_words<'a>(words: impl Iterator<Item = &'a str>) -> u64 {
        let mut hasher = FnvHasher::default();
        for word in words {
            hasher.write(word.as_bytes());
            hasher.write(b" ");
        }
        hasher.finish()
    }

    /// Adds a number, as far as it is not rounding.
    pub fn number(&mut self, number: f64) {
        /// Steps are far finer than any tolerance, and far coarser than what moving a part or its units leaves.
        const STEPS: f64 = 1e5;
        /// Round numbers must not lie where one step ends and the next begins.
        const OFFSET: f64 = 0.371;
        self.0.write(&((number * STEPS + OFFSET).floor() as i64).to_le_bytes());
    }

    pub fn point(&mut self, point: Point3) {
        for &coordinate in point.iter() {
            self.number(coordinate);
        }
    }

    pub fn finish(&self) -> u64 {
        self.0.finish()
    }
}

/// Some words, after a line that says how they are written and has their stamp.
pub(super) fn sealed(words: &str) -> String {
    format!("version 1 {}\n{words}", Stamp::of_words(words.split_ascii_whitespace()))
}

/// The words that were sealed, if they are as they were.
pub(super) fn unsealed(text: &str) -> Option<&str> {
    let (first, words) = text.split_once('\n')?;
    let stamp: u64 = first.strip_prefix("version 1 ")?.trim().parse().ok()?;
    (stamp == Stamp::of_words(words.split_ascii_whitespace())).then_some(words)
}
