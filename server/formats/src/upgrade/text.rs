//! Text as 1.20.1 stores it: JSON in a string.

use serde_json::{Value as Json, json};
use skyholm_data::nbt::{elements, whole_number};
use skyholm_data::text::{is_component, literal_json};
use skyholm_data::{Compound, CompoundExt, List, Value};

use super::Upgrade;

/// From here on text is NBT.
const NBT_TEXT_VERSION: i32 = 4290;

impl Upgrade<'_> {
    /// What a client could not read becomes literal text.
    pub(super) fn text(&self, value: &Value) -> String {
        let json = match value {
            Value::String(plain) if self.version >= NBT_TEXT_VERSION => literal_json(plain),
            Value::String(json) => json.clone(),
            other => to_json(other).to_string(),
        };
        if is_component(&json) { json } else { literal_json(if json == "null" { "" } else { &json }) }
    }

    pub(super) fn texts(&self, value: Option<&Value>) -> List {
        let Some(Value::List(list)) = value else { return List::End };
        List::String(elements(list).iter().map(|line| self.text(line)).collect())
    }

    /// Makes JSON of the text under a key, if there is any.
    pub fn upgrade_text(&self, holder: &mut Compound, key: &str) {
        if let Some(value) = holder.get_mut(key) {
            *value = self.text(value).into();
        }
    }
}

fn to_json(value: &Value) -> Json {
    match value {
        Value::String(text) => json!(text),
        Value::Byte(flag) => json!(*flag != 0),
        Value::List(list) => elements(list).iter().map(to_json).collect(),
        Value::Compound(wrapper) if let Some(inner) = wrapper.get("") => to_json(inner),
        Value::Compound(fields) => {
            let fields = fields.iter().filter_map(|(key, value)| match (key.as_str(), value) {
                ("click_event", Value::Compound(click)) => {
                    let value = ["command", "url", "value"].into_iter().find_map(|key| click.string(key))?;
                    Some(("clickEvent".into(), json!({ "action": click.string("action")?, "value": value })))
                }
                ("hover_event", Value::Compound(hover)) => Some((
                    "hoverEvent".into(),
                    json!({ "action": "show_text", "contents": to_json(hover.get("value")?) }),
                )),
                _ => Some((key.clone(), to_json(value))),
            });
            Json::Object(fields.collect())
        }
        number => json!(whole_number(number)),
    }
}
