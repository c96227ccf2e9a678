//! Lays a loop that was a hole in the middle of a blend over the sharp edge that has taken the blend's place.
//!
//! This is Kim and Park's figure 4: a hole or a boss on a blend runs on until it meets the supports. Its new loop may
//! lie on one of them, or on both. It then cuts the sharp edge in two.
//!
//! ```text
//!        support 0     .---.
//!    -----------------+     +------
//!        support 1     '---'
//! ```

use itertools::Itertools;

use super::find::Blend;
use super::refit::{Draft, DraftRim, GUIDE_STEPS};
use crate::solid::brep::boundary::{Coedge, Rim, Solid};
use crate::solid::brep::ids::{FaceId, VertexId};
use crate::solid::geometry::chords::Chords;
use crate::solid::geometry::meet::{Corner, corner};
use crate::solid::geometry::space::Point3;

/// Each rim of the loop is followed in so many steps.
const STEPS: usize = 48;

/// A point of the new loop, and the support that it is on.
#[derive(Clone, Copy)]
struct Landing {
    point: Point3,
    support: FaceId,
}

/// Hands the rims of an inner loop of a blend over to its supports. Surfaces must meet within some `doubt`.
pub(super) fn lay_over_edge(solid: &Solid, draft: &mut Draft, blend: &Blend, walk: &[Coedge], doubt: f64) {
    let mut crossings = Vec::new();
    for &coedge in walk {
        let wall = solid.across(coedge);
        let mut landings =
            solid.points_along(coedge, STEPS).map(|point| land(solid, blend, wall, point, doubt)).collect_vec();
        let mut ends = [solid.start_of(coedge), solid.finish_of(coedge)];
        // A closed rim is begun where it changes sides, if it does.
        let first_change = landings.windows(2).position(|pair| pair[0].support != pair[1].support);
        if let Some(change) = first_change.filter(|_| ends[0] == ends[1]) {
            landings.pop();
            landings.rotate_left((change + 1) % STEPS);
            ends = [draft.vertices.push(landings[0].point); 2];
            crossings.push(ends[0]);
        }
        draft.rims[coedge.rim] = None;
        let runs = landings.chunk_by(|a, b| a.support == b.support).collect_vec();
        let mut start = ends[0];
        for (i, run) in runs.iter().enumerate() {
            let finish = runs.get(i + 1).map_or(ends[1], |next| draft.vertices.push(next[0].point));
            crossings.extend((i + 1 < runs.len()).then_some(finish));
            let rim = Rim { curve: solid.curve(coedge).clone(), ends: [start, finish], faces: [run[0].support, wall] };
            let mut guide = run.iter().map(|landing| landing.point).collect_vec();
            guide.extend((run.len() == 1).then_some(draft.vertices[finish]));
            draft.rims.push(Some(DraftRim { rim, guide: Some(guide) }));
            draft.welds.extend([[start; 2], [finish; 2]]);
            start = finish;
        }
    }
    cut_sharp_rim(draft, blend, &crossings);
}

/// Where a wall meets the supports, near a point at which it met the blend.
fn land(solid: &Solid, blend: &Blend, wall: FaceId, point: Point3, doubt: f64) -> Landing {
    let [first, second] =
        blend.supports.map(|support| corner(&[&solid.faces[wall].surface, &solid.faces[support].surface], point));
    let Corner { point, miss } = first;
    // The first support ends where the second's surface crosses it.
    let other = &solid.faces[blend.supports[1]];
    let (height, _) = other.surface.height(point);
    let is_within = (height < 0.0) == (other.outward == blend.is_convex);
    if miss <= doubt && (is_within || second.miss > doubt) {
        Landing { point, support: blend.supports[0] }
    } else {
        Landing { point: second.point, support: blend.supports[1] }
    }
}

/// Takes out of the sharp rim the stretches between each two of some vertices.
fn cut_sharp_rim(draft: &mut Draft, blend: &Blend, crossings: &[VertexId]) {
    let Some(&first) = crossings.first() else { return };
    let sharp_rims = draft.rims.entries().filter_map(|(id, rim)| {
        let DraftRim { rim, guide } = rim.as_ref()?;
        let guide = Chords(guide.clone().filter(|_| rim.faces == [blend.supports[1], blend.supports[0]])?);
        let miss = (guide.point(guide.nearest_station(draft.vertices[first])) - draft.vertices[first]).norm();
        Some((id, rim.clone(), guide, miss))
    });
    let Some((id, whole, guide, _)) = sharp_rims.min_by(|(.., a), (.., b)| a.total_cmp(b)) else { return };
    draft.rims[id] = None;
    let stops = crossings.iter().map(|&vertex| (guide.nearest_station(draft.vertices[vertex]), vertex));
    let stops = stops.sorted_by(|(a, _), (b, _)| a.total_cmp(b));
    let last = (guide.0.len() - 1) as f64;
    for ((from, start), (to, finish)) in
        [(0.0, whole.ends[0])].into_iter().chain(stops).chain([(last, whole.ends[1])]).tuples()
    {
        let points = (0..=GUIDE_STEPS).map(|i| guide.point(from + (to - from) * i as f64 / GUIDE_STEPS as f64));
        draft.rims.push(Some(DraftRim {
            rim: Rim { ends: [start, finish], ..whole.clone() },
            guide: Some(points.collect()),
        }));
    }
}
