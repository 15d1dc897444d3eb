//! Everything under `config/lycanitesmobs/` but the events, and the settings in both of their formats.

use std::collections::BTreeMap;

use skyholm_formats::pack::{Document, did_you_mean};
use skyholm_game::{KnownMobs, Restated};
use skyholm_host::packs::Loaded;

use crate::creatures::{Creature, Creatures};
use crate::entries::Entry;
use crate::names::dimension_named;
use crate::prelude::*;
use crate::triggers::Kind;

/// Within `config/`.
pub const FOLDER: &str = "lycanitesmobs";
const MAX_SPAWNERS: usize = 4096;
/// The furthest that mobs are counted for a limit.
pub const MAX_COUNT_RANGE: i32 = 256;

pub struct Config {
    /// By name in lower case.
    pub spawners: BTreeMap<String, Arc<Spawner>>,
    /// The enabled spawners' triggers that go by the clock, and the others. Each is a place in its spawner's list.
    pub timers: Vec<(Arc<Spawner>, usize)>,
    pub reactions: Vec<(Arc<Spawner>, usize)>,
    pub global: Conditions,
    pub creatures: Creatures,
    /// The creatures that ask for natural spawning.
    pub natural: Vec<(MobCategory, Entry)>,
    pub is_disabled: bool,
    pub dimensions: Names,
    pub type_limit: usize,
    pub type_limit_range: f64,
    pub uses_surface_light: bool,
    pub weight_scale: f64,
    pub is_logged: bool,
}

#[derive(Resource)]
struct Current(Arc<Config>);

/// The settings of 1.15 and later, and one of the files that held them before.
pub struct SettingsFiles<'a>(Document<'a>, Document<'a>);

impl<'a> SettingsFiles<'a> {
    /// The newer file, within `config/`.
    pub const TOML: &'static str = "lycanitesmobs-common.toml";

    /// With the older file of this name.
    pub fn open(pack: &'a Pack, old: &str) -> Self {
        Self(pack.part_of_config(Self::TOML), pack.part_of_config(&format!("{FOLDER}/{old}")))
    }

    /// A setting by its path in the newer file, or else in the older.
    pub fn get(&self, new: &str, old: &str) -> Node<'_> {
        self.0.root().get(new).or(self.1.root().get(old))
    }
}

impl Config {
    /// `None` while the plugin is off.
    pub fn find(world: &World) -> Option<Arc<Self>> {
        world.get_resource::<Current>().map(|current| current.0.clone())
    }

    pub fn of(world: &World) -> Arc<Self> {
        world.resource::<Current>().0.clone()
    }

    /// Writes a line of the `JSONSpawners` debug log, if that is on.
    pub fn log(&self, spawner: &Spawner, line: impl FnOnce() -> String) {
        if self.is_logged {
            tracing::info!("[JSONSpawners] {}: {}", spawner.name, line());
        }
    }
}

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    let known = KnownMobs::of(pack);
    let (creatures, figures, creature_count) = Creature::read_all(pack, &known);
    let mut spawners = BTreeMap::new();
    for (folder, kind) in [("spawners", "spawners"), ("mobevents", "event_spawners")] {
        let mut count = 0;
        for path in pack.config_files(&format!("{FOLDER}/{folder}")) {
            let document = pack.json_file(&path);
            let Some(spawner) = Spawner::read(document.root(), &known, &creatures) else { continue };
            if spawners.len() == MAX_SPAWNERS {
                document.root().error(format!("there are more spawners than the limit of {MAX_SPAWNERS}"));
                break;
            }
            count += 1;
            if spawners.insert(spawner.name.to_lowercase(), Arc::new(spawner)).is_some() {
                document.root().get("name").warn("an earlier spawner has this name, and is passed over");
            }
        }
        pack.count(crate::NAME, kind, count);
    }
    pack.count(crate::NAME, "creatures", creature_count);
    loaded.provide(Restated(figures));
    loaded.provide(Current(Arc::new(assemble(pack, spawners, creatures))));
}

fn assemble(pack: &Pack, spawners: BTreeMap<String, Arc<Spawner>>, creatures: Creatures) -> Config {
    let files = SettingsFiles::open(pack, "spawning.cfg");
    let setting = |new, old| files.get(&format!("Global Spawning.{new}"), &format!("global spawning.{old}"));
    let enabled = spawners.values().filter(|spawner| spawner.is_enabled);
    let triggers = enabled.flat_map(|own| (0..own.triggers.len()).map(|index| (own.clone(), index)));
    let (timers, reactions) =
        triggers.partition(|(own, index)| matches!(own.triggers[*index].kind, Kind::Timer(_)));
    let dimensions = setting("globalDimensionList", "Master Spawn Dimensions").words();
    let is_whitelist = setting("globalDimensionWhitelist", "Master Spawn Dimensions Whitelist").flag(false);
    let debugged =
        files.get("Debug.enabled", "debug.enabled").words().any(|own| own.0.starts_with("jsonspawner"));
    let general = [
        format!("{FOLDER}/general.cfg"),
        format!("{FOLDER}/{FOLDER}-general.cfg"),
        format!("{FOLDER}-general.cfg"),
    ];
    let is_on = |name: &String| {
        pack.part_of_config(name).root().any(&["debug.JSONSpawners", "debug.JSONSpawner"]).flag(false)
    };
    Config {
        timers,
        reactions,
        spawners,
        global: Conditions::read(pack.part_of_config(&format!("{FOLDER}/globalspawner.json")).root()),
        natural: crate::natural::entries(&creatures),
        creatures,
        is_disabled: setting("disableAllSpawning", "Disable Spawning").flag(false),
        dimensions: Names::new(dimensions.map(|own| dimension_named(&own.0)), is_whitelist),
        type_limit: setting("typeSpawnLimit", "Mob Type Limit").clamped(0..=i32::MAX).unwrap_or(64) as usize,
        type_limit_range: setting("spawnLimitRange", "Mob Limit Search Range")
            .clamped(0..=MAX_COUNT_RANGE)
            .unwrap_or(32)
            .into(),
        uses_surface_light: setting("useSurfaceLightLevel", "Use Surface Light Level").flag(true),
        weight_scale: setting("spawnWeightScale", "Weight Scale").number().unwrap_or(1.0).clamp(0.0, 1e6),
        is_logged: debugged || general.iter().any(is_on),
    }
}

/// Whether a creature's own file lets it into a dimension.
pub fn allows_dimension(spot: Spot, id: &str) -> bool {
    let config = Config::find(spot.world);
    config
        .as_ref()
        .and_then(|own| own.creatures.get(id))
        .is_none_or(|own| own.dimensions.allows(spot.dimension_name()))
}

/// Reports an object's `type`: as an error if it looks like a slip, and otherwise once, with what comes of it.
pub fn report_unknown_type(node: Node, what: &str, known: &[&str], outcome: &str) {
    let kind = node.get("type");
    let Some(name) = kind.json().and_then(|json| json.as_str()) else { return };
    if did_you_mean(name, known).is_some() {
        kind.unknown::<()>(&format!("type of {what}"), name, known);
    } else if node.pack().is_first_mention(&format!("{what} {name}")) {
        kind.warn(format!("Skyholm has no {what} of the type `{name}`, so such a one {outcome}"));
    }
}
