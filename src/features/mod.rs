//! Machining features: recognised from drawings and solids, modelled, edited and compared.

pub mod blends;
pub mod decompose;
pub mod kind;
pub mod model;
pub mod recognize;
pub mod similarity;
pub mod turned;
