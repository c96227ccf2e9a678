//! Splits off ribs that stand in the corner of two faces, where no one face holds their loop of concave edges.
//!
//! Given a sharp solid, this promises the solid without its gussets, and each of those as an exact prism.
//!
//! A gusset has two flat cheeks, each with a foot on both faces, and a back between them. Without it, those faces run
//! on to meet each other. Seen from the side, a cheek's loop is:
//!
//! ```text
//!           | 0
//!           |\
//!    foot 0 | \  back, which may be several faces
//!           |__\____
//!          1     2
//!           foot 1
//! ```

use itertools::Itertools;

use super::candidate::Candidate;
use super::footprint::footprint;
use super::frames::looking;
use super::protrusions::Split;
use crate::features::kind::FeatureKind;
use crate::solid::brep::boundary::{Coedge, Joint, Rim, Solid};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, VertexId};
use crate::solid::brep::walls::View;
use crate::solid::geometry::space::Axes;
use crate::solid::sweep::Sweep;

/// Two cheeks face opposite ways if the dot product of their normals is below this.
const OPPOSITE: f64 = -0.999_999;

/// A flat face whose one loop has two concave edges in a row, on flat faces, and is convex elsewhere.
struct Cheek {
    face: FaceId,
    /// Its loop, from its first foot.
    walk: Vec<Coedge>,
    /// The faces on which its two feet stand.
    hosts: [FaceId; 2],
    /// The faces beyond the rest of its loop, in order.
    back: Vec<FaceId>,
    /// The start of its first foot, the corner between its feet, and the finish of its second.
    vertices: [VertexId; 3],
}

impl Cheek {
    fn new(graph: &AdjacencyGraph, face: FaceId) -> Option<Self> {
        let solid = &graph.solid;
        let is_foot = |coedge: &Coedge| graph.joints[coedge.rim] != Joint::Convex;
        if !graph.surface(face).is_plane() || graph.coedges[face].iter().copied().filter(is_foot).count() != 2 {
            return None;
        }
        let [mut walk] = graph.loops(face).into_iter().collect_array().filter(|[walk]| walk.len() > 2)?;
        let first = walk.iter().circular_tuple_windows().position(|(a, b)| is_foot(a) && is_foot(b))?;
        walk.rotate_left(first);
        let hosts = [0, 1].map(|foot| solid.across(walk[foot]));
        let stands =
            (0..2).all(|foot| graph.joints[walk[foot].rim] == Joint::Concave && graph.surface(hosts[foot]).is_plane());
        let back = walk[2..].iter().map(|&coedge| solid.across(coedge)).collect();
        let vertices = [0, 1, 2].map(|i| solid.start_of(walk[i]));
        stands.then_some(Self { face, walk, hosts, back, vertices })
    }
}

/// Splits off the gussets, if there are any.
pub(super) fn split(graph: &AdjacencyGraph) -> Option<Split> {
    let solid = &graph.solid;
    let cheeks = graph.faces().filter_map(|face| Cheek::new(graph, face)).collect_vec();
    let (mut rest, mut protrusions) = (solid.clone(), Vec::new());
    let (mut is_gone, mut hosts) = (solid.faces.each(false), solid.faces.sets());
    for (near, far) in cheeks.iter().tuple_combinations() {
        let Some(rib) = rib(graph, near, far) else { continue };
        let Some(corner) = corner_under(solid, near, far) else { continue };
        rest.rims.push(corner);
        hand_over_back(graph, near, &mut rest);
        // A gusset as wide as a face has cut that in two. The cheeks list their feet in opposite orders.
        hosts.join(near.hosts[0], far.hosts[1]);
        hosts.join(near.hosts[1], far.hosts[0]);
        for &face in near.back.iter().chain([&near.face, &far.face]) {
            is_gone[face] = true;
        }
        protrusions.push(rib);
    }
    if protrusions.is_empty() {
        return None;
    }
    for rim in rest.rims.as_mut_slice() {
        rim.faces = rim.faces.map(|face| hosts.leader(face));
    }
    Some(Split { rest: rest.part(|face| !is_gone[face] && hosts.leader(face) == face).merged(), protrusions })
}

/// The rib between two cheeks, if they have one back and stand on the same surfaces.
fn rib(graph: &AdjacencyGraph, near: &Cheek, far: &Cheek) -> Option<Candidate> {
    if !near.back.iter().eq(far.back.iter().rev()) {
        return None;
    }
    let normal = graph.face(near.face).facing()?;
    let frame = looking(normal);
    let is_prism =
        near.back.iter().all(|&face| graph.coedges[face].len() == 4 && graph.is_wall(face, &View::Along(frame)))
            && graph.face(far.face).facing()?.dot(&normal) < OPPOSITE
            && (0..2).all(|foot| {
                graph.surface(near.hosts[foot]).is(graph.surface(far.hosts[1 - foot]), graph.tolerance().get())
            });
    if !is_prism {
        return None;
    }
    let profile = footprint(graph, &near.walk, &frame)?;
    let heights = [near, far].map(|cheek| graph.reach(cheek.face, frame.normal())[0]);
    // What is more than half as thick as it is long is as well explained by the steps beside it.
    let is_thin = (heights[1] - heights[0]).abs() < profile.bounds().size().max() / 2.0;
    is_thin.then(|| Candidate::addition(FeatureKind::Rib, Sweep::prism(&frame, profile, heights)))
}

/// The rim in which the two hosts meet under a gusset. It runs on from the one that ends at the near cheek.
fn corner_under(solid: &Solid, near: &Cheek, far: &Cheek) -> Option<Rim> {
    let (here, there) = (near.vertices[1], far.vertices[1]);
    let beside = solid.rims.iter().find(|rim| rim.ends.contains(&here) && !rim.faces.contains(&near.face))?;
    let ends = if beside.ends[0] == here { [there, here] } else { [here, there] };
    Some(Rim::line(&solid.vertices, ends, beside.faces))
}

/// Gives the rim at each end of a gusset's back to the face that the gusset stood on there.
fn hand_over_back(graph: &AdjacencyGraph, cheek: &Cheek, rest: &mut Solid) {
    let backs = [cheek.back[cheek.back.len() - 1], cheek.back[0]];
    let tips = [cheek.vertices[0], cheek.vertices[2]];
    for foot in 0..2 {
        for &coedge in &graph.coedges[backs[foot]] {
            if graph.solid.rims[coedge.rim].ends.contains(&tips[foot]) && graph.solid.across(coedge) != cheek.face {
                rest.rims[coedge.rim].set_face(coedge, cheek.hosts[foot]);
            }
        }
    }
}
