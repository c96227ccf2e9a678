//! Finds the one view of a drawing that shows a lathe part, and its axis.

use itertools::Itertools;

use super::axis::Axis;
use super::halves::{Body, Half, bodies};
use crate::drawing::Sketch;
use crate::geom::{Bounds, Edge, Point, Tolerance, Vector, heading, unit};
use crate::planar::Measures;
use crate::planar::arrangement::Arrangement;
use crate::planar::region::contour::Traced;
use crate::sheet::{Kind, Warnings};
use crate::{Error, Result};

/// How many of a drawing's largest bodies are tried for symmetry.
const LARGEST: usize = 8;
const GIVE_AXIS: &str = "give --axis, such as --axis y=0";

/// One or both halves of a view.
pub(super) struct View<'a> {
    pub axis: Axis,
    /// Each half of the drawing, with the body in it that belongs to the view.
    pub halves: Vec<(std::rc::Rc<Half<'a>>, usize)>,
}

impl View<'_> {
    fn bodies(&self) -> impl Iterator<Item = (&Half<'_>, &Body)> {
        self.halves.iter().map(|(half, body)| (&**half, &half.bodies[*body]))
    }

    fn bounds(&self) -> Bounds {
        self.bodies().map(|(_, body)| body.bounds).collect()
    }

    pub fn rings_seen(&self) -> usize {
        self.bodies().map(|(half, body)| half.rings_seen(body)).sum()
    }

    fn option(&self, tolerance: Tolerance) -> String {
        self.axis.option(self.bounds().min.x, self.bounds().max.x, tolerance).to_string()
    }
}

/// The lines of a drawing that may show a part.
pub(super) struct Finder<'a> {
    /// Solid and hidden lines, less any frame.
    edges: Vec<Traced<'a>>,
    centre_lines: Vec<Edge>,
    /// The closed bodies of solid lines, largest first.
    bodies: Vec<Body>,
    /// The longest open run of solid lines that does not branch.
    path: Vec<Traced<'a>>,
    tolerance: Tolerance,
}

impl<'a> Finder<'a> {
    pub fn new(sketch: &'a Sketch) -> Result<Self> {
        let styled = |style: &'a str| {
            let bundles = sketch.bundles.iter().filter(|bundle| bundle.kind() == Kind::Guide);
            bundles
                .filter(move |bundle| bundle.attributes.get("style").unwrap_or("centre") == style)
                .flat_map(Traced::all)
        };
        // The view that a flat part would be cut from is not that of a lathe part, so every view counts here.
        let (mut solid, tolerance) = (crate::planar::ops::extract::edges_of(sketch), sketch.tolerance());
        solid.extend(styled("solid").filter(|traced| {
            traced.owner.attributes.get("view").is_some() && traced.owner.attributes.get("aside") == Some("view")
        }));
        let arrangement = Arrangement::new(&solid, tolerance)?;
        let all = bodies(&arrangement);
        let (frames, mut bodies): (Vec<_>, Vec<_>) = all
            .iter()
            .map(|body| is_frame(body, &all))
            .collect::<Vec<_>>()
            .into_iter()
            .zip(all)
            .partition(|pair| pair.0);
        bodies.sort_by(|a, b| b.1.bounds.size().norm().total_cmp(&a.1.bounds.size().norm()));
        let mut framing = vec![false; solid.len()];
        let round_frames = frames.iter().flat_map(|(_, frame)| &frame.faces).flat_map(|&face| arrangement.ring(face));
        round_frames.flat_map(|&half| arrangement.uses(half)).for_each(|used| framing[used.source()] = true);

        // A tree with two tips is a path, and its ring runs from one tip to the other and back.
        let is_tip = |half: &_| arrangement.star(arrangement.origin(*half)).len() == 1;
        let trees =
            arrangement.groups().iter().filter(|group| group.len() == 1).map(|group| arrangement.ring(group[0]));
        let paths = trees.filter(|ring| ring.iter().filter(|half| is_tip(half)).count() == 2).map(|ring| {
            let from_tip = ring.iter().cycle().skip_while(|half| !is_tip(half)).take(ring.len() / 2);
            from_tip
                .map(|&half| solid[arrangement.uses(half)[0].source()].along(arrangement.edge(half)))
                .collect::<Vec<_>>()
        });
        let length = |path: &[Traced]| path.iter().map(|traced| traced.edge.length()).sum::<f64>();
        Ok(Self {
            path: paths.max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or_default(),
            edges: solid
                .iter()
                .zip(framing)
                .filter(|(_, framing)| !framing)
                .map(|(traced, _)| *traced)
                .chain(styled("hidden"))
                .collect(),
            // Some drawings have their axis in the other chain line.
            centre_lines: styled("centre")
                .chain(styled("phantom"))
                .map(|traced| traced.edge)
                .filter(|edge| edge.arc.is_none() && edge.length() > 0.0)
                .collect(),
            bodies: bodies.into_iter().map(|(_, body)| body).collect(),
            tolerance,
        })
    }

    /// The view on the `given` axis, or else on a centre line, or else on the axis that the shape suggests.
    pub fn view(&self, given: Option<Axis>, warnings: &mut Warnings) -> Result<View<'a>> {
        let axes = given.map_or_else(|| Axis::of_centre_lines(&self.centre_lines, self.tolerance), |axis| vec![axis]);
        if let Some(view) = self.best_on(&axes, true, given.is_some())? {
            return Ok(view);
        }
        if given.is_some() {
            return Err(Error::invalid(
                "no closed view, and no unbranched open profile, lies along that axis; check-loops shows any gaps",
            ));
        }
        let view = self.guessed()?;
        let why = if axes.is_empty() { "the drawing has no centre line" } else { "no centre line fits a side view" };
        warnings.push(format!("{why}, so the axis was taken from its shape, as if by {}", view.option(self.tolerance)));
        Ok(view)
    }

    /// The one whole view on any of `axes`, or if there is none and `halves` count, the one half profile.
    fn best_on(&self, axes: &[Axis], halves: bool, given: bool) -> Result<Option<View<'a>>> {
        let (whole, half): (Vec<_>, Vec<_>) = axes
            .iter()
            .map(|axis| self.views_on(axis, given))
            .flatten_ok()
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .partition(|view| view.halves.len() == 2);
        let mut views = if whole.is_empty() && halves { half } else { whole };
        // A part that is symmetric end for end too shows its edges across only the true axis.
        if views.iter().any(|view| view.rings_seen() > 0) {
            views.retain(|view| view.rings_seen() > 0);
        }
        // A hole in the part has a centre line and an outline of its own.
        let largest = views.iter().map(|view| view.bounds().size().product()).fold(0.0, f64::max);
        views.retain(|view| view.bounds().size().product() >= largest / 4.0);
        if views.len() > 1 {
            return Err(self.ambiguous(views.iter().map(|view| view.option(self.tolerance))));
        }
        Ok(views.pop())
    }

    fn ambiguous(&self, options: impl Iterator<Item = String>) -> Error {
        Error::invalid(format!(
            "the drawing can be read about more than one axis; choose {}",
            options.take(4).join(" or ")
        ))
    }

    fn views_on(&self, axis: &Axis, given: bool) -> Result<Vec<View<'a>>> {
        let edges: Vec<_> = self.edges.iter().copied().chain(self.closing(axis)).collect();
        let half = |mirrored| Half::new(&edges, axis, mirrored, self.tolerance).map(std::rc::Rc::new);
        let sides = [half(false)?, half(true)?];
        let [upper, lower] = [0, 1].map(|side| {
            let bodies = &sides[side].bodies;
            let is_spanned = |body: &Body| {
                let covered = |length: f64| body.bounds.max.x.min(length) - body.bounds.min.x.max(0.0);
                axis.length.is_none_or(|length| covered(length) >= body.bounds.size().x / 2.0)
            };
            let by_size = (0..bodies.len())
                .filter(|&i| is_spanned(&bodies[i]))
                .sorted_by(|&a, &b| bodies[b].bounds.size().norm().total_cmp(&bodies[a].bounds.size().norm()));
            // Of bodies that lie one behind another, only the nearest can turn about the axis.
            let hides = |near: &Body, far: &Body| {
                let overlap = near.bounds.max.x.min(far.bounds.max.x) - near.bounds.min.x.max(far.bounds.min.x);
                near.surrounds(far)
                    || near.bounds.max.y <= far.bounds.min.y + self.tolerance.get()
                        && overlap > far.bounds.size().x / 2.0
            };
            by_size.take(LARGEST).filter(|&i| !bodies.iter().any(|other| hides(other, &bodies[i]))).collect::<Vec<_>>()
        });

        let body = |side: usize, index: usize| &sides[side].bodies[index];
        let view = |members: &[(usize, usize)]| View {
            axis: *axis,
            halves: members.iter().map(|&(side, i)| (sides[side].clone(), i)).collect(),
        };
        let pairs =
            upper.iter().cartesian_product(&lower).filter(|&(&a, &b)| body(0, a).mirrors(body(1, b), self.tolerance));
        let mut views: Vec<_> = pairs.map(|(&a, &b)| view(&[(0, a), (1, b)])).collect();
        if views.is_empty() {
            // A body that the axis cuts into unlike halves is no half profile.
            let on_axis = |body: &Body| body.bounds.min.y <= self.tolerance.get();
            let is_cut = |side: usize, own: &Body| {
                let beside = |other: &Body| {
                    on_axis(other) && other.bounds.min.x < own.bounds.max.x && own.bounds.min.x < other.bounds.max.x
                };
                on_axis(own) && sides[1 - side].bodies.iter().any(beside)
            };
            let singles = upper.iter().map(|&i| (0, i)).chain(lower.iter().map(|&i| (1, i)));
            views.extend(
                singles.filter(|&(side, i)| given || !is_cut(side, body(side, i))).map(|member| view(&[member])),
            );
            if let ([a, b], true) = (&views[..], given)
                && a.halves[0].0.mirrored != b.halves[0].0.mirrored
            {
                views = vec![View { axis: *axis, halves: vec![a.halves[0].clone(), b.halves[0].clone()] }];
            }
        }
        // A balloon or a hole is too small, beside the rest, to be what the drawing is of.
        let least = self.bodies.first().filter(|_| !given).map_or(0.0, |largest| largest.bounds.size().norm() / 8.0);
        views.retain(|view| view.bounds().size().norm() >= least);
        let is_end_view = |view: &View| view.bodies().any(|(half, body)| half.is_end_view(body));
        if !given || !views.iter().all(is_end_view) {
            views.retain(|view| !is_end_view(view));
        }
        Ok(views)
    }

    /// The lines from the ends of an open profile straight to the axis, if it is the drawing's main shape.
    fn closing(&self, axis: &Axis) -> Vec<Traced<'a>> {
        let bounds: Bounds = self.path.iter().map(|traced| axis.onto_x().edge(&traced.edge).bounds()).collect();
        let is_main = self.bodies.first().is_none_or(|body| body.bounds.size().norm() < bounds.size().norm());
        let Some((first, last)) = self.path.first().zip(self.path.last()) else { return Vec::new() };
        let tips = [(first, first.edge.start), (last, last.edge.finish)]
            .map(|(traced, tip)| (traced, tip, axis.onto_x().point(tip)));
        // Ends that stand near each other are a gap in a closed outline, and closing them to the axis would hide that.
        let spans = (tips[0].2.x - tips[1].2.x).abs() >= bounds.size().x / 2.0;
        if !is_main || !spans || bounds.min.y < -self.tolerance.get() && bounds.max.y > self.tolerance.get() {
            return Vec::new();
        }
        tips.map(|(traced, tip, local)| traced.along(Edge::line(tip, axis.point(Point::new(local.x, 0.0))))).into()
    }

    fn guessed(&self) -> Result<View<'a>> {
        let path: Bounds = self.path.iter().map(|traced| traced.edge.bounds()).collect();
        let axes =
            match self.bodies.first().filter(|body| path.is_empty() || body.bounds.size().norm() >= path.size().norm())
            {
                Some(main) => {
                    let halves = self.half_profile_axes(main);
                    match self.best_on(&self.symmetries(), false, false)? {
                        // A lone outline that stands on a coordinate axis may as well be half of something.
                        Some(view)
                            if view.rings_seen() == 0
                                && main.faces.len() == 1
                                && halves.iter().any(|(_, placed)| *placed) =>
                        {
                            let other = halves.iter().filter(|(_, placed)| *placed).map(|(axis, _)| {
                                axis.option(0.0, axis.length.unwrap_or(1.0), self.tolerance).to_string()
                            });
                            return Err(self.ambiguous([view.option(self.tolerance)].into_iter().chain(other)));
                        }
                        Some(view) => return Ok(view),
                        None => self.likeliest(main, halves)?,
                    }
                }
                None => self.open_profile_axis(&path).into_iter().collect(),
            };
        let none = || {
            Error::invalid(format!(
                "the drawing shows no lathe part: it has no centre line, symmetry or straight side to turn about; if it is one, {GIVE_AXIS}"
            ))
        };
        self.best_on(&axes, true, false)?.ok_or_else(none)
    }

    /// The principal axes of the largest bodies, and of the two largest together, which may be a bored section.
    fn symmetries(&self) -> Vec<Axis> {
        let outlines = self.bodies.iter().take(LARGEST).map(|body| body.outline.clone());
        let pair = self.bodies.get(..2).map(|pair| [&pair[0].outline[..], &pair[1].outline].concat());
        let mut axes: Vec<Axis> = Vec::new();
        for outline in outlines.chain(pair) {
            let Some(measures) = Measures::of(outline.iter()) else { continue };
            let (most, least, degrees) = measures.principal();
            let longest =
                outline.iter().filter(|edge| edge.arc.is_none()).max_by(|a, b| a.length().total_cmp(&b.length()));
            // Where the two moments are nearly equal they point nowhere, and a side may serve instead.
            let along = longest.filter(|_| most - least < 1e-3 * most).map_or(heading(degrees), Edge::chord);
            for along in [unit(along), crate::geom::left_of(unit(along))] {
                let line = Edge::line(measures.centroid, measures.centroid + along * measures.bounds.size().norm());
                axes.extend(
                    (!axes.iter().any(|axis| axis.holds(&line, self.tolerance)))
                        .then(|| Axis::through(line.start, along)),
                );
            }
        }
        axes
    }

    /// The straight sides that have all of a body on one hand, longest first, each with whether it is a coordinate axis.
    fn half_profile_axes(&self, body: &Body) -> Vec<(Axis, bool)> {
        let sides = body.outline.iter().filter(|edge| edge.arc.is_none()).copied().collect::<Vec<_>>();
        let supporting = |axis: &Axis| {
            let bounds: Bounds = body.outline.iter().map(|edge| axis.onto_x().edge(edge).bounds()).collect();
            bounds.min.y.abs().min(bounds.max.y.abs()) <= 2.0 * self.tolerance.get()
                && axis.length >= Some(bounds.size().x / 2.0)
        };
        let placed = |axis: &Axis| {
            [Vector::x(), Vector::y()]
                .iter()
                .any(|&along| axis.holds(&Edge::line(Point::origin(), along.into()), self.tolerance))
        };
        Axis::of_centre_lines(&sides, self.tolerance)
            .into_iter()
            .filter(supporting)
            .map(|axis| (axis, placed(&axis)))
            .collect()
    }

    /// The side of a closed half profile that is clearly its axis.
    fn likeliest(&self, body: &Body, sides: Vec<(Axis, bool)>) -> Result<Vec<Axis>> {
        let length = |side: &(Axis, bool)| side.0.length.unwrap_or(0.0);
        let option = |side: &(Axis, bool)| side.0.option(0.0, length(side), self.tolerance).to_string();
        let Some(longest) = sides.first() else { return Ok(Vec::new()) };
        let level = |side: &&(Axis, bool)| side.0.point(Point::new(1.0, 0.0)).y == side.0.point(Point::origin()).y;
        if let Some(on_x) = sides.iter().filter(level).find(|side| side.1) {
            return Ok(vec![on_x.0]);
        }
        // A profile that stands clear of the x axis, and not far off, may be a bored part's.
        let clear = body.bounds.min.y.max(-body.bounds.max.y);
        let may_be_bored =
            sides.iter().any(|side| level(&side)) && clear > 0.0 && clear < 3.0 * body.bounds.size().y && !longest.1;
        let rivals: Vec<_> = sides
            .iter()
            .filter(|side| length(side) > length(longest) / 1.5)
            .map(option)
            .chain(may_be_bored.then(|| "--axis x".into()))
            .collect();
        if rivals.len() > 1 { Err(self.ambiguous(rivals.into_iter())) } else { Ok(vec![longest.0]) }
    }

    /// The line through the ends of an open profile that comes down to it at both, or else the x axis.
    fn open_profile_axis(&self, bounds: &Bounds) -> Option<Axis> {
        let (first, last) = (self.path.first()?.edge, self.path.last()?.edge);
        let through_tips = Axis::through(first.start, last.finish - first.start);
        let squarely = [first.tangent(0.0), last.tangent(1.0)]
            .iter()
            .all(|tangent| tangent.dot(&unit(last.finish - first.start)).abs() < 1e-3);
        let clear_of_x = bounds.min.y >= -self.tolerance.get() || bounds.max.y <= self.tolerance.get();
        if squarely { Some(through_tips) } else { clear_of_x.then(|| Axis::through(Point::origin(), Vector::x())) }
    }
}

/// Whether a body is a drawing's frame: an upright rectangle round a shape that is more than a hole in it.
fn is_frame(body: &Body, all: &[Body]) -> bool {
    let area = body.outline.iter().map(|edge| edge.area_about(body.bounds.min)).sum::<f64>();
    let is_shape =
        |other: &Body| other.faces.len() > 1 || other.outline.iter().filter(|edge| edge.arc.is_none()).count() > 2;
    area >= 0.999 * body.bounds.size().product() && all.iter().any(|other| body.surrounds(other) && is_shape(other))
}
