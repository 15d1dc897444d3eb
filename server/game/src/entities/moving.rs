//! Taking entities out of a loaded area, and knowing that they can be put down in another.

use std::collections::BTreeMap;

use skyholm_data::{ChunkPos, short_id};
use skyholm_host::guard::ask_guards;

use super::{body, hanging, has_room_for_entity_nbt, position_of, rooms};
use crate::prelude::*;

/// What an entity's NBT may gain when it is put down, such as a new identity.
const SLACK_BYTES: usize = 256;

/// Takes out the entities that `wants` accepts by kind and NBT, and that the guards let a cause break.
/// Each comes with its middle or its feet. One that carries a mob stays.
pub fn take_entities(
    world: &mut World,
    dimension: DimensionId,
    area: Area,
    cause: Cause,
    mut wants: impl FnMut(&str, &Compound) -> bool,
) -> Vec<(DVec3, Compound)> {
    let mut test = |world: &World, entity: Option<Entity>, nbt: &Compound| {
        let cell = position_of(nbt).map(BlockPos::from_pos).filter(|&cell| area.contains(cell));
        let is_allowed = |cell| match entity {
            Some(entity) => skyholm_host::guard::ask_guards_about(world, cause, ActionKind::Break, entity),
            None => ask_guards(world, cause, ActionKind::Break, dimension, cell),
        };
        cell.is_some_and(|cell| is_allowed(cell).is_ok())
            && nbt.children("Passengers").is_empty()
            && wants(short_id(nbt.string("id").unwrap_or_default()), nbt)
    };
    let taken: Vec<_> =
        area.chunks().flat_map(|chunk| rooms::extract(world, (dimension, chunk), &mut test)).collect();
    let placed = taken.into_iter().filter_map(|mut nbt| {
        // It will belong to the place where it is put down.
        nbt.remove(body::ORIGIN_KEY);
        Some((hanging::middle(&nbt).or_else(|| position_of(&nbt))?, nbt))
    });
    placed.collect()
}

/// Whether loaded chunks have room for all of these entities' NBT.
pub fn has_room_for_entities(world: &World, dimension: DimensionId, entities: &[(DVec3, Compound)]) -> bool {
    let mut sizes = BTreeMap::new();
    for (point, nbt) in entities {
        sizes.entry(ChunkPos::from_pos(*point)).or_insert((*point, 0)).1 +=
            nbt.written_size("") + SLACK_BYTES;
    }
    sizes.into_values().all(|(position, size)| {
        has_room_for_entity_nbt(world, Location { dimension, position, yaw: 0.0, pitch: 0.0 }, size)
    })
}
