//! A canvas as one feature uses it, with its own random and its allowance of work.

use std::cell::Cell;

use skyholm_data::{Block, Compound};
use skyholm_world::generation::Canvas;
use skyholm_world::generation::providers::between;
use skyholm_world::java_random::JavaRandom;

use crate::prelude::*;

/// What one placed feature may do in a chunk. A unit is about one block read or set.
pub const MAX_WORK: i32 = 1 << 20;
const COLUMN_WORK: i32 = 16;
/// A block entity or a stand-in takes memory too.
const DETAIL_WORK: i32 = 64;

pub struct Site<'a, 'b> {
    pub canvas: &'a mut Canvas<'b>,
    pub random: JavaRandom,
    work_left: Cell<i32>,
}

impl<'a, 'b> Site<'a, 'b> {
    pub fn new(canvas: &'a mut Canvas<'b>, seed: i64) -> Self {
        Self { canvas, random: JavaRandom::new(seed), work_left: MAX_WORK.into() }
    }

    /// Charges for work, and says whether more may be done.
    #[inline]
    pub fn spend(&self, work: i32) -> bool {
        self.work_left.set(self.work_left.get().saturating_sub(work));
        !self.is_spent()
    }

    pub fn work_left(&self) -> i32 {
        self.work_left.get().max(0)
    }

    #[inline]
    pub fn is_spent(&self) -> bool {
        self.work_left.get() <= 0
    }

    /// Does something so many times, or as often as the work allows. Says whether it ever succeeded.
    pub fn repeat(&mut self, count: i32, mut attempt: impl FnMut(&mut Self) -> bool) -> bool {
        let mut has_succeeded = false;
        for _ in 0..count {
            if !self.spend(1) {
                break;
            }
            has_succeeded |= attempt(self);
        }
        has_succeeded
    }

    #[inline]
    pub fn block(&self, position: BlockPos) -> BlockState {
        self.spend(1);
        self.canvas.block(position)
    }

    pub fn is_air(&self, position: BlockPos) -> bool {
        self.block(position).is_air()
    }

    pub fn is_water(&self, position: BlockPos) -> bool {
        self.block(position).is(BlockKind::Water)
    }

    pub fn is_open(&self, position: BlockPos) -> bool {
        self.is_air(position) || self.is_water(position)
    }

    pub fn is_solid(&self, position: BlockPos) -> bool {
        self.block(position).physics().solid
    }

    /// Whether the neighbour on this side turns a whole face to a block.
    pub fn has_face(&self, position: BlockPos, side: Direction) -> bool {
        self.block(position.step(side)).physics().is_sturdy(side.opposite())
    }

    pub fn is_inside_world(&self, position: BlockPos) -> bool {
        let kind = self.canvas.land().kind;
        (0..kind.height()).contains(&(position.y - kind.min_y()))
    }

    /// The first free block above a column.
    pub fn top(&self, map: Heightmap, column: BlockPos) -> BlockPos {
        self.spend(COLUMN_WORK);
        BlockPos { y: self.canvas.height(map, column.x, column.z), ..column }
    }

    /// The same before any structure or feature.
    pub fn bare_top(&self, map: Heightmap, column: BlockPos) -> BlockPos {
        self.spend(COLUMN_WORK);
        BlockPos { y: self.canvas.bare_height(map, column.x, column.z), ..column }
    }

    /// The first of so many blocks in a line, starting with `from`, that passes a test.
    pub fn seek(
        &self,
        from: BlockPos,
        side: Direction,
        count: i32,
        test: impl Fn(BlockState) -> bool,
    ) -> Option<BlockPos> {
        (0..count).map(|step| from.along(side, step)).find(|&at| test(self.block(at)))
    }

    /// Says whether that is allowed there.
    #[inline]
    pub fn set(&mut self, position: BlockPos, entry: impl Into<Upgraded>) -> bool {
        self.put(position, entry.into(), None)
    }

    /// The same with a block entity. A feature that has begun is finished, unless it is far past its limit.
    #[inline]
    pub fn put(&mut self, position: BlockPos, entry: Upgraded, nbt: Option<Compound>) -> bool {
        let Upgraded { state, original } = entry;
        let has_detail = original.is_some() || state.block_entity_kind().is_some();
        self.spend(if has_detail { DETAIL_WORK } else { 1 });
        self.work_left.get() > -MAX_WORK && self.canvas.put(position, Block { state, nbt }, original.as_ref())
    }

    /// Sets the block that a provider gives there.
    pub fn fill(&mut self, position: BlockPos, states: &States) -> bool {
        let entry = states.pick(self, position);
        self.set(position, entry)
    }

    /// What makes a container fill itself from a loot table.
    pub fn loot(&mut self, table: &str) -> Compound {
        compound! { "LootTable" => table, "LootTableSeed" => self.random.long() }
    }

    pub fn draw(&mut self, provider: &IntProvider) -> i32 {
        provider.draw(&mut self.random)
    }

    pub fn chance(&mut self, chance: f32) -> bool {
        self.random.fraction() < chance
    }

    pub fn one_in(&mut self, odds: i32) -> bool {
        self.between(1, odds) == 1
    }

    pub fn between(&mut self, least: i32, most: i32) -> i32 {
        between(&mut self.random, least, most)
    }

    /// A block at most this far away on each axis. The nearer, the likelier.
    pub fn near(&mut self, origin: BlockPos, across: i32, up: i32) -> BlockPos {
        origin + [across, up, across].map(|reach| self.between(0, reach) - self.between(0, reach)).into()
    }

    pub fn any<'t, T>(&mut self, all: &'t [T]) -> Option<&'t T> {
        all.get(self.random.below(all.len().max(1)))
    }

    pub fn any_side(&mut self) -> Direction {
        Direction::HORIZONTAL[self.random.below(4)]
    }
}
