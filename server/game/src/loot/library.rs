//! The packs' predicates and item modifiers, and how the rest of the game asks them.

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use serde_json::Value;
use skyholm_data::nbt::{self, MAX_STORED_DEPTH, snbt};
use skyholm_data::{full_id, short_id};
use skyholm_formats::pack::Pack;
use skyholm_host::level::Level;
use skyholm_host::packs::Loaded;

use super::entities::is_entity;
use super::{Checker, Loot, LootContext, Roll};
use crate::menus::MAX_ITEM_NBT_BYTES;
use crate::places::chance_at;
use crate::prelude::*;

const PREDICATES: &str = "predicates";
const MODIFIERS: &str = "item_modifiers";

/// Files are kept by id without `minecraft:`.
#[derive(Resource)]
pub struct Library {
    pub predicates: BTreeMap<String, Value>,
    pub modifiers: BTreeMap<String, Value>,
    /// The NBT that files hold as text, once it has been asked for.
    parsed: Mutex<HashMap<String, Option<Arc<Compound>>>>,
    /// Tells apart the questions of one tick, which cannot draw on the game's generator.
    question_count: AtomicU32,
}

impl Library {
    pub fn of(world: &World) -> &Self {
        world.resource()
    }

    pub fn snbt(&self, text: &Value) -> Option<Arc<Compound>> {
        let (text, mut parsed) = (text.as_str()?, self.parsed.lock().unwrap_or_else(PoisonError::into_inner));
        if !parsed.contains_key(text) {
            parsed.insert(text.to_owned(), snbt::parse(text).ok().map(Arc::new));
        }
        parsed[text].clone()
    }
}

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    let read = |folder, shape| {
        let files = pack.data.all(folder, &["json"]).into_iter().filter_map(|(id, files)| {
            let document = pack.data_json(files.last()?);
            document.root().one_or_many().for_each(|own| Checker::STRICT.check(own, shape));
            Some((short_id(&id).to_owned(), document.root().json()?.clone()))
        });
        files.collect()
    };
    let (predicates, modifiers) = (read(PREDICATES, "condition"), read(MODIFIERS, "function"));
    loaded.provide(Library { predicates, modifiers, parsed: Mutex::default(), question_count: 0.into() });
}

/// Whether a data pack has this predicate.
pub fn has_predicate(pack: &Pack, id: &str) -> bool {
    pack.data.find(PREDICATES, id, &["json"]).is_some()
}

/// Whether a data pack has this item modifier.
pub fn has_modifier(pack: &Pack, id: &str) -> bool {
    pack.data.find(MODIFIERS, id, &["json"]).is_some()
}

/// The id of every predicate.
pub fn predicate_names(world: &World) -> Vec<String> {
    Library::of(world).predicates.keys().map(|id| full_id(id)).collect()
}

/// The id of every item modifier.
pub fn modifier_names(world: &World) -> Vec<String> {
    Library::of(world).modifiers.keys().map(|id| full_id(id)).collect()
}

/// Whether a predicate holds for an entity at a place. `None` if there is no such predicate.
pub fn test_predicate(world: &World, id: &str, entity: Option<Entity>, at: Location) -> Option<bool> {
    let file = Library::of(world).predicates.get(short_id(id))?;
    let context = LootContext { entity, origin: Some(at), ..Default::default() };
    Roll::new(world, &context, &mut chance(world)).follow(file, Roll::all_hold)
}

/// What a modifier makes of a stack, which is nothing if it takes the count to 0. `None` if there is no such modifier.
///
/// The count stays within a stack's size. A result whose tag could not be sent or saved leaves the stack as it was.
pub fn apply_modifier(
    world: &World,
    id: &str,
    stack: ItemStack,
    entity: Option<Entity>,
    at: Location,
) -> Option<Option<ItemStack>> {
    let file = Library::of(world).modifiers.get(short_id(id))?;
    let context = LootContext { entity, origin: Some(at), ..Default::default() };
    let mut loot = Loot { count: stack.count().into(), stack: stack.clone() };
    Roll::new(world, &context, &mut chance(world)).follow(file, |roll, file| roll.apply(file, &mut loot));
    Some(if loot.stack.nbt.as_ref().is_none_or(is_sound) { loot.stacks().next() } else { Some(stack) })
}

/// Whether a list of conditions holds.
pub fn all_hold(world: &World, conditions: &Value, context: &LootContext) -> bool {
    Roll::new(world, context, &mut chance(world)).all_hold(conditions)
}

/// Whether an entity passes what a criterion asks of it: a list of conditions, or a predicate on the entity.
pub fn fits(world: &World, wanted: &Value, entity: Option<Entity>, origin: Option<Location>) -> bool {
    match wanted.as_array() {
        Some(all) if all.is_empty() => true,
        Some(_) => {
            entity.is_some() && all_hold(world, wanted, &LootContext { entity, origin, ..Default::default() })
        }
        None => is_entity(world, wanted, entity, origin),
    }
}

/// NBT has no room for a string of more than 65,535 bytes.
fn is_sound(tag: &Compound) -> bool {
    tag.written_size("") <= MAX_ITEM_NBT_BYTES
        && nbt::depth(tag) <= MAX_STORED_DEPTH
        && tag.to_binary(std::io::sink(), "").is_ok()
}

fn chance(world: &World) -> rand::rngs::StdRng {
    let question = Library::of(world).question_count.fetch_add(1, Ordering::Relaxed);
    chance_at(world, [question as i32, i32::MIN, 0], world.resource::<Level>().age())
}
