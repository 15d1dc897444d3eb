//! The types of powers, conditions and actions, by id.

use std::any::{Any, TypeId};

use rustc_hash::FxHashMap;

use crate::prelude::*;

/// Reads a power's fields into it. `None` if one that it needs is missing or wrong.
pub type PowerReader = fn(Fields, &mut Power) -> Option<()>;
/// The same for a condition. `inverted` is read for it.
pub type ConditionReader<S> = fn(Fields) -> Option<Condition<S>>;
/// The same for an action.
pub type ActionReader<S> = fn(Fields) -> Option<Action<S>>;

/// Every type that files can name.
///
/// A name with no namespace is Apoli's, and also answers to `origins:`. Any other is spelled whole.
#[derive(Default)]
pub struct Types(FxHashMap<TypeId, BTreeMap<&'static str, Box<dyn Any + Send + Sync>>>);

impl Types {
    /// Adds a type of power.
    pub fn power(&mut self, name: &'static str, read: PowerReader) -> &mut Self {
        self.add(name, read)
    }

    /// Adds a type of condition.
    pub fn condition<S: Subject>(&mut self, name: &'static str, read: ConditionReader<S>) -> &mut Self {
        self.add(name, read)
    }

    /// Adds a type of action.
    pub fn action<S: Subject>(&mut self, name: &'static str, read: ActionReader<S>) -> &mut Self {
        self.add(name, read)
    }

    pub(crate) fn find<R: Any + Copy>(&self, id: &str) -> Option<R> {
        let all = self.0.get(&TypeId::of::<R>())?;
        let found = all.get(id).or_else(|| all.get(own_name(id)?))?;
        found.downcast_ref().copied()
    }

    /// The names of the types that have this kind of reader.
    pub fn names<R: Any>(&self) -> impl Iterator<Item = &'static str> {
        self.0.get(&TypeId::of::<R>()).into_iter().flat_map(|all| all.keys().copied())
    }

    fn add<R: Any + Send + Sync>(&mut self, name: &'static str, read: R) -> &mut Self {
        self.0.entry(TypeId::of::<R>()).or_default().insert(name, Box::new(read));
        self
    }
}

/// The name within the mod's namespaces, unless the id is an add-on's.
pub(crate) fn own_name(id: &str) -> Option<&str> {
    match id.split_once(':') {
        Some(("origins" | "apoli", name)) => Some(name),
        Some(_) => None,
        None => Some(id),
    }
}
