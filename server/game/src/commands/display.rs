//! `tellraw`, `title` and `particle`.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::{Encode, Packet, RawBytes, VarInt, packet_id};
use skyholm_data::{BlockPos, DVec3, particle};
use skyholm_host::command::{
    BlockPattern, Call, Command, CommandResult, Coordinates, Form, JsonText, Selector, Ticks, form,
};
use skyholm_host::entity::Location;
use skyholm_host::player::Players;

use super::arguments::{Item, ParticleName, names};
use super::conclude;
use crate::places::send;

/// A client draws every particle that it is asked for.
const MAX_PARTICLES: i32 = 16_384;
/// How far away particles are seen, and how far if they are forced.
const PARTICLE_RANGES: [f64; 2] = [32.0, 512.0];

const WITH_OPTIONS: [&str; 9] = [
    "minecraft:block",
    "minecraft:block_marker",
    "minecraft:dust",
    "minecraft:dust_color_transition",
    "minecraft:falling_dust",
    "minecraft:item",
    "minecraft:sculk_charge",
    "minecraft:shriek",
    "minecraft:vibration",
];

names! {
    ModeName, "force or normal", ["force", "normal"].into_iter();
}

macro_rules! packets {
    ($($name:ident = $id:ident($($field:ty),*);)*) => {$(
        #[derive(Debug, Encode, Packet)]
        #[packet(id = packet_id::$id)]
        struct $name($($field),*);
    )*};
}

packets! {
    ChatS2c = GAME_MESSAGE_S2C(String, bool);
    TitleS2c = TITLE_S2C(String);
    SubtitleS2c = SUBTITLE_S2C(String);
    TitleTimesS2c = TITLE_FADE_S2C([i32; 3]);
    ClearTitleS2c = CLEAR_TITLE_S2C(bool);
}

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::PARTICLE_S2C)]
pub struct ParticleS2c<'a>(pub VarInt, pub bool, pub DVec3, pub [f32; 4], pub i32, pub RawBytes<'a>);

pub fn commands() -> Vec<Command> {
    let targets = || form("").arg::<Selector>("targets");
    let text = |word| targets().words(word).arg::<JsonText>("text");
    vec![
        Command::new("tellraw", 2, "Sends a message given as JSON.")
            .on(text(""), |call| show_text(call, |json| ChatS2c(json, false))),
        Command::new("title", 2, "Shows large text.")
            .on(text("title"), |call| show_text(call, TitleS2c))
            .on(text("subtitle"), |call| show_text(call, SubtitleS2c))
            .on(text("actionbar"), |call| show_text(call, |json| ChatS2c(json, true)))
            .on(
                targets().words("times").arg::<Ticks>("in").arg::<Ticks>("stay").arg::<Ticks>("out"),
                |call| {
                    to_targets(
                        call,
                        &TitleTimesS2c(["in", "stay", "out"].map(|name| call.arg::<Ticks>(name).0 as i32)),
                    )
                },
            )
            .on(targets().words("clear"), |call| to_targets(call, &ClearTitleS2c(false)))
            .on(targets().words("reset"), |call| to_targets(call, &ClearTitleS2c(true))),
        particle(),
    ]
}

/// Shows a player large literal text, with the ticks for which it fades in, stays and fades out.
pub fn show_title(world: &mut World, player: Entity, title: &str, times: [i32; 3]) {
    send(world, player, &TitleTimesS2c(times));
    send(world, player, &TitleS2c(skyholm_data::text::literal_json(title)));
}

/// Shows those nearby a small cloud of a particle that takes no options.
pub fn show_cloud(
    world: &mut World,
    dimension: skyholm_host::dimension::DimensionId,
    name: &str,
    point: DVec3,
) {
    if let Some(id) = particle::id(name) {
        let packet = ParticleS2c(VarInt(id), false, point, [0.4, 0.4, 0.4, 0.05], 24, RawBytes(&[]));
        skyholm_host::player::send_nearby(
            world,
            dimension,
            skyholm_data::BlockPos::from_pos(point),
            None,
            &packet,
        );
    }
}

/// Shows one player one still particle of a kind that takes no options.
pub fn show_particle(world: &mut World, player: Entity, name: &str, point: DVec3) {
    if let Some(id) = particle::id(name) {
        send(world, player, &ParticleS2c(VarInt(id), true, point, [0.0; 4], 1, RawBytes(&[])));
    }
}

/// The same for a speck of dust, of this red, green and blue.
pub fn show_dust(world: &mut World, player: Entity, colour: [f32; 3], point: DVec3) {
    let options: Vec<_> = colour.into_iter().chain([1.0]).flat_map(f32::to_be_bytes).collect();
    if let Some(id) = particle::id("dust") {
        send(world, player, &ParticleS2c(VarInt(id), true, point, [0.0; 4], 1, RawBytes(&options)));
    }
}

fn numbers(form: Form, names: &[&'static str]) -> Form {
    names.iter().fold(form, |form, name| form.optional::<f64>(name))
}

fn particle() -> Command {
    let burst = |start: Form| {
        numbers(start.optional::<Coordinates>("point"), &["dx", "dy", "dz", "speed"])
            .optional::<i32>("count")
            .optional::<ModeName>("mode")
            .optional::<Selector>("viewers")
    };
    let mut command = Command::new("particle", 2, "Shows particles.");
    for id in WITH_OPTIONS {
        let name = skyholm_data::short_id(id);
        for start in [form(name), form(id)] {
            let parts = match name {
                "block" | "block_marker" | "falling_dust" => start.arg::<BlockPattern>("block"),
                "item" => start.arg::<Item>("item"),
                "shriek" => start.arg::<i32>("ticks"),
                "vibration" => start.arg::<Coordinates>("goal").arg::<i32>("ticks"),
                _ => figures_of(name).iter().fold(start, |start, option| start.arg::<f64>(option)),
            };
            command = command.on(burst(parts), move |call| show_with_options(call, name));
        }
    }
    command.on(burst(form("").arg::<ParticleName>("particle")), |call| {
        show_particles(call, call.arg::<ParticleName>("particle").0, ())
    })
}

/// The names of a particle's options, if they are all numbers.
fn figures_of(particle: &str) -> &'static [&'static str] {
    const DUST: [&str; 7] = ["red", "green", "blue", "size", "to_red", "to_green", "to_blue"];
    match particle {
        "dust" => &DUST[..4],
        "dust_color_transition" => &DUST,
        _ => &["roll"],
    }
}

fn show_with_options(call: &mut Call, name: &str) -> CommandResult {
    match name {
        "block" | "block_marker" | "falling_dust" => {
            show_particles(call, name, call.arg::<BlockPattern>("block").block.state)
        }
        "item" => {
            let stack = call.arg::<Item>("item").stack(call.world)?;
            show_particles(call, name, Some(&stack))
        }
        "shriek" => show_particles(call, name, VarInt(*call.arg("ticks"))),
        "vibration" => {
            let goal = BlockPos::from_pos(call.point("goal"));
            show_particles(call, name, ("minecraft:block", goal, VarInt(*call.arg("ticks"))))
        }
        _ => {
            let bytes: Vec<u8> =
                figures_of(name).iter().flat_map(|option| number(call, option).to_be_bytes()).collect();
            show_particles(call, name, RawBytes(&bytes))
        }
    }
}

fn to_targets<P: Packet + Encode>(call: &mut Call, packet: &P) -> CommandResult {
    let players = call.players("targets")?;
    call.set_result(players.len() as i32);
    players.into_iter().for_each(|player| send(call.world, player, packet));
    Ok(())
}

/// Each reader gets the scores, names and NBT in it filled in for them.
fn show_text<P: Packet + Encode>(call: &mut Call, packet: fn(String) -> P) -> CommandResult {
    let players = call.players("targets")?;
    call.set_result(players.len() as i32);
    for player in players {
        let json = call.arg::<JsonText>("text").resolve(call.world, call.source, Some(player))?;
        send(call.world, player, &packet(json));
    }
    Ok(())
}

fn show_particles(call: &mut Call, name: &str, options: impl Encode) -> CommandResult {
    let (at, count, mut data) =
        (call.point("point"), call.optional("count").copied().unwrap_or(0), Vec::new());
    let id = particle::id(name)
        .filter(|_| (0..=MAX_PARTICLES).contains(&count))
        .ok_or_else(|| format!("The count is 0 to {MAX_PARTICLES}"))?;
    options.encode(&mut data).map_err(|_| "That position is outside the world")?;
    let is_forced = call.optional::<ModeName>("mode").is_some_and(|mode| mode.0 == "force");
    let spread = ["dx", "dy", "dz", "speed"].map(|name| number(call, name));
    let mut viewers = match call.optional::<Selector>("viewers") {
        Some(_) => call.players("viewers")?,
        None => call.world.resource::<Players>().all().to_vec(),
    };
    let (dimension, range) = (call.source.location.dimension, PARTICLE_RANGES[usize::from(is_forced)]);
    let sees = |own: &Location| own.dimension == dimension && own.position.distance(at) < range;
    viewers.retain(|&player| call.world.get(player).is_some_and(sees));
    if viewers.is_empty() {
        return Err("Nobody is near enough to see the particles".into());
    }
    let packet = ParticleS2c(VarInt(id), is_forced, at, spread, count, RawBytes(&data));
    viewers.iter().for_each(|&player| send(call.world, player, &packet));
    conclude(call, viewers.len(), format!("Showed {name}"))
}

fn number(call: &Call, name: &str) -> f32 {
    call.optional::<f64>(name).map_or(0.0, |&number| number as f32)
}
