//! `summon`.

use skyholm_data::{full_id, nbt, short_id};
use skyholm_host::command::{Call, Command, CommandError, CommandResult, Coordinates, form};

use super::arguments::EntityName;
use crate::containers::CHUNK_IS_FULL;
use crate::prelude::*;
use crate::{SpawnError, SpawnReason, entities, mobs};

pub fn commands() -> Vec<Command> {
    let parts =
        form("").arg::<EntityName>("entity").optional::<Coordinates>("point").optional::<Compound>("nbt");
    vec![Command::new("summon", 2, "Makes an entity.").on(parts, summon)]
}

/// Makes an entity of any kind that comes alive.
pub fn make_entity(
    world: &mut World,
    name: &str,
    at: Location,
    mut nbt: Compound,
) -> Result<Entity, CommandError> {
    if !entities::can_hold_entities(world, at.dimension, at.position) {
        return Err("That position is not loaded".into());
    }
    if let Some(uuid) = nbt::uuid(nbt.get("UUID")) {
        if entities::with_uuid(world, uuid).is_some() {
            return Err(format!("An entity has the UUID {uuid} already").into());
        }
        nbt.rename("UUID", entities::CHOSEN_UUID_KEY);
    }
    let mut team = nbt.with_keys_renamed(&[("Team", "Team")]);
    nbt.remove("Team");
    let (at, is_plain) =
        (Location { yaw: 0.0, ..at }, entities::kind_names().any(|own| own == short_id(name)));
    let entity = if !is_plain && mobs::mob_kind(world, name).is_some() {
        mobs::spawn_mob(world, name, at, nbt, SpawnReason::Command).map_err(|error| error.to_string())?
    } else {
        make_plain(world, name, at, nbt)?
    };
    entities::take_team(world, entity, &mut team);
    Ok(entity)
}

fn summon(call: &mut Call) -> CommandResult {
    let (EntityName(name), at) =
        (call.arg("entity"), Location { position: call.point("point"), ..call.source.location });
    make_entity(call.world, name, at, call.optional("nbt").cloned().unwrap_or_default())?;
    call.announce(format!("Summoned {}", short_id(name)))
}

fn make_plain(world: &mut World, name: &str, at: Location, mut nbt: Compound) -> Result<Entity, String> {
    nbt.insert("id", full_id(name));
    let rider_count =
        mobs::check(world, &mut nbt, SpawnReason::Command).map_err(|error| error.to_string())?;
    if entities::mob_count(world, at) + rider_count > mobs::MAX_MOBS_IN_A_CHUNK && rider_count > 0 {
        return Err(SpawnError::Crowded.to_string());
    }
    if !entities::has_room_for_entity_nbt(world, at, nbt.written_size("")) {
        return Err(CHUNK_IS_FULL.into());
    }
    Ok(entities::summon(world, at.dimension, at.position, nbt).ok_or("That NBT makes no entity")?)
}
