//! The points at which each rim is cut into chords. Both faces of a rim use the same ones.

use itertools::Itertools;

use crate::solid::brep::boundary::Solid;
use crate::solid::brep::ids::{Id, PerRim, RimId};
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::Point3;
use crate::solid::mesh::Fineness;

#[derive(Clone, Copy)]
pub(super) struct Sample {
    /// Along the rim, from 0 to 1.
    pub position: f64,
    /// The number of its point.
    pub vertex: usize,
}

pub(super) struct Samples {
    /// The first points of the mesh: the solid's vertices, and then those within rims.
    pub points: Vec<Point3>,
    /// In order along each rim, both ends among them.
    pub on_rim: PerRim<Vec<Sample>>,
}

impl Samples {
    pub fn new(solid: &Solid, fineness: Fineness) -> Self {
        let mut samples = Self { points: solid.vertices.iter().copied().collect(), on_rim: PerRim::default() };
        for rim in solid.rims.iter() {
            let positions = rim.curve.stations(fineness);
            let mut along = Vec::with_capacity(positions.len());
            along.push(Sample { position: 0.0, vertex: rim.ends[0].index() });
            for &position in &positions[1..positions.len() - 1] {
                along.push(samples.sample(&rim.curve, position));
            }
            along.push(Sample { position: 1.0, vertex: rim.ends[1].index() });
            samples.on_rim.push(along);
        }
        samples
    }

    /// Adds the point at a position on a curve.
    pub fn sample(&mut self, curve: &Curve, position: f64) -> Sample {
        self.points.push(curve.point(position));
        Sample { position, vertex: self.points.len() - 1 }
    }

    /// Halves every chord of a rim.
    pub fn refine(&mut self, rim: RimId, curve: &Curve) {
        let old = std::mem::take(&mut self.on_rim[rim]);
        let middles = old.windows(2).map(|pair| self.sample(curve, pair[0].position.midpoint(pair[1].position)));
        self.on_rim[rim] = old.iter().copied().interleave(middles).collect();
    }
}
