//! The typed feature: what a sheet's attributes say of a feature, as enums and numbers.
//!
//! A [`Description`] is read from the attributes once, and written back once. Attributes that it does not know are
//! left as they are, and so are their order and the text of every number that has not changed.
//!
//! ```
//! use halfloop::features::kind::{Description, Dimension, FeatureKind};
//! use halfloop::sheet::Attributes;
//!
//! let mut attributes = Attributes::from_iter([("type", "hole"), ("fit", "H7"), ("diameter", "6.0"), ("depth", "9")]);
//! let mut feature = Description::read(&attributes);
//! assert_eq!(feature.kind, Some(FeatureKind::Hole));
//! assert_eq!(feature.hole().map(|hole| hole.diameter), Some(6.0));
//!
//! feature.dimensions.set(Dimension::Depth, 12.0);
//! feature.write(&mut attributes);
//! assert!(attributes.iter().eq([("type", "hole"), ("fit", "H7"), ("diameter", "6.0"), ("depth", "12")]));
//! ```

mod description;
mod dimensions;
mod hole;
mod words;

pub use description::Description;
pub use dimensions::{Dimension, Dimensions};
pub use hole::{Counterbore, Countersink, Hole};
pub use words::{FeatureKind, Operation, ProfileShape, SweepKind};
