//! The spawn loop: a point near each player, a species that its rules allow there, and a group of them.

use std::f64::consts::TAU;

use rand::seq::SliceRandom;
use skyholm_data::Difficulty;
use skyholm_game::wild::{Dress, Wild};
use skyholm_game::{chance_at, difficulty, has_body, is_rule_on, own_chance};

use crate::matchers::Site;
use crate::prelude::*;
use crate::presets::Judge;
use crate::rules::Entry;
use crate::species::Species;
use crate::subbiomes;

pub const GAME_RULE: &str = "pokecube:pokemobs_spawn";
/// The blocks near which nothing spawns, beside a lodestone.
const REPEL_TAG: &str = "pokecube:repels";
const HEIGHT_REACH: i32 = 9;
const GROUP_REACH: i32 = 4;
/// For this long, a section offers the same species.
const OFFER_TICKS: i64 = 600;
const HEALTH_PER_LEVEL: f64 = 0.05;
/// In a tick. A try costs as many units as the rules have tests and entries, and a little more.
const BUDGET: usize = 100_000;
const COST_OF_A_TRY: usize = 500;

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, try_around_players);
}

/// What stops all spawning around a place.
pub fn check(world: &World, config: &Config, at: Location) -> Result<(), String> {
    let (settings, spot) = (&config.settings, Spot::at(world, at));
    let unless = |is_fine: bool, reason: &str| is_fine.then_some(()).ok_or_else(|| reason.to_owned());
    unless(settings.is_on, "pokemonSpawn is false")?;
    unless(difficulty(world) != Difficulty::Peaceful, "it is Peaceful")?;
    unless(is_rule_on(world, GAME_RULE), "the game rule pokecube:pokemobs_spawn is false")?;
    unless(settings.allows(spot.dimension_name()), "the settings bar this dimension")?;
    let around = Area::around(spot.cell, settings.radii[1]);
    let count = wild::count_in_column(world, crate::NAME, at, settings.radii[1]);
    unless(
        (count as f64) < settings.density,
        "as many are near as mobSpawnNumber and mobDensityMultiplier allow",
    )?;
    unless(
        around.chunks().all(|chunk| spot.chunks().chunk(chunk).is_some()),
        "some chunks within maxSpawnRadius are not loaded",
    )
}

pub fn is_repelled(config: &Config, spot: Spot) -> bool {
    let kinds: Vec<_> =
        skyholm_data::tags::Tags::current().blocks(REPEL_TAG).chain([BlockKind::Lodestone]).collect();
    let area = Area::around(spot.cell, config.settings.repel_radius);
    spot.chunks().find(area, |state| kinds.contains(&state.to_kind())).next().is_some()
}

/// The entries whose rules match, in the order of their species.
pub fn candidates<'a>(config: &'a Config, judge: &mut Judge, site: &Site) -> Vec<&'a Entry> {
    let matching = config.rules.iter().filter(|rule| judge.meets(&rule.demand));
    let mut all: Vec<_> = matching
        .flat_map(|rule| &rule.entries)
        .filter(|own| own.rate > 0.0 && own.heights.passes(site))
        .collect();
    all.sort_by_key(|entry| entry.species);
    all
}

/// With the waves that make a species common in some places and rare in others.
pub fn rate_at(config: &Config, entry: &Entry, spot: Spot) -> f64 {
    if !config.settings.has_mask {
        return entry.rate;
    }
    let level = spot.world.resource::<Level>();
    let name = config.species[entry.species].kind.id.bytes();
    let mix =
        name.fold(level.seed() as u64, |mix, byte| (mix ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3));
    let gap = spot.cell - level.spawn().0;
    let wave = |gap: i32, phase: u64| {
        (0.008 * f64::from(gap) + f64::from(phase as u16) / 65_536.0 * TAU).sin().powi(3)
    };
    (entry.rate * (wave(gap.x, mix >> 16) + wave(gap.z, mix >> 40)).abs()).min(1.0)
}

/// By the dimension's formula, and never below 1.
pub fn area_level(config: &Config, spot: Spot, rng: &mut impl Rng) -> i32 {
    let all = &config.settings.levels;
    let Some(levels) = all.get(spot.dimension_name()).or(all.get("overworld")) else { return 1 };
    let centre =
        if levels.is_central { BlockPos::default() } else { spot.world.resource::<Level>().spawn().0 };
    let [x, z] = [spot.cell.x - centre.x, spot.cell.z - centre.z].map(f64::from);
    (levels.formula.value(&[x, z, x.hypot(z), z.atan2(x)], rng) as i32).max(1)
}

/// When the budget runs out, the next round begins with the player after.
fn try_around_players(world: &mut World, mut next: bevy_ecs::system::Local<usize>) {
    let config = Config::of(world);
    if config.rules.is_empty() || world.resource::<Level>().age() % config.settings.period != 0 {
        return;
    }
    let (players, mut spent) = (world.resource::<Players>().all().to_vec(), 0);
    for _ in 0..players.len() {
        *next = (*next + 1) % players.len();
        let at = world.get::<Location>(players[*next]).filter(|_| has_body(world, players[*next])).copied();
        if let Some((at, cell)) = at.and_then(|at| Some((at, pick_point(world, &config, at)?))) {
            try_at(world, &config, at.dimension, cell);
            spent += config.size + COST_OF_A_TRY;
        }
        if spent >= BUDGET {
            break;
        }
    }
}

fn pick_point(world: &mut World, config: &Config, at: Location) -> Option<BlockPos> {
    let [least, most] = config.settings.radii;
    let offset = [most, HEIGHT_REACH, most].map(|reach| chance(world).gen_range(-reach..=reach));
    let player = Spot::at(world, at);
    let mut spot = Spot { cell: player.cell + offset.into(), ..player };
    spot.cell.y = spot.cell.y.min(spot.surface());
    let is_apart = (least * least..=most * most).contains(&(offset[0] * offset[0] + offset[2] * offset[2]));
    let is_open = !spot.block().physics().solid && (spot.block().has_fluid() || spot.footing().is_some());
    (is_apart && is_open && spot.cell.y >= player.cell.y - HEIGHT_REACH && check(world, config, at).is_ok())
        .then_some(spot.cell)
}

fn try_at(world: &mut World, config: &Config, dimension: DimensionId, cell: BlockPos) -> Option<()> {
    let (subbiome, mut luck) = (subbiomes::at(world, config, dimension, cell), own_chance(world));
    let spot = Spot { world, dimension, cell };
    let site = Site::new(spot, &subbiome);
    let all = candidates(config, &mut Judge::new(&config.presets, &site), &site);
    let mut rng = chance_at(
        world,
        [cell.x >> 4, cell.y >> 4, cell.z >> 4],
        world.resource::<Level>().day_time() / OFFER_TICKS,
    );
    let mut picked: Vec<_> =
        all.chunk_by(|a, b| a.species == b.species).filter_map(|own| own.choose(&mut rng)).collect();
    picked.shuffle(&mut rng);
    let draw = rng.r#gen::<f64>();
    let entry = picked.into_iter().find(|entry| rate_at(config, entry, spot) > draw)?;
    let (species, area_level) = (&config.species[entry.species], area_level(config, spot, &mut luck));
    let is_refused = species.is_legendary && area_level < config.settings.min_legend_level;
    (!is_refused && wild::ban_on(world, species.kind.category).is_none()).then_some(())?;
    place_for(species, spot).filter(|_| !is_repelled(config, spot))?;

    let [least, past] = entry.group;
    for index in 0..if past > least { luck.gen_range(least..past) } else { least } {
        let [x, z] =
            [(); 2].map(|()| if index == 0 { 0 } else { luck.gen_range(-GROUP_REACH..=GROUP_REACH) });
        let mut places = [0, 1, -1].into_iter().filter_map(|y| {
            place_for(species, Spot { world, dimension, cell: cell + BlockPos::new(x, y, z) })
        });
        let position = places.next().or_else(|| place_for(species, Spot { world, dimension, cell }))?;
        let variance = entry.variance.as_ref().or(entry.level.is_none().then_some(&config.settings.variance));
        let base = entry.level.unwrap_or(area_level);
        let level = variance
            .map_or(base, |own| own.value(&[base.into()], &mut luck) as i32)
            .clamp(1, config.settings.level_cap);
        let dress = Dress {
            name: Some(format!("{} Lv. {level}", species.name)),
            boosts: [HEALTH_PER_LEVEL * f64::from(level - 1), 0.0, 0.0],
            nbt: entry.nbt.clone(),
            ..Dress::default()
        };
        let at = Location { dimension, position, yaw: luck.gen_range(-180.0..180.0), pitch: 0.0 };
        wild::release(world, crate::NAME, &species.kind.id, at, dress, SpawnReason::Natural).ok()?;
    }
    Some(())
}

/// Where its feet would be. A swimmer needs water in this very block, and any other a floor and no fluid.
fn place_for(species: &Species, spot: Spot) -> Option<DVec3> {
    let y = match species.kind.gait {
        Gait::Swim => spot.block().is(BlockKind::Water).then_some(spot.cell.y.into()),
        _ => spot.footing().filter(|_| !spot.block().has_fluid()),
    };
    Some(DVec3 { y: y?, ..middle_of(spot.cell) })
        .filter(|&feet| wild::has_room(spot.chunks(), &species.kind, feet))
}

/// Whether a mob is one of this plugin's.
pub fn is_ours(wild: &Wild) -> bool {
    wild.0 == crate::NAME
}
