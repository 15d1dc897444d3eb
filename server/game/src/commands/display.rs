//! `tellraw`, `title`, `playsound` and `particle`.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::packets::play::PlaySoundS2c;
use skyholm_data::protocol::sound::{SoundCategory, SoundId};
use skyholm_data::protocol::{Encode, Ident, Packet, RawBytes, VarInt, packet_id};
use skyholm_data::text::is_component;
use skyholm_data::{BlockPos, DVec3, particle};
use skyholm_host::command::{
    Argument, BlockPattern, Call, Command, CommandResult, Coordinates, Form, Reader, Selector, Syntax, Word,
    form,
};
use skyholm_host::player::send_nearby;

use super::arguments::{Item, ParticleName};
use crate::places::send;

/// A client draws every particle that it is asked for.
const MAX_PARTICLES: i32 = 16_384;
const SOUND_CATEGORIES: [(&str, SoundCategory); 10] = {
    use SoundCategory::*;
    [
        ("master", Master),
        ("music", Music),
        ("record", Record),
        ("weather", Weather),
        ("block", Block),
        ("hostile", Hostile),
        ("neutral", Neutral),
        ("player", Player),
        ("ambient", Ambient),
        ("voice", Voice),
    ]
};

/// A text component, passed on as it was typed: valence's own type cannot hold all of them.
struct Json(String);

impl Argument for Json {
    const SYNTAX: Syntax = Syntax::Rest;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let json = reader.take_while(|_| true);
        is_component(json)
            .then(|| Self(json.into()))
            .ok_or_else(|| r#"expected JSON text, such as "Hi" or {"text":"Hi"}"#.into())
    }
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
    let text = |word| targets().words(word).arg::<Json>("text");
    let json = |call: &Call| call.arg::<Json>("text").0.clone();
    let sound = form("")
        .arg::<Word>("sound")
        .arg::<Word>("source")
        .arg::<Selector>("targets")
        .optional::<Coordinates>("point");
    vec![
        Command::new("tellraw", 2, "Sends a message given as JSON.")
            .on(text(""), move |call| to_targets(call, &ChatS2c(json(call), false))),
        Command::new("title", 2, "Shows large text.")
            .on(text("title"), move |call| to_targets(call, &TitleS2c(json(call))))
            .on(text("subtitle"), move |call| to_targets(call, &SubtitleS2c(json(call))))
            .on(text("actionbar"), move |call| to_targets(call, &ChatS2c(json(call), true)))
            .on(targets().words("times").arg::<i32>("in").arg::<i32>("stay").arg::<i32>("out"), |call| {
                to_targets(call, &TitleTimesS2c(["in", "stay", "out"].map(|name| *call.arg(name))))
            })
            .on(targets().words("clear"), |call| to_targets(call, &ClearTitleS2c(false)))
            .on(targets().words("reset"), |call| to_targets(call, &ClearTitleS2c(true))),
        Command::new("playsound", 2, "Plays a sound.").on(numbers(sound, &["volume", "pitch"]), play_sound),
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
            .optional::<Word>("mode")
    };
    let mut command = Command::new("particle", 2, "Shows particles.");
    for name in ["block", "block_marker", "falling_dust"] {
        command = command.on(burst(form(name).arg::<BlockPattern>("block")), move |call| {
            show_particles(call, name, call.arg::<BlockPattern>("block").block.state)
        });
    }
    const DUST: [&str; 7] = ["red", "green", "blue", "size", "to_red", "to_green", "to_blue"];
    for (name, options) in
        [("dust", &DUST[..4]), ("dust_color_transition", &DUST), ("sculk_charge", &["roll"])]
    {
        let start = options.iter().fold(form(name), |start, option| start.arg::<f64>(option));
        command = command.on(burst(start), move |call| {
            let bytes: Vec<u8> =
                options.iter().flat_map(|option| number(call, option, 0.0).to_be_bytes()).collect();
            show_particles(call, name, RawBytes(&bytes))
        });
    }
    command
        .on(burst(form("item").arg::<Item>("item")), |call| {
            let stack = call.arg::<Item>("item").stack(call.world)?;
            show_particles(call, "item", Some(&stack))
        })
        .on(burst(form("vibration").arg::<Coordinates>("goal").arg::<i32>("ticks")), |call| {
            let goal = BlockPos::from_pos(call.arg::<Coordinates>("goal").resolve(&call.source.location));
            show_particles(call, "vibration", ("minecraft:block", goal, VarInt(*call.arg("ticks"))))
        })
        .on(burst(form("shriek").arg::<i32>("delay")), |call| {
            show_particles(call, "shriek", VarInt(*call.arg("delay")))
        })
        .on(burst(form("").arg::<ParticleName>("particle")), |call| {
            show_particles(call, call.arg::<ParticleName>("particle").0, ())
        })
}

fn to_targets<P: Packet + Encode>(call: &mut Call, packet: &P) -> CommandResult {
    call.players("targets")?.into_iter().for_each(|player| send(call.world, player, packet));
    Ok(())
}

fn play_sound(call: &mut Call) -> CommandResult {
    let (Word(name), Word(source)) = (call.arg("sound"), call.arg("source"));
    // Any id is allowed, since a resource pack can add sounds.
    let id = SoundId::Direct {
        id: Ident::new(name.as_str()).map_err(|_| format!("`{name}` is not an id"))?,
        range: None,
    };
    let (_, category) = SOUND_CATEGORIES
        .into_iter()
        .find(|own| own.0 == source)
        .ok_or_else(|| format!("`{source}` is not a source, such as master"))?;
    let (position, volume, pitch) =
        ((point(call) * 8.0).as_ivec3(), number(call, "volume", 1.0), number(call, "pitch", 1.0));
    to_targets(call, &PlaySoundS2c { id, category, position, volume, pitch, seed: 0 })?;
    call.announce(format!("Played {name}"))
}

fn show_particles(call: &mut Call, name: &str, options: impl Encode) -> CommandResult {
    let (at, count, mut data) = (point(call), call.optional("count").copied().unwrap_or(0), Vec::new());
    let id = particle::id(name)
        .filter(|_| (0..=MAX_PARTICLES).contains(&count))
        .ok_or_else(|| format!("The count is 0 to {MAX_PARTICLES}"))?;
    options.encode(&mut data).map_err(|_| "That position is outside the world")?;
    let (is_forced, spread) = (
        call.optional::<Word>("mode").is_some_and(|mode| mode.0 == "force"),
        ["dx", "dy", "dz", "speed"].map(|name| number(call, name, 0.0)),
    );
    send_nearby(
        call.world,
        call.source.location.dimension,
        BlockPos::from_pos(at),
        None,
        &ParticleS2c(VarInt(id), is_forced, at, spread, count, RawBytes(&data)),
    );
    call.reply(format!("Showed {name}"))
}

fn point(call: &Call) -> DVec3 {
    call.optional::<Coordinates>("point")
        .map_or(call.source.location.position, |point| point.resolve(&call.source.location))
}

fn number(call: &Call, name: &str, default: f32) -> f32 {
    call.optional::<f64>(name).map_or(default, |&number| number as f32)
}
