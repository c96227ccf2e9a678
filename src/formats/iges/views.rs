//! Lays out the views of an IGES drawing entity.

use nalgebra::{Matrix3, Point3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::curves::placing;
use super::file::Entry;
use super::read::Reader;
use crate::Result;
use crate::drawing::{Entity, Figure, Frame, frame};
use crate::geom::{Edge, Point, Vector, heading, left_of};
use crate::sheet::Warnings;

/// One view, as the drawing places it.
struct View<'a> {
    entry: &'a Entry,
    origin: Point,
    x: Vector,
    scale: f64,
}

fn scaled(entity: Entity, factor: f64) -> Entity {
    let frame = placing(Point3::origin(), factor) * entity.frame.as_deref().copied().unwrap_or_default();
    if factor == 1.0 { entity } else { Entity { frame: Some(Box::new(frame)), ..entity } }
}

impl<'a> Reader<'a> {
    /// The model as the file's drawing shows it, or as it is if there is no drawing, with lengths times `factor`.
    pub(super) fn lay_out(
        &mut self,
        model: Vec<(&Entry, Entity)>,
        factor: f64,
        warnings: &mut Warnings,
    ) -> Result<Vec<Entity>> {
        let file = self.file;
        let mut drawings = file.entries.iter().filter(|entry| entry.kind == 404);
        let Some(drawing) = drawings.next() else {
            return Ok(model.into_iter().map(|(_, entity)| scaled(entity, factor)).collect());
        };
        if drawings.next().is_some() {
            warnings.push("the file has several drawings, and only the first was read");
        }
        let (p, size) = (file.parameters(drawing)?, if drawing.form == 1 { 4 } else { 3 });
        let count = p.count(1, size)?;
        let view = |at: usize| -> Result<View<'a>> {
            let entry = file.entry(p.integer(at)?, drawing)?;
            let angle = if size == 4 { p.number(at + 3)?.to_degrees() } else { 0.0 };
            let scale = Some(file.parameters(entry)?.number_or(2, 1.0)?).filter(|&scale| scale > 0.0).unwrap_or(1.0);
            Ok(View { entry, origin: Point::new(p.number(at + 1)?, p.number(at + 2)?), x: heading(angle), scale })
        };
        let views: Vec<View> = (0..count).map(|i| view(2 + size * i)).collect::<Result<_>>()?;
        // The paper is scaled so that the first view is full size, since a part is to be made from it.
        let paper = views.first().map_or(1.0, |first| 1.0 / first.scale);
        if views.len() > 1 {
            warnings.push(format!("the drawing has {count} views, which were laid out as it shows them"));
        }
        for view in views.iter().filter(|view| (view.scale * paper - 1.0).abs() > 1e-6) {
            warnings.push(format!("view {} is at {} times full size", view.entry.number, view.scale * paper));
        }

        // What the drawing itself holds, such as its frame, is annotation and lies on the paper.
        let mut laid_out = Vec::new();
        let notes = 2 + size * count;
        let on_paper: Vec<i64> = (1..=p.count(notes, 1)?).map(|i| p.integer(notes + i)).collect::<Result<_>>()?;
        for &pointer in &on_paper {
            let entity = self.entity(file.entry(pointer, drawing)?)?;
            if let Some(entity) = entity {
                laid_out.push(Entity { invisible: entity.figure.is_geometry(), ..scaled(entity, paper * factor) });
            }
        }
        let on_paper: FxHashSet<i64> = on_paper.into_iter().collect();
        let model: Vec<_> = model.into_iter().filter(|(entry, _)| !on_paper.contains(&entry.number)).collect();
        if views.is_empty() {
            laid_out.extend(model.iter().map(|(_, entity)| scaled(entity.clone(), factor)));
        }
        for view in &views {
            let shown = self.shown_in(view, &model)?;
            let block = self.block(&format!("view {}", view.entry.number), shown);
            let (x, origin) = (view.x * view.scale * paper * factor, view.origin * paper * factor);
            let onto_paper =
                frame(Matrix3::new(x.x, -x.y, 0.0, x.y, x.x, 0.0, 0.0, 0.0, 0.0), origin.coords.push(0.0).into());
            let into_view = self.matrix(view.entry)?.unwrap_or_default();
            let figure = Figure::View(block, self.window(view, &into_view, &onto_paper, warnings)?);
            laid_out.push(Entity {
                frame: Some(Box::new(onto_paper * into_view)),
                invisible: false,
                ..self.plain(view.entry, figure)?
            });
        }
        Ok(laid_out)
    }

    /// The entities that a view shows, in the line fonts that they have there.
    fn shown_in(&mut self, view: &View, model: &[(&Entry, Entity)]) -> Result<Vec<Entity>> {
        // For each list of views, whether this one is on it, and the font that it gives.
        let mut lists: FxHashMap<i64, Option<i64>> = FxHashMap::from_iter([(0, Some(0)), (view.entry.number, Some(0))]);
        let mut shown = Vec::new();
        for (entry, entity) in model {
            let font = match lists.get(&entry.view) {
                Some(&known) => known,
                None => self.font_in(view, self.file.entry(entry.view, entry)?)?,
            };
            lists.insert(entry.view, font);
            if let Some(font) = font {
                self.spend(self.file.parameters(entry)?.len(), entry)?;
                let line_type = if font == 0 { entity.line_type } else { self.line_type(font, entry)? };
                shown.push(Entity { line_type, ..entity.clone() });
            }
        }
        Ok(shown)
    }

    /// The font, or 0 for none, with which a "views visible" list shows its entities in `view`.
    fn font_in(&self, view: &View, list: &Entry) -> Result<Option<i64>> {
        let size = match (list.kind, list.form) {
            (402, 3) => 1,
            (402, 4) => 5,
            _ => return Ok(None),
        };
        let p = self.file.parameters(list)?;
        for at in (0..p.count(1, size)?).map(|i| 3 + size * i) {
            if p.integer(at)? == view.entry.number {
                let font = if size == 1 {
                    0
                } else {
                    Some(p.integer(at + 1)?).filter(|&font| font != 0).unwrap_or(-p.integer(at + 2)?.saturating_abs())
                };
                return Ok(Some(font));
            }
        }
        Ok(None)
    }

    /// The lines on the paper that a view's clipping planes make, each with what is kept on its left.
    fn window(&self, view: &View, into_view: &Frame, onto_paper: &Frame, warnings: &mut Warnings) -> Result<Vec<Edge>> {
        let p = self.file.parameters(view.entry)?;
        if view.entry.form != 0 {
            return Err(p.fault("is a perspective view, which has no true sizes"));
        }
        if p.integer(7)? != 0 || p.integer(8)? != 0 {
            warnings.push(format!("view {} is clipped in depth, and was read to its whole depth", view.entry.number));
        }
        let mut window = Vec::new();
        // The planes on the left, top, right and bottom, with the direction that each keeps.
        for (index, inward) in (3..).zip([Vector::x(), -Vector::y(), -Vector::x(), Vector::y()]) {
            let Some(pointer) = Some(p.integer(index)?).filter(|&pointer| pointer != 0) else { continue };
            let plane = self.file.entry(pointer, view.entry)?;
            let values = self.file.parameters(plane)?;
            let normal = values.point(1)?.coords;
            let on_plane = into_view
                * self.matrix(plane)?.unwrap_or_default()
                * Point3::from(normal * values.number(4)? / normal.norm_squared());
            let [start, finish] =
                [on_plane, on_plane - left_of(inward).push(0.0)].map(|point| (onto_paper * point).xy());
            window.extend(start.iter().all(|part| part.is_finite()).then_some(Edge::line(start, finish)));
        }
        Ok(window)
    }
}
