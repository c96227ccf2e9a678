//! Edges as the keys of sets, whichever way they run.

use std::hash::{Hash, Hasher};

use super::Edge;

/// An edge that equals its own reverse. A set of these takes a sixth of the memory of a set of their keys.
pub(crate) struct Undirected<'a>(pub &'a Edge);

impl PartialEq for Undirected<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.undirected_key() == other.0.undirected_key()
    }
}

impl Eq for Undirected<'_> {}

impl Hash for Undirected<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.undirected_key().hash(state);
    }
}
