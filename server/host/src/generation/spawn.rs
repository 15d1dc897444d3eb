//! Where a new world's spawn goes.

use skyholm_data::{BlockPos, ChunkPos, registry};
use skyholm_world::area::ring_around;
use skyholm_world::chunk::Heightmap;
use skyholm_world::generation::Land;

/// How far apart the columns are that are tried, and how many rings of them.
const STRIDE: i32 = 32;
const RING_COUNT: i32 = 256;
/// Too steep or too bare to start in.
const HARSH_BIOMES: [&str; 6] = ["ocean", "river", "peaks", "slopes", "shore", "mushroom"];

/// Dry ground near the origin, where there is some.
pub fn find(land: &Land) -> Option<BlockPos> {
    let terrain = &land.terrain;
    let dry_ground = |x, z| {
        let y = terrain.height(Heightmap::OceanFloor, x, z);
        let is_dry = y > land.kind.min_y() && y == terrain.height(Heightmap::MotionBlocking, x, z);
        is_dry.then_some(BlockPos::new(x, y, z))
    };
    let is_mild = |at: &BlockPos| {
        let biome = &registry::biomes()[usize::from(terrain.biome(*at))];
        !HARSH_BIOMES.iter().any(|word| biome.contains(word))
    };
    let ring_count =
        if land.recipe.terrain == skyholm_world::generation::Recipe::LAYERS { 0 } else { RING_COUNT };
    let columns = || {
        (0..=ring_count)
            .flat_map(|radius| ring_around(ChunkPos::new(0, 0), radius))
            .map(|at| (at.x * STRIDE, at.z * STRIDE))
    };
    let mut dry = columns().filter_map(|(x, z)| dry_ground(x, z)).peekable();
    let first = dry.peek().copied();
    // A world may have nothing but harsh biomes.
    dry.take(1024).find(is_mild).or(first)
}
