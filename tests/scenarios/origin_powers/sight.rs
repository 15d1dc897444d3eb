use skyholm_data::ItemKind;
use skyholm_data::protocol::packet_id::{PLAYER_SPAWN_S2C, TEAM_S2C};
use skyholm_data::protocol::packets::play::{EntitiesDestroyS2c, EntityEquipmentUpdateS2c};

use super::*;

/// The field of the flags, with only this bit.
const GLOWING: [u8; 3] = [0, 0, 0x40];
const INVISIBLE: [u8; 3] = [0, 0, 0x20];
const PLAIN: [u8; 3] = [0, 0, 0];

fn pair(powers: &[(&str, Json)]) -> (TestServer, [Bot; 2], [i32; 2]) {
    let (mut server, ada) = stage(powers);
    let bots = [ada, server.join("Bo")];
    server.run("tp Bo 3 -60 0");
    let ids = bots.map(|bot| id_of(&mut server, bot));
    (server, bots, ids)
}

/// What each is sent once Ada has got a power, and then once she has lost it.
fn before_and_after(server: &mut TestServer, bots: [Bot; 2], power: &str) -> [[Seen; 2]; 2] {
    bots.into_iter().for_each(|bot| _ = server.seen(bot));
    let during = with(server, power, |server| {
        server.ticks(10);
        bots.map(|bot| server.seen(bot))
    });
    [during, bots.map(|bot| server.seen(bot))]
}

fn has_team(seen: &Seen, bytes: &[u8]) -> bool {
    seen.bodies(TEAM_S2C).any(|body| body.windows(bytes.len()).any(|own| own == bytes))
}

#[test]
fn others_see_invisibility_wings_and_shaking() {
    let (mut server, bots, [ada, _]) = pair(&[
        ("gone", of("invisibility", json!({}))),
        ("dressed", of("invisibility", json!({"render_armor": true}))),
        ("wings", of("elytra_flight", json!({"render_elytra": true}))),
        ("shiver", of("shaking", json!({}))),
    ]);
    server.equip("Ada", &["iron_chestplate"]);
    server.use_item(bots[0]);
    let chest = |seen: &Seen| {
        let last = seen.all::<EntityEquipmentUpdateS2c>().pop()?;
        Some(last.equipment[4].item.as_ref().map(|own| own.item))
    };
    let iron = Some(Some(ItemKind::IronChestplate));
    for (power, is_invisible, expected) in [
        ("gone", true, [Some(None), iron]),
        ("dressed", true, [None, None]),
        ("wings", false, [Some(Some(ItemKind::Elytra)), iron]),
    ] {
        let [[_, during], [_, after]] = before_and_after(&mut server, bots, power);
        assert_eq!([chest(&during), chest(&after)], expected, "{power}");
        assert_eq!(
            [has_field(&during, ada, &INVISIBLE), has_field(&after, ada, &PLAIN)],
            [is_invisible; 2],
            "{power}"
        );
    }
    let [[own, during], [_, after]] = before_and_after(&mut server, bots, "shiver");
    let frozen = [7, 1, 0x8c, 1];
    assert!(
        has_field(&during, ada, &frozen)
            && !has_field(&own, ada, &frozen)
            && has_field(&after, ada, &[7, 1, 0])
    );
}

#[test]
fn a_glow_is_seen_only_by_those_it_is_for() {
    let (mut server, bots, [ada, bo]) = pair(&[
        (
            "radar",
            of(
                "entity_glow",
                json!({"entity_condition": is_kind("cow"), "use_teams": false, "green": 0.3, "blue": 0.3}),
            ),
        ),
        ("lamp", of("self_glow", json!({}))),
    ]);
    let cow = server.summon("cow 0 -60 9 {NoAI:1b}");
    let [[own, other], [after, _]] = before_and_after(&mut server, bots, "radar");
    assert!(
        has_field(&own, cow, &GLOWING) && !has_field(&own, bo, &GLOWING) && !has_field(&other, cow, &GLOWING)
    );
    assert!(has_team(&own, b"always\x0c"), "red is chat's colour 12");
    assert!(has_field(&after, cow, &PLAIN) && after.count(TEAM_S2C) == 1);

    with(&mut server, "lamp", |server| {
        server.ticks(10);
        assert!(has_field(&server.seen(bots[1]), ada, &GLOWING));
        sneak(server, bots[0], true);
        assert!(
            has_field(&server.seen(bots[1]), ada, &[0, 0, 0x42]),
            "it outlasts a change of the other flags"
        );
    });
}

#[test]
fn an_entity_that_is_not_rendered_is_not_sent() {
    let (mut server, bots, [_, bo]) =
        pair(&[("blind", of("prevent_entity_render", json!({"entity_condition": is_kind("player")})))]);
    let [[own, other], [after, _]] = before_and_after(&mut server, bots, "blind");
    let gone = |seen: &Seen| {
        seen.all::<EntitiesDestroyS2c>().iter().map(|own| own.entity_ids[0].0).collect::<Vec<_>>()
    };
    assert_eq!((gone(&own), gone(&other), after.count(PLAYER_SPAWN_S2C)), (vec![bo], vec![], 1));
}

#[test]
fn a_holder_who_does_not_collide_pushes_no_mob() {
    let (mut server, ada) = stage(&[("slip", of("prevent_entity_collision", json!({})))]);
    let sitting = "wolf 0.7 -60 0.5 {Sitting:1b,Owner:[I;1,2,3,4]}";
    with(&mut server, "slip", |server| {
        server.summon(sitting);
        server.ticks(10);
        assert_eq!(server.spot("wolf").x, 0.7);
        assert!(has_team(&server.seen(ada), b"never"));
    });
    server.ticks(10);
    assert!(server.spot("wolf").x > 0.8);
}
