//! Solids with exact surfaces, the meshes that stand in for them, and the way back.
//!
//! Meshes decide only volumes and what touches what. Every triangle is tagged with its surface, so dimensions and
//! STEP output come from the surfaces.
//!
//! This reads a part, measures it, and takes the loops in which a plane cuts it.
//!
//! ```
//! use halfloop::drawing::Reading;
//! use halfloop::formats::{Source, step};
//! use halfloop::planar::extract;
//! use halfloop::sheet::Warnings;
//! use halfloop::solid::{Mesh, Section};
//!
//! let mut warnings = Warnings::default();
//! let solids = step::read(Source::open(std::fs::File::open("samples/bracket.step")?)?, &mut warnings)?;
//! assert!(Mesh::of_solids(&solids, 0.01)?.volume() > 0.0);
//!
//! let section: Section = "z=1".parse()?;
//! let sketches = section.sketches(&solids, &Reading::default(), &mut warnings)?;
//! let sheet = extract(&sketches[0], &mut warnings)?;
//! assert!(!sheet.loops.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod brep;
pub(crate) mod geometry;
pub(crate) mod mesh;
pub(crate) mod sweep;
mod unfold;
pub(crate) mod views;

pub use brep::boundary::Solid;
pub use geometry::space::{Point3, Vector3};
pub use mesh::Mesh;
pub use unfold::Unfolding;
pub use views::picture::Picture;
pub use views::plane::Plane;
pub use views::section::Section;
