//! Creature files: a modded mob's figures, its drops, and where it may spawn.

use std::collections::{BTreeMap, HashMap};

use skyholm_data::nbt::compound;
use skyholm_data::{CompoundExt, full_id, item};
use skyholm_formats::upgrade::{FLATTENED_VERSION, Upgrade};
use skyholm_game::{ExtraDrop, Figures, KnownMobs, MAX_DROP_AMOUNT, MAX_DROP_COUNT};

use crate::config::FOLDER;
use crate::entries::{DEFAULT_AREA_LIMIT, DEFAULT_WEIGHT, MAX_WEIGHT, find_mob};
use crate::names::plain_id;
use crate::prelude::*;

const MAX_FIGURE: f64 = 1e6;
const MAX_GROUP: i32 = 64;

/// By the id of each one's kind.
pub type Creatures = BTreeMap<String, Arc<Creature>>;

pub struct Creature {
    pub kind: MobKind,
    pub is_enabled: bool,
    /// Shared names, in lower case.
    pub spawners: Vec<String>,
    pub dimensions: Names,
    pub biomes: Names,
    pub ignores_biome: bool,
    pub weight: i32,
    pub area_limit: usize,
    pub group: [u32; 2],
    pub first_day: f64,
    pub despawns: bool,
    pub spawns_in_dark: bool,
    pub spawns_in_light: bool,
}

impl Creature {
    /// With what they say of their kinds, and how many files there are.
    pub fn read_all(pack: &Pack, known: &KnownMobs) -> (Creatures, HashMap<String, Figures>, usize) {
        let (mut creatures, mut all_figures, mut count) = (Creatures::new(), HashMap::new(), 0);
        for path in pack.config_files(&format!("{FOLDER}/creatures")) {
            let document = pack.json_file(&path);
            let (root, name) = (document.root(), document.root().require("name"));
            let Some(id) = name.text().map(|name| format!("{FOLDER}:{}", name.to_lowercase())) else {
                continue;
            };
            count += 1;
            // A dummy is a helper of the mod's, such as what drags a frightened player about.
            let Some(mut kind) =
                (!root.get("dummy").flag(false)).then(|| find_mob(name, &id, known)).flatten()
            else {
                continue;
            };
            let figures = read_figures(root);
            figures.apply(&mut kind);
            all_figures.insert(kind.id.clone(), figures);
            creatures.insert(kind.id.clone(), Arc::new(Self::read(root, kind)));
        }
        (creatures, all_figures, count)
    }

    fn read(root: Node, kind: MobKind) -> Self {
        let node = root.get("spawning");
        let mut biomes = Names::of_biome_types(node.any(&["biomeTags", "biomes"]));
        node.get("biomeIds").words().for_each(|word| biomes.set(&plain_id(&word.0), true));
        let least = node.get("spawnGroupMin").clamped(0..=MAX_GROUP).unwrap_or(1);
        let most = node.get("spawnGroupMax").clamped(0..=MAX_GROUP).unwrap_or(3).max(least);
        Self {
            kind,
            is_enabled: root.get("enabled").flag(true) && node.get("enabled").flag(true),
            spawners: node.get("spawners").words().map(|word| word.0).collect(),
            dimensions: Names::dimensions(node),
            biomes,
            ignores_biome: node.get("ignoreBiome").flag(false),
            weight: node.get("spawnWeight").clamped(-1..=MAX_WEIGHT).unwrap_or(DEFAULT_WEIGHT),
            area_limit: node.get("spawnAreaLimit").number().map_or(DEFAULT_AREA_LIMIT, |own| own as usize),
            group: [least as u32, most as u32],
            first_day: node.get("worldDayMin").number().unwrap_or(-1.0),
            despawns: node.get("despawnNatural").flag(true),
            spawns_in_dark: node.get("spawnsInDark").flag(true),
            spawns_in_light: node.get("spawnsInLight").flag(false),
        }
    }
}

fn read_figures(root: Node) -> Figures {
    let figure = |key| root.get(key).number().map(|own| own.clamp(0.0, MAX_FIGURE));
    Figures {
        health: figure("health").map(|health| health.max(1.0)),
        damage: figure("damage"),
        speed: figure("speed").map(|hundredths| hundredths / 100.0),
        armour: figure("armor"),
        follow_range: figure("sight"),
        knockback_resistance: figure("knockbackResistance").map(|part| part.min(1.0)),
        experience: figure("experience").map(|points| points as i32),
        is_peaceful: root.get("peaceful").exists().then(|| root.get("peaceful").flag(false)),
        drops: read_drops(root.get("drops")),
    }
}

/// Those of mods' items, and those of a variant that cannot be shown, are left out.
pub fn read_drops(list: Node) -> Vec<ExtraDrop> {
    let drops = list.items().filter_map(|node| {
        let is_for_all =
            ["variant", "subspecies"].iter().all(|key| node.get(key).number().unwrap_or(0.0) <= 0.0);
        let stack = stack_named(node, node.require("item").text()?).filter(|_| is_for_all)?;
        let amounts =
            ["minAmount", "maxAmount"].map(|key| node.get(key).clamped(0..=MAX_DROP_AMOUNT).unwrap_or(1));
        Some(ExtraDrop { stack, amounts, chance: node.get("chance").number().unwrap_or(0.0) as f32 })
    });
    let mut drops: Vec<_> = drops.collect();
    if drops.len() > MAX_DROP_COUNT {
        list.warn(format!("only the first {MAX_DROP_COUNT} drops are used"));
        drops.truncate(MAX_DROP_COUNT);
    }
    drops
}

fn stack_named(node: Node, id: &str) -> Option<ItemStack> {
    let (id, metadata) = (full_id(&plain_id(id)), node.get("metadata").number().unwrap_or(0.0) as i16);
    let of_1_12 = || {
        let mut upgrade = Upgrade::new(FLATTENED_VERSION - 1, &node.pack().stand_ins);
        let saved = upgrade.item(compound! { "id" => id.as_str(), "Count" => 1i8, "Damage" => metadata });
        item::by_name(saved.string("id")?).filter(|_| upgrade.replaced.is_empty())
    };
    let kind = item::by_name(&id).filter(|_| metadata == 0).or_else(of_1_12);
    kind.filter(|&kind| kind != ItemKind::Air).map(|kind| ItemStack::new(kind, 1, None))
}
