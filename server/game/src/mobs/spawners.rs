//! Spawner blocks, with vanilla's keys.

use rand::seq::SliceRandom;
use skyholm_data::{List, Value, nbt};
use skyholm_host::player::players_nearby;

use super::{Mob, MobCategory, SpawnReason, habitats, registry, spawn_mob};
use crate::entities::entities_near;
use crate::prelude::*;
use crate::vitals::has_body;

/// Its delay is counted down this many ticks at a time, since each change has its chunk saved.
const PERIOD: i32 = 10;
const MAX_COUNT: i32 = 64;
const MAX_RANGE: i32 = 32;

pub fn tick_spawner(land: &mut Land, position: BlockPos) -> Option<()> {
    (land.now().is_multiple_of(PERIOD as u64) || land.number(position, "Delay") <= 0).then_some(())?;
    let (own, middle) = (land.nbt(position)?, middle_of(position));
    let number = |key, default| own.int(key).unwrap_or(default);
    let is_near = |player| {
        let at = land.world.get::<Location>(player).filter(|_| has_body(land.world, player));
        at.is_some_and(|at| at.position.distance(middle) < number("RequiredPlayerRange", 16).into())
    };
    players_nearby(land.world, land.dimension, position).any(is_near).then_some(())?;
    let Some(data) = own.child("SpawnData").filter(|data| id_in(data).is_some()).cloned() else {
        return (!own.children("SpawnPotentials").is_empty()).then(|| wind_up(land, position))?;
    };
    let delay = number("Delay", 0);
    let (count, range) =
        (number("SpawnCount", 4).min(MAX_COUNT), number("SpawnRange", 4).clamp(0, MAX_RANGE));
    let most = number("MaxNearbyEntities", 6);
    if delay > 0 {
        land.nbt_mut(position)?.insert("Delay", (delay - PERIOD).clamp(0, i16::MAX.into()) as i16);
        return None;
    }
    let breed = registry::named(land.world, id_in(&data)?)?;
    let near = entities_near(land.world, land.dimension, middle, f64::from(range) + 0.5).into_iter();
    let is_kin = |&other: &Entity| {
        land.world.get::<Mob>(other).is_some_and(|mob| mob.breed.id == breed.id)
            && has_body(land.world, other)
    };
    let room = most.saturating_sub(near.filter(is_kin).count() as i32);
    let mut made = 0;
    for _ in 0..count {
        land.spend(8);
        let mut spread = || (land.rng().r#gen::<f64>() - land.rng().r#gen::<f64>()) * f64::from(range);
        let aside = DVec3::new(spread(), -0.5, spread()) + DVec3::Y * f64::from(land.rng().gen_range(-1..=1));
        let entity = data.child("entity")?;
        let feet =
            nbt::vector(entity.get("Pos")).filter(|at| at.distance(middle) < 256.0).unwrap_or(middle + aside);
        let cell = BlockPos::from_pos(feet);
        let is_lit_right = match data.child("custom_spawn_rules") {
            Some(rules) => [("block_light_limit", Layer::Block), ("sky_light_limit", Layer::Sky)]
                .into_iter()
                .all(|(key, layer)| allows(rules.get(key), land.light(layer, cell).into())),
            // As in vanilla, a dungeon's spawner works until it is lit, whatever the floor.
            None => {
                breed.category != MobCategory::Monster
                    || breed.id == "silverfish"
                    || habitats::has_right_light(land, &breed, cell)
            }
        };
        let at = Location {
            dimension: land.dimension,
            position: feet,
            yaw: land.rng().gen_range(-180.0..180.0),
            pitch: 0.0,
        };
        if made < room
            && is_lit_right
            && habitats::fits(land, &breed, feet)
            && spawn_mob(land.world, &breed.id, at, entity.clone(), SpawnReason::Spawner).is_ok()
        {
            made += 1;
            land.effect(position, Effect::Spawn, 0);
        }
    }
    (made > 0 || room <= 0).then(|| wind_up(land, position))?
}

fn id_in(data: &Compound) -> Option<&str> {
    data.child("entity")?.string("id")
}

/// A number, a list of two, or `min_inclusive` and `max_inclusive`.
fn allows(limit: Option<&Value>, level: i64) -> bool {
    let ends = match limit {
        Some(Value::Compound(own)) => [own.long("min_inclusive"), own.long("max_inclusive")],
        Some(Value::IntArray(own) | Value::List(List::Int(own))) => {
            [own.first(), own.last()].map(|end| end.map(|&end| end.into()))
        }
        other => [other.and_then(nbt::whole_number); 2],
    };
    (ends[0].unwrap_or(0)..=ends[1].unwrap_or(15)).contains(&level)
}

/// Picks its next delay, and its next mob.
fn wind_up(land: &mut Land, position: BlockPos) -> Option<()> {
    let mut own = land.nbt(position)?.clone();
    let [least, most] = [("MinSpawnDelay", 200), ("MaxSpawnDelay", 800)]
        .map(|(key, default)| own.int(key).unwrap_or(default).clamp(0, i16::MAX.into()));
    let delay = land.rng().gen_range(least..=most.max(least));
    let weight = |entry: &Compound| entry.int("weight").unwrap_or(1).clamp(0, 1 << 20) as u64;
    let next = own
        .children("SpawnPotentials")
        .choose_weighted(land.rng(), weight)
        .ok()
        .and_then(|entry| entry.child("data"))
        .cloned();
    own.extend(next.map(|next| ("SpawnData".to_owned(), next.into())));
    own.insert("Delay", delay as i16);
    land.set_quietly(position, Block { state: land.block(position), nbt: Some(own) });
    Some(())
}
