//! Creatures that ask to spawn as vanilla's mobs do.

use std::ops::RangeInclusive;

use skyholm_game::{NaturalSource, add_natural_source, wild};

use crate::creatures::Creatures;
use crate::entries::{Entry, Ignores};
use crate::prelude::*;
use crate::wave::Crowd;

const GROUP_RANGE: f64 = 32.0;
/// The names under which they ask.
const CATEGORIES: [(&str, MobCategory); 4] = [
    ("monster", MobCategory::Monster),
    ("creature", MobCategory::Creature),
    ("watercreature", MobCategory::WaterCreature),
    ("ambient", MobCategory::Ambient),
];

pub fn build(setup: &mut Setup) {
    add_natural_source(setup, NaturalSource { list, spawn });
}

pub fn entries(creatures: &Creatures) -> Vec<(MobCategory, Entry)> {
    let all = creatures.values().flat_map(|creature| {
        let asked = CATEGORIES.iter().filter(|own| creature.spawners.iter().any(|name| name == own.0));
        asked.map(|own| (own.1, Entry::of_creature(creature, Ignores::default())))
    });
    all.collect()
}

fn list(spot: Spot, category: MobCategory) -> Vec<(String, f64, RangeInclusive<u32>)> {
    let config = Config::of(spot.world);
    let wanted =
        config.natural.iter().filter(|own| own.0 == category && !config.is_disabled).map(|own| &own.1);
    let fit = wanted.filter(|entry| entry.suits_biome(spot.biome()) && entry.check(&config, spot).is_ok());
    let listed = fit.filter_map(|entry| {
        let [least, most] = entry.creature.as_ref()?.group;
        Some((entry.kind.id.clone(), f64::from(entry.weight) * config.weight_scale, least..=most))
    });
    listed.collect()
}

fn spawn(world: &mut World, id: &str, at: Location) -> bool {
    let config = Config::of(world);
    let crowd = Crowd::around(world, &config, at.dimension, &[BlockPos::from_pos(at.position)], GROUP_RANGE);
    config.natural.iter().find(|own| own.1.kind.id == id).is_some_and(|(_, entry)| {
        crowd.check(world, &config, entry, at, GROUP_RANGE).is_ok()
            && wild::release(world, crate::NAME, id, at, entry.dress.clone(), SpawnReason::Natural).is_ok()
    })
}
