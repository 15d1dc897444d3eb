//! Wild mobs that no player is near go away, by the mod's game rules.

use bevy_ecs::prelude::QueryState;
use skyholm_game::wild::Wild;
use skyholm_game::{is_rule_on, rule_number};
use skyholm_host::player::players_nearby;

use crate::prelude::*;
use crate::spawning::is_ours;

pub const GAME_RULES: [(&str, &str); 4] =
    [(DESPAWNS, "true"), (DESPAWN_DISTANCE, "48"), (CULLS, "false"), (CULL_DISTANCE, "96")];
const DESPAWNS: &str = "pokecube:pokemobs_despawn";
const DESPAWN_DISTANCE: &str = "pokecube:pokemob_despawn_distance";
const CULLS: &str = "pokecube:pokemobs_cull";
const CULL_DISTANCE: &str = "pokecube:pokemob_cull_distance";
const PERIOD: i64 = 40;
const LONELY_TICKS: i64 = 2000;

/// The age of the world when the last player left it.
#[derive(Component)]
struct AloneSince(i64);

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, despawn);
}

/// Whether it is beyond the distance at which it is culled.
pub fn is_remote(world: &World, mob: Entity) -> bool {
    !has_player_within(world, mob, CULL_DISTANCE)
}

fn despawn(world: &mut World, mobs: &mut QueryState<(Entity, &Wild)>) {
    let age = world.resource::<Level>().age();
    if age % PERIOD != 0 {
        return;
    }
    let (despawns, culls) = (is_rule_on(world, DESPAWNS), is_rule_on(world, CULLS));
    let loose = mobs.iter(world).filter(|own| is_ours(own.1) && !wild::is_adopted(world, own.0));
    for mob in loose.map(|own| own.0).collect::<Vec<_>>() {
        let is_alone = despawns && !has_player_within(world, mob, DESPAWN_DISTANCE);
        match world.get::<AloneSince>(mob) {
            _ if culls && is_remote(world, mob) => _ = wild::dismiss(world, mob),
            Some(since) if is_alone && age - since.0 >= LONELY_TICKS => _ = wild::dismiss(world, mob),
            Some(_) if !is_alone => _ = world.entity_mut(mob).remove::<AloneSince>(),
            None if is_alone => _ = world.entity_mut(mob).insert(AloneSince(age)),
            _ => {}
        }
    }
}

fn has_player_within(world: &World, mob: Entity, rule: &str) -> bool {
    let (range, place) = (f64::from(rule_number(world, rule)), |entity| world.get::<Location>(entity));
    place(mob).is_some_and(|at| {
        let near = players_nearby(world, at.dimension, BlockPos::from_pos(at.position));
        near.filter_map(place).any(|player| player.position.distance(at.position) <= range)
    })
}
