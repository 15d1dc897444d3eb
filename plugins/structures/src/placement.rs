//! The chunks in which a structure set tries to start, by vanilla's arithmetic.

use std::f64::consts::TAU;

use skyholm_world::area::{chunks_around, ring_around};
use skyholm_world::jigsaw::read_biomes;

use crate::prelude::*;

const MAX_SPACING: i32 = 4096;
const MAX_ZONE_CHUNKS: i32 = 16;
/// How many chunks a place on a ring may move, to reach a biome that it prefers.
const RING_SLACK: i32 = 7;

/// A set's `placement`.
#[derive(Clone)]
pub struct Placement {
    pattern: Pattern,
    salt: i32,
    frequency: f32,
    thinning: Thinning,
    /// What `/locate` adds to the corner of a start's chunk.
    pub locate_offset: BlockPos,
    /// Another set, and how many chunks this one keeps away from its candidates.
    pub exclusion: Option<(String, i32)>,
}

#[derive(Clone)]
enum Pattern {
    Spread { spacing: i32, separation: i32, is_triangular: bool },
    Rings { distance: i32, spread: i32, count: i32, biomes: Vec<u16> },
}

/// The game's four ways to apply a `frequency`.
#[derive(Clone, Copy)]
enum Thinning {
    Default,
    Outposts,
    Treasures,
    Mineshafts,
}

/// A placement in one world.
pub struct Grid {
    pub placement: Placement,
    seed: i64,
    /// Every candidate, if it has rings.
    on_rings: Vec<ChunkPos>,
    excluded_by: Option<(Box<Grid>, i32)>,
}

impl Placement {
    pub fn read(node: Node) -> Option<Self> {
        let kind = node.require("type");
        let name = short_id(kind.text()?);
        let pattern = if name == "concentric_rings" {
            let [distance, spread, count] =
                [("distance", 0..=1023), ("spread", 1..=1023), ("count", 1..=4095)]
                    .map(|(key, range)| node.require(key).int(range));
            let biomes = read_biomes(node.get("preferred_biomes")).unwrap_or_default();
            Pattern::Rings { distance: distance?, spread: spread?, count: count?, biomes }
        } else if name == "random_spread" || node.get("spacing").exists() {
            if name != "random_spread" && node.pack().is_first_mention(&format!("spread type {name}")) {
                kind.warn(format!("Skyholm has no placement `{name}`, so it is taken as a random spread"));
            }
            Pattern::read_spread(node)?
        } else {
            return kind.unknown_type("placement", &["random_spread", "concentric_rings"]);
        };
        let thinnings = [
            ("default", Thinning::Default),
            ("legacy_type_1", Thinning::Outposts),
            ("legacy_type_2", Thinning::Treasures),
            ("legacy_type_3", Thinning::Mineshafts),
        ];
        let zone = node.get("exclusion_zone");
        let other = zone.require("other_set").text().map(full_id);
        Some(Self {
            pattern,
            salt: node.require("salt").int(0..=i32::MAX)?,
            frequency: node.get("frequency").float(0.0..=1.0).unwrap_or(1.0),
            thinning: node.get("frequency_reduction_method").choice(&thinnings).unwrap_or(Thinning::Default),
            locate_offset: node.get("locate_offset").ints(-16..=16).unwrap_or_default().into(),
            exclusion: other.zip(zone.require("chunk_count").int(1..=MAX_ZONE_CHUNKS)),
        })
    }

    /// How many of its candidates are looked at, to find those within some chunks of one.
    pub fn search_size(&self, radius: i32) -> usize {
        match self.pattern {
            Pattern::Spread { spacing, .. } => ((2 * radius - 1) / spacing + 2).pow(2) as usize,
            Pattern::Rings { count, .. } => count as usize,
        }
    }

    /// Whether it may have a candidate anywhere.
    pub fn is_ever_kept(&self) -> bool {
        self.frequency > 0.0
    }
}

impl Pattern {
    fn read_spread(node: Node) -> Option<Self> {
        let [spacing, separation] =
            ["spacing", "separation"].map(|key| node.require(key).int(0..=MAX_SPACING));
        let (spacing, separation) = (spacing?, separation?);
        if spacing <= separation {
            node.get("spacing").error(format!("this must be more than the `separation` of {separation}"));
            return None;
        }
        let is_triangular = node.get("spread_type").choice(&[("linear", false), ("triangular", true)]);
        Some(Self::Spread { spacing, separation, is_triangular: is_triangular.unwrap_or(false) })
    }
}

impl Grid {
    /// For a placement, followed by that of the set which it keeps away from, and so on.
    pub fn new(chain: &[&Placement], land: &Land) -> Self {
        let placement = chain[0].clone();
        let zone = placement.exclusion.as_ref().filter(|_| chain.len() > 1);
        let excluded_by = zone.map(|zone| (Self::new(&chain[1..], land).into(), zone.1));
        Self { on_rings: rings(&placement.pattern, land), placement, seed: land.seed, excluded_by }
    }

    /// The side of its regions, in chunks. Rings have none.
    pub fn spacing(&self) -> Option<i32> {
        match self.placement.pattern {
            Pattern::Spread { spacing, .. } => Some(spacing),
            Pattern::Rings { .. } => None,
        }
    }

    /// Its candidates within some chunks of one.
    pub fn near(&self, centre: ChunkPos, radius: i32) -> impl Iterator<Item = ChunkPos> {
        let regions = self.spacing().into_iter().flat_map(move |spacing| {
            let span = move |middle: i32| {
                (middle - radius).div_euclid(spacing)..=(middle + radius).div_euclid(spacing)
            };
            span(centre.z).flat_map(move |z| span(centre.x).map(move |x| [x, z]))
        });
        let all = regions.filter_map(|region| self.in_region(region)).chain(self.on_rings.iter().copied());
        all.filter(move |&at| {
            (at.x - centre.x).abs().max((at.z - centre.z).abs()) <= radius && self.keeps(at)
        })
    }

    /// Its candidates in the regions that lie so many regions from a chunk's. Those on rings all come first.
    pub fn at_remove(&self, centre: ChunkPos, remove: i32) -> impl Iterator<Item = ChunkPos> {
        let regions = self.spacing().into_iter().flat_map(move |spacing| {
            let middle = ChunkPos::new(centre.x.div_euclid(spacing), centre.z.div_euclid(spacing));
            ring_around(middle, remove).map(|region| [region.x, region.z])
        });
        let on_rings = self.on_rings.iter().copied().filter(move |_| remove == 0);
        regions.filter_map(|region| self.in_region(region)).chain(on_rings).filter(|&at| self.keeps(at))
    }

    fn in_region(&self, [x, z]: [i32; 2]) -> Option<ChunkPos> {
        let Pattern::Spread { spacing, separation, is_triangular } = self.placement.pattern else {
            return None;
        };
        let (mut random, room) =
            (salted(self.seed, x, z, self.placement.salt), (spacing - separation) as usize);
        let [x, z] = [x, z].map(|region| {
            let offset = if is_triangular {
                (random.below(room) + random.below(room)) / 2
            } else {
                random.below(room)
            };
            region * spacing + offset as i32
        });
        Some(ChunkPos::new(x, z))
    }

    fn keeps(&self, at: ChunkPos) -> bool {
        let (Placement { frequency, salt, thinning, .. }, seed) = (&self.placement, self.seed);
        let is_drawn = *frequency >= 1.0
            || match thinning {
                // The game passes these in this order.
                Thinning::Default => salted(seed, *salt, at.x, at.z).fraction() < *frequency,
                Thinning::Treasures => salted(seed, at.x, at.z, 10_387_320).fraction() < *frequency,
                Thinning::Mineshafts => start_random(seed, at).fine_fraction() < f64::from(*frequency),
                Thinning::Outposts => {
                    let mut random = JavaRandom::new(i64::from(at.x >> 4 ^ (at.z >> 4) << 4) ^ seed);
                    random.fraction();
                    random.below((1.0 / frequency) as i32 as usize) == 0
                }
            };
        is_drawn && !self.excluded_by.as_ref().is_some_and(|(other, radius)| other.has_any_near(at, *radius))
    }

    fn has_any_near(&self, centre: ChunkPos, radius: i32) -> bool {
        self.near(centre, radius).next().is_some()
    }
}

/// What a chunk draws its structure and that one's layout with.
pub fn start_random(seed: i64, chunk: ChunkPos) -> JavaRandom {
    let mut random = JavaRandom::new(seed);
    let [x, z] = [chunk.x, chunk.z].map(|own| i64::from(own).wrapping_mul(random.long()));
    JavaRandom::new(x ^ z ^ seed)
}

fn salted(seed: i64, x: i32, z: i32, salt: i32) -> JavaRandom {
    let terms =
        [i64::from(x).wrapping_mul(341_873_128_712), i64::from(z).wrapping_mul(132_897_987_541), salt.into()];
    JavaRandom::new(terms.into_iter().fold(seed, i64::wrapping_add))
}

fn rings(pattern: &Pattern, land: &Land) -> Vec<ChunkPos> {
    let &Pattern::Rings { distance, mut spread, count, ref biomes } = pattern else { return Vec::new() };
    let mut random = JavaRandom::new(land.seed);
    let (mut angle, mut ring, mut placed_count) = (random.fine_fraction() * TAU, 0, 0);
    let is_preferred =
        |at: &ChunkPos| biomes.contains(&land.terrain.biome(BlockPos::new(at.x * 16 + 8, 0, at.z * 16 + 8)));
    let places = (0..count).map(|index| {
        let radius = f64::from(distance) * (f64::from(4 + 6 * ring) + (random.fine_fraction() - 0.5) * 2.5);
        let at = ChunkPos::new((angle.cos() * radius).round() as i32, (angle.sin() * radius).round() as i32);
        // The game spends this on a random of its own, for the search of a biome.
        random.long();
        (angle, placed_count) = (angle + TAU / f64::from(spread), placed_count + 1);
        if placed_count == spread {
            (ring, placed_count) = (ring + 1, 0);
            spread = (spread + 2 * spread / (ring + 1)).min(count - index);
            angle += random.fine_fraction() * TAU;
        }
        let mut around: Vec<_> = chunks_around(at, RING_SLACK).filter(|_| !biomes.is_empty()).collect();
        around.sort_by_key(|own| (own.x - at.x).pow(2) + (own.z - at.z).pow(2));
        around.into_iter().find(is_preferred).unwrap_or(at)
    });
    let mut places: Vec<_> = places.collect();
    places.sort();
    places.dedup();
    places
}

#[cfg(test)]
mod tests;
