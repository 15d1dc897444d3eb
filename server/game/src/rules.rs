//! Game rules. They are kept in `level.dat`.

use bevy_ecs::prelude::*;
use skyholm_data::Difficulty;
use skyholm_host::Settings;
use skyholm_host::level::Level;

/// Each rule that has an effect, with its default.
pub const RULES: [(&str, &str); 35] = [
    ("blockExplosionDropDecay", "true"),
    ("commandBlockOutput", "true"),
    ("disableElytraMovementCheck", "false"),
    ("doDaylightCycle", "true"),
    ("doEntityDrops", "true"),
    ("doFireTick", "true"),
    ("doImmediateRespawn", "false"),
    ("doInsomnia", "true"),
    ("doMobLoot", "true"),
    ("doMobSpawning", "true"),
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
const IDLE_RULES: [(&str, &str); 10] = [
    ("announceAdvancements", "true"),
    ("commandModificationBlockLimit", "32768"),
    ("disableRaids", "false"),
    ("doLimitedCrafting", "false"),
    ("doPatrolSpawning", "true"),
    ("doTraderSpawning", "true"),
    ("doWardenSpawning", "true"),
    ("freezeDamage", "true"),
    ("globalSoundEvents", "true"),
    ("spectatorsGenerateChunks", "true"),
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
