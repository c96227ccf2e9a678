//! What the fields of AutoCAD's entities mean, for both DXF and DWG.

use nalgebra::{Matrix3, Point3, Vector3};

use super::annotation::DimensionData;
use super::lettering;
use super::{Drawing, Entity, Figure, Frame, Grid, frame, object_frame};
use crate::geom::spline::Spline;
use crate::geom::{Edge, Point, Vector, heading};

/// A figure in its frame.
pub(crate) struct Placed {
    pub frame: Option<Box<Frame>>,
    pub figure: Figure,
}

impl From<Figure> for Placed {
    fn from(figure: Figure) -> Self {
        Self { frame: None, figure }
    }
}

impl Placed {
    /// A figure in the plane that lies `elevation` along `normal`.
    pub fn flat(figure: Figure, normal: Vector3<f64>, elevation: f64) -> Self {
        let is_plain = normal == Vector3::z() && elevation == 0.0;
        Self { frame: (!is_plain).then(|| Box::new(object_frame(normal, elevation))), figure }
    }

    /// An ellipse whose minor axis is `ratio` times its major, between two parameters in radians.
    pub fn ellipse(
        centre: Point3<f64>,
        major: Vector3<f64>,
        normal: Vector3<f64>,
        ratio: f64,
        range: [f64; 2],
    ) -> Self {
        let minor = normal.try_normalize(0.0).unwrap_or(Vector3::z()).cross(&major) * ratio;
        let (frame, figure) = Figure::ellipse(centre, major, minor, range[0], range[1]);
        Self { frame: Some(Box::new(frame)), figure }
    }

    /// A hatch is seldom wanted, so one whose edges could not be read is skipped, and is no error.
    pub fn hatch(edges: Option<Vec<HatchEdge>>, normal: Vector3<f64>, elevation: f64) -> Self {
        let Some(edges) = edges else { return Figure::Skipped("its boundary is damaged").into() };
        let parts = edges.into_iter().map(HatchEdge::placed);
        let parts = parts.map(|Self { frame, figure }| (frame.map(|frame| *frame).unwrap_or_default(), figure));
        Self::flat(Figure::Hatch(parts.collect()), normal, elevation)
    }
}

/// An entity type that holds nothing to cut, or that is not read.
pub(crate) fn unread(kind: &str) -> Figure {
    const ANNOTATION: [&str; 15] = [
        "TEXT",
        "MTEXT",
        "RTEXT",
        "ARCALIGNEDTEXT",
        "ATTDEF",
        "ATTRIB",
        "LEADER",
        "MLEADER",
        "MULTILEADER",
        "TOLERANCE",
        "VIEWPORT",
        "ACAD_TABLE",
        "WIPEOUT",
        "LIGHT",
        "OLE2FRAME",
    ];
    match kind {
        _ if ANNOTATION.contains(&kind) || kind.contains("DIMENSION") => Figure::Annotation,
        "XLINE" | "RAY" => Figure::Skipped("a construction line has no end"),
        "POINT" => Figure::Point,
        "3DFACE" => Figure::Skipped("a face is a surface, and no outline"),
        "IMAGE" | "PDFUNDERLAY" | "DWFUNDERLAY" | "DGNUNDERLAY" => Figure::Skipped("a picture holds no lines to read"),
        _ => Figure::Skipped("this type is not read; explode it into lines and arcs in the CAD program"),
    }
}

/// The warning for a drawing that has a clipped insert.
pub(crate) const CLIPPED: &str = "a block is clipped (XCLIP), and was read whole; trim it in the CAD program";

/// What a dimension measures.
pub(crate) enum Measure {
    /// The distance between two points.
    Between([Point3<f64>; 2]),
    /// The distance between two points in a unit direction.
    Along([Point3<f64>; 2], Vector3<f64>),
    /// An angle, whose arms have these points on them.
    Angle([Point3<f64>; 2]),
}

impl Measure {
    /// The dimension whose text was `typed`, whose style multiplies by `factor`, and which `block` draws.
    pub fn figure(self, typed: &str, factor: f64, block: Option<u32>) -> Figure {
        let (ends, span) = match self {
            Self::Between(ends) => (ends, ends[1] - ends[0]),
            Self::Along(ends, direction) => (ends, direction * direction.dot(&(ends[1] - ends[0]))),
            Self::Angle(ends) => (ends, Vector3::zeros()),
        };
        // A negative factor holds only in paper space.
        let factor = if factor > 0.0 { factor } else { 1.0 };
        Figure::Dimension(Box::new(DimensionData { ends, span, typed: lettering::plain(typed), factor, block }))
    }
}

impl Drawing {
    /// Files a block's entities, which for the blocks that stand for the spaces are the spaces' own.
    pub(crate) fn define_block(&mut self, name: &str, base: Point3<f64>, mut entities: Vec<Entity>) {
        let space = name.strip_prefix(['*', '$']).unwrap_or_default().to_ascii_uppercase();
        if space == "MODEL_SPACE" {
            self.model.extend(std::mem::take(&mut entities));
        } else if space.starts_with("PAPER_SPACE") {
            self.paper.extend(std::mem::take(&mut entities));
        }
        *self.blocks.entry(name) = super::Block { base, entities: Some(entities) };
    }
}

/// An INSERT, or with more than one column or row a MINSERT.
pub(crate) struct Insert {
    pub block: u32,
    pub point: Point3<f64>,
    pub normal: Vector3<f64>,
    pub scale: Vector3<f64>,
    pub degrees: f64,
    pub counts: [u32; 2],
    pub spacing: [f64; 2],
}

impl Insert {
    pub fn placed(&self) -> Placed {
        let (plane, x) = (object_frame(self.normal, 0.0), heading(self.degrees));
        let turn = Matrix3::new(x.x, -x.y, 0.0, x.y, x.x, 0.0, 0.0, 0.0, 1.0);
        // Some programs write a scale of zero where they mean none.
        let scale = Matrix3::from_diagonal(&self.scale.map(|factor| if factor == 0.0 { 1.0 } else { factor }));
        // The grid turns with the block, but is not scaled with it. Copies that all coincide are one.
        let counts = [0, 1].map(|axis| if self.spacing[axis] == 0.0 { 1 } else { self.counts[axis].max(1) });
        let steps = [0, 1].map(|axis| plane * (turn.column(axis) * self.spacing[axis]));
        let grid = (counts != [1, 1]).then(|| Box::new(Grid { counts, steps }));
        Placed {
            frame: Some(Box::new(plane * frame(turn * scale, self.point))),
            figure: Figure::Insert(self.block, grid),
        }
    }
}

pub(crate) struct PolylineVertex {
    pub point: Point3<f64>,
    pub bulge: f64,
    pub flags: i64,
}

/// The old, heavy kind of polyline.
pub(crate) struct Polyline {
    pub flags: i64,
    pub normal: Vector3<f64>,
    pub elevation: f64,
    pub vertices: Vec<PolylineVertex>,
}

impl Polyline {
    const CLOSED: i64 = 1;
    const IN_SPACE: i64 = 8;
    const MESH: i64 = 16 | 64;
    /// A vertex of the frame that shapes a smoothed polyline, and is not on it.
    const CONTROL_POINT: i64 = 16;

    pub fn is_mesh(&self) -> bool {
        self.flags & Self::MESH != 0
    }

    pub fn placed(&self) -> Placed {
        let closed = self.flags & Self::CLOSED != 0;
        let drawn = self.vertices.iter().filter(|vertex| vertex.flags & Self::CONTROL_POINT == 0);
        if self.is_mesh() {
            Figure::Skipped("a mesh is a surface, and no outline").into()
        } else if self.flags & Self::IN_SPACE != 0 {
            Figure::chain(drawn.map(|vertex| vertex.point).collect(), closed).into()
        } else {
            let vertices: Vec<_> = drawn.map(|vertex| (vertex.point.xy(), vertex.bulge)).collect();
            Placed::flat(Figure::polyline(&vertices, closed), self.normal, self.elevation)
        }
    }
}

/// A spline as a file gives it: by control points, or by fit points alone.
#[derive(Default)]
pub(crate) struct SplineData {
    pub degree: usize,
    pub closed: bool,
    pub knots: Vec<f64>,
    pub points: Vec<Point3<f64>>,
    pub weights: Vec<f64>,
    pub fit_points: Vec<Point3<f64>>,
    /// At the start and the end, or zero.
    pub tangents: [Vector3<f64>; 2],
    /// The power of the chord by which fit points are spaced.
    pub spacing: f64,
}

impl SplineData {
    /// The error says what the spline has that cannot be read.
    pub fn figure(mut self) -> Result<Figure, String> {
        if self.points.is_empty() && self.fit_points.windows(2).all(|pair| pair[0] == pair[1]) {
            return Ok(Figure::Skipped("it has no points to follow"));
        }
        // Some programs write weights, all alike, for only some of the points.
        if self.weights.windows(2).all(|pair| pair[0] == pair[1]) {
            self.weights.clear();
        }
        let spline = match self.points.len() {
            0 => Spline::through(&self.fit_points, self.tangents.map(Some), self.closed, self.spacing),
            _ => self.by_control_points(),
        };
        spline.map(|spline| Figure::Spline(Box::new(spline)))
    }

    fn by_control_points(&self) -> Result<Spline, String> {
        /// Ends that differ by this share of the control polygon's length are meant to meet.
        const MEET: f64 = 1e-4;
        let (count, degree) = (self.points.len(), self.degree);
        let periodic = |knots: &[f64]| {
            let steps: Vec<f64> = knots.windows(2).map(|pair| pair[1] - pair[0]).collect();
            Spline::periodic(degree, &steps, &self.points, &self.weights)
        };
        match self.knots.len() {
            0 if self.closed && self.points.first() != self.points.last() => periodic(&[]),
            0 => {
                let degree = degree.min(count - 1);
                let clamped = (0..=count + degree).map(|i| (i.clamp(degree, count) - degree) as f64);
                Spline::new(degree, clamped.collect(), &self.points, &self.weights)
            }
            knots if self.closed && knots == count + 1 => periodic(&self.knots),
            knots if self.closed && Some(knots) == degree.checked_mul(2).and_then(|n| n.checked_add(count + 1)) => {
                periodic(&self.knots[degree..=degree + count])
            }
            _ => {
                let spline = Spline::new(degree, self.knots.clone(), &self.points, &self.weights)?;
                let (start, finish) =
                    (spline.evaluate(spline.range().0, false).0, spline.evaluate(spline.range().1, true).0);
                let size: f64 = self.points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
                // A closed spline whose ends do not meet has left it to the reader to wrap its control points round.
                if self.closed && (finish - start).norm() > MEET * size { periodic(&[]) } else { Ok(spline) }
            }
        }
    }
}

/// One edge of a hatch's boundary. A clockwise arc has its angles mirrored.
pub(crate) enum HatchEdge {
    Line(Point, Point),
    Arc {
        centre: Point,
        radius: f64,
        degrees: [f64; 2],
        counter_clockwise: bool,
    },
    Ellipse {
        centre: Point,
        major: Vector,
        ratio: f64,
        degrees: [f64; 2],
        counter_clockwise: bool,
    },
    /// Vertices with bulges, always closed.
    Polyline(Vec<(Point, f64)>),
    Curve(Figure),
}

impl HatchEdge {
    /// The flag of a path that only keeps the pattern off some text.
    pub const ROUND_TEXT: i64 = 8;

    fn placed(self) -> Placed {
        let forwards =
            |[from, to]: [f64; 2], counter_clockwise: bool| if counter_clockwise { [from, to] } else { [-to, -from] };
        match self {
            Self::Line(start, finish) => Figure::Edge(Edge::line(start, finish)).into(),
            Self::Arc { centre, radius, degrees, counter_clockwise } => {
                let [from, to] = forwards(degrees, counter_clockwise);
                Figure::arc(centre, radius, from, to).into()
            }
            Self::Ellipse { centre, major, ratio, degrees, counter_clockwise } => {
                // These are true angles, where an ELLIPSE entity has parameters.
                let parameter = |degrees: f64| heading(degrees).y.atan2(heading(degrees).x * ratio);
                let range = forwards(degrees, counter_clockwise).map(parameter);
                Placed::ellipse(centre.coords.push(0.0).into(), major.push(0.0), Vector3::z(), ratio, range)
            }
            Self::Polyline(vertices) => Figure::polyline(&vertices, true).into(),
            Self::Curve(figure) => figure.into(),
        }
    }
}
