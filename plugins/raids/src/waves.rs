//! The wave tables, as data packs replace and modify them, and what one wave is made of.

use std::collections::BTreeMap;

use skyholm_game::KnownMobs;

use crate::prelude::*;
use crate::roster::{self, ELITES, TYPES};

const REPLACERS: &str = "difficultraids:";
/// Of one type in one wave, and of all.
const MAX_COUNT: i32 = 64;
pub const MAX_WAVE_SIZE: usize = 200;
pub const MAX_WAVES: i32 = 256;
const MAX_TYPES: usize = 256;

/// One tier's rows. Those of the default types come first, in their order.
pub type Table = Vec<Row>;

pub struct Row {
    pub name: String,
    /// `None` for a raider of a mod, with no stand-in.
    pub id: Option<String>,
    /// From the unused place 0.
    pub counts: Vec<i32>,
}

/// By tier, with how many files there are.
pub fn read(pack: &Pack) -> ([Table; 5], usize) {
    let mut tables = [0, 1, 2, 3, 4].map(|tier| {
        let rows = TYPES.iter().map(|own| {
            let counts =
                [0].into_iter().chain(own.waves[tier].bytes().map(|digit| (digit - b'0').into())).collect();
            Row { name: own.name.into(), id: Some(roster::id_of(own.name)), counts }
        });
        rows.collect::<Table>()
    });
    let (mut files, mut file_count) = (Vec::from_iter(pack.data.all("raids", &["json"])), 0);
    files.sort_by_key(|own| !own.0.starts_with(REPLACERS));
    let known = (!files.is_empty()).then(|| KnownMobs::of(pack));
    for ((id, versions), known) in files.into_iter().zip(known.iter().cycle()) {
        // Files with one path are merged by tier and raider, and the later pack's list stands.
        let (is_replacer, mut merged) = (id.starts_with(REPLACERS), BTreeMap::new());
        for file in versions {
            let Some((tier, rows)) = read_file(pack.data_json(file).root(), is_replacer, known) else {
                continue;
            };
            merged.extend(rows.into_iter().map(|row| ((tier, row.name.clone()), row)));
            file_count += 1;
        }
        merged.into_iter().for_each(|((tier, _), row)| apply(&mut tables[tier], row, is_replacer));
    }
    (tables, file_count)
}

/// The mobs of a wave, counted from 1, of a raid that has `usual_count` waves before its bonus.
pub fn makeup(
    config: &Config,
    tier: Tier,
    level: Difficulty,
    [wave, usual_count]: [i32; 2],
    rng: &mut impl Rng,
) -> Vec<String> {
    let (place, mut ids) = (wave.min(usual_count) as usize, Vec::new());
    let factor = if tier > Tier::DEFAULT && config.is_insane { config.insanity_factor } else { 1.0 };
    for row in config.tables[tier.0].iter().filter(|row| !config.disabled.contains(&row.name)) {
        let listed =
            row.counts.get(place).or(row.counts.last().filter(|_| config.repeats && row.counts.len() > 1));
        let extra = if tier == Tier::DEFAULT { extras(&row.name, level, wave, rng) } else { 0 };
        let count = (f64::from(listed.unwrap_or(&0) + extra) * factor) as usize;
        ids.extend(row.id.iter().flat_map(|id| std::iter::repeat_n(id.clone(), count.min(MAX_WAVE_SIZE))));
    }
    // Thinned evenly, so that no type is lost whole.
    if ids.len() > MAX_WAVE_SIZE {
        ids = (0..MAX_WAVE_SIZE).map(|index| ids[index * ids.len() / MAX_WAVE_SIZE].clone()).collect();
    }
    let elites = Some(tier.elites(wave)).filter(|_| config.tunings[tier.0].get("elitesEnabled") > 0.0);
    ids.extend(elites.and_then(|all| all.choose(rng).map(|name| roster::id_of_elite(name))));
    ids
}

fn extras(name: &str, level: Difficulty, wave: i32, rng: &mut impl Rng) -> i32 {
    match (name, level) {
        ("PILLAGER" | "VINDICATOR", Difficulty::Easy) => rng.gen_ratio(1, 4).into(),
        ("PILLAGER" | "VINDICATOR", _) => rng.gen_range(0..level as i32),
        ("WITCH", Difficulty::Normal | Difficulty::Hard) if wave == 3 || wave >= 5 => rng.gen_range(0..=1),
        _ => 0,
    }
}

/// A file with a fault is passed over whole.
fn read_file(root: Node, is_replacer: bool, known: &KnownMobs) -> Option<(usize, Vec<Row>)> {
    let tier = root.require("difficulty").choice(&[1, 2, 3, 4].map(|tier| (Tier::NAMES[tier], tier)));
    let (values, least) = (root.require("values"), if is_replacer { 0 } else { -MAX_COUNT });
    let rows = values.items().map(|node| {
        let (name, list) = (node.require("raider_type"), node.require("wave_counts"));
        let counts: Vec<_> =
            list.items().take(MAX_WAVES as usize + 1).map(|own| own.clamped(least..=MAX_COUNT)).collect();
        let counts = counts
            .into_iter()
            .collect::<Option<_>>()
            .filter(|_| list.json().is_some_and(|json| json.is_array()))?;
        Some(Row { id: id_named(name, name.text()?, known), name: name.text()?.to_owned(), counts })
    });
    let rows: Vec<_> = rows.collect();
    Some((
        tier?,
        rows.into_iter()
            .collect::<Option<_>>()
            .filter(|_| values.json().is_some_and(|json| json.is_array()))?,
    ))
}

/// Another mod's raider comes if the table of stand-ins has it, by its type in lower case.
fn id_named(node: Node, name: &str, known: &KnownMobs) -> Option<String> {
    if TYPES.iter().any(|own| own.name == name) {
        return Some(roster::id_of(name));
    }
    let alias = name.to_lowercase().trim_start_matches("entity.").replacen('.', ":", 1);
    let found = known.ids().find(|&id| id == alias && !skyholm_game::is_vanilla_mob(id)).map(String::from);
    match TYPES.iter().find(|own| own.name.eq_ignore_ascii_case(name)) {
        Some(own) => {
            node.warn(format!("a type's case counts, so this is passed over: did you mean `{}`?", own.name))
        }
        None if ELITES.iter().any(|elite| roster::id_of_elite(elite).ends_with(&format!(":{alias}"))) => {
            node.warn("packs cannot change the elites, so this is passed over")
        }
        None if found.is_none() => _ = node.foreign::<()>("raider", name, TYPES.iter().map(|own| own.name)),
        None => {}
    }
    found
}

fn apply(table: &mut Table, row: Row, is_replacer: bool) {
    let place = table.iter().position(|own| own.name == row.name).or_else(|| {
        (table.len() < MAX_TYPES)
            .then(|| table.push(Row { name: row.name, id: row.id, counts: Vec::new() }))?;
        Some(table.len() - 1)
    });
    let Some(counts) = place.map(|place| &mut table[place].counts) else { return };
    if is_replacer {
        counts.clear();
    }
    counts.resize(counts.len().max(row.counts.len()), 0);
    counts
        .iter_mut()
        .zip(row.counts)
        .skip(1)
        .for_each(|(count, change)| *count = (*count + change).clamp(0, MAX_COUNT));
}
