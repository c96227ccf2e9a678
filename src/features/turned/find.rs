//! Finds the axis of a lathe part, and so the one view of a drawing that shows it.
//!
//! Given a drawing's lines, this promises the view on the user's axis, or else on a centre line, or else, with a
//! warning, on the axis that the shape suggests. Where two axes are as good, it fails and names both.

use itertools::Itertools;

use super::axis::Axis;
use super::halves::Body;
use super::linework::Linework;
use super::view::{Evidence, MOST_BODIES, MOST_CHOICES, View, ambiguous, best_view};
use crate::geom::{Bounds, Edge, Point, Tolerance, Vector, heading, left_of, unit};
use crate::planar::Measures;
use crate::planar::region::contour::Traced;
use crate::sheet::{Number, Warnings};
use crate::{Error, Result};

/// Principal moments that differ by less than this share point nowhere.
const EQUAL_MOMENTS: f64 = 1e-3;
/// The longest side of a half profile is clearly its axis if it is this many times as long as any other.
const CLEARLY_LONGER: f64 = 1.5;
/// A profile may be that of a bored part if it is off the x axis by less than this many times its own height.
const WIDEST_BORE: f64 = 3.0;
/// An end of an open profile is square to a line if the cosine between them is below this.
const SQUARE: f64 = 1e-3;

/// The view on the `given` axis, or else on a centre line, or else on the axis that the shape suggests.
///
/// A warning names whatever else may be a part, or may be a face of this one.
pub(super) fn find_view<'a>(lines: &Linework<'a>, given: Option<Axis>, warnings: &mut Warnings) -> Result<View<'a>> {
    let view = likeliest_view(lines, given, warnings)?;
    if !view.passed_over.is_empty() {
        let options = view.passed_over.iter().take(MOST_CHOICES).join(" or ");
        warnings.push(format!("left out another part, view or piece of this part, which {options} would take"));
    }
    if let Some(tip) = view.loose_face(lines) {
        let diameter = Number(lines.tolerance.tidy(2.0 * tip.y.abs()));
        warnings.push(format!(
            "the open profile ends in a face that rises to a diameter of {diameter} and bounds nothing, so it was left \
             out; --stock {diameter} turns the part from a bar of that size"
        ));
    }
    Ok(view)
}

fn likeliest_view<'a>(lines: &Linework<'a>, given: Option<Axis>, warnings: &mut Warnings) -> Result<View<'a>> {
    if let Some(axis) = given {
        return best_view(lines, &[axis], Evidence::Given)?.ok_or_else(|| {
            Error::invalid(
                "no closed view, and no unbranched open profile, lies along that axis; check-loops shows any gaps",
            )
        });
    }
    let axes = Axis::of_lines(&lines.signs.centre_lines, lines.tolerance);
    if let Some(view) = best_view(lines, &axes, Evidence::Line)? {
        return Ok(view);
    }
    let view = guess_view(lines)?.ok_or_else(|| {
        Error::invalid(
            "the drawing shows no lathe part: it has no centre line, symmetry or straight side to turn about; \
             if it is one, give --axis, such as --axis y=0",
        )
    })?;
    let why = if axes.is_empty() { "the drawing has no centre line" } else { "no centre line fits a side view" };
    warnings.push(format!("{why}, so the axis was taken from its shape, as if by {}", view.option(lines.tolerance)));
    Ok(view)
}

/// The view that the drawing's main shape is, whether that is symmetric, a closed half profile or an open one.
fn guess_view<'a>(lines: &Linework<'a>) -> Result<Option<View<'a>>> {
    let tolerance = lines.tolerance;
    let path_bounds: Bounds = lines.path.iter().map(|traced| traced.edge.bounds()).collect();
    let main = lines.bodies.first().filter(|body| path_bounds.is_empty() || body.size() >= path_bounds.size().norm());
    let Some(main) = main else {
        let axis = axis_of_open_profile(&lines.path, path_bounds, tolerance);
        return best_view(lines, axis.as_slice(), Evidence::Line);
    };

    let sides = supporting_sides(main, tolerance);
    let Some(view) = best_view(lines, &principal_axes(lines), Evidence::Symmetry)? else {
        let axis = axis_of_closed_profile(main, &sides, tolerance)?;
        return best_view(lines, axis.as_slice(), Evidence::Line);
    };
    // A lone outline that stands on a coordinate axis may as well be half of something.
    let on_coordinate_axes = sides.iter().filter(|side| side.is_coordinate_axis(tolerance)).collect_vec();
    if view.rings_seen() == 0 && main.faces.len() == 1 && !on_coordinate_axes.is_empty() {
        let rivals = on_coordinate_axes.iter().map(|side| side.option(0.0, length_of(side), tolerance));
        return Err(ambiguous([view.option(tolerance)].into_iter().chain(rivals)));
    }
    Ok(Some(view))
}

/// The principal axes of the largest bodies, and of the two largest together, which may be a bored section.
fn principal_axes(lines: &Linework) -> Vec<Axis> {
    let mut outlines = lines.bodies.iter().take(MOST_BODIES).map(|body| body.outline.clone()).collect_vec();
    if let [first, second, ..] = &lines.bodies[..] {
        outlines.push([&first.outline[..], &second.outline].concat());
    }
    let mut axes: Vec<Axis> = Vec::new();
    for outline in outlines {
        let Some(measures) = Measures::of(outline.iter()) else { continue };
        let (most, least, degrees) = measures.principal();
        // Where the two moments are nearly equal, the longest side serves instead.
        let longest = outline.iter().filter(|edge| edge.arc.is_none()).max_by(|a, b| a.length().total_cmp(&b.length()));
        let principal = match longest {
            Some(side) if most - least < EQUAL_MOMENTS * most => unit(side.chord()),
            _ => unit(heading(degrees)),
        };
        for along in [principal, left_of(principal)] {
            let line = Edge::line(measures.centroid, measures.centroid + along * measures.bounds.size().norm());
            if !axes.iter().any(|axis| axis.holds(&line, lines.tolerance)) {
                axes.push(Axis::through(line.start, along));
            }
        }
    }
    axes
}

/// The straight sides that have all of a body on one hand, and run along at least half of it, longest first.
fn supporting_sides(body: &Body, tolerance: Tolerance) -> Vec<Axis> {
    let straight = body.outline.iter().filter(|edge| edge.arc.is_none()).copied().collect_vec();
    let mut sides = Axis::of_lines(&straight, tolerance);
    sides.retain(|side| {
        let bounds: Bounds = body.outline.iter().map(|edge| side.onto_x().edge(edge).bounds()).collect();
        bounds.min.y.abs().min(bounds.max.y.abs()) <= 2.0 * tolerance.get() && length_of(side) >= bounds.size().x / 2.0
    });
    sides
}

/// The length of an axis that was made from lines, and so has one.
fn length_of(side: &Axis) -> f64 {
    side.length.unwrap_or(0.0)
}

/// Of the supporting `sides` of a closed half profile, the one that is clearly its axis.
fn axis_of_closed_profile(body: &Body, sides: &[Axis], tolerance: Tolerance) -> Result<Option<Axis>> {
    let Some(longest) = sides.first() else { return Ok(None) };
    // A profile that was drawn on the x axis was drawn to turn about it.
    if let Some(on_x) = sides.iter().find(|side| side.is_level() && side.is_coordinate_axis(tolerance)) {
        return Ok(Some(*on_x));
    }
    let long_sides = sides.iter().filter(|side| length_of(side) > length_of(longest) / CLEARLY_LONGER);
    let mut choices = long_sides.map(|side| side.option(0.0, length_of(side), tolerance)).collect_vec();

    // A profile that stands level and clear of the x axis, and not far off, may be a bored part's.
    let clearance = body.bounds.min.y.max(-body.bounds.max.y);
    let may_be_bored = clearance > 0.0 && clearance < WIDEST_BORE * body.bounds.size().y;
    if may_be_bored && sides.iter().any(Axis::is_level) && !longest.is_coordinate_axis(tolerance) {
        choices.push("--axis x".into());
    }
    if choices.len() > 1 { Err(ambiguous(choices)) } else { Ok(Some(*longest)) }
}

/// The line through the ends of an open profile that comes down square to it at both, or else the x axis.
fn axis_of_open_profile(path: &[Traced], bounds: Bounds, tolerance: Tolerance) -> Option<Axis> {
    let (first, last) = (path.first()?.edge, path.last()?.edge);
    let tip_to_tip = last.finish - first.start;
    if [first.tangent(0.0), last.tangent(1.0)].iter().all(|tangent| tangent.dot(&unit(tip_to_tip)).abs() < SQUARE) {
        return Some(Axis::through(first.start, tip_to_tip));
    }
    let is_clear_of_x = bounds.min.y >= -tolerance.get() || bounds.max.y <= tolerance.get();
    is_clear_of_x.then(|| Axis::through(Point::origin(), Vector::x()))
}
