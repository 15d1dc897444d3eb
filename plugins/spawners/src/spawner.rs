//! A spawner, as its file has it.

use skyholm_game::KnownMobs;
use skyholm_game::wild::MAX_NEARBY;

use crate::config::MAX_COUNT_RANGE;
use crate::creatures::Creatures;
use crate::entries::{Entry, Ignores};
use crate::locations::{Choice, Finder};
use crate::prelude::*;
use crate::triggers::Trigger;

const MAX_TRIGGERS: usize = 64;
const MAX_LOCATIONS: usize = 16;
const MAX_ENTRIES: usize = 1024;
const MAX_BREAK_RADIUS: i32 = 4;

pub struct Spawner {
    pub name: Arc<str>,
    pub is_enabled: bool,
    pub runs_without_mobs: bool,
    pub event: Option<String>,
    pub conditions: Conditions,
    pub triggers: Vec<Trigger>,
    pub triggers_required: i32,
    pub messages: Vec<(i32, String)>,
    pub locations: Vec<Finder>,
    pub choice: Choice,
    pub entries: Vec<Entry>,
    /// The least, and the one past the most.
    pub counts: [i32; 2],
    /// The count is shared among the players within this.
    pub sharing_range: Option<f64>,
    pub group_range: f64,
    pub keeps_mobs: bool,
    pub loot_needs_player: bool,
    pub break_radius: Option<i32>,
    pub chains: bool,
}

impl Spawner {
    /// `None` if the file is not a spawner's.
    pub fn read(root: Node, known: &KnownMobs, creatures: &Creatures) -> Option<Self> {
        if !root.get("type").exists() && root.get("triggers").exists() {
            root.warn("it has no `type`, such as `spawner`, so it is passed over");
        }
        root.get("type").text().filter(|kind| kind.eq_ignore_ascii_case("spawner"))?;
        let (name, ignores) = (root.require("name").text()?, Ignores::default().with(root));
        let shared_name = root.get("sharedName").text().unwrap_or(name).to_lowercase();
        let listed = limited(root.get("mobSpawns"), MAX_ENTRIES)
            .filter_map(|own| Entry::read(own, known, creatures, ignores));
        let joining = creatures.values().filter(|creature| creature.spawners.contains(&shared_name));
        let count = |node: Node| node.clamped(0..=MAX_NEARBY as i32).unwrap_or(1);
        let range = |key, default| f64::from(root.get(key).clamped(0..=MAX_COUNT_RANGE).unwrap_or(default));
        let messages = root.get("triggerCountMessages").items().filter_map(|own| {
            Some((own.require("count").number()? as i32, worded(own.require("message").text()?)))
        });
        let choices = [("combine", Choice::Combine), ("order", Choice::First), ("random", Choice::Any)];
        Some(Self {
            name: name.into(),
            is_enabled: root.get("enabled").flag(true),
            runs_without_mobs: root.get("enableWithoutMobs").flag(false),
            event: root.get("eventName").text().filter(|name| !name.is_empty()).map(String::from),
            conditions: Conditions::read(root),
            triggers: limited(root.get("triggers"), MAX_TRIGGERS)
                .filter_map(|own| Trigger::read(own, known))
                .collect(),
            triggers_required: root.get("triggersRequired").number().unwrap_or(1.0) as i32,
            messages: messages.take(MAX_ENTRIES).collect(),
            locations: match limited(root.get("locations"), MAX_LOCATIONS).collect::<Vec<_>>() {
                none if none.is_empty() => vec![Finder::at_trigger()],
                some => some.into_iter().filter_map(Finder::read).collect(),
            },
            choice: root.get("multipleLocations").choice(&choices).unwrap_or(Choice::Combine),
            entries: listed.chain(joining.map(|creature| Entry::of_creature(creature, ignores))).collect(),
            counts: [count(root.any(&["mobCountMin", "mobCount"])), count(root.get("mobCountMax"))],
            sharing_range: root
                .get("mobCountPlayerScaling")
                .flag(true)
                .then(|| range("mobCountPlayerRange", 64)),
            group_range: range("groupLimitRange", 32),
            keeps_mobs: root.get("forceNoDespawn").flag(false),
            loot_needs_player: root.get("dropsRequirePlayerDamage").flag(false),
            break_radius: root.get("blockBreakRadius").clamped(-1..=MAX_BREAK_RADIUS).filter(|&own| own >= 0),
            chains: root.get("chainSpawning").flag(true),
        })
    }
}

fn limited(list: Node, limit: usize) -> impl Iterator<Item = Node> {
    let all: Vec<_> = list.items().take(limit + 1).collect();
    if let Some(extra) = all.get(limit) {
        extra.error(format!("this list is past its limit of {limit}, so the rest is passed over"));
    }
    all.into_iter().take(limit)
}

/// Our text for a language key of the mod's, which no client has. Any other message stays as it is.
fn worded(message: &str) -> String {
    let Some(key) = message.strip_prefix("spawner.").filter(|key| !key.contains(' ')) else {
        return message.to_owned();
    };
    match key.split_once('.').unwrap_or((key, "")) {
        ("darkness", "level1.back") => "The light drives the shadows off.",
        ("darkness", "level1") => "Something stirs in the dark.",
        ("darkness", "level2") => "The dark is closing in. Find light.",
        ("darkness", "level3") => "The dark has found you.",
        ("chaos", "level1") => "The elements are uneasy.",
        ("chaos", "level2") => "The elements are falling out of balance.",
        ("chaos", "level3") => "Chaos breaks loose.",
        (_, "level1.back") => "The danger has passed.",
        (_, "level1") => "Something has noticed you.",
        (_, "level2") => "It is coming closer.",
        _ => "It is here.",
    }
    .to_owned()
}
