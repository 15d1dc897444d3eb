//! The `[proxy]` table of `config/skyholm.toml`.

use std::net::IpAddr;
use std::ops::RangeInclusive;

use serde::{Deserialize, Deserializer, de};

const MAX_SERVER_NAME_LENGTH: usize = 64;

/// What stands between the players and this server.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ProxyConfig {
    /// How a proxy says who a player is.
    pub mode: ProxyMode,
    /// Whether that proxy checks accounts.
    pub online_mode: bool,
    /// Who sends a PROXY protocol header. With any, nobody else may connect.
    pub proxy_protocol_from: Vec<AddressRange>,
    /// The servers that `/server` may name. With none, it may name any.
    #[serde(deserialize_with = "server_names")]
    pub servers: Vec<String>,
    /// The boxes that send a player to another server.
    pub portals: Vec<ServerPortal>,
}

impl Default for ProxyConfig {
    fn default() -> Self {
        let (mode, proxy_protocol_from, servers, portals) = Default::default();
        Self { mode, online_mode: true, proxy_protocol_from, servers, portals }
    }
}

impl ProxyConfig {
    /// Whether players come through a proxy that says who they are.
    pub fn is_forwarding(&self) -> bool {
        self.mode != ProxyMode::None
    }

    /// Refuses what cannot be the name of one of a proxy's servers. The UTF-8 of a name that passes is
    /// also Java's modified UTF-8.
    pub fn check_server_name(name: &str) -> Result<(), String> {
        let is_plain = |own: char| !own.is_control() && !own.is_whitespace() && own.len_utf16() == 1;
        if (1..=MAX_SERVER_NAME_LENGTH).contains(&name.chars().count()) && name.chars().all(is_plain) {
            Ok(())
        } else {
            Err(format!(
                "a server's name is 1 to {MAX_SERVER_NAME_LENGTH} characters, with no space or emoji"
            ))
        }
    }
}

/// A way of forwarding players' identities.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ProxyMode {
    /// Players connect by themselves.
    #[default]
    None,
    /// Velocity's modern forwarding.
    Velocity,
    /// BungeeCord's forwarding, with a BungeeGuard token.
    BungeeCord,
}

/// A box that sends whoever enters it to another server.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ServerPortal {
    /// The server, as the proxy names it.
    #[serde(deserialize_with = "server_name")]
    pub server: String,
    /// The dimension that it is in, if not the overworld.
    pub dimension: Option<String>,
    /// The block at one corner.
    pub from: [i32; 3],
    /// The block at the opposite corner.
    pub to: [i32; 3],
}

/// One address, or a range such as `10.0.0.0/8`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct AddressRange(pub RangeInclusive<IpAddr>);

impl TryFrom<String> for AddressRange {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let wrong = || format!("`{text}` is not an IP address, or a range such as 10.0.0.0/8");
        let (address, prefix) = text.split_once('/').map_or((&*text, None), |own| (own.0, Some(own.1)));
        let address: IpAddr = address.parse().map_err(|_| wrong())?;
        let width = if address.is_ipv4() { 32 } else { 128 };
        let prefix = prefix.map_or(Some(width), |prefix| prefix.parse::<u32>().ok());
        let free_bits = prefix.and_then(|prefix| width.checked_sub(prefix)).ok_or_else(wrong)?;
        let mask = u128::MAX.checked_shr(128 - free_bits).unwrap_or(0);
        let [first, last] = match address {
            IpAddr::V4(own) => [own.to_bits() & !(mask as u32), own.to_bits() | mask as u32]
                .map(|bits| IpAddr::V4(bits.into())),
            IpAddr::V6(own) => {
                [own.to_bits() & !mask, own.to_bits() | mask].map(|bits| IpAddr::V6(bits.into()))
            }
        };
        Ok(Self(first..=last))
    }
}

fn server_name<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    let name = String::deserialize(deserializer)?;
    ProxyConfig::check_server_name(&name).map(|()| name).map_err(de::Error::custom)
}

fn server_names<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    let names = Vec::<String>::deserialize(deserializer)?;
    let checked = names.iter().try_for_each(|name| ProxyConfig::check_server_name(name));
    checked.map(|()| names).map_err(de::Error::custom)
}
