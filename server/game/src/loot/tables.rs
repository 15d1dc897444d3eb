//! Finding a loot table: in the data packs, or else among the built-in ones.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use bevy_ecs::prelude::*;
use serde_json::Value;
use skyholm_data::{ItemKind, item, short_id};
use skyholm_formats::pack::{Node, Pack};
use skyholm_host::packs::Loaded;

use super::REPLACED_TABLE_IDS;
use super::checks::{Checker, check_name};

const ENTRIES: [&str; 8] =
    ["alternatives", "dynamic", "empty", "group", "item", "loot_table", "sequence", "tag"];
const NUMERIC_KEYS: [&str; 8] = ["bonus_rolls", "chance", "count", "levels", "max", "min", "rolls", "weight"];

/// The packs' tables, and the built-in ones that have been asked for, by id without `minecraft:`.
#[derive(Resource)]
pub struct Tables(Mutex<HashMap<String, Arc<Value>>>);

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    let files = pack.data.all("loot_tables", &["json"]);
    let exists = |id: &str| {
        files.contains_key(&skyholm_data::full_id(id))
            || skyholm_data::loot::table(id).is_some()
            || REPLACED_TABLE_IDS.contains(&id)
    };
    let tables = files.iter().filter_map(|(id, files)| {
        let document = pack.data_json(files.last()?);
        check_modifiers(document.root());
        for pool in document.root().get("pools").items() {
            pool.require("rolls");
            check_modifiers(pool);
            pool.require("entries").items().for_each(|entry| check_entry(entry, &exists));
        }
        Some((short_id(id).to_owned(), Arc::new(with_numbers(document.root(), "")?)))
    });
    loaded.provide(Tables(Mutex::new(tables.collect())));
}

impl Tables {
    pub fn find(&self, id: &str) -> Option<Arc<Value>> {
        let (mut tables, id) = (self.0.lock().unwrap_or_else(PoisonError::into_inner), short_id(id));
        if !tables.contains_key(id) {
            tables.insert(
                id.to_owned(),
                serde_json::from_str(&skyholm_data::loot::table(id)?).map(Arc::new).ok()?,
            );
        }
        tables.get(id).cloned()
    }

    pub fn names(&self) -> Vec<String> {
        let tables = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let all: std::collections::BTreeSet<_> =
            skyholm_data::loot::names().map(String::from).chain(tables.keys().cloned()).collect();
        all.into_iter().collect()
    }
}

/// A copy in which numbers that were typed in quotes are numbers.
fn with_numbers(node: Node, key: &str) -> Option<Value> {
    Some(match node.json()? {
        Value::Object(_) => {
            node.entries().filter_map(|(key, child)| Some((key, with_numbers(child, key)?))).collect()
        }
        Value::Array(_) => node.items().filter_map(|child| with_numbers(child, key)).collect(),
        Value::String(_) if NUMERIC_KEYS.contains(&key) => node.number()?.into(),
        other => other.clone(),
    })
}

fn check_entry(entry: Node, exists: &dyn Fn(&str) -> bool) {
    check_modifiers(entry);
    match check_name(entry.require("type"), "type of entry", &ENTRIES) {
        Some("item")
            if let Some(id) = entry.require("name").text().filter(|id| item::by_name(id).is_none())
                && entry.pack().data.plugin_item(id).is_none() =>
        {
            entry.get("name").foreign::<()>("item", id, ItemKind::ALL.map(ItemKind::to_str));
        }
        Some("loot_table")
            if let Some(id) = entry.any(&["name", "value"]).text().filter(|id| !exists(id)) =>
        {
            entry.warn(format!("no pack has the loot table `{id}`, so this gives nothing"));
        }
        _ => entry.get("children").items().for_each(|child| check_entry(child, exists)),
    }
}

fn check_modifiers(holder: Node) {
    Checker::OF_TABLES.check(holder.get("conditions"), "[condition]");
    Checker::OF_TABLES.check(holder.get("functions"), "[function]");
}
