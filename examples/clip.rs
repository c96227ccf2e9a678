//! Draws `samples/clip.dxf`: the production drawing of a stamped clip, at 2:1 on A4, with every line on layer 0.
//!
//!     cargo run --example clip > samples/clip.dxf

mod drafting;

use drafting::{arrowhead, lines, record, text};
use halfloop::geom::{Point, Vector};

/// The bulge of a quarter circle.
const QUARTER: f64 = std::f64::consts::SQRT_2 - 1.0;
/// The clip's outline in millimetres: each vertex with the bulge of the edge that leaves it.
const OUTLINE: [(f64, f64, f64); 12] = [
    (0.0, 0.0, 0.0),
    (54.0, 0.0, 1.0),
    (54.0, 12.0, 0.0),
    (22.0, 12.0, -QUARTER),
    (18.0, 16.0, 0.0),
    (18.0, 33.0, QUARTER),
    (15.0, 36.0, 0.0),
    (3.0, 36.0, QUARTER),
    (0.0, 33.0, 0.0),
    (0.0, 22.0, 0.0),
    (3.0, 19.0, 0.0),
    (0.0, 16.0, 0.0),
];
const SLOT: [(f64, f64, f64); 4] = [(42.0, 4.0, 0.0), (53.0, 4.0, 1.0), (53.0, 8.0, 0.0), (42.0, 8.0, 1.0)];
const SCALE: f64 = 2.0;
const THICKNESS: f64 = 1.5;

/// Where a point of the clip is on the paper.
fn on_paper(x: f64, y: f64) -> Point {
    Point::new(70.0 + SCALE * x, 90.0 + SCALE * y)
}

fn rectangle(min: Point, max: Point) {
    lines(&[min, Point::new(max.x, min.y), max, Point::new(min.x, max.y), min]);
}

fn outline(vertices: &[(f64, f64, f64)]) {
    let mut groups = vec![(90, vertices.len() as f64), (70, 1.0)];
    for &(x, y, bulge) in vertices {
        groups.extend([(10, on_paper(x, y).x), (20, on_paper(x, y).y), (42, bulge)]);
    }
    record("LWPOLYLINE", &groups);
}

/// Concentric circles, with a centre mark that runs past the last.
fn hole(x: f64, y: f64, diameters: &[f64]) {
    let centre = on_paper(x, y);
    for diameter in diameters {
        record("CIRCLE", &[(10, centre.x), (20, centre.y), (40, SCALE * diameter / 2.0)]);
    }
    let arm = SCALE * diameters[diameters.len() - 1] / 2.0 + 2.0;
    for along in [Vector::x(), Vector::y()] {
        lines(&[centre - along * arm, centre + along * arm]);
    }
}

/// A dimension in plain lines, along `axis`, whose own line is at `level` on the other.
fn dimension(points: [Point; 2], axis: usize, level: f64) {
    let (along, across) = (Vector::ith(axis, 1.0), Vector::ith(1 - axis, 1.0));
    let ends = points.map(|point| point + across * (level - point[1 - axis]));
    for (point, end) in points.into_iter().zip(ends) {
        let outwards = (end - point).normalize();
        lines(&[point + outwards, end + outwards * 2.0]);
    }
    // With no room between the extension lines, the arrowheads stand outside.
    let length = ends[1][axis] - ends[0][axis];
    let (sense, overrun) = if length > 10.0 { (1.0, 0.0) } else { (-1.0, 8.0) };
    lines(&[ends[0] - along * overrun, ends[1] + along * overrun]);
    arrowhead(ends[0], -along * sense);
    arrowhead(ends[1], along * sense);
    let above = if axis == 0 { across } else { -across } * 2.5;
    text(&(length / SCALE).to_string(), ends[0] + along * length / 2.0 + above, 3.0, 90.0 * axis as f64);
}

fn sheet() {
    rectangle(Point::new(20.0, 10.0), Point::new(287.0, 200.0));
    lines(&[Point::new(167.0, 10.0), Point::new(167.0, 38.0), Point::new(287.0, 38.0)]);
    lines(&[Point::new(167.0, 24.0), Point::new(287.0, 24.0)]);
    lines(&[Point::new(237.0, 10.0), Point::new(237.0, 38.0)]);
    let cells = [("TITLE: CLIP", 202.0, 31.0), ("MATERIAL: DC01", 202.0, 17.0), ("SCALE 2:1", 262.0, 31.0)];
    for (words, x, y) in cells.into_iter().chain([("SHEET 1/1", 262.0, 17.0)]) {
        text(words, Point::new(x, y), 3.5, 0.0);
    }
}

fn main() {
    println!("0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n0\nSECTION\n2\nENTITIES");
    sheet();
    outline(&OUTLINE);
    outline(&SLOT);
    hole(9.0, 7.0, &[4.0]);
    hole(9.0, 28.0, &[4.5, 7.0]);
    lines(&[on_paper(30.0, 0.0), on_paper(30.0, 12.0)]);
    text("UP 90%%d", on_paper(29.0, 6.0), 2.5, 90.0);
    dimension([on_paper(0.0, 0.0), on_paper(60.0, 6.0)], 0, 70.0);
    dimension([on_paper(0.0, 0.0), on_paper(3.0, 36.0)], 1, 52.0);

    let side = [on_paper(80.0, 0.0), on_paper(80.0 + THICKNESS, 0.0)];
    rectangle(side[0], on_paper(80.0 + THICKNESS, 36.0));
    dimension(side, 0, 70.0);
    println!("0\nENDSEC\n0\nEOF");
}
