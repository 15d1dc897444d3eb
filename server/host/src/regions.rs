//! Adding whole regions to a dimension, off the tick, and deleting them.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use anyhow::Context;
use bevy_ecs::prelude::*;
use serde::{Deserialize, Serialize};
use skyholm_formats::file::invalid;
use skyholm_formats::region::{RegionSet, Regions};
use skyholm_formats::relocate::Relocation;
use skyholm_formats::state::SavedState;
use skyholm_world::storage::{DimensionFolder, IMPORTS_FOLDER, Import};

use crate::dimension::{DimensionId, Dimensions};
use crate::packs::Packs;
use crate::plugin::{Owner, Phase, Setup};
use crate::saving::Saver;
use crate::workers::{self, Lane, run_job};

/// The imports that count, until their lists have been deleted.
#[derive(Default, Resource, Serialize, Deserialize)]
struct Kept {
    tickets: Vec<i64>,
}

impl SavedState for Kept {
    const KEY: &'static str = "imports";
    const VERSION: i32 = 1;
}

#[derive(Default, Resource)]
pub(crate) struct Imports {
    /// No chunk of these is loaded until their files are in place.
    pub reserved: Vec<(DimensionId, Regions)>,
    /// Tickets, each with the first checkpoint that names it.
    ending: Vec<(i64, u64)>,
}

/// How far an import is.
#[derive(Clone, Default)]
pub struct Progress {
    done_count: Arc<AtomicU32>,
    chunk_count: usize,
}

impl Progress {
    /// From 0 to 1.
    pub fn fraction(&self) -> f32 {
        self.done_count.load(Ordering::Relaxed) as f32 / self.chunk_count.max(1) as f32
    }
}

pub(crate) fn build(setup: &mut Setup) -> anyhow::Result<()> {
    setup.world.init_resource::<Imports>();
    setup.saved_resource::<Kept>()?.system(Phase::Save, end_imports);
    settle(setup.world)
}

/// Takes back the imports that no checkpoint names, and forgets the others. No job may be running.
pub(crate) fn settle(world: &mut World) -> anyhow::Result<()> {
    let settled = world.resource::<Saver>().storage.settle_imports(&world.resource::<Kept>().tickets);
    settled.with_context(|| format!("cannot clear up {IMPORTS_FOLDER}"))?;
    world.resource_mut::<Kept>().tickets.clear();
    Ok(())
}

/// Copies regions into a dimension, moved by `shift` and converted to 1.20.1. It overwrites nothing.
///
/// After a crash they are there only if what `done` saved is too.
pub fn import(
    world: &mut World,
    dimension: DimensionId,
    source: Arc<RegionSet>,
    shift: [i32; 2],
    done: impl FnOnce(&mut World, Result<(), String>) + Send + 'static,
) -> Progress {
    let target = source.bounds.shifted(shift);
    let progress = Progress { chunk_count: 1024 * source.regions().len(), ..Progress::default() };
    let own = match world.resource::<Dimensions>().get(dimension) {
        None => Err("that dimension no longer exists"),
        Some(_) if !target.is_inside_world() => Err("that is outside the world"),
        Some(_) if is_in_use(world, dimension, target) => Err("a part of that place is loaded"),
        Some(_) if world.resource::<Saver>().is_off() => Err("saving is off, so try again in a moment"),
        Some(own) => Ok((own.folder.clone(), own.name().to_owned())),
    };
    let (folder, name) = match own {
        Ok(own) => own,
        Err(error) => {
            done(world, Err(error.into()));
            return progress;
        }
    };
    let import = Import {
        ticket: rand::random(),
        source,
        folder,
        relocation: Relocation { shift, dimension: name, salt: rand::random() },
        stand_ins: world.resource::<Packs>().stand_ins.clone(),
        progress: progress.done_count.clone(),
    };
    let (ticket, owner, storage) =
        (import.ticket, Owner::current(world), world.resource::<Saver>().storage.clone());
    world.resource_mut::<Imports>().reserved.push((dimension, target));
    workers::spawn(
        world,
        Lane::Regions,
        move || storage.import(&import),
        move |world, result| {
            world.resource_mut::<Imports>().reserved.retain(|&own| own != (dimension, target));
            let is_installed = result.is_ok();
            if owner.run(world, |world| done(world, result.map_err(|error| error.to_string()))).is_some()
                && is_installed
            {
                let checkpoint = world.resource::<Saver>().next_checkpoint();
                world.resource_mut::<Kept>().tickets.push(ticket);
                world.resource_mut::<Imports>().ending.push((ticket, checkpoint));
            }
        },
    );
    progress
}

/// Whether a chunk of some regions is loaded, or is being imported.
pub fn is_in_use(world: &World, dimension: DimensionId, regions: Regions) -> bool {
    let chunks = &world.resource::<Dimensions>()[dimension].chunks;
    world.resource::<Imports>().reserved.iter().any(|own| own.0 == dimension && own.1.overlaps(regions))
        || chunks.has_any_in(regions)
}

/// Hands `done` the first of some places where nothing has been stored.
pub fn find_vacant(
    world: &mut World,
    dimension: DimensionId,
    mut places: impl Iterator<Item = Regions> + Send + 'static,
    done: impl FnOnce(&mut World, Option<Regions>) + Send + 'static,
) {
    let (storage, folder) =
        (world.resource::<Saver>().storage.clone(), world.resource::<Dimensions>()[dimension].folder.clone());
    run_job(world, move || places.find(|&place| storage.is_vacant(&folder, place)), done);
}

/// Deletes some regions of a dimension, or with `None` all its files. It is for the start, before any is loaded.
pub fn delete(world: &World, dimension: &str, regions: Option<Regions>) -> io::Result<()> {
    let folder = DimensionFolder::of(dimension).ok_or_else(|| invalid("that is not a dimension's name"))?;
    world.resource::<Saver>().storage.delete_regions(&folder, regions)
}

fn end_imports(world: &mut World) {
    let Saver { committed, ref storage, .. } = *world.resource::<Saver>();
    let is_due = world.resource::<Imports>().ending.first().is_some_and(|own| own.1 <= committed);
    if is_due && !world.resource::<Saver>().is_off() {
        let (storage, (ticket, _)) = (storage.clone(), world.resource_mut::<Imports>().ending.remove(0));
        workers::spawn(
            world,
            Lane::Regions,
            move || storage.end_import(ticket),
            move |world, ended| {
                // After a failure the ticket stays, and the next start tries again.
                world.resource_mut::<Kept>().tickets.retain(|&own| own != ticket || ended.is_err());
            },
        );
    }
}
