//! Large saved values, a file each. They are written with a checkpoint, and read only when they are wanted.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use skyholm_data::Compound;
use skyholm_world::storage::{Key, Point};

use crate::dimension::{DimensionId, Dimensions};
use crate::plugin::{Phase, Setup};
use crate::saving::Saver;

/// What has been stored and is not yet durable, each with the number of its checkpoint.
#[derive(Default, Resource)]
struct Uncommitted(BTreeMap<Key, (u64, Arc<Compound>)>);

pub(crate) fn build(setup: &mut Setup) {
    setup.world().init_resource::<Uncommitted>();
    setup.system(Phase::Save, |mut files: ResMut<Uncommitted>, saver: Res<Saver>| {
        files.0.retain(|_, (checkpoint, _)| *checkpoint > saver.committed);
    });
}

/// Replaces `data/skyholm/<name>.dat` in the checkpoint that holds this tick. The name must not come from a user.
pub fn store(world: &mut World, name: &str, root: Compound) {
    let (key, root, mut saver) = (Key::world_state(name), Arc::new(root), world.resource_mut::<Saver>());
    let checkpoint = saver.next_checkpoint();
    saver.replace_file(key.clone(), root.clone());
    world.resource_mut::<Uncommitted>().0.insert(key, (checkpoint, root));
}

/// What reads such a file, to be called off the tick.
pub fn reader(world: &World, name: &str) -> impl FnOnce() -> io::Result<Arc<Compound>> + Send + Sync + use<> {
    let (key, storage) = (Key::world_state(name), world.resource::<Saver>().storage.clone());
    let newest = world.resource::<Uncommitted>().0.get(&key).map(|file| file.1.clone());
    move || {
        let missing = || io::Error::new(io::ErrorKind::NotFound, format!("{key} is missing"));
        newest.map_or_else(|| storage.read(&key)?.map(Arc::new).ok_or_else(missing), Ok)
    }
}

/// Reads each `data/<prefix><name>.dat`, and gives it with its name. It waits for the disk, so it is for start-up.
pub fn read_data_files(world: &World, prefix: &str) -> Vec<(String, io::Result<Compound>)> {
    let storage = &world.resource::<Saver>().storage;
    let read = |key: Key| {
        let name = key.path().file_name()?.to_str()?.strip_prefix(prefix)?.strip_suffix(".dat")?.to_owned();
        Some((name, storage.read(&key).transpose()?))
    };
    storage.files_in("data", prefix).into_iter().filter_map(read).collect()
}

/// Replaces `data/<name>.dat` in the next checkpoint. The caller must know the name to be safe as a file's.
pub fn store_data_file(world: &mut World, name: &str, root: Arc<Compound>) {
    world.resource_mut::<Saver>().replace_file(Key::File(format!("data/{name}.dat")), root);
}

/// Changes a point of interest of a dimension that exists, in the checkpoint that holds this tick.
pub fn record_point(world: &mut World, dimension: DimensionId, point: Point) {
    let key =
        world.resource::<Dimensions>()[dimension].folder.points_of_interest(point.position.to_chunk_pos());
    world.resource_mut::<Saver>().points.entry(key).or_default().push(point);
}
