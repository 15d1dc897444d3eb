//! Counting the mobs around each player, and despawning those that nobody is near.

use skyholm_data::{ChunkPos, Difficulty};
use skyholm_host::clock::Clock;
use skyholm_host::entity::Riding;
use skyholm_host::level::Level;
use skyholm_host::player::{Players, players_nearby};

use super::state::{self, keys};
use super::wild::{Wild, WildCount, dismiss};
use super::{Mob, MobCategory, Trait};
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
    let age = world.resource::<Level>().age();
    let all: Vec<_> = mobs.iter(world).map(|(entity, _, &at, seat)| (entity, at, seat.is_some())).collect();
    world.resource_mut::<WildCount>().0 = all.iter().filter(|own| world.get::<Wild>(own.0).is_some()).count();
    for (entity, at, is_seated) in all {
        let Some(mob) = world.get::<Mob>(entity) else { continue };
        let is_banned = is_peaceful && mob.is_monster() && !mob.breed.has(Trait::Lasts);
        let has_expired = mob.facts.expires_at.is_some_and(|tick| tick <= age);
        let category = Some(mob.breed.category).filter(|_| !mob.facts.is_persistent && !is_seated);
        let stays =
            matches!(category, Some(MobCategory::Creature | MobCategory::Other)) && !mob.facts.despawns;
        if mob.facts.is_adopted && mob.facts.expires_at.is_some() {
            state::change(world, entity, |nbt| _ = nbt.remove(keys::EXPIRES));
            continue;
        }
        let distance = category.and_then(|_| count(world, category, at)).filter(|_| !stays);
        if is_banned || has_expired || distance.is_some_and(|distance| is_forgotten(world, entity, distance))
        {
            dismiss(world, entity);
        }
    }
}

/// As in vanilla, one that has been alone for a while has a chance of 1 in 800 in each tick.
fn is_forgotten(world: &mut World, entity: Entity, distance: f64) -> bool {
    let Some(mut mob) = world.get_mut::<Mob>(entity) else { return false };
    mob.lonely_ticks = if distance < NEAR { 0 } else { mob.lonely_ticks.saturating_add(CENSUS_TICKS) };
    distance > FAR || (mob.lonely_ticks > LONELY_TICKS && chance(world).gen_ratio(CENSUS_TICKS, 800))
}
