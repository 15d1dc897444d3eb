//! Real worlds from `../shared/corpus/worlds`, or wherever `SKYHOLM_CORPUS` points. Without it these skip.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value as Json, json};
use skyholm::plugin::Level;
use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockPos, ChunkPos, Compound, CompoundExt, GameMode, Value, block};
use skyholm_formats::{file, nbt_file, region};
use skyholm_host::entity::Tracked;
use skyholm_net::Profile;
use skyholm_world::area::chunks_around;
use skyholm_world::chunk::Heightmap;
use skyholm_world::chunk_map::Origin;
use skyholm_world::{Area, Chunk, ChunkMap, Layer};

use crate::harness::{TestServer, corpus, files_under, read_nbt};

const NATIVE_WORLDS: [&str; 4] =
    ["flat-no-regions-1.20.1", "paper-lobby-1.20.1", "survival-1.20.1", "void-map-1.20.1"];

fn corpus_world(name: &str) -> Option<PathBuf> {
    corpus(&format!("worlds/{name}"))
}

fn copy_of(source: &Path) -> TestServer {
    let server = TestServer::stopped("spawn-protection=0");
    for (name, bytes) in files_under(source) {
        file::replace(&server.path("world").join(name), &bytes).unwrap();
    }
    server
}

fn expected_of(source: &Path) -> Json {
    serde_json::from_slice(&fs::read(source.join("expected.json")).unwrap()).unwrap()
}

fn sample_position(sample: &Json) -> BlockPos {
    ["x", "y", "z"].map(|axis| sample[axis].as_i64().unwrap() as i32).into()
}

/// Every entry of the region files in a folder.
fn stored_chunks(folder: &Path) -> BTreeMap<ChunkPos, Compound> {
    let names = folder
        .read_dir()
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let corners =
        names.map(|name| name.split('.').filter_map(|part| part.parse::<i32>().ok()).collect::<Vec<_>>());
    let positions = corners.flat_map(|corner| {
        (0..1024).map(move |slot| ChunkPos::new(corner[0] * 32 + slot % 32, corner[1] * 32 + slot / 32))
    });
    positions
        .filter_map(|position| {
            Some((position, nbt_file::decode_chunk(&region::read(folder, position).unwrap()?).unwrap()))
        })
        .collect()
}

fn finished_chunks(stored: &BTreeMap<ChunkPos, Compound>) -> BTreeMap<ChunkPos, Chunk> {
    let read = |(&position, root): (_, &Compound)| {
        Some((position, Chunk::from_nbt(root.clone(), DimensionKind::Overworld, position).unwrap()?))
    };
    stored.iter().filter_map(read).collect()
}

/// A chunk without its light and heightmaps.
fn essence(mut root: Compound) -> Compound {
    let is_kept = |key: &String, _: &mut Value| {
        !["Heightmaps", "isLightOn", "SkyLight", "BlockLight"].contains(&key.as_str())
            && !key.starts_with("starlight.")
    };
    let mut sections = root.take_children("sections");
    sections.iter_mut().for_each(|section| section.retain(is_kept));
    sections.retain(|section| section.len() > 1);
    root.retain(is_kept);
    root.insert("sections", skyholm_data::nbt::list_of(sections));
    root
}

#[test]
fn each_world_opens_and_matches_its_expected_json() {
    for source in
        NATIVE_WORLDS.into_iter().chain(["redstone-1.19.1", "chunks-1.18.1"]).filter_map(corpus_world)
    {
        let (expected, mut server) = (expected_of(&source), copy_of(&source).started());
        if !expected["spawn"].is_null() {
            assert_eq!(
                json!(<[i32; 3]>::from(server.world().resource::<Level>().spawn().0)),
                expected["spawn"]
            );
        }
        let stored = stored_chunks(&source.join("region"));
        let finished = finished_chunks(&stored);
        let counts = [stored.len(), finished.len(), finished.values().map(Chunk::block_entity_count).sum()];
        assert_eq!(
            json!(counts),
            json!([
                expected["chunk_count"],
                expected["full_chunk_count"],
                expected["block_entities_in_full_chunks"]
            ])
        );

        for saved in expected["players"].as_array().into_iter().flatten() {
            let bot = server.connect_as(Profile {
                uuid: saved["uuid"].as_str().unwrap().parse().unwrap(),
                ..Profile::offline("Old")
            });
            server.settle();
            let (entity, seen) = (server.entity(bot), server.seen(bot));
            let inventory = &seen.all::<skyholm_data::protocol::packets::play::InventoryS2c>()[0];
            let health = seen.all::<skyholm_data::protocol::packets::play::HealthUpdateS2c>()[0].health;
            let wanted: [f64; 3] = serde_json::from_value(saved["pos"].clone()).unwrap();
            assert!(server.location(bot).position.distance(wanted.into()) < 1e-9);
            let found = json!([
                *server.world().get::<GameMode>(entity).unwrap() as u8,
                health,
                inventory.slots.iter().flatten().count()
            ]);
            assert_eq!(found, json!([saved["game_mode"], saved["health"], saved["inventory_stacks"]]));
        }

        server.join("Ada");
        server.run("gamemode spectator Ada");
        for sample in expected["samples"].as_array().unwrap() {
            let at = sample_position(sample);
            server.run(&format!("tp Ada {} {} {}", at.x, at.y, at.z));
            let mut properties = sample["properties"].as_object().unwrap().iter();
            let state = block::by_name(sample["name"].as_str().unwrap()).unwrap();
            let state = properties.try_fold(state, |state, (name, value)| {
                block::with_property(state, name, value.as_str().unwrap())
            });
            assert_eq!(Ok(server.block(at)), state);
            assert_eq!(
                server.chunks().block_entity(at).and_then(|nbt| nbt.string("id")),
                sample["block_entity"].as_str()
            );
        }
    }
}

#[test]
fn every_finished_chunk_is_written_back_as_it_was_read() {
    for source in
        NATIVE_WORLDS.into_iter().chain(["redstone-1.19.1", "chunks-1.18.1"]).filter_map(corpus_world)
    {
        let stored = stored_chunks(&source.join("region"));
        for (position, chunk) in finished_chunks(&stored) {
            let (written, read) =
                (essence(chunk.to_nbt(position, false)), essence(stored[&position].clone()));
            let differing: Vec<_> =
                read.keys().chain(written.keys()).filter(|&key| written.get(key) != read.get(key)).collect();
            assert!(differing.is_empty(), "{differing:?} of {position:?} in {source:?}");
        }
    }
}

#[test]
fn heightmaps_and_light_equal_what_vanilla_stored() {
    let Some(source) = corpus_world("survival-1.20.1") else { return };
    let (stored, mut map) = (stored_chunks(&source.join("region")), ChunkMap::new(DimensionKind::Overworld));
    let finished = finished_chunks(&stored);
    for (&position, chunk) in &finished {
        for heightmap in Heightmap::ALL {
            let vanillas = stored[&position].child("Heightmaps").unwrap().get(heightmap.key());
            assert_eq!(
                Some(&Value::LongArray(chunk.packed_heightmap(heightmap))),
                vanillas,
                "{heightmap:?} of {position:?}"
            );
        }
        map.hold(position);
        map.insert(position, chunk.clone().into_lit(), Origin::Stored);
    }
    let mut compared_count = 0;
    for &position in finished
        .keys()
        .filter(|&&position| chunks_around(position, 1).all(|around| finished.contains_key(&around)))
    {
        for (section, (layer, key)) in stored[&position].children("sections").iter().flat_map(|section| {
            [(section, (Layer::Sky, "SkyLight")), (section, (Layer::Block, "BlockLight"))]
        }) {
            let Some(Value::ByteArray(levels)) = section.get(key) else { continue };
            let corner = BlockPos::new(position.x * 16, section.int("Y").unwrap() * 16, position.z * 16);
            for (cell, at) in
                Area::between(corner, corner + BlockPos::new(15, 15, 15)).positions().enumerate()
            {
                assert_eq!(
                    map.chunk(position).unwrap().light(layer, at),
                    levels[cell / 2] as u8 >> (cell % 2 * 4) & 15,
                    "{key} at {at:?}"
                );
                compared_count += 1;
            }
        }
    }
    assert!(compared_count > 1_000_000, "{compared_count}");
}

#[test]
fn changing_one_block_changes_nothing_else() {
    for source in NATIVE_WORLDS.into_iter().filter_map(corpus_world) {
        let mut server = copy_of(&source).started();
        let at = expected_of(&source)["samples"].get(1).map_or(BlockPos::new(0, 0, 0), sample_position);
        assert!(
            server.run(&format!("setblock {} {} {} sea_lantern", at.x, at.y, at.z)).starts_with("Changed")
        );
        server.stop();

        let (world, edited) = (server.path("world"), at.to_chunk_pos());
        let (old_files, new_files) = (files_under(&source), files_under(&world));
        for name in old_files
            .keys()
            .chain(new_files.keys())
            .filter(|&name| old_files.get(name) != new_files.get(name))
        {
            assert!(
                ["region", "poi", "level.dat", "session.lock"].iter().any(|known| name.starts_with(known)),
                "{name:?} differs"
            );
        }
        let [old_level, new_level] = [&old_files, &new_files].map(|files| {
            let mut root = nbt_file::decode_file(&files[Path::new("level.dat")]).unwrap();
            root.child_mut("Data").retain(|key, _| {
                !["Time", "DayTime", "LastPlayed", "rainTime", "thunderTime"].contains(&key.as_str())
            });
            root
        });
        assert_eq!(old_level, new_level);
        let [old_clocks, new_clocks] = [&old_files, &new_files].map(|files| {
            let data =
                nbt_file::decode_file(&files[Path::new("level.dat")]).unwrap().take_child("Data").unwrap();
            ["Time", "rainTime", "thunderTime"].map(|key| data.long(key).unwrap())
        });
        for (old, new) in old_clocks.into_iter().zip(new_clocks).skip(1).filter(|&(old, _)| old > 0) {
            assert!(
                [0, new_clocks[0] - old_clocks[0]].contains(&(old - new)),
                "a timer of the weather went from {old} to {new}"
            );
        }
        let [old_points, new_points] = [&source, &world].map(|folder| {
            format!("{:?}", stored_chunks(&folder.join("poi")))
                .replace("\"Valid\": Byte(0)", "\"Valid\": Byte(1)")
        });
        assert_eq!(old_points, new_points);

        let [mut old, mut new] = [&source, &world].map(|folder| stored_chunks(&folder.join("region")));
        let mut reverted =
            Chunk::from_nbt(new.remove(&edited).unwrap(), DimensionKind::Overworld, edited).unwrap().unwrap();
        assert_eq!(reverted.block(at).to_kind().to_str(), "sea_lantern");
        if let Some(root) = old.remove(&edited) {
            let original = Chunk::from_nbt(root.clone(), DimensionKind::Overworld, edited).unwrap().unwrap();
            reverted.set_block(at, original.block(at));
            assert!(
                Area::between([0, -64, 0].into(), [15, 319, 15].into())
                    .positions()
                    .all(|cell| reverted.block(cell) == original.block(cell))
            );
            let [before, after] = [root, reverted.to_nbt(edited, false)].map(|root| {
                Compound::from_iter(essence(root).into_iter().filter(|(key, _)| key != "sections"))
            });
            assert_eq!(before, after);
        }
        assert!(old.keys().eq(new.keys()));
        assert!(
            old.into_values().map(essence).eq(new.into_values().map(essence)),
            "another chunk of {source:?} differs"
        );
    }
}

#[test]
fn missing_terrain_is_shown_empty_and_never_written() {
    let Some(source) = corpus_world("survival-1.20.1") else { return };
    let mut server = copy_of(&source).started();
    server.join("Ada");
    server.assert_block([16, 0, 0], "air");
    assert!(server.run("setblock 16 70 0 stone").contains("terrain that Skyholm cannot generate"));
    server.stop();
    assert!(files_under(&server.path("world/region")) == files_under(&source.join("region")));
}

#[test]
fn a_world_that_is_too_new_or_too_old_is_refused_untouched() {
    for (name, cause) in [
        ("void-map-26.2", "newer game"),
        ("lz4-1.21.11", "newer game"),
        ("chunks-1.20.4", "newer game"),
        ("chunks-1.12.2", "older than 1.13"),
    ] {
        let Some(source) = corpus_world(name) else { continue };
        let mut server = copy_of(&source);
        let error = format!("{:#}", server.try_start().unwrap_err());
        assert!(error.contains(cause) && error.contains("skyholm import"), "{name}: {error}");
        assert!(files_under(&server.path("world")) == files_under(&source));
    }
}

#[test]
fn each_player_s_items_are_loaded_and_written_back_whole() {
    for source in NATIVE_WORLDS.into_iter().filter_map(corpus_world) {
        let names = files_under(&source).into_keys();
        let files =
            names.filter(|name| name.starts_with("playerdata") && name.extension() == Some("dat".as_ref()));
        for name in files {
            let before = read_nbt(&source.join(&name));
            let mut server = copy_of(&source).started();
            let uuid = name.file_stem().unwrap().to_str().unwrap().parse().unwrap();
            let ada = server.connect_as(Profile { uuid, ..Profile::offline("Ada") });
            server.ticks(8);
            let entity = server.entity(ada);
            let loaded = server.world().get::<skyholm_game::Inventory>(entity).unwrap().stacks().count();
            assert!(loaded >= before.children("Inventory").len(), "{name:?}");
            // Two swaps change nothing, but make the server write the inventory anew.
            (0..2).for_each(|_| server.click_slot(ada, 36, 40, 2));
            server.stop();

            let after = read_nbt(&server.world_path("").join(&name));
            for key in ["Inventory", "EnderItems"] {
                assert_eq!(after.children(key), before.children(key), "{key} of {name:?}");
            }
            for key in ["XpLevel", "XpTotal", "recipeBook"] {
                assert_eq!(after.get(key), before.get(key), "{key} of {name:?}");
            }
            assert!(before.keys().all(|key| after.contains_key(key)), "{name:?}");
        }
    }
}

#[test]
fn every_entity_comes_alive_and_is_saved_with_nothing_lost() {
    // What a few ticks of life change.
    const LIVELY: [&str; 10] = [
        "Age",
        "Air",
        "EggLayTime",
        "FallDistance",
        "Fire",
        "Health",
        "Motion",
        "PickupDelay",
        "Pos",
        "Rotation",
    ];
    fn flattened(nbt: &Compound) -> Vec<Compound> {
        let mut own = nbt.clone();
        let riders = own.take_children("Passengers");
        riders.iter().flat_map(flattened).chain([own]).collect()
    }
    let by_identity = |folder: &Path| -> BTreeMap<_, _> {
        let stored = stored_chunks(&folder.join("entities"));
        let all = stored.values().flat_map(|root| root.children("Entities")).flat_map(flattened);
        all.map(|nbt| (skyholm_data::nbt::uuid(nbt.get("UUID")).unwrap(), nbt)).collect()
    };
    for source in NATIVE_WORLDS.into_iter().filter_map(corpus_world) {
        let (before, mut server) = (by_identity(&source), copy_of(&source).started());
        server.join("Ada");
        server.run("gamemode spectator Ada");
        let (finished, mut woken) =
            (finished_chunks(&stored_chunks(&source.join("region"))), BTreeSet::new());
        for (uuid, nbt) in &before {
            let at = skyholm_data::nbt::vector(nbt.get("Pos")).unwrap();
            let is_mob = nbt.string("id").is_some_and(skyholm_game::is_vanilla_mob);
            if !woken.contains(uuid) && finished.contains_key(&ChunkPos::from_pos(at)) {
                server.run(&format!("tp Ada {:.1} {:.1} {:.1}", at.x, at.y, at.z));
                woken.extend(server.world().iter_entities().filter_map(|own| own.get().map(Tracked::uuid)));
                assert!(woken.contains(uuid) || !is_mob, "{nbt:?}");
            }
        }
        server.stop();
        let after = by_identity(&server.path("world"));
        for (uuid, old) in &before {
            let new = after.get(uuid).unwrap_or_else(|| panic!("{old:?} is lost"));
            for (key, value) in old {
                let is_same_type = new.get(key).map(Value::tag) == Some(value.tag());
                assert!(
                    new.get(key) == Some(value) || (LIVELY.contains(&key.as_str()) && is_same_type),
                    "{key} of {old:?}"
                );
            }
        }
    }
}
