//! The parts of a drawing, the same for every format.

use nalgebra::{Affine3, Matrix3, Point3, Vector3};

use super::annotation::{DimensionData, Note};
use super::ink::{Colour, Inherited, Ink, Weight};
use crate::Error;
use crate::geom::spline::Spline;
use crate::geom::{Edge, Point};
use crate::sheet::Text;

/// Takes an entity's own coordinates to those of the block or space that holds it.
pub(crate) type Frame = Affine3<f64>;

/// One thing in a drawing.
#[derive(Clone, Debug)]
pub(crate) struct Entity {
    /// One word: the handle, where there is one.
    pub name: Text,
    /// Where it stands in a text file, or 0.
    pub line: u32,
    /// These are numbers in the drawing's tables.
    pub kind: u32,
    pub layer: u32,
    pub line_type: LineType,
    pub ink: Ink,
    pub invisible: bool,
    pub frame: Option<Box<Frame>>,
    pub figure: Figure,
}

impl Entity {
    /// An error that names the entity and its place.
    pub fn fault(&self, what: &str) -> Error {
        let message = format!("entity {} {what}", self.name);
        if self.line == 0 { Error::invalid(message) } else { Error::at(self.line.into(), message) }
    }
}

/// The geometry of an entity.
#[derive(Clone, Debug)]
pub(crate) enum Figure {
    Line(Point3<f64>, Point3<f64>),
    /// Straight edges through points in space.
    Chain(Vec<Point3<f64>>),
    /// An edge in the frame's xy plane. An ellipse is an arc in a frame that squashes it.
    Edge(Edge),
    /// Edges in the frame's xy plane.
    Path(Vec<Edge>),
    Spline(Box<Spline>),
    /// A block, by its number, once or in a grid.
    Insert(u32, Option<Box<Grid>>),
    /// A block as one view of a drawing shows it: only what lies on the left of all these lines on the paper.
    View(u32, Vec<Edge>),
    /// Several figures that are one entity.
    Group(Vec<(Frame, Figure)>),
    /// The boundaries of a filled area, which are read on request.
    Hatch(Vec<(Frame, Figure)>),
    /// The lines of hatching, which are no edges.
    Ruling(Vec<(Frame, Figure)>),
    /// The rim of a filled triangle or quadrilateral, back to its first corner.
    Patch(Vec<Point3<f64>>),
    Note(Box<Note>),
    Dimension(Box<DimensionData>),
    /// The line from an arrowhead to a note.
    Leader(Vec<Point3<f64>>),
    /// A point by itself, which has nothing to cut along.
    Point,
    /// Anything else that is no geometry.
    Annotation,
    /// Geometry that is not read, and why.
    Skipped(&'static str),
}

impl Figure {
    /// A polyline's edges, from vertices that each have the bulge of the edge that leaves them.
    pub fn polyline(vertices: &[(Point, f64)], closed: bool) -> Self {
        let following = vertices.iter().skip(1).chain(vertices.first().filter(|_| closed));
        let edges =
            vertices.iter().zip(following).map(|(&(start, bulge), &(finish, _))| Edge::bulged(start, finish, bulge));
        Self::Path(edges.filter(|edge| edge.start != edge.finish).collect())
    }

    /// Straight edges through `points`, and back to the first if `closed`.
    pub fn chain(mut points: Vec<Point3<f64>>, closed: bool) -> Self {
        points.extend(points.first().copied().filter(|_| closed));
        points.dedup();
        Self::Chain(points)
    }

    /// A SOLID or TRACE, whose corners come in the order of a Z.
    pub fn patch([first, second, third, fourth]: [Point; 4]) -> Self {
        let mut rim: Vec<_> = [first, second, fourth, third, first].map(|at| Point3::new(at.x, at.y, 0.0)).into();
        rim.dedup();
        Self::Patch(rim)
    }

    /// A counter-clockwise arc between two angles in degrees, which make a circle if they differ by whole turns.
    pub fn arc(centre: Point, radius: f64, from: f64, to: f64) -> Self {
        /// Angles that were written in radians miss a whole turn by this many degrees.
        const WHOLE: f64 = 1e-6;
        let sweep = (to - from).rem_euclid(360.0);
        let whole = (to - from).abs() > 180.0 && sweep.min(360.0 - sweep) < WHOLE;
        match sweep {
            _ if radius == 0.0 => Self::Skipped("its radius is zero"),
            _ if whole => Self::Edge(Edge::arc_degrees(centre, radius.abs(), from, 360.0)),
            0.0 => Self::Skipped("it starts and ends at one angle, so it may be nothing or a circle"),
            _ => Self::Edge(Edge::arc_degrees(centre, radius.abs(), from, sweep)),
        }
    }

    /// An elliptical arc between two parameters in radians, as an arc of the unit circle and its frame.
    pub fn ellipse(centre: Point3<f64>, major: Vector3<f64>, minor: Vector3<f64>, from: f64, to: f64) -> (Frame, Self) {
        /// Files give 2π to as few as four decimals.
        const WHOLE: f64 = 1e-4;
        let whole = from == to || ((to - from).abs() - std::f64::consts::TAU).abs() < WHOLE;
        let (from, to) = (from.to_degrees(), if whole { from.to_degrees() + 360.0 } else { to.to_degrees() });
        let axes = Matrix3::from_columns(&[major, minor, Vector3::zeros()]);
        (frame(axes, centre), Self::arc(Point::origin(), 1.0, from, to))
    }

    /// Whether this is something to cut, or holds such things.
    pub fn is_geometry(&self) -> bool {
        !matches!(
            self,
            Self::Annotation | Self::Note(_) | Self::Dimension(_) | Self::Leader(_) | Self::Ruling(_) | Self::Point
        )
    }
}

/// The copies of a block in rows and columns.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub counts: [u32; 2],
    /// From one column to the next and one row to the next, outside the entity's frame.
    pub steps: [Vector3<f64>; 2],
}

/// An entity's line type, as a number in the drawing's table.
pub(crate) type LineType = Inherited<u32>;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Layer {
    pub line_type: LineType,
    pub colour: Colour,
    pub weight: Weight,
    /// Its entities are shown on the screen, but not on paper.
    pub unplotted: bool,
    /// Its entities are not shown.
    pub off: bool,
    /// Its entities are not shown, nor anything in the blocks that are inserted on it.
    pub frozen: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    /// The point that an insert places.
    pub base: Point3<f64>,
    /// `None` if the file does not hold its contents.
    pub entities: Option<Vec<Entity>>,
}

/// The frame with these axes, as columns, and this origin.
pub(crate) fn frame(axes: Matrix3<f64>, origin: Point3<f64>) -> Frame {
    let mut matrix = axes.to_homogeneous();
    matrix.fixed_view_mut::<3, 1>(0, 3).copy_from(&origin.coords);
    Frame::from_matrix_unchecked(matrix)
}

/// The frame of an entity that is flat in the plane `elevation` along `normal`, by DXF's arbitrary axis rule.
pub(crate) fn object_frame(normal: Vector3<f64>, elevation: f64) -> Frame {
    /// The rule's own bound for a normal that is near the z axis.
    const NEAR_Z: f64 = 1.0 / 64.0;
    let z = normal.try_normalize(0.0).unwrap_or(Vector3::z());
    let x = if z.x.abs() < NEAR_Z && z.y.abs() < NEAR_Z { Vector3::y() } else { Vector3::z() }.cross(&z).normalize();
    frame(Matrix3::from_columns(&[x, z.cross(&x), z]), Point3::from(z * elevation))
}
