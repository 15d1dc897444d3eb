//! Making the chunks that were never stored, on threads of their own.

mod pregen;
pub mod preview;
pub mod search;
pub mod spawn;

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use bevy_ecs::prelude::*;
use skyholm_data::ChunkPos;
use skyholm_world::chunk_map::Origin;
use skyholm_world::generation::{Decorations, Land, Made, Realm, Worldgen};

pub(crate) use self::pregen::{build, commands};
use crate::Settings;
use crate::clock::Clock;
use crate::dimension::{DimensionId, Dimensions};
use crate::level::Level;
use crate::plugin::Setup;
use crate::profile::charge_chunk;
use crate::workers::{self, Lane};

const CHUNKS_PER_JOB: usize = 8;
/// More than a thread does in a tick. The other requests wait here, where they can still be withdrawn.
const JOBS_PER_THREAD: usize = 8;
/// After this long with nothing to make, what was kept for the next chunks is freed.
const REST_TICKS: u64 = 600;

/// What makes chunks. It stays as it was at the start, since a change would cut structures at chunk borders.
#[derive(Default, Resource)]
pub(crate) struct Generation {
    pub worldgen: Arc<Worldgen>,
    /// What plugins added while they were built, and no reload would find again.
    added: Vec<Arc<dyn Decorations>>,
    /// Dimensions with the same recipe share one.
    realms: Vec<Arc<Realm>>,
    requests: BTreeMap<DimensionId, Vec<ChunkPos>>,
    job_count: usize,
    rests_at: Option<u64>,
}

/// What the plugins made of the packs at the last reload. It is for placing things by hand.
#[derive(Resource)]
pub struct LatestWorldgen(pub Arc<Worldgen>);

impl Generation {
    /// Takes in what the loaders made of the packs.
    pub fn install(world: &mut World, mut worldgen: Worldgen) {
        let added = world.get_resource::<Self>().map(|own| own.added.clone());
        worldgen.decorations.extend(added.into_iter().flatten());
        let worldgen = Arc::new(worldgen);
        world.insert_resource(LatestWorldgen(worldgen.clone()));
        world.get_resource_or_insert_with(|| Self { worldgen, ..Self::default() });
    }

    /// How many chunks wait for a thread to make them.
    pub fn request_count(&self) -> usize {
        self.requests.values().map(Vec::len).sum()
    }

    /// Asks for a chunk that is loading and was not found on disk.
    pub fn request(&mut self, dimension: DimensionId, position: ChunkPos) {
        self.requests.entry(dimension).or_default().push(position);
    }
}

impl Setup<'_> {
    /// Adds to the chunks that are generated from now on. In each step it comes after the structures and features.
    pub fn decorate(&mut self, decorations: impl Decorations + 'static) -> &mut Self {
        let decorations: Arc<dyn Decorations> = Arc::new(decorations);
        let generation = self.world.resource_mut::<Generation>().into_inner();
        Arc::make_mut(&mut generation.worldgen).decorations.push(decorations.clone());
        generation.added.push(decorations);
        generation.realms.clear();
        let latest = LatestWorldgen(generation.worldgen.clone());
        self.world.insert_resource(latest);
        self
    }
}

/// What makes a dimension's chunks, unless it has terrain that we cannot generate.
pub fn realm(world: &mut World, dimension: DimensionId) -> Option<Arc<Realm>> {
    let own = &world.resource::<Dimensions>()[dimension];
    let (recipe, kind, seed) = (own.generator.recipe()?, own.chunks.kind(), world.resource::<Level>().seed());
    let Generation { worldgen, realms, .. } = world.resource_mut::<Generation>().into_inner();
    let known =
        realms.iter().find(|realm| realm.land().kind == kind && realm.land().recipe == recipe).cloned();
    known.or_else(|| {
        realms.push(Arc::new(Realm::new(worldgen.clone(), worldgen.land(&recipe, kind, seed)?)));
        realms.last().cloned()
    })
}

/// A dimension's land. Terrain that we cannot generate counts as void.
pub fn land(world: &mut World, dimension: DimensionId) -> Arc<Land> {
    realm(world, dimension).map(|realm| realm.land().clone()).unwrap_or_else(|| {
        let (kind, seed) =
            (world.resource::<Dimensions>()[dimension].chunks.kind(), world.resource::<Level>().seed());
        let void = skyholm_world::generation::Recipe::flat(&[], "plains");
        Arc::new(Worldgen::default().land(&void, kind, seed).expect("layers are built in"))
    })
}

/// Hands the workers as many requests as they have room for, a job from each dimension in turn.
pub(crate) fn dispatch(world: &mut World) {
    let now = world.resource::<Clock>().tick;
    let mut generation = world.resource_mut::<Generation>();
    if generation.requests.is_empty() {
        if generation.rests_at.take_if(|tick| *tick <= now).is_some() {
            let realms = generation.realms.clone();
            workers::spawn(
                world,
                Lane::Pool,
                move || realms.iter().for_each(|realm| realm.rest()),
                |_, ()| {},
            );
        }
        return;
    }
    generation.rests_at = Some(now + REST_TICKS);
    let mut requests = std::mem::take(&mut generation.requests);
    let limit = thread_count(world.resource()) * JOBS_PER_THREAD;
    for (&id, positions) in &mut requests {
        world.resource_mut::<Dimensions>()[id].chunks.abandon_unheld(positions);
    }
    while !requests.is_empty() && world.resource::<Generation>().job_count < limit {
        requests.retain(|&id, positions| {
            start_job(world, id, positions.drain(..positions.len().min(CHUNKS_PER_JOB)).collect());
            !positions.is_empty()
        });
    }
    requests.retain(|_, positions| !positions.is_empty());
    world.resource_mut::<Generation>().requests = requests;
}

pub(crate) fn thread_count(settings: &Settings) -> usize {
    match settings.config.world.generation_threads {
        0 => workers::core_count(),
        count => count.into(),
    }
}

fn start_job(world: &mut World, id: DimensionId, positions: Vec<ChunkPos>) {
    let realm = realm(world, id);
    let make = move |position: ChunkPos| {
        // Half a chunk must never be saved, so a bug costs the whole of it until the next start.
        let made = catch_unwind(AssertUnwindSafe(|| realm.as_ref().map(|realm| realm.make(position))));
        let lost =
            |_| tracing::error!("Chunk {}, {} has hit a bug, and is shown empty", position.x, position.z);
        (position, made.map_err(lost).ok().flatten())
    };
    world.resource_mut::<Generation>().job_count += 1;
    let job = move || positions.into_iter().map(make).collect::<Vec<_>>();
    workers::spawn(world, Lane::Generation, job, move |world, all| {
        world.resource_mut::<Generation>().job_count -= 1;
        let dimension = &mut world.resource_mut::<Dimensions>().into_inner()[id];
        for (position, made) in all {
            let (_charge, chunks) = (charge_chunk(id, position), &mut dimension.chunks);
            match made {
                Some(Made { chunk, origin, entities }) => {
                    chunks.insert(position, chunk, origin);
                    chunks.add_entities(position, entities);
                }
                None => chunks.insert(
                    position,
                    dimension.generator.placeholder(chunks.kind()),
                    Origin::Placeholder,
                ),
            }
        }
    });
}
