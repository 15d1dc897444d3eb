use skyholm_data::nbt::compound;
use skyholm_data::protocol::packets::play::EntitySpawnS2c;
use skyholm_data::{Hand, ItemKind};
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
        server.send(ada, Intent::UseEntity { entity, hand: Hand::Main, point: [0.0, 1.8, 0.0].into() });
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
