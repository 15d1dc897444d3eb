//! Huge mushrooms, and the huge fungi of the Nether. Offsets are from the lowest block of the stem.

use skyholm_data::{BlockPos, BlockPosExt, BlockState, BlockStateExt, Direction, DirectionExt};

use super::one_in;
use crate::Area;
use crate::generation::providers::between;
use crate::java_random::JavaRandom;

/// From 4 up by `extra`. One in twelve is twice as tall.
pub fn stem_height(extra: i32, random: &mut JavaRandom) -> i32 {
    between(random, 4, 4 + extra) * if one_in(random, 12) { 2 } else { 1 }
}

/// The dome of a red mushroom or the plate of a brown one, on a stem of this height.
pub fn mushroom_cap(cap: BlockState, is_dome: bool, radius: i32, height: i32) -> Vec<(BlockPos, BlockState)> {
    let has = |at: BlockPos| {
        let (near, far) = (at.x.abs().min(at.z.abs()), at.x.abs().max(at.z.abs()));
        match height - at.y {
            0 if is_dome => far < radius,
            0 => far <= radius && near < radius,
            1..=3 => is_dome && far == radius && near < radius,
            _ => false,
        }
    };
    let area = Area::between([-radius, height - 3, -radius].into(), [radius, height, radius].into());
    let skinned = area.positions().filter(|&at| has(at)).map(|at| {
        // Only the faces that look up or outward have skin.
        let state = Direction::ALL.into_iter().fold(cap, |state, side| {
            let is_outward = side == Direction::Up || side.offset()[0] * at.x + side.offset()[2] * at.z > 0;
            state.with_flag(side.prop_name(), is_outward && !has(at.step(side)))
        });
        (at, state)
    });
    skinned.collect()
}

/// The ragged hat of a fungus on a stem of this height, with a few lights in it.
pub fn fungus<T: Copy>([hat, light]: [T; 2], height: i32, random: &mut JavaRandom) -> Vec<(BlockPos, T)> {
    let (depth, mut blocks) = (between(random, 5, 5 + height / 3).min(height - 1), Vec::new());
    for below in 0..=depth {
        let radius = if below < 2 { 1 } else { 2 + i32::from(depth > 8 && below > depth - 4) };
        let y = height - below;
        for at in Area::between([-radius, y, -radius].into(), [radius, y, radius].into()).positions() {
            let is_kept = match (at.x.abs(), at.z.abs()) {
                (0, 0) => below == 0,
                (x, z) if x.max(z) < radius => below < 3 || (below <= depth - 3 && one_in(random, 5)),
                _ if below > depth - 3 => one_in(random, 3),
                (x, z) => x != z || random.fraction() < 0.7,
            };
            if is_kept {
                blocks.push((at, if one_in(random, 25) { light } else { hat }));
            }
        }
    }
    blocks
}
