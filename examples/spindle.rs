//! Draws `samples/spindle.dxf`: a dimensioned spindle with a thread, a relief groove and a keyway.
//!
//!     cargo run --example spindle > samples/spindle.dxf

mod drafting;

use drafting::{arrowhead, lines, record, text};
use halfloop::geom::{Point, Vector};

/// The upper outline, as x and radius.
const OUTLINE: [(f64, f64); 10] = [
    (0.0, 9.0),
    (1.0, 10.0),
    (40.0, 10.0),
    (40.0, 15.0),
    (52.0, 15.0),
    (52.0, 6.5),
    (55.0, 6.5),
    (55.0, 8.0),
    (78.9, 8.0),
    (80.0, 6.9),
];
/// The circular edges, which are seen from the side as lines across it.
const RINGS: [(f64, f64); 7] =
    [(0.0, 9.0), (1.0, 10.0), (40.0, 15.0), (52.0, 15.0), (55.0, 8.0), (78.9, 8.0), (80.0, 6.9)];
/// The radius at the root of an M16x1.5.
const ROOT: f64 = 7.08;
/// Line weights, in hundredths of a millimetre.
const THICK: f64 = 50.0;
const THIN: f64 = 25.0;

fn line(weight: f64, [x1, y1, x2, y2]: [f64; 4]) {
    record("LINE", &[(370, weight), (10, x1), (20, y1), (11, x2), (21, y2)]);
}

fn dimension_line(ends: [Point; 2], words: &str) {
    let along = (ends[1] - ends[0]).normalize();
    lines(&ends);
    arrowhead(ends[0], -along);
    arrowhead(ends[1], along);
    let above = Vector::new(-along.y, along.x) * 2.5;
    text(words, ends[0].lerp(&ends[1], 0.5) + above, 3.0, along.y.atan2(along.x).to_degrees());
}

/// The length from the left end to a shoulder, with its line at some `level` below the part.
fn length(x: f64, radius: f64, level: f64) {
    for from in [Point::new(0.0, -10.0), Point::new(x, -radius - 1.0)] {
        lines(&[from, Point::new(from.x, level - 2.0)]);
    }
    dimension_line([Point::new(0.0, level), Point::new(x, level)], &x.to_string());
}

/// A diameter that ends at `x`, with its line beyond the end of the part.
fn diameter(x: f64, radius: f64, at: f64, words: &str) {
    let outwards = (at - x).signum();
    for y in [-radius, radius] {
        lines(&[Point::new(x + outwards, y), Point::new(at + 2.0 * outwards, y)]);
    }
    dimension_line([Point::new(at, -radius), Point::new(at, radius)], words);
}

fn main() {
    println!("0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n0\nSECTION\n2\nENTITIES");
    for side in [1.0, -1.0] {
        for pair in OUTLINE.windows(2).filter(|pair| pair[0].0 != pair[1].0) {
            line(THICK, [pair[0].0, side * pair[0].1, pair[1].0, side * pair[1].1]);
        }
        line(THIN, [55.0, side * ROOT, 79.82, side * ROOT]);
        line(THICK, [11.0, side * 3.0, 30.0, side * 3.0]);
    }
    for (x, radius) in RINGS {
        line(THICK, [x, -radius, x, radius]);
    }
    for (x, from) in [(11.0, 90.0), (30.0, 270.0)] {
        record("ARC", &[(370, THICK), (10, x), (20, 0.0), (40, 3.0), (50, from), (51, (from + 180.0) % 360.0)]);
    }
    line(THIN, [-4.0, 0.0, 84.0, 0.0]);
    println!("6\nCENTER");

    length(40.0, 15.0, -24.0);
    length(52.0, 15.0, -32.0);
    length(80.0, 6.9, -40.0);
    diameter(0.0, 10.0, -12.0, "%%c20 h6");
    diameter(80.0, 8.0, 94.0, "M16x1.5");
    println!("0\nENDSEC\n0\nEOF");
}
