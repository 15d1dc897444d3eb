//! Modded mobs as a vanilla client can see them: the built-in table, and an operator's rows over it.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use skyholm_data::{item, short_id};
use skyholm_formats::pack::{Level, Pack, Problem, did_you_mean};
use skyholm_formats::text_file;
use skyholm_host::packs::Loaded;

use super::registry::Breeds;
use super::{Gait, MobCategory, MobKind, Trait, kind};
use crate::prelude::*;

const FILE: &str = "mob-aliases.tsv";
const MAX_FIGURE: f64 = 1e6;
const COLUMNS: [&str; 9] =
    ["id", "other_ids", "vanilla", "name", "health", "damage", "speed", "behaviour", "equipment"];
const SLOTS: [&str; 6] = ["mainhand", "offhand", "feet", "legs", "chest", "head"];
/// Each with its gait, and the goals that it fights with.
const BEHAVIOURS: [(&str, Gait, &str); 10] = [
    ("melee", Gait::Walk, "melee"),
    ("ranged", Gait::Walk, "ranged:arrow"),
    ("caster", Gait::Walk, "cast"),
    ("boss", Gait::Walk, "cast:far melee"),
    ("fly", Gait::Fly, "melee"),
    ("fly-ranged", Gait::Fly, "ranged:small_fireball"),
    ("swim", Gait::Swim, "melee"),
    ("passive", Gait::Walk, ""),
    ("passive-fly", Gait::Fly, ""),
    ("passive-swim", Gait::Swim, ""),
];

static BUILT_IN: LazyLock<BTreeMap<&str, &str>> = LazyLock::new(|| {
    rows(include_str!("stand_ins.tsv")).flat_map(|(_, row)| ids_of(row).map(move |id| (id, row))).collect()
});

/// The operator's rows, by each of their ids.
#[derive(Default, Resource)]
pub struct StandIns(BTreeMap<String, String>);

/// What is wrong with a row, and perhaps the cure.
type Fault = (String, Option<String>);

/// The mobs that a server's files can name, for a loader to ask.
pub struct KnownMobs(StandIns);

impl KnownMobs {
    /// Vanilla's, and the stand-ins with the operator's rows.
    pub fn of(pack: &Pack) -> Self {
        let text = pack.find_config(FILE).and_then(|path| text_file::read(&path).ok()?).unwrap_or_default();
        let all = rows_in_order(&text);
        let sound = all.iter().map(|own| &own.1).filter(|row| parse(row).is_ok());
        Self(StandIns(sound.flat_map(|row| ids_of(row).map(move |id| (id.into(), row.clone()))).collect()))
    }

    /// The kind that an id means, as `/summon` takes it.
    pub fn find(&self, id: &str) -> Option<MobKind> {
        kind::find(id)
            .cloned()
            .or_else(|| find(&self.0, short_id(id)))
            .or_else(|| find(&self.0, &as_creature(id)))
    }

    /// Every id.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        let vanilla = kind::vanilla().iter().map(|kind| kind.id.as_str());
        vanilla.chain(BUILT_IN.keys().copied()).chain(self.0.0.keys().map(String::as_str))
    }
}

/// The id of the Lycanites creature with the same last part.
pub fn as_creature(id: &str) -> String {
    format!("lycanitesmobs:{}", id.rsplit(':').next().unwrap_or(id))
}

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    if let Some(path) = pack.find_config(FILE) {
        let text = text_file::read(&path).map_err(|error| pack.fail(&path, &error)).ok().flatten();
        let text = text.unwrap_or_default();
        for (number, row) in rows_in_order(&text) {
            if let Err((message, help)) = parse(&row) {
                let problem = Problem::new(Level::Error, pack.shown(&path), message);
                pack.add(problem.with_help(help).on_line(Some(number), &text));
            }
        }
    }
    loaded.provide(KnownMobs::of(pack).0);
    loaded.provide(Breeds::default());
}

/// By its id or an old one.
pub fn find(own: &StandIns, id: &str) -> Option<MobKind> {
    let built_in = BUILT_IN.get(id).copied();
    // A row that overrides a creature need not repeat its old ids.
    let overridden = own.0.get(id).or_else(|| own.0.get(ids_of(built_in?).next()?));
    parse(overridden.map(String::as_str).or(built_in)?).ok()
}

/// Each with its line's number.
fn rows(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines()).filter(|(_, line)| {
        !line.trim().is_empty() && !line.trim_start().starts_with('#') && !is_header(line)
    })
}

/// The same, with the cells moved from the order of the header to that of [`COLUMNS`].
fn rows_in_order(text: &str) -> Vec<(usize, String)> {
    let header = text.lines().find(|line| is_header(line));
    let places = header.map(|header| COLUMNS.map(|column| place_of(column, header)));
    let in_order = |row: &str| match places {
        Some(places) if row.contains('\t') => {
            places.map(|place| place.and_then(|place| cells(row).nth(place)).unwrap_or("")).join("\t")
        }
        _ => row.to_owned(),
    };
    rows(text).map(|(number, row)| (number, in_order(row))).collect()
}

fn is_header(line: &str) -> bool {
    ["id", "vanilla"].iter().all(|column| place_of(column, line).is_some())
}

fn place_of(column: &str, header: &str) -> Option<usize> {
    let plain = |byte: u8| if byte == b' ' { b'_' } else { byte.to_ascii_lowercase() };
    cells(header).position(|cell| cell.bytes().map(plain).eq(column.bytes()))
}

/// A spreadsheet puts quotes around a cell that has a comma.
fn cells(row: &str) -> impl Iterator<Item = &str> {
    row.split('\t').map(|cell| cell.trim().trim_matches('"'))
}

fn ids_of(row: &str) -> impl Iterator<Item = &str> {
    cells(row).take(2).flat_map(|cell| cell.split([',', ' '])).filter(|id| !id.is_empty()).map(short_id)
}

fn parse(row: &str) -> Result<MobKind, Fault> {
    let mut all = cells(row);
    let [id, _, look, name, health, damage, speed, behaviour, equipment] = [(); 9].map(|()| all.next());
    let (Some(id), Some(look), Some(behaviour)) = (id, look, behaviour) else {
        let columns = "id, other_ids, vanilla, name, health, damage, speed and behaviour";
        return Err((format!("a row needs {columns}, with a tab between each"), None));
    };
    if id.is_empty() || kind::is_vanilla_mob(id) {
        return Err((
            format!("`{id}` is not the id of a mob that 1.20.1 lacks, such as `mymod:troll`"),
            None,
        ));
    }
    let mut kind = MobKind::new(id, look).ok_or_else(|| {
        let names = kind::vanilla().iter().map(|kind| &kind.id);
        (format!("1.20.1 has no mob `{look}`"), did_you_mean(short_id(look), names))
    })?;
    kind.name = name.filter(|name| !name.is_empty()).map(String::from);
    for (text, figure) in [(health, &mut kind.health), (damage, &mut kind.damage), (speed, &mut kind.speed)] {
        if let Some(text) = text.filter(|text| !text.is_empty()) {
            let number = text.replace(',', ".").parse().ok().filter(|own| (0.0..=MAX_FIGURE).contains(own));
            *figure =
                number.ok_or_else(|| (format!("`{text}` is not a number from 0 to {MAX_FIGURE}"), None))?;
        }
    }
    if speed.is_some_and(|speed| !speed.is_empty()) {
        kind.nature.pace = 1.0;
    }
    behave(&mut kind, behaviour)?;
    let pieces = equipment.unwrap_or("").split(',').map(str::trim).filter(|piece| !piece.is_empty());
    pieces.into_iter().try_for_each(|piece| equip(&mut kind, piece)).map(|()| kind)
}

fn behave(kind: &mut MobKind, behaviour: &str) -> Result<(), Fault> {
    let Some(&(name, gait, attack)) = BEHAVIOURS.iter().find(|own| own.0.eq_ignore_ascii_case(behaviour))
    else {
        let help = did_you_mean(behaviour, BEHAVIOURS.map(|own| own.0));
        return Err((format!("`{behaviour}` is not a behaviour"), help));
    };
    let (category, goals) = match attack {
        "" => (MobCategory::Creature, "panic home wander look".to_owned()),
        _ => (MobCategory::Monster, format!("retaliate hunt {attack} home wander look")),
    };
    (kind.category, kind.gait, kind.armour, kind.follow_range) = (category, gait, 0.0, 16.0);
    kind.goals = goals.split(' ').map(String::from).collect();
    let traits: &[Trait] = match (name, gait) {
        ("boss", _) => &[Trait::Lasts, Trait::Senses, Trait::Nimble],
        ("passive-swim", _) => &[Trait::Aquatic, Trait::Amphibious, Trait::Flops, Trait::Leashable],
        (_, Gait::Swim) => &[Trait::Aquatic, Trait::Amphibious],
        _ if attack.is_empty() => &[Trait::Leashable],
        _ => &[],
    };
    traits.iter().for_each(|&own| kind.give(own));
    if name == "boss" {
        (kind.follow_range, kind.nature.knockback_resistance, kind.nature.experience) = (40.0, 1.0, Some(50));
    }
    Ok(())
}

fn equip(kind: &mut MobKind, piece: &str) -> Result<(), Fault> {
    if piece == "baby" {
        kind.give(Trait::Stunted);
        return Ok(());
    }
    let (slot, name) = piece.split_once('=').unwrap_or((piece, ""));
    let place = SLOTS.iter().position(|&own| own == slot.trim());
    let place = place.ok_or_else(|| (format!("`{slot}` is not a slot"), did_you_mean(slot, SLOTS)))?;
    kind.nature.equipment[place] = item::by_name(name.trim()).ok_or_else(|| {
        (format!("1.20.1 has no item `{name}`"), did_you_mean(name, ItemKind::ALL.map(ItemKind::to_str)))
    })?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_resolves_by_each_of_its_ids() {
        let all: Vec<_> = rows(include_str!("stand_ins.tsv")).collect();
        assert_eq!(all.len(), 882);
        for (_, row) in all {
            let kind = parse(row).unwrap_or_else(|fault| panic!("{row}: {fault:?}"));
            assert!(ids_of(row).all(|id| find(&StandIns::default(), id).unwrap().id == kind.id), "{row}");
        }
    }
}
