//! Which biome is where, whatever the shape of the land.

use skyholm_data::registry::{self, DimensionKind};

use super::biome::Biome;
use super::islands::Archipelago;
use super::landscape::{Landscape, Relief, Site};
use crate::generation::Recipe;
use crate::generation::noise::Noise;

/// How far under the surface the biomes of caves begin.
const CAVE_BIOME_DEPTH: i32 = 24;
/// The deep dark is below this y.
const DEEP_DARK_TOP: i32 = -16;
/// Each of the Nether's biomes is wherever its point is the nearest to two noises.
const NETHER_POINTS: [(Biome, [f32; 2]); 5] = [
    (Biome::NetherWastes, [0.0, 0.0]),
    (Biome::CrimsonForest, [1.3, 0.0]),
    (Biome::WarpedForest, [0.0, 1.6]),
    (Biome::BasaltDeltas, [-1.6, 0.0]),
    (Biome::SoulSandValley, [0.0, -1.5]),
];

/// The biomes of one recipe and seed.
pub struct Pattern {
    source: Source,
    /// What takes the place of each biome, which is itself if it is allowed.
    stand_ins: Vec<Biome>,
}

enum Source {
    Single(Biome),
    Overworld(Box<Landscape>),
    Nether([Noise; 2]),
    End(Box<Archipelago>),
}

/// The biomes of a column of 4 by 4 blocks.
#[derive(Clone, Copy)]
pub struct Stack {
    pub surface: Biome,
    cave: Biome,
    /// That of the overworld's landscape, if the biomes follow from it.
    pub height: Option<f32>,
    deepest: Biome,
}

impl Pattern {
    pub fn new(recipe: &Recipe, seed: i64, relief: Relief) -> Self {
        let source = match (&recipe.biome, recipe.biome_source.as_str()) {
            (Some(name), _) => Source::Single(Biome::from_name(name).unwrap_or(Biome::Plains)),
            (None, Recipe::NETHER) => {
                Source::Nether(["heat", "damp"].map(|name| Noise::new(seed, name, 340.0, 4)))
            }
            (None, Recipe::END) => Source::End(Archipelago::end(seed).into()),
            (None, _) => Source::Overworld(Landscape::new(seed, relief).into()),
        };
        let is_allowed = |biome: &Biome| recipe.biome.is_some() || recipe.biomes.allows(biome.name());
        let allowed: Vec<_> = Biome::ALL.iter().copied().filter(is_allowed).collect();
        Self { source, stand_ins: Biome::ALL.iter().map(|&biome| most_like(biome, &allowed)).collect() }
    }

    /// The column that holds a block.
    pub fn stack(&self, x: i32, z: i32) -> Stack {
        let (x, z) = (x & !3 | 2, z & !3 | 2);
        let biome = match &self.source {
            Source::Single(biome) => *biome,
            Source::Overworld(landscape) => return self.overworld_stack(landscape.site(x, z)),
            Source::Nether(noises) => {
                let [heat, damp] = noises.map(|noise| noise.at(x, z));
                let distance = |[a, b]: [f32; 2]| (a - heat) * (a - heat) + (b - damp) * (b - damp);
                let nearest = NETHER_POINTS.iter().min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)));
                nearest.map_or(Biome::NetherWastes, |point| point.0)
            }
            Source::End(islands) => islands.biome(x, z),
        };
        let surface = self.stand_ins[biome as usize];
        Stack { surface, cave: surface, height: None, deepest: surface }
    }

    /// The same for the middles of many that are near each other.
    pub fn stacks<const N: usize>(&self, middles: &[(i32, i32); N]) -> [Stack; N] {
        match &self.source {
            Source::Overworld(landscape) => landscape.sites(middles).map(|site| self.overworld_stack(site)),
            _ => middles.map(|(x, z)| self.stack(x, z)),
        }
    }

    /// The ids of all that it can give: on the surface, and if it is asked for, under it.
    pub fn ids(&self, has_underground: bool) -> Vec<u16> {
        let home = match self.source {
            Source::Single(biome) => return vec![biome.id()],
            Source::Overworld(_) => DimensionKind::Overworld,
            Source::Nether(_) => DimensionKind::Nether,
            Source::End(_) => DimensionKind::End,
        };
        let own = Biome::ALL.iter().filter(|&&biome| {
            biome.home() == Some(home) && (!biome.is_underground() || has_underground && self.allows(biome))
        });
        let mut ids: Vec<_> = own.map(|&biome| self.stand_ins[biome as usize].id()).collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    fn overworld_stack(&self, site: Site) -> Stack {
        // A sea that is not allowed gets the biomes that its climates would have on land.
        let wanted = Some(site.biome()).filter(|&biome| self.allows(biome)).unwrap_or_else(|| site.lowland());
        let surface = match self.allows(wanted) {
            true => wanted,
            false => self.stand_ins[site.biome() as usize],
        };
        let cave = site.cave_biome().filter(|&biome| self.allows(biome)).unwrap_or(surface);
        let deepest =
            if site.has_deep_dark() && self.allows(Biome::DeepDark) { Biome::DeepDark } else { cave };
        Stack { surface, cave, height: Some(site.height), deepest }
    }

    fn allows(&self, biome: Biome) -> bool {
        self.stand_ins[biome as usize] == biome
    }
}

impl Stack {
    pub fn at(self, y: i32) -> Biome {
        match y & !3 {
            ..DEEP_DARK_TOP => self.deepest,
            y if self.height.is_some_and(|height| y < height as i32 - CAVE_BIOME_DEPTH) => self.cave,
            _ => self.surface,
        }
    }

    /// A y from which up it has only its surface's biome.
    pub fn surface_from(self) -> i32 {
        let top = self.height.filter(|_| !self.is_all(self.surface));
        top.map_or(i32::MIN, |height| DEEP_DARK_TOP.max(height as i32))
    }

    pub fn is_all(self, biome: Biome) -> bool {
        [self.surface, self.cave, self.deepest] == [biome; 3]
    }
}

/// Itself, or else one of its own dimension's surface that is as warm. With none allowed, all are.
fn most_like(biome: Biome, allowed: &[Biome]) -> Biome {
    let warmth = |biome: Biome| registry::climate(biome.id()).temperature;
    let unlikeness = |&other: &Biome| {
        let difference = ((warmth(other) - warmth(biome)).abs() * 100.0) as i32;
        (other != biome, other.home() != biome.home(), other.is_underground(), difference)
    };
    allowed.iter().copied().min_by_key(unlikeness).unwrap_or(biome)
}
