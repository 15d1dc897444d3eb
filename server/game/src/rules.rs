//! The game rules that have an effect. A world's others are kept in `level.dat`, unread.

use bevy_ecs::prelude::*;
use skyholm_data::Difficulty;
use skyholm_host::Settings;
use skyholm_host::level::Level;

/// Each rule with its default.
pub const RULES: [(&str, &str); 13] = [
    ("doDaylightCycle", "true"),
    ("doEntityDrops", "true"),
    ("doImmediateRespawn", "false"),
    ("doTileDrops", "true"),
    ("drowningDamage", "true"),
    ("fallDamage", "true"),
    ("fireDamage", "true"),
    ("keepInventory", "false"),
    ("naturalRegeneration", "true"),
    ("playersSleepingPercentage", "100"),
    ("randomTickSpeed", "3"),
    ("reducedDebugInfo", "false"),
    ("showDeathMessages", "true"),
];

pub fn value<'a>(world: &'a World, name: &str) -> &'a str {
    let default = || RULES.iter().find(|rule| rule.0 == name).expect("only listed rules are asked for").1;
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
