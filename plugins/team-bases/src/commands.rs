//! `/ftbteambases` and `/ftbteams`.

mod archives;
mod arguments;
mod lists;
mod party;
mod tools;

use skyholm_host::access::bypass;
use skyholm_host::command::unknown;

use self::arguments::{DefinitionId, TeamName};
use crate::prelude::*;
use crate::{building, lobby, nether, portal, travel};

const OPERATOR_LEVEL: u8 = 2;
/// How far from a team's entry in the Nether footing is looked for.
const NETHER_SEARCH_RADIUS: i32 = 32;

pub fn build(setup: &mut Setup) {
    setup.commands(all());
    setup.system(Phase::Simulate, tools::show_relocations);
}

pub fn all() -> Vec<Command> {
    let bases = Command::new("ftbteambases", 0, "Leads to your base or the lobby, or manages the bases.")
        .on(form("home"), go_home)
        .on(form("lobby"), |call| {
            arrive(call.world, call.player()?, lobby::arrival(call.world));
            Ok(())
        })
        .on(form("choose"), open_menu)
        .on(form("choose").arg::<DefinitionId>("definition"), |call| {
            create(call, Config::of(call.world).shows_dev_mode)
        })
        .on(for_operators("create").arg::<DefinitionId>("definition"), |call| create(call, true))
        .on(for_operators("nether-visit").optional::<TeamName>("team"), visit_nether);
    let parts = [lists::add, archives::add, tools::add];
    let bases = parts.into_iter().fold(bases, |command, add| add(command));
    vec![bases.on(for_operators("visit").arg::<TeamName>("team"), visit), party::command()]
}

fn for_operators(words: &'static str) -> Form {
    form(words).level(OPERATOR_LEVEL)
}

fn caller(call: &Call) -> Result<Member, CommandError> {
    Ok(Member::of(call.world, call.player()?).ok_or("That player has left")?)
}

fn own_team(call: &Call) -> Result<TeamId, CommandError> {
    let none = || {
        "You have no party, since you have no base yet. "
            .add_child(command_button("Choose a base", "/ftbteambases choose"))
    };
    Ok(teams::team_of(call.world, caller(call)?.uuid).ok_or_else(none)?)
}

/// What asks before something is lost. `line` is the command that goes ahead.
fn question(warning: &str, line: &str) -> Text {
    format!("{warning} To go ahead, type {line} or click ")
        .color(Color::GOLD)
        .add_child(command_button("Confirm", line))
}

fn go_home(call: &mut Call) -> CommandResult {
    if !call.source.has_permission(bypass::HOME_PORTAL, Config::of(call.world).home_level) {
        return Err("On this server the way home is the lobby's portal".into());
    }
    travel::go_to_base(call.world, call.player()?, own_team(call)?);
    Ok(())
}

fn open_menu(call: &mut Call) -> CommandResult {
    building::check_free(call.world, &caller(call)?)?;
    Ok(portal::open_menu(call.world, call.player()?)?)
}

fn create(call: &mut Call, allows_dev_mode: bool) -> CommandResult {
    let (config, DefinitionId(id)) = (Config::of(call.world), call.arg("definition"));
    let offered = || config.definitions.iter().filter(|own| allows_dev_mode || !own.is_dev_mode);
    let found = [0, 1].into_iter().find_map(|index| offered().find(|own| own.ids[index] == *id));
    let found = found.ok_or_else(|| unknown("base on offer", id, offered().map(|own| &own.ids[0])))?;
    Ok(building::order(call.world, caller(call)?, found.clone())?)
}

fn visit(call: &mut Call) -> CommandResult {
    travel::go_to_base(call.world, call.player()?, arguments::team(call)?);
    Ok(())
}

fn visit_nether(call: &mut Call) -> CommandResult {
    let entry = nether::entry_of(call.world, arguments::team(call)?)
        .ok_or("Teams have no entries of their own on this server")?;
    let dimension = call.world.resource::<Dimensions>().find(nether::NETHER).ok_or("There is no Nether")?;
    let place = Arrival::from(Location::at_block(dimension, entry, 0.0)).searching(NETHER_SEARCH_RADIUS);
    arrive(call.world, call.player()?, place.never_in_void());
    Ok(())
}
