//! Taking a block out of the world: what it drops, what it spills, and what falls with it.

use bevy_ecs::prelude::*;
use rand::Rng;
use skyholm_data::protocol::packets::play::WorldEventS2c;
use skyholm_data::{
    BlockKind, BlockPos, BlockState, BlockStateExt, BlockTag, CompoundExt, ItemStack, enchantment, gear, item,
};
use skyholm_host::dimension::DimensionId;
use skyholm_host::entity::Location;
use skyholm_host::guard::{ActionKind, Cause, Force};
use skyholm_host::player::send_nearby;
use skyholm_world::originals::Originals;
use skyholm_world::{Area, ChunkMap};

use crate::blocks::{both_halves, without_block};
use crate::deeds::Deed;
use crate::entities::{drop_at, drop_experience};
use crate::hooks::{Breaking, Harvest, ask};
use crate::land::{Effect, Land};
use crate::loot::{self, LootContext, StandInTables};
use crate::menus::slot_count_of;
use crate::places::{chance, chunks, chunks_mut, middle_of, own_chance};
use crate::plugin_items::{PLACED_FROM_KEY, acts_as};
use crate::simulation::Update;
use crate::{containers, cooking, rules};

/// Ores are below this, and obsidian is above it.
const MAX_CRUSHED_HARDNESS: f32 = 5.0;

/// A player who breaks a block.
pub struct Breaker {
    pub player: Entity,
    pub tool: Option<ItemStack>,
    pub is_creative: bool,
}

/// Breaks a block, and then whatever stood on it.
pub fn break_block(world: &mut World, dimension: DimensionId, position: BlockPos, breaker: Option<&Breaker>) {
    let (state, tool) = (chunks(world, dimension).block(position), breaker.and_then(|own| own.tool.clone()));
    let is_harvested = is_harvested(world, dimension, position, breaker);
    breaker.into_iter().for_each(|own| _ = ask(world, own.player, Breaking { position, is_harvested }));
    break_unreported(world, dimension, position, breaker);
    if chunks(world, dimension).block(position) != state {
        let deed = Deed::Broke { state, is_harvested, tool };
        Land { world, dimension }.report(position, breaker.map(|own| own.player), deed);
    }
}

fn is_harvested(
    world: &mut World,
    dimension: DimensionId,
    position: BlockPos,
    breaker: Option<&Breaker>,
) -> bool {
    breaker.is_none_or(|own| {
        let is_allowed =
            gear::can_harvest(acts_as(own.tool.as_ref()), chunks(world, dimension).block(position));
        !own.is_creative && ask(world, own.player, Harvest { position, is_allowed }).is_allowed
    })
}

fn break_unreported(
    world: &mut World,
    dimension: DimensionId,
    position: BlockPos,
    breaker: Option<&Breaker>,
) {
    Land::run(world, dimension, |land| {
        for (position, old) in remove(land.world, dimension, position, breaker) {
            land.queue(Update::Changed(position, old));
        }
    });
}

/// Has a new mob break a block that holds nothing, with the rights of the player who brought it on. Gives what it was.
pub fn crush(
    world: &mut World,
    dimension: DimensionId,
    position: BlockPos,
    player: Option<Entity>,
) -> Option<BlockState> {
    let (land, cause) =
        (Land { world, dimension }, player.map_or(Cause::Force(Force::Mob, None), Cause::Player));
    let state = land.block(position);
    let is_frail =
        (0.0..=MAX_CRUSHED_HARDNESS).contains(&state.hardness()) && !state.is_air() && !state.is_liquid();
    let is_free = |half| land.nbt(half).is_none() && land.allows(cause, ActionKind::Break, half);
    let is_allowed =
        rules::is_on(land.world, "mobGriefing") && both_halves(land.chunks(), position).all(is_free);
    (is_frail && is_allowed && state.block_entity_kind().is_none()).then_some(())?;
    break_unreported(world, dimension, position, None);
    Some(state)
}

/// Lets the neighbours of blocks that were set together follow them. Each comes with the state that it had.
pub fn settle_neighbours(world: &mut World, dimension: DimensionId, changed: Vec<(BlockPos, BlockState)>) {
    Land::run(world, dimension, |land| {
        land.reshape_around(&changed.iter().map(|own| own.0).collect::<Vec<_>>());
        changed.into_iter().for_each(|(position, old)| land.queue(Update::Settled(position, old)));
    });
}

/// A block entity on a block that should have none belongs to a mod, and may hold anything.
pub fn is_of_a_mod(chunks: &ChunkMap, position: BlockPos) -> bool {
    chunks.block_entity(position).is_some() && chunks.block(position).block_entity_kind().is_none()
}

/// What a block would drop, apart from what it holds.
pub fn drops_of(
    world: &mut World,
    dimension: DimensionId,
    position: BlockPos,
    tool: Option<&ItemStack>,
    by_player: bool,
) -> Vec<ItemStack> {
    drops_for(world, dimension, position, LootContext { tool, by_player, ..Default::default() })
}

fn drops_for(
    world: &mut World,
    dimension: DimensionId,
    position: BlockPos,
    context: LootContext,
) -> Vec<ItemStack> {
    // A cobweb with a tick coming was only spun for a while.
    let land = Land { world, dimension };
    if land.block(position).is(BlockKind::Cobweb) && crate::simulation::is_scheduled(&land, position) {
        return Vec::new();
    }
    let mut rng = own_chance(world);
    let (chunks, tool) = (chunks(world, dimension), context.tool);
    let origin = Some(Location { dimension, position: middle_of(position), yaw: 0.0, pitch: 0.0 });
    let context = LootContext { block: Some((chunks, position)), origin, ..context };
    // A block on a wall shares the table of its standing form, which has the same item.
    let kind = chunks.block(position).to_kind();
    if let Some(tag) = chunks.block_entity(position).and_then(|nbt| nbt.child(PLACED_FROM_KEY)) {
        return vec![ItemStack::new(kind.to_item_kind(), 1, Some(tag.clone()))];
    }
    let names = [kind.to_str(), kind.to_item_kind().to_str()];
    // The modded block has no item, so Silk Touch gives the one that stands in for it.
    let own =
        stand_in_table(world, dimension, position).filter(|_| enchantment::level(tool, "silk_touch") == 0);
    own.into_iter()
        .chain(names.into_iter().map(|name| format!("blocks/{name}")))
        .find_map(|id| loot::roll(world, &id, &context, &mut rng))
        .unwrap_or_default()
}

/// The id of a table, if the block here stands in for a modded one that has drops of its own.
fn stand_in_table(world: &World, dimension: DimensionId, position: BlockPos) -> Option<String> {
    let tables = world.get_resource::<StandInTables>().filter(|tables| !tables.0.is_empty())?;
    Originals::id_at(chunks(world, dimension), position).filter(|id| tables.0.contains_key(id))
}

/// Drops all that a block gives when it is broken, while it still stands.
pub fn drop_everything(
    world: &mut World,
    dimension: DimensionId,
    position: BlockPos,
    breaker: Option<&Breaker>,
) {
    let is_harvested = is_harvested(world, dimension, position, breaker);
    drop_contents(world, dimension, position, breaker, is_harvested && rules::is_on(world, "doTileDrops"));
}

/// Drops what a block holds, for one that is about to be destroyed.
pub fn spill(world: &mut World, dimension: DimensionId, position: BlockPos) {
    drop_contents(world, dimension, position, None, false);
}

/// If the block is harvested, its own drops come too.
fn drop_contents(
    world: &mut World,
    dimension: DimensionId,
    position: BlockPos,
    breaker: Option<&Breaker>,
    is_harvested: bool,
) {
    let (own, tool) = (chunks_mut(world, dimension), breaker.and_then(|breaker| breaker.tool.as_ref()));
    // A block that a piston is moving drops as what it is.
    if let Some(carried) = own
        .block_entity(position)
        .and_then(crate::redstone::pistons::carried)
        .filter(|_| own.block(position).is(BlockKind::MovingPiston))
    {
        own.set_block(position, carried).ok();
    }
    let state = own.block(position);
    if state.is_air() {
        return;
    }
    // A shulker box keeps its items, so it must drop whenever it has any.
    let is_box = state.is_in(BlockTag::ShulkerBoxes);
    if !is_box {
        containers::unpack_loot(world, dimension, position, slot_count_of(state), 0.0);
    }
    let held = chunks(world, dimension).block_entity(position).map_or(Vec::new(), |nbt| {
        nbt.children("Items")
            .iter()
            .chain(["Book", "RecordItem"].into_iter().filter_map(|key| nbt.child(key)))
            .filter_map(item::from_nbt)
            .collect()
    });
    let own = if is_harvested || (is_box && !held.is_empty()) {
        let (entity, by_player) = (breaker.map(|own| own.player), breaker.is_some());
        drops_for(world, dimension, position, LootContext { tool, by_player, entity, ..Default::default() })
    } else {
        Vec::new()
    };
    // Otherwise the next block of this kind that is put here would be taken for the modded one.
    if stand_in_table(world, dimension, position).is_some() {
        Originals::fill(chunks_mut(world, dimension), Area::around(position, 0), state, None);
    }
    for stack in own.into_iter().chain(held.into_iter().filter(|_| !is_box)) {
        drop_at(world, dimension, middle_of(position), &stack);
    }
    if is_harvested && skyholm_data::enchantment::level(tool, "silk_touch") == 0 {
        crate::mobs::leave_block(world, dimension, position, state);
    }
    cooking::pay_experience(world, dimension, position, middle_of(position));
    if is_harvested && breaker.is_some() && enchantment::level(tool, "silk_touch") == 0 {
        let points = chance(world).gen_range(experience_of(state));
        drop_experience(world, dimension, middle_of(position), points);
    }
}

/// Gives the positions that it emptied, each with the state that it had.
fn remove(
    world: &mut World,
    dimension: DimensionId,
    position: BlockPos,
    breaker: Option<&Breaker>,
) -> Vec<(BlockPos, BlockState)> {
    let (chunks, state) = (chunks(world, dimension), chunks(world, dimension).block(position));
    let halves: Vec<_> = both_halves(chunks, position).collect();
    if state.is_air() || halves.iter().any(|&half| chunks.check_changeable(half).is_err()) {
        return Vec::new();
    }
    let removed = halves.iter().map(|&half| (half, chunks.block(half))).collect();
    // A tall grass drops for whichever half is broken. Every other table picks one half, so both are asked.
    let asked_count = if matches!(
        state.to_kind(),
        BlockKind::TallGrass | BlockKind::LargeFern | BlockKind::TallSeagrass | BlockKind::SmallDripleaf
    ) {
        1
    } else {
        2
    };
    halves.iter().take(asked_count).for_each(|&half| drop_everything(world, dimension, half, breaker));

    let chunks = chunks_mut(world, dimension);
    let melts = breaker.is_some_and(|breaker| {
        !breaker.is_creative && enchantment::level(breaker.tool.as_ref(), "silk_touch") == 0
    }) && state == BlockState::ICE
        && chunks.kind() != skyholm_data::registry::DimensionKind::Nether
        && !chunks.block(position - BlockPos::new(0, 1, 0)).is_air();
    for &half in &halves {
        let remains = if melts { BlockState::WATER } else { without_block(chunks.block(half)) };
        chunks.set_block(half, remains).expect("each half was checked");
    }
    let effect = WorldEventS2c {
        event: Effect::BlockBroken as i32,
        location: position,
        data: state.to_raw().into(),
        disable_relative_volume: false,
    };
    send_nearby(world, dimension, position, breaker.map(|breaker| breaker.player), &effect);
    removed
}

fn experience_of(state: BlockState) -> std::ops::RangeInclusive<i32> {
    match state.to_kind().to_str().trim_start_matches("deepslate_") {
        "nether_gold_ore" => 0..=1,
        "coal_ore" => 0..=2,
        "sculk" => 1..=1,
        "redstone_ore" => 1..=5,
        "lapis_ore" | "nether_quartz_ore" => 2..=5,
        "diamond_ore" | "emerald_ore" => 3..=7,
        "sculk_catalyst" | "sculk_sensor" | "sculk_shrieker" | "calibrated_sculk_sensor" => 5..=5,
        "spawner" => 15..=43,
        _ => 0..=0,
    }
}
