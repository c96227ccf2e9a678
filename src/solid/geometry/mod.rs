//! Points, curves and surfaces in space, and where they meet. Nothing here knows of meshes or of solids.

pub(crate) mod analytic;
pub(crate) mod chords;
pub(crate) mod curve;
pub(crate) mod fineness;
pub(crate) mod least_squares;
pub(crate) mod meet;
pub(crate) mod patch;
pub(crate) mod space;
pub(crate) mod span;
pub(crate) mod surface;
