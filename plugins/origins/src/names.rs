//! The packs' English names, which a vanilla client cannot look up for itself.

use std::collections::HashMap;

use serde_json::Value;
use skyholm_data::text::titled;

use crate::prelude::*;

/// A name or description is cut to this, so that a menu stays within what a packet holds.
const MAX_CHARACTERS: usize = 2048;

/// Every pack's `en_us.json`, the highest pack's words standing.
#[derive(Default)]
pub(crate) struct Names(pub HashMap<String, String>);

impl Names {
    pub fn read(pack: &Pack) -> Self {
        Self(skyholm_game::advancements::english_words(pack))
    }

    /// The name of an origin, layer or power: its field, or else its language key, or else from its id.
    pub fn name(&self, kind: &str, id: &str, root: Node) -> String {
        let fallback = || titled(id.rsplit([':', '/']).next().unwrap_or(id));
        self.field(kind, id, root, "name").filter(|name| !name.trim().is_empty()).unwrap_or_else(fallback)
    }

    /// A field of one of those, or else the words under `kind.namespace.path.field`.
    pub fn field(&self, kind: &str, id: &str, root: Node, field: &str) -> Option<String> {
        let key = || Value::from(format!("{kind}.{}.{field}", id.replacen(':', ".", 1)));
        let by_key = || Some(key()).filter(|key| self.0.contains_key(key.as_str().unwrap_or_default()));
        root.get(field).json().cloned().or_else(by_key).map(|value| self.plain(&value))
    }

    /// A language key, literal text or a text component, as plain words.
    pub fn plain(&self, value: &Value) -> String {
        let mut words = String::new();
        match value {
            Value::String(key) => words.push_str(self.0.get(key).unwrap_or(key)),
            component => self.flatten(component, &mut words),
        }
        words.chars().take(MAX_CHARACTERS).collect()
    }

    fn flatten(&self, component: &Value, words: &mut String) {
        match component {
            _ if words.len() > 4 * MAX_CHARACTERS => {}
            Value::String(text) => words.push_str(text),
            Value::Array(parts) => parts.iter().for_each(|part| self.flatten(part, words)),
            Value::Object(_) => {
                if let Some(key) = component["translate"].as_str() {
                    let known = self.0.get(key).map(String::as_str).or(component["fallback"].as_str());
                    for (index, piece) in known.unwrap_or(key).split("%s").enumerate() {
                        index.checked_sub(1).inspect(|&index| self.flatten(&component["with"][index], words));
                        words.push_str(piece);
                    }
                }
                ["text", "extra"].into_iter().for_each(|key| self.flatten(&component[key], words));
            }
            Value::Null => {}
            other => words.push_str(&other.to_string()),
        }
    }
}
