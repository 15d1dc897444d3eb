//! `team`. These are vanilla's teams, and have nothing to do with those that own islands.

use skyholm_data::text::{IntoText, literal_json};

use crate::command::{Argument, Call, Command, CommandResult, Form, JsonText, form, joined};
use crate::scoreboard::{
    CollisionRule, ScoreHolders, Scoreboard, Team, TeamColour, TeamName, Visibility, holder_of,
};

pub fn commands() -> Vec<Command> {
    let command = Command::new("team", 2, "Manages the scoreboard's teams.")
        .on(form("list"), |call| {
            let all = call.world.resource::<Scoreboard>().teams().clone();
            call.answer(all.len() as i32, |_| {
                format!("There are {} team(s): ", all.len())
                    .add_child(joined(all.values().map(Team::bracketed_title)))
            })
        })
        .on(named("list"), list_members)
        .on(named("add").optional::<JsonText>("title"), create)
        .on(named("remove"), remove)
        .on(named("empty"), empty)
        .on(named("join").optional::<ScoreHolders>("members"), join)
        .on(form("leave").arg::<ScoreHolders>("members"), leave);
    let texts: [(_, fn(&mut Team) -> &mut String); 3] = [
        ("displayName", |team| &mut team.title),
        ("prefix", |team| &mut team.prefix),
        ("suffix", |team| &mut team.suffix),
    ];
    let command = texts.into_iter().fold(command, |command, (word, field)| {
        command.on(named("modify").words(word).arg::<JsonText>("text"), move |call| {
            let json = call.arg::<JsonText>("text").resolve_title(call.world, call.source)?;
            modify(call, word, true, |team| *field(team) = json)
        })
    });
    let command = option::<TeamColour>(command, "color", |team| &mut team.colour);
    let command = option::<bool>(command, "friendlyFire", |team| &mut team.has_friendly_fire);
    let command = option::<bool>(command, "seeFriendlyInvisibles", |team| &mut team.sees_invisible_friends);
    let command = option::<Visibility>(command, "nametagVisibility", |team| &mut team.name_tags);
    let command = option::<Visibility>(command, "deathMessageVisibility", |team| &mut team.death_messages);
    vec![option::<CollisionRule>(command, "collisionRule", |team| &mut team.collisions)]
}

fn named(word: &'static str) -> Form {
    form(word).arg::<TeamName>("team")
}

fn option<T: Argument + Copy>(
    command: Command,
    word: &'static str,
    field: fn(&mut Team) -> &mut T,
) -> Command {
    command.on(named("modify").words(word).arg::<T>("value"), move |call| {
        let value = *call.arg("value");
        modify(call, word, false, |team| *field(team) = value)
    })
}

fn modify(call: &mut Call, option: &str, may_repeat: bool, change: impl FnOnce(&mut Team)) -> CommandResult {
    let (TeamName(name), mut board) = (call.arg("team"), call.world.resource_mut::<Scoreboard>());
    let mut team = board.team(name)?.clone();
    change(&mut team);
    if !may_repeat && *board.team(name)? == team {
        return Err(format!("Nothing changed. That is the team's {option} already").into());
    }
    board.set_team(name, team)?;
    call.conclude(0, |_| format!("Updated the {option} of team [{name}]"))
}

fn list_members(call: &mut Call) -> CommandResult {
    let (TeamName(name), board) = (call.arg("team"), call.world.resource::<Scoreboard>());
    let members = board.team(name).map(|_| board.members_of(name))?;
    call.answer(members.len() as i32, |_| {
        format!("Team [{name}] has {} member(s): ", members.len())
            .add_child(joined(members.iter().map(Into::into)))
    })
}

fn create(call: &mut Call) -> CommandResult {
    let TeamName(name) = call.arg("team");
    let given = call.optional::<JsonText>("title").map(|own| own.resolve_title(call.world, call.source));
    let mut board = call.world.resource_mut::<Scoreboard>();
    if board.teams().contains_key(name) {
        return Err("A team already exists by that name".into());
    }
    board.set_team(name, Team::new(given.transpose()?.unwrap_or_else(|| literal_json(name))))?;
    let count = board.teams().len();
    call.conclude(count as i32, |_| format!("Created team [{name}]"))
}

fn remove(call: &mut Call) -> CommandResult {
    let (TeamName(name), mut board) = (call.arg("team"), call.world.resource_mut::<Scoreboard>());
    board.team(name)?;
    board.remove_team(name);
    let count = board.teams().len();
    call.conclude(count as i32, |_| format!("Removed team [{name}]"))
}

fn empty(call: &mut Call) -> CommandResult {
    let (TeamName(name), mut board) = (call.arg("team"), call.world.resource_mut::<Scoreboard>());
    board.team(name)?;
    match board.empty_team(name) {
        0 => Err("Nothing changed. That team is already empty".into()),
        count => call.conclude(count as i32, |_| format!("Removed {count} member(s) from team [{name}]")),
    }
}

fn join(call: &mut Call) -> CommandResult {
    let members = match call.optional::<ScoreHolders>("members") {
        Some(given) => given.names(call.world, call.source)?,
        None => call.entities("members")?.into_iter().map(|own| holder_of(call.world, own)).collect(),
    };
    let (TeamName(name), mut board) = (call.arg("team"), call.world.resource_mut::<Scoreboard>());
    members.iter().try_for_each(|member| board.join(member, name))?;
    call.conclude(members.len() as i32, |_| format!("Added {} member(s) to team [{name}]", members.len()))
}

fn leave(call: &mut Call) -> CommandResult {
    let members = call.arg::<ScoreHolders>("members").names(call.world, call.source)?;
    members.iter().for_each(|member| call.world.resource_mut::<Scoreboard>().leave(member));
    call.conclude(members.len() as i32, |_| format!("Removed {} member(s) from any team", members.len()))
}
