//! The packs' own words, which an unmodified client lacks.

use std::collections::HashMap;

use serde_json::Value;
use skyholm_formats::pack::Pack;

/// By language key, what every pack's `en_us.json` says. The highest pack's words stand.
pub fn english_words(pack: &Pack) -> HashMap<String, String> {
    let mut all = HashMap::new();
    for file in pack.data.languages() {
        let document = pack.data_json(file);
        let entries = document.root().entries();
        all.extend(entries.filter_map(|(key, own)| Some((key.into(), own.json()?.as_str()?.into()))));
    }
    all
}

/// Gives each translated part of some text its words as a `fallback`, for as long as there is room for them.
pub fn add_fallbacks(text: &mut Value, words: &HashMap<String, String>, free_bytes: &mut usize) {
    let own =
        text["translate"].as_str().and_then(|key| words.get(key)).filter(|own| own.len() <= *free_bytes);
    match text {
        Value::Array(parts) => parts.iter_mut().for_each(|part| add_fallbacks(part, words, free_bytes)),
        Value::Object(keys) => {
            if let Some(own) = own {
                *free_bytes -= own.len();
                keys.entry("fallback").or_insert_with(|| own.as_str().into());
            }
            keys.values_mut().for_each(|part| add_fallbacks(part, words, free_bytes));
        }
        _ => {}
    }
}
