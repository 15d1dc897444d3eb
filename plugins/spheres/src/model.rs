//! One whole sphere, in a box of its own. Positions in it are offsets from the centre.

use skyholm_data::{CompoundExt, DVec3};
use skyholm_world::chunk::SectionCells;
use skyholm_world::generation::Canvas;
use skyholm_world::generation::providers::between;

use crate::prelude::*;
use crate::shape::{half_width, lines};

/// What one sphere's block entities may take up in a chunk, where each counts as its NBT and a little more.
const MAX_HOLDER_BYTES: usize = 2 << 20;
const BYTES_PER_HOLDER: usize = 256;

/// A place in a model's palette.
#[derive(Clone, Copy, PartialEq)]
pub struct Ink(u16);

/// Outside its box all is air, and nothing can be set. Its plain air is not copied, so it erases no neighbour.
pub struct Model {
    /// In the world.
    pub centre: BlockPos,
    pub radius: f32,
    /// All that is left to chance in this sphere is drawn from it.
    pub random: JavaRandom,
    /// The box, in the world.
    area: Area,
    /// The offset of the first cell, and how many there are along each axis.
    first: BlockPos,
    extent: BlockPos,
    /// By y, then z, then x.
    cells: Vec<Ink>,
    palette: Vec<Block>,
    mobs: Vec<(DVec3, Compound)>,
    springs: Vec<BlockPos>,
}

impl Ink {
    pub const AIR: Self = Self(0);
}

impl Model {
    pub fn new(centre: BlockPos, radius: f32, area: Area, random: JavaRandom) -> Self {
        Self {
            centre,
            radius,
            random,
            area,
            first: area.min - centre,
            extent: area.max - area.min + BlockPos::new(1, 1, 1),
            cells: vec![Ink::AIR; area.volume() as usize],
            palette: vec![BlockState::AIR.into()],
            mobs: Vec::new(),
            springs: Vec::new(),
        }
    }

    /// The offset of the sphere's outermost blocks.
    pub fn size(&self) -> i32 {
        self.radius as i32
    }

    /// The lowest y of its box, and the highest.
    pub fn heights(&self) -> [i32; 2] {
        [self.first.y, self.first.y + self.extent.y - 1]
    }

    pub fn has_cell(&self, at: BlockPos) -> bool {
        self.index_of(at).is_some()
    }

    pub fn block(&self, at: BlockPos) -> BlockState {
        self.index_of(at).map_or(BlockState::AIR, |index| self.state_of(self.cells[index]))
    }

    pub fn is_air(&self, at: BlockPos) -> bool {
        self.block(at).is_air()
    }

    pub fn state_of(&self, ink: Ink) -> BlockState {
        self.palette[usize::from(ink.0)].state
    }

    pub fn ink(&mut self, block: impl Into<Block>) -> Ink {
        let block = block.into();
        let place = self.palette.iter().position(|own| *own == block).unwrap_or_else(|| {
            self.palette.push(block);
            self.palette.len() - 1
        });
        Ink(place as u16)
    }

    /// Makes a choice. What it gives is used for the whole sphere.
    pub fn pick(&mut self, choice: &Choice) -> Ink {
        let block = choice.pick(&mut self.random);
        self.ink(block)
    }

    pub fn put(&mut self, at: BlockPos, ink: Ink) {
        self.index_of(at).into_iter().for_each(|index| self.cells[index] = ink);
    }

    pub fn set(&mut self, at: BlockPos, block: impl Into<Block>) {
        let ink = self.ink(block);
        self.put(at, ink);
    }

    /// Fills a ball around the centre, a row at a time. It is cut to the size of the sphere.
    pub fn fill(&mut self, radius: f32, ink: Ink) {
        self.fill_by_height(radius, |_| ink);
    }

    /// The same with an ink for each y.
    pub fn fill_by_height(&mut self, radius: f32, ink_at: impl Fn(i32) -> Ink) {
        for (y, z, width) in lines(radius.min(self.radius)) {
            if let Some(start) = self.index_of(BlockPos::new(-width, y, z)) {
                self.cells[start..=start + 2 * width as usize].fill(ink_at(y));
            }
        }
    }

    /// Puts an ink in each of some cells, by chance.
    pub fn speckle(&mut self, cells: impl Iterator<Item = BlockPos>, chance: f32, ink: Ink) {
        for at in cells {
            if self.chance(chance) {
                self.put(at, ink);
            }
        }
    }

    /// Whether a block is within the sphere's radius.
    pub fn is_inside(&self, at: BlockPos) -> bool {
        half_width(self.radius, at.y, at.z).is_some_and(|width| at.x.abs() <= width)
    }

    /// Stands a mob in the middle of a block, or a little aside. It will not despawn before anyone gets there.
    pub fn add_mob(&mut self, at: BlockPos, id: &str) {
        let [x, z, turn] = [(); 3].map(|()| self.random.fraction());
        let BlockPos { x: west, y, z: north } = self.centre + at;
        let aside = DVec3::new(f64::from(x), 0.0, f64::from(z)) * 0.4 + DVec3::new(0.3, 0.0, 0.3);
        let rotation = skyholm_data::List::Float(vec![turn * 360.0 - 180.0, 0.0]);
        let nbt = compound! { "id" => id, "Rotation" => rotation, "PersistenceRequired" => true };
        self.mobs.push((DVec3::new(west.into(), y.into(), north.into()) + aside, nbt));
    }

    /// Makes the fluid here flow once its chunk runs.
    pub fn let_flow(&mut self, at: BlockPos) {
        self.springs.push(self.centre + at);
    }

    pub fn chance(&mut self, chance: f32) -> bool {
        self.random.fraction() < chance
    }

    pub fn between(&mut self, least: i32, most: i32) -> i32 {
        between(&mut self.random, least, most)
    }

    pub fn any<T: Copy>(&mut self, all: &[T]) -> T {
        all[self.random.below(all.len())]
    }

    /// How many blocks of each kind it has, but for air.
    pub fn counts(&self) -> Vec<(BlockKind, usize)> {
        let mut by_ink = vec![0; self.palette.len()];
        self.cells.iter().for_each(|ink| by_ink[usize::from(ink.0)] += 1);
        let mut counts: Vec<(BlockKind, usize)> = Vec::new();
        for (block, count) in self.palette.iter().zip(by_ink).filter(|own| own.1 > 0 && !own.0.state.is_air())
        {
            match counts.iter_mut().find(|own| block.state.is(own.0)) {
                Some(known) => known.1 += count,
                None => counts.push((block.state.to_kind(), count)),
            }
        }
        counts
    }

    /// Lays its part of a section over the cells, which `blank` makes if they are still to be made.
    pub fn copy(&self, section: Area, cells: &mut Option<SectionCells>, blank: impl Fn() -> SectionCells) {
        for (start, row) in self.rows_in(section).filter(|own| own.1.iter().any(|&ink| ink != Ink::AIR)) {
            let first = ((start.y & 15) << 8 | (start.z & 15) << 4 | start.x & 15) as usize;
            for (cell, &ink) in cells.get_or_insert_with(&blank)[first..].iter_mut().zip(row) {
                *cell = if ink == Ink::AIR { *cell } else { self.state_of(ink) };
            }
        }
    }

    /// Gives a canvas's chunk its block entities, mobs and springs.
    pub fn furnish(&self, canvas: &mut Canvas) {
        let (chunk, seed) = (canvas.area(), canvas.land().seed);
        for (point, nbt) in &self.mobs {
            if chunk.contains(BlockPos::from_pos(*point)) {
                canvas.add_entity(*point, nbt.clone());
            }
        }
        self.springs.iter().for_each(|&at| canvas.let_flow(at));
        let is_holder: Vec<_> =
            self.palette.iter().map(|own| own.state.block_entity_kind().is_some()).collect();
        if !is_holder.contains(&true) {
            return;
        }
        let mut room = MAX_HOLDER_BYTES;
        for (start, row) in self.rows_in(chunk) {
            for (ink, x) in row.iter().zip(start.x..).filter(|own| is_holder[usize::from(own.0.0)]) {
                let (Block { state, nbt }, at) = (&self.palette[usize::from(ink.0)], BlockPos { x, ..start });
                let mut nbt = nbt.clone().unwrap_or_default();
                if nbt.string("LootTable").is_some() {
                    nbt.entry("LootTableSeed").or_insert(JavaRandom::at_in(seed, at).long());
                }
                let Some(left) = room.checked_sub(BYTES_PER_HOLDER + nbt.written_size("")) else { return };
                room = left;
                // A neighbour that is too near may have taken the cell.
                if canvas.block(at) == *state {
                    canvas.put(at, Block { state: *state, nbt: Some(nbt) }, None);
                }
            }
        }
    }

    /// Its rows within a part of the world, each with where it starts there.
    fn rows_in(&self, part: Area) -> impl Iterator<Item = (BlockPos, &[Ink])> {
        self.area.overlap(part).into_iter().flat_map(move |Area { min, max }| {
            let starts = Area { min, max: BlockPos { x: min.x, ..max } }.positions();
            starts.filter_map(move |start| {
                let first = self.index_of(start - self.centre)?;
                Some((start, &self.cells[first..=first + (max.x - min.x) as usize]))
            })
        })
    }

    #[inline]
    fn index_of(&self, at: BlockPos) -> Option<usize> {
        let (x, y, z, extent) = (at.x - self.first.x, at.y - self.first.y, at.z - self.first.z, self.extent);
        let is_in_box = x >= 0 && y >= 0 && z >= 0 && x < extent.x && y < extent.y && z < extent.z;
        is_in_box.then(|| ((y * extent.z + z) * extent.x + x) as usize)
    }
}

/// A chest that fills itself from a loot table.
pub fn chest(table: &str) -> Block {
    Block { state: BlockState::CHEST, nbt: Some(compound! { "LootTable" => table }) }
}

pub fn spawner(mob: &str) -> Block {
    let nbt =
        compound! { "SpawnData" => compound! { "entity" => compound! { "id" => mob } }, "Delay" => 20i16 };
    Block { state: BlockState::SPAWNER, nbt: Some(nbt) }
}
