//! `/server`, and portals to a proxy's other servers. Forwarding needs sockets, so the real-client tests have it.

use skyholm_data::protocol::packets::play::CustomPayloadS2c;
use skyholm_net::Intent;

use crate::harness::{Bot, TestServer};

/// A doorway two blocks east of the spawn, and a pit two blocks west.
const LOBBY: &str = r#"
[proxy]
mode = "velocity"
servers = ["arcade", "survival"]

[[proxy.portals]]
server = "arcade"
from = [2, -59, 1]
to = [2, -60, -1]

[[proxy.portals]]
server = "pit"
from = [-2, -61, 0]
to = [-2, -61, 0]

[[proxy.portals]]
server = "below"
dimension = "the_nether"
from = [0, -60, 2]
to = [0, -60, 2]
"#;
const SPAWN: [f64; 3] = [0.5, -60.0, 0.5];
const IN_DOORWAY: [f64; 3] = [2.5, -60.0, 0.5];
const TO_ARCADE: &[u8] = b"\0\x07Connect\0\x06arcade";

fn started(config: &str) -> TestServer {
    let mut server = TestServer::stopped("level-type=flat");
    server.config = config.into();
    server.started()
}

/// What the proxy has been asked on a player's connection since this was last called.
fn requests(server: &mut TestServer, bot: Bot) -> Vec<Vec<u8>> {
    server.ticks(2);
    let seen = server.seen(bot);
    let messages = seen.all::<CustomPayloadS2c>().into_iter();
    messages.filter(|own| own.channel.as_str() == "bungeecord:main").map(|own| own.data.0.to_vec()).collect()
}

#[test]
fn the_command_asks_the_proxy_for_a_listed_server_only() {
    let mut server = started(LOBBY);
    let ada = server.join("Ada");
    assert_eq!(server.command(ada, "server arcade"), "Connecting to arcade");
    assert_eq!(requests(&mut server, ada), [TO_ARCADE]);
    for (name, cause) in [("arcad", "no server named arcad"), (&"a".repeat(65), "1 to 64 characters")] {
        assert!(server.command(ada, &format!("server {name}")).contains(cause));
        assert!(requests(&mut server, ada).is_empty());
    }
    server.run("execute as Ada run server arcade");
    assert_eq!(requests(&mut server, ada), [TO_ARCADE]);
}

#[test]
fn a_portal_asks_once_and_puts_the_player_back_on_the_ground() {
    let mut server = started(LOBBY);
    let ada = server.join("Ada");
    // Over the pit's lid, and through the place of a portal in another dimension.
    for harmless in [[-1.5, -60.0, 0.5], [0.5, -60.0, 2.5], SPAWN] {
        server.walk(ada, harmless);
    }
    assert!(requests(&mut server, ada).is_empty());
    for expected in [&[TO_ARCADE][..], &[]] {
        server.walk(ada, IN_DOORWAY);
        assert_eq!(requests(&mut server, ada), expected);
        assert_eq!(server.position(ada), SPAWN);
    }

    server.run("setblock -2 -61 0 air");
    server.ticks(40);
    server.walk(ada, SPAWN);
    for y in [-60.0, -60.5] {
        server
            .send(ada, Intent::Move { position: Some([-1.5, y, 0.5].into()), look: None, on_ground: false });
    }
    assert_eq!(requests(&mut server, ada), [b"\0\x07Connect\0\x03pit"]);
    assert_eq!(server.position(ada), SPAWN);
}

#[test]
fn whoever_arrives_in_a_portal_stays_until_they_have_left_it() {
    let mut server = started(LOBBY);
    let ada = server.join("Ada");
    server.run("tp Ada 2.5 -60 0.5");
    assert!(requests(&mut server, ada).is_empty());
    server.quit(ada);

    let ada = server.join("Ada");
    assert_eq!(server.position(ada), IN_DOORWAY);
    server.walk(ada, [2.4, -60.0, 0.5]);
    server.walk(ada, SPAWN);
    assert!(requests(&mut server, ada).is_empty());
    server.walk(ada, IN_DOORWAY);
    assert_eq!(requests(&mut server, ada), [TO_ARCADE]);
}

#[test]
fn a_portal_that_cannot_work_is_named() {
    for (old, new, warning) in
        [("velocity", "none", "do nothing while"), ("the_nether", "nether", "below is in minecraft:nether")]
    {
        let mut server = started(&LOBBY.replace(old, new));
        server.ticks(2);
        server.expect_warning(warning);
    }
}
