//! `time`, `seed` and `setworldspawn`.

use bevy_ecs::prelude::*;
use skyholm_data::Text;
use skyholm_data::text::{Color, IntoText, translated};

use crate::command::{Angle, BlockCoordinates, Call, Command, CommandResult, Ticks, form};
use crate::dimension::{DimensionId, Dimensions};
use crate::level::Level;

const DAY: i64 = 24_000;
const NAMED_TIMES: [(&str, i64); 4] =
    [("day", 1000), ("noon", 6000), ("night", 13_000), ("midnight", 18_000)];

pub fn commands() -> Vec<Command> {
    let time = NAMED_TIMES
        .into_iter()
        .fold(Command::new("time", 2, "Reads or moves the time of day."), |time, (name, ticks)| {
            time.on(form("set").words(name), move |call| set_time(call, ticks))
        });
    let time = time
        .on(form("set").arg::<Ticks>("time"), |call| set_time(call, call.arg::<Ticks>("time").0))
        .on(form("add").arg::<Ticks>("time"), |call| {
            set_time(call, level(call.world).day_time().saturating_add(call.arg::<Ticks>("time").0))
        })
        .on(form("query daytime"), |call| tell_time(call, level(call.world).day_time() % DAY))
        .on(form("query day"), |call| tell_time(call, level(call.world).day_time() / DAY))
        .on(form("query gametime"), |call| tell_time(call, level(call.world).age()));
    vec![
        time,
        Command::new("seed", 2, "Shows the world's seed.").on(form(""), seed),
        Command::new("setworldspawn", 2, "Moves the place where new players arrive.")
            .on(form("").optional::<BlockCoordinates>("position").optional::<Angle>("yaw"), set_world_spawn),
    ]
}

fn level(world: &World) -> &Level {
    world.resource()
}

fn set_time(call: &mut Call, day_time: i64) -> CommandResult {
    call.world.resource_mut::<Level>().set_day_time(day_time);
    call.set_result((day_time % DAY) as i32);
    call.announce(translated("commands.time.set", &[&(day_time % DAY)]))
}

fn tell_time(call: &mut Call, value: i64) -> CommandResult {
    call.set_result((value % i64::from(i32::MAX)) as i32);
    call.reply(translated("commands.time.query", &[&value]))
}

fn seed(call: &mut Call) -> CommandResult {
    call.set_result(level(call.world).seed() as i32);
    let seed = level(call.world).seed().to_string();
    let button = format!("[{seed}]").color(Color::GREEN).on_click_copy_to_clipboard(seed);
    call.reply(Text::translate("commands.seed.success", [button]))
}

fn set_world_spawn(call: &mut Call) -> CommandResult {
    let from = &call.source.location;
    if from.dimension != DimensionId::OVERWORLD {
        return Err("The world spawn can only be in the overworld".into());
    }
    let position = call.block("position");
    if !call.world.resource::<Dimensions>()[from.dimension].chunks.is_inside_world(position) {
        return Err(translated("argument.pos.outofworld", &[]).into());
    }
    let yaw = call.optional::<Angle>("yaw").map_or(0.0, |given| given.resolve(from));
    call.world.resource_mut::<Level>().set_spawn(position, yaw);
    call.announce(translated(
        "commands.setworldspawn.success",
        &[&position.x, &position.y, &position.z, &format!("{yaw:?}")],
    ))
}
