//! `say`, `me` and `msg`.

use skyholm_data::text::{Color, IntoText, translated};

use crate::command::{Call, Command, CommandResult, Message, Selector, form};
use crate::player::{broadcast, name_of, tell};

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
    ]
}

fn to_everyone(call: &mut Call, key: &'static str) -> CommandResult {
    let Message(message) = call.arg("message");
    broadcast(call.world, translated(key, &[&call.source.name, message]));
    Ok(())
}

fn whisper(call: &mut Call) -> CommandResult {
    let Message(message) = call.arg("message");
    let quiet = |key, name: &str| translated(key, &[&name, message]).color(Color::GRAY).italic();
    call.players("targets")?.into_iter().try_for_each(|target| {
        tell(call.world, target, quiet("commands.message.display.incoming", &call.source.name));
        call.reply(quiet("commands.message.display.outgoing", &name_of(call.world, target)))
    })
}
