//! One thing that is turned away.

use super::Location;
use crate::geom::{Bounds, Edge, Point, Tolerance, Vector};
use crate::planar::region::contour::{Contour, Traced};
use crate::sheet::Attributes;

/// The section of a groove.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Rectangular,
    Trapezoid,
    Vee,
    Circular,
    Round,
    Irregular,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    /// It reaches to the end of the bar that is at this x.
    Step {
        end: f64,
    },
    /// Likewise, or right through.
    Bore {
        end: Option<f64>,
    },
    /// It opens in this direction.
    Groove {
        shape: Shape,
        opening: Vector,
    },
    Chamfer,
    Round,
}

pub(super) struct Feature<'a> {
    pub form: Form,
    pub location: Location,
    /// The edges of its section that it leaves on the work.
    pub walls: Vec<Traced<'a>>,
    /// The rest of its section, through which the tool comes in.
    pub lid: Vec<Traced<'a>>,
}

impl<'a> Feature<'a> {
    pub fn new(form: Form, location: Location, walls: Vec<Traced<'a>>, lid: Vec<Traced<'a>>) -> Self {
        Self { form, location, walls, lid }
    }

    /// The whole section, counter-clockwise.
    pub fn section(&self, tolerance: Tolerance) -> Contour<'a> {
        let mut section = Contour([&self.walls[..], &self.lid].concat());
        if section.signed_area() < 0.0 {
            section.reverse();
        }
        section.rejoin(tolerance);
        section.start_leftmost();
        section
    }

    pub fn bounds(&self) -> Bounds {
        self.walls.iter().chain(&self.lid).map(|traced| traced.edge.bounds()).collect()
    }

    /// Whether `point` lies on one of its walls.
    pub fn leaves(&self, point: Point, tolerance: Tolerance) -> bool {
        self.walls.iter().any(|wall| wall.edge.distance_to(point) <= 2.0 * tolerance.get())
    }

    /// Whether it makes some of a surface.
    pub fn makes(&self, surface: &Edge, tolerance: Tolerance) -> bool {
        let along = |edge: &Edge, other: &Edge| {
            [0.25, 0.5, 0.75].iter().all(|&at| other.distance_to(edge.point(at)) <= 2.0 * tolerance.get())
        };
        let overlaps = |wall: &Traced| {
            along(&wall.edge, surface)
                || along(surface, &wall.edge)
                || along(&surface.part(0.0, 0.1), &wall.edge) && surface.length() > 100.0 * tolerance.get()
        };
        self.walls.iter().any(overlaps)
    }

    pub fn type_name(&self) -> &'static str {
        match self.form {
            Form::Step { .. } => "step",
            Form::Bore { .. } => "bore",
            Form::Groove { .. } => "groove",
            Form::Chamfer => "chamfer",
            Form::Round => "round",
        }
    }

    /// The side from which the tool makes its cut: `left`, `right`, or `radial` for square to the axis.
    pub fn approach(&self) -> &'static str {
        let towards = match self.form {
            Form::Step { end } | Form::Bore { end: Some(end) } => {
                if end > 0.0 {
                    1.0
                } else {
                    -1.0
                }
            }
            Form::Bore { end: None } => -1.0,
            Form::Groove { opening, .. } => opening.x,
            // The air is on a wall's left.
            Form::Chamfer | Form::Round => -self.walls[0].edge.chord().y,
        };
        if towards < 0.0 {
            "left"
        } else if towards > 0.0 {
            "right"
        } else {
            "radial"
        }
    }

    /// Sets its `shape`, `through` and dimensions.
    pub fn describe(&self, attributes: &mut Attributes, tolerance: Tolerance) {
        let (bounds, wall) = (self.bounds(), self.walls[0].edge);
        let (size, external) = (bounds.size(), self.location == Location::External);
        let diameter = ("diameter", 2.0 * if external { bounds.min.y } else { bounds.max.y });
        let dimensions = match self.form {
            Form::Step { .. } => vec![diameter, ("length", size.x), ("depth", size.y)],
            Form::Bore { end } => {
                attributes.set("through", if end.is_none() { "yes" } else { "no" });
                vec![diameter, ("length", size.x)]
            }
            Form::Groove { shape, opening } => {
                attributes.set("shape", format!("{shape:?}").to_lowercase());
                let (width, depth) = if opening.x == 0.0 { (size.x, size.y) } else { (size.y, size.x) };
                vec![
                    if opening.x == 0.0 { diameter } else { ("diameter", 2.0 * bounds.max.y) },
                    ("width", width),
                    ("depth", depth),
                ]
            }
            Form::Chamfer => vec![
                ("width", wall.chord().x.abs()),
                ("depth", wall.chord().y.abs()),
                ("angle", super::surfaces::slant(&wall)),
            ],
            Form::Round => vec![("radius", wall.arc.map_or(0.0, |arc| arc.radius))],
        };
        dimensions.into_iter().for_each(|(key, value)| attributes.set_number(key, tolerance.tidy(value)));
    }
}
