//! `say`, `me`, `msg` and `teammsg`.

use skyholm_data::Text;
use skyholm_data::text::{Color, IntoText};

use crate::command::{Call, Command, CommandResult, Message, Selector, display_name, form};
use crate::player::{Players, broadcast, tell};
use crate::scoreboard::{Scoreboard, team_of};

pub fn commands() -> Vec<Command> {
    let message = || form("").arg::<Message>("message");
    vec![
        Command::new("say", 2, "Announces something.")
            .on(message(), |call| to_everyone(call, "chat.type.announcement")),
        Command::new("me", 0, "Tells everyone what you are doing.")
            .on(message(), |call| to_everyone(call, "chat.type.emote")),
        Command::new("msg", 0, "Whispers to a player.")
            .alias("tell")
            .alias("w")
            .on(form("").arg::<Selector>("targets").arg::<Message>("message"), whisper),
        Command::new("teammsg", 0, "Says something to those on your /team.")
            .alias("tm")
            .on(message(), to_team),
    ]
}

/// The name of whoever speaks, and what they say.
fn speech(call: &mut Call) -> [Text; 2] {
    [call.source.display_name(call.world), call.arg::<Message>("message").resolve(call.world, call.source)]
}

fn to_everyone(call: &mut Call, key: &'static str) -> CommandResult {
    let message = Text::translate(key, speech(call));
    broadcast(call.world, message);
    Ok(())
}

fn whisper(call: &mut Call) -> CommandResult {
    let ([speaker, message], targets) = (speech(call), call.players("targets")?);
    let quiet =
        |key: &'static str, name| Text::translate(key, [name, message.clone()]).color(Color::GRAY).italic();
    call.set_result(targets.len() as i32);
    targets.into_iter().try_for_each(|target| {
        tell(call.world, target, quiet("commands.message.display.incoming", speaker.clone()));
        call.reply(quiet("commands.message.display.outgoing", display_name(call.world, target)))
    })
}

fn to_team(call: &mut Call) -> CommandResult {
    let (speaker, [name, message]) = (call.entity("")?, speech(call));
    let team = team_of(call.world, speaker).ok_or("You must be on a team to message your team")?;
    let parts = [call.world.resource::<Scoreboard>().team(team)?.bracketed_title(), name, message];
    let mut hearers = call.world.resource::<Players>().all().to_vec();
    hearers.retain(|&player| team_of(call.world, player) == Some(team));
    call.set_result(hearers.len() as i32);
    for player in hearers {
        let key = if player == speaker { "chat.type.team.sent" } else { "chat.type.team.text" };
        tell(call.world, player, Text::translate(key, parts.clone()));
    }
    Ok(())
}
