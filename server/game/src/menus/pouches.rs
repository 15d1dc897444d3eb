//! Extra slots that a plugin gives a player. They are saved with the rest of the player's items.

use skyholm_data::Text;

use super::{Backing, Menu, MenuKind, close_menu, open};
use crate::prelude::*;
use crate::{Inventory, give};

/// Shows a pouch as a hopper, a dispenser or a chest, whichever has so many slots. What lies beyond them is given back.
pub fn open_pouch(world: &mut World, player: Entity, id: &str, slot_count: usize, title: Text) -> Option<()> {
    let kind = match slot_count {
        5 => MenuKind::Hopper,
        9 => MenuKind::Dispenser,
        _ => MenuKind::Chest(slot_count.div_ceil(9).clamp(1, 6)),
    };
    crate::has_body(world, player).then_some(())?;
    open(world, player, kind, Backing::Pouch(id.into()), None, &serde_json::json!(title).to_string())?;
    let slots = world.get_mut::<Inventory>(player)?.into_inner().pouch_mut(id);
    let beyond = slots.split_off(kind.own_count().min(slots.len()));
    beyond.into_iter().flatten().for_each(|stack| _ = give(world, player, stack));
    Some(())
}

/// Closes a pouch if it is open, and takes out the stacks that pass a test.
pub fn empty_pouch(
    world: &mut World,
    player: Entity,
    id: &str,
    is_taken: impl Fn(&ItemStack) -> bool,
) -> Vec<ItemStack> {
    if world
        .get::<Menu>(player)
        .is_some_and(|menu| matches!(&menu.backing, Backing::Pouch(own) if **own == *id))
    {
        close_menu(world, player);
    }
    let Some(mut inventory) = world.get_mut::<Inventory>(player) else { return Vec::new() };
    inventory.pouch_mut(id).iter_mut().filter_map(|slot| slot.take_if(|stack| is_taken(stack))).collect()
}
