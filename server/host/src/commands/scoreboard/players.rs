//! `scoreboard players`.

use skyholm_data::text::IntoText;

use super::{board, board_mut, holders};
use crate::command::{Argument, Call, Command, CommandResult, Reader, Syntax, form, joined};
use crate::scoreboard::{ObjectiveName, OneHolder, Operation, ScoreHolders, score};

/// An `operation` works on every pair of a target and a source.
const MAX_PAIR_COUNT: usize = 1 << 20;

/// What `add` and `remove` take.
struct Amount(i32);

impl Argument for Amount {
    const SYNTAX: Syntax = Syntax::Integer;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Some(i32::parse(reader)?)
            .filter(|&own| own >= 0)
            .map(Self)
            .ok_or_else(|| "it cannot be negative".into())
    }
}

pub fn add(command: Command) -> Command {
    let targets = |words| form("players").words(words).arg::<ScoreHolders>("targets");
    let scores = |words| targets(words).arg::<ObjectiveName>("objective");
    let operation = scores("operation").arg::<Operation>("operation").arg::<ScoreHolders>("source");
    command
        .on(form("players list"), list_holders)
        .on(form("players list").arg::<OneHolder>("target"), list_scores)
        .on(form("players get").arg::<OneHolder>("target").arg::<ObjectiveName>("objective"), get)
        .on(scores("set").arg::<i32>("score"), |call| change(call, *call.arg("score"), |_, new| new))
        .on(scores("add").arg::<Amount>("score"), |call| {
            change(call, call.arg::<Amount>("score").0, i32::wrapping_add)
        })
        .on(scores("remove").arg::<Amount>("score"), |call| {
            change(call, call.arg::<Amount>("score").0, i32::wrapping_sub)
        })
        .on(targets("reset").optional::<ObjectiveName>("objective"), reset)
        .on(scores("enable"), enable)
        .on(operation.arg::<ObjectiveName>("sourceObjective"), operate)
}

fn list_holders(call: &mut Call) -> CommandResult {
    let names: Vec<_> = board(call).holders().into_iter().cloned().collect();
    call.answer(names.len() as i32, |_| {
        format!("There are {} tracked entities: ", names.len())
            .add_child(joined(names.iter().map(Into::into)))
    })
}

fn list_scores(call: &mut Call) -> CommandResult {
    let holder = call.arg::<OneHolder>("target").name(call.world, call.source)?;
    let held =
        board(call).objectives().iter().filter_map(|(name, own)| Some((name, own.score(&holder)?.value)));
    let lines: Vec<_> = held.map(|(name, value)| format!("[{name}]: {value}")).collect();
    call.answer(lines.len() as i32, |_| format!("{holder} has {} score(s):", lines.len()))?;
    lines.into_iter().try_for_each(|line| call.reply(line))
}

fn get(call: &mut Call) -> CommandResult {
    let (holder, ObjectiveName(name)) =
        (call.arg::<OneHolder>("target").name(call.world, call.source)?, call.arg("objective"));
    let value = board(call).objective(name)?.score(&holder).map(|own| own.value);
    let value = value.ok_or_else(|| format!("Can't get value of {name} for {holder}; none is set"))?;
    call.answer(value, |_| format!("{holder} has {value} [{name}]"))
}

fn change(call: &mut Call, given: i32, combine: fn(i32, i32) -> i32) -> CommandResult {
    let (targets, ObjectiveName(name)) = (holders(call, "targets")?, call.arg("objective"));
    let board = board_mut(call);
    board.check_writable(name)?;
    for holder in &targets {
        board.change(holder, name, |own| own.value = combine(own.value, given))?;
    }
    report(call, &targets, name)
}

fn operate(call: &mut Call) -> CommandResult {
    let (targets, sources) = (holders(call, "targets")?, holders(call, "source")?);
    let (ObjectiveName(name), ObjectiveName(source_name)) =
        (call.arg("objective"), call.arg("sourceObjective"));
    let (&operation, board) = (call.arg::<Operation>("operation"), board_mut(call));
    board.check_writable(name)?;
    board.objective(source_name)?;
    if targets.len() * sources.len() > MAX_PAIR_COUNT {
        return Err(format!("The limit is {MAX_PAIR_COUNT} pairs of scores").into());
    }
    for (target, source) in
        targets.iter().flat_map(|target| sources.iter().map(move |source| (target, source)))
    {
        // As in vanilla, a score that is missing is made, on either side.
        let old = (board.change(target, name, |_| {})?, board.change(source, source_name, |_| {})?);
        let new = operation.apply(old.0, old.1).ok_or("Cannot divide by zero")?;
        board.change(source, source_name, |own| own.value = new.1)?;
        board.change(target, name, |own| own.value = new.0)?;
    }
    report(call, &targets, name)
}

/// The result is the sum of the new scores.
fn report(call: &mut Call, targets: &[String], name: &str) -> CommandResult {
    let sum = targets.iter().filter_map(|holder| score(call.world, holder, name)).fold(0, i32::wrapping_add);
    call.conclude(sum, |_| match targets {
        [only] => format!("Set [{name}] for {only} to {sum}"),
        _ => format!("Updated [{name}] for {} entities", targets.len()),
    })
}

fn reset(call: &mut Call) -> CommandResult {
    let (targets, name) =
        (holders(call, "targets")?, call.optional::<ObjectiveName>("objective").map(|own| own.0.as_str()));
    name.map(|name| board(call).objective(name)).transpose()?;
    targets.iter().for_each(|holder| board_mut(call).reset(holder, name));
    let what = name.map_or("all scores".into(), |name| format!("[{name}]"));
    call.conclude(targets.len() as i32, |_| format!("Reset {what} for {} holder(s)", targets.len()))
}

fn enable(call: &mut Call) -> CommandResult {
    let (targets, ObjectiveName(name)) = (holders(call, "targets")?, call.arg("objective"));
    let (board, mut count) = (board_mut(call), 0);
    if board.objective(name)?.criterion.0 != "trigger" {
        return Err("Enable only works on trigger-objectives".into());
    }
    for holder in &targets {
        board
            .change(holder, name, |own| count += i32::from(!std::mem::replace(&mut own.is_enabled, true)))?;
    }
    (count > 0).then_some(()).ok_or("Nothing changed. That trigger is already enabled")?;
    call.conclude(count, |_| format!("Enabled trigger [{name}] for {count} holder(s)"))
}
