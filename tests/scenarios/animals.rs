//! What marks each animal out, and what players do with them.

use skyholm_data::protocol::packet_id;
use skyholm_data::{CompoundExt, ItemKind};

use crate::harness::{Bot, ROOTED, TestServer};

fn tame(server: &mut TestServer, bot: Bot, kind: &str, gift: &str) -> i32 {
    server.equip("Ada", &[&format!("{gift} 64")]);
    let pet = server.summon(&format!("{kind} 2 -60 0"));
    server.ticks_until(|server| {
        server.use_entity(bot, pet);
        server.saved(kind)[0].contains_key("Owner")
    });
    server.run("clear Ada");
    pet
}

#[test]
fn two_fed_animals_have_a_baby_that_grows_up_and_then_they_must_wait() {
    for (kind, food) in [
        ("cow", "wheat"),
        ("pig", "carrot"),
        ("chicken", "wheat_seeds"),
        ("rabbit", "dandelion"),
        ("sheep", "wheat"),
    ] {
        let (mut server, ada) = TestServer::arena();
        server.pen([0, 0], 3);
        server.equip("Ada", &[&format!("{food} 3")]);
        let parents = ["2 -60 0 {Color:14b}", "-2 -60 0 {Color:4b}"]
            .map(|rest| server.summon(&format!("{kind} {rest}")));
        parents.into_iter().for_each(|parent| server.use_entity(ada, parent));
        assert!((55..200).contains(&server.ticks_until(|server| server.number_of(kind) == 3)), "{kind}");
        server.use_entity(ada, parents[0]);
        assert_eq!(server.held(ada).unwrap().count(), 1);
        let baby = server.saved(kind).into_iter().find(|own| own.int("Age") < Some(-23_900)).unwrap();
        assert!(kind != "sheep" || baby.int("Color") == Some(1), "red and yellow make orange");
        let baby = server.entities(kind).into_iter().map(|own| own.0).max().unwrap();
        server.use_entity(ada, baby);
        assert!(server.saved(kind).iter().any(|own| (-21_600..-21_500).contains(&own.int("Age").unwrap())));
    }
    let (mut server, ada) = TestServer::arena();
    let calf = server.summon(&format!("cow 2 -60 0 {{Age:-20,{ROOTED}}}"));
    server.equip("Ada", &["bucket"]);
    for milk in [0, 1] {
        server.use_entity(ada, calf);
        assert_eq!(server.carried(ada, ItemKind::MilkBucket), milk);
        server.ticks(20);
    }
}

#[test]
fn a_cow_follows_wheat_and_runs_when_it_is_hit() {
    let (mut server, ada) = TestServer::arena();
    server.equip("Ada", &["wheat"]);
    let cow = server.summon("cow 8 -60 0");
    assert!(server.ticks_until(|server| server.spot("cow").x < 3.1) < 100);
    server.hit(ada, cow);
    server.ticks(55);
    assert!(server.spot("cow").distance([0.5, -60.0, 0.5].into()) > 7.0);
}

#[test]
fn a_sheep_is_dyed_and_shorn_by_hand_or_dispenser_and_grass_grows_its_wool_again() {
    let (mut server, ada) = TestServer::arena();
    let sheep = server.summon(&format!("sheep 3 -60 0 {{{ROOTED}}}"));
    server.equip("Ada", &["blue_dye"]);
    server.use_entity(ada, sheep);
    server.equip("Ada", &["shears"]);
    (0..2).for_each(|_| server.use_entity(ada, sheep));
    let wool = server.dropped(ItemKind::BlueWool);
    assert!((1..=3).contains(&wool));
    assert_eq!(server.held(ada).unwrap().nbt.unwrap().int("Damage"), Some(1));
    server.run("tp Ada -9 -60 0");
    server.ticks_until(|server| server.figure("sheep", "Sheared") == 0.0);
    server.assert_block([3, -61, 0], "dirt");
    server.build(&[
        "4 -60 0 dispenser[facing=west]{Items:[{Slot:0b,id:shears,Count:1b}]}",
        "5 -60 0 redstone_block",
    ]);
    server.ticks(8);
    assert!(server.dropped(ItemKind::BlueWool) > wool);
}

#[test]
fn a_chicken_lays_and_about_one_thrown_egg_in_eight_hatches() {
    let (mut server, _) = TestServer::zoo();
    server.summon("chicken 9 -60 9 {EggLayTime:40}");
    server.ticks(60);
    assert_eq!(server.dropped(ItemKind::Egg), 1);
    assert!((5900.0..12_000.0).contains(&server.figure("chicken", "EggLayTime")));
    for index in 0..160 {
        server.summon(&format!("egg {} -59 -9", index % 20 - 10));
    }
    server.ticks(20);
    assert!((8..40).contains(&server.number_of("chicken")), "{}", server.number_of("chicken"));
}

#[test]
fn a_rabbit_hops_away_from_a_player_and_nibbles_carrots() {
    let (mut server, _) = TestServer::arena();
    server.summon("rabbit 2 -60 0");
    server.ticks_until(|server| server.spot("rabbit").y > -59.5);
    assert!(
        server.ticks_until(|server| server.spot("rabbit").distance([0.5, -60.0, 0.5].into()) > 7.0) < 150
    );
    server.pen([20, 20], 2);
    server.build(&["21 -61 21 farmland[moisture=7]", "21 -60 21 carrots[age=7]"]);
    server.run("tp @e[type=rabbit] 19 -60 19");
    server.wait_for([21, -60, 21], "carrots[age=6]");
}

#[test]
fn a_wolf_is_tamed_sits_follows_and_fights_for_its_owner() {
    let (mut server, ada) = TestServer::arena();
    let wolf = tame(&mut server, ada, "wolf", "bone");
    assert_eq!([server.figure("wolf", "Health"), server.figure("wolf", "Sitting")], [20.0, 1.0]);
    let seat = server.spot("wolf");
    server.run("tp Ada 20 -60 0");
    server.ticks(60);
    assert!(server.spot("wolf").distance(seat) < 0.5);
    server.run("tp Ada 0 -60 0");
    server.use_entity(ada, wolf);
    server.run("tp Ada -25 -60 0");
    assert!(server.ticks_until(|server| server.spot("wolf").x < -20.0) < 20);
    let pig = server.summon(&format!("pig -27 -60 0 {{{ROOTED}}}"));
    server.hit(ada, pig);
    assert!(server.ticks_until(|server| server.number_of("pig") == 0) < 200);
}

#[test]
fn wild_wolves_hunt_sheep_and_turn_on_one_who_hits_them() {
    let (mut server, ada) = TestServer::arena();
    server.summon(&format!("sheep 9 -60 0 {{{ROOTED}}}"));
    server.summon("wolf 5 -60 0");
    server.ticks_until(|server| server.number_of("sheep") == 0);
    let other = server.summon(&format!("wolf -3 -60 0 {{{ROOTED}}}"));
    server.hit(ada, other);
    assert_eq!(server.next_wound(ada), 2.0);
}

#[test]
fn a_cat_shuns_strangers_is_tamed_with_fish_and_takes_a_collar() {
    let (mut server, ada) = TestServer::arena();
    server.summon("cat 2 -60 0");
    assert!(server.ticks_until(|server| server.spot("cat").distance([0.5, -60.0, 0.5].into()) > 7.0) < 100);
    server.run("kill @e[type=cat]");
    let cat = tame(&mut server, ada, "cat", "cod");
    server.equip("Ada", &["lime_dye"]);
    server.use_entity(ada, cat);
    assert_eq!([server.figure("cat", "CollarColor"), server.figure("cat", "Sitting")], [5.0, 1.0]);
}

#[test]
fn squid_and_fish_swim_in_their_pond_and_choke_on_land() {
    let (mut server, ada) = TestServer::arena();
    server.build(&["2 -63 -3 8 -61 3 water"]);
    let kinds = ["squid", "glow_squid", "cod", "salmon", "tropical_fish"];
    for kind in kinds {
        server.summon(&format!("{kind} 5 -62 0"));
    }
    server.ticks(600);
    for kind in kinds {
        let at = server.spot(kind);
        assert!(at.y < -60.0 && at.distance([5.5, -62.0, 0.5].into()) > 0.3, "{kind} {at}");
    }
    let squid = server.summon("squid -2 -60 0");
    server.seen(ada);
    server.hit(ada, squid);
    server.ticks(2);
    assert_eq!(server.seen(ada).count(packet_id::PARTICLE_S2C), 1);
    server.summon("cod -15 -60 0");
    assert!((300..400).contains(&server.ticks_until(|server| server.number_of("cod") == 1)));
}

#[test]
fn a_pufferfish_swells_and_stings_and_a_fish_travels_in_a_bucket() {
    let (mut server, ada) = TestServer::arena();
    server.build(&["0 -61 0 water"]);
    server.run("tp Ada 0 -61 0");
    server.summon("pufferfish 0 -61 0");
    server.ticks_until(|server| server.effect_level(ada, "poison") == 1);
    server.run("tp Ada 9 -60 9");
    let fish = server.summon("tropical_fish 10 -60 9 {Variant:65536,CustomName:'\"Nemo\"'}");
    server.equip("Ada", &["water_bucket"]);
    server.use_entity(ada, fish);
    assert_eq!(
        (server.number_of("tropical_fish"), server.held(ada).unwrap().item),
        (0, ItemKind::TropicalFishBucket)
    );
    server.look(ada, 0.0, 60.0);
    server.use_item(ada);
    let nbt = &server.saved("tropical_fish")[0];
    assert_eq!((nbt.int("Variant"), nbt.string("CustomName")), (Some(65_536), Some("\"Nemo\"")));
    assert_eq!(server.held(ada).unwrap().item, ItemKind::Bucket);
}

#[test]
fn a_lead_draws_a_cow_ties_it_to_a_fence_outlasts_a_restart_and_is_always_one_lead() {
    let (mut server, ada) = TestServer::arena();
    let leads = |server: &mut TestServer, bot| {
        let tied = server.saved("cow")[0].contains_key("Leash");
        [server.carried(bot, ItemKind::Lead), u32::from(tied), server.dropped(ItemKind::Lead)]
    };
    let cow = server.summon("cow 2 -60 0");
    server.equip("Ada", &["lead"]);
    server.use_entity(ada, cow);
    server.run("tp Ada -6 -60 0");
    assert!(server.ticks_until(|server| server.spot("cow").x < -2.0) < 60);
    server.build(&["-6 -60 2 oak_fence"]);
    server.tap(ada, [-6, -60, 2]);
    server.run("tp Ada 20 -60 0");
    server.restart();
    let ada = server.join("Ada");
    server.ticks(600);
    assert!(server.spot("cow").distance([-5.5, -60.0, 2.5].into()) < 7.0);
    assert_eq!((leads(&mut server, ada), server.number_of("leash_knot")), ([0, 1, 0], 1));
    assert!(server.seen(ada).count(packet_id::ENTITY_ATTACH_S2C) > 0);
    server.build(&["-6 -60 2 air"]);
    server.ticks(110);
    assert_eq!((leads(&mut server, ada), server.number_of("leash_knot")), ([0, 0, 1], 0));

    server.run("tp @e[type=!player] 20 -60 0");
    server.ticks(20);
    let cow = server.entities("cow")[0].0;
    server.use_entity(ada, cow);
    assert_eq!(leads(&mut server, ada), [0, 1, 0]);
    server.run("tp Ada 0 -60 0");
    assert_eq!(leads(&mut server, ada), [0, 0, 1]);
}

#[test]
fn a_mooshroom_gives_stew_and_mushrooms_a_name_tag_names_and_lightning_turns_a_pig() {
    let (mut server, ada) = TestServer::arena();
    let mooshroom = server.summon(&format!("mooshroom 3 -60 0 {{{ROOTED}}}"));
    for item in ["name_tag{display:{Name:'\"Moo\"'}}", "bowl", "shears"] {
        server.equip("Ada", &[item]);
        server.use_entity(ada, mooshroom);
        assert_eq!(server.carried(ada, ItemKind::MushroomStew), u32::from(item == "bowl"));
    }
    assert_eq!(
        (server.saved("cow")[0].string("CustomName"), server.dropped(ItemKind::RedMushroom)),
        (Some("\"Moo\""), 5)
    );
    server.summon("pig 20 -60 0");
    server.summon("lightning_bolt 20 -60 0");
    server.ticks(2);
    assert_eq!([server.number_of("pig"), server.number_of("zombified_piglin")], [0, 1]);
}
