//! What is to be drawn, ready for any output format.

use crate::geom::{Bounds, Edge, Placement, Point};
use crate::sheet::{Attributes, Text, Units};

/// How a line is drawn, and so what it means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Style {
    /// An edge.
    #[default]
    Solid,
    /// An axis: long and short dashes.
    Centre,
    /// An edge behind the material: even dashes.
    Hidden,
    /// Another position or a neighbouring part: a long dash and two short.
    Phantom,
}

impl Style {
    pub(crate) const ALL: [Self; 4] = [Self::Solid, Self::Centre, Self::Hidden, Self::Phantom];

    /// The word for it in HL.
    pub fn name(self) -> &'static str {
        ["solid", "centre", "hidden", "phantom"][self as usize]
    }

    pub(crate) fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|style| style.name() == word)
    }

    /// The dashes (positive) and gaps (negative) that draw it, in millimetres.
    pub(crate) fn pattern(self) -> &'static [f64] {
        match self {
            Self::Solid => &[],
            Self::Centre => &[6.0, -1.0, 1.0, -1.0],
            Self::Hidden => &[2.0, -1.0],
            Self::Phantom => &[6.0, -1.0, 1.0, -1.0, 1.0, -1.0],
        }
    }

    /// The style of a line type, by its standard name or else by the gaps in its pattern.
    pub(crate) fn of_line_type(name: &str, pattern: &[f64]) -> Self {
        const NAMES: [(Style, &[&str]); 4] = [
            (Style::Solid, &["CONTINUOUS"]),
            (Style::Phantom, &["PHANTOM", "DIVIDE", "ISO05", "ISO09", "ISO12"]),
            (Style::Centre, &["CENTER", "CENTRE", "DASHDOT", "ISO04", "ISO08", "ISO10"]),
            (Style::Hidden, &["HIDDEN", "DASHED", "ISO02", "ISO03", "ISO07"]),
        ];
        let name = name.to_uppercase();
        let by_name = NAMES.iter().find(|(_, words)| words.iter().any(|word| name.contains(word)));
        by_name.map(|(style, _)| *style).unwrap_or(match pattern.iter().filter(|&&length| length < 0.0).count() {
            0 => Self::Solid,
            1 => Self::Hidden,
            2 => Self::Centre,
            _ => Self::Phantom,
        })
    }
}

/// What a line is, if it is not cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Aside {
    /// The frame of the paper, or the edge of the stock.
    Border,
    /// A title block, or another table.
    Title,
    /// A dimension or a leader.
    Dimension,
    /// A line along which sheet is bent.
    Bend,
    /// Anything else that is drawn but not cut through: centre marks, engraving, hatching, countersinks.
    Mark,
    /// Another view of the same part.
    View,
}

impl Aside {
    pub(crate) const ALL: [Self; 6] = [Self::Border, Self::Title, Self::Dimension, Self::Bend, Self::Mark, Self::View];
    pub(crate) const NAMES: [&str; 6] = ["border", "title", "dimension", "bend", "mark", "view"];

    /// The word for it in HL.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub(crate) fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|aside| aside.name() == word)
    }

    /// What messages and legends call one.
    pub(crate) fn noun(self) -> &'static str {
        ["border", "title block", "dimension", "bend line", "mark", "other view"][self as usize]
    }
}

/// Sheets laid over one another in one system of units. [`Plotter`](crate::planar::Plotter) fills it.
#[derive(Clone, Debug, Default)]
pub struct Plot {
    pub(crate) units: Option<Units>,
    pub(crate) pages: Vec<Page>,
    /// The length that lines and lettering are in proportion to, if that is not the picture's longer side.
    pub(crate) detail: Option<f64>,
}

/// What one sheet shows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Page {
    pub attributes: Attributes,
    pub paths: Vec<Path>,
    /// The boundaries of the material, which is on their left.
    pub fill: Vec<Vec<Edge>>,
    pub labels: Vec<Label>,
    pub open_ends: Vec<Point>,
    /// What a picture's legend calls it.
    pub caption: Option<String>,
}

/// Edges drawn in one stroke. There is at least one.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    pub edges: Vec<Edge>,
    pub layer: Text,
    pub style: Style,
    /// What it is, if it was set aside.
    pub aside: Option<Aside>,
    /// The finding that the path marks.
    pub note: Option<Text>,
}

/// Text, centred on a point that has `room` all round it.
#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub text: Text,
    pub point: Point,
    pub room: f64,
}

impl Label {
    /// The height at which the text fits its room, up to `most`. It is never too small to read.
    pub fn height(&self, most: f64) -> f64 {
        /// The width of an average letter over its height.
        const LETTER: f64 = 0.65;
        (1.8 * self.room / (LETTER * self.text.chars().count() as f64).hypot(1.0)).clamp(most / 3.0, most)
    }
}

impl Path {
    pub fn is_closed(&self) -> bool {
        self.edges[0].start == self.edges[self.edges.len() - 1].finish
    }
}

impl Page {
    pub fn place(&mut self, placement: &Placement) {
        let edges = self.paths.iter_mut().map(|path| &mut path.edges).chain(&mut self.fill).flatten();
        for edge in edges {
            *edge = placement.edge(edge);
        }
        for point in &mut self.open_ends {
            *point = placement.point(*point);
        }
        for label in &mut self.labels {
            (label.point, label.room) = (placement.point(label.point), label.room * placement.scale());
        }
    }
}

impl Plot {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> + Clone {
        self.pages.iter().flat_map(|page| &page.paths)
    }

    /// The box round everything, or round the origin if there is nothing.
    pub(crate) fn bounds(&self) -> Bounds {
        let bounds: Bounds = self.paths().flat_map(|path| &path.edges).map(Edge::bounds).collect();
        if bounds.is_empty() { Bounds::at(Point::origin()) } else { bounds }
    }

    /// The greatest height of a label in a plot of this extent.
    pub(crate) fn text_height(bounds: &Bounds) -> f64 {
        bounds.size().max() / 25.0
    }

    /// How many of the plot's units make a millimetre.
    pub(crate) fn millimetre(&self) -> f64 {
        self.units.map_or(1.0, |units| Units::MM.in_units(units))
    }
}
