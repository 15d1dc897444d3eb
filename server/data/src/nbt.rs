//! NBT, and typed access to compounds.

mod binary;
mod matching;
mod path;
mod sequence;
pub mod snbt;

pub use valence_nbt::{Compound, List, Value, compound};

pub use self::binary::{NbtError, read, read_streaming, write_streaming};
pub use self::matching::{matches, merge, value_matches};
pub use self::path::NbtPath;
pub use self::sequence::length;
use crate::{DVec3, Uuid};

/// How deep lists and compounds may nest.
pub const MAX_DEPTH: usize = 512;
/// The same for what goes into the world. It leaves room for the levels that a chunk wraps around it.
pub const MAX_STORED_DEPTH: usize = MAX_DEPTH - 32;

/// How many levels of lists and compounds a value has.
pub fn depth(compound: &Compound) -> usize {
    fn of_list(list: &List) -> usize {
        1 + match list {
            List::List(lists) => lists.iter().map(of_list).max().unwrap_or(0),
            List::Compound(compounds) => compounds.iter().map(depth).max().unwrap_or(0),
            _ => 0,
        }
    }
    let children = compound.values().map(|value| match value {
        Value::List(list) => of_list(list),
        Value::Compound(compound) => depth(compound),
        _ => 0,
    });
    1 + children.max().unwrap_or(0)
}

/// How many bytes a value takes when it is written, and how many levels of lists and compounds it has.
pub fn size_and_depth(value: &Value) -> (usize, usize) {
    if let Value::Compound(compound) = value {
        return (compound.written_size(""), depth(compound));
    }
    let holder = compound! { "" => value.clone() };
    (holder.written_size(""), depth(&holder) - 1)
}

/// Typed reading of a [`Compound`]. As in the game, any width of number reads as any other.
pub trait CompoundExt {
    /// A whole number.
    fn long(&self, key: &str) -> Option<i64>;
    /// A whole number that fits 32 bits.
    fn int(&self, key: &str) -> Option<i32> {
        self.long(key)?.try_into().ok()
    }
    /// Whether a number is present and not zero.
    fn is_set(&self, key: &str) -> bool {
        self.long(key).is_some_and(|value| value != 0)
    }
    /// A finite number.
    fn float(&self, key: &str) -> Option<f32>;
    /// A string.
    fn string(&self, key: &str) -> Option<&str>;
    /// A nested compound.
    fn child(&self, key: &str) -> Option<&Compound>;
    /// A nested compound, which replaces whatever else is there.
    fn child_mut(&mut self, key: &str) -> &mut Compound;
    /// A list of compounds. Anything else reads as empty.
    fn children(&self, key: &str) -> &[Compound];
    /// Takes a list of compounds out. Anything else stays, and reads as empty.
    fn take_children(&mut self, key: &str) -> Vec<Compound>;
    /// Takes a nested compound out. Anything else stays.
    fn take_child(&mut self, key: &str) -> Option<Compound>;
    /// Moves a value to another key, if there is one.
    fn rename(&mut self, from: &str, to: &str);
    /// A copy of just these keys, each under its new name.
    fn with_keys_renamed(&self, keys: &[(&str, &str)]) -> Compound;
}

impl CompoundExt for Compound {
    fn long(&self, key: &str) -> Option<i64> {
        whole_number(self.get(key)?)
    }

    fn float(&self, key: &str) -> Option<f32> {
        match *self.get(key)? {
            Value::Float(value) => Some(value),
            Value::Double(value) => Some(value as f32),
            _ => self.long(key).map(|value| value as f32),
        }
        .filter(|value| value.is_finite())
    }

    fn string(&self, key: &str) -> Option<&str> {
        if let Value::String(text) = self.get(key)? { Some(text) } else { None }
    }

    fn child(&self, key: &str) -> Option<&Compound> {
        if let Value::Compound(child) = self.get(key)? { Some(child) } else { None }
    }

    fn child_mut(&mut self, key: &str) -> &mut Compound {
        if self.child(key).is_none() {
            self.insert(key, Compound::new());
        }
        match self.get_mut(key) {
            Some(Value::Compound(child)) => child,
            _ => unreachable!("a compound was just put there"),
        }
    }

    fn children(&self, key: &str) -> &[Compound] {
        if let Some(Value::List(List::Compound(children))) = self.get(key) { children } else { &[] }
    }

    fn take_children(&mut self, key: &str) -> Vec<Compound> {
        let Some(Value::List(List::Compound(children))) = self.get_mut(key) else { return Vec::new() };
        let children = std::mem::take(children);
        self.remove(key);
        children
    }

    fn take_child(&mut self, key: &str) -> Option<Compound> {
        let child = std::mem::take(self.child(key).is_some().then(|| self.child_mut(key))?);
        self.remove(key);
        Some(child)
    }

    fn rename(&mut self, from: &str, to: &str) {
        if let Some(value) = self.remove(from) {
            self.insert(to, value);
        }
    }

    fn with_keys_renamed(&self, keys: &[(&str, &str)]) -> Compound {
        keys.iter().filter_map(|&(from, to)| Some((to.to_owned(), self.get(from)?.clone()))).collect()
    }
}

/// A whole number of any width.
pub fn whole_number(value: &Value) -> Option<i64> {
    match *value {
        Value::Byte(value) => Some(value.into()),
        Value::Short(value) => Some(value.into()),
        Value::Int(value) => Some(value.into()),
        Value::Long(value) => Some(value),
        _ => None,
    }
}

/// A number of any type.
pub fn as_number(value: &Value) -> Option<f64> {
    match *value {
        Value::Float(value) => Some(value.into()),
        Value::Double(value) => Some(value),
        _ => whole_number(value).map(|value| value as f64),
    }
}

/// A number in the type of another, cast as Java casts it. `None` if that is no number.
pub fn number_like(model: &Value, number: f64) -> Option<Value> {
    Some(match model {
        Value::Byte(_) => Value::Byte(number as i32 as i8),
        Value::Short(_) => Value::Short(number as i32 as i16),
        Value::Int(_) => Value::Int(number as i32),
        Value::Long(_) => Value::Long(number as i64),
        Value::Float(_) => Value::Float(number as f32),
        Value::Double(_) => Value::Double(number),
        _ => return None,
    })
}

/// Copies of a list's elements.
pub fn elements(list: &List) -> Vec<Value> {
    macro_rules! cloned {
        ($($kind:ident)*) => {
            match list {
                List::End => Vec::new(),
                $(List::$kind(all) => all.iter().cloned().map(Value::$kind).collect()),*
            }
        };
    }
    cloned!(Byte Short Int Long Float Double ByteArray String List Compound IntArray LongArray)
}

/// Three whole numbers, from a list or an array of ints.
pub fn ints(value: Option<&Value>) -> Option<[i32; 3]> {
    let (Value::List(List::Int(numbers)) | Value::IntArray(numbers)) = value? else { return None };
    numbers.as_slice().try_into().ok()
}

/// A list of compounds, typed as the game types it: an empty list has no element type.
pub fn list_of(children: Vec<Compound>) -> List {
    if children.is_empty() { List::End } else { List::Compound(children) }
}

/// Three finite numbers, from a list of doubles or floats.
pub fn vector(value: Option<&Value>) -> Option<DVec3> {
    let numbers = match value? {
        Value::List(List::Double(numbers)) => numbers.clone(),
        Value::List(List::Float(numbers)) => numbers.iter().map(|&number| number.into()).collect(),
        _ => return None,
    };
    Some(DVec3::from_array(numbers.try_into().ok()?)).filter(|vector| vector.is_finite())
}

/// Reads what [`uuid_value`] writes.
pub fn uuid(value: Option<&Value>) -> Option<Uuid> {
    let Value::IntArray(parts) = value? else { return None };
    (parts.len() == 4)
        .then(|| Uuid::from_u128(parts.iter().fold(0, |bits, &part| bits << 32 | u128::from(part as u32))))
}

/// A UUID as the game stores it: four ints.
pub fn uuid_value(uuid: Uuid) -> Value {
    Value::IntArray([96, 64, 32, 0].map(|shift| (uuid.as_u128() >> shift) as i32).to_vec())
}
