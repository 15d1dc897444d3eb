//! Furnaces, smokers and campfires.

use bevy_ecs::prelude::*;
use rand::Rng;
use skyholm_data::nbt::compound;
use skyholm_data::recipe::{Cooker, Method, Recipe};
use skyholm_data::{
    BlockEntityKind, BlockPos, BlockState, BlockStateExt, Compound, CompoundExt, DVec3, ItemKind, ItemStack,
    PropName, Value, fuel,
};
use skyholm_host::dimension::DimensionId;
use skyholm_world::Block;

use crate::containers::{
    Slot, items_of, notice_change, pour, read_slots, room_for, store_items, take_from, write_slots,
};
use crate::entities::{drop_at, drop_experience};
use crate::land::Land;
use crate::places::{chance, chunks, chunks_mut, middle_of};
use crate::plugin_items::acts_as;
use crate::recipes::Recipes;

/// Vanilla does not save this, and works it out wrongly from whatever fuel is next.
const BURN_TOTAL_KEY: &str = "skyholm:burn_total";

pub fn cooker_of(state: BlockState) -> Option<Cooker> {
    match state.block_entity_kind()? {
        BlockEntityKind::Furnace => Some(Cooker::Furnace),
        BlockEntityKind::BlastFurnace => Some(Cooker::BlastFurnace),
        BlockEntityKind::Smoker => Some(Cooker::Smoker),
        BlockEntityKind::Campfire => Some(Cooker::Campfire),
        _ => None,
    }
}

/// `None` once there is nothing to do.
pub fn tick(land: &mut Land, position: BlockPos, state: BlockState) -> Option<()> {
    match cooker_of(state)? {
        Cooker::Campfire => tick_campfire(land.world, land.dimension, position),
        cooker => tick_furnace(land, position, cooker),
    }
}

/// The four numbers behind a furnace's flame and arrow.
pub fn progress(nbt: &Compound) -> Vec<i16> {
    let number = |key| nbt.int(key).unwrap_or(0) as i16;
    vec![
        number("BurnTime"),
        number(BURN_TOTAL_KEY).max(number("BurnTime")),
        number("CookTime"),
        number("CookTimeTotal"),
    ]
}

/// Drops, at a point, the experience of all that a furnace has cooked.
pub fn pay_experience(
    world: &mut World,
    dimension: DimensionId,
    furnace: BlockPos,
    point: DVec3,
) -> Option<()> {
    chunks(world, dimension).block_entity(furnace)?.child("RecipesUsed")?;
    let used =
        std::mem::take(chunks_mut(world, dimension).block_entity_mut(furnace)?.child_mut("RecipesUsed"));
    let earned = used.keys().filter_map(|id| match world.resource::<Recipes>().by_name(id)?.method {
        Method::Cooking { experience, .. } => Some(f64::from(experience) * f64::from(used.int(id)?)),
        _ => None,
    });
    let points = earned.sum::<f64>() + chance(world).r#gen::<f64>();
    drop_experience(world, dimension, point, points as i32);
    Some(())
}

/// Puts one item on a campfire, if it cooks there and there is room.
pub fn put_on_campfire(
    world: &mut World,
    dimension: DimensionId,
    position: BlockPos,
    stack: &ItemStack,
) -> Option<()> {
    let (mut slots, ticks) = (
        items_of(world, dimension, position, 4),
        ticks_of(world.resource::<Recipes>().cooking(Cooker::Campfire, acts_as(stack))?),
    );
    let free = slots.iter().position(Option::is_none)?;
    slots[free] = Some(stack.clone().with_count(1));
    store_items(world, dimension, &[position], &slots).ok()?;
    let (state, mut nbt) =
        (chunks(world, dimension).block(position), chunks(world, dimension).block_entity(position)?.clone());
    for (key, value) in [("CookingTimes", 0), ("CookingTotalTimes", ticks)] {
        let mut times = four_times(&nbt, key);
        times[free] = value;
        nbt.insert(key, times.to_vec());
    }
    chunks_mut(world, dimension).set_block(position, Block { state, nbt: Some(nbt) }).ok().map(drop)
}

fn tick_furnace(land: &mut Land, position: BlockPos, cooker: Cooker) -> Option<()> {
    let (recipes, chunks) =
        (land.world.resource::<Recipes>().clone(), chunks_mut(land.world, land.dimension));
    let (state, nbt) = (chunks.block(position), chunks.block_entity(position)?);
    let mut slots: [Slot; 3] = read_slots(nbt, "Items", 3).try_into().ok()?;
    let (before, [input, fuel, output]) = (slots.clone(), &mut slots);
    let fits = |recipe: &&Recipe| {
        recipe.result.as_ref().is_some_and(|result| room_for(output, result, u8::MAX) >= result.count())
    };
    let recipe = recipes.cooking(cooker, acts_as(input.as_ref())).filter(fits);
    let number = |key| i32::from(nbt.int(key).unwrap_or(0) as i16).max(0);
    let (mut burn, mut cooked) = ((number("BurnTime") - 1).max(0), number("CookTime"));
    let fuel_ticks = fuel::burn_ticks(acts_as(fuel.as_ref())) / if cooker == Cooker::Furnace { 1 } else { 2 };
    let takes_fuel = burn == 0 && recipe.is_some() && fuel_ticks > 0;
    (takes_fuel || number("BurnTime") > 0 || cooked > 0 || state.flag(PropName::Lit)).then_some(())?;

    let nbt = chunks.block_entity_mut(position)?;
    if takes_fuel {
        burn = fuel_ticks;
        nbt.insert(BURN_TOTAL_KEY, burn as i16);
        let burnt = take_from(fuel, 1)?;
        *fuel = fuel.take().or(fuel::leftover(burnt.item).map(|kind| ItemStack::new(kind, 1, None)));
    }
    cooked = match recipe {
        _ if burn == 0 => (cooked - 2).max(0),
        Some(recipe) if cooked + 1 >= ticks_of(recipe) => {
            if take_from(input, 1)?.item == ItemKind::WetSponge
                && *fuel == Some(ItemStack::new(ItemKind::Bucket, 1, None))
            {
                *fuel = Some(ItemStack::new(ItemKind::WaterBucket, 1, None));
            }
            pour(&mut recipe.result.clone(), output, u8::MAX, u8::MAX);
            let (used, id) = (nbt.child_mut("RecipesUsed"), skyholm_data::full_id(&recipe.name));
            used.insert(&id, used.int(&id).unwrap_or(0).saturating_add(1));
            0
        }
        Some(_) => cooked + 1,
        None => 0,
    };
    nbt.extend(compound! { "BurnTime" => burn as i16, "CookTime" => cooked as i16, "CookTimeTotal" => recipe.map_or(200, ticks_of) as i16 });
    if slots != before {
        write_slots(nbt, "Items", &slots);
        notice_change(land, position);
    }
    land.set(position, state.with_flag(PropName::Lit, burn > 0));
    Some(())
}

fn tick_campfire(world: &mut World, dimension: DimensionId, position: BlockPos) -> Option<()> {
    let state = Some(chunks(world, dimension).block(position)).filter(|state| state.flag(PropName::Lit))?;
    let mut slots = Some(read_slots(chunks(world, dimension).block_entity(position)?, "Items", 4))
        .filter(|slots| slots.iter().any(Option::is_some))?;
    let nbt = chunks_mut(world, dimension).block_entity_mut(position)?;
    let (times, totals) = (
        four_times(nbt, "CookingTimes").map(|ticks| ticks.saturating_add(1)),
        four_times(nbt, "CookingTotalTimes"),
    );
    nbt.insert("CookingTimes", times.to_vec());
    let done: Vec<_> =
        (0..4).filter_map(|index| slots[index].take_if(|_| times[index] >= totals[index])).collect();
    if !done.is_empty() {
        write_slots(nbt, "Items", &slots);
        let nbt = Some(nbt.clone());
        chunks_mut(world, dimension).set_block(position, Block { state, nbt }).ok()?;
    }
    for raw in done {
        let cooked = world
            .resource::<Recipes>()
            .cooking(Cooker::Campfire, acts_as(&raw))
            .and_then(|recipe| recipe.result.clone());
        drop_at(world, dimension, middle_of(position) + DVec3::Y * 0.2, &cooked.unwrap_or(raw));
    }
    Some(())
}

fn four_times(nbt: &Compound, key: &str) -> [i32; 4] {
    let Some(Value::IntArray(times)) = nbt.get(key) else { return [0; 4] };
    times.as_slice().try_into().unwrap_or_default()
}

fn ticks_of(recipe: &Recipe) -> i32 {
    if let Method::Cooking { ticks, .. } = recipe.method { ticks } else { 0 }
}
