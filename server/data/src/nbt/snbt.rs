//! NBT as text. valence's reader takes no comments, and its writer turns the string `"1"` into a number.

use std::fmt::Write;

use super::{Compound, List, MAX_DEPTH, Value, compound};

/// The binary form counts a string's bytes in 16 bits.
pub(super) const MAX_STRING_BYTES: usize = u16::MAX as usize;

/// Why text is not NBT.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("{cause}")]
pub struct SnbtError {
    /// From 1.
    pub line: usize,
    /// How many bytes had been read.
    pub offset: usize,
    cause: String,
}

/// Reads a compound. Comments, and commas that are missing or left over, are forgiven.
pub fn parse(text: &str) -> Result<Compound, SnbtError> {
    let mut reader = Reader(text);
    let result = reader.value(1).and_then(|value| match (value, reader.peek()) {
        (Value::Compound(root), None) => Ok(root),
        (Value::Compound(_), _) => Err("there is more after the last `}`".into()),
        _ => Err("it does not start with `{`".into()),
    });
    result.map_err(|cause| reader.error(text, cause))
}

/// Reads any value from the front of some text, and says how many bytes that was.
pub fn parse_value(text: &str) -> Result<(Value, usize), SnbtError> {
    let mut reader = Reader(text);
    let value = reader.value(1).map_err(|cause| reader.error(text, cause))?;
    Ok((value, text.len() - reader.0.len()))
}

/// Writes a value on one line.
pub fn to_text(value: &Value) -> String {
    let joined = |open: &str, parts: Vec<String>| format!("[{open}{}]", parts.join(", "));
    match value {
        Value::Byte(number) => format!("{number}b"),
        Value::Short(number) => format!("{number}s"),
        Value::Int(number) => number.to_string(),
        Value::Long(number) => format!("{number}L"),
        Value::Float(number) => readable(format!("{number:?}f")),
        Value::Double(number) => readable(format!("{number:?}d")),
        Value::String(text) => quoted(text),
        Value::ByteArray(all) => joined("B; ", all.iter().map(|number| format!("{number}B")).collect()),
        Value::IntArray(all) => joined("I; ", all.iter().map(i32::to_string).collect()),
        Value::LongArray(all) => joined("L; ", all.iter().map(|number| format!("{number}L")).collect()),
        Value::List(list) => joined("", super::elements(list).iter().map(to_text).collect()),
        Value::Compound(compound) => {
            let mut text = String::from("{");
            for (index, (key, value)) in compound.iter().enumerate() {
                let key = if !key.is_empty() && key.chars().all(is_bare) { key.clone() } else { quoted(key) };
                write!(text, "{}{key}: {}", if index > 0 { ", " } else { "" }, to_text(value)).ok();
            }
            text + "}"
        }
    }
}

/// Text has no word for a number that is not finite. One too large to hold reads back as infinity.
fn readable(decimal: String) -> String {
    decimal.replace("inf", "1e999").replace("NaN", "0.0")
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn is_bare(character: char) -> bool {
    character.is_ascii_alphanumeric() || "_-+.".contains(character)
}

struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn error(&self, whole: &str, cause: String) -> SnbtError {
        let offset = whole.len() - self.0.len();
        SnbtError { line: whole[..offset].matches('\n').count() + 1, offset, cause }
    }

    fn value(&mut self, depth: usize) -> Result<Value, String> {
        match self.peek() {
            Some('{' | '[') if depth > MAX_DEPTH => {
                Err(format!("it nests deeper than the limit of {MAX_DEPTH} levels"))
            }
            Some('{') => self.compound(depth),
            Some('[') => self.list(depth),
            Some('"' | '\'') => self.string().map(Value::String),
            _ => self.string().map(bare_value),
        }
    }

    fn compound(&mut self, depth: usize) -> Result<Value, String> {
        let mut compound = Compound::new();
        self.eat('{');
        while !self.eat('}') {
            let key = self.string()?;
            if !self.eat(':') {
                return Err("a `:` is missing".into());
            }
            compound.insert(key, self.value(depth + 1)?);
            self.eat(',');
        }
        Ok(compound.into())
    }

    fn list(&mut self, depth: usize) -> Result<Value, String> {
        self.eat('[');
        let array = self.peek().filter(|&kind| "BIL".contains(kind) && self.0[1..].starts_with(';'));
        self.0 = &self.0[2 * usize::from(array.is_some())..];
        let mut values = Vec::new();
        while !self.eat(']') {
            values.push(self.value(depth + 1)?);
            self.eat(',');
        }
        let numbers = values.iter().map(super::whole_number);
        match array {
            None => Some(list_from(values).into()),
            Some('B') => {
                numbers.map(|number| number?.try_into().ok()).collect::<Option<_>>().map(Value::ByteArray)
            }
            Some('I') => {
                numbers.map(|number| number?.try_into().ok()).collect::<Option<_>>().map(Value::IntArray)
            }
            Some(_) => numbers.collect::<Option<_>>().map(Value::LongArray),
        }
        .ok_or_else(|| "an array holds something that is not a number of its size".into())
    }

    fn string(&mut self) -> Result<String, String> {
        let text = match self.peek() {
            None => return Err("it ends before a `}` or `]`".into()),
            Some(quote @ ('"' | '\'')) => self.until(quote).ok_or("a quote is not closed")?,
            Some(first) if is_bare(first) => {
                let end = self.0.find(|character| !is_bare(character)).unwrap_or(self.0.len());
                let word;
                (word, self.0) = self.0.split_at(end);
                word.to_owned()
            }
            Some(other) => {
                return Err(format!("`{other}` is not expected here. Text that holds it needs quotes"));
            }
        };
        // Java's encoding takes two bytes for a NUL, and six for a character beyond 16 bits.
        let size: usize = text
            .encode_utf16()
            .map(|unit| 1 + usize::from(unit == 0 || unit > 0x7f) + usize::from(unit > 0x7ff))
            .sum();
        (size <= MAX_STRING_BYTES)
            .then_some(text)
            .ok_or_else(|| format!("a string is longer than the limit of {MAX_STRING_BYTES} bytes"))
    }

    fn until(&mut self, quote: char) -> Option<String> {
        let (mut text, mut rest) = (String::new(), self.0[1..].chars());
        loop {
            let character = match rest.next()? {
                end if end == quote => break,
                '\\' => match rest.next()? {
                    'n' => '\n',
                    't' => '\t',
                    escaped @ ('\\' | '"' | '\'') => escaped,
                    other => {
                        text += "\\";
                        other
                    }
                },
                plain => plain,
            };
            text.push(character);
        }
        self.0 = rest.as_str();
        Some(text)
    }

    fn eat(&mut self, wanted: char) -> bool {
        let is_next = self.peek() == Some(wanted);
        self.0 = &self.0[usize::from(is_next)..];
        is_next
    }

    /// The next character that is neither space nor comment.
    fn peek(&mut self) -> Option<char> {
        loop {
            self.0 = self.0.trim_start();
            let end = match self.0.as_bytes() {
                [b'/', b'*', ..] => "*/",
                [b'/', b'/', ..] | [b'#', ..] => "\n",
                _ => return self.0.chars().next(),
            };
            self.0 = self.0.split_once(end).map_or("", |(_, after)| after);
        }
    }
}

fn bare_value(word: String) -> Value {
    let (digits, suffix) = word.split_at(word.len() - 1);
    // Rust would read `inf` and `nan` as numbers too.
    let is_numeric = word.contains(|character: char| character.is_ascii_digit());
    let number = match suffix {
        _ if word == "true" || word == "false" => Some(Value::Byte((word == "true").into())),
        _ if !is_numeric => None,
        "b" | "B" => digits.parse().ok().map(Value::Byte),
        "s" | "S" => digits.parse().ok().map(Value::Short),
        "l" | "L" => digits.parse().ok().map(Value::Long),
        "f" | "F" => digits.parse().ok().map(Value::Float),
        "d" | "D" => digits.parse().ok().map(Value::Double),
        _ if word.contains('.') => word.parse().ok().map(Value::Double),
        _ => word.parse().ok().map(Value::Int),
    };
    number.unwrap_or(Value::String(word))
}

/// As in the newer game, the elements of a mixed list are wrapped in compounds with an empty key.
pub fn list_from(values: Vec<Value>) -> List {
    macro_rules! uniform {
        ($($kind:ident)*) => {$(
            if values.iter().all(|value| matches!(value, Value::$kind(_))) {
                let inner = |value| if let Value::$kind(inner) = value { Some(inner) } else { None };
                return List::$kind(values.into_iter().filter_map(inner).collect());
            }
        )*};
    }
    if values.is_empty() {
        return List::End;
    }
    uniform!(Compound Int Double String Float Byte Short Long List ByteArray IntArray LongArray);
    let wrapped = values.into_iter().map(|value| match value {
        Value::Compound(compound) => compound,
        other => compound! { "" => other },
    });
    List::Compound(wrapped.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    const EVERY_TYPE: &str = r#"{a:1b,b:-2s,c:3,d:4L,e:0.5f,f:1.0,g:"12",h:'',"i j":'\'\\"',k:[B;1b],l:[[I;1,2],[I;]],m:[L;5L],n:[],o:[{p:true}],q:word}"#;

    #[test]
    fn it_reads_as_valence_does_and_valence_reads_what_it_writes() {
        let expected = valence_nbt::snbt::from_snbt_str(EVERY_TYPE).unwrap();
        assert_eq!(Value::Compound(parse(EVERY_TYPE).unwrap()), expected);
        assert_eq!(valence_nbt::snbt::from_snbt_str(&to_text(&expected)).unwrap(), expected);
    }

    #[test]
    fn comments_and_loose_commas_change_nothing() {
        assert_eq!(parse("# a\n{ // b\n x: [1, 2,] /* c */\n y: 'é',\n}"), parse("{x:[1,2],y:'é'}"));
    }

    #[test]
    fn an_error_has_its_line() {
        assert_eq!(parse("{\n a: 1,\n id: minecraft:stone }").unwrap_err().line, 3);
        assert!(parse(&"{a:".repeat(9999)).unwrap_err().to_string().contains("512 levels"));
        assert!(
            parse(&format!("{{a:'{}'}}", "😀".repeat(11_000))).unwrap_err().to_string().contains("65535")
        );
    }

    #[test]
    fn numbers_that_are_not_finite_stay_numbers() {
        let root = compound! { "a" => List::Double(vec![f64::NEG_INFINITY, 0.5]), "b" => f32::INFINITY };
        assert_eq!(parse(&to_text(&root.clone().into())), Ok(root));
        assert_eq!(to_text(&f32::NAN.into()), "0.0f");
    }
}
