//! `stop`, `save-all`, `save-on` and `save-off`.

use skyholm_data::text::translated;

use crate::command::{Call, Command, CommandResult, form};
use crate::saving::Saver;
use crate::server::StopRequested;

pub fn commands() -> Vec<Command> {
    vec![
        Command::new("stop", 4, "Saves, and stops the server.").on(form(""), stop),
        Command::new("save-all", 4, "Saves now, and leaves the world as plain Anvil.")
            .on(form(""), save)
            .on(form("flush"), save),
        Command::new("save-off", 4, "Stops writing to the world, for a backup.")
            .on(form(""), |call| switch(call, true, "commands.save.disabled", "commands.save.alreadyOff")),
        Command::new("save-on", 4, "Starts writing again.")
            .on(form(""), |call| switch(call, false, "commands.save.enabled", "commands.save.alreadyOn")),
    ]
}

fn stop(call: &mut Call) -> CommandResult {
    call.world.insert_resource(StopRequested);
    call.announce(translated("commands.stop.stopping", &[]))
}

fn save(call: &mut Call) -> CommandResult {
    call.world.resource_mut::<Saver>().request_flush(call.source.clone());
    call.reply(translated("commands.save.saving", &[]))
}

fn switch(call: &mut Call, is_off: bool, success: &'static str, unchanged: &'static str) -> CommandResult {
    if !call.world.resource_mut::<Saver>().set_off(is_off) {
        return Err(translated(unchanged, &[]).into());
    }
    call.announce(translated(success, &[]))
}
