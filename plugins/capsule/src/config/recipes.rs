//! The recipes: ours, as a data pack's files of the same names change them, and one for each prefab.

use std::collections::BTreeMap;

use serde_json::Value as Json;
use skyholm_data::recipe::Ingredient;
use skyholm_data::{Value, short_id};
use skyholm_formats::pack::{Node, Pack};
use skyholm_formats::text_file;
use skyholm_game::{Layout, is_switched_off, read_ingredient};

use super::Listing;
use crate::prelude::*;
use crate::{base, gifts, item};

const PREFAB_FILE: &str = "capsule/prefab_blueprint_recipe.json";
const DIGITS: [char; 3] = ['1', '2', '3'];

#[derive(Default)]
pub struct Recipes {
    /// Empty capsules, and the base.
    pub shaped: Vec<(Layout, ItemStack)>,
    pub prefabs: Vec<Prefab>,
    /// Each of these is `None` or `false` if a pack has switched it off.
    pub blueprint: Option<Layout>,
    pub upgrade: Option<Ingredient>,
    pub recovery: Option<Ingredient>,
    pub has_clear: bool,
    pub has_dye: bool,
    pub has_blueprint_change: bool,
}

pub struct Prefab {
    pub layout: Layout,
    /// One for each cell that holds a material. They are not used up.
    pub materials: Vec<ItemKind>,
    pub blueprint: ItemStack,
    pub cost: String,
}

impl Recipes {
    pub(super) fn read(pack: &Pack, prefabs: &[Listing]) -> Self {
        let built_in = pack.built_in("built-in recipes", include_str!("recipes.json5"));
        let documents: Vec<_> = pack
            .data
            .all("recipes", &["json"])
            .into_iter()
            .filter_map(|(id, files)| {
                let file = files.last()?;
                let bytes = pack.data.read(file, text_file::MAX_TEXT_BYTES).ok()?;
                let is_ours = id.starts_with("capsule:") || text_file::decode(&bytes).contains("\"capsule:");
                // The game has passed it over, for naming a mod's things.
                is_ours.then(|| pack.withdraw(|problem| problem.file == file.shown))?;
                Some((id, pack.data_json(file)))
            })
            .collect();
        let mut all: BTreeMap<_, _> = built_in.root().entries().collect();
        all.extend(documents.iter().map(|(id, document)| (id.as_str(), document.root())));
        let (mut recipes, mut has_prefabs) = (Self::default(), false);
        for root in all.into_values().filter(|&root| root.exists() && !is_switched_off(root)) {
            let ingredient = || {
                root.require("ingredients").items().last().and_then(|own| read_ingredient(own, &pack.tags))
            };
            match root.require("type").text().map(short_id) {
                Some("crafting_shaped") => recipes.shaped.extend(
                    result(root.require("result"))
                        .and_then(|made| Some((Layout::read(root, &pack.tags, &[])?, made))),
                ),
                Some("capsule:blueprint_capsule") => {
                    recipes.blueprint = Layout::read(root, &pack.tags, &[('c', Some(item::LOOK))])
                }
                Some("capsule:upgrade_capsule") => recipes.upgrade = ingredient(),
                Some("capsule:recovery_capsule") => recipes.recovery = ingredient(),
                Some("capsule:clear_capsule") => recipes.has_clear = true,
                Some("capsule:dye_capsule") => recipes.has_dye = true,
                Some("capsule:blueprint_change") => recipes.has_blueprint_change = true,
                Some("capsule:aggregate_all_prefabs") => has_prefabs = true,
                Some(other) => {
                    root.get("type").warn(format!("`{other}` cannot make a capsule, so it is passed over"))
                }
                None => {}
            }
        }
        let given = pack.find_config(PREFAB_FILE).map(|path| pack.json_file(&path));
        let default = pack.built_in("built-in recipes", include_str!("prefab_recipe.json5"));
        let root = given.as_ref().map_or(default.root(), |given| given.root().or(default.root()));
        if has_prefabs && !is_switched_off(root) {
            recipes.prefabs = prefab_recipes(pack, root, prefabs).unwrap_or_default();
        }
        recipes
    }
}

fn result(node: Node) -> Option<ItemStack> {
    match node.require("item").text()? {
        item::ID => Some(Capsule::from_mod(tag_of(node.get("nbt"))).into_stack()),
        base::ID => Some(base::item().with_count(node.get("count").int(1..=64).unwrap_or(1) as u8)),
        other => node.get("item").foreign("recipe with a capsule in it for", other, [item::ID, base::ID]),
    }
}

/// Forge takes NBT as text or as JSON.
fn tag_of(node: Node) -> Compound {
    if node.json().is_some_and(Json::is_string) {
        return node.snbt().unwrap_or_default();
    }
    let value = |node: Node| match node.json()? {
        Json::Object(_) => Some(Value::from(tag_of(node))),
        Json::Bool(flag) => Some((*flag).into()),
        Json::String(text) => Some(text.as_str().into()),
        _ => node.int(i32::MIN..=i32::MAX).map(Value::from),
    };
    node.entries().filter_map(|(key, node)| Some((key.to_owned(), value(node)?))).collect()
}

fn prefab_recipes(pack: &Pack, root: Node, listings: &[Listing]) -> Option<Vec<Prefab>> {
    let layout_of = |materials: &[ItemKind]| {
        let given: Vec<_> = DIGITS
            .into_iter()
            .zip(0..)
            .map(|(digit, index)| (digit, materials.get(index).copied()))
            .collect();
        Layout::read(root, &pack.tags, &given)
    };
    layout_of(&[ItemKind::Stone; 3])?;
    let pattern: String = root.get("pattern").items().filter_map(Node::text).collect();
    let colour = root.get("result.nbt.display.color").int(0..=0xff_ffff).unwrap_or(item::BLUEPRINT_COLOUR);
    let mut chosen: Vec<(&Listing, Vec<ItemKind>)> = Vec::new();
    for listing in listings
        .iter()
        .filter(|own| own.group.as_deref().is_none_or(|group| matches!(group, "minecraft" | "capsule")))
    {
        let entries = listing.cost.entries().into_iter().filter(|own| own.0.nbt.is_none());
        let commonest: Vec<_> = entries.map(|own| own.0.item).take(DIGITS.len()).collect();
        let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        let mut orders = orders
            .iter()
            .map(|order| order.iter().filter_map(|&index| commonest.get(index).copied()).collect::<Vec<_>>());
        let is_free =
            |materials: &Vec<_>| !materials.is_empty() && chosen.iter().all(|other| other.1 != *materials);
        match orders.find(is_free) {
            Some(materials) => chosen.push((listing, materials)),
            None => pack.warn(
                listing.name.as_ref(),
                "its materials do not tell it from other prefabs, so it has no recipe",
            ),
        }
    }
    let prefabs = chosen.iter().filter_map(|(listing, all)| {
        let is_unique =
            |start: &&[ItemKind]| chosen.iter().filter(|other| other.1.starts_with(start)).count() == 1;
        let used = (1..all.len()).map(|count| &all[..count]).find(is_unique).unwrap_or(all);
        let cells =
            pattern.chars().filter_map(|symbol| used.get(DIGITS.iter().position(|&digit| digit == symbol)?));
        Some(Prefab {
            layout: layout_of(used)?,
            materials: cells.copied().collect(),
            blueprint: gifts::blueprint(gifts::of_listing(listing)).coloured(colour).into_stack(),
            cost: listing.cost.describe(),
        })
    });
    Some(prefabs.collect())
}
