//! Game rules. They are kept in `level.dat`.

use bevy_ecs::prelude::*;
use skyholm_data::Difficulty;
use skyholm_host::Settings;
use skyholm_host::level::Level;
use skyholm_host::plugin::Setup;

/// Each rule that has an effect, with its default.
const RULES: [(&str, &str); 39] = [
    ("announceAdvancements", "true"),
    ("blockExplosionDropDecay", "true"),
    ("commandBlockOutput", "true"),
    ("commandModificationBlockLimit", "32768"),
    ("disableElytraMovementCheck", "false"),
    ("disableRaids", "false"),
    ("doDaylightCycle", "true"),
    ("doEntityDrops", "true"),
    ("doFireTick", "true"),
    ("doImmediateRespawn", "false"),
    ("doInsomnia", "true"),
    ("doMobLoot", "true"),
    ("doMobSpawning", "true"),
    ("doPatrolSpawning", "true"),
    ("doTileDrops", "true"),
    ("doVinesSpread", "true"),
    ("doWeatherCycle", "true"),
    ("drowningDamage", "true"),
    ("fallDamage", "true"),
    ("fireDamage", "true"),
    ("forgiveDeadPlayers", "true"),
    ("keepInventory", "false"),
    ("lavaSourceConversion", "false"),
    ("logAdminCommands", "true"),
    ("maxCommandChainLength", "65536"),
    ("maxEntityCramming", "24"),
    ("mobExplosionDropDecay", "true"),
    ("mobGriefing", "true"),
    ("naturalRegeneration", "true"),
    ("playersSleepingPercentage", "100"),
    ("randomTickSpeed", "3"),
    ("reducedDebugInfo", "false"),
    ("sendCommandFeedback", "true"),
    ("showDeathMessages", "true"),
    ("snowAccumulationHeight", "1"),
    ("spawnRadius", "10"),
    ("tntExplosionDropDecay", "false"),
    ("universalAnger", "false"),
    ("waterSourceConversion", "true"),
];

/// Vanilla's other rules, which govern what Skyholm does not simulate. They can be set, and are saved.
const IDLE_RULES: [(&str, &str); 6] = [
    ("doLimitedCrafting", "false"),
    ("doTraderSpawning", "true"),
    ("doWardenSpawning", "true"),
    ("freezeDamage", "true"),
    ("globalSoundEvents", "true"),
    ("spectatorsGenerateChunks", "true"),
];

/// Those that plugins have added, with their defaults.
#[derive(Default, Resource)]
struct Added(Vec<(&'static str, &'static str)>);

/// Adds a rule, whose default is `true`, `false` or a whole number. Its name should have a namespace.
pub fn add_game_rule(setup: &mut Setup, name: &'static str, default: &'static str) {
    setup.world().get_resource_or_insert_with(Added::default).0.push((name, default));
}

/// All 45 of vanilla's and then the plugins', with their defaults.
pub fn all(world: &World) -> impl Iterator<Item = (&'static str, &'static str)> {
    let added = world.get_resource::<Added>().into_iter().flat_map(|added| &added.0);
    RULES.iter().chain(&IDLE_RULES).chain(added).copied()
}

pub fn has_effect(name: &str) -> bool {
    IDLE_RULES.iter().all(|rule| rule.0 != name)
}

pub fn value<'a>(world: &'a World, name: &str) -> &'a str {
    let default = || all(world).find(|rule| rule.0 == name).expect("only listed rules are asked for").1;
    world.resource::<Level>().game_rule(name).unwrap_or_else(default)
}

/// Whether a rule is `true`.
pub fn is_on(world: &World, name: &str) -> bool {
    value(world, name) == "true"
}

/// The value of a rule that is a number.
pub fn number(world: &World, name: &str) -> i32 {
    value(world, name).parse().unwrap_or(0)
}

/// The server's difficulty.
pub fn difficulty(world: &World) -> Difficulty {
    world.resource::<Settings>().properties.difficulty
}
