//! What enchantments and effects do to a blow and to digging. The figures come from the game's formulas.

use skyholm_data::protocol::packets::play::EntityVelocityUpdateS2c;
use skyholm_data::{CompoundExt, Hand, ItemKind};
use skyholm_host::entity::Tracked;
use skyholm_net::Intent;

use crate::harness::{Bot, TestServer, enchantment};

fn enchanted(item: &str, name: &str, level: u8) -> String {
    format!("{item}{}", enchantment(name, level))
}

/// Ada strikes Bo once, fully charged, after these commands. Bo puts on what he was given.
fn duel(properties: &str, commands: &[String]) -> (TestServer, [Bot; 2]) {
    let mut server = TestServer::stopped(&format!("level-type=flat\n{properties}")).started();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    server.run("gamerule naturalRegeneration false");
    server.run("tp Bo 2 -60 0");
    commands.iter().for_each(|command| drop(server.run(command)));
    server.send(bo, Intent::UseItem { hand: Hand::Main, sequence: 1 });
    server.ticks(60);
    attack(&mut server, ada, bo);
    (server, [ada, bo])
}

fn attack(server: &mut TestServer, attacker: Bot, target: Bot) {
    let target = server.entity(target);
    let id = server.world().get::<Tracked>(target).unwrap().id();
    server.send(attacker, Intent::Attack(id));
}

#[test]
fn weapons_armour_and_effects_set_the_damage_of_a_blow() {
    let sword = || "give Ada iron_sword".to_owned();
    for (commands, damage) in [
        (vec![], 1.0),
        (vec![sword()], 6.0),
        (vec![format!("give Ada {}", enchanted("iron_sword", "sharpness", 5))], 9.0),
        (vec![sword(), "effect give Ada strength 60 1".into()], 12.0),
        (vec![sword(), "effect give Ada weakness 60".into()], 2.0),
        (vec![sword(), "effect give Bo resistance 60".into()], 4.8),
        (vec![sword(), "give Bo iron_chestplate".into()], 6.0 * (1.0 - 3.0 / 25.0)),
        (
            vec![sword(), format!("give Bo {}", enchanted("iron_chestplate", "protection", 4))],
            6.0 * 0.88 * 0.84,
        ),
    ] {
        let (mut server, [_, bo]) = duel("", &commands);
        let taken = 20.0 - server.vitals(bo).health;
        assert!((taken - damage).abs() < 0.001, "{taken} after {commands:?}");
    }
}

#[test]
fn without_pvp_a_blow_does_nothing() {
    let (mut server, [_, bo]) = duel("pvp=false", &[]);
    assert_eq!(server.vitals(bo).health, 20.0);
}

#[test]
fn fire_aspect_burns_on_and_thorns_strikes_back() {
    let (mut server, [ada, bo]) = duel(
        "",
        &[
            format!("give Ada {}", enchanted("iron_sword", "fire_aspect", 1)),
            format!("give Bo {}", enchanted("iron_chestplate", "thorns", 12)),
        ],
    );
    let struck = server.vitals(bo).health;
    server.ticks(100);
    assert!(server.vitals(bo).health <= struck - 2.0);
    assert_eq!(server.vitals(ada).health, 18.0);
}

#[test]
fn efficiency_haste_and_fatigue_set_the_time_for_obsidian() {
    // A diamond pickaxe digs at 8, and obsidian takes 50 * 30 divided by the speed.
    for (efficiency, effect, ticks) in
        [(0, "luck", 188), (5, "luck", 45), (0, "haste 99 1", 134), (0, "mining_fatigue 99", 625)]
    {
        let mut server = TestServer::survival();
        let ada = server.join("Ada");
        server.run("setblock 2 -60 0 obsidian");
        server.run(&format!("give Ada {}", enchanted("diamond_pickaxe", "efficiency", efficiency)));
        server.run(&format!("effect give Ada {effect}"));
        server.walk(ada, [0.5, -60.0, 0.5]);
        // The game allows a client to be 30 percent early.
        server.dig_for(ada, [2, -60, 0], ticks * 6 / 10);
        server.assert_block([2, -60, 0], "obsidian");
        server.dig_for(ada, [2, -60, 0], ticks * 8 / 10);
        server.assert_block([2, -60, 0], "air");
    }
}

#[test]
fn mending_spends_an_orb_on_two_points_of_wear_each() {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server.run(r#"give Ada iron_pickaxe{Damage:50,Enchantments:[{id:"minecraft:mending",lvl:1s}]}"#);
    server.run("summon experience_orb 0 -60 0 {Value:7s}");
    server.ticks(20);
    assert_eq!(server.held(ada).unwrap().nbt.unwrap().int("Damage"), Some(36));
}

#[test]
fn curses_keep_armour_on_and_take_it_at_death() {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server.run(&format!("give Ada {}", enchanted("iron_helmet", "binding_curse", 1)));
    server.shift_click(ada, 36);
    server.click_slot(ada, 5, 0, 2);
    assert_eq!(server.held(ada), None);
    server.run(&format!("give Ada {}", enchanted("iron_sword", "vanishing_curse", 1)));
    server.run("kill Ada");
    assert_eq!([ItemKind::IronHelmet, ItemKind::IronSword].map(|item| server.dropped(item)), [1, 0]);
}

/// Ada, past her three seconds of safety, wearing one enchanted piece.
fn wearing(item: &str, name: &str, level: u8) -> (TestServer, Bot) {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server.run("gamerule naturalRegeneration false");
    server.run(&format!("give Ada {}", enchanted(item, name, level)));
    server.shift_click(ada, 36);
    server.walk(ada, [0.5, -60.0, 0.5]);
    server.ticks(60);
    (server, ada)
}

#[test]
fn armour_s_enchantments_soften_surroundings() {
    // Leather boots alone take 0.8 percent off a hard hit.
    for (name, level, command, damage) in [
        ("fire_protection", 4, "setblock 0 -60 0 lava", 4.0 * 0.992 * (1.0 - 8.0 / 25.0)),
        ("feather_falling", 4, "setblock 0 -60 0 lava", 4.0 * 0.992),
        ("frost_walker", 1, "setblock 0 -61 0 magma_block", 0.0),
        ("unbreaking", 1, "setblock 0 -61 0 magma_block", 1.0 - 0.5 / 25.0),
    ] {
        let (mut server, ada) = wearing("leather_boots", name, level);
        server.run(command);
        let taken = 20.0 - server.vitals(ada).health;
        assert!((taken - damage).abs() < 0.001, "{taken} with {name}");
    }
}

#[test]
fn feather_falling_takes_twelve_percent_a_level_off_a_fall() {
    let (mut server, ada) = wearing("leather_boots", "feather_falling", 4);
    server.fall_ten_blocks(ada);
    assert!((server.vitals(ada).health - (20.0 - 7.0 * 0.52)).abs() < 0.001);
}

#[test]
fn respiration_three_makes_air_last_four_times_as_long() {
    let (mut server, ada) = wearing("leather_helmet", "respiration", 3);
    server.run("fill 0 -60 0 0 -59 0 water");
    server.ticks(600);
    assert!((100..200).contains(&server.vitals(ada).air));
}

#[test]
fn aqua_affinity_digs_under_water_as_on_land() {
    for (name, left) in [("aqua_affinity", "air"), ("unbreaking", "dirt")] {
        let (mut server, ada) = wearing("leather_helmet", name, 1);
        server.run("fill 0 -60 0 0 -59 0 water");
        server.run("setblock 3 -60 0 dirt");
        server.dig_for(ada, [3, -60, 0], 15);
        server.assert_block([3, -60, 0], left);
    }
}

#[test]
fn soul_speed_quickens_only_on_soul_blocks() {
    let (mut server, ada) = wearing("leather_boots", "soul_speed", 2);
    server.seen(ada);
    server.run("setblock 0 -61 0 soul_soil");
    assert!((server.seen(ada).attribute("movement_speed") - (0.1 + 0.03 * 1.7)).abs() < 1e-6);
    server.run("setblock 0 -61 0 stone");
    assert!((server.seen(ada).attribute("movement_speed") - 0.1).abs() < 1e-6);
}

#[test]
fn unbreaking_three_spares_three_uses_in_four() {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server.run(&format!("give Ada {}", enchanted("iron_hoe", "unbreaking", 3)));
    for _ in 0..200 {
        server.run("setblock 2 -61 0 dirt");
        server.click(ada, [2, -61, 0], [0.5, 1.0, 0.5]);
    }
    assert!((20..80).contains(&server.held(ada).unwrap().nbt.unwrap().int("Damage").unwrap()));
}

#[test]
fn knockback_throws_further() {
    let speeds = [0, 2].map(|level| {
        let sword = format!("give Ada {}", enchanted("iron_sword", "knockback", level));
        let (mut server, [_, bo]) = duel("", &[sword, "tp Ada 0 -60 0 -90 0".into()]);
        server.seen(bo).all::<EntityVelocityUpdateS2c>().last().unwrap().velocity[0]
    });
    assert!(speeds[0] > 0 && speeds[1] > 2 * speeds[0], "{speeds:?}");
}

#[test]
fn a_sweep_strikes_a_bystander_and_a_shield_stops_a_blow() {
    let sword = format!("give Ada {}", enchanted("iron_sword", "sweeping", 3));
    let (mut server, [_, bo]) =
        duel("", &[sword.clone(), "give Bo shield".into(), "tp Bo 2 -60 0 90 0".into()]);
    assert_eq!(server.vitals(bo).health, 20.0);

    let (mut server, [ada, bo]) = duel("", &[sword]);
    let cy = server.join("Cy");
    server.run("tp Cy 2 -60 1");
    server.run("tp Bo 2 -60 0");
    server.walk(ada, [0.5, -60.0, 0.5]);
    server.ticks(60);
    attack(&mut server, ada, bo);
    assert_eq!(server.vitals(cy).health, 20.0 - (1.0 + 6.0 * 0.75));
}
