//! Java's properties syntax, which `server.properties` is written in.

use std::ops::Range;

/// One `key=value`, with escapes resolved.
#[derive(Debug, PartialEq)]
pub struct Property {
    /// The key.
    pub key: String,
    /// The value. Blanks at its end are kept, as Java keeps them.
    pub value: String,
    /// The lines that it spans, counted from 0.
    pub lines: Range<usize>,
}

const BLANKS: [char; 3] = [' ', '\t', '\u{c}'];

/// Every property in order, duplicates too. The syntax has no errors.
pub fn parse(text: &str) -> Vec<Property> {
    let mut properties = Vec::new();
    let mut lines = text.lines().map(|line| line.trim_start_matches(BLANKS)).enumerate();
    while let Some((first, mut line)) = lines.next() {
        if line.is_empty() || line.starts_with(['#', '!']) {
            continue;
        }
        let (mut joined, mut last) = (String::new(), first);
        while line.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1 {
            joined.push_str(&line[..line.len() - 1]);
            (last, line) = lines.next().unwrap_or((last, ""));
        }
        joined.push_str(line);
        let (key, value) = split(&joined);
        properties.push(Property { key: unescape(key), value: unescape(value), lines: first..last + 1 });
    }
    properties
}

/// The text with one key set, and every other line as it was. `value` must need no escapes.
pub fn with_value(text: &str, key: &str, value: &str) -> String {
    let new_line = format!("{key}={value}");
    let mut lines: Vec<&str> = text.lines().collect();
    let old = parse(text).into_iter().rfind(|property| property.key == key);
    lines.splice(old.map_or(lines.len()..lines.len(), |property| property.lines), [new_line.as_str()]);
    lines.join("\n") + "\n"
}

fn split(line: &str) -> (&str, &str) {
    let mut is_escaped = false;
    let key_end = line.find(|character| {
        let ends = !is_escaped && (matches!(character, '=' | ':') || BLANKS.contains(&character));
        is_escaped = !is_escaped && character == '\\';
        ends
    });
    let (key, rest) = line.split_at(key_end.unwrap_or(line.len()));
    let rest = rest.trim_start_matches(BLANKS);
    (key, rest.strip_prefix(['=', ':']).unwrap_or(rest).trim_start_matches(BLANKS))
}

fn unescape(text: &str) -> String {
    // `\uXXXX` gives UTF-16 units, and an emoji takes two of them.
    let mut units = Vec::new();
    let mut rest = text.chars();
    while let Some(mut character) = rest.next() {
        if character == '\\' {
            let digits = rest.as_str().strip_prefix('u').and_then(|tail| tail.get(..4));
            if let Some(unit) = digits.and_then(|digits| u16::from_str_radix(digits, 16).ok()) {
                units.push(unit);
                rest.nth(4);
                continue;
            }
            character = match rest.next() {
                Some('t') => '\t',
                Some('n') => '\n',
                Some('r') => '\r',
                Some('f') => '\u{c}',
                Some(other) => other,
                None => break,
            };
        }
        units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
    }
    String::from_utf16_lossy(&units)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_syntax_is_javas() {
        let text = "# a\\\n ! b\n a = x#y \nb:1\nc  2\nlone\nd\\=e=minecraft\\:flat\n\
                    f=one \\\n    two\\\\\ng=\\u00A7a\\uD83D\\uDE00\\n\\q\nh=end\\";
        let read: Vec<_> = parse(text).into_iter().map(|p| format!("{}|{}", p.key, p.value)).collect();
        assert_eq!(
            read,
            ["a|x#y ", "b|1", "c|2", "lone|", "d=e|minecraft:flat", "f|one two\\", "g|§a😀\nq", "h|end"]
        );
    }

    #[test]
    fn setting_a_key_keeps_comments_and_order() {
        assert_eq!(with_value("# c\nw=fa\\\nlse\nz=1\n", "w", "true"), "# c\nw=true\nz=1\n");
        assert_eq!(with_value("z=1", "w", "true"), "z=1\nw=true\n");
    }
}
