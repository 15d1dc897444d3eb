//! The keys of `server.properties`: each one's type, default and comment in one declaration.

use std::net::IpAddr;
use std::ops::RangeInclusive;
use std::path::{Component, Path};
use std::str::FromStr;

use skyholm_data::{DIFFICULTIES, Difficulty, GAME_MODES, GameMode, by_id};

use super::{Secret, ignored};
use crate::properties;

const PASSWORD_KEY: &str = "rcon.password";
/// The protocol's limit for a string.
const MAX_SENT_BYTES: usize = 32_767;

/// Why a setting was not applied.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum SettingError {
    /// Skyholm has no such setting.
    #[error("Skyholm does not use `{0}`: {reason}", reason = ignored::reason(.0, ServerProperties::KEYS))]
    UnusedKey(String),
    /// The value is wrong for the key.
    #[error("`{key}={value}` is not valid: expected {expected}")]
    BadValue {
        /// The key.
        key: &'static str,
        /// The value, as written.
        value: String,
        /// What the key takes.
        expected: String,
    },
}

macro_rules! settings {
    ($(#[doc = $comment:literal] $key:literal = $default:literal, $field:ident: $type:ty = $parse:expr;)*) => {
        /// The settings of `server.properties` that have an effect.
        #[derive(Clone, Debug)]
        pub struct ServerProperties {
            $(#[doc = $comment] pub $field: $type),*
        }

        impl Default for ServerProperties {
            fn default() -> Self {
                Self { $($field: $parse($default).expect("defaults are valid")),* }
            }
        }

        impl ServerProperties {
            /// The file that a new server starts with.
            pub const DEFAULT_FILE: &str = concat!($("#", $comment, "\n", $key, "=", $default, "\n"),*);

            /// Every key that has an effect.
            pub const KEYS: &[&str] = &[$($key),*];

            /// Sets one key from its text. On error nothing changes.
            pub fn set(&mut self, key: &str, value: &str) -> Result<(), SettingError> {
                let bad = |key, expected| SettingError::BadValue { key, value: printable(value), expected };
                match key {
                    $($key => self.$field = $parse(value).map_err(|expected| bad($key, expected))?,)*
                    _ => return Err(SettingError::UnusedKey(key.to_owned())),
                }
                Ok(())
            }
        }
    };
}

settings! {
    /// The address to listen on. Empty means all of this machine's.
    "server-ip" = "", server_ip: Option<IpAddr> = address;
    /// The port to listen on. 0 picks a free one, which the log names.
    "server-port" = "25565", server_port: u16 = number(0..=u16::MAX);
    /// The text in the server list.
    "motd" = "A Skyholm server", motd: String = text;
    /// Whether accounts are checked. With false, anyone can join under any name.
    "online-mode" = "true", online_mode: bool = boolean;
    /// Whether a player must join from the address that they signed in from.
    "prevent-proxy-connections" = "false", prevent_proxy_connections: bool = boolean;
    /// How many players may be online.
    "max-players" = "20", max_players: u32 = number(0..=i32::MAX as u32);
    /// Whether only whitelisted players and operators may join.
    "white-list" = "false", white_list: bool = boolean;
    /// Whether players who are online are kicked when they stop being whitelisted.
    "enforce-whitelist" = "false", enforce_whitelist: bool = boolean;
    /// The level, 0 to 4, that /op gives.
    "op-permission-level" = "4", op_permission_level: u8 = number(0..=4);
    /// The level, 1 to 4, of the commands that functions may hold.
    "function-permission-level" = "2", function_permission_level: u8 = number(1..=4);
    /// Whether operators see what console commands did.
    "broadcast-console-to-ops" = "true", broadcast_console_to_ops: bool = boolean;
    /// Whether operators see what RCON commands did.
    "broadcast-rcon-to-ops" = "true", broadcast_rcon_to_ops: bool = boolean;
    /// After how many minutes of doing nothing a player is kicked. 0 means never.
    "player-idle-timeout" = "0", player_idle_timeout: u32 = number(0..=i32::MAX as u32);
    /// How far from the world spawn only operators may build. Inactive while there is no operator.
    "spawn-protection" = "16", spawn_protection: u32 = number(0..=i32::MAX as u32);
    /// A new player's game mode: survival, creative, adventure or spectator.
    "gamemode" = "survival", game_mode: GameMode = named(&GAME_MODES);
    /// Whether every player gets that game mode on each join.
    "force-gamemode" = "false", force_game_mode: bool = boolean;
    /// The difficulty at each start: peaceful, easy, normal or hard.
    "difficulty" = "easy", difficulty: Difficulty = named(&DIFFICULTIES);
    /// Whether the difficulty is always hard, and a player who dies becomes a spectator.
    "hardcore" = "false", hardcore: bool = boolean;
    /// Whether there are villagers. With false, those of the world stay saved, but do not appear.
    "spawn-npcs" = "true", spawn_npcs: bool = boolean;
    /// Whether monsters appear by themselves.
    "spawn-monsters" = "true", spawn_monsters: bool = boolean;
    /// Whether animals, bats and fish appear by themselves.
    "spawn-animals" = "true", spawn_animals: bool = boolean;
    /// Whether players can hurt each other.
    "pvp" = "true", pvp: bool = boolean;
    /// Whether players who cannot fly may hover without being kicked.
    "allow-flight" = "false", allow_flight: bool = boolean;
    /// How many chunks, 2 to 32, a player is sent in each direction.
    "view-distance" = "10", view_distance: u8 = number(2..=32);
    /// How many chunks, 2 to 32, from a player things grow, flow and run.
    "simulation-distance" = "10", simulation_distance: u8 = number(2..=32);
    /// The share of the view distance, from 10, within which entities are shown. Above 100 it is all of it.
    "entity-broadcast-range-percentage" = "100", entity_range_percentage: u16 = number(10..=1000);
    /// How many blocks from x 0 and z 0 the world border can reach.
    "max-world-size" = "29999984", max_world_size: u32 = number(1..=29_999_984);
    /// How many block updates one change may set off. -1 means no limit.
    "max-chained-neighbor-updates" = "1000000", max_chained_updates: i32 = number(i32::MIN..=i32::MAX);
    /// After how many milliseconds in one tick the server exits, on its last checkpoint. -1 means never.
    "max-tick-time" = "60000", max_tick_time: i64 = number(i64::MIN..=i64::MAX);
    /// Whether command blocks run.
    "enable-command-block" = "false", enable_command_block: bool = boolean;
    /// Whether portals lead to the Nether.
    "allow-nether" = "true", allow_nether: bool = boolean;
    /// The name of the world's folder.
    "level-name" = "world", level_name: String = folder_name;
    /// For a new world: skyblockbuilder:skyblock, minecraft:normal, starry_skies:overworld, minecraft:flat or skyholm:void.
    "level-type" = "skyblockbuilder:skyblock", level_type: String = trimmed;
    /// For a new world: its seed. Empty means a random one.
    "level-seed" = "", level_seed: String = trimmed;
    /// For a new world: whether it has villages and other structures.
    "generate-structures" = "true", generate_structures: bool = boolean;
    /// For a new flat world: its layers and biome, as JSON.
    "generator-settings" = "{}", generator_settings: String = trimmed;
    /// The data packs that are not loaded, by the names of their files or folders, with commas between.
    "initial-disabled-packs" = "", disabled_packs: Vec<String> = pack_names;
    /// The URL of a resource pack that players are offered.
    "resource-pack" = "", resource_pack: String = url;
    /// Its SHA-1, by which clients check it and know when it has changed.
    "resource-pack-sha1" = "", resource_pack_sha1: String = sha1;
    /// What players are told with the offer, as JSON text or plain text.
    "resource-pack-prompt" = "", resource_pack_prompt: String = sendable;
    /// Whether a player who declines it is kicked.
    "require-resource-pack" = "false", require_resource_pack: bool = boolean;
    /// Whether the server list gets an answer.
    "enable-status" = "true", enable_status: bool = boolean;
    /// Whether that answer leaves out the players' names.
    "hide-online-players" = "false", hide_online_players: bool = boolean;
    /// The size in bytes from which packets are compressed. -1 turns compression off.
    "network-compression-threshold" = "256", compression_threshold: i32 = number(i32::MIN..=i32::MAX);
    /// How many packets a second one connection may send. 0 means no limit.
    "rate-limit" = "0", rate_limit: u32 = number(0..=u32::MAX);
    /// Whether the log shows players' addresses.
    "log-ips" = "true", log_ips: bool = boolean;
    /// Whether commands are taken over RCON. It needs a password.
    "enable-rcon" = "false", enable_rcon: bool = boolean;
    /// The TCP port of RCON.
    "rcon.port" = "25575", rcon_port: u16 = number(0..=u16::MAX);
    /// The password of RCON.
    "rcon.password" = "", rcon_password: Secret = secret;
    /// Whether Query is answered.
    "enable-query" = "false", enable_query: bool = boolean;
    /// The UDP port of Query.
    "query.port" = "25565", query_port: u16 = number(0..=u16::MAX);
}

impl ServerProperties {
    /// Reads a file's text. Each problem comes with its line number, and leaves that key as it was.
    pub fn parse(text: &str) -> (Self, Vec<(usize, SettingError)>) {
        let mut settings = Self::default();
        let problems = properties::parse(text)
            .into_iter()
            .filter_map(|line| Some((line.lines.start + 1, settings.set(&line.key, &line.value).err()?)))
            .collect();
        (settings, problems)
    }

    /// The seed that `level-seed` names: a number, or else Java's hash of the text.
    pub fn seed(&self) -> Option<i64> {
        let hash = |hash: i32, unit: u16| hash.wrapping_mul(31).wrapping_add(unit.into());
        let text = Some(&self.level_seed).filter(|text| !text.is_empty())?;
        Some(text.parse().unwrap_or_else(|_| text.encode_utf16().fold(0, hash).into()))
    }
}

/// A value, or a description of what was expected.
type Parsed<T> = Result<T, String>;

/// A stray backslash at the end of a line joins the next one to it, which may be the password's.
fn printable(value: &str) -> String {
    value
        .split_once(PASSWORD_KEY)
        .map_or(value.to_owned(), |(before, _)| format!("{before}{PASSWORD_KEY}=..."))
}

fn secret(value: &str) -> Parsed<Secret> {
    Ok(Secret::new(value))
}

fn text(value: &str) -> Parsed<String> {
    Ok(value.to_owned())
}

fn trimmed(value: &str) -> Parsed<String> {
    text(value.trim())
}

fn sendable(value: &str) -> Parsed<String> {
    if value.len() <= MAX_SENT_BYTES {
        trimmed(value)
    } else {
        Err(format!("{MAX_SENT_BYTES} bytes at most"))
    }
}

fn url(value: &str) -> Parsed<String> {
    let url = sendable(value)?;
    let scheme = url.split_once("://").map(|(scheme, _)| scheme.to_ascii_lowercase());
    let is_valid = url.is_empty() || matches!(scheme.as_deref(), Some("http" | "https"));
    if is_valid { Ok(url) } else { Err("a URL that starts with https:// or http://, or nothing".into()) }
}

fn sha1(value: &str) -> Parsed<String> {
    let hash = value.trim().to_ascii_lowercase();
    let is_valid = matches!(hash.len(), 0 | 40) && hash.bytes().all(|digit| digit.is_ascii_hexdigit());
    if is_valid { Ok(hash) } else { Err("40 hexadecimal digits, or nothing".into()) }
}

/// Vanilla puts `file/` before each.
fn pack_names(value: &str) -> Parsed<Vec<String>> {
    let names = value.split(',').map(|name| name.trim().trim_start_matches("file/"));
    Ok(names.filter(|name| !name.is_empty()).map(str::to_owned).collect())
}

fn boolean(value: &str) -> Parsed<bool> {
    value.trim().to_ascii_lowercase().parse().map_err(|_| "true or false".into())
}

fn number<T: FromStr + PartialOrd + std::fmt::Display>(
    range: RangeInclusive<T>,
) -> impl Fn(&str) -> Parsed<T> {
    move |value| {
        let number = value.trim().parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| format!("a whole number from {} to {}", range.start(), range.end()))
    }
}

fn named<T: Copy>(table: &[(&str, T)]) -> impl Fn(&str) -> Parsed<T> {
    move |value| {
        let by_name = table.iter().find(|entry| entry.0.eq_ignore_ascii_case(value.trim()));
        let found = by_name.map(|entry| entry.1).or_else(|| by_id(table, value.trim().parse().ok()?));
        found.ok_or_else(|| table.iter().map(|entry| entry.0).collect::<Vec<_>>().join(" or "))
    }
}

fn address(value: &str) -> Parsed<Option<IpAddr>> {
    match value.trim().trim_matches(['[', ']']) {
        "" => Ok(None),
        "localhost" => Ok(Some([127, 0, 0, 1].into())),
        literal => literal.parse().map(Some).map_err(|_| "an IP address, or nothing".into()),
    }
}

fn folder_name(value: &str) -> Parsed<String> {
    let parts: Vec<_> =
        Path::new(value.trim()).components().filter(|&part| part != Component::CurDir).collect();
    let stays_inside = !parts.is_empty() && parts.iter().all(|part| matches!(part, Component::Normal(_)));
    if stays_inside { trimmed(value) } else { Err("the name of a folder inside the server's".into()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_file_has_no_problem() {
        assert_eq!(ServerProperties::parse(ServerProperties::DEFAULT_FILE).1, []);
    }

    #[test]
    fn a_bad_value_is_named_and_changes_nothing() {
        let (settings, problems) =
            ServerProperties::parse("gamemode=1\nonline-mode=flase\nwhite-list=TRUE \n");
        assert!(settings.online_mode && settings.white_list);
        assert_eq!(settings.game_mode, GameMode::Creative);
        let named: Vec<_> = problems.iter().map(|(line, problem)| format!("{line}: {problem}")).collect();
        assert_eq!(named, ["2: `online-mode=flase` is not valid: expected true or false"]);
    }

    #[test]
    fn a_level_name_cannot_leave_the_server_folder() {
        for name in ["../other", "/etc", "", "."] {
            assert!(ServerProperties::default().set("level-name", name).is_err(), "{name}");
        }
    }

    #[test]
    fn a_seed_that_is_not_a_number_is_hashed_as_in_java() {
        assert_eq!(ServerProperties::parse("level-seed=hello").0.seed(), Some(99_162_322));
        assert_eq!(ServerProperties::parse("level-seed=-5").0.seed(), Some(-5));
        assert_eq!(ServerProperties::default().seed(), None);
    }
}
