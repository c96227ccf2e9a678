//! Writes the entities of DXF that the sample drawings share.

use halfloop::geom::{Point, Vector};

/// Writes a record from its type and its groups.
pub fn record(kind: &str, groups: &[(u16, f64)]) {
    println!("0\n{kind}\n8\n0");
    for (code, value) in groups {
        println!("{code}\n{}", (value * 1e9).round() / 1e9);
    }
}

pub fn lines(points: &[Point]) {
    for ends in points.windows(2) {
        record("LINE", &[(10, ends[0].x), (20, ends[0].y), (11, ends[1].x), (21, ends[1].y)]);
    }
}

/// Text that is centred on a point.
pub fn text(words: &str, at: Point, height: f64, degrees: f64) {
    let centred = [(72, 1.0), (73, 2.0), (11, at.x), (21, at.y)];
    record("TEXT", &[&[(10, at.x), (20, at.y), (40, height), (50, degrees)], &centred[..]].concat());
    println!("1\n{words}");
}

pub fn arrowhead(tip: Point, heading: Vector) {
    let [left, right] = [0.5, -0.5].map(|side| tip - heading * 3.0 + Vector::new(-heading.y, heading.x) * side);
    record("SOLID", &[(10, tip.x), (20, tip.y), (11, left.x), (21, left.y), (12, right.x), (22, right.y)]);
}
