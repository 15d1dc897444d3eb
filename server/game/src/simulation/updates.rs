//! Neighbour updates. They wait in one queue, first in first out, so no chain of them uses the stack.

use std::collections::VecDeque;

use skyholm_host::Settings;
use skyholm_host::dimension::Dimensions;

use crate::blocks::shapes::update_neighbours;
use crate::places::chunks_mut;
use crate::prelude::*;
use crate::{behaviour, redstone};

pub enum Update {
    /// A block has changed from this state.
    Changed(BlockPos, BlockState),
    /// The same, but its neighbours have taken their shapes already.
    Settled(BlockPos, BlockState),
    Poke(BlockPos),
    /// A block of this kind has lost what held it.
    Unsupported(BlockPos, BlockKind),
}

#[derive(Default, Resource)]
pub struct Updates {
    queue: VecDeque<(DimensionId, Update)>,
    is_held: bool,
}

pub fn queue(world: &mut World, dimension: DimensionId, update: Update) {
    world.resource_mut::<Updates>().queue.push_back((dimension, update));
}

/// Runs a rule, and then the queue, unless a rule further out will.
pub fn with_updates_held<R>(world: &mut World, rule: impl FnOnce(&mut World) -> R) -> R {
    let was_held = std::mem::replace(&mut world.resource_mut::<Updates>().is_held, true);
    let result = rule(world);
    if !was_held {
        finish(world);
    }
    result
}

pub fn finish(world: &mut World) {
    world.resource_mut::<Updates>().is_held = true;
    let limit = world.resource::<Settings>().properties.max_chained_updates;
    let (mut count, limit) = (0, u64::try_from(limit).unwrap_or(u64::MAX));
    while let Some((dimension, update)) = world.resource_mut::<Updates>().queue.pop_front() {
        count += 1;
        if count > limit {
            let (Update::Changed(at, _)
            | Update::Settled(at, _)
            | Update::Poke(at)
            | Update::Unsupported(at, _)) = update;
            tracing::warn!(
                "Block updates were stopped near {} {} {}, at the limit of {limit} in a chain",
                at.x,
                at.y,
                at.z
            );
            world.resource_mut::<Updates>().queue = VecDeque::new();
        } else if world.resource::<Dimensions>().get(dimension).is_some() {
            apply(&mut Land { world, dimension }, update);
        }
    }
    world.resource_mut::<Updates>().is_held = false;
}

impl Land<'_> {
    /// Lets the neighbours of blocks that were set together take their shapes, or lose their support.
    pub fn reshape_around(&mut self, changed: &[BlockPos]) {
        let updates = update_neighbours(chunks_mut(self.world, self.dimension), changed);
        for position in updates.reshaped {
            self.queue(Update::Settled(position, self.block(position)));
        }
        for position in updates.unsupported {
            self.queue(Update::Unsupported(position, self.block(position).to_kind()));
        }
    }
}

fn apply(land: &mut Land, update: Update) {
    land.spend(1);
    match update {
        Update::Changed(position, old) => {
            land.reshape_around(&[position]);
            announce(land, position, old);
        }
        Update::Settled(position, old) => announce(land, position, old),
        Update::Poke(position) => behaviour::poke(land, position),
        Update::Unsupported(position, kind) if land.block(position).is(kind) => land.destroy(position),
        Update::Unsupported(..) => {}
    }
}

fn announce(land: &mut Land, position: BlockPos, old: BlockState) {
    land.spend(3);
    behaviour::arrive(land, position, old);
    for side in
        [Direction::West, Direction::East, Direction::Down, Direction::Up, Direction::North, Direction::South]
    {
        behaviour::notice(land, position.step(side), side.opposite());
    }
    redstone::pass_on(land, position, old);
}
