//! Draws the blank from the skin's charts, and checks that it has the solid's volume.

use itertools::Itertools;

use super::chart::{Chart, DRIFT, Layout, Roll};
use super::no_sheet;
use super::skin::Skin;
use super::walls::Walls;
use crate::drawing::Aside;
use crate::geom::{Arc, Edge, Placement, Point, Vector, crossings, distance, fit, midway, signed_area};
use crate::planar::arrangement::Winding;
use crate::planar::region::Region;
use crate::planar::region::contour::{Contour, Traced};
use crate::planar::region::profile::Profile;
use crate::planar::region::room::roomiest;
use crate::sheet::{Attributes, HalfEdge, Kind, Loop, Number, Text, Warnings, counted};
use crate::solid::brep::boundary::{Coedge, Joint};
use crate::solid::brep::ids::FaceId;
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::space::{Axes, frame};
use crate::solid::views::cut::{MOST_ARCS, named};
use crate::{Error, Result};

/// A blank whose volume is off by this share is warned of, and by the second it is refused.
const DOUBTFUL: f64 = 0.005;
const WRONG: f64 = 0.2;
/// A wall that leans more radians than this from square is a bevel.
const SQUARE: f64 = 0.1;
/// A blank has at least the area of a square that is this many times as wide as it is thick. Less is a block.
const LEAST_WIDTH: f64 = 2.0;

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
    let walls = Walls::new(skin);
    for &face in &skin.faces {
        blank.add_face(skin, layout, face, &walls, accuracy)?;
    }
    // An emboss shows on both sides, and is counted once.
    if blank.forms.is_empty() {
        blank.forms.extend(walls.form_on_the_back());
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
    if let Some(twice) = overlap(&edges, skin)? {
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

impl Blank {
    fn add_face(&mut self, skin: &Skin, layout: &Layout, face: FaceId, walls: &Walls, accuracy: f64) -> Result<()> {
        let (graph, solid, chart) = (skin.graph, &skin.graph.solid, &layout.charts[&face]);
        let is_free = |coedge: Coedge| !skin.is_skin[solid.across(coedge)];
        let is_formed = |coedge: Coedge| {
            is_free(coedge) && (graph.joints[coedge.rim] != Joint::Convex || !walls.beyond(coedge).reaches_back)
        };
        let mut outline = Vec::new();
        for walk in graph.loops(face) {
            let mut flat: Vec<Vec<Edge>> =
                walk.iter().map(|&coedge| flattened(skin, chart, coedge, accuracy)).try_collect()?;
            let free = walk.iter().copied().filter(|&coedge| is_free(coedge)).collect_vec();
            let is_hole = signed_area(flat.iter().flatten()) < 0.0 && free.len() == walk.len();
            // From within, a louvre or a collar looks like any hole. It is on the far side that it stands up.
            let formed = free.iter().find(|&&coedge| is_formed(coedge)).map(|&coedge| solid.across(coedge));
            let form = formed.or_else(|| free.iter().find_map(|&coedge| walls.beyond(coedge).riser));
            self.forms.extend(form);
            // A form within a face is pressed from the flat, so the blank has no hole there.
            if form.is_some() && is_hole {
                continue;
            }
            // Counterbores and countersinks are made after the blank, which has only the hole that they stand on.
            if let Some(bore) = bore_within(skin, walls, face, &walk).filter(|_| is_hole) {
                for edge in flat.iter_mut().flatten() {
                    *edge = edge.arc.map_or(*edge, |arc| Placement::scaling(bore / arc.radius, arc.centre).edge(edge));
                }
            } else if form.is_none() {
                self.bevels.extend(free.iter().filter_map(|&coedge| walls.beyond(coedge).shelf));
                self.bevels
                    .extend(free.iter().filter(|&&coedge| leans(skin, coedge)).map(|&coedge| solid.across(coedge)));
            }
            for (&coedge, edges) in walk.iter().zip(&flat).filter(|(coedge, _)| is_free(**coedge)) {
                let entity = graph.face(solid.across(coedge)).entity();
                self.cuts.extend(edges.iter().map(|edge| HalfEdge::new(*edge, entity.clone())));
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
        if self.middle_area < (LEAST_WIDTH * skin.thickness).powi(2) {
            return Err(no_sheet(format_args!("at {thickness} mm, it is more than half as thick as it is wide")));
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

/// The least radius of the hole that a `walk` on a flat face runs round, if that is round all the way through.
fn bore_within(skin: &Skin, walls: &Walls, face: FaceId, walk: &[Coedge]) -> Option<f64> {
    let (mouth, normal) = (skin.graph.solid.curve(walk[0]).circle()?, skin.graph.face(face).facing()?);
    let bore = walls.bore(walls.beyond(walk[0]), &frame(mouth.centre, normal, Default::default()), skin.within())?;
    // A plain hole keeps the very radius that it has.
    Some(Number::rounded(if mouth.radius - bore > skin.within() { bore } else { mouth.radius }, 12).0)
}

/// Whether the wall across a rim of the skin is anywhere out of square with it.
fn leans(skin: &Skin, coedge: Coedge) -> bool {
    const PLACES: u32 = 8;
    let solid = &skin.graph.solid;
    let [own, wall] = [solid.face_of(coedge), solid.across(coedge)].map(|face| skin.graph.face(face));
    let mut points = (0..PLACES).map(|i| solid.curve(coedge).point((f64::from(i) + 0.5) / f64::from(PLACES)));
    points.any(|point| own.normal(point).dot(&wall.normal(point)).abs() > SQUARE.sin())
}

/// The area that two parts of a blank share, unless that is no more than a sliver between edges that coincide.
fn overlap(edges: &[Edge], skin: &Skin) -> Result<Option<f64>> {
    let sources = edges.iter().copied().map(Traced::bare).collect_vec();
    let twice = Region::wound(&sources, skin.graph.tolerance(), |_| Winding::x(), |winding| winding.x > 1)?;
    let is_wide = roomiest(&twice.edges()).is_some_and(|(_, room)| room > DRIFT * skin.within());
    Ok(is_wide.then(|| twice.0.iter().map(Contour::signed_area).sum()))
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
