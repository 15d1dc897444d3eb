//! Moving blocks out of the world and into it, off the tick, with nothing dropped. The surroundings then follow.

use std::collections::VecDeque;

use skyholm_formats::upgrade::Upgraded;
use skyholm_host::dimension::Dimensions;
use skyholm_host::edit::{EditError, rebuild_after};
use skyholm_world::chunk_map::Unchangeable;
use skyholm_world::originals::Originals;

use crate::blocks::both_halves;
use crate::blocks::shapes::fitted;
use crate::breaking::{is_of_a_mod, settle_neighbours};
use crate::containers::MAX_CHUNK_NBT_BYTES;
use crate::falling;
use crate::prelude::*;

const SETTLED_PER_TICK: usize = 512;

/// A copy of some of the world, which replaces it if the work on it succeeds.
pub struct Draft<'a> {
    chunks: &'a mut ChunkMap,
    originals: Originals,
    changed: Vec<(BlockPos, BlockState)>,
}

/// Changed cells that something beside them has yet to notice, each with the state that it had.
#[derive(Default, Resource)]
struct Unsettled(VecDeque<(DimensionId, Vec<(BlockPos, BlockState)>)>);

pub(crate) fn build(setup: &mut Setup) {
    setup.world().init_resource::<Unsettled>();
    setup.system(Phase::Simulate, settle);
}

impl Draft<'_> {
    /// The blocks as they now are.
    pub fn chunks(&self) -> &ChunkMap {
        self.chunks
    }

    /// Whether a block can be taken, if those that pass a test are. Half of a door or a bed cannot.
    pub fn is_free(&self, position: BlockPos, is_taken: impl Fn(BlockPos) -> bool) -> bool {
        !is_of_a_mod(self.chunks, position)
            && !self.chunks.block(position).is(BlockKind::MovingPiston)
            && both_halves(self.chunks, position).all(is_taken)
    }

    /// Takes a block out, with all that it holds.
    pub fn take(&mut self, position: BlockPos) -> Result<(Upgraded, Option<Compound>), Unchangeable> {
        let (state, nbt) = (self.chunks.block(position), self.chunks.block_entity(position).cloned());
        let original = self.originals.get(position, state).map(Into::into);
        self.put(position, BlockState::AIR.into(), None).map(|()| (Upgraded { state, original }, nbt))
    }

    /// Puts a block in, over whatever is there.
    pub fn put(
        &mut self,
        position: BlockPos,
        entry: Upgraded,
        nbt: Option<Compound>,
    ) -> Result<(), Unchangeable> {
        let (state, old) = (entry.state, self.chunks.block(position));
        let nbt = state.block_entity_kind().map(|_| nbt.unwrap_or_default());
        if self.chunks.set_block(position, Block { state, nbt })? {
            self.changed.push((position, old));
        }
        self.originals.set(position, state, entry.original.as_ref());
        Ok(())
    }

    /// Shapes a fence, pane or chest to what is beside it.
    pub fn fit(&mut self, position: BlockPos) {
        let state = self.chunks.block(position);
        if !state.to_kind().props().is_empty() {
            self.chunks.set_block(position, fitted(self.chunks, position, state)).ok();
        }
    }

    /// Most cells of a large building matter to nothing, and are left out here so that the tick need not see them.
    fn noticeable(mut self) -> Vec<(BlockPos, BlockState)> {
        let chunks = &*self.chunks;
        let is_lively = |position| {
            let state = chunks.block(position);
            let is_inert = state.is_air() || (state.to_kind().props().is_empty() && state.physics().solid);
            !is_inert || (falling::falls(state) && falling::is_loose(chunks, position))
        };
        self.changed
            .retain(|&(position, _)| is_lively(position) || position.around().into_iter().any(is_lively));
        self.changed
    }
}

/// Changes an area, whole or not at all. `prepare` runs in the tick in which it is locked, and `done` in the one
/// in which the change appears.
pub fn rework<P: Send + 'static, T: Send + 'static, E: From<EditError> + Send + 'static>(
    world: &mut World,
    dimension: DimensionId,
    area: Area,
    prepare: impl FnOnce(&mut World) -> Result<P, E> + Send + Sync + 'static,
    work: impl FnOnce(&mut Draft, P) -> Result<T, E> + Send + Sync + 'static,
    done: impl FnOnce(&mut World, Result<T, E>) + Send + Sync + 'static,
) {
    let work = move |chunks: &mut ChunkMap, prepared| {
        let size_of = |chunks: &ChunkMap, at| chunks.chunk(at).map_or(0, |own| own.block_entity_byte_count());
        let limits: Vec<_> = area.chunks().map(|at| size_of(chunks, at).max(MAX_CHUNK_NBT_BYTES)).collect();
        let mut draft = Draft { originals: Originals::of(chunks, &[area]), chunks, changed: Vec::new() };
        let value = work(&mut draft, prepared)?;
        if area.chunks().zip(limits).any(|(at, limit)| size_of(draft.chunks, at) > limit) {
            return Err(EditError::TooMuchNbt.into());
        }
        std::mem::take(&mut draft.originals).store(draft.chunks);
        Ok((value, draft.noticeable()))
    };
    rebuild_after(world, dimension, &[area], prepare, work, move |world, result| {
        let result = result.map(|(value, changed)| {
            world.resource_mut::<Unsettled>().0.push_back((dimension, changed));
            value
        });
        done(world, result);
    });
}

fn settle(world: &mut World) {
    let Some((dimension, mut rest)) = world.resource_mut::<Unsettled>().0.pop_front() else { return };
    let part = rest.split_off(rest.len().saturating_sub(SETTLED_PER_TICK));
    if !rest.is_empty() {
        world.resource_mut::<Unsettled>().0.push_back((dimension, rest));
    }
    if world.resource::<Dimensions>().get(dimension).is_some() {
        settle_neighbours(world, dimension, part);
    }
}
