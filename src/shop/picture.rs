//! Pictures of a strip.

use crate::drawing::{Page, Path, Style};
use crate::geom::Edge;
use crate::planar::region::profile::Profile;

pub(super) fn stroke(edges: Vec<Edge>, style: Style) -> Path {
    Path { edges, layer: "0".into(), style, aside: None, note: None }
}

/// A filled area, with its entry in the legend.
pub(super) fn filled(profile: Profile, caption: String) -> Page {
    let paths = profile.0.iter().map(|run| stroke(run.clone(), Style::Solid)).collect();
    Page { paths, fill: profile.0, caption: Some(caption), ..Page::default() }
}

/// Likewise, in the colour of stock.
pub(super) fn stock(profile: Profile, caption: String) -> Page {
    let mut page = filled(profile, caption);
    page.attributes.set("op", "add");
    page
}
