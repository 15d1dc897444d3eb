//! `give`, `clear` and `enchant`.

use bevy_ecs::prelude::*;
use skyholm_data::enchantment::{self, Enchantment};
use skyholm_data::{ItemStack, ItemStackExt};
use skyholm_host::command::{Call, Command, CommandResult, Selector, form};
use skyholm_host::player::name_of;

use super::arguments::{EnchantmentName, Item};
use super::conclude;
use super::filters::ItemTest;
use crate::containers::{CHUNK_IS_FULL, take_from};
use crate::entities::{SlotId, has_room_for_entity_nbt, item_in, set_item_in};
use crate::menus::MAX_ITEM_NBT_BYTES;
use crate::plugin_items::acts_as;
use crate::{Inventory, give};

const MAX_GIVEN_STACKS: i32 = 100;

pub fn commands() -> Vec<Command> {
    let targets = || form("").arg::<Selector>("targets");
    vec![
        Command::new("give", 2, "Gives items.")
            .on(targets().arg::<Item>("item").optional::<i32>("count"), give_items),
        Command::new("clear", 2, "Takes items away, or with a count of 0 counts them.").on(
            form("").optional::<Selector>("targets").optional::<ItemTest>("item").optional::<i32>("count"),
            clear,
        ),
        Command::new("enchant", 2, "Enchants what an entity holds.")
            .on(targets().arg::<EnchantmentName>("enchantment").optional::<i32>("level"), enchant),
    ]
}

fn give_items(call: &mut Call) -> CommandResult {
    let (stack, count) =
        (call.arg::<Item>("item").stack(call.world)?, call.optional("count").copied().unwrap_or(1));
    let size = i32::from(stack.item.max_stack());
    if !(1..=MAX_GIVEN_STACKS * size).contains(&count) || stack.nbt_size() > MAX_ITEM_NBT_BYTES {
        return Err(format!(
            "The count must be 1 to {}, and the NBT at most {MAX_ITEM_NBT_BYTES} bytes",
            MAX_GIVEN_STACKS * size
        )
        .into());
    }
    let players = call.players("targets")?;
    call.set_result(players.len() as i32);
    players.into_iter().try_for_each(|player| {
        // All of it may spill.
        let byte_count = stack.nbt_size() * (count as usize).div_ceil(size as usize);
        if call.world.get(player).is_some_and(|&at| !has_room_for_entity_nbt(call.world, at, byte_count)) {
            return Err(CHUNK_IS_FULL.into());
        }
        for done in (0..count).step_by(size as usize) {
            give(call.world, player, stack.clone().with_count((count - done).min(size) as u8));
        }
        call.announce(format!("Gave {count} {} to {}", stack.item.to_str(), name_of(call.world, player)))
    })
}

fn clear(call: &mut Call) -> CommandResult {
    let wanted = call.optional("item").map(ItemTest::checked).transpose()?;
    let limit = usize::try_from(call.optional::<i32>("count").copied().unwrap_or(i32::MAX));
    let (limit, players, mut total) =
        (limit.map_err(|_| "The count cannot be negative")?, call.players("targets")?, 0);
    let is_wanted = |stack: &ItemStack| wanted.is_none_or(|wanted| wanted.passes(stack));
    for &player in &players {
        let mut inventory = call.world.get_mut::<Inventory>(player).ok_or("That player has left")?;
        let found: usize =
            inventory.stacks().filter(|stack| is_wanted(stack)).map(|own| usize::from(own.count())).sum();
        // Packs count items in every tick, which must not make the inventory look changed.
        if limit == 0 || found == 0 {
            total += found;
            continue;
        }
        let (inventory, mut count) = (&mut *inventory, 0);
        let slots = inventory.slots.iter_mut().chain(&mut inventory.work).chain([&mut inventory.cursor]);
        for slot in slots.filter(|slot| slot.as_ref().is_some_and(is_wanted)) {
            count +=
                take_from(slot, (limit - count).min(255) as u8).map_or(0, |stack| usize::from(stack.count()));
        }
        total += count;
    }
    let whom = match players[..] {
        [only] => name_of(call.world, only),
        _ => format!("{} players", players.len()),
    };
    match (total, limit) {
        (0, _) => Err(format!("No such item was found on {whom}").into()),
        (_, 0) => conclude(call, total, format!("Found {total} item(s) on {whom}")),
        _ => conclude(call, total, format!("Removed {total} item(s) from {whom}")),
    }
}

/// It fails only if it enchants nothing, and then with the reason of the last target.
fn enchant(call: &mut Call) -> CommandResult {
    let (own, level) = (
        enchantment::by_name(call.arg::<EnchantmentName>("enchantment").0),
        call.optional("level").copied().unwrap_or(1),
    );
    let own =
        own.filter(|own| (1..=own.max_level).contains(&level)).ok_or("That enchantment has no such level")?;
    let targets = call.entities("targets")?;
    let mut outcomes: Vec<_> =
        targets.into_iter().map(|target| enchant_held(call.world, target, own, level)).collect();
    match outcomes.iter().flatten().count() {
        0 => Ok(outcomes.pop().unwrap_or(Ok(()))?),
        count => {
            conclude(call, count, format!("Enchanted what {count} target(s) hold with {} {level}", own.name))
        }
    }
}

fn enchant_held(world: &mut World, entity: Entity, own: &Enchantment, level: i32) -> Result<(), String> {
    let name = name_of(world, entity);
    let held =
        item_in(world, entity, SlotId::MAIN_HAND).flatten().filter(|held| own.can_be_put_on(acts_as(held)));
    let mut held = held.ok_or_else(|| format!("{name} holds nothing that can have {}", own.name))?;
    let mut list = enchantment::listed(&held);
    if let Some((rival, _)) = list.iter().find(|(other, _)| other == own.name || own.excludes(other)) {
        return Err(format!("What {name} holds has {rival} already"));
    }
    list.push((own.name.to_owned(), level));
    enchantment::set_listed(&mut held, &list);
    set_item_in(world, entity, SlotId::MAIN_HAND, Some(held))
}
