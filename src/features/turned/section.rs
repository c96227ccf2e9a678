//! Decides which faces of one half of a view are material: the removal of redundant entities, step 4 of the paper's
//! section 3-2.
//!
//! Given a body, this promises one closed section and the entities that were left out of it, or nothing. Hatching,
//! threads and holes off the axis would spoil the count of lines from the outside in, so they are taken out first: by
//! their look where they have one, and otherwise by what it takes to leave one solid.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::halves::{Body, Half, Side};
use super::hatching::hatching;
use super::interior::{Filling, Interior};
use super::milled::{Flats, is_keyway, is_side_of_bolt_hole};
use super::signs::{Hatched, Signs};
use super::threads::is_root_by_name;
use crate::geom::{Point, Tolerance};
use crate::planar::arrangement::HalfEdgeId;
use crate::planar::region::Region;
use crate::planar::region::contour::{Contour, Traced};
use crate::sheet::{Text, Units};

/// With more runs than this, trying every two of them takes too long, and the view is no simple section anyway.
const MOST_RUNS: usize = 60;

/// The material of one half of a view.
pub(super) struct Section<'a> {
    pub side: Side,
    /// Counter-clockwise.
    pub contour: Contour<'a>,
    /// The lines within the outline that are no part of the section, other than hatching and upright lines.
    pub left_out: Vec<Traced<'a>>,
    /// Whether some face within the outline is a bore or a recess.
    pub is_cut_open: bool,
    /// How many runs of lines had to be left out for no reason but to leave one solid.
    pub guesses: usize,
    /// A point on the wall of a blind bore that may as well be the edge of a flat.
    pub doubtful_bore: Option<Point>,
}

impl Section<'_> {
    /// Whether it shows the inside of the part.
    pub fn is_hollow(&self, tolerance: Tolerance) -> bool {
        self.is_cut_open || self.contour.bounds().min.y > tolerance.get()
    }
}

/// Edges within the outline, end to end, which are kept or left out together.
type Run = Vec<HalfEdgeId>;

/// The section that a body shows. Nothing, if no choice of its lines makes it one solid.
pub(super) fn section<'a>(half: &Half<'a>, body: &Body, signs: &Signs, units: Units) -> Option<Section<'a>> {
    let (interior, arrangement) = (Interior::new(half, body), &half.arrangement);

    // Take out what its look gives away: stray lines, hatching, milled details, and lines that are drawn on the surface.
    let inner =
        half.half_edges(body).filter(|&line| interior.is_inner(line) && !line.is_reversed() && !half.is_upright(line));
    let sticking_out = entities_outside(&interior);
    let (mut left_out, mut lines): (Vec<_>, Vec<_>) = inner.partition(|&line| is_stray(&interior, line, &sticking_out));
    let hatching = hatching(&interior, &lines);
    lines.retain(|line| !hatching.contains(&line.edge()));
    let (edges, flats) = (lines.iter().map(|&line| arrangement.edge(line)).collect_vec(), Flats::all(half, body));
    left_out.extend(lines.extract_if(.., |line| {
        let edge = arrangement.edge(*line);
        is_side_of_bolt_hole(&edge, &edges, signs, arrangement.tolerance)
            || flats.iter().any(|flats| flats.is_drawn_by(&edge, arrangement.tolerance))
    }));
    let is_unhatched = hatching.is_empty() && !signs.has_hatching_in(body.bounds);
    let is_outside_view = is_unhatched && half.rings_seen(body) > 0;
    let look = Look { interior: &interior, signs, units, is_outside_view };
    // A hidden line lies behind the visible ones that it crosses, and does not join them.
    let (hidden, visible): (Vec<_>, Vec<_>) = lines.iter().partition(|&&line| half.is_hidden(line));
    let mut runs = [runs_of(&interior, &visible), runs_of(&interior, &hidden)].concat();
    left_out.extend(runs.extract_if(.., |run| !look.may_bound_material(run)).flatten());
    if is_unhatched && has_hidden_bore(&interior, &runs) {
        left_out.extend(runs.extract_if(.., |run| !half.is_hidden(run[0])).flatten());
    }

    // Then take out whatever else keeps the rest from being one solid.
    let mut filling = filling_without(&interior, &runs, &[]);
    let mut guesses = 0;
    while filling.faults > 0 {
        for run in best_to_leave_out(&interior, &runs, filling.faults)?.into_iter().rev() {
            left_out.extend(runs.remove(run));
            guesses += 1;
        }
        filling = filling_without(&interior, &runs, &[]);
    }
    interior.fill_cavities(&mut filling);

    let mut is_material = vec![false; arrangement.face_count()];
    for (face, &state) in body.faces.iter().zip(&filling.is_material) {
        is_material[face.index()] = state;
    }
    // The lines round a filled cavity now have material on both sides.
    let has_material = |line: HalfEdgeId| is_material[arrangement.face(line).index()];
    left_out.extend(lines.iter().filter(|&&line| has_material(line) && has_material(line.twin())));
    // A ring would be seen, so a hidden line across the material is the side of a cross hole.
    let rings_in_material = half.rings(body).filter(|&ring| has_material(ring) && has_material(ring.twin()));
    let (cross_holes, rings): (Vec<_>, Vec<_>) = rings_in_material.partition(|&ring| half.is_hidden(ring));
    left_out.extend(cross_holes);
    let left_out =
        left_out.iter().filter_map(|&line| Some(half.drawn(line).next()?.along(arrangement.edge(line)))).collect();

    let Region(contours) = Region::of_faces(arrangement, &half.sources, &is_material);
    let contour = contours.into_iter().max_by(|a, b| a.signed_area().total_cmp(&b.signed_area()))?;
    let is_cut_open = filling.is_material.contains(&false);
    // An edge across the material belongs in a view from outside, which shows no bore. But some draw it in sections too.
    let doubtful_bore = plain_visible_bore(half, &runs, has_material).filter(|_| is_unhatched && !rings.is_empty());
    Some(Section { side: half.side, contour, left_out, is_cut_open, guesses, doubtful_bore })
}

/// Whether the innermost run that opens in an end of the part is hidden. The view is then one from outside, and all
/// that is visible in it lies on the surface.
fn has_hidden_bore(interior: &Interior, runs: &[Run]) -> bool {
    let ends = runs.iter().flat_map(|run| [run[0], run[run.len() - 1].twin()]);
    let is_end_face = |line: HalfEdgeId| interior.is_outline(line) && interior.half.is_upright(line);
    let mouths = ends.filter(|&end| interior.others_at_start(end).any(is_end_face));
    let radius = |end: &HalfEdgeId| interior.arrangement.edge(*end).start.y;
    mouths.min_by(|a, b| radius(a).total_cmp(&radius(b))).is_some_and(|end| interior.half.is_hidden(end))
}

/// A point on the only run, if that is visible and is the level wall of a bore. A flat is drawn in the same way.
fn plain_visible_bore(half: &Half, runs: &[Run], has_material: impl Fn(HalfEdgeId) -> bool) -> Option<Point> {
    let (arrangement, tolerance) = (&half.arrangement, half.arrangement.tolerance.get());
    let [wall] = runs else { return None };
    let is_plain = |&line: &HalfEdgeId| {
        arrangement.edge(line).bounds().size().y <= tolerance
            && !half.is_hidden(line)
            && has_material(line) != has_material(line.twin())
    };
    wall.iter().all(is_plain).then(|| arrangement.edge(wall[0]).middle())
}

/// What a machinist sees in one body.
struct Look<'l, 's, 'a> {
    interior: &'l Interior<'s, 'a>,
    signs: &'l Signs<'l>,
    units: Units,
    /// It has no hatching, and its edges are drawn across it.
    is_outside_view: bool,
}

impl Look<'_, '_, '_> {
    /// Whether a run may part material from air. Hatching says so first, then the pen, then the shape and the callouts.
    fn may_bound_material(&self, run: &Run) -> bool {
        let Interior { half, arrangement, body, .. } = self.interior;
        let (edges, tolerance) = (run.iter().map(|&line| arrangement.edge(line)).collect_vec(), arrangement.tolerance);
        let is_level = edges.iter().all(|edge| edge.bounds().size().y <= tolerance.get());
        match self.signs.hatched_beside(&edges, tolerance) {
            Hatched::OneSide => return true,
            Hatched::BothSides if is_level => return false,
            _ => {}
        }
        if is_on_surface(self.interior, run) {
            return false;
        }
        if half.is_hidden(run[0]) {
            return true;
        }
        let mut drawn = run.iter().flat_map(|&line| half.drawn(line));
        let is_root =
            || is_level && is_root_by_name(&edges[0], body.radius_at(edges[0].middle().x), self.signs, self.units);
        let is_mark = drawn.all(|line| self.signs.is_thin(line))
            || !self.signs.has_hatching_in(body.bounds) && is_root()
            || self.is_outside_view && is_keyway(&edges, self.signs, tolerance);
        !is_mark
    }
}

/// The entities that lie outside the body, at least in part, as leaders and extension lines do.
fn entities_outside<'a>(interior: &Interior<'_, 'a>) -> FxHashSet<&'a Text> {
    let edges = interior.arrangement.half_edges().step_by(2);
    edges.filter(|&edge| interior.is_outside(edge)).flat_map(|edge| interior.half.entities(edge)).collect()
}

/// Whether a line bounds nothing, or belongs only to entities that stick out, or bounds a symbol.
fn is_stray(interior: &Interior, line: HalfEdgeId, sticking_out: &FxHashSet<&Text>) -> bool {
    interior.face_of(line) == interior.face_of(line.twin())
        || interior.half.entities(line).all(|entity| sticking_out.contains(entity))
        || bounds_island(interior, line)
        || bounds_island(interior, line.twin())
}

/// Whether the face on the left lies all within one other, as a symbol that stands on a line does.
fn bounds_island(interior: &Interior, half: HalfEdgeId) -> bool {
    let arrangement = interior.arrangement;
    let beyond = arrangement.face(half.twin());
    arrangement.ring(arrangement.face(half)).iter().all(|side| arrangement.face(side.twin()) == beyond)
}

/// Strings `lines` together wherever just two of them meet, away from the outline.
fn runs_of(interior: &Interior, lines: &[HalfEdgeId]) -> Vec<Run> {
    let all: FxHashSet<usize> = lines.iter().map(|line| line.edge()).collect();
    let mut unused = all.clone();
    let mut runs = Vec::new();
    for &line in lines {
        if !unused.remove(&line.edge()) {
            continue;
        }
        let ahead = follow(interior, line, &all, &mut unused);
        let behind = follow(interior, line.twin(), &all, &mut unused);
        runs.push(behind.iter().rev().map(|half| half.twin()).chain([line]).chain(ahead).collect());
    }
    runs
}

/// The unused lines that carry `from` on, up to a junction or the outline. They are then used.
fn follow(interior: &Interior, mut from: HalfEdgeId, all: &FxHashSet<usize>, unused: &mut FxHashSet<usize>) -> Run {
    let mut run = Vec::new();
    loop {
        let others = interior.others_at_start(from.twin());
        match others.filter(|&other| all.contains(&other.edge()) || interior.is_outline(other)).exactly_one() {
            Ok(next) if unused.remove(&next.edge()) => from = next,
            _ => return run,
        }
        run.push(from);
    }
}

/// Whether a run is a thread, a gear's root or the edge of a flat.
///
/// Such a line runs out into the outline, where a bore would leave a knife edge. The wall of an undercut does so too,
/// but at its other end it carries the outline on.
fn is_on_surface(interior: &Interior, run: &Run) -> bool {
    let ends = [run[0], run[run.len() - 1].twin()].map(|end| RunEnd::at(interior, end));
    let has_knife_edge = ends.iter().any(|end| end.has_outline_alongside && !end.is_rim_of_recess);
    let carries_outline_on = ends.iter().any(|end| end.has_outline_behind && !end.has_outline_alongside);
    has_knife_edge && !carries_outline_on
}

/// How an end of a run meets the outline.
#[derive(Default)]
struct RunEnd {
    /// The outline leaves the end the same way along the axis as the run does.
    has_outline_alongside: bool,
    /// It leaves the end the opposite way.
    has_outline_behind: bool,
    /// The run is a cone that opens at the very rim of an end face, which is a recess in that face.
    is_rim_of_recess: bool,
}

impl RunEnd {
    /// The end at which the half-edge `first` leaves.
    fn at(interior: &Interior, first: HalfEdgeId) -> Self {
        let way = interior.arrangement.edge(first).chord();
        let is_slanted = way.y.abs() > interior.arrangement.tolerance.get();
        let mut end = Self::default();
        for outline in interior.others_at_start(first).filter(|&other| interior.is_outline(other)) {
            let outline_way = interior.arrangement.edge(outline).chord();
            if interior.half.is_upright(outline) {
                end.is_rim_of_recess |= is_slanted && outline_way.y < 0.0;
            } else if (outline_way.x > 0.0) == (way.x > 0.0) {
                end.has_outline_alongside = true;
            } else {
                end.has_outline_behind = true;
            }
        }
        end
    }
}

/// The material that the runs bound, other than those at some places.
fn filling_without(interior: &Interior, runs: &[Run], left_out: &[usize]) -> Filling {
    let kept = runs.iter().enumerate().filter(|(place, _)| !left_out.contains(place));
    interior.filling(kept.flat_map(|(_, run)| run).copied())
}

/// Some runs that might be left out, and what would come of it.
struct Omission {
    runs: Vec<usize>,
    faults: usize,
    area: f64,
}

/// The places, in order, of the one or two runs without which there are fewest faults, if that is fewer than now.
///
/// A hole off the axis is two lines. Of the choices that help most, the one that keeps most material is taken.
fn best_to_leave_out(interior: &Interior, runs: &[Run], faults: usize) -> Option<Vec<usize>> {
    if runs.len() > MOST_RUNS {
        return None;
    }
    let mut helpful = Vec::new();
    for choice in (1..=2).flat_map(|count| (0..runs.len()).combinations(count)) {
        let filling = filling_without(interior, runs, &choice);
        if filling.faults < faults {
            helpful.push(Omission { runs: choice, faults: filling.faults, area: interior.area(&filling) });
        }
    }
    let best = helpful
        .into_iter()
        .min_by(|a, b| a.faults.cmp(&b.faults).then(a.runs.len().cmp(&b.runs.len())).then(b.area.total_cmp(&a.area)))?;
    Some(best.runs)
}
