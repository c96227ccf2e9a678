//! Many short lists in one allocation.

use std::ops::Index;

/// A sequence of lists, stored end to end.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    items: Vec<T>,
    /// List `i` is `items[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
}

impl<T> Lists<T> {
    /// No lists yet, with room for `lists` of them that hold `items` in all.
    pub fn with_capacity(lists: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self { items: Vec::with_capacity(items), starts }
    }

    /// Sorts `(list, item)` pairs into `count` lists, keeping their order within each.
    pub fn grouped(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self
    where
        T: Clone + Default,
    {
        let mut starts = vec![0u32; count + 2];
        for (list, _) in pairs.clone() {
            starts[list + 2] += 1;
        }
        for i in 2..starts.len() {
            starts[i] += starts[i - 1];
        }
        let mut items = vec![T::default(); starts[count + 1] as usize];
        for (list, item) in pairs {
            items[starts[list + 1] as usize] = item;
            starts[list + 1] += 1;
        }
        starts.pop();
        Self { items, starts }
    }

    /// Adds an item to the list that is being made.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    /// Ends the list that is being made.
    #[inline]
    pub fn close(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    /// The number of lists.
    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The items of all the lists, in order.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// The same, to be changed in place.
    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// The lists, in order.
    pub fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        (0..self.len()).map(|i| &self[i])
    }

    /// The same items, without the lists.
    pub fn into_items(self) -> Vec<T> {
        self.items
    }

    /// The lists, to be changed in place.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut [T]> {
        let mut rest = &mut self.items[..];
        self.starts.windows(2).filter_map(move |ends| rest.split_off_mut(..(ends[1] - ends[0]) as usize))
    }

    /// One list, to be changed in place.
    #[inline]
    pub fn get_mut(&mut self, i: usize) -> &mut [T] {
        &mut self.items[self.starts[i] as usize..self.starts[i + 1] as usize]
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, i: usize) -> &[T] {
        &self.items[self.starts[i] as usize..self.starts[i + 1] as usize]
    }
}
