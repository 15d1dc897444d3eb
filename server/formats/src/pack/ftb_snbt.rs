//! The SNBT of FTB's config files: commas are optional, `=` may stand for `:`, and there are comments.

use serde_json::json;

/// The same values as JSON5, each on the line where it was. A fault stays a fault, for that parser to name.
pub(super) fn to_json(text: &str) -> String {
    let (mut json, mut rest) = (String::new(), text);
    // For each open bracket, whether it is an object's.
    let (mut open, mut is_at_key) = (Vec::new(), false);
    while let Some(first) = rest.chars().next() {
        let length = token_length(rest, first, is_at_key);
        let token;
        (token, rest) = rest.split_at(length);
        match first {
            '{' | '[' => {
                open.push(first == '{');
                is_at_key = first == '{';
                json.push(first);
                continue;
            }
            ':' | '=' => {
                is_at_key = false;
                json.push(':');
                continue;
            }
            _ if is_blank(token, first) => {
                json.extend(token.matches('\n'));
                continue;
            }
            '}' | ']' => {
                open.pop();
                is_at_key = false;
                json.push(first);
            }
            '"' | '\'' => json += token,
            _ if is_at_key => json += &json!(token).to_string(),
            _ => json += &bare_value(token),
        }
        if !is_at_key && let Some(&is_object) = open.last() {
            is_at_key = is_object;
            json.push(',');
        }
    }
    json
}

fn is_blank(token: &str, first: char) -> bool {
    first.is_whitespace() || matches!(first, ',' | '#') || token.starts_with("//") || token.starts_with("/*")
}

fn token_length(rest: &str, first: char, is_at_key: bool) -> usize {
    let line_length = || rest.find('\n').unwrap_or(rest.len());
    match rest.as_bytes() {
        [b'#', ..] | [b'/', b'/', ..] => line_length(),
        [b'/', b'*', ..] => rest.find("*/").map_or(rest.len(), |end| end + 2),
        [b'[', b'B' | b'I' | b'L' | b'b' | b'i' | b'l', b';', ..] => 3,
        [b'"' | b'\'', ..] => {
            let mut is_escaped = false;
            let end = rest[1..].find(|character| {
                let is_end = (character == first && !is_escaped) || character == '\n';
                is_escaped = character == '\\' && !is_escaped;
                is_end
            });
            end.map_or(rest.len(), |end| end + 2)
        }
        _ => {
            // A value that is an id needs no quotes.
            let ends_word = |(index, character): &(usize, char)| {
                character.is_whitespace()
                    || "{}[],=".contains(*character)
                    || (*character == ':' && (is_at_key || *index == 0))
            };
            rest.char_indices().find(ends_word).map_or(rest.len(), |end| end.0).max(first.len_utf8())
        }
    }
}

fn bare_value(word: &str) -> String {
    let digits = word.strip_suffix(|suffix| "bslfdBSLFD".contains(suffix)).unwrap_or(word);
    match digits.parse::<f64>().ok().filter(|number| number.is_finite()) {
        Some(number) => json!(number).to_string(),
        None if matches!(word, "true" | "false" | "null") => word.into(),
        None => json!(word).to_string(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;
    use crate::text_file::parse_json;

    #[test]
    fn every_spelling_of_the_dialect_reads() {
        let text = "# it's {\n{\n a: { yaw = 270.0d, on: true\n // no\n 'quoted key': \"#FF\" }\n\
                    at: [I;\n 1\n -2b\n 3L\n ] ids: [a:b, 'c'] /* [ */ none: [ ]\n}\n";
        assert_eq!(
            parse_json::<Value>(&to_json(text)).unwrap(),
            json!({"a": {"yaw": 270.0, "on": true, "quoted key": "#FF"}, "at": [1.0, -2.0, 3.0],
                   "ids": ["a:b", "c"], "none": []})
        );
    }

    #[test]
    fn a_fault_is_found_on_its_own_line() {
        let error = parse_json::<Value>(&to_json("{\n# note\n a: 1\n b: : 2\n}")).unwrap_err();
        assert_eq!(error.line, Some(4));
    }
}
