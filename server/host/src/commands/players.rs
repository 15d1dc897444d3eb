//! `kick`, `gamemode` and `tp`.

use bevy_ecs::prelude::*;
use skyholm_data::text::translated;
use skyholm_data::{DVec3, GAME_MODES, GameMode, Text};

use crate::command::{
    Anchor, Call, Command, CommandError, CommandResult, Coordinates, EntityRules, Message, OneEntity,
    Rotation, Selector, form,
};
use crate::dimension::Dimensions;
use crate::entity::Location;
use crate::player::{kick, name_of, set_game_mode, teleport, tell};

pub fn commands() -> Vec<Command> {
    let targets = || form("").arg::<Selector>("targets");
    let to_point = || targets().arg::<Coordinates>("location");
    vec![
        Command::new("kick", 3, "Disconnects a player.")
            .on(targets().optional::<Message>("reason"), kick_players),
        Command::new("gamemode", 2, "Changes a player's game mode.")
            .on(form("").arg::<GameMode>("mode").optional::<Selector>("targets"), change_game_mode),
        Command::new("tp", 2, "Moves entities to a place, or to another entity.")
            .alias("teleport")
            .on(form("").arg::<Coordinates>("location"), teleport_to_point)
            .on(form("").arg::<OneEntity>("destination"), teleport_to_player)
            .on(to_point().optional::<Rotation>("rotation"), teleport_to_point)
            .on(to_point().words("facing").arg::<Coordinates>("point"), teleport_to_point)
            .on(
                to_point().words("facing entity").arg::<OneEntity>("faced").optional::<Anchor>("anchor"),
                teleport_to_point,
            )
            .on(targets().arg::<OneEntity>("destination"), teleport_to_player),
    ]
}

fn kick_players(call: &mut Call) -> CommandResult {
    let given = call.optional::<Message>("reason").map(|reason| Text::text(reason.0.clone()));
    let reason = given.unwrap_or_else(|| translated("multiplayer.disconnect.kicked", &[]));
    let targets = call.players("targets")?;
    call.set_result(targets.len() as i32);
    targets.into_iter().try_for_each(|target| {
        kick(call.world, target, reason.clone());
        call.announce(Text::translate(
            "commands.kick.success",
            [name_of(call.world, target).into(), reason.clone()],
        ))
    })
}

fn change_game_mode(call: &mut Call) -> CommandResult {
    let mode = *call.arg::<GameMode>("mode");
    let mode_name = Text::translate(format!("gameMode.{}", GAME_MODES[mode as usize].0), []);
    let mut changed_count = 0;
    call.set_result(0);
    call.players("targets")?.into_iter().try_for_each(|target| {
        let name = name_of(call.world, target);
        if !set_game_mode(call.world, target, mode) {
            return call.reply(format!("{name} is in that game mode already"));
        }
        changed_count += 1;
        call.set_result(changed_count);
        if call.source.player == Some(target) {
            return call.announce(Text::translate("commands.gamemode.success.self", [mode_name.clone()]));
        }
        tell(call.world, target, Text::translate("gameMode.changed", [mode_name.clone()]));
        call.announce(Text::translate("commands.gamemode.success.other", [name.into(), mode_name.clone()]))
    })
}

fn teleport_to_point(call: &mut Call) -> CommandResult {
    let from = call.source.location;
    let position = call.point("location");
    let mut faced = call.optional::<Coordinates>("point").map(|_| call.point("point"));
    if call.optional::<OneEntity>("faced").is_some() {
        let (entity, at) = location_of(call, "faced")?;
        let height = call.optional::<Anchor>("anchor").map_or(0.0, |own| own.height_on(call.world, entity));
        faced = Some(at.position + DVec3::Y * height);
    }
    let rotation = call.optional::<Rotation>("rotation").map(|rotation| rotation.resolve(&from));
    let anchor = call.source.anchor();
    let targets = move_targets(call, |world, target, own| {
        let viewpoint = Location { position: position + DVec3::Y * anchor.height_on(world, target), ..own };
        let look = faced.map_or(own, |point| viewpoint.facing(point));
        let [yaw, pitch] = rotation.unwrap_or([look.yaw, look.pitch]);
        Location { dimension: from.dimension, position, yaw, pitch }
    })?;
    let [x, y, z] = position.to_array().map(|value| format!("{value:.6}"));
    call.announce(match targets[..] {
        [only] => {
            translated("commands.teleport.success.location.single", &[&name_of(call.world, only), &x, &y, &z])
        }
        _ => translated("commands.teleport.success.location.multiple", &[&targets.len(), &x, &y, &z]),
    })
}

fn teleport_to_player(call: &mut Call) -> CommandResult {
    let (destination, location) = location_of(call, "destination")?;
    let (targets, name) = (move_targets(call, |_, _, _| location)?, name_of(call.world, destination));
    call.announce(match targets[..] {
        [only] => translated("commands.teleport.success.entity.single", &[&name_of(call.world, only), &name]),
        _ => translated("commands.teleport.success.entity.multiple", &[&targets.len(), &name]),
    })
}

fn location_of(call: &mut Call, argument: &str) -> Result<(Entity, Location), CommandError> {
    let player = call.entities(argument)?[0];
    Ok((player, *call.world.get(player).ok_or_else(|| translated("argument.entity.notfound.player", &[]))?))
}

fn move_targets(
    call: &mut Call,
    place: impl Fn(&World, Entity, Location) -> Location,
) -> Result<Vec<Entity>, CommandError> {
    let targets = call.entities("targets")?;
    for &target in &targets {
        let own = *call.world.get::<Location>(target).ok_or("It has gone")?;
        let to = place(call.world, target, own);
        if !to.is_valid(call.world.resource()) {
            return Err(translated("commands.teleport.invalidPosition", &[]).into());
        }
        // Only a player loads the place that it goes to.
        if !teleport(call.world, target, to) {
            let chunks = &call.world.resource::<Dimensions>()[to.dimension].chunks;
            chunks.check_chunk(to.chunk()).map_err(|error| error.to_string())?;
            let put = call.world.resource::<EntityRules>().teleport;
            put(call.world, target, to.with_look(to.yaw, to.pitch)).ok_or("That chunk has no room for it")?;
        }
    }
    call.set_result(targets.len() as i32);
    Ok(targets)
}
