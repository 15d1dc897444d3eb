//! One file of a table of saved records: `{version, next_id, records}`.

use std::collections::BTreeMap;
use std::io;

use serde::Deserialize;
use skyholm_data::nbt::{self, compound};
use skyholm_data::{Compound, CompoundExt};

use crate::file::invalid;
use crate::nbt_file;
use crate::state::{self, SavedState, StateError};

/// Of the files' own layout. Each record has its type's version too.
const VERSION: i32 = 1;
/// Deeper files take the careful way, since serde's has no limit of its own.
const MAX_DIRECT_DEPTH: u8 = 32;

#[derive(Deserialize)]
struct Stored<S> {
    version: i32,
    next_id: i32,
    records: Vec<Record<S>>,
}

#[derive(Deserialize)]
struct Record<S> {
    id: i32,
    version: i32,
    data: S,
}

/// Gives a file's `next_id` and records.
pub fn decode<S: SavedState>(packed: &[u8]) -> io::Result<(u32, Vec<(u32, S)>)> {
    let plain = nbt_file::unpack_file(packed)?;
    if let Some(decoded) = decode_directly(&plain) {
        return Ok(decoded);
    }
    let root = nbt_file::decode_file(&plain)?;
    if root.int("version") != Some(VERSION) {
        return Err(invalid("it is from a newer Skyholm than this one"));
    }
    let records = root.children("records").iter().map(|stored| {
        let id = stored
            .int("id")
            .and_then(|id| u32::try_from(id).ok())
            .ok_or_else(|| invalid("a record has no id"))?;
        Ok((id, state::decode(stored).map_err(invalid)?))
    });
    Ok((root.int("next_id").unwrap_or(0) as u32, records.collect::<io::Result<_>>()?))
}

/// Writes the root of what [`decode`] reads.
pub fn encode<S: SavedState>(next_id: u32, records: &BTreeMap<u32, S>) -> Result<Compound, StateError> {
    let records = records.iter().map(|(&id, record)| {
        let mut stored = state::encode(record)?;
        stored.insert("id", id as i32);
        Ok(stored)
    });
    let records = nbt::list_of(records.collect::<Result<_, _>>()?);
    Ok(compound! { "version" => VERSION, "next_id" => next_id as i32, "records" => records })
}

/// Straight from the bytes, with no tree of tags between. It is only for files that need no upgrade or error.
fn decode_directly<S: SavedState>(plain: &[u8]) -> Option<(u32, Vec<(u32, S)>)> {
    skip_value(&mut plain.strip_prefix(&[10, 0, 0])?, 10, MAX_DIRECT_DEPTH)?;
    let stored = fastnbt::from_bytes::<Stored<S>>(plain).ok().filter(|stored| stored.version == VERSION)?;
    let records = stored
        .records
        .into_iter()
        .map(|record| (record.version == S::VERSION).then_some((record.id.try_into().ok()?, record.data)));
    Some((stored.next_id as u32, records.collect::<Option<_>>()?))
}

/// Passes over a value, unless it is cut short or nests too deeply.
fn skip_value(bytes: &mut &[u8], tag: u8, depth_left: u8) -> Option<()> {
    let number = |bytes: &mut &[u8], width: usize| {
        Some(bytes.split_off(..width)?.iter().fold(0, |value, &byte| value << 8 | usize::from(byte)))
    };
    let length = match tag {
        1..=6 => [1, 2, 4, 8, 4, 8][usize::from(tag) - 1],
        7 => number(bytes, 4)?,
        8 => number(bytes, 2)?,
        9 => {
            let (element, count) = (*bytes.split_off_first()?, number(bytes, 4)?);
            return (0..count).try_for_each(|_| skip_value(bytes, element, depth_left.checked_sub(1)?));
        }
        10 => {
            while let tag @ 1.. = *bytes.split_off_first()? {
                skip_value(bytes, 8, depth_left)?;
                skip_value(bytes, tag, depth_left.checked_sub(1)?)?;
            }
            0
        }
        11 => number(bytes, 4)?.checked_mul(4)?,
        12 => number(bytes, 4)?.checked_mul(8)?,
        _ => return None,
    };
    bytes.split_off(..length).map(drop)
}

#[cfg(test)]
mod tests {
    use serde::Serialize;
    use skyholm_data::nbt::snbt;

    use super::*;

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Score {
        points: i32,
    }

    impl SavedState for Score {
        const KEY: &'static str = "score";
        const VERSION: i32 = 2;

        fn upgrade(_version: i32, data: &mut Compound) -> Result<(), String> {
            data.insert("points", 10 * data.int("points").unwrap());
            Ok(())
        }
    }

    fn read(record: &str) -> io::Result<(u32, Vec<(u32, Score)>)> {
        let root = snbt::parse(&format!("{{version:1,next_id:8,records:[{{id:7,{record}}}]}}")).unwrap();
        decode(&nbt_file::encode_file(&root).unwrap())
    }

    #[test]
    fn an_old_record_is_upgraded_even_if_it_fits_todays_layout() {
        assert_eq!(read("version:2,data:{points:3}").unwrap(), (8, vec![(7, Score { points: 3 })]));
        assert_eq!(read("version:1,data:{points:3}").unwrap(), (8, vec![(7, Score { points: 30 })]));
        assert!(read("version:3,data:{points:3}").unwrap_err().to_string().contains("newer"));
    }

    #[test]
    fn endless_nesting_is_an_error() {
        assert!(decode::<Score>(&[10, 0, 0].repeat(1 << 20)).is_err());
    }
}
