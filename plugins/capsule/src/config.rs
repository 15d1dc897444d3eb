//! `capsule-common.toml`, and all else that is loaded with it.

mod library;
mod recipes;
mod whitelist;

use std::collections::HashSet;
use std::sync::Arc;

use skyholm_data::enchantment::{self, Enchantment};
use skyholm_data::tags::Registry;
use skyholm_data::turn::Mirror;
use skyholm_data::{block, full_id};
use skyholm_formats::pack::{Node, Pack};
use skyholm_host::packs::Loaded;

pub use self::library::{Library, Listing};
pub use self::recipes::Recipes;
pub use self::whitelist::Whitelist;
use crate::prelude::*;

const FILE: &str = "capsule-common.toml";
const LOOT_TABLES: &str = "abandoned_mineshaft bastion_bridge bastion_hoglin_stable bastion_other bastion_treasure \
    buried_treasure desert_pyramid end_city_treasure igloo_chest jungle_temple jungle_temple_dispenser pillager_outpost \
    shipwreck_treasure simple_dungeon stronghold_corridor stronghold_crossing stronghold_library underwater_ruin_big \
    underwater_ruin_small village/village_armorer village/village_temple village/village_toolsmith \
    village/village_weaponsmith woodland_mansion";
/// The game's categories of items, each with an enchantment that suits just that one.
const CATEGORIES: [(&str, &str); 15] = [
    ("null", ""),
    ("ARMOR", "protection"),
    ("ARMOR_FEET", "feather_falling"),
    ("ARMOR_LEGS", "swift_sneak"),
    ("ARMOR_CHEST", "thorns"),
    ("ARMOR_HEAD", "respiration"),
    ("WEAPON", "knockback"),
    ("DIGGER", "fortune"),
    ("FISHING_ROD", "lure"),
    ("TRIDENT", "loyalty"),
    ("BREAKABLE", "unbreaking"),
    ("BOW", "power"),
    ("WEARABLE", "binding_curse"),
    ("CROSSBOW", "multishot"),
    ("VANISHABLE", "vanishing_curse"),
];
/// The ender pearls that Recall uses up.
const RARITIES: [(&str, usize); 4] = [("COMMON", 0), ("UNCOMMON", 1), ("RARE", 1), ("VERY_RARE", 2)];

#[derive(Clone, Copy, PartialEq)]
pub enum StarterMode {
    Random,
    All,
    None,
}

pub struct Config {
    pub starter_mode: StarterMode,
    pub allows_blueprint_loot: bool,
    pub allows_mirror: bool,
    pub loot_tables: HashSet<String>,
    pub recall_pearl_count: usize,
    /// An enchantment that suits the other items that can have Recall.
    pub recall_category: Option<&'static Enchantment>,
    pub activation_ticks: u64,
    pub upgrade_limit: i32,
    pub library: Library,
    pub whitelist: Whitelist,
    pub recipes: Recipes,
    /// For a plain capsule, and for an overpowered one.
    excluded: [Kinds; 2],
    overridable: Kinds,
}

/// By each kind's number.
struct Kinds(Vec<bool>);

#[derive(Resource)]
pub struct InForce(pub Arc<Config>);

impl Config {
    pub fn of(world: &World) -> Arc<Self> {
        world.resource::<InForce>().0.clone()
    }

    pub fn excludes(&self, state: BlockState, is_overpowered: bool) -> bool {
        self.excluded[usize::from(is_overpowered)].has(state)
    }

    pub fn is_overridable(&self, state: BlockState) -> bool {
        state.is_air() || self.overridable.has(state)
    }

    pub fn turn_of(&self, capsule: &Capsule) -> Turn {
        let turn = capsule.turn();
        Turn { mirror: if self.allows_mirror { turn.mirror } else { Mirror::None }, ..turn }
    }
}

impl Kinds {
    fn of(kinds: impl Iterator<Item = BlockKind>) -> Self {
        let mut all = vec![false; BlockKind::ALL.len()];
        kinds.for_each(|kind| all[usize::from(kind.to_raw())] = true);
        Self(all)
    }

    fn has(&self, state: BlockState) -> bool {
        self.0[usize::from(state.to_kind().to_raw())]
    }
}

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    let document = pack.config(FILE);
    let [loot, enchants, balance] = ["loot", "enchants", "balance"].map(|table| document.root().get(table));
    if let Some(path) = pack.find_config("capsule.cfg").filter(|_| pack.find_config(FILE).is_none()) {
        pack.warn(&path, &format!("the settings of 1.12 are not read, so put them in {FILE}"));
    }
    let whitelist = Whitelist::read(pack);
    let library = Library::read(pack, loot, &whitelist, loaded.needs_everything);
    let tables = loot.get("lootTablesList");
    let default_tables = LOOT_TABLES
        .split_whitespace()
        .filter(|_| !tables.exists())
        .map(|name| format!("minecraft:chests/{name}"));
    let config = Config {
        starter_mode: starter_mode(loot.get("starterMode")),
        allows_blueprint_loot: loot.get("allowBlueprintReward").flag(true),
        allows_mirror: loot.get("allowMirror").flag(true),
        loot_tables: tables.items().filter_map(Node::text).map(full_id).chain(default_tables).collect(),
        recall_pearl_count: enchants.get("recallEnchantRarity").choice(&RARITIES).unwrap_or(1),
        recall_category: enchants.get("recallEnchantType").choice(&CATEGORIES).and_then(enchantment::by_name),
        activation_ticks: balance.get("previewDisplayDuration").int(0..=i32::MAX).unwrap_or(120) as u64,
        upgrade_limit: balance.get("capsuleUpgradesLimit").int(0..=i32::MAX).unwrap_or(10),
        excluded: [
            excluded(
                pack,
                balance.get("excludedBlocks"),
                &["bedrock", "spawner", "end_portal", "end_portal_frame"],
            ),
            excluded(pack, balance.get("opExcludedBlocks"), &["bedrock"]),
        ],
        overridable: overridable(pack, balance.get("overridableBlocks")),
        recipes: Recipes::read(pack, &library.prefabs),
        library,
        whitelist,
    };
    let is_ours = |message: &str| {
        [crate::item::ID, crate::base::ID].iter().any(|id| message.contains(&format!("has no `{id}`")))
    };
    pack.withdraw(|problem| is_ours(&problem.message));
    loaded.provide(InForce(Arc::new(config)));
}

fn starter_mode(node: Node) -> StarterMode {
    match node.text().map(str::to_lowercase).as_deref() {
        None | Some("random") => StarterMode::Random,
        Some("all") => StarterMode::All,
        Some("none" | "") => StarterMode::None,
        Some(_) => {
            node.warn("this is neither `random` nor `all`, so no starter is given");
            StarterMode::None
        }
    }
}

/// Another mod's entries match nothing, and are not worth a warning.
fn excluded(pack: &Pack, list: Node, defaults: &[&str]) -> Kinds {
    let named = |node: Node| {
        let id = full_id(node.text()?.trim_start_matches('#'));
        let mut kinds: Vec<_> =
            pack.tags.blocks(&id).chain(block::by_name(&id).map(BlockState::to_kind)).collect();
        kinds.extend(BlockKind::ALL.into_iter().filter(|_| id == "minecraft:"));
        if kinds.is_empty() && id.starts_with("minecraft:") {
            node.foreign::<()>("block", &id, BlockKind::ALL.map(BlockKind::to_str));
        }
        Some(kinds)
    };
    let defaults = defaults
        .iter()
        .chain(&["structure_void"])
        .filter(|_| !list.exists())
        .filter_map(|name| BlockKind::from_str(name));
    Kinds::of(
        list.items().filter_map(named).flatten().chain(defaults).chain(pack.tags.blocks("capsule:excluded")),
    )
}

fn overridable(pack: &Pack, old_list: Node) -> Kinds {
    const TAG: &str = "capsule:overridable";
    if old_list.exists() {
        old_list.warn(format!("the mod for 1.20.1 does not read this either. It uses the block tag `{TAG}`"));
    }
    let files = pack.data.all("tags/blocks", &["json"]).remove(TAG).unwrap_or_default();
    let is_replaced = pack.tags.members(Registry::Block, TAG).is_some()
        && files.iter().any(|file| pack.data_json(file).root().get("replace").flag(false));
    let defaults = ["leaves", "replaceable", "snow"].into_iter().filter(|_| !is_replaced);
    Kinds::of(defaults.chain([TAG]).flat_map(|tag| pack.tags.blocks(tag)))
}
