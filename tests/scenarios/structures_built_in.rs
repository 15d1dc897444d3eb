//! The village, the outpost and the fortress that need no pack.

use skyholm::plugin::*;
use skyholm_data::{BlockPosExt, BlockStateExt, CompoundExt, DirectionExt, nbt};
use skyholm_world::generation::{Recipe, Selection};

use crate::harness::{Built, TestServer, meadow};

/// Where vanilla's villages have a candidate with the seed 1, by a copy of Java's `Random` in another language.
const VILLAGES: [[i32; 2]; 5] = [[15, 8], [56, 21], [84, 3], [103, 1], [149, 5]];

fn assert_stand_free(built: &Built, kind: &str) -> usize {
    let all = built.entities(kind);
    for feet in all.iter().map(|own| BlockPos::from_pos(nbt::vector(own.get("Pos")).unwrap())) {
        let is_solid = [feet.down(), feet, feet.up()].map(|at| built.block(at).physics().solid);
        assert_eq!(is_solid, [true, false, false], "{kind} at {feet:?}");
    }
    all.len()
}

#[test]
fn each_style_of_village_has_homes_work_loot_and_people() {
    let server = TestServer::on_meadow("");
    let styles = [
        ("plains", "plains", "plains", "oak", "red"),
        ("desert", "desert", "desert", "jungle", "cyan"),
        ("savanna", "savanna", "savanna", "acacia", "orange"),
        ("snowy", "snowy_plains", "snow", "spruce", "blue"),
        ("taiga", "taiga", "taiga", "spruce", "purple"),
    ];
    for ((style, biome, people, wood, colour), [x, z]) in styles.into_iter().zip(VILLAGES) {
        let mut recipe = meadow();
        recipe.biome = Some(biome.into());
        let realm = Built::realm(server.worldgen(), &recipe, DimensionKind::Overworld);
        let built = Built::whole(&realm, &format!("village_{style}"), ChunkPos::new(x, z));
        assert_eq!(["jigsaw", "bell"].map(|name| built.count(name)), [0, 1]);
        let doors = built.find(&format!("{wood}_door[half=lower]"));
        assert!(doors.len() >= 4 && built.count("composter") >= 1 && built.count("wheat") >= 10, "{style}");
        for door in doors {
            let way = built.block(door).facing().unwrap();
            assert!(
                [way, way.opposite()].iter().all(|&side| !built.block(door.step(side).up()).physics().solid)
            );
        }
        let bed_count = built.count(&format!("{colour}_bed[part=head]"));
        assert_eq!(
            [assert_stand_free(&built, "villager"), assert_stand_free(&built, "iron_golem")],
            [bed_count + 2, 1]
        );
        let homeland = built.entities("villager")[0].child("VillagerData").unwrap().string("type");
        assert_eq!(homeland, Some(&*format!("minecraft:{people}")));
        let tables: Vec<_> = built
            .find("chest")
            .iter()
            .map(|&at| built.block_entity(at).string("LootTable").unwrap())
            .collect();
        assert!(tables.iter().all(|id| skyholm_data::loot::table(id).is_some()));
        assert!(tables.contains(&&*format!("minecraft:chests/village/village_{style}_house")));
    }
}

#[test]
fn a_located_village_comes_alive_and_its_villagers_settle() {
    let mut server = TestServer::on_meadow("gamemode=creative").started();
    server.join("Ada");
    server.run("tp Ada 310 -48 68");
    let BlockPos { x, z, .. } = server.located("execute as Ada at @s run locate structure #village");
    assert_eq!([x >> 4, z >> 4], VILLAGES[0]);
    server.run(&format!("tp Ada {x} -40 {z}"));
    let here = BlockPos::new(x, -48, z);
    server.ticks_until(|server| skyholm_game::is_in_village(server.world(), DimensionId::OVERWORLD, here));
    let near = skyholm_host::landmarks::landmarks_near(server.world(), DimensionId::OVERWORLD, here, 0);
    assert!(near.iter().any(|own| own.id == "minecraft:village_plains" && own.tags == ["minecraft:village"]));
}

#[test]
fn an_outpost_has_pillagers_and_loot_and_keeps_away_from_villages() {
    let mut server = TestServer::on_meadow("").started();
    let start = server.located("locate structure pillager_outpost");
    server.join("Ada");
    server.run(&format!("tp Ada {} 100 {}", start.x, start.z));
    let village = server.located("execute as Ada at @s run locate structure #village");
    assert!((village.x - start.x).abs().max((village.z - start.z).abs()) > 160);
    let realm = skyholm_host::generation::realm(server.world(), DimensionId::OVERWORLD).unwrap();
    let built = Built::whole(&realm, "pillager_outpost", start.to_chunk_pos());
    assert!(assert_stand_free(&built, "pillager") >= 6 && built.count("jigsaw") == 0);
    assert_eq!(
        built.block_entity(built.find("chest")[0]).string("LootTable"),
        Some("minecraft:chests/pillager_outpost")
    );
}

#[test]
fn a_fortress_has_a_blaze_spawner_and_nether_wart_in_a_void_nether_too() {
    let server = TestServer::on_meadow("");
    let mut void = Recipe::flat(&[], "nether_wastes");
    let mut caverns = Recipe::natural(DimensionKind::Nether);
    (void.structures, caverns.features) = (Selection::new(true, ["fortress"]), Selection::NONE);
    for (recipe, has_pillars) in [(void, false), (caverns, true)] {
        let realm = Built::realm(server.worldgen(), &recipe, DimensionKind::Nether);
        let built = Built::whole(&realm, "fortress", ChunkPos::new(12, 0));
        let spawner = built.block_entity(built.find("spawner")[0]).child("SpawnData").unwrap();
        assert_eq!(spawner.child("entity").unwrap().string("id"), Some("minecraft:blaze"));
        let warts = built.find("nether_wart");
        assert!(warts.len() >= 36 && warts.iter().all(|at| built.block(at.down()) == BlockState::SOUL_SAND));
        assert_eq!(["jigsaw", "structure_block"].map(|name| built.count(name)), [0, 0]);
        let bottom = Built::area_of(&built.pieces("fortress")[0]).min.y;
        assert_eq!(built.find("nether_bricks").iter().any(|at| at.y < bottom), has_pillars);
    }
}

#[test]
fn a_pack_can_add_to_the_village_and_replace_its_parts() {
    let server = TestServer::on_meadow("");
    let door = "jigsaw{orientation:west_up} {name: 'building_entrance', final_state: 'diamond_block'}";
    let element = "{element_type: 'lithostitched:guaranteed', count: 1, delegate: {element_type: 'legacy_single_pool_element', location: 'test:hut'}}";
    server.template("hut", [3; 3], &[([0, 0, 1], door)], "").data(
        "lithostitched/worldgen_modifier/hut",
        &format!("{{type: 'lithostitched:add_template_pool_elements', template_pools: 'village/plains/houses', elements: [{{weight: 1, element: {element}}}]}}"),
    );
    server.write(
        "datapacks/test/data/minecraft/worldgen/template_pool/village/plains/villagers.json",
        "{elements: []}",
    );
    // With a pack, every built-in file is read and checked too. Only the emptied pool is remarked on.
    assert!(
        matches!(&server.problems()[..], [only] if only.contains("villagers.json") && only.contains("there are none"))
    );
    assert!(server.check().loaded["structures"].iter().eq([
        (&"structure_sets", &0),
        (&"structures", &0),
        (&"template_pools", &1)
    ]));
    let realm = Built::realm(server.worldgen(), &meadow(), DimensionKind::Overworld);
    let built = Built::whole(&realm, "village_plains", ChunkPos::new(VILLAGES[0][0], VILLAGES[0][1]));
    assert!(built.count("oak_door") > 0 && built.entities("villager").is_empty());
    assert_eq!(built.find("diamond_block").iter().map(|at| at.y).collect::<Vec<_>>(), [-48]);
}

#[test]
fn skyblocks_usual_allow_list_gives_fortresses_and_nothing_else() {
    let mut server = TestServer::with_islands(&[("structures.json5", "{}")]).started();
    server.located("execute in the_nether run locate structure fortress");
    assert!(server.run("locate structure #village").contains("cannot generate"));
}
