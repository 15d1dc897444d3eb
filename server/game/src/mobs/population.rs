//! Counting the mobs around each player, and despawning those that nobody is near.

use skyholm_data::{ChunkPos, Difficulty};
use skyholm_host::clock::Clock;
use skyholm_host::entity::Riding;
use skyholm_host::player::{Players, players_nearby};

use super::{Mob, MobCategory, Trait, death};
use crate::entities::{can_hold_entities, remove};
use crate::places::chance;
use crate::prelude::*;
use crate::vitals::Dead;

const CENSUS_TICKS: u32 = 20;
/// A mob counts toward the cap of each player within this many blocks, and despawns if there is none.
pub const FAR: f64 = 128.0;
/// Beyond this it may despawn by chance.
const NEAR: f64 = 32.0;
const LONELY_TICKS: u32 = 600;
/// For each player, by [`MobCategory`].
const CAPS: [u32; 6] = [70, 10, 15, 5, 20, 0];

/// On a player.
#[derive(Default, Component)]
pub struct Surroundings {
    /// The mobs that count toward their caps, by [`MobCategory`].
    counts: [u32; 6],
    /// The chunks around them that are not all air.
    pub chunks: Vec<ChunkPos>,
}

impl Surroundings {
    pub fn has_room_for(&self, category: MobCategory) -> bool {
        self.counts[category as usize] < CAPS[category as usize]
    }
}

/// Counts a mob for each player near it, and gives the distance to the nearest. `None` if only spectators see it.
pub fn count(world: &mut World, category: Option<MobCategory>, at: Location) -> Option<f64> {
    let distance = |player| {
        let from =
            world.get::<Location>(player).filter(|_| world.get(player) != Some(&GameMode::Spectator))?;
        Some((player, from.position.distance(at.position)))
    };
    let near: Vec<_> =
        players_nearby(world, at.dimension, BlockPos::from_pos(at.position)).filter_map(distance).collect();
    for &(player, _) in near.iter().filter(|own| own.1 <= FAR) {
        if let Some((mut own, category)) = world.get_mut::<Surroundings>(player).zip(category) {
            own.counts[category as usize] += 1;
        }
    }
    near.into_iter().map(|own| own.1).reduce(f64::min)
}

pub fn take_census(
    world: &mut World,
    mobs: &mut QueryState<(Entity, &Mob, &Location, Option<&Riding>), Without<Dead>>,
) {
    if !world.resource::<Clock>().tick.is_multiple_of(CENSUS_TICKS.into()) {
        return;
    }
    for player in world.resource::<Players>().all().to_vec() {
        match world.get_mut::<Surroundings>(player) {
            Some(mut own) => own.counts = [0; 6],
            None => _ = world.entity_mut(player).insert(Surroundings::default()),
        }
    }
    let is_peaceful = rules::difficulty(world) == Difficulty::Peaceful;
    let all = mobs.iter(world).map(|(entity, mob, &at, seat)| {
        let is_banned = is_peaceful && mob.is_monster() && !mob.breed.has(Trait::Lasts);
        (
            entity,
            at,
            Some(mob.breed.category).filter(|_| !mob.facts.is_persistent && seat.is_none()),
            is_banned,
        )
    });
    for (entity, at, category, is_banned) in all.collect::<Vec<_>>() {
        let distance = category.and_then(|_| count(world, category, at));
        let stays = matches!(category, None | Some(MobCategory::Creature | MobCategory::Other));
        let leaves =
            is_banned || (!stays && distance.is_some_and(|distance| is_forgotten(world, entity, distance)));
        if leaves && can_hold_entities(world, at.dimension, at.position) {
            death::drop_belongings(world, entity);
            remove(world, entity);
        }
    }
}

/// As in vanilla, one that has been alone for a while has a chance of 1 in 800 in each tick.
fn is_forgotten(world: &mut World, entity: Entity, distance: f64) -> bool {
    let Some(mut mob) = world.get_mut::<Mob>(entity) else { return false };
    mob.lonely_ticks = if distance < NEAR { 0 } else { mob.lonely_ticks.saturating_add(CENSUS_TICKS) };
    distance > FAR || (mob.lonely_ticks > LONELY_TICKS && chance(world).gen_ratio(CENSUS_TICKS, 800))
}
