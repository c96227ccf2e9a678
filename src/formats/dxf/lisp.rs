//! Writes a drawing as AutoLISP that makes its entities again, which is how Hong, Han and Kim's section 7 hands loops
//! back to the CAD program. `entmake` takes the groups of DXF, with angles in radians.

use std::f64::consts::TAU;
use std::io::Write;

use super::Version;
use super::strings::escape;
use super::tables::Layers;
use crate::Result;
use crate::drawing::Plot;
use crate::geom::{Edge, Point};
use crate::sheet::{Number, Warnings};

/// Writes one call of `entmake` for each edge, on a line of its own. A layer that the drawing lacks is made by that.
pub fn write_lisp(plot: &Plot, out: &mut dyn Write, warnings: &mut Warnings) -> Result<()> {
    let layers = Layers::of(plot, Version::R2000, warnings);
    if let Some(units) = plot.units {
        writeln!(out, "; Lengths are in {units}.")?;
    }
    for path in plot.pages.iter().flat_map(|page| &page.paths) {
        // Within a string, a backslash or a quote would be Lisp.
        let layer = escape(layers.name(&path.layer)).replace('\\', "\\\\").replace('"', "\\\"");
        for edge in &path.edges {
            let (kind, groups) = entity(edge);
            writeln!(out, "(entmake '((0 . \"{kind}\") (8 . \"{layer}\") {groups}))")?;
        }
    }
    Ok(())
}

/// The type of an edge's entity, and the groups that hold its geometry.
fn entity(edge: &Edge) -> (&'static str, String) {
    let Some(arc) = edge.arc else { return ("LINE", format!("{} {}", point(10, edge.start), point(11, edge.finish))) };
    let circle = format!("{} (40 . {})", point(10, arc.centre), real(arc.radius));
    if edge.is_circle() {
        return ("CIRCLE", circle);
    }
    // An arc of AutoCAD's runs counter-clockwise.
    let onward = edge.directed(arc.sweep < 0.0);
    let [from, to] = [onward.start, onward.finish].map(|end| (end.y - arc.centre.y).atan2(end.x - arc.centre.x));
    ("ARC", format!("{circle} (50 . {}) (51 . {})", real(from.rem_euclid(TAU)), real(to.rem_euclid(TAU))))
}

fn point(code: u8, point: Point) -> String {
    format!("({code} {} {} 0.0)", real(point.x), real(point.y))
}

fn real(value: f64) -> String {
    Number(value).with_point()
}
