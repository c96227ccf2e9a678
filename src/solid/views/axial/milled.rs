//! Names the faces of a lathe part that are not turned, as a machinist would list them.

use itertools::Itertools;

use crate::solid::brep::boundary::Joint;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::space::{Axes, Frame, are_parallel, are_square, range};
use crate::solid::geometry::surface::Surface;

/// How many kinds of detail the list names, so that it stays one line.
const MOST_NAMED: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Flat,
    /// A lone flat that looks towards the axis, as the side of a slot does.
    Wall,
    CrossHole,
    AxialHole,
    Keyway,
    HexagonSocket,
    Other,
}

/// Some milled faces that hang together.
struct Detail {
    shape: Shape,
    /// Of a hole.
    diameter: Option<f64>,
    /// Along the axis.
    reach: [f64; 2],
}

/// A list such as `4 holes off the axis of diameter 5.5 at x=0 to 10, a keyway at x=57 to 83`.
pub(super) fn listed(graph: &AdjacencyGraph, axis: &Frame, milled: &[FaceId]) -> String {
    let is_milled = |face: FaceId| milled.binary_search(&face).is_ok();
    let mut groups =
        graph.solid.components(|id, rim| graph.joints[id] != Joint::Convex && rim.faces.into_iter().all(is_milled));
    let mut details: Vec<(Detail, usize)> = Vec::new();
    for faces in groups.lists().into_iter().filter(|faces| is_milled(faces[0])) {
        let detail = Detail::of(graph, axis, &faces);
        match details.iter_mut().find(|(known, _)| known.is_like(&detail)) {
            Some((_, count)) => *count += 1,
            None => details.push((detail, 1)),
        }
    }
    details.sort_by(|(a, _), (b, _)| a.reach[0].total_cmp(&b.reach[0]));
    let named = details.iter().take(MOST_NAMED).map(|(detail, count)| detail.in_words(*count)).join(", ");
    if details.len() > MOST_NAMED { format!("{named} and {} more", details.len() - MOST_NAMED) } else { named }
}

impl Detail {
    fn of(graph: &AdjacencyGraph, axis: &Frame, faces: &[FaceId]) -> Self {
        let rounded = |length: f64| (length * 100.0).round() / 100.0 + 0.0;
        let start = axis.origin().coords.dot(&axis.normal());
        let reach = range(faces.iter().flat_map(|&face| graph.reach(face, axis.normal()))).map(|x| rounded(x - start));
        let lengthwise = |face: FaceId| graph.face(face).facing().filter(|normal| are_square(*normal, axis.normal()));
        let is_drilled = faces.iter().all(|&face| !graph.face(face).outward || graph.surface(face).is_plane());
        let bore = faces.iter().find_map(|&face| {
            graph.surface(face).as_cylinder().filter(|cylinder| graph.span_about(face, cylinder.axis).is_full())
        });

        let (shape, diameter) = match (faces, bore) {
            (_, Some(bore)) if is_drilled => {
                let is_axial = are_parallel(bore.axis.normal(), axis.normal());
                (if is_axial { Shape::AxialHole } else { Shape::CrossHole }, Some(rounded(2.0 * bore.radius)))
            }
            (&[face], _) => match lengthwise(face).zip(graph.surface(face).as_plane()) {
                Some((normal, plane)) if normal.dot(&(plane.origin() - axis.origin())) > 0.0 => (Shape::Flat, None),
                Some(_) => (Shape::Wall, None),
                None => (Shape::Other, None),
            },
            _ => {
                let is_plain = faces.iter().all(|&face| !matches!(graph.surface(face), Surface::Free(_)));
                let flats = faces.iter().filter(|&&face| lengthwise(face).is_some()).count();
                match flats {
                    3 if is_plain => (Shape::Keyway, None),
                    6 if is_plain => (Shape::HexagonSocket, None),
                    _ => (Shape::Other, None),
                }
            }
        };
        Self { shape, diameter, reach }
    }

    fn is_like(&self, other: &Self) -> bool {
        /// In millimetres.
        const NEAR: f64 = 0.05;
        (self.shape, self.diameter) == (other.shape, other.diameter)
            && (0..2).all(|end| (self.reach[end] - other.reach[end]).abs() <= NEAR)
    }

    /// The name of so many of these.
    fn in_words(&self, count: usize) -> String {
        let some = |noun: &str| if count == 1 { format!("a {noun}") } else { format!("{count} {noun}s") };
        let what = match self.shape {
            Shape::Flat if count == 6 => "a hexagon".into(),
            Shape::Flat => some("flat"),
            Shape::Wall if count == 2 => "a slot".into(),
            Shape::Wall => some("flat") + " facing the axis",
            Shape::CrossHole => some("cross hole"),
            Shape::AxialHole => some("hole") + " off the axis",
            Shape::Keyway => some("keyway"),
            Shape::HexagonSocket => some("hexagon socket"),
            Shape::Other => some("form"),
        };
        let size = self.diameter.map_or(String::new(), |diameter| format!(" of diameter {diameter}"));
        format!("{what}{size} at x={} to {}", self.reach[0], self.reach[1])
    }
}
