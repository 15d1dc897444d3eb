//! `help`, `list` and `skyholm`.

use bevy_ecs::prelude::*;
use skyholm_data::text::translated;

use crate::Settings;
use crate::clock::Clock;
use crate::command::{Call, Command, CommandResult, Grammar, Word, form};
use crate::player::{Player, Players};
use crate::plugin::PluginList;

pub fn commands() -> Vec<Command> {
    vec![
        Command::new("help", 0, "Lists the commands, or shows how one is used.")
            .on(form("").optional::<Word>("command"), help),
        Command::new("list", 0, "Lists who is online.")
            .on(form(""), |call| list(call, |player| player.name().to_owned()))
            .on(form("uuids"), |call| list(call, |player| format!("{} ({})", player.name(), player.uuid()))),
        Command::new("skyholm", 2, "Shows how the server is doing.")
            .on(form("tps"), tps)
            .on(form("profile").optional::<i32>("seconds"), crate::profile::start)
            .on(form("plugins"), plugins),
    ]
}

fn help(call: &mut Call) -> CommandResult {
    let rights = call.source.rights();
    let usable = || call.world.resource::<Grammar>().usable(rights);
    let lines: Vec<_> = match call.optional::<Word>("command") {
        None => usable()
            .filter(|(name, command)| !command.is_alias(name))
            .map(|(name, command)| format!("/{name}: {}", command.about))
            .collect(),
        Some(Word(wanted)) => {
            let found = usable().find(|(name, _)| *name == wanted.trim_start_matches('/'));
            let (_, command) =
                found.ok_or_else(|| format!("Unknown command `{wanted}`. Type /help for the list"))?;
            [command.about.to_owned()].into_iter().chain(command.usages(rights)).collect()
        }
    };
    lines.into_iter().try_for_each(|line| call.reply(line))
}

fn list(call: &mut Call, describe: fn(&Player) -> String) -> CommandResult {
    let world: &World = call.world;
    let names: Vec<_> = world
        .resource::<Players>()
        .all()
        .iter()
        .filter_map(|&player| world.get(player))
        .map(describe)
        .collect();
    let limit = world.resource::<Settings>().properties.max_players;
    call.set_result(names.len() as i32);
    call.reply(translated("commands.list.players", &[&names.len(), &limit, &names.join(", ")]))
}

fn tps(call: &mut Call) -> CommandResult {
    for (span, tick_count) in [("5 seconds", 100), ("minute", Clock::REMEMBERED_TICK_COUNT)] {
        let figures = call.world.resource::<Clock>().figures(tick_count).ok_or("No tick has run yet")?;
        let [mean, longest] = [figures.mean, figures.longest].map(|cost| cost.as_secs_f64() * 1000.0);
        let tps = figures.ticks_per_second;
        call.reply(format!("TPS over the last {span}: {tps:.1}. A tick took {mean:.2} ms on average, and {longest:.2} ms at most"))?;
    }
    Ok(())
}

fn plugins(call: &mut Call) -> CommandResult {
    let states = call.world.resource::<PluginList>().0.iter().map(|(name, owner)| match owner {
        None => format!("{name} (off)"),
        Some(owner) if owner.has_failed() => format!("{name} (failed)"),
        Some(_) => format!("{name} (on)"),
    });
    call.reply(format!("Plugins: {}", states.collect::<Vec<_>>().join(", ")))
}
