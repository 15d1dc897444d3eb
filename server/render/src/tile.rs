//! The blocks of one chunk that a picture shows: turned, cut to the area, and unpacked.

use skyholm_data::{BlockPos, BlockState, ChunkPos, registry};
use skyholm_world::originals::Originals;
use skyholm_world::{Area, Chunk};

use crate::Plan;
use crate::looks::{Look, Looks};
use crate::plan::turned;

/// Sixteen by sixteen columns.
#[derive(Default)]
pub struct Tile {
    /// Layers of states, from the bottom of the area to the last that holds anything.
    cells: Vec<u16>,
    /// The biome at the surface of each four by four columns, in a tile that is not empty.
    biomes: Option<[u16; 16]>,
}

/// A tile that a source is filling.
pub struct Filler<'a> {
    plan: &'a Plan,
    looks: &'a Looks,
    /// The part of the chunk that is wanted.
    area: Area,
    tile: Tile,
}

/// A tile, and the eight around it.
pub struct Surroundings<'a> {
    /// Rows along z, from the west.
    pub tiles: [[&'a Tile; 3]; 3],
    pub looks: &'a Looks,
}

impl Tile {
    /// Has `fill` put in the blocks of the chunk that becomes this tile, unless none of them is in the area.
    pub fn read(plan: &Plan, looks: &Looks, position: ChunkPos, fill: impl FnOnce(&mut Filler)) -> Self {
        let chunk = plan.chunk_of(position);
        let corner = |offset, y| BlockPos::new(chunk.x * 16 + offset, y, chunk.z * 16 + offset);
        let whole = Area::between(corner(0, plan.area.min.y), corner(15, plan.area.max.y));
        let Some(area) = whole.overlap(plan.area) else { return Self::default() };
        let mut filler = Filler { plan, looks, area, tile: Self::default() };
        fill(&mut filler);
        filler.tile
    }

    /// How many layers it has.
    pub fn height(&self) -> i32 {
        (self.cells.len() / 256) as i32
    }
}

impl Filler<'_> {
    /// The blocks that are wanted, all of one chunk.
    pub fn area(&self) -> Area {
        self.area
    }

    /// Adds a block of the area, if it is to be shown. `original` is what it stands in for.
    #[inline]
    pub fn put(&mut self, position: BlockPos, state: BlockState, original: Option<&str>) {
        let is_chosen = |own| self.plan.choice.as_ref().is_some_and(|choice| choice.has_original(own));
        if self.looks.shows(state) || original.is_some_and(is_chosen) {
            let at = turned(self.plan.turn, position);
            let index = cell_index(at.x, at.y - self.area.min.y, at.z);
            if index >= self.tile.cells.len() {
                self.tile.cells.resize((index | 255) + 1, 0);
            }
            self.tile.cells[index] = state.to_raw();
        }
    }

    /// Adds a chunk's blocks below a height, and its biomes.
    pub fn put_chunk(&mut self, chunk: &Chunk, ceiling: i32) {
        let (area, looks) = (self.area, self.looks);
        let Area { min, max } = area;
        for bottom in chunk.sections_that_may_hold(|state| looks.shows(state)) {
            for y in bottom.max(min.y)..(bottom + 16).min(max.y + 1).min(ceiling) {
                for z in min.z..=max.z {
                    for position in (min.x..=max.x).map(|x| BlockPos { x, y, z }) {
                        self.put(position, chunk.block(position), None);
                    }
                }
            }
        }
        if let Some(choice) = self.plan.choice.as_ref().filter(|choice| choice.names_mods()) {
            for (original, positions) in Originals::all_in(chunk, min.to_chunk_pos()) {
                let chosen = positions.into_iter().take_while(|_| choice.has_original(&original));
                for position in chosen.filter(|&at| area.contains(at) && at.y < ceiling) {
                    self.put(position, chunk.block(position), Some(&original));
                }
            }
        }
        let (mut biomes, top) = ([0; 16], min.y + self.tile.height());
        for cell in 0..16 {
            let position = BlockPos::new(cell % 4 * 4, top, cell / 4 * 4);
            biomes[biome_index(turned(self.plan.turn, position))] = chunk.biome(position);
        }
        self.tile.biomes = Some(biomes);
    }
}

impl Surroundings<'_> {
    /// The block at x, y and z from the middle tile's lowest corner. What is beyond the tiles is air.
    #[inline]
    pub fn look(&self, [x, y, z]: [i32; 3]) -> &Look {
        let cell = self.tile_at(x, z).filter(|_| y >= 0).and_then(|tile| tile.cells.get(cell_index(x, y, z)));
        self.looks.of(cell.copied().unwrap_or(0))
    }

    /// A column's biome. A tile with none borrows from the middle one.
    pub fn biome(&self, x: i32, z: i32) -> u16 {
        let own =
            self.tile_at(x, z).and_then(|tile| Some(tile.biomes?[biome_index(BlockPos { x, y: 0, z })]));
        let nearest = BlockPos::new(x.clamp(0, 15), 0, z.clamp(0, 15));
        own.or_else(|| Some(self.tiles[1][1].biomes?[biome_index(nearest)])).unwrap_or_else(registry::plains)
    }

    /// How many layers the tile of a column has.
    pub fn height(&self, x: i32, z: i32) -> i32 {
        self.tile_at(x, z).map_or(0, Tile::height)
    }

    #[inline]
    fn tile_at(&self, x: i32, z: i32) -> Option<&Tile> {
        self.tiles.get(((x >> 4) + 1) as usize)?.get(((z >> 4) + 1) as usize).copied()
    }
}

#[inline]
fn cell_index(x: i32, y: i32, z: i32) -> usize {
    (y << 8 | (z & 15) << 4 | x & 15) as usize
}

fn biome_index(position: BlockPos) -> usize {
    (position.z & 12 | (position.x & 15) >> 2) as usize
}
