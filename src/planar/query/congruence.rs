//! Numbers figures so that those equal but for position and rotation share a number. Mirror images differ.

use rustc_hash::FxHashMap;

use crate::geom::{Edge, Point, Tolerance, Vector, left_of, unit};

/// Two figures are equal if their points can be laid within this many tolerances of each other: one for each figure.
const SLACK: f64 = 2.0;
/// A direction in which no drawing lines its holes up, so that sorting along it parts them.
const OBLIQUE: Vector = Vector::new(0.821_917_808_219_178, 0.569_606_106_3);

/// An edge, relative to the middle of its figure. A circle has no ends that matter, and is its centre three times.
#[derive(Clone, Copy)]
struct Mark {
    points: [Vector; 3],
    /// A circle's radius, negative if it runs clockwise.
    radius: f64,
}

/// One or more loops, in which pieces of one line or circle are already joined.
pub(crate) struct Figure {
    /// In order along [`OBLIQUE`].
    marks: Vec<Mark>,
    /// Two lengths that do not change as the figure moves.
    measures: [f64; 2],
}

impl Figure {
    /// The figure of `edges`, with lengths multiplied by `scale`.
    pub fn new<'a>(edges: impl Iterator<Item = &'a Edge>, scale: f64) -> Self {
        let mut edges = edges.peekable();
        let origin = edges.peek().map_or(Point::origin(), |edge| edge.start);
        let mut marks: Vec<Mark> = edges.map(|edge| Mark::new(edge, origin, scale)).collect();
        let count = marks.len().max(1) as f64;
        let middle = marks.iter().map(|mark| mark.points[0] + mark.points[1]).sum::<Vector>() / (2.0 * count);
        for point in marks.iter_mut().flat_map(|mark| &mut mark.points) {
            *point -= middle;
        }
        marks.sort_unstable_by(|a, b| a.place().total_cmp(&b.place()));
        let spread = marks.iter().map(|mark| mark.points[1].norm() + mark.radius.abs()).sum::<f64>() / count;
        let longest = marks.iter().map(|mark| (mark.points[2] - mark.points[0]).norm()).fold(0.0, f64::max);
        Self { marks, measures: [spread, longest] }
    }

    /// Whether some rotation lays this figure on `other`, which has as many edges.
    fn matches(&self, other: &Self, slack: f64) -> bool {
        // The mark that starts farthest out fixes the angle best. It is tried on each of the other's that is as far
        // out.
        let reach = |mark: &Mark| mark.points[0].norm();
        let Some(anchor) = self.marks.iter().max_by(|a, b| reach(a).total_cmp(&reach(b))) else { return true };
        let from = unit(anchor.points[0]);
        // The mark that spoiled the last try, and where it then lay.
        let mut misfit: Option<(Mark, Mark)> = None;
        for target in other.marks.iter().filter(|mark| (reach(mark) - reach(anchor)).abs() <= slack) {
            let to = unit(target.points[0]);
            let (cos, sin) = if reach(anchor) <= slack { (1.0, 0.0) } else { (from.dot(&to), from.perp(&to)) };
            if !anchor.turned(cos, sin).is_near(target, slack) {
                continue;
            }
            // Gears that differ in one tooth fit at every angle but for that tooth. It is one figure's or the other's,
            // so that mark is tried first, and so is the one that now comes to lie where it lay.
            let suspects = misfit.iter().flat_map(|(own, laid)| [Some(own), self.near(&laid.turned(cos, -sin), slack)]);
            let is_odd = |mark: &&Mark| other.near(&mark.turned(cos, sin), slack).is_none();
            let Some(&odd) = suspects.flatten().chain(&self.marks).find(is_odd) else { return true };
            misfit = Some((odd, odd.turned(cos, sin)));
        }
        false
    }

    /// One of its marks that is near `mark`.
    fn near(&self, mark: &Mark, slack: f64) -> Option<&Mark> {
        let first = self.marks.partition_point(|other| other.place() < mark.place() - slack);
        self.marks[first..]
            .iter()
            .take_while(|other| other.place() <= mark.place() + slack)
            .find(|other| other.is_near(mark, slack))
    }
}

impl Mark {
    fn new(edge: &Edge, origin: Point, scale: f64) -> Self {
        let (points, radius) = match edge.arc {
            Some(arc) if arc.is_circle() => ([arc.centre; 3], arc.radius.copysign(arc.sweep)),
            _ => ([edge.start, edge.middle(), edge.finish], 0.0),
        };
        Self { points: points.map(|point| (point - origin) * scale), radius: radius * scale }
    }

    /// The same, turned about the middle of its figure by the angle that has this cosine and sine.
    fn turned(&self, cos: f64, sin: f64) -> Self {
        Self { points: self.points.map(|point| point * cos + left_of(point) * sin), ..*self }
    }

    /// What marks are sorted by. The radius counts too, so that concentric circles are parted.
    fn place(&self) -> f64 {
        self.points[1].dot(&OBLIQUE) + self.radius
    }

    fn is_near(&self, other: &Self, slack: f64) -> bool {
        // A circle's radius is given exactly, so its diameter is held to the slack.
        2.0 * (self.radius - other.radius).abs() <= slack
            && self.points.iter().zip(&other.points).all(|(a, b)| (a - b).norm_squared() <= slack * slack)
    }
}

/// The different figures seen so far.
#[derive(Default)]
pub(crate) struct Catalogue {
    figures: Vec<Figure>,
    /// Set by the first figure, so that every one is filed alike.
    cell: Option<f64>,
    /// The figures by their numbers of edges, and by the cell of a grid in which their two measures lie.
    filed: FxHashMap<(usize, [i64; 2]), Vec<usize>>,
}

impl Catalogue {
    /// The number, from 1, of the first figure that equals this one.
    pub fn number(&mut self, figure: Figure, tolerance: Tolerance) -> usize {
        let slack = SLACK * tolerance.get();
        let cell = *self.cell.get_or_insert(2.0 * slack);
        let [x, y] = figure.measures.map(|measure| (measure / cell).round() as i64);
        // An equal figure may have been rounded into a neighbouring cell.
        for (dx, dy) in itertools::iproduct!([0, -1, 1], [0, -1, 1]) {
            let key = (figure.marks.len(), [x.saturating_add(dx), y.saturating_add(dy)]);
            let mut candidates = self.filed.get(&key).into_iter().flatten();
            if let Some(known) = candidates.find(|&&known| figure.matches(&self.figures[known], slack)) {
                return known + 1;
            }
        }
        self.filed.entry((figure.marks.len(), [x, y])).or_default().push(self.figures.len());
        self.figures.push(figure);
        self.figures.len()
    }
}
