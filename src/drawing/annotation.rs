//! What a drawing says besides its lines: notes, dimensions, and the pens that tell one kind of line from another.

use nalgebra::{Point3, Vector3};

use super::ink::{Colour, Weight};
use super::{Frame, Sketch, Style};
use crate::geom::{Bounds, Point, Vector, heading, left_of, unit};
use crate::sheet::{Attributes, Kind, Loop, Text};

/// A text on the drawing, and the box that it fills. Fonts are not read, so the box is an estimate.
#[derive(Clone, Debug)]
pub(crate) struct Note {
    /// Without format codes.
    pub text: String,
    pub centre: Point,
    /// The unit direction of writing.
    pub along: Vector,
    /// Of a capital letter.
    pub height: f64,
    /// Of the box, along the writing and across it.
    pub size: Vector,
    pub layer: Text,
}

impl Note {
    /// A note that has `point` at the shares `anchor` of its box, counted from the lower left corner.
    pub fn new(text: String, point: Point, degrees: f64, height: f64, anchor: Vector) -> Self {
        /// The room that an average letter takes, and from one line to the next, in heights.
        const LETTER: f64 = 0.8;
        const LINE: f64 = 5.0 / 3.0;
        let longest = text.lines().map(|line| line.chars().count()).max().unwrap_or(0);
        let further_lines = text.lines().count().saturating_sub(1);
        let size = Vector::new(LETTER * longest as f64, 1.0 + LINE * further_lines as f64) * height.abs();
        let (along, to_centre) = (heading(degrees), (Vector::repeat(0.5) - anchor).component_mul(&size));
        let centre = point + along * to_centre.x + left_of(along) * to_centre.y;
        Self { text, centre, along, height: height.abs(), size, layer: Text::default() }
    }

    /// The note as seen from above, once `frame` has placed it.
    pub fn placed(&self, frame: Option<&Frame>) -> Self {
        let Some(frame) = frame else { return self.clone() };
        let [along, up] = [self.along, left_of(self.along)].map(|step| (frame * step.push(0.0)).xy());
        Self {
            centre: (frame * Point3::from(self.centre.coords.push(0.0))).xy(),
            along: unit(along),
            height: self.height * up.norm(),
            size: Vector::new(self.size.x * along.norm(), self.size.y * up.norm()),
            ..self.clone()
        }
    }

    pub fn bounds(&self) -> Bounds {
        let half = (self.along.abs() * self.size.x + left_of(self.along).abs() * self.size.y) / 2.0;
        Bounds { min: self.centre - half, max: self.centre + half }
    }

    /// How far `point` is from the note's box.
    pub fn distance_to(&self, point: Point) -> f64 {
        let from_centre = point - self.centre;
        let within = Vector::new(self.along.dot(&from_centre), self.along.perp(&from_centre)).abs();
        (within - self.size / 2.0).sup(&Vector::zeros()).norm()
    }
}

/// A dimension entity, as its file gives it.
#[derive(Clone, Debug, Default)]
pub(crate) struct DimensionData {
    /// The points between which it measures.
    pub ends: [Point3<f64>; 2],
    /// The step whose length it gives, which is zero for an angle.
    pub span: Vector3<f64>,
    /// What was typed in place of the measurement, in which `<>` stands for that.
    pub typed: String,
    /// The factor by which the CAD program multiplies the measurement (`DIMLFAC`).
    pub factor: f64,
    /// The block that draws it.
    pub block: Option<u32>,
}

/// A length that the drawing states.
#[derive(Clone, Debug)]
pub(crate) struct Dimension {
    /// The entity that draws it.
    pub entity: Text,
    /// The points between which it measures.
    pub ends: [Point; 2],
    /// The length as it is drawn, which is zero for an angle.
    pub measured: f64,
    /// What a reader sees, if the file holds that.
    pub text: String,
    /// The value to all its digits, if the CAD program works it out.
    pub computed: Option<f64>,
}

/// What a pen's edges are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Purpose {
    /// Lines, arcs and curves.
    #[default]
    Line,
    /// The rim of a filled triangle or quadrilateral.
    Patch,
    /// The boundary of a hatched area.
    Hatch,
    /// The lines of hatching, where the file says that they are.
    Ruling,
    /// The lines of a dimension or leader entity.
    Dimension,
}

/// What a bundle's edges have in common.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pen {
    pub layer: Text,
    pub style: Style,
    pub colour: Colour,
    pub weight: Weight,
    /// They are the middle of polylines that have a width.
    pub wide: bool,
    /// The layer is never plotted.
    pub unplotted: bool,
    /// The names of the outermost and innermost blocks that they are in.
    pub blocks: Vec<Text>,
    pub purpose: Purpose,
    /// The user's choice of layers and colours leaves them out. They may still hold a dimension.
    pub unread: bool,
}

impl Pen {
    /// The attributes of the loops that it draws.
    pub fn attributes(&self) -> Attributes {
        let mut attributes = Attributes::default();
        let is_guide = self.style != Style::Solid || self.purpose != Purpose::Line;
        if is_guide {
            attributes.set("kind", Kind::Guide);
        }
        attributes.set("layer", &self.layer);
        if is_guide {
            attributes.set("style", self.style.name());
        }
        attributes.set("colour", self.colour.0);
        if self.purpose == Purpose::Hatch {
            attributes.set("hatch", "border");
        }
        if let Some(hundredths) = self.weight {
            attributes.set_number("lineweight", f64::from(hundredths) / 100.0);
        }
        attributes
    }
}

/// A drawing's lines with all that is written among them, ready to be [interpreted](crate::interpret).
#[derive(Clone, Debug, Default)]
pub struct Annotated {
    /// Those of the sheet that it will become.
    pub attributes: Attributes,
    pub(crate) bundles: Vec<Loop>,
    /// One for each bundle.
    pub(crate) pens: Vec<Pen>,
    pub(crate) notes: Vec<Note>,
    pub(crate) dimensions: Vec<Dimension>,
    /// The lines mean just what they show, so none is to be set aside.
    pub(crate) literal: bool,
}

/// A sketch is taken literally, since its guides are already told from its edges.
impl From<Sketch> for Annotated {
    fn from(Sketch { attributes, bundles }: Sketch) -> Self {
        Self { attributes, pens: vec![Pen::default(); bundles.len()], bundles, literal: true, ..Self::default() }
    }
}
