//! Points, curves and surfaces in space, and where they meet.

pub(crate) mod curve;
pub(crate) mod meet;
pub(crate) mod patch;
pub(crate) mod plain;
pub(crate) mod space;
pub(crate) mod surface;
