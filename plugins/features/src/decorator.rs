//! Which placed features one dimension has in each step, and their turns in a chunk.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicBool, Ordering};

use skyholm_data::registry;
use skyholm_formats::pack::matches_wildcard;
use skyholm_world::area::chunks_around;
use skyholm_world::generation::noise::Dice;
use skyholm_world::generation::{Canvas, Decorator, Land, Step};

use crate::catalogue::{Catalogue, Entry};
use crate::prelude::*;
use crate::site::MAX_WORK;

/// What all the features of one step may do in a chunk.
const MAX_STEP_WORK: i32 = 4 * MAX_WORK;

/// A bit for each of vanilla's biomes, by its id.
#[derive(Clone, Copy, Default)]
pub struct Biomes(u128);

pub struct Schedule {
    steps: [Vec<Turn>; Step::ALL.len()],
    reach: i32,
}

struct Turn {
    entry: Entry,
    biomes: Biomes,
    /// Whether only the biomes of the chunk in which it starts can matter to it.
    is_local: bool,
    /// They come from the id, so adding a feature does not move the others.
    dice: Dice,
    has_overrun: AtomicBool,
}

impl Biomes {
    pub fn of(ids: impl IntoIterator<Item = u16>) -> Self {
        Self(ids.into_iter().fold(0, |bits, id| bits | 1u128.checked_shl(id.into()).unwrap_or(0)))
    }

    pub fn contains(self, id: u16) -> bool {
        self.0 & Self::of([id]).0 != 0
    }
}

/// The names of a land's biomes, without `minecraft:`.
pub fn biomes_of(land: &Land) -> Vec<String> {
    let name = |id: u16| registry::biomes().get(usize::from(id)).cloned();
    let all = land.recipe.biome.clone().map_or_else(
        || land.terrain.biomes().into_iter().filter_map(name).collect(),
        |only| BTreeSet::from([only]),
    );
    all.iter().map(|id| short_id(id).to_owned()).collect()
}

impl Schedule {
    pub fn new(catalogue: &Catalogue, land: &Land) -> Self {
        let biomes = biomes_of(land);
        let everywhere = Biomes::of(biomes.iter().filter_map(|biome| registry::biome_id(biome)));
        let steps = Step::ALL.map(|(name, step)| {
            let lists = biomes.iter().filter_map(|biome| {
                // A pack's own biome can only be the one biome of a land, whose chunks know it by no id.
                let bits = registry::biome_id(biome).map_or(Biomes(u128::MAX), |id| Biomes::of([id]));
                Some((bits, catalogue.biomes.get(biome)?[step as usize].as_slice()))
            });
            let allowed = merge(lists).into_iter().filter(|(entry, _)| {
                let ids = [Some(&entry.id), entry.placed.feature.id.as_ref()];
                !land.removed_features.iter().any(|pattern| matches_wildcard(pattern, &entry.id))
                    && land.recipe.features.allows_named(ids.into_iter().flatten().map(String::as_str))
            });
            let turns = allowed.map(|(entry, biomes)| {
                let dice = Dice::new(land.seed, &format!("{name} {}", entry.id));
                let is_local = entry.placed.tests_own_biome() || biomes.0 == everywhere.0;
                Turn { entry: entry.clone(), biomes, is_local, dice, has_overrun: false.into() }
            });
            turns.collect::<Vec<_>>()
        });
        let is_wide = steps.iter().flatten().any(|turn| turn.entry.placed.reach > 16);
        Self { steps, reach: 1 + i32::from(is_wide) }
    }
}

impl Decorator for Schedule {
    fn decorate(&self, step: Step, canvas: &mut Canvas) {
        let (turns, centre) = (&self.steps[step as usize], canvas.centre());
        if turns.is_empty() {
            return;
        }
        let corner = BlockPos::new(centre.x * 16, canvas.land().kind.min_y(), centre.z * 16);
        let (present, mut work_left) = (Biomes::of(canvas.biomes_in(centre)), MAX_STEP_WORK);
        let near = match turns.iter().all(|turn| turn.is_local) {
            true => present,
            false => Biomes::of(chunks_around(centre, 1).flat_map(|chunk| canvas.biomes_in(chunk))),
        };
        for turn in
            turns.iter().filter(|turn| turn.biomes.0 & if turn.is_local { present.0 } else { near.0 } != 0)
        {
            let mut site = Site::new(canvas, turn.dice.with(centre.x).with(centre.z).seed());
            site.spend((MAX_WORK - work_left).max(0));
            let allowance = site.work_left();
            turn.entry.placed.place_in(&mut site, corner, Some(turn.biomes));
            work_left = (work_left - allowance + site.work_left()).max(0);
            if allowance > 0 && site.is_spent() && !turn.has_overrun.swap(true, Ordering::Relaxed) {
                tracing::warn!(
                    "The feature {} is past the limit of work in chunk {}, {}, and is cut short wherever it is",
                    turn.entry.id,
                    centre.x,
                    centre.z
                );
            }
        }
    }

    fn reach(&self) -> i32 {
        self.reach
    }
}

/// One order for the features of all biomes. Where two biomes disagree, the one that was seen first goes first.
fn merge<'a>(lists: impl Iterator<Item = (Biomes, &'a [Entry])>) -> Vec<(&'a Entry, Biomes)> {
    let (mut numbers, mut all) = (BTreeMap::new(), Vec::<(&Entry, Biomes)>::new());
    let mut edges = BTreeSet::new();
    for (biome, list) in lists {
        let mut previous = None;
        for entry in list {
            let number = *numbers.entry(&entry.id).or_insert_with(|| {
                all.push((entry, Biomes::default()));
                all.len() - 1
            });
            all[number].1.0 |= biome.0;
            edges.extend(previous.replace(number).filter(|&own| own != number).map(|own| (own, number)));
        }
    }
    let mut waiting_for = vec![0; all.len()];
    edges.iter().for_each(|edge| waiting_for[edge.1] += 1);
    let mut queue: BTreeSet<_> = (0..all.len()).map(|number| (waiting_for[number] > 0, number)).collect();
    let mut merged = Vec::new();
    while let Some((_, number)) = queue.pop_first() {
        merged.push(all[number]);
        for &(_, next) in edges.range((number, 0)..(number + 1, 0)) {
            waiting_for[next] -= 1;
            if waiting_for[next] == 0 && queue.remove(&(true, next)) {
                queue.insert((false, next));
            }
        }
    }
    merged
}
