//! Walks through a drawing: expands its blocks, picks its layers, and gives each entity its pen.

use std::collections::BTreeMap;

use compact_str::format_compact;
use itertools::Itertools;
use nalgebra::{Translation3, Vector3};
use rustc_hash::FxHashMap;

use super::annotation::{Annotated, Dimension, DimensionData, Note, Pen, Purpose};
use super::canvas::{Canvas, Target, compose};
use super::census::DRAWN_OF_A_DIMENSION;
use super::ink::{Colour, Weight};
use super::omission::{HATCH_IS_SKIPPED, Omission, PATCH_IS_SKIPPED};
use super::{Drawing, Entity, Figure, Frame, Grid, Layer, LineType, Reading, Style};
use crate::Result;
use crate::geom::{Edge, MAX_COORDINATE};
use crate::sheet::{Attributes, Loop, Text};

/// What an entity takes from the inserts that it is inside.
#[derive(Clone, Default)]
struct Context<'a> {
    /// `None` stands for the identity, so that most drawings keep their numbers untouched.
    frame: Option<Frame>,
    /// The layer that stands in for layer 0.
    layer: Option<u32>,
    /// The innermost insert's pen, for what is drawn by block.
    pen: PenKey,
    /// The outermost insert's name, with its place in a grid.
    insert: Option<Text>,
    /// The frozen layer that an insert is on.
    frozen: Option<u32>,
    invisible: bool,
    /// An insert is on a layer that the user skips.
    skipped: bool,
    /// Only what lies on the left of all these lines is kept.
    window: &'a [Edge],
}

/// A [`Pen`], with numbers in the drawing's tables in place of names.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct PenKey {
    layer: u32,
    style: Style,
    colour: Colour,
    weight: Weight,
    wide: bool,
    /// The outermost and innermost blocks.
    blocks: Option<[u32; 2]>,
    purpose: Purpose,
    unread: bool,
}

/// What the user's options make of a layer.
#[derive(Clone, Copy)]
struct LayerState {
    asked_for: bool,
    shown: bool,
    /// Whether an insert on it is left out whole.
    skips_inserts: bool,
}

pub(super) struct Flattener<'a> {
    drawing: &'a Drawing,
    reading: &'a Reading,
    /// Whether notes, dimensions and filled areas are gathered too.
    annotate: bool,
    layers: Vec<LayerState>,
    /// The number of each pen's bundle, and that which was used last, since most entities are like the one before.
    bundle_of: FxHashMap<PenKey, usize>,
    last: Option<(PenKey, usize)>,
    notes: Vec<Note>,
    dimensions: Vec<Dimension>,
    pub canvas: Canvas<'a>,
    /// How many points were passed over.
    pub points: usize,
    /// If it is wanted, the number of entities for each layer, style and type.
    pub tally: Option<BTreeMap<(u32, Style, u32), usize>>,
}

impl<'a> Flattener<'a> {
    pub fn new(drawing: &'a Drawing, reading: &'a Reading, accuracy: f64, annotate: bool) -> Self {
        let state = |(name, layer): &(Text, Layer)| {
            let hidden = layer.off || layer.frozen || name.eq_ignore_ascii_case("defpoints");
            LayerState {
                asked_for: reading.takes(name),
                shown: !hidden || reading.all || reading.names(name),
                // Layer 0 is also where a block's own entities are, so skipping it must not skip the whole block.
                skips_inserts: reading.skips(name) && name != "0",
            }
        };
        Self {
            drawing,
            reading,
            annotate,
            layers: drawing.layers.entries.iter().map(state).collect(),
            bundle_of: FxHashMap::default(),
            last: None,
            notes: Vec::new(),
            dimensions: Vec::new(),
            canvas: Canvas::new(accuracy),
            points: 0,
            tally: None,
        }
    }

    /// Takes in the entities of `space`, as seen from above after `view`.
    pub fn run(&mut self, space: &'a super::Space, view: Option<Frame>) -> Result<()> {
        let context = Context { frame: view, ..Context::default() };
        space.iter().try_for_each(|entity| self.visit(entity, &context))
    }

    /// The pen of an entity, with all that it inherits settled.
    #[inline]
    fn pen_of(&self, entity: &Entity, outer: &Context) -> PenKey {
        let drawing = self.drawing;
        let layer = outer.layer.filter(|_| drawing.layers.name(entity.layer) == "0").unwrap_or(entity.layer);
        let Layer { line_type, colour, weight, .. } = *drawing.layers.get(layer);
        let style = match (entity.line_type, line_type) {
            (LineType::Own(own), _) | (LineType::ByLayer, LineType::Own(own)) => *drawing.line_types.get(own),
            (LineType::ByBlock, _) => outer.pen.style,
            (LineType::ByLayer, _) => Style::Solid,
        };
        let colour = entity.ink.colour.resolve(colour, outer.pen.colour);
        PenKey {
            layer,
            style,
            colour,
            weight: entity.ink.weight.resolve(weight, outer.pen.weight),
            wide: entity.ink.wide,
            blocks: outer.pen.blocks,
            purpose: Purpose::Line,
            unread: outer.skipped || !self.layers[layer as usize].asked_for || !self.reading.takes_colour(colour.0),
        }
    }

    fn visit(&mut self, entity: &'a Entity, outer: &Context<'a>) -> Result<()> {
        let pen = self.pen_of(entity, outer);
        if let Some(tally) = &mut self.tally {
            *tally.entry((pen.layer, pen.style, entity.kind)).or_default() += 1;
        }
        let state = self.layers[pen.layer as usize];
        let invisible = (outer.invisible || entity.invisible) && !self.reading.all;
        match &entity.figure {
            Figure::View(block, window) => self.insert(entity, *block, None, Context { window, ..outer.clone() }),
            Figure::Insert(..) if state.skips_inserts && !self.annotate => Ok(()),
            Figure::Insert(block, grid) => {
                let is_frozen = !state.shown && self.drawing.layers.get(pen.layer).frozen;
                let outermost = pen.blocks.map_or(*block, |[outermost, _]| outermost);
                let inner = Context {
                    layer: Some(pen.layer),
                    pen: PenKey { blocks: self.annotate.then_some([outermost, *block]), ..pen },
                    frozen: outer.frozen.or(is_frozen.then_some(pen.layer)),
                    invisible,
                    skipped: outer.skipped || state.skips_inserts,
                    ..outer.clone()
                };
                self.insert(entity, *block, grid.as_deref(), inner)
            }
            figure => {
                let hidden_layer = outer.frozen.or((!state.shown).then_some(pen.layer));
                match hidden_layer.map(Omission::HiddenLayer).or(invisible.then_some(Omission::Invisible)) {
                    None if figure.is_geometry() => self.geometry(entity, pen, outer)?,
                    None if self.annotate => self.annotation(entity, pen, outer)?,
                    Some(why) if figure.is_geometry() && !pen.unread => self.canvas.omitted.count(why),
                    // A dimension that is not shown still says at what scale the part is drawn.
                    Some(_) if self.annotate && matches!(figure, Figure::Dimension(_)) => {
                        self.annotation(entity, PenKey { unread: true, ..pen }, outer)?
                    }
                    _ => {}
                }
                Ok(())
            }
        }
    }

    /// Takes in an entity that is shown, and may be something to cut.
    fn geometry(&mut self, entity: &'a Entity, mut pen: PenKey, outer: &Context<'a>) -> Result<()> {
        let mut skipped = None;
        match &entity.figure {
            Figure::Skipped(why) => skipped = Some(*why),
            Figure::Patch(_) if self.annotate => pen.purpose = Purpose::Patch,
            Figure::Patch(_) => skipped = Some(PATCH_IS_SKIPPED),
            Figure::Hatch(_) if self.reading.hatch => {}
            Figure::Hatch(_) if self.annotate => pen.purpose = Purpose::Hatch,
            Figure::Hatch(_) => skipped = Some(HATCH_IS_SKIPPED),
            _ => {}
        }
        // Of what the user leaves out, only that which might be part of a dimension is of any use.
        if pen.unread && (!self.annotate || skipped.is_some() || matches!(entity.figure, Figure::Spline(_))) {
            return Ok(());
        }
        if let Some(why) = skipped {
            self.canvas.omitted.count(Omission::Skipped { kind: entity.kind, why });
            return Ok(());
        }
        if pen.wide && !self.annotate {
            self.canvas.omitted.count(Omission::Width);
        }
        if self.reading.all {
            pen.style = Style::Solid;
        }
        let target = self.target(entity, pen, outer);
        self.canvas.draw(&entity.figure, compose(outer.frame.as_ref(), entity.frame.as_deref()).as_ref(), &target)
    }

    /// Takes in a text, dimension, leader or point.
    fn annotation(&mut self, entity: &'a Entity, pen: PenKey, outer: &Context<'a>) -> Result<()> {
        let frame = compose(outer.frame.as_ref(), entity.frame.as_deref());
        let pen = PenKey { purpose: Purpose::Dimension, style: Style::Solid, ..pen };
        match &entity.figure {
            Figure::Note(note) => {
                let note = Note { layer: self.drawing.layers.name(pen.layer).clone(), ..note.placed(frame.as_ref()) };
                if note.centre.iter().chain(&note.size).all(|number| number.abs() <= MAX_COORDINATE) {
                    self.notes.push(note);
                }
            }
            Figure::Leader(_) => {
                let target = self.target(entity, pen, outer);
                self.canvas.draw(&entity.figure, frame.as_ref(), &target)?;
            }
            Figure::Ruling(_) => {
                let target = self.target(entity, PenKey { purpose: Purpose::Ruling, ..pen }, outer);
                self.canvas.draw(&entity.figure, frame.as_ref(), &target)?;
            }
            Figure::Dimension(data) => {
                let target = self.target(entity, pen, outer);
                self.dimension(data, frame.as_ref(), &target)?;
            }
            Figure::Point => self.points += usize::from(!pen.unread),
            _ => {}
        }
        Ok(())
    }

    /// Notes what a dimension measures and says, and draws its lines.
    fn dimension(&mut self, data: &DimensionData, frame: Option<&Frame>, target: &Target<'a>) -> Result<()> {
        let block = data.block.and_then(|block| self.drawing.blocks.get(block).entities.as_deref());
        let mut shown = Vec::new();
        for part in block.unwrap_or_default().iter().take(DRAWN_OF_A_DIMENSION) {
            match &part.figure {
                Figure::Note(note) => shown.push(note.text.as_str()),
                Figure::Line(..) | Figure::Edge(_) | Figure::Patch(_) => {
                    self.canvas.draw(&part.figure, compose(frame, part.frame.as_deref()).as_ref(), target)?
                }
                _ => {}
            }
        }
        let is_computed = data.typed.is_empty() || data.typed.contains("<>");
        let frame = frame.copied().unwrap_or_default();
        let dimension = Dimension {
            entity: target.name.clone(),
            ends: data.ends.map(|end| (frame * end).xy()),
            measured: (frame * data.span).xy().norm(),
            text: if shown.is_empty() { data.typed.clone() } else { shown.join(" ") },
            computed: is_computed.then(|| data.span.norm() * data.factor),
        };
        let numbers = dimension.ends.iter().flat_map(|end| end.iter()).chain([&dimension.measured]);
        if numbers.into_iter().all(|number| number.abs() <= MAX_COORDINATE) {
            self.dimensions.push(dimension);
        }
        Ok(())
    }

    #[inline]
    fn target(&mut self, entity: &'a Entity, pen: PenKey, outer: &Context<'a>) -> Target<'a> {
        let bundle = match self.last {
            Some((last, bundle)) if last == pen => bundle,
            _ => *self.bundle_of.entry(pen).or_insert_with(|| {
                self.canvas.bundles.push(Vec::new());
                self.canvas.bundles.len() - 1
            }),
        };
        self.last = Some((pen, bundle));
        let name = match &outer.insert {
            Some(insert) => format_compact!("{insert}/{}", entity.name),
            None => entity.name.clone(),
        };
        Target { bundle, name, entity, window: outer.window, incidental: pen.unread || pen.purpose != Purpose::Line }
    }

    /// Visits the entities of `block` for each copy that `entity` makes of it.
    fn insert(&mut self, entity: &Entity, block: u32, grid: Option<&Grid>, context: Context<'a>) -> Result<()> {
        let definition = self.drawing.blocks.get(block);
        let Some(entities) = &definition.entities else {
            if !context.skipped {
                self.canvas.omitted.count(Omission::MissingBlock(block));
            }
            return Ok(());
        };
        let from_base =
            entity.frame.as_deref().copied().unwrap_or_default() * Translation3::from(-definition.base.coords);
        let [columns, rows] = grid.map_or([1, 1], |grid| grid.counts);
        for ((row, column), copy) in (0..rows).take_while(|_| columns > 0).cartesian_product(0..columns).zip(1u64..) {
            let shift = grid
                .map_or(Vector3::zeros(), |grid| grid.steps[0] * f64::from(column) + grid.steps[1] * f64::from(row));
            let own_name = || match (&entity.figure, grid) {
                (Figure::View(..), _) => None,
                (_, Some(_)) => Some(format_compact!("{}.{copy}", entity.name)),
                (_, None) => Some(entity.name.clone()),
            };
            let frame = compose(context.frame.as_ref(), Some(&(Translation3::from(shift) * from_base)));
            let inner = Context { frame, insert: context.insert.clone().or_else(own_name), ..context.clone() };
            entities.iter().try_for_each(|entity| self.visit(entity, &inner))?;
        }
        Ok(())
    }

    /// Fits the curves, and gives the bundles in the order of their pens, which begins with their layers' names.
    pub fn finish(&mut self, attributes: Attributes) -> Result<Annotated> {
        self.canvas.fit_curves()?;
        let mut pens: Vec<(Pen, usize)> = self.bundle_of.iter().map(|(key, &i)| (self.named(key), i)).collect();
        pens.sort();
        let (notes, dimensions) = (std::mem::take(&mut self.notes), std::mem::take(&mut self.dimensions));
        let mut annotated =
            Annotated { attributes, notes, dimensions, literal: !self.annotate, ..Annotated::default() };
        for (pen, bundle) in pens {
            let half_edges = std::mem::take(&mut self.canvas.bundles[bundle]);
            if !half_edges.is_empty() {
                annotated.bundles.push(Loop { id: 0, attributes: pen.attributes(), half_edges });
                annotated.pens.push(pen);
            }
        }
        Ok(annotated)
    }

    fn named(&self, key: &PenKey) -> Pen {
        let PenKey { layer, style, colour, weight, wide, blocks, purpose, unread } = *key;
        let blocks = blocks.into_iter().flatten().dedup().map(|block| self.drawing.blocks.name(block).clone());
        let (name, unplotted) = (self.drawing.layers.name(layer).clone(), self.drawing.layers.get(layer).unplotted);
        Pen { layer: name, style, colour, weight, wide, unplotted, blocks: blocks.collect(), purpose, unread }
    }
}
