//! `/advancement`.

use skyholm_host::command::{
    Argument, Call, Command, CommandResult, Message, Reader, Selector, Syntax, form, unknown,
};
use skyholm_host::player::name_of;

use super::catalogue::Catalogue;
use super::{grant, grant_criterion, revoke, revoke_criterion};
use crate::prelude::*;

/// The words that lead from one advancement to others, with whether they take in its ancestors and its descendants.
const SPANS: [(&str, [bool; 2]); 3] =
    [("from", [false, true]), ("until", [true, false]), ("through", [true, true])];

/// Only the command that runs can know whether a pack has it.
struct AdvancementName(String);

impl Argument for AdvancementName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(reader.token().to_owned()))
    }

    fn suggest(world: &World) -> Vec<String> {
        super::names(world)
    }
}

pub fn advancement() -> Command {
    let mut command = Command::new("advancement", 2, "Grants or revokes advancements.");
    for (verb, is_grant) in [("grant", true), ("revoke", false)] {
        let start = |word| form(verb).arg::<Selector>("players").words(word);
        let named = |word| start(word).arg::<AdvancementName>("advancement");
        command = command
            .on(start("everything"), move |call| change(call, is_grant, [false; 2]))
            .on(named("only").optional::<Message>("criterion"), move |call| {
                change(call, is_grant, [false; 2])
            });
        for (word, span) in SPANS {
            command = command.on(named(word), move |call| change(call, is_grant, span));
        }
    }
    command
}

fn change(call: &mut Call, is_grant: bool, [has_ancestors, has_descendants]: [bool; 2]) -> CommandResult {
    let (players, catalogue) = (call.players("players")?, Catalogue::of(call.world).clone());
    let mut places = Vec::new();
    if let Some(AdvancementName(id)) = call.optional("advancement") {
        let place = catalogue.find(id).ok_or_else(|| unknown("advancement", id, super::names(call.world)))?;
        places.extend(catalogue.ancestors(place).filter(|_| has_ancestors));
        places.reverse();
        places.extend(place..if has_descendants { catalogue.all[place].end } else { place + 1 });
    } else {
        places.extend(0..catalogue.all.len());
    }
    let criterion = call.optional::<Message>("criterion").map(|own| own.0.as_str());
    let what = match (&places[..], criterion) {
        (&[place], Some(name)) => {
            let own = &catalogue.all[place];
            own.criterion(name)
                .ok_or_else(|| unknown("criterion", name, own.criteria.iter().map(|own| &own.name)))?;
            format!("the criterion {name} of the advancement {}", own.id)
        }
        (&[place], None) => format!("the advancement {}", catalogue.all[place].id),
        _ => format!("{} advancements", places.len()),
    };

    let mut count = 0;
    for &player in &players {
        for id in places.iter().map(|&place| &catalogue.all[place].id) {
            count += i32::from(match (is_grant, criterion) {
                (true, None) => grant(call.world, player, id),
                (false, None) => revoke(call.world, player, id),
                (true, Some(name)) => grant_criterion(call.world, player, id, name),
                (false, Some(name)) => revoke_criterion(call.world, player, id, name),
            });
        }
    }
    let who = match players[..] {
        [player] => name_of(call.world, player),
        _ => format!("{} players", players.len()),
    };
    call.set_result(count);
    match (is_grant, count) {
        (true, 0) => Err(format!("Nothing was granted: {who} had {what} already").into()),
        (false, 0) => Err(format!("Nothing was revoked: {who} did not have {what}").into()),
        (true, _) => call.announce(format!("Granted {what} to {who}")),
        (false, _) => call.announce(format!("Revoked {what} from {who}")),
    }
}
