//! Aiming, throwing and reading capsules.

use skyholm_data::{Compound, CompoundExt, DVec3, Hand, ItemKind, ItemStack};
use skyholm_game::Inventory;
use skyholm_net::Intent;
use skyholm_net::intent::ClientCommand;

use super::{Bot, TestServer};

/// A capsule with Recall, so that it comes back to the hand, and with these further keys.
pub fn capsule(keys: &str) -> String {
    format!(r#"capsule:capsule{{Enchantments:[{{id:"capsule:recall",lvl:1s}}],{keys}}}"#)
}

impl TestServer {
    /// Flat ground with a survival player at the origin, and a capture base in it at 8 -61 0.
    pub fn yard(files: &[(&str, &str)]) -> (Self, Bot) {
        let server = Self::stopped("level-type=flat\nspawn-protection=0");
        files.iter().for_each(|(name, text)| _ = server.write(name, text));
        let mut server = server.started();
        let ada = server.join("Ada");
        server.run("gamerule randomTickSpeed 0");
        server.build(&[
            r#"8 -61 0 dispenser[facing=up]{"skyholm:placed_from":{"skyholm:item":"capsule:capsulemarker"}}"#,
        ]);
        (server, ada)
    }

    /// Looks at the middle of a block's top.
    pub fn aim_at(&mut self, bot: Bot, block: [i32; 3]) {
        let way = DVec3::from_array(block.map(f64::from)) + DVec3::new(0.5, 1.0 - 1.62, 0.5)
            - self.location(bot).position;
        self.look(
            bot,
            (-way.x).atan2(way.z).to_degrees() as f32,
            (-way.y).atan2(way.x.hypot(way.z)).to_degrees() as f32,
        );
    }

    /// Sends an intent, and gives what the player is told until a capsule could have flown and done its work.
    fn act(&mut self, bot: Bot, intent: Intent, ticks: u32) -> String {
        self.seen(bot);
        self.send(bot, intent);
        self.ticks(ticks);
        self.seen(bot).messages().join("\n")
    }

    pub fn right_click(&mut self, bot: Bot) -> String {
        self.act(bot, Intent::UseItem { hand: Hand::Main, sequence: 7 }, 30)
    }

    pub fn left_click(&mut self, bot: Bot) -> String {
        self.act(bot, Intent::Swing(Hand::Main), 8)
    }

    pub fn throw_at(&mut self, bot: Bot, block: [i32; 3]) -> String {
        self.aim_at(bot, block);
        self.right_click(bot) + &self.right_click(bot)
    }

    pub fn sneak(&mut self, bot: Bot, is_sneaking: bool) {
        self.send(
            bot,
            Intent::Stance(if is_sneaking {
                ClientCommand::StartSneaking
            } else {
                ClientCommand::StopSneaking
            }),
        );
    }

    pub fn held_tag(&mut self, bot: Bot) -> Compound {
        self.held(bot).and_then(|stack| stack.nbt).expect("an item with a tag is held")
    }

    /// The mod's number for the held capsule's state.
    pub fn capsule_state(&mut self, bot: Bot) -> i32 {
        self.held_tag(bot).int("state").unwrap()
    }

    pub fn stacks(&mut self, bot: Bot) -> Vec<ItemStack> {
        let entity = self.entity(bot);
        self.world().get::<Inventory>(entity).unwrap().stacks().cloned().collect()
    }

    /// Gives a player an exact copy of a stack, as creative mode can.
    pub fn hand_over(&mut self, bot: Bot, stack: ItemStack) {
        let entity = self.entity(bot);
        skyholm_game::give(self.world(), entity, stack);
        self.settle();
    }

    /// Crafts once at a table, and gives the result with what is left in the grid.
    pub fn craft(&mut self, bot: Bot, grid: &[Option<ItemStack>]) -> (Option<ItemStack>, Vec<ItemStack>) {
        self.run("clear Ada");
        self.run("setblock 0 -60 2 crafting_table");
        self.tap(bot, [0, -60, 2]);
        let entity = self.entity(bot);
        let mut inventory = self.world().get_mut::<Inventory>(entity).unwrap();
        inventory.slots_mut().skip(37).zip(grid).for_each(|(slot, stack)| *slot = stack.clone());
        self.settle();
        self.click_slot(bot, 0, 0, 0);
        let mut slots: Vec<_> =
            self.world().get_mut::<Inventory>(entity).unwrap().slots_mut().map(Option::take).collect();
        self.close_window(bot);
        (slots.pop().unwrap(), slots.into_iter().flatten().collect())
    }
}

/// The cells of a grid, row by row. `_` is empty, and `C` and `D` are these capsules.
pub fn grid(cells: &str, capsules: &[&ItemStack]) -> Vec<Option<ItemStack>> {
    let cell = |name| match name {
        "_" => None,
        "C" => Some(capsules[0].clone()),
        "D" => Some(capsules[1].clone()),
        _ => Some(ItemStack::new(ItemKind::from_str(name).unwrap(), 1, None)),
    };
    cells.split(' ').map(cell).collect()
}
