//! Chat text: vanilla's translation keys for clients, and plain English for the console.

pub use valence_protocol::text::{Color, IntoText, TextContent};

use crate::Text;

/// A message that each client shows in its own language. Arguments are always literal text.
///
/// The key must be in `tables/console.txt`, which words it for the console.
pub fn translated(key: &'static str, arguments: &[&dyn std::fmt::Display]) -> Text {
    Text::translate(key, arguments.iter().map(|value| Text::text(value.to_string())).collect::<Vec<_>>())
}

/// The text without styles, in English.
pub fn to_plain(text: &Text) -> String {
    let mut plain = match &text.content {
        TextContent::Text { text } => text.to_string(),
        TextContent::Translate { translate, with } => {
            let mut pieces = console_wording(translate).unwrap_or(translate).split("{}");
            let mut plain = pieces.next().unwrap_or("").to_owned();
            for (index, piece) in pieces.enumerate() {
                plain.extend(with.get(index).map(to_plain));
                plain.push_str(piece);
            }
            plain
        }
        _ => String::new(),
    };
    plain.extend(text.extra.iter().map(to_plain));
    plain
}

/// A name such as `shadow_games` with spaces and capitals, cut to a length that fits a screen.
pub fn titled(name: &str) -> String {
    let words = name.split(['_', ' ']).filter(|word| !word.is_empty()).map(|word| {
        let mut characters = word.chars();
        characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect::<String>()
    });
    words.collect::<Vec<_>>().join(" ").chars().take(128).collect()
}

/// Literal text as the JSON that signs and item names store.
pub fn literal_json(text: &str) -> String {
    serde_json::json!({ "text": text }).to_string()
}

/// Whether JSON has the shape of a text component. A client disconnects on one that has not.
pub fn is_component(json: &str) -> bool {
    use serde_json::Value;
    fn is_valid(value: &Value) -> bool {
        let all_valid = |list: &Value| {
            list.as_array().is_some_and(|parts| !parts.is_empty() && parts.iter().all(is_valid))
        };
        match value {
            Value::Null => false,
            Value::Array(_) => all_valid(value),
            Value::Object(fields) => {
                let has_text = ["text", "translate", "keybind", "selector"]
                    .iter()
                    .any(|&key| fields.get(key).is_some_and(Value::is_string));
                let has_arguments = |with: &Value| with == &Value::Array(Vec::new()) || all_valid(with);
                has_text
                    && fields.get("extra").is_none_or(all_valid)
                    && fields.get("with").is_none_or(has_arguments)
            }
            _ => true,
        }
    }
    serde_json::from_str(json).is_ok_and(|value| is_valid(&value))
}

/// The text without each section sign and the letter after it. A line's end is not taken for that letter.
pub fn without_colour_codes(text: &str) -> String {
    let mut pieces = text.split('§');
    let first = pieces.next().unwrap_or("");
    let rest = pieces.map(|piece| piece.strip_prefix(|code: char| code != '\n').unwrap_or(piece));
    [first].into_iter().chain(rest).collect()
}

/// Whether vanilla allows this character in chat, commands and signs.
pub fn is_chat_character(character: char) -> bool {
    character >= ' ' && character != '§' && character != '\u{7f}'
}

fn console_wording(key: &str) -> Option<&'static str> {
    include_str!("../tables/console.txt").lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(' '))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arguments_stay_text() {
        assert_eq!(to_plain(&translated("chat.type.text", &[&"{}", &"%s {}"])), "<{}> %s {}");
    }
}
