//! `gamerule` and `difficulty`.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::packets::play::game_state_change_s2c::GameEventKind;
use skyholm_data::protocol::packets::play::{DifficultyS2c, EntityStatusS2c, GameStateChangeS2c};
use skyholm_data::{DIFFICULTIES, Difficulty};
use skyholm_host::Settings;
use skyholm_host::command::{Argument, Call, Command, CommandResult, Reader, Syntax, Word, form, unknown};
use skyholm_host::entity::Tracked;
use skyholm_host::level::Level;
use skyholm_host::player::{ClientResetEvent, Players};

use crate::places::send;
use crate::rules;

/// The entity status that shows the whole debug screen. The one before it shows less.
const FULL_DEBUG_STATUS: u8 = 23;

struct RuleName(String);

impl Argument for RuleName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(reader.token().to_owned()))
    }

    fn suggest(world: &World) -> Vec<String> {
        rules::all(world).map(|rule| rule.0.to_owned()).collect()
    }
}

pub fn commands() -> Vec<Command> {
    let difficulty =
        Command::new("difficulty", 2, "Reads the difficulty, or changes it until the next start.").on(
            form(""),
            |call| {
                let id = rules::difficulty(call.world) as usize;
                call.set_result(id as i32);
                call.reply(format!("The difficulty is {}", DIFFICULTIES[id].0))
            },
        );
    let difficulty = DIFFICULTIES.into_iter().fold(difficulty, |command, (name, difficulty)| {
        command.on(form(name), move |call| {
            if call.world.resource::<Settings>().properties.hardcore && difficulty != Difficulty::Hard {
                return Err("In hardcore the difficulty is always hard".into());
            }
            call.world.resource_mut::<Settings>().properties.difficulty = difficulty;
            for player in call.world.resource::<Players>().all().to_vec() {
                send(call.world, player, &DifficultyS2c { difficulty, locked: true });
            }
            call.announce(format!("The difficulty is now {name}"))
        })
    });
    vec![
        difficulty,
        Command::new("gamerule", 2, "Reads or changes a game rule.")
            .on(form("").arg::<RuleName>("rule").optional::<Word>("value"), game_rule),
    ]
}

pub fn send_client_rules(mut resets: EventReader<ClientResetEvent>, mut commands: Commands) {
    for &ClientResetEvent(player) in &mut resets {
        commands.add(move |world: &mut World| _ = send_rules(world, player));
    }
}

fn game_rule(call: &mut Call) -> CommandResult {
    let RuleName(name) = call.arg("rule");
    let found = rules::all(call.world).find(|rule| rule.0 == name);
    let (_, default) = found.ok_or_else(|| unknown("game rule", name, RuleName::suggest(call.world)))?;
    let old = rules::value(call.world, name).to_owned();
    let newest = call.optional::<Word>("value").map_or(&old, |word| &word.0);
    call.set_result(newest.parse().unwrap_or(i32::from(newest == "true")));
    let Some(Word(value)) = call.optional("value") else { return call.reply(format!("{name} is {old}")) };
    match default.parse::<bool>().is_ok() {
        true => value.parse::<bool>().map(drop).map_err(|_| format!("{name} is true or false"))?,
        false => value.parse::<i32>().map(drop).map_err(|_| format!("{name} is a whole number"))?,
    }
    call.world.resource_mut::<Level>().set_game_rule(name, value);
    for player in call.world.resource::<Players>().all().to_vec() {
        send_rules(call.world, player);
    }
    let caveat = if rules::has_effect(name) { "" } else { ", but has no effect in Skyholm" };
    call.announce(format!("{name} is now {value}{caveat}"))
}

fn send_rules(world: &mut World, player: Entity) -> Option<()> {
    let (entity_id, entity_status) = (
        world.get::<Tracked>(player)?.id(),
        FULL_DEBUG_STATUS - u8::from(rules::is_on(world, "reducedDebugInfo")),
    );
    send(world, player, &EntityStatusS2c { entity_id, entity_status });
    send(
        world,
        player,
        &GameStateChangeS2c {
            kind: GameEventKind::EnableRespawnScreen,
            value: rules::is_on(world, "doImmediateRespawn").into(),
        },
    );
    Some(())
}
