//! JSON5 as it is written: where a value stands in the text, and changes that keep the comments.

use std::ops::Range;

use serde_json::{Value, json};
use skyholm_data::nbt::MAX_DEPTH;

/// The place of the value that a path of keys and indexes leads to.
pub(super) fn span_of(text: &str, path: &[String]) -> Option<Range<usize>> {
    // For each open bracket: where it starts, and the key or index of the value that is being read in it.
    let mut open: Vec<(usize, Option<String>)> = Vec::new();
    let mut found = None;
    for span in tokens(text) {
        let start = match &text[span.clone()] {
            ":" => continue,
            "," => {
                let (start, step) = open.last_mut()?;
                *step = step
                    .take()
                    .filter(|_| text[*start..].starts_with('['))
                    .and_then(|index| Some((index.parse::<usize>().ok()? + 1).to_string()));
                continue;
            }
            bracket @ ("{" | "[") => {
                open.push((span.start, (bracket == "[").then(|| "0".into())));
                continue;
            }
            "}" | "]" => open.pop()?.0,
            key if let Some((_, step @ None)) = open.last_mut() => {
                *step = Some(json5::from_str(key).unwrap_or_else(|_| key.to_owned()));
                continue;
            }
            _ => span.start,
        };
        // Of two values with one key, the later counts.
        if open.len() == path.len()
            && open.iter().zip(path).all(|((_, step), wanted)| step.as_ref() == Some(wanted))
        {
            found = Some(start..span.end);
        }
    }
    found
}

/// The text with the value under a path of keys replaced, or added. `None` if the path leads through no object.
pub fn set_in_json(text: &str, path: &[String], value: &Value) -> Option<String> {
    if let Some(span) = span_of(text, path) {
        return Some(format!("{}{value}{}", &text[..span.start], &text[span.end..]));
    }
    let (key, parent) = path.split_last()?;
    match span_of(text, parent) {
        Some(span) => add_element(text, span, '}', &format!("{}: {value}", json!(key))),
        None => set_in_json(text, parent, &json!({ key: value })),
    }
}

/// The text with a value added to the end of the array under a path of keys.
pub fn append_in_json(text: &str, path: &[String], value: &Value) -> Option<String> {
    match span_of(text, path) {
        Some(span) => add_element(text, span, ']', &value.to_string()),
        None => set_in_json(text, path, &json!([value])),
    }
}

pub(crate) fn nests_too_deep(text: &str) -> bool {
    let mut depth = 0usize;
    tokens(text).any(|span| {
        match &text[span] {
            "{" | "[" => depth += 1,
            "}" | "]" => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > MAX_DEPTH
    })
}

fn add_element(text: &str, container: Range<usize>, closing: char, element: &str) -> Option<String> {
    let inside = text[..container.end].strip_suffix(closing)?;
    let last = tokens(inside).last()?;
    let comma = if matches!(&text[last.clone()], "," | "{" | "[") { "" } else { "," };
    Some(format!("{}{comma}\n    {element}{}", &text[..last.end], &text[last.end..]))
}

/// Strings, bare words and punctuation.
fn tokens(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            rest = rest
                .trim_start_matches(|character: char| character.is_whitespace() || character == '\u{feff}');
            let after = match rest.as_bytes() {
                [b'/', b'*', ..] => rest[2..].split_once("*/"),
                [b'/', b'/', ..] => rest.split_once(['\n', '\r', '\u{2028}', '\u{2029}']),
                _ => break,
            };
            rest = after.map_or("", |(_, after)| after);
        }
        let (start, first, mut is_escaped) = (text.len() - rest.len(), rest.chars().next()?, false);
        let tail = &rest[first.len_utf8()..];
        let length = match first {
            '{' | '}' | '[' | ']' | ',' | ':' => Some(0),
            '"' | '\'' => tail
                .find(|character| {
                    let is_end = character == first && !is_escaped;
                    is_escaped = character == '\\' && !is_escaped;
                    is_end
                })
                .map(|end| end + 1),
            _ => tail.find(|character: char| character.is_whitespace() || "{}[],:/\"'".contains(character)),
        };
        rest = &tail[length.unwrap_or(tail.len())..];
        Some(start..text.len() - rest.len())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "{ // it's {\n a: [1, {'b': \"]\"}], /* a */ c: {},\n}";

    fn path(steps: &str) -> Vec<String> {
        steps.split('.').map(String::from).collect()
    }

    #[test]
    fn a_value_is_found_past_comments_and_strings() {
        assert_eq!(&TEXT[span_of(TEXT, &path("a.1.b")).unwrap()], "\"]\"");
        assert_eq!(span_of(TEXT, &path("a.2")), None);
    }

    #[test]
    fn changes_keep_the_comments() {
        let text = append_in_json(TEXT, &path("a"), &json!(3)).unwrap();
        let text = set_in_json(&text, &path("c.d.e"), &json!(true)).unwrap();
        let text = append_in_json(&text, &path("f"), &json!("g")).unwrap();
        assert_eq!(
            json5::from_str::<Value>(&text).unwrap(),
            json!({"a": [1, {"b": "]"}, 3], "c": {"d": {"e": true}}, "f": ["g"]})
        );
        assert!(text.contains("// it's {") && text.contains("/* a */"));
    }
}
