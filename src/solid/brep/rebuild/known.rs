//! Curves in which surfaces are known to meet, because a file gave them as rims or a blend as its stations.
//!
//! Tangent surfaces do not fix the curve between them, and free-form ones are tangent only roughly. So where a new rim
//! runs along such a curve it is a part of that curve, and a new vertex is where that curve meets the other faces.

use itertools::Itertools;

use crate::solid::brep::boundary::{Joint, Solid};
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::{Extent, Point3};
use crate::solid::geometry::surface::Surface;

#[derive(Default)]
pub(crate) struct KnownCurves(Vec<KnownCurve>);

struct KnownCurve {
    curve: Curve,
    extent: Extent,
    /// Those that meet in it.
    surfaces: [Surface; 2],
    /// That of the solid or the blend which it comes from.
    precision: f64,
}

impl KnownCurves {
    /// Adds those rims of a solid that are smooth, or lie on a free-form face.
    pub fn add(&mut self, solid: &Solid) {
        for rim in solid.rims.iter() {
            let surfaces = rim.faces.map(|face| solid.faces[face].surface.clone());
            if surfaces.iter().any(|surface| matches!(surface, Surface::Free(_))) || solid.joint(rim) == Joint::Smooth {
                self.add_curve(rim.curve.clone(), surfaces, solid.precision);
            }
        }
    }

    /// Adds a curve that lies on two surfaces to some `precision`.
    pub fn add_curve(&mut self, curve: Curve, surfaces: [Surface; 2], precision: f64) {
        /// Enough for a box that is then grown by several chord errors.
        const STEPS: usize = 32;
        let extent = curve.points(STEPS).collect();
        self.0.push(KnownCurve { curve, extent, surfaces, precision });
    }

    /// The curves within `reach` of a point in which two of some surfaces meet.
    fn among<'a>(
        &'a self,
        surfaces: &'a [&Surface],
        point: Point3,
        reach: f64,
        doubt: f64,
    ) -> impl Iterator<Item = &'a KnownCurve> {
        self.0.iter().filter(move |known| {
            known.extent.grown(reach).holds(point)
                && known.surfaces.iter().all(|beside| surfaces.iter().any(|surface| beside.is(surface, doubt)))
        })
    }

    /// The point within `reach` of a `rough` one at which a known curve between two of some surfaces meets the others.
    pub(super) fn corner(&self, surfaces: &[&Surface], rough: Point3, reach: f64, doubt: f64) -> Option<Point3> {
        let corners = self.among(surfaces, rough, reach, doubt).filter_map(|known| {
            let others =
                surfaces.iter().filter(|surface| !known.surfaces.iter().any(|beside| beside.is(surface, doubt)));
            known.meeting(&others.copied().collect_vec(), rough, reach, doubt.max(known.precision))
        });
        corners.min_by(|a, b| (a - rough).norm().total_cmp(&(b - rough).norm()))
    }

    /// The part of a known curve between two surfaces that a `guide` follows. The guide's ends must be exact.
    pub(super) fn crease(&self, surfaces: [&Surface; 2], guide: &[Point3], reach: f64, doubt: f64) -> Option<Curve> {
        let ends = [guide[0], guide[guide.len() - 1]];
        let middle = guide[guide.len() / 2].lerp(&guide[(guide.len() - 1) / 2], 0.5);
        self.among(&surfaces, middle, reach, doubt).find_map(|known| {
            let within = doubt.max(known.precision);
            let reaches = |end: &Point3| (known.curve.point(known.curve.position_of(*end)) - end).norm() <= within;
            // A closed curve joins two points both ways round.
            let mut parts = [known.curve.clone(), known.curve.reversed()].into_iter().filter_map(|way| {
                let part = way.between(ends, within)?;
                let early = guide[0].lerp(&guide[1], 0.5);
                let positions = [early, middle].map(|point| part.position_of(point));
                let follows = (part.point(positions[1]) - middle).norm() <= reach && positions[0] <= positions[1];
                (follows && positions[1] > 0.0 && positions[1] < 1.0).then_some(part)
            });
            if ends.iter().all(reaches) { parts.next() } else { None }
        })
    }
}

impl KnownCurve {
    /// Its point within `reach` of a `rough` one that is also on some `others`.
    fn meeting(&self, others: &[&Surface], rough: Point3, reach: f64, within: f64) -> Option<Point3> {
        /// Newton's method converges in a few, where the curve crosses the surfaces.
        const ROUNDS: usize = 12;
        let is_on_all = |point: &Point3| {
            (point - rough).norm() <= reach && others.iter().all(|surface| surface.distance(*point) <= within)
        };
        // Where the curve runs on smoothly into another surface it does not cross it, but ends there.
        let end = [0.0, 1.0].map(|at| self.curve.point(at)).into_iter().filter(is_on_all);
        let end = end.min_by(|a, b| (a - rough).norm().total_cmp(&(b - rough).norm()));
        if end.is_some() && !others.is_empty() {
            return end;
        }
        let mut at = self.curve.position_of(rough);
        for _ in 0..ROUNDS {
            let (point, slope) = self.curve.evaluate(at);
            let (mut pull, mut weight) = (0.0, f64::MIN_POSITIVE);
            for (height, normal) in others.iter().map(|surface| surface.height(point)) {
                pull -= height * normal.dot(&slope);
                weight += normal.dot(&slope).powi(2);
            }
            at = (at + pull / weight).clamp(0.0, 1.0);
        }
        Some(self.curve.point(at)).filter(is_on_all)
    }
}
