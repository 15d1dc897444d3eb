//! A count of all that could not be carried over as it was.

use std::collections::BTreeMap;

use skyholm_data::full_id;

/// How often each thing that 1.20.1 lacks was met, and what became of it.
#[derive(Clone, Debug, Default)]
pub struct Substitutions(BTreeMap<Substitution, u64>);

/// One thing that 1.20.1 lacks.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Substitution {
    /// Such as `block` or `item`.
    pub kind: &'static str,
    /// Its id, with a namespace.
    pub id: String,
    /// The name of its stand-in, or else a few words.
    pub outcome: &'static str,
}

impl Substitutions {
    /// The outcome of what is saved with its holder, and which the game then passes over.
    pub const INERT: &'static str = "kept in the data, with no effect";
    /// The outcome of what is not saved.
    pub const LEFT_OUT: &'static str = "left out";

    /// Counts some more of one.
    pub fn add(&mut self, kind: &'static str, id: &str, outcome: &'static str, count: u64) {
        *self.0.entry(Substitution { kind, id: full_id(id), outcome }).or_default() += count;
    }

    /// Adds the counts of another.
    pub fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|(key, count)| *self.0.entry(key).or_default() += count);
    }

    /// Each with its count, by kind and id.
    pub fn counts(&self) -> impl Iterator<Item = (&Substitution, u64)> {
        self.0.iter().map(|(key, &count)| (key, count))
    }
}
