//! The moves with which a control offsets the part's own edge, in a form that any control accepts.
//!
//! Controls differ in where the move that turns compensation on ends, unless the next is tangent to it. And they
//! refuse an inside corner between short moves. So the wire comes on by a line and an arc that are tangent to each
//! other and to the wall, and every inside corner is an arc that is a little larger than the offset.

use std::f64::consts::FRAC_PI_4;

use super::course::Course;
use super::settings::Settings;
use crate::geom::{Arc, Edge, Point, distance, left_of, rotated};
use crate::shop::track::Track;

/// The ramp's arc and line, in offsets. Both must be more than one, or a control refuses them.
const RAMP: f64 = 1.15;
/// The angles at which a ramp may meet the wall, in eighths of a turn. A steeper one needs less room along the wall.
const SLOPES: [f64; 4] = [1.0, 4.0 / 3.0, 5.0 / 3.0, 2.0];
/// The ramp joins the wall this many offsets after the place from which it starts, and so never starts before it.
pub(super) const RUN_IN: f64 = 1.7;
/// How many times a ramp is moved on by its own length, to find room.
const SHIFTS: usize = 8;
/// A line shorter than this many millimetres has no sure direction once its ends are rounded.
const SHORTEST_LINE: f64 = 0.005;
/// An arc shorter than this may round to one that runs the other way.
const SHORTEST_ARC: f64 = 0.002;

/// A stretch of wall under compensation.
pub(super) struct Compensated {
    /// The position on the track up to which the wire goes by itself, since there was no room for a ramp before.
    pub shifted_to: f64,
    /// The position at which compensation ends, after which the wire goes on by itself.
    pub until: f64,
    /// Where the wire is when compensation is turned on.
    pub approach: Point,
    /// What the control is given: the ramp, and the wall.
    pub programmed: Vec<Edge>,
    /// What the wire's centre then follows.
    pub path: Vec<Edge>,
}

/// The stretch of a `pass` along `track` between two positions, or `None` if there is no room to ramp onto it.
pub(super) fn compensated(
    course: &Course,
    settings: &Settings,
    pass: usize,
    track: &Track,
    from: f64,
    to: f64,
) -> Option<Compensated> {
    let (offset, sense) = (settings.passes[pass].offset, (to - from).signum());
    let (run_in, to) = (sense * RUN_IN * offset, last_on_wall(course, settings, pass, track, from, to)?);
    for shift in (0..SHIFTS).map(|times| times as f64) {
        let join = from + run_in * (shift + 1.0);
        if (to - join) * sense <= 0.0 {
            return None;
        }
        let wall = without_specks(course.beside(track, join, to, settings.laid_at(pass)), settings.millimetre);
        let path = course.wire_path(track, join, to);
        // The arc round an outside corner is no part of the wall, so a ramp cannot join it.
        let Some((first, on_track)) = wall.first().zip(path.first()) else { continue };
        if first.tangent(0.0).dot(&on_track.tangent(0.0)) < 0.9999 {
            continue;
        }
        // Forwards, the scrap is on the right.
        let side = -sense;
        for slope in SLOPES {
            let [line, arc] = ramp(first, side, RAMP * offset, slope * FRAC_PI_4);
            let onto = beside(&arc, side * offset);
            let ramped = [Edge::line(line.start, onto.start), onto];
            let is_clear = |edge: &Edge| course.is_clear(edge, offset - settings.tolerance.get() / 2.0);
            if ramped.iter().all(is_clear) {
                let (programmed, path) = ([&[line, arc], &wall[..]].concat(), [&ramped, &path[..]].concat());
                return Some(Compensated {
                    shifted_to: from + run_in * shift,
                    until: to,
                    approach: line.start,
                    programmed,
                    path,
                });
            }
        }
    }
    None
}

/// The last position up to `to` at which the wire is square to a wall, and so where a control would leave it.
///
/// On the way round an outside corner it is not, and a straight move from there would cut the corner off.
fn last_on_wall(course: &Course, settings: &Settings, pass: usize, track: &Track, from: f64, to: f64) -> Option<f64> {
    let (offset, sense) = (settings.passes[pass].offset, (to - from).signum());
    let back = sense * offset / 8.0;
    let is_on_wall = |&until: &f64| {
        let wall =
            without_specks(course.beside(track, until - back, until, settings.laid_at(pass)), settings.millimetre);
        let wire = wall.last().map(|last| beside(last, -sense * offset).finish);
        let wanted = course.wire_path(track, until - back, until).last().map(|last| last.finish);
        wire.zip(wanted).is_some_and(|(wire, wanted)| distance(wire, wanted) <= settings.tolerance.get() / 2.0)
    };
    (0..).map(|steps| to - back * f64::from(steps)).take_while(|until| (until - from) * sense > offset).find(is_on_wall)
}

/// A line and an arc, each of this `size`, that come onto the start of `wall` from its left if `side` is 1, or else its right.
fn ramp(wall: &Edge, side: f64, size: f64, angle: f64) -> [Edge; 2] {
    let centre = wall.start + left_of(wall.tangent(0.0)) * side * size;
    let start = centre + rotated(wall.start - centre, -side * angle);
    let arc = Edge { start, finish: wall.start, arc: Some(Arc { centre, radius: size, sweep: side * angle }) };
    [Edge::line(start - arc.tangent(0.0) * size, start), arc]
}

/// An edge moved to its left by `distance`.
fn beside(edge: &Edge, distance: f64) -> Edge {
    Edge {
        start: edge.start + left_of(edge.tangent(0.0)) * distance,
        finish: edge.finish + left_of(edge.tangent(1.0)) * distance,
        arc: edge.arc.map(|arc| Arc { radius: arc.radius - distance * arc.sweep.signum(), ..arc }),
    }
}

/// A wall without the moves that are too short to survive rounding. Their neighbours meet where they were.
fn without_specks(wall: Vec<Edge>, millimetre: f64) -> Vec<Edge> {
    let mut kept: Vec<Edge> = Vec::with_capacity(wall.len());
    let mut gap_from: Option<Point> = None;
    for mut edge in wall {
        let shortest = millimetre * if edge.arc.is_some() { SHORTEST_ARC } else { SHORTEST_LINE };
        let from = gap_from.unwrap_or(edge.start);
        if edge.length() < shortest && distance(from, edge.finish) < shortest {
            gap_from = Some(from);
            continue;
        }
        if let (Some(from), Some(before)) = (gap_from.take(), kept.last_mut()) {
            let meeting = meeting_of(before, &edge, from);
            *before = before.with_ends(before.start, meeting);
            edge = edge.with_ends(meeting, edge.finish);
        }
        kept.push(edge);
    }
    kept
}

/// Of the two ends of a speck and its middle, the point that lies nearest to the lines or circles on both sides.
fn meeting_of(before: &Edge, after: &Edge, from: Point) -> Point {
    let off = |point: &Point| before.side_of(*point).abs().max(after.side_of(*point).abs());
    let choices = [crate::geom::midway(from, after.start), from, after.start];
    choices.into_iter().min_by(|a, b| off(a).total_cmp(&off(b))).unwrap_or(from)
}
