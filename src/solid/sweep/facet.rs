//! Meshes of sweeps that can be combined without leaving slivers.
//!
//! All arcs about one axis take their corners from one list of angles, so that surfaces which coincide have facets
//! which do. And a mesh can be grown by a hair, so that faces which would coincide cut each other cleanly.

use std::f64::consts::TAU;

use itertools::Itertools;
use nalgebra::Matrix3;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Motion, Sweep};
use crate::geom::{Edge, Point, Vector, left_of, rotated, unit};
use crate::solid::geometry::plain::firm_inverse;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, are_coaxial, direction, frame, lifted};
use crate::solid::mesh::body::triangulated;
use crate::solid::mesh::{Fineness, Mesh, area_vector};

/// A corner moves by no more than this many hairs, however sharp it is.
const LONGEST_MITRE: f64 = 8.0;

/// A turn about a frame's z axis from its x: the frame, the greatest radius and the angle.
type Turn = (Frame, f64, f64);

struct Axis {
    frame: Frame,
    radius: f64,
    /// Rising, from 0 up to a whole turn.
    angles: Vec<f64>,
}

/// The angles at which each axis has the corners of its facets.
pub(crate) struct Stations {
    axes: Vec<Axis>,
    /// Each axis by its point nearest the origin.
    index: RTree<GeomWithData<[f64; 3], usize>>,
    fineness: Fineness,
    within: f64,
}

fn foot(axis: &Frame) -> [f64; 3] {
    (axis.origin() - axis.normal() * axis.origin().coords.dot(&axis.normal())).into()
}

/// The turn that an arc of an extruded profile makes.
fn turn_of(sweep: &Sweep, edge: &Edge) -> Option<Turn> {
    let arc = edge.arc?;
    let (normal, towards) =
        (sweep.frame.normal() * arc.sweep.signum(), sweep.frame * (edge.start - arc.centre).push(0.0));
    Some((frame(sweep.frame * lifted(arc.centre, 0.0), normal, towards), arc.radius, arc.sweep.abs()))
}

impl Stations {
    /// Axes that are `within` some distance of each other are one.
    pub fn new<'a>(sweeps: impl Iterator<Item = &'a Sweep>, fineness: Fineness, within: f64) -> Self {
        let mut stations = Self { axes: Vec::new(), index: RTree::new(), fineness, within };
        let turns = sweeps.flat_map(|sweep| match sweep.motion {
            Motion::Turn(angle) => vec![(sweep.axis(), sweep.profile.bounds().max.y, angle)],
            Motion::Straight { .. } => sweep.profile.edges().filter_map(|edge| turn_of(sweep, edge)).collect(),
        });
        for (own, radius, angle) in turns {
            let place = stations.find(&own).unwrap_or_else(|| {
                stations.index.insert(GeomWithData::new(foot(&own), stations.axes.len()));
                stations.axes.push(Axis {
                    frame: frame(own.origin(), own.normal(), Vector3::zeros()),
                    radius,
                    angles: Vec::new(),
                });
                stations.axes.len() - 1
            });
            let axis = &mut stations.axes[place];
            axis.radius = axis.radius.max(radius);
            axis.angles
                .extend([0.0, angle].map(|end| angle_in(&axis.frame, &own, end)).into_iter().filter(|_| angle < TAU));
        }
        for axis in &mut stations.axes {
            let close = within / axis.radius;
            axis.angles.sort_by(f64::total_cmp);
            axis.angles.dedup_by(|a, b| *a - *b <= close);
            if axis.angles.len() > 1 && axis.angles[0] + TAU - axis.angles[axis.angles.len() - 1] <= close {
                axis.angles.pop();
            }
            let ends = if axis.angles.is_empty() {
                (0..4).map(|i| f64::from(i) * TAU / 4.0).collect()
            } else {
                std::mem::take(&mut axis.angles)
            };
            let divided = |(from, to): (f64, f64)| {
                let steps = fineness.steps(axis.radius, to - from);
                (0..steps).map(move |i| from + (to - from) * i as f64 / steps as f64)
            };
            axis.angles = ends.iter().copied().chain([ends[0] + TAU]).tuple_windows().flat_map(divided).collect();
        }
        stations
    }

    fn find(&self, own: &Frame) -> Option<usize> {
        let near = self.index.locate_within_distance(foot(own), (4.0 * self.within).powi(2));
        near.map(|item| item.data).filter(|&place| are_coaxial(&self.axes[place].frame, own, self.within)).min()
    }

    /// The angles of a turn's corners, rising and without its finish. A whole turn need not start at 0.
    fn along(&self, (own, _, sweep): Turn) -> Vec<f64> {
        let axis = &self.axes[self.find(&own).expect("the stations were made for this sweep")];
        let angles = axis.angles.iter().map(|&angle| angle_in(&own, &axis.frame, angle)).sorted_by(f64::total_cmp);
        let close = 1.5 * self.within / axis.radius;
        if sweep >= TAU {
            angles.collect()
        } else {
            [0.0].into_iter().chain(angles.filter(|angle| (close..sweep - close).contains(angle))).collect()
        }
    }

    /// A profile's loops as polygons. Each corner has the index of the edge that leaves it.
    fn polygons(&self, sweep: &Sweep) -> Vec<Vec<(Point, usize)>> {
        let mut tags = 0..;
        let corners = |(edge, tag): (&Edge, usize)| {
            let Some((arc, turn)) = edge.arc.zip(turn_of(sweep, edge)) else { return vec![(edge.start, tag)] };
            let angles = if let Motion::Turn(_) = sweep.motion {
                let steps = self.fineness.steps(arc.radius, arc.sweep);
                (0..steps).map(|i| arc.sweep.abs() * i as f64 / steps as f64).collect()
            } else {
                self.along(turn)
            };
            let radial = arc.project(edge.start) - arc.centre;
            angles
                .into_iter()
                .map(|angle| {
                    (
                        if angle == 0.0 { edge.start } else { arc.centre + rotated(radial, angle.copysign(arc.sweep)) },
                        tag,
                    )
                })
                .collect()
        };
        sweep.profile.0.iter().map(|run| run.iter().zip(&mut tags).flat_map(corners).collect()).collect()
    }

    /// The mesh of a sweep that is grown by a `hair`, or shrunk if that is negative. It is tagged as its surfaces are listed.
    pub fn mesh(&self, sweep: &Sweep, hair: f64) -> Mesh {
        let (core, edges) = (sweep.core(), sweep.profile.edges().count());
        let polygons = self.polygons(sweep).iter().map(|polygon| grown(polygon, hair, core)).collect_vec();
        let (mut mesh, corners) = (Mesh::default(), polygons.concat());
        let mut layer = |place: &dyn Fn(Point) -> Point3| {
            corners.iter().map(|&(at, _)| mesh.add_point(sweep.frame * place(at))).collect_vec()
        };
        let mut layers = match sweep.motion {
            Motion::Straight { depth, slopes } => {
                let ends = [(-hair, slopes[0]), (depth + hair, slopes[1])];
                ends.iter().map(|(height, slope)| layer(&|at| lifted(at, height + slope.dot(&at.coords)))).collect_vec()
            }
            Motion::Turn(angle) => {
                let angles = self.along((sweep.axis(), 0.0, angle)).into_iter().chain((angle < TAU).then_some(angle));
                let turned = |own: f64| {
                    let ((sin, cos), onward) = (
                        own.sin_cos(),
                        if angle >= TAU || 0.0 < own && own < angle {
                            0.0
                        } else {
                            hair * (own - angle / 2.0).signum()
                        },
                    );
                    layer(&|at| {
                        if at.y == 0.0 {
                            lifted(at, 0.0)
                        } else {
                            Point3::new(at.x, at.y * cos - onward * sin, at.y * sin + onward * cos)
                        }
                    })
                };
                angles.map(turned).collect_vec()
            }
        };
        for still in corners.iter().positions(|corner| corner.0.y <= core) {
            layers.iter_mut().for_each(|layer| layer[still] = still);
        }
        let mut first = 0;
        let numbered = |polygon: &Vec<(Point, usize)>| {
            first += polygon.len();
            (first - polygon.len()..).zip(polygon.iter().map(|corner| corner.0)).collect_vec()
        };
        let numbered = polygons.iter().map(numbered).collect_vec();
        if sweep.ends().is_some() {
            for [a, b, c] in triangulated(&numbered) {
                mesh.add([a, c, b].map(|corner| layers[0][corner]), edges);
                mesh.add([a, b, c].map(|corner| layers[layers.len() - 1][corner]), edges + 1);
            }
        } else {
            layers.push(layers[0].clone());
        }
        for (low, high) in layers.iter().tuple_windows() {
            for (&(a, _), &(b, _)) in numbered.iter().flat_map(|polygon| polygon.iter().circular_tuple_windows()) {
                mesh.add([low[a], low[b], high[b]], corners[a].1);
                mesh.add([low[a], high[b], high[a]], corners[a].1);
            }
        }
        mesh
    }
}

/// An angle about one frame's z, as a coaxial frame measures it.
fn angle_in(frame: &Frame, own: &Frame, angle: f64) -> f64 {
    let towards = own * Vector3::new(angle.cos(), angle.sin(), 0.0);
    towards.dot(&frame.axis(1)).atan2(towards.dot(&frame.axis(0))).rem_euclid(TAU)
}

/// A polygon with every side moved out by a `hair`. Corners at or below the `core` go onto the x axis.
fn grown(polygon: &[(Point, usize)], hair: f64, core: f64) -> Vec<(Point, usize)> {
    let mut corners = Vec::with_capacity(polygon.len());
    for (&(before, last), &(at, tag), &(after, _)) in polygon.iter().circular_tuple_windows() {
        let (inward, outward): (Vector, Vector) = (unit(at - before), unit(after - at));
        let mitre =
            at - left_of(inward + outward) * (hair / (1.0 + inward.dot(&outward)).max(2.0 / LONGEST_MITRE.powi(2)));
        if at.y <= core && before.y.min(after.y) > core && hair > 0.0 {
            // A profile that only touches the axis, as round a ball's tip, gets a stretch of it.
            corners.push((Point::new(at.x - hair, 0.0), tag));
            corners.push((Point::new(at.x + hair, 0.0), tag));
        } else if at.y <= core {
            corners.push((Point::new(mitre.x, 0.0), tag));
        } else if inward.dot(&outward) < -0.5 && inward.perp(&outward) * hair > 0.0 {
            // A cusp is cut off square, since its mitre would be long, and a short one would not clear its sides.
            corners.push((at + inward * hair.abs() - left_of(inward) * hair, last));
            corners.push((at - outward * hair.abs() - left_of(outward) * hair, tag));
        } else {
            corners.push((mitre, tag));
        }
    }
    corners
}

impl Mesh {
    /// The mesh with its triangles moved out by about a `hair`.
    pub(crate) fn grown(&self, hair: f64) -> Self {
        let mut springs = vec![(Matrix3::zeros(), Vector3::zeros()); self.points.len()];
        for (triangle, normal) in
            self.triangles.iter().zip(self.facets().map(|corners| direction(area_vector(corners))))
        {
            triangle.iter().for_each(|&vertex| {
                springs[vertex] = (springs[vertex].0 + normal * normal.transpose(), springs[vertex].1 + normal)
            });
        }
        let moved = |(point, (stiffness, pull)): (&Point3, (Matrix3<f64>, Vector3))| {
            point + (firm_inverse(stiffness, LONGEST_MITRE.powi(-4)) * pull).cap_magnitude(LONGEST_MITRE) * hair
        };
        Self { points: self.points.iter().zip(springs).map(moved).collect(), ..self.clone() }
    }
}
