//! Taking over what a vanilla server kept in `advancements/<uuid>.json`, for a player who has nothing here yet.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Context;
use serde_json::Value;
use skyholm_formats::access::parse_time;
use skyholm_formats::text_file;
use skyholm_host::player::Player;
use skyholm_host::{Settings, run_job, world_folder};

use super::FOLDER;
use super::catalogue::Catalogue;
use super::progress::{Met, Progress};
use super::screen::Screen;
use crate::prelude::*;

/// A longer name is none of vanilla's, and might not fit in NBT.
const MAX_NAME_BYTES: usize = 1024;

/// Only a world that has such files has this.
#[derive(Resource)]
struct VanillaFolder(PathBuf);

pub fn build(setup: &mut Setup) {
    let settings = setup.world().resource::<Settings>();
    let folder = world_folder(&settings.folder, &settings.properties.level_name).join(FOLDER);
    if folder.is_dir() {
        setup.world().insert_resource(VanillaFolder(folder));
    }
}

pub fn start(world: &mut World, player: Entity) -> Option<()> {
    let name = format!("{}.json", world.get::<Player>(player)?.uuid());
    let (path, catalogue) =
        (world.get_resource::<VanillaFolder>()?.0.join(&name), Catalogue::of(world).clone());
    world.get_mut::<Progress>(player)?.is_importing = true;
    let read = move || {
        let Some(text) = text_file::read(&path)? else { return Ok(Met::new()) };
        let root: Value = text_file::parse_json(&text).map_err(|error| anyhow::anyhow!("{error}"))?;
        let all = root
            .as_object()
            .context("it is not an object")?
            .iter()
            .filter(|own| own.0.len() <= MAX_NAME_BYTES);
        // Vanilla writes a line for each recipe, which means nothing here.
        let all = all.filter(|own| !own.0.starts_with("minecraft:recipes/"));
        anyhow::Ok(
            all.map(|(id, saved)| (id.clone(), met_in(&catalogue, id, saved)))
                .filter(|own| !own.1.is_empty())
                .collect(),
        )
    };
    run_job(world, read, move |world, met| {
        let met = met
            .inspect_err(|error| tracing::warn!("Cannot read {FOLDER}/{name}: {error}. It is kept as it is"));
        if let Some(progress) = Progress::of(world, player) {
            progress.merge(met.unwrap_or_default());
            progress.is_importing = false;
            world.entity_mut(player).insert(Screen::default());
        }
    });
    Some(())
}

/// One that was done stays so, even if another version named its criteria otherwise.
fn met_in(catalogue: &Catalogue, id: &str, saved: &Value) -> BTreeMap<String, i64> {
    let criteria =
        saved["criteria"].as_object().into_iter().flatten().filter(|own| own.0.len() <= MAX_NAME_BYTES);
    let mut met: BTreeMap<_, _> =
        criteria.map(|(name, time)| (name.clone(), millis_of(time).unwrap_or(0))).collect();
    let last = met.values().copied().max().unwrap_or(0);
    for group in catalogue.get(id).filter(|_| saved["done"] == true).iter().flat_map(|own| &own.requirements)
    {
        if !group.iter().any(|name| met.contains_key(name)) {
            met.insert(group[0].clone(), last);
        }
    }
    met
}

fn millis_of(time: &Value) -> Option<i64> {
    Some(parse_time(time.as_str()?)?.timestamp_millis())
}
