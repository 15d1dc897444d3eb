//! Bows, crossbows, tridents, what is thrown, fishing and fireworks.

use skyholm_data::protocol::packets::play::{
    EntitySpawnS2c, EntityTrackerUpdateS2c, EntityVelocityUpdateS2c,
};
use skyholm_data::{CompoundExt, ItemKind, ItemStackExt};
use skyholm_game::Effects;
use skyholm_net::Intent;

use crate::harness::{Bot, TestServer, enchantment};

/// Ada looks east at Bo, who stands three blocks off.
fn range(items: &[&str]) -> (TestServer, Bot, Bot) {
    let (mut server, ada) = TestServer::field();
    let bo = server.join("Bo");
    server.run("tp Bo 3 -60 0");
    server.equip("Ada", items);
    server.look(ada, -90.0, 5.0);
    server.ticks(60);
    (server, ada, bo)
}

fn enchanted(item: &str, name: &str, level: u8) -> String {
    format!("{item}{}", enchantment(name, level))
}

/// Of a bow drawn just short of a critical hit: 2.8 blocks a tick.
fn damage_of(bow: &str) -> f32 {
    let (mut server, ada, bo) = range(&[bow, "arrow"]);
    server.draw_for(ada, 19);
    server.ticks(3);
    20.0 - server.vitals(bo).health
}

#[test]
fn an_arrow_hurts_by_its_speed_and_more_with_power() {
    assert_eq!(damage_of("bow"), 6.0);
    // Power V makes 2 a block into 5.
    assert!((14.0..=15.0).contains(&damage_of(&enchanted("bow", "power", 5))));
}

#[test]
fn flame_burns_punch_throws_and_a_tipped_arrow_carries_its_potion() {
    let bow = r#"bow{Enchantments:[{id:"flame",lvl:1s},{id:"punch",lvl:2s}]}"#;
    let (mut server, ada, bo) = range(&[bow, "tipped_arrow{Potion:slowness}"]);
    server.draw_for(ada, 19);
    server.ticks(3);
    let entity = server.entity(bo);
    assert!(
        server.vitals(bo).fire > 90 && server.world().get::<Effects>(entity).unwrap().level("slowness") == 1
    );
    assert!(server.seen(bo).all::<EntityVelocityUpdateS2c>().last().unwrap().velocity[0] > 8000);
}

#[test]
fn an_arrow_sticks_outlasts_a_restart_and_is_picked_up_but_one_from_infinity_is_not() {
    for (bow, left) in [("bow".into(), 0), (enchanted("bow", "infinity", 1), 1)] {
        let (mut server, ada) = TestServer::field();
        server.build(&["6 -60 -1 6 -57 1 target"]);
        server.equip("Ada", &[&bow, "arrow"]);
        server.look(ada, -90.0, 0.0);
        server.draw_for(ada, 20);
        assert_eq!((server.carried(ada, ItemKind::Arrow), server.held(ada).unwrap().damage()), (left, 1));
        server.ticks_until(|server| !server.is([6, -59, 0], "target[power=0]"));
        server.restart();
        let ada = server.join("Ada");
        server.run("tp Ada 5 -60 0");
        assert_eq!((server.carried(ada, ItemKind::Arrow), server.entities("arrow").len() as u32), (1, left));
    }
}

#[test]
fn a_crossbow_loads_in_twenty_five_ticks_less_with_quick_charge_and_multishot_costs_one_arrow() {
    let cases = [
        ("crossbow".into(), 25, 1),
        (enchanted("crossbow", "quick_charge", 3), 10, 1),
        (enchanted("crossbow", "multishot", 1), 25, 3),
    ];
    for (crossbow, ticks, shot_count) in cases {
        let (mut server, ada) = TestServer::field();
        server.equip("Ada", &[&crossbow, "arrow 2"]);
        for (drawn, left) in [(ticks - 1, 2), (ticks, 1)] {
            server.draw_for(ada, drawn);
            assert_eq!(server.carried(ada, ItemKind::Arrow), left);
        }
        server.use_item(ada);
        assert_eq!(
            (server.entities("arrow").len(), server.held(ada).unwrap().number("Charged")),
            (shot_count, 0)
        );
    }
}

#[test]
fn piercing_goes_through_one_player_to_the_next() {
    for (level, is_hit) in [(0, false), (1, true)] {
        let (mut server, ada, _) = range(&[&enchanted("crossbow", "piercing", level), "arrow"]);
        let cy = server.join("Cy");
        server.run("tp Cy 5 -60 0");
        server.ticks(60);
        server.draw_for(ada, 25);
        server.use_item(ada);
        server.ticks(5);
        assert_eq!(server.vitals(cy).health < 20.0, is_hit);
    }
}

#[test]
fn a_trident_deals_eight_comes_back_with_loyalty_and_calls_lightning_with_channeling() {
    let (mut server, ada, bo) = range(&[&enchanted("trident", "loyalty", 3)]);
    server.draw_for(ada, 10);
    assert_eq!(server.carried(ada, ItemKind::Trident), 0);
    server.ticks_until(|server| server.carried(ada, ItemKind::Trident) == 1);
    assert_eq!(
        (server.vitals(bo).health, server.held(ada).unwrap().damage(), server.entities("trident").len()),
        (12.0, 1, 0)
    );

    server.run("weather thunder");
    server.ticks(100);
    server.equip("Ada", &[&enchanted("trident", "channeling", 1)]);
    server.draw_for(ada, 10);
    server.ticks_until(|server| !server.entities("lightning_bolt").is_empty());
    // Riptide throws its holder, in the rain, and so stays in the hand.
    server.equip("Ada", &[&enchanted("trident", "riptide", 1)]);
    server.draw_for(ada, 10);
    assert_eq!(server.held(ada).unwrap().damage(), 1);
}

#[test]
fn a_pearl_carries_its_thrower_for_five_damage_and_not_twice_in_a_second() {
    let (mut server, ada) = TestServer::field();
    server.equip("Ada", &["ender_pearl 3"]);
    server.look(ada, -90.0, 0.0);
    (0..2).for_each(|_| server.use_item(ada));
    server.ticks(20);
    assert!(server.position(ada)[0] > 10.0 && (server.position(ada)[1] + 60.0).abs() < 0.1);
    assert_eq!((server.vitals(ada).health, server.carried(ada, ItemKind::EnderPearl)), (15.0, 2));
}

#[test]
fn snowballs_eggs_and_bottles_burst_and_a_bottle_leaves_experience() {
    let (mut server, ada) = TestServer::field();
    server.look(ada, -90.0, -20.0);
    for item in ["snowball", "egg", "experience_bottle"] {
        server.equip("Ada", &[item]);
        server.use_item(ada);
        assert_eq!((server.entities(item).len(), server.held(ada)), (1, None));
        server.run(&format!(
            "data merge entity @e[type={item},limit=1] {{Pos:[12d,-52d,0d],Motion:[0d,-1d,0d]}}"
        ));
        server.ticks_until(|server| server.entities(item).is_empty());
    }
    assert!(!server.entities("experience_orb").is_empty());
}

#[test]
fn a_fish_bites_sooner_with_lure_and_only_a_bite_is_a_catch() {
    let (mut server, ada) = TestServer::field();
    server.build(&["1 -63 -5 14 -61 5 water"]);
    server.equip("Ada", &[&enchanted("fishing_rod", "lure", 3)]);
    server.look(ada, -90.0, 10.0);
    server.use_item(ada);
    server.ticks(15);
    server.use_item(ada);
    assert!(server.entities("item").is_empty() && server.entities("fishing_bobber").is_empty());
    for count in 1..=5 {
        server.seen(ada);
        server.use_item(ada);
        let bobber =
            server.seen(ada).all::<EntitySpawnS2c>().into_iter().find(|spawn| spawn.kind.0 == 123).unwrap();
        let ticks = server.ticks_until(|server| {
            let seen = server.seen(ada);
            // Field 9, a boolean, is true.
            seen.all::<EntityTrackerUpdateS2c>()
                .iter()
                .any(|update| update.entity_id == bobber.entity_id && update.metadata.0 == [9, 8, 1, 255])
        });
        assert!(ticks < 600 - 300 + 80 + 30, "{ticks}");
        server.use_item(ada);
        assert_eq!((server.entities("item").len(), server.held(ada).unwrap().damage()), (1, count));
        server.ticks_until(|server| server.entities("item").is_empty());
    }
}

#[test]
fn treasure_needs_open_water_and_luck_makes_it_likelier() {
    use rand::SeedableRng;
    let (mut server, _) = TestServer::lab();
    let mut count_treasure = |is_in_open_water, luck| {
        let (context, mut rng) = (
            skyholm_game::loot::LootContext { is_in_open_water, luck, ..Default::default() },
            rand::rngs::StdRng::seed_from_u64(1),
        );
        let catches = (0..6000).flat_map(|_| {
            skyholm_game::loot::roll(server.world(), "gameplay/fishing", &context, &mut rng).unwrap()
        });
        catches.filter(|stack| stack.item == ItemKind::Saddle).count()
    };
    // One treasure in six is a saddle. Treasure is 5 % of catches, and with Luck of the Sea III 11.3 %.
    assert_eq!(count_treasure(false, 3.0), 0);
    assert!((30..75).contains(&count_treasure(true, 0.0)) && (85..145).contains(&count_treasure(true, 3.0)));
}

#[test]
fn a_star_and_gunpowder_make_rockets_that_rise_and_burst() {
    let (mut server, ada) = TestServer::field();
    for (items, made) in [
        (&["gunpowder", "red_dye", "feather"][..], ItemKind::FireworkStar),
        (&["paper", "gunpowder"], ItemKind::FireworkRocket),
    ] {
        items.iter().for_each(|item| _ = server.run(&format!("give Ada {item}")));
        for cell in 0..3 {
            server.click_slot(ada, 1 + cell, cell as i8, 2);
        }
        server.click_slot(ada, 0, 0, 2);
        assert_eq!(server.held(ada).unwrap().item, made);
    }
    let design = server.held(ada).unwrap().nbt.unwrap().take_child("Fireworks").unwrap();
    assert_eq!(design, crate::harness::snbt("{Flight:1b,Explosions:[{Type:4b,Colors:[I;11743532]}]}"));
    server.send(ada, Intent::CloseWindow);
    server.tap(ada, [2, -61, 0]);
    server.ticks(15);
    assert!(server.entities("firework_rocket")[0].1.position.y > -56.0);
    assert!((5..=17).contains(&server.ticks_until(|server| server.entities("firework_rocket").is_empty())));
    assert_eq!(server.carried(ada, ItemKind::FireworkRocket), 2);
}

#[test]
fn an_arrow_that_nobody_can_pick_up_falls_with_its_block_and_lasts_a_minute() {
    let (mut server, _) = TestServer::field();
    server.build(&["6 -56 6 stone"]);
    server.summon("arrow 6 -54 6 {pickup:0b}");
    server.ticks(40);
    assert_eq!(server.spot("arrow").y.round(), -55.0);
    server.build(&["6 -56 6 air"]);
    server.ticks(40);
    assert_eq!(server.spot("arrow").y.round(), -60.0);
    server.ticks(1080);
    assert_eq!(server.number_of("arrow"), 1);
    server.ticks(140);
    assert_eq!(server.number_of("arrow"), 0);
}
