//! The views that lie on some axes, and the choice among them.
//!
//! The paper takes a drawing of one view with one centre line. Given any drawing and some axes, this promises the one
//! side view on them, or nothing, or an error that lists the choices.

use std::rc::Rc;

use itertools::{Itertools, iproduct};

use super::axis::Axis;
use super::halves::{Body, Half, Side};
use super::linework::Linework;
use super::signs::Signs;
use crate::geom::{Bounds, Edge, Point, Tolerance};
use crate::planar::region::contour::Traced;
use crate::{Error, Result};

/// How many of the largest bodies are tried as views, and for symmetry. A part's is always among them.
pub(super) const MOST_BODIES: usize = 8;
/// A view with less than this share of the area of another is a hole in that, with a centre line of its own.
const LEAST_AREA_SHARE: f64 = 1.0 / 4.0;
/// A view with less than this share of the size of the largest body is a balloon or a hole, and not the subject.
const LEAST_SIZE_SHARE: f64 = 1.0 / 8.0;
/// How many choices an error lists.
pub(super) const MOST_CHOICES: usize = 4;

/// One or both halves of a view.
pub(super) struct View<'a> {
    pub axis: Axis,
    pub halves: Vec<ViewHalf<'a>>,
    /// The option that would pick each other side view of the drawing.
    pub passed_over: Vec<String>,
}

/// A half of the drawing, and the body in it that belongs to a view.
#[derive(Clone)]
pub(super) struct ViewHalf<'a> {
    /// All the views on one axis share it.
    pub half: Rc<Half<'a>>,
    body: usize,
}

impl ViewHalf<'_> {
    pub fn body(&self) -> &Body {
        &self.half.bodies[self.body]
    }
}

impl View<'_> {
    /// Whether it has both halves.
    pub fn is_whole(&self) -> bool {
        self.halves.len() == 2
    }

    fn bounds(&self) -> Bounds {
        self.halves.iter().map(|each| each.body().bounds).collect()
    }

    /// How many lines within it stand on its axis, as circular edges do when they are seen from the side.
    pub fn rings_seen(&self) -> usize {
        self.halves.iter().map(|each| each.half.rings_seen(each.body())).sum()
    }

    fn is_hatched(&self, signs: &Signs) -> bool {
        self.halves.iter().any(|each| signs.placed(&each.half.placement).has_hatching_in(each.body().bounds))
    }

    /// Whether the middle of another view's axis lies within the box of this one.
    fn holds_middle_of(&self, other: &Self) -> bool {
        let middle = self.axis.onto_x().point(other.axis.point(Point::new(other.bounds().centre().x, 0.0)));
        (self.bounds().min.x..=self.bounds().max.x).contains(&middle.x) && middle.y.abs() <= self.bounds().max.y
    }

    fn is_end_view(&self) -> bool {
        self.halves.iter().any(|each| each.half.is_end_view(each.body()))
    }

    /// The tip, along and across the axis, of an open profile that ends in a face which rises and so bounds nothing.
    pub fn loose_face(&self, lines: &Linework) -> Option<Point> {
        let ends =
            [lines.path.first()?.edge.reversed(), lines.path.last()?.edge].map(|end| self.axis.onto_x().edge(&end));
        let rises = |end: &Edge| end.chord().x.abs() <= lines.tolerance.get() && end.finish.y.abs() > end.start.y.abs();
        let rising = ends.into_iter().find(rises).filter(|_| !closing_lines(lines, &self.axis).is_empty());
        rising.map(|end| end.finish)
    }

    /// The option that picks this view.
    pub fn option(&self, tolerance: Tolerance) -> String {
        self.axis.option(self.bounds().min.x, self.bounds().max.x, tolerance)
    }
}

/// Where some axes come from, which settles how much doubt a view on them is given the benefit of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Evidence {
    /// The user gave it. Whatever lies along it is taken.
    Given,
    /// It is a centre line or a straight side. A half profile will do, if there is no whole view.
    Line,
    /// It is a principal axis of some outline. Only a whole view bears that out.
    Symmetry,
}

/// The one whole view on any of some axes, or if there is none, the one half profile.
pub(super) fn best_view<'a>(lines: &Linework<'a>, axes: &[Axis], evidence: Evidence) -> Result<Option<View<'a>>> {
    let mut views = Vec::new();
    for axis in axes {
        views.extend(views_on(lines, axis, evidence == Evidence::Given)?);
    }
    if evidence == Evidence::Symmetry || views.iter().any(View::is_whole) {
        views.retain(View::is_whole);
    }
    // A part that is symmetric end for end too shows its edges across only the true axis.
    let has_rings = views.iter().any(|view| view.rings_seen() > 0);
    let (views, ringless): (Vec<_>, Vec<_>) = views.into_iter().partition(|view| !has_rings || view.rings_seen() > 0);
    let largest = views.iter().map(|view| view.bounds().size().product()).fold(0.0, f64::max);
    let least_size =
        lines.bodies.first().filter(|_| evidence != Evidence::Given).map_or(0.0, Body::size) * LEAST_SIZE_SHARE;
    let (mut views, mut others): (Vec<_>, Vec<_>) = views.into_iter().partition(|view| {
        view.bounds().size().product() >= largest * LEAST_AREA_SHARE && view.bounds().size().norm() >= least_size
    });
    others.extend(ringless);
    // A part may be shown from outside and in section, and the section tells more.
    if let Ok(section) = views.iter().positions(|view| view.is_hatched(&lines.signs)).exactly_one()
        && views
            .iter()
            .all(|view| (view.bounds().size() - views[section].bounds().size()).norm() <= 2.0 * lines.tolerance.get())
    {
        let section = views.swap_remove(section);
        others.append(&mut std::mem::replace(&mut views, vec![section]));
    }
    if views.len() > 1 {
        return Err(ambiguous(views.iter().map(|view| view.option(lines.tolerance))));
    }
    let Some(mut view) = views.pop() else { return Ok(None) };
    // A hole or a keyway has a centre line too, but lies within the view.
    others.retain(|other| !view.holds_middle_of(other) && (evidence != Evidence::Symmetry || other.axis == view.axis));
    view.passed_over = others.iter().map(|other| other.option(lines.tolerance)).collect();
    Ok(Some(view))
}

/// The error for a drawing that can be read in several ways, which these options pick.
pub(super) fn ambiguous(options: impl IntoIterator<Item = String>) -> Error {
    let options = options.into_iter().take(MOST_CHOICES).join(" or ");
    Error::invalid(format!("the drawing can be read about more than one axis; choose {options}"))
}

/// The side views on one axis: the whole ones, or if there are none, the half profiles.
fn views_on<'a>(lines: &Linework<'a>, axis: &Axis, is_given: bool) -> Result<Vec<View<'a>>> {
    let tolerance = lines.tolerance;
    let edges = lines.edges.iter().copied().chain(closing_lines(lines, axis)).collect_vec();
    let upper = Rc::new(Half::new(&edges, axis, Side::Upper, tolerance)?);
    let lower = Rc::new(Half::new(&edges, axis, Side::Lower, tolerance)?);
    let (above, below) = (candidates(&upper, axis, tolerance), candidates(&lower, axis, tolerance));

    let pairs = iproduct!(&above, &below).filter(|(a, b)| a.body().mirrors(b.body(), tolerance));
    let mut choices: Vec<Vec<ViewHalf>> = pairs.map(|(a, b)| vec![a.clone(), b.clone()]).collect();
    if choices.is_empty() {
        if is_given && above.len() == 1 && below.len() == 1 {
            // On the user's word, two unlike halves are one view.
            choices.push([above, below].concat());
        } else {
            // A body that the axis cuts into unlike halves is no half profile.
            let above = above.into_iter().filter(|each| is_given || !continues_in(each.body(), &lower, tolerance));
            let below = below.into_iter().filter(|each| is_given || !continues_in(each.body(), &upper, tolerance));
            choices.extend(above.chain(below).map(|each| vec![each]));
        }
    }

    let mut views =
        choices.into_iter().map(|halves| View { axis: *axis, halves, passed_over: Vec::new() }).collect_vec();
    if !is_given && let Some(largest) = lines.bodies.first() {
        // A small view that shows edges across its axis is a part all the same, and must not be lost in silence.
        let is_large = |view: &View| view.bounds().size().norm() >= largest.size() * LEAST_SIZE_SHARE;
        views.retain(|view| is_large(view) || view.is_whole() && view.rings_seen() > 0);
    }
    // What looks like an end view is taken only on the user's word, and only if there is nothing else.
    if !is_given || !views.iter().all(View::is_end_view) {
        views.retain(|view| !view.is_end_view());
    }
    Ok(views)
}

/// The bodies on one side that could turn about the axis, largest first.
fn candidates<'a>(half: &Rc<Half<'a>>, axis: &Axis, tolerance: Tolerance) -> Vec<ViewHalf<'a>> {
    let bodies = &half.bodies;
    (0..bodies.len())
        .filter(|&body| axis.spans_most_of(bodies[body].bounds))
        .sorted_by(|&a, &b| bodies[b].size().total_cmp(&bodies[a].size()))
        .take(MOST_BODIES)
        .filter(|&body| !bodies.iter().any(|other| hides(other, &bodies[body], tolerance)))
        .map(|body| ViewHalf { half: half.clone(), body })
        .collect()
}

/// Whether one body lies round another, or between most of it and the axis. Only the nearer can turn about that.
fn hides(near: &Body, far: &Body, tolerance: Tolerance) -> bool {
    let is_nearer = near.bounds.max.y <= far.bounds.min.y + tolerance.get();
    near.surrounds(far) || is_nearer && near.overlap(far) > far.bounds.size().x / 2.0
}

/// Whether a body goes on across the axis, into the other half.
fn continues_in(body: &Body, other_half: &Half, tolerance: Tolerance) -> bool {
    let is_on_axis = |body: &Body| body.bounds.min.y <= tolerance.get();
    is_on_axis(body) && other_half.bodies.iter().any(|other| is_on_axis(other) && other.overlap(body) > 0.0)
}

/// The lines from the ends of an open profile straight to the axis, if it is the drawing's main shape.
fn closing_lines<'a>(lines: &Linework<'a>, axis: &Axis) -> Vec<Traced<'a>> {
    let (Some(first), Some(last)) = (lines.path.first(), lines.path.last()) else { return Vec::new() };
    let (onto_x, tolerance) = (axis.onto_x(), lines.tolerance.get());
    let bounds: Bounds = lines.path.iter().map(|traced| onto_x.edge(&traced.edge).bounds()).collect();
    let (start, finish) = (first.edge.start, last.edge.finish);

    let is_main = lines.bodies.first().is_none_or(|body| body.size() < bounds.size().norm());
    // Ends that stand near each other are a gap in a closed outline, and closing them to the axis would hide that.
    let has_ends_apart = (onto_x.point(start).x - onto_x.point(finish).x).abs() >= bounds.size().x / 2.0;
    let crosses_axis = bounds.min.y < -tolerance && bounds.max.y > tolerance;
    if !is_main || !has_ends_apart || crosses_axis {
        return Vec::new();
    }
    let to_axis = |tip: Point| Edge::line(tip, axis.point(Point::new(onto_x.point(tip).x, 0.0)));
    vec![first.along(to_axis(start)), last.along(to_axis(finish))]
}
