//! Vanilla's JSON lists beside `server.properties`: operators, whitelist, bans and the name cache.

use std::io;
use std::net::IpAddr;
use std::path::Path;

use chrono::{DateTime, FixedOffset};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{file, text_file};

/// One object of a list file.
pub trait Entry: Serialize + DeserializeOwned + Clone + Send + Sync + 'static {
    /// The file that lists them.
    const FILE: &'static str;
    /// What makes an entry unique in its list.
    type Key: PartialEq;
    /// This entry's identity.
    fn key(&self) -> Self::Key;
}

/// Reads a list from the server's folder. A missing or blank file is an empty list.
pub fn read<E: Entry>(folder: &Path) -> io::Result<Vec<E>> {
    read_list(&folder.join(E::FILE))
}

/// Whether [`read`] would succeed. It holds one entry at a time.
pub fn check<E: Entry>(folder: &Path) -> io::Result<()> {
    #[derive(Deserialize)]
    #[serde(from = "E", bound = "E: Entry")]
    struct Dropped<E>(std::marker::PhantomData<E>);
    impl<E> From<E> for Dropped<E> {
        fn from(_: E) -> Self {
            Self(std::marker::PhantomData)
        }
    }
    read_list::<Dropped<E>>(&folder.join(E::FILE)).map(drop)
}

fn read_list<T: DeserializeOwned>(path: &Path) -> io::Result<Vec<T>> {
    match text_file::read(path)? {
        Some(text) if !text.trim().is_empty() => Ok(text_file::parse_json(&text)?),
        _ => Ok(Vec::new()),
    }
}

/// Replaces a list's file.
pub fn write<E: Entry>(folder: &Path, entries: &[E]) -> io::Result<()> {
    file::replace(&folder.join(E::FILE), (serde_json::to_string_pretty(entries)? + "\n").as_bytes())
}

/// The fields that another program added to an entry, kept as they are.
pub type OtherFields = serde_json::Map<String, serde_json::Value>;

/// A player in a list. Alone, it is an entry of `whitelist.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Listed {
    /// The player's identity.
    pub uuid: Uuid,
    /// Their name when the entry was made.
    #[serde(default)]
    pub name: String,
    /// Everything else.
    #[serde(flatten)]
    pub other: OtherFields,
}

impl Listed {
    /// An entry with no other fields.
    pub fn new(uuid: Uuid, name: &str) -> Self {
        Self { uuid, name: name.to_owned(), other: OtherFields::new() }
    }
}

/// An entry of `ops.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Operator {
    /// Who it is.
    #[serde(flatten)]
    pub player: Listed,
    /// Their permission level, 0 to 4.
    #[serde(default)]
    pub level: u8,
    /// Whether they may join a full server.
    #[serde(default)]
    pub bypasses_player_limit: bool,
}

/// An entry of `usercache.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CachedName {
    /// Who it is.
    #[serde(flatten)]
    pub player: Listed,
    /// When the name stops being believed.
    #[serde(default)]
    pub expires_on: String,
}

/// A ban of a [`Listed`] player or of an [`Address`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ban<T> {
    /// Who or what is banned.
    #[serde(flatten)]
    pub target: T,
    /// When the ban was made.
    #[serde(default)]
    pub created: String,
    /// Who made it.
    #[serde(default = "unknown_source")]
    pub source: String,
    /// When it ends, or [`FOREVER`].
    #[serde(default = "forever")]
    pub expires: String,
    /// What the banned player is told.
    #[serde(default = "default_ban_reason")]
    pub reason: String,
}

/// What an entry of `banned-ips.json` bans.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Address {
    /// The address.
    pub ip: IpAddr,
    /// Everything else.
    #[serde(flatten)]
    pub other: OtherFields,
}

/// The `expires` of a ban with no end.
pub const FOREVER: &str = "forever";

/// The reason of a ban for which none was given.
pub fn default_ban_reason() -> String {
    "Banned by an operator.".into()
}

fn unknown_source() -> String {
    "(Unknown)".into()
}

fn forever() -> String {
    FOREVER.into()
}

const TIME_FORMAT: &str = "%Y-%m-%d %H:%M:%S %z";

/// A time as these files spell it.
pub fn format_time(time: DateTime<FixedOffset>) -> String {
    time.format(TIME_FORMAT).to_string()
}

/// Reads what [`format_time`] writes.
pub fn parse_time(time: &str) -> Option<DateTime<FixedOffset>> {
    DateTime::parse_from_str(time, TIME_FORMAT).ok()
}

/// Whether a time from these files is over. One that cannot be read never is.
pub fn has_passed(time: &str, now: DateTime<FixedOffset>) -> bool {
    parse_time(time).is_some_and(|time| time <= now)
}

macro_rules! entries {
    ($($type:ty, $file:literal, $key:ty, |$entry:ident| $get:expr;)*) => {$(
        impl Entry for $type {
            const FILE: &'static str = $file;
            type Key = $key;
            fn key(&self) -> $key {
                let $entry = self;
                $get
            }
        }
    )*};
}

entries! {
    Listed, "whitelist.json", Uuid, |entry| entry.uuid;
    Operator, "ops.json", Uuid, |entry| entry.player.uuid;
    CachedName, "usercache.json", Uuid, |entry| entry.player.uuid;
    Ban<Listed>, "banned-players.json", Uuid, |entry| entry.target.uuid;
    Ban<Address>, "banned-ips.json", IpAddr, |entry| entry.target.ip.to_canonical();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_typed_list_is_rewritten_with_its_unknown_fields() {
        let folder = tempfile::tempdir().unwrap();
        let typed =
            "\u{feff}[{uuid: 'b50ad385-829d-3141-a216-7e7d7539ba7f', level: 3, note: 'hi'}, // ours\r\n]";
        std::fs::write(folder.path().join("ops.json"), typed).unwrap();
        write(folder.path(), &read::<Operator>(folder.path()).unwrap()).unwrap();
        let written = std::fs::read_to_string(folder.path().join("ops.json")).unwrap();
        let expected = serde_json::json!([{"uuid": "b50ad385-829d-3141-a216-7e7d7539ba7f", "name": "",
            "note": "hi", "level": 3, "bypassesPlayerLimit": false}]);
        assert_eq!(serde_json::from_str::<serde_json::Value>(&written).unwrap(), expected);
        assert_eq!(written.matches("level").count(), 1);
    }

    #[test]
    fn expiry_honours_the_zone() {
        let now = DateTime::parse_from_rfc3339("2025-03-01T13:30:00Z").unwrap();
        assert!(has_passed("2025-03-01 14:05:09 +0100", now));
        assert!(!has_passed("2025-03-01 14:05:09 +0000", now));
        assert!(!has_passed(FOREVER, now));
    }
}
