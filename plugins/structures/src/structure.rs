//! One file of `worldgen/structure`.

use std::ops::RangeInclusive;

use skyholm_formats::pack::IdTags;
use skyholm_game::is_vanilla_mob;
use skyholm_world::generation::providers::{Anchor, HeightProvider};
use skyholm_world::jigsaw::{Adaptation, MAX_DEPTH, MAX_REACH, Pools, read_biomes};

use crate::aliases::Aliases;
use crate::built_in;
use crate::footing::Footing;
use crate::prelude::*;

pub const FOLDER: &str = "worldgen/structure";
/// The widest that a first piece may be. Every chunk looks that much further for starts.
pub const MAX_START_WIDTH: i32 = 256;
const DEFAULT_REACH: i32 = 80;
const MAX_HEIGHT: i32 = 4096;
const MAX_GROUP: i32 = 64;
const CATEGORIES: [(&str, MobCategory); 8] = [
    ("monster", MobCategory::Monster),
    ("creature", MobCategory::Creature),
    ("ambient", MobCategory::Ambient),
    ("water_creature", MobCategory::WaterCreature),
    ("underground_water_creature", MobCategory::WaterCreature),
    ("axolotls", MobCategory::WaterCreature),
    ("water_ambient", MobCategory::WaterAmbient),
    ("misc", MobCategory::Other),
];

pub struct Structure {
    pub id: String,
    /// Without `#`.
    pub tags: Vec<String>,
    /// Sorted ids.
    biomes: Vec<u16>,
    pub step: Step,
    pub overrides: Vec<SpawnOverride>,
    pub adaptation: Adaptation,
    pub start_pool: Arc<str>,
    pub start_name: Option<String>,
    pub start_height: HeightProvider,
    pub footing: Footing,
    pub depth: i32,
    /// How far pieces may lie from the middle of the first: sideways, and up or down.
    pub reach: [i32; 2],
    pub expands: bool,
    pub aliases: Aliases,
    /// How many layers at the bottom and the top of the world it keeps out of.
    pub padding: [i32; 2],
    pub keeps_water: bool,
}

/// What spawns in a structure in place of its biome's mobs.
pub struct SpawnOverride {
    pub category: MobCategory,
    /// Whether it holds only inside the pieces, and not in the box around them all.
    pub is_per_piece: bool,
    /// Each kind with its weight and the size of its groups.
    pub spawns: Vec<(String, f64, RangeInclusive<u32>)>,
}

impl Structure {
    pub fn read(id: &str, root: Node, tags: &IdTags) -> Option<Self> {
        let (pack, kind) = (root.pack(), root.require("type"));
        let name = short_id(kind.text()?);
        // Packs repeat vanilla's file for the fortress to change its biomes or mobs. It has no keys for a layout.
        let fortress = (name == "fortress").then(|| pack.built_in("fortress.json", &built_in::fortress()));
        let layout = fortress.as_ref().map_or(root, |own| own.root());
        if !["jigsaw", "lithostitched:jigsaw", "fortress"].contains(&name) {
            if !root.get("start_pool").exists() {
                return kind.unknown_type("structure type", &["jigsaw"]);
            }
            if pack.is_first_mention(&format!("jigsaw type {name}")) {
                kind.warn(format!("Skyholm has no structure type `{name}`, so it is taken as a jigsaw"));
            }
        }
        let needed = |key| if name == "jigsaw" { layout.require(key) } else { layout.get(key) };
        let (start_height, size) = (needed("start_height"), layout.require("size"));
        let depth = size.int(0..=MAX_DEPTH);
        if depth == Some(0) {
            size.warn("a depth of 0 gives no pieces, so this never generates");
        }
        let liquids = [("apply_waterlogging", true), ("ignore_waterlogging", false)];
        let reach = pair(layout.get("max_distance_from_center"), ["horizontal", "vertical"], 1..=MAX_HEIGHT);
        if reach[0].is_some_and(|reach| reach > MAX_REACH) {
            layout
                .get("max_distance_from_center")
                .warn(format!("this goes up to {MAX_REACH}, so that is used"));
        }
        let sideways = reach[0].unwrap_or(DEFAULT_REACH).min(MAX_REACH);
        Some(Self {
            id: id.into(),
            tags: tags.iter().filter(|tag| tag.1.contains(id)).map(|tag| tag.0.clone()).collect(),
            biomes: read_biomes(root.require("biomes"))?,
            step: root.require("step").choice(&Step::ALL).unwrap_or(Step::SurfaceStructures),
            overrides: root.get("spawn_overrides").entries().filter_map(SpawnOverride::read).collect(),
            adaptation: Adaptation::read(root.get("terrain_adaptation")).unwrap_or(Adaptation::None),
            start_pool: full_id(layout.require("start_pool").text()?).into(),
            start_name: layout.get("start_jigsaw_name").text().map(full_id),
            start_height: HeightProvider::read(start_height)
                .unwrap_or(HeightProvider::Constant(Anchor::Absolute(0))),
            footing: Footing::read(layout),
            depth: depth?,
            reach: [sideways, reach[1].unwrap_or(if reach[0].is_some() { MAX_HEIGHT } else { sideways })],
            expands: layout.get("use_expansion_hack").flag(false),
            aliases: Aliases::read(layout.get("pool_aliases")),
            padding: pair(layout.get("dimension_padding"), ["bottom", "top"], 0..=MAX_HEIGHT)
                .map(|own| own.unwrap_or(0)),
            keeps_water: layout.get("liquid_settings").choice(&liquids).unwrap_or(true),
        })
    }

    pub fn is_at_home_in(&self, biome: u16) -> bool {
        self.biomes.binary_search(&biome).is_ok()
    }

    /// Whether an id or a `#tag` means it.
    pub fn is(&self, name: &str) -> bool {
        name.strip_prefix('#').map_or(self.id == name, |tag| self.tags.iter().any(|own| own == tag))
    }

    /// How wide the widest piece is that it can start with, or why there is none.
    pub fn start_width(&self, pools: &Pools) -> Result<i32, String> {
        let targets =
            self.aliases.pairs().into_iter().filter(|pair| *pair.0 == self.start_pool).map(|pair| pair.1);
        let starts =
            targets.chain([&self.start_pool]).map(|pool| pools.starts(pool, self.start_name.as_deref()));
        let (found, failed): (Vec<_>, Vec<_>) = starts.partition(Result::is_ok);
        let sizes =
            found.into_iter().flatten().flatten().flat_map(|own| &own.parts).map(|own| own.template.size());
        match (sizes.map(|[x, _, z]| x.max(z)).max(), failed.into_iter().find_map(Result::err)) {
            (Some(width), _) if width > MAX_START_WIDTH => {
                Err(format!("A first piece is wider than the limit of {MAX_START_WIDTH} blocks"))
            }
            (None, Some(error)) => Err(error.to_string()),
            (width, _) => Ok(width.unwrap_or(1)),
        }
    }

    /// Reports it if it has nothing to start with.
    pub fn check_start(&self, pack: &Pack, pools: &Pools) {
        if let (Err(cause), Some(file)) =
            (self.start_width(pools), pack.data.find(FOLDER, &self.id, &["json"]))
        {
            let document = pack.data_json(file);
            let node = document.root().get("start_pool").or(document.root());
            node.warn(format!("this never generates. {cause}"));
        }
    }
}

impl SpawnOverride {
    fn read((name, node): (&str, Node)) -> Option<Self> {
        let known = CATEGORIES.iter().find(|own| own.0 == name).map(|own| own.1);
        let category = known.or_else(|| node.foreign("mob category", name, CATEGORIES.map(|own| own.0)))?;
        let spawns = node.require("spawns").items().filter_map(|own| {
            let (kind, count) =
                (own.require("type"), |key| own.get(key).int(1..=MAX_GROUP).map(|own| own as u32));
            let id = short_id(kind.text()?);
            if !is_vanilla_mob(id) && !id.contains(':') {
                return kind.foreign("mob", id, [""; 0]);
            }
            let least = count("minCount").unwrap_or(1);
            let weight = own.get("weight").int(0..=i32::MAX).unwrap_or(1);
            Some((id.to_owned(), weight.into(), least..=count("maxCount").unwrap_or(least).max(least)))
        });
        let is_per_piece = node.require("bounding_box").choice(&[("piece", true), ("full", false)])?;
        Some(Self { category, is_per_piece, spawns: spawns.collect() })
    }
}

/// One number for both, or an object with either.
fn pair(node: Node, keys: [&str; 2], range: RangeInclusive<i32>) -> [Option<i32>; 2] {
    if node.json().is_some_and(|value| value.is_object()) {
        keys.map(|key| node.get(key).int(range.clone()))
    } else {
        [node.int(range); 2]
    }
}
