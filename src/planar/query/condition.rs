//! One condition on an attribute, such as `role=hole`, `area<2` or `layer=CUT*`.

use std::cmp::Ordering;
use std::str::FromStr;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::space0;
use nom::combinator::value;
use nom::sequence::delimited;
use nom::{IResult, Parser};

use crate::sheet::keys::{self, Quantity};
use crate::sheet::{Glob, Length, Sheet, parse_number};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// One of the values after the relation.
#[derive(Clone, Debug)]
struct Wanted {
    pattern: Glob,
    number: Option<Length>,
}

/// A key, a relation and a value. `=` and `!=` take globs, and several values parted by commas.
#[derive(Clone, Debug)]
pub struct Condition {
    key: String,
    relation: Relation,
    wanted: Vec<Wanted>,
}

fn key_and_relation(text: &str) -> IResult<&str, (&str, Relation)> {
    let key = take_while1(|c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '.'));
    let relation = alt((
        value(Relation::Unequal, tag("!=")),
        value(Relation::AtMost, tag("<=")),
        value(Relation::AtLeast, tag(">=")),
        value(Relation::Equal, alt((tag("=="), tag("=")))),
        value(Relation::Less, tag("<")),
        value(Relation::Greater, tag(">")),
    ));
    (delimited(space0, key, space0), relation, space0).map(|(key, relation, _)| (key, relation)).parse(text)
}

impl FromStr for Condition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let fault = |why: &str| Error::invalid(format!("the condition {text:?} {why}"));
        let (values, (key, relation)) =
            key_and_relation(text).map_err(|_| fault("is not KEY=VALUE, nor a comparison such as 'area<2'"))?;
        let read = |word: &str| Wanted::read(word, key, relation).map_err(|why| fault(&why));
        let wanted =
            if relation.orders() { vec![read(values)?] } else { values.split(',').map(read).collect::<Result<_>>()? };
        Ok(Self { key: key.to_owned(), relation, wanted })
    }
}

impl Relation {
    /// Whether it asks which of two numbers is the greater.
    fn orders(self) -> bool {
        !matches!(self, Self::Equal | Self::Unequal)
    }
}

impl Wanted {
    /// Reads one value. It is a fault if no value of the `key` could stand in this relation to it.
    fn read(word: &str, key: &str, relation: Relation) -> Result<Self, String> {
        let quantity = keys::quantity(key);
        // A word that is no number may still be a pattern. If a number is needed, that is said below.
        let number = match quantity {
            Quantity::Length => word.parse().ok(),
            Quantity::Number | Quantity::Other => parse_number(word.trim().as_bytes()).map(Length::bare),
        };
        if (relation.orders() || quantity != Quantity::Other) && number.is_none() && word != "*" {
            return Err("needs a number after its relation".into());
        }
        let pattern = Glob::new(word, key == "layer");
        if let Some(known) = keys::values(key)
            && !known.iter().any(|name| pattern.matches(name))
        {
            return Err(format!("can never hold: {key} is one of {}", known.join(", ")));
        }
        Ok(Self { pattern, number })
    }
}

impl Condition {
    /// Whether `text` is meant as a condition, be it a good one or not.
    pub fn resembles(text: &str) -> bool {
        key_and_relation(text).is_ok()
    }

    pub(crate) fn key(&self) -> &str {
        &self.key
    }

    /// Whether the condition holds for a value on `sheet`. Lengths within the tolerance are equal.
    pub(crate) fn holds(&self, actual: Option<&str>, sheet: &Sheet) -> Result<bool> {
        let Some(actual) = actual else { return Ok(self.relation == Relation::Unequal) };
        let number = parse_number(actual.as_bytes());
        let mut equal = false;
        for wanted in &self.wanted {
            let order = match (number, wanted.number) {
                (Some(have), Some(want)) => Some(self.compare(have, want.resolve(sheet.units())?, sheet)),
                _ => None,
            };
            match self.relation {
                Relation::Less => return Ok(order.is_some_and(Ordering::is_lt)),
                Relation::AtMost => return Ok(order.is_some_and(Ordering::is_le)),
                Relation::Greater => return Ok(order.is_some_and(Ordering::is_gt)),
                Relation::AtLeast => return Ok(order.is_some_and(Ordering::is_ge)),
                Relation::Equal | Relation::Unequal => {
                    // A layer named 01 is not the layer named 1.
                    equal |= wanted.pattern.matches(actual) || (order == Some(Ordering::Equal) && self.key != "layer");
                }
            }
        }
        Ok(equal == (self.relation == Relation::Equal))
    }

    fn compare(&self, have: f64, want: f64, sheet: &Sheet) -> Ordering {
        /// Areas and angles that agree to this share are equal.
        const AGREE: f64 = 1e-9;
        let is_length = keys::quantity(&self.key) == Quantity::Length && self.key != "tolerance";
        let slack = if is_length { sheet.tolerance().get() } else { AGREE * want.abs() };
        if (have - want).abs() <= slack { Ordering::Equal } else { have.total_cmp(&want) }
    }
}
