//! Items that are joined into sets.

/// The numbers below some count, each at first in a set by itself.
pub(crate) struct Sets(Vec<usize>);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The least item in the set of `item`.
    pub fn leader(&mut self, mut item: usize) -> usize {
        while self.0[item] != item {
            self.0[item] = self.0[self.0[item]];
            item = self.0[item];
        }
        item
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.leader(a), self.leader(b));
        self.0[a.max(b)] = a.min(b);
    }

    /// The sets, in the order of their leaders.
    pub fn lists(&mut self) -> Vec<Vec<usize>> {
        let mut lists = vec![Vec::new(); self.0.len()];
        for item in 0..self.0.len() {
            lists[self.leader(item)].push(item);
        }
        lists.retain(|list| !list.is_empty());
        lists
    }
}
