//! `/lm spawners`, `/lm spawner` and `/lm creatures`.

use skyholm_host::command::{Argument, Reader, Syntax, unknown};
use skyholm_host::packs::reload_command;

use crate::firing::{self, Firing, Queue};
use crate::prelude::*;
use crate::{wave, why};

const MAX_LEVEL: i32 = 10_000;

struct SpawnerName(String);

impl Argument for SpawnerName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(reader.token().to_lowercase()))
    }

    fn suggest(world: &World) -> Vec<String> {
        Config::of(world).spawners.keys().cloned().collect()
    }
}

/// The mod's command, with no forms yet.
pub fn lm() -> Command {
    let command = Command::new("lm", 2, "Lists, tests and reloads spawners and mob events.");
    ["lycanitesmobs", "lycan", "lycmobs", "lycanmobs"].into_iter().fold(command, Command::alias)
}

/// Adds `creative`, `creative enable` and `creative disable` after a word, for a switch that `find` gives.
pub fn switch_forms(
    command: Command,
    word: &'static str,
    what: &'static str,
    find: fn(&mut World) -> &mut bool,
) -> Command {
    [("", None), ("enable", Some(true)), ("disable", Some(false))].into_iter().fold(
        command,
        |command, (rest, wanted)| {
            command.on(form(word).words("creative").words(rest), move |call| {
                let switch = find(call.world);
                *switch = wanted.unwrap_or(!*switch);
                let extent = if *switch { "now" } else { "no longer" };
                call.announce(format!("{what} {extent} include creative players"))
            })
        },
    )
}

pub fn build(setup: &mut Setup) {
    setup.commands(all());
}

pub fn all() -> Vec<Command> {
    let command = ["spawners", "spawner"].into_iter().fold(lm(), |command, word| {
        let named = |verb| form(word).words(verb).arg::<SpawnerName>("name");
        switch_forms(command, word, "Spawners", |world| {
            &mut world.resource_mut::<Queue>().into_inner().includes_creative
        })
        .on(form(word).words("reload"), reload_command)
        .on(form(word).words("list"), list)
        .on(named("test").optional::<i32>("level"), test)
        .on(named("why"), |call| why::explain(call, firing_of(call)?))
    });
    vec![command.on(form("creatures reload"), reload_command)]
}

fn list(call: &mut Call) -> CommandResult {
    let config = Config::of(call.world);
    let names = config
        .spawners
        .values()
        .map(|own| format!("{}{}", own.name, if own.is_enabled { "" } else { " (off)" }));
    let names: Vec<_> = names.collect();
    call.reply(format!("{} spawner(s)", names.len()))?;
    names.chunks(32).try_for_each(|line| call.reply(line.join(", ")))
}

fn test(call: &mut Call) -> CommandResult {
    let (_, level) = (call.player()?, call.optional::<i32>("level").copied().unwrap_or(1));
    if !(1..=MAX_LEVEL).contains(&level) {
        return Err(format!("A level goes from 1 to {MAX_LEVEL}").into());
    }
    let (firing, source) = (Firing { level, ..firing_of(call)? }, call.source.clone());
    let outcome =
        firing::check(call.world, &firing).and_then(|()| firing::add_to_count(call.world, &firing, 1));
    outcome.map_err(|reason| format!("{} did not fire: {reason}", firing.spawner.name))?;
    firing::search(call.world, firing, move |world, firing, found| {
        let (count, name) = (wave::spawn(world, firing, &found), &firing.spawner.name);
        let hint = if count == 0 { format!(". /lm spawner why {name} says why") } else { String::new() };
        source.announce(world, format!("{name} brought {count} mob(s){hint}"));
    });
    Ok(())
}

/// At the sender.
fn firing_of(call: &Call) -> Result<Firing, CommandError> {
    let (config, SpawnerName(name), at) = (Config::of(call.world), call.arg("name"), call.source.location);
    let spawner =
        config.spawners.get(name).ok_or_else(|| unknown("spawner", name, config.spawners.keys()))?;
    let position = Some(BlockPos::from_pos(at.position));
    Ok(Firing::new(spawner, Occasion { dimension: at.dimension, position, player: call.player().ok() }))
}
