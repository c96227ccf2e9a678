//! The half profile of a view, divided into its chains.

use itertools::Itertools;

use super::section::{Section, flats, section};
use super::view::View;
use super::{Location, Side};
use crate::geom::{Edge, Placement, Point, Tolerance, Vector, turn};
use crate::planar::region::Region;
use crate::planar::region::contour::{Contour, Traced};
use crate::planar::{Measures, Operation};
use crate::sheet::{Number, Place, Warnings};
use crate::{Error, Result};

/// A joint that turns by less than this many radians is straight.
const STRAIGHT: f64 = 0.005;
/// How many entities a warning names.
const NAMED: usize = 8;

/// How two surfaces meet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Joint {
    Convex,
    Concave,
    Straight,
}

impl Joint {
    /// The joint from one edge to the next, with the material on their right.
    pub fn between(before: &Edge, after: &Edge) -> Self {
        match turn(before.tangent(1.0), after.tangent(0.0)) {
            angle if angle > STRAIGHT => Self::Concave,
            angle if angle < -STRAIGHT => Self::Convex,
            _ => Self::Straight,
        }
    }
}

/// One edge of a profile, in its chain. An edge along the axis is in none.
#[derive(Clone, Copy)]
pub(super) struct Link<'a> {
    pub traced: Traced<'a>,
    pub location: Option<Location>,
}

/// A closed half profile, clockwise from the innermost point of its left end, which is at x = 0.
pub(super) struct Profile<'a> {
    pub links: Vec<Link<'a>>,
    pub length: f64,
    pub tolerance: Tolerance,
}

impl<'a> Profile<'a> {
    /// The profile that a view shows: that of the `side` asked for, or of the side that tells most.
    pub fn of(view: &View<'a>, side: Option<Side>, tolerance: Tolerance, warnings: &mut Warnings) -> Result<Self> {
        let halves =
            view.halves.iter().filter(|(half, _)| side.is_none_or(|side| half.mirrored == (side == Side::Lower)));
        if let Some(cusp) = halves.clone().find_map(|(half, body)| flats(half, &half.bodies[*body])) {
            let place = Place(view.axis.point(cusp), tolerance);
            return Err(Error::invalid(format!(
                "the view shows flats, as on a hexagon, near {place}, so the part is not round; draw the blank that is turned"
            )));
        }
        let sections: Vec<_> = halves.map(|(half, body)| (half.mirrored, section(half, &half.bodies[*body]))).collect();
        if sections.is_empty() {
            return Err(Error::invalid("the view has nothing on that side of its axis"));
        }
        let read: Option<Vec<(bool, Section)>> =
            sections.into_iter().map(|(mirrored, section)| Some((mirrored, section?))).collect();
        let mut read = read.ok_or_else(|| {
            Error::invalid(
                "the lines within the view do not bound one solid, so it may be an assembly; \
             leave out the others' lines with select-loops or --skip-layer, or try --side",
            )
        })?;

        // A half section shows the bore on one side alone. Otherwise the plainer or fuller side is the one without the keyway.
        let is_hollow = |section: &Section| section.is_cut_open || section.profile.bounds().min.y > tolerance.get();
        read.sort_by(|(_, a), (_, b)| {
            (is_hollow(b), a.guesses)
                .cmp(&(is_hollow(a), b.guesses))
                .then(b.profile.signed_area().total_cmp(&a.profile.signed_area()))
        });
        let place = |local: Point| {
            Place(view.axis.point(if read[0].0 { Point::new(local.x, -local.y) } else { local }), tolerance)
        };
        if let [(_, taken), (_, other)] = &read[..] {
            // What the outside of a half section shows solid, the inside may show hollow.
            let operation = if is_hollow(taken) == is_hollow(other) { Operation::Xor } else { Operation::Difference };
            let unlike = Region::combined(
                operation,
                vec![Region(vec![taken.profile.clone()]), Region(vec![other.profile.clone()])],
                tolerance.scaled(4.0),
            )?;
            if let Some(measures) = Measures::of(unlike.traced().map(|traced| &traced.edge)) {
                /// Halves that differ by more than this share are not those of one round part with a keyway or a flat.
                const MOST_UNLIKE: f64 = 0.15;
                let differ = format!(
                    "the two halves of the view differ by an area of {} round {}",
                    Number::rounded(measures.area, 3),
                    place(measures.centroid)
                );
                if measures.area > MOST_UNLIKE * taken.profile.signed_area() {
                    return Err(Error::invalid(format!(
                        "{differ}, so it is an assembly or no lathe part; --side takes one half"
                    )));
                }
                warnings.push(format!(
                    "{differ}, as at a keyway or a flat; the plainer half was taken, and --side chooses"
                ));
            }
        }
        let Section { profile, ignored, is_cut_open, .. } = &read[0].1;
        if !ignored.is_empty() {
            let more = if ignored.len() > NAMED { " ..." } else { "" };
            let names = ignored.iter().take(NAMED).join(", ");
            warnings.push(format!("left out lines that no turning makes, such as threads, flats and holes off the axis (entities {names}{more})"));
        }

        let left = profile.bounds().min.x;
        let mut profile = Self::divided(profile.clone(), tolerance);
        // A view that draws its edges across the axis would draw a bore's mouth too.
        if view.halves.len() == 2 && read.len() == 2 && view.rings_seen() > 0 && !is_cut_open && profile.touches_axis()
        {
            for mouth in profile.close_notches() {
                warnings.push(format!(
                    "the notch at {} has no edge across its mouth, so it is a slot and no bore; it was left out",
                    place(mouth + Vector::x() * left)
                ));
            }
        }
        Ok(profile)
    }

    fn divided(mut contour: Contour<'a>, tolerance: Tolerance) -> Self {
        let (bounds, near) = (contour.bounds(), tolerance.get());
        let shift = Placement::translation(Vector::new(-bounds.min.x, 0.0));
        contour.reverse();
        // A domed end is cut at its tip.
        let mut edges = Vec::new();
        for traced in contour.0.iter().map(|traced| traced.along(shift.edge(&traced.edge))) {
            let at_end = |piece: &Edge| piece.finish.x <= near || piece.finish.x >= bounds.size().x - near;
            let pieces = super::halves::monotone(&traced.edge, tolerance);
            edges.extend(pieces.split_inclusive(at_end).map(|run| {
                let arc = run[0].arc.map(|arc| crate::geom::Arc { sweep: run.iter().map(Edge::sweep).sum(), ..arc });
                traced.along(Edge { start: run[0].start, finish: run[run.len() - 1].finish, arc })
            }));
        }
        let innermost = |edges: &[Traced], x: f64| {
            let at_end = edges.iter().enumerate().filter(|(_, traced)| (traced.edge.start.x - x).abs() <= 2.0 * near);
            at_end.min_by(|a, b| a.1.edge.start.y.total_cmp(&b.1.edge.start.y)).map_or(0, |(i, _)| i)
        };
        let first = innermost(&edges, 0.0);
        edges.rotate_left(first);
        let external = innermost(&edges, bounds.size().x);
        let on_axis = |traced: &Traced| traced.edge.bounds().max.y <= near;
        let right =
            edges[external..].iter().position(|traced| traced.edge.start.y <= near).map_or(external, |i| external + i);
        let link = |(i, traced): (usize, Traced<'a>)| Link {
            location: match i {
                _ if on_axis(&traced) => None,
                _ if i < external => Some(Location::External),
                _ if i < right => Some(Location::InternalRight),
                // A through bore is all one chain.
                _ => Some(Location::InternalLeft),
            },
            traced,
        };
        Self { links: edges.into_iter().enumerate().map(link).collect(), length: bounds.size().x, tolerance }
    }

    pub fn touches_axis(&self) -> bool {
        self.links.iter().any(|link| link.location.is_none())
    }

    /// Replaces the internal chains by flat ends, and gives the middle of each mouth that it closed.
    fn close_notches(&mut self) -> Vec<Point> {
        let mut outside: Vec<_> = self
            .links
            .iter()
            .filter(|link| link.location == Some(Location::External))
            .map(|link| link.traced)
            .collect();
        let (first, last) = (outside[0], outside[outside.len() - 1]);
        let lips = [last.edge.finish, first.edge.start];
        let feet = lips.map(|lip| Point::new(lip.x, 0.0));
        let closing = [
            last.along(Edge::line(lips[0], feet[0])),
            last.along(Edge::line(feet[0], feet[1])),
            first.along(Edge::line(feet[1], lips[1])),
        ];
        outside.extend(closing.into_iter().filter(|traced| traced.edge.length() > 0.0));
        let mut contour = Contour(outside);
        contour.reverse();
        contour.rejoin(self.tolerance);
        let mouths =
            lips.iter().zip(feet).filter(|(lip, _)| lip.y > self.tolerance.get()).map(|(_, foot)| foot).collect();
        *self = Self::divided(contour, self.tolerance);
        mouths
    }

    /// The edges of one chain, in order.
    pub fn chain(&self, location: Location) -> Vec<Traced<'a>> {
        self.links.iter().filter(|link| link.location == Some(location)).map(|link| link.traced).collect()
    }

    pub fn radius(&self) -> f64 {
        self.links.iter().map(|link| link.traced.edge.bounds().max.y).fold(0.0, f64::max)
    }
}
