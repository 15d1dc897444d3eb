//! Boxes moving among the collision shapes of blocks.

use skyholm_data::{Aabb, BlockKind, BlockPos, BlockState, DVec3};

use crate::{Area, ChunkMap};

/// Boxes that overlap by less than this only touch.
const TOLERANCE: f64 = 1e-5;

/// Whether two boxes overlap by more than rounding can explain.
pub fn overlaps(a: Aabb, b: Aabb) -> bool {
    (0..3).all(|axis| overlaps_on(axis, a, b))
}

/// The boxes of a block at a position.
pub fn boxes_of(state: BlockState, position: BlockPos) -> impl Iterator<Item = Aabb> {
    let corner = DVec3::new(position.x.into(), position.y.into(), position.z.into());
    state.collision_shapes().map(move |shape| shape + corner)
}

/// The boxes of blocks that overlap `space`. Chunks that are not loaded have none.
pub fn obstacles(chunks: &ChunkMap, space: Aabb) -> impl Iterator<Item = Aabb> {
    // A fence reaches into the block above it.
    let cells =
        Area::between(BlockPos::from_pos(space.min() - DVec3::Y * 0.5), BlockPos::from_pos(space.max()));
    let blocks = cells.positions().map(|position| (chunks.block(position), position));
    blocks
        .filter(|&(state, _)| !state.is_air() && !has_shifting_shape(state))
        .flat_map(|(state, position)| boxes_of(state, position))
        .filter(move |&shape| overlaps(shape, space))
}

/// Whether `space` is free of blocks.
pub fn is_clear(chunks: &ChunkMap, space: Aabb) -> bool {
    obstacles(chunks, space).next().is_none()
}

/// How much of `wanted` a body can move: as in the game, first up or down, then along the longer way.
pub fn slide(chunks: &ChunkMap, mut body: Aabb, wanted: DVec3) -> DVec3 {
    let mut moved = DVec3::ZERO;
    for axis in if wanted.x.abs() < wanted.z.abs() { [1, 2, 0] } else { [1, 0, 2] } {
        let mut distance = wanted[axis];
        if distance == 0.0 {
            continue;
        }
        for obstacle in obstacles(chunks, body.union(body + DVec3::AXES[axis] * distance)) {
            // What the body is already inside does not stop it.
            if overlaps_on(axis, obstacle, body) {
            } else if wanted[axis] > 0.0 {
                distance = distance.min(obstacle.min()[axis] - body.max()[axis]);
            } else {
                distance = distance.max(obstacle.max()[axis] - body.min()[axis]);
            }
        }
        moved[axis] = distance;
        body = body + DVec3::AXES[axis] * distance;
    }
    moved
}

fn overlaps_on(axis: usize, a: Aabb, b: Aabb) -> bool {
    a.min()[axis] < b.max()[axis] - TOLERANCE && b.min()[axis] < a.max()[axis] - TOLERANCE
}

/// These depend on their position or on who touches them, so the table's shape cannot be held against anyone.
fn has_shifting_shape(state: BlockState) -> bool {
    use BlockKind::{Bamboo, MovingPiston, PointedDripstone, PowderSnow, Scaffolding};
    matches!(state.to_kind(), Bamboo | MovingPiston | PointedDripstone | PowderSnow | Scaffolding)
}
