//! `playsound` and `stopsound`.

use skyholm_data::packet::put;
use skyholm_data::protocol::packets::play::PlaySoundS2c;
use skyholm_data::protocol::sound::{SoundCategory, SoundId};
use skyholm_data::protocol::{Encode, Ident, Packet, RawBytes, VarInt, packet_id};
use skyholm_host::command::{Call, Command, CommandResult, Coordinates, Id, Selector, form};

use super::arguments::names;
use super::conclude;
use crate::places::{chance, send};
use crate::prelude::*;

/// How far a sound of volume 1 or less carries.
const RANGE: f64 = 16.0;
/// In the order of their ids.
const CATEGORIES: [(&str, SoundCategory); 10] = {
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

names! {
    SourceName, "a source, such as master", CATEGORIES.into_iter().map(|own| own.0);
}

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::STOP_SOUND_S2C)]
struct StopSoundS2c<'a>(u8, RawBytes<'a>);

pub fn commands() -> Vec<Command> {
    // Any id is allowed, since a resource pack can add sounds.
    let sound = form("").arg::<Id>("sound").arg::<SourceName>("source").arg::<Selector>("targets");
    let sound = sound.optional::<Coordinates>("point").optional::<f64>("volume").optional::<f64>("pitch");
    let targets = || form("").arg::<Selector>("targets");
    vec![
        Command::new("playsound", 2, "Plays a sound.").on(sound.optional::<f64>("minVolume"), play),
        Command::new("stopsound", 2, "Stops sounds.")
            .on(targets().words("*").arg::<Id>("sound"), stop)
            .on(targets().optional::<SourceName>("source").optional::<Id>("sound"), stop),
    ]
}

fn play(call: &mut Call) -> CommandResult {
    let (Id(name), category) = (call.arg("sound"), CATEGORIES[category_of(call).unwrap_or(0)].1);
    let id = Ident::new(name.as_str()).map_err(|_| format!("`{name}` is not an id"))?;
    let [volume, pitch, least] = [("volume", 1.0), ("pitch", 1.0), ("minVolume", 0.0)]
        .map(|(name, default)| call.optional::<f64>(name).copied().unwrap_or(default));
    if volume < 0.0 || !(0.0..=2.0).contains(&pitch) || !(0.0..=1.0).contains(&least) {
        return Err("The volume is 0 or more, the pitch 0 to 2, and the least volume 0 to 1".into());
    }
    let (point, seed, mut count) = (call.point("point"), chance(call.world).r#gen(), 0);
    for player in call.players("targets")? {
        let Some(at) = call.world.get::<Location>(player) else { continue };
        let line = point - at.position;
        // Whoever is too far away hears it from two blocks off, if they are to hear it at all.
        let (point, volume) = match line.length() <= RANGE * volume.max(1.0) {
            true => (point, volume),
            false if least > 0.0 => (at.position + line.normalize() * 2.0, least),
            false => continue,
        };
        let (id, position) = (SoundId::Direct { id: id.clone(), range: None }, (point * 8.0).as_ivec3());
        send(
            call.world,
            player,
            &PlaySoundS2c { id, category, position, volume: volume as f32, pitch: pitch as f32, seed },
        );
        count += 1;
    }
    if count == 0 {
        Err("The sound is too far away to be heard".into())
    } else {
        conclude(call, count, format!("Played {name}"))
    }
}

fn stop(call: &mut Call) -> CommandResult {
    let (category, sound, mut fields) = (category_of(call), call.optional::<Id>("sound"), Vec::new());
    category.into_iter().for_each(|id| put(&mut fields, VarInt(id as i32)));
    sound.into_iter().for_each(|id| put(&mut fields, id.0.as_str()));
    let packet =
        StopSoundS2c(u8::from(category.is_some()) | u8::from(sound.is_some()) << 1, RawBytes(&fields));
    let players = call.players("targets")?;
    players.iter().for_each(|&player| send(call.world, player, &packet));
    conclude(call, players.len(), format!("Stopped sounds for {} player(s)", players.len()))
}

fn category_of(call: &Call) -> Option<usize> {
    let SourceName(name) = call.optional("source")?;
    CATEGORIES.iter().position(|own| own.0 == *name)
}
