//! Checks a program before it is given, so that a wrong one is an error and never reaches a machine.

use std::f64::consts::{FRAC_PI_2, PI};

use super::course::Course;
use super::drilled::Drilled;
use super::settings::{CRUMB, Settings};
use super::stock::loose_pieces;
use crate::drawing::{Task, Trails};
use crate::geom::{Edge, Point};
use crate::planar::region::room::{Boundary, roomiest};
use crate::planar::support::nearby::EdgeIndex;
use crate::planar::support::threads::map_range;
use crate::sheet::{Number, Place};
use crate::shop::track::{Track, drawn_back};
use crate::{Error, Result};

/// An offset may be off by this many tolerances, which the kernel's welding and splitting account for.
const SLACK: f64 = 3.0;
/// Two circles that keep within some distance over an eighth of a turn are nowhere this many times as far apart.
const STRAY: f64 = 64.0;

pub(super) fn verify(
    trails: &Trails,
    walls: &[Edge],
    drilled: &[Drilled],
    course: Course,
    settings: &Settings,
) -> Result<()> {
    let fault = |what: &str, place: Point, advice: &str| {
        Err(Error::invalid(format!(
            "no safe program was found: {what} at {}; {advice}",
            Place(place, settings.tolerance)
        )))
    };
    const MOVE_IT: &str = "another --lead or --tab, or a start hole from --start-layer, may avoid it";
    if let Some(place) = gouge(trails, &course.boundary, settings) {
        return fault("the wire would cut into the part", place, MOVE_IT);
    }
    if let Some(place) = uncut_wall(trails, course.into_last_tracks(), settings) {
        return fault("a wall would be left uncut", place, MOVE_IT);
    }
    if settings.tab.is_none() {
        return Ok(());
    }

    let crumb = CRUMB * settings.radius;
    for piece in loose_pieces(trails, walls, drilled, settings.radius, PI * crumb * crumb, settings.tolerance)? {
        let task = trails.get(piece.trail).task;
        let is_unfinished = piece.holds_material && piece.area_unfinished > settings.radius.powi(2);
        if task == Task::Tab && !is_unfinished {
            continue;
        }
        // The search for the largest circle is itself good to a fiftieth.
        let Some((middle, room)) = roomiest(&piece.boundary).filter(|(_, room)| *room > 1.02 * crumb) else { continue };
        let width = Number::rounded(2.0 * room, 3);
        let slits = trails.iter().filter(|trail| trail.task == Task::Slit).flat_map(|trail| trail.edges.iter());
        let borders =
            |slit: &Edge| piece.boundary.iter().any(|edge| slit.distance_to(edge.middle()) <= 1.01 * settings.radius);
        return match task {
            _ if { slits }.any(borders) => fault(
                &format!("a slit would free a piece {width} wide"),
                middle,
                "shorten the slit, or draw the piece as an opening",
            ),
            Task::Tab => fault("a part would come loose before it is finished", middle, MOVE_IT),
            Task::Wall(pass) if pass > 0 => {
                fault(&format!("pass {} would free a sliver {width} wide", pass + 1), middle, "let it take off less")
            }
            _ => fault(&format!("a piece {width} wide would fall with no stop"), middle, MOVE_IT),
        };
    }
    Ok(())
}

/// A place at which the wire comes nearer to the material than its radius, or is threaded in it.
fn gouge(trails: &Trails, boundary: &Boundary, settings: &Settings) -> Option<Point> {
    let clearance = settings.radius - SLACK * settings.tolerance.get();
    let gouge_in = |index: usize| {
        let (trail, before) = (trails.get(index), index.checked_sub(1).map(|before| trails.get(before)));
        if trail.task == Task::Slit {
            return None;
        }
        let before = before.filter(|before| before.task != Task::Slit);
        let mut reached = before.and_then(|before| before.edges.last()).map(|edge| edge.finish);
        for edge in trail.edges {
            if let Some(wall) = boundary.too_near(edge, clearance) {
                return Some(wall.nearest(edge.middle()));
            }
            // A wire that meets no wall passes from scrap to material only where it is threaded anew.
            if reached.replace(edge.finish) != Some(edge.start) && boundary.depth(edge.start) > 0.0 {
                return Some(edge.start);
            }
        }
        None
    };
    map_range(trails.len(), trails.edges().len(), gouge_in).into_iter().flatten().next()
}

/// A place on the last pass's `tracks` along which the wire never runs.
fn uncut_wall(trails: &Trails, tracks: Vec<Track>, settings: &Settings) -> Option<Point> {
    let slack = SLACK * settings.tolerance.get();
    let cut = |edge: u32| &trails.edges()[edge as usize];
    let index = EdgeIndex::new(0..trails.edges().len() as u32, cut);
    let gap_in = |wanted: Edge| {
        let lies_along = |edge: &Edge| {
            [edge.start, edge.middle(), edge.finish].iter().all(|&point| wanted.side_of(point).abs() <= slack)
        };
        let reach = wanted.bounds().grown(slack);
        // Parting an arc is slow, and one that has a part along this edge begins near the same circle.
        let may_lie_along = |edge: &&Edge| wanted.side_of(edge.start).abs() <= STRAY * slack;
        let near = index.near(wanted, slack).map(cut).filter(may_lie_along);
        let near = near.flat_map(|edge| edge.parts(FRAC_PI_2));
        let along = near.filter(|part| part.bounds().meets(reach)).filter(lies_along);
        let ends = along.map(|edge| [edge.start, edge.finish].map(|end| wanted.position_of(end)));
        let mut spans: Vec<[f64; 2]> = ends.map(|[a, b]| [a.min(b), a.max(b)]).collect();
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let (mut reached, allowed) = (0.0f64, 3.0 * slack / wanted.length());
        for [from, to] in spans {
            if from <= reached + allowed {
                reached = reached.max(to);
            }
        }
        (reached + allowed < 1.0).then(|| wanted.point(reached))
    };
    let size = tracks.iter().map(|track| track.edges.len()).sum();
    let gaps = map_range(tracks.len(), size, |track| {
        let wanted = drawn_back(&tracks[track].edges, settings.margin(), settings.tolerance);
        wanted.iter().flat_map(|edge| edge.parts(FRAC_PI_2)).find_map(gap_in)
    });
    gaps.into_iter().flatten().next()
}

#[cfg(test)]
mod tests {
    use super::super::Cutting;
    use super::super::workpiece::Workpiece;
    use super::*;
    use crate::sheet::{Kind, Length, Loop, Sheet, Units, Warnings};

    /// What is said of trails along these edges round a disc of radius 5, with a kerf of 0.2 and a tab.
    fn verdict(edges: &[(Task, Edge)]) -> String {
        let sheet =
            Sheet { loops: vec![Loop::new(Kind::Face, "1", [Edge::circle(Point::origin(), 5.0)])], ..Sheet::default() };
        let tolerance = sheet.tolerance();
        let walls = Workpiece::of(&[sheet], false, tolerance, &mut Warnings::default()).unwrap().walls;
        let cutting = Cutting { tab: Some(Length::bare(0.5)), ..Cutting::new(Length::bare(0.2)) };
        let settings = Settings::new(&cutting, Units::MM, Units::MM, tolerance).unwrap();
        let mut trails = Trails::with_capacity(0, 0);
        for &(task, edge) in edges {
            trails.push(task, &[edge]);
        }
        let verdict = verify(&trails, walls.items(), &[], Course::new(&walls, &settings).unwrap(), &settings);
        verdict.map_or_else(|error| error.to_string(), |()| "safe".to_owned())
    }

    #[test]
    fn each_kind_of_wrong_program_is_refused() {
        let arc = |radius: f64, from: f64, sweep: f64| Edge::arc_degrees(Point::origin(), radius, from, sweep);
        let (body, tab) = ((Task::Wall(0), arc(5.1, 0.0, 350.0)), (Task::Tab, arc(5.1, 350.0, 10.0)));
        assert_eq!(verdict(&[body, tab]), "safe");
        assert!(verdict(&[body]).contains("left uncut"));
        assert!(verdict(&[body, (Task::Lead, arc(5.09, 0.0, 9.0)), tab]).contains("cut into the part"));
        assert!(verdict(&[body, (Task::Lead, arc(2.0, 0.0, 9.0)), tab]).contains("cut into the part"));
        assert!(verdict(&[body, (Task::Wall(0), tab.1)]).contains("would fall with no stop"));
        let (rough, rough_tab) = ((Task::Wall(0), arc(5.12, 0.0, 350.0)), (Task::Tab, arc(5.12, 350.0, 10.0)));
        assert!(verdict(&[rough, rough_tab, (Task::Wall(1), arc(5.1, 0.0, 360.0))]).contains("before it is finished"));
    }
}
