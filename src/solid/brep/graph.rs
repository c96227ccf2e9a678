//! A solid with its mesh and its adjacency, and how its faces look along a direction or about an axis.

use std::f64::consts::{PI, TAU};

use itertools::Itertools;

use super::boundary::{Joint, Side, Solid};
use crate::Result;
use crate::geom::{Arc, Edge, Point, Tolerance, Vector, left_of, unit};
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, are_parallel, are_square, lifted, range};
use crate::solid::geometry::surface::{Meridian, Surface, spun};
use crate::solid::mesh::near::distance_to;
use crate::solid::mesh::{Fineness, Mesh, area_vector};

/// A curved rim is looked at in so many steps.
const STEPS: usize = 48;
/// A gap of fewer radians than this is rounding.
const CLOSED: f64 = 1e-4;

/// A way of flattening space, under which some faces become single edges.
#[derive(Clone, Copy, Debug)]
pub(crate) enum View {
    /// Along a frame's z, onto its x and y.
    Along(Frame),
    /// Round a frame's z, onto the distance along it and the distance from it.
    About(Frame),
}

impl View {
    pub fn flat(&self, point: Point3) -> Point {
        match self {
            Self::Along(frame) => frame.local(point).xy(),
            Self::About(frame) => spun(frame, point),
        }
    }
}

#[derive(Clone)]
pub(crate) struct AdjacencyGraph {
    pub solid: Solid,
    /// Tagged with the faces.
    pub mesh: Mesh,
    pub twins: Vec<usize>,
    /// For each face, its rims.
    pub sides: Vec<Vec<Side>>,
    /// For each face, its triangles.
    pub triangles: Vec<Vec<usize>>,
    pub areas: Vec<f64>,
    /// For each rim.
    pub joints: Vec<Joint>,
    pub chord: f64,
}

/// The first angle and the sweep of the least arc that holds some short `steps`, each a pair of angles.
fn span(steps: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    let interval = |(a, b): (f64, f64)| {
        let step = (b - a + PI).rem_euclid(TAU) - PI;
        (a.min(a + step).rem_euclid(TAU), step.abs())
    };
    let intervals = steps.map(interval).sorted_by(|a, b| a.0.total_cmp(&b.0)).collect_vec();
    let mut covered = range(intervals.iter().map(|(from, sweep)| from + sweep))[1] - TAU;
    let gaps = intervals.iter().map(|&(from, sweep)| {
        (
            from,
            from - {
                let before = covered;
                covered = covered.max(from + sweep);
                before
            },
        )
    });
    gaps.filter(|gap| gap.1 > CLOSED)
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map_or((0.0, TAU), |(from, gap)| (from, TAU - gap))
}

fn arc(centre: Point, radius: f64, (from, sweep): (f64, f64)) -> Edge {
    let [start, finish] = [from, from + sweep].map(|angle| centre + Vector::new(angle.cos(), angle.sin()) * radius);
    Edge { start, finish: if sweep == TAU { start } else { finish }, arc: Some(Arc { centre, radius, sweep }) }
}

impl AdjacencyGraph {
    pub fn new(solid: Solid, fineness: Fineness) -> Result<Self> {
        Ok(Self::of_mesh(solid.tessellate(fineness)?, solid, fineness))
    }

    /// `mesh` must be the solid's own.
    pub fn of_mesh(mesh: Mesh, solid: Solid, fineness: Fineness) -> Self {
        let mut triangles = vec![Vec::new(); solid.faces.len()];
        mesh.tags.iter().enumerate().for_each(|(triangle, &face)| triangles[face].push(triangle));
        let areas = triangles
            .iter()
            .map(|own| own.iter().map(|&triangle| area_vector(mesh.corners(triangle)).norm()).sum())
            .collect();
        let twins = mesh.twins().expect("tessellation checks that its mesh is closed");
        Self {
            sides: solid.sides(),
            joints: solid.joints(),
            solid,
            mesh,
            twins,
            triangles,
            areas,
            chord: fineness.chord,
        }
    }

    /// A study that is just fine enough to tell features by.
    pub fn coarse(solid: Solid) -> Result<Self> {
        /// Facets stray by this share of the part's size, but within these millimetres.
        const CHORD: (f64, f64, f64) = (1e-4, 0.002, 0.05);
        let chord = (CHORD.0 * solid.wire_extent().size().norm()).clamp(CHORD.1, CHORD.2);
        Self::new(solid, Fineness::coarse(chord))
    }

    pub fn fineness(&self) -> Fineness {
        Fineness::coarse(self.chord)
    }

    /// The distance within which points are one point.
    pub fn tolerance(&self) -> Tolerance {
        Tolerance::DEFAULT
    }

    pub fn faces(&self) -> std::ops::Range<usize> {
        0..self.solid.faces.len()
    }

    pub fn surface(&self, face: usize) -> &Surface {
        &self.solid.faces[face].surface
    }

    /// The faces that meet `face`, each with the kind of joint.
    pub fn neighbours(&self, face: usize) -> impl Iterator<Item = (usize, Joint)> + Clone {
        self.sides[face].iter().map(|&side| (self.solid.across(side), self.joints[side.0]))
    }

    /// The corners of a face's triangles, with repeats.
    pub fn points(&self, face: usize) -> impl Iterator<Item = Point3> + Clone {
        self.triangles[face].iter().flat_map(|&triangle| self.mesh.corners(triangle))
    }

    /// The chords of a face's rims.
    fn chords(&self, face: usize) -> impl Iterator<Item = (Point3, Point3)> {
        let curves = self.sides[face].iter().map(|side| &self.solid.rims[side.0].curve);
        curves.flat_map(|curve| curve.points(if curve.heading().is_some() { 1 } else { STEPS }).tuple_windows())
    }

    /// The least and greatest distance of a face along the unit vector `towards`.
    pub fn reach(&self, face: usize, towards: Vector3) -> [f64; 2] {
        let rims = self.sides[face].iter().flat_map(|side| self.solid.rims[side.0].curve.reach(towards));
        let crests = match self.surface(face) {
            Surface::Turned(frame, Meridian::Circle { centre, radius }) => {
                let (hub, outward) =
                    (frame * Point3::new(0.0, 0.0, centre.x), frame.normal().cross(&towards).cross(&frame.normal()));
                let outward = outward.try_normalize(crate::solid::geometry::space::PARALLEL).unwrap_or(frame.axis(0));
                let crests = [1.0, -1.0].map(|sign| hub + (outward * centre.y + towards * *radius) * sign);
                crests.into_iter().filter(|&crest| self.holds(face, crest)).collect()
            }
            _ => Vec::new(),
        };
        let bulges = self.surface(face).as_plane().is_none() && self.surface(face).as_cylinder().is_none();
        let inner = bulges.then(|| self.points(face)).into_iter().flatten().chain(crests);
        range(rims.chain(inner.map(|point| point.coords.dot(&towards))))
    }

    /// Whether a point of a face's surface lies within the face, as nearly as the mesh tells.
    fn holds(&self, face: usize, point: Point3) -> bool {
        let within = if self.surface(face).as_plane().is_some() { self.tolerance().get() } else { 4.0 * self.chord };
        self.triangles[face].iter().any(|&triangle| distance_to(self.mesh.corners(triangle), point) <= within)
    }

    /// The first angle of a face about a frame's z axis, and how far round it goes.
    pub fn span_about(&self, face: usize, frame: &Frame) -> (f64, f64) {
        let angle = |point: Point3| {
            Some(frame.local(point))
                .filter(|own| own.coords.xy().norm() > self.tolerance().get())
                .map(|own| own.y.atan2(own.x))
        };
        let (from, sweep) = span(self.chords(face).filter_map(|(a, b)| angle(a).zip(angle(b))));
        // Where it runs on into a plane or a cylinder, that fixes the angle better than a vertex does.
        let onward = self.neighbours(face).filter(|own| own.1 == Joint::Smooth).map(|own| self.surface(own.0));
        let ways = onward.filter_map(|own| own.as_plane().or(own.as_cylinder().map(|cylinder| cylinder.0)));
        let ways =
            ways.map(|own| frame.rotation.inverse_transform_vector(&own.normal()).xy()).filter(|way| way.norm() > 0.1);
        let [first, last] = [from, from + sweep].map(|end| {
            let mut misses =
                ways.clone().map(|way| (end - way.y.atan2(way.x) + PI / 4.0).rem_euclid(PI / 2.0) - PI / 4.0);
            end - misses.find(|miss| miss.abs() < CLOSED).unwrap_or(0.0)
        });
        if sweep == TAU { (from, sweep) } else { (first, last - first) }
    }

    /// The direction along which a cylinder, or a free-form face, is straight.
    pub fn drawn_along(&self, face: usize) -> Option<Vector3> {
        let Surface::Free(_) = self.surface(face) else {
            return self.surface(face).as_cylinder().map(|(axis, _)| axis.normal());
        };
        let lines = self.sides[face].iter().filter_map(|side| self.solid.rims[side.0].curve.heading());
        let normals = || {
            self.triangles[face]
                .iter()
                .step_by(self.triangles[face].len() / 8 + 1)
                .map(|&triangle| self.solid.faces[face].normal(self.mesh.corners(triangle)[0]))
        };
        lines.into_iter().find(|&along| normals().all(|normal| are_square(normal, along)))
    }

    /// Whether a face is a single edge in a view.
    pub fn is_wall(&self, face: usize, view: &View) -> bool {
        match (view, self.surface(face)) {
            (View::Along(frame), Surface::Plane(own)) => are_square(own.normal(), frame.normal()),
            (View::Along(frame), surface) => {
                surface.as_cylinder().is_some_and(|(own, _)| are_parallel(own.normal(), frame.normal()))
            }
            (View::About(frame), surface) => surface.turns_about(frame, self.tolerance().get()),
        }
    }

    /// The edge that a face is in a view, if it is one, with the air on its left.
    pub fn wall(&self, face: usize, view: &View) -> Option<Edge> {
        let own = self.is_wall(face, view).then(|| &self.solid.faces[face])?;
        Some(match (view, &own.surface) {
            (View::Along(frame), Surface::Plane(plane)) => {
                let along = -left_of(unit(frame.rotation.inverse_transform_vector(&own.normal(plane.origin())).xy()));
                let (towards, near) = (frame * along.push(0.0), self.points(face).next()?);
                let near = near - plane.normal() * plane.local(near).z;
                let [start, finish] = self
                    .reach(face, towards)
                    .map(|reach| view.flat(near) + along * (reach - near.coords.dot(&towards)));
                Edge::line(start, finish)
            }
            (View::Along(frame), surface) => {
                let (axis, radius) = surface.as_cylinder()?;
                let centre = view.flat(axis * Point3::new(0.0, 0.0, axis.local(self.points(face).next()?).z));
                let hub = Frame { translation: (frame * lifted(centre, 0.0)).into(), ..*frame };
                arc(centre, radius, self.span_about(face, &hub)).directed(own.outward)
            }
            (View::About(frame), Surface::Plane(plane)) => {
                let hub = frame.origin()
                    - frame.normal() * (plane.local(frame.origin()).z / plane.normal().dot(&frame.normal()));
                let radii = self.sides[face].iter().flat_map(|side| {
                    let curve = &self.solid.rims[side.0].curve;
                    let foot = curve
                        .heading()
                        .map(|along| ((hub - curve.point(0.0)).dot(&along) / curve.length()).clamp(0.0, 1.0));
                    curve.points(STEPS).chain(foot.map(|at| curve.point(at))).map(|point| view.flat(point).y)
                });
                let [inner, outer] = range(radii.chain(self.holds(face, hub).then_some(0.0)))
                    .map(|radius| Point::new(view.flat(hub).x, radius));
                Edge::line(inner, outer).directed(own.normal(hub).dot(&frame.normal()) > 0.0)
            }
            (View::About(frame), Surface::Turned(axis, meridian @ Meridian::Line { .. })) => {
                let heights =
                    self.reach(face, axis.normal()).map(|reach| reach - axis.origin().coords.dot(&axis.normal()));
                let (through, along) = (meridian.point(0.0), meridian.point(1.0) - meridian.point(0.0));
                let [start, finish] = heights.map(|height| {
                    let radius = through.y + along.y / along.x * (height - through.x);
                    Point::new(frame.local(axis * Point3::new(0.0, 0.0, height)).z, radius.max(0.0))
                });
                Edge::line(start, finish).directed((start.x < finish.x) != own.outward)
            }
            (View::About(frame), Surface::Turned(axis, Meridian::Circle { centre, radius })) => {
                let centre = Point::new(frame.local(axis * Point3::new(0.0, 0.0, centre.x)).z, centre.y);
                let angle = |point: Point3| (view.flat(point).y - centre.y).atan2(view.flat(point).x - centre.x);
                let sides = self.triangles[face]
                    .iter()
                    .flat_map(|&triangle| self.mesh.corners(triangle).map(angle).into_iter().circular_tuple_windows());
                let poles = [-1.0, 1.0].map(|sign| frame * Point3::new(0.0, 0.0, centre.x + sign * radius));
                let poles =
                    poles.into_iter().filter(|&pole| own.surface.as_sphere().is_some() && self.holds(face, pole));
                let to_poles = poles.filter_map(|pole| {
                    Some((
                        angle(pole),
                        angle(self.points(face).min_by(|a, b| (a - pole).norm().total_cmp(&(b - pole).norm()))?),
                    ))
                });
                arc(centre, *radius, span(sides.chain(to_poles))).directed(own.outward)
            }
            (View::About(_), Surface::Free(_)) => return None,
        })
    }

    /// The axis about which most of the surface is turned, and the share that is.
    pub fn main_axis(&self) -> Option<(Frame, f64)> {
        /// So many of the largest turned faces are asked for their axes.
        const ASKED: usize = 12;
        let turned = self.faces().filter(|&face| self.surface(face).axis().is_some());
        let axes = turned
            .k_largest_by(ASKED, |&a, &b| self.areas[a].total_cmp(&self.areas[b]))
            .filter_map(|face| self.surface(face).axis());
        let planes = self.faces().filter_map(|face| self.surface(face).as_plane());
        // A ball's own axis may be any, so it is also tried square to each flat.
        let balls = self.faces().filter_map(|face| self.surface(face).as_sphere()).take(1);
        let others = balls.flat_map(|(centre, _)| {
            planes.clone().take(ASKED).map(move |plane| Frame { translation: centre.into(), ..*plane })
        });
        let share = |axis: Frame| {
            let own = self.faces().filter(|&face| self.is_wall(face, &View::About(axis)));
            (axis, own.map(|face| self.areas[face]).sum::<f64>() / self.areas.iter().sum::<f64>())
        };
        axes.copied().chain(others).map(share).reduce(|best, other| if other.1 > best.1 { other } else { best })
    }
}
