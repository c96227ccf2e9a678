//! The attribute keys that the tools give a meaning to.

/// What a key's value measures, which settles whether it takes a unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    Length,
    Number,
    Other,
}

/// Keys that place a loop among the others.
pub(crate) const NESTING: [&str; 3] = ["nesting", "role", "inside"];
/// Keys that describe a loop's shape.
pub(crate) const SHAPE: [&str; 7] = ["shape", "diameter", "length", "width", "angle", "sides", "group"];
/// Keys that measure a loop.
pub(crate) const MEASURES: [&str; 10] =
    ["area", "perimeter", "edges", "min_radius", "cx", "cy", "xmin", "ymin", "xmax", "ymax"];
/// Every other key that a tool writes on a sheet or a loop.
const OTHERS: &[&str] = &[
    "turn",
    "path",
    "start_slope",
    "end_slope",
    "pattern",
    "pattern_kind",
    "solid",
    "level",
    "share",
    "access",
    "point_angle",
    "countersink_angle",
    "draft_angle",
    "face",
    "undercut",
    "net",
    "loop",
    "kind",
    "layer",
    "style",
    "colour",
    "lineweight",
    "aside",
    "reason",
    "text",
    "view",
    "scale",
    "name",
    "units",
    "tolerance",
    "pass",
    "part",
    "item",
    "label",
    "finding",
    "feature",
    "parent",
    "op",
    "origin",
    "normal",
    "xdir",
    "sweep",
    "depth",
    "faces",
    "type",
    "through",
    "radius",
    "location",
    "primary_approach",
    "secondary_approach",
    "parent_surface",
    "surfaces",
    "size",
    "entities",
    "rows",
    "utilisation",
    "station",
    "operation",
];
const LENGTHS: &[&str] = &[
    "size",
    "counterbore_diameter",
    "counterbore_depth",
    "countersink_diameter",
    "end_radius",
    "margin",
    "step_diameter",
    "step_depth",
    "back_counterbore_diameter",
    "back_counterbore_depth",
    "back_countersink_diameter",
    "diameter",
    "length",
    "width",
    "perimeter",
    "min_radius",
    "cx",
    "cy",
    "xmin",
    "ymin",
    "xmax",
    "ymax",
    "tolerance",
    "depth",
    "radius",
    "pitch",
    "thickness",
];

/// Every key that has a meaning.
pub(crate) fn known() -> impl Iterator<Item = &'static str> {
    NESTING.into_iter().chain(SHAPE).chain(MEASURES).chain(OTHERS.iter().chain(LENGTHS).copied())
}

/// Whether what was `typed` differs from a `key` by its case and at most one slip of the fingers.
pub(crate) fn is_slip_for(typed: &str, key: &str) -> bool {
    strsim::damerau_levenshtein(&typed.to_lowercase(), key) <= 1
}

/// What the value of `key` measures.
pub(crate) fn quantity(key: &str) -> Quantity {
    match key {
        "area" | "edges" | "nesting" | "inside" | "angle" | "sides" | "group" | "loop" | "pass" | "lineweight" => {
            Quantity::Number
        }
        "net" | "rows" | "utilisation" | "station" => Quantity::Number,
        _ if LENGTHS.contains(&key) => Quantity::Length,
        _ => Quantity::Other,
    }
}

/// The only values that `key` can have, if it has such a list.
pub(crate) fn values(key: &str) -> Option<&'static [&'static str]> {
    match key {
        "role" => Some(&["part", "hole"]),
        "kind" => Some(&["face", "outline", "open", "guide"]),
        "aside" => Some(&["border", "title", "dimension", "bend", "mark", "view"]),
        "op" => Some(&["add", "remove"]),
        "shape" => Some(&[
            "circle",
            "rectangle",
            "obround",
            "polygon",
            "other",
            "triangle",
            "hexagon",
            "rounded",
            "slanted",
            "chevron",
            "rectangular",
            "trapezoid",
            "vee",
            "circular",
            "round",
            "irregular",
            "d",
            "double_d",
        ]),
        "through" => Some(&["yes", "no"]),
        _ => None,
    }
}

/// Whether a change of geometry makes the value of `key` untrue.
pub(crate) fn describes_geometry(key: &str) -> bool {
    NESTING.contains(&key) || SHAPE.contains(&key) || MEASURES.contains(&key) || matches!(key, "radius" | "mended")
}

/// Whether `key`, on a loop with these `attributes`, is a bend's angle or radius. Those lie out of the loop's plane.
pub(crate) fn describes_bend(attributes: &super::Attributes, key: &str) -> bool {
    matches!(key, "angle" | "radius") && attributes.get("aside") == Some("bend")
}
