//! `/origin`.

use skyholm_host::command::{Argument, OnePlayer, unknown};
use skyholm_host::player::name_of;

use super::{LayerId, OPERATOR, OriginId, answered, counted, layer_in};
use crate::catalog::Catalog;
use crate::choices::{
    Choices, Choosing, Occasion, ask, assign, has_origin, origin_of, pick_at_random, set_origin,
};
use crate::layer::Layer;
use crate::origin::EMPTY;
use crate::prelude::*;

pub fn command() -> Command {
    let whole = |verb| {
        form(verb)
            .arg::<Selector>("players")
            .arg::<LayerId>("layer")
            .arg::<OriginId>("origin")
            .level(OPERATOR)
    };
    let some = |verb| form(verb).optional::<Selector>("players").optional::<LayerId>("layer").level(OPERATOR);
    Command::new("origin", 0, "Shows your origin. An operator can set one, or have it chosen again.")
        .on(form(""), view)
        .on(form("view"), view)
        .on(whole("set"), set)
        .on(whole("has"), has)
        .on(whole("has origin"), has)
        .on(form("get").arg::<OnePlayer>("player").arg::<LayerId>("layer").level(OPERATOR), get)
        .on(some("gui"), reopen)
        .on(some("random"), randomise)
        .on(form("orb").optional::<Selector>("players").level(OPERATOR), give_orbs)
}

fn view(call: &mut Call) -> CommandResult {
    let player = call.player()?;
    if call.world.get::<Choosing>(player).is_some() {
        return Err("Choose your origin first".into());
    }
    crate::menus::view(call.world, player, 0).ok_or_else(|| "You have no origin".into())
}

fn set(call: &mut Call) -> CommandResult {
    let (layer, OriginId(id)) = (layer_in(call)?, call.arg("origin"));
    let origin = match Catalog::of(call.world).origin_in(&layer, id) {
        None if id == EMPTY => None,
        None if Catalog::of(call.world).origins.contains_key(id) => {
            return Err(format!("The layer {} does not have the origin {id}", layer.id).into());
        }
        None => return Err(unknown("origin", id, OriginId::suggest(call.world))),
        origin => origin.cloned(),
    };
    let players = call.players("players")?;
    players.iter().for_each(|&player| _ = assign(call.world, player, &layer, origin.as_deref()));
    let name = origin.as_ref().map_or("nothing", |origin| &origin.name);
    counted(
        call,
        players.len(),
        format!("Set the {} of {} player(s) to {name}", layer.name, players.len()),
        "",
    )
}

fn has(call: &mut Call) -> CommandResult {
    let (layer, OriginId(id), players) = (layer_in(call)?, call.arg("origin"), call.players("players")?);
    let count = players.iter().filter(|&&player| has_origin(call.world, player, id, Some(&layer.id))).count();
    answered(call, count)
}

fn get(call: &mut Call) -> CommandResult {
    let (layer, player) = (layer_in(call)?, call.players("player")?[0]);
    let saved = call.world.get::<Choices>(player).and_then(|choices| choices.by_layer.get(&layer.id));
    let origin = match (origin_of(call.world, player, &layer), saved) {
        (Some(origin), _) => format!("{} ({})", origin.name, origin.id),
        (None, Some(id)) => format!("{id}, which is no longer offered"),
        (None, None) => format!("nothing ({EMPTY})"),
    };
    let message = format!("The {} of {} is {origin}", layer.name, name_of(call.world, player));
    call.reply(message)
}

fn reopen(call: &mut Call) -> CommandResult {
    let (layers, players) = (layers_in(call)?, call.players("players")?);
    for &player in &players {
        layers.iter().for_each(|layer| set_origin(call.world, player, layer, None));
        ask(call.world, player, Occasion::Reset);
    }
    counted(call, players.len(), format!("{} player(s) choose again", players.len()), "")
}

fn randomise(call: &mut Call) -> CommandResult {
    let (layers, mut players) = (layers_in(call)?, call.players("players")?);
    players.retain(|&player| {
        let changed = layers.iter().filter_map(|layer| {
            let origin = pick_at_random(call.world, player, layer)?;
            assign(call.world, player, layer, Some(&origin))
        });
        changed.count() > 0
    });
    let success = format!("Chose at random for {} player(s)", players.len());
    counted(call, players.len(), success, "No such layer has `allow_random` and an origin to pick")
}

fn give_orbs(call: &mut Call) -> CommandResult {
    let players = call.players("players")?;
    players.iter().for_each(|&player| _ = give(call.world, player, crate::orb::with_tag(Compound::new())));
    counted(call, players.len(), format!("Gave an orb of origin to {} player(s)", players.len()), "")
}

/// The layer that is named, or else all of them.
fn layers_in(call: &Call) -> Result<Vec<Arc<Layer>>, CommandError> {
    match call.optional::<LayerId>("layer") {
        Some(_) => Ok(vec![layer_in(call)?]),
        None if Catalog::of(call.world).layers.is_empty() => Err("No pack has a layer of origins".into()),
        None => Ok(Catalog::of(call.world).layers.clone()),
    }
}
