//! Comparing parts that are named on a command line.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use itertools::Itertools;
use rayon::prelude::*;

use super::input::Input;
use super::parts::Part;
use super::tool::Tool;
use crate::features::decompose::{Level, Stock, decompose};
use crate::features::similarity::{Measure, Signature, families};
use crate::formats::{Format, step};
use crate::sheet::{Table, Warnings};
use crate::solid::{Mesh, Picture, Vector3};

/// Facets stray by this many millimetres in the picture of a match. It is small, and one of several in a file.
const THUMBNAIL_CHORD: f64 = 0.2;
/// The place of the part with which the others are compared.
const QUERY: usize = 0;

/// The parts that could be read. The first is the query.
pub struct Library<'a> {
    measure: &'a Measure,
    parts: Vec<Entry>,
}

/// One part of a library.
struct Entry {
    input: Input,
    /// Its path, as it was given.
    name: String,
    signature: Signature,
}

/// How alike the parts at two places are.
struct Score {
    a: usize,
    b: usize,
    similarity: f64,
}

impl<'a> Library<'a> {
    /// Reads STEP files and decompositions. One that cannot be read is warned of, unless it is the first.
    /// It is an error if only the first of several can be read.
    pub fn read(tool: &Tool, files: &[PathBuf], measure: &'a Measure) -> Result<Self> {
        let inputs = Input::all(files);
        let results: Vec<_> = tool.work(&inputs[QUERY], |_| {
            Ok(inputs.par_iter().map(|input| read_signature(tool, input, measure)).collect())
        })?;
        // The files were read in parallel, and their messages are given now, in order.
        let mut parts = Vec::with_capacity(results.len());
        for (place, (input, result)) in inputs.into_iter().zip(results).enumerate() {
            match result {
                Ok((signature, warnings)) => {
                    tool.warn(&input, warnings)?;
                    parts.push(Entry { input, name: files[place].to_string_lossy().into_owned(), signature });
                }
                Err(error) if place == QUERY => return Err(error),
                Err(error) => tool.pass_over(error)?,
            }
        }
        ensure!(parts.len() > 1 || files.len() == 1, "none of the parts to compare with could be read");
        Ok(Self { measure, parts })
    }

    fn similarity(&self, a: usize, b: usize) -> f64 {
        self.measure.similarity(&self.parts[a].signature, &self.parts[b].signature)
    }

    /// The scores of one part against the others: as they were named, or only the `top` few, best first.
    fn scores_of(&self, a: usize, top: Option<usize>) -> Vec<Score> {
        let others = (0..self.parts.len()).into_par_iter().filter(|&b| b != a);
        let mut scores: Vec<Score> = others.map(|b| Score { a, b, similarity: self.similarity(a, b) }).collect();
        if let Some(top) = top {
            let name = |score: &Score| &self.parts[score.b].name;
            scores.sort_by(|x, y| y.similarity.total_cmp(&x.similarity).then_with(|| name(x).cmp(name(y))));
            scores.truncate(top);
        }
        scores
    }

    /// The scores of the query, or of `all` the parts in turn.
    fn scores(&self, all: bool, top: Option<usize>) -> impl Iterator<Item = Score> {
        let queries = if all { self.parts.len() } else { 1 };
        (0..queries).flat_map(move |a| self.scores_of(a, top))
    }

    /// The table `a b similarity`, for the query or for `all` parts.
    pub fn table(&self, all: bool, top: Option<usize>) -> Table {
        let mut table = Table::new(["a", "b", "similarity"]);
        for Score { a, b, similarity } in self.scores(all, top) {
            table.push([self.parts[a].name.as_str().into(), self.parts[b].name.as_str().into(), similarity.into()]);
        }
        table
    }

    /// The same table, with the column `stock` for how alike the stocks are.
    pub fn table_with_stocks(&self, all: bool, top: Option<usize>) -> Table {
        let mut table = Table::new(["a", "b", "similarity", "stock"]);
        for Score { a, b, similarity } in self.scores(all, top) {
            let (a, b) = (&self.parts[a], &self.parts[b]);
            let stock = self.measure.stock_similarity(&a.signature, &b.signature);
            table.push([a.name.as_str().into(), b.name.as_str().into(), similarity.into(), stock.into()]);
        }
        table
    }

    /// The groups and features that match, for the same pairs.
    pub fn explanations(&self, all: bool, top: Option<usize>) -> Vec<Table> {
        let named = |part: usize| (self.parts[part].name.as_str(), &self.parts[part].signature);
        self.scores(all, top).map(|Score { a, b, .. }| self.measure.explain(named(a), named(b))).collect()
    }

    /// The table `family part`, in which parts that score `least` or more are in one family.
    pub fn families(&self, least: f64) -> Table {
        let links = (0..self.parts.len()).flat_map(|a| {
            let alike = (0..a).into_par_iter().filter(|&b| self.similarity(a, b) >= least);
            alike.map(|b| (a, b)).collect::<Vec<_>>()
        });
        let numbers = families(self.parts.len(), links);
        let mut table = Table::new(["family", "part"]);
        for part in (0..self.parts.len()).sorted_by_key(|&part| numbers[part]) {
            table.push([numbers[part].into(), self.parts[part].name.as_str().into()]);
        }
        table
    }

    /// The query and its `top` matches, each with its name and score.
    pub fn pictures(&self, tool: &Tool, top: usize, eye: Vector3) -> Result<Vec<(Picture, String)>> {
        let query = &self.parts[QUERY];
        let mut pictures = vec![(query.picture(tool, eye)?, query.caption())];
        for Score { b, similarity, .. } in self.scores_of(QUERY, Some(top)) {
            let part = &self.parts[b];
            pictures.push((part.picture(tool, eye)?, format!("{}: {similarity:.2}", part.caption())));
        }
        Ok(pictures)
    }
}

impl Entry {
    /// A signature keeps no geometry, so the file is read again.
    fn picture(&self, tool: &Tool, eye: Vector3) -> Result<Picture> {
        let part = tool.part(&self.input)?;
        let mesh = tool.work(&self.input, |warnings| match part {
            Part::Solids(solids) => Mesh::of_solids(&solids, THUMBNAIL_CHORD),
            Part::Model(model) => Ok(model.shape(THUMBNAIL_CHORD, warnings)?.mesh()),
        })?;
        Ok(Picture::plain(&mesh, eye))
    }

    fn caption(&self) -> String {
        self.input.file_name().unwrap_or_else(|| self.name.clone())
    }
}

/// The signature of a STEP file or a decomposition, with its warnings, which are not yet shown.
fn read_signature(tool: &Tool, input: &Input, measure: &Measure) -> Result<(Signature, Warnings)> {
    let source = input.open()?;
    if source.format() == Format::Step {
        return tool.quietly(input, |warnings| {
            let solids = step::read(source, warnings)?;
            measure.signature(decompose(&solids, Level::Negative, Stock::Auto, warnings)?.sheets())
        });
    }
    let mut sheets = Vec::new();
    input.sheets(source, |_, sheet| {
        sheets.push(sheet);
        Ok(())
    })?;
    tool.quietly(input, |_| measure.signature(&sheets))
}
