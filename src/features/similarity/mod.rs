//! How alike two parts are to machine, from the trees of their removals, after section 3.3 of Kim, Kang and Jung, "Part
//! Similarity Assessment Method Based on Hierarchical Feature Decomposition: Part 2".
//!
//! ```
//! use halfloop::features::decompose::{Level, Stock, decompose};
//! use halfloop::features::similarity::{Measure, Signature};
//! use halfloop::formats::{Source, step};
//! use halfloop::sheet::Warnings;
//!
//! fn signature(measure: &Measure, path: &str) -> halfloop::Result<Signature> {
//!     let mut warnings = Warnings::default();
//!     let solids = step::read(Source::open(std::fs::File::open(path)?)?, &mut warnings)?;
//!     measure.signature(decompose(&solids, Level::Negative, Stock::Auto, &mut warnings)?.sheets())
//! }
//!
//! let measure = Measure::default();
//! let bracket = signature(&measure, "samples/bracket.step")?;
//! let clamp = signature(&measure, "samples/clamp.step")?;
//! assert_eq!(measure.similarity(&bracket, &bracket), 1.0);
//! assert!(measure.similarity(&bracket, &clamp) < 1.0);
//! for pair in measure.matches(&bracket, &clamp).iter().flat_map(|groups| &groups.pairs) {
//!     println!("{} and {} are both a {}", pair.a, pair.b, pair.machining_type);
//! }
//! # Ok::<(), halfloop::Error>(())
//! ```

mod groups;
mod measure;
mod poses;
mod removal;
mod score;
mod stock;
#[cfg(test)]
mod tests;

pub use measure::{FeatureMatch, GroupMatch, Measure, Signature};

use crate::planar::support::sets::Sets;

/// For each of `count` parts its family, numbered from 1: those that a chain of `links` joins.
pub fn families(count: usize, links: impl IntoIterator<Item = (usize, usize)>) -> Vec<usize> {
    let mut sets = Sets::new(count);
    for (a, b) in links {
        sets.join(a, b);
    }
    // A family's number is its leader's place among all the leaders.
    let leaders: Vec<usize> = (0..count).filter(|&part| sets.leader(part) == part).collect();
    (0..count).map(|part| leaders.partition_point(|&leader| leader <= sets.leader(part))).collect()
}
