//! Draws the plan of a cut, for the operator to look over before the machine runs.

use std::io::Write;

use itertools::Itertools;

use super::canvas::{Canvas, PEN};
use super::{ALARM, INK, STOCK};
use crate::Result;
use crate::drawing::{Program, Step, Task};
use crate::geom::{Bounds, Edge, Point, Vector, distance};
use crate::sheet::Number;

/// What the picture shows of a program: its class in the SVG, its caption and its colour.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Shown(&'static str, &'static str, &'static str);

const HOLE: Shown = Shown("start-hole", "start hole, by number", "#ffd84d");
const RAPID: Shown = Shown("rapid", "rapid move", "#9aa3ad");
const STOP: Shown = Shown("stop", "stop", "#8a2be2");

fn shown(task: Task) -> Shown {
    match task {
        Task::Lead => Shown("lead", "lead", "#2e9e5b"),
        Task::Erode => Shown("no-core", "eroded whole", "#f0a24a"),
        Task::Wall(0) | Task::Slit => Shown("rough", "first pass", "#1f5fbf"),
        Task::Wall(_) => Shown("skim", "skim", "#57b6d9"),
        Task::Tab => Shown("tab", "tab", ALARM),
    }
}

/// Writes a picture of `program`: the material, the wire's paths, the start holes in order, the rapid moves and the stops.
pub fn write_plan(program: &Program, out: &mut dyn Write) -> Result<()> {
    let edges = program.trails.edges().iter().chain(program.material.items());
    let holes = program.cuts.iter().map(|cut| Bounds::at(cut.hole).grown(cut.diameter / 2.0));
    let extent: Bounds = edges.map(Edge::bounds).chain(holes).collect();
    let (rapids, stops) = rapids_and_stops(program);
    let kinds = program.trails.iter().map(|trail| shown(trail.task));
    let kinds = [HOLE, RAPID].into_iter().chain(kinds).chain(stops.first().map(|_| STOP)).unique();
    let legend = kinds.map(|Shown(_, caption, colour)| (caption.to_owned(), colour)).collect();
    let mut canvas = Canvas::begin(out, extent, None, Some(program.units), legend)?;
    let pen = canvas.size * PEN;

    write!(
        canvas.out,
        r#"<path class="material" fill="{STOCK}" fill-rule="evenodd" stroke="{INK}" stroke-width="{}" d=""#,
        Number::rounded(pen / 3.0, 3)
    )?;
    program.material.iter().try_for_each(|boundary| canvas.outline(boundary))?;
    writeln!(canvas.out, r#""/>"#)?;
    for rapid in rapids {
        stroke(&mut canvas, RAPID, &[rapid], &format!(r#" stroke-dasharray="{}""#, Number::rounded(3.0 * pen, 3)))?;
    }
    for cut in &program.cuts {
        disc(&mut canvas, HOLE, cut.hole, cut.diameter / 2.0)?;
    }
    // Later passes lie under earlier ones, and the tabs over all.
    for trail in program.trails.iter().rev().filter(|trail| trail.task != Task::Tab) {
        stroke(&mut canvas, shown(trail.task), trail.edges, "")?;
    }
    for trail in program.trails.iter().filter(|trail| trail.task == Task::Tab) {
        stroke(
            &mut canvas,
            shown(trail.task),
            trail.edges,
            &format!(r#" stroke-width="{}""#, Number::rounded(3.0 * pen, 3)),
        )?;
    }
    for stop in stops {
        disc(&mut canvas, STOP, stop, 3.0 * pen)?;
    }
    // The more numbers there are, the smaller they are set.
    let height = canvas.size / (8.0 * (program.cuts.len() as f64).sqrt()).max(45.0);
    for (cut, number) in program.cuts.iter().zip(1..) {
        canvas.text(&format!("{number}"), cut.hole + Vector::new(0.2, 0.5) * height, height, "start")?;
    }
    canvas.finish()
}

/// The moves between start holes, and the places at which the machine waits.
fn rapids_and_stops(program: &Program) -> (Vec<Edge>, Vec<Point>) {
    let (mut rapids, mut stops, mut here) = (Vec::new(), Vec::new(), None);
    for step in &program.steps {
        match step {
            Step::Rapid(to) => rapids
                .extend(here.replace(*to).filter(|from| distance(*from, *to) > 0.0).map(|from| Edge::line(from, *to))),
            Step::Cut(moves) => here = program.edges(moves).last().map(|edge| edge.finish),
            Step::Stop => stops.extend(here),
            _ => {}
        }
    }
    (rapids, stops)
}

fn stroke(canvas: &mut Canvas, Shown(class, _, colour): Shown, edges: &[Edge], more: &str) -> Result<()> {
    write!(canvas.out, r#"<path class="{class}" stroke="{colour}"{more} d=""#)?;
    canvas.outline(edges)?;
    Ok(writeln!(canvas.out, r#""/>"#)?)
}

fn disc(canvas: &mut Canvas, Shown(class, _, colour): Shown, centre: Point, radius: f64) -> Result<()> {
    let (at, radius) = (canvas.at(centre), Number::rounded(radius, 3));
    Ok(writeln!(canvas.out, r#"<circle class="{class}" transform="translate({at})" r="{radius}" fill="{colour}"/>"#)?)
}
