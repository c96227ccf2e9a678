//! The `key=value` pairs that end a record.

use std::fmt::Display;
use std::sync::Arc;

use compact_str::{CompactString, ToCompactString};

use super::{Number, parse_number};

/// A short string that needs no allocation.
pub type Text = CompactString;

/// Keys and their values, in the order in which they were first set. Clones share their storage.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Attributes(Option<Arc<Shared>>);

#[derive(Clone, Debug, Default, PartialEq)]
struct Shared {
    pairs: Vec<(Text, Text)>,
    /// The words in which a feature's sheet carries exact faces. They go wherever its pairs go, and are none of them.
    brep: Option<Arc<String>>,
}

impl Attributes {
    /// Takes pairs whose keys differ from one another.
    pub(crate) fn from_pairs(pairs: Vec<(Text, Text)>) -> Self {
        Self((!pairs.is_empty()).then(|| Arc::new(Shared { pairs, brep: None })))
    }

    /// The pairs, in order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().flat_map(|shared| &shared.pairs).map(|(key, value)| (key.as_str(), value.as_str()))
    }

    /// Whether there are no pairs.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The value of `key`.
    #[inline]
    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.as_ref()?.pairs.iter().find(|(name, _)| name == key).map(|(_, value)| value.as_str())
    }

    /// The value of `key`, if it is a number.
    pub fn number(&self, key: &str) -> Option<f64> {
        parse_number(self.get(key)?.as_bytes())
    }

    /// Sets `key`, in place if it is there already.
    pub fn set(&mut self, key: &str, value: impl Display) {
        let (pairs, value) = (&mut Arc::make_mut(self.0.get_or_insert_default()).pairs, value.to_compact_string());
        match pairs.iter_mut().find(|(name, _)| name == key) {
            Some(pair) => pair.1 = value,
            None => pairs.push((key.into(), value)),
        }
    }

    /// Sets `key` to a number, written as HL writes numbers.
    pub(crate) fn set_number(&mut self, key: &str, value: f64) {
        self.set(key, Number(value));
    }

    /// These attributes with `key` set.
    pub fn with(mut self, key: &str, value: impl Display) -> Self {
        self.set(key, value);
        self
    }

    /// These attributes less those whose keys are `unwanted`.
    #[inline]
    pub fn without(&self, unwanted: impl Fn(&str) -> bool) -> Self {
        if self.is_empty() || !self.iter().any(|(key, _)| unwanted(key)) {
            return self.clone();
        }
        let mut kept: Self = self.iter().filter(|(key, _)| !unwanted(key)).collect();
        if let Some((kept, all)) = kept.0.as_mut().zip(self.0.as_ref()) {
            Arc::make_mut(kept).brep = all.brep.clone();
        }
        kept
    }

    /// The words of the exact faces that a feature's sheet carries, in lines.
    pub(crate) fn brep(&self) -> Option<&str> {
        self.0.as_ref()?.brep.as_deref().map(String::as_str)
    }

    /// The same, to be changed. They are empty if there were none.
    pub(crate) fn brep_mut(&mut self) -> &mut String {
        Arc::make_mut(Arc::make_mut(self.0.get_or_insert_default()).brep.get_or_insert_default())
    }
}

/// The keys must differ from one another.
impl<K: Into<Text>, V: Into<Text>> FromIterator<(K, V)> for Attributes {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut pairs: Vec<_> = pairs.into_iter().map(|(key, value)| (key.into(), value.into())).collect();
        // A sheet may have a million of these, and each may have grown to twice the room that it needs.
        pairs.shrink_to_fit();
        Self::from_pairs(pairs)
    }
}
