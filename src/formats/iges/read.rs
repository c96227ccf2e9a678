//! Makes a drawing of the entities in an IGES file.

use compact_str::format_compact;
use nalgebra::{Matrix3, Point3, Vector3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::annotation;
use super::curves::{curve, is_curve, placing};
use super::file::{Entry, File, Parameters};
use crate::drawing::autocad::Placed;
use crate::drawing::ink::{Colour, Inherited, Ink};
use crate::drawing::{Block, Drawing, Entity, Figure, Frame, Grid, LineType, Style, frame};
use crate::formats::Source;
use crate::geom::heading;
use crate::sheet::{Text, Warnings};
use crate::{Error, Result};

/// How many matrices may be chained, and how many places an array may list one by one.
const LONGEST_CHAIN: usize = 64;
const MOST_PLACES: u64 = 1_000_000;
/// How many values may be read in all, counting an entity again for each that holds it.
const MOST_VALUES: usize = 100_000_000;
/// The values of an entry's use flag.
const ANNOTATION: i64 = 1;
const PARAMETRIC: i64 = 5;
const CONSTRUCTION: i64 = 6;
/// The forms of entity 402 that are plain groups.
const GROUPS: [i64; 4] = [1, 7, 14, 15];

pub(super) struct Reader<'a> {
    pub file: &'a File,
    pub drawing: Drawing,
    level_names: FxHashMap<i64, Text>,
    values: usize,
}

/// Reads an IGES file. If it has a drawing entity, its views are laid out as that shows them.
pub fn read(source: Source, warnings: &mut Warnings) -> Result<Drawing> {
    let file = File::read(source)?;
    let global = file.global();
    let drawing =
        Drawing { format: "IGES", version: version(&global), units: units(&global, warnings)?, ..Drawing::default() };
    let mut reader = Reader { file: &file, drawing, level_names: FxHashMap::default(), values: 0 };
    for entry in file.entries.iter().filter(|entry| (entry.kind, entry.form) == (406, 3)) {
        let p = file.parameters(entry)?;
        let name =
            str::from_utf8(p.bytes(3)).map_or_else(|_| encoding_rs::WINDOWS_1252.decode(p.bytes(3)).0, Into::into);
        reader.level_names.extend((!name.is_empty()).then_some((p.integer(2)?, name.into())));
    }

    let mut held = FxHashSet::default();
    for entry in &file.entries {
        held.extend(reader.define(entry)?);
    }
    // A group draws nothing itself, so what depends on one alone stands by itself.
    let mut grouped = FxHashSet::default();
    for group in file.entries.iter().filter(|entry| entry.kind == 402 && GROUPS.contains(&entry.form)) {
        if !held.contains(&group.number) {
            let members = members(&file, group, 1)?;
            reader.spend(members.len(), group)?;
            grouped.extend(members);
        }
    }
    let stands_alone = |entry: &&Entry| {
        (!entry.dependent || grouped.contains(&entry.number))
            && !held.contains(&entry.number)
            && entry.purpose != PARAMETRIC
    };
    let mut model = Vec::new();
    for entry in file.entries.iter().filter(stands_alone) {
        model.extend(reader.entity(entry)?.map(|entity| (entry, entity)));
    }

    // The scale is that of the model to the real thing.
    let scale = Some(global.number_or(13, 1.0)?).filter(|&scale| scale > 0.0).unwrap_or(1.0);
    if scale != 1.0 {
        warnings.push(format!("the model's scale is {scale}, so its lengths were divided by that"));
    }
    let entities = reader.lay_out(model, 1.0 / scale, warnings)?;
    reader.drawing.model.extend(entities);
    Ok(reader.drawing)
}

fn version(global: &Parameters) -> Option<String> {
    const VERSIONS: [&str; 11] =
        ["1.0", "ANSI 1981", "2.0", "3.0", "ANSI 1987", "4.0", "ASME 1989", "5.0", "5.1", "5.2", "5.3"];
    VERSIONS.get(usize::try_from(global.integer(23).ok()? - 1).ok()?).map(|name| (*name).to_owned())
}

/// The pointers in an entity's list, whose count is its parameter `count_at`.
fn members(file: &File, entry: &Entry, count_at: usize) -> Result<Vec<i64>> {
    let p = file.parameters(entry)?;
    (1..=p.count(count_at, 1)?).map(|i| p.integer(count_at + i)).collect()
}

fn units(global: &Parameters, warnings: &mut Warnings) -> Result<Option<crate::sheet::Units>> {
    let unreadable = |_| Error::at(1, "the global section's units cannot be read; a string's length may be wrong");
    let (flag, name) = (global.number_or(14, 0.0).map_err(unreadable)?, String::from_utf8_lossy(global.bytes(15)));
    let by_flag =
        super::UNITS.iter().find(|(known, ..)| *known as f64 == flag).and_then(|(_, name, _)| name.parse().ok());
    // A file that gives neither is in inches, by the standard.
    let by_default = (flag == 0.0 && name.is_empty() && global.len() > 14).then_some(crate::sheet::Units::INCH);
    let by_name = name.trim().parse().ok();
    if let Some((flagged, named)) = by_flag.zip(by_name).filter(|(flagged, named)| flagged != named) {
        warnings.push(format!(
            "the units flag says {flagged} and the units name says {named}; the flag was followed, \
             and transform-loops --set units={named} overrules it"
        ));
    }
    Ok(by_flag.or(by_name).or(by_default))
}

impl Reader<'_> {
    pub fn block(&mut self, name: &str, entities: Vec<Entity>) -> u32 {
        *self.drawing.blocks.entry(name) = Block { base: Point3::origin(), entities: Some(entities) };
        self.drawing.blocks.number(name)
    }

    /// Makes a block of an entity that holds others, and returns those others.
    fn define(&mut self, entry: &Entry) -> Result<Vec<i64>> {
        let count_at = match entry.kind {
            102 => 1,
            308 => 3,
            412 | 414 => return self.define_array(entry),
            _ => return Ok(Vec::new()),
        };
        let mut members = members(self.file, entry, count_at)?;
        let mut entities = Vec::new();
        let (mut seen, mut done) = (FxHashSet::default(), 0);
        while let Some(&member) = members.get(done) {
            done += 1;
            if member == 0 {
                continue;
            }
            let part = self.file.entry(member, entry)?;
            // A group within a subfigure brings in those of its members that are not listed themselves.
            if part.kind == 402 && GROUPS.contains(&part.form) {
                if seen.is_empty() {
                    seen.extend(members.iter().copied());
                }
                let more = self::members(self.file, part, 1)?;
                self.spend(more.len(), part)?;
                members.extend(more.into_iter().filter(|&further| seen.insert(further)));
            }
            let Some(mut entity) = self.entity(part)? else { continue };
            if entry.kind == 102 {
                // A composite's parts are often blanked so as not to be shown twice, and the whole decides.
                entity.invisible = false;
                // Many programs give every composite the solid font without meaning it, so that one does not rule.
                if entry.rules_parts && !matches!(entry.font, 0 | 1) {
                    entity.line_type = LineType::ByBlock;
                }
                if entry.rules_parts && entry.colour != 0 {
                    entity.ink.colour = Inherited::ByBlock;
                }
            }
            entities.push(entity);
        }
        self.block(&entry.number.to_string(), entities);
        Ok(members)
    }

    fn define_array(&mut self, entry: &Entry) -> Result<Vec<i64>> {
        let p = self.file.parameters(entry)?;
        let base = self.file.entry(p.integer(1)?, entry)?;
        let block = match self.entity(base)? {
            Some(entity) => self.block(&format!("{} alone", base.number), vec![entity]),
            None => self.drawing.blocks.number(&base.number.to_string()),
        };
        let count = |index: usize| p.integer(index).map(|count| count.clamp(0, u32::MAX.into()) as u32);
        let direction = |radians: f64| heading(radians.to_degrees()).push(0.0);
        let (corner, is_grid) = (p.point(3)?, entry.kind == 412);
        let (counts, list_at, scale) =
            if is_grid { ([count(6)?, count(7)?], 11, p.number_or(2, 1.0)?) } else { ([count(2)?, 1], 9, 1.0) };
        let listed: FxHashSet<i64> =
            (0..p.count(list_at, 1)?).map(|i| p.integer(list_at + 2 + i)).collect::<Result<_>>()?;
        let is_shown = |place: u64| {
            listed.is_empty()
                || listed.contains(&(place as i64 + 1)) == p.integer(list_at + 1).is_ok_and(|dont| dont == 0)
        };
        let across = direction(p.number(10)?);
        let steps = [across * p.number(8)?, Vector3::z().cross(&across) * p.number(9)?];
        let (radius, first, step) = (p.number(6)?, p.number(7)?, p.number(8)?);
        // A grid's places count up each column in turn. No copy is turned.
        let point = |place: u64| match (place / u64::from(counts[1]), place % u64::from(counts[1])) {
            (column, row) if is_grid => corner + steps[0] * column as f64 + steps[1] * row as f64,
            _ => corner + direction(first + step * place as f64) * radius,
        };

        let template = Entity {
            line_type: LineType::ByBlock,
            ink: Ink { colour: Inherited::ByBlock, ..Ink::default() },
            layer: self.drawing.layers.number("0"),
            ..self.plain(entry, Figure::Annotation)?
        };
        let copy = |point, grid| Entity {
            frame: Some(Box::new(placing(point, scale))),
            figure: Figure::Insert(block, grid),
            ..template.clone()
        };
        let places = u64::from(counts[0]) * u64::from(counts[1]);
        let copies = match places {
            _ if is_grid && listed.is_empty() => vec![copy(corner, Some(Box::new(Grid { counts, steps })))],
            ..=MOST_PLACES => {
                (0..places).filter(|&place| is_shown(place)).map(|place| copy(point(place), None)).collect()
            }
            _ => return Err(p.fault(&format!("has more places than the limit of {MOST_PLACES}"))),
        };
        self.spend(32 * copies.len(), entry)?;
        self.block(&entry.number.to_string(), copies);
        Ok(vec![base.number].into_iter().filter(|_| base.dependent).collect())
    }

    pub fn spend(&mut self, values: usize, entry: &Entry) -> Result<()> {
        self.values += values;
        if self.values > MOST_VALUES {
            return Err(Error::at(
                entry.line,
                format!("the entities repeat one another past the limit of {MOST_VALUES} values"),
            ));
        }
        Ok(())
    }

    /// An entity with the name, level and font of `entry`, and no frame.
    pub fn plain(&mut self, entry: &Entry, figure: Figure) -> Result<Entity> {
        let level = match entry.level {
            ..0 => self.file.parameters(self.file.entry(entry.level, entry)?)?.integer(2)?,
            level => level,
        };
        let layer = self.level_names.get(&level).cloned().unwrap_or_else(|| format_compact!("{level}"));
        Ok(Entity {
            name: format_compact!("{}", entry.number),
            line: entry.line.try_into().unwrap_or(0),
            kind: self.drawing.kinds.number(&kind_name(entry.kind)),
            layer: self.drawing.layers.number(&layer),
            line_type: self.line_type(entry.font, entry)?,
            ink: Ink { colour: self.colour(entry), ..Ink::default() },
            invisible: entry.blanked,
            frame: None,
            figure,
        })
    }

    /// The entity for an entry, unless that only serves others.
    pub fn entity(&mut self, entry: &Entry) -> Result<Option<Entity>> {
        let inserted =
            |reader: &mut Self, number: i64| Figure::Insert(reader.drawing.blocks.number(&number.to_string()), None);
        const EXTERNAL: &str = "it is an external reference, whose geometry is in another file";
        let mut moved = None;
        let Placed { frame, figure } = match entry.kind {
            _ if is_curve(entry) => {
                let p = self.file.parameters(entry)?;
                self.spend(p.len(), entry)?;
                curve(entry, &p)?
            }
            102 | 412 | 414 => inserted(self, entry.number).into(),
            408 => {
                let p = self.file.parameters(entry)?;
                let definition = self.file.entry(p.integer(1)?, entry)?;
                let frame =
                    placing(Point3::origin(), p.number_or(5, 1.0)?) * self.matrix(definition)?.unwrap_or_default();
                // An instance is scaled, then turned by its matrix about its own origin, and moved last.
                moved = Some(placing(p.point(2)?, 1.0));
                let figure =
                    if definition.kind == 416 { Figure::Skipped(EXTERNAL) } else { inserted(self, definition.number) };
                Placed { frame: Some(Box::new(frame)), figure }
            }
            116 => Figure::Point.into(),
            106 | 132 | 200..300 => {
                self.spend(self.file.parameters(entry).map_or(0, |p| p.len()), entry)?;
                annotation::figure(self, entry).into()
            }
            125 => Figure::Skipped("a flash is a filled area, and has no drawn edges").into(),
            416 => Figure::Skipped(EXTERNAL).into(),
            420 => Figure::Skipped("a network subfigure is not read; explode it in the CAD program").into(),
            130 => Figure::Skipped("an offset curve is not read; convert it to a spline in the CAD program").into(),
            0 | 123 | 124 | 300..=410 | 418 | 422 => return Ok(None),
            108 if entry.form == 0 => return Ok(None),
            _ => Figure::Skipped("surfaces and solids are not read; export their edges as a drawing").into(),
        };
        let mut entity = self.plain(entry, figure)?;
        let frames = [moved, self.matrix(entry)?, frame.map(|frame| *frame)];
        entity.frame = frames.into_iter().flatten().reduce(|outer, inner| outer * inner).map(Box::new);
        if matches!((entry.kind, entry.form), (106, 20 | 21)) {
            entity.line_type = self.line_type(4, entry)?;
        } else if matches!(entry.purpose, ANNOTATION | CONSTRUCTION) && entity.figure.is_geometry() {
            entity.invisible = true;
        }
        Ok(Some(entity))
    }

    /// The AutoCAD colour that is nearest to an entry's. A damaged definition changes no geometry, and gives none.
    fn colour(&self, entry: &Entry) -> Inherited<Colour> {
        /// The standard's black, red, green, blue, yellow, magenta, cyan and white.
        const NUMBERED: [u8; 8] = [7, 1, 3, 5, 2, 6, 4, 7];
        let defined = || -> Result<Colour> {
            let percents = self.file.parameters(self.file.entry(entry.colour, entry)?)?.point(1)?;
            Ok(Colour::nearest(percents.coords.map(|percent| (percent * 2.55).round() as u8).into()))
        };
        match entry.colour {
            1..=8 => Inherited::Own(Colour(NUMBERED[entry.colour as usize - 1])),
            0 | 9.. => Inherited::ByBlock,
            _ => defined().map_or(Inherited::ByBlock, Inherited::Own),
        }
    }

    pub fn line_type(&mut self, font: i64, entry: &Entry) -> Result<LineType> {
        let style = match font {
            0 => return Ok(LineType::ByBlock),
            ..0 => {
                // A pattern lists its lengths, and then as hexadecimal digits which of them are drawn.
                let definition = self.file.entry(font, entry)?;
                let p = self.file.parameters(definition)?;
                let count = if definition.form == 2 { p.count(1, 1)? } else { 0 };
                let drawn: u32 = p
                    .bytes(2 + count)
                    .iter()
                    .filter_map(|&digit| char::from(digit).to_digit(16))
                    .map(u32::count_ones)
                    .sum();
                Style::of_line_type("", &vec![-1.0; count.saturating_sub(drawn as usize)])
            }
            _ => super::FONTS.iter().find(|(known, _)| *known == font).map_or(Style::Solid, |(_, style)| *style),
        };
        *self.drawing.line_types.entry(style.name()) = style;
        Ok(LineType::Own(self.drawing.line_types.number(style.name())))
    }

    /// The product of the chain of matrices that an entry points to.
    pub fn matrix(&self, entry: &Entry) -> Result<Option<Frame>> {
        let (mut product, mut link) = (None::<Frame>, entry);
        for _ in 0..LONGEST_CHAIN {
            if link.matrix == 0 {
                return Ok(product);
            }
            link = self.file.entry(link.matrix, link)?;
            let p = self.file.parameters(link)?;
            if link.kind != 124 {
                return Err(p.fault("stands where a matrix belongs"));
            }
            p.expect(12)?;
            let rows = [p.point(1)?, p.point(5)?, p.point(9)?].map(|row| row.coords.transpose());
            let own = frame(Matrix3::from_rows(&rows), Point3::new(p.number(4)?, p.number(8)?, p.number(12)?));
            product = Some(own * product.unwrap_or_default());
        }
        Err(Error::at(
            entry.line,
            format!("entity {} has a chain of matrices longer than {LONGEST_CHAIN}", entry.number),
        ))
    }
}

fn kind_name(kind: i64) -> Text {
    let name = match kind {
        100 => "arc",
        102 => "composite",
        104 => "conic",
        106 => "points",
        110 => "line",
        112 | 126 => "spline",
        116 => "point",
        125 => "flash",
        130 => "offset",
        212 => "note",
        200..300 => "annotation",
        408 | 412 | 414 => "instance",
        410 => "view",
        416 => "external",
        _ => "type",
    };
    format_compact!("{name}-{kind}")
}
