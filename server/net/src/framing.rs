//! Packets to and from bytes: length prefixes, zlib and AES.

use std::cell::RefCell;
use std::io::{self, Read};

use aes::Aes128;
use aes::cipher::inout::InOutBuf;
use aes::cipher::{BlockDecryptMut, BlockEncryptMut, KeyIvInit};
use anyhow::{Context, anyhow, ensure};
use flate2::{Compress, Compression, FlushCompress};
use skyholm_data::packet::{DeflatedBody, Frames, MAX_PACKET_BYTES, SharedBody, put_var_int};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use valence_protocol::{Encode, Packet, VarInt};

use crate::fields::Fields;
use crate::{Ended, Outgoing};

/// The most that a length prefix of three bytes can say.
const MAX_FRAME_BYTES: usize = (1 << 21) - 1;
/// No packet before play needs more, and nobody has proved who they are yet.
const MAX_LOGIN_FRAME_BYTES: usize = 8192;
/// What a buffer shrinks back to, so that one large packet does not cost memory for good.
const IDLE_BUFFER_BYTES: usize = 4096;

/// The reading half of a connection.
pub struct PacketReader<R> {
    source: R,
    /// Decrypted bytes. Those before `start` have been used.
    buffer: Vec<u8>,
    start: usize,
    inflated: Vec<u8>,
    frame_limit: usize,
    threshold: Option<usize>,
    cipher: Option<Box<cfb8::Decryptor<Aes128>>>,
}

impl<R: AsyncRead + Unpin> PacketReader<R> {
    /// A reader with the limits that hold before play.
    pub fn new(source: R) -> Self {
        let (buffer, inflated) = Default::default();
        Self {
            source,
            buffer,
            start: 0,
            inflated,
            frame_limit: MAX_LOGIN_FRAME_BYTES,
            threshold: None,
            cipher: None,
        }
    }

    pub(crate) fn enable_encryption(&mut self, secret: &[u8; 16]) {
        self.cipher = Some(Box::new(cfb8::Decryptor::new(secret.into(), secret.into())));
        self.decrypt_from(self.start);
    }

    /// Allows large packets, compressed from this size on.
    pub fn enter_play(&mut self, threshold: Option<usize>) {
        (self.frame_limit, self.threshold) = (MAX_FRAME_BYTES, threshold);
    }

    /// The next packet: its id, then its fields.
    pub async fn next(&mut self) -> Result<&[u8], Ended> {
        self.inflated = Vec::new();
        loop {
            if let Some(frame) = self.whole_frame()? {
                self.start = frame.end;
                return Ok(self.inflate(frame)?);
            }
            self.read_more().await?;
        }
    }

    /// The next bytes, for what comes before any packet. They stay unread, even if the wait is given up.
    pub(crate) async fn peek(&mut self, count: usize) -> Result<&[u8], Ended> {
        while self.buffer.len() - self.start < count {
            self.read_more().await?;
        }
        Ok(&self.buffer[self.start..][..count])
    }

    /// Passes over bytes that have been peeked at.
    pub(crate) fn skip(&mut self, count: usize) {
        self.start += count;
    }

    async fn read_more(&mut self) -> io::Result<()> {
        // Memory follows the bytes that really arrive, never the length that they announce.
        self.buffer.drain(..std::mem::take(&mut self.start));
        if self.buffer.is_empty() {
            self.buffer.shrink_to(IDLE_BUFFER_BYTES);
        }
        self.buffer.reserve(512);
        let known = self.buffer.len();
        if self.source.read_buf(&mut self.buffer).await? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        self.decrypt_from(known);
        Ok(())
    }

    /// Reads and drops what the client still sends. Closing on unread bytes would reset the
    /// connection, and the client could lose our last packet.
    pub async fn discard_rest(&mut self) {
        let mut scratch = vec![0; IDLE_BUFFER_BYTES];
        while self.source.read(&mut scratch).await.is_ok_and(|count| count > 0) {}
    }

    fn whole_frame(&self) -> anyhow::Result<Option<std::ops::Range<usize>>> {
        let mut length = 0;
        for index in 0..3 {
            let Some(&byte) = self.buffer.get(self.start + index) else { return Ok(None) };
            length |= usize::from(byte & 0x7f) << (7 * index);
            if byte < 0x80 {
                ensure!(
                    length <= self.frame_limit,
                    "{length} bytes is over the limit of {}",
                    self.frame_limit
                );
                let first = self.start + index + 1;
                return Ok(Some(first..first + length).filter(|frame| frame.end <= self.buffer.len()));
            }
        }
        Err(anyhow!("its length is over the limit of {MAX_FRAME_BYTES} bytes"))
    }

    fn inflate(&mut self, frame: std::ops::Range<usize>) -> anyhow::Result<&[u8]> {
        let mut fields = Fields(&self.buffer[frame]);
        let Some(threshold) = self.threshold else { return Ok(fields.0) };
        let declared = fields.var_int()? as u32 as usize;
        if declared == 0 {
            return Ok(fields.0);
        }
        ensure!(
            (threshold..=MAX_PACKET_BYTES).contains(&declared),
            "a compressed packet must be {threshold} to {MAX_PACKET_BYTES} bytes, not {declared}"
        );
        let mut stream = flate2::bufread::ZlibDecoder::new(fields.0).take(declared as u64 + 1);
        stream.read_to_end(&mut self.inflated).context("it does not decompress")?;
        ensure!(self.inflated.len() == declared, "it does not decompress to the size that it declares");
        Ok(&self.inflated)
    }

    fn decrypt_from(&mut self, start: usize) {
        if let Some(cipher) = &mut self.cipher {
            cipher.decrypt_blocks_inout_mut(InOutBuf::from(&mut self.buffer[start..]).into_chunks().0);
        }
    }
}

/// The writing half of a connection.
pub struct PacketWriter<W> {
    sink: W,
    buffer: Vec<u8>,
    threshold: Option<usize>,
    cipher: Option<Box<cfb8::Encryptor<Aes128>>>,
}

impl<W: AsyncWrite + Unpin> PacketWriter<W> {
    pub fn new(sink: W) -> Self {
        Self { sink, buffer: Vec::new(), threshold: None, cipher: None }
    }

    pub fn enable_encryption(&mut self, secret: &[u8; 16]) {
        self.cipher = Some(Box::new(cfb8::Encryptor::new(secret.into(), secret.into())));
    }

    pub fn enable_compression(&mut self, threshold: usize) {
        self.threshold = Some(threshold);
    }

    /// Sends one packet now.
    pub async fn send<P: Packet + Encode>(&mut self, packet: &P) -> Result<(), Ended> {
        self.queue(&Outgoing::Frames(Frames::of(packet)?))?;
        Ok(self.flush().await?)
    }

    /// Sends bytes that are not a packet.
    pub async fn send_unframed(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.sink.write_all(bytes).await
    }

    /// Frames and compresses packets, for the next [`Self::flush`].
    pub fn queue(&mut self, outgoing: &Outgoing) -> anyhow::Result<()> {
        match outgoing {
            Outgoing::Frames(frames) => frames.iter().try_for_each(|packet| self.queue_plain(packet)),
            Outgoing::Shared { head, body } => self.queue_shared(head, body.as_ref()),
        }
    }

    pub fn queued_byte_count(&self) -> usize {
        self.buffer.len()
    }

    pub async fn flush(&mut self) -> io::Result<()> {
        if let Some(cipher) = &mut self.cipher {
            cipher.encrypt_blocks_inout_mut(InOutBuf::from(self.buffer.as_mut_slice()).into_chunks().0);
        }
        let written = self.sink.write_all(&self.buffer).await;
        self.buffer.clear();
        self.buffer.shrink_to(IDLE_BUFFER_BYTES);
        written
    }

    pub async fn shut_down(&mut self) -> io::Result<()> {
        self.sink.shutdown().await
    }

    fn queue_plain(&mut self, packet: &[u8]) -> anyhow::Result<()> {
        match self.threshold {
            None => self.queue_frame(None, &[packet]),
            Some(threshold) if packet.len() < threshold => self.queue_frame(Some(0), &[packet]),
            Some(_) => self.queue_compressed(&[], &deflate(packet)),
        }
    }

    fn queue_shared(&mut self, head: &[u8], body: &dyn SharedBody) -> anyhow::Result<()> {
        let encode_after = |start: &[u8]| {
            let mut bytes = start.to_vec();
            body.encode_body(&mut bytes);
            bytes
        };
        if let Some(threshold) = self.threshold {
            let deflated = body.cache().0.get_or_init(|| deflate(&encode_after(&[])));
            if head.len() + deflated.plain_length >= threshold {
                return self.queue_compressed(head, deflated);
            }
        }
        self.queue_plain(&encode_after(head))
    }

    /// Writes a zlib stream made of `head` as a stored block, then the body's ready-made blocks.
    fn queue_compressed(&mut self, head: &[u8], body: &DeflatedBody) -> anyhow::Result<()> {
        let plain_length = head.len() + body.plain_length;
        ensure!(plain_length <= MAX_PACKET_BYTES, "the server's packet of {plain_length} bytes is too large");
        let [low, high] = (head.len() as u16).to_le_bytes();
        let start = [0x78, 0x01, 0, low, high, !low, !high];
        let checksum = join_checksums(simd_adler32::adler32(&head), body).to_be_bytes();
        self.queue_frame(Some(plain_length), &[&start, head, &body.blocks, &checksum])
    }

    fn queue_frame(&mut self, plain_length: Option<usize>, parts: &[&[u8]]) -> anyhow::Result<()> {
        let prefix_length = plain_length.map_or(0, |length| VarInt(length as i32).written_size());
        let length = prefix_length + parts.iter().map(|part| part.len()).sum::<usize>();
        ensure!(length <= MAX_FRAME_BYTES, "the server's packet of {length} bytes is too large");
        for prefix in [length].into_iter().chain(plain_length) {
            put_var_int(&mut self.buffer, prefix);
        }
        parts.iter().for_each(|part| self.buffer.extend_from_slice(part));
        Ok(())
    }
}

fn deflate(plain: &[u8]) -> DeflatedBody {
    thread_local! {
        // A compressor holds about 300 KiB, so threads have one and connections do not.
        static COMPRESSOR: RefCell<Compress> = RefCell::new(Compress::new(Compression::new(3), false));
    }
    // Deflate grows what it cannot shrink by far less than this.
    let mut blocks = Vec::with_capacity(plain.len() + plain.len() / 4 + 64);
    COMPRESSOR.with_borrow_mut(|compressor| {
        compressor.reset();
        let status = compressor.compress_vec(plain, &mut blocks, FlushCompress::Finish);
        assert!(matches!(status, Ok(flate2::Status::StreamEnd)), "the buffer holds any deflate stream");
    });
    DeflatedBody {
        blocks: blocks.as_slice().into(),
        plain_length: plain.len(),
        checksum: simd_adler32::adler32(&plain),
    }
}

/// The Adler-32 sum of two runs of bytes, one after the other, from the sum of each.
fn join_checksums(first: u32, second: &DeflatedBody) -> u32 {
    const MODULUS: u64 = 65_521;
    let halves = |sum: u32| (u64::from(sum & 0xffff), u64::from(sum >> 16));
    let ((low_1, high_1), (low_2, high_2)) = (halves(first), halves(second.checksum));
    // Every running total of the second run is higher by what the first run's bytes add up to.
    let carried = low_1 + MODULUS - 1;
    let high = (high_1 + high_2 + carried * second.plain_length as u64) % MODULUS;
    (high << 16 | ((carried + low_2) % MODULUS)) as u32
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::sync::Arc;

    use skyholm_data::packet::BodyCache;

    use super::*;

    struct Body(Vec<u8>, BodyCache);

    impl SharedBody for Body {
        fn encode_body(&self, out: &mut Vec<u8>) {
            out.extend(&self.0);
        }

        fn cache(&self) -> &BodyCache {
            &self.1
        }
    }

    async fn read_one(bytes: &[u8], threshold: Option<usize>) -> Result<Vec<u8>, String> {
        let mut reader = PacketReader::new(bytes);
        reader.enter_play(threshold);
        reader.next().await.map(<[u8]>::to_vec).map_err(|error| error.to_string())
    }

    fn compressed_frame(declared: usize, plain: &[u8]) -> Vec<u8> {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(plain).unwrap();
        let mut writer = PacketWriter::new(Vec::new());
        writer.queue_frame(Some(declared), &[&encoder.finish().unwrap()]).unwrap();
        writer.buffer
    }

    #[tokio::test]
    async fn one_compressed_body_serves_packets_with_different_heads() {
        let bytes: Vec<u8> = (0..100_000u32).map(|n| (n.wrapping_mul(n) >> 7) as u8).collect();
        let body = Arc::new(Body(bytes.clone(), BodyCache::default()));
        for (head, threshold) in [(vec![0x24, 0, 1], Some(256)), (vec![0xff; 9], Some(0)), (vec![1], None)] {
            let mut writer = PacketWriter::new(Vec::new());
            writer.threshold = threshold;
            writer.queue(&Outgoing::Shared { head: head.clone(), body: body.clone() }).unwrap();
            assert_eq!(read_one(&writer.buffer, threshold).await.unwrap(), [head, bytes.clone()].concat());
        }
    }

    #[tokio::test]
    async fn a_packet_of_exactly_the_threshold_is_compressed_both_ways() {
        assert_eq!(read_one(&compressed_frame(256, &[7; 256]), Some(256)).await.unwrap(), [7; 256]);
        let mut writer = PacketWriter::new(Vec::new());
        writer.enable_compression(256);
        writer.queue_plain(&[7; 256]).unwrap();
        assert_eq!(writer.buffer[1..3], [0x80, 0x02]);
    }

    #[tokio::test]
    async fn lying_lengths_are_refused() {
        let cases = [
            (vec![0x80, 0x80, 0x80, 0x01], "over the limit of 2097151"),
            (compressed_frame(255, &[0; 255]), "must be 256 to 8388608"),
            (compressed_frame(8_388_609, &[0; 300]), "must be 256 to 8388608"),
            (compressed_frame(300, &vec![0; 1 << 20]), "size that it declares"),
        ];
        for (bytes, cause) in cases {
            let error = read_one(&bytes, Some(256)).await.unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }
}
