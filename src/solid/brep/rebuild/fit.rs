//! Finds the exact vertices and curves of a draft, by intersecting its surfaces.
//!
//! Given a draft, this promises a solid whose every vertex and rim lies on its faces, or else the place at which
//! none could be found. It does not check that rims keep clear of each other.
//!
//! Facets blur what happens within a chord error of a vertex, and far more where faces are tangent. One true vertex
//! may show as several, joined by short rims. So those rims are closed up whose ends prove to be one point, or to
//! lie on no point at all.

use itertools::{Itertools, iproduct};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::draft::{Course, Draft, DraftRim};
use super::known::KnownCurves;
use super::{Fault, PRECISION};
use crate::solid::brep::boundary::{Rim, Solid};
use crate::solid::brep::ids::{FaceId, PerRim, VertexId};
use crate::solid::geometry::chords::Chords;
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::meet::{Corner, corner, crease, tangent_corner};
use crate::solid::geometry::space::Point3;
use crate::solid::geometry::surface::Surface;

/// How often rims are closed up, and their vertices found again.
const MOST_ROUNDS: usize = 8;
/// Tangent faces keep within a chord error of each other for about this many chord errors.
const BLUR: f64 = 60.0;

pub(super) struct Fitter<'a> {
    /// The chord error of the mesh that the draft came from.
    pub chord: f64,
    /// Surfaces that miss a point by less than this meet there.
    pub doubt: f64,
    pub known: &'a KnownCurves,
}

impl Fitter<'_> {
    pub fn fitted(&self, mut draft: Draft, precision: f64) -> Result<Solid, Fault> {
        let had_rims = draft.rims.iter().flat_map(|rim| rim.faces).sorted_unstable().dedup().collect_vec();
        let mut places = self.places(&draft);
        for _ in 0..MOST_ROUNDS {
            if !self.close_up(&mut draft, &places) {
                break;
            }
            places = self.places(&draft);
        }
        for (vertex, place) in places.into_iter().sorted_unstable_by_key(|&(vertex, _)| vertex) {
            let rough = &mut draft.vertices[vertex].point;
            *rough = place.ok_or(Fault::new("surfaces graze each other", *rough))?;
        }

        let mut rims = PerRim::default();
        for rim in &draft.rims {
            rims.push(Rim { curve: self.curve(&draft, rim)?, ends: rim.ends, faces: rim.faces });
        }
        // A face that has lost all its rims was only a blur. So was one that never had any, unless it is a whole ball
        // or ring.
        let has_rims = rims.iter().flat_map(|rim| rim.faces).sorted_unstable().dedup().collect_vec();
        let vertices = draft.vertices.iter().map(|vertex| vertex.point).collect();
        let solid = Solid { vertices, rims, faces: draft.faces, precision };
        let is_whole = |face: FaceId| had_rims.binary_search(&face).is_err() && !solid.faces[face].surface.is_endless();
        Ok(solid.part(|face| has_rims.binary_search(&face).is_ok() || is_whole(face)))
    }

    /// Where each vertex that has rims is, if its faces meet near it.
    fn places(&self, draft: &Draft) -> FxHashMap<VertexId, Option<Point3>> {
        let incidences = draft.rims.iter().flat_map(|rim| iproduct!(rim.ends, rim.faces)).sorted_unstable().dedup();
        let faces_round = incidences.into_group_map();
        let places = faces_round.into_par_iter().map(|(vertex, faces)| {
            let surfaces = faces.iter().map(|&face| &draft.faces[face].surface).collect_vec();
            let rough = draft.vertices[vertex];
            (vertex, if rough.is_exact { Some(rough.point) } else { self.place(&surfaces, rough.point) })
        });
        places.collect()
    }

    /// The point near a `rough` one that is on all of some surfaces.
    fn place(&self, surfaces: &[&Surface], rough: Point3) -> Option<Point3> {
        let is_near = |exact: &Point3| (exact - rough).norm() <= BLUR * self.chord;
        let on_known_curve = self.known.corner(surfaces, rough, BLUR * self.chord, self.doubt);
        if on_known_curve.is_some() {
            return on_known_curve;
        }
        let Corner { point, miss } = corner(surfaces, rough);
        let crossing = (miss <= self.doubt).then_some(point);
        // Where surfaces are tangent the search stops short, though it is on them all. Their normals then do better.
        let touching = tangent_corner(surfaces, crossing.unwrap_or(rough)).filter(is_near);
        touching.or(crossing)
    }

    /// Closes up the short rims that have no counterpart in the exact solid. Tells whether there were any.
    fn close_up(&self, draft: &mut Draft, places: &FxHashMap<VertexId, Option<Point3>>) -> bool {
        let short = draft.rims.iter().enumerate().filter_map(|(place, rim)| {
            let length = Chords(draft.guide(rim)).length();
            (matches!(rim.course, Course::Rough(_)) && length <= BLUR * self.chord).then_some((place, length))
        });
        let (mut welded, mut is_moved, mut closed) = (draft.vertices.sets(), draft.vertices.each(false), Vec::new());
        for (place, length) in short.sorted_by(|(_, a), (_, b)| a.total_cmp(b)) {
            let DraftRim { ends: [start, finish], faces, .. } = draft.rims[place];
            let is_false = match (places[&start], places[&finish]) {
                // A small ring is true, unless its faces only touch.
                _ if start == finish => length <= self.chord || are_tangent(draft, faces, draft.vertices[start].point),
                (Some(a), Some(b)) => (a - b).norm() <= self.doubt,
                // An end that has been welded must be looked for again before it is judged.
                _ => !is_moved[start] && !is_moved[finish],
            };
            if is_false {
                welded.join(start, finish);
                (is_moved[start], is_moved[finish]) = (true, true);
                closed.push(place);
            }
        }

        // Of the vertices that become one, an exact one stands for all.
        for vertex in closed.iter().flat_map(|&place| draft.rims[place].ends) {
            if draft.vertices[vertex].is_exact {
                draft.vertices[welded.leader(vertex)] = draft.vertices[vertex];
            }
        }
        let mut place = 0..;
        draft.rims.retain(|_| !closed.contains(&place.next().unwrap_or_default()));
        for rim in &mut draft.rims {
            rim.ends = rim.ends.map(|end| welded.leader(end));
        }
        !closed.is_empty()
    }

    fn curve(&self, draft: &Draft, rim: &DraftRim) -> Result<Curve, Fault> {
        if let Course::Exact(curve) = &rim.course {
            return Ok(curve.clone());
        }
        let (guide, surfaces) = (draft.guide(rim), rim.faces.map(|face| &draft.faces[face].surface));
        // A curve cannot be truer than its ends.
        let ends = [guide[0], guide[guide.len() - 1]];
        let miss = iproduct!(surfaces, ends).map(|(surface, end)| surface.distance(end)).fold(0.0, f64::max);
        let known = self.known.crease(surfaces, &guide, BLUR * self.chord, self.doubt);
        known
            .or_else(|| crease(surfaces, &guide, PRECISION.max(2.0 * miss), self.doubt))
            .ok_or(Fault::new("surfaces graze each other", guide[guide.len() / 2]))
    }
}

/// Whether two faces lie along each other at a point.
fn are_tangent(draft: &Draft, faces: [FaceId; 2], point: Point3) -> bool {
    /// The sine of the angle between facets that stand for one direction.
    const SLIGHT: f64 = 0.1;
    let [a, b] = faces.map(|face| draft.faces[face].surface.normal(point));
    a.cross(&b).norm() < SLIGHT
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::Point;
    use crate::solid::brep::boundary::Face;
    use crate::solid::geometry::space::{Frame, Vector3};
    use crate::solid::geometry::surface::Meridian;

    #[test]
    fn a_face_with_no_rims_is_kept_only_if_it_closes_on_itself() {
        let ball = Surface::Turned(Frame::identity(), Meridian::Circle { centre: Point::origin(), radius: 1.0 });
        let surfaces =
            [Surface::plane(Point3::origin(), Vector3::z()), ball, Surface::cylinder(Frame::identity(), 1.0)];
        let faces = surfaces.into_iter().map(|surface| Face { surface, outward: true, numbers: Vec::new() }).collect();
        let draft = Draft { vertices: Default::default(), faces, rims: Vec::new() };
        let fitter = Fitter { chord: 0.01, doubt: 0.001, known: &KnownCurves::default() };
        let solid = fitter.fitted(draft, PRECISION).ok().unwrap();
        assert_eq!(solid.faces.iter().map(|face| face.surface.as_sphere().is_some()).collect_vec(), [true]);
    }
}
