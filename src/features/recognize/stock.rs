//! The frame in which a part is square, and the block or bar that it is cut from.

use itertools::Itertools;

use super::candidate::Candidate;
use super::workpiece::{Workpiece, extent_in};
use crate::geom::{Bounds, Edge, Point};
use crate::planar::Operation;
use crate::planar::region::profile::Profile;
use crate::solid::brep::graph::{AdjacencyGraph, View};
use crate::solid::geometry::space::{
    Axes, Extent, Frame, PARALLEL, Point3, Vector3, are_parallel, are_square, frame, range,
};
use crate::solid::geometry::surface::spun;
use crate::solid::sweep::{Motion, Sweep};

/// A part is turned if this share of its surface is about one axis.
const TURNED: f64 = 0.6;
/// How many of the commonest directions are tried as axes.
const TRIED: usize = 8;

/// The axis and radius of the bar that a part is turned from, if it is.
pub(super) fn bar(study: &AdjacencyGraph) -> Option<(Frame, f64)> {
    let (axis, _) = study.main_axis().filter(|(_, share)| *share >= TURNED)?;
    let turned = study.faces().filter(|&face| study.surface(face).axis().is_some());
    let radius =
        range(turned.filter_map(|face| study.wall(face, &View::About(axis))).map(|wall| wall.bounds().max.y))[1];
    let block: Extent = study.mesh.points.iter().map(|&point| axis.local(point)).collect();
    let is_smaller = std::f64::consts::PI * radius * radius < block.size().x * block.size().y;
    (is_smaller && study.mesh.points.iter().all(|&point| spun(&axis, point).y <= radius + study.chord))
        .then_some((axis, radius))
}

/// The frame along whose axes most of the surface lies. It is the file's own wherever that will do.
pub(super) fn square_frame(study: &AdjacencyGraph) -> Frame {
    let mut directions: Vec<(Vector3, f64)> = Vec::new();
    for face in study.faces() {
        let Some(along) = study.surface(face).as_plane().or(study.surface(face).axis()).map(Axes::normal) else {
            continue;
        };
        match directions.iter_mut().find(|known| are_parallel(known.0, along)) {
            Some(known) => known.1 += study.areas[face],
            None => directions.push((along, study.areas[face])),
        }
    }
    directions.sort_by(|a, b| b.1.total_cmp(&a.1));
    let likely = directions.iter().take(TRIED).map(|own| own.0);
    let pairs = likely.clone().flat_map(|z| {
        likely
            .clone()
            .filter(move |x| are_square(*x, z))
            .chain([Vector3::zeros()])
            .map(move |x| frame(Point3::origin(), z, x))
    });
    let cost = |own: &Frame| {
        let aligned: f64 = directions
            .iter()
            .filter(|known| (0..3).any(|axis| are_parallel(known.0, own.axis(axis))))
            .map(|known| known.1)
            .sum();
        let extent: Extent = study.mesh.points.iter().map(|&point| own.local(point)).collect();
        extent.size().product() / aligned.sqrt()
    };
    let best = pairs
        .map(|own| (cost(&own), own))
        .reduce(|best, other| if other.0 < best.0 * (1.0 - 1e-6) { other } else { best });
    let is_upright = |own: &Frame| (0..3).all(|axis| own.axis(axis).amax() >= 1.0 - PARALLEL * PARALLEL);
    best.map(|best| best.1).filter(|own| !is_upright(own)).unwrap_or_else(Frame::identity)
}

/// The smallest bar, if there is one, or else the smallest block.
pub(super) fn base(site: &Workpiece) -> Candidate {
    let bar = site.bar;
    let thinnest = 2 - site.stock.size().iter().rev().position_min_by(|a, b| a.total_cmp(b)).unwrap_or(0);
    let own = bar.map_or_else(
        || super::workpiece::looking(Vector3::ith(thinnest, 1.0)),
        |(axis, _)| Frame { translation: axis.translation, ..super::workpiece::looking(axis.normal()) },
    );
    let extent = extent_in(&site.study, site.study.faces(), &own);
    let profile = match bar {
        Some((_, radius)) => Profile(vec![vec![Edge::circle(Point::origin(), radius)]]),
        None => Profile::rectangle(Bounds { min: extent.min.xy(), max: extent.max.xy() }),
    };
    Candidate { adds: true, ..Candidate::new("base", Sweep::prism(&own, profile, [extent.min.z, extent.max.z])) }
}

/// Makes the base the plate that is left, where odd cuts run right through a block along one axis.
pub(super) fn fold_outline(site: &Workpiece, features: &mut Vec<Candidate>) {
    let is_outline = |feature: &Candidate, own: &Frame| {
        let ([low, high], within) = (site.stock_in(own).1, site.tolerance().get());
        let [Sweep { frame, motion: Motion::Straight { depth, .. }, .. }] = &feature.sweeps[..] else { return false };
        let is_odd = matches!(feature.kind(), "step" | "slot")
            && matches!(feature.label.get("shape"), Some("other" | "rounded"));
        is_odd && are_parallel(frame.normal(), own.normal()) && *depth >= high - low - within
    };
    let frames = [0, 1, 2].map(|axis| super::workpiece::looking(Vector3::ith(axis, 1.0)));
    let count = |own: &&Frame| {
        features
            .iter()
            .filter(|feature| is_outline(feature, own))
            .map(|feature| feature.sweeps[0].profile.edges().count())
            .sum::<usize>()
    };
    let Some(own) = frames.iter().max_by_key(count).filter(|own| count(own) > 0) else { return };
    let (bounds, heights) = site.stock_in(own);
    let mut cuts =
        features.iter().filter(|feature| is_outline(feature, own)).map(|feature| feature.sweeps[0].profile_in(own));
    if let Ok(plate) = cuts.try_fold(Profile::rectangle(bounds), |plate, cut| {
        plate.combined(Operation::Difference, &cut, site.tolerance())
    }) {
        let faces =
            features.extract_if(.., |feature| is_outline(feature, own)).flat_map(|feature| feature.faces).collect();
        features[0] = Candidate { adds: true, faces, ..Candidate::new("base", Sweep::prism(own, plate, heights)) };
    }
}

/// The smallest bar about a part's main axis, or about the longest side of its block if nothing on it is turned.
pub(super) fn any_bar(site: &Workpiece) -> (Frame, f64) {
    let along_block = || frame(site.stock.centre(), Vector3::ith(site.stock.size().imax(), 1.0), Vector3::zeros());
    let around = |axis: Frame| {
        (axis, range(site.study.mesh.points.iter().map(|&point| spun(&axis, point).y))[1] + site.study.chord)
    };
    let others = site.study.main_axis().map(|own| own.0).into_iter().chain([along_block()]).map(around);
    site.bar.or(others.min_by(|a, b| a.1.total_cmp(&b.1))).unwrap_or(around(along_block()))
}
