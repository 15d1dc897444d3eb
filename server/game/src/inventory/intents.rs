//! What a client may do to its inventory. Anything else changes nothing, and the truth is sent back.

use bevy_ecs::prelude::*;
use skyholm_data::{GameMode, Hand, ItemStack};
use skyholm_host::player::{Client, tell_above_hotbar};
use skyholm_net::Intent;
use skyholm_net::intent::PlayerAction;

use super::saved::saved_slots;
use super::sync::{MAX_ITEM_NBT_BYTES, nbt_size, send_selection};
use super::{BACKPACK, HEAD, HOTBAR, Inventory, OFF_HAND, SLOT_COUNT};

pub fn handle_inventory(world: &mut World, player: Entity, intent: &Intent) {
    let mode = world.get::<GameMode>(player).copied();
    let Some(mut inventory) = world.get_mut::<Inventory>(player) else { return };
    match *intent {
        Intent::SelectSlot(slot @ 0..9) => (inventory.selected, inventory.is_unsaved) = (slot as usize, true),
        Intent::CreativeSet { slot, ref stack } if mode == Some(GameMode::Creative) => {
            set_freely(&mut inventory, slot, stack)
        }
        Intent::Act { action: PlayerAction::SwapItemWithOffhand, .. }
            if mode != Some(GameMode::Spectator) =>
        {
            let main_hand = inventory.slot_of(Hand::Main);
            inventory.swap(main_hand, OFF_HAND);
        }
        Intent::PickSlot(saved_slot) => {
            if let Some(selected) = pick(&mut inventory, saved_slot) {
                world
                    .get_mut::<Client>(player)
                    .iter_mut()
                    .for_each(|client| send_selection(client, selected));
            }
        }
        Intent::Act { action: PlayerAction::DropItem | PlayerAction::DropAllItems, .. } => {
            inventory.resend(Hand::Main);
            tell_above_hotbar(world, player, "Skyholm cannot drop items yet");
        }
        Intent::CreativeSet { .. } | Intent::Click { .. } => inventory.unsent = u64::MAX,
        _ => {}
    }
}

fn set_freely(inventory: &mut Inventory, slot: i16, stack: &Option<ItemStack>) {
    let is_allowed =
        stack.as_ref().is_none_or(|stack| stack.count() <= 64 && nbt_size(stack) <= MAX_ITEM_NBT_BYTES);
    match usize::try_from(slot) {
        Ok(slot @ HEAD..SLOT_COUNT) if is_allowed => inventory.set(slot, stack.clone()),
        Ok(_) => inventory.unsent = u64::MAX,
        // A creative player threw a copy away.
        Err(_) => {}
    }
}

/// Brings a stack to an empty place in the hotbar, or else to the hand. Gives the place that is then selected.
fn pick(inventory: &mut Inventory, saved_slot: i32) -> Option<usize> {
    let (_, from) = saved_slots().find(|&(own, slot)| own == saved_slot && BACKPACK.contains(&slot))?;
    let mut places = (0..9).map(|step| (inventory.selected + step) % 9);
    inventory.selected =
        places.find(|place| inventory.slots[HOTBAR.start + place].is_none()).unwrap_or(inventory.selected);
    inventory.swap(from, inventory.slot_of(Hand::Main));
    Some(inventory.selected)
}
