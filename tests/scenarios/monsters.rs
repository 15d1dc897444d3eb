//! What marks each monster out. The figures are vanilla's, on Normal.

use skyholm_data::{CompoundExt, ItemKind};
use skyholm_net::Intent;

use crate::harness::{ROOTED, TestServer};

#[test]
fn the_undead_burn_by_day_but_not_husks_nor_under_a_hat_or_a_roof() {
    let (mut server, _) = TestServer::zoo();
    server.run("time set noon");
    server.build(&["9 -57 9 stone"]);
    for line in ["zombie 3 -60 3", "skeleton 3 -60 -3", "phantom 3 -50 3", "husk -3 -60 3", "drowned 9 -60 9"]
    {
        server.summon(&format!("{line} {{{ROOTED}}}"));
    }
    server.summon("zombie_villager -3 -60 -3 {ArmorItems:[{},{},{},{id:iron_helmet,Count:1b}]}");
    server.ticks(40);
    let kinds = ["zombie", "skeleton", "phantom", "husk", "drowned", "zombie_villager"];
    assert_eq!(kinds.map(|kind| server.figure(kind, "Fire") > 0.0), [true, true, true, false, false, false]);
}

#[test]
fn a_husk_starves_a_cave_spider_poisons_and_a_wither_skeleton_withers() {
    for (kind, damage, effect) in
        [("husk", 3.0, "hunger"), ("cave_spider", 2.0, "poison"), ("wither_skeleton", 8.0, "wither")]
    {
        let (mut server, ada) = TestServer::arena();
        server.summon(&format!("{kind} 6 -60 0"));
        assert_eq!(server.next_wound(ada), damage, "{kind}");
        assert_eq!(server.effect_level(ada, effect), 1, "{kind}");
    }
}

#[test]
fn under_water_a_husk_becomes_a_zombie_and_that_a_drowned_with_the_same_name_and_gear() {
    let (mut server, _) = TestServer::zoo();
    server.pen([5, 5], 0);
    server.build(&["5 -60 5 5 -58 5 water"]);
    server.summon(
        "husk 5 -60 5 {CustomName:'\"Bob\"',HandItems:[{id:diamond,Count:1b},{}],HandDropChances:[2f,0f]}",
    );
    for kind in ["zombie", "drowned"] {
        assert!((860..940).contains(&server.ticks_until(|server| server.number_of(kind) == 1)));
    }
    assert_eq!(server.saved("drowned")[0].string("CustomName"), Some("\"Bob\""));
    assert_eq!(server.dropped(ItemKind::Diamond), 0);
    server.run("kill @e[type=drowned]");
    assert_eq!(server.dropped(ItemKind::Diamond), 1);
}

#[test]
fn a_drowned_swims_up_to_its_target_and_throws_a_trident_that_nobody_gets() {
    let (mut server, ada) = TestServer::arena();
    server.build(&["-4 -60 -4 4 -54 4 glass"]);
    server.build(&["-3 -60 -3 3 -54 3 water", "0 -55 0 glass"]);
    server.run("tp Ada 0 -54 0");
    server.summon("drowned 3 -60 3");
    assert_eq!(server.next_wound(ada), 3.0);
    server.run("kill @e[type=drowned]");
    server.run("tp Ada 10 -60 10");
    server.summon("drowned 18 -60 10 {HandItems:[{id:trident,Count:1b},{}]}");
    assert_eq!(server.next_wound(ada), 8.0);
    server.ticks(40);
    assert_eq!(server.carried(ada, ItemKind::Trident), 0);
}

#[test]
fn on_hard_a_villager_whom_a_zombie_kills_rises_as_one() {
    let (mut server, _) = TestServer::zoo();
    server.run("difficulty hard");
    server.summon(&format!("villager 5 -60 5 {{{ROOTED},VillagerData:{{profession:\"minecraft:mason\"}}}}"));
    server.summon("zombie 8 -60 5");
    server.ticks_until(|server| server.number_of("zombie_villager") == 1);
    assert_eq!(
        server.saved("zombie_villager")[0].child("VillagerData").unwrap().string("profession"),
        Some("minecraft:mason")
    );
}

#[test]
fn a_skeleton_shoots_from_afar_and_a_strays_arrows_slow() {
    for (kind, slowness) in [("skeleton", 0), ("stray", 1)] {
        let (mut server, ada) = TestServer::arena();
        server.summon(&format!("{kind} 10 -60 0"));
        assert!((3.0..=5.0).contains(&server.next_wound(ada)));
        assert!(server.spot(kind).x > 6.0);
        assert_eq!(server.effect_level(ada, "slowness"), slowness);
    }
}

#[test]
fn a_creeper_that_a_skeleton_kills_leaves_a_disc() {
    let (mut server, _) = TestServer::arena();
    server.summon("creeper 7 -60 0 {NoAI:1b,Health:1f}");
    server.summon(&format!("skeleton 10 -60 0 {{{ROOTED}}}"));
    server.ticks_until(|server| server.number_of("creeper") == 0);
    assert!(
        server.saved("item").iter().any(|own| own
            .child("Item")
            .unwrap()
            .string("id")
            .unwrap()
            .contains("music_disc"))
    );
}

#[test]
fn a_spider_climbs_a_wall_at_night_and_leaves_a_player_alone_by_day() {
    let (mut server, ada) = TestServer::arena();
    server.run("time set noon");
    server.build(&["-1 -60 -1 1 -56 1 stone"]);
    server.run("tp Ada 1 -55 0");
    server.pen([9, 0], 2);
    server.summon("spider 9 -60 0");
    server.ticks(200);
    assert_eq!(server.spot("spider").y, -60.0);
    server.run("time set midnight");
    assert_eq!(server.next_wound(ada), 2.0);
    assert!(server.spot("spider").y > -57.0);
}

#[test]
fn a_creeper_swells_for_a_second_and_a_half_and_breaks_blocks_only_with_mob_griefing() {
    for griefs in [true, false] {
        let (mut server, ada) = TestServer::arena();
        server.run(&format!("gamerule mobGriefing {griefs}"));
        server.summon("creeper 3 -60 0");
        assert!((30..60).contains(&server.ticks_until(|server| server.number_of("creeper") == 0)));
        assert!(server.vitals(ada).health < 15.0);
        assert_eq!(server.count_blocks([0, -61, -2], [5, -61, 2], "air") > 0, griefs);
        assert_eq!(server.dropped(ItemKind::Gunpowder), 0);
    }
}

#[test]
fn a_creeper_calms_down_flees_a_cat_and_is_charged_by_lightning_and_lit_by_hand() {
    let (mut server, ada) = TestServer::arena();
    let creeper = server.summon(&format!("creeper 2 -60 0 {{{ROOTED}}}"));
    server.ticks(15);
    server.run("tp Ada -9 -60 0");
    server.ticks(60);
    server.run("gamemode creative Ada");
    server.run("gamerule doFireTick false");
    server.summon("lightning_bolt 2 -60 0");
    server.summon("zombie 3 -60 0 {NoAI:1b}");
    server.run("tp Ada 0 -60 0");
    server.equip("Ada", &["flint_and_steel"]);
    server.use_entity(ada, creeper);
    server.ticks_until(|server| server.number_of("creeper") == 0);
    assert_eq!(server.dropped(ItemKind::ZombieHead), 1);

    server.summon("cat 20 -60 20 {NoAI:1b}");
    server.summon("creeper 21 -60 20");
    assert!(
        server.ticks_until(|server| server.spot("creeper").distance([20.5, -60.0, 20.5].into()) > 6.0) < 100
    );
}

#[test]
fn an_enderman_attacks_one_who_stares_unless_they_wear_a_pumpkin() {
    let (mut server, ada) = TestServer::arena();
    server.run("gamerule mobGriefing false");
    server.summon(&format!("enderman 0 -60 2 {{{ROOTED}}}"));
    server.run("tp @e[type=enderman] 0.5 -60 1.7");
    server.look(ada, 180.0, 0.0);
    server.ticks(60);
    server.equip("Ada", &["carved_pumpkin"]);
    server.click_slot(ada, 5, 0, 2);
    server.look(ada, 0.0, -38.0);
    server.ticks(60);
    assert_eq!(server.vitals(ada).health, 20.0);
    server.run("clear Ada");
    assert_eq!(server.next_wound(ada), 7.0);
}

#[test]
fn an_enderman_dodges_arrows_flees_water_and_carries_a_block_that_is_never_lost() {
    let (mut server, _) = TestServer::zoo();
    server.summon("enderman 5 -60 5");
    server.summon("arrow 5 -56.5 5 {Motion:[0d,-2d,0d]}");
    server.ticks(3);
    assert_eq!(server.figure("enderman", "Health"), 40.0);
    assert!(server.spot("enderman").distance([5.5, -60.0, 5.5].into()) > 1.0);

    server.pen([-5, -5], 0);
    server.build(&["-5 -60 -5 water"]);
    server.run("tp @e[type=enderman] -5 -60 -5");
    server.ticks(30);
    assert!((36.0..40.0).contains(&server.figure("enderman", "Health")));

    server.build(&["8 -60 8 14 -58 14 melon"]);
    server.build(&["11 -60 11 11 -58 11 air"]);
    server.run("tp @e[type=enderman] 11 -60 11");
    server.ticks_until(|server| server.saved("enderman")[0].contains_key("carriedBlockState"));
    server.run("kill @e[type=enderman]");
    assert_eq!(
        (server.count_blocks([8, -60, 8], [14, -58, 14], "melon"), server.dropped(ItemKind::Melon)),
        (143, 1)
    );
}

#[test]
fn slimes_and_magma_cubes_hop_hurt_by_their_size_and_split() {
    for (kind, damage) in [("slime", 4.0), ("magma_cube", 6.0)] {
        let (mut server, ada) = TestServer::arena();
        server.summon(&format!("{kind} 8 -60 0 {{Size:3}}"));
        assert_eq!(server.figure(kind, "Health"), 16.0);
        server.ticks_until(|server| server.spot(kind).y > -59.0);
        assert_eq!(server.next_wound(ada), damage);
        server.run("gamemode spectator Ada");
        for size in [1.0, 0.0] {
            let parents = server.number_of(kind);
            server.run(&format!("kill @e[type={kind}]"));
            assert!((2 * parents..=4 * parents).contains(&server.number_of(kind)));
            assert!(server.saved(kind).iter().all(|own| own.float("Size") == Some(size)));
        }
        assert_eq!(server.dropped(ItemKind::SlimeBall), 0);
        server.run(&format!("kill @e[type={kind}]"));
        assert_eq!((server.number_of(kind), server.dropped(ItemKind::SlimeBall) > 0), (0, kind == "slime"));
    }
}

#[test]
fn a_witch_throws_poison_and_drinks_against_fire() {
    let (mut server, ada) = TestServer::arena();
    server.summon("witch 6 -60 0");
    server.ticks_until(|server| server.effect_level(ada, "poison") == 1);
    server.run("gamemode creative Ada");
    server.run("data merge entity @e[type=witch,limit=1] {Fire:600s}");
    let is_proof = |server: &mut TestServer| {
        server.saved("witch")[0].children("ActiveEffects").iter().any(|own| own.int("Id") == Some(12))
    };
    server.ticks_until(is_proof);
    server.ticks_until(|server| server.figure("witch", "Health") == 26.0);
}

#[test]
fn a_phantom_circles_overhead_and_then_dives() {
    let (mut server, ada) = TestServer::arena();
    server.summon("phantom 0 -45 0");
    server.ticks(120);
    assert!(server.spot("phantom").y > -52.0);
    assert_eq!(server.next_wound(ada), 6.0);
    server.ticks(100);
    assert!(server.spot("phantom").y > -54.0);
}

#[test]
fn a_silverfish_hides_in_stone_comes_out_when_that_breaks_and_calls_others() {
    let (mut server, ada) = TestServer::zoo();
    server.build(&["2 -61 -1 4 -59 1 stone"]);
    server.build(&["3 -60 0 air"]);
    server.summon("silverfish 3 -60 0");
    server.ticks_until(|server| server.number_of("silverfish") == 0);
    assert_eq!(server.count_blocks([2, -61, -1], [4, -59, 1], "infested_stone"), 1);
    server.run("gamemode survival Ada");
    server.build(&["0 -60 2 infested_cobblestone"]);
    server.dig_for(ada, [0, -60, 2], 110);
    let first = server.entities("silverfish")[0].0;
    server.hit(ada, first);
    server.ticks(3);
    assert_eq!(server.number_of("silverfish"), 2);
}

#[test]
fn a_blaze_fires_three_charges_and_is_hurt_by_snowballs_but_not_by_lava() {
    let (mut server, ada) = TestServer::arena();
    server.run("gamerule mobGriefing false");
    server.summon(&format!("blaze 0 -60 8 {{{ROOTED}}}"));
    let mut charges = std::collections::BTreeSet::new();
    for _ in 0..130 {
        server.ticks(1);
        charges.extend(server.entities("small_fireball").into_iter().map(|own| own.0));
    }
    assert_eq!(charges.len(), 3);
    assert!(server.vitals(ada).fire > 0);
    assert_eq!(server.count_blocks([-8, -60, -20], [8, -60, 8], "fire"), 0);
    server.summon("snowball 0 -57 8");
    server.build(&["0 -60 8 lava"]);
    server.ticks(20);
    assert_eq!(server.figure("blaze", "Health"), 17.0);
}

#[test]
fn a_ghasts_fireball_explodes_and_kills_it_when_it_is_hit_back() {
    let (mut server, ada) = TestServer::arena();
    server.summon(&format!("ghast 0 -60 20 {{{ROOTED}}}"));
    server.next_wound(ada);
    assert!(
        server.count_blocks([-3, -61, -3], [3, -61, 3], "air")
            + server.count_blocks([-3, -60, -3], [3, -60, 3], "fire")
            > 0
    );
    server.run("tp Ada 0 -60 5");
    server.look(ada, 0.0, 0.0);
    server
        .ticks_until(|server| server.entities("fireball").first().is_some_and(|own| own.1.position.z < 9.0));
    let fireball = server.entities("fireball")[0].0;
    server.send(ada, Intent::Attack(fireball));
    assert!(server.ticks_until(|server| server.number_of("ghast") == 0) < 20);
}

#[test]
fn zombified_piglins_keep_the_peace_until_one_is_hit_and_then_all_bear_a_grudge() {
    for forgives in [true, false] {
        let (mut server, ada) = TestServer::arena();
        server.run(&format!("gamerule forgiveDeadPlayers {forgives}"));
        let first = server.summon(&format!("zombified_piglin 3 -60 0 {{{ROOTED}}}"));
        server.summon("zombified_piglin -5 -60 0");
        server.ticks(100);
        assert_eq!(server.vitals(ada).health, 20.0);
        server.hit(ada, first);
        assert_eq!(server.next_wound(ada), 8.0);
        server.ticks_until(|server| server.vitals(ada).health == 0.0);
        server.ticks(45);
        assert!(
            server.saved("zombified_piglin").iter().all(|own| (own.int("AngerTime") == Some(0)) == forgives)
        );
    }
}

#[test]
fn with_universal_anger_a_grudge_is_against_anyone() {
    let (mut server, ada) = TestServer::arena();
    server.summon("zombified_piglin 3 -60 0 {AngerTime:600,AngryAt:[I;1,2,3,4]}");
    server.ticks(100);
    assert_eq!(server.vitals(ada).health, 20.0);
    server.run("gamerule universalAnger true");
    assert_eq!(server.next_wound(ada), 8.0);
}

#[test]
fn a_guardian_holds_its_beam_for_four_seconds_and_its_spikes_hurt_and_an_elder_tires() {
    let (mut server, ada) = TestServer::arena();
    server.build(&["2 -61 -1 4 -61 1 water"]);
    let guardian = server.summon(&format!("guardian 3 -60.5 0 {{{ROOTED}}}"));
    assert!((80..100).contains(&server.ticks_until(|server| server.vitals(ada).health == 13.0)));
    server.hit(ada, guardian);
    assert_eq!(server.vitals(ada).health, 11.0);
    server.run("kill @e[type=guardian]");
    server.run("effect give Ada resistance infinite 4");
    server.summon("elder_guardian 20 -60 0");
    server.ticks_until(|server| server.effect_level(ada, "mining_fatigue") == 3);
}
