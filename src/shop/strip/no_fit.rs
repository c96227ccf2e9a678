//! The no-fit region of two blanks: every shift of the second at which it overlaps the first.
//!
//! That is the Minkowski sum of the first and the half-turned second. It is kept as the convolution of their
//! boundaries: the sum of each two points that face the same way, which is made of lines and true arcs. A shift is in
//! the region where the convolution winds round it. So the region is read along a line by counting crossings, and
//! the pockets in which blanks interlock are found with no arrangement.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use itertools::Itertools;

use crate::geom::{Edge, Vector, left_of};
use crate::{Error, Result};

/// A convolution of more pieces would take minutes to search.
const MOST_PIECES: usize = 1_000_000;

/// A straight edge, and the angle at which it faces outwards.
struct Straight {
    ends: [Vector; 2],
    facing: f64,
}

/// A stretch of boundary over which the outward normal turns: an arc, or a corner, which has no radius.
#[derive(Clone, Copy)]
struct Bend {
    centre: Vector,
    /// Negative if it is hollow, so that its point is always the centre plus this times the normal.
    radius: f64,
    /// The least and greatest angles of its normal, within 0 and a full turn.
    facing: [f64; 2],
    /// 1 if the normal turns counter-clockwise, or else -1.
    sense: f64,
}

/// A boundary, sorted by the way that it faces.
#[derive(Default)]
pub(super) struct Tracing {
    straights: Vec<Straight>,
    bends: Vec<Bend>,
}

/// One line or arc of the convolution.
#[derive(Clone, Copy)]
struct Piece {
    ends: [Vector; 2],
    /// How far it strays from its chord, and how far it reaches from the origin.
    sagitta: f64,
    reach: f64,
    /// Of an arc, with its normals at its least and greatest angles.
    bend: Option<(Bend, [Vector; 2])>,
}

/// A stretch of a line within the region.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Span {
    pub from: f64,
    pub to: f64,
}

pub(super) struct NoFit {
    pieces: Vec<Piece>,
    /// Every line is moved aside by this much, so that none passes through a joint of two pieces.
    nudge: f64,
}

fn normal(angle: f64) -> Vector {
    let (sin, cos) = angle.sin_cos();
    Vector::new(cos, sin)
}

impl Tracing {
    /// The tracing of counter-clockwise outlines.
    pub fn of<'a>(outlines: impl Iterator<Item = &'a Vec<Edge>>) -> Self {
        /// An arc that turns less is a line, since its centre is too far off to reckon with.
        const FLAT: f64 = 1e-5;
        let facing = |edge: &Edge, at: f64| {
            let tangent = edge.tangent(at);
            (-tangent.x).atan2(tangent.y).rem_euclid(TAU) % TAU
        };
        let exact = |edge: Edge| {
            if edge.sweep().abs() < FLAT { Edge::line(edge.start, edge.finish) } else { edge.through_its_ends() }
        };
        let mut tracing = Self::default();
        for outline in outlines {
            let edges: Vec<Edge> = outline.iter().flat_map(|edge| edge.parts(FRAC_PI_2)).map(exact).collect();
            for (edge, next) in edges.iter().circular_tuple_windows() {
                let (first, last) = (facing(edge, 0.0), facing(edge, 1.0));
                match edge.arc {
                    Some(arc) => tracing.bend(arc.centre.coords, arc.radius.copysign(arc.sweep), first, last),
                    None => tracing
                        .straights
                        .push(Straight { ends: [edge.start.coords, edge.finish.coords], facing: first }),
                }
                tracing.bend(edge.finish.coords, 0.0, last, facing(next, 0.0));
            }
        }
        tracing
    }

    /// Adds the bend from one angle to another, by the shorter way. A cusp is hollow, as in any grown outline.
    fn bend(&mut self, centre: Vector, radius: f64, from: f64, to: f64) {
        let sense = if (to - from).rem_euclid(TAU) < PI - 1e-9 { 1.0 } else { -1.0 };
        let [least, greatest] = if sense > 0.0 { [from, to] } else { [to, from] };
        let ranges = if least <= greatest { [[least, greatest], [0.0; 2]] } else { [[least, TAU], [0.0, greatest]] };
        self.bends.extend(ranges.into_iter().filter(|[a, b]| a < b).map(|facing| Bend {
            centre,
            radius,
            facing,
            sense,
        }));
    }
}

impl Piece {
    /// A straight edge of one boundary, carried by the point of the other's bend that faces as it does.
    fn line(straight: &Straight, bend: &Bend) -> Self {
        let [start, finish] = straight.ends.map(|end| end + bend.centre + normal(straight.facing) * bend.radius);
        let ends = if bend.sense > 0.0 { [start, finish] } else { [finish, start] };
        Self { ends, sagitta: 0.0, reach: start.norm().max(finish.norm()), bend: None }
    }

    /// The sum of two bends, over the angles that they share.
    fn arc(a: &Bend, b: &Bend) -> Option<Self> {
        let facing = [a.facing[0].max(b.facing[0]), a.facing[1].min(b.facing[1])];
        let bend = Bend { centre: a.centre + b.centre, radius: a.radius + b.radius, facing, sense: a.sense * b.sense };
        (facing[0] < facing[1] && bend.radius != 0.0).then(|| {
            let normals = facing.map(normal);
            let ends = normals.map(|normal| bend.centre + normal * bend.radius);
            let sagitta = bend.radius.abs() * (facing[1] - facing[0]).powi(2) / 8.0;
            Self { ends, sagitta, reach: ends[0].norm().max(ends[1].norm()) + sagitta, bend: Some((bend, normals)) }
        })
    }

    /// Adds where it crosses the line at `offset` to the left of `along`, and what that does to the winding number.
    fn cross(&self, along: Vector, offset: f64, crossings: &mut Vec<(f64, i32)>) {
        let [first, last] = self.ends.map(|end| along.perp(&end) - offset);
        if first.min(last) > self.sagitta || first.max(last) < -self.sagitta {
            return;
        }
        let Some((bend, [least, greatest])) = self.bend else {
            if (first > 0.0) != (last > 0.0) {
                let point = self.ends[0] + (self.ends[1] - self.ends[0]) * (first / (first - last));
                crossings.push((point.dot(&along), if first > 0.0 { 1 } else { -1 }));
            }
            return;
        };
        let sin = (offset - along.perp(&bend.centre)) / bend.radius;
        if sin.abs() < 1.0 {
            for cos in [-1.0, 1.0].map(|side| side * (1.0 - sin * sin).sqrt()) {
                let normal = along * cos + left_of(along) * sin;
                if least.perp(&normal) >= 0.0 && normal.perp(&greatest) > 0.0 {
                    let is_falling = bend.sense * bend.radius * cos < 0.0;
                    crossings.push((bend.centre.dot(&along) + bend.radius * cos, if is_falling { 1 } else { -1 }));
                }
            }
        }
    }
}

impl NoFit {
    /// The Minkowski sum of two tracings. Lines through it are true to within `nudge`.
    pub fn new(a: &Tracing, b: &Tracing, nudge: f64) -> Result<Self> {
        let mut pieces = Vec::new();
        // Where both boundaries face exactly the same way, the second counts as turned a hair farther.
        for bend in &b.bends {
            let faces = |facing: f64| bend.facing[0] < facing && facing <= bend.facing[1];
            let straights = a
                .straights
                .iter()
                .filter(|straight| faces(straight.facing) || faces(straight.facing + TAU) && straight.facing == 0.0);
            pieces.extend(straights.map(|straight| Piece::line(straight, bend)));
        }
        for bend in &a.bends {
            let straights =
                b.straights.iter().filter(|straight| (bend.facing[0]..bend.facing[1]).contains(&straight.facing));
            pieces.extend(straights.map(|straight| Piece::line(straight, bend)));
            pieces.extend(b.bends.iter().filter_map(|other| Piece::arc(bend, other)));
            if pieces.len() > MOST_PIECES {
                return Err(Error::invalid(format!(
                    "the outline winds so much that its no-fit region passes the limit of {MOST_PIECES} pieces"
                )));
            }
        }
        Ok(Self { pieces, nudge })
    }

    /// All that matters to lines within `spread` radians of `along`, whose offsets lie within `margin` of `offset`.
    pub fn near(&self, along: Vector, spread: f64, offset: f64, margin: f64) -> Self {
        let is_near = |piece: &&Piece| {
            let [first, last] = piece.ends.map(|end| along.perp(&end) - offset);
            let allowed = margin + piece.sagitta + piece.reach * spread + 2.0 * self.nudge;
            first.min(last) <= allowed && first.max(last) >= -allowed
        };
        Self { pieces: self.pieces.iter().filter(is_near).copied().collect(), nudge: self.nudge }
    }

    /// The shifts at which the blanks overlap, in order, along the line at `offset` to the left of `along`.
    pub fn blocked(&self, along: Vector, offset: f64) -> Vec<Span> {
        let mut crossings = Vec::with_capacity(64);
        for piece in &self.pieces {
            piece.cross(along, offset + self.nudge, &mut crossings);
        }
        crossings.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut spans, mut winding) = (Vec::<Span>::new(), 0);
        for (&(from, change), &(to, _)) in crossings.iter().tuple_windows() {
            winding += change;
            match spans.last_mut() {
                _ if winding <= 0 => {}
                // Pieces that lie along each other may be met in either order.
                Some(last) if from - last.to <= self.nudge => last.to = to,
                _ => spans.push(Span { from, to }),
            }
        }
        // Should rounding lose a crossing, no pocket on this line can be trusted.
        match crossings.first().zip(crossings.last()) {
            Some((first, last)) if winding + last.1 != 0 => vec![Span { from: first.0, to: last.0 }],
            _ => spans,
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::geom::{Placement, Point, Tolerance, heading};
    use crate::planar::Operation;
    use crate::planar::region::profile::Profile;

    #[test]
    fn a_shift_is_blocked_just_where_the_kernel_finds_an_overlap() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..30 {
            let corners: Vec<Point> =
                (0..10).map(|i| (heading(36.0 * f64::from(i)) * random.random_range(2.0..10.0)).into()).collect();
            let edge = |(&a, &b): (&Point, &Point)| Edge::bulged(a, b, random.random_range(-2..3) as f64 / 50.0);
            let blank = Profile(vec![corners.iter().circular_tuple_windows().map(edge).collect()]);
            let turned = blank.placed(&Placement::rotation(180.0, Point::origin()));
            let no_fit = NoFit::new(&Tracing::of(blank.0.iter()), &Tracing::of(turned.0.iter()), 1e-7).unwrap();
            let (along, offset) = (heading(random.random_range(0.0..180.0)), random.random_range(-9.0..9.0));
            let overlaps = |shift: f64| {
                let moved = blank.placed(&Placement::translation(along * shift + left_of(along) * offset));
                !blank.combined(Operation::Intersection, &moved, Tolerance::new(1e-7).unwrap()).unwrap().is_empty()
            };
            let spans = no_fit.blocked(along, offset);
            assert!(!spans.is_empty());
            for Span { from, to } in spans {
                assert_eq!([from - 1e-3, from + 1e-3, to - 1e-3, to + 1e-3].map(overlaps), [false, true, true, false]);
            }
        }
    }
}
