//! A canvas as one try at a deposit uses it, and the sample that it leaves on the surface.

use std::ops::RangeInclusive;

use skyholm_data::BlockTag;
use skyholm_world::generation::blob::boulder;
use skyholm_world::generation::providers::between;

use crate::deposit::MAX_CHANCE;
use crate::mix::Mix;
use crate::prelude::*;
use crate::shapes::Shape;
use crate::strata::rock_of;

/// A block entity, or the record of what a block stands in for, takes memory too.
const DETAIL_WORK: i32 = 64;
/// No sample lies this near to the world's bottom.
const SAMPLE_CLEARANCE: i32 = 3;

/// Blocks of a deposit, each where it was put.
pub type Placed = Vec<(BlockPos, BlockState)>;

pub struct Site<'a, 'b> {
    pub canvas: &'a mut Canvas<'b>,
    pub random: JavaRandom,
    /// What it has done. A unit is about one block read or set.
    pub work: i32,
    /// Whether it has replaced any rock.
    pub has_placed: bool,
    /// The rock that it has turned into something else, if that is to be noted.
    pub notes: Option<&'a mut Placed>,
    deposit: &'a Deposit,
}

impl<'a, 'b> Site<'a, 'b> {
    pub fn new(canvas: &'a mut Canvas<'b>, deposit: &'a Deposit, seed: i64) -> Self {
        Self { canvas, random: JavaRandom::new(seed), work: 1, has_placed: false, notes: None, deposit }
    }

    pub fn build(&mut self, origin: BlockPos) {
        self.build_within(origin, self.deposit.heights.clone());
    }

    /// A sphere is whole wherever it is asked for. Says whether there was any rock to replace.
    pub fn build_by_hand(mut self, origin: BlockPos) -> bool {
        match self.deposit.shape {
            Shape::Sphere(..) => self.build_within(origin, i32::MIN..=i32::MAX),
            _ => self.build(origin),
        }
        self.has_placed
    }

    pub fn chance(&mut self, chance: f32) -> bool {
        self.random.fraction() < chance
    }

    /// The number of the block here among the deposit's rocks, if it is one.
    #[inline]
    pub fn host_at(&mut self, at: BlockPos) -> Option<usize> {
        self.work += 1;
        let rock = rock_of(self.canvas.block(at));
        self.deposit.hosts.iter().position(|&own| own == rock)
    }

    /// Draws a block for a cell, if that is of one of the deposit's rocks. Gives what it has put there.
    #[inline]
    pub fn replace<'m>(&mut self, at: BlockPos, mix: &'m Mix, y: Option<i32>) -> Option<&'m Upgraded> {
        let host = self.host_at(at)?;
        self.fill(at, mix, host, y)
    }

    /// The same where the rock is known.
    pub fn fill<'m>(
        &mut self,
        at: BlockPos,
        mix: &'m Mix,
        host: usize,
        y: Option<i32>,
    ) -> Option<&'m Upgraded> {
        let block = mix.draw(&mut self.random, host, y).filter(|block| self.put(at, block))?;
        self.has_placed = true;
        if let Some(notes) = &mut self.notes
            && rock_of(block.state) != self.deposit.hosts[host]
        {
            notes.push((at, block.state));
        }
        Some(block)
    }

    /// Sets a block over anything but what cannot be mined, holds something, or is part of a structure.
    pub fn overwrite(&mut self, at: BlockPos, block: &Upgraded) {
        let old = self.canvas.block(at);
        if old.hardness() >= 0.0 && old.block_entity_kind().is_none() && !self.canvas.is_claimed(at) {
            self.put(at, block);
        }
    }

    fn put(&mut self, at: BlockPos, Upgraded { state, original }: &Upgraded) -> bool {
        self.work += if original.is_some() || state.block_entity_kind().is_some() { DETAIL_WORK } else { 1 };
        self.canvas.put(at, (*state).into(), original.as_ref())
    }

    fn build_within(&mut self, origin: BlockPos, heights: RangeInclusive<i32>) {
        let deposit = self.deposit;
        deposit.shape.build(self, origin, heights);
        if let Some(mix) = deposit.samples.as_ref().filter(|_| self.has_placed)
            && between(&mut self.random, 1, MAX_CHANCE) <= deposit.chance
        {
            self.leave_sample(origin, mix);
        }
    }

    /// A boulder on the ground, or on the bed of the sea. The Nether's roof is no ground.
    fn leave_sample(&mut self, column: BlockPos, mix: &Mix) {
        let top = BlockPos { y: self.canvas.height(Heightmap::OceanFloor, column.x, column.z), ..column };
        let (ground, bottom) = (self.canvas.block(top.down()), self.canvas.land().kind.min_y());
        if ground.is_in(BlockTag::Leaves)
            || ground.is(BlockKind::Bedrock)
            || top.y <= bottom + SAMPLE_CLEARANCE
        {
            return;
        }
        for at in boulder(top, &mut self.random) {
            if let Some(block) = mix.draw(&mut self.random, 0, None) {
                self.overwrite(at, block);
            }
        }
    }
}
