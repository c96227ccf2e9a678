//! Sorts the lines of a drawing by what they may say of a lathe part: step 1 of the paper's section 3-2.

use itertools::Itertools;

use super::halves::{Body, bodies};
use super::signs::{Signs, is_hatching};
use crate::Result;
use crate::drawing::Sketch;
use crate::geom::Tolerance;
use crate::planar::arrangement::{Arrangement, HalfEdgeId};
use crate::planar::ops::extract::drawn_in;
use crate::planar::region::contour::Traced;
use crate::sheet::{Kind, Loop};

/// A body that fills this share of its box is an upright rectangle.
const FILLS_BOX: f64 = 0.999;

/// The lines of a drawing that may show a part.
pub(super) struct Linework<'a> {
    /// Solid and hidden lines, less any frame.
    pub edges: Vec<Traced<'a>>,
    pub signs: Signs<'a>,
    /// The closed bodies of solid lines, less any frame, largest first.
    pub bodies: Vec<Body>,
    /// The longest open run of solid lines that does not branch. It may be a half profile.
    pub path: Vec<Traced<'a>>,
    pub tolerance: Tolerance,
}

impl<'a> Linework<'a> {
    pub fn new(sketch: &'a Sketch) -> Result<Self> {
        // The view that a flat part would be cut from is not that of a lathe part, so those set aside count here too.
        let mut solid = drawn_in(sketch).into_iter().map(Traced::from).collect_vec();
        let is_of_a_view = |guide: &Loop| guide.attributes.get("aside") == Some("view") && !is_hatching(guide);
        solid.extend(guides(sketch, "solid").filter(|traced| is_of_a_view(traced.owner)));
        let arrangement = Arrangement::new(&solid, sketch.tolerance())?;

        let all_bodies = bodies(&arrangement);
        let are_frames = all_bodies.iter().map(|body| is_frame(body, &all_bodies)).collect_vec();
        let (mut bodies, mut is_in_frame) = (Vec::new(), vec![false; solid.len()]);
        for (body, is_frame) in all_bodies.into_iter().zip(are_frames) {
            if is_frame {
                let half_edges = body.faces.iter().flat_map(|&face| arrangement.ring(face));
                for used in half_edges.flat_map(|&half| arrangement.uses(half)) {
                    is_in_frame[used.source()] = true;
                }
            } else {
                bodies.push(body);
            }
        }
        bodies.sort_by(|a, b| b.size().total_cmp(&a.size()));

        let unframed = (0..solid.len()).filter(|&source| !is_in_frame[source]).map(|source| solid[source]);
        Ok(Self {
            edges: unframed.chain(guides(sketch, "hidden")).collect(),
            signs: Signs::new(sketch, &solid),
            bodies,
            path: longest_path(&arrangement, &solid),
            tolerance: sketch.tolerance(),
        })
    }
}

/// The edges of the guides that are drawn in one style.
fn guides<'a>(sketch: &'a Sketch, style: &'a str) -> impl Iterator<Item = Traced<'a>> {
    let guides = sketch.bundles.iter().filter(|bundle| bundle.kind() == Kind::Guide);
    guides.filter(move |guide| guide.attributes.get("style") == Some(style)).flat_map(Traced::all)
}

/// Whether a body is a drawing's frame: an upright rectangle round a shape that is more than a hole in it.
fn is_frame(body: &Body, all: &[Body]) -> bool {
    let area: f64 = body.outline.iter().map(|edge| edge.area_about(body.bounds.min)).sum();
    area >= FILLS_BOX * body.bounds.size().product() && all.iter().any(|other| body.surrounds(other) && !is_hole(other))
}

/// Whether a body may be a round hole or a slot: one face, with at most two straight sides.
fn is_hole(body: &Body) -> bool {
    body.faces.len() <= 1 && body.outline.iter().filter(|edge| edge.arc.is_none()).count() <= 2
}

/// The longest group of edges that encloses nothing and does not branch, from one tip to the other.
fn longest_path<'a>(arrangement: &Arrangement, sources: &[Traced<'a>]) -> Vec<Traced<'a>> {
    let starts_at_tip = |half: &&HalfEdgeId| arrangement.star(arrangement.origin(**half)).len() == 1;
    let mut paths: Vec<Vec<Traced>> = Vec::new();
    // A group with no face but its outside is a tree. One with two tips is a path, and its ring runs there and back.
    for tree in arrangement.groups().iter().filter(|group| group.len() == 1) {
        let ring = arrangement.ring(tree[0]);
        if ring.iter().filter(starts_at_tip).count() == 2 {
            let one_way = ring.iter().cycle().skip_while(|half| !starts_at_tip(half)).take(ring.len() / 2);
            let edges = one_way.map(|&half| sources[arrangement.uses(half)[0].source()].along(arrangement.edge(half)));
            paths.push(edges.collect());
        }
    }
    let length = |path: &[Traced]| path.iter().map(|traced| traced.edge.length()).sum::<f64>();
    paths.into_iter().max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or_default()
}
