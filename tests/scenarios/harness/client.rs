//! A mock client. It confirms teleports by itself, and keeps every packet for the test to read.

use skyholm::plugin::{Entity, Location, Players};
use skyholm_data::protocol::packet_id::{INVENTORY_S2C, SCREEN_HANDLER_SLOT_UPDATE_S2C};
use skyholm_data::protocol::packets::play::{EntityAttributesS2c, GameMessageS2c, PlayerPositionLookS2c};
use skyholm_data::protocol::{Decode, Packet, VarInt};
use skyholm_data::text::to_plain;
use skyholm_data::{BlockPos, Compound, DVec3, Direction, GameMode, Hand, ItemKind, ItemStack, Uuid};
use skyholm_game::{DroppedItem, Inventory, Vitals};
use skyholm_net::intent::{BlockClick, Click, PlayerAction};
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
    /// The window that was last sent, and its state id.
    window: (u8, i32),
}

impl MockClient {
    pub fn new(wire: Wire, uuid: Uuid) -> Self {
        Self { wire: Some(wire), uuid, packets: Vec::new(), is_reading: true, window: (0, 0) }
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

    /// The last value that was sent for an attribute, by its name without `generic.`.
    pub fn attribute(&self, name: &str) -> f64 {
        let sent = self.all::<EntityAttributesS2c>().into_iter().flat_map(|packet| packet.properties);
        sent.rev().find(|property| property.key.path().strip_prefix("generic.") == Some(name)).unwrap().value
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

    /// Falls onto flat ground in half blocks. The game does not count the step that lands, and rounds the rest up.
    pub fn fall_ten_blocks(&mut self, bot: Bot) {
        let uuid = self.clients[bot.0].uuid;
        self.run(&format!("tp {uuid} 0 -50 0"));
        for half_blocks in 1..20 {
            let position = Some([0.5, -50.0 - f64::from(half_blocks) / 2.0, 0.5].into());
            self.send(bot, Intent::Move { position, look: None, on_ground: false });
        }
        self.walk(bot, [0.5, -60.0, 0.5]);
        self.ticks(1);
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

    /// Digs for as long as a bare hand needs for stone, unless the block goes at the first blow.
    pub fn dig(&mut self, bot: Bot, position: impl Into<BlockPos>) {
        let position = position.into();
        let entity = self.entity(bot);
        let is_timed = self.world().get(entity) == Some(&GameMode::Survival);
        self.dig_for(bot, position, if is_timed { 150 } else { 0 });
    }

    pub fn dig_for(&mut self, bot: Bot, position: impl Into<BlockPos>, ticks: u32) {
        let position = position.into();
        self.send(bot, Intent::Act { action: PlayerAction::StartDestroyBlock, position, sequence: 7 });
        self.ticks(ticks);
        self.send(bot, Intent::Act { action: PlayerAction::StopDestroyBlock, position, sequence: 7 });
    }

    /// Clicks a slot of the window that the client was last sent, as one that predicts nothing.
    pub fn click_slot(&mut self, bot: Bot, slot: i16, button: i8, mode: i32) {
        let (window, state) = self.clients[bot.0].window;
        let click = Click { window, state, slot, button, mode, shown: Vec::new(), shown_cursor: None };
        self.send(bot, Intent::Click(click));
    }

    /// A click with shift held.
    pub fn shift_click(&mut self, bot: Bot, slot: i16) {
        self.click_slot(bot, slot, 0, 1);
    }

    pub fn vitals(&mut self, bot: Bot) -> &Vitals {
        let entity = self.entity(bot);
        self.world().get(entity).unwrap()
    }

    pub fn window(&self, bot: Bot) -> u8 {
        self.clients[bot.0].window.0
    }

    pub fn close_window(&mut self, bot: Bot) {
        self.clients[bot.0].window.0 = 0;
        self.send(bot, Intent::CloseWindow);
    }

    /// How many of an item a player carries.
    pub fn carried(&mut self, bot: Bot, item: ItemKind) -> u32 {
        let entity = self.entity(bot);
        count_of(self.world().get::<Inventory>(entity).unwrap().stacks(), item)
    }

    /// How many of an item lie about in loaded chunks.
    pub fn dropped(&mut self, item: ItemKind) -> u32 {
        let world = self.world();
        count_of(world.query::<&DroppedItem>().iter(world).map(|dropped| &dropped.stack), item)
    }
}

fn count_of<'a>(stacks: impl Iterator<Item = &'a ItemStack>, item: ItemKind) -> u32 {
    stacks.filter(|stack| stack.item == item).map(|stack| u32::from(stack.count())).sum()
}
