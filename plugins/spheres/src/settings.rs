//! What an operator decides about the three dimensions.

use std::ops::RangeInclusive;

use crate::prelude::*;

/// Spheres lie from y 0 up to this, in all three dimensions.
pub const HEIGHT: i32 = 256;

/// All that generation takes from the config.
#[derive(Clone, Debug)]
pub struct Options {
    /// By [`DimensionKind`]: the overworld's, the nether's and the end's.
    pub dimensions: [Settings; 3],
    /// Whether to report the blocks, decorators and files that are left out for want of a mod.
    pub reports_drops: bool,
}

/// How one dimension is filled. Each number must be within its range here.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The side of a system, in chunks.
    pub system_size: i32,
    /// How many spheres each system tries to place.
    pub density: i32,
    /// The least gap between two spheres of a system, in blocks.
    pub min_distance: i32,
    /// The y of the top of the floor. With 0 there is none.
    pub floor_height: i32,
    /// What the floor is made of, from y 1 up.
    pub floor_block: BlockState,
    /// What lies under it, at y 0.
    pub bottom_block: BlockState,
}

impl Default for Options {
    fn default() -> Self {
        let kinds = [DimensionKind::Overworld, DimensionKind::Nether, DimensionKind::End];
        Self { dimensions: kinds.map(Settings::usual), reports_drops: false }
    }
}

impl Settings {
    /// The limits of `system_size`.
    pub const SYSTEM_SIZES: RangeInclusive<i32> = 1..=1024;
    /// The limits of `density`.
    pub const DENSITIES: RangeInclusive<i32> = 0..=100_000;
    /// The limits of `min_distance`.
    pub const DISTANCES: RangeInclusive<i32> = 0..=256;
    /// The limits of `floor_height`.
    pub const FLOOR_HEIGHTS: RangeInclusive<i32> = 0..=HEIGHT - 1;

    /// What a dimension has with no config.
    pub fn usual(kind: DimensionKind) -> Self {
        let (density, min_distance, floor_block) = match kind {
            DimensionKind::Overworld => (2000, 10, BlockState::WATER),
            DimensionKind::Nether => (2500, 7, BlockState::LAVA),
            DimensionKind::End => (1500, 8, BlockState::WATER),
        };
        let bottom_block = BlockState::BEDROCK;
        Self { system_size: 50, density, min_distance, floor_height: 0, floor_block, bottom_block }
    }

    /// The largest radius that fits both in a system and between the floor and the top.
    pub(crate) fn max_radius(&self) -> i32 {
        ((self.system_size * 16).min(HEIGHT - self.floor_height) - 1) / 2
    }
}
