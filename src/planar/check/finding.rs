//! A fault in a drawing, with its place.

use std::fmt;

use smallvec::SmallVec;

use crate::geom::{Point, Tolerance};
use crate::sheet::{Number, Text, parse_number};

/// The kinds of fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Fault {
    /// An end stops just short of another end or an edge.
    Gap,
    /// An end that leads nowhere.
    Tail,
    /// An edge runs on past the junction at which it should stop.
    Overshoot,
    /// Two entities lie along each other.
    Duplicate,
    /// Two entities run through each other.
    Crossing,
    /// An edge too short to be meant.
    Tiny,
    /// Material narrower than the rule allows.
    Web,
    /// An opening narrower than the rule allows.
    Slot,
    /// An arc or corner tighter than the rule allows.
    Radius,
    /// Material outside the boundary that should hold it.
    Outside,
}

impl Fault {
    /// The faults that extraction can mend.
    const MENDABLE: [Self; 3] = [Self::Gap, Self::Duplicate, Self::Tiny];

    /// The word for it in tables and attributes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gap => "gap",
            Self::Tail => "tail",
            Self::Overshoot => "overshoot",
            Self::Duplicate => "duplicate",
            Self::Crossing => "crossing",
            Self::Tiny => "tiny",
            Self::Web => "web",
            Self::Slot => "slot",
            Self::Radius => "radius",
            Self::Outside => "outside",
        }
    }
}

/// One fault at one place.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// What is wrong.
    pub fault: Fault,
    /// Where.
    pub point: Point,
    /// The width, length, radius or area that is at fault. A crossing has none.
    pub size: Option<f64>,
    /// The entities concerned.
    pub entities: SmallVec<[Text; 2]>,
    /// Whether extraction has already put it right.
    pub mended: bool,
}

impl Finding {
    pub(crate) fn new<'a>(
        fault: Fault,
        point: Point,
        size: Option<f64>,
        entities: impl IntoIterator<Item = &'a Text>,
    ) -> Self {
        let mut entities: SmallVec<[Text; 2]> = entities.into_iter().cloned().collect();
        entities.dedup();
        Self { fault, point, size, entities, mended: false }
    }

    /// The finding as an item of a `mended` attribute: `fault:x:y:size:entity...`.
    pub(crate) fn to_record(&self, tolerance: Tolerance) -> impl fmt::Display {
        let [x, y, size] = [self.point.x, self.point.y, self.size.unwrap_or(0.0)].map(|n| Number(tolerance.tidy(n)));
        let entities = self.entities.iter().map(|entity| entity.replace([':', ','], "_"));
        format!("{}:{x}:{y}:{size}:{}", self.fault.name(), entities.collect::<Vec<_>>().join(":"))
    }

    /// Reads one item of a `mended` attribute.
    pub(crate) fn from_record(record: &str) -> Option<Self> {
        let mut words = record.split(':');
        let fault = words.next().and_then(|name| Fault::MENDABLE.into_iter().find(|fault| fault.name() == name))?;
        let mut number = || parse_number(words.next()?.as_bytes());
        let (point, size) = (Point::new(number()?, number()?), Some(number()?));
        Some(Self { fault, point, size, entities: words.map(Text::from).collect(), mended: true })
    }
}
