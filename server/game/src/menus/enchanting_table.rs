//! The three offers of an enchanting table. They follow from the player's seed, so looking again changes nothing.

use bevy_ecs::prelude::*;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use skyholm_data::{BlockKind, BlockPos, ItemKind, ItemStack, enchantment};
use skyholm_world::Area;

use super::Menu;
use super::sheet::Sheet;
use crate::advancements::{Fact, trigger};
use crate::containers::take_from;
use crate::places::{chance, chunks};
use crate::plugin_items::acts_as;
use crate::{Experience, enchanting};

const MAX_SHELVES: usize = 15;

/// The level that each offer needs, and what it gives.
type Offers = [Option<(i32, Vec<(String, i32)>)>; 3];

/// The ten numbers that the screen shows: levels, a seed for its runes, and a hint of each offer.
pub fn properties(world: &World, player: Entity, sheet: &Sheet) -> Vec<i16> {
    let offers = offers(world, player, &sheet.slots[0]).unwrap_or_default();
    let each = |pick: fn(&(i32, Vec<(String, i32)>)) -> i32, none| {
        offers.iter().map(move |offer| offer.as_ref().map_or(none, pick) as i16)
    };
    let runes = world.get::<Experience>(player).map_or(0, |experience| experience.seed as i16 & !15);
    let hinted = each(|(_, list)| enchantment::by_name(&list[0].0).map_or(-1, |own| own.id as i32), -1);
    each(|offer| offer.0, 0).chain([runes]).chain(hinted).chain(each(|(_, list)| list[0].1, -1)).collect()
}

/// Takes an offer, which costs its number in lapis and levels.
pub fn enchant(world: &mut World, player: Entity, sheet: &mut Sheet, index: usize) -> Option<()> {
    let ((needed, list), price) =
        (offers(world, player, &sheet.slots[0])?.get(index)?.clone()?, index as u8 + 1);
    if !sheet.is_creative {
        (sheet.level >= needed && sheet.slots[1].as_ref()?.count() >= price).then_some(())?;
        take_from(&mut sheet.slots[1], price);
        sheet.level -= i32::from(price);
    }
    enchantment::set_listed(sheet.slots[0].as_mut()?, &list);
    let facts = [("item", Fact::Item(sheet.slots[0].as_ref())), ("levels", Fact::Number(price.into()))];
    trigger(world, player, "enchanted_item", &facts);
    world.get_mut::<Experience>(player)?.seed = chance(world).r#gen();
    Some(())
}

fn offers(world: &World, player: Entity, input: &Option<ItemStack>) -> Option<Offers> {
    let item = acts_as(input.as_ref().filter(|stack| enchantment::listed(stack).is_empty())?);
    (item == ItemKind::Book || item.max_durability() > 0).then_some(())?;
    let (shelves, seed) = (shelf_count(world, player)?, world.get::<Experience>(player)?.seed as u64);
    let mut rng = StdRng::seed_from_u64(seed);
    Some([0, 1, 2].map(|index| {
        let base = rng.gen_range(1..=8) + shelves / 2 + rng.gen_range(0..=shelves);
        let needed = Some([(base / 3).max(1), base * 2 / 3 + 1, base.max(shelves * 2)][index])
            .filter(|&needed| needed > index as i32)?;
        let mut own = StdRng::seed_from_u64(seed.wrapping_add(index as u64 + 1));
        let mut list = enchanting::choose(&mut own, item, needed, false);
        if item == ItemKind::Book && list.len() > 1 {
            list.remove(own.gen_range(0..list.len()));
        }
        (!list.is_empty()).then_some((needed, list))
    }))
}

/// Shelves count in a ring two blocks out, at the table's height and one above, with nothing between.
fn shelf_count(world: &World, player: Entity) -> Option<i32> {
    let (dimension, table) = world.get::<Menu>(player)?.anchor?;
    let block = |offset| chunks(world, dimension).block(table + offset);
    let ring = Area::between(BlockPos::new(-2, 0, -2), BlockPos::new(2, 1, 2))
        .positions()
        .filter(|at| at.x.abs().max(at.z.abs()) == 2);
    let shelves = ring.filter(|&at| {
        block(at).to_kind() == BlockKind::Bookshelf
            && block(BlockPos::new(at.x / 2, at.y, at.z / 2)).is_replaceable()
    });
    Some(shelves.take(MAX_SHELVES).count() as i32)
}
