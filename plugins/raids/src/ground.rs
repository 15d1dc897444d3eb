//! Where a wave appears.

use skyholm_data::{BlockTag, Direction};
use skyholm_game::{Spot, is_in_village, is_simulated};

use crate::prelude::*;

/// Each with whether ground within the village will do.
const RINGS: [(f64, bool); 3] = [(64.0, false), (32.0, false), (32.0, true)];
const TRIES: u32 = 20;
const SEARCH_REACH: i32 = 64;

/// On a ring round the centre, or on a small island as far out as there is ground.
pub fn spawn_point(world: &mut World, dimension: DimensionId, centre: BlockPos) -> Option<BlockPos> {
    let [large, small] = ["ravager", "pillager"].map(|id| mob_kind(world, id));
    let (large, small) = (large?, small?);
    for (radius, allows_village) in RINGS {
        for _ in 0..TRIES {
            let (sine, cosine) = chance(world).gen_range(0.0..std::f64::consts::TAU).sin_cos();
            let [x, z] =
                [cosine, sine].map(|part| (part * radius).floor() as i32 + chance(world).gen_range(0..5));
            let found = ground_at(world, dimension, centre, centre + BlockPos::new(x, 0, z), &large);
            if found.is_some_and(|cell| allows_village || !is_in_village(world, dimension, cell)) {
                return found;
            }
        }
    }
    let loaded = chunks(world, dimension);
    let filled = skyholm_world::Area::around(centre, SEARCH_REACH)
        .chunks()
        .filter(|&at| loaded.chunk(at).is_some_and(|chunk| !chunk.is_empty()));
    let mut columns: Vec<_> = filled
        .flat_map(|at| {
            (0..256).map(move |index| BlockPos::new(at.x * 16 + index % 16, centre.y, at.z * 16 + index / 16))
        })
        .collect();
    let distance = |&column: &BlockPos| middle_of(column).distance_squared(middle_of(centre)) as i32;
    columns.retain(|column| distance(column) <= SEARCH_REACH * SEARCH_REACH);
    columns.sort_by_cached_key(|column| -distance(column));
    // Ground on a level with the village is likelier to be joined to it than a farm far overhead.
    let found = columns.into_iter().filter_map(|column| ground_at(world, dimension, centre, column, &small));
    found
        .enumerate()
        .take(512)
        .min_by_key(|(place, cell)| ((cell.y - centre.y).abs() > 8, *place))
        .map(|own| own.1)
}

/// The surface of a column, if a kind can stand there, it is ticking, and it is no other team's.
pub fn ground_at(
    world: &World,
    dimension: DimensionId,
    centre: BlockPos,
    column: BlockPos,
    kind: &MobKind,
) -> Option<BlockPos> {
    let spot = Spot { world, dimension, cell: column };
    let (cell, owner_of) = (BlockPos { y: spot.roof(), ..column }, |at: BlockPos| {
        skyholm_teams::claimant(world, dimension, at.to_chunk_pos())
    });
    let floor = spot.chunks().block(cell.down());
    (floor.physics().is_sturdy(Direction::Up) && !floor.is_in(BlockTag::Logs)).then_some(())?;
    let feet = DVec3 { y: Spot { cell, ..spot }.footing()?, ..middle_of(cell) };
    (is_simulated(world, dimension, cell.to_chunk_pos())
        && owner_of(cell).is_none_or(|team| Some(team) == owner_of(centre))
        && wild::has_room(spot.chunks(), kind, feet))
    .then_some(cell)
}
