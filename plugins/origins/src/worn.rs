//! Powers that an item gives while it is held or worn: the `Powers` in its tag.

use skyholm_data::nbt::list_of;
use skyholm_game::hooks::gear_of;
use skyholm_game::{Inventory, loot};

use crate::catalog::Catalog;
use crate::choices::Choices;
use crate::grants::revoke_where;
use crate::prelude::*;

pub(crate) const ADD_POWER: &str = "apoli:add_power";
pub(crate) const REMOVE_POWER: &str = "apoli:remove_power";
const KEY: &str = "Powers";
/// In the order of the game's gear. Each slot is a source of its own.
const SOURCES: [&str; 6] =
    ["apoli:mainhand", "apoli:offhand", "apoli:feet", "apoli:legs", "apoli:chest", "apoli:head"];

pub(crate) fn build(setup: &mut Setup) {
    loot::add_function(setup, ADD_POWER, |function, stack| edit(function, stack, true));
    loot::add_function(setup, REMOVE_POWER, |function, stack| edit(function, stack, false));
    setup.system(Phase::Simulate, follow_gear);
}

fn edit(function: &serde_json::Value, stack: &mut ItemStack, is_added: bool) {
    let Some(power) = function["power"].as_str().map(full_id) else { return };
    let slots = function["slot"].as_array().map_or(std::slice::from_ref(&function["slot"]), Vec::as_slice);
    let mut all = stack.tag_mut().children(KEY).to_vec();
    for slot in slots.iter().filter_map(|slot| slot.as_str()) {
        all.retain(|own| (own.string("Power"), own.string("Slot")) != (Some(&power), Some(slot)));
        all.extend(is_added.then(|| compound! { "Power" => power.clone(), "Slot" => slot }));
    }
    stack.tag_mut().insert(KEY, list_of(all));
}

fn follow_gear(world: &mut World, players: &mut QueryState<Entity, (Changed<Inventory>, With<Choices>)>) {
    let catalog = Catalog::of(world).clone();
    if catalog.powers.is_empty() {
        return;
    }
    for player in players.iter(world).collect::<Vec<_>>() {
        let given = SOURCES.into_iter().zip(gear_of(world, player)).flat_map(|(source, stack)| {
            let listed = stack.and_then(|stack| stack.nbt.as_ref()).map_or(&[][..], |tag| tag.children(KEY));
            let here = listed.iter().filter(move |own| own.string("Slot") == source.strip_prefix("apoli:"));
            here.filter_map(|own| catalog.powers.get(&*full_id(own.string("Power")?)))
                .map(move |own| (own, source))
        });
        let given: Vec<_> = given.collect();
        let is_stale = |id: &str, source: &str| {
            let gives =
                |own: &(&Arc<Power>, &str)| own.1 == source && own.0.family().any(|own| *own.id == *id);
            SOURCES.contains(&source) && !given.iter().any(gives)
        };
        let mut held = world.get::<Holder>(player).into_iter().flat_map(|holder| &holder.held);
        if held.any(|held| held.sources.iter().any(|source| is_stale(&held.power.id, source))) {
            revoke_where(world, player, is_stale);
        }
        given.iter().for_each(|(power, source)| _ = grant(world, player, power, source));
    }
}
