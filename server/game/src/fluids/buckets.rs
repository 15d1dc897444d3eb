//! What a bucket does to a block, in a hand or in a dispenser.

use super::flow::gives_way;
use crate::blocks::placement::soaked;
use crate::prelude::*;

/// What a full bucket holds.
pub fn contents(bucket: ItemKind) -> Option<BlockState> {
    match bucket {
        ItemKind::WaterBucket => Some(BlockState::WATER),
        ItemKind::LavaBucket => Some(BlockState::LAVA),
        _ => crate::mobs::is_fish_bucket(bucket).then_some(BlockState::WATER),
    }
}

/// A block with a source poured into it, if it takes one.
pub fn filled(there: BlockState, fluid: BlockState) -> Option<BlockState> {
    let wet = Some(soaked(there, fluid))
        .filter(|wet| fluid == BlockState::WATER && wet.flag(PropName::Waterlogged));
    wet.or((there.is_replaceable() || gives_way(there)).then_some(fluid))
}

/// What is left of a block that a bucket is dipped in, and the bucket then.
pub fn scooped(there: BlockState) -> Option<(BlockState, ItemKind)> {
    match there {
        BlockState::LAVA => Some((BlockState::AIR, ItemKind::LavaBucket)),
        BlockState::POWDER_SNOW => Some((BlockState::AIR, ItemKind::PowderSnowBucket)),
        _ if there == BlockState::WATER || there.is(BlockKind::BubbleColumn) => {
            Some((BlockState::AIR, ItemKind::WaterBucket))
        }
        _ => there
            .flag(PropName::Waterlogged)
            .then(|| (there.with_flag(PropName::Waterlogged, false), ItemKind::WaterBucket)),
    }
}

/// Sets what [`filled`] gave. What the fluid takes the place of drops.
pub fn pour(land: &mut Land, position: BlockPos, state: BlockState) {
    if state.is_liquid() && !land.block(position).is_liquid() {
        land.destroy(position);
    }
    land.set(position, state);
}
