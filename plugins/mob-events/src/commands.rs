//! `/lm mobevent`.

use skyholm_host::command::{Argument, Reader, Syntax, unknown};
use skyholm_host::packs::reload_command;
use skyholm_spawners::{dimension_named, lm, switch_forms};

use crate::announcements::IncludesCreative;
use crate::config::Switch;
use crate::prelude::*;
use crate::{running, starts};

const MAX_LEVEL: i32 = 10_000;

struct EventName(String);

impl Argument for EventName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(reader.token().to_owned()))
    }

    fn suggest(world: &World) -> Vec<String> {
        Config::of(world).events.keys().cloned().collect()
    }
}

/// An id. After an event's name a number is a level, as in 1.16, unless four more values follow it, as in 1.12.
struct DimensionName(String);

impl Argument for DimensionName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(reader.token().to_owned()))
    }

    fn suggest(world: &World) -> Vec<String> {
        world.resource::<Dimensions>().names().take(64).map(String::from).collect()
    }
}

pub fn build(setup: &mut Setup) {
    setup.commands(all());
}

pub fn all() -> Vec<Command> {
    vec![["mobevent", "mobevents"].into_iter().fold(lm(), |command, word| {
        let named = || form(word).words("start").arg::<EventName>("name");
        let rest =
            |form: Form| form.optional::<i32>("level").optional::<i32>("variant").optional::<bool>("forced");
        let somewhere = |verb| form(word).words(verb).optional::<DimensionName>("dimension");
        let switches = [
            ("enable", Switch::All, true),
            ("disable", Switch::All, false),
            ("enable random", Switch::Random, true),
            ("disable random", Switch::Random, false),
        ];
        let command = switches.into_iter().fold(command, |command, (words, switch, is_on)| {
            command.on(form(word).words(words), move |call| {
                switch.set(call.world, call.source, is_on);
                let what = ["Mob events", "Random mob events"][switch as usize];
                call.announce(format!("{what} are now {}", if is_on { "on" } else { "off" }))
            })
        });
        switch_forms(command, word, "World events", |world| {
            &mut world.resource_mut::<IncludesCreative>().into_inner().0
        })
        .on(named().arg::<i32>("level").optional::<i32>("variant").optional::<bool>("forced"), start)
        .on(rest(named().optional::<DimensionName>("dimension")), start)
        .on(somewhere("random"), start_any)
        .on(somewhere("stop"), |call| {
            let name = running::stop_world_event(call.world, dimension_of(call)?)
                .ok_or("No world event is running")?;
            call.announce(format!("Stopped {name}"))
        })
        .on(form(word).words("list"), list)
        .on(form(word).words("reload"), reload_command)
    })]
}

fn dimension_of(call: &Call) -> Result<DimensionId, CommandError> {
    let Some(DimensionName(name)) = call.optional("dimension") else {
        return Ok(call.source.location.dimension);
    };
    let dimensions = call.world.resource::<Dimensions>();
    let found = dimensions.find(&skyholm_data::full_id(&dimension_named(name)));
    found.ok_or_else(|| unknown("dimension", name, dimensions.names().map(short_id)))
}

fn start(call: &mut Call) -> CommandResult {
    let (config, EventName(name), dimension) =
        (Config::of(call.world), call.arg("name"), dimension_of(call)?);
    let event = config.event(name).ok_or_else(|| unknown("mob event", name, config.events.keys()))?;
    let level = Some(call.optional::<i32>("level").map_or(1, |level| *level.max(&1)))
        .filter(|&level| level <= MAX_LEVEL);
    let level = level.ok_or_else(|| format!("A level goes up to {MAX_LEVEL}"))?;
    let here = Some(call.source.location).filter(|at| at.dimension == dimension);
    let occasion = Occasion {
        dimension,
        position: here.map(|at| BlockPos::from_pos(at.position)),
        player: here.and(call.player().ok()),
    };
    if !event.is_enabled {
        return Err(format!("{name} is not enabled").into());
    }
    if !Switch::All.is_on(call.world) {
        Switch::All.set(call.world, call.source, true);
    }
    let is_running = Ledger::world_run(call.world, dimension).is_some_and(|run| run.name == event.name);
    if call.optional("forced") != Some(&true) && !is_running {
        starts::check(call.world, event, occasion)
            .map_err(|reason| format!("{name} cannot start: {reason}"))?;
    }
    // An arena's floor takes the place of the ground that the sender stands on.
    let position = occasion.position.map(|at| if event.arena().is_some() { at.down() } else { at });
    let run = Run { level, ..Run::at(call.world, event, Occasion { position, ..occasion }) };
    running::start(call.world, dimension, event, run);
    call.announce(format!("Started {}", event.name))
}

fn start_any(call: &mut Call) -> CommandResult {
    let dimension = dimension_of(call)?;
    running::stop_world_event(call.world, dimension);
    let event =
        starts::pick(call.world, dimension).ok_or("No event with a random trigger can start here now")?;
    running::start(call.world, dimension, &event, Run::of(&event));
    call.announce(format!("Started {}", event.name))
}

fn list(call: &mut Call) -> CommandResult {
    let config = Config::of(call.world);
    let all = config
        .events
        .values()
        .map(|own| format!("{} ({}{})", own.name, own.title, if own.is_enabled { "" } else { ", off" }));
    let all: Vec<_> = all.collect();
    call.reply(format!("{} event(s)", all.len()))?;
    all.chunks(16).try_for_each(|line| call.reply(line.join(", ")))
}
