//! Reading a part, which is a feature model or STEP.

use anyhow::Result;

use super::input::{Input, Inputs};
use super::tool::Tool;
use crate::Error;
use crate::features::model::Model;
use crate::features::recognize::Recognizer;
use crate::formats::{Format, step};
use crate::solid::Solid;

/// What an input holds.
pub enum Part {
    /// The sheets of HL, as features.
    Model(Model),
    /// The bodies of a STEP file.
    Solids(Vec<Solid>),
}

impl Tool {
    /// Reads one input, whichever kind it is.
    pub fn part(&self, input: &Input) -> Result<Part> {
        let source = input.open()?;
        if source.format() == Format::Step {
            return self.work(input, |warnings| step::read(source, warnings)).map(Part::Solids);
        }
        let mut model = Model::default();
        input.sheets(source, |place, sheet| self.work(place, |warnings| model.push(sheet, warnings)))?;
        Ok(Part::Model(model))
    }

    /// Reads the solids of a STEP file.
    pub fn solids(&self, input: &Input) -> Result<Vec<Solid>> {
        let source = input.open()?;
        if source.format() == Format::Hl {
            return Err(
                input.blame(Error::invalid("this is HL, not STEP; pass it through export-part --to step first"))
            );
        }
        self.work(input, |warnings| step::read(source, warnings))
    }

    /// Every sheet of the inputs, as the features of one model. The features of a STEP file are recognised.
    pub fn model(&self, inputs: &Inputs) -> Result<Model> {
        let mut model = Model::default();
        for input in Input::all(&inputs.files) {
            let source = input.open()?;
            if source.format() != Format::Step {
                self.sheets_of(&input, source, inputs, |place, sheet| {
                    self.work(place, |warnings| model.push(sheet, warnings))
                })?;
                continue;
            }
            self.work(&input, |warnings| {
                let recognised = Recognizer::default().recognize(&step::read(source, warnings)?, warnings)?;
                recognised.sheets().try_for_each(|sheet| model.push(sheet.clone(), warnings))
            })?;
        }
        Ok(model)
    }
}
