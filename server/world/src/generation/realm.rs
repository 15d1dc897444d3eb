//! One dimension's pipeline.
//!
//! Chunks take four turns to be decorated, by whether their x and z are odd. Neighbours never share a turn, and each
//! sees what those of earlier turns did. So what a chunk depends on ends a few chunks away, and can be made again.

use std::any::Any;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use skyholm_data::{ChunkPos, Compound};
use smallvec::SmallVec;

use super::backdrop::{Backdrop, BareChunk, Patches};
use super::memo::Memo;
use super::patch::{Patch, bake};
use super::{Bare, Canvas, Decorator, Land, MAX_REACH, Step, Worldgen};
use crate::Chunk;
use crate::area::chunks_around;
use crate::chunk_map::Origin;

/// Enough for the ring that is being worked on, as a view of the usual size fills from its middle.
const REMEMBERED_CHUNKS: usize = 640;

/// Makes the chunks of one dimension, on any number of threads.
pub struct Realm {
    worldgen: Arc<Worldgen>,
    land: Arc<Land>,
    decorators: OnceLock<Vec<Box<dyn Decorator>>>,
    grounds: Memo<Ground>,
    decorations: Memo<Decoration>,
}

/// A finished, lit chunk.
pub struct Made {
    /// Its blocks.
    pub chunk: Arc<Chunk>,
    /// Whether it has to be saved.
    pub origin: Origin,
    /// Its entities, as they are saved.
    pub entities: Vec<Compound>,
}

/// A chunk before any feature.
struct Ground {
    bare: Arc<BareChunk>,
    is_shared: bool,
    built: Option<Arc<Patch>>,
}

/// What the features that start in a chunk did to it and to those around.
struct Decoration {
    parts: Vec<(ChunkPos, Arc<Patch>)>,
    /// A bit for each chunk within reach that has been made.
    made: AtomicU32,
}

impl Realm {
    /// It makes nothing until it is asked to.
    pub fn new(worldgen: Arc<Worldgen>, land: Land) -> Self {
        Self {
            worldgen,
            land: Arc::new(land),
            decorators: OnceLock::new(),
            grounds: Memo::new(REMEMBERED_CHUNKS),
            decorations: Memo::new(REMEMBERED_CHUNKS),
        }
    }

    /// The dimension.
    pub fn land(&self) -> &Arc<Land> {
        &self.land
    }

    /// Its decorator of a type, if it has one. The first call may take a while.
    pub fn decorator<D: Decorator>(&self) -> Option<&D> {
        self.decorators().iter().find_map(|own| (own.as_ref() as &dyn Any).downcast_ref())
    }

    /// Makes a chunk.
    pub fn make(&self, position: ChunkPos) -> Made {
        let ground = self.ground(position);
        let patches = self.patches(&ground, position, chunks_around(position, self.reach()), true);
        // Every feature that can see it has now been placed. What is freed early is still in the processor's cache.
        self.grounds.forget(position);
        let chunk = ground.bare.chunk.clone();
        if ground.is_shared && patches.iter().all(|patch| patch.is_empty()) {
            return Made { chunk, origin: Origin::Generated, entities: Vec::new() };
        }
        drop(ground);
        let mut chunk = Arc::unwrap_or_clone(chunk).darkened();
        let entities =
            bake(&mut chunk, position, &patches.iter().map(Arc::as_ref).collect::<SmallVec<[_; 10]>>());
        Made { chunk: chunk.into_lit(), origin: Origin::Fresh, entities }
    }

    /// Decorates a chunk again and keeps nothing, to see what happens. `turn` stands for [`Decorator::decorate`].
    pub fn rehearse(&self, source: ChunkPos, mut turn: impl FnMut(&dyn Decorator, Step, &mut Canvas)) {
        self.decorate(source, &mut turn);
    }

    /// Frees what it has kept for the neighbours of the last chunks.
    pub fn rest(&self) {
        self.grounds.clear();
        self.decorations.clear();
        self.land.terrain.rest();
    }

    fn decorators(&self) -> &[Box<dyn Decorator>] {
        self.decorators.get_or_init(|| {
            self.worldgen.decorations.iter().filter_map(|own| own.for_land(&self.land)).collect()
        })
    }

    fn reach(&self) -> i32 {
        self.decorators().iter().map(|own| own.reach()).fold(0, i32::max).min(MAX_REACH)
    }

    fn ground(&self, position: ChunkPos) -> Arc<Ground> {
        self.grounds.get(position, || {
            let (bare, is_shared) = match self.land.terrain.fill(position) {
                Bare::Shared(chunk) => (BareChunk::new(chunk), true),
                Bare::Own(chunk) => (BareChunk::new(chunk.into()), false),
            };
            let backdrop = |_| Some(Backdrop { bare: bare.clone(), earlier: Patches::new() });
            let mut canvas = Canvas::new(&self.worldgen, &self.land, position, 0, &backdrop);
            for (_, step) in Step::ALL {
                self.decorators().iter().for_each(|own| own.build(step, &mut canvas));
            }
            let built = canvas.into_patches().pop().map(|own| Arc::new(own.1));
            Ground { bare, is_shared, built }
        })
    }

    /// What was done to a chunk, in order: its structures, and then the features that start in some chunks.
    fn patches(
        &self,
        ground: &Ground,
        position: ChunkPos,
        sources: impl Iterator<Item = ChunkPos>,
        is_last_use: bool,
    ) -> Patches {
        let mut sources: SmallVec<[_; 9]> = sources.collect();
        sources.sort_by_key(|&source| turn_of(source));
        let decorations: SmallVec<[_; 9]> = sources.iter().map(|&source| self.decoration(source)).collect();
        if is_last_use {
            sources.iter().zip(&decorations).for_each(|(&source, own)| self.tick_off(source, own, position));
        }
        let features = decorations.iter().filter_map(|own| own.parts.iter().find(|part| part.0 == position));
        ground.built.iter().chain(features.map(|part| &part.1)).cloned().collect()
    }

    /// Forgets a decoration once every chunk that it reaches has been made.
    fn tick_off(&self, source: ChunkPos, decoration: &Decoration, made: ChunkPos) {
        let reach = self.reach();
        let side = 2 * reach + 1;
        let bit = 1 << ((made.z - source.z + reach) * side + made.x - source.x + reach);
        if decoration.made.fetch_or(bit, Ordering::Relaxed) | bit == (1 << (side * side)) - 1 {
            self.decorations.forget(source);
        }
    }

    fn decoration(&self, source: ChunkPos) -> Arc<Decoration> {
        self.decorations.get(source, || Decoration {
            parts: self.decorate(source, &mut |own, step, canvas| own.decorate(step, canvas)),
            made: AtomicU32::new(0),
        })
    }

    fn decorate(
        &self,
        source: ChunkPos,
        turn: &mut dyn FnMut(&dyn Decorator, Step, &mut Canvas),
    ) -> Vec<(ChunkPos, Arc<Patch>)> {
        let backdrop = |position| {
            let (ground, around) = (self.ground(position), chunks_around(source, 1));
            let earlier = around.filter(|&other| turn_of(other) < turn_of(source));
            let near = earlier.filter(|&other| distance(other, position) <= self.reach());
            Some(Backdrop {
                bare: ground.bare.clone(),
                earlier: self.patches(&ground, position, near, false),
            })
        };
        let mut canvas = Canvas::new(&self.worldgen, &self.land, source, self.reach(), &backdrop);
        for (_, step) in Step::ALL {
            canvas.step = Some(step);
            self.decorators().iter().for_each(|own| turn(own.as_ref(), step, &mut canvas));
        }
        canvas.into_patches().into_iter().map(|(at, patch)| (at, Arc::new(patch))).collect()
    }
}

fn turn_of(position: ChunkPos) -> i32 {
    (position.z & 1) << 1 | position.x & 1
}

fn distance(a: ChunkPos, b: ChunkPos) -> i32 {
    (a.x - b.x).abs().max((a.z - b.z).abs())
}
