//! Covers a solid with triangles.
//!
//! Each rim is sampled once, for both of its faces, and a face adds points only inside itself. So the mesh is
//! watertight however poorly the rims fit the surfaces, and that is checked before it is given out.
//!
//! The stages are `samples` on the rims, and then for each face a `chart` of its boundary in the surface's
//! parameters, a `grid` of inner points, and the `cover` of triangles between them all.

mod chart;
mod cover;
mod grid;
mod samples;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::chart::{Chart, End, Segment};
use self::cover::{Cover, Vertex};
use self::samples::Samples;
use crate::geom::Vector;
use crate::solid::brep::boundary::{Rim, Solid};
use crate::solid::brep::ids::{FaceId, Id, PerFace, PerRim};
use crate::solid::mesh::{Fineness, Mesh, triangle_of};
use crate::{Error, Result};

/// How often the chords round a face are halved, if they cross each other.
const REFINEMENTS: usize = 4;
/// Fewer faces than this are not worth handing to another thread.
const FACES_FOR_A_THREAD: usize = 8;

/// What to do with a face whose chords still cross after every refinement.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Overlaps {
    /// Cover it all the same, since files have rims that overlap a little.
    Forgive,
    /// Fail, since the solid was made here and the overlap shows that it is wrong.
    Refuse,
    /// Forgive it in a face that still has the STEP entities which it was read from, and refuse it in any other.
    ForgiveAsRead,
}

/// The mesh of a solid, and what was learnt in making it.
pub(crate) struct Covered {
    /// Tagged with the indices of the faces.
    pub mesh: Mesh,
    /// For each half-edge of the mesh, the one that runs against it.
    pub twins: Vec<usize>,
    /// The first two points of the mesh along each rim.
    pub first_chords: PerRim<[usize; 2]>,
}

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
        self.cover_faces(fineness, Overlaps::Forgive).map(|covered| covered.mesh).map_err(|face| {
            Error::invalid(format!(
                "the edges of {} cross or do not enclose it; repair it in the CAD program",
                self.faces[face].name()
            ))
        })
    }

    /// Whether a rim is a whole circle that meets a tighter one. If those are tangent, equal steps lay their chords along each
    /// other however fine they are, so the wider must have the finer.
    fn touches_a_tighter_circle(&self, rim: &Rim) -> bool {
        let Some(own) = rim.curve.circle().filter(|_| rim.ends[0] == rim.ends[1]) else { return false };
        let mut touching = self.rims.iter().filter(|other| other.ends.iter().any(|end| rim.ends.contains(end)));
        touching.any(|other| other.curve.circle().is_some_and(|circle| circle.radius < own.radius - self.precision))
    }

    /// The triangles of all faces, or a face that cannot be covered.
    pub(crate) fn cover_faces(&self, fineness: Fineness, overlaps: Overlaps) -> Result<Covered, FaceId> {
        let coedges = self.coedges();
        let mut samples = Samples::new(self, fineness);
        let charts = self.faces.ids().map(|face| Chart::new(self, face, &coedges[face], &mut samples)).collect_vec();

        let mut covers: PerFace<Option<Cover>> = charts.iter().map(|_| None).collect();
        let mut failed: Vec<FaceId> = Vec::new();
        for round in 0..=REFINEMENTS {
            let cover = |face: FaceId| {
                let is_forgiven = overlaps == Overlaps::Forgive
                    || overlaps == Overlaps::ForgiveAsRead && !self.faces[face].numbers.is_empty();
                cover_of(&charts[face.index()], &samples, fineness, is_forgiven && round == REFINEMENTS)
            };
            // The faces beside those that failed wait until all those are covered, since their rims may change again.
            failed = cover_some(&mut covers, &failed, cover);
            if failed.is_empty() {
                let waiting = covers.ids().filter(|&face| covers[face].is_none()).collect_vec();
                failed = cover_some(&mut covers, &waiting, cover);
            }
            let Some(&first) = failed.first() else { break };
            if round == REFINEMENTS {
                return Err(first);
            }
            // Chords may cross where their curves do not. New samples on a rim change the faces on both its sides.
            for id in failed.iter().flat_map(|&face| &coedges[face]).map(|coedge| coedge.rim).unique() {
                let rim = &self.rims[id];
                if round == 0 && self.touches_a_tighter_circle(rim) {
                    samples.refine(id, &rim.curve);
                }
                if !rim.curve.is_line() {
                    samples.refine(id, &rim.curve);
                    for face in rim.faces {
                        covers[face] = None;
                    }
                }
            }
        }

        let first_chords = samples.on_rim.iter().map(|along| [along[0].vertex, along[1].vertex]).collect();
        let mut mesh = Mesh { points: samples.points, ..Mesh::default() };
        for (face, cover) in self.faces.ids().zip(covers.into_iter().flatten()) {
            let first_inner = mesh.points.len();
            mesh.points.extend(cover.points);
            for triangle in cover.triangles {
                let [a, b, c] = triangle.map(|vertex| match vertex {
                    Vertex::OnRim(index) => index,
                    Vertex::Inner(index) => first_inner + index,
                });
                mesh.add(if self.faces[face].outward { [a, b, c] } else { [a, c, b] }, face.index());
            }
        }
        let twins = mesh.twins().map_err(|open| FaceId::new(mesh.tags[triangle_of(open)]))?;
        Ok(Covered { mesh, twins, first_chords })
    }
}

/// Gives each of some `faces` its cover, and returns those that got none.
fn cover_some(
    covers: &mut PerFace<Option<Cover>>,
    faces: &[FaceId],
    cover: impl Fn(FaceId) -> Option<Cover> + Sync,
) -> Vec<FaceId> {
    let made: Vec<Option<Cover>> = faces.par_iter().with_min_len(FACES_FOR_A_THREAD).map(|&face| cover(face)).collect();
    for (&face, cover) in faces.iter().zip(made) {
        covers[face] = cover;
    }
    faces.iter().copied().filter(|&face| covers[face].is_none()).collect()
}

/// The triangles of one face. If it `is_forced`, its chords may cross.
fn cover_of(chart: &Chart, samples: &Samples, fineness: Fineness, is_forced: bool) -> Option<Cover> {
    let segments = chart.segments(samples);
    let cover = Cover::delaunay(chart, &segments, fineness);
    if cover.is_some() || !is_forced {
        return cover;
    }
    Cover::delaunay(chart, &parted_where_touching(&segments), fineness).or_else(|| Cover::by_ears(&segments))
}

/// Two holes in a face may touch at a point at which each has a vertex of its own, as where equal bores cross. Each
/// such corner is drawn a little way into its hole. Only the parameters move, so the mesh keeps its points.
fn parted_where_touching(segments: &[Segment]) -> Vec<Segment> {
    /// Parameters that round to the same multiple of this are one place.
    const GRAIN: f64 = 1e-7;
    /// A corner moves by this share of each of its two chords.
    const SHARE: f64 = 1e-3;
    let place = |end: &End| [end.at.x, end.at.y].map(|value| (value / GRAIN).round() as i64);
    let vertices_at = segments.iter().map(|[start, _]| (place(start), start.vertex)).unique().into_group_map();
    let mut moves: FxHashMap<_, Vector> = FxHashMap::default();
    for [end, other] in segments.iter().flat_map(|&[start, finish]| [[start, finish], [finish, start]]) {
        if vertices_at.get(&place(&end)).is_some_and(|vertices| vertices.len() > 1) {
            *moves.entry((end.vertex, place(&end))).or_default() += (other.at - end.at) * SHARE;
        }
    }
    let moved =
        |end: End| End { at: end.at + moves.get(&(end.vertex, place(&end))).copied().unwrap_or_default(), ..end };
    segments.iter().map(|segment| segment.map(moved)).collect()
}
