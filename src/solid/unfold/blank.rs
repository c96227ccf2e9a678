//! Draws the blank from the skin's charts, and checks that it has the solid's volume.

use itertools::Itertools;

use super::chart::{Chart, Layout, Roll};
use super::no_sheet;
use super::skin::Skin;
use crate::drawing::Aside;
use crate::geom::{Arc, Edge, Placement, Point, Vector, crossings, distance, fit, midway, signed_area};
use crate::planar::region::profile::Profile;
use crate::sheet::{Attributes, HalfEdge, Kind, Loop, Number, Text, Warnings, counted};
use crate::solid::brep::boundary::{Coedge, Joint};
use crate::solid::brep::ids::{FaceId, PerFace};
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::Axes;
use crate::solid::views::cut::{MOST_ARCS, named};
use crate::{Error, Result};

/// A blank whose volume is off by this share is warned of, and by the second it is refused.
const DOUBTFUL: f64 = 0.005;
const WRONG: f64 = 0.2;
/// A wall that leans more radians than this from square is a bevel.
const SQUARE: f64 = 0.1;

/// What has been drawn so far.
#[derive(Default)]
struct Blank {
    cuts: Vec<HalfEdge>,
    bends: Vec<Loop>,
    /// The area half way through the sheet, where bending changes none.
    middle_area: f64,
    /// The faces at which forms and bevels begin.
    forms: Vec<FaceId>,
    bevels: Vec<FaceId>,
}

/// The blank's edges and the guides of its bends, with its lower left corner at the origin.
pub(super) fn draw(skin: &Skin, layout: &Layout, accuracy: f64, warnings: &mut Warnings) -> Result<Vec<Loop>> {
    let (graph, mut blank) = (skin.graph, Blank::default());
    let lies_behind = |back: FaceId| !skin.is_skin[back] && skin.faces.iter().any(|&face| skin.is_behind(back, face));
    let is_back: PerFace<bool> = graph.faces().map(lies_behind).collect();
    let walls = Walls::new(skin, &is_back);
    for &face in &skin.faces {
        blank.add_face(skin, layout, face, &walls, accuracy)?;
    }
    // An emboss shows on both sides, and is counted once.
    if blank.forms.is_empty() {
        blank.forms.extend(forms_on_the_back(skin, &is_back, &walls.reaches_skin));
    }
    for crease in &layout.creases {
        let ([a, b, c, d], name) = (crease.corners, graph.face(graph.solid.face_of(crease.coedge)).entity());
        blank.cuts.extend([Edge::line(a, b), Edge::line(c, d)].map(|edge| HalfEdge::new(edge, name.clone())));
        blank.bends.push(guide(vec![Edge::line(midway(a, b), midway(c, d))], name, 0.0, crease.angle));
        blank.middle_area += distance(a, d) * crease.angle * skin.thickness / 2.0;
    }
    blank.judge(skin, warnings)?;

    let (edges, tolerance) = (blank.cuts.iter().map(|half| half.edge).collect_vec(), graph.tolerance());
    let profile = Profile::wound(edges.iter().copied(), tolerance)?;
    let (twice, length) = (signed_area(&edges) - profile.area(), edges.iter().map(Edge::length).sum::<f64>());
    if twice > tolerance.get() * length / 4.0 {
        let area = Number::rounded(twice, 3);
        return Err(Error::invalid(format!(
            "the blank overlaps itself by {area} mm2, so it cannot be cut from one sheet"
        )));
    }
    let to_origin = Placement::translation(-profile.bounds().min.coords);
    let mut bundles = vec![named(&profile, &blank.cuts)];
    bundles.append(&mut blank.bends);
    for half in bundles.iter_mut().flat_map(|bundle| &mut bundle.half_edges) {
        half.edge = to_origin.edge(&half.edge);
    }
    Ok(bundles)
}

/// Where each face that is on neither side of the sheet leads, by way of other such faces. The wall of a hole leads to
/// both sides, and that of a pocket to one.
struct Walls {
    reaches_skin: PerFace<bool>,
    reaches_back: PerFace<bool>,
    /// It leads to something that stands on the back.
    rises_from_back: PerFace<bool>,
}

impl Walls {
    fn new(skin: &Skin, is_back: &PerFace<bool>) -> Self {
        let graph = skin.graph;
        let is_wall = |face: FaceId| !skin.is_skin[face] && !is_back[face];
        let mut walls = graph.solid.components(|_, rim| rim.faces.iter().all(|&face| is_wall(face)));
        let mut leading_to = |is_goal: &dyn Fn(Coedge) -> bool| -> PerFace<bool> {
            let mut reaches = graph.solid.faces.each(false);
            for face in graph.faces().filter(|&face| graph.coedges[face].iter().any(|&coedge| is_goal(coedge))) {
                reaches[walls.leader(face)] = true;
            }
            graph.faces().map(|face| reaches[walls.leader(face)]).collect()
        };
        let meets_back = |coedge: Coedge| is_back[graph.solid.across(coedge)];
        Self {
            reaches_skin: leading_to(&|coedge| skin.is_skin[graph.solid.across(coedge)]),
            reaches_back: leading_to(&meets_back),
            rises_from_back: leading_to(&|coedge| meets_back(coedge) && graph.joints[coedge.rim] == Joint::Concave),
        }
    }
}

/// The first face of a stud or pocket that only the sheet's other side has.
fn forms_on_the_back(skin: &Skin, is_back: &PerFace<bool>, reaches_skin: &PerFace<bool>) -> Option<FaceId> {
    let stands_on_back = |face: FaceId| skin.graph.neighbours(face).any(|other| is_back[other.face]);
    skin.graph
        .faces()
        .find(|&face| !skin.is_skin[face] && !is_back[face] && !reaches_skin[face] && stands_on_back(face))
}

impl Blank {
    fn add_face(&mut self, skin: &Skin, layout: &Layout, face: FaceId, walls: &Walls, accuracy: f64) -> Result<()> {
        let (graph, solid, chart) = (skin.graph, &skin.graph.solid, &layout.charts[&face]);
        let is_free = |coedge: Coedge| !skin.is_skin[solid.across(coedge)];
        let is_formed = |coedge: Coedge| {
            is_free(coedge) && (graph.joints[coedge.rim] != Joint::Convex || !walls.reaches_back[solid.across(coedge)])
        };
        let mut outline = Vec::new();
        for walk in graph.loops(face) {
            let flat: Vec<Vec<Edge>> =
                walk.iter().map(|&coedge| flattened(skin, chart, coedge, accuracy)).try_collect()?;
            let is_hole = signed_area(flat.iter().flatten()) < 0.0 && walk.iter().all(|&coedge| is_free(coedge));
            // From within, a louvre or a collar looks like any hole. It is on the far side that it stands up.
            let rises = |coedge: Coedge| is_hole && walls.rises_from_back[solid.across(coedge)];
            let form = walk.iter().copied().find(|&coedge| is_formed(coedge) || rises(coedge));
            self.forms.extend(form.map(|coedge| solid.across(coedge)));
            // A form within a face is pressed from the flat, so the blank has no hole there.
            if form.is_some() && is_hole {
                continue;
            }
            for (&coedge, edges) in walk.iter().zip(&flat).filter(|(coedge, _)| is_free(**coedge)) {
                let (wall, lean) =
                    (solid.across(coedge), solid.bend(&solid.rims[coedge.rim]) - std::f64::consts::FRAC_PI_2);
                self.bevels.extend((lean.abs() > SQUARE && !is_formed(coedge)).then_some(wall));
                self.cuts.extend(edges.iter().map(|edge| HalfEdge::new(*edge, graph.face(wall).entity())));
            }
            outline.push(flat.concat());
        }

        let outline = Profile(outline);
        let Some(Roll { span, inner_radius, rate }) = chart.roll else {
            self.middle_area += outline.area();
            return Ok(());
        };
        // With the fibre at a sharp inside, a bend has no width in the blank.
        let middle_radius = inner_radius + skin.thickness / 2.0;
        let has_width = inner_radius + layout.k_factor * skin.thickness > 0.0;
        self.middle_area +=
            if has_width { outline.area() * middle_radius / rate.abs() } else { graph.areas[face] / 2.0 };
        // The inside of a bend is the side to which it turns.
        self.bends.push(guide(
            middle_line(chart, &outline),
            graph.face(face).entity(),
            inner_radius,
            -span.sweep.copysign(rate),
        ));
        Ok(())
    }

    /// Refuses a blank that is far from the solid's volume, and names what it leaves out.
    fn judge(&self, skin: &Skin, warnings: &mut Warnings) -> Result<()> {
        let name = |face: &FaceId| skin.graph.face(*face).name();
        let share = self.middle_area * skin.thickness / skin.volume;
        let (percent, thickness) = (Number::rounded(100.0 * share, 4), Number::rounded(skin.thickness, 6));
        if (share - 1.0).abs() > WRONG {
            let first = self.forms.first().map(|face| format!(", and {} is neither", name(face))).unwrap_or_default();
            return Err(no_sheet(format_args!(
                "its flats and bends of {thickness} mm make {percent}% of its volume{first}"
            )));
        }
        if let Some(first) = self.forms.first() {
            warnings.push(format!(
                "cannot develop {} (the first begins at {}); the blank is flat there, with none of its holes and no stock for it",
                counted(self.forms.iter().unique().count(), "form"),
                name(first)
            ));
        }
        if let Some(first) = self.bevels.first() {
            warnings.push(format!(
                "the blank follows one side of the sheet at {} not cut square through it (the first is {})",
                counted(self.bevels.iter().unique().count(), "wall"),
                name(first)
            ));
        }
        if (share - 1.0).abs() > DOUBTFUL && self.forms.is_empty() {
            warnings.push(format!(
                "the blank has {percent}% of the solid's volume, so not all of that is {thickness} mm thick"
            ));
        }
        Ok(())
    }
}

fn guide(edges: Vec<Edge>, entity: Text, radius: f64, angle: f64) -> Loop {
    let mut attributes =
        Attributes::default().with("kind", Kind::Guide).with("style", "centre").with("aside", Aside::Bend.name());
    attributes.set("radius", Number((radius * 1e6).round() / 1e6));
    attributes.set("angle", Number::rounded(angle.to_degrees(), 7));
    Loop { id: 0, attributes, half_edges: edges.into_iter().map(|edge| HalfEdge::new(edge, entity.clone())).collect() }
}

/// The stretches of a bend's middle that lie within its `outline`.
fn middle_line(chart: &Chart, outline: &Profile) -> Vec<Edge> {
    let (origin, bounds) = (chart.placement.point(Point::origin()), outline.bounds());
    let reach = (chart.placement.point(Point::new(0.0, 1.0)) - origin) * (bounds.farthest_from(origin) + 1.0);
    let line = Edge::line(origin - reach, origin + reach);
    // A corner that lies on the line may be missed by the edges on both sides of it.
    let corners = outline.edges().map(|edge| edge.start).filter(|&corner| line.side_of(corner).abs() < 1e-6);
    let hits = outline.edges().flat_map(|edge| crossings(&line, edge)).chain(corners);
    let hits = hits
        .sorted_by(|a, b| line.position_of(*a).total_cmp(&line.position_of(*b)))
        .dedup_by(|a, b| distance(*a, *b) < 1e-5);
    hits.tuple_windows().map(|(a, b)| Edge::line(a, b)).filter(|stretch| outline.holds(stretch.middle())).collect()
}

/// A rim of a face as lines and arcs in the blank.
fn flattened(skin: &Skin, chart: &Chart, coedge: Coedge, accuracy: f64) -> Result<Vec<Edge>> {
    let solid = &skin.graph.solid;
    let curve = if coedge.is_reversed { solid.curve(coedge).reversed() } else { solid.curve(coedge).clone() };
    let [start, finish] = [solid.start_of(coedge), solid.finish_of(coedge)].map(|end| chart.point(solid.vertices[end]));
    let mut edges = match curve.circle().filter(|_| chart.roll.is_none()) {
        _ if curve.is_line() || curve.length() <= accuracy => vec![Edge::line(start, finish)],
        Some(circle) => {
            let (radius, sweep) =
                (Number::rounded(circle.radius, 12).0, circle.sweep.copysign(circle.axis.dot(&chart.frame.normal())));
            vec![Edge { start, finish, arc: Some(Arc { centre: chart.point(circle.centre), radius, sweep }) }]
        }
        None => {
            fit::fit(&Flattened { chart, length: curve.length(), curve }, accuracy, MOST_ARCS).ok_or_else(|| {
                Error::invalid(format!(
                    "a rim of {} takes too many arcs; give a larger --fit-tolerance",
                    skin.graph.face(solid.face_of(coedge)).name()
                ))
            })?
        }
    };
    // A curve's own ends may miss the vertices, by as much as the file's precision.
    match edges.as_mut_slice() {
        [] => edges.push(Edge::line(start, finish)),
        [only] => *only = only.with_ends(start, finish),
        [first, .., last] => {
            (*first, *last) = (first.with_ends(start, first.finish), last.with_ends(last.start, finish))
        }
    }
    Ok(edges)
}

/// A curve in a chart, for fitting arcs to.
struct Flattened<'a> {
    chart: &'a Chart,
    curve: Curve,
    length: f64,
}

impl fit::Curve for Flattened<'_> {
    fn at(&self, t: f64, _: bool) -> (Point, Vector) {
        let point = self.curve.point(t);
        (self.chart.point(point), self.chart.step(point, self.curve.tangent(t) * self.length))
    }

    fn breaks(&self) -> Vec<(f64, bool)> {
        (0..=8).map(|i| (f64::from(i) / 8.0, false)).collect()
    }
}
