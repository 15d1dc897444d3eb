//! Mobs ask the guards, and so do those who handle them.

use skyholm_data::{CompoundExt, ItemKind};

use crate::harness::{Bot, ROOTED, TestServer};

/// A floor of this block at y 99 in Ada's claim, with her at 60 and a visitor at 52.
fn island(floor: &str) -> (TestServer, [Bot; 2]) {
    let mut server = TestServer::with_islands(&[("world.json5", "{islandDistance: 64}")]).started();
    let bots = ["Ada", "Bo"].map(|name| server.join(name));
    server.command(bots[0], "skyblock create");
    server.build(&[format!("49 99 1 63 99 15 {floor}")]);
    for line in
        ["time set midnight", "gamerule naturalRegeneration false", "tp Ada 60 100 8", "tp Bo 52 100 8"]
    {
        server.run(line);
    }
    server.ticks(60);
    (server, bots)
}

#[test]
fn a_creeper_hurts_players_on_an_island_but_no_block_animal_or_frame() {
    let (mut server, [ada, _]) = island("dirt");
    server.build(&["58 100 10 dirt"]);
    server.summon("item_frame 58 100 9 {Facing:2b}");
    server.summon("cow 57 100 8 {NoAI:1b}");
    server.summon("creeper 58 100 8");
    server.next_wound(ada);
    assert_eq!(server.count_blocks([49, 99, 1], [63, 100, 15], "dirt"), 226);
    assert_eq!(
        (server.number_of("creeper"), server.number_of("item_frame"), server.figure("cow", "Health")),
        (0, 1, 10.0)
    );
}

#[test]
fn no_enderman_silverfish_or_rabbit_changes_an_island_but_its_sheep_graze() {
    let (mut server, _) = island("grass_block");
    server.run("gamemode creative @a");
    server.build(&[
        "55 100 3 59 102 5 melon",
        "52 100 12 stone",
        "55 99 13 farmland",
        "55 100 13 carrots[age=7]",
        "55 101 13 glowstone",
    ]);
    for line in ["enderman 57 100 6", "silverfish 53 100 12", "rabbit 56 100 13", "sheep 50 100 2"] {
        server.summon(&format!("{line} {{{ROOTED},Sheared:1b}}"));
    }
    server.wait_for([50, 99, 2], "dirt");
    server.ticks(1000);
    assert_eq!(server.count_blocks([55, 100, 3], [59, 102, 5], "melon"), 45);
    server.assert_block([52, 100, 12], "stone");
    server.assert_is([55, 100, 13], "carrots[age=7]");
}

#[test]
fn a_visitor_cannot_hurt_shear_lead_or_lure_a_teams_animals_but_may_fight_its_monsters() {
    let (mut server, [ada, bo]) = island("stone");
    let sheep = server.summon("sheep 55 100 8 {NoAI:1b}");
    for item in ["shears", "lead", "wheat", "red_dye", "iron_sword"] {
        server.equip("Bo", &[item]);
        server.use_entity(bo, sheep);
        assert_eq!(server.carried(bo, ItemKind::from_str(item).unwrap()), 1);
    }
    server.hit(bo, sheep);
    server.equip("Bo", &["bow", "arrow"]);
    server.look(bo, -90.0, 15.0);
    server.draw_for(bo, 20);
    server.ticks(10);
    let nbt = server.saved("sheep").remove(0);
    assert!(
        nbt.float("Health") == Some(8.0) && !nbt.is_set("Sheared") && !nbt.contains_key("Leash"),
        "{nbt:?}"
    );
    server.hit(ada, sheep);
    assert_eq!(server.figure("sheep", "Health"), 7.0);

    server.equip("Bo", &["wheat"]);
    server.build(&["49 100 3 61 101 5 glass"]);
    server.build(&["50 100 4 60 101 4 air"]);
    server.summon("cow 60 100 4");
    server.ticks(60);
    assert!(server.spot("cow").x > 56.0);

    let zombie = server.summon(&format!("zombie 50 100 8 {{{ROOTED}}}"));
    server.hit(bo, zombie);
    assert!(server.figure("zombie", "Health") < 20.0);
}

#[test]
fn the_spawns_protection_stops_griefing_spawners_and_eggs_only_if_they_are_listed() {
    for (events, kept) in [
        ("'mob_griefing', 'mobs_spawn'", [true, true, false]),
        ("'mobs_spawn_egg'", [false, true, true]),
        ("'healing'", [false; 3]),
    ] {
        let spawn = format!("{{spawnProtectionRadius: 2, spawnProtectionEvents: [{events}]}}");
        let mut server = TestServer::with_islands(&[("spawn.json5", &spawn)]).started();
        assert_eq!(server.problems(), [""; 0]);
        let ada = server.join("Ada");
        server.build(&["0 99 0 25 99 15 dirt", "3 100 10 spawner{SpawnData:{entity:{id:pig}}}"]);
        server.run("tp Ada 3 100 3");
        server.summon("creeper 20 100 8 {ignited:1b}");
        server.equip("Ada", &["cow_spawn_egg"]);
        server.tap(ada, [1, 99, 1]);
        server.ticks(100);
        assert_eq!(
            [server.is([20, 99, 8], "dirt"), server.number_of("pig") == 0, server.number_of("cow") == 0],
            kept,
            "{events}"
        );
    }
}

#[test]
fn skyblocks_sea_height_says_where_squid_spawn() {
    for (height, has_squid) in [(100, true), (63, false)] {
        let mut server = TestServer::with_islands(&[(
            "world.json5",
            &format!(
                "{{seaHeight: {height}, biomes: {{'minecraft:overworld': {{allow_list: true, elements: ['minecraft:river']}}}}}}"
            ),
        )]);
        server.properties += "spawn-animals=true\ngamemode=creative\n";
        let mut server = server.started();
        server.join("Ada");
        server.run("tp Ada 0 100 0");
        server.build(&["25 89 -1 46 99 32 glass"]);
        server.build(&["26 90 0 45 99 31 water"]);
        server.ticks(1200);
        assert_eq!(server.number_of("squid") + server.number_of("salmon") > 0, has_squid);
    }
}

#[test]
fn no_mob_appears_by_itself_in_the_lobby() {
    let mut server = TestServer::with_lobby(None);
    server.properties += "spawn-monsters=true\nview-distance=3\n";
    let mut server = server.started();
    let ada = server.join("Ada");
    server.run("time set midnight");
    let (_, [x, y, z]) = server.whereabouts(ada);
    assert!(
        server
            .run_at("Ada", &format!("fill {} {y} {z} {} {y} {} stone", x + 28, x + 43, z + 15))
            .contains("filled")
    );
    server.ticks(800);
    assert!(!server.world().iter_entities().any(|own| own.contains::<skyholm_host::guard::Menace>()));
}
