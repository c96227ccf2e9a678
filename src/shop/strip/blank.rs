//! The outline that is laid, and one way to lay it.

use itertools::Itertools;

use super::no_fit::{NoFit, Tracing};
use crate::Result;
use crate::geom::{Edge, Placement, Point, Tolerance, Vector, heading, left_of};
use crate::planar::region::Region;
use crate::planar::region::contour::Contour;
use crate::planar::region::profile::Profile;

/// Along how many of the longest straight edges the strip is tried exactly.
const EDGES_TRIED: usize = 12;

pub(super) struct Blank<'a> {
    /// It runs counter-clockwise round the origin.
    pub outline: Contour<'a>,
    pub bridge: f64,
    pub edge: f64,
    /// The least and greatest turn that the grain allows, in degrees. They are at most half a turn apart.
    pub angles: [f64; 2],
    pub tolerance: Tolerance,
}

/// One way to lay the blank.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placing {
    /// The blank's turn, in degrees.
    pub angle: f64,
    pub pitch: f64,
    pub width: f64,
    pub mate: Option<Mate>,
}

/// The second blank of a pair.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mate {
    /// It is turned half round from the first.
    pub is_turned: bool,
    /// How far its lowest point lies above the first's.
    pub rise: f64,
    /// How far its origin lies along the strip from the first's.
    pub shift: f64,
}

impl Placing {
    pub fn rows(&self) -> usize {
        1 + usize::from(self.mate.is_some())
    }

    /// The area of strip for each part.
    pub fn cost(&self) -> f64 {
        self.pitch * self.width / self.rows() as f64
    }

    pub fn or_better(self, other: Self) -> Self {
        if other.cost() < self.cost() { other } else { self }
    }
}

/// The way that the strip runs, as seen from a blank that is then turned by `angle`.
pub(super) fn along(angle: f64) -> Vector {
    heading(-angle)
}

impl Blank<'_> {
    /// What pitches and widths are rounded up to: the power of ten at or below the tolerance.
    pub fn grain(&self) -> f64 {
        10f64.powf(self.tolerance.get().log10().floor())
    }

    /// No two points of the blank with its bridge are farther apart.
    pub fn reach(&self) -> f64 {
        self.outline.bounds().size().norm() + self.bridge
    }

    /// The least and greatest y of the blank at an angle.
    pub fn extent(&self, angle: f64) -> [f64; 2] {
        let across = left_of(along(angle));
        let farthest =
            |way: Vector| self.outline.edges().map(|edge| edge.extreme(way).coords.dot(&way)).fold(f64::MIN, f64::max);
        [-farthest(-across), farthest(across)]
    }

    /// The shifts at which a copy, turned half round or not, comes nearer than the bridge less `slack`.
    pub fn no_fit(&self, is_turned: bool, slack: f64) -> Result<NoFit> {
        // A hair of play lets in a blank that fits its pocket exactly.
        let play = self.grain() / 20.0;
        let grown = Region(vec![self.outline.clone()]).grown((self.bridge - slack) / 2.0 - play, self.tolerance)?;
        let outlines = grown.0.iter().filter(|contour| contour.signed_area() > 0.0);
        let own = Profile(outlines.map(|contour| contour.edges().copied().collect()).collect());
        let other = own.placed(&Placement::rotation(if is_turned { 0.0 } else { 180.0 }, Point::origin()));
        NoFit::new(&Tracing::of(own.0.iter()), &Tracing::of(other.0.iter()), play / 73.0)
    }

    /// The middles of equal steps, of at most `step` degrees, that fill the allowed angles.
    pub fn steps(&self, step: f64) -> Vec<f64> {
        let [least, greatest] = self.angles;
        let count = ((greatest - least) / step).ceil().max(1.0);
        (0..count as u32).map(|index| least + (greatest - least) * (f64::from(index) + 0.5) / count).collect()
    }

    /// The allowed angles that a designer would try first: the limits, and those that lay a long edge square.
    pub fn square_angles(&self) -> Vec<f64> {
        let [least, greatest] = self.angles;
        let straight = self.outline.edges().filter(|edge| edge.arc.is_none());
        let longest = straight.sorted_by(|a, b| b.length().total_cmp(&a.length())).take(EDGES_TRIED);
        let level = longest.map(|edge: &Edge| -edge.chord().y.atan2(edge.chord().x).to_degrees());
        let square =
            level.map(|angle| least + (angle - least).rem_euclid(90.0)).flat_map(|angle| [angle, angle + 90.0]);
        let allowed =
            square.filter(|&angle| angle <= greatest).chain(self.angles).map(|angle| (angle * 1e6).round() / 1e6 + 0.0);
        allowed.sorted_by(f64::total_cmp).dedup().collect()
    }

    /// Closes in on the best angle within `step` of a placing's. `lay` is given the best so far, an angle and the step.
    pub fn closed_in(&self, mut best: Placing, mut step: f64, lay: impl Fn(&Placing, f64, f64) -> Placing) -> Placing {
        // A smaller turn moves no point by as much as the grain.
        while step.to_radians() * self.reach() > self.grain() {
            step /= 3.0;
            let around = best;
            for angle in [-2.0, -1.0, 1.0, 2.0].map(|steps| ((around.angle + steps * step) * 1e6).round() / 1e6) {
                if (self.angles[0]..=self.angles[1]).contains(&angle) {
                    best = best.or_better(lay(&around, angle, step));
                }
            }
        }
        best
    }
}

/// The best of some placings that are each at least `apart` degrees from all better ones of their kind.
pub(super) fn distinct(placings: impl IntoIterator<Item = Placing>, apart: f64, most: usize) -> Vec<Placing> {
    let mut kept: Vec<Placing> = Vec::new();
    for placing in placings {
        let is_alike = |other: &Placing| {
            let turn = (other.angle - placing.angle).rem_euclid(180.0);
            turn.min(180.0 - turn) < apart
                && other.mate.map(|mate| mate.is_turned) == placing.mate.map(|mate| mate.is_turned)
        };
        if kept.len() < most && !kept.iter().any(is_alike) {
            kept.push(placing);
        }
    }
    kept
}

pub(super) fn cheapest_first(mut placings: Vec<Placing>) -> Vec<Placing> {
    placings.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
    placings
}
