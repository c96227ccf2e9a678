//! Queries, which say something of loops and leave their geometry as it is.

pub(crate) mod classify;
pub(crate) mod condition;
pub(crate) mod congruence;
pub(crate) mod measure;
pub(crate) mod nets;
pub(crate) mod select;
pub(crate) mod shape;
pub(crate) mod survey;
