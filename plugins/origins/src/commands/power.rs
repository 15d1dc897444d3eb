//! `/power`.

use skyholm_host::command::{Argument, OneEntity, Reader, Syntax};
use skyholm_host::player::name_of;

use super::{OPERATOR, PowerName, SourceId, answered, counted, power_in};
use crate::catalog::Catalog;
use crate::grants::{COMMAND_SOURCE, revoke_where};
use crate::prelude::*;

struct KeyName(String);

impl Argument for KeyName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(Key::short_name(reader.token())))
    }

    fn suggest(world: &World) -> Vec<String> {
        let keys = Catalog::of(world).powers.values().flat_map(|power| &power.keys);
        keys.map(|own| own.0.name.clone()).collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }
}

pub fn command() -> Command {
    let many = |verb| form(verb).arg::<Selector>("entities").level(OPERATOR);
    let one = |verb| form(verb).arg::<OneEntity>("entity").level(OPERATOR);
    Command::new("power", 0, "Uses your powers on a key. An operator can grant and revoke them.")
        .on(form("use").optional::<KeyName>("key"), press)
        .on(many("grant").arg::<PowerName>("power").optional::<SourceId>("source"), add)
        .on(many("revoke").arg::<PowerName>("power").optional::<SourceId>("source"), |call| {
            take_away(call, Some(source_in(call)))
        })
        .on(many("remove").arg::<PowerName>("power"), |call| take_away(call, None))
        .on(many("revokeall").arg::<SourceId>("source"), |call| clear(call, Some(source_in(call))))
        .on(many("clear"), |call| clear(call, None))
        .on(many("has").arg::<PowerName>("power"), has)
        .on(one("list").optional::<bool>("subpowers"), list)
        .on(one("sources").arg::<PowerName>("power"), sources)
}

fn source_in<'a>(call: &Call<'a>) -> &'a str {
    call.optional::<SourceId>("source").map_or(COMMAND_SOURCE, |source| &source.0)
}

fn press(call: &mut Call) -> CommandResult {
    let key = call.optional::<KeyName>("key").map_or("primary", |key| &key.0);
    let entity = call.entities("entity")?[0];
    let count = crate::keys::press(call.world, entity, key);
    call.set_result(count as i32);
    if count == 0 { Err(format!("You have no power on the key {key}").into()) } else { Ok(()) }
}

fn add(call: &mut Call) -> CommandResult {
    let (power, source, mut entities) = (power_in(call)?, source_in(call), call.entities("entities")?);
    entities.retain(|&entity| grant(call.world, entity, &power, source));
    let note = power.obstacle().map_or(String::new(), |gap| format!(". It {gap}, and is inactive"));
    let success = format!("Granted {} to {} entity(s){note}", power.id, entities.len());
    counted(call, entities.len(), success, "They have it from that source already, or are not living things")
}

fn take_away(call: &mut Call, source: Option<&str>) -> CommandResult {
    let (power, mut entities) = (power_in(call)?, call.entities("entities")?);
    entities.retain(|&entity| revoke(call.world, entity, &power.id, source));
    let success = format!("Took {} from {} entity(s)", power.id, entities.len());
    counted(call, entities.len(), success, "They do not have that power from that source")
}

fn clear(call: &mut Call, source: Option<&str>) -> CommandResult {
    let is_meant = |_: &str, own: &str| source.is_none_or(|source| source == own);
    let count =
        call.entities("entities")?.into_iter().map(|own| revoke_where(call.world, own, is_meant)).sum();
    counted(call, count, format!("Took away {count} power(s)"), "They have no such powers")
}

fn has(call: &mut Call) -> CommandResult {
    let (power, entities) = (power_in(call)?, call.entities("entities")?);
    let count =
        entities.iter().filter(|&&entity| held_power(call.world, entity, &power.id).is_some()).count();
    answered(call, count)
}

fn list(call: &mut Call) -> CommandResult {
    let (entity, has_children) = (call.entity("entity")?, call.optional("subpowers") == Some(&true));
    let powers = call.world.get::<Holder>(entity).into_iter().flat_map(Holder::powers);
    let shown = powers.filter(|power| has_children || !power.is_child).map(|power| match power.obstacle() {
        Some(_) => format!("{} (inactive)", power.id),
        None => power.id.to_string(),
    });
    tell_list(call, entity, "power(s)", shown.collect())
}

fn sources(call: &mut Call) -> CommandResult {
    let (entity, power) = (call.entity("entity")?, power_in(call)?);
    let held = call.world.get::<Holder>(entity).and_then(|holder| holder.find(&power.id));
    tell_list(call, entity, "source(s) of it", held.map(|held| held.sources.clone()).unwrap_or_default())
}

fn tell_list(call: &mut Call, entity: Entity, what: &str, all: Vec<String>) -> CommandResult {
    /// A chat line must stay well within what a client accepts.
    const MAX_SHOWN: usize = 256;
    let shown: Vec<_> =
        all.iter().take(MAX_SHOWN).map(|own| own.chars().take(MAX_SHOWN).collect::<String>()).collect();
    call.set_result(all.len() as i32);
    let message = format!("{} has {} {what}: [{}]", name_of(call.world, entity), all.len(), shown.join(", "));
    call.reply(message)
}
