//! Mobs that appear by themselves. Each player has caps of their own, and only chunks with blocks are tried.

use std::ops::RangeInclusive;

use rand::seq::SliceRandom;
use skyholm_data::{ChunkPos, Difficulty, spawns};
use skyholm_host::Settings;
use skyholm_host::clock::Clock;
use skyholm_host::player::{PlayerFile, Players};
use skyholm_host::plugin::Owner;
use skyholm_host::profile::charge_entity;

use super::population::{self, FAR, Surroundings};
use super::{MobCategory, SpawnReason, habitats, kind, registry, spawn_mob};
use crate::hooks::{Measure, measure};
use crate::prelude::*;
use crate::simulation::is_simulated;
use crate::{Spot, weather};

/// Nothing spawns this close to a player.
const CLEARANCE: f64 = 24.0;
const CHUNK_RADIUS: i32 = 8;
const SURVEY_TICKS: u64 = 100;
/// Each chunk has one of its columns tried this often, unless that makes more than the most tries in a tick.
const TICKS_BETWEEN_TRIES: u32 = 20;
const MOST_TRIES: u32 = 2;
const MOST_FLOORS: usize = 8;
/// Each category, with the odds that a try is for it too.
const CATEGORIES: [(MobCategory, i32); 5] = [
    (MobCategory::Monster, 1),
    (MobCategory::Creature, 20),
    (MobCategory::Ambient, 4),
    (MobCategory::WaterCreature, 4),
    (MobCategory::WaterAmbient, 4),
];
/// In a player's file: for how many ticks they have played since they last slept or died.
const AWAKE_KEY: &str = "skyholm:awake_ticks";
const PHANTOM_TICKS: u64 = 1800;
const SLEEPLESS_TICKS: i32 = 72_000;

/// A plugin's additions to the lists of what spawns naturally.
#[derive(Clone, Copy)]
pub struct NaturalSource {
    /// The kinds of a category that may spawn here, each with its weight and the size of its groups.
    pub list: fn(Spot, MobCategory) -> Vec<(String, f64, RangeInclusive<u32>)>,
    /// Brings one, if the place suits it. It is in water or has a floor, and no player is too near.
    pub spawn: fn(&mut World, &str, Location) -> bool,
}

/// Gives what spawns in a place instead of its biome's mobs of a category, if anything does.
pub type SpawnOverride = fn(Spot, MobCategory) -> Option<Vec<(String, f64, RangeInclusive<u32>)>>;

#[derive(Default, Resource)]
pub struct Sources(Vec<(Owner, NaturalSource)>);

#[derive(Default, Resource)]
pub struct Overrides(Vec<(Owner, SpawnOverride)>);

/// Lets a plugin replace the biomes' lists in some places.
pub fn add_spawn_override(setup: &mut Setup, replace: SpawnOverride) {
    let owner = Owner::current(setup.world());
    setup.world().resource_mut::<Overrides>().0.push((owner, replace));
}

/// Adds to what spawns naturally.
pub fn add_natural_source(setup: &mut Setup, source: NaturalSource) {
    let owner = Owner::current(setup.world());
    setup.world().resource_mut::<Sources>().0.push((owner, source));
}

pub fn spawn_around_players(world: &mut World) {
    let properties = &world.resource::<Settings>().properties;
    let wanted = [
        properties.spawn_monsters && properties.difficulty != Difficulty::Peaceful,
        properties.spawn_animals,
    ];
    if wanted == [false; 2]
        || world.resource::<Players>().all().is_empty()
        || !rules::is_on(world, "doMobSpawning")
    {
        return;
    }
    let now = world.resource::<Clock>().tick;
    for (player, beat) in world.resource::<Players>().all().to_vec().into_iter().zip(now..) {
        let Some(&at) =
            world.get::<Location>(player).filter(|_| world.get(player) != Some(&GameMode::Spectator))
        else {
            continue;
        };
        let _charge = charge_entity(world, player);
        Land::run(world, at.dimension, |land| {
            if beat.is_multiple_of(SURVEY_TICKS) {
                survey(land, player, at.chunk());
            }
            if wanted[0] && beat.is_multiple_of(PHANTOM_TICKS) {
                haunt(land, player, at);
            }
            try_columns(land, player, wanted);
        });
    }
}

/// A player has gone to bed, or died, so phantoms leave them alone for three days.
pub fn rest(world: &mut World, player: Entity) {
    if let Some(mut file) =
        world.get_mut::<PlayerFile>(player).filter(|file| file.root().contains_key(AWAKE_KEY))
    {
        file.root_mut().remove(AWAKE_KEY);
    }
}

fn survey(land: &mut Land, player: Entity, centre: ChunkPos) -> Option<()> {
    let around = Area::around(BlockPos::new(centre.x * 16, 0, centre.z * 16), CHUNK_RADIUS * 16).chunks();
    let filled =
        around.filter(|&at| land.chunks().chunk(at).is_some_and(|chunk| !chunk.is_empty())).collect();
    land.world.get_mut::<Surroundings>(player)?.chunks = filled;
    Some(())
}

fn try_columns(land: &mut Land, player: Entity, [monsters, animals]: [bool; 2]) -> Option<()> {
    let chunk_count =
        Some(land.world.get::<Surroundings>(player)?.chunks.len()).filter(|&count| count > 0)?;
    let tries = (chunk_count as u32 + land.rng().gen_range(0..TICKS_BETWEEN_TRIES)) / TICKS_BETWEEN_TRIES;
    for _ in 0..tries.min(MOST_TRIES) {
        let index = land.rng().gen_range(0..chunk_count);
        let at = land.world.get::<Surroundings>(player)?.chunks[index];
        let column = BlockPos::new(
            at.x * 16 + land.rng().gen_range(0..16),
            0,
            at.z * 16 + land.rng().gen_range(0..16),
        );
        let mut floors = None;
        for (category, odds) in CATEGORIES {
            let is_wanted = if category == MobCategory::Monster { monsters } else { animals };
            if is_wanted
                && land.world.get::<Surroundings>(player)?.has_room_for(category)
                && land.one_in(odds)
            {
                let floors = floors.get_or_insert_with(|| floors_of(land, column).unwrap_or_default());
                floors.iter().for_each(|&cell| _ = spawn_group(land, player, category, cell));
            }
        }
    }
    Some(())
}

/// Some of the cells of a column in which a mob might be: those over a floor, and those in water.
fn floors_of(land: &mut Land, column: BlockPos) -> Option<Vec<BlockPos>> {
    let at = Some(column.to_chunk_pos()).filter(|&at| is_simulated(land.world, land.dimension, at))?;
    let chunk = land.chunks().chunk(at)?;
    let heights =
        chunk.sections_that_may_hold(|state| !state.is_air()).flat_map(|bottom| bottom..bottom + 16);
    let floors = heights.map(|y| BlockPos { y, ..column }).filter(|&floor| {
        let state = chunk.block(floor);
        !state.is_air()
            && (state.has_fluid() || state.physics().solid)
            && !chunk.block(floor.up()).physics().solid
    });
    let floors: Vec<_> = floors.map(BlockPos::up).collect();
    Some(floors.choose_multiple(land.rng(), MOST_FLOORS).copied().collect())
}

fn spawn_group(land: &mut Land, player: Entity, category: MobCategory, first: BlockPos) -> Option<()> {
    let list = spawns::of_biome(land.chunks().chunk(first.to_chunk_pos())?.biome(first));
    let vanilla =
        list.iter().filter(|own| kind::find(own.name).is_some_and(|kind| kind.category == category));
    let spot = Spot { world: land.world, dimension: land.dimension, cell: first };
    let mut overrides = land.world.resource::<Overrides>().0.iter().filter(|own| !own.0.has_failed());
    let own = overrides.find_map(|(owner, replace)| owner.catch(|| replace(spot, category))?).unwrap_or_else(
        || vanilla.map(|own| (own.name.to_owned(), f64::from(own.weight), own.group.clone())).collect(),
    );
    let mut list: Vec<_> = own.into_iter().map(|entry| (None, entry)).collect();
    let sources = land.world.resource::<Sources>().0.clone();
    for added in sources.iter().filter(|own| !own.0.has_failed()) {
        let entries = added.0.catch(|| (added.1.list)(spot, category));
        list.extend(entries.into_iter().flatten().map(|entry| (Some(added), entry)));
    }
    let (added, (id, _, group)) = list.choose_weighted(land.rng(), |entry| entry.1.1).ok()?;
    let (breed, mut cell) = (registry::named(land.world, id)?, first);
    for _ in 0..land.rng().gen_range(group.clone()) {
        let at = Location::at_block(land.dimension, cell, land.rng().gen_range(-180.0..180.0));
        if land.world.get::<Surroundings>(player)?.has_room_for(category)
            && is_simulated(land.world, land.dimension, at.chunk())
            && match added {
                Some(_) => habitats::has_medium(land, &breed, category, cell),
                None => habitats::suits(land, &breed, cell),
            }
            && land.world.get::<Location>(player)?.position.distance(at.position) <= FAR
            && population::count(land.world, None, at).is_some_and(|nearest| nearest >= CLEARANCE)
            && match added {
                Some((owner, source)) => {
                    owner.run(land.world, |world| (source.spawn)(world, id, at)) == Some(true)
                }
                None => spawn_mob(land.world, id, at, Compound::new(), SpawnReason::Natural).is_ok(),
            }
        {
            population::count(land.world, Some(category), at);
        }
        cell = land.near(cell, [4, 0, 4]);
    }
    Some(())
}

/// Phantoms come at night to one who has not slept for three days, and stands under the sky.
fn haunt(land: &mut Land, player: Entity, at: Location) -> Option<()> {
    rules::is_on(land.world, "doInsomnia").then_some(())?;
    let file = land.world.get_mut::<PlayerFile>(player)?.into_inner().root_mut();
    let awake_ticks = file.int(AWAKE_KEY).unwrap_or(0).max(0).saturating_add(PHANTOM_TICKS as i32);
    file.insert(AWAKE_KEY, awake_ticks);
    let awake_ticks = (measure(land.world, player, Measure::Insomnia, awake_ticks.into()) as i32).max(1);
    let cell = BlockPos::from_pos(at.position);
    let is_exposed = land.chunks().kind().has_sky_light()
        && cell.y >= land.world.resource::<habitats::SeaLevel>().0
        && land.light(Layer::Sky, cell) == 15
        && weather::darkness_in(land.world, land.dimension) >= 5;
    (is_exposed && land.rng().gen_range(0..awake_ticks) >= SLEEPLESS_TICKS).then_some(())?;
    let above = land.near(cell + BlockPos::new(0, 27, 0), [10, 7, 10]);
    let most = 1 + rules::difficulty(land.world) as u32;
    for _ in 0..land.rng().gen_range(1..=most) {
        land.block(above).is_air().then_some(())?;
        let at = Location::at_block(land.dimension, above, 0.0);
        spawn_mob(land.world, "phantom", at, Compound::new(), SpawnReason::Natural).ok()?;
    }
    Some(())
}
