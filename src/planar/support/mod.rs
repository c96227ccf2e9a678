//! Indices, lists and searches that the kernel stands on. They know nothing of loops or material.

pub(crate) mod index;
pub(crate) mod islands;
pub(crate) mod lists;
pub(crate) mod nearby;
pub(crate) mod pairs;
pub(crate) mod sets;
pub(crate) mod threads;
