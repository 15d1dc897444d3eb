//! `scoreboard objectives`.

use skyholm_data::text::{IntoText, literal_json};

use super::{board, board_mut};
use crate::command::{Call, Command, CommandResult, JsonText, form, joined};
use crate::scoreboard::{Criterion, DisplaySlot, ObjectiveName, RenderType, Scoreboard, bracketed};

pub fn add(command: Command) -> Command {
    let named = |words| form("objectives").words(words).arg::<ObjectiveName>("objective");
    command
        .on(form("objectives list"), list)
        .on(named("add").arg::<Criterion>("criterion").optional::<JsonText>("title"), create)
        .on(named("remove"), |call| {
            let ObjectiveName(name) = call.arg("objective");
            board_mut(call).remove_objective(name)?;
            call.conclude(board(call).objectives().len() as i32, |_| format!("Removed objective [{name}]"))
        })
        .on(
            form("objectives setdisplay").arg::<DisplaySlot>("slot").optional::<ObjectiveName>("objective"),
            display,
        )
        .on(named("modify").words("displayname").arg::<JsonText>("title"), |call| {
            let ObjectiveName(name) = call.arg("objective");
            let title = call.arg::<JsonText>("title").resolve_title(call.world, call.source)?;
            board_mut(call).objective_mut(name)?.title.clone_from(&title);
            call.conclude(0, |_| {
                format!("Changed the display name of {name} to ").add_child(bracketed(&title))
            })
        })
        .on(named("modify").words("rendertype").arg::<RenderType>("type"), |call| {
            let (ObjectiveName(name), &render_type) = (call.arg("objective"), call.arg("type"));
            board_mut(call).objective_mut(name)?.render_type = render_type;
            call.conclude(0, |_| format!("Changed the render type of objective [{name}]"))
        })
}

fn list(call: &mut Call) -> CommandResult {
    call.answer(board(call).objectives().len() as i32, |world| {
        let all = world.resource::<Scoreboard>().objectives();
        format!("There are {} objective(s): ", all.len())
            .add_child(joined(all.values().map(|own| bracketed(&own.title))))
    })
}

fn create(call: &mut Call) -> CommandResult {
    let (ObjectiveName(name), criterion) = (call.arg("objective"), call.arg::<Criterion>("criterion"));
    let given = call.optional::<JsonText>("title").map(|own| own.resolve_title(call.world, call.source));
    board_mut(call).add_objective(
        name,
        criterion.clone(),
        given.transpose()?.unwrap_or_else(|| literal_json(name)),
    )?;
    let caveat = if criterion.never_counts() { ". Skyholm does not count that statistic" } else { "" };
    call.conclude(board(call).objectives().len() as i32, |_| {
        format!("Created new objective [{name}]{caveat}")
    })
}

fn display(call: &mut Call) -> CommandResult {
    let (&slot, name) =
        (call.arg("slot"), call.optional::<ObjectiveName>("objective").map(|own| own.0.as_str()));
    name.map(|name| board(call).objective(name)).transpose()?;
    board_mut(call)
        .display(slot, name)
        .then_some(())
        .ok_or("Nothing changed. That display slot is already so")?;
    call.conclude(0, |_| {
        name.map_or("Cleared that display slot".into(), |name| {
            format!("Set that display slot to show objective {name}")
        })
    })
}
