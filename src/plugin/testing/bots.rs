//! What a mock player can do. It sends what a real client would, so every rule and guard applies to it.

use skyholm_data::GameMode;
use skyholm_data::text::to_plain;
use skyholm_net::intent::{BlockClick, Click, PlayerAction};
use skyholm_net::{Intent, Login, Profile, Wire, link};

use super::{MockClient, SETTLE_TICKS, Seen, TestServer};
use crate::plugin::{BlockPos, DVec3, Direction, Entity, Hand, Location, Players, Uuid};

/// How long a bare hand needs for stone.
const DIG_TICKS: u32 = 150;
/// The number that the server acknowledges a change of blocks with.
const SEQUENCE: i32 = 7;

/// A mock player, for as long as their connection lasts.
#[derive(Clone, Copy)]
pub struct Bot {
    index: usize,
    uuid: Uuid,
}

impl Bot {
    /// Their identity, which is the same whenever that name joins.
    pub fn uuid(self) -> Uuid {
        self.uuid
    }
}

impl TestServer {
    /// Logs in and waits for the chunks, or for the refusal.
    pub fn join(&mut self, name: &str) -> Bot {
        let bot = self.connect_as(Profile::offline(name));
        self.ticks(2 * SETTLE_TICKS);
        bot
    }

    /// Hangs up, and waits for the server to notice.
    pub fn quit(&mut self, bot: Bot) {
        self.clients[bot.index].wire = None;
        self.ticks(2);
    }

    /// The player's entity. They must be online.
    #[track_caller]
    pub fn entity(&mut self, bot: Bot) -> Entity {
        self.world().resource::<Players>().find(bot.uuid).expect("the player is online")
    }

    /// Where the server has them.
    #[track_caller]
    pub fn location(&mut self, bot: Bot) -> Location {
        let entity = self.entity(bot);
        *self.world().get(entity).expect("a player is somewhere")
    }

    /// Types a command, without its slash, and runs a few ticks. Gives what they were told meanwhile.
    pub fn command(&mut self, bot: Bot, line: &str) -> String {
        self.seen(bot);
        self.push(bot, Intent::Command(line.into()));
        self.ticks(2 * SETTLE_TICKS);
        Seen(self.clients[bot.index].packets.clone()).messages().join("\n")
    }

    /// Types a line of chat, and runs a tick.
    pub fn chat(&mut self, bot: Bot, line: &str) {
        self.send(bot, Intent::Chat(line.into()));
    }

    /// What they have been told, as plain text, since this was last asked or they began their last command.
    pub fn messages(&mut self, bot: Bot) -> Vec<String> {
        self.seen(bot).messages()
    }

    /// Moves their feet to a point in one tick. The server refuses a step that is too long, or through a wall.
    pub fn walk(&mut self, bot: Bot, to: impl Into<DVec3>) {
        self.send(bot, Intent::Move { position: Some(to.into()), look: None, on_ground: true });
    }

    /// Digs a block within reach. In survival mode that takes as many ticks as a bare hand needs for stone.
    pub fn dig(&mut self, bot: Bot, position: impl Into<BlockPos>) {
        let entity = self.entity(bot);
        let is_timed = self.world().get(entity) == Some(&GameMode::Survival);
        self.dig_for(bot, position, if is_timed { DIG_TICKS } else { 0 });
    }

    /// Right-clicks a block with what they hold, and runs a tick.
    ///
    /// `cursor` is a point on its surface, from its lowest corner: `[0.5, 1.0, 0.5]` is the middle of its top.
    pub fn click(&mut self, bot: Bot, position: [i32; 3], cursor: [f32; 3]) {
        use Direction::{Down, East, North, South, Up, West};
        let faces = [(1, 0.0, Down), (2, 0.0, North), (2, 1.0, South), (0, 0.0, West), (0, 1.0, East)];
        let face = faces.into_iter().find(|&(axis, side, _)| cursor[axis] == side).map_or(Up, |face| face.2);
        let (position, cursor) = (position.into(), cursor.into());
        let click = BlockClick { hand: Hand::Main, position, face, cursor, sequence: SEQUENCE };
        self.send(bot, Intent::UseBlock(click));
    }

    /// Right-clicks the air with what they hold, and runs a tick.
    pub fn use_item(&mut self, bot: Bot) {
        self.send(bot, Intent::UseItem { hand: Hand::Main, sequence: SEQUENCE });
    }

    /// Left-clicks a slot of the menu that they have open, and runs a tick.
    pub fn press_slot(&mut self, bot: Bot, slot: u8) {
        self.click_slot(bot, slot.into(), 0, 0);
    }
}

#[doc(hidden)]
impl TestServer {
    /// Starts a login, without ticking.
    pub fn connect_as(&mut self, profile: Profile) -> Bot {
        let (connection, wire) = link();
        let bot = Bot { index: self.clients.len(), uuid: profile.uuid };
        self.clients.push(MockClient::new(wire));
        let address = ([127, 0, 0, self.clients.len() as u8], 1000).into();
        self.server().network_ends().0.send(Login { profile, address, connection }).unwrap();
        bot
    }

    /// What a client has received since this was last asked.
    pub fn seen(&mut self, bot: Bot) -> Seen {
        Seen(std::mem::take(&mut self.clients[bot.index].packets))
    }

    pub fn set_reading(&mut self, bot: Bot, is_reading: bool) {
        self.clients[bot.index].is_reading = is_reading;
    }

    /// Queues an intent, without ticking.
    pub fn push(&mut self, bot: Bot, intent: Intent) {
        self.wire(bot).push(intent, 0);
    }

    pub fn send(&mut self, bot: Bot, intent: Intent) {
        self.push(bot, intent);
        self.ticks(1);
    }

    pub fn close_reason(&self, bot: Bot) -> Option<String> {
        self.wire(bot).close_reason().as_ref().map(to_plain)
    }

    pub fn dig_for(&mut self, bot: Bot, position: impl Into<BlockPos>, ticks: u32) {
        let position = position.into();
        let act = |action| Intent::Act { action, position, sequence: SEQUENCE };
        self.send(bot, act(PlayerAction::StartDestroyBlock));
        self.ticks(ticks);
        self.send(bot, act(PlayerAction::StopDestroyBlock));
    }

    /// Clicks a slot of the window that the client was last sent, as one that predicts nothing.
    pub fn click_slot(&mut self, bot: Bot, slot: i16, button: i8, mode: i32) {
        let (window, state) = self.clients[bot.index].window;
        let click = Click { window, state, slot, button, mode, shown: Vec::new(), shown_cursor: None };
        self.send(bot, Intent::Click(click));
    }

    pub fn window(&self, bot: Bot) -> u8 {
        self.clients[bot.index].window.0
    }

    pub fn close_window(&mut self, bot: Bot) {
        self.clients[bot.index].window.0 = 0;
        self.send(bot, Intent::CloseWindow);
    }

    fn wire(&self, bot: Bot) -> &Wire {
        self.clients[bot.index].wire.as_ref().expect("the player has not quit")
    }
}
