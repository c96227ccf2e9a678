//! The angles at which facets have their corners.
//!
//! All arcs about one axis take their corners from one list of angles, so that surfaces which coincide have facets
//! which do.

use std::f64::consts::TAU;

use itertools::Itertools;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Motion, Sweep};
use crate::geom::Edge;
use crate::solid::geometry::fineness::Fineness;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, are_coaxial, are_parallel, frame, lifted, positive};

/// A turn about a frame's z axis, which starts at its x.
pub(super) struct Turn {
    pub frame: Frame,
    /// The greatest that turns.
    radius: f64,
    pub angle: f64,
}

impl Turn {
    /// The turn that an edge of a profile makes, if it is an arc.
    pub fn of_edge(sweep: &Sweep, edge: &Edge) -> Option<Self> {
        let arc = edge.arc?;
        let plane = match sweep.motion {
            Motion::Straight { .. } => sweep.frame,
            // All profiles that turn about one axis are taken in the same half plane, wherever they start.
            Motion::Turn(_) => {
                let along = sweep.frame.axis(0);
                let outward = frame(Point3::origin(), positive(along), Vector3::zeros()).axis(0);
                frame(sweep.frame.origin(), along.cross(&outward), along)
            }
        };
        let normal = plane.normal() * arc.sweep.signum();
        let towards = plane * (edge.start - arc.centre).push(0.0);
        let frame = frame(plane * lifted(arc.centre, 0.0), normal, towards);
        Some(Self { frame, radius: arc.radius, angle: arc.sweep.abs() })
    }

    fn all_of(sweep: &Sweep) -> Vec<Self> {
        let mut turns = sweep.profile.edges().filter_map(|edge| Self::of_edge(sweep, edge)).collect_vec();
        if let Motion::Turn(angle) = sweep.motion {
            turns.push(Self { frame: sweep.axis(), radius: sweep.profile.bounds().max.y, angle });
        }
        turns
    }
}

struct Axis {
    frame: Frame,
    /// The greatest that turns about it.
    radius: f64,
    /// At first those at which turns end. Once it is divided, those of all corners, rising.
    angles: Vec<f64>,
}

impl Axis {
    /// Puts enough angles between those at which turns end. Ends that are `within` some distance are one.
    fn divide(&mut self, fineness: Fineness, within: f64) {
        let (mut ends, close) = (std::mem::take(&mut self.angles), within / self.radius);
        ends.sort_by(f64::total_cmp);
        ends.dedup_by(|a, b| *a - *b <= close);
        if ends.len() > 1 && ends[0] + TAU - ends[ends.len() - 1] <= close {
            ends.pop();
        }
        // Whole circles get corners at their quarters, where they are widest along the axes.
        if ends.is_empty() {
            ends = (0..4).map(|i| f64::from(i) * TAU / 4.0).collect();
        }
        for (from, to) in ends.iter().copied().chain([ends[0] + TAU]).tuple_windows() {
            let steps = fineness.steps(self.radius, to - from);
            self.angles.extend((0..steps).map(|i| from + (to - from) * i as f64 / steps as f64));
        }
    }
}

/// The angles at which each axis of some sweeps has the corners of its facets.
pub(crate) struct Stations {
    axes: Vec<Axis>,
    /// Each axis by its point nearest the origin.
    index: RTree<GeomWithData<[f64; 3], usize>>,
    pub fineness: Fineness,
    within: f64,
}

impl Stations {
    /// Axes that are `within` some distance of each other are one.
    pub fn new<'a>(sweeps: impl Iterator<Item = &'a Sweep>, fineness: Fineness, within: f64) -> Self {
        let mut stations = Self { axes: Vec::new(), index: RTree::new(), fineness, within };
        let sweeps = sweeps.collect_vec();
        let corners = RTree::bulk_load(sweeps.iter().flat_map(|sweep| corner_lines(sweep)).collect());
        for turn in sweeps.into_iter().flat_map(Turn::all_of) {
            let place = stations.find(&turn.frame).unwrap_or_else(|| stations.add_axis(&turn));
            let axis = &mut stations.axes[place];
            axis.radius = axis.radius.max(turn.radius);
            if turn.angle < TAU {
                axis.angles.extend([0.0, turn.angle].map(|end| angle_in(&axis.frame, &turn.frame, end)));
            }
            // Where a slot ends on the wall of a bore, the bore's facets must not stand in its way.
            for corner in corners.locate_within_distance(foot(&turn.frame), (turn.radius + within).powi(2)) {
                let spoke = axis.frame.local(Point3::from(*corner.geom())).coords.xy();
                if are_parallel(corner.data, turn.frame.normal()) && (spoke.norm() - turn.radius).abs() <= within {
                    axis.angles.push(spoke.y.atan2(spoke.x).rem_euclid(TAU));
                }
            }
        }
        for axis in &mut stations.axes {
            axis.divide(fineness, within);
        }
        stations
    }

    fn add_axis(&mut self, turn: &Turn) -> usize {
        let frame = frame(turn.frame.origin(), turn.frame.normal(), Vector3::zeros());
        self.index.insert(GeomWithData::new(foot(&turn.frame), self.axes.len()));
        self.axes.push(Axis { frame, radius: turn.radius, angles: Vec::new() });
        self.axes.len() - 1
    }

    /// The first axis that is a frame's z axis.
    fn find(&self, frame: &Frame) -> Option<usize> {
        let near = self.index.locate_within_distance(foot(frame), (4.0 * self.within).powi(2));
        near.map(|item| item.data).filter(|&place| are_coaxial(&self.axes[place].frame, frame, self.within)).min()
    }

    /// The angles of the corners of a turn through some `sweep` from a frame's x, rising and without its finish. A
    /// whole turn need not start at 0.
    pub(super) fn along(&self, frame: &Frame, sweep: f64) -> Vec<f64> {
        let axis = &self.axes[self.find(frame).expect("the stations were made for this sweep")];
        let angles = axis.angles.iter().map(|&angle| angle_in(frame, &axis.frame, angle)).sorted_by(f64::total_cmp);
        if sweep >= TAU {
            return angles.collect();
        }
        // The stations that stand for its own ends may be a little off them.
        let close = 1.5 * self.within / axis.radius;
        [0.0].into_iter().chain(angles.filter(|angle| (close..sweep - close).contains(angle))).collect()
    }
}

/// The lines that a straight sweep's corners between straight edges follow: each by its point nearest the origin,
/// with its direction.
fn corner_lines(sweep: &Sweep) -> Vec<GeomWithData<[f64; 3], Vector3>> {
    let (Motion::Straight { .. }, along) = (sweep.motion, sweep.frame.normal()) else { return Vec::new() };
    let corners = sweep.profile.0.iter().flat_map(|edges| edges.iter().circular_tuple_windows());
    let sharp = corners.filter(|(before, after)| before.arc.is_none() && after.arc.is_none());
    let points = sharp.map(|(_, after)| sweep.frame * lifted(after.start, 0.0));
    points.map(|point| GeomWithData::new((point - along * point.coords.dot(&along)).into(), along)).collect()
}

/// The point of a frame's z axis that is nearest the origin.
fn foot(axis: &Frame) -> [f64; 3] {
    (axis.origin() - axis.normal() * axis.origin().coords.dot(&axis.normal())).into()
}

/// An angle about the z of the frame `from`, as the coaxial frame `to` measures it.
fn angle_in(to: &Frame, from: &Frame, angle: f64) -> f64 {
    let towards = from * Vector3::new(angle.cos(), angle.sin(), 0.0);
    towards.dot(&to.axis(1)).atan2(towards.dot(&to.axis(0))).rem_euclid(TAU)
}
