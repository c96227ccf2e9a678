//! Names the surfaces of a lathe part: step 1 of the paper's section 3-3.
//!
//! Given a half profile and its cuts, this promises one surface for each monotone piece that is off the axis.

use std::collections::HashMap;

use itertools::Itertools;

use super::cut::{Cut, Form, WallIndex, slant};
use super::half_profile::{HalfProfile, joint_between};
use super::halves::monotone;
use super::part::{Joint, SurfaceKind, TurnedSurface};
use crate::geom::{Edge, Tolerance};
use crate::planar::support::index::BoxIndex;
use crate::sheet::{Cell, Table, Text};

const COLUMNS: [&str; 15] = [
    "surface",
    "type",
    "location",
    "feature",
    "entity",
    "x1",
    "diameter1",
    "x2",
    "diameter2",
    "length",
    "angle",
    "radius",
    "cx",
    "cy",
    "joint",
];

/// A part's surfaces, made ready for questions. A surface is known by its number, from 1.
pub(super) struct SurfaceIndex<'a> {
    all: &'a [TurnedSurface],
    by_feature: HashMap<&'a str, Vec<usize>>,
    boxes: BoxIndex,
}

impl<'a> SurfaceIndex<'a> {
    pub fn new(all: &'a [TurnedSurface]) -> Self {
        let by_feature = all.iter().map(|surface| surface.feature.as_str()).zip(1..).into_group_map();
        Self { all, by_feature, boxes: BoxIndex::new(all.iter().map(|surface| surface.edge.bounds())) }
    }

    /// The surfaces that the feature with this name makes.
    pub fn made_by(&self, name: &str) -> Vec<usize> {
        self.by_feature.get(name).cloned().unwrap_or_default()
    }

    /// The surface that a groove is cut into: the nearest in line with its lid, or else the one at a lip.
    pub fn parent_of(&self, groove: &Cut, tolerance: Tolerance) -> Option<usize> {
        let lid = groove.lid[0].edge;
        let is_in_line = |edge: &Edge| {
            edge.arc.is_none()
                && [edge.start, edge.finish].iter().all(|&end| lid.side_of(end).abs() <= 2.0 * tolerance.get())
        };
        // Distances count in steps of a few tolerances, so that of two surfaces at the lips the first is taken.
        let step = 4.0 * tolerance.get();
        let rank = |place: usize| {
            let TurnedSurface { edge, location, .. } = &self.all[place];
            let steps_away = (edge.distance_to(lid.start).min(edge.distance_to(lid.finish)) / step) as u64;
            let may_be = *location == groove.location && !groove.makes(edge, tolerance);
            may_be.then(|| (!is_in_line(edge), steps_away, place + 1))
        };
        // None can beat a surface that is in line and at a lip, and most grooves have one.
        let at_lips = self.boxes.overlapping(lid.bounds().grown(step)).filter_map(rank).min();
        let best = at_lips.filter(|best| matches!(best, (false, 0, _)));
        best.or_else(|| (0..self.all.len()).filter_map(rank).min()).map(|(_, _, number)| number)
    }
}

/// The surfaces in the order of the profile. `name_of` gives the name of the cut at some place, or of the stock.
pub(super) fn surfaces(
    profile: &HalfProfile,
    cuts: &[Cut],
    name_of: impl Fn(Option<usize>) -> Text,
) -> Vec<TurnedSurface> {
    let mut pieces = Vec::new();
    for link in &profile.links {
        pieces.extend(monotone(&link.traced.edge, profile.tolerance).into_iter().map(|edge| (link, edge)));
    }
    let (mut surfaces, walls) = (Vec::new(), WallIndex::new(cuts, profile.tolerance));
    for (&(link, edge), (next_link, next_edge)) in pieces.iter().circular_tuple_windows() {
        let Some(location) = link.location else { continue };
        // Cuts are in order from fine to coarse, so the first that makes a surface is the last to touch it.
        let maker = walls.near(edge.bounds()).filter(|&cut| cuts[cut].makes(&edge, profile.tolerance)).min();
        surfaces.push(TurnedSurface {
            kind: kind_of(&edge, maker.map(|cut| &cuts[cut].form), profile),
            location,
            feature: name_of(maker),
            entity: link.traced.half.entity.clone(),
            edge,
            joint: next_link.location.map(|_| joint_between(&edge, next_edge)),
        });
    }
    surfaces
}

fn kind_of(edge: &Edge, maker: Option<&Form>, profile: &HalfProfile) -> SurfaceKind {
    let (extent, tolerance) = (edge.chord().abs(), profile.tolerance.get());
    match maker {
        Some(Form::Chamfer) => SurfaceKind::Chamfer,
        Some(Form::Round) => SurfaceKind::CornerRadius,
        _ if edge.arc.is_some() => SurfaceKind::Curved,
        _ if extent.y <= tolerance => SurfaceKind::Cylinder,
        _ if extent.x > tolerance => SurfaceKind::Taper,
        _ if edge.start.x <= tolerance => SurfaceKind::LeftEnd,
        _ if edge.start.x >= profile.length - tolerance => SurfaceKind::RightEnd,
        _ => SurfaceKind::Face,
    }
}

/// A row for each surface.
pub(super) fn table(surfaces: &[TurnedSurface], tolerance: Tolerance) -> Table {
    let tidy = |value: f64| Cell::from(tolerance.tidy(value));
    let mut table = Table::new(COLUMNS);
    for (number, surface) in (1usize..).zip(surfaces) {
        let edge = &surface.edge;
        let mut row = vec![Cell::from(number)];
        row.extend([surface.kind.name(), surface.location.name(), &surface.feature, &surface.entity].map(Cell::from));
        row.extend([edge.start.x, 2.0 * edge.start.y, edge.finish.x, 2.0 * edge.finish.y].map(tidy));
        row.push(tidy(edge.chord().x.abs()));
        row.extend(match edge.arc {
            None => [slant(edge).into(), Cell::Empty, Cell::Empty, Cell::Empty],
            Some(arc) => [Cell::Empty, tidy(arc.radius), tidy(arc.centre.x), tidy(arc.centre.y)],
        });
        row.push(surface.joint.map(Joint::name).into());
        table.push(row);
    }
    table
}
