//! What plugins add to loot: tables, items, conditions, functions, and changes to a roll.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use bevy_ecs::prelude::*;
use rand::rngs::StdRng;
use serde_json::Value;
use skyholm_data::{ItemStack, full_id};
use skyholm_host::plugin::{Owner, Setup};

use super::LootContext;

type AddedRoll = fn(&World, &str, &mut StdRng) -> Option<ItemStack>;
type AddedCondition = fn(&World, &Value, Option<Entity>) -> bool;
type AddedFunction = fn(&Value, &mut ItemStack);
type Replacer = fn(&World, &str, Entity, &LootContext) -> Option<String>;

#[derive(Default, Resource)]
pub struct Extensions {
    pub rolls: Vec<(Owner, AddedRoll)>,
    pub tables: HashMap<String, Arc<Value>>,
    /// What plugins make of the ids of their mods' items.
    pub items: Vec<fn(&str) -> Option<ItemStack>>,
    conditions: HashMap<&'static str, (Owner, AddedCondition)>,
    functions: HashMap<&'static str, (Owner, AddedFunction)>,
    replacers: Vec<(Owner, Replacer)>,
}

impl Extensions {
    pub fn of(world: &World) -> &Self {
        static NONE: LazyLock<Extensions> = LazyLock::new(Extensions::default);
        world.get_resource().unwrap_or(&NONE)
    }
}

/// Lets a plugin add a stack to each roll of a table, whose id it is given.
pub fn add_roll(setup: &mut Setup, roll: AddedRoll) {
    extend(setup, |all, owner| all.rolls.push((owner, roll)));
}

/// Adds a table, which a data pack can override.
pub fn add_table(setup: &mut Setup, id: String, table: Value) {
    extend(setup, |all, _| _ = all.tables.insert(id, table.into()));
}

/// Lets tables name items that 1.20.1 lacks.
pub fn add_items(setup: &mut Setup, find: fn(&str) -> Option<ItemStack>) {
    extend(setup, |all, _| all.items.push(find));
}

/// Adds a type of condition. It is given its JSON and the context's `this`. The loader should [`claim`](super::claim) it.
pub fn add_condition(setup: &mut Setup, id: &'static str, holds: AddedCondition) {
    extend(setup, |all, owner| _ = all.conditions.insert(id, (owner, holds)));
}

/// Adds a type of function. It is given its JSON. The loader should [`claim`](super::claim) it.
pub fn add_function(setup: &mut Setup, id: &'static str, apply: AddedFunction) {
    extend(setup, |all, owner| _ = all.functions.insert(id, (owner, apply)));
}

/// Lets a plugin have another table rolled in place of one, whose id it is given with its namespace, and with
/// whoever kills, digs, fishes or opens. Within that other, `apoli:replaced_loot_table` is the first.
pub fn replace_tables(setup: &mut Setup, replacer: Replacer) {
    extend(setup, |all, owner| all.replacers.push((owner, replacer)));
}

pub fn holds(world: &World, id: &str, condition: &Value, entity: Option<Entity>) -> bool {
    let added = Extensions::of(world).conditions.get(id);
    added.and_then(|(owner, holds)| ask(owner, || holds(world, condition, entity))) == Some(true)
}

pub fn apply(world: &World, id: &str, function: &Value, stack: &mut ItemStack) -> Option<()> {
    let (owner, apply) = Extensions::of(world).functions.get(id)?;
    ask(owner, || apply(function, stack))
}

pub fn replacement(world: &World, id: &str, holder: Entity, context: &LootContext) -> Option<String> {
    let mut all = Extensions::of(world).replacers.iter();
    all.find_map(|(owner, replace)| ask(owner, || replace(world, &full_id(id), holder, context))?)
}

pub fn ask<T>(owner: &Owner, question: impl FnOnce() -> T) -> Option<T> {
    (!owner.has_failed()).then(|| owner.catch(question))?
}

fn extend(setup: &mut Setup, add: impl FnOnce(&mut Extensions, Owner)) {
    let owner = Owner::current(setup.world());
    add(&mut setup.world().get_resource_or_insert_with(Extensions::default), owner);
}
