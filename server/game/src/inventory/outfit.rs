//! What a player may wear, and what others see of it.

use skyholm_host::entity::Equipment;
use skyholm_host::player::{Stance, Winged};

use super::{CHEST, FEET, HEAD, Inventory, OFF_HAND, Outfit, as_others_see, give};
use crate::hooks::{Quirks, Wearing, ask, is_hooked};
use crate::prelude::*;

const PLACES: [Outfit; 4] = [Outfit::Head, Outfit::Chest, Outfit::Legs, Outfit::Feet];

/// Whether the hooks let a player have a stack in a slot.
pub fn may_wear(world: &mut World, player: Entity, slot: usize, stack: &ItemStack) -> bool {
    let place = PLACES.into_iter().find(|&place| place as usize == slot && is_hooked(world, player));
    place.is_none_or(|place| {
        !ask(world, player, Wearing { place, stack: stack.clone(), is_refused: false }).is_refused
    })
}

/// Moves what a player wears but may not into their other slots, or failing that on to the ground.
pub fn take_off_refused(world: &mut World, player: Entity) -> Option<()> {
    for slot in PLACES.map(|place| place as usize) {
        if let Some(worn) = world.get::<Inventory>(player)?.slots[slot].clone()
            && !may_wear(world, player, slot, &worn)
            && let Some(worn) = world.get_mut::<Inventory>(player)?.slots[slot].take()
        {
            give(world, player, worn);
        }
    }
    Some(())
}

pub(super) fn show_equipment(
    mut players: Query<
        (&Inventory, Option<&Quirks>, &mut Equipment, &mut Winged),
        Or<(Changed<Inventory>, Changed<Quirks>)>,
    >,
) {
    for (inventory, quirks, mut equipment, mut winged) in &mut players {
        let quirks = quirks.copied().unwrap_or_default();
        let slots = [inventory.slot_of(Hand::Main), OFF_HAND, FEET, FEET - 1, CHEST, HEAD];
        let mut seen = slots.map(|slot| inventory.slots[slot].as_ref().map(as_others_see));
        if quirks.hides_gear {
            seen = Default::default();
        } else if quirks.shows_wings {
            seen[Equipment::CHEST] = Some(ItemStack::new(ItemKind::Elytra, 1, None));
        }
        equipment.set_if_neq(Equipment(seen));
        let has_elytra = inventory.slots[CHEST].as_ref().is_some_and(Stance::can_glide_on);
        winged.0 = (has_elytra || quirks.has_wings) && !quirks.cannot_glide;
    }
}
