//! Picks loops by conditions on their own and their sheet's attributes.

use std::collections::BTreeSet;

use compact_str::ToCompactString;

use super::classify::Classifier;
use super::condition::Condition;
use super::measure::Measures;
use crate::planar::region::material::bounding_loops;
use crate::sheet::{Attributes, Loop, Number, Sheet, Text, Warnings, keys};
use crate::{Error, Result};

/// Keeps the loops for which every condition holds, sheet after sheet.
pub struct Selector {
    conditions: Vec<Condition>,
    invert: bool,
    classifier: Classifier,
    /// The keys of the conditions that have no meaning of their own, and that no record has had yet.
    unseen: BTreeSet<String>,
    /// The keys of the records, gathered while some are unseen, to suggest from.
    seen: BTreeSet<Text>,
}

impl Selector {
    /// With `invert`, keeps the other loops instead.
    pub fn new(conditions: Vec<Condition>, invert: bool) -> Self {
        let unseen = conditions.iter().map(Condition::key).filter(|key| keys::known().all(|known| known != *key));
        let unseen = unseen.map(str::to_owned).collect();
        Self { conditions, invert, classifier: Classifier::default(), unseen, seen: BTreeSet::new() }
    }

    /// The sheet with the loops that are kept, or `None` if the sheet's own attributes rule it out.
    ///
    /// A value is the loop's attribute, or else the sheet's, or else is computed from the geometry.
    pub fn select(&mut self, mut sheet: Sheet, warnings: &mut Warnings) -> Result<Option<Sheet>> {
        let kept = self.verdicts(&sheet, warnings)?;
        let ruled_out = self.rules_out(&sheet)?;
        let mut kept = kept.into_iter();
        sheet.loops.retain(|_| kept.next() == Some(true));
        Ok((!ruled_out || !sheet.loops.is_empty()).then_some(sheet))
    }

    /// Whether a sheet's own attributes would keep none of its loops.
    fn rules_out(&self, sheet: &Sheet) -> Result<bool> {
        let (mut any_fails, mut all_hold) = (false, true);
        for condition in &self.conditions {
            match sheet.attributes.get(condition.key()) {
                Some(value) if condition.holds(Some(value), sheet)? => {}
                Some(_) => (any_fails, all_hold) = (true, false),
                // That is for each loop to settle.
                None => all_hold = false,
            }
        }
        Ok(if self.invert { all_hold } else { any_fails })
    }

    /// For each loop, whether it is kept.
    pub(crate) fn verdicts(&mut self, sheet: &Sheet, warnings: &mut Warnings) -> Result<Vec<bool>> {
        self.note_keys(sheet);
        let computed = self.classified(sheet, warnings)?;
        let mut verdicts = Vec::with_capacity(sheet.loops.len());
        for (i, each) in sheet.loops.iter().enumerate() {
            // Every condition is tried, so that one which is an error is so whatever the others say.
            let mut holds = true;
            for condition in &self.conditions {
                holds &= condition.holds(value_of(condition.key(), each, sheet, computed.get(i)).as_deref(), sheet)?;
            }
            verdicts.push(holds != self.invert);
        }
        Ok(verdicts)
    }

    /// To be called after the last sheet. It is an error if no sheet or loop had a key that was asked for.
    pub fn finish(self) -> Result<()> {
        let Some(key) = self.unseen.first() else { return Ok(()) };
        let names = keys::known().map(|name| -> &str { name }).chain(self.seen.iter().map(Text::as_str));
        let nearest = names.map(|name| (strsim::damerau_levenshtein(&key.to_lowercase(), name), name)).min();
        Err(Error::invalid(match nearest {
            Some((..=2, name)) => format!("no loop or sheet has the key {key:?}; did you mean {name}?"),
            _ => format!("no loop or sheet has the key {key:?}; --help lists the keys"),
        }))
    }

    fn note_keys(&mut self, sheet: &Sheet) {
        if !self.unseen.is_empty() {
            let records = sheet.loops.iter().map(|each| &each.attributes).chain([&sheet.attributes]);
            self.seen.extend(records.flat_map(Attributes::iter).map(|(key, _)| Text::from(key)));
            self.unseen.retain(|key| !self.seen.contains(key.as_str()));
        }
    }

    /// What `classify` would say of each loop, if a condition needs that and the loops do not hold it.
    fn classified(&mut self, sheet: &Sheet, warnings: &mut Warnings) -> Result<Vec<Attributes>> {
        let loops = bounding_loops(sheet);
        let missing = self.conditions.iter().map(Condition::key).filter(|key| sheet.attributes.get(key).is_none());
        let needs = |family: &[&str]| {
            let mut keys = missing.clone().filter(|key| family.contains(key));
            keys.any(|key| loops.iter().any(|&i| lacks(&sheet.loops[i], key)))
        };
        match (needs(&keys::NESTING), needs(&keys::SHAPE)) {
            (false, false) => Ok(Vec::new()),
            (_, shapes) => self.classifier.describe(sheet, shapes, warnings),
        }
    }
}

/// Whether a loop's stored attributes neither give `key` nor show that it has none.
fn lacks(which: &Loop, key: &str) -> bool {
    which.attributes.get(key).is_none() && !settles(which, key)
}

/// Whether a loop's stored attributes show that it rightly lacks `key`, as a rectangle lacks a diameter.
fn settles(which: &Loop, key: &str) -> bool {
    match key {
        "inside" => which.attributes.get("nesting").is_some(),
        _ => keys::SHAPE.contains(&key) && which.attributes.get("group").is_some(),
    }
}

/// A loop's value for `key`: its own, or its sheet's, or else what its geometry gives.
fn value_of(key: &str, which: &Loop, sheet: &Sheet, computed: Option<&Attributes>) -> Option<Text> {
    if let Some(stored) = which.attributes.get(key).or_else(|| sheet.attributes.get(key)) {
        return Some(stored.into());
    }
    match key {
        "loop" => Some(which.id.to_compact_string()),
        "kind" => Some(which.kind().name().into()),
        "tolerance" => Some(Number(sheet.tolerance().get()).to_compact_string()),
        _ if keys::MEASURES.contains(&key) => Some(Number(Measures::of_loop(which)?.get(key)?).to_compact_string()),
        _ => computed.filter(|_| !settles(which, key))?.get(key).map(Text::from),
    }
}
