//! From a drawing to a sketch: which space is read, in which plane, and what is said of the rest.

use super::annotation::{Annotated, Purpose};
use super::census::checked_size;
use super::flatten::Flattener;
use super::omission::{HATCH_IS_SKIPPED, PATCH_IS_SKIPPED};
use super::{Drawing, Frame, Reading, Sketch};
use crate::sheet::{Attributes, Number, Sheet, Triple, Warnings, counted};
use crate::{Error, Result};

/// Points that rise by less than this many tolerances are level.
const LEVEL: f64 = 10.0;

impl Drawing {
    /// The lines and arcs that `reading` takes, with warnings of the geometry that is left out.
    ///
    /// It is an error if there are none.
    pub fn sketch(&self, reading: &Reading, warnings: &mut Warnings) -> Result<Sketch> {
        let Annotated { attributes, bundles, .. } = self.lay(reading, false, warnings)?;
        Ok(Sketch { attributes, bundles })
    }

    /// The same lines and arcs, with the notes, dimensions and filled areas that say what they mean.
    ///
    /// With [`Reading::all`] those are not gathered, and the lines are to be taken literally.
    pub fn annotated(&self, reading: &Reading, warnings: &mut Warnings) -> Result<Annotated> {
        self.lay(reading, !reading.all, warnings)
    }

    fn lay(&self, reading: &Reading, annotate: bool, warnings: &mut Warnings) -> Result<Annotated> {
        let mut attributes = Attributes::default();
        if let Some(units) = self.units {
            attributes.set("units", units);
        }
        reading.settle(&mut attributes, warnings)?;
        let (level, accuracy) = (LEVEL * Sheet::tolerance_in(&attributes).get(), reading.accuracy(&attributes)?);
        reading.check_patterns(self.layers.entries.iter().map(|(name, _)| name.as_str()), warnings);

        let (space, size) = self.space(warnings)?;
        let flatten = |view: Option<Frame>| {
            let mut flat = Flattener::new(self, reading, accuracy, annotate);
            flat.canvas.expected = size;
            flat.run(space, view).map(|()| flat)
        };
        let mut flat = flatten(None)?;
        if flat.canvas.lie.rise > level {
            let plane = flat.canvas.lie.plane();
            let turned = plane.and_then(Frame::try_inverse).map(|view| flatten(Some(view))).transpose()?;
            match turned.filter(|turned| turned.canvas.lie.thickness() <= level).zip(plane) {
                Some((turned, plane)) => {
                    flat = turned;
                    let axis = |column: usize| Triple(plane.matrix().column(column).xyz());
                    attributes = attributes.with("origin", axis(3)).with("normal", axis(2)).with("xdir", axis(0));
                    warnings.push(format!(
                        "the drawing lies in the plane with normal {}, and was read in that plane",
                        axis(2)
                    ));
                }
                None => warnings.push(format!(
                    "the drawing is not flat (its z runs over {}), and was read as seen from above",
                    Number::rounded(flat.canvas.lie.thickness(), 4)
                )),
            }
        }

        let annotated = flat.finish(attributes)?;
        let mut left_out = flat.canvas.omitted.messages(self);
        let is_drawn = |purpose| annotated.pens.iter().any(|pen| pen.purpose == purpose && !pen.unread);
        if !is_drawn(Purpose::Line) {
            left_out.extend(is_drawn(Purpose::Hatch).then(|| format!("a hatch is skipped: {HATCH_IS_SKIPPED}")));
            left_out.extend(is_drawn(Purpose::Patch).then(|| PATCH_IS_SKIPPED.to_owned()));
            if !reading.colours.is_empty() || !reading.skip_colours.is_empty() {
                left_out.push("only some colours were asked for, and --info lists them".to_owned());
            }
            let reasons: String = left_out.iter().map(|reason| format!("; {reason}")).collect();
            return Err(Error::invalid(format!(
                "no lines or arcs to read: the drawing holds {}{reasons}",
                self.contents()
            )));
        }
        for reason in left_out {
            warnings.push(reason);
        }
        if flat.points > 0 {
            warnings.notice(format!("passed over {}, since a point has no edge to cut", counted(flat.points, "point")));
        }
        Ok(annotated)
    }

    /// Model space, or paper space if only that has geometry, and about how many edges it has.
    pub(super) fn space(&self, warnings: &mut Warnings) -> Result<(&super::Space, usize)> {
        let on_paper = !self.model.has_geometry() && self.paper.has_geometry();
        if on_paper {
            warnings.push("model space holds no geometry, so paper space was read instead");
        }
        let space = if on_paper { &self.paper } else { &self.model };
        Ok((space, checked_size(self, space)?))
    }
}
