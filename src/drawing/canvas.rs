//! Makes flat lines and arcs of figures in space, and gathers them into bundles.

use itertools::Itertools;
use nalgebra::Point3;
use rayon::prelude::*;

use super::census::MOST_EDGES;
use super::omission::{Omission, Omissions};
use super::plane::Lie;
use super::{Entity, Figure, Frame};
use crate::Result;
use crate::geom::fit::{Ellipse, fit};
use crate::geom::spline::Spline;
use crate::geom::{Edge, MAX_COORDINATE, Placement, Point, carrier_crossings, left_of};
use crate::sheet::{HalfEdge, Number, Text};

/// The most lines and arcs that one curve may become.
const MOST_PER_CURVE: usize = 100_000;

enum Curve {
    Ellipse(Ellipse),
    Spline(Spline),
}

/// Where an entity's edges go.
#[derive(Clone)]
pub(super) struct Target<'a> {
    pub bundle: usize,
    pub name: Text,
    pub entity: &'a Entity,
    /// Only what lies on the left of all these lines is kept.
    pub window: &'a [Edge],
    /// The edges only help in reading the others. They neither settle the plane, nor fail the drawing.
    pub incidental: bool,
}

/// The edges so far, and the curves that are still to be fitted.
#[derive(Default)]
pub(super) struct Canvas<'a> {
    accuracy: f64,
    /// About how many edges the whole drawing has, if that is known.
    pub expected: usize,
    pub bundles: Vec<Vec<HalfEdge>>,
    curves: Vec<(Target<'a>, Curve)>,
    pub omitted: Omissions,
    pub lie: Lie,
}

impl<'a> Canvas<'a> {
    /// A canvas on which curves are fitted within `accuracy`.
    pub fn new(accuracy: f64) -> Self {
        Self { accuracy, ..Self::default() }
    }

    /// Adds `figure`, as seen from above once `frame` has placed it.
    pub fn draw(&mut self, figure: &Figure, frame: Option<&Frame>, target: &Target<'a>) -> Result<()> {
        let drawn = self.place(figure, frame, target);
        if target.incidental { Ok(()) } else { drawn }
    }

    fn place(&mut self, figure: &Figure, frame: Option<&Frame>, target: &Target<'a>) -> Result<()> {
        let placed = |point: &Point3<f64>| frame.map_or(*point, |frame| frame * point);
        match figure {
            Figure::Line(start, finish) => self.place_line(placed(start), placed(finish), target),
            Figure::Chain(points) | Figure::Patch(points) | Figure::Leader(points) => {
                points.windows(2).try_for_each(|ends| self.place_line(placed(&ends[0]), placed(&ends[1]), target))
            }
            Figure::Edge(edge) => self.place_edge(edge, frame, target),
            Figure::Path(edges) => edges.iter().try_for_each(|edge| self.place_edge(edge, frame, target)),
            Figure::Spline(spline) => {
                let spline = spline.transformed(&frame.copied().unwrap_or_default());
                spline.control_points().try_for_each(|point| check(point.coords.as_slice(), target.entity))?;
                self.note_lie(spline.control_points(), target);
                self.curves.push((target.clone(), Curve::Spline(spline)));
                Ok(())
            }
            Figure::Hatch(parts) | Figure::Ruling(parts) | Figure::Group(parts) => {
                parts.iter().try_for_each(|(own, part)| self.place(part, compose(frame, Some(own)).as_ref(), target))
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn note_lie(&mut self, points: impl IntoIterator<Item = Point3<f64>>, target: &Target) {
        if !target.incidental {
            self.lie.note(points);
        }
    }

    fn place_line(&mut self, start: Point3<f64>, finish: Point3<f64>, target: &Target) -> Result<()> {
        check(&[start.x, start.y, start.z, finish.x, finish.y, finish.z], target.entity)?;
        self.note_lie([start, finish], target);
        self.add(Edge::line(start.xy(), finish.xy()), target);
        Ok(())
    }

    fn place_edge(&mut self, edge: &Edge, frame: Option<&Frame>, target: &Target<'a>) -> Result<()> {
        /// An arc that is squashed by less than this share of the accuracy is still an arc.
        const ROUND: f64 = 0.1;
        let placed = |point: Point| {
            frame.map_or(point.coords.push(0.0).into(), |frame| frame * Point3::new(point.x, point.y, 0.0))
        };
        let Some(arc) = edge.arc else { return self.place_line(placed(edge.start), placed(edge.finish), target) };
        let (start, finish, centre) = (placed(edge.start), placed(edge.finish), placed(arc.centre));
        let quarter = placed(arc.centre + left_of(edge.start - arc.centre) * arc.sweep.signum());
        // A shallow arc's centre may be far off, and the arc itself near.
        check(
            &[start.x, start.y, start.z, finish.x, finish.y, (quarter - centre).norm() * arc.sweep.abs().min(1.0)],
            target.entity,
        )?;
        let middle = if frame.is_some() { placed(edge.middle()) } else { start };
        self.note_lie([start, middle, finish].into_iter().chain((arc.sweep.abs() > 1.0).then_some(quarter)), target);

        let (x, y) = ((start - centre).xy(), (quarter - centre).xy());
        let squash = (y - left_of(x)).norm().min((y + left_of(x)).norm());
        match frame.map(|frame| frame.matrix()) {
            None => self.add(*edge, target),
            Some(matrix) if squash <= ROUND * self.accuracy && x.perp(&y) != 0.0 => {
                let placement =
                    Placement::from_axes(matrix.column(3).xy().into(), matrix.column(0).xy(), matrix.column(1).xy());
                self.add(Edge { start: start.xy(), finish: finish.xy(), ..placement.edge(edge) }, target);
            }
            Some(_) => self
                .curves
                .push((target.clone(), Curve::Ellipse(Ellipse { centre: centre.xy(), x, y, sweep: arc.sweep.abs() }))),
        }
        Ok(())
    }

    /// Turns the ellipses and splines into arcs.
    pub fn fit_curves(&mut self) -> Result<()> {
        /// Curves are fitted this many at a time, so that the limit on edges is kept before memory runs out.
        const BATCH: usize = 256;
        let mut count: usize = self.bundles.iter().map(Vec::len).sum();
        for batch in std::mem::take(&mut self.curves).chunks(BATCH) {
            let fitted = |(_, curve): &(Target, Curve)| match curve {
                Curve::Ellipse(ellipse) => fit(ellipse, self.accuracy, MOST_PER_CURVE),
                Curve::Spline(spline) => fit(spline, self.accuracy, MOST_PER_CURVE),
            };
            for ((target, _), edges) in batch.iter().zip(batch.par_iter().map(fitted).collect::<Vec<_>>()) {
                count += edges.as_ref().map_or(0, Vec::len);
                match edges {
                    Some(edges) if count as u64 <= MOST_EDGES => {
                        for edge in edges {
                            self.add(edge, target);
                        }
                    }
                    None if target.incidental => {}
                    _ => {
                        let accuracy = Number::rounded(self.accuracy, 3);
                        return Err(target.entity.fault(&format!(
                            "needs too many arcs to be followed within {accuracy}; give a larger --fit-tolerance"
                        )));
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds as much of `edge` as lies within the target's window.
    #[inline]
    fn add(&mut self, edge: Edge, target: &Target) {
        /// What lies along a window's side, to within this share of its own length, is inside.
        const ALONG: f64 = 1e-9;
        const LARGE: usize = 32 * 1024;
        const GROWTH: usize = 8;
        let bundle = &mut self.bundles[target.bundle];
        // Each time that a bundle grows it is copied, so a large one does that seldom. Whole pages of room that are not
        // used are never touched.
        if bundle.len() == bundle.capacity() && (LARGE..self.expected).contains(&bundle.len()) {
            bundle.reserve_exact((GROWTH * bundle.len()).min(self.expected) - bundle.len());
        }
        if target.window.is_empty() {
            return bundle.push(HalfEdge::new(edge, target.name.clone()));
        }
        let cuts =
            target.window.iter().flat_map(|side| carrier_crossings(&edge, side)).map(|point| edge.position_of(point));
        let cuts = cuts.filter(|at| (ALONG..1.0 - ALONG).contains(at)).chain([0.0, 1.0]).sorted_by(f64::total_cmp);
        let inside =
            |part: &Edge| target.window.iter().all(|side| side.side_of(part.middle()) >= -ALONG * edge.length());
        let parts = cuts.tuple_windows().map(|(from, to)| edge.part(from, to)).filter(inside);
        let before = bundle.len();
        bundle.extend(parts.map(|part| HalfEdge::new(part, target.name.clone())));
        if !target.incidental && !matches!(&bundle[before..], [whole] if whole.edge == edge) {
            self.omitted.count(Omission::Clipped);
        }
    }
}

/// The frame that is `inner` and then `outer`, where `None` stands for the identity.
pub(super) fn compose(outer: Option<&Frame>, inner: Option<&Frame>) -> Option<Frame> {
    match (outer, inner) {
        (Some(outer), Some(inner)) => Some(outer * inner),
        (outer, inner) => outer.or(inner).copied(),
    }
}

fn check(numbers: &[f64], entity: &Entity) -> Result<()> {
    if numbers.iter().all(|number| number.abs() <= MAX_COORDINATE) {
        return Ok(());
    }
    Err(entity.fault(&format!("reaches beyond the limit of {MAX_COORDINATE:e} for a coordinate; mend or delete it")))
}
