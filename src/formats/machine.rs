//! Machine profiles: a control's codes, number format, registers and limits. `formats/gcode.md` lists their keys.

use itertools::Itertools;
use serde::Deserialize;

use crate::drawing::Program;
use crate::sheet::{Length, Units};
use crate::{Error, Result};

/// The profiles that ship, by name. The first is the default.
const SHIPPED: [(&str, &str); 5] = [
    ("linuxcnc", include_str!("../../formats/machines/linuxcnc.toml")),
    ("mitsubishi", include_str!("../../formats/machines/mitsubishi.toml")),
    ("sodick", include_str!("../../formats/machines/sodick.toml")),
    ("charmilles", include_str!("../../formats/machines/charmilles.toml")),
    ("3b", include_str!("../../formats/machines/3b.toml")),
];

/// A machine's own codes. Each may hold several lines, or none. The defaults suit LinuxCNC.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Machine {
    /// Comes before everything else.
    pub begin: String,
    /// Ends the program.
    pub end: String,
    /// Threads the wire, or turns the beam on.
    pub cut_on: String,
    /// Cuts the wire, or turns the beam off.
    pub cut_off: String,
    /// Waits for the operator.
    pub stop: String,
    /// The distance cut in a minute. Without a unit it is in the program's: inches for a sheet in inches, or else mm.
    pub feed: Option<Length>,
    /// The register that holds the first pass's compensation; later passes take the next. Without one, the width
    /// stands in the program, after G41.1 or G42.1.
    pub register: Option<u32>,
    /// The rest of its profile.
    pub(super) profile: Box<Profile>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Profile {
    pub language: Language,
    pub millimetres: String,
    pub inches: String,
    pub modes: String,
    /// Says where the wire stands at first, in place of a rapid move there.
    pub origin: Option<String>,
    pub line_end: String,
    /// In millimetres a minute.
    feed: Option<f64>,
    begin: String,
    end: String,
    thread: String,
    cut_wire: String,
    stop: String,
    pub numbers: Numbers,
    pub compensation: Option<Compensation>,
    pub taper: Option<Taper>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
pub(super) enum Language {
    #[default]
    #[serde(rename = "gcode")]
    Gcode,
    #[serde(rename = "3b")]
    ThreeB,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Numbers {
    pub decimals: u8,
    pub inch_decimals: u8,
    /// Before the point.
    pub digits: u8,
    pub centres: Centres,
}

impl Default for Numbers {
    fn default() -> Self {
        Self { decimals: 4, inch_decimals: 6, digits: 4, centres: Centres::Relative }
    }
}

/// What `I` and `J` give.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Centres {
    /// The step from an arc's start to its centre.
    Relative,
    /// The step from its centre to its start.
    Reversed,
    Absolute,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Compensation {
    pub left: Option<String>,
    pub right: Option<String>,
    pub left_by_register: String,
    pub right_by_register: String,
    pub off: String,
    #[serde(default)]
    pub extra_decimals: u8,
    first_register: Option<u32>,
    #[serde(default)]
    pub register_digits: u8,
    pub set_register: Option<String>,
    pub register_holds: RegisterHolds,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum RegisterHolds {
    /// The distance from the wire's centre to the wall.
    Offset,
    /// Twice that.
    Width,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Taper {
    /// In degrees.
    pub steepest: f64,
    pub planes: String,
    pub left: String,
    pub right: String,
    pub angle: String,
    pub off: String,
}

impl Default for Machine {
    fn default() -> Self {
        Self::from_profile(SHIPPED[0].1).expect("a test reads every profile that ships")
    }
}

impl Machine {
    /// The text of a profile that ships. The error lists their names.
    pub fn shipped(name: &str) -> Result<&'static str> {
        SHIPPED.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, text)| *text).ok_or_else(|| {
            let names = SHIPPED.iter().map(|(name, _)| name).join(", ");
            Error::invalid(format!("{name:?} is no machine that ships; use one of {names}, or a profile's file"))
        })
    }

    /// The machine that a profile in TOML describes.
    pub fn from_profile(text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        let profile: Profile = toml::from_str(text).map_err(|error| {
            let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
            Error::at(before.matches('\n').count() as u64 + 1, error.message())
        })?;
        profile.check()?;
        Ok(Self {
            begin: profile.begin.clone(),
            end: profile.end.clone(),
            cut_on: profile.thread.clone(),
            cut_off: profile.cut_wire.clone(),
            stop: profile.stop.clone(),
            feed: None,
            register: profile.compensation.as_ref().and_then(|compensation| compensation.first_register),
            profile: Box::new(profile),
        })
    }

    /// The feed of a pass in the program's units, unless the control sets its own.
    pub(super) fn feed_of(&self, program: &Program, pass: usize) -> Result<Option<f64>> {
        let given = self.feed.map(|feed| feed.resolve(Some(program.units))).transpose()?;
        let usual = self.profile.feed.map(|feed| feed * Units::MM.in_units(program.units));
        Ok(program.passes[pass].feed.or(given).or(usual))
    }

    /// The register of each pass. It is an error if two that have different offsets share one.
    pub(super) fn registers(&self, program: &Program) -> Result<Vec<Option<u64>>> {
        let of_pass = |(index, pass): (u64, &crate::drawing::PassSettings)| {
            pass.register.map(u64::from).or(self.register.map(|first| u64::from(first) + index))
        };
        let registers: Vec<Option<u64>> = (0..).zip(&program.passes).map(of_pass).collect();
        for (a, b) in (0..registers.len()).tuple_combinations() {
            if let Some(shared) = registers[a]
                .filter(|_| registers[a] == registers[b] && program.passes[a].offset != program.passes[b].offset)
            {
                return Err(Error::invalid(format!(
                    "passes {} and {} have different offsets, and both use register {shared}",
                    a + 1,
                    b + 1
                )));
            }
        }
        Ok(registers)
    }
}

impl Profile {
    /// Refuses what would write a wrong program.
    fn check(&self) -> Result<()> {
        let Numbers { decimals, inch_decimals, digits, .. } = self.numbers;
        if !(3..=9).contains(&decimals) || !(4..=9).contains(&inch_decimals) || !(1..=9).contains(&digits) {
            return Err(Error::invalid("decimals must be 3 to 9, inch_decimals 4 to 9, and digits 1 to 9"));
        }
        if self.compensation.as_ref().is_some_and(|codes| codes.extra_decimals > 3) {
            return Err(Error::invalid("extra_decimals must be at most 3"));
        }
        if self.feed.is_some_and(|feed| !(feed > 0.0 && feed.is_finite())) {
            return Err(Error::invalid("the feed must be greater than zero"));
        }
        if [&self.thread, &self.cut_wire, &self.stop].iter().any(|codes| codes.trim().is_empty()) {
            return Err(Error::invalid("a profile must give the codes for thread, cut_wire and stop"));
        }
        let mut templates: Vec<(&String, &[&str])> =
            self.origin.iter().map(|origin| (origin, &["x", "y"][..])).collect();
        if let Some(own) = &self.compensation {
            let of_pass = [&own.left, &own.right, &own.set_register].into_iter().flatten();
            let of_pass = of_pass.chain([&own.left_by_register, &own.right_by_register]);
            templates.extend(of_pass.map(|template| (template, &["register", "offset", "width"][..])));
        }
        if let Some(own) = &self.taper {
            templates.extend([(&own.planes, &["land_end", "height"][..]), (&own.angle, &["angle"])]);
        }
        for (template, known) in templates {
            let blanks: Vec<(&str, String)> = known.iter().map(|name| (*name, String::new())).collect();
            if filled(template, &blanks).contains(['{', '}']) {
                return Err(Error::invalid(format!("{template:?} may hold only {{{}}}", known.join("}, {"))));
            }
        }
        Ok(())
    }
}

/// A profile's text, with each `{name}` replaced by its value.
pub(super) fn filled(template: &str, values: &[(&str, String)]) -> String {
    values.iter().fold(template.to_owned(), |text, (name, value)| text.replace(&format!("{{{name}}}"), value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_profile_that_ships_is_read() {
        let ends = SHIPPED.map(|(_, text)| Machine::from_profile(text).unwrap().end);
        assert_eq!(ends, ["M2", "M02\n%", "M02", "M2", "DD"]);
    }
}
