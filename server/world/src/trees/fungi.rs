//! Huge mushrooms, and the huge fungi of the Nether.

use rand::Rng;
use skyholm_data::{BlockPos, BlockPosExt, BlockState, BlockStateExt, Direction, DirectionExt, PropName};

use super::Sketch;

impl Sketch<'_> {
    pub(super) fn mushroom(&mut self, is_red: bool) {
        let height = self.stem_height(2);
        self.log = self.log.with_flag(PropName::Up, false).with_flag(PropName::Down, false);
        let top = self.trunk(BlockPos::default(), height, 1);
        if is_red {
            self.square(top, 1, 1, 1.0);
            (1..=3).for_each(|depth| {
                self.layer(top.along(Direction::Down, depth), 2, 1, |_, x, z| (x == 2) != (z == 2))
            });
        } else {
            self.square(top, 3, 1, 0.0);
        }
        // Only the faces that look up or outward have skin.
        for offset in self.foliage.keys().copied().collect::<Vec<_>>() {
            let skinned = Direction::ALL.into_iter().fold(self.leaf, |state, side| {
                let is_outward =
                    side == Direction::Up || side.offset()[0] * offset.x + side.offset()[2] * offset.z > 0;
                state
                    .with_flag(side.prop_name(), is_outward && !self.foliage.contains_key(&offset.step(side)))
            });
            self.foliage.insert(offset, skinned);
        }
    }

    pub(super) fn fungus(&mut self) {
        let height = self.stem_height(9);
        let (top, depth) =
            (self.trunk(BlockPos::default(), height, 1), self.height(5, height / 3, 0).min(height - 1));
        for below in 0..=depth {
            let radius = if below < 2 { 1 } else { 2 + i32::from(depth > 8 && below > depth - 4) };
            self.layer(top.along(Direction::Down, below), radius, 1, |sketch, x, z| {
                match x.max(z) == radius {
                    true if below > depth - 3 => sketch.rng.gen_ratio(1, 3),
                    true => x != z || sketch.rng.gen_bool(0.7),
                    false => below < 3 || (below <= depth - 3 && sketch.rng.gen_bool(0.2)),
                }
            });
        }
        for block in self.foliage.values_mut().filter(|_| self.rng.gen_ratio(1, 25)) {
            *block = BlockState::SHROOMLIGHT;
        }
    }

    /// One in twelve is twice as tall.
    fn stem_height(&mut self, extra: i32) -> i32 {
        self.height(4, extra, 0) * if self.rng.gen_ratio(1, 12) { 2 } else { 1 }
    }
}
