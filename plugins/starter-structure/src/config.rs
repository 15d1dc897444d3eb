//! `config/starterstructure.json5`, and the schematics in the folder beside it.

use std::sync::Arc;

use skyholm_formats::file;
use skyholm_formats::pack::{Node, Pack};
use skyholm_formats::template::{EXTENSIONS, Template};
use skyholm_host::packs::{Loaded, SpawnRank};
use skyholm_plugin::*;

use crate::NAME;
use crate::signs::{self, SignData};

#[derive(Clone, Copy, Resource)]
pub struct Config {
    pub is_spawn_exact: bool,
    pub ignores_trees: bool,
    pub skips_markers: bool,
    pub protects_blocks: bool,
    pub protects_entities: bool,
    pub creative_may_build: bool,
    pub creative_may_hit: bool,
    pub freezes_entities: bool,
    pub has_own_entities: bool,
    pub position: Option<BlockPos>,
    pub offset: BlockPos,
    pub spawn: Option<BlockPos>,
    pub spawn_offset: BlockPos,
}

/// What a new world can be given. It is empty once the world exists.
#[derive(Default, Resource)]
pub struct Schematics(pub Vec<Schematic>);

pub struct Schematic {
    pub file: String,
    pub template: Arc<Template>,
    /// The entity that each marked sign stands for.
    pub signs: Vec<(BlockPos, Compound)>,
}

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    let document = pack.config("starterstructure.json5");
    let root = document.root();
    let flag = |key, default| root.get(key).flag(default);
    loaded.provide(Config {
        is_spawn_exact: flag("forceExactSpawn", true),
        ignores_trees: flag("ignoreTreesDuringStructurePlacement", true),
        skips_markers: flag("generationIgnoreJigsawAndStructureBlocks", true),
        protects_blocks: flag("protectStructureBlocks", true),
        protects_entities: flag("protectSpawnedEntities", true),
        creative_may_build: flag("playersInCreativeModeIgnoreProtection", true),
        creative_may_hit: flag("playersInCreativeModeIgnoreEntityProtection", false),
        freezes_entities: flag("preventSpawnedEntityMovement", false),
        has_own_entities: flag("spawnNonSignEntitiesFromSupportedSchematics", true),
        position: triple(root, "shouldUseStructurePosition", "generatedStructure#Position", 10_000_000),
        offset: triple(root, "shouldUseStructureOffset", "generatedStructure#Offset", 1000)
            .unwrap_or_default(),
        spawn: triple(root, "shouldUseSpawnCoordinates", "spawn#Coordinate", 10_000_000),
        spawn_offset: triple(root, "shouldUseSpawnCoordOffsets", "spawn#CoordOffset", 1000)
            .unwrap_or_default(),
    });

    let mut files =
        pack.find_config("starterstructure/schematics").map_or(Vec::new(), |folder| pack.list(&folder));
    files.retain(|path| file::has_extension(path, &EXTENSIONS) && path.is_file());
    let mut count = files.len();
    let mut schematics = Vec::new();
    // A schematic can be large, and only a new world needs it.
    if loaded.needs_everything {
        let sign_data = SignData::load(pack);
        schematics.extend(files.iter().filter_map(|path| {
            let (file, template) = (pack.shown(path), pack.template(path)?);
            Some(Schematic { signs: signs::find(pack, &file, &template, &sign_data), file, template })
        }));
        count = schematics.len();
    }
    pack.count(NAME, "schematics", count);
    if flag("shouldGenerateStructure", true) && count > 0 {
        loaded.claim_first_spawn(SpawnRank::Building);
    }
    loaded.provide(Schematics(schematics));
}

/// Three keys, which differ by their axis, if their switch is on.
fn triple(root: Node, switch: &str, keys: &str, reach: i32) -> Option<BlockPos> {
    let numbers = [("X", reach), ("Y", 1000), ("Z", reach)]
        .map(|(axis, reach)| root.get(&keys.replace('#', axis)).int(-reach..=reach).unwrap_or(0));
    root.get(switch).flag(false).then(|| numbers.into())
}
