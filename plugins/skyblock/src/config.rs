//! `config/skyblockbuilder/`, in each of the layouts that the mod has had.

mod dimensions;
mod id_list;
pub mod kit;
pub mod permissions;
pub mod spawn;
pub mod templates;
pub mod values;
pub mod world;

use std::path::PathBuf;
use std::sync::Arc;

use skyholm_formats::pack::{Document, Pack};
use skyholm_host::packs::{Loaded, SpawnRank};
use skyholm_plugin::*;

use self::kit::Kit;
use self::permissions::Permissions;
use self::spawn::SpawnConfig;
use self::templates::Templates;
use self::values::Values;
use self::world::WorldConfig;
use crate::NAME;

pub const FOLDER: &str = "skyblockbuilder";

pub struct Config {
    /// Whether the server has the mod's folder at all.
    pub is_present: bool,
    pub world: WorldConfig,
    pub spawn: SpawnConfig,
    pub permissions: Permissions,
    pub kit: Kit,
    pub templates: Templates,
    pub values: Values,
    pub shows_team_in_tab_list: bool,
    pub deletes_empty_teams: bool,
}

#[derive(Resource)]
struct Current(Arc<Config>);

impl Config {
    /// The one that is in force. A reload puts another in its place, and leaves this one as it is.
    pub fn of(world: &World) -> Arc<Self> {
        world.resource::<Current>().0.clone()
    }
}

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    let common = file(pack, "common-config.json5");
    let files = [
        ("world", "World"),
        ("dimensions", "Dimensions"),
        ("structures", "Structures"),
        ("spawn", "Spawn"),
        ("permissions", "Utility"),
        ("inventory", "Inventory"),
        ("customization", "Customization"),
    ]
    .map(|(name, group)| (file(pack, &format!("{name}.json5")), group));
    // Up to 1.19 these were the groups of one file. Where a pack has both, the newer counts.
    let [world, dimensions, structures, spawn, permissions, inventory, customization] =
        files.each_ref().map(|(document, group)| document.root().or(common.root().get(group)));

    let spawn_config = SpawnConfig::read(spawn, pack);
    let default_offset = world.get("offset").int(-MAX_DISTANCE..=MAX_DISTANCE).unwrap_or(0);
    let templates = Templates::load(
        pack,
        default_offset,
        spawn.get("direction"),
        dimensions.get("Nether.netherPortalStructure"),
    );
    let customization = |key, default| customization.get(key).or(permissions.get(key)).flag(default);
    // Names are never signed here, so there is nothing for this one to change.
    customization("forceUnsecureProfileNames", false);
    let config = Config {
        is_present: pack.find_config(FOLDER).is_some(),
        world: WorldConfig::read(
            world,
            dimensions,
            structures,
            permissions.get("forceSkyblockCheck"),
            &spawn_config.dimension,
            loaded,
        ),
        permissions: Permissions::read(permissions, templates.is_1_16),
        kit: Kit::load(pack, inventory),
        values: Values::read(&file(pack, "levels.json5"), &pack.tags),
        shows_team_in_tab_list: customization("showTeamInTabList", true),
        deletes_empty_teams: customization("deleteTeamsAutomatically", false),
        spawn: spawn_config,
        templates,
    };
    pack.count(NAME, "templates", config.templates.listed.len());
    if config.world.acts_in(Some(&loaded.level_type)) {
        loaded.claim_first_spawn(SpawnRank::WorldType);
    }
    loaded.provide(skyholm_game::SeaLevel(config.world.sea_height));
    loaded.provide(Current(Arc::new(config)));
}

/// The mod's bound on the grid's step and on offsets.
const MAX_DISTANCE: i32 = 29_999_900;

fn file<'a>(pack: &'a Pack, name: &str) -> Document<'a> {
    pack.config(&format!("{FOLDER}/{name}"))
}

fn find(pack: &Pack, name: &str) -> Option<PathBuf> {
    pack.find_config(&format!("{FOLDER}/{name}"))
}
