//! Reading the values of a file. What is missing asks for nothing.

use serde_json::Value;
use skyholm_data::short_id;

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn one_or_many(value: &Value) -> &[Value] {
    if value.is_array() || value.is_null() { list(value) } else { std::slice::from_ref(value) }
}

/// An id without `minecraft:`.
pub fn name(value: &Value) -> &str {
    short_id(value.as_str().unwrap_or(""))
}

/// In quotes or not.
pub fn figure(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
}

/// In quotes or not.
pub fn flag(value: &Value) -> Option<bool> {
    value.as_bool().or_else(|| value.as_str()?.parse().ok())
}

/// Whether a flag is missing, or says this.
pub fn agrees(wanted: &Value, actual: bool) -> bool {
    flag(wanted).is_none_or(|wanted| wanted == actual)
}

/// Whether a number is the one given, or within `{min, max}` with either left out.
pub fn is_within(range: &Value, number: f64) -> bool {
    let end = |key| figure(range).or_else(|| figure(&range[key]));
    end("min").is_none_or(|min| min <= number) && end("max").is_none_or(|max| number <= max)
}

/// Whether each key that an object has, other than those that are `null`, passes a test.
pub fn each_key<'a>(object: &'a Value, mut passes: impl FnMut(&'a str, &'a Value) -> bool) -> bool {
    object.as_object().into_iter().flatten().all(|(key, wanted)| wanted.is_null() || passes(key, wanted))
}
