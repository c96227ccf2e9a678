//! Meshes of sweeps that can be combined without leaving slivers.
//!
//! Their corners are at shared stations. And a mesh can be grown by a hair, so that faces which would coincide cut
//! each other cleanly.

use std::f64::consts::TAU;

use itertools::Itertools;

pub(crate) use super::stations::Stations;
use super::stations::Turn;
use super::{Motion, Sweep, Taper};
use crate::geom::{Edge, Point, left_of, rotated, unit};
use crate::solid::geometry::space::{Point3, lifted};
use crate::solid::mesh::body::triangulated;
use crate::solid::mesh::{LONGEST_MITRE, Mesh};

/// A corner of a polygon that stands in for a loop of a profile.
#[derive(Clone, Copy)]
struct Corner {
    at: Point,
    /// The index in the profile of the edge that leaves it.
    edge: usize,
    /// How far along that edge it is.
    share: f64,
}

impl Stations {
    /// The mesh of a sweep that is grown by a `hair`, or shrunk if that is negative. It is tagged as its surfaces are
    /// listed.
    pub fn mesh(&self, sweep: &Sweep, hair: f64) -> Mesh {
        let core = sweep.core();
        let bare = self.polygons(sweep);
        let polygons = bare.iter().map(|polygon| grown(polygon, hair, core)).collect_vec();
        let corners = polygons.concat();

        // A layer is a copy of all the corners, at one stage of the motion. Corners on the axis stay in the first.
        let mut mesh = Mesh::default();
        let mut layers = self.add_layers(&mut mesh, sweep, &corners, hair);
        if sweep.taper() != Taper::None {
            taper_last_layer(&mut mesh, &layers[1], sweep, &corners);
        }
        for still in corners.iter().positions(|corner| corner.at.y <= core) {
            for layer in &mut layers {
                layer[still] = still;
            }
        }

        let mut numbers = 0..;
        let loops = polygons
            .iter()
            .map(|polygon| polygon.iter().zip(&mut numbers).map(|(corner, number)| (number, corner.at)).collect_vec())
            .collect_vec();
        // The ends are capped, or else the last layer is joined to the first.
        if sweep.ends().is_some() {
            let first_end = sweep.profile.edges().count();
            for [a, b, c] in triangulated(&loops) {
                mesh.add([a, c, b].map(|corner| layers[0][corner]), first_end);
                mesh.add([a, b, c].map(|corner| layers[layers.len() - 1][corner]), first_end + 1);
            }
        } else {
            layers.push(layers[0].clone());
        }
        for (low, high) in layers.iter().tuple_windows() {
            for (&(a, _), &(b, _)) in loops.iter().flat_map(|polygon| polygon.iter().circular_tuple_windows()) {
                mesh.add([low[a], low[b], high[b]], corners[a].edge);
                mesh.add([low[a], high[b], high[a]], corners[a].edge);
            }
        }
        mesh
    }

    /// Adds the corners to a mesh at each stage of a sweep's motion, and gives the numbers of those points.
    fn add_layers(&self, mesh: &mut Mesh, sweep: &Sweep, corners: &[Corner], hair: f64) -> Vec<Vec<usize>> {
        let mut layers = Vec::new();
        match sweep.motion {
            Motion::Straight { depth, slopes, .. } => {
                for (height, slope) in [-hair, depth + hair].into_iter().zip(slopes) {
                    let points = corners.iter().map(|corner| lifted(corner.at, height + slope.dot(&corner.at.coords)));
                    layers.push(points.map(|point| mesh.add_point(sweep.frame * point)).collect());
                }
            }
            Motion::Turn(whole) => {
                for angle in self.along(&sweep.axis(), whole).into_iter().chain((whole < TAU).then_some(whole)) {
                    // The two ends of a part turn move out of their planes by the hair.
                    let is_inner = whole >= TAU || 0.0 < angle && angle < whole;
                    let onward = if is_inner { 0.0 } else { hair * (angle - whole / 2.0).signum() };
                    let (sin, cos) = angle.sin_cos();
                    let points = corners.iter().map(|&Corner { at, .. }| {
                        if at.y == 0.0 {
                            lifted(at, 0.0)
                        } else {
                            Point3::new(at.x, at.y * cos - onward * sin, at.y * sin + onward * cos)
                        }
                    });
                    layers.push(points.map(|point| mesh.add_point(sweep.frame * point)).collect());
                }
            }
        }
        layers
    }

    /// A profile's loops as polygons.
    fn polygons(&self, sweep: &Sweep) -> Vec<Vec<Corner>> {
        let (mut polygons, mut numbers) = (Vec::new(), 0..);
        for edges in &sweep.profile.0 {
            let mut polygon = Vec::new();
            for (edge, number) in edges.iter().zip(&mut numbers) {
                let corners = self.corners_on(sweep, edge).into_iter();
                polygon.extend(corners.map(|(at, share)| Corner { at, edge: number, share }));
            }
            polygons.push(polygon);
        }
        polygons
    }

    /// The corners along an edge of a sweep's profile, without its finish, and how far along it each is.
    fn corners_on(&self, sweep: &Sweep, edge: &Edge) -> Vec<(Point, f64)> {
        let Some((arc, turn)) = edge.arc.zip(Turn::of_edge(sweep, edge)) else { return vec![(edge.start, 0.0)] };
        let angles = self.along(&turn.frame, turn.angle);
        let radial = arc.project(edge.start) - arc.centre;
        let point = |angle: f64| {
            if angle == 0.0 { edge.start } else { arc.centre + rotated(radial, angle.copysign(arc.sweep)) }
        };
        angles.into_iter().map(|angle| (point(angle), angle / arc.sweep.abs())).collect()
    }
}

/// Moves each point of the last layer of a sweep that tapers as far as the profile has moved at its corner.
fn taper_last_layer(mesh: &mut Mesh, layer: &[usize], sweep: &Sweep, corners: &[Corner]) {
    let last_profile = sweep.profile_at(1.0);
    let edges = sweep.profile.edges().zip(last_profile.edges()).collect_vec();
    for (&point, corner) in layer.iter().zip(corners) {
        let (first, last) = edges[corner.edge];
        mesh.points[point] += sweep.frame * (last.point(corner.share) - first.point(corner.share)).push(0.0);
    }
}

/// A polygon with every side moved out by a `hair`. Corners at or below the `core` go onto the x axis.
fn grown(polygon: &[Corner], hair: f64, core: f64) -> Vec<Corner> {
    /// A corner is a cusp if the cosine of its turn is below this.
    const CUSP: f64 = -0.5;
    let mut corners = Vec::with_capacity(polygon.len());
    for (before, &Corner { at, edge, share }, after) in polygon.iter().circular_tuple_windows() {
        let (arriving, leaving) = (unit(at - before.at), unit(after.at - at));
        let mitre =
            at - left_of(arriving + leaving) * (hair / (1.0 + arriving.dot(&leaving)).max(2.0 / LONGEST_MITRE.powi(2)));
        if at.y <= core && before.at.y.min(after.at.y) > core && hair > 0.0 {
            // A profile that only touches the axis, as round a ball's tip, gets a stretch of it.
            corners.push(Corner { at: Point::new(at.x - hair, 0.0), edge, share });
            corners.push(Corner { at: Point::new(at.x + hair, 0.0), edge, share });
        } else if at.y <= core {
            corners.push(Corner { at: Point::new(mitre.x, 0.0), edge, share });
        } else if arriving.dot(&leaving) < CUSP && arriving.perp(&leaving) * hair > 0.0 {
            // A cusp is cut off square, since its mitre would be long, and a short one would not clear its sides.
            corners.push(Corner {
                at: at + arriving * hair.abs() - left_of(arriving) * hair,
                edge: before.edge,
                share: 1.0,
            });
            corners.push(Corner { at: at - leaving * hair.abs() - left_of(leaving) * hair, edge, share });
        } else {
            corners.push(Corner { at: mitre, edge, share });
        }
    }
    corners
}
