//! Dimensions that `level.dat` does not list, so that thousands of them add nothing to a checkpoint.
//!
//! Whoever makes one records it, and opens it again at each start.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use skyholm_data::registry::DimensionKind;
use skyholm_world::Generator;
use skyholm_world::storage::DimensionFolder;

use super::{DimensionError, DimensionId, Dimensions};
use crate::saving::Saver;

/// Makes one, under a name that none has had. A generator must be shared only among those of one kind.
pub fn create(
    world: &mut World,
    name: &str,
    kind: DimensionKind,
    generator: Arc<Generator>,
) -> Result<DimensionId, DimensionError> {
    world.resource_mut::<Dimensions>().add(name, kind, generator)
}

/// Opens one at the start. It reads the disk.
pub fn reopen(
    world: &mut World,
    name: &str,
    kind: DimensionKind,
    generator: Arc<Generator>,
) -> anyhow::Result<DimensionId> {
    let storage = world.resource::<Saver>().storage.clone();
    let is_there = DimensionFolder::of(name).is_some_and(|folder| storage.has_regions(&folder));
    anyhow::ensure!(is_there, "its folder is missing");
    let id = create(world, name, kind, generator)?;
    world.resource_mut::<Dimensions>().read_states(id, &storage).map(|()| id)
}
