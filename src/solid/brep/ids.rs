//! Typed numbers for the faces, rims and vertices of a solid, and the flat vectors that they index.

use std::marker::PhantomData;
use std::ops::{Deref, Index, IndexMut};

use crate::planar::support::sets::Sets;

/// The number of one kind of thing in one solid. Numbers run from 0 without gaps.
pub(crate) trait Id: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(usize);

        impl Id for $name {
            #[inline]
            fn new(index: usize) -> Self {
                Self(index)
            }

            #[inline]
            fn index(self) -> usize {
                self.0
            }
        }
    };
}

id!(
    /// A connected piece of one surface.
    FaceId
);
id!(
    /// An edge, along which two faces meet.
    RimId
);
id!(
    /// A point at which rims end.
    VertexId
);

/// A value for each id. It reads as a slice does, but only an id of its own kind indexes it.
#[derive(Clone, Debug)]
pub(crate) struct IdVec<I, T>(Vec<T>, PhantomData<I>);

pub(crate) type PerFace<T> = IdVec<FaceId, T>;
pub(crate) type PerRim<T> = IdVec<RimId, T>;
pub(crate) type PerVertex<T> = IdVec<VertexId, T>;

impl<I: Id, T> IdVec<I, T> {
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        (0..self.0.len()).map(I::new)
    }

    /// Each value with its id.
    pub fn entries(&self) -> impl Iterator<Item = (I, &T)> + Clone {
        self.ids().zip(&self.0)
    }

    /// The same `value` for each id that this has.
    pub fn each<U: Clone>(&self, value: U) -> IdVec<I, U> {
        IdVec(vec![value; self.0.len()], PhantomData)
    }

    /// Each id that this has, in a set by itself.
    pub fn sets(&self) -> IdSets<I> {
        IdSets(Sets::new(self.0.len()), PhantomData)
    }

    pub fn push(&mut self, value: T) -> I {
        self.0.push(value);
        I::new(self.0.len() - 1)
    }

    /// Removes a value. The last one takes over its id.
    pub fn swap_remove(&mut self, id: I) {
        self.0.swap_remove(id.index());
    }

    /// Keeps only the first values.
    pub fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }

    pub fn as_mut_slice(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<I, T> Deref for IdVec<I, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<V: IntoIterator<Item = T>>(values: V) -> Self {
        Self(Vec::from_iter(values), PhantomData)
    }
}

impl<I, T> IntoIterator for IdVec<I, T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

/// Ids that are joined into sets.
pub(crate) struct IdSets<I>(Sets, PhantomData<I>);

impl<I: Id> IdSets<I> {
    /// The least id in the set of `id`.
    pub fn leader(&mut self, id: I) -> I {
        I::new(self.0.leader(id.index()))
    }

    pub fn join(&mut self, a: I, b: I) {
        self.0.join(a.index(), b.index());
    }

    /// The sets, each in rising order, and in the order of their leaders.
    pub fn lists(&mut self) -> Vec<Vec<I>> {
        self.0.lists().into_iter().map(|list| list.into_iter().map(I::new).collect()).collect()
    }
}
