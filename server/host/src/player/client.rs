//! The way to a player's client. Packets gather here, and leave together at the end of the tick.

use std::net::SocketAddr;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use skyholm_data::BlockPos;
use skyholm_data::packet::{Frames, SharedBody};
use skyholm_data::protocol::{Encode, Packet};
use skyholm_net::{Connection, Outgoing};

use super::Players;

/// A player's connection.
#[derive(Component)]
pub struct Client {
    pub(crate) connection: Connection,
    pub(crate) address: SocketAddr,
    queue: Vec<Outgoing>,
    pub(super) doubtful_blocks: Vec<BlockPos>,
    pub(super) sequence_to_acknowledge: Option<i32>,
    pub(super) after_blocks: Frames,
}

impl Client {
    pub(super) fn new(connection: Connection, address: SocketAddr) -> Self {
        let (queue, doubtful_blocks, sequence_to_acknowledge, after_blocks) = Default::default();
        Self { connection, address, queue, doubtful_blocks, sequence_to_acknowledge, after_blocks }
    }

    /// Queues a packet.
    pub fn send<P: Packet + Encode>(&mut self, packet: &P) {
        push_or_log(self.open_frames(), packet);
    }

    /// Queues packets that were encoded once for many clients.
    pub fn send_frames(&mut self, frames: &Frames) {
        self.open_frames().extend(frames);
    }

    /// Queues a packet that must follow this tick's block changes.
    pub fn send_after_blocks<P: Packet + Encode>(&mut self, packet: &P) {
        push_or_log(&mut self.after_blocks, packet);
    }

    /// Has the true state of a block sent, since the client may have predicted another.
    pub fn resend_block(&mut self, position: BlockPos) {
        self.doubtful_blocks.push(position);
    }

    /// Has the client told, after this tick's block changes, that its predictions up to here are settled.
    pub fn acknowledge(&mut self, sequence: i32) {
        self.sequence_to_acknowledge = self.sequence_to_acknowledge.max(Some(sequence));
    }

    /// Queues a packet whose body is compressed once for all clients.
    pub fn send_shared(&mut self, head: Vec<u8>, body: Arc<dyn SharedBody>) {
        self.queue.push(Outgoing::Shared { head, body });
    }

    pub(super) fn flush(&mut self) {
        if !self.queue.is_empty() {
            self.connection.send(self.queue.drain(..));
        }
    }

    fn open_frames(&mut self) -> &mut Frames {
        if !matches!(self.queue.last(), Some(Outgoing::Frames(_))) {
            self.queue.push(Outgoing::Frames(Frames::default()));
        }
        match self.queue.last_mut() {
            Some(Outgoing::Frames(frames)) => frames,
            _ => unreachable!("frames were just put there"),
        }
    }
}

/// Appends a packet. One that cannot be encoded is our own fault, but no reason to drop anyone.
pub fn push_or_log<P: Packet + Encode>(frames: &mut Frames, packet: &P) {
    if let Err(error) = frames.push(packet) {
        tracing::warn!("A packet was not sent: {error:#}");
    }
}

/// One packet, encoded for many clients.
pub fn encoded<P: Packet + Encode>(packet: &P) -> Frames {
    let mut frames = Frames::default();
    push_or_log(&mut frames, packet);
    frames
}

pub fn send_to_all(world: &mut World, frames: &Frames) {
    for_each_client(world, |client| client.send_frames(frames));
}

pub fn flush_clients(world: &mut World) {
    for_each_client(world, Client::flush);
}

fn for_each_client(world: &mut World, mut visit: impl FnMut(&mut Client)) {
    for player in world.resource::<Players>().all().to_vec() {
        world.get_mut::<Client>(player).iter_mut().for_each(|client| visit(client));
    }
}
