//! The settings files in a server's folder: writing those that are missing, and reading them.

use std::path::Path;

use anyhow::Context;
use skyholm_formats::config::{ServerProperties, SettingError, SkyholmConfig};
use skyholm_formats::{file, text_file};
use skyholm_host::Settings;

const PROPERTIES_FILE: &str = "server.properties";
const CONFIG_FILE: &str = "config/skyholm.toml";
/// The default of these would open the server to strangers, or serve another world.
const UNSAFE_TO_GUESS: [&str; 3] = ["server-ip", "white-list", "level-name"];

pub fn init(folder: &Path, default_files: &[(&str, &str)]) -> anyhow::Result<()> {
    if add_missing_files(folder, default_files)? == 0 {
        tracing::info!("{} is set up already, so nothing was written", folder.display());
    }
    Ok(())
}

/// Gives the number of files that it wrote.
pub fn add_missing_files(folder: &Path, default_files: &[(&str, &str)]) -> anyhow::Result<usize> {
    let all = [&(PROPERTIES_FILE, ServerProperties::DEFAULT_FILE)].into_iter().chain(default_files);
    let missing: Vec<_> = all
        .map(|(name, text)| (folder.join(name), text))
        .filter(|(path, _)| path.symlink_metadata().is_err())
        .collect();
    for (path, text) in &missing {
        file::replace(path, text.as_bytes()).with_context(|| format!("cannot write {}", path.display()))?;
        tracing::info!("Wrote {}", path.display());
    }
    Ok(missing.len())
}

pub fn read_settings(folder: &Path, overrides: &[(String, String)]) -> anyhow::Result<Settings> {
    let read = |name| {
        text_file::read(&folder.join(name))
            .map(Option::unwrap_or_default)
            .with_context(|| format!("cannot read {name}"))
    };
    let (mut properties, problems) = ServerProperties::parse(&read(PROPERTIES_FILE)?);
    let mut unused = Vec::new();
    for (line, problem) in problems {
        match problem {
            SettingError::UnusedKey(key) => unused.push(key),
            SettingError::BadValue { key, .. } if UNSAFE_TO_GUESS.contains(&key) => {
                anyhow::bail!("{PROPERTIES_FILE} line {line}: {problem}");
            }
            SettingError::BadValue { .. } => {
                tracing::warn!("{PROPERTIES_FILE} line {line}: {problem}. The line is ignored")
            }
        }
    }
    if !unused.is_empty() {
        tracing::info!("{PROPERTIES_FILE}: these keys have no effect in Skyholm: {}", unused.join(", "));
    }
    for (key, value) in overrides {
        properties.set(key, value).unwrap_or_else(|problem| tracing::warn!("--set: {problem}"));
    }
    let config = SkyholmConfig::parse(&read(CONFIG_FILE)?).context(CONFIG_FILE)?;
    Ok(Settings { folder: folder.to_owned(), properties, config })
}
