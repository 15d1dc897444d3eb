//! Templates by id: those that structure blocks have saved, and those of the data packs.

use std::path::PathBuf;

use bevy_ecs::prelude::*;
use skyholm_formats::file;
use skyholm_formats::nbt_file::MAX_NBT_BYTES;
use skyholm_formats::pack::did_you_mean;
use skyholm_formats::template::{EXTENSIONS, Template};
use skyholm_host::packs::Packs;
use skyholm_host::{Settings, run_job, world_folder};

/// Where a structure block saves an id, unless that could lead anywhere else.
pub fn generated_path(world: &World, id: &str) -> Option<PathBuf> {
    let (settings, (namespace, path)) = (world.resource::<Settings>(), id.split_once(':')?);
    let is_plain = |part: &str| {
        !part.is_empty()
            && !part.starts_with('.')
            && part.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-' | b'.'))
    };
    let folder = world_folder(&settings.folder, &settings.properties.level_name).join("generated");
    (is_plain(namespace) && path.split('/').all(is_plain))
        .then(|| folder.join(format!("{namespace}/structures/{path}.nbt")))
}

/// Reads a template off the tick. One that was saved since the packs were loaded is found too.
pub fn read_named(
    world: &mut World,
    id: String,
    then: impl FnOnce(&mut World, Result<Template, String>) + Send + 'static,
) {
    let (packs, saved) = (world.resource::<Packs>(), generated_path(world, &id));
    let (data, stand_ins) = (packs.data.clone(), packs.stand_ins.clone());
    let read = move || {
        let (shown, bytes) = match saved.and_then(|path| file::read(&path, MAX_NBT_BYTES).transpose()) {
            Some(bytes) => (&id, bytes),
            None => {
                let help = || did_you_mean(&id, data.all("structures", &EXTENSIONS).keys());
                let missing = || {
                    format!(
                        "No data pack has a template `{id}`{}",
                        help().map_or(String::new(), |help| format!(": {help}"))
                    )
                };
                let file = data.template(&id).ok_or_else(missing)?;
                (&file.shown, data.read(file, MAX_NBT_BYTES))
            }
        };
        bytes
            .and_then(|bytes| Ok(Template::read(&bytes, &stand_ins)?))
            .map_err(|error| format!("{shown} cannot be read: {error}"))
    };
    run_job(world, read, then);
}
