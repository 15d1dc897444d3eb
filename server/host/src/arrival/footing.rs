//! Where a player can stand.

use skyholm_data::{Aabb, BlockKind, BlockPos, BlockState, DVec3};
use skyholm_world::chunk::Heightmap;
use skyholm_world::{Area, ChunkMap, collision};

use crate::player::Stance;

/// Its highest layer. Nobody is sent on top of it, since there is no way down.
const NETHER_ROOF_Y: i32 = 127;

/// Where feet can stand: at `centre`, in ever larger cubes around it, or failing that on top of its column.
pub(crate) fn find_footing(chunks: &ChunkMap, centre: BlockPos, radius: i32) -> Option<DVec3> {
    let under = centre - BlockPos::new(0, 1, 0);
    let middle = DVec3::new(centre.x.into(), centre.y.into(), centre.z.into()) + DVec3::new(0.5, 0.0, 0.5);
    let nearest_within = |reach| {
        let space = Area::around(under, reach);
        let stands = chunks.find(space, |state| !state.is_air()).filter_map(|ground| {
            let shell = <[i32; 3]>::from(ground - under).into_iter().map(i32::abs).max();
            Some((shell, footing_at(chunks, ground + BlockPos::new(0, 1, 0))?))
        });
        let distance = |stand: &DVec3| stand.distance_squared(middle);
        stands
            .min_by(|a, b| a.0.cmp(&b.0).then(distance(&a.1).total_cmp(&distance(&b.1))))
            .map(|(_, stand)| stand)
    };
    let reaches =
        std::iter::successors(Some(0), |&reach| (reach < radius).then(|| (reach * 2 + 1).min(radius)));
    reaches.into_iter().find_map(nearest_within).or_else(|| footing_on_top(chunks, centre))
}

/// The point on top of the block under `feet`, if a player can stand there unharmed.
pub fn footing_at(chunks: &ChunkMap, feet: BlockPos) -> Option<DVec3> {
    use BlockKind::{Cactus, Campfire, Fire, Lava, MagmaBlock, SoulCampfire, SoulFire};
    let under = feet - BlockPos::new(0, 1, 0);
    let ground = Some(chunks.block(under)).filter(|ground| !ground.is_air())?;
    let middle = DVec3::new(f64::from(feet.x) + 0.5, under.y.into(), f64::from(feet.z) + 0.5);
    let support = Aabb::from_bottom_size(middle, DVec3::new(Stance::WIDTH, 2.0, Stance::WIDTH));
    let tops = collision::boxes_of(ground, under).filter(|&shape| collision::overlaps(shape, support));
    let stand = DVec3 { y: tops.map(|shape| shape.max().y).reduce(f64::max)?, ..middle };

    let hurts = |height| {
        let kind = chunks.block(under + BlockPos::new(0, height, 0)).to_kind();
        matches!(kind, Cactus | Campfire | Fire | Lava | MagmaBlock | SoulCampfire | SoulFire)
    };
    (fits(chunks, stand) && !(0..3).any(hurts)).then_some(stand)
}

pub(super) fn footing_on_top(chunks: &ChunkMap, column: BlockPos) -> Option<DVec3> {
    footing_at(chunks, top_of_column(chunks, Heightmap::MotionBlocking, column)?)
}

/// The block over the highest that counts in a column. Under the Nether's roof it is the highest footing.
pub fn top_of_column(chunks: &ChunkMap, map: Heightmap, column: BlockPos) -> Option<BlockPos> {
    let (chunk, at) = (chunks.chunk(column.to_chunk_pos())?, |y| BlockPos { y, ..column });
    match chunk.height(map, column.x, column.z) {
        y if y == NETHER_ROOF_Y + 1 && chunk.block(at(NETHER_ROOF_Y)) == BlockState::BEDROCK => {
            (1..NETHER_ROOF_Y).rev().map(at).find(|&feet| footing_at(chunks, feet).is_some())
        }
        y => (y > chunk.kind().min_y()).then(|| at(y)),
    }
}

pub(super) fn fits(chunks: &ChunkMap, feet: DVec3) -> bool {
    collision::is_clear(chunks, Stance::default().body(feet))
}
