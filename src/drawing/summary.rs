//! What a drawing holds, so that a user knows which options to give.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::flatten::Flattener;
use super::{Drawing, Reading, Sketch, Style};
use crate::Result;
use crate::geom::Bounds;
use crate::sheet::{Attributes, Number, Sheet, Table, Text, Units, Warnings};

/// Facts about a file, and its entities by layer and type.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// `format`, `version`, `units`, `extent` and, for a CAD file, `colours`, each with its value.
    pub facts: Vec<(&'static str, String)>,
    /// The columns are `layer`, `state`, `style`, `type` and `count`. Blocks count once for each insert.
    pub entities: Table,
}

impl Summary {
    fn new(format: &str, version: Option<&str>, units: Option<Units>, bounds: Bounds) -> Self {
        let show = |value: f64| Number::rounded(value, 9);
        let extent =
            format!("{},{} to {},{}", show(bounds.min.x), show(bounds.min.y), show(bounds.max.x), show(bounds.max.y));
        let facts = vec![
            ("format", format.to_owned()),
            ("version", version.unwrap_or("not given").to_owned()),
            ("units", units.map_or("not given", Units::name).to_owned()),
            ("extent", if bounds.is_empty() { "none".to_owned() } else { extent }),
        ];
        Self { facts, entities: Table::new(["layer", "state", "style", "type", "count"]) }
    }

    /// The summary of a sheet that was read from HL or the list form.
    pub(crate) fn of_sheet(sheet: &Sheet, format: &str) -> Self {
        let (mut summary, sketch) = (Self::new(format, None, sheet.units(), sheet.bounds()), Sketch::of_sheet(sheet));
        let mut counts: BTreeMap<[&str; 3], usize> = BTreeMap::new();
        for (bundle, half) in
            sketch.bundles.iter().flat_map(|bundle| bundle.half_edges.iter().map(move |half| (bundle, half)))
        {
            let (layer, style) =
                (bundle.layer_of(half).unwrap_or("0"), bundle.attributes.get("style").unwrap_or("solid"));
            *counts.entry([layer, style, if half.edge.arc.is_some() { "arc" } else { "line" }]).or_default() += 1;
        }
        for ([layer, style, kind], count) in counts {
            summary.entities.push([layer.into(), "on".into(), style.into(), kind.into(), count.into()]);
        }
        summary
    }
}

impl Drawing {
    /// Counts every entity, shown or not. The extent is that of all the lines and arcs.
    pub fn summary(&self, warnings: &mut Warnings) -> Result<Summary> {
        let ((space, _), everything) = (self.space(warnings)?, Reading { all: true, ..Reading::default() });
        let mut flat = Flattener::new(self, &everything, Units::tolerance(self.units).get(), false);
        flat.tally = Some(BTreeMap::new());
        flat.run(space, None)?;
        let named = |((layer, style, kind), count): ((u32, Style, u32), usize)| {
            let name = self.layers.name(layer);
            let state = match self.layers.get(layer) {
                layer if layer.frozen => "frozen",
                layer if layer.off || name.eq_ignore_ascii_case("defpoints") => "off",
                _ => "on",
            };
            ((name, state, style, self.kinds.name(kind)), count)
        };
        let counts: BTreeMap<(&Text, _, _, &Text), usize> =
            flat.tally.take().into_iter().flatten().map(named).collect();
        let laid = flat.finish(Attributes::default())?;
        let bounds = laid.bundles.iter().map(|bundle| bundle.bounds()).collect();
        let mut summary = Summary::new(self.format, self.version.as_deref(), self.units, bounds);
        let colours = laid.pens.iter().map(|pen| pen.colour.0).sorted().dedup().join(",");
        summary.facts.push(("colours", if colours.is_empty() { "none".to_owned() } else { colours }));
        for ((layer, state, style, kind), count) in counts {
            summary.entities.push([
                layer.as_str().into(),
                state.into(),
                style.name().into(),
                kind.as_str().into(),
                count.into(),
            ]);
        }
        Ok(summary)
    }
}
