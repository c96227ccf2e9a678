//! A part as features that add and remove material in order, after Kim, Lee and others, "특징 형상의 간섭 표현에 대한
//! 연구" (on representing the interaction of features).
//!
//! A [`Model`] is made of sheets, one for each feature. It can be edited, divided into cells, tried against another
//! part, and built as a mesh or as exact solids.
//!
//! ```
//! use halfloop::features::kind::FeatureKind;
//! use halfloop::features::model::{Edit, Model};
//! use halfloop::formats::hl;
//! use halfloop::sheet::Warnings;
//!
//! let mut warnings = Warnings::default();
//! let mut block = Model::new(hl::parse(&std::fs::read_to_string("samples/block.hl")?)?, &mut warnings)?;
//! let lid = Model::new(hl::parse(&std::fs::read_to_string("samples/lid.hl")?)?, &mut warnings)?;
//! assert_eq!(block.features().filter(|feature| feature.kind == Some(FeatureKind::Hole)).count(), 2);
//!
//! // The two slots cross, and the space that they share is a cell of its own.
//! assert!(block.list_cells()?.iter().any(|cell| cell.features == ["f1", "f2", "f3"] && !cell.is_shown));
//!
//! // The lid's bosses are too thick for the holes, until those are widened.
//! for collision in block.list_collisions(&lid, None)? {
//!     let misfit = collision.cause.expect("a boss in a hole");
//!     let wider = Edit::Set(misfit.socket.feature, "diameter".into(), misfit.plug.value.to_string());
//!     block.edit(&wider, &mut warnings)?;
//! }
//! assert!(block.list_collisions(&lid, None)?.is_empty());
//! # Ok::<(), halfloop::Error>(())
//! ```

// What a model holds.
mod as_read;
pub(crate) mod facets;
pub(crate) mod feature;
mod history;
pub(crate) mod path;
mod solids;
mod stamp;
pub(crate) mod stations;
mod table;

// What is worked out from its features' volumes.
pub(crate) mod bodies;
mod cell_part;
mod cells;
mod collide;
mod exact;
mod misfit;
mod shape;

// Its edits.
mod edit;

pub use cell_part::CellPart;
pub use cells::Cell;
pub use collide::Collision;
pub use edit::Edit;
pub use history::Model;
pub use misfit::{FeatureSize, Misfit};
pub use shape::Shape;
