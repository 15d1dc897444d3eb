//! Hoppers, droppers and dispensers.

use skyholm_data::ItemKind;

use crate::harness::TestServer;

fn holding(item: &str, count: u8) -> String {
    format!("{{Items:[{{Slot:0b,id:{item},Count:{count}b}}]}}")
}

fn pulse(server: &mut TestServer) {
    server.build(&["3 -60 4 redstone_block"]);
    server.ticks(5);
    server.build(&["3 -60 4 air"]);
}

#[test]
fn a_hopper_moves_an_item_every_eight_ticks_unless_it_is_powered() {
    let (mut server, _) = TestServer::lab();
    let end = [8, -60, 4];
    server.build(&[
        &format!("4 -59 4 chest{}", holding("diamond", 10)),
        "4 -60 4 7 -60 4 hopper[facing=east]",
        "8 -60 4 barrel",
    ]);
    server.ticks_until(|server| server.stored(end, ItemKind::Diamond) == 1);
    for count in 2..=4 {
        assert_eq!(server.ticks_until(|server| server.stored(end, ItemKind::Diamond) == count), 8);
    }
    server.build(&["7 -60 5 redstone_block"]);
    server.ticks(100);
    assert_eq!([end, [7, -60, 4]].map(|at| server.stored(at, ItemKind::Diamond)), [4, 6]);
    server.build(&["7 -60 5 air"]);
    server.ticks_until(|server| server.stored(end, ItemKind::Diamond) == 10);
}

#[test]
fn a_sleeping_hopper_wakes_for_an_item_that_falls_on_it_and_takes_what_fits() {
    let (mut server, _) = TestServer::lab();
    let full =
        (0..5).map(|slot| format!("{{Slot:{slot}b,id:apple,Count:63b}}")).collect::<Vec<_>>().join(",");
    server.build(&[format!("4 -60 4 hopper{{Items:[{full}]}}")]);
    server.ticks(50);
    server.run("summon item 4.5 -56 4.5 {Item:{id:apple,Count:8b}}");
    server.ticks(50);
    assert_eq!((server.stored([4, -60, 4], ItemKind::Apple), server.dropped(ItemKind::Apple)), (320, 3));
    server.build(&["4 -61 4 chest"]);
    server.ticks_until(|server| server.dropped(ItemKind::Apple) == 0);
}

#[test]
fn hoppers_feed_a_furnace_by_its_sides_and_it_carries_on_after_a_restart() {
    let (mut server, _) = TestServer::lab();
    server.build(&[
        "4 -59 4 furnace",
        &format!("4 -58 4 hopper{}", holding("raw_iron", 2)),
        &format!("3 -59 4 hopper[facing=east]{}", holding("lava_bucket", 1)),
        "4 -60 4 hopper",
    ]);
    server.ticks(300);
    server.restart();
    server.join("Ada");
    assert!(server.ticks_until(|server| server.stored([4, -60, 4], ItemKind::IronIngot) == 2) < 120);
    assert_eq!(server.stored([4, -60, 4], ItemKind::Bucket), 1);
}

#[test]
fn hoppers_fill_and_empty_a_composter() {
    let (mut server, _) = TestServer::lab();
    server.build(&[
        &format!("4 -58 4 hopper{}", holding("pumpkin_pie", 15)),
        "4 -59 4 composter",
        "4 -60 4 hopper",
    ]);
    server.ticks(300);
    assert_eq!(server.stored([4, -60, 4], ItemKind::BoneMeal), 2);
    server.assert_block([4, -59, 4], "composter[level=1]");
}

#[test]
fn a_dropper_acts_four_ticks_after_a_pulse_into_a_chest_or_onto_the_ground() {
    let (mut server, _) = TestServer::lab();
    server.build(&[&format!("4 -60 4 dropper[facing=east]{}", holding("arrow", 2)), "5 -60 4 chest"]);
    server.build(&["3 -60 4 redstone_block"]);
    assert_eq!(server.ticks_until(|server| server.stored([5, -60, 4], ItemKind::Arrow) == 1), 4);
    server.build(&["3 -60 4 air", "5 -60 4 air"]);
    (0..2).for_each(|_| pulse(&mut server));
    assert_eq!(server.dropped(ItemKind::Arrow), 1);
}

#[test]
fn a_dispenser_uses_what_it_holds() {
    let cases = [
        ("water_bucket", "air", "water", Some(ItemKind::Bucket)),
        ("bucket", "lava", "air", Some(ItemKind::LavaBucket)),
        ("flint_and_steel", "air", "fire", Some(ItemKind::FlintAndSteel)),
        ("shulker_box", "air", "shulker_box", None),
        ("bone_meal", "grass", "tall_grass", None),
    ];
    for (item, before, after, left) in cases {
        let (mut server, _) = TestServer::lab();
        server.build(&[
            "5 -60 4 glass".into(),
            format!("4 -60 4 dispenser[facing=east]{}", holding(item, 1)),
            format!("5 -60 4 {before}"),
        ]);
        pulse(&mut server);
        server.assert_is([5, -60, 4], after);
        assert_eq!(
            ItemKind::ALL.into_iter().find(|&kind| server.stored([4, -60, 4], kind) > 0),
            left,
            "{item}"
        );
    }
    for (item, entity) in [
        ("arrow", "arrow"),
        ("tnt", "tnt"),
        ("snowball", "snowball"),
        ("minecart", "minecart"),
        ("apple", "item"),
    ] {
        let (mut server, _) = TestServer::lab();
        server.build(&[&format!("4 -60 4 dispenser[facing=east]{}", holding(item, 1)), "5 -60 4 rail"]);
        pulse(&mut server);
        assert_eq!(server.entities(entity).len(), 1, "{item}");
    }
}
