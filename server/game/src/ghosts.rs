//! Blocks that one player sees, and that are not in the world.

use skyholm_data::protocol::packets::play::{EntitiesDestroyS2c, EntitySpawnS2c, EntityTrackerUpdateS2c};
use skyholm_data::protocol::{ByteAngle, RawBytes, VarInt};
use skyholm_data::{Uuid, Vec3};
use skyholm_host::entity::{FieldType, Metadata};

use crate::places::send;
use crate::prelude::*;

const BLOCK_DISPLAY: i32 = 8;
const SCALE_FIELD: u8 = 11;
const STATE_FIELD: u8 = 22;
/// Small enough to see the world between them.
const SCALE: f32 = 0.6;

#[derive(Component)]
struct Ghosts(Vec<(BlockPos, BlockState)>);

/// Replaces the ghosts that a player sees.
pub fn show_ghosts(world: &mut World, player: Entity, blocks: Vec<(BlockPos, BlockState)>) {
    let shown = world.get::<Ghosts>(player).map_or(&[][..], |ghosts| &ghosts.0);
    if shown == blocks {
        return;
    }
    // No real entity has a negative id.
    let id_of = |index: usize| VarInt(-2 - index as i32);
    let entity_ids: Vec<_> = (0..shown.len()).map(id_of).collect();
    send(world, player, &EntitiesDestroyS2c { entity_ids: entity_ids.into() });
    for (index, &(cell, state)) in blocks.iter().enumerate() {
        let (entity_id, mut metadata) = (id_of(index), Metadata::default());
        let spawn = EntitySpawnS2c {
            entity_id,
            object_uuid: Uuid::from_u128(index as u128 + 1),
            kind: BLOCK_DISPLAY.into(),
            position: middle_of(cell) - f64::from(SCALE) / 2.0,
            pitch: ByteAngle(0),
            yaw: ByteAngle(0),
            head_yaw: ByteAngle(0),
            data: 0.into(),
            velocity: [0; 3],
        };
        metadata.set(SCALE_FIELD, FieldType::Vector, Vec3::splat(SCALE));
        metadata.set(STATE_FIELD, FieldType::BlockState, state);
        let fields = metadata.encode(u64::MAX).unwrap_or_default();
        send(world, player, &spawn);
        send(world, player, &EntityTrackerUpdateS2c { entity_id, metadata: RawBytes(&fields) });
    }
    world.get_entity_mut(player).iter_mut().for_each(|own| _ = own.insert(Ghosts(blocks.clone())));
}
