//! Tools and armour wearing out.

use bevy_ecs::prelude::*;
use rand::Rng;
use skyholm_data::protocol::packets::play::EntityStatusS2c;
use skyholm_data::{GameMode, ItemStackExt, enchantment};
use skyholm_host::entity::{Tracked, send_to_viewers};

use super::{ARMOUR, HEAD, Inventory, OFF_HAND};
use crate::advancements::{Fact, trigger};
use crate::containers::take_from;
use crate::places::own_chance;
use crate::plugin_items::plugin_item_id;

/// The entity status for the main hand's item breaking. The off hand and the armour, from the head down, follow.
const ITEM_BROKE_STATUS: u8 = 47;

/// Adds wear to the item in a slot, less what Unbreaking spares it, and breaks it at its limit.
pub fn wear_out(world: &mut World, player: Entity, slot: usize, points: i32) -> Option<()> {
    let mut stack = world.get::<Inventory>(player)?.slots[slot]
        .clone()
        .filter(|stack| plugin_item_id(stack).is_none())?;
    let limit = stack.durability().filter(|_| world.get(player) != Some(&GameMode::Creative))?;
    let (unbreaking, mut rng) = (enchantment::level(Some(&stack), "unbreaking"), own_chance(world));
    let mut counts = || (ARMOUR.contains(&slot) && rng.gen_bool(0.6)) || rng.gen_range(0..=unbreaking) == 0;
    let damage =
        stack.damage().saturating_add((0..points.min(limit * 256)).filter(|_| counts()).count() as i32);
    if damage > stack.damage() {
        let [left, delta] = [limit - damage, stack.damage() - damage].map(|own| Fact::Number(own.into()));
        let facts = [("item", Fact::Item(Some(&stack))), ("durability", left), ("delta", delta)];
        trigger(world, player, "item_durability_changed", &facts);
    }
    stack.tag_mut().insert("Damage", if damage < limit { damage } else { 0 });
    let mut stack = Some(stack);
    if damage >= limit {
        crate::statistics::count_item(world, player, "broken", take_from(&mut stack, 1)?.item, 1);
        let place = if ARMOUR.contains(&slot) { 2 + slot - HEAD } else { usize::from(slot == OFF_HAND) };
        let packet = EntityStatusS2c {
            entity_id: world.get::<Tracked>(player)?.id(),
            entity_status: ITEM_BROKE_STATUS + place as u8,
        };
        send_to_viewers(world, player, &packet);
    }
    world.get_mut::<Inventory>(player)?.slots[slot] = stack;
    Some(())
}
