//! Rain and thunder, kept in `level.dat` as vanilla keeps them, and what they leave on the ground.

mod lightning;

use std::f32::consts::{PI, TAU};
use std::ops::RangeInclusive;

use skyholm_data::protocol::{Encode, Packet, packet_id};
use skyholm_data::registry::{Climate, climate};
use skyholm_host::command::{Call, Command, CommandResult, Ticks, form};
use skyholm_host::dimension::Dimensions;
use skyholm_host::level::Level;
use skyholm_host::player::{ClientResetEvent, Players};
use skyholm_world::chunk::Heightmap;

pub use self::lightning::{HARMLESS_KEY, strike, tick_lightning};
use crate::fluids::{cauldrons, ice};
use crate::places::{chance, chunks, send};
use crate::prelude::*;

const CALM_TICKS: RangeInclusive<i32> = 12_000..=180_000;
const RAIN_TICKS: RangeInclusive<i32> = 12_000..=24_000;
const THUNDER_TICKS: RangeInclusive<i32> = 3600..=15_600;
const FADE_PER_TICK: f32 = 0.01;
const SNOWING_BELOW: f32 = 0.15;
/// In a storm, a chunk is struck once in this many ticks.
const LIGHTNING_ODDS: u32 = 100_000;
/// The flag and the timer of rain, and of thunder.
const KEYS: [[&str; 2]; 2] = [["raining", "rainTime"], ["thundering", "thunderTime"]];

#[derive(Clone, Copy, Resource)]
struct Weather {
    /// Ticks of sunshine that a command has asked for.
    clear_ticks: i32,
    /// Rain, and thunder.
    spells: [Spell; 2],
}

#[derive(Clone, Copy)]
struct Spell {
    is_on: bool,
    /// Until that changes. At 0 it is rolled anew.
    ticks: i32,
    /// What clients show, from 0 to 1.
    strength: f32,
}

/// valence has the numbers for the start and the end of rain the wrong way round.
#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::GAME_STATE_CHANGE_S2C)]
struct SkyS2c(u8, f32);

pub fn build(setup: &mut Setup) {
    let data = setup.world().resource_mut::<Level>().into_inner().data_mut();
    let spells = KEYS.map(|[flag, timer]| Spell {
        is_on: data.is_set(flag),
        ticks: data.int(timer).unwrap_or(0),
        strength: u8::from(data.is_set(flag)).into(),
    });
    let weather = Weather { clear_ticks: data.int("clearWeatherTime").unwrap_or(0), spells };
    setup.world().insert_resource(weather);
    setup.system(Phase::Simulate, advance).system(Phase::Send, greet).before_checkpoint(record);
}

pub fn command() -> Command {
    let kinds = [("clear", CALM_TICKS), ("rain", RAIN_TICKS), ("thunder", THUNDER_TICKS)];
    kinds.into_iter().fold(Command::new("weather", 2, "Changes the weather."), |command, (name, lengths)| {
        command.on(form(name).optional::<Ticks>("duration"), move |call| {
            set_weather(call, name, lengths.clone())
        })
    })
}

pub fn is_raining(world: &World) -> bool {
    world.resource::<Weather>().spells[0].strength > 0.2
}

pub fn is_thundering(world: &World) -> bool {
    world.resource::<Weather>().spells.iter().map(|spell| spell.strength).product::<f32>() > 0.9
}

/// Ends the rain, as a night's sleep does.
pub fn clear_up(world: &mut World) {
    if is_raining(world) && rules::is_on(world, "doWeatherCycle") {
        world
            .resource_mut::<Weather>()
            .spells
            .iter_mut()
            .for_each(|spell| (spell.is_on, spell.ticks) = (false, 0));
    }
}

/// In radians from noon.
pub fn sun_angle(world: &World, dimension: DimensionId) -> f32 {
    let fixed = world.resource::<Dimensions>()[dimension].rules().fixed_time;
    let time = fixed.unwrap_or(world.resource::<Level>().day_time());
    let part = (time.rem_euclid(24_000) as f32 / 24_000.0 - 0.25).rem_euclid(1.0);
    TAU * (2.0 * part + 0.5 - (part * PI).cos() / 2.0) / 3.0
}

/// How many levels the sky's light has lost to the hour and the clouds, from 0 to 11.
pub fn darkness_in(world: &World, dimension: DimensionId) -> u8 {
    let [rain, thunder] = world.resource::<Weather>().spells.map(|spell| spell.strength);
    let daylight = 0.5 + 2.0 * sun_angle(world, dimension).cos().clamp(-0.25, 0.25);
    (11.0 * (1.0 - daylight * (1.0 - rain * 5.0 / 16.0) * (1.0 - rain * thunder * 5.0 / 16.0))) as u8
}

pub fn rains_on(land: &Land, position: BlockPos) -> bool {
    rains_at(land.world, land.chunks(), position)
}

/// Whether rain, and not snow, falls on a block.
pub fn rains_at(world: &World, chunks: &ChunkMap, position: BlockPos) -> bool {
    is_raining(world)
        && top_of(chunks, position).is_some_and(|top| top.y <= position.y)
        && air_at(chunks, position) == Some((true, false))
}

/// Gives one column its frost, snow, rain or lightning. Its chunk gets this once in `odds` ticks.
pub fn fall_on(land: &mut Land, column: BlockPos, odds: u32) {
    let Some((top, (is_wet, is_cold))) =
        top_of(land.chunks(), column).and_then(|top| Some((top, air_at(land.chunks(), top)?)))
    else {
        return;
    };
    if is_cold {
        ice::freeze(land, top.down());
    }
    if !is_wet || !is_raining(land.world) {
        return;
    }
    let (filling, filling_odds) =
        if is_cold { (BlockKind::PowderSnowCauldron, 10) } else { (BlockKind::WaterCauldron, 20) };
    if let Some(fuller) =
        cauldrons::raised(land.block(top.down()), filling).filter(|_| land.one_in(filling_odds))
    {
        land.set_as(Cause::Force(Force::Weather, Some(top.down())), top.down(), fuller);
    }
    if is_cold {
        ice::snow_on(land, top);
    } else if is_thundering(land.world) && land.rng().gen_ratio(odds, LIGHTNING_ODDS) {
        lightning::strike_near(land, top);
    }
}

/// The lowest block of a column that is open to the sky.
fn top_of(chunks: &ChunkMap, column: BlockPos) -> Option<BlockPos> {
    let chunk = chunks.chunk(column.to_chunk_pos()).filter(|_| chunks.kind().has_sky_light())?;
    Some(BlockPos { y: chunk.height(Heightmap::MotionBlocking, column.x, column.z), ..column })
}

/// Whether anything can fall here, and whether it is cold enough for snow.
fn air_at(chunks: &ChunkMap, position: BlockPos) -> Option<(bool, bool)> {
    let climate = climate(chunks.chunk(position.to_chunk_pos())?.biome(position));
    Some((climate.has_precipitation, is_freezing(climate, position.y)))
}

/// It gets colder above y 80.
pub fn is_freezing(climate: Climate, y: i32) -> bool {
    climate.temperature - 0.00125 * ((y - 80).max(0) as f32) < SNOWING_BELOW
}

/// Starts or stops the rain, for a spell of the usual length.
pub fn set_rain(world: &mut World, is_on: bool) {
    set_spell(world, 0, is_on);
}

/// The same for thunder, which is heard only while it rains.
pub fn set_thunder(world: &mut World, is_on: bool) {
    set_spell(world, 1, is_on);
}

fn set_spell(world: &mut World, index: usize, is_on: bool) {
    let mut weather = world.resource_mut::<Weather>();
    (weather.clear_ticks, weather.spells[index].is_on, weather.spells[index].ticks) = (0, is_on, 0);
}

fn advance(world: &mut World) {
    let (mut weather, was_raining, cycles) =
        (*world.resource::<Weather>(), is_raining(world), rules::is_on(world, "doWeatherCycle"));
    let before = weather.spells.map(|spell| spell.strength);
    for (spell, lengths) in weather.spells.iter_mut().zip([RAIN_TICKS, THUNDER_TICKS]) {
        match spell.ticks {
            _ if !cycles => {}
            _ if weather.clear_ticks > 0 => (spell.is_on, spell.ticks) = (false, 1),
            ..=0 => spell.ticks = chance(world).gen_range(if spell.is_on { lengths } else { CALM_TICKS }),
            left => (spell.is_on, spell.ticks) = (spell.is_on != (left == 1), left - 1),
        }
        spell.strength =
            (spell.strength + if spell.is_on { FADE_PER_TICK } else { -FADE_PER_TICK }).clamp(0.0, 1.0);
    }
    weather.clear_ticks = (weather.clear_ticks.max(0) - i32::from(cycles)).max(0);
    world.insert_resource(weather);
    if weather.spells.map(|spell| spell.strength) != before {
        for player in world.resource::<Players>().all().to_vec() {
            show_sky(world, player, was_raining);
        }
    }
}

fn greet(mut resets: EventReader<ClientResetEvent>, weather: Res<Weather>, mut commands: Commands) {
    for &ClientResetEvent(player) in
        resets.iter().filter(|_| weather.spells.iter().any(|spell| spell.strength > 0.0))
    {
        commands.add(move |world: &mut World| _ = show_sky(world, player, false));
    }
}

fn show_sky(world: &mut World, player: Entity, was_raining: bool) -> Option<()> {
    chunks(world, world.get::<Location>(player)?.dimension).kind().has_sky_light().then_some(())?;
    let [rain, thunder] = world.resource::<Weather>().spells.map(|spell| spell.strength);
    let turn = (was_raining != is_raining(world)).then_some(SkyS2c(if was_raining { 2 } else { 1 }, 0.0));
    turn.into_iter()
        .chain([SkyS2c(7, rain), SkyS2c(8, thunder)])
        .for_each(|packet| send(world, player, &packet));
    Some(())
}

fn record(weather: Res<Weather>, mut level: ResMut<Level>) {
    level.data_mut().insert("clearWeatherTime", weather.clear_ticks);
    for ([flag, timer], spell) in KEYS.into_iter().zip(weather.spells) {
        level.data_mut().extend(compound! { flag => spell.is_on, timer => spell.ticks });
    }
}

fn set_weather(call: &mut Call, name: &str, lengths: RangeInclusive<i32>) -> CommandResult {
    let ticks = call
        .optional::<Ticks>("duration")
        .map_or_else(|| chance(call.world).gen_range(lengths), |given| given.0 as i32);
    let weather = call.world.resource_mut::<Weather>().into_inner();
    weather.clear_ticks = if name == "clear" { ticks } else { 0 };
    for (spell, is_on) in weather.spells.iter_mut().zip([name != "clear", name == "thunder"]) {
        (spell.is_on, spell.ticks) = (is_on, ticks);
    }
    call.set_result(ticks);
    call.announce(format!("Set the weather to {name}"))
}
