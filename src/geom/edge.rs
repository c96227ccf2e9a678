//! A directed line or arc.

use std::cmp::Ordering;
use std::f64::consts::{PI, TAU};

use super::{Arc, Bounds, Point, Vector, distance, heading, midway, point_key, rotated, turn, unit};

/// A line or an arc, directed from `start` to `finish`.
///
/// An arc keeps the centre and radius that it was drawn with, so its ends may lie off its circle by the tolerance.
/// A position along an edge is a fraction of its length, from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    /// Where the edge begins.
    pub start: Point,
    /// Where it ends: the same as `start` for a circle.
    pub finish: Point,
    /// `None` for a line.
    pub arc: Option<Arc>,
}

impl Edge {
    /// A straight edge.
    #[inline]
    pub fn line(start: Point, finish: Point) -> Self {
        Self { start, finish, arc: None }
    }

    /// A counter-clockwise circle that starts at its rightmost point.
    pub fn circle(centre: Point, radius: f64) -> Self {
        Self::arc_degrees(centre, radius, 0.0, 360.0)
    }

    /// An arc by its starting angle and its sweep, both in degrees.
    pub(crate) fn arc_degrees(centre: Point, radius: f64, from: f64, sweep: f64) -> Self {
        let start = centre + heading(from) * radius;
        let finish = if sweep.abs() >= 360.0 { start } else { centre + heading(from + sweep) * radius };
        Self { start, finish, arc: Some(Arc { centre, radius, sweep: sweep.to_radians().clamp(-TAU, TAU) }) }
    }

    /// A polyline's segment: `bulge` is the tangent of a quarter of the sweep, and 0 for a line.
    pub fn bulged(start: Point, finish: Point, bulge: f64) -> Self {
        /// Flatter than this, the centre is so far off that rounding it moves the arc more than flattening does.
        const FLAT: f64 = 1e-8;
        Self { start, finish, arc: (bulge.abs() > FLAT && start != finish).then(|| Arc::bulged(start, finish, bulge)) }
    }

    /// The same edge, run the other way.
    #[inline]
    pub fn reversed(&self) -> Self {
        Self { start: self.finish, finish: self.start, arc: self.arc.map(|arc| Arc { sweep: -arc.sweep, ..arc }) }
    }

    /// The edge as it is, or reversed.
    #[inline]
    pub(crate) fn directed(&self, reverse: bool) -> Self {
        if reverse { self.reversed() } else { *self }
    }

    /// The length along the edge.
    #[inline]
    pub fn length(&self) -> f64 {
        self.arc.map_or_else(|| self.chord().norm(), |arc| arc.radius * arc.sweep.abs())
    }

    /// The step from start to finish.
    #[inline]
    pub(crate) fn chord(&self) -> Vector {
        self.finish - self.start
    }

    /// The angle turned in radians, which is 0 for a line.
    #[inline]
    pub fn sweep(&self) -> f64 {
        self.arc.map_or(0.0, |arc| arc.sweep)
    }

    /// The tangent of a quarter of the sweep.
    pub(crate) fn bulge(&self) -> f64 {
        (self.sweep() / 4.0).tan()
    }

    /// One over the radius: positive where the edge bends left.
    #[inline]
    pub(crate) fn curvature(&self) -> f64 {
        self.arc.map_or(0.0, |arc| arc.sweep.signum() / arc.radius)
    }

    /// Whether the edge is a whole circle.
    #[inline]
    pub fn is_circle(&self) -> bool {
        self.arc.is_some_and(|arc| arc.is_circle())
    }

    /// The point at a position along the edge, or beyond it on the same line or circle.
    #[inline]
    pub fn point(&self, at: f64) -> Point {
        match self.arc {
            _ if at == 0.0 => self.start,
            _ if at == 1.0 => self.finish,
            None => self.start + self.chord() * at,
            Some(arc) => {
                let radial = arc.project(self.start) - arc.centre;
                let angle = arc.sweep * at;
                arc.centre + if angle.abs() == PI { -radial } else { rotated(radial, angle) }
            }
        }
    }

    /// The point half way along.
    pub(crate) fn middle(&self) -> Point {
        if self.arc.is_some() { self.point(0.5) } else { midway(self.start, self.finish) }
    }

    /// The unit direction of travel at a position along the edge.
    #[inline]
    pub fn tangent(&self, at: f64) -> Vector {
        self.arc.map_or_else(|| unit(self.chord()), |arc| arc.tangent_at(self.point(at)))
    }

    /// The position of the foot of `point` on the edge's line or circle. Outside 0 to 1 it lies past the nearer end.
    pub(crate) fn position_of(&self, point: Point) -> f64 {
        match self.arc {
            None => {
                let square = self.chord().norm_squared();
                if square > 0.0 { (point - self.start).dot(&self.chord()) / square } else { 0.0 }
            }
            Some(arc) => {
                let angle = turn(self.start - arc.centre, point - arc.centre);
                (angle + TAU * ((arc.sweep / 2.0 - angle) / TAU).round()) / arc.sweep
            }
        }
    }

    /// Whether the foot of `point` on the edge's line or circle falls within the edge.
    #[inline]
    pub(crate) fn faces(&self, point: Point) -> bool {
        match self.arc {
            None => (point - self.start).dot(&self.chord()) >= 0.0 && (point - self.finish).dot(&self.chord()) <= 0.0,
            Some(arc) => arc.spans(self.start, self.finish, point - arc.centre),
        }
    }

    /// How far `point` lies to the left of the edge's whole line or circle.
    #[inline]
    pub(crate) fn side_of(&self, point: Point) -> f64 {
        match self.arc {
            None => unit(self.chord()).perp(&(point - self.start)),
            Some(arc) => (arc.radius - distance(point, arc.centre)) * arc.sweep.signum(),
        }
    }

    /// The point of the edge that is nearest to `point`.
    pub(crate) fn nearest(&self, point: Point) -> Point {
        match self.arc {
            None => self.point(self.position_of(point).clamp(0.0, 1.0)),
            Some(arc) if point != arc.centre && self.faces(point) => arc.project(point),
            Some(_) if distance(point, self.start) <= distance(point, self.finish) => self.start,
            Some(_) => self.finish,
        }
    }

    /// The distance from `point` to the edge.
    pub fn distance_to(&self, point: Point) -> f64 {
        distance(point, self.nearest(point))
    }

    /// The distance from `point` to the farthest point of the edge.
    pub(crate) fn farthest_from(&self, point: Point) -> f64 {
        match self.arc {
            Some(arc) if arc.spans(self.start, self.finish, arc.centre - point) => {
                distance(point, arc.centre) + arc.radius
            }
            _ => distance(point, self.start).max(distance(point, self.finish)),
        }
    }

    /// The point of the edge that lies farthest in the unit direction `towards`.
    pub(crate) fn extreme(&self, towards: Vector) -> Point {
        match self.arc {
            Some(arc) if arc.spans(self.start, self.finish, towards) => arc.centre + towards * arc.radius,
            _ if self.chord().dot(&towards) > 0.0 => self.finish,
            _ => self.start,
        }
    }

    /// The box round the edge.
    #[inline]
    pub fn bounds(&self) -> Bounds {
        let bounds = Bounds::at(self.start).with(self.finish);
        let Some(arc) = self.arc else { return bounds };
        if arc.sweep.abs() > PI {
            return self.bounds_of_long_arc(arc, bounds);
        }
        // Run counter-clockwise, such an arc reaches farthest right where it rises through its centre's level, and so
        // on. That cannot be predicted, so it is worked out with no branch.
        let (start, finish) = (self.start - arc.centre, self.finish - arc.centre);
        let (from, to) = if arc.sweep > 0.0 { (start, finish) } else { (finish, start) };
        // The ends of a very short arc may have changed places, and it must not be taken for the spot opposite it.
        let is_long = arc.sweep.abs() > 1.0;
        let reaches_right = (from.y <= 0.0) & (to.y >= 0.0) & (is_long | (from.x > 0.0));
        let reaches_top = (from.x >= 0.0) & (to.x <= 0.0) & (is_long | (from.y > 0.0));
        let reaches_left = (from.y >= 0.0) & (to.y <= 0.0) & (is_long | (from.x < 0.0));
        let reaches_bottom = (from.x <= 0.0) & (to.x >= 0.0) & (is_long | (from.y < 0.0));
        let reach = |reaches: bool| std::hint::select_unpredictable(reaches, arc.radius, f64::NEG_INFINITY);
        bounds.union(Bounds {
            min: arc.centre - Vector::new(reach(reaches_left), reach(reaches_bottom)),
            max: arc.centre + Vector::new(reach(reaches_right), reach(reaches_top)),
        })
    }

    /// The box round this edge, whose `arc` is more than a half turn, and the box round whose `ends` is given.
    #[inline(never)]
    fn bounds_of_long_arc(&self, arc: Arc, ends: Bounds) -> Bounds {
        let axes = [Vector::x(), Vector::y(), -Vector::x(), -Vector::y()];
        let passed = axes.into_iter().filter(|&towards| arc.spans(self.start, self.finish, towards));
        passed.fold(ends, |bounds, towards| bounds.with(arc.centre + towards * arc.radius))
    }

    /// The part between two positions, which may lie beyond the ends or in reverse order.
    pub(crate) fn part(&self, from: f64, to: f64) -> Self {
        let arc = self.arc.map(|arc| Arc { sweep: arc.sweep * (to - from), ..arc });
        Self { start: self.point(from), finish: self.point(to), arc: arc.filter(|arc| arc.sweep != 0.0) }
    }

    /// The edge in equal parts, none of which turns through more than `most` radians.
    #[inline]
    pub(crate) fn parts(&self, most: f64) -> impl Iterator<Item = Self> + use<> {
        /// A semicircle whose ends were rounded is still one part.
        const LENIENCE: f64 = 1e-3;
        let (edge, count) =
            (*self, if self.sweep().abs() <= most { 1.0 } else { (self.sweep().abs() / most - LENIENCE).ceil() });
        (0..count as u32).map(move |i| match f64::from(i) {
            _ if count == 1.0 => edge,
            i => edge.part(i / count, (i + 1.0) / count),
        })
    }

    /// Lines in place of the edge, none of which strays from it by more than `sagitta`.
    pub(crate) fn chords(&self, sagitta: f64) -> impl Iterator<Item = Self> + use<> {
        let most = self.arc.map_or(1.0, |arc| (8.0 * sagitta / arc.radius).sqrt());
        self.parts(most).map(|part| Self::line(part.start, part.finish))
    }

    /// The same line or circle between new ends, each less than half a turn from the old one.
    #[inline]
    pub(crate) fn with_ends(&self, start: Point, finish: Point) -> Self {
        if start == self.start && finish == self.finish {
            return *self;
        }
        let arc = self.arc.map(|arc| {
            let moved = |old: Point, new: Point| {
                let (from, to) = (old - arc.centre, new - arc.centre);
                // Two moves of less than 45° cannot be mistaken for the rest of a whole turn.
                if from.dot(&to) > from.perp(&to).abs() { 0.0 } else { turn(from, to) }
            };
            let about = arc.sweep + moved(self.finish, finish) - moved(self.start, start);
            Arc { sweep: arc.sweep_between(start, finish, about), ..arc }
        });
        Self { start, finish, arc: arc.filter(|arc| arc.sweep != 0.0) }
    }

    /// The edge with its circle moved to pass through its ends. It must not be much more than a semicircle.
    pub(crate) fn through_its_ends(&self) -> Self {
        Self::bulged(self.start, self.finish, self.bulge())
    }

    /// How far an arc's ends lie off its circle.
    #[inline]
    pub(crate) fn misfit(&self) -> f64 {
        self.arc.map_or(0.0, |_| self.side_of(self.start).abs().max(self.side_of(self.finish).abs()))
    }

    /// What an edge and its twin have in common, for use as a hash key.
    #[inline]
    pub(crate) fn undirected_key(&self) -> ([u64; 2], [u64; 2], [i32; 3]) {
        let (start, finish) = (point_key(self.start), point_key(self.finish));
        let sweep = (self.sweep() * 1e6).round() as i32;
        match start.cmp(&finish) {
            Ordering::Less => (start, finish, [sweep, 0, 0]),
            Ordering::Greater => (finish, start, [-sweep, 0, 0]),
            // Many circles start at one point.
            Ordering::Equal => {
                let radial = self.arc.map_or(Vector::zeros(), |arc| arc.centre - self.start);
                (start, finish, [0, (radial.x as f32 + 0.0).to_bits() as i32, (radial.y as f32 + 0.0).to_bits() as i32])
            }
        }
    }

    /// The signed area swept by a ray from `origin` as its tip runs along the edge.
    #[inline]
    pub(crate) fn area_about(&self, origin: Point) -> f64 {
        (self.start - origin).perp(&(self.finish - origin)) / 2.0 + self.arc.map_or(0.0, |arc| arc.segment_area())
    }
}

impl AsRef<Edge> for Edge {
    #[inline]
    fn as_ref(&self) -> &Edge {
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bulge_of_one_is_a_counter_clockwise_semicircle() {
        let edge = Edge::bulged(Point::new(0.0, 0.0), Point::new(4.0, 0.0), 1.0);
        assert_eq!(edge.arc, Some(Arc { centre: Point::new(2.0, 0.0), radius: 2.0, sweep: PI }));
        assert!(distance(edge.middle(), Point::new(2.0, -2.0)) < 1e-15);
        assert_eq!(edge.bounds(), Bounds { min: Point::new(0.0, -2.0), max: Point::new(4.0, 0.0) });
    }

    #[test]
    fn the_box_round_an_arc_is_that_round_its_points() {
        for (from, sweep) in itertools::iproduct!((0..360).step_by(15), (-360..=360).step_by(15)) {
            let edge = Edge::arc_degrees(Point::new(3.0, -7.0), 2.0, from.into(), sweep.into());
            let degrees = from.min(from + sweep)..=from.max(from + sweep);
            let exact: Bounds = degrees.map(|at| Point::new(3.0, -7.0) + heading(at.into()) * 2.0).collect();
            let found = edge.bounds();
            assert!(distance(found.min, exact.min) + distance(found.max, exact.max) < 1e-12, "{from} {sweep}");
        }
    }

    #[test]
    fn a_sector_has_half_its_angle_times_the_square_of_its_radius() {
        for sweep in (1..=360).map(f64::from) {
            let area = Edge::arc_degrees(Point::origin(), 3.0, 10.0, -sweep).area_about(Point::origin());
            assert!((area / (-4.5 * sweep.to_radians()) - 1.0).abs() < 1e-13, "{sweep}");
        }
    }

    #[test]
    fn positions_beyond_an_arc_count_from_the_nearer_end() {
        let quarter = Edge::arc_degrees(Point::origin(), 1.0, 90.0, -90.0);
        assert!((quarter.position_of(Point::new(-1.0, 1.0)) + 0.5).abs() < 1e-15);
        assert!((quarter.position_of(Point::new(1.0, -1.0)) - 1.5).abs() < 1e-15);
    }

    #[test]
    fn a_shallow_arc_has_two_thirds_of_the_area_of_its_box() {
        let edge = Edge::bulged(Point::new(0.0, 0.0), Point::new(2.0, 0.0), 1e-7);
        assert!((edge.area_about(edge.start) / (2.0 / 3.0 * 2.0 * 1e-7) - 1.0).abs() < 1e-12);
    }
}
