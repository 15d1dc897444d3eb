//! `home`, `spawn` and `visit`.

use skyholm_game::{KeepsFall, Vitals};
use skyholm_host::access::bypass;
use skyholm_plugin::*;

use super::arguments::{self, TeamName};
use super::{check, name_of, own_team, record};
use crate::config::Config;
use crate::config::permissions::Switch;
use crate::islands::{arrival_of, site};
use crate::membership::Islander;
use crate::menu;

/// In the order of the cooldowns.
const TRIPS: [Switch; 3] = [Switch::Home, Switch::ToSpawn, Switch::Visit];

pub fn add(command: Command, _operator_level: u8) -> Command {
    command
        .on(form("home"), |call| {
            travel(
                call,
                Switch::Home,
                arrival_of(call.world, Some(own_team(call)?)),
                "Taking you home".into(),
            )
        })
        .on(form("spawn"), |call| {
            travel(call, Switch::ToSpawn, spawn_arrival(call.world), "Taking you to the spawn".into())
        })
        .on(form("visit"), menu::open_visits)
        .on(form("visit").arg::<TeamName>("team"), visit)
}

fn visit(call: &mut Call) -> CommandResult {
    let team = arguments::team(call)?;
    let (name, is_welcome) = (
        name_of(call.world, team),
        own_team(call).is_ok_and(|own| own == team) || record(call.world, team)?.allows_visits,
    );
    check(call, Switch::Visit)?;
    if !is_welcome
        && !call.source.has_permission(bypass::ISLAND_VISITS, Config::of(call.world).permissions.bypass_level)
    {
        return Err(format!("{name} does not allow visits").into());
    }
    let arrival = site(call.world, Some(team)).ok_or("That team has no island")?.arrival(call.world);
    travel(call, Switch::Visit, arrival, format!("Taking you to {name}"))
}

fn travel(call: &mut Call, trip: Switch, to: Arrival, message: String) -> CommandResult {
    check(call, trip)?;
    let (player, config) = (call.player()?, Config::of(call.world));
    let (permissions, from) =
        (&config.permissions, call.world.get::<Location>(player).ok_or("That player has left")?.dimension);
    if from != to.dimension() {
        check(call, Switch::CrossDimensions)?;
    }
    let is_falling = call.world.get::<Vitals>(player).is_some_and(|vitals| vitals.fall_distance > 1.0);
    if !call.source.has_permission(bypass::ISLAND_LIMITS, permissions.unlimited_level) {
        if !permissions.teleport_dimensions.allows(call.world.resource::<Dimensions>()[from].name()) {
            return Err("You cannot teleport from this dimension: see `teleportationDimensions`".into());
        }
        if is_falling && permissions.refuses_falling && trip != Switch::Visit {
            return Err("You cannot teleport while you fall".into());
        }
        let (now, index) =
            (call.world.resource::<Level>().age(), TRIPS.iter().position(|&own| own == trip).unwrap_or(0));
        let cooldown = i64::from(permissions.cooldowns[index]);
        let wait = Islander::update(call.world, player, |own| {
            // A cooldown that has been shortened since counts at once.
            let wait = (own.ready_at[index] - now).min(cooldown);
            own.ready_at[index] = now + if wait > 0 { wait } else { cooldown };
            wait
        });
        if let Some(wait @ 1..) = wait {
            return Err(format!("You can do that again in {} second(s)", (wait + 19) / 20).into());
        }
    }
    if is_falling && !permissions.teleports_break_falls {
        call.world.entity_mut(player).insert(KeepsFall);
    }
    arrive(call.world, player, to);
    call.reply(message)
}
