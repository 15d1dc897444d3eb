//! Command storage: NBT under an id. Each namespace is a file, in vanilla's format.

use std::collections::BTreeMap;
use std::sync::Arc;

use skyholm_data::DATA_VERSION;
use skyholm_host::files::{read_data_files, store_data_file};

use crate::containers::MAX_CHUNK_NBT_BYTES;
use crate::prelude::*;

const FILE_PREFIX: &str = "command_storage_";
/// As for a chunk, this much always reads back within the limit on NBT.
const MAX_NAMESPACE_BYTES: usize = MAX_CHUNK_NBT_BYTES;
const MAX_TOTAL_BYTES: usize = 32 << 20;
const MAX_NAMESPACES: usize = 256;
const MAX_NAMESPACE_LENGTH: usize = 100;

/// A file that could not be read is `None`, and is never written.
#[derive(Default, Resource)]
struct Storage(BTreeMap<String, Option<Namespace>>);

struct Namespace {
    file: Arc<Compound>,
    /// Never less than the file's size. Changes only add to it, until a limit makes it worth measuring again.
    byte_count: usize,
    /// Whether that is its exact size.
    is_measured: bool,
    is_unsaved: bool,
}

pub fn build(setup: &mut Setup) {
    let mut storage = Storage::default();
    for (name, file) in read_data_files(setup.world(), FILE_PREFIX) {
        let file = file.inspect_err(|error| {
            tracing::warn!("Cannot read data/{FILE_PREFIX}{name}.dat, so it is left alone: {error}")
        });
        storage.0.insert(name, file.ok().map(Namespace::new));
    }
    setup.world().insert_resource(storage);
    setup.before_checkpoint(save);
}

/// What the command storage with this id holds, if it holds anything.
pub fn storage<'a>(world: &'a World, id: &str) -> Option<&'a Compound> {
    let (namespace, path) = split(id);
    contents(world.resource::<Storage>().0.get(namespace)?.as_ref()?)?.child(path)
}

/// The id of each that holds anything.
pub fn ids(world: &World) -> Vec<String> {
    let all =
        world.resource::<Storage>().0.iter().filter_map(|(name, own)| Some((name, contents(own.as_ref()?)?)));
    all.flat_map(|(name, contents)| contents.keys().map(move |path| format!("{name}:{path}"))).collect()
}

/// Lets `edit` change one in place, adding `growth` bytes at most.
pub fn change<R>(
    world: &mut World,
    id: &str,
    growth: usize,
    edit: impl FnOnce(&mut Compound) -> R,
) -> Result<R, String> {
    let (name, path) = split(id);
    let growth = if growth == 0 { 0 } else { growth + path.len() + 4 };
    let namespace = world.resource_mut::<Storage>().into_inner().with_room(name, growth)?;
    let contents = Arc::make_mut(&mut namespace.file).child_mut("data").child_mut("contents");
    let result = edit(contents.child_mut(path));
    if contents.child(path).is_some_and(Compound::is_empty) {
        contents.remove(path);
    }
    (namespace.byte_count, namespace.is_unsaved) = (namespace.byte_count + growth, true);
    namespace.is_measured = false;
    Ok(result)
}

impl Storage {
    fn with_room(&mut self, name: &str, growth: usize) -> Result<&mut Namespace, String> {
        if !self.0.contains_key(name) {
            self.check_new(name)?;
        }
        if growth > 0 && self.check_size(name, growth).is_err() {
            for own in self.0.values_mut().flatten().filter(|own| !own.is_measured) {
                (own.byte_count, own.is_measured) = (own.file.written_size(""), true);
            }
            self.check_size(name, growth)?;
        }
        let empty = || Some(Namespace::new(compound! { "DataVersion" => DATA_VERSION }));
        let namespace = self.0.entry(name.to_owned()).or_insert_with(empty).as_mut();
        namespace
            .ok_or_else(|| format!("data/{FILE_PREFIX}{name}.dat could not be read, so it cannot be changed"))
    }

    fn check_new(&self, name: &str) -> Result<(), String> {
        let is_plain =
            name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-' | b'.'));
        if !is_plain || !(1..=MAX_NAMESPACE_LENGTH).contains(&name.len()) {
            return Err(format!(
                "A storage's namespace is 1 to {MAX_NAMESPACE_LENGTH} of a-z, 0-9, _, - and ."
            ));
        }
        (self.0.len() < MAX_NAMESPACES)
            .then_some(())
            .ok_or_else(|| format!("Storage has its limit of {MAX_NAMESPACES} namespaces"))
    }

    fn check_size(&self, name: &str, growth: usize) -> Result<(), String> {
        let size = |own: &Option<Namespace>| own.as_ref().map_or(0, |own| own.byte_count);
        if self.0.get(name).map_or(0, size) + growth > MAX_NAMESPACE_BYTES {
            return Err(format!(
                "The storage of `{name}` would pass its limit of {} MiB",
                MAX_NAMESPACE_BYTES >> 20
            ));
        }
        (self.0.values().map(size).sum::<usize>() + growth <= MAX_TOTAL_BYTES)
            .then_some(())
            .ok_or_else(|| format!("Storage would pass its limit of {} MiB in all", MAX_TOTAL_BYTES >> 20))
    }
}

impl Namespace {
    fn new(file: Compound) -> Self {
        Self { byte_count: file.written_size(""), file: Arc::new(file), is_measured: true, is_unsaved: false }
    }
}

fn split(id: &str) -> (&str, &str) {
    id.split_once(':').unwrap_or(("minecraft", id))
}

fn contents(namespace: &Namespace) -> Option<&Compound> {
    namespace.file.child("data")?.child("contents")
}

fn save(world: &mut World) {
    let mut storage = world.resource_mut::<Storage>();
    let unsaved = storage.0.iter_mut().filter_map(|(name, own)| {
        let own = own.as_mut()?;
        std::mem::take(&mut own.is_unsaved).then(|| (format!("{FILE_PREFIX}{name}"), own.file.clone()))
    });
    for (name, file) in unsaved.collect::<Vec<_>>() {
        store_data_file(world, &name, file);
    }
}
