//! Operations, which make new loops from old.

pub(crate) mod boolean;
pub(crate) mod explode;
pub(crate) mod extract;
pub(crate) mod offset;
pub(crate) mod plot;
pub(crate) mod transform;
