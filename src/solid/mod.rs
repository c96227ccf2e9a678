//! Solids with exact surfaces, the meshes that stand in for them, and the way back.
//!
//! Meshes decide only volumes and what touches what. Every triangle is tagged with its surface, so dimensions and
//! STEP output come from the surfaces.

pub(crate) mod brep;
pub(crate) mod geometry;
pub(crate) mod mesh;
pub(crate) mod sweep;
pub(crate) mod views;

pub use brep::boundary::Solid;
pub use geometry::space::{Point3, Vector3};
pub use mesh::Mesh;
pub use views::picture::Picture;
pub use views::section::{Plane, Section};
