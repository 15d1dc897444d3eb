//! The two bounded queues between the tick and one connection's task.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use skyholm_data::Text;
use skyholm_data::packet::{Frames, SharedBody};
use skyholm_data::text::translated;
use tokio::sync::Notify;

use crate::Intent;

/// How much may wait for a client to read it. Past this the client is dropped.
pub const MAX_BACKLOG_BYTES: usize = 16 << 20;
/// How much may wait for the tick. Past this the socket is not read, which slows only that client.
const MAX_INBOX_BYTES: usize = 64 << 10;
/// What an intent costs at the least, so that the inbox is bounded in count too.
const MIN_INTENT_BYTES: usize = 256;
/// What a shared body counts as. Its true size is not known until it is encoded.
const SHARED_BODY_BYTES: usize = 8 << 10;

/// Makes the two ends of a new connection.
pub fn link() -> (Connection, Wire) {
    let shared = Arc::new(Shared::default());
    (Connection(shared.clone()), Wire(shared))
}

/// Packets for a client.
pub enum Outgoing {
    /// Whole packets.
    Frames(Frames),
    /// One packet: its id and first fields, then a body that other packets share.
    Shared {
        /// The packet's own start.
        head: Vec<u8>,
        /// The rest.
        body: Arc<dyn SharedBody>,
    },
}

impl Outgoing {
    /// What it adds to the backlog.
    pub fn byte_count(&self) -> usize {
        match self {
            Self::Frames(frames) => frames.byte_count(),
            Self::Shared { .. } => SHARED_BODY_BYTES,
        }
    }
}

/// The tick's end. No call waits. Dropping it closes the connection.
pub struct Connection(Arc<Shared>);

impl Connection {
    /// Lets the login finish. Closing before this refuses the login.
    pub fn admit(&self) {
        self.0.state().is_admitted = true;
        self.0.writer.notify_one();
    }

    /// Takes up to `limit` intents, oldest first.
    pub fn take_intents(&self, limit: usize, mut each: impl FnMut(Intent)) {
        let mut state = self.0.state();
        let was_full = state.inbox_bytes >= MAX_INBOX_BYTES;
        for _ in 0..limit {
            let Some((intent, byte_count)) = state.inbox.pop_front() else { break };
            state.inbox_bytes -= byte_count;
            each(intent);
        }
        if was_full {
            self.0.reader.notify_one();
        }
    }

    /// Queues packets. After the connection has closed they are dropped.
    pub fn send(&self, packets: impl IntoIterator<Item = Outgoing>) {
        self.0.send(packets);
    }

    /// How many bytes the client has yet to be sent.
    pub fn backlog(&self) -> usize {
        self.0.state().backlog
    }

    /// The time that the last keep-alive took, in milliseconds.
    pub fn ping(&self) -> u32 {
        self.0.state().ping
    }

    /// Sends what is queued, then this reason, and closes. The first reason stands.
    pub fn close(&self, reason: Text) {
        self.0.close(reason);
    }

    /// Why the connection closed, once it has and every intent from before has been taken.
    pub fn close_reason(&self) -> Option<Text> {
        let state = self.0.state();
        state.close_reason.as_ref().filter(|_| state.inbox.is_empty()).cloned()
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.0.close(translated("multiplayer.disconnect.generic", &[]));
    }
}

/// The socket's end, which a test can hold in its place. Dropping it closes the connection.
pub struct Wire(Arc<Shared>);

impl Wire {
    /// Hands an intent, read from a packet of this size, to the tick.
    pub fn push(&self, intent: Intent, byte_count: usize) {
        let byte_count = byte_count.max(MIN_INTENT_BYTES);
        let mut state = self.0.state();
        state.inbox.push_back((intent, byte_count));
        state.inbox_bytes += byte_count;
    }

    /// Takes all that the tick has queued. It stays in the backlog until [`Self::mark_written`].
    pub fn take_outgoing(&self) -> Vec<Outgoing> {
        std::mem::take(&mut self.0.state().outbox)
    }

    /// Takes this many bytes off the backlog.
    pub fn mark_written(&self, byte_count: usize) {
        self.0.state().backlog -= byte_count;
    }

    /// Whether the tick has let the login finish.
    pub fn is_admitted(&self) -> bool {
        self.0.state().is_admitted
    }

    /// Why the connection closed, if it has.
    pub fn close_reason(&self) -> Option<Text> {
        self.0.state().close_reason.clone()
    }

    pub(crate) fn close(&self, reason: Text) {
        self.0.close(reason);
    }

    pub(crate) fn send(&self, frames: Frames) {
        self.0.send([Outgoing::Frames(frames)]);
    }

    pub(crate) fn set_ping(&self, milliseconds: u32) {
        self.0.state().ping = milliseconds;
    }

    pub(crate) async fn wait_for_inbox_room(&self) {
        while self.0.state().inbox_bytes >= MAX_INBOX_BYTES {
            self.0.reader.notified().await;
        }
    }

    /// Waits until something may have been queued, or the connection admitted or closed.
    pub(crate) async fn wait_for_news(&self) {
        self.0.writer.notified().await;
    }

    pub(crate) async fn wait_until_closed(&self) {
        self.0.closed.notified().await;
    }
}

impl Drop for Wire {
    fn drop(&mut self) {
        self.0.close(translated("multiplayer.disconnect.generic", &[]));
    }
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    reader: Notify,
    writer: Notify,
    closed: Notify,
}

#[derive(Default)]
struct State {
    inbox: VecDeque<(Intent, usize)>,
    inbox_bytes: usize,
    outbox: Vec<Outgoing>,
    backlog: usize,
    ping: u32,
    is_admitted: bool,
    close_reason: Option<Text>,
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn send(&self, packets: impl IntoIterator<Item = Outgoing>) {
        let mut state = self.state();
        if state.close_reason.is_some() {
            return;
        }
        for packet in packets {
            state.backlog += packet.byte_count();
            state.outbox.push(packet);
        }
        if state.backlog > MAX_BACKLOG_BYTES {
            state.outbox.clear();
            drop(state);
            self.close(translated("disconnect.overflow", &[]));
        }
        self.writer.notify_one();
    }

    fn close(&self, reason: Text) {
        self.state().close_reason.get_or_insert(reason);
        self.writer.notify_one();
        self.closed.notify_one();
    }
}

#[cfg(test)]
mod tests {
    use valence_protocol::RawBytes;
    use valence_protocol::packets::play::EntityTrackerUpdateS2c;

    use super::*;

    #[test]
    fn a_client_that_never_reads_is_dropped_at_the_limit() {
        let (connection, wire) = link();
        let packet = EntityTrackerUpdateS2c { entity_id: 1.into(), metadata: RawBytes(&[0; 1 << 20]) };
        for sent in 1..=16 {
            assert_eq!(wire.close_reason(), None, "before MiB {sent}");
            connection.send([Outgoing::Frames(Frames::of(&packet).unwrap())]);
        }
        assert_eq!(wire.close_reason(), Some(translated("disconnect.overflow", &[])));
        assert!(wire.take_outgoing().is_empty());
    }
}
