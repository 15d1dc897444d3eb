//! The settings files in a server's folder: writing those that are missing, and reading them.

use std::path::Path;

use anyhow::Context;
use skyholm_formats::config::{ServerProperties, SettingError, SkyholmConfig};
use skyholm_formats::pack::{Level, Problem};
use skyholm_formats::{file, text_file};
use skyholm_host::{Settings, world_folder};

use crate::network;

const PROPERTIES_FILE: &str = "server.properties";
const CONFIG_FILE: &str = "config/skyholm.toml";
/// The default of these would open the server to strangers, or serve another world.
const UNSAFE_TO_GUESS: [&str; 3] = ["server-ip", "white-list", "level-name"];

/// A set-up that a new server can start with.
pub struct Preset {
    /// What `--preset` calls it.
    pub name: &'static str,
    /// Its `level-type`.
    pub level_type: &'static str,
    /// Lists of paths within the server's folder, each with its contents.
    pub files: &'static [&'static [(&'static str, &'static str)]],
}

/// Writes a set-up. A plugin's folder or a data pack that is there already is someone's, and gets nothing of ours.
pub fn init(folder: &Path, preset: &Preset) -> anyhow::Result<()> {
    let is_in_a_pack = |name: &str| {
        let (holder, rest) = name.split_once('/')?;
        file::find(&folder.join(holder), rest.split_once('/')?.0)
    };
    if add_missing(folder, preset, |name| is_in_a_pack(name).is_none())? == 0 {
        tracing::info!("{} is set up already, so nothing was written", folder.display());
    }
    Ok(())
}

/// Writes what a start needs: the whole set-up in a folder with no `config/` and no world, and else the two settings files.
pub fn prepare(folder: &Path, preset: &Preset) -> anyhow::Result<()> {
    let world = world_folder(folder, &read_settings_leniently(folder).0.properties.level_name);
    let is_fresh =
        !world.exists() && ["config", "defaultconfigs"].iter().all(|name| !folder.join(name).exists());
    add_missing(folder, preset, |name| is_fresh || name == CONFIG_FILE).map(drop)
}

pub fn read_settings(folder: &Path, overrides: &[(String, String)]) -> anyhow::Result<Settings> {
    let Findings { mut settings, problems, unused } = Findings::of(folder);
    for (problem, is_fatal) in problems {
        let place = problem.line.map_or(String::new(), |line| format!(" line {line}"));
        anyhow::ensure!(!is_fatal, "{}{place}: {}", problem.file, problem.message);
        tracing::warn!("{}{place}: {}. The line is ignored", problem.file, problem.message);
    }
    if !unused.is_empty() {
        tracing::info!("{PROPERTIES_FILE}: these keys have no effect in Skyholm: {}", unused.join(", "));
    }
    for key in unused {
        tracing::info!("{PROPERTIES_FILE}: {}", SettingError::UnusedKey(key));
    }
    for (key, value) in overrides {
        settings.properties.set(key, value).unwrap_or_else(|problem| tracing::warn!("--set: {problem}"));
    }
    Ok(settings)
}

/// The settings, with defaults in place of whatever is wrong with them.
pub fn read_settings_leniently(folder: &Path) -> (Settings, Vec<Problem>) {
    let Findings { settings, problems, unused } = Findings::of(folder);
    // These are not shown with their lines, one of which may be a password under a misspelt key.
    let unused = unused.into_iter().map(|key| {
        Problem::new(Level::Warning, PROPERTIES_FILE.into(), SettingError::UnusedKey(key).to_string())
    });
    let secret = network::forwarding(&settings)
        .err()
        .map(|error| Problem::new(Level::Error, network::SECRET_FILE.into(), error.to_string()));
    let problems = problems.into_iter().map(|(problem, _)| problem).chain(unused).chain(secret).collect();
    (settings, problems)
}

struct Findings {
    settings: Settings,
    /// Each with whether it stops a start.
    problems: Vec<(Problem, bool)>,
    unused: Vec<String>,
}

impl Findings {
    fn of(folder: &Path) -> Self {
        let (mut problems, mut unused) = (Vec::new(), Vec::new());
        let [properties_text, config_text] = [PROPERTIES_FILE, CONFIG_FILE].map(|name| {
            let text = text_file::read(&folder.join(name));
            text.map_err(|error| problems.push((Problem::unreadable(name.into(), &error.into(), None), true)))
                .ok()
                .flatten()
                .unwrap_or_default()
        });
        let (properties, faults) = ServerProperties::parse(&properties_text);
        for (line, fault) in faults {
            let problem = Problem::new(Level::Error, PROPERTIES_FILE.into(), fault.to_string())
                .on_line(Some(line), &properties_text);
            match fault {
                SettingError::UnusedKey(key) => unused.push(key),
                SettingError::BadValue { key, .. } => {
                    problems.push((problem, UNSAFE_TO_GUESS.contains(&key)))
                }
            }
        }
        let config = SkyholmConfig::parse(&config_text).unwrap_or_else(|error| {
            let mut problem = Problem::new(Level::Error, CONFIG_FILE.into(), error.to_string())
                .on_line(error.line, &config_text);
            // Someone who is used to another server may have put the proxy's secret here.
            if problem
                .source
                .take_if(|line| ["secret", "token"].iter().any(|word| line.contains(word)))
                .is_some()
            {
                problem.message += &format!(". A proxy's secret belongs in {}", network::SECRET_FILE);
            }
            problems.push((problem, true));
            SkyholmConfig::default()
        });
        Self { settings: Settings { folder: folder.to_owned(), properties, config }, problems, unused }
    }
}

/// Gives the number of files that it wrote.
fn add_missing(folder: &Path, preset: &Preset, is_wanted: impl Fn(&str) -> bool) -> anyhow::Result<usize> {
    let [usual, own] =
        [&ServerProperties::default().level_type, preset.level_type].map(|id| format!("\nlevel-type={id}\n"));
    let properties = ServerProperties::DEFAULT_FILE.replace(&usual, &own);
    let files = preset.files.concat().into_iter().filter(|file| is_wanted(file.0));
    let all = [(PROPERTIES_FILE, &*properties)].into_iter().chain(files);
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
