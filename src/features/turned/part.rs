//! A recognised lathe part, as values.

use crate::features::kind::Description;
use crate::geom::Edge;
use crate::sheet::{Sheet, Table, Text};

/// A lathe part, with x along its axis from the left end, and y the radius.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TurnedPart {
    /// The stock, and then what is removed from it in machining order: a sheet for each.
    pub model: Vec<Sheet>,
    /// Its surfaces: over the outside from the left, and back through the inside. They are numbered from 1.
    pub surface_list: Vec<TurnedSurface>,
    /// What each sheet of the model says.
    pub feature_list: Vec<TurnedFeature>,
    /// A row for each surface.
    pub surfaces: Table,
    /// A row for each sheet of the model.
    pub features: Table,
}

/// What one piece of the profile sweeps. The piece runs one way in both x and y.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TurnedSurface {
    /// What it is to a turner.
    pub kind: SurfaceKind,
    /// Whether it is outside or inside.
    pub location: Location,
    /// The name of the feature that makes it.
    pub feature: Text,
    /// The entity of the drawing that shows it.
    pub entity: Text,
    /// The piece of the profile, with the material on its right.
    pub edge: Edge,
    /// How it meets the next surface, unless it ends on the axis.
    pub joint: Option<Joint>,
}

/// The stock of a lathe part, or one thing that is turned away from it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TurnedFeature {
    /// Its name, its parent, its type and its dimensions.
    pub description: Description,
    /// The numbers of the surfaces that it makes.
    pub surfaces: Vec<usize>,
    /// Whether it is outside or inside. The stock is neither.
    pub location: Option<Location>,
    /// The side from which the tool first comes. The stock has none.
    pub primary_approach: Option<Approach>,
    /// For a groove within a bore or another groove, the side from which the tool then makes its cut.
    pub secondary_approach: Option<Approach>,
    /// For a groove or a thread, the number of the surface that it is cut into.
    pub parent_surface: Option<usize>,
    /// For a thread, what the drawing calls it, such as `M12x1.5`.
    pub thread: Option<Text>,
}

/// The chain of the profile that something belongs to: one of the three graphs of the paper's section 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Location {
    /// On the outside.
    External,
    /// In a bore that opens at the left end, or goes right through.
    InternalLeft,
    /// In a blind bore that opens at the right end.
    InternalRight,
}

impl Location {
    /// The word for it in tables and attributes.
    pub fn name(self) -> &'static str {
        match self {
            Self::External => "external",
            Self::InternalLeft => "internal-left",
            Self::InternalRight => "internal-right",
        }
    }
}

/// The side from which a tool comes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Approach {
    /// Along the axis, from the left end.
    Left,
    /// Along the axis, from the right end.
    Right,
    /// Square to the axis.
    Radial,
}

impl Approach {
    /// The word for it in tables and attributes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::Radial => "radial",
        }
    }
}

/// How two surfaces meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Joint {
    /// In an outside corner.
    Convex,
    /// In an inside corner.
    Concave,
    /// Smoothly.
    Straight,
}

impl Joint {
    /// The word for it in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Convex => "convex",
            Self::Concave => "concave",
            Self::Straight => "straight",
        }
    }
}

/// What a surface is to a turner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SurfaceKind {
    /// The flat face at the left end.
    LeftEnd,
    /// The flat face at the right end.
    RightEnd,
    /// Any other flat face.
    Face,
    /// A line along the axis.
    Cylinder,
    /// A slanted line that is no chamfer.
    Taper,
    /// An arc that is no corner radius.
    Curved,
    /// A small cone that breaks an edge.
    Chamfer,
    /// A small arc that breaks an edge.
    CornerRadius,
}

impl SurfaceKind {
    /// The word for it in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::LeftEnd => "left-end",
            Self::RightEnd => "right-end",
            Self::Face => "face",
            Self::Cylinder => "cylinder",
            Self::Taper => "taper",
            Self::Curved => "curved",
            Self::Chamfer => "chamfer",
            Self::CornerRadius => "corner-radius",
        }
    }
}
