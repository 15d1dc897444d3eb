//! Outgoing packets on their way from the tick to a connection.

use std::sync::OnceLock;

use valence_protocol::{Encode, Packet, VarInt};

/// The longest packet, uncompressed, that a client accepts.
pub const MAX_PACKET_BYTES: usize = 8 << 20;

/// Plain protocol 763 packets, each after its length, as the tick writes them.
#[derive(Clone, Debug, Default)]
pub struct Frames(Vec<u8>);

impl Frames {
    /// Frames holding one packet.
    pub fn of<P: Packet + Encode>(packet: &P) -> anyhow::Result<Self> {
        let mut frames = Self::default();
        frames.push(packet).map(|()| frames)
    }

    /// Appends a packet, or on failure nothing: half a packet would corrupt the stream.
    pub fn push<P: Packet + Encode>(&mut self, packet: &P) -> anyhow::Result<()> {
        let start = self.0.len();
        self.0.extend([0; 4]);
        let encoded = packet.encode_with_id(&mut self.0);
        let length = self.0.len() - start - 4;
        if encoded.is_err() || length > MAX_PACKET_BYTES {
            self.0.truncate(start);
            encoded?;
            anyhow::bail!("{} is {length} bytes, over the limit of {MAX_PACKET_BYTES}", P::NAME);
        }
        self.0[start..start + 4].copy_from_slice(&(length as u32).to_le_bytes());
        Ok(())
    }

    /// Appends all the packets of `other`.
    pub fn extend(&mut self, other: &Frames) {
        self.0.extend_from_slice(&other.0);
    }

    /// Each packet: its id, then its fields.
    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = self.0.as_slice();
        std::iter::from_fn(move || {
            let (length, after) = rest.split_first_chunk()?;
            rest = after;
            rest.split_off(..u32::from_le_bytes(*length) as usize)
        })
    }

    /// The size of all the packets.
    pub fn byte_count(&self) -> usize {
        self.0.len()
    }

    /// Whether there is no packet.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// The large end of a packet, which many packets share: a chunk's blocks and light.
///
/// The connection encodes and compresses it, off the tick and only once.
pub trait SharedBody: Send + Sync {
    /// Appends the body's bytes.
    fn encode_body(&self, out: &mut Vec<u8>);
    /// Where its compressed form is kept.
    fn cache(&self) -> &BodyCache;
}

/// A [`SharedBody`] once compressed. A clone starts empty, since a body is cloned in order to change it.
#[derive(Debug, Default)]
pub struct BodyCache(pub OnceLock<DeflatedBody>);

impl Clone for BodyCache {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// A body as a raw deflate stream, with what is needed to wrap it in a zlib stream of any packet.
#[derive(Debug)]
pub struct DeflatedBody {
    /// The deflate blocks, the last one marked final.
    pub blocks: Box<[u8]>,
    /// The length of the plain body.
    pub plain_length: usize,
    /// The Adler-32 sum of the plain body.
    pub checksum: u32,
}

/// Appends a field that cannot fail to encode, such as a number.
pub fn put(out: &mut Vec<u8>, field: impl Encode) {
    field.encode(out).expect("only fields that always encode are put");
}

/// Appends a length or an id as a VarInt.
pub fn put_var_int(out: &mut Vec<u8>, value: usize) {
    put(out, VarInt(value as i32));
}
