//! `scoreboard`, `trigger`, and the forms of `execute` that test and store scores.

mod objectives;
mod players;

use bevy_ecs::prelude::*;

use super::execute::execute;
use crate::command::{Bounds, Call, Command, CommandError, CommandResult, Sink, choice, form};
use crate::scoreboard::{ObjectiveName, OneHolder, ScoreHolders, Scoreboard, holder_of, set_score};

choice!(Comparison, ["<", "<=", "=", ">=", ">"]);

pub fn commands() -> Vec<Command> {
    let scoreboard = Command::new("scoreboard", 2, "Manages objectives, their scores and their displays.");
    let objective = || form("").arg::<ObjectiveName>("objective");
    let trigger = Command::new("trigger", 0, "Changes a score that has been enabled for you.")
        .on(objective(), |call| trigger(call, |old| old.wrapping_add(1)))
        .on(objective().words("add").arg::<i32>("value"), |call| {
            let value = *call.arg("value");
            trigger(call, |old| old.wrapping_add(value))
        })
        .on(objective().words("set").arg::<i32>("value"), |call| {
            let value = *call.arg("value");
            trigger(call, |_| value)
        });
    let score = || form("score").arg::<OneHolder>("target").arg::<ObjectiveName>("objective");
    let compared = score().arg::<Comparison>("comparison").arg::<OneHolder>("source");
    let execute = execute()
        .condition(score().words("matches").arg::<Bounds>("range"), |call| {
            let score = score_of(call, "target", "objective")?;
            Ok(score.is_some_and(|own| call.arg::<Bounds>("range").contains(own)).into())
        })
        .condition(compared.arg::<ObjectiveName>("sourceObjective"), compare)
        .store(form("score").arg::<ScoreHolders>("targets").arg::<ObjectiveName>("objective"), open_scores);
    vec![players::add(objectives::add(scoreboard)), trigger, execute]
}

fn board<'a>(call: &'a Call) -> &'a Scoreboard {
    call.world.resource()
}

fn board_mut<'a>(call: &'a mut Call) -> &'a mut Scoreboard {
    call.world.resource_mut::<Scoreboard>().into_inner()
}

fn holders(call: &mut Call, argument: &str) -> Result<Vec<String>, CommandError> {
    call.arg::<ScoreHolders>(argument).names(call.world, call.source)
}

fn score_of(call: &mut Call, holder: &str, objective: &str) -> Result<Option<i32>, CommandError> {
    let holder = call.arg::<OneHolder>(holder).name(call.world, call.source)?;
    Ok(board(call).objective(&call.arg::<ObjectiveName>(objective).0)?.score(&holder).map(|own| own.value))
}

fn compare(call: &mut Call) -> Result<i32, CommandError> {
    let scores = score_of(call, "target", "objective")?.zip(score_of(call, "source", "sourceObjective")?);
    let sign = |(target, source): (i32, i32)| ['<', '=', '>'][(target.cmp(&source) as i8 + 1) as usize];
    Ok(scores.is_some_and(|own| call.arg::<Comparison>("comparison").word().contains(sign(own))).into())
}

fn open_scores(call: &mut Call) -> Result<Sink, CommandError> {
    let (targets, objective) = (holders(call, "targets")?, call.arg::<ObjectiveName>("objective").0.clone());
    board(call).objective(&objective)?;
    Ok(Box::new(move |world: &mut World, value| {
        targets.iter().for_each(|holder| _ = set_score(world, holder, &objective, value));
    }))
}

fn trigger(call: &mut Call, change: impl FnOnce(i32) -> i32) -> CommandResult {
    let (holder, ObjectiveName(name)) = (holder_of(call.world, call.player()?), call.arg("objective"));
    let objective = board(call).objective(name)?;
    if objective.criterion.0 != "trigger" {
        return Err("You can only trigger objectives that are 'trigger' type".into());
    }
    objective.score(&holder).filter(|own| own.is_enabled).ok_or("You cannot trigger this objective yet")?;
    let value = board_mut(call)
        .change(&holder, name, |own| (own.value, own.is_enabled) = (change(own.value), false))?;
    call.conclude(value, |_| format!("Triggered [{name}]"))
}
