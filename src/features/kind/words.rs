//! The attributes of a feature whose value is one of a list of words.

use std::fmt;

use crate::sheet::Text;

/// Defines an enum with a variant for each word, and a variant `Custom` that keeps any other word.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)*
            /// A word that this version of the library does not know.
            Custom(Text),
        }

        impl $name {
            /// The word that HL has for it.
            pub fn as_str(&self) -> &str {
                match self {
                    $(Self::$variant => $word,)*
                    Self::Custom(word) => word,
                }
            }
        }

        impl From<&str> for $name {
            fn from(word: &str) -> Self {
                match word {
                    $($word => Self::$variant,)*
                    _ => Self::Custom(word.into()),
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.as_str())
            }
        }
    };
}

words! {
    /// What a feature is to a machinist: the attribute `type`.
    FeatureKind {
        /// The stock, or the body on which all else sits.
        Base = "base",
        /// A round protrusion.
        Boss = "boss",
        /// A protrusion that is not round.
        Pad = "pad",
        /// A thin web that braces other faces.
        Rib = "rib",
        /// A drilled hole, with its counterbore, countersink and point.
        Hole = "hole",
        /// An inside diameter that is turned, or a hole of many diameters.
        Bore = "bore",
        /// A recess with walls all round.
        Pocket = "pocket",
        /// A channel between two walls.
        Slot = "slot",
        /// A cut along an edge or a corner of the stock, or a turned shoulder.
        Step = "step",
        /// A ring-shaped channel.
        Groove = "groove",
        /// A flat that breaks an edge.
        Chamfer = "chamfer",
        /// A radius on a convex edge, which removes material.
        Round = "round",
        /// A radius in a concave edge, which adds material.
        Fillet = "fillet",
        /// A volume that recognition could not name.
        Unknown = "unknown",
        /// What a lathe takes off an end of the bar.
        Facing = "facing",
        /// A screw thread. It has no volume: the part is at its crests.
        Thread = "thread",
    }
}

impl FeatureKind {
    /// Whether it finishes an edge between other features' faces: a fillet, a round or a chamfer.
    pub fn is_edge_finish(&self) -> bool {
        matches!(self, Self::Fillet | Self::Round | Self::Chamfer)
    }
}

words! {
    /// The shape of a feature's profile, or of a turned groove's section: the attribute `shape`.
    ProfileShape {
        /// A circle, or a part of one.
        Circle = "circle",
        /// Straight walls at right angles.
        Rectangle = "rectangle",
        /// Two parallel walls with half circles at their ends.
        Obround = "obround",
        /// A polygon with no more special name.
        Polygon = "polygon",
        /// Three sides, of which some may be open.
        Triangle = "triangle",
        /// Six sides.
        Hexagon = "hexagon",
        /// Convex, with some arcs among its walls.
        Rounded = "rounded",
        /// One straight wall, at a slant to the stock.
        Slanted = "slanted",
        /// Two straight walls that cross the stock in a V.
        Chevron = "chevron",
        /// A profile that fits no other name.
        Other = "other",
        /// A turned groove with a flat floor and square walls.
        Rectangular = "rectangular",
        /// A turned groove with a flat floor and leaning walls.
        Trapezoid = "trapezoid",
        /// A turned groove whose two walls meet.
        Vee = "vee",
        /// A turned groove that is one arc.
        Circular = "circular",
        /// A turned groove with straight walls and a curved floor.
        Round = "round",
        /// A turned groove that fits no other name.
        Irregular = "irregular",
        /// A circle with one flat.
        D = "d",
        /// A circle with two parallel flats.
        DoubleD = "double_d",
    }
}

words! {
    /// What a feature does to the material: the attribute `op`. A model refuses a custom one.
    Operation {
        /// It adds material.
        Add = "add",
        /// It removes material.
        Remove = "remove",
    }
}

impl Operation {
    /// `Add` if it `adds`, and otherwise `Remove`.
    pub fn adding(adds: bool) -> Self {
        if adds { Self::Add } else { Self::Remove }
    }
}

words! {
    /// How a sheet's loops make a volume: the attribute `sweep`. A model refuses a custom one.
    SweepKind {
        /// The profile goes along its normal, as far as its `depth`.
        Extrude = "extrude",
        /// The profile turns about its x axis.
        Revolve = "revolve",
        /// The profile follows a `path` of straight legs and bends.
        Path = "path",
        /// Likewise, and the path is an edge of earlier features, which it keeps to when they change.
        Blend = "blend",
        /// The loops are the polygons of a closed mesh.
        Facets = "facets",
    }
}
