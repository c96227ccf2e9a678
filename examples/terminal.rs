//! Draws `samples/terminal.dxf`: the flat blank of a ring terminal, with two pairs of wings to crimp.
//!
//!     cargo run --example terminal > samples/terminal.dxf

use halfloop::drawing::Plot;
use halfloop::formats::dxf;
use halfloop::geom::{Edge, Point};
use halfloop::planar::Plotter;
use halfloop::sheet::{Kind, Loop, Sheet, Warnings};

/// The lower side, from the wire's end to the ring.
const SIDE: [(f64, f64); 8] =
    [(0.0, -4.0), (3.0, -4.0), (3.0, -1.4), (5.0, -1.4), (5.0, -3.2), (9.0, -3.2), (9.0, -1.4), (19.0, -1.4)];
/// The ring has a radius of 5, about this x.
const RING: f64 = 23.8;

fn closed(corners: &[(f64, f64, f64)]) -> Loop {
    let next = corners.iter().cycle().skip(1);
    let edges = corners.iter().zip(next).map(|(a, b)| Edge::bulged(Point::new(a.0, a.1), Point::new(b.0, b.1), a.2));
    Loop::new(Kind::Face, "-", edges)
}

fn main() -> halfloop::Result<()> {
    let lower = SIDE.map(|(x, y)| (x, y, if x == 19.0 { 7.0 } else { 0.0 }));
    let upper = SIDE.iter().rev().map(|&(x, y)| (x, -y, 0.0));
    let outline = closed(&lower.into_iter().chain(upper).collect::<Vec<_>>());
    let slot = closed(&[(12.0, -0.4, 0.0), (18.5, -0.4, 1.0), (18.5, 0.4, 0.0), (12.0, 0.4, 1.0)]);
    let eye = Loop::new(Kind::Face, "-", [Edge::circle(Point::new(RING, 0.0), 2.65)]);

    let mut sheet = Sheet { loops: vec![outline, slot, eye], ..Sheet::default() };
    sheet.attributes.set("units", "mm");
    let (mut plot, mut warnings) = (Plot::default(), Warnings::default());
    Plotter::default().add(&mut plot, &sheet, &mut warnings)?;
    dxf::write(&plot, dxf::Version::R2000, &mut std::io::stdout(), &mut warnings)
}
