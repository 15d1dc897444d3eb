//! Pregenerated regions: copied, moved, converted, and never left half done.

use std::cell::Cell;
use std::collections::HashSet;
use std::rc::Rc;
use std::{fs, io};

use skyholm_data::{BlockPos, BlockState, ChunkPos, Compound, CompoundExt, ItemKind, block, nbt, short_id};
use skyholm_formats::nbt_file::{decode_chunk, encode_chunk};
use skyholm_formats::{disk, region};

use crate::harness::{TestServer, corpus, files_under, snbt};
use crate::team_bases::BASES;

const PREGEN: &str = "ftbteambases/pregen/camp";
const SHARED_FOLDER: &str = "dimensions/ftbteambases/bases";

/// Two regions, -1 and 0 on x, with a chest and a stand in the middle and a modded block beside them.
fn with_camp(to: &str) -> TestServer {
    let server = TestServer::with_lobby(None);
    let write = |folder: &str, x, text: &str| {
        let payload = encode_chunk(&snbt(text)).unwrap();
        region::write(&server.path(&format!("{to}/{folder}")), &[(ChunkPos::new(x, 15), &payload)], 0)
            .unwrap();
    };
    let chunk = |x, block, rest| {
        format!(
            "{{DataVersion: 3465, Status: 'full', xPos: {x}, zPos: 15, sections: [{{Y: 2b, block_states: {{palette: [{{Name: '{block}'}}]}}}}], {rest}}}"
        )
    };
    let chest = "block_entities: [{id: 'barrel', x: -1, y: 47, z: 255, Items: [{Slot: 0b, id: 'diamond', Count: 3b}]}]";
    write("region", -1, &chunk(-1, "minecraft:barrel", chest));
    write("region", 0, &chunk(0, "ftbteambases:portal", "a: 1"));
    let stand = "{id: 'minecraft:armor_stand', Pos: [-3.5d, 48d, 250.5d], UUID: [I; 1, 2, 3, 4]}";
    write("entities", -1, &format!("{{DataVersion: 3465, Position: [I; -1, 15], Entities: [{stand}]}}"));
    for (name, is_private) in [("shared", false), ("own", true)] {
        let rest = format!("construction: {{pregen_template: 'camp'}}, dimension: {{private: {is_private}}}");
        server.define(name, &rest);
    }
    server
}

fn stored(server: &TestServer, folder: &str, chunk: ChunkPos) -> Option<Compound> {
    region::read(&server.world_path(folder), chunk).unwrap().map(|payload| decode_chunk(&payload).unwrap())
}

#[test]
fn a_pregen_is_moved_to_each_shared_place_and_keeps_its_own_in_a_private_dimension() {
    let mut server = with_camp(PREGEN).started();
    for (name, id, x) in
        [("Ada", "test:shared", 511), ("Bo", "test:shared", 511 + 6 * 512), ("Cy", "test:own", -1)]
    {
        let bot = server.found(name, id);
        assert_eq!(server.whereabouts(bot).1, [x, 48, 255]);
        let barrel = server.chunks_at(bot).block_entity([x, 47, 255].into()).unwrap();
        assert_eq!(
            skyholm_data::item::from_nbt(&barrel.children("Items")[0]).unwrap().item,
            ItemKind::Diamond
        );
        assert!(server.entities("armor_stand").iter().any(|own| own.1.position.x == f64::from(x) - 2.5));
        // The mod's portal works as one, and so leads home.
        server.run_at(name, "tp @s ~3 ~-3 ~");
        assert_eq!(server.whereabouts(bot).1, [x, 48, 255]);
    }
    server.stop();
    let uuids = [31, 31 + 6 * 32].map(|x| {
        let root = stored(&server, &format!("{SHARED_FOLDER}/entities"), ChunkPos::new(x, 15)).unwrap();
        nbt::uuid(root.children("Entities")[0].get("UUID")).unwrap()
    });
    assert_eq!(HashSet::from(uuids).len(), 2);
    assert!(!server.world_path("skyholm-imports").exists());
}

#[test]
fn relocation_never_overwrites_a_region() {
    let mut server = with_camp(PREGEN).started();
    assert!(
        server.run("ftbteambases relocate camp 10 10").contains("Relocated to the regions 9, 10 to 10, 10")
    );
    server.run(&format!("setblock {} 0 0 stone", 20 * 512));
    server.ticks(50);
    for (place, cause) in [
        ("11 10 force", "regions there already"),
        // So far that one is only in the journal.
        ("20 0", "regions there already"),
        ("2000000000 0", "outside the world"),
    ] {
        let log = server.run(&format!("ftbteambases relocate camp {place}"));
        assert!(log.contains("Nothing was relocated") && log.contains(cause), "{log}");
    }
    let ada = server.join("Ada");
    assert!(server.run_at("Ada", "ftbteambases relocate camp 1 0").contains("is loaded"));
    assert!(!server.command(ada, "ftbteambases relocate camp 50 0").contains("elocated"));
    assert!(server.run("ftbteambases relocate ../camp 30 0").contains("no pregen named"));
    server.stop();
    let names: Vec<_> = files_under(&server.world_path("region")).into_keys().collect();
    assert!(
        names.iter().all(|name| !name.ends_with("r.11.10.mca") && !name.ends_with("r.19.0.mca")),
        "{names:?}"
    );
}

#[test]
fn a_damaged_pregen_builds_nothing() {
    let mut server = with_camp(PREGEN).started();
    let path = server.path(&format!("{PREGEN}/region/r.0.0.mca"));
    fs::File::options().write(true).open(path).unwrap().set_len(8200).unwrap();
    let ada = server.join("Ada");
    assert!(server.choose(ada, "test:shared").contains("chunk 0, 15 of r.0.0.mca cannot be read"));
    server.expect_warning("could not be built");
    server.choose(ada, "skyholm:cottage");
    assert_eq!(server.whereabouts(ada), (BASES.into(), [255, 65, 255]));
}

/// From some operation on, the disk fails until the crash. Past the last, the crash comes at each later tick.
#[test]
fn a_crash_at_any_moment_leaves_a_whole_base_or_none() {
    let mut outcomes = HashSet::new();
    for operation_count in (0..).step_by(2) {
        let mut server = with_camp(PREGEN).started();
        let ada = server.join("Ada");
        let seen_count = Rc::new(Cell::new(0));
        let counter = seen_count.clone();
        disk::intercept(move |_| {
            counter.set(counter.get() + 1);
            if counter.get() > operation_count { Err(io::Error::other("the plug is pulled")) } else { Ok(()) }
        });
        server.choose(ada, "test:shared");
        server.ticks(14);
        let was_cut = seen_count.get() > operation_count;
        server.crash_with(disk::stop_intercepting);
        server.claim_warnings("");

        let has_party = server.run("ftbteambases list").contains("Ada");
        let files = files_under(&server.world_path(SHARED_FOLDER));
        let region_count =
            files.keys().filter(|name| name.extension().is_some_and(|own| own == "mca")).count();
        assert_eq!(region_count, if has_party { 3 } else { 0 }, "after {operation_count} operations");
        assert!(!server.world_path("skyholm-imports").exists());
        let ada = server.join("Ada");
        if !has_party {
            server.choose(ada, "test:shared");
        }
        server.command(ada, "ftbteambases home");
        assert_eq!(server.whereabouts(ada), (BASES.into(), [511, 48, 255]));
        outcomes.insert(has_party);
        if !was_cut {
            break;
        }
    }
    assert_eq!(outcomes.len(), 2);
}

#[test]
fn a_new_world_starts_with_the_initial_regions() {
    let server = with_camp("ftbteambases/pregen_initial/dimensions/ftbteambases/lobby");
    server.copy(&server.path("ftbteambases/pregen_initial/dimensions/ftbteambases/lobby"), PREGEN);
    for folder in ["DIM-1", "dimensions/ftbteambases/bases"] {
        server.copy(&server.path(PREGEN), &format!("ftbteambases/pregen_initial/{folder}"));
    }
    let lobby = "lobby_dimension: 'ftbteambases:lobby' lobby_spawn_pos: [I; -5 48 250] additional_pregen_dimensions: 'ftbteambases:bases'";
    server.write("config/ftbteambases-server.snbt", format!("{{lobby: {{{lobby}}}}}"));
    let mut server = server.started();
    server.restart();
    let ada = server.join("Ada");
    assert_eq!(server.whereabouts(ada), ("ftbteambases:lobby".into(), [-5, 48, 250]));
    server.run_at("Ada", "tp @s 5 40 250");
    assert_ne!(server.window(ada), 0);
    assert!(stored(&server, "DIM-1/region", ChunkPos::new(0, 15)).is_some());
    assert!(stored(&server, "dimensions/ftbteambases/lobby/region", ChunkPos::new(0, 0)).is_none());
    server.choose(ada, "skyholm:cottage");
    assert_eq!(server.whereabouts(ada).1[0], 255 + 5 * 512);
}

/// `expected.json` was computed with another library.
#[test]
fn real_regions_of_every_version_are_converted_as_they_are_moved() {
    let Some(worlds) = corpus("worlds") else { return };
    let versions =
        ["1.12.2", "1.15.2", "1.16.5", "1.17.1", "1.18.1", "1.20.4"].map(|own| format!("chunks-{own}"));
    let mut point_count = 0;
    for name in versions.iter().map(String::as_str).chain(["region-1.21.1", "redstone-1.19.1"]) {
        let expected: serde_json::Value =
            serde_json::from_slice(&fs::read(worlds.join(name).join("expected.json")).unwrap()).unwrap();
        let server = with_camp(PREGEN);
        server.copy(&worlds.join(name), "ftbteambases/pregen/real");
        let mut server = server.started();
        let log = server.run("ftbteambases relocate real 40 -20");
        assert!(log.contains("Relocated"), "{name}: {log}");
        for sample in expected["samples"].as_array().unwrap() {
            let [x, y, z] = ["x", "y", "z"].map(|axis| sample[axis].as_i64().unwrap() as i32);
            let at = BlockPos::new(x + 40 * 512, y, z - 20 * 512);
            let root = stored(&server, "region", at.to_chunk_pos()).unwrap();
            let chunk = skyholm_world::Chunk::from_nbt(
                root,
                skyholm::plugin::DimensionKind::Overworld,
                at.to_chunk_pos(),
            );
            let (chunk, stored_name) = (chunk.unwrap().unwrap(), short_id(sample["name"].as_str().unwrap()));
            let state = block::by_name(stored_name).unwrap_or(BlockState::STONE);
            assert_eq!(chunk.block(at).to_kind(), state.to_kind(), "{name}: {sample}");
            assert_eq!(
                chunk.block_entity(at).is_some(),
                sample["block_entity"].is_string(),
                "{name}: {sample}"
            );
        }
        let (mut chunk_count, mut entity_count) = (0, 0);
        let set = region::RegionSet::find(&worlds.join(name)).unwrap().unwrap();
        for chunk in set.regions().into_iter().flat_map(|[x, z]| region::chunks_of([x + 40, z - 20])) {
            chunk_count += usize::from(stored(&server, "region", chunk).is_some());
            for entity in stored(&server, "entities", chunk).iter().flat_map(|root| root.children("Entities"))
            {
                assert_eq!(ChunkPos::from_pos(nbt::vector(entity.get("Pos")).unwrap()), chunk);
                entity_count += 1;
            }
            let points = stored(&server, "poi", chunk).unwrap_or_default();
            let sections =
                points.child("Sections").into_iter().flat_map(|all| all.keys().filter_map(|y| all.child(y)));
            for record in sections.flat_map(|section| section.children("Records")) {
                assert_eq!(BlockPos::from(nbt::ints(record.get("pos")).unwrap()).to_chunk_pos(), chunk);
                point_count += 1;
            }
        }
        let counts =
            expected["top_level_entities"].as_object().unwrap().values().map(|count| count.as_u64().unwrap());
        assert_eq!(
            (chunk_count as u64, entity_count),
            (expected["full_chunk_count"].as_u64().unwrap(), counts.sum()),
            "{name}"
        );
    }
    assert!(point_count > 0);
}
