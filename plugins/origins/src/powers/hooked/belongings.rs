//! Powers that give their holder more slots, or let them keep items over a death.

use skyholm_data::enchantment;
use skyholm_game::Inventory;
use skyholm_game::hooks::{Dropping, add_hook, empty_pouch, open_pouch, scatter_from};

use super::message;
use crate::prelude::*;

const SIZES: [(&str, usize); 5] =
    [("chest", 27), ("double_chest", 54), ("dropper", 9), ("dispenser", 9), ("hopper", 5)];

/// The slots of an `inventory` power. The items are the game's to keep, under the power's id.
pub struct Pouch {
    pub slot_count: usize,
    /// What a death drops, if it drops any.
    dropped: Option<Condition<ItemStack>>,
}

struct Keeping {
    item: Condition<ItemStack>,
    slots: Option<Vec<usize>>,
}

pub fn register(types: &mut Types) {
    types.power("inventory", read_pouch).power("keep_inventory", |fields, power| {
        let listed = fields.field("slots");
        let slots = listed.each().filter_map(|slot| Some(slot.number().filter(|&own| own >= 0.0)? as usize));
        power.add(Keeping {
            item: fields.condition("item_condition"),
            slots: listed.exists().then(|| slots.collect()),
        });
        Some(())
    });
}

pub fn build(setup: &mut Setup) {
    add_hook(setup, |world, player, Dropping(stacks): &mut Dropping| {
        for (_, own) in active::<Keeping>(world, player) {
            let is_listed = |slot| own.slots.as_ref().is_none_or(|slots| slots.contains(&slot));
            stacks.retain(|(slot, stack)| !(is_listed(*slot) && own.item.holds(world, stack)));
        }
        for (power, own) in active_owned::<Pouch>(world, player) {
            own.dropped.iter().for_each(|dropped| spill(world, player, &power.id, dropped));
        }
    });
}

fn read_pouch(fields: Fields, power: &mut Power) -> Option<()> {
    let slot_count = fields.get("container_type").choice(&SIZES).unwrap_or(9);
    let dropped = fields.get("drop_on_death").flag(false).then(|| fields.condition("drop_on_death_filter"));
    let (title, is_recoverable) =
        (message(fields, "title", "container.inventory"), fields.get("recoverable").flag(true));
    power.add(Pouch { slot_count, dropped }).on_key(fields, move |world, player, power| {
        if is_active(world, player, &power.id) {
            open_pouch(world, player, &power.id, slot_count, title.clone());
        }
    });
    // What is not given back stays saved, for the day when the power is granted again.
    power.on(Moment::Lost, move |world, player, power| {
        for stack in empty_pouch(world, player, &power.id, |_| is_recoverable) {
            give(world, player, stack);
        }
    });
    Some(())
}

fn spill(world: &mut World, player: Entity, id: &str, dropped: &Condition<ItemStack>) {
    let stacks = world.get::<Inventory>(player).into_iter().flat_map(|own| own.pouch(id)).flatten();
    let meant: Vec<_> = stacks.filter(|stack| dropped.holds(world, stack)).cloned().collect();
    for stack in empty_pouch(world, player, id, |stack| meant.contains(stack)) {
        if enchantment::level(Some(&stack), "vanishing_curse") == 0 {
            scatter_from(world, player, stack);
        }
    }
}
