//! Skyblock Builder's spawn protection.

use skyholm_data::Hand;
use skyholm_game::{Inventory, has_body, restore};
use skyholm_host::access::{bypass, has_permission};
use skyholm_host::clock::Clock;
use skyholm_host::entity::EntityKind;
use skyholm_plugin::*;

use crate::config::Config;
use crate::config::spawn::Event;

const HEALING_PERIOD: u64 = 20;

pub fn protect_spawn(world: &World, action: &Action) -> Verdict {
    let config = Config::of(world);
    if action.kind == ActionKind::Step
        || action.is_self_defence(world)
        || !is_covered(world, &config, action.dimension, action.position)
    {
        return Ok(());
    }
    let protection = &config.spawn.protection;
    let (actor, target) =
        (action.cause.player(), action.entity.and_then(|entity| world.get::<EntityKind>(entity)));
    let block =
        world.resource::<Dimensions>()[action.dimension].block(action.position).unwrap_or(BlockState::AIR);
    let is_from_within = matches!(action.cause, Cause::Force(_, Some(source)) if is_covered(world, &config, action.dimension, source));
    let (event, is_free) = match target {
        _ if action.kind == ActionKind::Hurt => (Event::Damage, false),
        _ if matches!(action.cause, Cause::Force(Force::Mob, _)) => (Event::Griefing, false),
        _ if action.kind == ActionKind::Fertilise => (Event::BoneMeal, false),
        _ if matches!(action.cause, Cause::Force(Force::Blast, _)) => (Event::Explosions, false),
        _ if matches!(action.cause, Cause::Force(Force::Growth, _)) && is_from_within => {
            (Event::Growth, false)
        }
        _ if is_from_within => return Ok(()),
        Some(EntityKind("item" | "experience_orb")) => return Ok(()),
        Some(EntityKind(kind)) => (Event::Entities, protection.free_entities.allows(kind)),
        None => (Event::Blocks, protection.free_blocks.allows(block.to_kind().to_str())),
    };
    let is_exempt = actor.is_some_and(|player| {
        let held = world.get::<Inventory>(player).and_then(|inventory| inventory.held(Hand::Main));
        let has_free_item = event != Event::Damage
            && held.is_some_and(|held| protection.free_items.allows(held.item.to_str()));
        has_free_item
            || has_permission(world, player, bypass::ISLAND_PROTECTION, config.permissions.bypass_level)
    });
    if is_free || is_exempt || !protection.events.contains(&event) {
        Ok(())
    } else {
        Err("The spawn is protected".into())
    }
}

/// In the mod it is `mobs_spawn_egg` that stops natural spawns, so here either event does.
pub fn allows_spawn(world: &World, spawn: &MobSpawn) -> bool {
    let config = Config::of(world);
    let events: &[Event] = match spawn.reason {
        SpawnReason::Natural | SpawnReason::Forced | SpawnReason::Spawner => {
            &[Event::Spawning, Event::SpawnEggs]
        }
        SpawnReason::SpawnEgg => &[Event::SpawnEggs],
        _ => &[],
    };
    !(events.iter().any(|event| config.spawn.protection.events.contains(event))
        && is_covered(world, &config, spawn.location.dimension, BlockPos::from_pos(spawn.location.position)))
}

pub fn heal_at_spawn(world: &mut World) {
    let config = Config::of(world);
    if world.resource::<Clock>().tick.is_multiple_of(HEALING_PERIOD)
        && config.spawn.protection.events.contains(&Event::Healing)
    {
        for player in world.resource::<Players>().all().to_vec() {
            let at = world.get::<Location>(player).filter(|_| has_body(world, player));
            if at.is_some_and(|at| is_covered(world, &config, at.dimension, BlockPos::from_pos(at.position)))
            {
                restore(world, player);
            }
        }
    }
}

fn is_covered(world: &World, config: &Config, dimension: DimensionId, position: BlockPos) -> bool {
    let chunk = position.to_chunk_pos();
    chunk.x.unsigned_abs().max(chunk.z.unsigned_abs()) < config.spawn.protection.radius
        && world.resource::<Dimensions>()[dimension].name() == config.spawn.dimension
}
