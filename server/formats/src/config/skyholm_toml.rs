//! `config/skyholm.toml`: what vanilla has no key for.

use std::collections::BTreeMap;
use std::net::SocketAddr;

use serde::Deserialize;

use super::ProxyConfig;
use crate::ReadError;

/// The whole file. A key that is left out has its default.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SkyholmConfig {
    /// Plugins by name. One that is not listed is on.
    pub plugins: BTreeMap<String, bool>,
    /// The `[network]` table.
    pub network: NetworkConfig,
    /// The `[world]` table.
    pub world: WorldConfig,
    /// The `[backup]` table.
    pub backup: Backup,
    /// The `[metrics]` table.
    pub metrics: MetricsConfig,
    /// The `[proxy]` table.
    pub proxy: ProxyConfig,
}

/// The backups that are taken on a schedule.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Backup {
    /// The time between two. 0 means that none is taken.
    pub interval_minutes: u32,
    /// How many are kept, which is at least 1.
    pub keep: u32,
}

impl Default for Backup {
    fn default() -> Self {
        Self { interval_minutes: 0, keep: 24 }
    }
}

/// Prometheus metrics and the health check.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MetricsConfig {
    /// Where they are served. With `None` they are off.
    #[serde(deserialize_with = "optional_address")]
    pub address: Option<SocketAddr>,
}

fn optional_address<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Option<SocketAddr>, D::Error> {
    let text = String::deserialize(from)?;
    let address = Some(text.trim()).filter(|text| !text.is_empty()).map(str::parse::<SocketAddr>).transpose();
    address.map_err(|_| {
        serde::de::Error::custom(
            "`address` must be an IP address and a port, such as 127.0.0.1:9225, or empty",
        )
    })
}

/// How new terrain is made.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct WorldConfig {
    /// Whether the missing chunks of terrain that another server began are filled with ours.
    pub extend_foreign_terrain: bool,
    /// How many threads make terrain. 0 means one for each core, up to eight.
    pub generation_threads: u8,
}

/// Limits on connections, and the services that online mode asks.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct NetworkConfig {
    /// The base URL of the service that confirms logins.
    pub session_service: String,
    /// The base URL of the service that finds an account by name.
    pub profile_service: String,
    /// How many connections one address may hold. 0 means no limit.
    pub connections_per_address: u32,
    /// How many packets a second one address may send. 0 means no limit.
    pub packets_per_address: u32,
    /// Whether those two limits pass over this machine's own addresses.
    pub exempt_loopback: bool,
    /// How many chunks a player is sent each tick. 0 means as many as the connection takes.
    pub chunks_per_tick: u32,
}

impl Default for NetworkConfig {
    fn default() -> Self {
        Self {
            session_service: "https://sessionserver.mojang.com".into(),
            profile_service: "https://api.mojang.com".into(),
            connections_per_address: 16,
            packets_per_address: 2000,
            exempt_loopback: true,
            chunks_per_tick: 24,
        }
    }
}

impl SkyholmConfig {
    /// Whether a plugin has not been switched off.
    pub fn is_on(&self, plugin: &str) -> bool {
        self.plugins.get(plugin) != Some(&false)
    }

    /// Reads the file's text. The error is one line, and names the line at fault.
    pub fn parse(text: &str) -> Result<Self, ReadError> {
        let config: Self = crate::text_file::parse_toml(text)?;
        let network = &config.network;
        for (key, url) in
            [("session-service", &network.session_service), ("profile-service", &network.profile_service)]
        {
            if !url.starts_with("https://") && !url.starts_with("http://") {
                return Err(format!("`{key}` must start with https:// or http://").into());
            }
        }
        if config.backup.keep == 0 {
            return Err("`keep` must be at least 1".to_owned().into());
        }
        Ok(config)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_misspelt_key_is_named_with_its_line() {
        let error =
            std::io::Error::from(SkyholmConfig::parse("[network]\n\nexempt-lopback = true").unwrap_err())
                .to_string();
        assert!(error.starts_with("line 3: unknown field `exempt-lopback`"), "{error}");
    }
}
