//! Showing an inventory to its owner, and what is held and worn to everyone else.

use std::borrow::Cow;

use bevy_ecs::prelude::*;
use skyholm_data::protocol::packets::play::{
    InventoryS2c, ScreenHandlerSlotUpdateS2c, UpdateSelectedSlotS2c,
};
use skyholm_data::{Hand, ItemStack};
use skyholm_host::entity::Equipment;
use skyholm_host::player::{Client, ClientResetEvent};

use super::{FEET, Inventory, OFF_HAND, SLOT_COUNT};

/// The largest tag that a creative client may give an item. A whole inventory of them fits the backlog.
pub const MAX_ITEM_NBT_BYTES: usize = 256 << 10;

/// The largest tag that travels in the same packet as the rest of the inventory.
const MAX_SHARED_NBT_BYTES: usize = 32 << 10;

pub fn nbt_size(stack: &ItemStack) -> usize {
    stack.nbt.as_ref().map_or(0, |nbt| nbt.written_size(""))
}

pub fn show_equipment(mut players: Query<(&Inventory, &mut Equipment), Changed<Inventory>>) {
    for (inventory, mut equipment) in &mut players {
        let slots = [inventory.slot_of(Hand::Main), OFF_HAND, FEET, FEET - 1, FEET - 2, FEET - 3];
        equipment.set_if_neq(Equipment(slots.map(|slot| inventory.slots[slot].as_ref().map(as_others_see))));
    }
}

pub fn send_inventories(
    mut resets: EventReader<ClientResetEvent>,
    mut players: Query<(&mut Inventory, &mut Client)>,
) {
    for ClientResetEvent(player) in &mut resets {
        if let Ok((mut inventory, mut client)) = players.get_mut(*player) {
            inventory.unsent = u64::MAX;
            send_selection(&mut client, inventory.selected);
        }
    }
    for (mut inventory, mut client) in players.iter_mut().filter(|(inventory, _)| inventory.unsent != 0) {
        let (mut unsent, state_id) =
            (std::mem::take(&mut inventory.bypass_change_detection().unsent), 0.into());
        if unsent == u64::MAX {
            // All the large items together might not fit one packet, so those follow one by one.
            let is_large = |slot: usize| {
                inventory.slots[slot].as_ref().is_some_and(|stack| nbt_size(stack) > MAX_SHARED_NBT_BYTES)
            };
            let slots = (0..SLOT_COUNT)
                .map(|slot| inventory.slots[slot].clone().filter(|_| !is_large(slot)))
                .collect();
            client.send(&InventoryS2c { window_id: 0, state_id, slots, carried_item: Cow::Owned(None) });
            unsent = (0..SLOT_COUNT).filter(|&slot| is_large(slot)).map(|slot| 1 << slot).sum();
        }
        for slot in (0..SLOT_COUNT).filter(|slot| unsent >> slot & 1 == 1) {
            let slot_data = Cow::Borrowed(&inventory.slots[slot]);
            client.send(&ScreenHandlerSlotUpdateS2c {
                window_id: 0,
                state_id,
                slot_idx: slot as i16,
                slot_data,
            });
        }
    }
}

pub fn send_selection(client: &mut Client, selected: usize) {
    client.send(&UpdateSelectedSlotS2c { slot: selected as u8 });
}

/// Without its count, so that using up a stack sends nothing, and without a tag too large to pass around.
fn as_others_see(stack: &ItemStack) -> ItemStack {
    ItemStack::new(
        stack.item,
        1,
        stack.nbt.as_ref().filter(|_| nbt_size(stack) <= MAX_SHARED_NBT_BYTES).cloned(),
    )
}
