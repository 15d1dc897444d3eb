//! Spawn rules, in all three layouts.

use skyholm_data::nbt::snbt;

use crate::matchers::{Matcher, values};
use crate::prelude::*;
use crate::presets::{Demand, Presets, field};
use crate::species::Index;

const MAX_GROUP: i32 = 32;
const MAX_LEVEL: i32 = 10_000;

pub struct Rule {
    /// Its file, and its place in that.
    pub label: String,
    pub demand: Demand,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    /// A place among the species.
    pub species: usize,
    pub rate: f64,
    /// The least, and the one past the most.
    pub group: [i32; 2],
    pub level: Option<i32>,
    pub variance: Option<Formula>,
    pub heights: Matcher,
    pub nbt: Compound,
}

impl Rule {
    /// One of a spawn file, with `entries`.
    pub fn read(node: Node, label: String, presets: &Presets, index: &mut Index) -> Self {
        if node.json().is_some_and(|json| json.is_object())
            && !field(node, "and_preset").or(field(node, "or_preset")).exists()
        {
            node.error("a rule needs `and_preset` or `or_preset`");
        }
        let entries = node.require("entries").items().filter_map(|own| {
            let key = own.require("key");
            Some(Entry::read(own, index.place_of(key, key.text()?)?))
        });
        Self { label, entries: entries.collect(), demand: presets.demand_of(node, Vec::new()) }
    }

    /// One that belongs to a species, with all its figures among its `values`.
    pub fn read_own(node: Node, label: String, presets: &Presets, species: Option<usize>) -> Self {
        let has_presets = ["and_preset", "or_preset"].iter().any(|key| field(node, key).exists());
        let own = match node.get("matchers") {
            listed if listed.exists() => crate::matchers::read::read_all(listed),
            _ => values::read(node.get("values"), !has_presets),
        };
        Self {
            label,
            demand: presets.demand_of(node, own),
            entries: species.map(|own| Entry::read(node, own)).into_iter().collect(),
        }
    }
}

impl Entry {
    fn read(node: Node, species: usize) -> Self {
        let (rate, height) = (field(node, "rate").number(), |key, unset| {
            field(node, key).number().map_or(unset, |y| y as i32)
        });
        if rate.is_some_and(|rate| !(0.0..=1.0).contains(&rate)) {
            field(node, "rate").warn("a rate goes from 0 to 1");
        }
        let mut entry = Self {
            species,
            rate: rate.unwrap_or(0.0),
            group: [("min", 2), ("max", 4)]
                .map(|(key, default)| field(node, key).clamped(0..=MAX_GROUP).unwrap_or(default)),
            level: field(node, "level").clamped(-1..=MAX_LEVEL).filter(|&level| level > 0),
            variance: Formula::read(field(node, "variance"), &["x"]),
            heights: Matcher::Height([height("minY", i32::MIN), height("maxY", i32::MAX)]),
            nbt: Compound::new(),
        };
        entry.apply_command(field(node, "command"));
        entry
    }

    /// NBT, or the mod's arguments, of which only the level means anything here.
    fn apply_command(&mut self, node: Node) -> Option<()> {
        let text = node.text()?;
        let (arguments, nbt) = text.split_at(text.find('{').unwrap_or(text.len()));
        for argument in arguments.split_whitespace() {
            match argument
                .strip_prefix("lvl:")
                .or(argument.strip_prefix("l:"))
                .and_then(|level| level.parse::<i32>().ok())
            {
                Some(level) => self.level = Some(level.clamp(1, MAX_LEVEL)),
                None => node.warn(format!("`{argument}` means nothing to a stand-in, so it is passed over")),
            }
        }
        let parsed = snbt::parse(Some(nbt).filter(|nbt| !nbt.is_empty())?);
        self.nbt = parsed.map_err(|error| node.error(format!("this is not valid NBT: {error}"))).ok()?;
        Some(())
    }
}
