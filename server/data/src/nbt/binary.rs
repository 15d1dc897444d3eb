//! Binary NBT from outside, read within limits.

use super::{Compound, MAX_DEPTH};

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
    Scan::within_root(bytes, memory_limit)?.value(10, 1)?;
    decode(bytes)
}

/// Like [`read`], but the compounds of one of the root's lists are handed over one at a time.
/// `each` says whether it has kept its compound, which then counts toward the limit.
pub fn read_streaming(
    bytes: &[u8],
    memory_limit: usize,
    key: &str,
    mut each: impl FnMut(Compound) -> bool,
) -> Result<Compound, NbtError> {
    let (mut scan, mut others) = (Scan::within_root(bytes, memory_limit)?, UNNAMED_ROOT.to_vec());
    let (header, since) = (list_header(key), |start: &[u8], scan: &Scan| start.len() - scan.rest.len());
    loop {
        let start = scan.rest;
        if start.starts_with(&header) {
            scan.take(header.len())?;
            for _ in 0..scan.length()? {
                let (start, memory) = (scan.rest, scan.memory);
                scan.value(10, 3)?;
                if !each(decode(&mut &[&UNNAMED_ROOT, &start[..since(start, &scan)]].concat()[..])?) {
                    scan.memory = memory + Scan::OVERHEAD;
                }
            }
            continue;
        }
        let tag = scan.take(1)?[0];
        if tag == 0 {
            others.push(0);
            return decode(&mut &others[..]);
        }
        scan.string()?;
        scan.value(tag, 2)?;
        others.extend(&start[..since(start, &scan)]);
    }
}

/// Writes a root with one more list, whose compounds need not all exist at once.
pub fn write_streaming(
    root: &Compound,
    key: &str,
    elements: impl ExactSizeIterator<Item = Compound>,
) -> Result<Vec<u8>, valence_nbt::binary::Error> {
    let (mut bytes, mut one) = (Vec::new(), Vec::new());
    root.to_binary(&mut bytes, "")?;
    bytes.pop();
    bytes.extend(list_header(key).into_iter().chain((elements.len() as i32).to_be_bytes()));
    for element in elements {
        element.to_binary(&mut one, "")?;
        bytes.extend(one.drain(..).skip(UNNAMED_ROOT.len()));
    }
    bytes.push(0);
    Ok(bytes)
}

const UNNAMED_ROOT: [u8; 3] = [10, 0, 0];

/// What a list of compounds starts with, up to its length.
fn list_header(key: &str) -> Vec<u8> {
    [&[9], &(key.len() as u16).to_be_bytes()[..], key.as_bytes(), &[10]].concat()
}

fn decode(bytes: &mut &[u8]) -> Result<Compound, NbtError> {
    Compound::from_binary(bytes).map(|(root, _)| root).map_err(|error| NbtError::Malformed(error.to_string()))
}

struct Scan<'a> {
    rest: &'a [u8],
    memory: usize,
    memory_limit: usize,
}

impl<'a> Scan<'a> {
    /// About what a string, list, array or entry costs beyond its contents.
    const OVERHEAD: usize = 32;

    fn within_root(bytes: &'a [u8], memory_limit: usize) -> Result<Self, NbtError> {
        let mut scan = Self { rest: bytes, memory: 0, memory_limit };
        if scan.take(1)? != [10] {
            return Err(NbtError::Malformed("it does not start with a compound".into()));
        }
        scan.string().map(|()| scan)
    }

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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::nbt::{List, compound, depth};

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
