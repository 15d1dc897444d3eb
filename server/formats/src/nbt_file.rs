//! NBT as it lies on disk: compressed in one of the game's four ways.

use std::cell::RefCell;
use std::io::{self, Read, Write};

use flate2::read::{GzDecoder, ZlibDecoder};
use flate2::write::{DeflateEncoder, ZlibEncoder};
use flate2::{Compression, Crc};
use skyholm_data::{Compound, nbt};

use crate::file::{invalid, read_limited};

/// The largest NBT file or chunk, unpacked, that is read.
pub const MAX_NBT_BYTES: usize = 256 << 20;

/// The compression id of the chunks that we write.
const ZLIB: u8 = 2;
/// Deflate, with no name or time, from an unknown system.
const GZIP_HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];

// A compressor holds about 300 KiB. One for each entry of a checkpoint would leave a hole that size in the heap
// beside each of them.
thread_local! {
    static FILE_ENCODER: RefCell<DeflateEncoder<Vec<u8>>> = DeflateEncoder::new(Vec::new(), Compression::default()).into();
    static CHUNK_ENCODER: RefCell<ZlibEncoder<Vec<u8>>> = ZlibEncoder::new(Vec::new(), Compression::new(3)).into();
}

/// Reads a `.dat` file's bytes: gzip, or plain as some editors leave it.
pub fn decode_file(bytes: &[u8]) -> io::Result<Compound> {
    nbt::read(&mut &unpack_file(bytes)?[..], MAX_NBT_BYTES).map_err(invalid)
}

/// Whether a file is binary NBT, and not text.
pub fn is_binary(bytes: &[u8]) -> bool {
    // Text may start with a line feed, which is also the tag of a compound. Then comes the length of a short name.
    matches!(bytes, [0x1f, 0x8b, ..] | [10, 0, 0 | 9, ..])
}

/// Writes a `.dat` file's bytes.
pub fn encode_file(root: &Compound) -> io::Result<Vec<u8>> {
    pack_file(&plain(root)?)
}

pub(crate) fn unpack_file(bytes: &[u8]) -> io::Result<Vec<u8>> {
    unpack(if bytes.first() == Some(&10) { 3 } else { 1 }, bytes)
}

pub(crate) fn pack_file(plain: &[u8]) -> io::Result<Vec<u8>> {
    let blocks = FILE_ENCODER
        .with_borrow_mut(|encoder| encoder.write_all(plain).and_then(|()| encoder.reset(Vec::new())))?;
    let mut sum = Crc::new();
    sum.update(plain);
    Ok([&GZIP_HEADER[..], &blocks, &sum.sum().to_le_bytes(), &sum.amount().to_le_bytes()].concat())
}

/// Reads a chunk as a region holds it: a compression id, then the data.
pub fn decode_chunk(payload: &[u8]) -> io::Result<Compound> {
    let (&compression, data) = payload.split_first().ok_or_else(|| invalid("it is empty"))?;
    nbt::read(&mut &unpack(compression, data)?[..], MAX_NBT_BYTES).map_err(invalid)
}

/// Whether a chunk keeps all under `Level`, as before 1.18. Only its first bytes are unpacked.
pub fn has_old_layout(payload: &[u8]) -> bool {
    // Such a root has only a version or two beside that key.
    let mut start = [0; 96];
    let read = match payload.split_first() {
        Some((&ZLIB, data)) => ZlibDecoder::new(data).read_exact(&mut start),
        _ => return decode_chunk(payload).is_ok_and(|root| root.contains_key("Level")),
    };
    read.is_ok() && start.windows(8).any(|bytes| bytes == b"\x0a\0\x05Level")
}

/// Writes what [`decode_chunk`] reads.
pub fn encode_chunk(root: &Compound) -> io::Result<Vec<u8>> {
    let plain = plain(root)?;
    let stream = CHUNK_ENCODER
        .with_borrow_mut(|encoder| encoder.write_all(&plain).and_then(|()| encoder.reset(Vec::new())))?;
    Ok([&[ZLIB][..], &stream].concat())
}

fn plain(root: &Compound) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    root.to_binary(&mut bytes, "").map_err(invalid)?;
    Ok(bytes)
}

fn unpack(compression: u8, data: &[u8]) -> io::Result<Vec<u8>> {
    Ok(match compression {
        1 => read_limited(GzDecoder::new(data), MAX_NBT_BYTES)?,
        ZLIB => read_limited(ZlibDecoder::new(data), MAX_NBT_BYTES)?,
        3 => data.to_vec(),
        4 => unpack_lz4(data)?,
        other => return Err(invalid(format!("{other} is not a known compression"))),
    })
}

/// Unpacks the block stream of Java's LZ4 library, which is not the standard frame.
fn unpack_lz4(mut data: &[u8]) -> io::Result<Vec<u8>> {
    let cut_off = || invalid("its LZ4 stream is cut off or malformed");
    let mut plain = Vec::new();
    loop {
        let header =
            data.split_off(..21).and_then(|header| header.strip_prefix(b"LZ4Block")).ok_or_else(cut_off)?;
        let sizes = header[1..].as_chunks().0;
        let [stored_size, plain_size] = [0, 1].map(|index| u32::from_le_bytes(sizes[index]) as usize);
        if plain_size == 0 {
            return Ok(plain);
        }
        if plain.len() + plain_size > MAX_NBT_BYTES {
            return Err(invalid(nbt::NbtError::TooLarge(MAX_NBT_BYTES)));
        }
        let stored = data.split_off(..stored_size).ok_or_else(cut_off)?;
        let start = plain.len();
        match header[0] >> 4 {
            1 => plain.extend_from_slice(stored),
            2 => plain.extend(lz4_flex::decompress(stored, plain_size).map_err(invalid)?),
            _ => return Err(cut_off()),
        }
        if plain.len() - start != plain_size {
            return Err(cut_off());
        }
    }
}
