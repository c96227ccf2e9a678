//! Writes what was found as sheets: with names, faces, parents and patterns.

use std::f64::consts::TAU;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::candidate::{Candidate, last_at};
use super::workpiece::Workpiece;
use crate::Result;
use crate::features::model::Model;
use crate::features::model::feature::facet_loops;
use crate::geom::{Edge, Tolerance, heading};
use crate::planar::query::shape::Shape;
use crate::planar::region::profile::Profile;
use crate::sheet::{Attributes, Number, Sheet, Text, Warnings};
use crate::solid::Mesh;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, frame, lifted};
use crate::solid::sweep::{Motion, Sweep};
use crate::solid::views::section::set_plane;

/// An extrusion's plane and profile, with the origin in the middle of a plain shape and x along its length.
fn centred(sweep: &Sweep) -> (Frame, Profile) {
    let middle = sweep.frame * lifted(sweep.profile.bounds().centre(), 0.0);
    let plane = match sweep.profile.shape(Tolerance::DEFAULT) {
        Shape::Circle { .. } => frame(middle, sweep.frame.normal(), sweep.frame.axis(0)),
        Shape::Rectangle { angle, .. } | Shape::Obround { angle, .. } => {
            let longest = sweep
                .profile
                .edges()
                .filter(|edge| edge.arc.is_none())
                .map(Edge::chord)
                .max_by(|a, b| a.dot(&heading(angle)).total_cmp(&b.dot(&heading(angle))));
            frame(middle, sweep.frame.normal(), sweep.frame * longest.unwrap_or(heading(angle)).push(0.0))
        }
        _ => sweep.frame,
    };
    (plane, sweep.profile_in(&plane))
}

/// Leaves out the digits that are only rounding.
fn tidied(profile: &Profile) -> Profile {
    const PLACES: f64 = 1e9;
    let tidy = |value: f64| (value * PLACES).round() / PLACES;
    let edge = |edge: &Edge| Edge {
        start: edge.start.map(tidy),
        finish: edge.finish.map(tidy),
        arc: edge.arc.map(|arc| crate::geom::Arc { centre: arc.centre.map(tidy), radius: tidy(arc.radius), ..arc }),
    };
    Profile(profile.0.iter().map(|run| run.iter().map(edge).collect()).collect())
}

/// The sheet of a feature, placed by a frame. `entity` names the face that lies at a point.
fn sheet(found: &Candidate, mut attributes: Attributes, by: &Frame, entity: impl Fn(Point3) -> Text) -> Sheet {
    found.label.iter().for_each(|(key, value)| attributes.set(key, value));
    attributes.set("op", if found.adds { "add" } else { "remove" });
    let (Some(first), None) = (found.sweeps.first(), &found.facets) else {
        let mesh = found
            .facets
            .iter()
            .map(|mesh| Mesh { points: mesh.points.iter().map(|point| by * point).collect(), ..mesh.clone() });
        return Sheet {
            attributes: attributes.with("sweep", "facets"),
            loops: mesh.flat_map(|mesh| facet_loops(&mesh)).collect(),
        };
    };
    let (plane, profile) = match (&found.run, first.motion) {
        (Some(run), _) => {
            attributes
                .set("sweep", if matches!(found.kind(), "fillet" | "round" | "chamfer") { "blend" } else { "path" });
            run.path.write(&mut attributes);
            (run.plane, run.profile.clone())
        }
        (None, Motion::Turn(angle)) => {
            attributes.set("sweep", "revolve");
            (angle < TAU).then(|| attributes.set("turn", Number::rounded(angle.to_degrees(), 12)));
            (first.frame, first.profile.clone())
        }
        (None, Motion::Straight { depth, .. }) => {
            let ((plane, profile), tidy) = (centred(first), |size: f64| Tolerance::DEFAULT.tidy(size));
            attributes.set("sweep", "extrude");
            attributes.set("depth", Number::rounded(depth, 11));
            let (shape, size) = (profile.shape(Tolerance::DEFAULT), profile.bounds().size());
            if attributes.get("shape").is_none() {
                attributes.set(
                    "shape",
                    if let Shape::Polygon { sides } = shape {
                        ["other", "triangle", "hexagon"][usize::from(sides == 3) + 2 * usize::from(sides == 6)]
                    } else {
                        shape.name()
                    },
                );
            }
            match shape {
                Shape::Circle { diameter } => attributes.set_number("diameter", tidy(diameter)),
                _ => [("length", size.x), ("width", size.y)]
                    .into_iter()
                    .for_each(|(key, size)| attributes.set_number(key, tidy(size))),
            }
            (plane, profile)
        }
    };
    set_plane(&mut attributes, &(by * plane));
    Sheet { attributes, loops: tidied(&profile).to_loops(|edge| entity(plane * lifted(edge.middle(), 0.0))) }
}

/// The features as a model that has only their geometry.
pub(super) fn bare_model(features: &[Candidate]) -> Result<Model> {
    let named = |(found, number): (&Candidate, usize)| {
        sheet(found, Attributes::default().with("feature", number), &Frame::identity(), |_| "-".into())
    };
    Model::new(features.iter().zip(1..).map(named), &mut Warnings::default())
}

/// For each face, the feature that was made from it, or else the one that last changed the space beside it.
pub(super) fn owners(site: &Workpiece, features: &[Candidate]) -> Vec<usize> {
    let claims: FxHashMap<u64, usize> =
        features.iter().enumerate().flat_map(|(i, found)| found.faces.iter().map(move |&number| (number, i))).collect();
    let owner = |face: usize| {
        let claim = site.study.solid.faces[face].numbers.iter().find_map(|number| claims.get(number).copied());
        let maker = |outside: Point3, inside: Point3| {
            let cutter = features.iter().rposition(|found| !found.adds && found.holds(outside) && !found.holds(inside));
            cutter.max(last_at(features, inside).filter(|&last| features[last].adds))
        };
        let votes = || site.probes[face].iter().filter_map(|probe| maker(probe.outside, probe.inside)).counts();
        let by_surface = || {
            features.iter().rposition(|found| {
                found
                    .sweeps
                    .iter()
                    .flat_map(Sweep::surfaces)
                    .any(|own| own.is(site.study.surface(face), site.tolerance().get()))
            })
        };
        claim
            .or_else(|| votes().into_iter().max_by_key(|&(feature, count)| (count, feature)).map(|vote| vote.0))
            .or_else(by_surface)
            .unwrap_or(0)
    };
    site.study.faces().map(owner).collect()
}

/// For each feature but the base, the earlier one with whose faces it shares the longest border.
pub(super) fn parents(site: &Workpiece, features: &[Candidate], owners: &[usize]) -> Vec<Option<usize>> {
    let mut borders: Vec<FxHashMap<usize, f64>> = vec![FxHashMap::default(); features.len()];
    for rim in &site.study.solid.rims {
        let [a, b] = rim.faces.map(|face| owners[face]);
        // A hole in a pocket's floor sits on the pocket, though it also comes out of the base.
        if a != b && features[a.min(b)].run.is_none() {
            *borders[a.max(b)].entry(a.min(b)).or_default() +=
                rim.curve.length() * if a.min(b) == 0 { 0.75 } else { 1.0 };
        }
    }
    let longest = |own: &FxHashMap<usize, f64>| {
        own.iter().max_by_key(|&(&other, length)| ((length * 1e3).round() as u64, other)).map_or(0, |best| *best.0)
    };
    borders.iter().enumerate().map(|(i, own)| (i > 0).then(|| longest(own))).collect()
}

/// How some points are laid out: in a line, on a circle or in a grid, at even steps.
fn layout(points: &[Point3]) -> &'static str {
    let within = 10.0 * Tolerance::DEFAULT.get();
    let middle = Point3::from(points.iter().map(|point| point.coords).sum::<Vector3>() / points.len() as f64);
    let nearest = |from: &Point3| {
        points
            .iter()
            .map(|point| point - from)
            .filter(|step| step.norm() > within)
            .min_by(|a, b| a.norm().total_cmp(&b.norm()))
            .unwrap_or_default()
    };
    let (step, holds) =
        (nearest(&points[0]), |wanted: Point3| points.iter().any(|point| (point - wanted).norm() <= within));
    let is_even = points.iter().all(|point| (nearest(point).norm() - step.norm()).abs() <= within);
    let along = crate::solid::geometry::space::direction(step);
    match () {
        () if is_even && points.iter().all(|point| (point - middle).cross(&along).norm() <= within) => "linear",
        () if points.iter().tuple_combinations().all(|(a, b)| holds(a + along * (b - a).dot(&along)))
            && points.len() > 3 =>
        {
            "grid"
        }
        () if is_even
            && points.iter().all(|point| ((point - middle).norm() - (points[0] - middle).norm()).abs() <= within) =>
        {
            "circular"
        }
        () => "other",
    }
}

/// Gives features of one type and size a `pattern`, numbered on from `count`.
pub(super) fn find_patterns(sheets: &mut [Sheet], count: &mut usize) {
    const PLACING: [&str; 6] = ["feature", "parent", "faces", "origin", "normal", "xdir"];
    let key = |sheet: &Sheet| {
        let rounded = |value: &str| {
            crate::sheet::parse_number(value.as_bytes()).map_or(value.to_owned(), |number| format!("{number:.3}"))
        };
        let attributes = sheet
            .attributes
            .iter()
            .filter(|(key, _)| !PLACING.contains(key))
            .map(|(key, value)| format!("{key}={}", rounded(value)));
        (
            attributes.collect_vec(),
            sheet
                .loops
                .iter()
                .flat_map(|each| each.edges())
                .map(|edge| (edge.length() * 200.0).round() as i64)
                .sorted()
                .collect_vec(),
        )
    };
    let alike = (0..sheets.len())
        .filter(|&i| sheets[i].attributes.get("sweep") != Some("facets"))
        .into_group_map_by(|&i| key(&sheets[i]));
    for members in alike.into_values().filter(|members| members.len() > 1).sorted() {
        let place = |sheet: &Sheet| {
            crate::features::model::feature::plane_of(&sheet.attributes).ok().map(|plane| {
                let is_turned = sheet.attributes.get("sweep") == Some("revolve");
                plane * lifted(if is_turned { crate::geom::Point::origin() } else { sheet.bounds().centre() }, 0.0)
            })
        };
        let kind = layout(&members.iter().filter_map(|&i| place(&sheets[i])).collect_vec());
        *count += 1;
        for member in members {
            sheets[member].attributes.set("pattern", format_args!("p{count}"));
            sheets[member].attributes.set("pattern_kind", kind);
        }
    }
}

/// The sheets of one solid's features, whose names are numbered on from `before`.
pub(super) fn sheets(site: &Workpiece, features: &[Candidate], by: &Frame, before: usize) -> Vec<Sheet> {
    let owners = owners(site, features);
    let parents = parents(site, features, &owners);
    let named = |(i, found): (usize, &Candidate)| {
        let own = site
            .study
            .faces()
            .filter(|&face| owners[face] == i)
            .map(|face| &site.study.solid.faces[face])
            .collect_vec();
        let mut attributes = Attributes::default()
            .with("units", "mm")
            .with("tolerance", Number(site.tolerance().get()))
            .with("feature", format_args!("f{}", before + i + 1));
        parents[i].inspect(|parent| attributes.set("parent", format_args!("f{}", before + parent + 1)));
        let entity = |point: Point3| {
            let on = own.iter().find(|face| {
                face.surface.height(point).0.abs() <= site.tolerance().get()
                    && face.facing().is_none_or(|normal| found.sweeps[0].frame.normal().dot(&normal).abs() < 0.5)
            });
            on.and_then(|face| face.numbers.first())
                .map_or("-".into(), |number| compact_str::format_compact!("{number}"))
        };
        let mut sheet = sheet(found, attributes, by, entity);
        let numbers = own.iter().flat_map(|face| &face.numbers).sorted().join(",");
        (!numbers.is_empty()).then(|| sheet.attributes.set("faces", numbers));
        sheet
    };
    features.iter().enumerate().map(named).collect()
}
