//! The one interpreter of loot tables, predicates and item modifiers, whose conditions advancements use too.
//! It reads vanilla's JSON, with or without `minecraft:` prefixes.

mod checks;
mod conditions;
mod copying;
mod damage;
mod entities;
mod extensions;
mod functions;
mod items;
mod json;
mod library;
mod numbers;
mod places;
mod tables;

use std::collections::HashMap;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use serde_json::Value;
use skyholm_data::tags::Tags;
use skyholm_data::{BlockPos, Compound, ItemKind, ItemStack, List, item};
use skyholm_formats::pack::Pack;
use skyholm_host::entity::Location;
use skyholm_host::packs::Loaded;
use skyholm_host::player::Player;
use skyholm_world::ChunkMap;

pub(crate) use self::checks::Checker;
pub use self::checks::claim;
pub(crate) use self::damage::{is_damage, is_source};
pub(crate) use self::entities::has_effects;
use self::extensions::Extensions;
pub use self::extensions::{add_condition, add_function, add_items, add_roll, add_table, replace_tables};
pub(crate) use self::items::is_item;
pub(crate) use self::json::{is_within, list, name};
pub(crate) use self::library::{all_hold, fits};
pub use self::library::{
    apply_modifier, has_modifier, has_predicate, modifier_names, predicate_names, test_predicate,
};
pub(crate) use self::places::{has_properties, is_distance, is_place};
use self::tables::Tables;
use crate::hooks::Hit;

/// How deep tables may refer to one another, which also ends a cycle.
const MAX_DEPTH: usize = 16;
/// Bounds a pool's rolls, a binomial's tries and a count.
const MAX_NUMBER: f64 = 4096.0;
/// Bounds the picks of one roll, however its tables multiply them, and the stacks that it gives.
const MAX_PICKS: usize = 4096;
/// Bounds how often one roll follows a `reference`, however the files multiply them.
const MAX_REFERENCES: usize = 4096;
/// How deep conditions may lie within one another, across files too. It keeps them within the stack.
const MAX_NESTING: usize = 128;
/// Within a table that replaces another, these name that other.
const REPLACED_TABLE_IDS: [&str; 2] = ["apoli:replaced_loot_table", "origins:replaced_loot_table"];

/// What a table can ask about. Whatever is left out fails the conditions that need it.
#[derive(Clone, Copy, Default)]
pub struct LootContext<'a> {
    /// The block that is broken, while it still stands.
    pub block: Option<(&'a ChunkMap, BlockPos)>,
    /// What it is broken, or an entity killed, with.
    pub tool: Option<&'a ItemStack>,
    /// Whether a player does it.
    pub by_player: bool,
    /// Whether a fishing line is in water wide and deep enough for treasure.
    pub is_in_open_water: bool,
    /// The player's luck.
    pub luck: f64,
    /// Vanilla's `this`: the mob that has died, or whoever digs, fishes, opens or is asked about.
    pub entity: Option<Entity>,
    /// Where it happens.
    pub origin: Option<Location>,
    /// Whoever killed the entity.
    pub killer: Option<Entity>,
    /// What it died of.
    pub hit: Option<Hit>,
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
    nesting: usize,
    /// The predicates and modifiers that are being followed. One that comes round again does nothing.
    referred: Vec<&'a Value>,
    reference_count: usize,
    /// The tables whose replacements are being rolled.
    replaced: Vec<String>,
}

pub(crate) fn load(pack: &Pack, loaded: &mut Loaded) {
    tables::load(pack, loaded);
    library::load(pack, loaded);
}

/// The id of every table.
pub fn names(world: &World) -> Vec<String> {
    world.resource::<Tables>().names()
}

/// Rolls the table with this id, if there is one.
pub fn roll(world: &World, id: &str, context: &LootContext, rng: &mut StdRng) -> Option<Vec<ItemStack>> {
    let made = Roll::new(world, context, rng).table(id)?;
    let mut stacks: Vec<_> = made.iter().flat_map(Loot::stacks).take(MAX_PICKS).collect();
    for (owner, add) in &Extensions::of(world).rolls {
        stacks.extend(extensions::ask(owner, || add(world, id, rng)).flatten());
    }
    Some(stacks)
}

impl Loot {
    /// In stacks of the size that its item comes in.
    fn stacks(&self) -> impl Iterator<Item = ItemStack> {
        let (count, size) = (self.count.min(MAX_NUMBER as i32), i32::from(self.stack.item.max_stack()));
        (0..count)
            .step_by(size as usize)
            .map(move |done| self.stack.clone().with_count((count - done).min(size) as u8))
    }
}

impl<'a> Roll<'a> {
    fn new(world: &'a World, context: &'a LootContext<'a>, rng: &'a mut StdRng) -> Self {
        let (depth, pick_count, nesting, referred, reference_count, replaced) = Default::default();
        Self { world, context, rng, depth, pick_count, nesting, referred, reference_count, replaced }
    }

    /// The table with an id, or the one that a plugin puts in its place.
    fn table(&mut self, id: &str) -> Option<Vec<Loot>> {
        if REPLACED_TABLE_IDS.contains(&id) {
            let original = self.replaced.last()?.clone();
            return self.own_table(&original);
        }
        let holder = self.context.killer.or(self.context.entity);
        let is_replaced = self.replaced.iter().any(|own| own == id);
        let other = holder
            .filter(|_| !is_replaced)
            .and_then(|own| extensions::replacement(self.world, id, own, self.context));
        let Some(other) = other else { return self.own_table(id) };
        self.replaced.push(id.to_owned());
        let made = self.own_table(&other);
        self.replaced.pop();
        made.or_else(|| self.own_table(id))
    }

    fn own_table(&mut self, id: &str) -> Option<Vec<Loot>> {
        let supplied = || Extensions::of(self.world).tables.get(id).cloned();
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
                let supplied = || Extensions::of(self.world).items.iter().find_map(|find| find(id));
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

    /// Follows a `reference` to a file, unless that would go round in a circle or beyond the limits.
    fn follow<T>(&mut self, file: &'a Value, read: impl FnOnce(&mut Self, &'a Value) -> T) -> Option<T> {
        self.reference_count += 1;
        let is_cycle = self.referred.iter().any(|&own| std::ptr::eq(own, file));
        (!is_cycle && self.referred.len() < MAX_DEPTH && self.reference_count <= MAX_REFERENCES)
            .then_some(())?;
        self.referred.push(file);
        let result = read(self, file);
        self.referred.pop();
        Some(result)
    }

    /// The entity that a condition or function means by a word. The built-in tables have a later game's words.
    fn entity(&self, word: &Value) -> Option<Entity> {
        let LootContext { entity, killer, hit, .. } = *self.context;
        match name(word) {
            "this" => entity,
            "killer" | "attacker" => killer,
            "direct_killer" | "direct_attacker" => hit.and_then(|hit| hit.direct).or(killer),
            "killer_player" | "attacking_player" => {
                killer.filter(|&own| self.world.get::<Player>(own).is_some())
            }
            _ => None,
        }
    }

    fn block_entity(&self) -> Option<&Compound> {
        self.context.block.and_then(|(chunks, position)| chunks.block_entity(position))
    }

    fn tool_level(&self, enchantment: &str) -> i32 {
        skyholm_data::enchantment::level(self.context.tool, enchantment)
    }
}
