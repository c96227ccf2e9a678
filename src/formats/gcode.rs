//! Writes a program in a machine's own language. `formats/gcode.md` describes the dialects.
//!
//! ```
//! use halfloop::formats::gcode::{self, Machine};
//! use halfloop::formats::hl;
//! use halfloop::sheet::Warnings;
//! use halfloop::shop::Cutting;
//!
//! let sheets = hl::parse(&std::fs::read_to_string("formats/samples/tab.hl")?)?;
//! let program = Cutting::new("0.25mm".parse().unwrap()).plan(sheets, &mut Warnings::default())?;
//! let mut text = Vec::new();
//! gcode::write(&program, &Machine::from_profile(Machine::shipped("sodick")?)?, &mut text)?;
//! assert!(text.ends_with(b"T90\nM02\n"));
//! # Ok::<(), halfloop::Error>(())
//! ```

use std::f64::consts::{FRAC_PI_4, PI};
use std::io::Write;

pub use super::machine::Machine;
use super::machine::{Centres, Compensation, Language, Taper, filled};
pub use super::setup::write_setup;
use super::three_b;
use crate::drawing::{Program, Step};
use crate::geom::{Edge, Point, turn};
use crate::sheet::{Number, Units};
use crate::{Error, Result};

/// Writes `program` for `machine`. It is an error, and nothing is written, if the machine cannot do all of it.
pub fn write(program: &Program, machine: &Machine, out: &mut dyn Write) -> Result<()> {
    let profile = &machine.profile;
    if let Some(relief) = program.relief {
        let steepest = taper_of(machine)?.steepest;
        if relief.degrees > steepest {
            let (asked, most) = (Number(relief.degrees), Number(steepest));
            return Err(Error::invalid(format!("a taper of {asked} degrees is beyond the machine's, which is {most}")));
        }
    }
    let text = match profile.language {
        Language::Gcode => Printer::new(program, machine)?.print()?,
        Language::ThreeB => three_b::print(program, machine)?,
    };
    Ok(out.write_all(text.as_bytes())?)
}

fn taper_of(machine: &Machine) -> Result<&Taper> {
    let why = "this machine's profile has no codes for a taper, so it cannot lean the wire; \
               --machine sodick has them, and --print-machine sodick shows how they are given";
    machine
        .profile
        .taper
        .as_ref()
        .filter(|_| machine.profile.language == Language::Gcode)
        .ok_or_else(|| Error::invalid(why))
}

/// Text that can neither end its comment nor be taken for a command within one.
fn comment(text: &str) -> String {
    const LONGEST: usize = 70;
    text.chars()
        .take(LONGEST)
        .map(|c| if c.is_ascii_alphanumeric() || " .,:_-".contains(c) { c } else { '_' })
        .collect()
}

struct Printer<'a> {
    program: &'a Program,
    machine: &'a Machine,
    registers: Vec<Option<u64>>,
    text: String,
    decimals: usize,
    /// The machine's smallest step.
    step: f64,
    /// No number may be so large.
    limit: f64,
    /// Where the machine is, as it was told, once it has been.
    here: Option<Point>,
    feed: Option<f64>,
    /// Under compensation, 1 if the wire is on the left of the path, and -1 if on the right.
    wire_side: Option<f64>,
}

impl<'a> Printer<'a> {
    fn new(program: &'a Program, machine: &'a Machine) -> Result<Self> {
        let numbers = &machine.profile.numbers;
        let usual = if program.units == Units::INCH { numbers.inch_decimals } else { numbers.decimals };
        let compensation = machine.profile.compensation.as_ref().filter(|_| program.is_compensated());
        Ok(Self {
            program,
            machine,
            registers: machine.registers(program)?,
            text: String::new(),
            decimals: (usual + compensation.map_or(0, |codes| codes.extra_decimals)).into(),
            step: 10f64.powi(-i32::from(usual)),
            limit: 10f64.powi(numbers.digits.into()),
            here: None,
            feed: None,
            wire_side: None,
        })
    }

    fn print(mut self) -> Result<String> {
        self.head()?;
        let (program, machine) = (self.program, self.machine);
        for step in &program.steps {
            match step {
                Step::Comment(text) => self.codes(&format!("({})", comment(text))),
                Step::Rapid(to) => self.rapid(*to)?,
                Step::On => self.codes(&machine.cut_on),
                Step::Off => self.codes(&machine.cut_off),
                Step::Stop => self.codes(&machine.stop),
                Step::Settings(pass) => {
                    self.codes(program.passes[*pass].power.as_deref().unwrap_or_default());
                    self.set_feed(*pass)?;
                }
                Step::Cut(moves) => self.follow(program.edges(moves))?,
                Step::Compensate { left, pass } => self.compensate(*left, *pass)?,
                Step::Uncompensate => {
                    self.wire_side = None;
                    self.codes(&self.compensation()?.off);
                }
                Step::BeginTaper { left: true } => self.codes(&taper_of(machine)?.left),
                Step::BeginTaper { left: false } => self.codes(&taper_of(machine)?.right),
                Step::Lean(degrees) => {
                    self.codes(&filled(&taper_of(machine)?.angle, &[("angle", self.number(*degrees))]))
                }
                Step::EndTaper => self.codes(&taper_of(machine)?.off),
            }
        }
        self.codes(&machine.end);
        Ok(self.text)
    }

    /// What comes before the first move: the registers, the units and modes, the taper's planes and the feed.
    fn head(&mut self) -> Result<()> {
        let (program, profile) = (self.program, &self.machine.profile);
        self.codes(&self.machine.begin);
        if program.is_compensated()
            && let Some(template) = &self.compensation()?.set_register
        {
            for pass in (0..program.passes.len()).filter(|&pass| self.registers[pass].is_some()).collect::<Vec<_>>() {
                self.codes(&self.of_pass(template, pass)?);
            }
        }
        let units = if program.units == Units::INCH { &profile.inches } else { &profile.millimetres };
        self.codes(format!("{units} {}", profile.modes).trim());
        if let Some(relief) = program.relief {
            let planes =
                [("land_end", self.number(relief.height - relief.land)), ("height", self.number(relief.height))];
            self.codes(&filled(&taper_of(self.machine)?.planes, &planes));
        }
        self.set_feed(0)
    }

    fn codes(&mut self, codes: &str) {
        for line in codes.lines() {
            self.text.extend([line, &self.machine.profile.line_end, "\n"]);
        }
    }

    fn set_feed(&mut self, pass: usize) -> Result<()> {
        if let Some(feed) = self.machine.feed_of(self.program, pass)?.filter(|&feed| self.feed != Some(feed)) {
            self.feed = Some(feed);
            self.codes(&format!("F{}", self.number(feed)));
        }
        Ok(())
    }

    fn compensation(&self) -> Result<&'a Compensation> {
        let why = "this machine's profile has no codes for compensation; leave out --compensate";
        self.machine.profile.compensation.as_ref().ok_or_else(|| Error::invalid(why))
    }

    /// A profile's text with the register and offset of a pass in it.
    fn of_pass(&self, template: &str, pass: usize) -> Result<String> {
        let (offset, digits) = (self.program.passes[pass].offset, usize::from(self.compensation()?.register_digits));
        let register = format!("{:0digits$}", self.registers[pass].unwrap_or_default());
        Ok(filled(
            template,
            &[("register", register), ("offset", self.number(offset)), ("width", self.number(2.0 * offset))],
        ))
    }

    fn compensate(&mut self, left: bool, pass: usize) -> Result<()> {
        let codes = self.compensation()?;
        self.wire_side = Some(if left { 1.0 } else { -1.0 });
        let template = match (self.registers[pass], left) {
            (Some(_), true) => Some(&codes.left_by_register),
            (Some(_), false) => Some(&codes.right_by_register),
            (None, true) => codes.left.as_ref(),
            (None, false) => codes.right.as_ref(),
        };
        let template =
            template.ok_or_else(|| Error::invalid("this machine takes its offsets from registers; give --register"))?;
        self.codes(&self.of_pass(template, pass)?);
        Ok(())
    }

    /// Cuts along a path. All that one run of compensation covers is one path.
    fn follow(&mut self, path: &[Edge]) -> Result<()> {
        for (index, edge) in path.iter().enumerate() {
            match self.easing(edge, path.get(index + 1)) {
                Some(point) => {
                    self.cut(&edge.with_ends(edge.start, point))?;
                    self.line(edge.finish)?;
                }
                None => self.cut(edge)?,
            }
        }
        Ok(())
    }

    /// Where a compensated `edge` should end, so that a tiny line from there runs tangent into the `next` move.
    ///
    /// LinuxCNC does not go round a slight outside corner. If an inside arc comes next, it then finds that arc too
    /// long, and refuses it. The line needs the extra decimals, and lies less than a step off the wall.
    fn easing(&self, edge: &Edge, next: Option<&Edge>) -> Option<Point> {
        /// The corners, in radians, that are more than rounding and that LinuxCNC takes for none.
        const SLIGHT: std::ops::Range<f64> = 2e-4..0.055;
        let (Some(next), Some(side)) = (next, self.wire_side) else { return None };
        let (length, corner) = (15.0 * self.step, -side * turn(edge.tangent(1.0), next.tangent(0.0)));
        let is_needed = self.grain() < self.step && side * next.sweep() > 0.0 && SLIGHT.contains(&corner);
        (is_needed && edge.length() > 1.3 * length).then(|| next.start - next.tangent(0.0) * length)
    }

    /// What numbers are rounded to.
    fn grain(&self) -> f64 {
        10f64.powi(-(self.decimals as i32))
    }

    fn rounded(&self, point: Point) -> Point {
        point.map(|value| (value / self.grain()).round() * self.grain())
    }

    /// Always with a point, since without one some machines count in their smallest step.
    fn number(&self, value: f64) -> String {
        let text = format!("{:.*}", self.decimals, (value / self.grain()).round() * self.grain() + 0.0);
        let text = text.trim_end_matches('0');
        if text.ends_with('.') { format!("{text}0") } else { text.to_owned() }
    }

    /// Notes that the machine goes to `to`, and gives its coordinates as text.
    fn arrive(&mut self, to: Point) -> Result<[String; 2]> {
        if to.coords.amax() >= self.limit {
            return Err(Error::invalid(format!(
                "the coordinate {} has more digits than the machine takes; transform-loops --move brings the work nearer the origin",
                Number::rounded(to.coords.amax(), 6)
            )));
        }
        self.here = Some(self.rounded(to));
        Ok([self.number(to.x), self.number(to.y)])
    }

    fn go(&mut self, code: &str, to: Point, more: &str) -> Result<()> {
        let [x, y] = self.arrive(to)?;
        self.codes(&format!("{code} X{x} Y{y}{more}"));
        Ok(())
    }

    fn rapid(&mut self, to: Point) -> Result<()> {
        match self.machine.profile.origin.as_ref().filter(|_| self.here.is_none()) {
            Some(origin) => {
                let [x, y] = self.arrive(to)?;
                self.codes(&filled(origin, &[("x", x), ("y", y)]));
                Ok(())
            }
            None => self.go("G0", to, ""),
        }
    }

    fn cut(&mut self, edge: &Edge) -> Result<()> {
        /// A machine refuses an arc whose radius is fewer steps than this.
        const TIGHTEST: f64 = 60.0;
        match edge.arc {
            Some(arc) if arc.radius + edge.start.coords.amax() >= self.limit => {
                edge.chords(self.step).try_for_each(|chord| self.line(chord.finish))
            }
            Some(arc) if arc.radius <= TIGHTEST * self.step => {
                let step = self.step;
                edge.parts(FRAC_PI_4).flat_map(|part| part.chords(step)).try_for_each(|chord| self.line(chord.finish))
            }
            // Some machines cannot do more than a semicircle, and a whole circle is one rounding away from nothing.
            Some(_) => edge.parts(PI).try_for_each(|part| self.arc(&part)),
            None => self.line(edge.finish),
        }
    }

    fn line(&mut self, to: Point) -> Result<()> {
        if self.here == Some(self.rounded(to)) { Ok(()) } else { self.go("G1", to, "") }
    }

    fn arc(&mut self, edge: &Edge) -> Result<()> {
        let (from, to) = (self.here.unwrap_or(edge.start), self.rounded(edge.finish));
        // Ends that are this near may round so that the arc runs the long way round.
        let Some(arc) = edge.arc.filter(|_| (to - from).norm() > 4.0 * self.step) else { return self.line(to) };
        // The machine checks that both ends are equally far from the centre.
        let exact = edge.through_its_ends().arc.filter(|_| edge.misfit() > self.step).unwrap_or(arc);
        let centre = self.rounded(exact.centre);
        let given = match self.machine.profile.numbers.centres {
            Centres::Relative => centre - from,
            Centres::Reversed => from - centre,
            Centres::Absolute => centre.coords,
        };
        let more = format!(" I{} J{}", self.number(given.x), self.number(given.y));
        self.go(if arc.sweep > 0.0 { "G3" } else { "G2" }, to, &more)
    }
}
