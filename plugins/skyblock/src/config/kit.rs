//! The starter items, and what becomes of a player's own.

use serde_json::Value as Json;
use skyholm_data::nbt::compound;
use skyholm_data::{List, Value, item};
use skyholm_formats::pack::{Node, Pack};
use skyholm_game::Outfit;
use skyholm_plugin::*;

use super::file;

/// The mod's names for where a starter item goes. `None` is any of the 36 slots.
pub const SLOTS: [(&str, Option<Outfit>); 6] = [
    ("mainhand", None),
    ("offhand", Some(Outfit::OffHand)),
    ("head", Some(Outfit::Head)),
    ("chest", Some(Outfit::Chest)),
    ("legs", Some(Outfit::Legs)),
    ("feet", Some(Outfit::Feet)),
];

pub struct Kit {
    pub items: Vec<(Option<Outfit>, ItemStack)>,
    pub occasion: Occasion,
    pub clears_first_inventory: bool,
    pub drops_on_leaving: bool,
}

/// When the items are given.
#[derive(Clone, Copy, PartialEq)]
pub enum Occasion {
    EachNewTeam,
    FirstTeam,
    FirstJoin,
}

impl Kit {
    pub fn load(pack: &Pack, inventory: Node) -> Self {
        let [new, old] = ["starter_inventory.json5", "starter_item.json"].map(|name| file(pack, name));
        let root = new.root().or(old.root());
        if root.get("curios_items").items().next().is_some() {
            root.get("curios_items").warn("these need the Curios mod, so they are passed over");
        }
        let mut items: Vec<(Option<Outfit>, _)> = Vec::new();
        for entry in root.get("items").items() {
            let slot = entry.get("Slot").choice(&SLOTS).flatten();
            let (stack, room) = (read_stack(entry), if slot.is_some() { 1 } else { 36 });
            if items.iter().filter(|own| own.0 == slot).count() < room {
                items.extend(stack.map(|stack| (slot, stack)));
            } else {
                entry.error(format!("that `Slot` has room for {room} only"));
            }
        }
        let occasions = [("spawn", Occasion::FirstJoin), ("team", Occasion::FirstTeam)];
        Self {
            items,
            occasion: inventory
                .get("initialInventoryType")
                .choice(&occasions)
                .unwrap_or(Occasion::EachNewTeam),
            clears_first_inventory: inventory.any(&["clearInv", "clearInitialInventory"]).flag(false),
            drops_on_leaving: inventory.get("dropItems").flag(true),
        }
    }
}

/// `{item, count, nbt}`, or since 1.21 `{Item: {id, count, components}}`.
fn read_stack(entry: Node) -> Option<ItemStack> {
    let (holder, key) = if entry.get("Item").exists() { (entry.get("Item"), "id") } else { (entry, "item") };
    let (id, nbt, components) = (holder.require(key), holder.get("nbt"), holder.get("components").json());
    let count = holder.get("count").int(1..=127).unwrap_or(1);
    let mut saved = compound! { "id" => id.text()?, "Count" => count as i8 };
    match nbt.json() {
        Some(json) if json.is_object() => drop(saved.insert("tag", to_nbt(json, 0))),
        Some(_) => drop(saved.insert("tag", nbt.snbt()?)),
        None => {}
    }
    saved.extend(components.map(|json| ("components".to_owned(), to_nbt(json, 0))));
    let stack = id.stack_of(saved)?;
    let most = item::by_name(id.text()?).map_or(64, ItemKind::max_stack);
    if stack.count() > most {
        holder.get("count").warn(format!("a stack of that holds {most}, so no more are given"));
    }
    Some(stack.clone().with_count(stack.count().min(stack.item.max_stack())))
}

fn to_nbt(json: &Json, depth: usize) -> Value {
    const MAX_DEPTH: usize = 64;
    const MAX_CHARACTERS: usize = 10_000;
    let cut = |text: &str| text.chars().take(MAX_CHARACTERS).collect::<String>();
    match json {
        Json::Bool(flag) => (*flag).into(),
        Json::Number(number) => number
            .as_i64()
            .and_then(|whole| i32::try_from(whole).ok())
            .map_or(Value::Double(number.as_f64().unwrap_or(0.0)), Value::Int),
        Json::String(text) => cut(text).into(),
        Json::Array(all) if depth < MAX_DEPTH => {
            skyholm_data::nbt::snbt::list_from(all.iter().map(|own| to_nbt(own, depth + 1)).collect()).into()
        }
        Json::Object(all) if depth < MAX_DEPTH => {
            Compound::from_iter(all.iter().map(|(key, own)| (cut(key), to_nbt(own, depth + 1)))).into()
        }
        _ => List::End.into(),
    }
}
