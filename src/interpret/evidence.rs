//! The one place where evidence is weighed.
//!
//! Each finder looks for one kind of [`Subject`], and lists the [`Clue`]s that it sees for and against. The clues'
//! weights are summed here. No finder decides anything itself, so `--info` can give the reason for every choice.

use itertools::Itertools;

use crate::drawing::Aside;
use crate::sheet::Text;

/// With this much evidence a thing is set aside.
const SURE: i32 = 10;
/// With this much, but less than that, a person could not tell. The thing is cut, and a warning says so.
const DOUBTFUL: i32 = 5;

/// What the evidence comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Cut,
    Doubtful,
    SetAside,
}

pub(super) fn weigh(clues: &[Clue]) -> Verdict {
    match clues.iter().map(|clue| clue.meaning().weight).sum() {
        SURE.. => Verdict::SetAside,
        DOUBTFUL.. => Verdict::Doubtful,
        _ => Verdict::Cut,
    }
}

/// The clues in words: those for setting a thing aside, and then those against.
pub(super) fn explain(clues: &[Clue]) -> String {
    let words = |against: bool| {
        let meanings = clues.iter().map(Clue::meaning);
        meanings.filter(|meaning| (meaning.weight < 0) == against).map(|meaning| meaning.words).join("; ")
    };
    match (words(false), words(true)) {
        (supporting, against) if against.is_empty() => supporting,
        (supporting, against) => format!("{supporting}; but {against}"),
    }
}

/// What a thing may be, if it is not something to cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Subject {
    Border,
    Table,
    Dimension,
    Bend,
    /// Where the flat sheet ends, beside a bend.
    BendExtent,
    CentreLine,
    HiddenLine,
    Construction,
    Engraving,
    Hatching,
    Thread,
    Pocket,
    Countersink,
    /// A second drawing of a curve.
    Copy,
    Symbol,
    /// A line across a part, which would divide it.
    Crease,
    LooseLine,
    View,
}

impl Subject {
    pub fn aside(self) -> Aside {
        match self {
            Self::Border => Aside::Border,
            Self::Table => Aside::Title,
            Self::Dimension => Aside::Dimension,
            Self::Bend | Self::BendExtent => Aside::Bend,
            Self::View => Aside::View,
            _ => Aside::Mark,
        }
    }

    /// The value of `reason` in HL. With blanks for its hyphens, it is also the noun for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Border => "border",
            Self::Table => "table",
            Self::Dimension => "dimension",
            Self::Bend => "bend-line",
            Self::BendExtent => "bend-extent",
            Self::CentreLine => "centre-line",
            Self::HiddenLine => "hidden-line",
            Self::Construction => "construction",
            Self::Engraving => "engraving",
            Self::Hatching => "hatching",
            Self::Thread => "thread",
            Self::Pocket => "pocket",
            Self::Countersink => "countersink",
            Self::Copy => "copy",
            Self::Symbol => "symbol",
            Self::Crease => "crease",
            Self::LooseLine => "loose-line",
            Self::View => "view",
        }
    }

    /// What a doubtful one might be, to follow "may be". `None` where the warning of open ends says enough.
    pub fn doubt(self) -> Option<&'static str> {
        Some(match self {
            Self::Border => "a border or the edge of the stock, and no part",
            Self::Table => "a table, and no part",
            Self::Dimension => "an arrowhead, and no hole",
            Self::Engraving => "engraved, and not cut through",
            Self::Pocket => "a blind pocket, and not cut through",
            Self::Countersink => "the rim of a countersink or pocket, and not cut through",
            Self::Crease => "a bend or a score, and no wall between parts",
            Self::View => "another view, and no part of its own",
            Self::Symbol => "a symbol or another view, and no part",
            _ => return None,
        })
    }
}

/// One piece of evidence that a thing is not to be cut, or that it is.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Clue {
    // What the file says of it.
    DimensionEntity,
    Dashed,
    Filled,
    /// The name of its layer or block says what it is. The text is `layer "NAME"` or `block "NAME"`.
    Named(Text),
    /// The name suggests it, but parts have such names too.
    NameSuggests(Text),
    NamedForCutting(Text),
    Unplotted,
    CompletesHolePattern,
    ViewNotChosen,

    // The sheet as a whole.
    TitledSheet,
    DimensionedSheet,
    BareSheet,

    // Borders and tables.
    TitleBlock,
    RuledCells,
    Captions,
    Zones,
    PaperSize,
    FrameSize,
    HoldsParts,
    HoldsDimensions,
    HoldsNote,
    MostlyEmpty,
    OwnPen,
    HasOwnHoles,
    IsDimensioned,
    WithinPart,
    AgainstBorder,
    CellsHoldText,
    BoxesText,
    MayBeLabelledHole,
    TriangleOnOutline,
    NotedAsBlind,

    // Dimensions and marks.
    Arrowhead,
    TriangleOnLine,
    ThroughCentre,
    Cross,
    RunsAcross,
    EvenOvershoot,
    ThroughHoleCentres,
    LetteredCircle,
    Cloud,
    ThreeQuarterArc,
    EvenlyRuled,
    RowOfDashes,
    BendNote,
    FlanksBend,
    NearCopy,
    RowOfGlyphs,
    OpenStrokes,
    Counters,

    // Lines that close no outline.
    OnNotesLayer,
    LayerOfLines(Text),
    Thin,
    OwnColour,
    BesideNote,
    OutsideParts,
    BoundsMaterial,
    NearlyCloses,
    OnlyOutline,

    // Views. Each number is that of another view.
    Labelled(Text),
    LinesUpWith(usize),
    SameShapeAs(usize),
    EndAndSide,
    EdgeOn,
    Blank,
    HiddenLines,
    Hatched,
    Faceted,
    Slanted,
    Undimensioned,
    Small,
    OutsideBorder,
    StandsAlone,
    Shaped,
    Thick,
    OwnSheet,
    Itemised(Text),
    FlatPatternIsShown,
    Formed,
    GlyphSized,
    ProjectionSymbol,

    // Holes.
    Concentric,
    ParallelRim,
    InProportion,
    Large,
    RingInRing,
    StartHole,
}

/// How much a clue counts for setting a thing aside, and the words for it.
struct Meaning {
    weight: i32,
    words: String,
}

impl Clue {
    /// A weight of [`SURE`] settles the matter alone. Two clues of about half that settle it together.
    fn meaning(&self) -> Meaning {
        let (weight, words): (i32, &str) = match self {
            Self::DimensionEntity => (10, "it is a dimension or leader entity"),
            Self::Dashed => (10, "its line type has gaps"),
            Self::Filled => (10, "it is a filled area"),
            Self::Named(name) => (10, &format!("the name of {name} says so")),
            Self::NameSuggests(name) => (5, &format!("the name of {name} suggests it")),
            Self::NamedForCutting(name) => (-8, &format!("{name} is named for what is cut")),
            Self::Unplotted => (6, "its layer is not plotted"),
            Self::CompletesHolePattern => (-5, "it is a circle that completes a pattern of holes"),
            Self::ViewNotChosen => (100, "--view chose another"),

            Self::TitledSheet => (4, "the sheet has a title block"),
            Self::DimensionedSheet => (2, "the sheet has dimensions"),
            Self::BareSheet => (-4, "the sheet has no title block or dimension"),

            Self::TitleBlock => (10, "a title block is ruled against it"),
            Self::RuledCells => (6, "small cells are ruled against it"),
            Self::Captions => (4, "it holds the captions of a title block"),
            Self::Zones => (6, "its margin is lettered in zones"),
            Self::PaperSize => (3, "it has the size of a sheet of paper"),
            Self::FrameSize => (5, "it has the size of a sheet of paper less its margins"),
            Self::HoldsParts => (6, "what it holds has holes of its own"),
            Self::HoldsDimensions => (6, "it holds dimensions, and has none"),
            Self::HoldsNote => (2, "it holds a note beside a single shape"),
            Self::MostlyEmpty => (2, "what it holds is small and to one side"),
            Self::OwnPen => (2, "it is drawn with another pen than what it holds"),
            Self::HasOwnHoles => (-8, "it has plain round holes"),
            Self::IsDimensioned => (-12, "dimensions are taken from it"),
            Self::WithinPart => (-10, "it lies within a part"),
            Self::AgainstBorder => (10, "it is ruled against the border"),
            Self::CellsHoldText => (8, "it is ruled in cells that hold text"),
            Self::BoxesText => (8, "it is a box that fits round a text"),

            Self::MayBeLabelledHole => (-3, "it may be a hole with a label in it"),
            Self::TriangleOnOutline => (8, "it is a small triangle that stands on the outline"),
            Self::NotedAsBlind => (6, "its note gives it a depth"),

            Self::Arrowhead => (10, "it has an arrowhead"),
            Self::TriangleOnLine => (6, "it is a slender triangle on a line"),
            Self::ThroughCentre => (10, "it runs through the centre of a circle, and ends in the open"),
            Self::Cross => (10, "it is an arm of a free-standing cross"),
            Self::RunsAcross => (6, "it runs across an outline and out at both sides"),
            Self::EvenOvershoot => (4, "it runs out equally far"),
            Self::ThroughHoleCentres => (10, "it is a circle through the centres of holes"),
            Self::Cloud => (8, "it is a cloud of arcs drawn over other lines"),
            Self::LetteredCircle => (8, "it is a lettered circle drawn over other lines"),
            Self::ThreeQuarterArc => (10, "it is three quarters of a circle, beside a whole one"),
            Self::EvenlyRuled => (10, "it is a set of evenly spaced slanting lines"),
            Self::RowOfDashes => (8, "it is a row of dashes"),
            Self::BendNote => (10, "a note beside it gives a bend"),
            Self::FlanksBend => (10, "it and its twin lie evenly on each side of a bend line"),
            Self::NearCopy => (10, "it lies within micrometres of another curve"),
            Self::RowOfGlyphs => (4, "it is a row of small, different shapes of one height"),
            Self::OpenStrokes => (6, "they are drawn in open strokes"),
            Self::Counters => (6, "the middles of some would fall out"),

            Self::OnNotesLayer => (16, "it is open, on a layer of notes"),
            Self::LayerOfLines(name) => (16, &format!("it is open, and the name of {name} says so")),
            Self::Thin => (12, "it is open, and thinner than the outline"),
            Self::OwnColour => (5, "no outline has its colour"),
            Self::BesideNote => (8, "it leads to a note"),
            Self::OutsideParts => (8, "it lies outside every part"),
            Self::BoundsMaterial => (-6, "it bounds a closed area"),
            Self::NearlyCloses => (-20, "it nearly closes"),
            Self::OnlyOutline => (-20, "there is no outline without it"),

            Self::Labelled(label) => (13, &format!("it is labelled {label:?}")),
            Self::LinesUpWith(view) => (6, &format!("it lines up with view {view}")),
            Self::SameShapeAs(view) => (8, &format!("it has the shape of view {view}")),
            Self::EndAndSide => (13, "one is round, and the other is its side, on a centre line"),
            Self::EdgeOn => (3, "it is as thin as a plate seen edge on"),
            Self::Blank => (2, "it has no holes"),
            Self::HiddenLines => (4, "it has hidden lines"),
            Self::Hatched => (5, "it is hatched"),
            Self::Faceted => (4, "lines divide it into faces"),
            Self::Slanted => (5, "it is drawn at a slant"),
            Self::Undimensioned => (3, "it has no dimensions, and another view has"),
            Self::Small => (3, "it is very small"),
            Self::OutsideBorder => (3, "it lies outside the border"),
            Self::StandsAlone => (-5, "it is a flat shape with holes or dimensions of its own"),
            Self::Shaped => (-2, "no plate looks so from the side"),
            Self::Thick => (-3, "it is too wide for the edge of a plate"),
            Self::OwnSheet => (-6, "it has a sheet to itself"),
            Self::Itemised(caption) => (-12, &format!("it is captioned {caption:?}")),
            Self::FlatPatternIsShown => (12, "view 1 is labelled as the flat pattern"),
            Self::Formed => (4, "view 1 has bend lines, and it has none"),
            Self::GlyphSized => (8, "it is the size of a letter"),
            Self::ProjectionSymbol => (10, "it is half of the symbol for the kind of projection"),

            Self::Concentric => (6, "it is a circle round a concentric hole"),
            Self::ParallelRim => (8, "it runs evenly round a slot"),
            Self::InProportion => (4, "it is no more than four times as wide"),
            Self::Large => (-4, "it is large for a countersink"),
            Self::StartHole => (-20, "the hole in it is on a layer of start holes"),
            Self::RingInRing => (-6, "it may be a bore with a washer in it"),
        };
        Meaning { weight, words: words.to_owned() }
    }
}
