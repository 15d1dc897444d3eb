//! The starter structure, on a flat world whose surface is at y -60.

use skyholm_data::protocol::packets::play::EntitySpawnS2c;
use skyholm_data::{CompoundExt, ItemKind};
use skyholm_net::Intent;
use skyholm_world::Area;

use crate::harness::{TestServer, snbt, structure};

/// A closed stone room of 5 by 4 by 5, with these blocks in it.
fn bunker(config: &str, extra: &[([i32; 3], &str)], entities: &str) -> TestServer {
    let room = Area::between([0; 3].into(), [4, 3, 4].into());
    let mut blocks: Vec<_> = room
        .positions()
        .map(|cell| (cell.into(), if room.is_on_surface(cell) { "stone" } else { "air" }))
        .collect();
    blocks.extend(extra);
    let server = TestServer::stopped("level-type=flat\nspawn-protection=0");
    server
        .write("config/starterstructure.json5", config)
        .write("config/starterstructure/schematics/room.snbt", structure([5, 4, 5], &blocks, entities));
    server
}

fn stored_entities(server: &mut TestServer) -> Vec<skyholm_data::Compound> {
    let chunks = [(0, 0), (-1, 0), (0, -1), (-1, -1)]
        .map(|chunk| server.chunks().entities(chunk.into()).cloned().unwrap_or_default());
    chunks.iter().flat_map(|root| root.children("Entities").to_vec()).collect()
}

#[test]
fn first_join_and_respawn_are_inside_an_underground_room_which_is_built_once() {
    let config = "{shouldUseSpawnCoordinates: true, spawnYCoordinate: -63}";
    let mut server = bunker(
        config,
        &[([1, 1, 1], "stone_pressure_plate"), ([0, 0, 0], "structure_void")],
        "{pos:[2.5,1.0,3.5],nbt:{id:'pig'}}",
    )
    .started();
    assert_eq!(server.check().first_spawn, Some("starter-structure"));
    server.run("setblock 2 -60 2 gold_block");
    server.restart();
    let ada = server.join("Ada");
    assert_eq!(server.position(ada), [0.5, -62.0, 0.5]);
    server.run("tp Ada 20 -60 0");
    server.run("kill Ada");
    server.send(ada, Intent::Respawn);
    server.ticks(8);
    assert_eq!(server.position(ada), [0.5, -62.0, 0.5]);
    for (position, block) in
        [([2, -60, 2], "gold_block"), ([-1, -62, -1], "stone_pressure_plate"), ([-2, -63, -2], "dirt")]
    {
        server.assert_block(position, block);
    }
    assert_eq!(stored_entities(&mut server).len(), 1);
}

#[test]
fn the_structure_s_offset_moves_the_spawn_and_the_spawn_s_moves_no_block() {
    let config = "{shouldUseStructureOffset: true, generatedStructureXOffset: 10, shouldUseSpawnCoordOffsets: true, spawnYCoordOffset: 1, spawnZCoordOffset: 1,
        generationIgnoreJigsawAndStructureBlocks: false}";
    let mut server = bunker(config, &[([0, 0, 0], "jigsaw")], "").started();
    let ada = server.join("Ada");
    assert_eq!(server.position(ada), [10.5, -59.0, 1.5]);
    server.assert_block([8, -60, -2], "jigsaw");
}

#[test]
fn a_sponge_v3_schematic_is_built_as_worldedit_would_paste_it() {
    let file = "{Schematic:{Version:3,Width:1s,Height:1s,Length:1s,Offset:[I;2,0,3],Blocks:{Palette:{gold_block:0},Data:[B;0b]}}}";
    let server = TestServer::stopped("level-type=flat");
    server.write(
        "config/starterstructure/schematics/A.SCHEM",
        skyholm_formats::nbt_file::encode_file(&snbt(file)).unwrap(),
    );
    let mut server = server.started();
    server.join("Ada");
    server.assert_block([2, -60, 3], "gold_block");
}

#[test]
fn without_an_exact_spawn_players_arrive_on_top_of_the_ground_nearby() {
    let mut server = bunker("{forceExactSpawn: false}", &[], "").started();
    let places = ["A", "B", "C", "D"].map(|name| server.join(name)).map(|bot| server.position(bot));
    assert!(
        places.iter().all(|[x, y, z]| x.abs().max(z.abs()) <= 11.0 && [-60.0, -56.0].contains(y))
            && places[0] != places[1],
        "{places:?}"
    );
}

#[test]
fn trees_are_passed_over_unless_that_is_switched_off() {
    for (ignores_trees, y) in [(true, -63), (false, -61)] {
        let mut server =
            bunker(&format!("{{ignoreTreesDuringStructurePlacement: {ignores_trees}}}"), &[], "");
        server.properties +=
            "generator-settings={layers:[{block:'dirt',height:1},{block:'oak_log',height:2}]}";
        assert!(server.started().log().contains(&format!("from -2, {y}, -2")));
    }
}

#[test]
fn signs_become_entities_and_a_bad_one_stays() {
    let sign = |lines: [&str; 3]| {
        format!("oak_sign {{Text1:'\"{}\"',Text2:'\"{}\"',Text3:'\"{}\"'}}", lines[0], lines[1], lines[2])
    };
    let signs = [
        sign(["[Entity]", "minecraft:vil", "lager"]),
        sign(["[NBT]", "Guard", ""]),
        sign(["[NBT]", "../secret", ""]),
    ];
    let blocks: Vec<_> = (1..).zip(&signs).map(|(x, sign)| ([x, 1, 3], sign.as_str())).collect();
    let config = "{preventSpawnedEntityMovement: true, spawnNonSignEntitiesFromSupportedSchematics: false}";
    let server = bunker(config, &blocks, "{pos:[2.5,1.0,2.5],nbt:{id:'pig'}}");
    let command = "/summon zombie ~ ~ ~ {CustomName:'\"Al\"'}";
    server
        .write("config/starterstructure/signdata/guard.txt", command)
        .write("config/starterstructure/secret.txt", "{id:'wither'}");
    let mut server = server.started();
    server.expect_warning("signdata/../secret.txt");
    server.join("Ada");
    let mut entities = stored_entities(&mut server);
    entities.sort_by_key(|entity| entity.string("id").map(String::from));
    let facts = entities.iter().map(|own| {
        (own.string("id").unwrap(), own.string("CustomName"), own.children("Attributes")[0].float("Base"))
    });
    assert_eq!(
        facts.collect::<Vec<_>>(),
        [("minecraft:villager", None, Some(0.0)), ("minecraft:zombie", Some("\"Al\""), Some(0.0))]
    );
    [(-1, "air"), (0, "air"), (1, "oak_sign")]
        .into_iter()
        .for_each(|(x, block)| server.assert_block([x, -59, 1], block));
    assert_eq!(
        std::fs::read_to_string(server.path("config/starterstructure/signdata/guard.txt")).unwrap(),
        command
    );
}

#[test]
fn its_blocks_air_and_entities_are_protected_after_a_restart_as_the_keys_say() {
    let entities =
        "{pos:[2.5,1.5,3.97],nbt:{id:'painting',facing:2b}}, {pos:[1.5,1.0,1.5],nbt:{id:'armor_stand'}}";
    for (config, mode, may_build, may_hit) in [
        ("{}", "survival", false, false),
        ("{}", "creative", true, false),
        (
            "{playersInCreativeModeIgnoreProtection: false, playersInCreativeModeIgnoreEntityProtection: true}",
            "creative",
            false,
            true,
        ),
        ("{protectStructureBlocks: false, protectSpawnedEntities: false}", "survival", true, true),
    ] {
        let mut server = bunker(config, &[], entities).started();
        server.restart();
        let ada = server.join("Ada");
        server.run(&format!("gamemode {mode} Ada"));
        for entity in server.seen(ada).all::<EntitySpawnS2c>() {
            (0..2).for_each(|_| server.send(ada, Intent::Attack(entity.entity_id.0)));
        }
        assert_eq!(
            server.run("kill @e[type=!player,type=!item]") == "Killed 2 entities",
            !may_hit,
            "{config}"
        );
        server.run("kill @e[type=item]");
        server.run("clear Ada");
        server.run("give Ada dirt");
        server.click(ada, [1, -60, -1], [0.5, 1.0, 0.5]);
        server.dig(ada, [2, -59, 0]);
        assert_eq!(
            [!server.block([1, -59, -1]).is_air(), server.block([2, -59, 0]).is_air()],
            [may_build; 2],
            "{config}"
        );
        assert!(may_build || server.carried(ada, ItemKind::Dirt) == 1);
    }
}

#[test]
fn switched_off_or_unreadable_it_leaves_the_spawn_to_others() {
    let mut server = bunker("{shouldGenerateStructure: false}", &[], "").started();
    let ada = server.join("Ada");
    assert_eq!((server.position(ada), server.block([2, -60, 2]).is_air()), ([0.5, -60.0, 0.5], true));

    let server = TestServer::with_islands(&[]);
    server.write("config/starterstructure/schematics/bad.schem", [0x1f, 0x8b, 1, 2]);
    assert_eq!(server.check().first_spawn, Some("skyblock"));
    server.started().expect_warning("bad.schem: it cannot be read");
}

#[test]
fn on_terrain_the_room_stands_on_dry_ground_and_players_arrive_in_it() {
    let mut server = bunker("{shouldUseSpawnCoordOffsets: true, spawnYCoordOffset: 1}", &[], "");
    server.properties = server.properties.replace("level-type=flat", "level-type=normal");
    let mut server = server.started();
    let ada = server.join("Ada");
    let [x, y, z] = server.whereabouts(ada).1;
    let column = [-1, 0, 1, 2].map(|rise| server.block([x, y + rise, z]).to_kind().to_str());
    assert_eq!(column, ["stone", "air", "air", "stone"]);
    assert!(y > 63 && skyholm_data::BlockStateExt::physics(server.block([x, y - 2, z])).opacity == 15);
}
