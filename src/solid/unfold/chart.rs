//! Lays each face of the skin in the plane. A flat keeps its shape, and a bend is unrolled at its neutral fibre.

use std::f64::consts::{PI, TAU};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::no_sheet;
use super::skin::Skin;
use crate::Result;
use crate::geom::{Placement, Point, Vector, distance, left_of, turn, unit};
use crate::solid::brep::boundary::Coedge;
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, frame};
use crate::solid::geometry::span::Span;

/// Over a row of hinges, the file's own errors may add up to this many of its precisions.
pub(super) const DRIFT: f64 = 20.0;

/// Where the points of one face lie in the blank, which is seen from the skin's side.
pub(super) struct Chart {
    /// Its z is a flat's normal, or a bend's axis.
    pub frame: Frame,
    pub roll: Option<Roll>,
    pub placement: Placement,
}

/// How a bend unrolls. Its middle goes to x = 0.
#[derive(Clone, Copy)]
pub(super) struct Roll {
    pub span: Span,
    pub inner_radius: f64,
    /// The blank's x for each radian. It is negative on a bend's inside, where the angle runs the other way.
    pub rate: f64,
}

/// The strip of a bend that has no inner radius, and so no face on the inside.
pub(super) struct Crease {
    pub coedge: Coedge,
    /// Counter-clockwise, from the start of the coedge.
    pub corners: [Point; 4],
    pub angle: f64,
}

pub(super) struct Layout {
    pub charts: FxHashMap<FaceId, Chart>,
    pub creases: Vec<Crease>,
    pub k_factor: f64,
}

impl Chart {
    fn new(skin: &Skin, face: FaceId, k_factor: f64) -> Result<Self> {
        let (graph, placement) = (skin.graph, Placement::translation(Vector::zeros()));
        let (Some(cylinder), Some(inner_radius)) = (graph.surface(face).as_cylinder(), skin.inner_radius(face)) else {
            // A flat's x runs along its longest straight rim.
            let lines =
                graph.coedges[face].iter().map(|&coedge| graph.solid.curve(coedge)).filter(|curve| curve.is_line());
            let longest =
                lines.map(|line| line.point(1.0) - line.point(0.0)).max_by(|a, b| a.norm().total_cmp(&b.norm()));
            let origin = graph.points(face).next().unwrap_or_default();
            let frame = frame(origin, graph.face(face).normal(origin), longest.unwrap_or_default());
            return Ok(Self { frame, roll: None, placement });
        };
        let angle = |point: Point3| graph.surface(face).locate(point, None).x;
        let sides = graph.triangles[face]
            .iter()
            .flat_map(|&triangle| graph.mesh.corners(triangle).map(angle).into_iter().circular_tuple_windows());
        let span = Span::covering(sides);
        if span.is_full() {
            return Err(no_sheet(format_args!("{} goes right round, with no seam", graph.face(face).name())));
        }
        let neutral = inner_radius.max(0.0) + k_factor * skin.thickness;
        let rate = if graph.face(face).outward { neutral } else { -neutral };
        Ok(Self {
            frame: *cylinder.axis,
            roll: Some(Roll { span, inner_radius: inner_radius.max(0.0), rate }),
            placement,
        })
    }

    pub fn point(&self, point: Point3) -> Point {
        let local = self.frame.local(point);
        self.placement.point(self.roll.map_or(local.xy(), |roll| {
            let from_middle = local.y.atan2(local.x) - roll.span.from - roll.span.sweep / 2.0;
            Point::new(((from_middle + PI).rem_euclid(TAU) - PI) * roll.rate, local.z)
        }))
    }

    /// What a small step from a point of the face becomes.
    pub fn step(&self, point: Point3, step: Vector3) -> Vector {
        let (local, step) = (self.frame.local(point).coords.xy(), self.frame.rotation.inverse_transform_vector(&step));
        let flat = self
            .roll
            .map_or(step.xy(), |roll| Vector::new(local.perp(&step.xy()) / local.norm_squared() * roll.rate, step.z));
        self.placement.point(flat.into()) - self.placement.point(Point::origin())
    }

    /// Moves the chart so that these two points of its face fall at `places`.
    fn pin(&mut self, points: [Point3; 2], places: [Point; 2]) {
        let [start, finish] = points.map(|point| self.point(point));
        let turned = Placement::rotation(turn(finish - start, places[1] - places[0]).to_degrees(), start);
        self.placement = turned.then(&Placement::translation(places[0] - start));
    }
}

/// Charts for all the skin. It is an error if two ways round lead to different places, as on a tube.
pub(super) fn lay_out(skin: &Skin, k_factor: f64) -> Result<Layout> {
    let (graph, solid) = (skin.graph, &skin.graph.solid);
    let mut layout = Layout { charts: FxHashMap::default(), creases: Vec::new(), k_factor };
    layout.charts.insert(skin.faces[0], Chart::new(skin, skin.faces[0], k_factor)?);
    for &face in &skin.faces {
        for &coedge in graph.coedges[face].iter().filter(|&&coedge| skin.is_skin[solid.across(coedge)]) {
            let (next, ends) = (
                solid.across(coedge),
                [solid.start_of(coedge), solid.finish_of(coedge)].map(|end| solid.vertices[end]),
            );
            let mut places = ends.map(|end| layout.charts[&face].point(end));
            if skin.is_sharp_bend(coedge) {
                let angle = solid.bend(&solid.rims[coedge.rim]).abs();
                let allowance = -left_of(unit(places[1] - places[0])) * angle * k_factor * skin.thickness;
                let corners = [places[0], places[0] + allowance, places[1] + allowance, places[1]];
                layout.creases.extend((!coedge.is_reversed).then_some(Crease { coedge, corners, angle }));
                places = [corners[1], corners[2]];
            }
            match layout.charts.get(&next) {
                None if skin.is_hinge(coedge) => {
                    let mut chart = Chart::new(skin, next, k_factor)?;
                    chart.pin(ends, places);
                    layout.charts.insert(next, chart);
                }
                Some(chart)
                    if (0..2).any(|end| distance(chart.point(ends[end]), places[end]) > DRIFT * skin.within()) =>
                {
                    let [own, other] = [face, next].map(|face| graph.face(face).name());
                    return Err(no_sheet(format_args!("it closes on itself between {own} and {other}, with no seam")));
                }
                _ => {}
            }
        }
    }
    Ok(layout)
}
