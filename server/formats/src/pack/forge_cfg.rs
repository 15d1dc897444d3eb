//! The `.cfg` files of Forge for 1.12: `section { B:"Key"=value }`, with lists between `<` and `>`.

use serde_json::json;

/// One line of such a file.
enum Line<'a> {
    Blank,
    Open(&'a str),
    Close,
    Value(&'a str, &'a str),
    List(&'a str),
    Other(&'a str),
}

/// The same values as JSON5, each on the line where it was. A fault stays a fault, for that parser to name.
pub(super) fn to_json(text: &str) -> String {
    let mut is_in_list = false;
    let lines = text.lines().map(|line| match (is_in_list, line.trim()) {
        (true, ">") => {
            is_in_list = false;
            "],".to_owned()
        }
        (true, element) => format!("{},", json!(element)),
        (false, line) => match parse(line) {
            Line::Blank => String::new(),
            Line::Open(name) => format!("{}: {{", json!(name.to_lowercase())),
            Line::Close => "},".into(),
            Line::Value(key, value) => format!("{}: {},", json!(key), json!(value)),
            Line::List(key) => {
                is_in_list = true;
                format!("{}: [", json!(key))
            }
            Line::Other(line) => format!("? {}", json!(line)),
        },
    });
    format!("{{{}}}", lines.collect::<Vec<_>>().join("\n"))
}

/// The text with a true-or-false key of a top section set, or added.
pub fn set_in_cfg(text: &str, section: &str, key: &str, value: bool) -> String {
    let (mut lines, new): (Vec<_>, _) = (text.lines().collect(), format!("    B:\"{key}\"={value}"));
    let heading = format!("\"{section}\" {{");
    let is_start =
        |line: &&str| matches!(parse(line), Line::Open(name) if name.eq_ignore_ascii_case(section));
    let start = lines.iter().position(is_start).unwrap_or_else(|| {
        lines.extend([&heading, "}"]);
        lines.len() - 2
    });
    let mut within =
        lines[start..].iter().map(|line| parse(line)).take_while(|own| !matches!(own, Line::Close));
    match within.position(|line| matches!(line, Line::Value(own, _) if own == key)) {
        Some(offset) => lines[start + offset] = &new,
        None => lines.insert(start + 1, &new),
    }
    lines.join("\n") + "\n"
}

fn parse(line: &str) -> Line<'_> {
    fn bare(name: &str) -> &str {
        name.trim().trim_matches('"')
    }
    let line = line.trim();
    let typed = line.strip_prefix(['B', 'I', 'D', 'S']).and_then(|rest| rest.strip_prefix(':'));
    match typed {
        _ if line.is_empty() || line.starts_with(['#', '~']) => Line::Blank,
        Some(rest) if let Some((key, value)) = rest.split_once('=') => Line::Value(bare(key), value.trim()),
        Some(rest) if let Some(key) = rest.strip_suffix('<') => Line::List(bare(key)),
        None if let Some(name) = line.strip_suffix('{') => Line::Open(bare(name)),
        None if line == "}" => Line::Close,
        _ => Line::Other(line),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    const TEXT: &str =
        "# a {\n\"Global Spawning\" {\n  B:\"Is On\"=false\n  S:List <\n    a=b\n  >\n  S:Empty=\n}\n";

    fn read(text: &str) -> Value {
        json5::from_str(&to_json(text)).unwrap()
    }

    #[test]
    fn sections_values_and_lists_are_read() {
        assert_eq!(read(TEXT), json!({"global spawning": {"Is On": "false", "List": ["a=b"], "Empty": ""}}));
        assert!(json5::from_str::<Value>(&to_json("a {\nwhat\n}")).is_err());
    }

    #[test]
    fn a_key_is_replaced_or_added_and_comments_stay() {
        let text = set_in_cfg(TEXT, "global spawning", "Is On", true);
        let text = set_in_cfg(&text, "other", "New", false);
        assert_eq!(read(&text)["global spawning"]["Is On"], "true");
        assert_eq!(read(&text)["other"], json!({"New": "false"}));
        assert!(text.starts_with("# a {\n"));
    }
}
