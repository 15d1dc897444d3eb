//! `config/difficultraids/general.toml`, with the tiers' settings and the wave tables.

use skyholm_formats::pack::did_you_mean;
use skyholm_host::packs::Loaded;

use crate::prelude::*;
use crate::roster::{ELITES, TYPES};
use crate::tuning::Tuning;
use crate::waves::{self, MAX_WAVES, Table};

pub const GENERAL_FILE: &str = "difficultraids/general.toml";
const MAX_BELL_RADIUS: i32 = 256;
const MAX_INSANITY_FACTOR: f64 = 8.0;

pub struct Config {
    pub tables: [Table; 5],
    pub tunings: [Tuning; 5],
    /// On Easy, Normal and Hard.
    pub wave_counts: [i32; 3],
    /// Whether a list's last number goes on past its end.
    pub repeats: bool,
    /// Types of raider.
    pub disabled: Vec<String>,
    pub bell_radius: f64,
    pub has_friendly_fire: bool,
    pub highlight_count: usize,
    /// The elites that have a bar.
    pub barred: Vec<&'static str>,
    pub shows_wave: bool,
    pub is_insane: bool,
    pub insanity_factor: f64,
    pub shows_insanity: bool,
}

#[derive(Resource)]
struct Current(Arc<Config>);

/// The keys of a file that can have no effect.
#[derive(Default)]
pub struct Unused {
    names: Vec<String>,
    /// Those that are about other mods' raiders.
    foreign_count: usize,
}

impl Config {
    pub fn of(world: &World) -> Arc<Self> {
        world.resource::<Current>().0.clone()
    }
}

impl Unused {
    /// One that looks like a slip is reported at once.
    pub fn add(
        &mut self,
        node: Node,
        key: &str,
        is_foreign: bool,
        known: impl IntoIterator<Item = impl AsRef<str>>,
    ) {
        match did_you_mean(key, known).filter(|_| !is_foreign) {
            Some(help) => node.warn(format!("no setting has this name, so it is ignored: {help}")),
            None if is_foreign => self.foreign_count += 1,
            None => self.names.push(key.to_owned()),
        }
    }

    pub fn report(mut self, root: Node) {
        self.names.extend(
            (self.foreign_count > 0).then(|| format!("{} about other mods' raiders", self.foreign_count)),
        );
        if !self.names.is_empty() {
            root.warn(format!("these settings have no effect in Skyholm: {}", self.names.join(", ")));
        }
    }
}

/// Each value that is no table, with the tables that it is in. The mod's versions order and nest those differently.
pub fn leaves(node: Node<'_>) -> Vec<(Vec<&str>, &str, Node<'_>)> {
    let (mut found, mut waiting) = (Vec::new(), vec![(Vec::new(), node)]);
    while let Some((tables, node)) = waiting.pop() {
        for (key, child) in node.entries() {
            match child.json().is_some_and(|json| json.is_object()) {
                true => waiting.push(([&tables[..], &[key]].concat(), child)),
                false => found.push((tables.clone(), key, child)),
            }
        }
    }
    found
}

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    let ((tables, file_count), document) = (waves::read(pack), pack.part_of_config(GENERAL_FILE));
    pack.count(crate::NAME, "wave_files", file_count);
    pack.withdraw(|problem| {
        problem.message.contains("no item `difficultraids:") && problem.message.contains("_totem`")
    });
    let (all, asked) = (leaves(document.root()), std::cell::RefCell::new(Vec::new()));
    let get = |key: &str| {
        asked.borrow_mut().push(key.to_owned());
        all.iter().find(|own| own.1 == key).map_or(document.root().nothing(), |own| own.2)
    };
    let has_bars = get("bossBarsEnabled").flag(true);
    let has_bar = |name: &&str| {
        get(&format!("{name}BossBar")).or(get(&format!("{name}BossBars"))).flag(true) && has_bars
    };
    let config = Config {
        tables,
        tunings: [0, 1, 2, 3, 4].map(|tier| Tuning::read(pack, Tier(tier))),
        wave_counts: [("Easy", 3), ("Normal", 5), ("Hard", 7)].map(|(name, default)| {
            get(&format!("waveCount{name}")).clamped(1..=MAX_WAVES).unwrap_or(default)
        }),
        repeats: get("arrayOverflowMode").choice(&[("ZERO", false), ("REPEAT", true)]).unwrap_or(false),
        disabled: TYPES
            .iter()
            .filter(|own| !get(&format!("enable{}", own.plural)).flag(true))
            .map(|own| own.name.into())
            .collect(),
        bell_radius: get("bellSearchRadius").clamped(0..=MAX_BELL_RADIUS).unwrap_or(MAX_BELL_RADIUS).into(),
        has_friendly_fire: get("friendlyFireArrowsEnabled").flag(false),
        highlight_count: get("highlightThreshold").clamped(0..=i32::MAX).unwrap_or(3) as usize,
        barred: ELITES.into_iter().filter(has_bar).collect(),
        shows_wave: get("showWaveInformation").flag(true),
        is_insane: get("insanityMode").flag(false),
        insanity_factor: read_factor(get("insanityCountMultiplier")),
        shows_insanity: get("displayInsanityMode").flag(true),
    };
    let (asked, mut unused) = (asked.take(), Unused::default());
    for (tables, key, node) in all.iter().filter(|own| !asked.iter().any(|key| key == own.1)) {
        unused.add(
            *node,
            key,
            tables.iter().any(|own| own.starts_with("Requires") || *own == "BOSS BARS"),
            &asked,
        );
    }
    unused.report(document.root());
    loaded.provide(Current(Arc::new(config)));
}

fn read_factor(node: Node) -> f64 {
    let given = node.number().unwrap_or(3.0);
    if !(1.0..=MAX_INSANITY_FACTOR).contains(&given) {
        node.warn(format!("this goes from 1 to {MAX_INSANITY_FACTOR}, so the nearest of those is used"));
    }
    given.clamp(1.0, MAX_INSANITY_FACTOR)
}
