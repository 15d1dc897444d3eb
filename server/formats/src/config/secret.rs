//! A password that cannot be printed by accident.

use std::fmt;

/// Text that must never reach a log. It has no `Display`, and its `Debug` hides it.
#[derive(Clone, Default)]
pub struct Secret(String);

impl Secret {
    /// Keeps the text exactly as it is.
    pub fn new(text: &str) -> Self {
        Self(text.to_owned())
    }

    /// The text, to be compared with and for nothing else.
    pub fn expose(&self) -> &str {
        &self.0
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("(hidden)")
    }
}
