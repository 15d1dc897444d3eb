//! Real schematics, and real packs for skyblock and the starter structure. Without the corpus these skip.

use std::collections::BTreeMap;
use std::fs;

use serde_json::{Value as Json, json};
use skyholm::plugin::{Dimensions, Level};
use skyholm_data::{BlockPos, DVec3};
use skyholm_formats::pack::Level as ProblemLevel;
use skyholm_formats::template::Template;
use skyholm_host::dimension::ChunkAccess;
use skyholm_world::collision;

use crate::harness::{Bot, TestServer, corpus};

#[test]
fn every_schematic_matches_what_another_reader_found() {
    let Some(folder) = corpus("schematics") else { return };
    let all: BTreeMap<String, Json> =
        serde_json::from_slice(&fs::read(folder.join("expected.json")).unwrap()).unwrap();
    assert_eq!(all.len(), 22);
    for (name, expected) in all {
        let template = Template::read(&fs::read(folder.join(&name)).unwrap(), &Default::default()).unwrap();
        let (palette, mut counts) = (template.palette(0), BTreeMap::<_, u64>::new());
        for (_, entry, _) in template.blocks().filter(|&(_, entry, _)| !palette[entry].state.is_air()) {
            *counts.entry(palette[entry].state.to_kind().to_str()).or_default() += 1;
        }
        let found = json!({
            "format": template.format, "data_version": template.data_version, "size": template.size(),
            "paste_offset": template.paste_offset.map(<[i32; 3]>::from), "non_air": counts.values().sum::<u64>(),
            "block_entities": template.block_entity_count, "entities": template.entities(Default::default()).count(),
        });
        for (key, value) in found.as_object().unwrap() {
            assert_eq!(value, &expected[key], "{key} of {name}");
        }
        for (block, count) in expected["top_blocks"].as_object().unwrap() {
            let renamed = block.replace("minecraft:", "").replace("short_grass", "grass");
            assert_eq!(Some(&counts[&*renamed]), count.as_u64().as_ref(), "{block} in {name}");
        }
    }
}

fn started_with(pack: &str, properties: &str) -> Option<TestServer> {
    let server = TestServer::stopped(properties);
    server.copy(&corpus(pack)?, "");
    let report = server.check();
    let doubts = report
        .problems
        .iter()
        .filter(|problem| problem.level == ProblemLevel::Error || problem.message.contains("no setting"));
    assert_eq!(doubts.map(ToString::to_string).collect::<Vec<_>>(), [""; 0], "{pack}");
    Some(server.started())
}

#[track_caller]
fn assert_on_the_pack_s_ground(server: &mut TestServer, bot: Bot, pack: &str) {
    let at = server.location(bot);
    let chunks = server.world().resource::<Dimensions>()[at.dimension].chunks();
    let body = skyholm_data::Aabb::from_bottom_size(at.position, DVec3::new(0.6, 1.8, 0.6));
    let fall = collision::slide(chunks, body, -DVec3::Y).y;
    assert!(collision::is_clear(chunks, body) && fall > -0.21, "{pack} at {}", at.position);
    // One block of glass would be the last resort.
    let ground = skyholm_world::Area::around(BlockPos::from_pos(at.position), 2)
        .positions()
        .filter(|&cell| !chunks.block(cell).is_air());
    assert!(
        ground.count() > 1
            || chunks.block(BlockPos::from_pos(at.position - DVec3::Y * 0.5))
                != skyholm_data::BlockState::GLASS,
        "{pack}"
    );
}

#[test]
fn every_skyblock_pack_passes_check_and_puts_players_on_each_of_its_islands() {
    // With the count of templates, and the first island's spawn point where the pack has footing there.
    for (pack, count, home) in [
        ("1000x-mekanism", 1, None),
        ("arcane-isles", 1, None),
        ("atm7-sky", 4, None),
        ("atm9-sky", 4, Some([4096.0 + 26.5, 71.2, 27.5])),
        ("beebox", 1, None),
        ("compact-sky", 2, Some([8192.5, 65.2, 0.5])),
        ("createblock", 1, Some([2048.0 - 20.0 + 14.5, 79.2, 2.5])),
        ("defaults", 1, Some([8198.5, 67.2, 5.5])),
        ("gregfactory-sky", 1, None),
        ("ironberry", 1, None),
        ("mechanical-mastery-plus", 1, None),
        ("netherblock", 1, None),
        ("pokeblock", 1, Some([8198.5, 68.2, 4.5])),
        ("seaopolis-submerged-2", 2, Some([8199.5, 141.2, 7.5])),
        ("technic-resources", 1, None),
        ("volcanoblock", 4, None),
    ] {
        let Some(mut server) = started_with(&format!("skyblock/{pack}"), "") else { return };
        assert_eq!(server.check().loaded["skyblock"]["templates"], count, "{pack}");
        let ada = server.join("Ada");
        server.settle();
        assert_on_the_pack_s_ground(&mut server, ada, pack);
        let dimension = server.location(ada).dimension;
        let name = server.world().resource::<Dimensions>()[dimension].name();
        assert_eq!(name, if pack == "netherblock" { "minecraft:the_nether" } else { "minecraft:overworld" });

        let templates = server.server().complete("skyblock manage islandShape ").choices;
        assert_eq!(templates.len(), count);
        for (index, template) in [String::new()].into_iter().chain(templates).enumerate() {
            server.run("skyblock manage kickPlayer Ada");
            server
                .run(&format!("execute as Ada run skyblock manage teams createAndJoin t{index} {template}"));
            server.ticks(12);
            assert!(server.position(ada).iter().any(|axis| axis.abs() > 900.0), "{pack} {template}");
            assert_on_the_pack_s_ground(&mut server, ada, &format!("{pack} {template}"));
            if let Some(home) = home.filter(|_| index == 0) {
                assert_eq!(server.position(ada), home, "{pack}");
            }
        }
    }
}

#[test]
fn every_starter_structure_pack_passes_check_and_is_built_where_the_mod_builds_it() {
    // The flat world's surface is at -60.
    for (pack, corner, spawn) in [
        ("darkside", Some("-11, 256, -11"), [0, 264, 0]),
        ("rebuilt-from-sands", Some("-7, 0, -6"), [0, 1, 0]),
        ("modpack-jam-2024", Some("-2, -60, -10"), [0, -56, 0]),
        ("mcrpg", Some("-3, -61, -4"), [0, -61, 0]),
        ("dying-of-the-light", None, [0, -61, 0]),
        ("mechanical-mastery-tt", None, [0, -60, 0]),
        ("skylore-neo", None, [0, -59, 0]),
    ] {
        for properties in ["level-type=flat", ""] {
            let Some(mut server) = started_with(&format!("starter-structure/{pack}"), properties) else {
                return;
            };
            let (log, found) = (server.log(), server.world().resource::<Level>().spawn().0);
            let ada = server.join("Ada");
            server.settle();
            assert_on_the_pack_s_ground(&mut server, ada, pack);
            if !properties.is_empty() {
                assert!(corner.is_none_or(|corner| log.contains(&format!(" from {corner},"))), "{log}");
                let is_near = skyholm_world::Area::around(spawn.into(), 10).contains(found);
                assert!(found == spawn.into() || (is_near && !server.block(spawn).is_air()), "{log}");
            }
        }
    }
}
