//! What all mobs share: their NBT, their bodies, their ways and their deaths. The figures are vanilla's.

use skyholm::plugin::testing;
use skyholm_data::protocol::packet_id;
use skyholm_data::protocol::packets::play::GameMessageS2c;
use skyholm_data::{CompoundExt, ItemKind};

use crate::harness::{ROOTED, TestServer, enchantment, snbt};

#[test]
fn a_mob_keeps_unknown_tags_its_gear_and_its_riders_through_a_restart_and_a_crash() {
    let (mut server, _) = TestServer::zoo();
    let rider = "{id:zombie,IsBaby:1b,CustomName:'\"Bob\"',HandItems:[{id:\"minecraft:iron_sword\",Count:1b},{}],mod:{deep:[1,2]},Passengers:[{id:bat}]}";
    server.summon(&format!("chicken 5 -60 5 {{NoAI:1b,Health:3f,odd:7L,Passengers:[{rider}]}}"));
    assert_eq!(server.spot("zombie").x, 5.5);
    let before = server.saved("chicken");
    let zombie = &before[0].children("Passengers")[0];
    assert_eq!((before[0].long("odd"), before[0].float("Health")), (Some(7), Some(3.0)));
    assert_eq!(zombie.child("mod"), Some(&snbt("{deep:[1,2]}")));
    for restart in [testing::TestServer::restart, testing::TestServer::crash] {
        server.ticks(100);
        restart(&mut server);
        let ada = server.join("Ada");
        assert_eq!(["chicken", "zombie", "bat"].map(|kind| server.number_of(kind)), [1; 3]);
        let after = &server.saved("chicken")[0].children("Passengers")[0].clone();
        for key in ["UUID", "HandItems", "mod", "CustomName", "IsBaby"] {
            assert_eq!(after.get(key), zombie.get(key), "{key}");
        }
        assert!(server.seen(ada).count(packet_id::ENTITY_PASSENGERS_SET_S2C) >= 2);
    }
    server.run("data merge entity @e[type=chicken,limit=1] {odd:8L}");
    assert_eq!(["chicken", "zombie", "bat"].map(|kind| server.number_of(kind)), [1; 3]);
    server.run("kill @e[type=chicken]");
    assert_eq!(server.saved("zombie")[0].children("Passengers").len(), 1);
}

#[test]
fn riders_are_put_away_and_woken_with_what_they_ride_wherever_it_walks() {
    let (mut server, _) = TestServer::zoo();
    server.summon("pig 15 -60 15 {Passengers:[{id:chicken}]}");
    for _ in 0..6 {
        server.ticks(150);
        server.run("tp Ada 500 -60 0");
        assert_eq!(server.number_of("chicken"), 0);
        server.run("tp Ada 15 -60 15");
        assert_eq!(
            (server.number_of("pig"), server.number_of("chicken"), server.saved("chicken").len()),
            (1, 1, 0)
        );
    }
}

#[test]
fn a_bad_summons_says_where_and_makes_nothing() {
    let (mut server, _) = TestServer::zoo();
    for (line, cause) in [
        ("zombi", "did you mean `zombie`"),
        ("mymod:nothing", "`mymod:nothing` is not an entity"),
        ("zombie ~ ~ ~ {Health:\"full\"}", "`Health` must be a number"),
        ("zombie ~ ~ ~ {CustomName:\"{\"}", "`CustomName` must be JSON"),
        ("zombie ~ ~ ~ {HandItems:[{},{id:iron_swrd,Count:1b}]}", "`HandItems[1].id` is no item"),
        (
            "pig ~ ~ ~ {Passengers:[{id:cow},{id:cow,Passengers:[{id:caw}]}]}",
            "`Passengers[1].Passengers[0].id`",
        ),
        ("boat ~ ~ ~ {Passengers:[{NoAI:1b}]}", "`Passengers[0].id` is missing"),
        ("pig ~ ~ ~ {Passengers:3}", "`Passengers` must be a list"),
        ("pig ~ ~ ~ {NoAI:1b,,}", "<--[HERE]"),
        ("pig 9000 0 0", "not loaded"),
    ] {
        let answer = server.run_at("Ada", &format!("summon {line}"));
        assert!(answer.contains(cause), "{line}: {answer}");
    }
    assert_eq!(["zombie", "pig", "cow", "boat"].map(|kind| server.number_of(kind)), [0; 4]);
}

#[test]
fn absurd_figures_do_no_harm() {
    let (mut server, _) = TestServer::arena();
    server.run("effect give Ada resistance infinite 4");
    let attributes = ["movement_speed", "follow_range", "max_health", "attack_damage"];
    let attributes = attributes.map(|name| format!("{{Name:\"generic.{name}\",Base:1e30d}}")).join(",");
    let keys = "Size:2147483647,Age:-2147483648,InLove:-2147483648,Fuse:-5s,ExplosionRadius:127b,EggLayTime:-2147483648,\
                Motion:[1e9d,0d,0d],Color:-1b,AngerTime:2147483647,Leash:{X:2147483647,Y:-2147483648,Z:0}";
    for kind in ["slime", "phantom", "chicken", "sheep", "wolf", "zombie", "giant", "ender_dragon", "creeper"]
    {
        server.summon(&format!("{kind} 9 -50 9 {{{keys},Attributes:[{attributes}]}}"));
    }
    server.ticks(200);
    server.run("kill @e[type=!player]");
    server.restart();
    server.claim_warnings("are slowed");
}

#[test]
fn a_zombie_finds_its_way_round_a_wall() {
    let (mut server, ada) = TestServer::arena();
    server.build(&["4 -60 -6 4 -58 6 stone", "5 -60 -6 9 -58 -6 stone", "5 -60 6 9 -58 6 stone"]);
    server.summon("zombie 6 -60 0");
    assert_eq!(server.next_wound(ada), 3.0);
    assert!(server.spot("zombie").x < 4.0);
}

#[test]
fn a_zombie_takes_slabs_and_single_steps_but_no_fence() {
    let (mut server, ada) = TestServer::arena();
    server.build(&[
        "-2 -60 -2 2 -58 2 stone",
        "3 -60 0 3 -59 0 stone",
        "4 -60 0 stone",
        "5 -60 0 stone_slab",
    ]);
    server.run("tp Ada 0 -57 0");
    server.summon("zombie 9 -60 3");
    server.next_wound(ada);
    assert!(server.spot("zombie").y >= -58.0);

    server.run("kill @e[type=zombie]");
    server.build(&["8 -60 8 12 -60 12 oak_fence"]);
    server.build(&["9 -60 9 11 -60 11 air"]);
    server.run("tp Ada 5 -60 10");
    server.summon("zombie 10 -60 10");
    server.ticks(300);
    assert!(server.spot("zombie").x > 8.5);
}

#[test]
fn nothing_walks_or_is_jostled_off_an_island() {
    let mut server = TestServer::stopped("level-type=skyholm:void\nspawn-protection=0").started();
    let ada = server.join("Ada");
    server.build(&["0 99 0 5 99 5 stone", "12 99 2 stone"]);
    for line in ["time set midnight", "gamerule doDaylightCycle false", "tp Ada 12 100 2"] {
        server.run(line);
    }
    let kinds = ["zombie", "spider", "cow", "chicken", "rabbit", "creeper", "magma_cube", "villager"];
    for kind in kinds.into_iter().flat_map(|kind| [kind; 2]) {
        server.summon(&format!("{kind} 2 100 2 {{Size:1,Invulnerable:1b}}"));
    }
    server.ticks(1500);
    assert_eq!(
        kinds.map(|kind| server.entities(kind).iter().filter(|own| own.1.position.y >= 100.0).count()),
        [2; 8]
    );
    assert_eq!(server.vitals(ada).health, 20.0);
}

#[test]
fn an_open_trapdoor_is_taken_for_a_floor() {
    let (mut server, _) = TestServer::arena();
    server.build(&["0 -51 0 8 -51 0 stone", "4 -51 0 air", "3 -51 0 air"]);
    server.run("tp Ada 0 -50 0");
    server.summon("zombie 7 -50 0");
    server.ticks(200);
    assert_eq!(server.spot("zombie").y, -50.0);
    server.build(&["3 -51 0 4 -51 0 oak_trapdoor[open=true,half=top,facing=north]"]);
    server.ticks_until(|server| server.spot("zombie").y == -60.0);
    assert_eq!(server.figure("zombie", "Health"), 13.0);
}

#[test]
fn falls_fire_water_and_currents_act_on_mobs() {
    let (mut server, _) = TestServer::zoo();
    server.summon("cow 5 -52 5");
    server.summon("chicken 8 -40 5");
    server.summon("villager 5 -50 -5 {NoAI:1b}");
    server.ticks(200);
    assert_eq!([server.figure("cow", "Health"), server.figure("chicken", "Health")], [5.0, 4.0]);
    assert_eq!(server.spot("villager").y, -50.0);

    server.pen([-8, 0], 0);
    server.build(&["-8 -60 0 -8 -58 0 water"]);
    server.summon("pig -8 -60 0");
    server.summon(&format!("sheep 14 -60 14 {{{ROOTED}}}"));
    server.build(&["13 -60 14 water"]);
    server.ticks(60);
    assert!(server.spot("pig").y > -58.5, "it floats");
    assert!(server.spot("sheep").x > 15.5, "it is carried");

    server.run("kill @e[type=cow]");
    server.summon(&format!("cow 0 -60 9 {{Health:1f,Fire:102s,{ROOTED}}}"));
    server.ticks(5);
    assert!((1..=3).contains(&server.dropped(ItemKind::CookedBeef)));
}

#[test]
fn a_blow_throws_a_mob_back_and_a_kill_gives_loot_experience_and_its_belongings() {
    let (mut server, ada) = TestServer::arena();
    let sure = "ArmorItems:[{},{},{},{id:diamond,Count:5b}],ArmorDropChances:[0f,0f,0f,2f],Saddle:1b";
    let pig = server.summon(&format!("pig 2 -60 0 {{{ROOTED},{sure}}}"));
    server.equip("Ada", &["iron_sword"]);
    server.hit(ada, pig);
    server.ticks(20);
    assert_eq!(server.figure("pig", "Health"), 4.0);
    assert!(server.spot("pig").x > 3.5);
    server.hit(ada, pig);
    assert_eq!((server.number_of("pig"), server.saved("pig").len()), (0, 0));
    assert_eq!([ItemKind::Diamond, ItemKind::Saddle].map(|item| server.dropped(item)), [5, 1]);
    assert!((1..=3).contains(&server.dropped(ItemKind::Porkchop)));
    assert!(server.number_of("experience_orb") > 0);

    server.run("gamerule doMobLoot false");
    server.summon("cow 5 -60 5");
    server.run("kill @e[type=cow]");
    assert_eq!(server.dropped(ItemKind::Beef), 0);
}

#[test]
fn a_crash_leaves_a_mob_or_its_drop_and_never_both() {
    for wait in [0, 10, 25, 45] {
        let (mut server, _) = TestServer::zoo();
        server.summon("pig 9 -60 9 {Saddle:1b}");
        server.ticks(100 + wait);
        server.run("kill @e[type=pig]");
        server.ticks(wait);
        server.crash();
        server.join("Ada");
        assert_eq!(server.number_of("pig") as u32 + server.dropped(ItemKind::Saddle), 1);
    }
}

#[test]
fn smite_bane_impaling_fire_aspect_and_looting_have_their_effect() {
    let (mut server, ada) = TestServer::arena();
    for (name, victim, health) in
        [("smite", "skeleton", 20.0), ("bane_of_arthropods", "spider", 16.0), ("impaling", "turtle", 30.0)]
    {
        server.equip("Ada", &[&format!("stick{}", enchantment(name, 2))]);
        for (kind, left) in [(victim, health - 6.0), ("cow", 9.0)] {
            let mob = server.summon(&format!("{kind} 2 -60 0 {{NoAI:1b}}"));
            server.hit(ada, mob);
            assert_eq!(server.figure(kind, "Health"), left, "{name} on {kind}");
            assert_eq!(server.saved(kind)[0].children("ActiveEffects").len(), usize::from(kind == "spider"));
            server.run(&format!("kill @e[type={kind}]"));
        }
    }
    server.equip("Ada", &["stick{Enchantments:[{id:looting,lvl:100s},{id:fire_aspect,lvl:1s}]}"]);
    let pig = server.summon("pig 3 -60 0 {NoAI:1b,Health:1f}");
    server.hit(ada, pig);
    assert!(server.dropped(ItemKind::CookedPorkchop) > 3);
}

#[test]
fn effects_act_on_mobs_and_the_undead_take_them_their_own_way() {
    let (mut server, _) = TestServer::zoo();
    for kind in ["cow", "skeleton"] {
        server.summon(&format!("{kind} 5 -60 5 {{NoAI:1b,Health:10f}}"));
    }
    server.run("effect give @e[type=!player] instant_damage");
    assert_eq!([server.figure("cow", "Health"), server.figure("skeleton", "Health")], [4.0, 14.0]);
    assert!(server.run("effect give @e[type=!player] poison").contains("1 target"));
    server.ticks(200);
    assert_eq!([server.figure("cow", "Health"), server.figure("skeleton", "Health")], [1.0, 14.0]);
    server.run("summon potion 5 -58 5 {Item:{id:splash_potion,Count:1b,tag:{Potion:healing}}}");
    server.ticks(10);
    assert!(server.figure("cow", "Health") > 1.0 && server.figure("skeleton", "Health") < 14.0);
}

#[test]
fn difficulty_scales_a_blow_and_peaceful_has_no_monsters() {
    let (mut server, ada) = TestServer::arena();
    server.summon("zombie 1 -60 0");
    for (difficulty, damage) in [("easy", 2.5), ("hard", 4.5)] {
        server.run(&format!("difficulty {difficulty}"));
        assert_eq!(server.next_wound(ada), damage);
    }
    server.summon("cow 5 -60 5");
    server.run("difficulty peaceful");
    server.ticks(20);
    assert_eq!([server.number_of("zombie"), server.number_of("cow")], [0, 1]);
    assert!(server.run("summon zombie 0 -60 0").contains("no monsters on Peaceful"));
}

#[test]
fn thorns_invisibility_and_a_death_message_know_of_mobs() {
    let (mut server, ada) = TestServer::arena();
    server.run("effect give Ada invisibility");
    server.summon(
        "zombie 9 -60 0 {CustomName:'\"Bob\"',Attributes:[{Name:\"generic.movement_speed\",Base:0.23d}]}",
    );
    server.pen([9, 0], 1);
    server.ticks(100);
    assert_eq!(server.vitals(ada).health, 20.0);
    server.run("effect clear Ada");
    server.build(&["7 -60 -2 11 -58 2 air"]);
    server.equip("Ada", &[&format!("leather_boots{}", enchantment("thorns", 7))]);
    server.use_item(ada);
    server.next_wound(ada);
    assert!(server.figure("zombie", "Health") < 20.0);
    server.run("data merge entity @e[type=zombie,limit=1] {Invulnerable:1b}");
    server.ticks_until(|server| server.vitals(ada).health == 0.0);
    let told = serde_json::to_string(&server.seen(ada).all::<GameMessageS2c>().last().unwrap().chat).unwrap();
    assert!(["death.attack.mob", "Ada", "Bob"].into_iter().all(|part| told.contains(part)), "{told}");
}

#[test]
fn a_mob_presses_a_plate_rides_a_boat_keeps_to_its_home_and_keeps_a_player_awake() {
    let (mut server, ada) = TestServer::arena();
    server.build(&[
        "5 -60 5 stone_pressure_plate",
        "1 -60 1 red_bed[part=head]",
        "1 -60 2 red_bed[part=foot]",
    ]);
    server.summon(&format!("zombie 5 -60 5 {{{ROOTED}}}"));
    server.wait_for([5, -60, 5], "stone_pressure_plate[powered=true]");
    server.seen(ada);
    server.tap(ada, [1, -60, 1]);
    assert!(server.seen(ada).messages().concat().contains("not_safe"));

    server.summon("pig -9 -60 0");
    server.summon("boat -9 -60 0");
    server.ticks(2);
    assert_eq!(server.saved("boat")[0].children("Passengers").len(), 1);

    server.summon("cow 20 -60 -9 {\"skyholm:home\":[I;0,-60,-9],\"skyholm:home_radius\":3}");
    assert!(server.ticks_until(|server| server.spot("cow").x < 4.0) < 600);
}

#[test]
fn a_crowd_spreads_out_and_too_many_in_one_cell_are_crushed() {
    let (mut server, _) = TestServer::zoo();
    for _ in 0..2 {
        server.summon("villager 5 -60 5");
    }
    server.ticks(15);
    let pair = server.entities("villager");
    assert!(pair[0].1.position.distance(pair[1].1.position) >= 0.6);
    server.pen([-5, -5], 0);
    for _ in 0..30 {
        server.summon("cow -5 -60 -5");
    }
    server.ticks(200);
    assert!((20..=24).contains(&server.number_of("cow")), "{}", server.number_of("cow"));
}
