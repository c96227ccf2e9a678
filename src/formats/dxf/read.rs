//! Reads the sections of a DXF file into a drawing.

use std::borrow::Cow;

use compact_str::{ToCompactString, format_compact};
use nalgebra::Point3;

use super::annotation::{DIMLFAC, Factors, annotation};
use super::entities;
use super::groups::{Batch, Record, Records};
use super::strings::{CodePage, Decoder};
use crate::drawing::autocad::{CLIPPED, Placed};
use crate::drawing::ink::Colour;
use crate::drawing::{Drawing, Entity, Layer, LineType, Style};
use crate::formats::Source;
use crate::formats::text::word;
use crate::sheet::{Text, Warnings};
use crate::{Error, Result};

/// The first version whose text is UTF-8.
const FIRST_UNICODE: &str = "AC1021";

#[derive(Clone, Copy, PartialEq)]
enum Section {
    /// Before the first section, entities are taken as they come: some programs write nothing else.
    None,
    Tables,
    Blocks,
    Entities,
    Other,
}

struct Reader<'w> {
    drawing: Drawing,
    decoder: Decoder,
    factors: Factors,
    section: Section,
    has_entities: bool,
    /// Some insert is clipped.
    clipped: bool,
    /// The block being read, and its entities so far.
    block: Option<(Text, Point3<f64>, Vec<Entity>)>,
    /// A POLYLINE that is gathering its vertices, and whether it is in paper space.
    polyline: Option<(Entity, bool, entities::Polyline)>,
    count: usize,
    warnings: &'w mut Warnings,
}

/// Reads text or binary DXF. `encoding` names the code page of a file that does not say, such as `cp949`.
pub fn read(source: Source, encoding: Option<&str>, warnings: &mut Warnings) -> Result<Drawing> {
    let known = |name: &str| -> Result<CodePage> {
        CodePage::named(name)
            .ok_or_else(|| Error::invalid(format!("{name:?} is no encoding; use one such as cp949 or shift_jis")))
    };
    let mut reader = Reader {
        drawing: Drawing { format: source.format().name(), ..Drawing::default() },
        decoder: Decoder { given: encoding.map(known).transpose()?, unicode: source.unicode, ..Decoder::default() },
        factors: Factors::default(),
        section: Section::None,
        has_entities: false,
        clipped: false,
        block: None,
        polyline: None,
        count: 0,
        warnings,
    };
    let mut records = Records::new(source)?;
    let last = reader.take_all(&mut records)?;
    reader.end_polyline();
    match &last[..] {
        b"EOF" if records.more_follows() => {
            return Err(Error::at(
                records.line(),
                "another drawing follows the end of this one; name each file by itself",
            ));
        }
        b"EOF" => {}
        b"ENDSEC" if reader.has_entities => {
            reader.warnings.push("the file has no EOF record, but its entities are all there")
        }
        _ => return Err(cut_short(records.line())),
    }
    if reader.clipped {
        reader.warnings.push(CLIPPED);
    }
    if let Some(name) = reader.decoder.guessed {
        let advice = "if that is wrong, give --encoding, such as cp949 or shift_jis";
        reader.warnings.push(format!("the file does not say its code page, and a name was read as {name:?}; {advice}"));
    }
    Ok(reader.drawing)
}

/// As `String::from_utf8_lossy`, which is several times slower on a short word that has nothing wrong with it.
#[inline]
fn lossy(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::from)
}

fn cut_short(line: u64) -> Error {
    let message = "the file stops before its EOF record, so it was cut short; copy or save it again";
    if line > 0 { Error::at(line, message) } else { Error::invalid(message) }
}

impl Reader<'_> {
    /// Takes every record up to the end of the drawing, and gives the kind of the last.
    ///
    /// Parting the text into records takes as long as making entities of them, so another thread makes the entities of
    /// one batch while this one reads the next.
    fn take_all(&mut self, records: &mut Records) -> Result<Vec<u8>> {
        let (mut batch, mut next) = (Batch::default(), Batch::default());
        batch.fill(records);
        while !batch.is_last() {
            let mut taken = Ok(());
            self.drawing.model.make_room();
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| taken = batch.records().iter().try_for_each(|record| self.take(record)));
                next.fill(records);
            });
            taken?;
            std::mem::swap(&mut batch, &mut next);
        }
        let ending = batch.ending();
        for (index, record) in batch.records().iter().enumerate() {
            if let Err(fault) = self.take(record) {
                // The last record of a file that was cut short is often broken too, and the cut is the cause.
                let is_cut = index + 1 == batch.records().len() && ending.as_ref().is_ok_and(|kind| kind != b"EOF");
                return Err(if is_cut { cut_short(records.line()) } else { fault });
            }
        }
        ending
    }

    fn take(&mut self, record: &Record) -> Result<()> {
        if let (b"VERTEX", Some((entity, _, polyline))) = (&record.kind[..], &mut self.polyline) {
            entity.ink.wide |= entities::has_width(record);
            return polyline.add(record);
        }
        self.end_polyline();
        match (self.section, &record.kind[..]) {
            (_, b"SECTION") => self.begin_section(record)?,
            // Some programs close the tables too soon, and go on with them.
            (Section::None, b"TABLE" | b"ENDTAB") => self.section = Section::Tables,
            (_, b"ENDSEC") => {
                self.end_block();
                self.section = Section::None;
            }
            (Section::Tables, b"LAYER") => self.layer(record)?,
            (Section::Tables, b"LTYPE") => {
                let name = self.decoder.decode(record.text(2).unwrap_or_default());
                *self.drawing.line_types.entry(&name) = Style::of_line_type(&name, &record.numbers(49)?);
            }
            (Section::Tables, b"DIMSTYLE") => {
                let name = self.decoder.decode_note(record.text(2).unwrap_or_default());
                self.factors.extend(record.number(DIMLFAC).ok().map(|factor| (name.to_lowercase(), factor)));
            }
            (Section::Other, b"SPATIAL_FILTER") => self.clipped = true,
            (Section::Tables | Section::Other, _) | (_, b"SEQEND") => {}
            (_, b"BLOCK") => self.begin_block(record)?,
            (_, b"ENDBLK") => self.end_block(),
            _ => self.entity(record)?,
        }
        Ok(())
    }

    fn begin_section(&mut self, record: &Record) -> Result<()> {
        self.end_block();
        self.section = match &record.text(2).unwrap_or_default().to_ascii_uppercase()[..] {
            b"TABLES" => Section::Tables,
            b"BLOCKS" => Section::Blocks,
            b"ENTITIES" => Section::Entities,
            _ => Section::Other,
        };
        self.has_entities |= self.section == Section::Entities;
        // The header has no records: each variable is a group 9 and then its value.
        for pair in record.groups.windows(2).filter(|pair| pair[0].code == 9) {
            let text = || String::from_utf8_lossy(record.bytes_of(&pair[1]));
            match &record.bytes_of(&pair[0]).to_ascii_uppercase()[..] {
                b"$ACADVER" => {
                    self.decoder.unicode |= *text() >= *FIRST_UNICODE;
                    self.drawing.version = Some(super::version_name(&text()));
                }
                b"$DWGCODEPAGE" => self.decoder.declared = CodePage::named(&text()),
                b"$INSUNITS" => self.drawing.units = super::units_of(record.number_of(&pair[1])? as i32),
                _ => {}
            }
        }
        Ok(())
    }

    fn layer(&mut self, record: &Record) -> Result<()> {
        let line_type = self.drawing.line_type(&self.decoder.decode(record.text(6).unwrap_or_default()));
        let ink = entities::ink(record);
        let layer = Layer {
            line_type,
            colour: ink.colour.resolve(Colour::default(), Colour::default()),
            weight: ink.weight.resolve(None, None),
            unplotted: record.number(290).is_ok_and(|plotted| plotted == 0.0),
            off: record.integer(62)? < 0,
            frozen: record.integer(70)? & 1 != 0,
        };
        *self.drawing.layers.entry(&self.decoder.decode(record.text(2).unwrap_or_default())) = layer;
        Ok(())
    }

    fn begin_block(&mut self, record: &Record) -> Result<()> {
        /// The flags of a block whose contents are in another file.
        const EXTERNAL: i64 = 4 | 8;
        self.end_block();
        if record.integer(70)? & EXTERNAL == 0 {
            let name = self.decoder.decode(record.text(2).or(record.text(3)).unwrap_or_default());
            self.block = Some((name.into(), record.point_or(10, Point3::origin())?, Vec::new()));
        }
        Ok(())
    }

    fn end_block(&mut self) {
        if let Some((name, base, entities)) = self.block.take() {
            self.drawing.define_block(&name, base, entities);
        }
    }

    fn entity(&mut self, record: &Record) -> Result<()> {
        let (drawing, decoder) = (&mut self.drawing, &mut self.decoder);
        self.count += 1;
        let name = match record.text(5).filter(|handle| !handle.is_empty()) {
            Some(handle) => word(&lossy(handle)),
            None if record.line > 0 => Text::const_new("L") + &record.line.to_compact_string(),
            None => format_compact!("N{}", self.count),
        };
        let Placed { frame, figure } = match &record.kind[..] {
            b"INSERT" | b"MINSERT" => {
                entities::insert(record, drawing.blocks.number(&decoder.decode(record.text(2).unwrap_or_default())))?
            }
            _ => annotation(record, decoder, &self.factors, drawing).map_or_else(|| entities::figure(record), Ok)?,
        };
        let entity = Entity {
            name,
            line: record.line.try_into().unwrap_or(0),
            kind: drawing.kinds.number(&lossy(&record.kind)),
            layer: drawing
                .layers
                .number(&decoder.decode(record.text(8).filter(|name| !name.is_empty()).unwrap_or(b"0"))),
            line_type: record.text(6).map_or(LineType::ByLayer, |name| drawing.line_type(&decoder.decode(name))),
            ink: entities::ink(record),
            invisible: record.integer(60)? == 1,
            frame,
            figure,
        };
        let on_paper = record.integer(67)? == 1;
        if record.kind == b"POLYLINE" {
            self.polyline = Some((entity, on_paper, entities::Polyline::begin(record)?));
        } else {
            self.file(entity, on_paper);
        }
        Ok(())
    }

    fn end_polyline(&mut self) {
        if let Some((entity, on_paper, polyline)) = self.polyline.take() {
            let Placed { frame, figure } = polyline.finish();
            self.file(Entity { frame, figure, ..entity }, on_paper);
        }
    }

    fn file(&mut self, entity: Entity, on_paper: bool) {
        match &mut self.block {
            Some((_, _, entities)) => entities.push(entity),
            None if self.section == Section::Blocks => {}
            None if on_paper => self.drawing.paper.push(entity),
            None => self.drawing.model.push(entity),
        }
    }
}
