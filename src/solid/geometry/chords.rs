//! A chain of straight lines in space, such as stands in for a curve.

use itertools::Itertools;

use super::space::{Point3, Vector3};

/// Points joined by straight lines. A *station* along them counts each line as 1.
pub(crate) struct Chords(pub Vec<Point3>);

impl Chords {
    pub fn length(&self) -> f64 {
        self.0.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum()
    }

    pub fn point(&self, station: f64) -> Point3 {
        let (point, _) = self.at(station);
        point
    }

    /// The point at a station, and the chord that it is on.
    pub fn at(&self, station: f64) -> (Point3, Vector3) {
        let index = (station as usize).min(self.0.len() - 2);
        let chord = self.0[index + 1] - self.0[index];
        (self.0[index] + chord * (station - index as f64), chord)
    }

    pub fn nearest_station(&self, point: Point3) -> f64 {
        let (mut best, mut least) = (0.0, f64::INFINITY);
        for (index, (&from, &to)) in self.0.iter().tuple_windows().enumerate() {
            let chord = to - from;
            let share = ((point - from).dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let miss = (from + chord * share - point).norm_squared();
            if miss < least {
                (best, least) = (index as f64 + share, miss);
            }
        }
        best
    }

    /// Some stations that are evenly spread by length, without the ends.
    pub fn spread(&self, count: usize) -> Vec<f64> {
        let lengths = self.0.windows(2).map(|pair| (pair[1] - pair[0]).norm()).collect_vec();
        let step = lengths.iter().sum::<f64>() / count as f64;
        let (mut stations, mut ahead) = (Vec::new(), step / 2.0);
        for (index, length) in lengths.into_iter().enumerate() {
            while ahead < length && stations.len() < count {
                stations.push(index as f64 + ahead / length);
                ahead += step;
            }
            ahead -= length;
        }
        stations
    }

    /// Whether a point is farther than `margin` from both ends.
    pub fn is_clear_of_ends(&self, point: Point3, margin: f64) -> bool {
        [self.0[0], self.0[self.0.len() - 1]].iter().all(|end| (end - point).norm() > margin)
    }
}
