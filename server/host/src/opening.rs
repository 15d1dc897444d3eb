//! Finding the world on disk and opening it, or making a new one.

mod upgrade;

use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use bevy_ecs::prelude::*;
use rand::SeedableRng;
use serde::{Deserialize, Serialize};
use skyholm_data::nbt::compound;
use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockPos, BlockState, Compound, CompoundExt};
use skyholm_formats::file;
use skyholm_formats::level::{IMPORT_HINT, LevelData, OLDEST_DATA_VERSION, check_data_version};
use skyholm_formats::nbt_file::{self, MAX_NBT_BYTES};
use skyholm_formats::stand_in::StandIns;
use skyholm_formats::state::{self, SavedState};
use skyholm_formats::upgrade::{FLATTENED_VERSION, Upgrade};
use skyholm_world::generation::{Recipe, Selection};
use skyholm_world::storage::{IMPORTS_FOLDER, Key, Storage};
use skyholm_world::{Area, Generator};

use crate::arrival::{SEARCH_RADIUS, find_footing, spawn_location};
use crate::clock::Chance;
use crate::dimension::{self, DimensionId, Dimensions};
use crate::generation::spawn;
use crate::level::Level;
use crate::packs::Loaded;
use crate::plugin::Plugin;
use crate::saving::Saver;
use crate::{Settings, edit, loading};

const NORMAL: &str = "minecraft:normal";
/// The height of the spawn in a new world with no ground.
const VOID_SPAWN_Y: i32 = 64;

/// What vanilla's files have no place for. Only a world that Skyholm made has it.
#[derive(Serialize, Deserialize)]
pub(crate) struct WorldOrigin {
    level_type: String,
}

impl SavedState for WorldOrigin {
    const KEY: &'static str = "world";
    const VERSION: i32 = 1;
}

/// The folder of the world with this name: beside `server.properties` if one is there, else under `worlds/`.
pub fn world_folder(server_folder: &Path, level_name: &str) -> PathBuf {
    let beside = server_folder.join(level_name);
    let holds_world = beside.join("level.dat").exists() || beside.join("region").is_dir();
    if holds_world { beside } else { server_folder.join("worlds").join(level_name) }
}

/// Adds the level, its dimensions and the saver to the ECS. Says whether the world is new.
pub fn open_world(world: &mut World, plugins: &[Box<dyn Plugin>], loaded: &Loaded) -> anyhow::Result<bool> {
    let settings = world.resource::<Settings>();
    let folder = world_folder(&settings.folder, &settings.properties.level_name);
    let cannot_open = || format!("cannot open the world in {}", folder.display());

    // This looks before the lock is taken, so that a world which is refused is not written to at all.
    let found = find_level(&folder, settings).with_context(cannot_open)?;
    let is_new = found.is_none();
    let fallback = found.map_or_else(|| new_level(settings, plugins, loaded), |level| Ok((level, None)))?;

    let storage = Storage::open(&folder)?;
    storage.flush()?;
    let origin_key = Key::world_state(WorldOrigin::KEY);
    if !is_new {
        let is_foreign = !folder.join(origin_key.path()).exists();
        upgrade::upgrade_if_old(&storage, settings, is_foreign).with_context(cannot_open)?;
    }
    // The journal of a crash may have held a later level.dat, or the first.
    let recovered = storage.read(&Key::Level).and_then(|root| root.map(LevelData::from_nbt).transpose());
    let recovered = recovered.with_context(cannot_open)?;
    let is_new = is_new && recovered.is_none();
    let mut saver = Saver::new(storage);
    let (data, origin) = match recovered {
        Some(data) => {
            let read =
                || anyhow::Ok(saver.storage.read(&origin_key)?.as_ref().map(state::decode).transpose()?);
            (data, read().with_context(|| format!("cannot read {origin_key}"))?)
        }
        None => fallback,
    };
    if let Some(origin) = origin.as_ref().filter(|_| is_new) {
        saver.add_file(origin_key, state::encode(origin)?.into());
    }

    let level = Level::new(data, origin.map(|origin: WorldOrigin| origin.level_type), is_new);
    let dimensions =
        Dimensions::load(&level.data, &saver.storage, settings.config.world.extend_foreign_terrain);
    world.insert_resource(dimensions.with_context(cannot_open)?);
    world.insert_resource(Chance(SeedableRng::seed_from_u64((level.seed() ^ level.age()) as u64)));
    world.insert_resource(level);
    world.insert_resource(saver);
    Ok(is_new)
}

/// Gives a new world's spawn a small platform, unless the generator or a plugin has given it ground.
pub fn put_ground_under_spawn(world: &mut World) {
    let spawn = BlockPos::from_pos(spawn_location(world).position);
    let platform = Area::between(spawn + BlockPos::new(-2, -1, -2), spawn + BlockPos::new(2, -1, 2));
    let plan = move |world: &mut World| match find_footing(
        &world.resource::<Dimensions>()[DimensionId::OVERWORLD].chunks,
        spawn,
        SEARCH_RADIUS,
    ) {
        Some(_) => Vec::new(),
        None => platform.positions().map(|position| (position, BlockState::STONE.into())).collect(),
    };
    // It can only fail for a spawn outside the world, which no platform would help.
    edit::edit_area(world, DimensionId::OVERWORLD, platform, plan, |_, _| {});
    loading::settle(world);
}

fn find_level(folder: &Path, settings: &Settings) -> anyhow::Result<Option<LevelData>> {
    let read = || -> anyhow::Result<_> {
        let Some(bytes) = file::read(&folder.join("level.dat"), MAX_NBT_BYTES)? else { return Ok(None) };
        let mut root = nbt_file::decode_file(&bytes)?;
        if let Some(version) = root.child("Data").map(version_to_upgrade).transpose()?.flatten() {
            root = Upgrade::new(version, &StandIns::default()).level(root)?;
        }
        Ok(Some(LevelData::from_nbt(root)?))
    };
    if let Some(level) = read().context("level.dat")? {
        return Ok(Some(level));
    }
    if folder.join("level.dat_old").exists() {
        bail!("level.dat is missing. To use its backup, copy level.dat_old to level.dat");
    }
    // The first start was cut short while it brought in regions, which are about to be taken back.
    if folder.join(IMPORTS_FOLDER).exists() {
        return Ok(None);
    }
    // Regions with no level.dat are terrain from elsewhere, so nothing may be generated between them.
    let Some((position, chunk)) = Storage::sample_chunk(&folder.join("region"))? else { return Ok(None) };
    version_to_upgrade(&chunk).context("its first chunk")?;
    let mut level = blank_level(settings);
    dimension::define(
        &mut level,
        DimensionKind::Overworld.id(),
        DimensionKind::Overworld,
        &Generator::from_nbt(&Compound::new()),
    );
    level.set_spawn(BlockPos::new(position.x * 16 + 8, VOID_SPAWN_Y, position.z * 16 + 8), 0.0);
    Ok(Some(level))
}

/// Refuses what cannot be opened in place, and gives the version of what must be converted first.
fn version_to_upgrade(root: &Compound) -> anyhow::Result<Option<i32>> {
    match root.int("DataVersion") {
        Some(version @ FLATTENED_VERSION..OLDEST_DATA_VERSION) => Ok(Some(version)),
        Some(version @ ..FLATTENED_VERSION) => {
            bail!("it is from a game older than 1.13 (DataVersion {version}). {IMPORT_HINT}")
        }
        _ => Ok(check_data_version(root).map(|_| None)?),
    }
}

pub(crate) fn new_level(
    settings: &Settings,
    plugins: &[Box<dyn Plugin>],
    loaded: &Loaded,
) -> anyhow::Result<(LevelData, Option<WorldOrigin>)> {
    // Servers from before 1.19 call it `default`.
    let level_type = loaded.level_type.replace("minecraft:default", NORMAL);
    let natural = |kind| Generator::from_recipe(Recipe::natural(kind));
    let mut known = vec![
        (NORMAL, natural(DimensionKind::Overworld)),
        ("minecraft:flat", Generator::flat("")?),
        ("skyholm:void", Generator::void("the_void")),
    ];
    known.extend(plugins.iter().flat_map(|plugin| plugin.level_types()));
    let generator = match known.iter().find(|(id, _)| *id == level_type) {
        Some(("minecraft:flat", _)) => Generator::flat(&settings.properties.generator_settings)
            .context("server.properties: `generator-settings` is not valid")?,
        Some((_, generator)) => {
            loaded.generator(&level_type, DimensionKind::Overworld).unwrap_or_else(|| generator.clone())
        }
        None => {
            let ids: Vec<_> = known.iter().map(|(id, _)| *id).collect();
            bail!(
                "server.properties: Skyholm cannot make a world with `level-type={level_type}`. It can make: {}",
                ids.join(", ")
            );
        }
    };

    let (mut level, overworld) = (blank_level(settings), DimensionKind::Overworld);
    let of_a_pack =
        |kind: DimensionKind| loaded.dimensions.dimensions.get(kind.id()).map(|own| own.1.clone());
    let as_set = |generator: Generator| match generator.recipe() {
        Some(mut recipe) if !settings.properties.generate_structures => {
            recipe.structures = Selection::NONE;
            Generator::from_recipe(recipe)
        }
        _ => generator,
    };
    let generator = as_set(of_a_pack(overworld).unwrap_or(generator));
    let land = generator.recipe().and_then(|recipe| loaded.worldgen.land(&recipe, overworld, level.seed()));
    let above_void = || generator.surface(overworld).unwrap_or(VOID_SPAWN_Y);
    let chosen = |land| loaded.spawn_finders.iter().find_map(|find| find(land)).or_else(|| spawn::find(land));
    level.set_spawn(land.as_ref().and_then(chosen).unwrap_or_else(|| [0, above_void(), 0].into()), 0.0);
    dimension::define(&mut level, overworld.id(), overworld, &generator);
    for (kind, biome) in [(DimensionKind::Nether, "nether_wastes"), (DimensionKind::End, "the_end")] {
        let usual = || if level_type == NORMAL { natural(kind) } else { Generator::void(biome) };
        let generator = of_a_pack(kind).or_else(|| loaded.generator(&level_type, kind)).unwrap_or_else(usual);
        dimension::define(&mut level, kind.id(), kind, &as_set(generator));
    }
    if level_type == NORMAL {
        level.set_generates_structures(settings.properties.generate_structures);
    }
    Ok((level, Some(WorldOrigin { level_type })))
}

fn blank_level(settings: &Settings) -> LevelData {
    let properties = &settings.properties;
    let mut level = LevelData::new(&properties.level_name, properties.seed().unwrap_or_else(rand::random));
    level.data_mut().extend(
        compound! { "GameType" => properties.game_mode as i32, "Difficulty" => properties.difficulty as i8 },
    );
    level
}
