//! How faces look along a direction or about an axis.
//!
//! A face that such a view flattens to a single line or arc is a *wall*. The walls of an extruded or a turned
//! feature are the edges of its profile.

use std::f64::consts::PI;

use itertools::Itertools;

use super::graph::AdjacencyGraph;
use super::ids::FaceId;
use crate::geom::{Arc, Edge, Point, Vector, left_of, unit};
use crate::solid::geometry::space::{Axes, Frame, Point3, are_parallel, are_square, lifted, range};
use crate::solid::geometry::span::Span;
use crate::solid::geometry::surface::{Cylinder, Meridian, Surface, spun};

/// A curved rim is looked at in so many steps.
const STEPS: usize = 48;

/// A way of flattening space, under which some faces become single edges.
#[derive(Clone, Copy, Debug)]
pub(crate) enum View {
    /// Along a frame's z, onto its x and y.
    Along(Frame),
    /// Round a frame's z, onto the distance along it and the distance from it.
    About(Frame),
}

/// The axis about which most of a solid's surface is turned.
#[derive(Clone, Copy)]
pub(crate) struct MainAxis {
    pub axis: Frame,
    /// Of the area, from 0 to 1.
    pub share: f64,
}

/// The counter-clockwise arc of a circle that spans some angles.
fn arc(centre: Point, radius: f64, span: Span) -> Edge {
    let [start, finish] =
        [span.from, span.from + span.sweep].map(|angle| centre + Vector::new(angle.cos(), angle.sin()) * radius);
    Edge {
        start,
        finish: if span.is_full() { start } else { finish },
        arc: Some(Arc { centre, radius, sweep: span.sweep }),
    }
}

impl AdjacencyGraph {
    /// Whether a face is a single edge in a view.
    pub fn is_wall(&self, face: FaceId, view: &View) -> bool {
        match (view, self.surface(face)) {
            (View::Along(frame), Surface::Plane(plane)) => are_square(plane.normal(), frame.normal()),
            (View::Along(frame), surface) => {
                surface.as_cylinder().is_some_and(|cylinder| are_parallel(cylinder.axis.normal(), frame.normal()))
            }
            (View::About(axis), surface) => surface.turns_about(axis, self.tolerance().get()),
        }
    }

    /// Whether a face is a wall about a frame's z axis.
    pub fn turns_about(&self, face: FaceId, axis: &Frame) -> bool {
        self.is_wall(face, &View::About(*axis))
    }

    /// The edge that a face is in a view, if it is one, with the air on its left.
    pub fn wall(&self, face: FaceId, view: &View) -> Option<Edge> {
        if !self.is_wall(face, view) {
            return None;
        }
        match (view, self.surface(face)) {
            (View::Along(frame), Surface::Plane(plane)) => self.plane_along(face, plane, frame),
            (View::Along(frame), surface) => self.cylinder_along(face, surface.as_cylinder()?, frame),
            (View::About(frame), Surface::Plane(plane)) => Some(self.plane_about(face, plane, frame)),
            (View::About(frame), Surface::Turned(axis, line @ Meridian::Line { .. })) => {
                Some(self.cone_about(face, axis, line, frame))
            }
            (View::About(frame), Surface::Turned(axis, Meridian::Circle { centre, radius })) => {
                let centre = Point::new(frame.local(axis * Point3::new(0.0, 0.0, centre.x)).z, centre.y);
                Some(self.torus_about(face, centre, *radius, frame))
            }
            (View::About(_), Surface::Free(_)) => None,
        }
    }

    /// The walls that some faces are about a frame's z axis. Other faces are passed over.
    pub fn walls_about(&self, faces: &[FaceId], axis: &Frame) -> Vec<Edge> {
        faces.iter().filter_map(|&face| self.wall(face, &View::About(*axis))).collect()
    }

    /// The greatest distance from an axis of those of some faces that turn about it.
    pub fn radius_about(&self, faces: &[FaceId], axis: &Frame) -> f64 {
        let [_, greatest] = range(self.walls_about(faces, axis).iter().map(|wall| wall.bounds().max.y));
        greatest
    }

    /// A flat face seen on edge: the line that is as long as the face reaches.
    fn plane_along(&self, face: FaceId, plane: &Frame, frame: &Frame) -> Option<Edge> {
        let normal = frame.rotation.inverse_transform_vector(&self.face(face).normal(plane.origin()));
        let along = -left_of(unit(normal.xy()));
        let towards = frame * along.push(0.0);
        // The line is drawn through a point of the face, since the plane's origin may be far away.
        let vertex = self.points(face).next()?;
        let anchor = vertex - plane.normal() * plane.local(vertex).z;
        let [start, finish] = self
            .reach(face, towards)
            .map(|reach| frame.local(anchor).xy() + along * (reach - anchor.coords.dot(&towards)));
        Some(Edge::line(start, finish))
    }

    /// A cylinder seen along its axis: an arc.
    fn cylinder_along(&self, face: FaceId, Cylinder { axis, radius }: Cylinder, frame: &Frame) -> Option<Edge> {
        let height = axis.local(self.points(face).next()?).z;
        let centre = frame.local(axis * Point3::new(0.0, 0.0, height)).xy();
        let hub = Frame { translation: (frame * lifted(centre, 0.0)).into(), ..*frame };
        Some(arc(centre, radius, self.span_about(face, &hub)).directed(self.face(face).outward))
    }

    /// A flat face that is square to the axis: the line from its least radius to its greatest.
    fn plane_about(&self, face: FaceId, plane: &Frame, frame: &Frame) -> Edge {
        let hub =
            frame.origin() - frame.normal() * (plane.local(frame.origin()).z / plane.normal().dot(&frame.normal()));
        let radii = self.coedges[face].iter().flat_map(|&coedge| {
            // A straight rim comes nearest to the axis at the foot of the hub, which samples would miss.
            let curve = self.solid.curve(coedge);
            let foot =
                curve.heading().map(|along| ((hub - curve.point(0.0)).dot(&along) / curve.length()).clamp(0.0, 1.0));
            curve.points(STEPS).chain(foot.map(|at| curve.point(at))).map(|point| spun(frame, point).y)
        });
        let [inner, outer] = range(radii.chain(self.holds(face, hub).then_some(0.0)))
            .map(|radius| Point::new(spun(frame, hub).x, radius));
        Edge::line(inner, outer).directed(self.face(face).normal(hub).dot(&frame.normal()) > 0.0)
    }

    /// A cone or a cylinder: its meridian, between the heights that the face reaches.
    fn cone_about(&self, face: FaceId, axis: &Frame, meridian: &Meridian, frame: &Frame) -> Edge {
        let heights = self.reach(face, axis.normal()).map(|reach| reach - axis.origin().coords.dot(&axis.normal()));
        let (through, along) = (meridian.point(0.0), meridian.point(1.0) - meridian.point(0.0));
        let [start, finish] = heights.map(|height| {
            let radius = through.y + along.y / along.x * (height - through.x);
            Point::new(frame.local(axis * Point3::new(0.0, 0.0, height)).z, radius.max(0.0))
        });
        Edge::line(start, finish).directed((start.x < finish.x) != self.face(face).outward)
    }

    /// A torus or a sphere: the arc that its triangles cover, of the circle that its meridian is in the view.
    fn torus_about(&self, face: FaceId, centre: Point, radius: f64, frame: &Frame) -> Edge {
        let angle = |point: Point3| {
            let offset = spun(frame, point) - centre;
            offset.y.atan2(offset.x)
        };
        let sides = self.triangles[face]
            .iter()
            .flat_map(|&triangle| self.mesh.corners(triangle).map(angle).into_iter().circular_tuple_windows());
        // A sphere's mesh need have no point where the view's axis pierces it, so the arc is run on to there.
        let poles = [-1.0, 1.0].map(|sign| frame * Point3::new(0.0, 0.0, centre.x + sign * radius));
        let poles =
            poles.into_iter().filter(|&pole| self.surface(face).as_sphere().is_some() && self.holds(face, pole));
        let to_poles = poles.filter_map(|pole| {
            let nearest = self.points(face).min_by(|a, b| (a - pole).norm().total_cmp(&(b - pole).norm()))?;
            Some((angle(pole), angle(nearest)))
        });
        arc(centre, radius, Span::covering(sides.chain(to_poles))).directed(self.face(face).outward)
    }

    /// The angles that a face covers about a frame's z axis.
    pub fn span_about(&self, face: FaceId, frame: &Frame) -> Span {
        // A point on the axis has no angle.
        let angle = |point: Point3| {
            let local = frame.local(point);
            (local.coords.xy().norm() > self.tolerance().get()).then(|| local.y.atan2(local.x))
        };
        let curves = self.coedges[face].iter().map(|&coedge| self.solid.curve(coedge));
        let chords = curves.flat_map(|curve| curve.points(if curve.is_line() { 1 } else { STEPS }).tuple_windows());
        let span = Span::covering(chords.filter_map(|(a, b)| angle(a).zip(angle(b))));
        if span.is_full() {
            return span;
        }
        let [first, last] = [span.from, span.from + span.sweep].map(|end| self.squared_to_neighbours(face, frame, end));
        Span { from: first, sweep: last - first }
    }

    /// An angle at which a face ends, made exactly square to a plane or a cylinder into which it runs on there.
    ///
    /// A tangent surface fixes the angle better than a vertex does.
    fn squared_to_neighbours(&self, face: FaceId, frame: &Frame, angle: f64) -> f64 {
        /// A direction with less than this across the axis has no reliable angle about it.
        const ACROSS: f64 = 0.1;
        for surface in self.tangent_neighbours(face).map(|other| self.surface(other)) {
            let Some(other) = surface.as_plane().or(surface.as_cylinder().map(|cylinder| cylinder.axis)) else {
                continue;
            };
            let way = frame.rotation.inverse_transform_vector(&other.normal()).xy();
            let miss = (angle - way.y.atan2(way.x) + PI / 4.0).rem_euclid(PI / 2.0) - PI / 4.0;
            if way.norm() > ACROSS && miss.abs() < Span::ROUNDING {
                return angle - miss;
            }
        }
        angle
    }

    /// The axis about which most of the surface is turned, if any face is turned.
    pub fn main_axis(&self) -> Option<MainAxis> {
        /// So many of the largest turned faces are asked for their axes.
        const ASKED: usize = 12;
        let turned = self.faces().filter(|&face| self.surface(face).is_turned());
        let largest = turned.k_largest_by(ASKED, |&a, &b| self.areas[a].total_cmp(&self.areas[b]));
        let mut axes = largest.filter_map(|face| self.surface(face).axis().copied()).collect_vec();
        // A ball's own axis may be any, so it is also tried square to each flat.
        if let Some(ball) = self.faces().find_map(|face| self.surface(face).as_sphere()) {
            let planes = self.faces().filter_map(|face| self.surface(face).as_plane()).take(ASKED);
            axes.extend(planes.map(|plane| Frame { translation: ball.centre.into(), ..*plane }));
        }
        let total: f64 = self.areas.iter().sum();
        let scored = axes.into_iter().map(|axis| {
            let walls = self.faces().filter(|&face| self.turns_about(face, &axis));
            MainAxis { axis, share: walls.map(|face| self.areas[face]).sum::<f64>() / total }
        });
        scored.reduce(|best, other| if other.share > best.share { other } else { best })
    }
}
