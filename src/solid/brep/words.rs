//! A solid's faces, rims and vertices as words, which is how a feature model carries them.
//!
//! `formats/hl.md` gives the grammar. Line ends part words as blanks do, so no line need be long.

use std::fmt::Write;
use std::str::{FromStr, SplitAsciiWhitespace};
use std::sync::Arc;

use super::boundary::{Face, Rim, Solid};
use super::ids::{FaceId, Id, PerFace, PerRim, PerVertex, VertexId};
use crate::geom::spline::Spline;
use crate::geom::{Point, Vector};
use crate::sheet::{Number, parse_number};
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::patch::Patch;
use crate::solid::geometry::space::{Axes, Frame, Point3, Vector3, frame};
use crate::solid::geometry::surface::{Meridian, Surface};

/// A list of numbers goes on to another line after so many.
const ON_A_LINE: usize = 24;

/// Text that is being written, an item to a line.
#[derive(Default)]
pub(crate) struct Writing(pub String);

impl Writing {
    /// Begins a line with a word.
    pub fn item(&mut self, word: &str) -> &mut Self {
        if !self.0.is_empty() {
            self.0.push('\n');
        }
        self.0.push_str(word);
        self
    }

    pub fn word(&mut self, word: impl std::fmt::Display) -> &mut Self {
        write!(self.0, " {word}").expect("a string takes any text");
        self
    }

    pub fn numbers(&mut self, numbers: impl IntoIterator<Item = f64>) -> &mut Self {
        for (i, number) in numbers.into_iter().enumerate() {
            if i > 0 && i % ON_A_LINE == 0 {
                self.item("");
            }
            self.word(Number(number));
        }
        self
    }

    pub fn triple(&mut self, triple: Vector3) -> &mut Self {
        self.numbers(triple.iter().copied())
    }

    pub fn frame(&mut self, frame: &Frame) -> &mut Self {
        self.triple(frame.origin().coords).triple(frame.normal()).triple(frame.axis(0))
    }

    pub fn solid(&mut self, solid: &Solid) {
        self.item("solid").numbers([solid.precision]);
        self.word(solid.vertices.len()).word(solid.faces.len()).word(solid.rims.len());
        for vertex in solid.vertices.iter() {
            self.item("vertex").triple(vertex.coords);
        }
        for face in solid.faces.iter() {
            self.item("face").word(face.numbers.len());
            for (i, number) in face.numbers.iter().enumerate() {
                if i > 0 && i % ON_A_LINE == 0 {
                    self.item("");
                }
                self.word(number);
            }
            self.word(if face.outward { "out" } else { "in" }).surface(&face.surface);
        }
        for rim in solid.rims.iter() {
            self.item("rim");
            for index in rim.ends.map(Id::index).into_iter().chain(rim.faces.map(Id::index)) {
                self.word(index);
            }
            self.curve(&rim.curve);
        }
    }

    fn surface(&mut self, surface: &Surface) {
        match surface {
            Surface::Plane(plane) => self.word("plane").frame(plane),
            Surface::Turned(axis, Meridian::Line { through, along }) => {
                self.word("cone").frame(axis).numbers([through.x, through.y, along.x, along.y])
            }
            Surface::Turned(axis, Meridian::Circle { centre, radius }) => {
                self.word("torus").frame(axis).numbers([centre.x, centre.y, *radius])
            }
            Surface::Free(patch) => {
                self.word("spline");
                for axis in 0..2 {
                    self.word(patch.degrees[axis]).word(patch.count(axis)).numbers(patch.knots[axis].iter().copied());
                }
                self.controls(patch.points.iter().map(|weighted| ((weighted.xyz() / weighted.w).into(), weighted.w)))
            }
        };
    }

    fn curve(&mut self, curve: &Curve) {
        match *curve {
            Curve::Line(..) => self.word("line"),
            Curve::Conic { centre, x, y, from, sweep } => {
                self.word("conic").triple(centre.coords).triple(x).triple(y).numbers([from, sweep])
            }
            Curve::Spline { ref spline, from, to } => {
                let ((degree, knots, weights), (low, high)) = (spline.definition(), spline.range());
                self.word("spline").numbers([from, to, low, high]).word(degree).word(weights.len());
                self.numbers(knots.iter().copied()).controls(spline.control_points().zip(weights))
            }
        };
    }

    fn controls(&mut self, controls: impl Iterator<Item = (Point3, f64)>) -> &mut Self {
        self.item("").numbers(controls.flat_map(|(point, weight)| [point.x, point.y, point.z, weight]))
    }
}

/// Text that is being read. Each method gives `None` if the next words are not what it reads.
pub(crate) struct Reading<'a>(SplitAsciiWhitespace<'a>);

impl<'a> Reading<'a> {
    pub fn new(text: &'a str) -> Self {
        Self(text.split_ascii_whitespace())
    }

    pub fn word(&mut self) -> Option<&'a str> {
        self.0.next()
    }

    pub fn item(&mut self, word: &str) -> Option<&mut Self> {
        (self.word()? == word).then_some(self)
    }

    pub fn whole<T: FromStr>(&mut self) -> Option<T> {
        self.word()?.parse().ok()
    }

    fn number(&mut self) -> Option<f64> {
        parse_number(self.word()?.as_bytes())
    }

    pub fn triple(&mut self) -> Option<Vector3> {
        Some(Vector3::new(self.number()?, self.number()?, self.number()?))
    }

    fn pair(&mut self) -> Option<Vector> {
        Some(Vector::new(self.number()?, self.number()?))
    }

    pub fn frame(&mut self) -> Option<Frame> {
        Some(frame(self.triple()?.into(), self.triple()?, self.triple()?))
    }

    /// Two numbers below some `count`.
    fn ids<I: Id>(&mut self, count: usize) -> Option<[I; 2]> {
        let indices: [usize; 2] = [self.whole()?, self.whole()?];
        indices.iter().all(|&index| index < count).then(|| indices.map(I::new))
    }

    pub fn solid(&mut self) -> Option<Solid> {
        let precision = self.item("solid")?.number().filter(|precision| *precision > 0.0)?;
        let [vertex_count, face_count, rim_count]: [usize; 3] = [self.whole()?, self.whole()?, self.whole()?];
        let (mut vertices, mut faces, mut rims) = (PerVertex::default(), PerFace::default(), PerRim::default());
        for _ in 0..vertex_count {
            vertices.push(Point3::from(self.item("vertex")?.triple()?));
        }
        for _ in 0..face_count {
            let count: usize = self.item("face")?.whole()?;
            let numbers = (0..count).map(|_| self.whole()).collect::<Option<_>>()?;
            let outward = self.word()? == "out";
            faces.push(Face { numbers, outward, surface: self.surface(precision)? });
        }
        for _ in 0..rim_count {
            let ends: [VertexId; 2] = self.item("rim")?.ids(vertex_count)?;
            let beside: [FaceId; 2] = self.ids(face_count)?;
            rims.push(Rim { ends, faces: beside, curve: self.curve(ends.map(|end| vertices[end]))? });
        }
        Some(Solid { vertices, rims, faces, precision })
    }

    fn surface(&mut self, precision: f64) -> Option<Surface> {
        Some(match self.word()? {
            "plane" => Surface::Plane(self.frame()?),
            "cone" => {
                Surface::Turned(self.frame()?, Meridian::Line { through: self.pair()?.into(), along: self.pair()? })
            }
            "torus" => {
                let (axis, centre) = (self.frame()?, Point::from(self.pair()?));
                Surface::Turned(axis, Meridian::Circle { centre, radius: self.number()? })
            }
            "spline" => {
                let [u, v] = [self.knots()?, self.knots()?];
                let rows: Vec<_> = (0..u.count).map(|_| self.controls(v.count)).collect::<Option<_>>()?;
                Surface::Free(Arc::new(Patch::new([u.degree, v.degree], [u.values, v.values], &rows, precision).ok()?))
            }
            _ => return None,
        })
    }

    fn curve(&mut self, [start, finish]: [Point3; 2]) -> Option<Curve> {
        Some(match self.word()? {
            "line" => Curve::Line(start, finish),
            "conic" => {
                let (centre, x, y) = (self.triple()?.into(), self.triple()?, self.triple()?);
                Curve::Conic { centre, x, y, from: self.number()?, sweep: self.number()? }
            }
            "spline" => {
                let (used, whole, knots) = (self.pair()?, self.pair()?, self.knots()?);
                let (points, weights): (Vec<_>, Vec<_>) = self.controls(knots.count)?.into_iter().unzip();
                let spline = Spline::new(knots.degree, knots.values, &points, &weights).ok()?;
                Curve::Spline { spline: Arc::new(spline.trimmed(whole.x, whole.y)), from: used.x, to: used.y }
            }
            _ => return None,
        })
    }

    fn knots(&mut self) -> Option<Knots> {
        let (degree, count) = (usize::from(self.whole::<u8>()?), self.whole::<u32>().filter(|&n| n > 0)? as usize);
        Some(Knots { degree, count, values: (0..count + degree + 1).map(|_| self.number()).collect::<Option<_>>()? })
    }

    /// Control points with their weights.
    fn controls(&mut self, count: usize) -> Option<Vec<(Point3, f64)>> {
        (0..count).map(|_| Some((self.triple()?.into(), self.number()?))).collect()
    }
}

/// One direction of a spline.
struct Knots {
    degree: usize,
    /// Of its control points.
    count: usize,
    values: Vec<f64>,
}
