//! What our own scenarios have a mock client do, and ask about it.

use skyholm_data::{Compound, Hand, ItemKind, ItemStack};
use skyholm_game::{DroppedItem, Inventory, Vitals};
use skyholm_net::Intent;

use super::{Bot, TestServer};

impl TestServer {
    pub fn position(&mut self, bot: Bot) -> [f64; 3] {
        self.location(bot).position.into()
    }

    pub fn held(&mut self, bot: Bot) -> Option<ItemStack> {
        let entity = self.entity(bot);
        self.world().get::<Inventory>(entity).unwrap().held(Hand::Main).cloned()
    }

    /// Falls onto flat ground in half blocks. The game does not count the step that lands, and rounds the rest up.
    pub fn fall_ten_blocks(&mut self, bot: Bot) {
        let uuid = bot.uuid();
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

    /// Puts an item's block on top of the block under `position`.
    pub fn place(&mut self, bot: Bot, item: &str, [x, y, z]: [i32; 3]) {
        self.take(bot, item, None);
        self.click(bot, [x, y - 1, z], [0.5, 1.0, 0.5]);
    }

    /// A click with shift held.
    pub fn shift_click(&mut self, bot: Bot, slot: i16) {
        self.click_slot(bot, slot, 0, 1);
    }

    pub fn vitals(&mut self, bot: Bot) -> &Vitals {
        let entity = self.entity(bot);
        self.world().get(entity).unwrap()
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
