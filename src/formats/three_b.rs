//! Writes a program in 3B, the code of Chinese fast-wire machines.
//!
//! A move is `Bx By Bj GX|GY order`, in whole micrometres with no signs. For a line, x and y are its extent, and for an
//! arc its start as seen from its centre. j is all the travel along the axis that `G` names, and ends the move.

use std::f64::consts::FRAC_PI_2;

use super::machine::Machine;
use crate::drawing::{Program, Step};
use crate::geom::{Edge, Point, Vector, left_of};
use crate::sheet::Units;
use crate::{Error, Result};

/// An arc whose ends are nearer than this many micrometres is a line.
const SHORTEST_ARC: f64 = 5.0;

struct Printer {
    text: String,
    /// Where the machine is, in whole micrometres. Each move is reckoned from here, so that rounding does not add up.
    here: Option<Point>,
    /// No number may be so large.
    limit: f64,
}

pub(super) fn print(program: &Program, machine: &Machine) -> Result<String> {
    if program.passes.iter().any(|pass| pass.power.is_some() || pass.feed.is_some()) || machine.feed.is_some() {
        return Err(Error::invalid("3B has no codes for feed or power, which the operator sets; leave them out"));
    }
    let micrometres = 1000.0 * program.units.in_units(Units::MM);
    let placement = crate::geom::Placement::scaling(micrometres, Point::origin());
    let mut printer =
        Printer { text: String::new(), here: None, limit: 1000.0 * 10f64.powi(machine.profile.numbers.digits.into()) };
    printer.codes(&machine.begin);
    for step in &program.steps {
        match step {
            Step::Comment(_) | Step::Settings(_) => {}
            Step::Rapid(to) => printer.line(placement.point(*to)),
            Step::On => printer.codes(&machine.cut_on),
            Step::Off => printer.codes(&machine.cut_off),
            Step::Stop => printer.codes(&machine.stop),
            Step::Cut(moves) => {
                for edge in program.edges(moves) {
                    printer.cut(&placement.edge(edge));
                }
            }
            _ => return Err(Error::invalid("3B has no codes for compensation; leave out --compensate")),
        }
    }
    printer.codes(&machine.end);
    Ok(printer.text)
}

/// The quadrant, from 1, that a direction lies in. One along an axis lies in the quadrant that comes after it.
fn quadrant(direction: Vector) -> u8 {
    match direction {
        _ if direction.x > 0.0 && direction.y >= 0.0 => 1,
        _ if direction.x <= 0.0 && direction.y > 0.0 => 2,
        _ if direction.x < 0.0 && direction.y <= 0.0 => 3,
        _ => 4,
    }
}

impl Printer {
    fn codes(&mut self, codes: &str) {
        for line in codes.lines() {
            self.text.extend([line, "\n"]);
        }
    }

    fn block(&mut self, size: Vector, count: f64, axis: usize, order: &str) {
        self.codes(&format!("B{} B{} B{count} G{} {order}", size.x.abs(), size.y.abs(), ["X", "Y"][axis]));
    }

    /// The first move only says where the wire stands.
    fn line(&mut self, to: Point) {
        let to = to.map(f64::round);
        let Some(from) = self.here.replace(to) else { return };
        let pieces = ((to - from).amax() / (self.limit - 1.0)).ceil() as u64;
        let along = |piece: u64| (from + (to - from) * (piece as f64 / pieces as f64)).map(f64::round);
        for step in (0..pieces).map(|piece| along(piece + 1) - along(piece)) {
            let axis = step.iamax();
            self.block(step, step[axis].abs(), axis, &format!("L{}", quadrant(step)));
        }
    }

    fn cut(&mut self, edge: &Edge) {
        match edge.arc {
            Some(arc) if arc.radius >= self.limit => {
                for chord in edge.chords(0.25) {
                    self.line(chord.finish);
                }
            }
            Some(_) => {
                for part in edge.parts(FRAC_PI_2) {
                    self.arc(&part);
                }
            }
            None => self.line(edge.finish),
        }
    }

    /// An arc of at most a quarter turn, which so passes at most one axis.
    fn arc(&mut self, edge: &Edge) {
        let from = self.here.unwrap_or(edge.start);
        let Some(arc) = edge.arc.filter(|_| (edge.finish - from).norm() >= SHORTEST_ARC) else {
            return self.line(edge.finish);
        };
        let (centre, sense) = (arc.centre.map(f64::round), arc.sweep.signum());
        let (start, mut finish) = (from - centre, edge.finish.map(f64::round) - centre);
        let radius = start.norm();

        // The move ends when its count is up, wherever the control's circle then is on the other axis.
        let axis = left_of(finish).iamax();
        finish[1 - axis] = (radius * radius - finish[axis].powi(2)).max(0.0).sqrt().round().copysign(finish[1 - axis]);
        let turns_back = start[1 - axis] * finish[1 - axis] < 0.0;
        let count = if turns_back {
            2.0 * radius.round() - start[axis].abs() - finish[axis].abs()
        } else {
            (finish[axis] - start[axis]).abs()
        };
        let quadrant = quadrant(start + left_of(start) * (sense * 1e-9));
        self.block(start, count, axis, &format!("{}R{quadrant}", if sense > 0.0 { "N" } else { "S" }));
        self.here = Some(centre + finish);
    }
}
