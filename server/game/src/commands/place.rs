//! `place template`.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use skyholm_data::turn::{Mirror, Turn};
use skyholm_data::{BlockPos, full_id};
use skyholm_formats::template::EXTENSIONS;
use skyholm_host::command::{Argument, BlockCoordinates, Call, Command, CommandResult, Reader, Syntax, form};
use skyholm_host::packs::Packs;

use super::arguments::names;
use crate::templates::{Paste, Piece, paste, read_named};

const ROTATIONS: [&str; 4] = ["none", "clockwise_90", "180", "counterclockwise_90"];
const MIRRORS: [(&str, Mirror); 3] =
    [("none", Mirror::None), ("left_right", Mirror::LeftRight), ("front_back", Mirror::FrontBack)];

names! {
    RotationName, "a rotation", ROTATIONS.into_iter();
    MirrorName, "a mirroring", MIRRORS.into_iter().map(|mirror| mirror.0);
}

struct TemplateId(String);

impl Argument for TemplateId {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(full_id(&reader.token().to_lowercase())))
    }

    fn suggest(world: &World) -> Vec<String> {
        world.resource::<Packs>().data.all("structures", &EXTENSIONS).into_keys().collect()
    }
}

pub fn commands() -> Vec<Command> {
    let parts = form("template")
        .arg::<TemplateId>("template")
        .optional::<BlockCoordinates>("position")
        .optional::<RotationName>("rotation")
        .optional::<MirrorName>("mirror")
        .optional::<f64>("integrity")
        .optional::<i32>("seed");
    vec![
        Command::new("place", 2, "Places a structure or schematic of a data pack.").on(parts, place_template),
    ]
}

fn place_template(call: &mut Call) -> CommandResult {
    let (source, id) = (call.source.clone(), call.arg::<TemplateId>("template").0.clone());
    let from = source.location;
    let origin = call
        .optional::<BlockCoordinates>("position")
        .map_or(BlockPos::from_pos(from.position), |given| given.resolve(&from));
    let rotation = call
        .optional::<RotationName>("rotation")
        .and_then(|name| ROTATIONS.iter().position(|&own| own == name.0));
    let mirror = call
        .optional::<MirrorName>("mirror")
        .and_then(|name| MIRRORS.into_iter().find(|own| own.0 == name.0));
    let turn =
        Turn { mirror: mirror.map_or(Mirror::None, |own| own.1), quarter_count: rotation.unwrap_or(0) as u8 };
    let integrity =
        Some(call.optional("integrity").copied().unwrap_or(1.0)).filter(|part| (0.0..=1.0).contains(part));
    let (integrity, seed) = (
        integrity.ok_or("The integrity is from 0 to 1")?,
        call.optional::<i32>("seed").map(|&seed| seed as u64),
    );

    read_named(call.world, id.clone(), move |world, read| {
        let template = match read {
            Ok(read) => read,
            Err(error) => return source.fail(world, error),
        };
        let mut message = format!("Placed {id} at {}, {}, {}", origin.x, origin.y, origin.z);
        if !template.replaced.is_empty() {
            message += &format!(", with stand-ins for {} id(s)", template.replaced.len());
        }
        let piece = Piece { turn, integrity, keeps_water: true, ..Piece::new(Arc::new(template), origin) };
        paste(
            world,
            from.dimension,
            Paste { pieces: vec![piece], seed, ..Paste::default() },
            move |world, placed| {
                source.conclude(world, placed.map(|()| message));
            },
        );
    });
    Ok(())
}
