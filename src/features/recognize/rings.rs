//! Revolved removals: holes, and the steps, grooves and chamfers round an axis.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::candidate::Candidate;
use super::workpiece::Workpiece;
use crate::geom::{Bounds, Edge, Placement, Point, Vector, left_of};
use crate::planar::region::profile::Profile;
use crate::solid::brep::boundary::Joint;
use crate::solid::brep::graph::View;
use crate::solid::geometry::space::{Axes, Frame, Point3, frame, range};
use crate::solid::geometry::surface::spun;
use crate::solid::sweep::Sweep;

/// A wall that goes this far round is a hole's, even where the hole breaks out of the stock.
const MOSTLY: f64 = 0.58 * TAU;

/// The area between some walls and the line on which one coordinate has a value, if it lies beside them all.
fn closed_by(site: &Workpiece, walls: &[Edge], coordinate: usize, value: f64) -> Option<Profile> {
    let dropped = |mut point: Point| {
        point[coordinate] = value;
        point
    };
    let strip = |wall: &Edge| {
        [
            *wall,
            Edge::line(wall.finish, dropped(wall.finish)),
            Edge::line(dropped(wall.finish), dropped(wall.start)),
            Edge::line(dropped(wall.start), wall.start),
        ]
    };
    let profile =
        Profile::wound(walls.iter().flat_map(strip).filter(|edge| edge.length() > 0.0), site.tolerance()).ok()?;
    (is_beside(site, &profile, walls) && profile.bounds().min.y >= -site.tolerance().get()).then_some(profile)
}

/// Whether a profile lies on the left of all of each wall, and not on its right.
pub(super) fn is_beside(site: &Workpiece, profile: &Profile, walls: &[Edge]) -> bool {
    let hair = 3.0 * site.tolerance().get();
    let is_along = |wall: &Edge, at: f64| {
        let (point, step) = (wall.point(at), left_of(wall.tangent(at)) * hair);
        profile.holds(point + step) && !profile.holds(point - step)
    };
    !profile.is_empty()
        && walls
            .iter()
            .all(|wall| wall.length() < 20.0 * hair || [0.2, 0.5, 0.8].into_iter().all(|at| is_along(wall, at)))
}

fn walls(site: &Workpiece, faces: &[usize], axis: &Frame) -> Vec<Edge> {
    faces.iter().filter_map(|&face| site.study.wall(face, &View::About(*axis))).collect()
}

/// The faces that can be reached from one by steps that are `allowed`.
pub(super) fn spread(site: &Workpiece, first: usize, allowed: impl Fn(usize, usize, Joint) -> bool) -> Vec<usize> {
    let (mut faces, mut done) = (vec![first], 0);
    while let Some(&face) = faces.get(done) {
        for (other, joint) in site.study.neighbours(face) {
            if !faces.contains(&other) && allowed(face, other, joint) {
                faces.push(other);
            }
        }
        done += 1;
    }
    faces
}

/// Whether a turned face looks at its axis.
fn is_hollow(site: &Workpiece, face: usize) -> bool {
    let (own, Some(point)) = (&site.study.solid.faces[face], site.study.points(face).nth(1)) else { return false };
    let point = site.probes[face].first().map_or(point, |probe| probe.outside);
    own.surface
        .axis()
        .is_some_and(|axis| spun(axis, point + own.normal(point) * site.tolerance().get()).y < spun(axis, point).y)
}

/// The holes among the faces that are still `open`, each with its counterbores, countersinks and point.
pub(super) fn holes(site: &Workpiece, open: &mut [bool]) -> Vec<Candidate> {
    let study = &site.study;
    let is_seed = study.faces().map(|face| open[face] && is_hollow(site, face)).collect_vec();
    let order =
        |&face: &usize| (study.surface(face).as_cylinder().is_none(), std::cmp::Reverse(study.areas[face].to_bits()));
    let mut holes = Vec::new();
    for seed in study.faces().filter(|&face| is_seed[face]).sorted_by_key(order) {
        let Some(axis) = study.surface(seed).axis().filter(|_| open[seed]) else { continue };
        let is_own = |face: usize| open[face] && study.is_wall(face, &View::About(*axis));
        let is_floor = |face: usize| {
            let mut walls = study.neighbours(face).filter(|own| own.1 != Joint::Convex).peekable();
            study.surface(face).as_plane().is_some()
                && walls.peek().is_some()
                && walls.all(|(other, _)| is_own(other) && is_seed[other])
        };
        let gather =
            |first: usize| spread(site, first, |_, other, _| is_own(other) && (is_seed[other] || is_floor(other)));
        let mut faces = gather(seed);
        // A wall that runs on into another feature's is the end of a slot or the corner of a pocket.
        let is_alone = faces.iter().all(|&face| {
            study
                .neighbours(face)
                .all(|(other, joint)| joint == Joint::Convex || study.is_wall(other, &View::About(*axis)))
        });
        let radius = range(walls(site, &[seed], axis).iter().map(|wall| wall.bounds().max.y))[1];
        let middle = axis * Point3::new(0.0, 0.0, study.points(seed).next().map_or(0.0, |point| axis.local(point).z));
        let is_within = (0..3).all(|i| {
            let reach = radius * (1.0 - axis.normal()[i].powi(2)).max(0.0).sqrt() - site.tolerance().get();
            site.stock.min[i] <= middle[i] - reach && middle[i] + reach <= site.stock.max[i]
        });
        let clear = |walls: &[Edge]| {
            closed_by(site, walls, 1, 0.0)
                .filter(|profile| site.is_clear(&Sweep::ring(axis, profile.clone(), (0.0, TAU))))
        };
        let is_round = study.span_about(seed, axis).1 >= MOSTLY || is_alone && is_within;
        let mut own = walls(site, &faces, axis);
        let Some(mut profile) = is_round.then(|| clear(&own)).flatten() else { continue };

        // A hole that something else has cut across is still one hole.
        for other in study.faces().filter(|&other| {
            is_seed[other]
                && open[other]
                && study.surface(seed).as_cylinder().is_some()
                && study.surface(other).is(study.surface(seed), site.tolerance().get())
        }) {
            if !faces.contains(&other) {
                let ([low, high], more) = (
                    range(walls(site, &[seed, other], axis).iter().flat_map(|wall| [wall.start.x, wall.finish.x])),
                    gather(other),
                );
                let joined = [
                    own.clone(),
                    walls(site, &more, axis),
                    vec![Edge::line(Point::new(high, radius), Point::new(low, radius))],
                ]
                .concat();
                if let Some(longer) = clear(&joined) {
                    (own, profile) = (joined, longer);
                    faces.extend(more);
                }
            }
        }
        holes.push(hole(site, axis, &profile, &own).owning(study, &faces));
        faces.iter().for_each(|&face| open[face] = false);
    }
    holes
}

/// Measures a hole, and puts its origin at its mouth.
fn hole(site: &Workpiece, axis: &Frame, profile: &Profile, walls: &[Edge]) -> Candidate {
    let (Bounds { min, max }, within) = (profile.bounds(), site.tolerance().get());
    let tips = walls.iter().flat_map(|wall| [wall.start, wall.finish]).filter(|end| end.y <= within).collect_vec();
    let width_at = |x: f64| {
        range(
            profile
                .edges()
                .map(|edge| edge.start)
                .filter(|corner| (corner.x - x).abs() <= within)
                .map(|corner| corner.y),
        )[1]
    };
    let starts_high = match tips.first() {
        Some(tip) => tip.x < min.x.midpoint(max.x),
        None if (width_at(min.x) - width_at(max.x)).abs() > within => width_at(max.x) > width_at(min.x),
        None => axis.normal()[axis.normal().iamax()] > 0.0,
    };
    let (mouth, sense) = if starts_high { (max.x, -1.0) } else { (min.x, 1.0) };
    let own = frame(axis * Point3::new(0.0, 0.0, mouth), axis.normal() * sense, nalgebra::zero());
    let profile =
        profile.placed(&Placement::from_axes(Point::new(-mouth * sense, 0.0), Vector::x() * sense, Vector::y()));
    let lines = || {
        profile
            .edges()
            .filter(|edge| edge.arc.is_none() && edge.bounds().max.y > within && edge.chord().x.abs() > within)
    };
    let (cylinders, cones): (Vec<&Edge>, Vec<&Edge>) = lines().partition(|edge| edge.chord().y.abs() <= within);
    let main = cylinders.iter().min_by(|a, b| a.start.y.total_cmp(&b.start.y));
    let (radius, [bottom, top]) = (main.map_or(max.y, |wall| wall.start.y), site.stock_in(&own).1);
    let disc = |heights| Sweep::prism(&own, Profile(vec![vec![Edge::circle(Point::origin(), radius)]]), heights);
    let is_plain = cones.is_empty() && cylinders.len() == 1 && profile.edges().all(|edge| edge.arc.is_none());
    let mut found = Candidate::new(
        "hole",
        if is_plain { disc([0.0, max.x - min.x]) } else { Sweep::ring(&own, profile.clone(), (0.0, TAU)) },
    );
    found.spare = is_plain
        .then(|| disc([bottom, if tips.is_empty() { top } else { max.x - min.x }]))
        .filter(|longer| site.is_clear(longer));
    found = found.through(tips.is_empty()).with("shape", "circle").sized("diameter", 2.0 * radius);
    found = found.sized("depth", main.filter(|_| !tips.is_empty()).map_or(max.x - min.x, |wall| wall.bounds().max.x));
    let angle = |cone: &Edge| 2.0 * (cone.chord().y / cone.chord().x).abs().atan().to_degrees();
    let before = |edge: &&&Edge| main.is_some_and(|main| edge.bounds().max.x <= main.bounds().min.x + within);
    if let Some(bore) = cylinders.iter().filter(before).max_by(|a, b| a.start.y.total_cmp(&b.start.y)) {
        found = found.sized("counterbore_diameter", 2.0 * bore.start.y).sized("counterbore_depth", bore.bounds().max.x);
    }
    if let Some(sink) = cones.iter().filter(before).max_by(|a, b| a.length().total_cmp(&b.length())) {
        found = found.sized("countersink_diameter", 2.0 * sink.bounds().max.y).sized("countersink_angle", angle(sink));
    }
    if let Some(point) = cones.iter().find(|cone| cone.bounds().min.y <= within) {
        found = found.sized("point_angle", angle(point));
    }
    if cylinders.len() > 3 { found.with("type", "bore") } else { found }
}

/// A removal that some faces bound as it turns about an axis, right round or only as far as the first of them goes.
///
/// It is the least that will do, unless it is to reach the `outside` of the stock.
pub(super) fn ring(site: &Workpiece, faces: &[usize], axis: &Frame, outside: Option<f64>) -> Option<Candidate> {
    let own = walls(site, faces, axis);
    let (bounds, ends) = (own.iter().map(Edge::bounds).collect::<Bounds>(), site.stock_in(axis).1);
    let farthest = outside.unwrap_or_else(|| range(site.stock.corners().map(|corner| spun(axis, corner).y))[1]);
    let least = [(1, bounds.max.y), (1, bounds.min.y), (0, bounds.max.x), (0, bounds.min.x)];
    let most = [(1, farthest), (1, 0.0), (0, ends[1]), (0, ends[0])];
    let [least, most] = [least, most].map(|lines| {
        lines.iter().filter_map(|&(coordinate, value)| closed_by(site, &own, coordinate, value)).collect_vec()
    });
    let span = site.study.span_about(faces[0], axis);
    let mut turns = [(0.0, TAU)].into_iter().chain(Some(span).filter(|span| span.1 < TAU && faces.len() == 1));
    let (first, spare) = turns.find_map(|turn| {
        let clear = |profiles: &[Profile]| {
            profiles.iter().map(|profile| Sweep::ring(axis, profile.clone(), turn)).find(|sweep| site.is_clear(sweep))
        };
        let (small, large) = (clear(&least), clear(&most));
        if outside.is_some() || small.is_none() {
            large.or(small).map(|only| (only, None))
        } else {
            small.map(|small| (small, large))
        }
    })?;

    let facing =
        |coordinate: usize, sign: f64| own.iter().any(|wall| left_of(wall.tangent(0.5))[coordinate] * sign > 0.1);
    let kind = match &own[..] {
        [wall] if wall.arc.is_none() && wall.chord().abs().min() > wall.length() / 4.0 => "chamfer",
        [wall] if wall.sweep() < 0.0 => "round",
        _ if (0..2).any(|coordinate| facing(coordinate, 1.0) && facing(coordinate, -1.0))
            || own.iter().any(|wall| wall.sweep() > TAU / 3.0) =>
        {
            "groove"
        }
        _ => "step",
    };
    let found = Candidate { spare, ..Candidate::new(kind, first) }
        .owning(&site.study, faces)
        .sized("diameter", 2.0 * bounds.min.y);
    Some(if kind == "groove" {
        // A groove in a face has walls that look in and out.
        let across = usize::from(facing(1, 1.0) && facing(1, -1.0));
        found.sized("width", bounds.size()[across]).sized("depth", bounds.size()[1 - across])
    } else {
        found.sized("length", bounds.size().x)
    })
}
