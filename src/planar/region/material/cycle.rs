//! One simple closed part of a loop, and its place among the others.

/// A simple counter-clockwise part of a loop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cycle {
    /// The loop's index in the sheet.
    pub owner: usize,
    pub area: f64,
    /// How many cycles wholly contain this one.
    pub nesting: u32,
    /// The smallest of them.
    pub inside: Option<usize>,
    /// An earlier cycle along the very same edges, which stands for this one.
    pub repeats: Option<usize>,
}

impl Cycle {
    /// A cycle whose place among the others is still to be found.
    pub(super) fn new(owner: usize, area: f64) -> Self {
        Self { owner, area, nesting: 0, inside: None, repeats: None }
    }

    pub fn is_hole(&self) -> bool {
        self.nesting % 2 == 1
    }
}
