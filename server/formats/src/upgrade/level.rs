//! `level.dat`, and the files that newer games have split off from it.

use std::io;

use skyholm_data::nbt::{compound, ints};
use skyholm_data::{Compound, CompoundExt, DATA_VERSION, DIFFICULTIES, MINECRAFT_VERSION};

use super::{Upgrade, uuids};
use crate::file::invalid;

/// Each file's name, without `.dat`. What is under its `data` goes into `level.dat` under that name, to be converted.
pub const SPLIT_OFF_FILES: [&str; 6] =
    ["game_rules", "world_gen_settings", "weather", "world_clocks", "world_border", "ender_dragon_fight"];

const WEATHER_KEYS: [(&str, &str); 5] = [
    ("raining", "raining"),
    ("rain_time", "rainTime"),
    ("thundering", "thundering"),
    ("thunder_time", "thunderTime"),
    ("clear_weather_time", "clearWeatherTime"),
];
const BORDER_KEYS: [(&str, &str); 6] = [
    ("center_x", "BorderCenterX"),
    ("center_z", "BorderCenterZ"),
    ("size", "BorderSize"),
    ("damage_per_block", "BorderDamagePerBlock"),
    ("safe_zone", "BorderSafeZone"),
    ("warning_blocks", "BorderWarningBlocks"),
];
const FIGHT_KEYS: [(&str, &str); 6] = [
    ("needs_state_scanning", "NeedsStateScanning"),
    ("dragon_killed", "DragonKilled"),
    ("previously_killed", "PreviouslyKilled"),
    ("dragon_uuid", "Dragon"),
    ("exit_portal_location", "ExitPortalLocation"),
    ("gateways", "Gateways"),
];

impl Upgrade<'_> {
    /// Converts the root of `level.dat`. Keys that are not known stay.
    pub fn level(&mut self, mut root: Compound) -> io::Result<Compound> {
        let mut data = root.take_child("Data").ok_or_else(|| invalid("it has no `Data`"))?;
        if self.version > DATA_VERSION {
            self.gather_newer_keys(&mut data);
        } else {
            move_dragon_fight(&mut data);
            uuids::parse_text(&mut data, "WanderingTraderId", "WanderingTraderId");
        }
        self.upgrade_generators(&mut data);
        if let Some(player) = data.take_child("Player") {
            data.insert("Player", self.player(player));
        }
        data.extend(compound! {
            "DataVersion" => DATA_VERSION,
            "version" => 19133,
            "Version" => compound! {
                "Id" => DATA_VERSION, "Name" => MINECRAFT_VERSION, "Series" => "main", "Snapshot" => false,
            },
        });
        root.insert("Data", data);
        Ok(root)
    }

    fn gather_newer_keys(&mut self, data: &mut Compound) {
        if let Some(spawn) = data.take_child("spawn")
            && let Some([x, y, z]) = ints(spawn.get("pos"))
        {
            let yaw = spawn.float("yaw").unwrap_or(0.0);
            data.extend(compound! { "SpawnX" => x, "SpawnY" => y, "SpawnZ" => z, "SpawnAngle" => yaw });
        }
        if let Some(settings) = data.take_child("difficulty_settings") {
            let number = DIFFICULTIES.iter().position(|own| Some(own.0) == settings.string("difficulty"));
            data.insert("Difficulty", number.unwrap_or(2) as i8);
            data.extend(
                settings.with_keys_renamed(&[("hardcore", "hardcore"), ("locked", "DifficultyLocked")]),
            );
        }
        if let Some(typed) = data.take_child("game_rules") {
            data.insert("GameRules", self.game_rules(&typed));
        }
        if let Some(mut settings) = data.take_child("world_gen_settings") {
            settings.rename("generate_structures", "generate_features");
            data.insert("WorldGenSettings", settings);
        }
        let clocks = data.take_child("world_clocks").unwrap_or_default();
        if let Some(ticks) = clocks.child("minecraft:overworld").and_then(|clock| clock.long("total_ticks")) {
            data.insert("DayTime", ticks);
        }
        for (name, keys) in [("weather", &WEATHER_KEYS[..]), ("world_border", &BORDER_KEYS[..])] {
            let older = data.take_child(name).unwrap_or_default().with_keys_renamed(keys);
            data.extend(older);
        }
        if let Some(fight) = data.take_child("ender_dragon_fight") {
            data.insert("DragonFight", fight.with_keys_renamed(&FIGHT_KEYS));
        }
    }
}

/// Before 1.16 it was among the data of dimension 1, and before 1.20 its portal's place was a compound.
fn move_dragon_fight(data: &mut Compound) {
    let oldest = || data.child("DimensionData")?.child("1")?.child("DragonFight");
    let Some(mut fight) = data.child("DragonFight").or_else(oldest).cloned() else { return };
    uuids::join_halves(&mut fight, "DragonUUID", "Dragon");
    if let Some(place) = fight.take_child("ExitPortalLocation") {
        fight.insert("ExitPortalLocation", ["X", "Y", "Z"].map(|axis| place.int(axis).unwrap_or(0)).to_vec());
    }
    data.insert("DragonFight", fight);
}
