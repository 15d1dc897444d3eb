//! `bossbar`, and the forms of `execute` that store in one.

use bevy_ecs::prelude::*;
use skyholm_data::text::IntoText;

use super::execute::execute;
use crate::boss_bar::custom::{Colour, CustomBar, CustomBars, Style};
use crate::command::{
    Argument, Call, Command, CommandError, CommandResult, Form, Id, JsonText, Selector, Sink, choice, form,
    joined, name_argument,
};
use crate::player::{Player, Players};
use crate::scoreboard::bracketed;

name_argument!(BarId, |reader| Ok(Id::parse(reader)?.0), |world| {
    world.resource::<CustomBars>().all().keys().cloned().collect()
});

choice!(Property, ["value", "max", "visible", "players"]);

/// Each number of a bar, with its least value.
const NUMBERS: [(&str, i32, fn(&mut CustomBar) -> &mut i32); 2] =
    [("value", 0, |bar| &mut bar.value), ("max", 1, |bar| &mut bar.max)];

pub fn commands() -> Vec<Command> {
    let command = Command::new("bossbar", 2, "Makes and changes bars at the top of players' screens.")
        .on(form("list"), |call| {
            let all = call.world.resource::<CustomBars>().all();
            let (count, titles) = (all.len(), joined(all.values().map(|bar| bracketed(&bar.title))));
            call.answer(count as i32, |_| {
                format!("There are {count} custom bossbar(s) active: ").add_child(titles)
            })
        })
        .on(named("add").arg::<JsonText>("name"), create)
        .on(named("remove"), |call| {
            call.world.resource::<CustomBars>().get(&call.arg::<BarId>("id").0)?;
            replace(call, None, "Removed")
        })
        .on(named("get").arg::<Property>("property"), get)
        .on(named("set").words("name").arg::<JsonText>("name"), |call| {
            let title = call.arg::<JsonText>("name").resolve_title(call.world, call.source)?;
            set(call, "name", 0, |bar| bar.title = title)
        })
        .on(named("set").words("players").optional::<Selector>("targets"), set_players);
    let command = option::<Colour>(command, "color", |bar| &mut bar.colour);
    let command = option::<Style>(command, "style", |bar| &mut bar.style);
    let (mut command, mut execute) =
        (option::<bool>(command, "visible", |bar| &mut bar.is_visible), execute());
    for (word, least, field) in NUMBERS {
        command = command.on(named("set").words(word).arg::<i32>(word), move |call| {
            let number = Some(*call.arg::<i32>(word)).filter(|&own| own >= least);
            let number = number.ok_or_else(|| format!("The {word} must be {least} or more"))?;
            set(call, word, number, |bar| *field(bar) = number)
        });
        execute = execute.store(named("bossbar").words(word), move |call| open(call, least, field));
    }
    vec![command, execute]
}

fn named(word: &'static str) -> Form {
    form(word).arg::<BarId>("id")
}

fn option<T: Argument + Copy>(
    command: Command,
    word: &'static str,
    field: fn(&mut CustomBar) -> &mut T,
) -> Command {
    command.on(named("set").words(word).arg::<T>(word), move |call| {
        let value = *call.arg(word);
        set(call, word, 0, |bar| *field(bar) = value)
    })
}

fn create(call: &mut Call) -> CommandResult {
    let BarId(id) = call.arg("id");
    if call.world.resource::<CustomBars>().all().contains_key(id) {
        return Err(format!("A bossbar already exists with the ID '{id}'").into());
    }
    let title = call.arg::<JsonText>("name").resolve_title(call.world, call.source)?;
    replace(call, Some(CustomBar::new(title)), "Created")
}

fn replace(call: &mut Call, bar: Option<CustomBar>, done: &str) -> CommandResult {
    let (BarId(id), mut bars) = (call.arg("id"), call.world.resource_mut::<CustomBars>());
    bars.set(id, bar)?;
    let count = bars.all().len();
    call.conclude(count as i32, |_| format!("{done} custom bossbar [{id}]"))
}

fn get(call: &mut Call) -> CommandResult {
    let (BarId(id), property) = (call.arg("id"), call.arg::<Property>("property").word());
    let (bar, players) = (call.world.resource::<CustomBars>().get(id)?, call.world.resource::<Players>());
    let value = match property {
        "value" => bar.value,
        "max" => bar.max,
        "visible" => bar.is_visible.into(),
        _ => bar.players.iter().filter_map(|&uuid| players.find(uuid)).count() as i32,
    };
    call.answer(value, |_| format!("Custom bossbar [{id}] has {property} {value}"))
}

fn set(call: &mut Call, property: &str, result: i32, change: impl FnOnce(&mut CustomBar)) -> CommandResult {
    let BarId(id) = call.arg("id");
    if !call.world.resource_mut::<CustomBars>().change(id, change)? {
        return Err(format!("Nothing changed. That is the bossbar's {property} already").into());
    }
    call.conclude(result, |_| format!("Changed the {property} of custom bossbar [{id}]"))
}

fn set_players(call: &mut Call) -> CommandResult {
    let picked =
        call.optional::<Selector>("targets").map(|own| own.select(call.world, call.source)).transpose()?;
    let players = picked.into_iter().flatten().filter_map(|own| call.world.get(own).map(Player::uuid));
    let players: std::collections::BTreeSet<_> = players.collect();
    set(call, "players", players.len() as i32, |bar| bar.players = players)
}

fn open(call: &mut Call, least: i32, field: fn(&mut CustomBar) -> &mut i32) -> Result<Sink, CommandError> {
    let id = call.arg::<BarId>("id").0.clone();
    call.world.resource::<CustomBars>().get(&id)?;
    Ok(Box::new(move |world: &mut World, number| {
        // The command at the end of the line may have removed it.
        _ = world.resource_mut::<CustomBars>().change(&id, |bar| *field(bar) = number.max(least));
    }))
}
