//! What an objective can count. The game does the counting.

use bevy_ecs::prelude::*;
use skyholm_data::{BlockKind, ItemKind};
use skyholm_formats::pack::did_you_mean;

use super::TeamColour;
use crate::command::{Argument, Reader, Syntax};

const WRITABLE: [&str; 5] = ["dummy", "trigger", "deathCount", "playerKillCount", "totalKillCount"];
const READ_ONLY: [&str; 6] = ["health", "food", "air", "armor", "xp", "level"];
const OF_ITEMS: [&str; 5] = ["used", "crafted", "broken", "picked_up", "dropped"];
/// Those under `minecraft.custom` that count. The others can be made, and change only by command.
const COUNTED: &str = "aviate_one_cm bell_ring crouch_one_cm damage_dealt damage_taken deaths drop fish_caught \
    fly_one_cm jump leave_game mob_kills play_time player_kills sleep_in_bed sneak_time sprint_one_cm \
    time_since_death time_since_rest total_world_time walk_one_cm";

/// As vanilla saves it.
#[derive(Clone)]
pub struct Criterion(pub String);

impl Criterion {
    pub fn is_read_only(&self) -> bool {
        READ_ONLY.contains(&self.0.as_str())
    }

    /// Whether vanilla would count it, and Skyholm does not.
    pub fn never_counts(&self) -> bool {
        let custom = self.0.strip_prefix("minecraft.custom:");
        custom.is_some_and(|own| COUNTED.split(' ').all(|name| own.strip_prefix("minecraft.") != Some(name)))
    }
}

impl Argument for Criterion {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let name = reader.name(|character| character != ' ')?;
        let known = match name.split_once(':') {
            Some((kind, subject)) => statistic(kind.strip_prefix("minecraft.").unwrap_or(kind), subject),
            None => plain_names().find(|own| *own == name),
        };
        known.map(Self).ok_or_else(|| {
            let help = did_you_mean(&name, plain_names()).map_or(String::new(), |help| format!(": {help}"));
            format!("there is no criterion `{name}`{help}")
        })
    }

    fn suggest(_world: &World) -> Vec<String> {
        plain_names()
            .chain(COUNTED.split(' ').map(|own| format!("minecraft.custom:minecraft.{own}")))
            .collect()
    }
}

fn plain_names() -> impl Iterator<Item = String> {
    let colours = TeamColour::WORDS[..TeamColour::RESET.0].iter();
    let of_teams =
        colours.flat_map(|colour| [format!("teamkill.{colour}"), format!("killedByTeam.{colour}")]);
    WRITABLE.into_iter().chain(READ_ONLY).map(String::from).chain(of_teams)
}

fn statistic(kind: &str, subject: &str) -> Option<String> {
    let (namespace, name) = subject.split_once('.').unwrap_or(("minecraft", subject));
    let is_known = match kind {
        "mined" => namespace != "minecraft" || BlockKind::from_str(name).is_some(),
        _ if OF_ITEMS.contains(&kind) => namespace != "minecraft" || ItemKind::from_str(name).is_some(),
        _ => ["custom", "killed", "killed_by"].contains(&kind) && !name.is_empty(),
    };
    is_known.then(|| format!("minecraft.{kind}:{namespace}.{name}"))
}
