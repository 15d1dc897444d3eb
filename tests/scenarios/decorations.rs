use skyholm_data::nbt::compound;
use skyholm_data::protocol::packets::play::EntitySpawnS2c;
use skyholm_data::{ItemKind, ItemStack};
use skyholm_game::{DroppedItem, give};
use skyholm_host::entity::Location;
use skyholm_net::Intent;
use skyholm_net::intent::PlayerAction;

use crate::harness::{Bot, TestServer};

fn spawned_id(server: &mut TestServer, bot: Bot) -> i32 {
    server.seen(bot).all::<EntitySpawnS2c>()[0].entity_id.0
}

#[test]
fn a_frame_or_a_stand_holds_an_item_over_a_restart_and_gives_it_back() {
    for holder in [ItemKind::ItemFrame, ItemKind::ArmorStand] {
        let mut server = TestServer::survival();
        let ada = server.join("Ada");
        server.run(&format!("give Ada {}", holder.to_str()));
        server.click(ada, [3, -61, 0], [0.5, 1.0, 0.5]);
        server.run("give Ada iron_helmet");
        let entity = spawned_id(&mut server, ada);
        server.use_entity(ada, entity);
        assert_eq!(server.held(ada), None, "{holder:?}");

        server.restart();
        let ada = server.join("Ada");
        let entity = spawned_id(&mut server, ada);
        (0..3).for_each(|_| server.send(ada, Intent::Attack(entity)));
        assert_eq!([holder, ItemKind::IronHelmet].map(|item| server.dropped(item)), [1, 1], "{holder:?}");
    }
}

#[test]
fn a_summoned_display_is_changed_by_data_and_removed_by_kill() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    server.run(r#"summon text_display 2 -59 0 {text:'"Hello"'}"#);
    assert_eq!(server.seen(ada).all::<EntitySpawnS2c>().len(), 1);
    server.run(r#"data merge entity @e[type=text_display,limit=1] {text:'"Bye"'}"#);
    server.restart();
    server.join("Ada");
    let read = "data get entity @e[type=text_display,limit=1] text";
    assert!(server.run(read).contains("Bye"));
    server.run("kill @e[type=text_display]");
    server.restart();
    let ada = server.join("Ada");
    assert_eq!(server.seen(ada).all::<EntitySpawnS2c>().len(), 0);
}

#[test]
fn a_creative_player_cannot_heap_up_more_than_a_chunk_s_limit() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    server.run("tp Ada 8 -60 8");
    for _ in 0..70 {
        server.take(ada, "writable_book", Some(compound! { "big" => vec![0i8; 100_000] }));
        server
            .send(ada, Intent::Act { action: PlayerAction::DropItem, position: [0; 3].into(), sequence: 0 });
        server.seen(ada);
    }
    assert_eq!(server.dropped(ItemKind::WritableBook), (6 << 20) / 100_000);
}

#[test]
fn a_painting_drops_when_its_wall_goes() {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server.run("setblock 0 -59 4 stone");
    server.run("give Ada painting");
    server.click(ada, [0, -59, 4], [0.5, 0.5, 0.0]);
    server.ticks(110);
    assert_eq!((server.held(ada), server.dropped(ItemKind::Painting)), (None, 0));
    server.run("setblock 0 -59 4 air");
    server.ticks(110);
    assert_eq!(server.dropped(ItemKind::Painting), 1);
}

#[test]
fn a_full_chunk_takes_no_large_item_by_throwing_spilling_sliding_or_giving() {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    let entity = server.entity(ada);
    let book = ItemStack::new(ItemKind::WritableBook, 1, Some(compound! { "big" => vec![0i8; 100_000] }));
    let throw = |server: &mut TestServer| {
        give(server.world(), entity, book.clone());
        server
            .send(ada, Intent::Act { action: PlayerAction::DropItem, position: [0; 3].into(), sequence: 0 });
        server.seen(ada);
    };
    server.run("setblock 8 -60 6 barrel");
    // She throws them off a pillar, so that she does not pick them up again.
    server.run("setblock 8 -57 8 stone");
    server.run("tp Ada 8 -56 8 0 0");
    (0..63).for_each(|_| throw(&mut server));
    server.ticks(40);
    assert_eq!((server.dropped(book.item), server.carried(ada, book.item)), (62, 1));

    let large = format!(r#"{{big:"{}"}}"#, "x".repeat(30_000));
    assert_eq!(server.run(&format!("give Ada saddle{large} 9")), "This chunk holds as much NBT as it can");

    server.run("tp Ada 8 -60 4");
    server.click(ada, [8, -60, 6], [0.5, 1.0, 0.5]);
    server.shift_click(ada, 54);
    server.close_window(ada);
    server.dig(ada, [8, -60, 6]);
    server.assert_block([8, -60, 6], "barrel");

    server.run("tp Ada -0.5 -60 8 -90 0");
    throw(&mut server);
    server.run("tp Ada -9 -60 8");
    server.ticks(40);
    let world = server.world();
    let outside =
        world.query::<(&DroppedItem, &Location)>().iter(world).filter(|(_, at)| at.position.x < 0.0).count();
    assert_eq!((outside, server.dropped(book.item)), (1, 63));
}

#[test]
fn a_stand_falls_unless_it_has_no_gravity_and_tp_moves_it() {
    let mut server = TestServer::flat();
    server.join("Ada");
    server.run("summon armor_stand 2 -55 2");
    server.run("summon armor_stand 5 -55 2 {NoGravity:1b}");
    server.ticks(30);
    let height = |server: &mut TestServer, x| {
        server.run(&format!("data get entity @e[type=armor_stand,x={x},y=-64,z=2,dy=20,limit=1] Pos[1]"))
    };
    assert_eq!([2, 5].map(|x| height(&mut server, x)), ["-60.0d", "-55.0d"]);

    assert!(server.run("tp @e[type=armor_stand] 9000 -50 2").contains("not loaded"));
    server.run("tp @e[type=armor_stand,y=-56,dy=2,x=5,z=2] -20 -50 2");
    server.restart();
    server.join("Ada");
    assert_eq!(height(&mut server, -20), "-50.0d");
}
