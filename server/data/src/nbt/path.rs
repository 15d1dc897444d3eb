//! NBT paths, such as `Items[{Slot:0b}].tag."odd key"`: how they are written, and what they find.

mod edits;

use std::borrow::Cow;
use std::fmt;

use super::{Compound, List, MAX_STORED_DEPTH, Value, depth, matches, sequence, snbt};

/// The way from a compound to any number of the values within it.
#[derive(Clone, Debug, PartialEq)]
pub struct NbtPath {
    text: String,
    /// What the root must match.
    root: Option<Compound>,
    steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq)]
enum Step {
    /// `key`, or `key{pattern}`.
    Key(String, Option<Compound>),
    /// `[0]`. It counts from the end if it is negative.
    Index(i32),
    /// `[]`.
    All,
    /// `[{pattern}]`.
    Matching(Compound),
}

/// A value that a path has reached. A list's elements are not values, so those with children are lent as they are.
enum Found<'a> {
    Compound(&'a Compound),
    List(&'a List),
    Other(Cow<'a, Value>),
}

impl NbtPath {
    /// Reads text that is one path and no more.
    pub fn parse(text: &str) -> Result<Self, String> {
        match Self::parse_front(text)? {
            (path, byte_count) if byte_count == text.len() => Ok(path),
            _ => Err("a key with a space in it needs quotes".into()),
        }
    }

    /// Reads a path up to the space that ends it, and says how many bytes that was.
    pub fn parse_front(text: &str) -> Result<(Self, usize), String> {
        let (mut rest, mut steps) = (text, Vec::new());
        let root = read_pattern(&mut rest)?;
        let mut is_first = root.is_none();
        while is_first || !(rest.is_empty() || rest.starts_with(' ')) {
            if !std::mem::take(&mut is_first) && !rest.starts_with('[') {
                rest = rest.strip_prefix('.').ok_or("a `.` or `[` is missing between two parts")?;
            }
            steps.push(read_step(&mut rest)?);
            if steps.len() > MAX_STORED_DEPTH {
                return Err(format!("it is deeper than the limit of {MAX_STORED_DEPTH} levels"));
            }
        }
        let byte_count = text.len() - rest.len();
        Ok((Self { text: text[..byte_count].to_owned(), root, steps }, byte_count))
    }

    /// Copies of all that it finds.
    pub fn get(&self, root: &Compound) -> Vec<Value> {
        self.find(root).into_iter().map(Found::into_value).collect()
    }

    /// How many values it finds.
    pub fn count(&self, root: &Compound) -> usize {
        self.find(root).len()
    }

    /// The keys of the root that it looks at. There are none if it gives the whole root.
    pub fn root_keys(&self) -> Vec<&str> {
        let Some(Step::Key(first, _)) = self.steps.first() else { return Vec::new() };
        self.root.iter().flat_map(Compound::keys).chain([first]).map(String::as_str).collect()
    }

    fn find<'a>(&self, root: &'a Compound) -> Vec<Found<'a>> {
        let start = Vec::from_iter(self.accepts(root).then_some(Found::Compound(root)));
        self.steps.iter().fold(start, |parents, step| step.children(&parents))
    }

    fn accepts(&self, root: &Compound) -> bool {
        self.root.as_ref().is_none_or(|pattern| matches(pattern, root))
    }
}

impl fmt::Display for NbtPath {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl Step {
    fn children<'a>(&self, parents: &[Found<'a>]) -> Vec<Found<'a>> {
        let mut found = Vec::new();
        for parent in parents {
            let length = parent.length();
            match (self, parent) {
                (Self::Key(key, pattern), &Found::Compound(parent)) => {
                    found.extend(parent.get(key).filter(|child| fits(pattern, child)).map(Found::of));
                }
                (&Self::Index(index), _) => {
                    found.extend(sequence::position(length, index).and_then(|index| parent.element(index)));
                }
                (Self::All, _) => found.extend((0..length).filter_map(|index| parent.element(index))),
                (Self::Matching(pattern), &Found::List(List::Compound(all))) => {
                    found.extend(all.iter().filter(|own| matches(pattern, own)).map(Found::Compound));
                }
                _ => {}
            }
        }
        found
    }

    fn pattern(&self) -> Option<&Compound> {
        match self {
            Self::Key(_, pattern) => pattern.as_ref(),
            Self::Matching(pattern) => Some(pattern),
            _ => None,
        }
    }
}

impl<'a> Found<'a> {
    fn of(value: &'a Value) -> Self {
        match value {
            Value::Compound(compound) => Self::Compound(compound),
            Value::List(list) => Self::List(list),
            other => Self::Other(Cow::Borrowed(other)),
        }
    }

    fn length(&self) -> usize {
        match self {
            Self::Compound(_) => 0,
            Self::List(list) => list.len(),
            Self::Other(value) => sequence::length(value).unwrap_or(0),
        }
    }

    fn element(&self, index: usize) -> Option<Self> {
        let plain = match *self {
            Self::List(List::Compound(all)) => return all.get(index).map(Self::Compound),
            Self::List(List::List(all)) => return all.get(index).map(Self::List),
            Self::List(list) => sequence::element_of(list, index),
            Self::Other(ref value) => sequence::element(value, index),
            Self::Compound(_) => None,
        };
        plain.map(|value| Self::Other(Cow::Owned(value)))
    }

    fn into_value(self) -> Value {
        match self {
            Self::Compound(compound) => compound.clone().into(),
            Self::List(list) => list.clone().into(),
            Self::Other(value) => value.into_owned(),
        }
    }
}

fn fits(pattern: &Option<Compound>, value: &Value) -> bool {
    pattern.as_ref().is_none_or(|pattern| matches!(value, Value::Compound(own) if matches(pattern, own)))
}

fn read_step(rest: &mut &str) -> Result<Step, String> {
    if let Some(inside) = rest.strip_prefix('[') {
        *rest = inside;
        let step = match read_pattern(rest)? {
            Some(pattern) => Step::Matching(pattern),
            None if rest.starts_with(']') => Step::All,
            None => {
                let index;
                (index, *rest) = rest.split_at(rest.find([']', ' ']).unwrap_or(rest.len()));
                Step::Index(index.parse().map_err(|_| format!("`{index}` is not an index"))?)
            }
        };
        *rest = rest.strip_prefix(']').ok_or("a `]` is missing")?;
        return Ok(step);
    }
    let key = if rest.starts_with(['"', '\'']) {
        let Value::String(key) = read_value(rest)? else { unreachable!("quotes hold a string") };
        key
    } else {
        let key;
        (key, *rest) =
            rest.split_at(rest.find([' ', '"', '\'', '[', ']', '.', '{', '}']).unwrap_or(rest.len()));
        Some(key.to_owned()).filter(|key| !key.is_empty()).ok_or("a key is missing")?
    };
    if key.len() > snbt::MAX_STRING_BYTES / 2 {
        return Err(format!("a key is longer than the limit of {} bytes", snbt::MAX_STRING_BYTES / 2));
    }
    Ok(Step::Key(key, read_pattern(rest)?))
}

fn read_pattern(rest: &mut &str) -> Result<Option<Compound>, String> {
    match rest.starts_with('{').then(|| read_value(rest)).transpose()? {
        Some(Value::Compound(pattern)) if depth(&pattern) > MAX_STORED_DEPTH => {
            Err(format!("it is deeper than the limit of {MAX_STORED_DEPTH} levels"))
        }
        Some(Value::Compound(pattern)) => Ok(Some(pattern)),
        _ => Ok(None),
    }
}

fn read_value(rest: &mut &str) -> Result<Value, String> {
    let (value, byte_count) = snbt::parse_value(rest).map_err(|error| error.to_string())?;
    *rest = &rest[byte_count..];
    Ok(value)
}
