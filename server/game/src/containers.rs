//! Items in a list of NBT. A block's NBT is the only copy of what it holds, so viewers cannot disagree.

mod store;

use bevy_ecs::prelude::*;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use skyholm_data::nbt::list_of;
use skyholm_data::{
    BlockPos, BlockPosExt, BlockStateExt, BlockTag, Compound, CompoundExt, ItemStack, ItemStackExt, item,
};
use skyholm_host::dimension::DimensionId;

pub use self::store::{Store, change_container};
use crate::advancements::{Fact, trigger};
use crate::land::Land;
use crate::loot::{self, LootContext};
use crate::menus::MAX_ITEM_NBT_BYTES;
use crate::places::{chance, chunks, chunks_mut};
use crate::redstone::readings;
use crate::simulation::stir;

/// A place for a stack.
pub type Slot = Option<ItemStack>;

/// What a chunk's block entities may hold together. Even in the worst case that reads back within the limit on NBT.
pub const MAX_CHUNK_NBT_BYTES: usize = 6 << 20;

pub const CHUNK_IS_FULL: &str = "This chunk holds as much NBT as it can";
/// What is left of an item's limit once the box has its name and 27 slots.
const MAX_SHULKER_NBT_BYTES: usize = MAX_ITEM_NBT_BYTES - (8 << 10);

/// What a block holds.
pub fn items_of(world: &World, dimension: DimensionId, block: BlockPos, count: usize) -> Vec<Slot> {
    let nbt = chunks(world, dimension).block_entity(block);
    nbt.map_or_else(|| vec![None; count], |nbt| read_slots(nbt, "Items", count))
}

/// Replaces what a block holds, or what the halves of a chest do, whole or not at all.
pub fn store_items(
    world: &mut World,
    dimension: DimensionId,
    blocks: &[BlockPos],
    slots: &[Slot],
) -> Result<(), &'static str> {
    let size = |slots: &[Slot]| slots.iter().flatten().map(ItemStack::nbt_size).sum::<usize>();
    let parts = || blocks.iter().copied().zip(slots.chunks(slots.len() / blocks.len()));
    let growth: usize = parts()
        .filter(|(_, own)| size(own) > 0)
        .map(|(block, own)| size(own).saturating_sub(size(&items_of(world, dimension, block, own.len()))))
        .sum();
    for &block in blocks {
        let (chunks, state) = (chunks(world, dimension), chunks(world, dimension).block(block));
        if chunks.check_changeable(block).is_err() || state.block_entity_kind().is_none() {
            return Err("No loaded container is there");
        }
        // A shulker box becomes an item, and so must stay within an item's limit.
        if growth > 0 && state.is_in(BlockTag::ShulkerBoxes) && size(slots) > MAX_SHULKER_NBT_BYTES {
            return Err("This shulker box holds as much NBT as it can");
        }
        has_room_for_nbt(world, dimension, block, growth).then_some(()).ok_or(CHUNK_IS_FULL)?;
    }
    for (block, own) in parts() {
        let nbt = chunks_mut(world, dimension).block_entity_mut(block).expect("each block was checked");
        write_slots(nbt, "Items", own);
        notice_change(&mut Land { world, dimension }, block);
    }
    Ok(())
}

/// Wakes the machines, and tells the comparators, that a change to what a block holds matters to.
pub fn notice_change(land: &mut Land, position: BlockPos) {
    position.around().into_iter().chain([position]).for_each(|other| stir(land, other));
    readings::tell_comparators(land, position);
}

/// Reads `count` slots from the list under `key`.
pub fn read_slots(holder: &Compound, key: &str, count: usize) -> Vec<Slot> {
    split(holder, key, count).0
}

/// Replaces what [`read_slots`] reads. Entries that it passes over, such as a mod's, stay.
pub fn write_slots(holder: &mut Compound, key: &str, slots: &[Slot]) {
    let stacks = slots.iter().zip(0..).filter_map(|(stack, slot)| Some(with_slot(stack.as_ref()?, slot)));
    holder.insert(key, list_of(stacks.chain(split(holder, key, slots.len()).1).collect()));
}

pub fn with_slot(stack: &ItemStack, slot: i8) -> Compound {
    let mut entry = item::to_nbt(stack);
    entry.insert("Slot", slot);
    entry
}

/// Takes up to `count` from a slot.
pub fn take_from(slot: &mut Slot, count: u8) -> Slot {
    let stack = slot.take()?;
    *slot = stack.counted(stack.count().saturating_sub(count));
    stack.counted(stack.count().min(count))
}

/// How many more of a stack a slot has room for, if it holds `limit` at most.
pub fn room_for(slot: &Slot, stack: &ItemStack, limit: u8) -> u8 {
    let limit = limit.min(stack.item.max_stack());
    slot.as_ref()
        .map_or(limit, |there| if there.stacks_with(stack) { limit.saturating_sub(there.count()) } else { 0 })
}

/// Moves up to `count` from one slot to another, as far as there is room.
pub fn pour(from: &mut Slot, to: &mut Slot, count: u8, limit: u8) {
    let room = from.as_ref().map_or(0, |stack| room_for(to, stack, limit));
    if let Some(moved) = take_from(from, count.min(room)) {
        *to = moved.counted(moved.count() + to.as_ref().map_or(0, ItemStack::count));
    }
}

/// Moves a stack into these slots: first onto its like, and then into empty ones.
pub fn spread(from: &mut Slot, slots: &mut [Slot], order: impl Iterator<Item = usize> + Clone) {
    for is_empty in [false, true] {
        for index in order.clone() {
            if slots[index].is_none() == is_empty {
                pour(from, &mut slots[index], u8::MAX, u8::MAX);
            }
        }
    }
}

/// Whether a chunk can take this much more NBT.
pub fn has_room_for_nbt(
    world: &World,
    dimension: DimensionId,
    position: BlockPos,
    byte_count: usize,
) -> bool {
    let chunk = chunks(world, dimension).chunk(position.to_chunk_pos());
    byte_count == 0
        || chunk.is_some_and(|chunk| chunk.block_entity_byte_count() + byte_count <= MAX_CHUNK_NBT_BYTES)
}

/// Turns a container's `LootTable` into items, scattered over its empty slots. An unknown table is left to wait.
pub fn unpack_loot(
    world: &mut World,
    dimension: DimensionId,
    position: BlockPos,
    slot_count: usize,
    luck: f64,
) -> Option<()> {
    unpack_loot_for(world, dimension, position, slot_count, LootContext { luck, ..Default::default() })
}

/// The same, for the entity of a context, who opens it.
pub fn unpack_loot_for(
    world: &mut World,
    dimension: DimensionId,
    position: BlockPos,
    slot_count: usize,
    context: LootContext,
) -> Option<()> {
    let holder =
        chunks(world, dimension).block_entity(position).filter(|nbt| nbt.contains_key("LootTable"))?.clone();
    let facts = [("loot_table", Fact::Id(holder.string("LootTable")?))];
    context.entity.into_iter().for_each(|own| trigger(world, own, "player_generates_container_loot", &facts));
    let origin = Some(skyholm_host::entity::Location::at_block(dimension, position, 0.0));
    let filled = filled(world, holder, slot_count, &LootContext { origin, ..context })?;
    chunks_mut(world, dimension).block_entity_mut(position).map(|nbt| *nbt = filled)
}

/// The same for any NBT that holds `Items`.
pub fn with_loot(world: &mut World, holder: Compound, slot_count: usize, luck: f64) -> Option<Compound> {
    filled(world, holder, slot_count, &LootContext { luck, ..Default::default() })
}

fn filled(
    world: &mut World,
    mut holder: Compound,
    slot_count: usize,
    context: &LootContext,
) -> Option<Compound> {
    let nbt = &mut holder;
    let (table, seed) =
        (nbt.string("LootTable")?.to_owned(), nbt.long("LootTableSeed").filter(|&seed| seed != 0));
    let mut rng = SeedableRng::seed_from_u64(seed.map_or_else(|| chance(world).r#gen(), |seed| seed as u64));
    let mut stacks = loot::roll(world, &table, context, &mut rng)?;
    let mut slots = read_slots(nbt, "Items", slot_count);
    let mut free: Vec<_> = (0..slot_count).filter(|&slot| slots[slot].is_none()).collect();
    free.shuffle(&mut rng);
    let mut index = 0;
    while index < stacks.len() && stacks.len() < free.len() {
        let stack = stacks[index].clone();
        if stack.count() > 1 && rng.r#gen() {
            let part = rng.gen_range(1..=stack.count() / 2);
            stacks[index].set_count(stack.count() - part);
            stacks.push(stack.with_count(part));
        } else {
            index += 1;
        }
    }
    free.into_iter().zip(stacks).for_each(|(slot, stack)| slots[slot] = Some(stack));
    nbt.retain(|key, _| !key.starts_with("LootTable"));
    write_slots(nbt, "Items", &slots);
    Some(holder)
}

fn split(holder: &Compound, key: &str, count: usize) -> (Vec<Slot>, Vec<Compound>) {
    let (mut slots, mut strays) = (vec![None; count], Vec::new());
    for entry in holder.children(key) {
        match (
            entry.int("Slot").and_then(|slot| slots.get_mut(usize::try_from(slot).ok()?)),
            item::from_nbt(entry),
        ) {
            (Some(slot @ None), stack @ Some(_)) => *slot = stack,
            _ => strays.push(entry.clone()),
        }
    }
    (slots, strays)
}
