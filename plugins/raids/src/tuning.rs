//! One tier's settings, from `raid-<tier>.toml`.

use std::collections::BTreeMap;

use crate::config::{Unused, leaves};
use crate::prelude::*;

/// The most that a setting with each of these in its name can be.
const LIMITS: [(&str, f64); 9] = [
    ("Chance", 1.0),
    ("Count", 64.0),
    ("Size", 48.0),
    ("PerTick", 8.0),
    ("Radius", 32.0),
    ("Level", 100.0),
    ("Amplifier", 100.0),
    ("Force", 10.0),
    ("SkullSpeed", 5.0),
];
const LARGEST: f64 = 100_000.0;

pub struct Tuning(BTreeMap<&'static str, f64>);

impl Tuning {
    pub fn read(pack: &Pack, tier: Tier) -> Self {
        let rows =
            include_str!("tuning.txt").lines().filter(|line| !line.starts_with('#')).filter_map(|line| {
                let (key, values) = line.split_once(' ')?;
                Some((key, values.split(' ').cycle().nth(tier.0)?.parse().ok()?))
            });
        let (mut tuning, mut unused) = (Self(rows.collect()), Unused::default());
        let document = pack.part_of_config(&format!("difficultraids/raid-{}.toml", tier.name()));
        for (tables, key, node) in leaves(document.root()) {
            let parts: Vec<_> = match node.json().is_some_and(|json| json.is_array()) {
                true => {
                    node.items().enumerate().map(|(place, own)| (format!("{key}.{place}"), own)).collect()
                }
                false => vec![(key.to_owned(), node)],
            };
            for (key, node) in parts {
                match tuning.0.get_mut(key.as_str()) {
                    Some(value) => *value = read_value(node, &key).unwrap_or(*value),
                    None => unused.add(node, &key, tables.contains(&"Compatibility"), tuning.0.keys()),
                }
            }
        }
        unused.report(document.root());
        tuning
    }

    /// The key must be in `tuning.txt`.
    pub fn get(&self, key: &str) -> f64 {
        self.0[key]
    }

    /// The same for a key that not every raider has.
    pub fn find(&self, key: &str) -> Option<f64> {
        self.0.get(key).copied()
    }
}

fn read_value(node: Node, key: &str) -> Option<f64> {
    let given = node.json()?.as_bool().map(f64::from).or_else(|| node.number())?;
    let most = LIMITS.iter().find(|own| key.contains(own.0)).map_or(LARGEST, |own| own.1);
    let used = given.clamp(0.0, most);
    if used != given {
        node.warn(format!("this goes from 0 to {most}, so {used} is used"));
    }
    Some(used)
}
