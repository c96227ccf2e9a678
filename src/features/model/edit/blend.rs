//! Keeps a fillet, round or chamfer on its edge while the faces beside it move.
//!
//! A blend's path has a *node* at its start and after each leg. Each node is given a step, and the legs then take up
//! the differences: straight ones in their lengths, and bends in their radii.

use itertools::Itertools;

use super::moved::{MovedCylinder, MovedPlane};
use super::reshape::{move_vertices, place};
use crate::features::model::feature::Feature;
use crate::features::model::path::{Leg, Path, bend_axis};
use crate::geom::{Edge, Vector};
use crate::planar::support::sets::Sets;
use crate::sheet::Sheet;
use crate::solid::geometry::space::{Axes, Frame, Vector3, are_coaxial, are_parallel, shift};
use crate::solid::geometry::surface::Surface;
use crate::solid::sweep::Motion;

/// A surface runs along a path, and not across it, if the cosine between its normal and the path is below this.
const ALONG_THE_PATH: f64 = 0.5;

/// A blend whose path goes with the flat faces that it runs on or ends at, and the cylinders that it runs round.
pub(super) fn rerouted(blend: &Feature, planes: &[MovedPlane], cylinders: &[MovedCylinder]) -> Result<Sheet, String> {
    let mut route = Route::new(blend)?;
    for plane in planes {
        route.follow_plane(plane);
    }
    let has_new_radius = route.follow_cylinders(cylinders);
    route.fit_straight_legs()?;

    let mut sheet = blend.sheet.clone();
    if has_new_radius || route.steps.iter().any(|step| step.norm() > route.tolerance / 2.0) {
        place(&mut sheet, &shift(route.steps[0]));
        route.path.write(&mut sheet.attributes);
    }
    Ok(sheet)
}

/// A blend's path while it is being moved.
struct Route {
    path: Path,
    /// The profile's plane at each node, before the edit. Its origin is the node, and its normal is along the path.
    nodes: Vec<Frame>,
    /// How far each node has to move.
    steps: Vec<Vector3>,
    /// Whether the last node is the first again.
    is_closed: bool,
    tolerance: f64,
}

impl Route {
    fn new(blend: &Feature) -> Result<Self, String> {
        let (path, tolerance) = (Path::read(&blend.sheet.attributes)?, blend.sheet.tolerance().get());
        let nodes = path.planes(blend.plane);
        let is_closed = (nodes[path.legs.len()].origin() - nodes[0].origin()).norm() <= tolerance;
        Ok(Self { steps: vec![Vector3::zeros(); nodes.len()], path, nodes, is_closed, tolerance })
    }

    /// Moves the nodes that lay in a plane, and all that are rigidly joined to them.
    fn follow_plane(&mut self, plane: &MovedPlane) {
        let (along, last) = (plane.step.normalize(), self.path.legs.len());
        // Only a straight leg along the step can take it up. All others pass it on from one end to the other.
        let mut rigid = Sets::new(self.nodes.len());
        for (i, leg) in self.path.legs.iter().enumerate() {
            if matches!(leg, Leg::Bend { .. }) || !are_parallel(self.nodes[i].normal(), along) {
                rigid.join(i, i + 1);
            }
        }
        if self.is_closed {
            rigid.join(0, last);
        }
        for group in rigid.lists() {
            if group.iter().any(|&node| (self.nodes[node].origin() - plane.point).dot(&along).abs() <= self.tolerance) {
                for node in group {
                    self.steps[node] += plane.step;
                }
            }
        }
    }

    /// Keeps each bend that ran round a cylinder on it. Returns whether any has a new radius.
    fn follow_cylinders(&mut self, cylinders: &[MovedCylinder]) -> bool {
        let mut has_new_radius = false;
        for leg in 0..self.path.legs.len() {
            let Leg::Bend { degrees, radius, bearing } = self.path.legs[leg] else { continue };
            let axis = self.nodes[leg] * bend_axis(radius, bearing);
            let Some(cylinder) = cylinders.iter().find(|MovedCylinder { old, .. }| {
                are_coaxial(&old.axis, &axis, self.tolerance) && (old.radius - radius).abs() <= self.tolerance
            }) else {
                continue;
            };
            // The cylinder settles where the bend's ends are across its axis. Along it, they keep the planes' steps.
            let up = axis.normal();
            for node in self.nodes_of(leg) {
                self.steps[node] = up * up.dot(&self.steps[node]) + cylinder.step_at(self.nodes[node].origin());
            }
            has_new_radius |= cylinder.growth().abs() > self.tolerance / 2.0;
            self.path.legs[leg] = Leg::Bend { degrees, radius: radius + cylinder.growth(), bearing };
        }
        has_new_radius
    }

    /// The nodes at a leg's ends. Where a closed path begins and ends, one place has two.
    fn nodes_of(&self, leg: usize) -> Vec<usize> {
        let (mut nodes, last) = (vec![leg, leg + 1], self.path.legs.len());
        if self.is_closed && leg == 0 {
            nodes.push(last);
        }
        if self.is_closed && leg + 1 == last {
            nodes.push(0);
        }
        nodes
    }

    /// Gives each straight leg the length that is left between its moved nodes.
    fn fit_straight_legs(&mut self) -> Result<(), String> {
        for (i, leg) in self.path.legs.iter_mut().enumerate() {
            let Leg::Straight(length) = leg else { continue };
            *length += (self.steps[i + 1] - self.steps[i]).dot(&self.nodes[i].normal());
            if *length <= self.tolerance {
                return Err("is left with no room along its edge; make it smaller, or delete it, first".into());
            }
        }
        Ok(())
    }
}

/// Moves the `sheet` of a chamfer or round that is a revolved profile out with the cylinder that it lay on.
pub(super) fn follow_cylinder(sheet: &mut Sheet, old: &Feature, cylinders: &[MovedCylinder]) {
    let [ring] = old.sweeps() else { return };
    if !matches!(ring.motion, Motion::Turn(_)) {
        return;
    }
    let tolerance = sheet.tolerance().get();
    let lies_at =
        |edge: &Edge, radius: f64| [edge.start, edge.finish].iter().all(|end| (end.y - radius).abs() <= tolerance);
    let host = cylinders.iter().find(|MovedCylinder { old, new }| {
        old.radius != new.radius
            && are_coaxial(&old.axis, &ring.axis(), tolerance)
            && ring.profile.edges().any(|edge| lies_at(edge, old.radius))
    });
    if let Some(host) = host {
        // The sheet may draw the profile below its axis, where outwards is down.
        move_vertices(sheet, |vertex| vertex + Vector::y() * host.growth() * vertex.y.signum());
    }
}

/// Whether two of some surfaces meet in an edge at the middle of each leg of a blend's path.
pub(super) fn lies_on_edges(blend: &Feature, surfaces: &[Surface], tolerance: f64) -> bool {
    // Only a blend with an empty profile can lack a path. It was warned of when it was read, and lies on nothing.
    let Ok(path) = Path::read(&blend.sheet.attributes) else { return false };
    let mut middles = path.planes(blend.plane).into_iter().zip(&path.legs).map(|(start, leg)| start * leg.motion(0.5));
    middles.all(|middle| {
        let normals = surfaces
            .iter()
            .map(|surface| surface.height(middle.origin()))
            .filter(|(height, normal)| height.abs() <= tolerance && normal.dot(&middle.normal()).abs() < ALONG_THE_PATH)
            .map(|(_, normal)| normal)
            .collect_vec();
        normals.iter().any(|normal| !are_parallel(*normal, normals[0]))
    })
}
