//! Covers a solid with triangles.
//!
//! Each rim is sampled once, for both of its faces, and a face adds points only inside itself. So the mesh is
//! watertight however poorly the rims fit the surfaces, and that is checked before it is given out.

mod chart;
mod cover;
mod grid;

use itertools::Itertools;
use rayon::prelude::*;

use self::chart::Chart;
use self::cover::{Cover, Vertex};
use crate::solid::brep::boundary::Solid;
use crate::solid::mesh::{Fineness, Mesh};
use crate::{Error, Result};

/// How often the chords round a face are halved, if they cross each other.
const REFINEMENTS: usize = 4;

/// For each rim, its samples: a position along it and a point of the mesh.
type Samples = Vec<Vec<(f64, usize)>>;

impl Mesh {
    /// Triangles that stray from the faces of some solids by about `chord` at most.
    pub fn of_solids(solids: &[Solid], chord: f64) -> Result<Self> {
        let mut whole = Self::default();
        for solid in solids {
            whole.append(&solid.tessellate(Fineness::fine(chord))?, |_| 0);
        }
        Ok(whole)
    }
}

impl Solid {
    /// Triangles tagged with the indices of their faces.
    pub(crate) fn tessellate(&self, fineness: Fineness) -> Result<Mesh> {
        self.cover_faces(fineness, true).map_err(|face| {
            Error::invalid(format!(
                "the edges of {} cross or do not enclose it; repair it in the CAD program",
                self.faces[face].name()
            ))
        })
    }

    /// The same, or a face that cannot be covered. If `lenient`, the rims of a face may overlap a little.
    pub(crate) fn cover_faces(&self, fineness: Fineness, lenient: bool) -> Result<Mesh, usize> {
        let (sides, mut mesh) = (self.sides(), Mesh { points: self.vertices.clone(), ..Mesh::default() });
        let mut samples: Samples = Vec::with_capacity(self.rims.len());
        for rim in &self.rims {
            let stations = rim.curve.stations(fineness);
            let inner = stations[1..stations.len() - 1].iter().map(|&at| (at, mesh.add_point(rim.curve.point(at))));
            samples.push([(0.0, rim.ends[0])].into_iter().chain(inner).chain([(1.0, rim.ends[1])]).collect());
        }
        let charts = (0..self.faces.len())
            .map(|face| Chart::new(self, face, &sides[face], &mut samples, &mut mesh))
            .collect_vec();

        let mut covers: Vec<Option<Cover>> = charts.iter().map(|_| None).collect();
        for round in 0..=REFINEMENTS {
            let cover = |(cover, chart): (&mut Option<Cover>, &Chart)| {
                if cover.is_none() {
                    let segments = chart.segments(&samples, &mesh);
                    let forced = || (lenient && round == REFINEMENTS).then(|| Cover::by_ears(&segments)).flatten();
                    *cover = Cover::new(chart, &segments, fineness).or_else(forced);
                }
            };
            covers.par_iter_mut().zip(&charts).with_min_len(8).for_each(cover);
            let failed = covers.iter().positions(Option::is_none).collect_vec();
            match failed.first() {
                None => break,
                Some(&face) if round == REFINEMENTS => return Err(face),
                Some(_) => {}
            }
            for index in failed.iter().flat_map(|&face| &sides[face]).map(|side| side.0).unique() {
                let rim = &self.rims[index];
                if rim.curve.heading().is_none() {
                    let middles = samples[index].windows(2).map(|pair| pair[0].0.midpoint(pair[1].0));
                    let middles = middles.map(|at| (at, mesh.add_point(rim.curve.point(at))));
                    samples[index] = samples[index].iter().copied().interleave(middles).collect();
                    rim.faces.iter().for_each(|&face| covers[face] = None);
                }
            }
        }

        for (face, cover) in covers.into_iter().flatten().enumerate() {
            let first = mesh.points.len();
            mesh.points.extend(cover.points);
            for triangle in cover.triangles {
                let [a, b, c] = triangle.map(|vertex| match vertex {
                    Vertex::Shared(index) => index,
                    Vertex::Own(index) => first + index,
                });
                mesh.add(if self.faces[face].outward { [a, b, c] } else { [a, c, b] }, face);
            }
        }
        mesh.twins().map_err(|half| mesh.tags[half / 3])?;
        Ok(mesh)
    }
}
