//! Solids with exact surfaces, the meshes that stand in for them, and the way back.
//!
//! Meshes decide only volumes and what touches what. Every triangle is tagged with its surface, so dimensions and
//! STEP output come from the surfaces.

pub(crate) mod body;
pub(crate) mod boundary;
pub(crate) mod curve;
pub(crate) mod facet;
pub(crate) mod meet;
pub(crate) mod mesh;
pub(crate) mod near;
mod necks;
pub(crate) mod patch;
mod picture;
pub(crate) mod plain;
pub(crate) mod rebuild;
pub(crate) mod section;
mod shadow;
pub(crate) mod space;
pub(crate) mod study;
pub(crate) mod surface;
pub(crate) mod sweep;
mod tessellate;

pub use boundary::Solid;
pub use mesh::Mesh;
pub use picture::Picture;
pub use section::{Plane, Section};
pub use space::{Point3, Vector3};
