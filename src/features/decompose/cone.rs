//! The accessibility cone: section 3.2 of the paper.
//!
//! A removed volume has *original* faces, which it leaves on the part, and *fictitious* ones, which have air beyond
//! them. A tool comes in through the fictitious faces, so their normals are the directions from which it can work.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::solid::Vector3;

/// The six directions, in the order of their bits.
const NAMES: [&str; 6] = ["x+", "x-", "y+", "y-", "z+", "z-"];
/// A direction is open if more than this share of the area that faces it is fictitious.
const OPEN_SHARE: f64 = 0.5;
/// A face counts for an axis if the cosine between them is above this, so that one at 45° counts for both its axes.
const FACES_AXIS: f64 = 0.7;

/// The directions from which a tool can reach a volume: some of the six along the stock's axes. It reads as `x+,z+`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cone(pub(crate) u8);

/// A facet of a volume's boundary.
#[derive(Clone, Copy)]
pub(super) struct Facet {
    /// Its outward normal in the stock's axes, as long as its area.
    pub area: Vector3,
    pub is_fictitious: bool,
}

impl Cone {
    /// The directions in which a volume's boundary is mostly open.
    pub(super) fn of_facets(facets: impl Iterator<Item = Facet>) -> Self {
        let (mut open_area, mut whole_area) = ([0.0; 6], [0.0; 6]);
        for Facet { area, is_fictitious } in facets {
            for axis in (0..3).filter(|&axis| area[axis].abs() > FACES_AXIS * area.norm()) {
                let direction = 2 * axis + usize::from(area[axis] < 0.0);
                whole_area[direction] += area.norm();
                if is_fictitious {
                    open_area[direction] += area.norm();
                }
            }
        }
        Self::of_bits((0..6).filter(|&direction| open_area[direction] > OPEN_SHARE * whole_area[direction]))
    }

    /// Its directions, as unit vectors in the stock's axes.
    pub fn directions(self) -> impl Iterator<Item = Vector3> {
        self.bits().map(|bit| Vector3::ith(bit / 2, if bit % 2 == 0 { 1.0 } else { -1.0 }))
    }

    /// Its directions as numbers from 0 to 5: twice the axis, and one more for the negative way along it.
    pub(crate) fn bits(self) -> impl Iterator<Item = usize> {
        (0..6).filter(move |bit| self.0 >> bit & 1 == 1)
    }

    /// The cone that has these [`bits`](Self::bits).
    pub(crate) fn of_bits(bits: impl IntoIterator<Item = usize>) -> Self {
        Self(bits.into_iter().fold(0, |cone, bit| cone | 1 << bit))
    }

    /// Those of its directions whose opposites it has too.
    pub(crate) fn ways_through(self) -> Self {
        Self::of_bits(self.bits().filter(|bit| self.0 >> (bit ^ 1) & 1 == 1))
    }

    /// Whether some original facets face away from each way into a volume with this cone, other than a way through.
    pub(super) fn is_undercut(self, facets: &[Facet]) -> bool {
        /// A wall overhangs if the sine of its lean is above this, and counts if it has this share of the area.
        const LEAN: f64 = 0.03;
        const SHARE: f64 = 0.02;
        let walls = facets.iter().filter(|facet| !facet.is_fictitious).map(|facet| facet.area);
        let whole: f64 = walls.clone().map(|area| area.norm()).sum();
        let ways_in = Self(self.0 & !self.ways_through().0);
        ways_in.count() > 0
            && ways_in.directions().all(|way| {
                let hidden = walls.clone().filter(|area| area.dot(&way) > LEAN * area.norm());
                hidden.map(|area| area.norm()).sum::<f64>() > SHARE * whole
            })
    }

    /// How many directions it has.
    pub(crate) fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl fmt::Display for Cone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.bits().map(|bit| NAMES[bit]).join(","))
    }
}

impl FromStr for Cone {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let bits: Result<Vec<usize>, String> = text.split_terminator(',').map(bit_named).collect();
        bits.map(Self::of_bits)
    }
}

fn bit_named(word: &str) -> Result<usize, String> {
    NAMES.iter().position(|name| *name == word).ok_or_else(|| format!("{word:?} is no direction such as z+"))
}
