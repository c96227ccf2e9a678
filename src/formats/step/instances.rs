//! The numbered instances of a file that is being written, and the geometry among them.

use std::fmt::Display;
use std::io::{self, Write};

use itertools::Itertools;

use crate::geom::spline::Spline;
use crate::geom::{Point, Vector};
use crate::sheet::Number;
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::patch::Patch;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, direction, frame};
use crate::solid::geometry::surface::{Meridian, Surface};

/// A curve whose ends are within this share of its length of each other is closed.
const CLOSED: f64 = 1e-3;

/// An instance's number, which shows as a reference to it.
#[derive(Clone, Copy)]
pub(super) struct Reference(usize);

impl Display for Reference {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// A real number must have a point, and its exponent a capital.
pub(super) fn real(value: f64) -> String {
    Number(value).with_point().replace('e', "E")
}

pub(super) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    /// Some programs read only short lines.
    const ON_A_LINE: usize = 8;
    format!("({})", items.into_iter().chunks(ON_A_LINE).into_iter().map(|mut line| line.join(",")).join(",\n"))
}

pub(super) fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// A list of how often each distinct knot is repeated, and a list of those knots.
fn knot_lists(knots: &[f64]) -> (String, String) {
    let runs = knots.chunk_by(|a, b| a == b);
    (list(runs.clone().map(<[f64]>::len)), list(runs.map(|run| real(run[0]))))
}

/// A frame moved to some `height` on its z axis, and turned over if `sign` is negative.
fn raised(axis: &Frame, height: f64, sign: f64) -> Frame {
    frame(axis * Point3::new(0.0, 0.0, height), axis.normal() * sign, axis.axis(0))
}

/// The text of each instance. They are numbered from 1, in the order in which they are added.
#[derive(Default)]
pub(super) struct Instances(Vec<String>);

impl Instances {
    pub fn add(&mut self, text: String) -> Reference {
        self.0.push(text);
        Reference(self.0.len())
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        for (text, number) in self.0.iter().zip(1..) {
            writeln!(out, "#{number}={text};")?;
        }
        Ok(())
    }

    fn point(&mut self, point: Point3) -> Reference {
        self.add(format!("CARTESIAN_POINT('',{})", list(point.iter().map(|&value| real(value)))))
    }

    fn direction(&mut self, along: Vector3) -> Reference {
        self.add(format!("DIRECTION('',{})", list(direction(along).iter().map(|&value| real(value)))))
    }

    pub fn frame(&mut self, frame: &Frame) -> Reference {
        let (origin, z, x) =
            (self.point(frame.origin()), self.direction(frame.normal()), self.direction(frame.axis(0)));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    pub fn vertex(&mut self, point: Point3) -> Reference {
        let point = self.point(point);
        self.add(format!("VERTEX_POINT('',{point})"))
    }

    /// A curve, and whether the rim runs along it.
    pub fn curve(&mut self, curve: &Curve) -> (Reference, bool) {
        match *curve {
            Curve::Line(start, finish) => {
                let (start, along) = (self.point(start), self.direction(finish - start));
                let vector = self.add(format!("VECTOR('',{along},1.)"));
                (self.add(format!("LINE('',{start},{vector})")), true)
            }
            Curve::Conic { centre, x, y, .. } => {
                let place = self.frame(&frame(centre, x.cross(&y), x));
                let text = match curve.circle() {
                    // Thirteen digits leave out the rounding in the length of x.
                    Some(circle) => format!("CIRCLE('',{place},{})", real(Number::rounded(circle.radius, 13).0)),
                    None => format!("ELLIPSE('',{place},{},{})", real(x.norm()), real(y.norm())),
                };
                (self.add(text), true)
            }
            Curve::Spline { ref spline, from, to } => {
                // An edge is known only by its vertices, and on a closed curve one of those may be at both its ends.
                let (low, high) = spline.range();
                let whole = Curve::Spline { spline: spline.clone(), from: low, to: high };
                let is_closed = (whole.point(0.0) - whole.point(1.0)).norm() <= CLOSED * whole.length();
                let is_part =
                    (from.min(to), from.max(to)) != (low, high) && (to - from).abs() > CLOSED * CLOSED * (high - low);
                let piece = (is_closed && is_part).then(|| spline.piece(from.min(to), from.max(to)));
                (self.spline(piece.as_ref().unwrap_or(spline)), from <= to)
            }
        }
    }

    fn spline(&mut self, spline: &Spline) -> Reference {
        let (degree, knots, weights) = spline.definition();
        let points = list(spline.control_points().map(|point| self.point(point)));
        let (form, (repeats, values)) = (format!("{degree},{points},.UNSPECIFIED.,.F.,.F."), knot_lists(knots));
        if weights.iter().all(|&weight| weight == 1.0) {
            return self.add(format!("B_SPLINE_CURVE_WITH_KNOTS('',{form},{repeats},{values},.UNSPECIFIED.)"));
        }
        // Only a complex instance can have both knots and weights.
        self.add(format!(
            "(BOUNDED_CURVE() B_SPLINE_CURVE({form}) B_SPLINE_CURVE_WITH_KNOTS({repeats},{values},.UNSPECIFIED.) \
             CURVE() GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_CURVE({}) REPRESENTATION_ITEM(''))",
            list(weights.into_iter().map(real))
        ))
    }

    /// A surface, and whether its normal is the entity's.
    pub fn surface(&mut self, surface: &Surface) -> (Reference, bool) {
        match *surface {
            Surface::Plane(ref plane) => {
                let place = self.frame(plane);
                (self.add(format!("PLANE('',{place})")), true)
            }
            Surface::Turned(ref axis, Meridian::Line { through, along }) => (self.cone(axis, through, along), true),
            Surface::Turned(ref axis, Meridian::Circle { centre, radius }) => {
                let place = self.frame(&raised(axis, centre.x, 1.0));
                let (major, minor) = (real(centre.y.abs()), real(radius));
                if surface.as_sphere().is_some() {
                    (self.add(format!("SPHERICAL_SURFACE('',{place},{minor})")), true)
                } else if centre.y >= radius {
                    (self.add(format!("TOROIDAL_SURFACE('',{place},{major},{minor})")), true)
                } else {
                    // A torus that crosses its axis has two sheets, and the inner one's normal is the other way.
                    let is_outer = centre.y > 0.0;
                    (
                        self.add(format!("DEGENERATE_TOROIDAL_SURFACE('',{place},{major},{minor},{})", flag(is_outer))),
                        is_outer,
                    )
                }
            }
            Surface::Free(ref patch) => (self.patch(patch), true),
        }
    }

    /// The cone or cylinder whose meridian runs `through` a point and `along` a direction.
    fn cone(&mut self, axis: &Frame, through: Point, along: Vector) -> Reference {
        // A cone must widen along its axis.
        let place = self.frame(&raised(axis, through.x, if along.y < 0.0 { -1.0 } else { 1.0 }));
        let angle = along.y.abs().atan2(along.x);
        if angle == 0.0 {
            self.add(format!("CYLINDRICAL_SURFACE('',{place},{})", real(through.y)))
        } else if through.y >= 0.0 {
            self.add(format!("CONICAL_SURFACE('',{place},{},{})", real(through.y), real(angle)))
        } else {
            // Its radius may not be negative, so it is placed at its apex.
            let apex = self.frame(&raised(axis, through.x - through.y * along.x / along.y, along.y.signum()));
            self.add(format!("CONICAL_SURFACE('',{apex},0.,{})", real(angle)))
        }
    }

    fn patch(&mut self, patch: &Patch) -> Reference {
        let rows = patch.points.chunks(patch.count(1));
        let points = list(
            rows.clone().map(|row| list(row.iter().map(|weighted| self.point((weighted.xyz() / weighted.w).into())))),
        );
        let weights = list(rows.map(|row| list(row.iter().map(|weighted| real(weighted.w)))));
        let [u_degree, v_degree] = patch.degrees;
        let [(u_repeats, u_values), (v_repeats, v_values)] = patch.knots.each_ref().map(|knots| knot_lists(knots));
        self.add(format!(
            "(BOUNDED_SURFACE() B_SPLINE_SURFACE({u_degree},{v_degree},{points},.UNSPECIFIED.,.F.,.F.,.F.) \
             B_SPLINE_SURFACE_WITH_KNOTS({u_repeats},{v_repeats},{u_values},{v_values},.UNSPECIFIED.) \
             GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_SURFACE({weights}) REPRESENTATION_ITEM('') SURFACE())"
        ))
    }
}
