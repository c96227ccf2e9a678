//! Keeps a fillet, round or chamfer on its edge while the faces beside it move.

use itertools::Itertools;

use super::dimension::{place, reshape};
use super::feature::{Feature, plane_of};
use super::follow::Shift;
use super::path::{Leg, Path, hinge};
use crate::geom::Vector;
use crate::planar::support::sets::Sets;
use crate::sheet::Sheet;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, are_coaxial, are_parallel, shift};
use crate::solid::geometry::surface::Surface;
use crate::solid::sweep::Motion;

/// The axis and radius of a cylinder, before an edit and after it.
pub(super) type Swell = [(Frame, f64); 2];

/// A blend whose path goes with the flat faces that it runs on or ends at, and the cylinders that it runs round.
pub(super) fn rerouted(sheet: &Sheet, shifts: &[Shift], swells: &[Swell]) -> Result<Sheet, String> {
    let (mut path, within) = (Path::read(&sheet.attributes)?, sheet.tolerance().get());
    let planes = path.planes(plane_of(&sheet.attributes)?);
    let (nodes, last) = (planes.iter().map(Axes::origin).collect_vec(), path.legs.len());
    let is_closed = (nodes[last] - nodes[0]).norm() <= within;
    let mut steps = vec![Vector3::zeros(); last + 1];
    for (through, step) in shifts {
        // Only a straight leg along the step can take it up. All others pass it on.
        let along = step.normalize();
        let is_rigid =
            |&leg: &usize| matches!(path.legs[leg], Leg::Bend { .. }) || !are_parallel(planes[leg].normal(), along);
        let links = (0..last).filter(is_rigid).map(|leg| [leg, leg + 1]).chain(is_closed.then_some([0, last]));
        let mut sets = Sets::new(last + 1);
        links.for_each(|[a, b]| sets.join(a, b));
        for rigid in sets.lists() {
            if rigid.iter().any(|&node| (nodes[node] - through).dot(&along).abs() <= within) {
                rigid.iter().for_each(|&node| steps[node] += step);
            }
        }
    }

    let mut has_changed = false;
    for (i, leg) in path.legs.iter_mut().enumerate() {
        let Leg::Bend { radius, bearing, .. } = leg else { continue };
        let axis = planes[i] * hinge(*radius, *bearing);
        let is_own = |[(old, was), _]: &&Swell| are_coaxial(old, &axis, within) && (was - *radius).abs() <= within;
        let Some([(old, was), (new, is)]) = swells.iter().find(is_own) else { continue };
        let foot = |axis: &Frame, point: Point3| axis * Point3::new(0.0, 0.0, axis.local(point).z);
        let twins = [(i == 0, last), (i + 1 == last, 0)].into_iter().filter(|own| own.0 && is_closed).map(|own| own.1);
        for node in [i, i + 1].into_iter().chain(twins) {
            let (point, up) = (nodes[node], axis.normal());
            steps[node] =
                up * up.dot(&steps[node]) + (foot(new, point) + (point - foot(old, point)) * (is / was) - point);
        }
        has_changed |= (is - was).abs() > within / 2.0;
        *radius += is - was;
    }
    for (i, leg) in path.legs.iter_mut().enumerate() {
        let Leg::Straight(length) = leg else { continue };
        *length += (steps[i + 1] - steps[i]).dot(&planes[i].normal());
        if *length <= within {
            return Err("is left with no room along its edge; make it smaller, or delete it, first".into());
        }
    }
    let mut sheet = sheet.clone();
    if has_changed || steps.iter().any(|step| step.norm() > within / 2.0) {
        place(&mut sheet, &shift(steps[0]));
        path.write(&mut sheet.attributes);
    }
    Ok(sheet)
}

/// Moves a blend that is a turned profile out with the cylinder that it lies on.
pub(super) fn slid(sheet: &mut Sheet, old: &Feature, swells: &[Swell]) {
    let ([ring], within) = (old.sweeps(), sheet.tolerance().get()) else { return };
    let is_own = |[(axis, was), (_, is)]: &&Swell| {
        let is_on =
            ring.profile.edges().any(|edge| [edge.start.y, edge.finish.y].iter().all(|y| (y - was).abs() <= within));
        matches!(ring.motion, Motion::Turn(_)) && are_coaxial(axis, &ring.axis(), within) && is_on && was != is
    };
    if let Some([(_, was), (_, is)]) = swells.iter().find(is_own) {
        reshape(sheet, |at, _| at + Vector::y() * (is - was) * at.y.signum());
    }
}

/// Whether two of some surfaces meet at the middle of each leg of a blend's path.
pub(super) fn lies_on_edges(sheet: &Sheet, surfaces: &[Surface], within: f64) -> bool {
    let (Ok(path), Ok(plane)) = (Path::read(&sheet.attributes), plane_of(&sheet.attributes)) else { return false };
    path.planes(plane).iter().zip(&path.legs).map(|(start, leg)| start * leg.motion(0.5)).all(|middle| {
        let heights = surfaces.iter().map(|surface| surface.height(middle.origin()));
        let normals =
            heights.filter(|(height, normal)| height.abs() <= within && normal.dot(&middle.normal()).abs() < 0.5);
        let normals = normals.map(|pair| pair.1).collect_vec();
        normals.iter().any(|normal| !are_parallel(*normal, normals[0]))
    })
}
