//! What a shop does with loops: the programs that cut them.

mod cut;

pub use cut::Cutting;
