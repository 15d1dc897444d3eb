use skyholm_data::protocol::packet_id::{BLOCK_UPDATE_S2C, SIGN_EDITOR_OPEN_S2C};
use skyholm_data::protocol::packets::play::BlockEntityUpdateS2c;
use skyholm_data::{Compound, CompoundExt};
use skyholm_net::Intent;

use crate::harness::{Bot, TestServer, snbt};

const SIGN: [i32; 3] = [0, -60, 2];

fn write(server: &mut TestServer, bot: Bot, line: &str) {
    server.send(
        bot,
        Intent::WriteSign {
            position: SIGN.into(),
            is_front: true,
            lines: Box::new([line, "", "", ""].map(String::from)),
        },
    );
}

fn front(server: &mut TestServer) -> Compound {
    server.chunks().block_entity(SIGN.into()).unwrap().child("front_text").unwrap().clone()
}

#[test]
fn what_is_written_stays_literal_text_and_others_see_it() {
    let mut server = TestServer::flat();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    server.seen(ada);
    server.place(ada, "oak_sign", SIGN);
    server.seen(ada).assert_order(&[BLOCK_UPDATE_S2C, SIGN_EDITOR_OPEN_S2C]);
    write(&mut server, ada, "§c\"},{\n");
    let expected = snbt(
        r#"{color:"black",has_glowing_text:0b,messages:['{"text":"\\"},{"}','{"text":""}','{"text":""}','{"text":""}']}"#,
    );
    assert_eq!(
        server.seen(bo).all::<BlockEntityUpdateS2c>().last().unwrap().data.child("front_text"),
        Some(&expected)
    );
    server.restart();
    server.join("Ada");
    assert_eq!(front(&mut server), expected);
}

#[test]
fn only_an_open_editor_can_write_and_wax_ends_it() {
    let mut server = TestServer::flat();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    server.place(ada, "oak_sign", SIGN);
    let blank = front(&mut server);
    write(&mut server, bo, "forged");
    assert_eq!(front(&mut server), blank);
    for item in ["red_dye", "honeycomb", "blue_dye"] {
        server.take(bo, item, None);
        server.click(bo, SIGN, [0.5, 0.5, 0.0]);
    }
    write(&mut server, ada, "too late");
    assert_eq!(front(&mut server).get("messages"), blank.get("messages"));
    assert_eq!(front(&mut server).string("color"), Some("red"));
}

#[test]
fn the_editor_opens_on_the_side_that_the_player_stands_on() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    for (rotation, is_front) in [(8, 1), (0, 0)] {
        server.run(&format!("setblock 0 -60 2 oak_sign[rotation={rotation}]"));
        server.click(ada, SIGN, [0.5, 0.5, 0.0]);
        assert_eq!(server.seen(ada).bodies(SIGN_EDITOR_OPEN_S2C).next().unwrap()[8..], [is_front]);
    }
}
