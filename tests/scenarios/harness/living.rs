//! Building contraptions, and watching what they do.

use skyholm::plugin::Location;
use skyholm_data::block::{by_name, split_state, with_property};
use skyholm_data::{CompoundExt, Hand, ItemKind, item};
use skyholm_host::entity::{EntityKind, Tracked};
use skyholm_net::Intent;
use skyholm_net::intent::PlayerAction;
use skyholm_world::Area;

use super::{Bot, TestServer};

/// Five minutes of the game.
const PATIENCE: u32 = 6000;

impl TestServer {
    /// The flat world, with a player in creative mode at the origin to keep it running.
    pub fn lab() -> (Self, Bot) {
        let mut server = Self::flat();
        let ada = server.join("Ada");
        (server, ada)
    }

    /// The same in survival mode, once the player can be hurt.
    pub fn field() -> (Self, Bot) {
        let mut server = Self::stopped("level-type=flat\nspawn-protection=0").started();
        let ada = server.join("Ada");
        server.run("gamerule naturalRegeneration false");
        server.ticks(60);
        (server, ada)
    }

    /// Sets blocks in one tick. Each line is what follows `setblock`, or with two corners `fill`.
    #[track_caller]
    pub fn build(&mut self, lines: &[impl AsRef<str>]) {
        self.log();
        for line in lines.iter().map(AsRef::as_ref) {
            let is_box = line.split(' ').nth(3).is_some_and(|word| word.parse::<i32>().is_ok());
            self.server().run_command(&format!("{} {line}", if is_box { "fill" } else { "setblock" }));
        }
        self.ticks(1);
        let log = self.log();
        assert_eq!(
            log.matches("Changed the block").count() + log.matches("filled").count(),
            lines.len(),
            "{log}"
        );
    }

    /// Whether a block is of this kind, with the properties that are named.
    pub fn is(&mut self, position: [i32; 3], pattern: &str) -> bool {
        let (state, (name, mut properties)) = (self.block(position), split_state(pattern));
        state.to_kind() == by_name(name).unwrap().to_kind()
            && properties.all(|(name, value)| with_property(state, name, value).unwrap() == state)
    }

    #[track_caller]
    pub fn assert_is(&mut self, position: [i32; 3], pattern: &str) {
        assert!(self.is(position, pattern), "{position:?} is {}, not {pattern}", self.block(position));
    }

    /// Counts the ticks until something holds.
    #[track_caller]
    pub fn ticks_until(&mut self, mut holds: impl FnMut(&mut Self) -> bool) -> u32 {
        let count = (0..PATIENCE).find(|_| holds(self) || (self.ticks(1), false).1);
        count.expect("it never happened")
    }

    /// Counts the ticks until a block fits a pattern.
    #[track_caller]
    pub fn wait_for(&mut self, position: [i32; 3], pattern: &str) -> u32 {
        self.ticks_until(|server| server.is(position, pattern))
    }

    pub fn count_blocks(&mut self, from: [i32; 3], to: [i32; 3], pattern: &str) -> usize {
        Area::between(from.into(), to.into()).positions().filter(|&at| self.is(at.into(), pattern)).count()
    }

    /// How many of an item a block holds.
    pub fn stored(&mut self, position: [i32; 3], kind: ItemKind) -> u32 {
        let entries =
            self.chunks().block_entity(position.into()).map_or(&[][..], |nbt| nbt.children("Items"));
        entries
            .iter()
            .filter_map(item::from_nbt)
            .filter(|stack| stack.item == kind)
            .map(|stack| u32::from(stack.count()))
            .sum()
    }

    /// The live entities of a kind, each with its id.
    pub fn entities(&mut self, kind: &str) -> Vec<(i32, Location)> {
        let world = self.world();
        let mut all = world.query::<(&EntityKind, &Tracked, &Location)>();
        all.iter(world).filter(|own| own.0.0 == kind).map(|(_, tracked, &at)| (tracked.id(), at)).collect()
    }

    /// Leaves a player with just these, from the first hotbar slot on.
    pub fn equip(&mut self, name: &str, items: &[&str]) {
        self.run(&format!("clear {name}"));
        for item in items {
            assert!(self.run(&format!("give {name} {item}")).contains("Gave"), "{item}");
        }
    }

    /// Holds an item in use for some ticks, and lets go.
    pub fn draw_for(&mut self, bot: Bot, ticks: u32) {
        self.use_item(bot);
        self.ticks(ticks - 1);
        self.send(
            bot,
            Intent::Act { action: PlayerAction::ReleaseUseItem, position: Default::default(), sequence: 0 },
        );
    }

    /// Right-clicks the top of a block.
    pub fn tap(&mut self, bot: Bot, position: [i32; 3]) {
        self.click(bot, position, [0.5, 1.0, 0.5]);
    }

    /// Sends both forms of the click, as a client does.
    pub fn use_entity(&mut self, bot: Bot, entity: i32) {
        for point in [Some([0.0, 1.8, 0.0].into()), None] {
            self.send(bot, Intent::UseEntity { entity, hand: Hand::Main, point });
        }
    }
}
