//! Nothing from outside touches a protected place.

use skyholm_data::ItemKind;

use crate::harness::{Bot, TestServer};

/// The first block of Ada's claim, whose cell is 64 blocks wide. The spawn's cell, before it, is nobody's.
const EDGE: i32 = 48;

/// A floor at y 99 across the claim's edge, with Bo, who has no team, on the outside.
fn border() -> (TestServer, Bot) {
    let mut server = TestServer::with_islands(&[("world.json5", "{islandDistance: 64}")]).started();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    server.command(ada, "skyblock create");
    server.run(&format!("fill {} 99 0 {} 99 15 bedrock", EDGE - 12, EDGE + 12));
    server.run(&format!("tp Bo {} 100 14", EDGE - 3));
    server.ticks(60);
    (server, bo)
}

fn at(offset: i32, rest: &str) -> String {
    format!("{} 100 {rest}", EDGE + offset)
}

#[test]
fn water_stops_at_a_claim_but_may_leave_it() {
    let (mut server, _) = border();
    server.build(&[at(-2, "7 water")]);
    server.ticks(60);
    assert_eq!([-1, 0].map(|offset| server.is([EDGE + offset, 100, 7], "water")), [true, false]);
    server.build(&[at(-2, "7 air"), at(1, "7 water")]);
    server.ticks(100);
    server.assert_is([EDGE - 3, 100, 7], "water");
}

#[test]
fn fire_does_not_cross() {
    let (mut server, _) = border();
    server.build(&[format!("{} 100 4 {} 102 8 white_wool", EDGE - 2, EDGE + 2), at(-3, "6 fire")]);
    server.ticks(2000);
    assert!(server.count_blocks([EDGE - 2, 100, 4], [EDGE - 1, 102, 8], "white_wool") < 20);
    assert_eq!(server.count_blocks([EDGE, 100, 4], [EDGE + 2, 102, 8], "white_wool"), 45);
}

#[test]
fn a_piston_neither_pushes_in_nor_pulls_out_and_a_hopper_or_dispenser_puts_nothing_in() {
    let (mut server, _) = border();
    let apple = "{Items:[{Slot:0b,id:apple,Count:1b}]}";
    server.build(&[
        at(-2, "1 piston[facing=east]"),
        at(-1, "1 gold_block"),
        at(-3, "1 redstone_block"),
        at(-2, "4 sticky_piston[facing=east]"),
        at(0, "4 gold_block"),
        at(-3, "4 redstone_block"),
        at(-1, &format!("7 hopper[facing=east]{apple}")),
        at(0, "7 chest"),
        at(-1, "10 dispenser[facing=east]{Items:[{Slot:0b,id:lava_bucket,Count:1b}]}"),
        at(-2, "10 redstone_block"),
    ]);
    server.ticks(20);
    server.assert_is([EDGE - 1, 100, 4], "piston_head");
    server.build(&[at(-3, "4 air")]);
    server.ticks(20);
    server.assert_block([EDGE - 1, 100, 1], "gold_block");
    server.assert_block([EDGE, 100, 4], "gold_block");
    assert_eq!(server.stored([EDGE - 1, 100, 7], ItemKind::Apple), 1);
    assert_eq!(server.stored([EDGE - 1, 100, 10], ItemKind::LavaBucket), 1);
}

#[test]
fn a_hopper_minecart_from_outside_takes_nothing() {
    let (mut server, bo) = border();
    server.build(&[
        format!("{} 100 14 {} 100 14 powered_rail[shape=east_west]", EDGE - 2, EDGE + 4),
        at(5, "14 stone"),
        at(0, "13 redstone_block"),
        format!("{} 101 14 chest{{Items:[{{Slot:0b,id:apple,Count:9b}}]}}", EDGE + 2),
    ]);
    server.equip("Bo", &["hopper_minecart"]);
    server.tap(bo, [EDGE - 2, 100, 14]);
    server.walk(bo, [f64::from(EDGE) - 2.2, 100.0, 14.5]);
    server.ticks_until(|server| server.entities("hopper_minecart")[0].1.position.x > f64::from(EDGE + 4));
    assert_eq!(server.stored([EDGE + 2, 101, 14], ItemKind::Apple), 9);
}

#[test]
fn tnt_that_was_lit_outside_breaks_nothing_inside_even_if_it_gets_there() {
    let (mut server, _) = border();
    server.build(&[at(0, "4 dirt"), at(-2, "4 dirt"), at(-1, "4 tnt"), at(-1, "3 redstone_block")]);
    server.run(&format!("tp @e[type=tnt] {EDGE} 101 4"));
    server.run(&format!("summon item {} 100 5 {{Item:{{id:apple,Count:1b}}}}", EDGE + 1));
    server.ticks(90);
    assert_eq!([-2, 0].map(|offset| server.is([EDGE + offset, 100, 4], "dirt")), [false, true]);
    assert_eq!(server.dropped(ItemKind::Apple), 1);
}

#[test]
fn a_visitors_arrow_hurts_nobody_and_trips_nothing_even_after_he_has_left() {
    let (mut server, bo) = border();
    server
        .build(&[format!("{} 100 13 {} 103 15 target", EDGE + 8, EDGE + 8), at(1, "12 oak_pressure_plate")]);
    server.run(&format!("tp Ada {} 100 14", EDGE + 4));
    server.run(&format!("summon item_frame {} 101 13 {{Facing:4b,Item:{{id:apple,Count:1b}}}}", EDGE + 7));
    server.equip("Bo", &["bow", "arrow 3"]);
    for yaw in [-90.0, -96.0] {
        server.look(bo, yaw, 0.0);
        server.draw_for(bo, 20);
    }
    server.quit(bo);
    for _ in 0..20 {
        server.ticks(1);
        assert_eq!(server.count_blocks([EDGE + 8, 100, 13], [EDGE + 8, 103, 15], "target[power=0]"), 12);
    }
    assert!(!server.entities("arrow").is_empty() && server.dropped(ItemKind::Apple) == 0);
    assert!(server.run("data get entity Ada Health").contains("20.0"));
    let bo = server.join("Bo");
    server.run(&format!("tp Bo {} 100 12", EDGE + 1));
    server.walk(bo, [f64::from(EDGE) + 1.4, 100.0, 12.5]);
    server.assert_block([EDGE + 1, 100, 12], "oak_pressure_plate");
}

#[test]
fn the_spawns_protection_stops_blasts_growth_and_bone_meal_only_if_they_are_listed() {
    for (events, is_kept) in [("'explosions', 'crop_grow', 'apply_bonemeal'", true), ("'damage'", false)] {
        let mut server = TestServer::with_islands(&[(
            "spawn.json5",
            &format!("{{spawnProtectionRadius: 2, spawnProtectionEvents: [{events}]}}"),
        )])
        .started();
        let ada = server.join("Ada");
        server.build(&[
            "0 99 0 15 99 15 bedrock",
            "1 99 1 2 99 1 farmland",
            "1 100 1 2 100 1 wheat",
            "14 100 14 dirt",
        ]);
        server.run("tp Ada 3 100 3");
        server.equip("Ada", &["bone_meal"]);
        server.tap(ada, [1, 100, 1]);
        assert_eq!(server.is([1, 100, 1], "wheat[age=0]"), is_kept);
        server.run("gamerule randomTickSpeed 1000");
        server.run("summon tnt 13 100 14 {Fuse:1s}");
        server.ticks(300);
        assert_eq!([server.is([2, 100, 1], "wheat[age=0]"), !server.is([14, 100, 14], "air")], [is_kept; 2]);
    }
}

#[test]
fn a_starter_structure_stands_against_water_pistons_and_blasts() {
    let server = TestServer::stopped("level-type=flat\nspawn-protection=0");
    server.write(
        "config/starterstructure/schematics/post.snbt",
        crate::harness::structure([1, 2, 2], &[([0, 0, 0], "dirt"), ([0, 0, 1], "air")], ""),
    );
    let mut server = server.started();
    server.join("Ada");
    server.run("gamemode spectator Ada");
    let post = skyholm_world::Area::around([0, -60, 0].into(), 4)
        .positions()
        .find(|&at| at.y == -60 && server.is(at.into(), "dirt"))
        .unwrap();
    let near = |x: i32, z: i32, block: &str| format!("{} -60 {} {block}", post.x + x, post.z + z);
    server.build(&[near(-1, 0, "piston[facing=east]"), near(-2, 0, "redstone_block"), near(0, 2, "water")]);
    server.ticks(10);
    server.assert_block([post.x, -60, post.z + 1], "air");
    server.run(&format!("summon tnt {} -59 {} {{Fuse:1s}}", post.x, post.z - 2));
    assert!(!server.is(post.into(), "air") && server.is([post.x - 1, -60, post.z], "air"));
}
