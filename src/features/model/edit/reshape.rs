//! The plain changes to a sheet's geometry, of which every edit is made.

use crate::features::model::feature::plane_of;
use crate::geom::{Arc, Edge, Placement, Point, unit};
use crate::sheet::{Number, Sheet, keys};
use crate::solid::geometry::space::Frame;
use crate::solid::views::plane::set_plane;

/// A scaled radius keeps this many digits, so that 3 scaled by 4/3 is 4 again.
const RADIUS_DIGITS: i32 = 14;

/// Moves the vertices of a sheet's loops. An arc keeps its sweep.
pub(super) fn move_vertices(sheet: &mut Sheet, new_place: impl Fn(Point) -> Point) {
    move_corners(sheet, |vertex, _| new_place(vertex));
}

/// Likewise, where a vertex's new place depends on the edges that come to it and leave it.
pub(super) fn move_corners(sheet: &mut Sheet, new_place: impl Fn(Point, [&Edge; 2]) -> Point) {
    for each in &mut sheet.loops {
        let old: Vec<Edge> = each.edges().copied().collect();
        let count = old.len();
        let starts: Vec<Point> =
            (0..count).map(|i| new_place(old[i].start, [&old[(i + count - 1) % count], &old[i]])).collect();
        for (i, half) in each.half_edges.iter_mut().enumerate() {
            *half = half.along(with_new_ends(&old[i], starts[i], starts[(i + 1) % count]));
        }
        each.attributes = each.attributes.without(keys::describes_geometry);
    }
}

fn with_new_ends(edge: &Edge, start: Point, finish: Point) -> Edge {
    // An edge whose ends move alike is only shifted, which keeps an arc's radius exact, and a circle whole.
    if start - edge.start == finish - edge.finish {
        Placement::translation(start - edge.start).edge(edge)
    } else {
        Edge::bulged(start, finish, edge.bulge())
    }
}

/// Scales a sheet's loops about a centre.
pub(super) fn scale(sheet: &mut Sheet, factor: f64, centre: Point) {
    let scaling = Placement::scaling(factor, centre);
    for each in &mut sheet.loops {
        for half in &mut each.half_edges {
            let mut edge = scaling.edge(&half.edge);
            edge.arc = edge.arc.map(|arc| Arc { radius: Number::rounded(arc.radius, RADIUS_DIGITS).0, ..arc });
            *half = half.along(edge);
        }
        each.attributes = each.attributes.without(keys::describes_geometry);
    }
}

/// Puts a sheet somewhere else in space.
pub(super) fn place(sheet: &mut Sheet, motion: &Frame) {
    if let Some(plane) = current_plane(sheet) {
        set_plane(&mut sheet.attributes, &(motion * plane));
    }
}

/// The plane of a sheet that is being edited.
///
/// It had one as a feature, and has none only if this edit has moved it out of range. It is harmless to leave such a
/// sheet as it is: every edit ends in `Model::replace`, which reads the plane again and reports the fault.
pub(super) fn current_plane(sheet: &Sheet) -> Option<Frame> {
    plane_of(&sheet.attributes).ok()
}

/// Whether moving its vertices has turned an edge of a profile round, or left nothing of it.
pub(super) fn is_inverted(old: &Sheet, new: &Sheet) -> bool {
    let tolerance = new.tolerance().get();
    let mut edges = old.loops.iter().zip(&new.loops).flat_map(|(old, new)| old.edges().zip(new.edges()));
    edges.any(|(old, new)| {
        let length_left = new.chord().dot(&unit(old.chord()));
        old.start != old.finish && length_left < old.chord().norm().min(tolerance) / 2.0
    })
}
