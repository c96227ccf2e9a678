//! What an operation left out or could not do.

/// Messages for the user, in order. The library collects them and the caller shows them.
///
/// A warning says that the answer may be wrong or incomplete. A notice says what was done to reach a sound one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Warnings {
    warnings: Vec<String>,
    notices: Vec<String>,
}

impl Warnings {
    /// Adds a warning.
    pub fn push(&mut self, message: impl Into<String>) {
        self.warnings.push(message.into());
    }

    /// Takes the warnings, leaving none.
    pub fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// Adds a notice.
    pub fn notice(&mut self, message: impl Into<String>) {
        self.notices.push(message.into());
    }

    /// Takes the notices, leaving none.
    pub fn take_notices(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notices)
    }

    /// Moves the messages of `other` here.
    pub(crate) fn append(&mut self, mut other: Self) {
        self.warnings.append(&mut other.warnings);
        self.notices.append(&mut other.notices);
    }
}
