//! Redstone torches, which go out while their block is powered, and burn out if they are switched too fast.

use std::collections::VecDeque;

use super::signal;
use crate::blocks::support::hangs_toward;
use crate::prelude::*;

const DELAY: u32 = 2;
const MEMORY_TICKS: u64 = 60;
const BURN_OUT_COUNT: usize = 8;
const RECOVERY_TICKS: u32 = 160;

/// When each torch lately went out.
#[derive(Default, Resource)]
struct Recent {
    in_order: VecDeque<(u64, (DimensionId, BlockPos))>,
    counts: rustc_hash::FxHashMap<(DimensionId, BlockPos), usize>,
}

pub fn poke(land: &mut Land, position: BlockPos, state: BlockState) {
    if state.flag(PropName::Lit) == is_powered(land, position, state) {
        land.schedule(position, DELAY);
    }
}

pub fn tick(land: &mut Land, position: BlockPos, state: BlockState) {
    let (is_lit, is_powered) = (state.flag(PropName::Lit), is_powered(land, position, state));
    let is_burnt_out = recent_count(land, position, is_lit && is_powered) >= BURN_OUT_COUNT;
    if is_lit == is_powered && (is_lit || !is_burnt_out) {
        land.set(position, state.with_flag(PropName::Lit, !is_lit));
    }
    if is_burnt_out && is_lit && is_powered {
        land.effect(position, Effect::BurnOut, 0);
        land.schedule(position, RECOVERY_TICKS);
    }
}

fn is_powered(land: &Land, position: BlockPos, state: BlockState) -> bool {
    hangs_toward(state).is_some_and(|side| signal::from_side(land, position, side, true) > 0)
}

fn recent_count(land: &mut Land, position: BlockPos, goes_out: bool) -> usize {
    let (now, key) = (land.now(), (land.dimension, position));
    let recent = land.world.get_resource_or_insert_with(Recent::default).into_inner();
    while let Some((_, old)) = recent.in_order.pop_front_if(|own| own.0 + MEMORY_TICKS < now) {
        if let Some(count @ 2..) = recent.counts.remove(&old) {
            recent.counts.insert(old, count - 1);
        }
    }
    if goes_out {
        recent.in_order.push_back((now, key));
        *recent.counts.entry(key).or_default() += 1;
    }
    recent.counts.get(&key).copied().unwrap_or(0)
}
