//! As much of protocol 763 as a bot needs. It shares no code with any of the servers.

use anyhow::{Context, Result};
use flate2::{Decompress, FlushDecompress};

/// The longest start of a packet that a bot looks at: a teleport.
const PEEK_BYTES: usize = 48;

pub fn var_int(mut value: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
    bytes
}

/// `None` if the bytes end first.
pub fn take_var_int(bytes: &mut &[u8]) -> Option<usize> {
    let length = bytes.iter().take(5).position(|byte| *byte < 0x80)? + 1;
    Some(bytes.split_off(..length)?.iter().rev().fold(0, |value, byte| value << 7 | usize::from(byte & 0x7f)))
}

pub fn string(text: &str) -> Vec<u8> {
    [&var_int(text.len()), text.as_bytes()].concat()
}

pub fn block_position([x, y, z]: [i64; 3]) -> [u8; 8] {
    ((x & 0x3ff_ffff) << 38 | (z & 0x3ff_ffff) << 12 | y & 0xfff).to_be_bytes()
}

/// Packets on their way out. All are under the threshold, so none is deflated.
#[derive(Default)]
pub struct Outbox {
    pub bytes: Vec<u8>,
    pub is_compressed: bool,
}

impl Outbox {
    pub fn put(&mut self, id: u8, fields: &[&[u8]]) {
        let head = &[0, id][usize::from(!self.is_compressed)..];
        self.bytes.extend(var_int(head.len() + fields.iter().map(|field| field.len()).sum::<usize>()));
        self.bytes.extend(head);
        fields.iter().for_each(|field| self.bytes.extend(*field));
    }
}

/// Takes the next frame off the front, if all of it is there.
pub fn take_frame<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let mut rest = *bytes;
    let length = take_var_int(&mut rest)?;
    let frame = rest.split_off(..length)?;
    *bytes = rest;
    Some(frame)
}

/// Shows the start of a frame's packet. Inflating no more than that is what keeps a thousand bots cheap.
pub fn peek<T>(mut frame: &[u8], is_compressed: bool, see: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    thread_local! {
        static INFLATER: std::cell::RefCell<Decompress> = Decompress::new(true).into();
    }
    if !is_compressed || take_var_int(&mut frame).context("a frame is empty")? == 0 {
        return see(frame);
    }
    let mut start = [0; PEEK_BYTES];
    INFLATER.with_borrow_mut(|inflater| {
        inflater.reset(true);
        inflater.decompress(frame, &mut start, FlushDecompress::None)
    })?;
    see(&start)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_match_the_protocols_published_examples() {
        assert_eq!(var_int(25565), [0xdd, 0xc7, 0x01]);
        assert_eq!(take_var_int(&mut &[0xff, 0xff, 0x7f][..]), Some(2_097_151));
        assert_eq!(u64::from_be_bytes(block_position([18_357_644, 831, -20_882_616])), 0x4607_632c_15b4_833f);
    }

    #[test]
    fn a_frame_that_is_not_all_there_is_left() {
        let mut bytes = &[1, 7, 3, 8][..];
        assert_eq!((take_frame(&mut bytes), take_frame(&mut bytes)), (Some(&[7][..]), None));
        assert_eq!(bytes, [3, 8]);
    }
}
