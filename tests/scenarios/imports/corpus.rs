//! Importing real worlds. Their `expected.json` was computed with another library.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value as Json, json};
use skyholm::plugin::Level;
use skyholm_data::{BlockPos, Uuid, block, nbt};

use super::*;
use crate::harness::{TestServer, corpus, files_under, read_nbt};

fn entries(folder: &Path) -> impl Iterator<Item = Compound> {
    let regions = file::list(folder).unwrap().into_iter().filter_map(|path| region::coordinates(&path));
    regions.flat_map(region::chunks_of).filter_map(move |at| read_entry(folder, at))
}

#[test]
fn every_world_is_imported_whole_and_then_served() {
    let Some(worlds) = corpus("worlds") else { return };
    for source in file::list(&worlds).unwrap().into_iter().filter(|path| path.is_dir()) {
        let (before, server) = (files_under(&source), TestServer::stopped(""));
        let expected: Json = serde_json::from_slice(&before[Path::new("expected.json")]).unwrap();
        let world = server.path("worlds/world");
        let report = import(&source, &world).unwrap();
        assert!(files_under(&source) == before && report.damage.is_empty(), "{source:?}: {report:?}");

        let (mut chunk_count, mut block_entity_count, mut entities) = (0, 0, BTreeMap::new());
        for root in entries(&world.join("region")) {
            assert_eq!(root.int("DataVersion"), Some(3465));
            if root.string("Status").is_some_and(|status| status.ends_with("full")) {
                chunk_count += 1;
                block_entity_count += root.children("block_entities").len();
            }
        }
        for entity in entries(&world.join("entities")).flat_map(|mut root| root.take_children("Entities")) {
            *entities.entry(entity.string("id").unwrap().to_owned()).or_insert(0) += 1;
        }
        let keys =
            ["full_chunk_count", "full_chunk_count", "block_entities_in_full_chunks", "top_level_entities"];
        assert_eq!(
            json!([report.chunk_count, chunk_count, block_entity_count, entities]),
            json!(keys.map(|key| &expected[key])),
            "{source:?}"
        );
        let listed = expected["players"].as_array().into_iter().flatten();
        let mut players: BTreeSet<Uuid> =
            listed.map(|own| own["uuid"].as_str().unwrap().parse().unwrap()).collect();
        // The owner of a single-player world may be only in its level.dat.
        let level = before.get(Path::new("level.dat")).map(|bytes| nbt_file::decode_file(bytes).unwrap());
        players.extend(level.and_then(|root| nbt::uuid(root.child("Data")?.child("Player")?.get("UUID"))));
        assert_eq!(report.player_count as usize, players.len(), "{source:?}");
        for uuid in players {
            assert_holds(&read_nbt(&world.join(format!("playerdata/{uuid}.dat"))), "{DataVersion:3465}");
        }

        let mut server = server.started();
        if !expected["spawn"].is_null() {
            assert_eq!(
                json!(<[i32; 3]>::from(server.world().resource::<Level>().spawn().0)),
                expected["spawn"]
            );
        }
        server.join("Ada");
        server.run("gamemode spectator Ada");
        for sample in expected["samples"].as_array().unwrap() {
            let [x, y, z] = ["x", "y", "z"].map(|axis| sample[axis].as_i64().unwrap() as i32);
            server.run(&format!("tp Ada {x} {y} {z}"));
            let (at, name) = (BlockPos::new(x, y, z), sample["name"].as_str().unwrap());
            let found = server.block(at);
            let Ok(usual) = block::by_name(name) else {
                assert!(report.substitutions.counts().any(|own| own.0.id == name), "{source:?}: {sample}");
                continue;
            };
            let start = if sample["properties"].is_null() && found.to_kind() == usual.to_kind() {
                found
            } else {
                usual
            };
            let state = sample["properties"]
                .as_object()
                .into_iter()
                .flatten()
                .try_fold(start, |state, (name, value)| {
                    block::with_property(state, name, value.as_str().unwrap())
                });
            assert_eq!(Ok(found), state, "{source:?}: {sample}");
            let held = server.chunks().block_entity(at).and_then(|nbt| nbt.string("id"));
            assert_eq!(held, sample["block_entity"].as_str(), "{source:?}: {sample}");
        }
        assert!(!server.path("backups").exists(), "{source:?}");
    }
}
