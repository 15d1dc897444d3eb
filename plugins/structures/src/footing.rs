//! The ground on which a structure starts.

use skyholm_world::generation::Bare;
use skyholm_world::jigsaw::processors::read_heightmap;
use skyholm_world::jigsaw::{is_roofed, surface_of};

use crate::prelude::*;

/// How much air a floor of the Nether needs over it.
const HEADROOM: i32 = 5;
const MAX_SURVEY_CHUNKS: i32 = 8;

/// What a structure asks of the ground. All but the heightmap are keys that mods' types have in common.
pub struct Footing {
    /// With none, its start height is absolute.
    map: Option<Heightmap>,
    takes_lowest_floor: bool,
    avoids_liquid: bool,
    /// The most that the surface may rise, and within how many chunks.
    roughness: Option<(i32, i32)>,
}

impl Footing {
    pub fn read(node: Node) -> Self {
        let floor =
            node.get("land_search_direction").choice(&[("HIGHEST_LAND", false), ("LOWEST_LAND", true)]);
        let radius = node.get("terrain_height_radius_check").clamped(1..=MAX_SURVEY_CHUNKS);
        Self {
            map: read_heightmap(node.get("project_start_to_heightmap"))
                .or(floor.map(|_| Heightmap::OceanFloor)),
            takes_lowest_floor: floor.unwrap_or(false),
            avoids_liquid: node.get("cannot_spawn_in_liquid").flag(false),
            roughness: node.get("allowed_terrain_height_range").int(0..=i32::MAX).zip(radius),
        }
    }

    /// Whether its start height is measured from the ground.
    pub fn is_projected(&self) -> bool {
        self.map.is_some()
    }

    /// The first free y over the ground of a column. Over void there is none.
    pub fn ground(&self, land: &Land, column: BlockPos) -> Option<i32> {
        if is_roofed(land) {
            return self.floor_under_roof(land, column);
        }
        Some(land.terrain.height(self.map?, column.x, column.z)).filter(|&y| y > land.kind.min_y())
    }

    /// Whether the land around a column is dry and level enough.
    pub fn accepts(&self, land: &Land, column: BlockPos) -> bool {
        let is_dry = || {
            let [wet, dry] = [Heightmap::MotionBlocking, Heightmap::OceanFloor];
            land.terrain.height(wet, column.x, column.z) == land.terrain.height(dry, column.x, column.z)
        };
        let is_level = |(range, radius): (i32, i32)| {
            let around = Area::around(column, radius * 16).chunks();
            let heights: Vec<_> =
                around.filter_map(|at| surface_of(land, BlockPos::new(at.x * 16, 0, at.z * 16))).collect();
            heights.iter().max().zip(heights.iter().min()).is_none_or(|(high, low)| high - low <= range)
        };
        (!self.avoids_liquid || is_dry()) && self.roughness.is_none_or(is_level)
    }

    /// The heightmap would give the top of the bedrock, where nobody goes.
    fn floor_under_roof(&self, land: &Land, column: BlockPos) -> Option<i32> {
        let chunk = match land.terrain.fill(column.to_chunk_pos()) {
            Bare::Shared(chunk) => chunk,
            Bare::Own(chunk) => Arc::new(chunk),
        };
        let block = |y| chunk.block(BlockPos { y, ..column });
        let roof = chunk.height(Heightmap::WorldSurface, column.x, column.z);
        let mut floors = (land.kind.min_y() + 1..roof - HEADROOM)
            .filter(|&y| block(y - 1).physics().solid && (y..y + HEADROOM).all(|y| block(y).is_air()));
        if self.takes_lowest_floor { floors.next() } else { floors.next_back() }
    }
}
