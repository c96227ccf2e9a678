//! Gives any bytes to the parser that `FUZZ_FORMAT` names, and takes what it reads one step further.

#![no_main]

use std::sync::LazyLock;

use halfloop::Result;
use halfloop::drawing::{Drawing, Reading};
use halfloop::features::decompose::Cone;
use halfloop::features::model::Model;
use halfloop::features::turned::{Axis, BarStock};
use halfloop::formats::gcode::Machine;
use halfloop::formats::{Format, Source, dxf, hl, iges, list, step};
use halfloop::geom::Tolerance;
use halfloop::interpret::{Interpreter, Scale};
use halfloop::planar::Condition;
use halfloop::sheet::{Length, Sheet, Units, Warnings};
use halfloop::shop::Pass;
use halfloop::solid::{Mesh, Plane, Section};

static FORMAT: LazyLock<String> = LazyLock::new(|| std::env::var("FUZZ_FORMAT").expect("FUZZ_FORMAT is set"));

/// The words that a command line may hold.
fn words(text: &str) {
    let _ = (text.parse::<Condition>(), text.parse::<Length>(), text.parse::<Units>(), text.parse::<Section>());
    let _ = (text.parse::<Scale>(), text.parse::<Pass>(), text.parse::<BarStock>(), text.parse::<Axis>());
    let _ = (text.parse::<Plane>(), text.parse::<Cone>());
}

fn interpret(drawing: &Drawing, warnings: &mut Warnings) -> Result<()> {
    let reading = Reading::default();
    Interpreter::default().interpret(drawing.annotated(&reading, warnings)?, &reading, warnings).map(drop)
}

fn file(bytes: &[u8], warnings: &mut Warnings) -> Result<()> {
    let source = Source::open(bytes)?;
    match (FORMAT.as_str(), source.format()) {
        ("hl", Format::Hl) => {
            let sheets: Vec<Sheet> = hl::Reader::new(source)?.collect::<Result<_>>()?;
            let again = hl::parse(&hl::to_string(&sheets)?).expect("what is written can be read");
            assert_eq!(again.len(), sheets.len());
            Model::new(sheets, warnings)?;
        }
        ("dxf", Format::Dxf | Format::BinaryDxf) => interpret(&dxf::read(source, None, warnings)?, warnings)?,
        ("iges", Format::Iges) => interpret(&iges::read(source, warnings)?, warnings)?,
        ("list", Format::List) => _ = list::read(source, Tolerance::DEFAULT)?,
        ("step", Format::Step) => _ = Mesh::of_solids(&step::read(source, warnings)?, 1.0)?,
        _ => {}
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match FORMAT.as_str() {
    "words" => words(&String::from_utf8_lossy(bytes)),
    "profile" => _ = Machine::from_profile(&String::from_utf8_lossy(bytes)),
    _ => _ = file(bytes, &mut Warnings::default()),
});
