//! The operator's table for a program: its start holes, its registers' values and its cutting time.

use std::io::Write;

use super::machine::{Machine, RegisterHolds};
use super::table;
use crate::Result;
use crate::drawing::{Program, Step};
use crate::sheet::{Number, Table, Units, counted};

/// Writes the settings on lines that begin with `#`, and then a row for each start hole.
pub fn write_setup(program: &Program, machine: &Machine, out: &mut dyn Write) -> Result<()> {
    let tidy = |length: f64| Units::tolerance(Some(program.units)).scaled(100.0).tidy(length);
    let (units, registers) = (program.units, machine.registers(program)?);
    let compensation = machine.profile.compensation.as_ref();
    let compensation = compensation.filter(|_| program.is_compensated());
    writeln!(out, "# kerf: {} {units}", Number(tidy(program.kerf)))?;

    let mut minutes = Some(0.0);
    for (index, pass) in program.passes.iter().enumerate() {
        let mut facts = vec![format!("offset {}", Number(tidy(pass.offset)))];
        let feed = machine.feed_of(program, index)?;
        facts.extend(feed.map(|feed| format!("feed {}", Number(tidy(feed)))));
        facts.extend(pass.power.iter().map(|power| format!("power {power}")));
        if let Some((compensation, register)) = compensation.zip(registers[index]) {
            let value = pass.offset * if compensation.register_holds == RegisterHolds::Width { 2.0 } else { 1.0 };
            facts.push(format!("register {register} holds {}", Number(tidy(value))));
        }
        writeln!(out, "# pass {}: {}", index + 1, facts.join(", "))?;
        let length: f64 = program.cuts.iter().map(|cut| cut.lengths[index]).sum();
        minutes = minutes.zip(feed).map(|(minutes, feed)| minutes + length / feed);
    }
    if let Some(relief) = program.relief {
        let [land, height] = [relief.land, relief.height].map(|length| Number(tidy(length)));
        writeln!(out, "# taper: {} degrees below a land of {land}, in a height of {height}", Number(relief.degrees))?;
    }
    let threadings = program.steps.iter().filter(|step| **step == Step::On).count();
    let stops: usize = program.cuts.iter().map(|cut| cut.stops).sum();
    match minutes {
        Some(minutes) => write!(out, "# cutting time: {} minutes", Number::rounded(minutes, 3))?,
        None => write!(out, "# cutting time: not known without a feed for each pass")?,
    }
    writeln!(out, ", besides {} and {}", counted(threadings, "threading"), counted(stops, "stop"))?;

    let mut rows = Table::new(["cut", "x", "y", "start_diameter", "passes", "stops", "length"]);
    for (cut, number) in program.cuts.iter().zip(1usize..) {
        let [x, y, diameter, length] = [cut.hole.x, cut.hole.y, cut.diameter, cut.lengths.iter().sum()].map(tidy);
        rows.push([
            number.into(),
            x.into(),
            y.into(),
            diameter.into(),
            cut.passes.into(),
            cut.stops.into(),
            length.into(),
        ]);
    }
    table::Writer::new(out, false).write(&rows)
}
