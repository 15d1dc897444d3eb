//! Fire, TNT and explosions.

use skyholm_data::ItemKind;
use skyholm_data::protocol::packet_id::EXPLOSION_S2C;

use crate::harness::{TestServer, enchantment};

#[test]
fn fire_burns_wool_away_and_lasts_on_netherrack_unless_the_rule_is_off() {
    for (rule, burns) in [("true", true), ("false", false)] {
        let (mut server, ada) = TestServer::lab();
        server.run(&format!("gamerule doFireTick {rule}"));
        server.build(&["3 -60 -1 5 -58 1 white_wool", "-3 -61 0 netherrack"]);
        server.take(ada, "flint_and_steel", None);
        [[2, -61, 0], [-3, -61, 0], [0, -61, 4]].into_iter().for_each(|ground| server.tap(ada, ground));
        server.ticks(2000);
        assert_eq!(server.count_blocks([3, -60, -1], [5, -58, 1], "white_wool") < 10, burns);
        assert_eq!([[-3, -60, 0], [0, -60, 4]].map(|at| server.is(at, "fire")), [true, !burns]);
    }
}

#[test]
fn lava_sets_planks_alight() {
    let (mut server, _) = TestServer::lab();
    server.build(&["5 -61 5 lava", "4 -59 4 6 -59 6 oak_planks"]);
    server.run("gamerule randomTickSpeed 500");
    server.ticks_until(|server| server.count_blocks([3, -60, 3], [7, -60, 7], "fire") > 0);
}

#[test]
fn tnt_goes_off_after_eighty_ticks_drops_all_that_it_breaks_and_spares_obsidian() {
    let (mut server, ada) = TestServer::lab();
    server.build(&[
        "4 -61 4 20 -61 20 bedrock",
        "12 -60 12 tnt",
        "13 -60 12 gold_block",
        "11 -60 12 obsidian",
        "12 -60 13 chest{Items:[{Slot:0b,id:apple,Count:5b}]}",
    ]);
    server.build(&["12 -59 12 redstone_block"]);
    server.assert_block([12, -60, 12], "air");
    assert_eq!(server.wait_for([13, -60, 12], "air"), 80);
    assert_eq!(
        [ItemKind::GoldBlock, ItemKind::Chest, ItemKind::Apple].map(|item| server.dropped(item)),
        [1, 1, 5]
    );
    server.assert_block([11, -60, 12], "obsidian");
    assert_eq!(server.seen(ada).count(EXPLOSION_S2C), 1);
}

#[test]
fn a_blast_lights_other_tnt_and_breaks_nothing_from_inside_water() {
    let (mut server, _) = TestServer::lab();
    server.build(&["12 -60 12 tnt", "20 -61 20 water"]);
    server.run("summon tnt 11.5 -60 12.5 {Fuse:1s}");
    server.run("summon tnt 20.5 -61 20.5 {Fuse:1s}");
    assert_eq!(server.entities("tnt").len(), 1);
    assert!(server.ticks_until(|server| server.entities("tnt").is_empty()) < 30);
    server.assert_block([21, -61, 20], "grass_block");
}

#[test]
fn a_blast_hurts_by_distance_and_less_behind_a_wall_or_with_blast_protection() {
    let hurt_by = |prepare: &dyn Fn(&mut TestServer, crate::harness::Bot)| {
        let (mut server, ada) = TestServer::field();
        prepare(&mut server, ada);
        server.run("summon tnt 5.5 -60 0.5 {Fuse:1s}");
        20.0 - server.vitals(ada).health
    };
    // At 5 of its 8 blocks the impact is 3/8, and (9/64 + 3/8) / 2 * 7 * 8 + 1 rounds down to 15.
    assert_eq!(hurt_by(&|_, _| {}), 15.0);
    assert_eq!(hurt_by(&|server, _| server.build(&["2 -60 -2 2 -57 2 obsidian"])), 0.0);
    let [plain, protected] = [String::new(), enchantment("blast_protection", 4)].map(|tag| {
        hurt_by(&|server, ada| {
            server.equip("Ada", &[&format!("leather_boots{tag}")]);
            server.use_item(ada);
        })
    });
    assert!((protected / plain - 0.68).abs() < 0.001, "{protected} of {plain}");
}
