//! The keys of `server.properties` that have no effect, each with the reason.

use crate::pack::{did_you_mean, matches_wildcard};

/// Patterns of keys, and why they are ignored.
const IGNORED: [(&[&str], &str); 8] = [
    (&["enforce-secure-profile"], "chat is never signed, so no player needs a key"),
    (&["sync-chunk-writes"], "every checkpoint is synced, off the tick"),
    (&["initial-enabled-packs"], "every data pack is on unless initial-disabled-packs names it"),
    (&["text-filtering-*"], "there is no chat filter"),
    (&["use-native-transport", "debug"], "it only concerns the Java server"),
    (&["enable-jmx-monitoring"], "there is no JVM: see [metrics] in config/skyholm.toml"),
    (&["pause-when-empty-seconds"], "nothing is simulated where there is no player"),
    (
        &[
            "accept-transfers",
            "bug-report-link",
            "enable-code-of-conduct",
            "management-server-*",
            "region-file-compression",
            "resource-pack-id",
            "status-heartbeat-interval",
            "*-spam-threshold-seconds",
        ],
        "it belongs to a Minecraft newer than 1.20.1",
    ),
];

/// Why a key that is not among those in use has no effect.
pub fn reason(key: &str, used: &[&str]) -> String {
    let known = IGNORED.iter().find(|(patterns, _)| patterns.iter().any(|own| matches_wildcard(own, key)));
    match known {
        Some((_, reason)) => (*reason).to_owned(),
        None => {
            let help = did_you_mean(key, used).map_or(String::new(), |help| format!(" ({help})"));
            format!("1.20.1 has no such key{help}")
        }
    }
}
