//! A mock client. It confirms teleports by itself, and keeps every packet for the test to read.

use skyholm_data::protocol::packet_id::{INVENTORY_S2C, SCREEN_HANDLER_SLOT_UPDATE_S2C};
use skyholm_data::protocol::packets::play::{EntityAttributesS2c, GameMessageS2c, PlayerPositionLookS2c};
use skyholm_data::protocol::{Decode, Packet, VarInt};
use skyholm_data::text::to_plain;
use skyholm_net::{Intent, Outgoing, Wire};

/// Packets in order, each with its id. Of a chunk there is only the id and the position.
pub struct Seen(pub Vec<Vec<u8>>);

pub(super) struct MockClient {
    pub wire: Option<Wire>,
    pub packets: Vec<Vec<u8>>,
    pub is_reading: bool,
    /// The window that was last sent, and its state id.
    pub window: (u8, i32),
}

impl MockClient {
    pub fn new(wire: Wire) -> Self {
        Self { wire: Some(wire), packets: Vec::new(), is_reading: true, window: (0, 0) }
    }

    pub fn receive(&mut self) {
        let Some(wire) = self.wire.as_ref().filter(|_| self.is_reading) else { return };
        let mut new = Seen(Vec::new());
        for outgoing in wire.take_outgoing() {
            wire.mark_written(outgoing.byte_count());
            match outgoing {
                Outgoing::Frames(frames) => new.0.extend(frames.iter().map(<[u8]>::to_vec)),
                Outgoing::Shared { head, .. } => new.0.push(head),
            }
        }
        for teleport in new.all::<PlayerPositionLookS2c>() {
            wire.push(Intent::ConfirmTeleport(teleport.teleport_id.0), 0);
        }
        for packet in &new.0 {
            if let [id, window @ 0..128, state @ ..] = &packet[..]
                && [INVENTORY_S2C, SCREEN_HANDLER_SLOT_UPDATE_S2C].contains(&i32::from(*id))
            {
                self.window = (*window, VarInt::decode(&mut &*state).unwrap().0);
            }
        }
        self.packets.extend(new.0);
    }
}

impl Seen {
    /// The fields of each packet with this id. Every id of protocol 763 takes one byte.
    pub fn bodies(&self, id: i32) -> impl Iterator<Item = &[u8]> {
        self.0.iter().filter_map(move |packet| packet.strip_prefix(&[id as u8]))
    }

    /// Each packet of one type, decoded to its last byte.
    pub fn all<'a, P: Packet + Decode<'a>>(&'a self) -> Vec<P> {
        let decode = |mut body: &'a [u8]| {
            let packet = P::decode(&mut body).unwrap();
            assert!(body.is_empty(), "{} has bytes left over", P::NAME);
            packet
        };
        self.bodies(P::ID).map(decode).collect()
    }

    /// How many have this id.
    pub fn count(&self, id: i32) -> usize {
        self.bodies(id).count()
    }

    /// Checks that each of these ids is there, and first comes after the one before it.
    #[track_caller]
    pub fn assert_order(&self, ids: &[i32]) {
        let firsts: Vec<_> =
            ids.iter().map(|&id| self.0.iter().position(|packet| packet[0] == id as u8)).collect();
        assert!(firsts[0].is_some() && firsts.is_sorted(), "{ids:x?} first come at {firsts:?}");
    }

    /// The last value that was sent for an attribute, by its name without `generic.`.
    pub fn attribute(&self, name: &str) -> f64 {
        let sent = self.all::<EntityAttributesS2c>().into_iter().flat_map(|packet| packet.properties);
        sent.rev().find(|property| property.key.path().strip_prefix("generic.") == Some(name)).unwrap().value
    }

    /// The server's messages, as plain text.
    pub fn messages(&self) -> Vec<String> {
        self.all::<GameMessageS2c>().iter().map(|message| to_plain(&message.chat)).collect()
    }
}
