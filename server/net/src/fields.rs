//! Reading the fields of an incoming packet, within vanilla's limits.

use anyhow::{Result, ensure};
use valence_protocol::{Decode, VarInt};

/// The part of a packet that has not been read yet.
pub struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    pub fn read<T: Decode<'a>>(&mut self) -> Result<T> {
        T::decode(&mut self.0)
    }

    pub fn var_int(&mut self) -> Result<i32> {
        self.read::<VarInt>().map(|value| value.0)
    }

    pub fn string(&mut self, what: &str, limit: usize) -> Result<String> {
        bounded(self.read()?, what, limit)
    }

    pub fn skip_rest(&mut self) {
        self.0 = &[];
    }

    pub fn finish(self) -> Result<()> {
        ensure!(self.0.is_empty(), "{} bytes are left over", self.0.len());
        Ok(())
    }
}

/// Checks a string's length, which the game counts in UTF-16 units.
pub fn bounded(text: &str, what: &str, limit: usize) -> Result<String> {
    ensure!(text.encode_utf16().count() <= limit, "{what} is longer than the limit of {limit} characters");
    Ok(text.to_owned())
}
