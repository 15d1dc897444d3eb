use skyholm_data::{Hand, ItemKind};
use skyholm_net::Intent;

use crate::harness::{Bot, TestServer};

/// A survival player whose three seconds of safety after joining are over, and who does not heal.
fn survivor() -> (TestServer, Bot) {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server.run("gamerule naturalRegeneration false");
    server.ticks(60);
    (server, ada)
}

#[test]
fn a_fall_hurts_by_its_height_less_three() {
    for (effect, health) in [
        ("luck 60", 13.0),
        ("jump_boost 60 1", 15.0),
        ("resistance 60 4", 20.0),
        ("slow_falling", 20.0),
        ("levitation", 20.0),
    ] {
        let (mut server, ada) = survivor();
        server.run(&format!("effect give Ada {effect}"));
        server.fall_ten_blocks(ada);
        assert_eq!(server.vitals(ada).health, health, "with {effect}");
    }
}

#[test]
fn poison_stops_at_half_a_heart_and_wither_does_not() {
    for (effect, health) in [("poison", 1.0), ("wither", 0.0)] {
        let (mut server, ada) = survivor();
        server.run(&format!("effect give Ada {effect} 60 1"));
        server.ticks(600);
        assert_eq!(server.vitals(ada).health, health, "with {effect}");
    }
}

#[test]
fn bread_takes_32_ticks_to_eat_and_gives_five_food() {
    let (mut server, ada) = survivor();
    server.run("effect give Ada hunger 3 255");
    server.run("give Ada bread 2");
    server.ticks(70);
    let hungry = server.vitals(ada).food;
    assert!(hungry < 15);
    server.send(ada, Intent::UseItem { hand: Hand::Main, sequence: 1 });
    server.ticks(29);
    assert_eq!(server.vitals(ada).food, hungry);
    server.ticks(4);
    assert_eq!((server.vitals(ada).food, server.carried(ada, ItemKind::Bread)), (hungry + 5, 1));
}

#[test]
fn death_drops_the_inventory_unless_the_rule_keeps_it() {
    for (is_kept, expected) in [(false, [0, 5]), (true, [5, 0])] {
        let (mut server, _) = survivor();
        server.run(&format!("gamerule keepInventory {is_kept}"));
        server.run("give Ada diamond 5");
        server.run("spawnpoint Ada 12 -60 12");
        server.run("kill Ada");
        server.restart();
        let ada = server.join("Ada");
        server.send(ada, Intent::Respawn);
        server.ticks(8);
        assert_eq!([server.carried(ada, ItemKind::Diamond), server.dropped(ItemKind::Diamond)], expected);
        let [x, _, z] = server.position(ada);
        assert_eq!((server.vitals(ada).health, [x, z]), (20.0, [12.5, 12.5]));
    }
}

#[test]
fn effects_change_health_as_in_the_game() {
    // Each starts from 14 health, and is given the ticks that one step of it takes.
    for (effect, ticks, health, absorption) in [
        ("instant_health 1 0", 0, 18.0, 0.0),
        ("instant_damage 1 1", 0, 2.0, 0.0),
        ("regeneration 5 0", 100, 16.0, 0.0),
        ("absorption 9 1", 0, 14.0, 8.0),
    ] {
        let (mut server, ada) = survivor();
        server.run("effect give Ada instant_damage 1 0");
        server.ticks(20);
        server.run(&format!("effect give Ada {effect}"));
        server.ticks(ticks);
        let vitals = server.vitals(ada);
        assert_eq!((vitals.health, vitals.absorption), (health, absorption), "with {effect}");
    }
}

#[test]
fn surroundings_hurt_unless_an_effect_protects() {
    for (block, effect, ticks, is_hurt) in [
        ("water", "luck", 290, false),
        ("water", "luck", 330, true),
        ("water", "water_breathing", 330, false),
        ("water", "conduit_power", 330, false),
        ("lava", "luck", 2, true),
        ("lava", "fire_resistance", 40, false),
        ("stone", "luck", 2, true),
    ] {
        let (mut server, ada) = survivor();
        server.run(&format!("effect give Ada {effect} 60"));
        server.run(&format!("fill 0 -60 0 0 -59 0 {block}"));
        server.ticks(ticks);
        assert_eq!(server.vitals(ada).health < 20.0, is_hurt, "{ticks} ticks in {block} with {effect}");
    }
}

#[test]
fn a_totem_is_spent_in_place_of_a_life() {
    let (mut server, ada) = survivor();
    server.run("give Ada totem_of_undying");
    server.run("effect give Ada instant_damage 1 3");
    assert_eq!((server.held(ada), server.vitals(ada).absorption), (None, 8.0));
    assert!(server.vitals(ada).health >= 1.0);
}

#[test]
fn a_bed_skips_the_night_and_is_where_its_sleeper_respawns() {
    let (mut server, ada) = survivor();
    server.run("tp Ada 20 -60 0");
    server.run("give Ada red_bed");
    server.click(ada, [22, -61, 0], [0.5, 1.0, 0.5]);
    server.run("time set 14000");
    server.click(ada, [22, -60, 0], [0.5, 0.5, 0.0]);
    server.ticks(105);
    assert_eq!(server.world().resource::<skyholm::plugin::Level>().day_time() / 100, 240);
    server.run("kill Ada");
    server.send(ada, Intent::Respawn);
    server.ticks(8);
    assert!((21.0..24.0).contains(&server.position(ada)[0]));
}

#[test]
fn chorus_fruit_moves_its_eater_to_ground_nearby() {
    let (mut server, ada) = survivor();
    server.run("tp Ada 0.1 -60 0.1");
    server.run("give Ada chorus_fruit");
    server.send(ada, Intent::UseItem { hand: Hand::Main, sequence: 1 });
    server.ticks(34);
    let [x, y, z] = server.position(ada);
    assert!(x != 0.1 && x.abs() <= 8.0 && y == -60.0 && z.abs() <= 8.0, "{x} {y} {z}");
}
