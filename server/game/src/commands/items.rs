//! `give`, `clear` and `enchant`.

use skyholm_data::{Hand, ItemStackExt, enchantment};
use skyholm_host::command::{Call, Command, CommandResult, Selector, form};
use skyholm_host::player::name_of;

use super::arguments::{EnchantmentName, Item};
use crate::containers::{CHUNK_IS_FULL, take_from};
use crate::entities::has_room_for_entity_nbt;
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
            form("").optional::<Selector>("targets").optional::<Item>("item").optional::<i32>("count"),
            clear,
        ),
        Command::new("enchant", 2, "Enchants what a player holds.")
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
    call.players("targets")?.into_iter().try_for_each(|player| {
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
