//! Actions that make entities.

use skyholm_game::senses;

use super::{does, harms, read_entity_type};
use crate::conditions::{look, looking};
use crate::prelude::*;

/// How many projectiles one action fires.
const MAX_SHOTS: i32 = 64;
/// What a new entity costs of a search's looks.
const LOOKS_PER_ENTITY: u32 = 1024;

pub(super) fn register(types: &mut Types) {
    types.action::<Entity>("spawn_entity", |fields| {
        let ((kind, nbt), action) = (read_entity(fields)?, fields.action("entity_action"));
        does(move |world, &entity| {
            make(world, &action, |world| {
                senses::spawn(world, cause(world), &kind, *world.get(entity)?, nbt.clone())
            })
        })
    });
    types.action::<Entity>("fire_projectile", |fields| {
        let ((kind, nbt), action) = (read_entity(fields)?, fields.action("projectile_action"));
        let (speed, divergence) = (fields.number_or("speed", 1.5), fields.number_or("divergence", 1.0));
        let count = fields.get("count").clamped(0..=MAX_SHOTS).unwrap_or(1);
        harms(move |world, entity| {
            (0..count).try_for_each(|_| {
                make(world, &action, |world| {
                    senses::launch(world, entity, &kind, speed, divergence, nbt.clone())
                })
            })
        })
    });
}

fn read_entity(fields: Fields) -> Option<(String, Compound)> {
    let nbt = if fields.get("tag").exists() { fields.field("tag").nbt()? } else { Compound::new() };
    Some((read_entity_type(fields.required("entity_type")?)?, nbt))
}

fn make(
    world: &mut World,
    action: &Action<Entity>,
    spawn: impl FnOnce(&mut World) -> Option<Entity>,
) -> Option<()> {
    looking(|| look(LOOKS_PER_ENTITY).then(|| spawn(world))?.map(|made| action.run(world, &made)))
}
