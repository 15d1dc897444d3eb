//! `place template` and `place jigsaw`.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use skyholm_data::full_id;
use skyholm_data::turn::{Mirror, Turn};
use skyholm_formats::pack::did_you_mean;
use skyholm_formats::template::EXTENSIONS;
use skyholm_host::command::{
    Argument, BlockCoordinates, Call, Command, CommandResult, Reader, Syntax, Word, form,
};
use skyholm_host::packs::Packs;
use skyholm_host::run_job;
use skyholm_world::chunk_map::Unchangeable;
use skyholm_world::jigsaw::{MAX_DEPTH, MAX_REACH, Pools, Start};

use super::arguments::names;
use crate::places::chunks;
use crate::templates::{Paste, Piece, lay_out, paste, read_named};

const SHOWN_PROBLEM_COUNT: usize = 5;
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

struct PoolId(String);

impl Argument for PoolId {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        TemplateId::parse(reader).map(|id| Self(id.0))
    }

    fn suggest(world: &World) -> Vec<String> {
        Pools::ids(&world.resource::<Packs>().data)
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
    let jigsaw = form("jigsaw").arg::<PoolId>("pool").arg::<Word>("target").arg::<i32>("max_depth");
    let command = Command::new("place", 2, "Places a structure, schematic or jigsaw layout of a data pack.");
    vec![command.on(parts, place_template).on(jigsaw.optional::<BlockCoordinates>("position"), place_jigsaw)]
}

fn place_jigsaw(call: &mut Call) -> CommandResult {
    let (source, pool, depth) =
        (call.source.clone(), call.arg::<PoolId>("pool").0.clone(), *call.arg("max_depth"));
    let (dimension, position) = (source.location.dimension, call.block("position"));
    if !(1..=MAX_DEPTH).contains(&depth) {
        return Err(format!("The depth is from 1 to {MAX_DEPTH}").into());
    }
    if !chunks(call.world, dimension).is_inside_world(position) {
        return Err(Unchangeable::OutsideWorld.to_string().into());
    }
    let name = Some(full_id(&call.arg::<Word>("target").0));
    let start = Start { pool: pool.clone(), name, position, socket: None, depth, reach: MAX_REACH };
    let open = call.world.resource::<Packs>().opener();
    let read = move || {
        let pack = open();
        let pools = Pools::read(&pack, &pool).ok_or_else(|| {
            let help =
                did_you_mean(&pool, Pools::ids(&pack.data)).map_or(String::new(), |help| format!(": {help}"));
            format!("No data pack has a pool `{pool}`{help}")
        });
        (pools, pack.take_report().problems)
    };
    run_job(call.world, read, move |world, (pools, problems)| {
        problems
            .iter()
            .take(SHOWN_PROBLEM_COUNT)
            .for_each(|problem| source.reply(world, problem.to_string()));
        let pools = match pools {
            Ok(pools) => pools,
            Err(error) => return source.fail(world, error),
        };
        lay_out(world, dimension, pools.into(), start, move |world, pieces| match pieces {
            Ok(pieces) => {
                let message = format!(
                    "Placed {} piece(s) at {}, {}, {}",
                    pieces.len(),
                    position.x,
                    position.y,
                    position.z
                );
                paste(world, dimension, Paste { pieces, ..Paste::default() }, move |world, placed| {
                    source.conclude(world, placed.map(|()| message));
                });
            }
            Err(error) => source.fail(world, error.to_string()),
        });
    });
    Ok(())
}

fn place_template(call: &mut Call) -> CommandResult {
    let (source, id) = (call.source.clone(), call.arg::<TemplateId>("template").0.clone());
    let (from, origin) = (source.location, call.block("position"));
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
