//! Putting in the live world what generation would make.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use rand::rngs::StdRng;
use skyholm_data::BlockPos;
use skyholm_host::dimension::DimensionId;
use skyholm_host::edit::{EditError, rebuild};
use skyholm_host::generation::{self, LatestWorldgen};
use skyholm_world::generation::{Canvas, Land, Leftovers, Worldgen};
use skyholm_world::{Area, ChunkMap};

use super::Piece;
use crate::containers::MAX_CHUNK_NBT_BYTES;

/// The placed features among some pieces, each with its origin.
pub(super) struct Features {
    worldgen: Arc<Worldgen>,
    land: Arc<Land>,
    all: Vec<(Arc<str>, BlockPos)>,
}

/// Lets `work` change a canvas that reaches `radius` chunks from that of `origin`, off the tick and whole or not at all.
pub fn paint<T: Send + 'static>(
    world: &mut World,
    dimension: DimensionId,
    origin: BlockPos,
    radius: i32,
    work: impl FnOnce(&mut Canvas) -> T + Send + Sync + 'static,
    done: impl FnOnce(&mut World, Result<T, EditError>) + Send + Sync + 'static,
) {
    let (worldgen, land) = (world.resource::<LatestWorldgen>().0.clone(), generation::land(world, dimension));
    let area = Area::around(origin, radius * 16);
    let work = move |chunks: &mut ChunkMap| {
        let painted = Canvas::paint(&worldgen, &land, chunks, origin.to_chunk_pos(), radius, work);
        let mut all = area.chunks().filter_map(|at| chunks.chunk(at));
        let is_too_full = all.any(|chunk| chunk.block_entity_byte_count() > MAX_CHUNK_NBT_BYTES);
        if is_too_full { Err(EditError::TooMuchNbt) } else { Ok(painted) }
    };
    rebuild(world, dimension, &[area], work, move |world, result| {
        let result = result.map(|(value, leftovers)| {
            super::bring_to_life(world, dimension, &leftovers.springs, leftovers.entities);
            value
        });
        done(world, result);
    });
}

impl Features {
    pub fn of(world: &mut World, dimension: DimensionId, pieces: &[Piece]) -> Option<Self> {
        let all: Vec<_> = pieces.iter().filter_map(|own| Some((own.feature.clone()?, own.origin))).collect();
        (!all.is_empty()).then(|| Self {
            worldgen: world.resource::<LatestWorldgen>().0.clone(),
            land: generation::land(world, dimension),
            all,
        })
    }

    pub fn areas(&self) -> impl Iterator<Item = Area> {
        self.all.iter().map(|own| Area::around(own.1, 16))
    }

    pub fn grow(self, chunks: &mut ChunkMap, rng: &mut StdRng) -> Leftovers {
        let (mut leftovers, mut unknown) = (Leftovers::default(), std::collections::BTreeSet::new());
        for (id, origin) in self.all {
            let place = |canvas: &mut Canvas| canvas.place_feature(&id, origin, rng);
            let (placed, own) =
                Canvas::paint(&self.worldgen, &self.land, chunks, origin.to_chunk_pos(), 1, place);
            leftovers.entities.extend(own.entities);
            leftovers.springs.extend(own.springs);
            if placed.is_none() && unknown.insert(id.clone()) {
                tracing::warn!("There is no placed feature `{id}`, so that piece is left out");
            }
        }
        leftovers
    }
}
