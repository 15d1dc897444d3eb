//! Effects that act through what a client is told.

use skyholm_data::protocol::packet_id::*;

use crate::harness::TestServer;

#[test]
fn effects_change_attributes() {
    for (effect, attribute, value) in [
        ("speed 9 1", "movement_speed", 0.14),
        ("slowness 9 1", "movement_speed", 0.07),
        ("haste 9 0", "attack_speed", 4.4),
        ("health_boost 9 1", "max_health", 28.0),
        ("luck 9 0", "luck", 1.0),
        ("unluck 9 0", "luck", -1.0),
    ] {
        let mut server = TestServer::flat();
        let ada = server.join("Ada");
        server.run(&format!("effect give Ada {effect}"));
        assert!((server.seen(ada).attribute(attribute) - value).abs() < 1e-6, "with {effect}");
    }
}

#[test]
fn a_client_is_told_when_an_effect_that_it_draws_starts_and_ends() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    for (effect, id) in
        [("nausea", 9), ("blindness", 15), ("night_vision", 16), ("dolphins_grace", 30), ("darkness", 33)]
    {
        server.run(&format!("effect give Ada {effect} 1"));
        assert_eq!(server.seen(ada).bodies(ENTITY_STATUS_EFFECT_S2C).last().unwrap()[1], id);
        server.ticks(20);
        assert_eq!(server.seen(ada).bodies(REMOVE_ENTITY_STATUS_EFFECT_S2C).last().unwrap()[1], id);
    }
}

#[test]
fn others_see_invisibility_and_glowing_in_the_flags() {
    for (effect, flag) in [("invisibility", 0x20), ("glowing", 0x40)] {
        let mut server = TestServer::flat();
        let [_, bo] = ["Ada", "Bo"].map(|name| server.join(name));
        server.seen(bo);
        server.run(&format!("effect give Ada {effect}"));
        assert!(server.seen(bo).bodies(ENTITY_TRACKER_UPDATE_S2C).any(|body| body[1..4] == [0, 0, flag]));
    }
}

#[test]
fn saturation_feeds_and_an_effect_outlasts_a_restart() {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server.run("effect give Ada hunger 3 255");
    server.ticks(70);
    assert!(server.vitals(ada).food < 15);
    server.run("effect give Ada saturation 1 19");
    assert_eq!(server.vitals(ada).food, 20);
    server.run("effect give Ada night_vision infinite");
    server.restart();
    let ada = server.join("Ada");
    assert_eq!(server.seen(ada).count(ENTITY_STATUS_EFFECT_S2C), 1);
}

#[test]
fn others_see_the_colour_of_an_effect_unless_it_is_hidden() {
    // Field 10, an int: speed's 0x33ebff as a VarInt.
    let colour = [10, 1, 0xff, 0xd7, 0xcf, 0x01];
    for is_hidden in [false, true] {
        let mut server = TestServer::flat();
        let [_, bo] = ["Ada", "Bo"].map(|name| server.join(name));
        server.run(&format!("effect give Ada speed 9 0 {is_hidden}"));
        assert_eq!(
            server.seen(bo).bodies(ENTITY_TRACKER_UPDATE_S2C).any(|body| body[1..].starts_with(&colour)),
            !is_hidden
        );
    }
}
