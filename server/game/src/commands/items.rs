//! `give`, `clear`, `enchant` and `loot`.

use bevy_ecs::prelude::*;
use skyholm_data::{Hand, ItemStack, ItemStackExt, enchantment};
use skyholm_host::command::{
    BlockCoordinates, Call, Command, CommandError, CommandResult, Coordinates, Selector, form,
};
use skyholm_host::player::name_of;

use super::arguments::{EnchantmentName, Item, LootTableName};
use crate::containers::{has_room_for_nbt, read_slots, spread, take_from, write_slots};
use crate::entities::{can_hold_entities, drop_at};
use crate::loot::{self, LootContext};
use crate::menus::{MAX_ITEM_NBT_BYTES, slot_count_of};
use crate::places::{chunks, chunks_mut, own_chance};
use crate::plugin_items::acts_as;
use crate::{Inventory, breaking, cooking, give};

const MAX_GIVEN_STACKS: i32 = 100;

pub fn commands() -> Vec<Command> {
    let targets = || form("").arg::<Selector>("targets");
    let mut loot = Command::new("loot", 2, "Rolls a loot table, or a block's drops.");
    for (start, handler) in [
        (form("give").arg::<Selector>("targets"), hand_out_loot as fn(&mut Call) -> CommandResult),
        (form("spawn").arg::<Coordinates>("point"), hand_out_loot),
        (form("insert").arg::<BlockCoordinates>("container"), insert_loot),
    ] {
        loot = loot
            .on(start.clone().words("loot").arg::<LootTableName>("table"), handler)
            .on(start.words("mine").arg::<BlockCoordinates>("position").optional::<Item>("tool"), handler);
    }
    vec![
        Command::new("give", 2, "Gives items.")
            .on(targets().arg::<Item>("item").optional::<i32>("count"), give_items),
        Command::new("clear", 2, "Takes items away, or with a count of 0 counts them.").on(
            form("").optional::<Selector>("targets").optional::<Item>("item").optional::<i32>("count"),
            clear,
        ),
        Command::new("enchant", 2, "Enchants what a player holds.")
            .on(targets().arg::<EnchantmentName>("enchantment").optional::<i32>("level"), enchant),
        loot,
    ]
}

fn give_items(call: &mut Call) -> CommandResult {
    let (Item(stack), count) = (call.arg("item"), call.optional("count").copied().unwrap_or(1));
    let size = i32::from(stack.item.max_stack());
    if !(1..=MAX_GIVEN_STACKS * size).contains(&count) || stack.nbt_size() > MAX_ITEM_NBT_BYTES {
        return Err(format!(
            "The count must be 1 to {}, and the NBT at most {MAX_ITEM_NBT_BYTES} bytes",
            MAX_GIVEN_STACKS * size
        )
        .into());
    }
    call.players("targets")?.into_iter().try_for_each(|player| {
        for done in (0..count).step_by(size as usize) {
            give(call.world, player, stack.clone().with_count((count - done).min(size) as u8));
        }
        call.announce(format!("Gave {count} {} to {}", stack.item.to_str(), name_of(call.world, player)))
    })
}

fn clear(call: &mut Call) -> CommandResult {
    let (wanted, limit) =
        (call.optional::<Item>("item"), call.optional::<i32>("count").copied().unwrap_or(i32::MAX).max(0));
    call.players("targets")?.into_iter().try_for_each(|player| {
        let (inventory, mut count) =
            (call.world.get_mut::<Inventory>(player).ok_or("That player has left")?.into_inner(), 0);
        let slots = inventory.slots.iter_mut().chain(&mut inventory.work).chain([&mut inventory.cursor]);
        for slot in slots.filter(|slot| {
            slot.as_ref().is_some_and(|stack| wanted.is_none_or(|wanted| wanted.matches(stack)))
        }) {
            let counted =
                if limit == 0 { slot.clone() } else { take_from(slot, (limit - count).min(255) as u8) };
            count += counted.map_or(0, |stack| i32::from(stack.count()));
        }
        let name = name_of(call.world, player);
        call.announce(if limit == 0 {
            format!("Found {count} item(s) on {name}")
        } else {
            format!("Removed {count} item(s) from {name}")
        })
    })
}

fn enchant(call: &mut Call) -> CommandResult {
    let (own, level) = (
        enchantment::by_name(call.arg::<EnchantmentName>("enchantment").0),
        call.optional("level").copied().unwrap_or(1),
    );
    let own =
        own.filter(|own| (1..=own.max_level).contains(&level)).ok_or("That enchantment has no such level")?;
    call.players("targets")?.into_iter().try_for_each(|player| {
        let (name, inventory) = (name_of(call.world, player), call.world.get_mut::<Inventory>(player));
        let held = inventory.and_then(|inventory| inventory.into_inner().held_mut(Hand::Main).as_mut());
        let held = held
            .filter(|held| own.can_be_put_on(acts_as(&**held)))
            .ok_or_else(|| format!("{name} holds nothing that can have {}", own.name))?;
        let mut list = enchantment::listed(held);
        if let Some((rival, _)) = list.iter().find(|(other, _)| other == own.name || own.excludes(other)) {
            return Err(format!("What {name} holds has {rival} already").into());
        }
        list.push((own.name.to_owned(), level));
        enchantment::set_listed(held, &list);
        call.announce(format!("Enchanted what {name} holds with {} {level}", own.name))
    })
}

fn hand_out_loot(call: &mut Call) -> CommandResult {
    let (from, mut count) = (call.source.location, 0);
    let point = call.optional::<Coordinates>("point").map(|point| point.resolve(&from));
    if point.is_some_and(|point| !can_hold_entities(call.world, from.dimension, point)) {
        return Err("That position is not loaded".into());
    }
    let receivers: Vec<Entity> = if point.is_none() { call.players("targets")? } else { Vec::new() };
    for stack in roll(call)? {
        count += 1;
        point.map(|point| drop_at(call.world, from.dimension, point, &stack));
        receivers.iter().for_each(|&player| _ = give(call.world, player, stack.clone()));
    }
    call.announce(format!("Dropped {count} stack(s)"))
}

fn insert_loot(call: &mut Call) -> CommandResult {
    let (from, stacks) = (call.source.location, roll(call)?);
    let (dimension, position) = (from.dimension, call.arg::<BlockCoordinates>("container").resolve(&from));
    let slot_count = slot_count_of(chunks(call.world, dimension).block(position));
    if !has_room_for_nbt(call.world, dimension, position, stacks.iter().map(ItemStack::nbt_size).sum()) {
        return Err("That chunk holds as much NBT as it can".into());
    }
    let nbt = chunks_mut(call.world, dimension).block_entity_mut(position).filter(|_| slot_count > 0);
    let nbt = nbt.ok_or("No loaded container is there")?;
    let mut slots = read_slots(nbt, "Items", slot_count);
    let mut count = 0;
    for mut stack in stacks.into_iter().map(Some) {
        spread(&mut stack, &mut slots, 0..slot_count);
        count += usize::from(stack.is_none());
    }
    write_slots(nbt, "Items", &slots);
    cooking::stir(call.world, dimension, position);
    call.announce(format!("Inserted {count} stack(s)"))
}

fn roll(call: &mut Call) -> Result<Vec<ItemStack>, CommandError> {
    let (from, mut rng) = (call.source.location, own_chance(call.world));
    let Some(position) =
        call.optional::<BlockCoordinates>("position").map(|position| position.resolve(&from))
    else {
        return Ok(loot::roll(
            call.world,
            call.arg::<LootTableName>("table").0,
            &LootContext::default(),
            &mut rng,
        )
        .unwrap_or_default());
    };
    chunks(call.world, from.dimension).check_changeable(position).map_err(|error| error.to_string())?;
    Ok(breaking::drops_of(
        call.world,
        from.dimension,
        position,
        call.optional::<Item>("tool").map(|tool| &tool.0),
        true,
    ))
}
