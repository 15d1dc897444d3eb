//! `function`, `return` and `schedule`, and the mods' commands that functions may hold to no effect.

use std::sync::Arc;

use crate::command::{Call, Command, CommandError, CommandResult, Message, Ticks, form, unknown};
use crate::functions::schedule::Timers;
use crate::functions::{self, Function, FunctionName, Functions};
use crate::level::Level;

pub fn commands() -> Vec<Command> {
    let later = || form("function").arg::<FunctionName>("function").arg::<Ticks>("time");
    vec![
        Command::new("function", 2, "Runs a data pack's function, or those of a tag.")
            .on(form("").arg::<FunctionName>("function"), run),
        Command::new("return", 2, "Ends a function, and gives its result.")
            .on(form("").arg::<i32>("value"), end),
        Command::new("schedule", 2, "Runs a function later.")
            .on(later(), |call| schedule(call, true))
            .on(later().words("replace"), |call| schedule(call, true))
            .on(later().words("append"), |call| schedule(call, false))
            .on(form("clear").arg::<FunctionName>("scheduled"), clear),
        Command::new("scale", 2, "Is Pehkui's, and does nothing.")
            .on(form("").arg::<Message>("anything"), |call| {
                call.answer(0, |_| "Sizes need Pehkui on the client, so nothing has changed")
            }),
    ]
}

fn named(call: &Call) -> Result<Vec<Arc<Function>>, CommandError> {
    let (FunctionName(name), all) = (call.arg("function"), call.world.resource::<Functions>());
    all.named(name).map(<[_]>::to_vec).ok_or_else(|| match call.source.is_silent() {
        // Guessing what was meant looks at every name, and nobody would hear it.
        true => "".into(),
        false => unknown("function", name, all.names()),
    })
}

fn run(call: &mut Call) -> CommandResult {
    let (all, is_stored) = (named(call)?, call.is_stored());
    if let Some(flow) = call.flow.as_mut().filter(|_| !is_stored) {
        all.into_iter().for_each(|function| flow.call(function, call.source));
        return Ok(());
    }
    let endings: Vec<_> = all.into_iter().map(|own| functions::run(call.world, own, call.source)).collect();
    let result = endings.iter().fold(0, |sum, own| own.result().wrapping_add(sum));
    let FunctionName(name) = call.arg("function");
    call.conclude(result, |_| match &endings[..] {
        [only] if only.returned.is_some() => format!("Function '{name}' returned {result}"),
        [_] => format!("Executed {result} command(s) from function '{name}'"),
        all => {
            let line_count: usize = all.iter().map(|own| own.line_count).sum();
            format!("Executed {line_count} command(s) from {} functions", all.len())
        }
    })
}

fn end(call: &mut Call) -> CommandResult {
    let value = *call.arg::<i32>("value");
    call.flow.iter_mut().for_each(|flow| flow.returned = Some(value));
    call.set_result(value);
    Ok(())
}

fn schedule(call: &mut Call, replaces: bool) -> CommandResult {
    named(call)?;
    let (FunctionName(name), &Ticks(delay)) = (call.arg("function"), call.arg("time"));
    functions::check_schedulable(call.world, call.source, name)?;
    if delay == 0 {
        return Err("A function cannot be scheduled for the current tick".into());
    }
    let due = call.world.resource::<Level>().age().saturating_add(delay);
    let mut timers = call.world.resource_mut::<Timers>();
    if replaces {
        timers.clear(name);
    }
    timers.add(name, due)?;
    call.conclude(due.rem_euclid(i32::MAX.into()) as i32, |_| {
        format!("Scheduled function '{name}' in {delay} tick(s) at gametime {due}")
    })
}

fn clear(call: &mut Call) -> CommandResult {
    let FunctionName(name) = call.arg("scheduled");
    match call.world.resource_mut::<Timers>().clear(name) {
        0 => Err(format!("No schedules with id {name}").into()),
        count => call.conclude(count as i32, |_| format!("Removed {count} schedule(s) with id {name}")),
    }
}
