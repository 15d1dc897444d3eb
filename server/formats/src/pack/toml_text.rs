//! TOML as it is written: where a value stands in the text, and changes that keep the comments.

use std::ops::Range;

use serde_json::Value;
use toml::de::{DeTable, DeValue};

/// The text with a 0 before each value such as `.5`, which Forge reads and TOML forbids.
pub(super) fn repaired(text: &str) -> String {
    let lines = text.split_inclusive('\n').map(|line| match line.split_once('=') {
        Some((key, value)) if matches!(value.trim_start().as_bytes(), [b'.', b'0'..=b'9', ..]) => {
            format!("{key}= 0{}", value.trim_start())
        }
        _ => line.to_owned(),
    });
    lines.collect()
}

/// The place of the value that a path of keys and indexes leads to.
pub(super) fn span_of(text: &str, path: &[impl AsRef<str>]) -> Option<Range<usize>> {
    let root = DeValue::Table(DeTable::parse(text).ok()?.into_inner());
    let found = path.iter().map(AsRef::as_ref).try_fold((&root, 0..0), |(value, _), key| {
        let next = value.get(key).or_else(|| value.get(key.parse::<usize>().ok()?))?;
        Some((next.get_ref(), next.span()))
    });
    found.map(|found| found.1)
}

/// The text with a key of a table set, or added. `None` if what comes of that would not be TOML.
pub fn set_in_toml(text: &str, table: &[&str], key: &str, value: &Value) -> Option<String> {
    let (text, path) = (repaired(text), [table, &[key]].concat());
    let heading = span_of(&text, table).filter(|span| text[span.clone()].starts_with('['));
    let changed = match (span_of(&text, &path), heading) {
        (Some(span), _) => format!("{}{value}{}", &text[..span.start], &text[span.end..]),
        (None, Some(span)) => format!("{}\n{key} = {value}{}", &text[..span.end], &text[span.end..]),
        (None, None) => format!("{text}\n[\"{}\"]\n{key} = {value}\n", table.join("\".\"")),
    };
    span_of(&changed, &path).map(|_| changed)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_key_is_replaced_or_added_and_comments_stay() {
        let mut text = "# kept\n[\"a b\".c]\nd = .5 # too\n".to_owned();
        for (table, key) in [(&["a b", "c"][..], "e"), (&["a b"], "f"), (&["a b", "c"], "e"), (&["g"], "h")] {
            text = set_in_toml(&text, table, key, &json!(text.len() > 40)).unwrap();
        }
        let expected = json!({"a b": {"c": {"d": 0.5, "e": true}, "f": true}, "g": {"h": true}});
        assert_eq!(toml::from_str::<Value>(&text).unwrap(), expected);
        assert!(text.contains("# kept") && text.contains("# too"));
        assert_eq!(set_in_toml("a = [", &["b"], "c", &json!(1)), None);
    }
}
