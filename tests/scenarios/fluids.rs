//! Water, lava, ice and what falls, by vanilla's distances and timings.

use skyholm_data::{CompoundExt, ItemKind};

use crate::harness::{TestServer, enchantment};

#[test]
fn water_runs_seven_blocks_at_five_ticks_each_and_dries_when_its_source_goes() {
    let (mut server, _) = TestServer::lab();
    server.build(&["10 -60 10 water"]);
    for step in 1..=7 {
        assert_eq!(server.wait_for([10 + step, -60, 10], &format!("water[level={step}]")), 5);
    }
    server.ticks(40);
    // A diamond with 7 on each side of its middle.
    assert_eq!(server.count_blocks([0, -60, 0], [20, -60, 20], "water"), 113);
    server.build(&["10 -60 10 air"]);
    server.ticks(80);
    assert_eq!(server.count_blocks([0, -60, 0], [20, -60, 20], "water"), 0);
}

#[test]
fn lava_runs_three_blocks_at_thirty_ticks_each() {
    let (mut server, _) = TestServer::lab();
    server.build(&["10 -60 10 lava"]);
    for step in 1..=3 {
        assert_eq!(server.wait_for([10 + step, -60, 10], &format!("lava[level={}]", 2 * step)), 30);
    }
    server.ticks(200);
    server.assert_block([14, -60, 10], "air");
}

#[test]
fn water_makes_for_a_hole_within_five_blocks_and_washes_things_along() {
    let (mut server, _) = TestServer::lab();
    server.build(&["15 -61 10 air", "12 -60 10 torch", "10 -60 10 water"]);
    server.wait_for([15, -61, 10], "water[level=8]");
    assert_eq!(server.count_blocks([0, -60, 0], [20, -60, 20], "water"), 6);
    assert_eq!(server.dropped(ItemKind::Torch), 1);

    server.build(&["4 -60 19 13 -60 21 glass", "5 -60 20 12 -60 20 air", "5 -60 20 water"]);
    server.run("kill @e[type=item]");
    server.run("summon item 6.5 -60 20.5 {Item:{id:apple,Count:1b}}");
    server.ticks_until(|server| server.entities("item")[0].1.position.x > 12.0);
}

#[test]
fn two_sources_make_a_third_which_waterlogs_a_slab_unless_the_rule_is_off() {
    for (rule, middle) in [("true", "oak_slab[waterlogged=true]"), ("false", "oak_slab")] {
        let (mut server, _) = TestServer::lab();
        server.run(&format!("gamerule waterSourceConversion {rule}"));
        server.build(&[
            "5 -61 5 oak_slab",
            "4 -61 5 water",
            "6 -61 5 water",
            "5 -61 8 air",
            "4 -61 8 water",
            "6 -61 8 water",
        ]);
        server.ticks(20);
        server.assert_block([5, -61, 5], middle);
        assert_eq!(server.is([5, -61, 8], "water[level=0]"), rule == "true");
    }
}

#[test]
fn lava_and_water_make_cobblestone_obsidian_stone_and_basalt() {
    let (mut server, _) = TestServer::lab();
    server.build(&["4 -61 4 8 -61 4 air", "5 -62 4 air", "4 -61 4 water", "8 -61 4 lava"]);
    server.build(&["8 -61 4 dirt", "7 -61 4 lava"]);
    for _ in 0..3 {
        server.wait_for([6, -61, 4], "cobblestone");
        server.build(&["6 -61 4 air"]);
    }
    server.build(&["4 -61 8 lava", "5 -61 8 water"]);
    server.assert_block([4, -61, 8], "obsidian");
    server.build(&["4 -61 12 water", "4 -59 12 lava"]);
    server.wait_for([4, -61, 12], "stone");
    server.build(&["4 -61 20 lava", "5 -61 20 air", "5 -62 20 soul_soil", "6 -61 20 blue_ice"]);
    server.wait_for([5, -61, 20], "basalt");
}

#[test]
fn a_flow_is_saved_as_vanillas_ticks_and_carries_on_after_a_restart_or_a_crash() {
    for is_crash in [false, true] {
        let (mut server, _) = TestServer::lab();
        server.build(&["10 -60 10 lava"]);
        server.ticks(45);
        if is_crash {
            server.crash()
        } else {
            server.restart()
        }
        server.ticks(100);
        server.join("Ada");
        server.assert_block([13, -60, 10], "air");
        let saved = server.chunks().chunk((0, 0).into()).unwrap().to_nbt((0, 0).into(), false);
        let tick = saved.children("fluid_ticks").iter().find(|tick| tick.int("x") == Some(11)).unwrap();
        assert_eq!(
            (tick.string("i"), tick.int("y"), tick.int("p")),
            (Some("minecraft:flowing_lava"), Some(-60), Some(0))
        );
        assert!((1..30).contains(&tick.int("t").unwrap()));
        server.wait_for([13, -60, 10], "lava[level=6]");
    }
}

#[test]
fn nothing_flows_beyond_the_simulation_distance_until_a_player_comes() {
    let mut server = TestServer::stopped("level-type=flat\nview-distance=4\nsimulation-distance=2").started();
    server.join("Ada");
    server.ticks(10);
    server.build(&["40 -60 8 water", "56 -60 8 water"]);
    server.ticks(20);
    assert_eq!([41, 57].map(|x| server.is([x, -60, 8], "water")), [true, false]);
    server.run("tp Ada 20 -60 0");
    server.wait_for([57, -60, 8], "water");
}

#[test]
fn a_sponge_drinks_and_soul_sand_bubbles() {
    let (mut server, _) = TestServer::lab();
    server.build(&["4 -63 4 6 -61 6 water", "4 -64 4 soul_sand"]);
    server.assert_block([4, -61, 4], "bubble_column[drag=false]");
    server.build(&["5 -62 5 sponge"]);
    server.assert_block([5, -62, 5], "wet_sponge");
    assert_eq!(server.count_blocks([4, -63, 4], [6, -61, 6], "air"), 26);
}

#[test]
fn a_cauldron_takes_a_bucket_gives_three_bottles_and_washes_leather() {
    let (mut server, ada) = TestServer::field();
    server.build(&["2 -60 0 cauldron"]);
    server.equip("Ada", &["water_bucket"]);
    server.tap(ada, [2, -60, 0]);
    server.assert_block([2, -60, 0], "water_cauldron[level=3]");
    assert_eq!(server.carried(ada, ItemKind::Bucket), 1);
    server.equip("Ada", &["leather_boots{display:{color:5}}"]);
    server.tap(ada, [2, -60, 0]);
    assert_eq!(server.held(ada).unwrap().nbt.unwrap().child("display").unwrap().int("color"), None);
    server.equip("Ada", &["glass_bottle 5"]);
    (0..3).for_each(|_| server.tap(ada, [2, -60, 0]));
    assert_eq!([ItemKind::Potion, ItemKind::GlassBottle].map(|item| server.carried(ada, item)), [2, 3]);
    server.assert_block([2, -60, 0], "cauldron");
}

#[test]
fn ice_and_snow_melt_by_a_lamp_and_frost_walker_leaves_ice_that_goes() {
    let (mut server, ada) = TestServer::field();
    server.run("gamerule randomTickSpeed 1000");
    server.build(&[
        "10 -61 10 ice",
        "11 -60 10 snow",
        "10 -60 10 glowstone",
        "20 -61 20 ice",
        "1 -61 -1 2 -61 1 water",
    ]);
    server.wait_for([10, -61, 10], "water");
    server.wait_for([11, -60, 10], "air");
    server.assert_block([20, -61, 20], "ice");

    server.run("gamerule randomTickSpeed 0");
    server.equip("Ada", &[&format!("iron_boots{}", enchantment("frost_walker", 1))]);
    server.use_item(ada);
    server.walk(ada, [0.6, -60.0, 0.5]);
    assert_eq!(server.count_blocks([1, -61, -1], [2, -61, 1], "frosted_ice"), 6);
    server.run("time set noon");
    server.wait_for([2, -61, 0], "water");
}

#[test]
fn sand_falls_breaks_on_a_torch_and_powder_sets_in_water() {
    let (mut server, _) = TestServer::lab();
    server.build(&[
        "4 -55 4 4 -53 4 sand",
        "6 -60 4 torch",
        "6 -55 4 gravel",
        "8 -61 4 water",
        "8 -55 4 red_concrete_powder",
    ]);
    assert_eq!(server.wait_for([4, -55, 4], "air"), 2);
    server.restart();
    server.join("Ada");
    server.ticks(60);
    assert_eq!([-60, -58].map(|top| server.count_blocks([4, -60, 4], [4, top, 4], "sand")), [1, 3]);
    assert_eq!(server.dropped(ItemKind::Gravel), 1);
    server.assert_block([8, -61, 4], "red_concrete");
}

#[test]
fn an_anvil_hurts_by_two_for_each_block_after_the_first() {
    let (mut server, ada) = TestServer::field();
    server.build(&["0 -55 0 anvil"]);
    server.ticks(40);
    assert_eq!(server.vitals(ada).health, 12.0);
}

#[test]
fn an_islands_sand_hangs_unless_the_pack_lets_it_fall() {
    for (setting, left) in [("true", "sand"), ("false", "air")] {
        let template = crate::harness::structure([2, 1, 1], &[([0, 0, 0], "stone"), ([1, 0, 0], "sand")], "");
        let mut server = TestServer::with_islands(&[
            ("world.json5", &format!("{{preventScheduledTicks: {setting}}}")),
            (
                "templates.json5",
                "{templates: [{name: 'a', file: 'a.snbt', spawns: 'a'}], spawns: {a: {south: [[0, 1, 0]]}}}",
            ),
            ("templates/a.snbt", &template),
        ])
        .started();
        server.join("Ada");
        server.ticks(5);
        server.assert_block([1, 64, 0], left);
    }
}
