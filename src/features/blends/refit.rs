//! Finds the vertices and curves of a solid whose faces have been joined up in a new way.
//!
//! Given a draft, this promises a solid whose changed vertices and rims lie on their faces, or else nothing. It does
//! not check that rims keep clear of each other.

use std::f64::consts::PI;

use itertools::{Itertools, iproduct};

use crate::solid::brep::boundary::{Rim, Solid};
use crate::solid::brep::ids::{PerRim, PerVertex, VertexId};
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::meet::{Corner, corner, crease};
use crate::solid::geometry::space::{Point3, Vector3, direction};

/// New curves are true to this many millimetres, or to a hundredth of the solid's precision if that is more.
const ACCURACY: f64 = 1e-6;
/// In how many steps an old rim guides a new one.
pub(super) const GUIDE_STEPS: usize = 12;

/// A rim as it is to be, and the points that it is to follow if its surfaces are new.
pub(super) struct DraftRim {
    pub rim: Rim,
    pub guide: Option<Vec<Point3>>,
}

/// A solid whose rims say what is to meet what, while its vertices and curves are still where they were.
pub(super) struct Draft {
    /// `None` for a rim that has gone.
    pub rims: PerRim<Option<DraftRim>>,
    pub vertices: PerVertex<Point3>,
    /// Pairs of vertices that become one. A vertex that only moves is paired with itself.
    pub welds: Vec<[VertexId; 2]>,
}

impl Draft {
    /// The draft that changes nothing.
    pub fn of(solid: &Solid) -> Self {
        let rims = solid.rims.iter().map(|rim| Some(DraftRim { rim: rim.clone(), guide: None })).collect();
        Self { rims, vertices: solid.vertices.clone(), welds: Vec::new() }
    }

    /// Puts each welded vertex where the faces of `solid` now meet, and fits the rims to that.
    ///
    /// The faces must meet to within some `doubt`, and no vertex may move by more than `farthest`.
    pub fn refitted(self, solid: &Solid, farthest: f64, doubt: f64) -> Option<Solid> {
        let Self { rims, mut vertices, welds } = self;
        let mut welded = vertices.sets();
        for &[a, b] in &welds {
            welded.join(a, b);
        }
        let mut drafts = rims.into_iter().flatten().collect_vec();
        for draft in &mut drafts {
            draft.rim.ends = draft.rim.ends.map(|end| welded.leader(end));
        }
        // For each vertex that is to move, the old vertices that it stands for.
        let moving = welds.iter().flatten().copied().unique().into_group_map_by(|&vertex| welded.leader(vertex));
        let incidences = drafts.iter().flat_map(|draft| iproduct!(draft.rim.ends, draft.rim.faces));
        for (vertex, faces) in incidences.filter(|(vertex, _)| moving.contains_key(vertex)).unique().into_group_map() {
            let old = &moving[&vertex];
            let mean = old.iter().map(|&member| vertices[member].coords).sum::<Vector3>() / old.len() as f64;
            let Corner { point, miss } =
                corner(&faces.iter().map(|&face| &solid.faces[face].surface).collect_vec(), mean.into());
            if miss > doubt || (point.coords - mean).norm() > farthest {
                return None;
            }
            vertices[vertex] = point;
        }

        let mut rims = PerRim::default();
        for DraftRim { mut rim, guide } in drafts {
            if rim.ends.iter().any(|end| moving.contains_key(end)) {
                if rim.faces[0] == rim.faces[1] {
                    return None;
                }
                rim.curve = refitted_curve(solid, &rim, guide, rim.ends.map(|end| vertices[end]), doubt)?;
            }
            rims.push(rim);
        }
        Some(Solid { vertices, rims, faces: solid.faces.clone(), precision: solid.precision })
    }
}

/// The curve of a rim between its new `ends`. `None` if those have passed each other, so that the rim is used up.
fn refitted_curve(
    solid: &Solid,
    rim: &Rim,
    guide: Option<Vec<Point3>>,
    ends: [Point3; 2],
    doubt: f64,
) -> Option<Curve> {
    // A line or a conic between the same surfaces is only made longer or shorter.
    let guide = match (guide, &rim.curve) {
        (Some(guide), _) => guide,
        (None, Curve::Line(from, to)) => {
            let length = (ends[1] - ends[0]).dot(&(to - from).normalize());
            return (length > doubt).then_some(Curve::Line(ends[0], ends[1]));
        }
        (None, &Curve::Conic { centre, x, y, sweep: old_sweep, .. }) => {
            let curve = Curve::conic(centre, x, y, ends, rim.ends[0] == rim.ends[1]);
            let reaches_ends = (0..2).all(|end| (curve.point(end as f64) - ends[end]).norm() <= doubt);
            // Ends that have passed each other would send it the other way round.
            let keeps_its_way = matches!(curve, Curve::Conic { sweep, .. } if (sweep - old_sweep).abs() < PI);
            return (reaches_ends && keeps_its_way && curve.length() > doubt).then_some(curve);
        }
        (None, spline) => spline.points(2 * GUIDE_STEPS).collect(),
    };
    let surfaces = rim.faces.map(|face| &solid.faces[face].surface);
    let settled = guide.into_iter().map(|point| corner(&surfaces, point).point);
    let settled = settled.dedup_by(|a, b| (*a - *b).norm() <= doubt).collect_vec();
    crease(surfaces, &between(ends, &settled, doubt)?, ACCURACY.max(solid.precision / 100.0), doubt)
}

/// The part of a chain of points that lies between two new ends, with those. Nothing, if they have passed each other.
fn between([start, finish]: [Point3; 2], points: &[Point3], doubt: f64) -> Option<Vec<Point3>> {
    let heading = |i: usize| direction(points[(i + 1).min(points.len() - 1)] - points[i.saturating_sub(1)]);
    // Each end is compared with its own half only, since a closed chain comes back to it.
    let half = points.len() / 2;
    let first = (0..=half).find(|&i| (points[i] - start).dot(&heading(i)) > doubt);
    let last = (half..points.len()).rfind(|&i| (finish - points[i]).dot(&heading(i)) > doubt);
    match first.zip(last) {
        Some((first, last)) => Some([&[start], &points[first..=last], &[finish]].concat()),
        None => ((finish - start).dot(&heading(half)) > doubt).then(|| vec![start, finish]),
    }
}
