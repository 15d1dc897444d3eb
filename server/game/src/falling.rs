//! Sand, gravel, anvils and concrete powder: falling, landing, and setting in water.

use skyholm_data::block;

use crate::blocks::placement::soaked;
use crate::entities::Body;
use crate::fluids::is_water;
use crate::prelude::*;

const DELAY: u32 = 2;
/// One that is still falling after this long drops as an item.
const MAX_FALLING_TICKS: i32 = 600;
const MAX_ANVIL_DAMAGE: f32 = 40.0;

pub fn falls(state: BlockState) -> bool {
    use BlockKind::{DragonEgg, Gravel, RedSand, Sand};
    matches!(state.to_kind(), DragonEgg | Gravel | RedSand | Sand)
        || state.is_in(BlockTag::Anvil)
        || is_powder(state)
}

/// Whether a block that falls would, where it is.
pub fn is_loose(chunks: &ChunkMap, position: BlockPos) -> bool {
    chunks.block(position.down()).is_replaceable()
}

pub fn poke(land: &mut Land, position: BlockPos, state: BlockState) {
    let mut sides = position.beside().into_iter().chain([position.up()]);
    let water = sides.find(|&other| is_powder(state) && is_water(land.block(other)));
    let has_set = water
        .is_some_and(|water| land.set_as(Cause::Force(Force::Fluid, Some(water)), position, concrete(state)));
    if !has_set && is_loose(land.chunks(), position) {
        land.schedule(position, DELAY);
    }
}

pub fn tick(land: &mut Land, position: BlockPos, state: BlockState) {
    let cause = Cause::Force(Force::Gravity, Some(position));
    if is_loose(land.chunks(), position) && land.allows(cause, ActionKind::Break, position) {
        let nbt = compound! { "BlockState" => block::to_nbt(state), "DropItem" => true };
        if land
            .launch("falling_block", cause, middle_of(position) - DVec3::Y * 0.5, DVec3::ZERO, nbt)
            .is_some()
        {
            land.set(position, BlockState::AIR);
        }
    }
}

/// The block that a falling one is.
pub fn state_of(nbt: &Compound) -> BlockState {
    nbt.child("BlockState").and_then(block::from_nbt).unwrap_or(BlockState::SAND)
}

/// `None` once it has landed.
pub fn tick_entity(land: &mut Land, body: &mut Body) -> Option<()> {
    let (mut state, from) = (state_of(land.saved(body.entity)), body.position.y);
    let has_landed = body.fall(land, 0.04);
    let (position, time) = (BlockPos::from_pos(body.position), land.add_to(body.entity, "Time", 1));
    let (there, fallen) = (
        land.block(position),
        land.saved(body.entity).float("FallDistance").unwrap_or(0.0) + (from - body.position.y) as f32,
    );
    let is_setting = is_powder(state) && is_water(there);
    let is_over = time > MAX_FALLING_TICKS && !land.saved(body.entity).is_set("NoGravity");
    if !is_setting && !is_over && (!has_landed || there.is(BlockKind::MovingPiston)) {
        land.save(body.entity, "FallDistance", fallen);
        return Some(());
    }
    let cause = land.cause_of(body.entity, Force::Gravity);
    if state.is_in(BlockTag::Anvil) {
        state = land_anvil(land, body, cause, state, fallen)?;
    }
    let can_stay = there.is_replaceable() && (is_setting || !is_loose(land.chunks(), position));
    let placed = if is_setting { concrete(state) } else { soaked(state, there) };
    let item = state.to_kind().to_item_kind();
    let has_stayed = can_stay && land.set_as(cause, position, placed);
    if !has_stayed
        && item != ItemKind::Air
        && land.saved(body.entity).int("DropItem") != Some(0)
        && rules::is_on(land.world, "doEntityDrops")
    {
        land.pop(position, item, 1);
    }
    None
}

/// Hurts those under it. Gives the anvil, which may be more worn, or `None` if it has broken.
fn land_anvil(
    land: &mut Land,
    body: &Body,
    cause: Cause,
    state: BlockState,
    fallen: f32,
) -> Option<BlockState> {
    let (blocks, position) = ((fallen - 1.0).ceil().max(0.0), BlockPos::from_pos(body.position));
    for player in land.living_in(body.bounds()) {
        land.strike(cause, player, "falling_anvil", (2.0 * blocks).min(MAX_ANVIL_DAMAGE), None);
    }
    let is_worn = blocks > 0.0 && land.rng().r#gen::<f32>() < 0.05 + 0.05 * blocks;
    let left = if is_worn { crate::blocks::worn_anvil(state) } else { Some(state) };
    land.effect(position, if left.is_some() { Effect::AnvilLand } else { Effect::AnvilBroken }, 0);
    left
}

fn is_powder(state: BlockState) -> bool {
    (BlockState::WHITE_CONCRETE_POWDER.to_raw()..=BlockState::BLACK_CONCRETE_POWDER.to_raw())
        .contains(&state.to_raw())
}

fn concrete(powder: BlockState) -> BlockState {
    block::by_name(powder.to_kind().to_str().trim_end_matches("_powder")).unwrap_or(powder)
}
