//! Blocks that one player can walk through, since their client has been shown something else there.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::VarInt;
use skyholm_data::protocol::packets::play::BlockUpdateS2c;
use skyholm_data::{BlockPos, BlockState};

use super::Client;
use crate::dimension::DimensionId;
use crate::entity::Location;

#[derive(Component)]
struct Passage(DimensionId, Vec<BlockPos>);

/// The blocks that do not stop a player.
pub fn passage_of(world: &World, player: Entity) -> &[BlockPos] {
    let is_here = |own: &&Passage| world.get::<Location>(player).is_some_and(|at| at.dimension == own.0);
    world.get::<Passage>(player).filter(is_here).map_or(&[], |own| &own.1)
}

/// Replaces those blocks. Each comes with what the player is shown in its place, which should have no collision.
pub fn open_passage(world: &mut World, player: Entity, blocks: &[(BlockPos, BlockState)]) -> Option<()> {
    let (cells, mut closed): (Vec<_>, _) =
        (blocks.iter().map(|own| own.0).collect(), passage_of(world, player).to_vec());
    closed.retain(|cell| !cells.contains(cell));
    let (dimension, mut client) =
        (world.get::<Location>(player)?.dimension, world.get_mut::<Client>(player)?);
    closed.into_iter().for_each(|cell| client.resend_block(cell));
    for &(position, state) in blocks {
        client.send_after_blocks(&BlockUpdateS2c { position, block_id: VarInt(state.to_raw().into()) });
    }
    world.entity_mut(player).insert(Passage(dimension, cells));
    Some(())
}
