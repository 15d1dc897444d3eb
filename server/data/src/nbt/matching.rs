//! Comparing NBT with a pattern, and merging one compound into another, as the game does.

use super::{Compound, List, Value, elements};

/// Whether `nbt` has all that `pattern` has. A list must hold each of the pattern's elements, in any order, and an
/// empty one matches only an empty one. All else must be equal, in type too.
pub fn matches(pattern: &Compound, nbt: &Compound) -> bool {
    pattern.iter().all(|(key, wanted)| nbt.get(key).is_some_and(|value| value_matches(wanted, value)))
}

/// The same for any two values.
pub fn value_matches(pattern: &Value, value: &Value) -> bool {
    match (pattern, value) {
        (Value::Compound(pattern), Value::Compound(value)) => matches(pattern, value),
        (Value::List(pattern), Value::List(value)) => list_matches(pattern, value),
        _ => pattern == value,
    }
}

/// Copies `from` over `into`. Compounds that both have under one key are merged in turn. Says whether that changed it.
pub fn merge(into: &mut Compound, from: &Compound) -> bool {
    let mut has_changed = false;
    for (key, new) in from {
        has_changed |= match (into.get_mut(key), new) {
            (Some(Value::Compound(old)), Value::Compound(new)) => merge(old, new),
            _ => into.insert(key.clone(), new.clone()).as_ref() != Some(new),
        };
    }
    has_changed
}

fn list_matches(pattern: &List, list: &List) -> bool {
    fn holds_all<T>(wanted: &[T], all: &[T], test: impl Fn(&T, &T) -> bool) -> bool {
        wanted.iter().all(|wanted| all.iter().any(|own| test(wanted, own)))
    }
    match (pattern, list) {
        _ if pattern.is_empty() => list.is_empty(),
        (List::Compound(wanted), List::Compound(all)) => holds_all(wanted, all, matches),
        (List::List(wanted), List::List(all)) => holds_all(wanted, all, list_matches),
        (List::String(wanted), List::String(all)) => holds_all(wanted, all, PartialEq::eq),
        _ => {
            pattern.element_tag() == list.element_tag()
                && holds_all(&elements(pattern), &elements(list), PartialEq::eq)
        }
    }
}
