//! Trying mobs at the positions that were found.

use skyholm_game::wild::{self, Neighbour, WildError};
use skyholm_game::{Deed, DeedEvent, crush};
use skyholm_host::player::players_nearby;

use crate::entries::{DEFAULT_AREA_LIMIT, Entry};
use crate::firing::{Firing, Queue};
use crate::locations::search::Found;
use crate::prelude::*;
use crate::{RunningEvents, level_boosts, reactions};

const BOSS_RANGE: f64 = 32.0;
const BRIGHTEST_DARK: u8 = 7;
/// How far down the ground, or up the water's surface, is sought.
const LIGHT_REACH: i32 = 64;
/// In the units of the tick's budget.
const COST_OF_A_MOB: i64 = 500;
const COST_OF_A_BLOCK: i64 = 20;

/// The mobs around some positions, for the limits.
pub struct Crowd(Vec<Neighbour>);

/// Says how many came.
pub fn spawn(world: &mut World, firing: &Firing, found: &Found) -> usize {
    let (Firing { spawner, occasion, .. }, config) = (firing, Config::of(world));
    let wanted = roll_count(world, firing);
    let mut pool: Vec<_> =
        pool_of(world, &config, firing, found).filter_map(|own| own.1.ok().map(|()| own.0)).collect();
    pool.retain(|entry| entry.chance >= 1.0 || chance(world).r#gen::<f64>() < entry.chance);
    let positions = if pool.is_empty() || wanted == 0 { &[][..] } else { &found.positions };
    let (mut crowd, mut count) =
        (Crowd::around(world, &config, occasion.dimension, positions, spawner.group_range), 0);
    let (mut biome, mut local) = (None, Vec::new());
    for &cell in positions {
        if count == wanted || world.resource::<Queue>().is_overdrawn() {
            break;
        }
        let here = Spot { cell, ..occasion.spot(world) }.biome();
        if biome.as_deref() != Some(here) {
            (biome, local) =
                (Some(here.to_owned()), pool.iter().filter(|entry| entry.suits_biome(here)).collect());
        }
        let Ok(&&entry) = local.choose_weighted(chance(world), |entry| i64::from(entry.weight)) else {
            continue;
        };
        let at = Location::at_block(occasion.dimension, cell, chance(world).gen_range(-180.0..180.0));
        world.resource_mut::<Queue>().spent += (crowd.0.len() + pool.len()) as i64 / 10;
        let outcome = crowd
            .check(world, &config, entry, at, spawner.group_range)
            .map(|()| release(world, firing, entry, at));
        match outcome {
            Ok(Ok(mob)) => {
                count += 1;
                crowd.0.extend(Neighbour::of(world, mob));
                clear_room(world, firing, cell);
            }
            Ok(Err(error)) => {
                config.log(spawner, || format!("no {} at {}: {error}", entry.kind.id, shown(cell)));
                if matches!(error, WildError::TooMany) {
                    break;
                }
            }
            Err(reason) => {
                config.log(spawner, || format!("no {} at {}: {reason}", entry.kind.id, shown(cell)))
            }
        }
    }
    config.log(spawner, || {
        format!("{count} of {wanted} mobs came, from {} positions and a pool of {}", found.count, pool.len())
    });
    count
}

/// Each entry, with what keeps it out of the pool in any biome.
pub fn pool_of<'a>(
    world: &World,
    config: &Config,
    firing: &'a Firing,
    found: &Found,
) -> impl Iterator<Item = (&'a Entry, Result<(), &'static str>)> {
    firing.spawner.entries.iter().map(move |entry| {
        let is_paid =
            (found.count >= entry.block_cost).then_some(()).ok_or("too few positions for its block cost");
        (entry, entry.check(config, firing.occasion.spot(world)).and(is_paid))
    })
}

pub fn shown(BlockPos { x, y, z }: BlockPos) -> String {
    format!("{x} {y} {z}")
}

pub fn reason_of(entry: &Entry) -> SpawnReason {
    if entry.ignores.other_plugins { SpawnReason::Forced } else { SpawnReason::Natural }
}

impl Crowd {
    pub fn around(
        world: &World,
        config: &Config,
        dimension: DimensionId,
        positions: &[BlockPos],
        group_range: f64,
    ) -> Self {
        let Some(area) = positions.iter().map(|&at| Area::around(at, 0)).reduce(Area::union) else {
            return Self(Vec::new());
        };
        let [low, high] = [area.min, area.max].map(middle_of);
        let reach =
            (high - low).max_element() / 2.0 + group_range.max(config.type_limit_range).max(BOSS_RANGE) + 1.0;
        Self(wild::neighbours(world, dimension, (low + high) / 2.0, reach))
    }

    /// What keeps a mob from one position.
    pub fn check(
        &self,
        world: &mut World,
        config: &Config,
        entry: &Entry,
        at: Location,
        group_range: f64,
    ) -> Result<(), &'static str> {
        let unless = |is_fine: bool, reason| is_fine.then_some(()).ok_or(reason);
        let (spot, ignores) = (Spot::at(world, at), entry.ignores);
        let within = |range| {
            self.0.iter().filter(move |own| (own.position - at.position).abs().max_element() <= range)
        };
        unless(
            ignores.collision || wild::has_room(spot.chunks(), &entry.kind, at.position),
            "it has no room",
        )?;
        if ignores.habitat {
            return Ok(());
        }
        unless(within(BOSS_RANGE).all(|own| !own.is_boss), "a boss is near")?;
        if entry.is_vanilla() {
            let cell = spot.cell;
            let is_habitat = wild::is_habitat(world, &entry.kind, at.dimension, cell);
            return unless(
                is_habitat,
                "it would not spawn naturally there, which ignoreMobInstanceConditions lifts",
            );
        }
        let is_monster = entry.kind.category == MobCategory::Monster;
        let is_dark = light_under(config, spot) <= BRIGHTEST_DARK;
        let likes_light = match &entry.creature {
            Some(creature) => {
                if is_dark {
                    creature.spawns_in_dark
                } else {
                    creature.spawns_in_light
                }
            }
            None => is_dark || !is_monster,
        };
        unless(ignores.light || likes_light, if is_dark { "it is too dark" } else { "it is too light" })?;
        let limit = entry.creature.as_ref().map_or(DEFAULT_AREA_LIMIT, |own| own.area_limit);
        let kin = within(group_range).filter(|own| own.id == entry.kind.id);
        unless(ignores.group_limit || limit == 0 || kin.count() < limit, "enough of its kind are near")?;
        let alike = within(config.type_limit_range)
            .filter(|own| own.id.contains(':') && own.is_monster == is_monster);
        unless(
            ignores.group_limit || config.type_limit == 0 || alike.count() < config.type_limit,
            "the mob type limit is reached",
        )
    }
}

fn roll_count(world: &mut World, Firing { spawner, occasion, .. }: &Firing) -> usize {
    let [least, past] = spawner.counts;
    let count = if past > least { chance(world).gen_range(least..past) } else { least } as usize;
    let Some((range, cell)) =
        spawner.sharing_range.zip(occasion.position).filter(|_| occasion.player.is_some())
    else {
        return count;
    };
    let sharers = players_nearby(world, occasion.dimension, cell).filter(|&player| {
        matches!(world.get(player), Some(GameMode::Survival | GameMode::Adventure))
            && world.get::<Location>(player).is_some_and(|at| at.position.distance(middle_of(cell)) <= range)
    });
    count.div_ceil(sharers.count().max(1))
}

/// The light on the ground under a position, or in water at its surface.
fn light_under(config: &Config, spot: Spot) -> u8 {
    let is_water = |y| Spot { cell: BlockPos { y, ..spot.cell }, ..spot }.block().is(BlockKind::Water);
    let is_floor = |y| spot.chunks().block(BlockPos { y, ..spot.cell }).physics().solid;
    let y = match spot.cell.y {
        y if is_water(y) && config.uses_surface_light => (y..y + LIGHT_REACH).find(|&y| !is_water(y)),
        y if is_water(y) => None,
        y => (y - LIGHT_REACH..=y).rfind(|&y| is_floor(y - 1)),
    };
    Spot { cell: BlockPos { y: y.unwrap_or(spot.cell.y), ..spot.cell }, ..spot }.light()
}

fn release(world: &mut World, firing: &Firing, entry: &Entry, at: Location) -> Result<Entity, WildError> {
    let (Firing { spawner, occasion, .. }, mut dress) = (firing, entry.dress.clone());
    let event = spawner
        .event
        .as_ref()
        .and_then(|name| world.resource::<RunningEvents>().find(at.dimension, name))
        .cloned();
    let boost = event.map_or(0, |event| event.adopt(world, &mut dress));
    dress.boosts = level_boosts(firing.level + entry.level + boost);
    dress.despawns = spawner.keeps_mobs.then_some(false).or(dress.despawns);
    dress.loot_needs_player = spawner.loot_needs_player;
    dress.fixation =
        occasion.player.filter(|_| entry.fixates).and_then(|own| world.get(own)).map(Player::uuid);
    world.resource_mut::<Queue>().spent += COST_OF_A_MOB;
    wild::release(world, crate::NAME, &entry.kind.id, at, dress, reason_of(entry))
}

/// The cube stands on the mob's feet, so its floor stays.
fn clear_room(world: &mut World, firing: &Firing, feet: BlockPos) {
    let (Some(radius), Occasion { dimension, player, .. }) = (firing.spawner.break_radius, firing.occasion)
    else {
        return;
    };
    for position in Area::around(feet + BlockPos::new(0, radius, 0), radius).positions() {
        world.resource_mut::<Queue>().spent += COST_OF_A_BLOCK;
        if let Some(state) =
            crush(world, dimension, position, player).filter(|_| firing.spawner.chains && !firing.is_chained)
        {
            let deed = Deed::Broke { state, tool: None, is_harvested: false };
            reactions::on_deed(world, &DeedEvent { deed, dimension, position, player }, true);
        }
    }
}
