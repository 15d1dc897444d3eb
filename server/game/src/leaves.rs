//! Leaves that have lost their tree decay, on random ticks of just the sections that have such leaves.

use std::collections::BTreeSet;

use bevy_ecs::prelude::*;
use rand::Rng;
use skyholm_data::{BlockPos, BlockState, BlockStateExt, BlockTag, PropName, PropValue};
use skyholm_host::clock::Clock;
use skyholm_host::dimension::{ChunkAccess, DimensionId, Dimensions};
use skyholm_host::player::ChunkWatchedEvent;
use skyholm_host::plugin::{Phase, Setup};
use skyholm_host::profile::charge_chunk;
use skyholm_world::Area;

use crate::breaking::break_block;
use crate::places::{chance, chunks, is_watched};
use crate::rules;

/// How often a section is searched for whether any such leaf is left.
const REVIEW_PERIOD: u64 = 1200;
const MAX_RANDOM_TICKS: i32 = 4096;

/// By their lowest corner.
#[derive(Default, Resource)]
struct Sections(BTreeSet<(DimensionId, BlockPos)>);

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<Sections>();
    setup.system(Phase::Simulate, find_sections).system(Phase::Simulate, decay);
}

/// Takes in that a block has changed.
pub fn notice(world: &mut World, dimension: DimensionId, position: BlockPos) {
    if is_decaying(chunks(world, dimension).block(position)) {
        world
            .resource_mut::<Sections>()
            .0
            .insert((dimension, <[i32; 3]>::from(position).map(|axis| axis & !15).into()));
    }
}

fn is_decaying(state: BlockState) -> bool {
    state.is_in(BlockTag::Leaves)
        && state.get(PropName::Distance) == Some(PropValue::_7)
        && !state.flag(PropName::Persistent)
}

fn find_sections(
    mut watched: EventReader<ChunkWatchedEvent>,
    dimensions: Res<Dimensions>,
    mut sections: ResMut<Sections>,
) {
    for &ChunkWatchedEvent(dimension, at) in &mut watched {
        let heights = dimensions
            .get(dimension)
            .and_then(|own| own.chunks().chunk(at))
            .map(|chunk| chunk.sections_that_may_hold(is_decaying));
        sections.0.extend(
            heights.into_iter().flatten().map(|y| (dimension, BlockPos::new(at.x * 16, y, at.z * 16))),
        );
    }
}

fn decay(world: &mut World) {
    let mut sections = std::mem::take(&mut world.resource_mut::<Sections>().0);
    let is_review = world.resource::<Clock>().tick.is_multiple_of(REVIEW_PERIOD);
    sections.retain(|&(dimension, corner)| {
        let mut cells = Area::between(corner, corner + BlockPos::new(15, 15, 15)).positions();
        is_watched(world, dimension, corner)
            && (!is_review || cells.any(|cell| is_decaying(chunks(world, dimension).block(cell))))
    });
    for &(dimension, corner) in &sections {
        let _charge = charge_chunk(dimension, corner.to_chunk_pos());
        for _ in 0..rules::number(world, "randomTickSpeed").min(MAX_RANDOM_TICKS) {
            let position = corner + [(); 3].map(|()| chance(world).gen_range(0..16)).into();
            if is_decaying(chunks(world, dimension).block(position)) {
                break_block(world, dimension, position, None);
            }
        }
    }
    world.resource_mut::<Sections>().0.append(&mut sections);
}
