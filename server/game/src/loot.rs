//! The one interpreter of loot tables. It reads vanilla's JSON, with or without `minecraft:` prefixes.

mod conditions;
mod functions;
mod tables;

use std::collections::HashMap;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use serde_json::Value;
use skyholm_data::tags::Tags;
use skyholm_data::{BlockPos, Compound, ItemKind, ItemStack, List, item, short_id};
use skyholm_host::plugin::{Owner, Setup};
use skyholm_world::ChunkMap;

use self::tables::Tables;
pub(crate) use self::tables::load;

/// How deep tables may refer to one another, which also ends a cycle.
const MAX_DEPTH: usize = 16;
/// Bounds a pool's rolls, a binomial's tries and a count.
const MAX_NUMBER: f64 = 4096.0;
/// Bounds the picks of one roll, however its tables multiply them, and the stacks that it gives.
const MAX_PICKS: usize = 4096;

/// What a table can ask about. Whatever is left out fails the conditions that need it.
#[derive(Clone, Copy, Default)]
pub struct LootContext<'a> {
    /// The block that is broken, while it still stands.
    pub block: Option<(&'a ChunkMap, BlockPos)>,
    /// What it is broken, or an entity killed, with.
    pub tool: Option<&'a ItemStack>,
    /// Whether a player does it.
    pub by_player: bool,
    /// Whether the entity that died was burning.
    pub is_on_fire: bool,
    /// Whether a fishing line is in water wide and deep enough for treasure.
    pub is_in_open_water: bool,
    /// The player's luck.
    pub luck: f64,
    /// The mob that has died.
    pub death: Option<Death<'a>>,
}

/// What a table can ask about a mob's death.
#[derive(Clone, Copy)]
pub struct Death<'a> {
    /// Whether it was a baby.
    pub is_baby: bool,
    /// That of a slime.
    pub size: i32,
    /// The kind of whoever killed it.
    pub killer: Option<&'a str>,
    /// What it died of.
    pub damage: Option<&'a skyholm_data::registry::DamageType>,
}

type AddedRoll = fn(&World, &str, &mut StdRng) -> Option<ItemStack>;

#[derive(Default, Resource)]
struct AddedRolls(Vec<(Owner, AddedRoll)>);

/// The tables that plugins supply, and what they make of the ids of their mods' items.
#[derive(Default, Resource)]
struct Supplied {
    tables: HashMap<String, Arc<Value>>,
    items: Vec<fn(&str) -> Option<ItemStack>>,
}

/// What stand-ins drop, by the id of the modded block that each stands for. A plugin's loader provides it.
#[derive(Resource)]
pub struct StandInTables(pub HashMap<String, Arc<Value>>);

/// A stack whose count may for now be anything.
struct Loot {
    stack: ItemStack,
    count: i32,
}

struct Roll<'a> {
    world: &'a World,
    context: &'a LootContext<'a>,
    rng: &'a mut StdRng,
    depth: usize,
    pick_count: usize,
}

/// The id of every table.
pub fn names(world: &World) -> Vec<String> {
    world.resource::<Tables>().names()
}

/// Rolls the table with this id, if there is one.
pub fn roll(world: &World, id: &str, context: &LootContext, rng: &mut StdRng) -> Option<Vec<ItemStack>> {
    let mut stacks = Vec::new();
    for Loot { stack, count } in (Roll { world, context, rng, depth: 0, pick_count: 0 }).table(id)? {
        let (count, size) = (count.min(MAX_NUMBER as i32), i32::from(stack.item.max_stack()));
        stacks.extend(
            (0..count)
                .step_by(size as usize)
                .map(|done| stack.clone().with_count((count - done).min(size) as u8))
                .take(MAX_PICKS - stacks.len()),
        );
    }
    for (owner, add) in world.get_resource::<AddedRolls>().into_iter().flat_map(|added| &added.0) {
        stacks.extend((!owner.has_failed()).then(|| owner.catch(|| add(world, id, rng))?).flatten());
    }
    Some(stacks)
}

/// Lets a plugin add a stack to each roll of a table, whose id it is given.
pub fn add_roll(setup: &mut Setup, roll: AddedRoll) {
    let owner = Owner::current(setup.world());
    setup.world().get_resource_or_insert_with(AddedRolls::default).0.push((owner, roll));
}

/// Adds a table, which a data pack can override.
pub fn add_table(setup: &mut Setup, id: String, table: Value) {
    setup.world().get_resource_or_insert_with(Supplied::default).tables.insert(id, table.into());
}

/// Lets tables name items that 1.20.1 lacks.
pub fn add_items(setup: &mut Setup, find: fn(&str) -> Option<ItemStack>) {
    setup.world().get_resource_or_insert_with(Supplied::default).items.push(find);
}

impl Roll<'_> {
    fn table(&mut self, id: &str) -> Option<Vec<Loot>> {
        let supplied = || self.world.get_resource::<Supplied>()?.tables.get(id).cloned();
        let of_stand_in = || self.world.get_resource::<StandInTables>()?.0.get(id).cloned();
        let table = self.world.resource::<Tables>().find(id).or_else(supplied).or_else(of_stand_in);
        let table = table.filter(|_| self.depth < MAX_DEPTH)?;
        self.depth += 1;
        let mut all = Vec::new();
        for pool in list(&table["pools"]) {
            let roll_count =
                self.whole(&pool["rolls"]) + (self.number(&pool["bonus_rolls"]) * self.context.luck) as i32;
            for _ in 0..if self.passes(pool) { roll_count } else { 0 } {
                self.pick_count += 1;
                if self.pick_count > MAX_PICKS {
                    break;
                }
                let picked = self.pick(list(&pool["entries"]));
                all.extend(self.apply_all(pool, picked));
            }
        }
        self.depth -= 1;
        Some(self.apply_all(&table, all))
    }

    fn pick(&mut self, entries: &[Value]) -> Vec<Loot> {
        let mut open = Vec::new();
        for entry in entries {
            self.expand(entry, &mut open);
        }
        let luck = self.context.luck;
        let weight = |entry: &Value| {
            (entry["weight"].as_f64().unwrap_or(1.0) + entry["quality"].as_f64().unwrap_or(0.0) * luck)
                .clamp(0.0, 1e6) as u64
        };
        let Ok(&(entry, member)) = open.choose_weighted(self.rng, |(entry, _)| weight(entry)) else {
            return Vec::new();
        };
        let one = |kind| Loot { stack: ItemStack::new(kind, 1, None), count: 1 };
        let made = match name(&entry["type"]) {
            "item" => {
                let id = name(&entry["name"]);
                let supplied =
                    || self.world.get_resource::<Supplied>()?.items.iter().find_map(|find| find(id));
                item::by_name(id)
                    .map(one)
                    .or_else(|| supplied().map(|stack| Loot { stack, count: 1 }))
                    .into_iter()
                    .collect()
            }
            "tag" if let Some(member) = member => vec![one(member)],
            "tag" => Tags::current().items(name(&entry["name"])).map(one).collect(),
            "loot_table" => {
                self.table(name(entry.get("name").unwrap_or(&entry["value"]))).unwrap_or_default()
            }
            "dynamic" if name(&entry["name"]) == "sherds" => {
                match self.block_entity().and_then(|nbt| nbt.get("sherds")) {
                    Some(skyholm_data::Value::List(List::String(sherds))) => {
                        sherds.iter().filter_map(|id| item::by_name(id)).map(one).collect()
                    }
                    _ => [ItemKind::Brick; 4].map(one).into(),
                }
            }
            _ => Vec::new(),
        };
        self.apply_all(entry, made)
    }

    /// Adds the entries that could be picked, and says whether this one's conditions held.
    fn expand<'v>(&mut self, entry: &'v Value, open: &mut Vec<(&'v Value, Option<ItemKind>)>) -> bool {
        if !self.passes(entry) {
            return false;
        }
        let mut children = list(&entry["children"]).iter();
        match name(&entry["type"]) {
            "alternatives" => return children.any(|child| self.expand(child, open)),
            "sequence" => return children.all(|child| self.expand(child, open)),
            "group" => children.for_each(|child| _ = self.expand(child, open)),
            "tag" if entry["expand"] == true => {
                open.extend(Tags::current().items(name(&entry["name"])).map(|kind| (entry, Some(kind))))
            }
            _ => open.push((entry, None)),
        }
        true
    }

    fn number(&mut self, provider: &Value) -> f64 {
        let number = match name(&provider["type"]) {
            _ if provider.is_number() || provider.is_null() => provider.as_f64().unwrap_or(0.0),
            "constant" => self.number(&provider["value"]),
            "binomial" => {
                let (tries, odds) = (self.whole(&provider["n"]), self.number(&provider["p"]));
                self.successes(tries, odds).into()
            }
            _ => {
                let (min, max) = (self.number(&provider["min"]), self.number(&provider["max"]));
                min + (max - min) * self.rng.r#gen::<f64>()
            }
        };
        number.clamp(-MAX_NUMBER, MAX_NUMBER)
    }

    /// A uniform whole number can be either of its ends.
    fn whole(&mut self, provider: &Value) -> i32 {
        if provider.get("max").is_none() {
            return self.number(provider).round() as i32;
        }
        let (min, max) = (self.whole(&provider["min"]), self.whole(&provider["max"]));
        self.rng.gen_range(min..=max.max(min))
    }

    fn successes(&mut self, tries: i32, odds: f64) -> i32 {
        (0..tries).filter(|_| self.rng.r#gen::<f64>() < odds).count() as i32
    }

    fn block_entity(&self) -> Option<&Compound> {
        self.context.block.and_then(|(chunks, position)| chunks.block_entity(position))
    }

    fn tool_level(&self, enchantment: &str) -> i32 {
        skyholm_data::enchantment::level(self.context.tool, enchantment)
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn name(value: &Value) -> &str {
    short_id(value.as_str().unwrap_or(""))
}
