//! What spawns by itself in each biome.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use crate::registry::{biome_id, biomes};

/// One kind of mob in a biome's list.
pub struct Spawn {
    /// Without `minecraft:`.
    pub name: &'static str,
    /// Against the others of its category.
    pub weight: u32,
    /// How many come at once.
    pub group: RangeInclusive<u32>,
}

/// The list of a biome, by its id.
pub fn of_biome(biome: u16) -> &'static [Spawn] {
    static LISTS: LazyLock<Vec<Vec<Spawn>>> = LazyLock::new(|| {
        let mut lists: Vec<_> = biomes().iter().map(|_| Vec::new()).collect();
        for mut words in include_str!("../tables/spawns.txt").lines().map(|line| line.split(' ')) {
            if let Some(biome) = words.next().and_then(biome_id) {
                lists[usize::from(biome)] = words.filter_map(parse).collect();
            }
        }
        lists
    });
    LISTS.get(usize::from(biome)).map_or(&[], Vec::as_slice)
}

fn parse(entry: &'static str) -> Option<Spawn> {
    let mut parts = entry.split(':');
    let name = parts.next()?;
    let mut number = || parts.next()?.parse().ok();
    Some(Spawn { name, weight: number()?, group: number()?..=number()? })
}
