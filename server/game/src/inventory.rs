//! What a player carries.

mod intents;
mod saved;
mod sync;

use bevy_ecs::prelude::*;
use skyholm_data::{Compound, Hand, ItemKind, ItemStack};
use skyholm_host::plugin::{CoreSetup, Phase, Setup};

// Slots are numbered as in the player's own window, where 0 to 4 are the crafting grid.
const HEAD: usize = 5;
const FEET: usize = 8;
const BACKPACK: std::ops::Range<usize> = 9..36;
const HOTBAR: std::ops::Range<usize> = 36..45;
const OFF_HAND: usize = 45;
const SLOT_COUNT: usize = 46;

/// A player's items.
#[derive(Component)]
pub struct Inventory {
    slots: [Option<ItemStack>; SLOT_COUNT],
    /// The place in the hotbar, 0 to 8.
    selected: usize,
    /// Saved entries that fit no slot, such as a mod's. They are written back as they came.
    strays: Vec<Compound>,
    /// A bit for each slot that the client has to be sent.
    unsent: u64,
    is_unsaved: bool,
}

impl Inventory {
    /// What a hand holds.
    pub fn held(&self, hand: Hand) -> Option<&ItemStack> {
        self.slots[self.slot_of(hand)].as_ref()
    }

    /// Takes one item from a hand, and gives back `leftover`, such as the emptied bucket.
    /// If that would not fit, nothing changes and this says so.
    pub(crate) fn use_one(&mut self, hand: Hand, leftover: Option<ItemKind>) -> bool {
        let slot = self.slot_of(hand);
        let Some(held) = self.slots[slot].clone() else { return false };
        let leftover = leftover.map(|kind| ItemStack::new(kind, 1, None));
        if held.count() == 1 {
            self.set(slot, leftover);
            return true;
        }
        let fits = leftover.is_none_or(|leftover| self.add(leftover));
        if fits {
            self.set(slot, Some(held.clone().with_count(held.count() - 1)));
        }
        fits
    }

    /// Adds a whole stack, or if there is no room for all of it nothing. Says which.
    pub(crate) fn add(&mut self, stack: ItemStack) -> bool {
        let room = |slot: usize| match &self.slots[slot] {
            None => stack.item.max_stack(),
            Some(there) if (there.item, &there.nbt) == (stack.item, &stack.nbt) => {
                stack.item.max_stack().saturating_sub(there.count())
            }
            Some(_) => 0,
        };
        let mut open: Vec<_> =
            HOTBAR.chain(BACKPACK).map(|slot| (slot, room(slot))).filter(|&(_, room)| room > 0).collect();
        if open.iter().map(|&(_, room)| u32::from(room)).sum::<u32>() < stack.count().into() {
            return false;
        }
        open.sort_by_key(|&(slot, _)| self.slots[slot].is_none());
        let mut left = stack.count();
        for (slot, room) in open {
            let moved = room.min(left);
            if moved > 0 {
                let count = moved + self.slots[slot].as_ref().map_or(0, ItemStack::count);
                self.set(slot, Some(stack.clone().with_count(count)));
                left -= moved;
            }
        }
        true
    }

    /// Has a hand's slot sent again, since the client may have predicted that it changed.
    pub(crate) fn resend(&mut self, hand: Hand) {
        self.unsent |= 1 << self.slot_of(hand);
    }

    fn set(&mut self, slot: usize, stack: Option<ItemStack>) {
        self.slots[slot] = stack;
        self.unsent |= 1 << slot;
        self.is_unsaved = true;
    }

    fn swap(&mut self, a: usize, b: usize) {
        self.slots.swap(a, b);
        self.unsent |= 1 << a | 1 << b;
        self.is_unsaved = true;
    }

    fn slot_of(&self, hand: Hand) -> usize {
        if hand == Hand::Main { HOTBAR.start + self.selected } else { OFF_HAND }
    }
}

pub fn build(setup: &mut Setup) {
    // A new player is spawned in `Receive` or `Edit`, and is not asked for their inventory before `Act`.
    setup.system(Phase::Receive, saved::load_inventories).system(Phase::Edit, saved::load_inventories);
    setup.on_intent(intents::handle_inventory).record_players(saved::record_inventories);
    setup.system(Phase::Edit, sync::show_equipment).system(Phase::Send, sync::send_inventories);
}
