//! A connection in play: packets in, packets out, and the keep-alive that notices when it is dead.

use std::convert::Infallible;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use skyholm_data::packet::Frames;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::time::{Instant, sleep, timeout};
use valence_protocol::packet_id::KEEP_ALIVE_C2S;
use valence_protocol::packets::play::{DisconnectS2c, KeepAliveS2c};

use crate::framing::{PacketReader, PacketWriter};
use crate::limits::Allowance;
use crate::listener::CLOSE_TIMEOUT;
use crate::{Ended, Wire, intent};

/// A keep-alive is sent this often, and is due before the next. That also ends an endless packet.
const KEEP_ALIVE_PERIOD: Duration = Duration::from_secs(15);
/// How much is compressed before it is written and other connections get a turn.
const WRITE_BATCH_BYTES: usize = 64 << 10;

/// The keep-alive that has not been answered yet: its id, and when it was queued.
type Challenge = Mutex<Option<(u64, Instant)>>;

pub async fn run(
    mut reader: PacketReader<impl AsyncRead + Unpin>,
    mut writer: PacketWriter<impl AsyncWrite + Unpin>,
    wire: Wire,
    mut allowance: Allowance,
) {
    let challenge = Challenge::default();
    // Once the connection has closed, both sides get a moment: the client should learn why.
    let incoming = async {
        tokio::select! {
            Err(ended) = read(&mut reader, &wire, &mut allowance, &challenge) => wire.close(ended.into_reason()),
            Err(ended) = keep_alive(&wire, &challenge) => wire.close(ended.into_reason()),
            () = wire.wait_until_closed() => {}
        }
        timeout(CLOSE_TIMEOUT, reader.discard_rest()).await.ok();
    };
    let outgoing = async {
        if let Err(ended) = write(&mut writer, &wire).await {
            wire.close(ended.into_reason());
        }
        std::future::pending().await
    };
    tokio::select! {
        biased;
        () = outgoing => {}
        () = incoming => {}
    }
}

async fn read(
    reader: &mut PacketReader<impl AsyncRead + Unpin>,
    wire: &Wire,
    allowance: &mut Allowance,
    challenge: &Challenge,
) -> Result<Infallible, Ended> {
    loop {
        let packet = reader.next().await?;
        if !allowance.allows_packet(Instant::now()) {
            return Err(Ended::refused("disconnect.exceeded_packet_rate"));
        }
        if let Some(id) = packet.strip_prefix(&[KEEP_ALIVE_C2S as u8]) {
            let mut challenge = challenge.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some((_, sent_at)) = challenge.take_if(|(sent, _)| sent.to_be_bytes() == id) {
                wire.set_ping(sent_at.elapsed().as_millis() as u32);
            }
        } else if let Some(intent) = intent::decode(packet)? {
            wire.push(intent, packet.len());
            wire.wait_for_inbox_room().await;
        }
        // One read can hold thousands of packets, and none of them need wait for anything.
        tokio::task::consume_budget().await;
    }
}

async fn keep_alive(wire: &Wire, challenge: &Challenge) -> Result<Infallible, Ended> {
    loop {
        sleep(KEEP_ALIVE_PERIOD).await;
        let id = rand::random();
        if challenge.lock().unwrap_or_else(PoisonError::into_inner).replace((id, Instant::now())).is_some() {
            return Err(Ended::refused("disconnect.timeout"));
        }
        wire.send(Frames::of(&KeepAliveS2c { id })?);
    }
}

async fn write(writer: &mut PacketWriter<impl AsyncWrite + Unpin>, wire: &Wire) -> Result<(), Ended> {
    loop {
        // Nothing is queued after the close, so reading the reason first cannot miss a packet.
        let close_reason = wire.close_reason();
        let mut unwritten = 0;
        for outgoing in wire.take_outgoing() {
            writer.queue(&outgoing)?;
            unwritten += outgoing.byte_count();
            if writer.queued_byte_count() >= WRITE_BATCH_BYTES {
                writer.flush().await?;
                wire.mark_written(std::mem::take(&mut unwritten));
                tokio::task::yield_now().await;
            }
        }
        writer.flush().await?;
        wire.mark_written(unwritten);
        if let Some(reason) = close_reason {
            writer.send(&DisconnectS2c { reason: reason.into() }).await?;
            return Ok(writer.shut_down().await?);
        }
        wire.wait_for_news().await;
    }
}

#[cfg(test)]
mod tests {
    use skyholm_data::text::to_plain;
    use tokio::io::{AsyncReadExt, AsyncWriteExt, DuplexStream};

    use super::*;
    use crate::limits::Addresses;
    use crate::{Connection, NetSettings, link};

    fn connect() -> (DuplexStream, Connection, tokio::task::JoinHandle<()>) {
        let (client, server) = tokio::io::duplex(1 << 16);
        let (source, sink) = tokio::io::split(server);
        let mut reader = PacketReader::new(source);
        reader.enter_play(None);
        let (connection, wire) = link();
        let allowance = Addresses::default().admit([127, 0, 0, 1].into(), &NetSettings::default()).unwrap();
        (client, connection, tokio::spawn(run(reader, PacketWriter::new(sink), wire, allowance)))
    }

    #[tokio::test(start_paused = true)]
    async fn answering_keep_alives_keeps_a_client_and_an_endless_packet_does_not() {
        let (mut client, connection, task) = connect();
        for _ in 0..4 {
            let mut frame = [0; 10];
            client.read_exact(&mut frame).await.unwrap();
            assert_eq!(frame[..2], [9, 0x23]);
            frame[1] = 0x12;
            client.write_all(&frame).await.unwrap();
        }
        assert_eq!(connection.close_reason(), None);
        client.write_all(&[0xff, 0xff, 0x7f]).await.unwrap();
        for _ in 0..31 {
            client.write_all(&[0]).await.unwrap();
            sleep(Duration::from_secs(1)).await;
        }
        assert_eq!(to_plain(&connection.close_reason().unwrap()), "Timed out");
        task.await.unwrap();
    }

    #[tokio::test(start_paused = true)]
    async fn a_flood_waits_in_the_socket_and_none_of_it_is_lost() {
        let (mut client, connection, _task) = connect();
        client.write_all(&[2, 0x2f, 0].repeat(1000)).await.unwrap();
        let mut batches = Vec::new();
        for _ in 0..5 {
            sleep(Duration::from_millis(50)).await;
            let mut count = 0;
            connection.take_intents(usize::MAX, |_| count += 1);
            batches.push(count);
        }
        assert_eq!(batches, [256, 256, 256, 232, 0]);
    }
}
