//! What a player carries.

mod outfit;
mod saved;
mod wear;

use std::collections::BTreeMap;
use std::ops::Range;

use bevy_ecs::prelude::*;
use skyholm_data::{Compound, Hand, ItemStack, ItemStackExt};

use skyholm_host::plugin::{CoreSetup, Phase, Setup};

pub use self::outfit::{may_wear, take_off_refused};
pub use self::saved::saved_slots;
pub use self::wear::wear_out;
use crate::containers::{Slot, spread};
use crate::entities::{scatter_from, throw_from};

// Slots are numbered as in the player's own window, where 0 to 4 are the crafting grid and stay empty here.
pub const HEAD: usize = 5;
pub const CHEST: usize = 6;
pub const FEET: usize = 8;
pub const ARMOUR: Range<usize> = 5..9;
pub const BACKPACK: Range<usize> = 9..36;
pub const HOTBAR: Range<usize> = 36..45;
pub const OFF_HAND: usize = 45;
pub const SLOT_COUNT: usize = 46;

/// Others are not sent a larger tag than this.
const MAX_SHOWN_NBT_BYTES: usize = 16 << 10;

/// A player's items. All of them are in every checkpoint, even the one on the cursor.
#[derive(Component)]
pub struct Inventory {
    pub(crate) slots: [Slot; SLOT_COUNT],
    /// The place in the hotbar, 0 to 8.
    pub(crate) selected: usize,
    pub(crate) cursor: Slot,
    /// What lies in a crafting grid, an anvil or the like.
    pub(crate) work: [Slot; 9],
    pub(crate) ender: Vec<Slot>,
    /// Slots that plugins have given them, by id.
    pouches: BTreeMap<String, Vec<Slot>>,
    /// What had no room in the slots, and no ground to fall on. It is offered again every tick.
    pub(crate) overflow: Vec<ItemStack>,
    /// Saved entries that fit no slot, such as a mod's. They are written back as they came.
    strays: Vec<Compound>,
}

/// A place in which something is worn, or the off hand.
#[derive(Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "the names are the game's")]
pub enum Outfit {
    Head = HEAD as isize,
    Chest,
    Legs,
    Feet,
    OffHand = OFF_HAND as isize,
}

impl Inventory {
    /// What is in one place of the outfit.
    #[doc(hidden)]
    pub fn outfit(&self, place: Outfit) -> Option<&ItemStack> {
        self.slots[place as usize].as_ref()
    }

    /// The stacks in the hotbar, and then in the rest of the 36 slots.
    pub fn carried(&self) -> impl Iterator<Item = &ItemStack> {
        self.slots[HOTBAR].iter().chain(&self.slots[BACKPACK]).flatten()
    }

    /// Takes out every stack, but for those in the ender chest.
    #[doc(hidden)]
    pub fn take_all(&mut self) -> Vec<ItemStack> {
        let loose = self.take_loose();
        self.slots.iter_mut().filter_map(Option::take).chain(loose).chain(self.overflow.drain(..)).collect()
    }

    /// What a hand holds.
    pub fn held(&self, hand: Hand) -> Option<&ItemStack> {
        self.slots[self.slot_of(hand)].as_ref()
    }

    /// Every stack that the player has, but for those in their ender chest.
    pub fn stacks(&self) -> impl Iterator<Item = &ItemStack> {
        self.slots.iter().chain(&self.work).chain([&self.cursor]).flatten().chain(&self.overflow)
    }

    /// The 36 slots, in the order of [`Self::carried`], and then the off hand, the grid and the cursor.
    #[doc(hidden)]
    pub fn slots_mut(&mut self) -> impl Iterator<Item = &mut Slot> {
        let (backpack, rest) = self.slots[BACKPACK.start..].split_at_mut(BACKPACK.len());
        let (hotbar, off_hand) = rest.split_at_mut(HOTBAR.len());
        hotbar.iter_mut().chain(backpack).chain(off_hand).chain(&mut self.work).chain([&mut self.cursor])
    }

    /// The slots of a pouch. Those past the last that was ever filled may be missing.
    #[doc(hidden)]
    pub fn pouch(&self, id: &str) -> &[Slot] {
        self.pouches.get(id).map_or(&[], Vec::as_slice)
    }

    /// The same, to be changed.
    #[doc(hidden)]
    pub fn pouch_mut(&mut self, id: &str) -> &mut Vec<Slot> {
        self.pouches.entry(id.to_owned()).or_default()
    }

    pub(crate) fn slot_of(&self, hand: Hand) -> usize {
        if hand == Hand::Main { HOTBAR.start + self.selected } else { OFF_HAND }
    }

    /// The slot of a hand.
    #[doc(hidden)]
    pub fn held_mut(&mut self, hand: Hand) -> &mut Slot {
        &mut self.slots[self.slot_of(hand)]
    }

    pub(crate) fn worn(&self) -> impl Iterator<Item = &ItemStack> {
        self.slots[ARMOUR].iter().flatten()
    }

    /// Moves in as much as fits.
    pub(crate) fn add(&mut self, stack: &mut Slot) {
        let hands =
            [self.slot_of(Hand::Main), OFF_HAND].into_iter().filter(|&hand| self.slots[hand].is_some());
        let order: Vec<_> = hands.chain(HOTBAR).chain(BACKPACK).collect();
        spread(stack, &mut self.slots, order.into_iter());
    }

    /// Empties the cursor and the work area.
    pub(crate) fn take_loose(&mut self) -> Vec<ItemStack> {
        self.work.iter_mut().chain([&mut self.cursor]).filter_map(Option::take).collect()
    }
}

pub fn build(setup: &mut Setup) {
    // A new player is spawned in `Receive` or `Edit`, and is not asked for their inventory in between.
    setup.system(Phase::Receive, saved::load_inventories).system(Phase::Edit, saved::load_inventories);
    setup.system(Phase::Simulate, offer_overflow).system(Phase::Edit, outfit::show_equipment);
    setup.record_players(crate::menus::close_for_leavers).record_players(saved::record_inventories);
}

/// Gives a player a stack. What does not fit is dropped before them. Says whether they are online.
pub fn give(world: &mut World, player: Entity, stack: ItemStack) -> bool {
    let (Some(mut inventory), mut rest) = (world.get_mut::<Inventory>(player), Some(stack)) else {
        return false;
    };
    inventory.add(&mut rest);
    rest.into_iter().for_each(|rest| throw_from(world, player, rest));
    true
}

/// Like [`give`], but into a place of the outfit if that is free.
pub fn equip(world: &mut World, player: Entity, place: Outfit, stack: ItemStack) {
    match world.get_mut::<Inventory>(player).filter(|inventory| inventory.outfit(place).is_none()) {
        Some(mut inventory) => inventory.slots[place as usize] = Some(stack),
        None => _ = give(world, player, stack),
    }
}

/// Scatters all that a player has around them. What cannot lie there stays theirs.
pub fn drop_all(world: &mut World, player: Entity) {
    crate::close_menu(world, player);
    let stacks = world.get_mut::<Inventory>(player).map_or(Vec::new(), |mut inventory| inventory.take_all());
    stacks.into_iter().for_each(|stack| scatter_from(world, player, stack));
}

fn offer_overflow(
    mut commands: Commands,
    mut players: Query<(Entity, &mut Inventory), Without<crate::vitals::Dead>>,
) {
    for (player, mut inventory) in players.iter_mut().filter(|(_, inventory)| !inventory.overflow.is_empty())
    {
        let stacks = std::mem::take(&mut inventory.overflow);
        commands.add(move |world: &mut World| {
            for stack in stacks {
                give(world, player, stack);
            }
        });
    }
}

/// Without its count, so that using up a stack sends nothing, and without a tag too large to pass around.
pub fn as_others_see(stack: &ItemStack) -> ItemStack {
    ItemStack::new(
        stack.item,
        1,
        stack.nbt.as_ref().filter(|_| stack.nbt_size() <= MAX_SHOWN_NBT_BYTES).cloned(),
    )
}
