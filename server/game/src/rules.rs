//! Game rules. They are kept in `level.dat`.

use bevy_ecs::prelude::*;
use skyholm_data::Difficulty;
use skyholm_host::Settings;
use skyholm_host::level::Level;

/// Each rule that has an effect, with its default.
pub const RULES: [(&str, &str); 16] = [
    ("doDaylightCycle", "true"),
    ("doEntityDrops", "true"),
    ("doImmediateRespawn", "false"),
    ("doTileDrops", "true"),
    ("drowningDamage", "true"),
    ("fallDamage", "true"),
    ("fireDamage", "true"),
    ("keepInventory", "false"),
    ("logAdminCommands", "true"),
    ("naturalRegeneration", "true"),
    ("playersSleepingPercentage", "100"),
    ("randomTickSpeed", "3"),
    ("reducedDebugInfo", "false"),
    ("sendCommandFeedback", "true"),
    ("showDeathMessages", "true"),
    ("spawnRadius", "10"),
];

/// Vanilla's other rules, which govern what Skyholm does not simulate. They can be set, and are saved.
const IDLE_RULES: [(&str, &str); 29] = [
    ("announceAdvancements", "true"),
    ("blockExplosionDropDecay", "true"),
    ("commandBlockOutput", "true"),
    ("commandModificationBlockLimit", "32768"),
    ("disableElytraMovementCheck", "false"),
    ("disableRaids", "false"),
    ("doFireTick", "true"),
    ("doInsomnia", "true"),
    ("doLimitedCrafting", "false"),
    ("doMobLoot", "true"),
    ("doMobSpawning", "true"),
    ("doPatrolSpawning", "true"),
    ("doTraderSpawning", "true"),
    ("doVinesSpread", "true"),
    ("doWardenSpawning", "true"),
    ("doWeatherCycle", "true"),
    ("forgiveDeadPlayers", "true"),
    ("freezeDamage", "true"),
    ("globalSoundEvents", "true"),
    ("lavaSourceConversion", "false"),
    ("maxCommandChainLength", "65536"),
    ("maxEntityCramming", "24"),
    ("mobExplosionDropDecay", "true"),
    ("mobGriefing", "true"),
    ("snowAccumulationHeight", "1"),
    ("spectatorsGenerateChunks", "true"),
    ("tntExplosionDropDecay", "false"),
    ("universalAnger", "false"),
    ("waterSourceConversion", "true"),
];

/// All 45 of vanilla's, with their defaults.
pub fn all() -> impl Iterator<Item = (&'static str, &'static str)> {
    RULES.into_iter().chain(IDLE_RULES)
}

pub fn value<'a>(world: &'a World, name: &str) -> &'a str {
    let default = || all().find(|rule| rule.0 == name).expect("only listed rules are asked for").1;
    world.resource::<Level>().game_rule(name).unwrap_or_else(default)
}

pub fn is_on(world: &World, name: &str) -> bool {
    value(world, name) == "true"
}

pub fn number(world: &World, name: &str) -> i32 {
    value(world, name).parse().unwrap_or(0)
}

pub fn difficulty(world: &World) -> Difficulty {
    world.resource::<Settings>().properties.difficulty
}
