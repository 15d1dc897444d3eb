//! How mobs come and go: by themselves, from spawners and eggs, and within their limits.

use skyholm::plugin::Location;
use skyholm::plugin::bevy_ecs::world::EntityRef;
use skyholm_data::{CompoundExt, ItemKind};
use skyholm_host::guard::Menace;

use crate::harness::{Bot, TestServer};

/// A void with natural spawning, and a player on a pillar with a platform of this block 28 to 43 blocks away.
fn platform(block: &str, time: &str) -> (TestServer, Bot) {
    let properties =
        "level-type=flat\nview-distance=3\nspawn-monsters=true\nspawn-animals=true\ngamemode=creative";
    let mut server = TestServer::stopped(properties);
    server.properties +=
        "generator-settings={\"biome\":\"plains\",\"layers\":[{\"block\":\"air\",\"height\":1}]}\n";
    let mut server = server.started();
    let ada = server.join("Ada");
    server.run("gamerule doDaylightCycle false");
    server.run(&format!("time set {time}"));
    lay_out(&mut server, "Ada", 0, block);
    // A void comes with a block to spawn on.
    server.build(&["-8 63 -8 8 63 8 air"]);
    (server, ada)
}

fn lay_out(server: &mut TestServer, name: &str, z: i32, block: &str) {
    server.run(&format!("tp {name} 4 100 {}", z + 8));
    server.build(&[format!("4 99 {} stone", z + 8), format!("32 99 {z} 47 99 {} {block}", z + 15)]);
}

fn monsters(server: &mut TestServer) -> Vec<Location> {
    let all = server.world().iter_entities().filter(EntityRef::contains::<Menace>);
    all.map(|own| *own.get::<Location>().unwrap()).collect()
}

#[test]
fn an_unlit_platform_spawns_monsters_at_night_and_a_lit_one_does_not() {
    let (mut server, _) = platform("cobblestone", "midnight");
    server.ticks(1200);
    let spawned = monsters(&mut server);
    assert!(spawned.len() >= 10, "{}", spawned.len());

    let torches = [35, 44].into_iter().flat_map(|x| [3, 12].map(|z| format!("{x} 100 {z} torch")));
    server.build(&torches.collect::<Vec<_>>());
    server.run("kill @e[type=!player]");
    server.ticks(1200);
    assert_eq!(monsters(&mut server), []);
}

#[test]
fn no_monster_spawns_by_day_on_slabs_or_glass_near_a_player_or_against_the_rules() {
    for (block, time, line) in [
        ("stone", "noon", "list"),
        ("stone_slab", "midnight", "list"),
        ("glass", "midnight", "list"),
        ("stone", "midnight", "tp Ada 40 100 8"),
        ("stone", "midnight", "gamerule doMobSpawning false"),
        ("stone", "midnight", "difficulty peaceful"),
    ] {
        let (mut server, _) = platform(block, time);
        server.run(line);
        server.build(&["4 99 8 glass"]);
        server.ticks(800);
        assert_eq!(monsters(&mut server).len(), 0, "{block} {time} {line}");
    }
}

#[test]
fn a_roof_makes_a_farm_that_works_by_day_and_grass_in_the_light_brings_animals() {
    let (mut server, _) = platform("stone", "noon");
    server.build(&["31 100 -1 48 103 16 stone"]);
    server.build(&["32 100 0 47 102 15 air", "-32 99 0 -24 99 31 grass_block"]);
    server.ticks_until(|server| monsters(server).len() > 3);
    server.ticks_until(|server| {
        ["cow", "pig", "sheep", "chicken", "horse"].into_iter().any(|kind| server.number_of(kind) > 0)
    });
}

#[test]
fn one_players_full_farm_does_not_starve_anothers() {
    let (mut server, _) = platform("stone", "midnight");
    server.build(&["8 99 0 17 99 8 glass"]);
    server.run("tp Ada 9 100 8");
    for index in 0..70 {
        server.summon(&format!("creeper {} 100 {} {{Invulnerable:1b}}", 8 + index % 10, index / 10));
    }
    server.run("kill @e[type=!player,x=30,y=0,z=-9,dx=40,dy=200,dz=40]");
    server.join("Bo");
    lay_out(&mut server, "Bo", 1024, "stone");
    server.ticks(550);
    let (adas, bos): (Vec<_>, Vec<_>) =
        monsters(&mut server).into_iter().partition(|at| at.position.z < 500.0);
    assert_eq!(adas.len(), 70);
    assert!(!bos.is_empty());
}

#[test]
fn a_monster_far_from_everyone_despawns_unless_it_is_named_and_animals_stay() {
    let (mut server, _) = TestServer::zoo();
    for line in [
        "zombie 0 -60 5",
        "husk 0 -60 5 {CustomName:'\"Bob\"'}",
        "stray 0 -60 5 {PersistenceRequired:1b}",
        "cow 0 -60 5",
    ] {
        server.summon(line);
    }
    server.run("tp Ada 0 80 0");
    server.ticks(20);
    assert_eq!(["zombie", "husk", "stray", "cow"].map(|kind| server.number_of(kind)), [0, 1, 1, 1]);
    server.run("tp Ada 0 -10 0");
    server.summon("zombie 0 -60 5");
    assert!(server.ticks_until(|server| server.number_of("zombie") == 0) > 590);
}

#[test]
fn phantoms_come_for_one_who_has_not_slept() {
    for (rule, come) in [("true", true), ("false", false)] {
        let (mut server, ada) = platform("glass", "midnight");
        server.run(&format!("gamerule doInsomnia {rule}"));
        let entity = server.entity(ada);
        let mut file = server.world().get_mut::<skyholm_host::player::PlayerFile>(entity).unwrap();
        file.root_mut().insert("skyholm:awake_ticks", 50_000_000);
        server.ticks(1800);
        assert_eq!(server.number_of("phantom") > 0, come);
    }
}

#[test]
fn a_spawner_works_near_a_player_in_the_dark_up_to_its_limit() {
    let (mut server, _) = TestServer::zoo();
    server.pen([22, 0], 3);
    server.build(&[
        "22 -60 0 spawner{SpawnData:{entity:{id:zombie,odd:1}},MinSpawnDelay:20s,MaxSpawnDelay:20s}",
    ]);
    server.ticks(100);
    assert_eq!(server.number_of("zombie"), 0);
    server.run("tp Ada 12 -60 0");
    server.ticks(200);
    assert_eq!(server.saved("zombie").iter().filter(|own| own.is_set("odd")).count(), 6);
    server.build(&["22 -59 0 glowstone"]);
    server.run("kill @e[type=zombie]");
    server.ticks(200);
    assert_eq!(server.number_of("zombie"), 0);

    let potentials = "SpawnPotentials:[{weight:1,data:{entity:{id:husk},custom_spawn_rules:{block_light_limit:{min_inclusive:0,max_inclusive:15}}}}]";
    server.run(&format!("data merge block 22 -60 0 {{SpawnData:{{entity:{{id:pig}}}},{potentials}}}"));
    server.ticks(200);
    assert!(server.number_of("pig") > 0 && server.number_of("husk") > 0);
}

#[test]
fn a_spawn_egg_works_on_the_ground_a_spawner_its_own_kind_and_in_a_dispenser() {
    let (mut server, ada) = TestServer::arena();
    server.equip(
        "Ada",
        &["cow_spawn_egg{display:{Name:'\"Moo\"'},EntityTag:{NoAI:1b,Passengers:[{id:tnt}]}} 3"],
    );
    server.tap(ada, [2, -61, 0]);
    assert_eq!((server.saved("cow")[0].string("CustomName"), server.number_of("tnt")), (Some("\"Moo\""), 0));
    let cow = server.entities("cow")[0].0;
    server.use_entity(ada, cow);
    assert!(server.saved("cow")[1].int("Age") < Some(0));
    server.build(&[
        "0 -60 3 spawner",
        "9 -60 9 dispenser{Items:[{Slot:0b,id:bat_spawn_egg,Count:1b}]}",
        "9 -59 9 redstone_block",
    ]);
    server.tap(ada, [0, -60, 3]);
    server.ticks(100);
    assert!(server.number_of("cow") > 2);
    assert_eq!((server.held(ada), server.number_of("bat")), (None, 1));
}

#[test]
fn a_full_chunk_stops_summons_feeding_and_spawners_and_says_so() {
    let (mut server, ada) = TestServer::arena();
    let cow = server.summon("cow 2 -60 0 {NoAI:1b}");
    (1..256).for_each(|_| server.server().run_command("summon bat 9 -50 9 {NoAI:1b}"));
    server.settle();
    assert!(server.run("summon pig 5 -60 5").contains("as many mobs as it can, which is 256"));
    server.equip("Ada", &["wheat"]);
    server.seen(ada);
    server.use_entity(ada, cow);
    assert!(server.seen(ada).messages().concat().contains("256"));
    assert_eq!(server.carried(ada, ItemKind::Wheat), 1);
    server.build(&["8 -60 8 spawner{SpawnData:{entity:{id:pig}}}"]);
    server.ticks(100);
    assert_eq!((server.number_of("pig"), server.claim_warnings("limit of 256 mobs")), (0, 1));
}
