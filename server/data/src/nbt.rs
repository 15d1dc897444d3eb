//! Binary NBT from outside, read within limits, and typed access to compounds.

pub use valence_nbt::{Compound, List, Value, compound, snbt};

use crate::{DVec3, Uuid};

/// How deep lists and compounds may nest.
pub const MAX_DEPTH: usize = 512;

/// Why bytes are not NBT that we accept.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum NbtError {
    /// The bytes end inside a value.
    #[error("the NBT is cut off")]
    CutOff,
    /// It nests past [`MAX_DEPTH`].
    #[error("the NBT nests deeper than the limit of {MAX_DEPTH} levels")]
    TooDeep,
    /// It would take more memory than the caller allows.
    #[error("the NBT is larger than the limit of {0} bytes")]
    TooLarge(usize),
    /// Anything else.
    #[error("the NBT is malformed: {0}")]
    Malformed(String),
}

/// Reads one root compound from the front of `bytes`, unless it would take over `memory_limit` bytes.
pub fn read(bytes: &mut &[u8], memory_limit: usize) -> Result<Compound, NbtError> {
    // valence reserves memory for the length that a list declares, so the lengths are proved first.
    let mut scan = Scan { rest: bytes, memory: 0, memory_limit };
    if scan.take(1)? != [10] {
        return Err(NbtError::Malformed("it does not start with a compound".into()));
    }
    scan.string()?;
    scan.value(10, 1)?;
    Compound::from_binary(bytes).map(|(root, _)| root).map_err(|error| NbtError::Malformed(error.to_string()))
}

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

struct Scan<'a> {
    rest: &'a [u8],
    memory: usize,
    memory_limit: usize,
}

impl<'a> Scan<'a> {
    /// About what a string, list, array or entry costs beyond its contents.
    const OVERHEAD: usize = 32;

    fn value(&mut self, tag: u8, depth: usize) -> Result<(), NbtError> {
        if matches!(tag, 9 | 10) && depth > MAX_DEPTH {
            return Err(NbtError::TooDeep);
        }
        match tag {
            1..=6 => self.take([1, 2, 4, 8, 4, 8][usize::from(tag) - 1]).map(drop),
            7 => self.array(1),
            8 => self.string(),
            9 => {
                let element = self.take(1)?[0];
                (0..self.length()?).try_for_each(|_| self.value(element, depth + 1))
            }
            10 => loop {
                self.memory += Self::OVERHEAD;
                let tag = self.take(1)?[0];
                if tag == 0 {
                    return Ok(());
                }
                self.string()?;
                self.value(tag, depth + 1)?;
            },
            11 => self.array(4),
            12 => self.array(8),
            _ => Err(NbtError::Malformed(format!("{tag} is not a type of value"))),
        }
    }

    fn array(&mut self, element_size: usize) -> Result<(), NbtError> {
        let length = self.length()?;
        self.take(length.saturating_mul(element_size)).map(drop)
    }

    fn string(&mut self) -> Result<(), NbtError> {
        self.memory += Self::OVERHEAD;
        let length = self.take(2)?;
        self.take(usize::from(u16::from_be_bytes([length[0], length[1]]))).map(drop)
    }

    fn length(&mut self) -> Result<usize, NbtError> {
        self.memory += Self::OVERHEAD;
        let length = self.take(4)?;
        usize::try_from(i32::from_be_bytes([length[0], length[1], length[2], length[3]]))
            .map_err(|_| NbtError::Malformed("a length is negative".into()))
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8], NbtError> {
        let taken = self.rest.split_off(..count).ok_or(NbtError::CutOff)?;
        self.memory += count;
        if self.memory > self.memory_limit { Err(NbtError::TooLarge(self.memory_limit)) } else { Ok(taken) }
    }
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
}

impl CompoundExt for Compound {
    fn long(&self, key: &str) -> Option<i64> {
        match *self.get(key)? {
            Value::Byte(value) => Some(value.into()),
            Value::Short(value) => Some(value.into()),
            Value::Int(value) => Some(value.into()),
            Value::Long(value) => Some(value),
            _ => None,
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    fn nested_lists(levels: usize, declared_length: i32) -> Vec<u8> {
        let mut bytes = vec![10, 0, 0, 9, 0, 0];
        for _ in 0..levels {
            bytes.push(9);
            bytes.extend(declared_length.to_be_bytes());
        }
        bytes.extend([0; 6]);
        bytes
    }

    #[test]
    fn nesting_is_read_up_to_the_limit_and_refused_past_it() {
        assert_eq!(depth(&read(&mut &nested_lists(510, 1)[..], 1 << 20).unwrap()), 512);
        assert_eq!(read(&mut &nested_lists(511, 1)[..], 1 << 20), Err(NbtError::TooDeep));
        assert_eq!(read(&mut &nested_lists(20_000, 1)[..], 1 << 20), Err(NbtError::TooDeep));
    }

    #[test]
    fn a_declared_length_is_not_believed() {
        assert_eq!(read(&mut &nested_lists(400, i32::MAX)[..], 1 << 20), Err(NbtError::CutOff));
    }

    #[test]
    fn small_bytes_that_unpack_large_are_refused() {
        let mut bytes = Vec::new();
        compound! { "a" => List::Compound(vec![Compound::new(); 100_000]) }
            .to_binary(&mut bytes, "")
            .unwrap();
        assert_eq!(read(&mut &bytes[..], 2 << 20), Err(NbtError::TooLarge(2 << 20)));
    }
}
