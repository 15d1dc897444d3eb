//! The highest block of each column. It is worked out when asked for, so no edit has to keep it up.

use skyholm_data::{BlockKind, BlockState, BlockStateExt, BlockTag};

use super::Chunk;
use super::packed::Packed;

/// Which blocks count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heightmap {
    /// All but air.
    WorldSurface,
    /// Those that stop movement.
    OceanFloor,
    /// Those that stop movement or hold fluid, and so stop rain.
    MotionBlocking,
    /// The same, less leaves.
    MotionBlockingNoLeaves,
}

impl Heightmap {
    /// The four that a finished chunk stores.
    #[doc(hidden)]
    pub const ALL: [Self; 4] =
        [Self::WorldSurface, Self::OceanFloor, Self::MotionBlocking, Self::MotionBlockingNoLeaves];

    /// Its key in a chunk's `Heightmaps`.
    #[doc(hidden)]
    pub fn key(self) -> &'static str {
        ["WORLD_SURFACE", "OCEAN_FLOOR", "MOTION_BLOCKING", "MOTION_BLOCKING_NO_LEAVES"][self as usize]
    }

    /// Whether a block counts.
    #[inline]
    #[doc(hidden)]
    pub fn counts(self, state: BlockState) -> bool {
        let stops_movement = || {
            state.physics().solid && !matches!(state.to_kind(), BlockKind::Cobweb | BlockKind::BambooSapling)
        };
        !state.is_air()
            && match self {
                Self::WorldSurface => true,
                Self::OceanFloor => stops_movement(),
                Self::MotionBlocking => stops_movement() || state.has_fluid(),
                Self::MotionBlockingNoLeaves => {
                    Self::MotionBlocking.counts(state) && !state.is_in(BlockTag::Leaves)
                }
            }
    }
}

impl Chunk {
    /// One above the highest block that counts in a column, or the world's lowest y if none does.
    pub fn height(&self, map: Heightmap, x: i32, z: i32) -> i32 {
        self.kind.min_y() + self.column_height(map, ((z & 15) << 4 | x & 15) as usize) as i32
    }

    /// A whole heightmap, as Anvil and the protocol carry it.
    pub fn packed_heightmap(&self, map: Heightmap) -> Vec<i64> {
        Packed::new(9, 256, self.column_heights(map).map(usize::from)).signed_words()
    }

    /// The height of each column, from the bottom of the world.
    pub(crate) fn column_heights(&self, map: Heightmap) -> [u16; 256] {
        let (mut heights, mut counts) = ([0; 256], [false; 4096]);
        for (index, section) in self.sections[..self.filled_count()].iter().enumerate().rev() {
            if !section.may_hold(|state| map.counts(state)) {
                continue;
            }
            section.unpack(0, &mut counts, |state| map.counts(state));
            for (layer, y) in counts.as_chunks::<256>().0.iter().zip(index as u16 * 16 + 1..) {
                (0..256)
                    .for_each(|column| heights[column] = heights[column].max(y * u16::from(layer[column])));
            }
            if !heights.contains(&0) {
                break;
            }
        }
        heights
    }

    fn column_height(&self, map: Heightmap, column: usize) -> usize {
        let mut filled =
            self.sections.iter().enumerate().rev().filter(|(_, section)| section.non_air_count > 0);
        let top = filled.find_map(|(index, section)| {
            (0..16).rfind(|y| map.counts(section.block(y << 8 | column))).map(|y| index * 16 + y + 1)
        });
        top.unwrap_or(0)
    }
}
