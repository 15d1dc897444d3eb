//! A mock client. It confirms teleports by itself, and keeps every packet for the test to read.

use skyholm::plugin::{Entity, Location, Players};
use skyholm_data::protocol::packets::play::{GameMessageS2c, PlayerPositionLookS2c};
use skyholm_data::protocol::{Decode, Packet};
use skyholm_data::text::to_plain;
use skyholm_data::{BlockPos, Compound, DVec3, Direction, Hand, ItemKind, ItemStack, Uuid};
use skyholm_game::Inventory;
use skyholm_net::intent::{BlockClick, PlayerAction};
use skyholm_net::{Intent, Outgoing, Wire};

use super::TestServer;

#[derive(Clone, Copy)]
pub struct Bot(pub(super) usize);

/// Packets in order, each with its id. Of a chunk there is only the id and the position.
pub struct Seen(pub Vec<Vec<u8>>);

pub(super) struct MockClient {
    wire: Option<Wire>,
    uuid: Uuid,
    packets: Vec<Vec<u8>>,
    is_reading: bool,
}

impl MockClient {
    pub fn new(wire: Wire, uuid: Uuid) -> Self {
        Self { wire: Some(wire), uuid, packets: Vec::new(), is_reading: true }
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
        self.packets.extend(new.0);
    }
}

impl Seen {
    /// The fields of each packet with this id. Every id of protocol 763 takes one byte.
    pub fn bodies(&self, id: i32) -> impl Iterator<Item = &[u8]> {
        self.0.iter().filter_map(move |packet| packet.strip_prefix(&[id as u8]))
    }

    pub fn all<'a, P: Packet + Decode<'a>>(&'a self) -> Vec<P> {
        let decode = |mut body: &'a [u8]| {
            let packet = P::decode(&mut body).unwrap();
            assert!(body.is_empty(), "{} has bytes left over", P::NAME);
            packet
        };
        self.bodies(P::ID).map(decode).collect()
    }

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

    pub fn messages(&self) -> Vec<String> {
        self.all::<GameMessageS2c>().iter().map(|message| to_plain(&message.chat)).collect()
    }
}

impl TestServer {
    /// What a client has received since this was last asked.
    pub fn seen(&mut self, bot: Bot) -> Seen {
        Seen(std::mem::take(&mut self.clients[bot.0].packets))
    }

    pub fn set_reading(&mut self, bot: Bot, is_reading: bool) {
        self.clients[bot.0].is_reading = is_reading;
    }

    /// Queues an intent, without ticking.
    pub fn push(&mut self, bot: Bot, intent: Intent) {
        self.clients[bot.0].wire.as_ref().unwrap().push(intent, 0);
    }

    pub fn send(&mut self, bot: Bot, intent: Intent) {
        self.push(bot, intent);
        self.ticks(1);
    }

    /// Runs a command as a player, and gives what they were told until it settled.
    pub fn command(&mut self, bot: Bot, line: &str) -> String {
        self.seen(bot);
        self.push(bot, Intent::Command(line.into()));
        self.settle();
        self.settle();
        Seen(self.clients[bot.0].packets.clone()).messages().join("\n")
    }

    pub fn quit(&mut self, bot: Bot) {
        self.clients[bot.0].wire = None;
        self.ticks(2);
    }

    pub fn close_reason(&self, bot: Bot) -> Option<String> {
        self.clients[bot.0].wire.as_ref().unwrap().close_reason().as_ref().map(to_plain)
    }

    pub fn entity(&mut self, bot: Bot) -> Entity {
        let uuid = self.clients[bot.0].uuid;
        self.world().resource::<Players>().find(uuid).expect("the player is online")
    }

    pub fn location(&mut self, bot: Bot) -> Location {
        let entity = self.entity(bot);
        *self.world().get(entity).unwrap()
    }

    pub fn position(&mut self, bot: Bot) -> [f64; 3] {
        self.location(bot).position.into()
    }

    pub fn held(&mut self, bot: Bot) -> Option<ItemStack> {
        let entity = self.entity(bot);
        self.world().get::<Inventory>(entity).unwrap().held(Hand::Main).cloned()
    }

    pub fn walk(&mut self, bot: Bot, to: impl Into<DVec3>) {
        self.send(bot, Intent::Move { position: Some(to.into()), look: None, on_ground: true });
    }

    pub fn look(&mut self, bot: Bot, yaw: f32, pitch: f32) {
        self.send(bot, Intent::Move { position: None, look: Some([yaw, pitch]), on_ground: true });
    }

    /// Takes an item into the first hotbar slot, as a creative player can.
    pub fn take(&mut self, bot: Bot, item: &str, tag: Option<Compound>) {
        self.send(
            bot,
            Intent::CreativeSet {
                slot: 36,
                stack: Some(ItemStack::new(ItemKind::from_str(item).unwrap(), 1, tag)),
            },
        );
    }

    /// Right-clicks a point of a block, given from its lowest corner. The face is the one that the point is on.
    pub fn click(&mut self, bot: Bot, position: [i32; 3], cursor: [f32; 3]) {
        use Direction::{Down, East, North, South, Up, West};
        let faces = [(1, 0.0, Down), (2, 0.0, North), (2, 1.0, South), (0, 0.0, West), (0, 1.0, East)];
        let face = faces.into_iter().find(|&(axis, side, _)| cursor[axis] == side).map_or(Up, |face| face.2);
        self.send(
            bot,
            Intent::UseBlock(BlockClick {
                hand: Hand::Main,
                position: position.into(),
                face,
                cursor: cursor.into(),
                sequence: 7,
            }),
        );
    }

    /// Puts an item's block on top of the block under `position`.
    pub fn place(&mut self, bot: Bot, item: &str, [x, y, z]: [i32; 3]) {
        self.take(bot, item, None);
        self.click(bot, [x, y - 1, z], [0.5, 1.0, 0.5]);
    }

    pub fn dig(&mut self, bot: Bot, position: impl Into<BlockPos>) {
        let position = position.into();
        for action in [PlayerAction::StartDestroyBlock, PlayerAction::StopDestroyBlock] {
            self.send(bot, Intent::Act { action, position, sequence: 7 });
        }
    }
}
