//! Skyholm, a Minecraft server for lobby and island worlds.
//!
//! To run it with plugins of your own, call [`run_with`] from your `main`. [`plugin`] is the API for them.

pub mod plugin;

use std::process::ExitCode;

use skyholm_app::Preset;

/// Files of a folder of the project, each with its path in a server's folder.
macro_rules! embedded {
    ($from:literal, $to:literal: $($name:literal),* $(,)?) => {
        &[$((concat!($to, $name), include_str!(concat!("../", $from, $name)))),*]
    };
}

// After the macro, which it uses.
mod spheres_preset;

const PRESETS: [Preset; 4] = [
    Preset {
        name: "skyblock",
        level_type: "skyblockbuilder:skyblock",
        files: &[COMMON_FILES, ISLAND_FILES, SPAWNER_FILES],
    },
    Preset { name: "lobby", level_type: "skyholm:void", files: &[COMMON_FILES, LOBBY_FILES] },
    Preset {
        name: "survival",
        level_type: "minecraft:normal",
        files: &[COMMON_FILES, SPAWNER_FILES, DEPOSIT_FILES, ORIGIN_FILES],
    },
    Preset {
        name: "spheres",
        level_type: "starry_skies:overworld",
        files: &[
            COMMON_FILES,
            spheres_preset::SET_UP,
            spheres_preset::UNDER_THE_MODS_IDS,
            spheres_preset::UNDER_OUR_IDS,
        ],
    },
];

const COMMON_FILES: &[(&str, &str)] = embedded!["config/", "config/":
    "skyholm.toml",
    "stand-ins.json5",
    "difficultraids/general.toml",
    "capsule-common.toml",
    "capsule/loot/common/lamp_post.snbt",
    "capsule/loot/common/wood_pile.snbt",
    "capsule/loot/rare/study.snbt",
    "capsule/loot/uncommon/covered_well.snbt",
    "capsule/loot/uncommon/smithy.snbt",
    "capsule/prefabs/cobblestone_generator.snbt",
    "capsule/prefabs/footbridge.snbt",
    "capsule/prefabs/platform.snbt",
    "capsule/prefabs/wheat_field.snbt",
    "capsule/starters/field_kitchen.snbt",
    "capsule/starters/lean_to.snbt",
    "capsule/starters/seed_bed.snbt",
];

const ISLAND_FILES: &[(&str, &str)] = embedded!["config/", "config/":
    "skyblockbuilder/dimensions.json5",
    "skyblockbuilder/levels.json5",
    "skyblockbuilder/permissions.json5",
    "skyblockbuilder/spawn.json5",
    "skyblockbuilder/structures.json5",
    "skyblockbuilder/templates.json5",
    "skyblockbuilder/templates/frost.snbt",
    "skyblockbuilder/templates/meadow.snbt",
    "skyblockbuilder/templates/oasis.snbt",
    "skyblockbuilder/templates/spawn.snbt",
    "skyblockbuilder/world.json5",
];

const SPAWNER_FILES: &[(&str, &str)] = embedded!["config/", "config/":
    "lycanitesmobs/altars.json5",
    "lycanitesmobs/mobevents/barrow_king.json",
    "lycanitesmobs/mobevents/barrow_king_spawner.json",
    "lycanitesmobs/mobevents/drowning_rain.json",
    "lycanitesmobs/mobevents/drowning_rain_spawner.json",
    "lycanitesmobs/mobevents/lantern_night.json",
    "lycanitesmobs/mobevents/lantern_night_spawner.json",
    "lycanitesmobs/mobevents/shambling_night.json",
    "lycanitesmobs/mobevents/shambling_night_spawner.json",
    "lycanitesmobs/mobevents/silk_moon.json",
    "lycanitesmobs/mobevents/silk_moon_spawner.json",
    "lycanitesmobs/mobevents/wandering_herd.json",
    "lycanitesmobs/mobevents/wandering_herd_spawner.json",
    "lycanitesmobs/spawners/bad_dream.json",
    "lycanitesmobs/spawners/blast_cinder.json",
    "lycanitesmobs/spawners/field_rabbit.json",
    "lycanitesmobs/spawners/gloom.json",
    "lycanitesmobs/spawners/hooked.json",
    "lycanitesmobs/spawners/nesting_bee.json",
    "lycanitesmobs/spawners/restless_bones.json",
    "lycanitesmobs/spawners/stone_mite.json",
    "lycanitesmobs/spawners/vein_keeper.json",
    "lycanitesmobs-common.toml",
];

const DEPOSIT_FILES: &[(&str, &str)] = embedded!["worlds/presets/survival/config/emendatusenigmatica/", "config/emendatusenigmatica/":
    "deposit/coal_seam.json",
    "deposit/copper_pipe.json",
    "deposit/iron_nodule.json",
    "deposit/lapis_geode.json",
    "deposit/river_gold.json",
    "material/coal.json",
    "material/copper.json",
    "material/gold.json",
    "material/iron.json",
    "material/lapis.json",
    "strata/andesite.json",
    "strata/deepslate.json",
    "strata/diorite.json",
    "strata/granite.json",
    "strata/stone.json",
    "strata/tuff.json",
];

const ORIGIN_FILES: &[(&str, &str)] = embedded!["worlds/presets/survival/", "":
    "datapacks/origins/data/origins/origin_layers/origin.json",
    "datapacks/origins/pack.mcmeta",
];

const LOBBY_FILES: &[(&str, &str)] = embedded!["worlds/presets/lobby/", "":
    "config/ftbteambases-server.snbt",
    "datapacks/bases/data/skyholm/ftb_base_definitions/cottage.json",
    "datapacks/bases/data/skyholm/ftb_base_definitions/hamlet.json",
    "datapacks/bases/data/skyholm/ftb_base_definitions/isle.json",
    "datapacks/bases/data/skyholm/ftb_base_definitions/retreat.json",
    "datapacks/bases/data/skyholm/structures/hamlet/bridge.snbt",
    "datapacks/bases/data/skyholm/structures/hamlet/garden.snbt",
    "datapacks/bases/data/skyholm/structures/hamlet/green.snbt",
    "datapacks/bases/data/skyholm/structures/hamlet/grove.snbt",
    "datapacks/bases/data/skyholm/structures/hamlet/quarry.snbt",
    "datapacks/bases/data/skyholm/structures/isle.snbt",
    "datapacks/bases/data/skyholm/structures/retreat.snbt",
    "datapacks/bases/data/skyholm/worldgen/processor_list/mossy.json",
    "datapacks/bases/data/skyholm/worldgen/template_pool/hamlet/bridges.json",
    "datapacks/bases/data/skyholm/worldgen/template_pool/hamlet/greens.json",
    "datapacks/bases/data/skyholm/worldgen/template_pool/hamlet/plots.json",
    "datapacks/bases/pack.mcmeta",
];

/// Runs the `skyholm` command line, with these plugins after the built-in ones.
pub fn run_with(plugins: Vec<Box<dyn plugin::Plugin>>) -> ExitCode {
    skyholm_app::main(&PRESETS, plugins)
}
