//! Boxes moving among the collision shapes of blocks.

use skyholm_data::{Aabb, BlockKind, BlockPos, BlockState, DVec3, Direction, DirectionExt};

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
    obstacles_but(chunks, space, &[])
}

/// The same, but for the blocks in some cells.
pub fn obstacles_but(chunks: &ChunkMap, space: Aabb, open: &[BlockPos]) -> impl Iterator<Item = Aabb> {
    // A fence reaches into the block above it.
    let cells =
        Area::between(BlockPos::from_pos(space.min() - DVec3::Y * 0.5), BlockPos::from_pos(space.max()));
    let blocks = cells.positions().map(|position| (chunks.block(position), position));
    blocks
        .filter(move |(state, position)| {
            !state.is_air() && !has_shifting_shape(*state) && !open.contains(position)
        })
        .flat_map(|(state, position)| boxes_of(state, position))
        .filter(move |&shape| overlaps(shape, space))
}

/// Whether `space` is free of blocks.
pub fn is_clear(chunks: &ChunkMap, space: Aabb) -> bool {
    obstacles(chunks, space).next().is_none()
}

/// How much of `wanted` a body can move: as in the game, first up or down, then along the longer way.
pub fn slide(chunks: &ChunkMap, body: Aabb, wanted: DVec3) -> DVec3 {
    slide_through(chunks, body, wanted, &[])
}

/// The same, where the blocks in some cells do not stop it.
pub fn slide_through(chunks: &ChunkMap, mut body: Aabb, wanted: DVec3, open: &[BlockPos]) -> DVec3 {
    let mut moved = DVec3::ZERO;
    for axis in if wanted.x.abs() < wanted.z.abs() { [1, 2, 0] } else { [1, 0, 2] } {
        let mut distance = wanted[axis];
        if distance == 0.0 {
            continue;
        }
        for obstacle in obstacles_but(chunks, body.union(body + DVec3::AXES[axis] * distance), open) {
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

/// Where a line first meets a block.
#[derive(Clone, Copy, Debug)]
pub struct Hit {
    /// The block.
    pub position: BlockPos,
    /// The side of it that is met.
    pub face: Direction,
    /// The point on that side.
    pub point: DVec3,
}

/// Follows a line, cell by cell, to the first block that it meets. One that `is_whole` fills its cell.
pub fn cast(
    chunks: &ChunkMap,
    from: DVec3,
    line: DVec3,
    is_whole: impl Fn(BlockState) -> bool,
) -> Option<Hit> {
    // A line that runs exactly between two blocks would meet neither.
    let from = DVec3::select(line.cmpeq(DVec3::ZERO) & from.cmpeq(from.floor()), from + 1e-7, from);
    let mut cell = from.floor();
    // The part of the line at which it next leaves a cell, on each axis.
    let mut exits = DVec3::select(
        line.cmpeq(DVec3::ZERO),
        DVec3::splat(f64::INFINITY),
        (cell + line.signum().max(DVec3::ZERO) - from) / line,
    );
    loop {
        let position = BlockPos::from_pos(cell);
        let state = chunks.block(position);
        let whole = is_whole(state).then(|| Aabb::new(cell, cell + 1.0));
        let met = boxes_of(state, position)
            .chain(whole)
            .filter_map(|shape| Some((shape.ray_intersection(from, line)?[0], shape)));
        if let Some((part, shape)) = met.filter(|hit| hit.0 <= 1.0).min_by(|a, b| a.0.total_cmp(&b.0)) {
            let point = from + line * part;
            let gap = |face: &Direction| {
                let side = if face.offset()[face.axis()] > 0 { shape.max() } else { shape.min() };
                (side - point)[face.axis()].abs()
            };
            let face = Direction::ALL.into_iter().min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
            return Some(Hit { position, face, point });
        }
        let axis =
            (0..3).filter(|&axis| exits[axis] <= 1.0).min_by(|&a, &b| exits[a].total_cmp(&exits[b]))?;
        cell[axis] += line[axis].signum();
        exits[axis] += line[axis].abs().recip();
    }
}

fn overlaps_on(axis: usize, a: Aabb, b: Aabb) -> bool {
    a.min()[axis] < b.max()[axis] - TOLERANCE && b.min()[axis] < a.max()[axis] - TOLERANCE
}

/// These depend on their position or on who touches them, so the table's shape cannot be held against anyone.
fn has_shifting_shape(state: BlockState) -> bool {
    use BlockKind::{Bamboo, MovingPiston, PointedDripstone, PowderSnow, Scaffolding};
    matches!(state.to_kind(), Bamboo | MovingPiston | PointedDripstone | PowderSnow | Scaffolding)
}
