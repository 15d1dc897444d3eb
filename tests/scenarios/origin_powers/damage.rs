use skyholm_data::protocol::packet_id::ENTITY_DAMAGE_S2C;
use skyholm_data::registry::damage_type;
use skyholm_data::{ItemKind, ItemStackExt};
use skyholm_game::{Inventory, Outfit};

use super::*;

const DUMMY: &str = "villager 0 -60 2 {NoAI:1b}";

fn named(name: &str) -> Json {
    of("name", json!({"name": name}))
}

fn glow() -> Json {
    of("apply_effect", json!({"effect": {"effect": "glowing", "duration": 5}}))
}

fn glows(server: &mut TestServer, body: Entity) -> bool {
    skyholm_game::effect_level(server.world(), body, "glowing") > 0
}

#[test]
fn damage_taken_is_modified_or_ignored() {
    let double = modifier("multiply_total", 1.0);
    let by_villager = of("actor_condition", json!({"condition": is_kind("villager")}));
    let (mut server, ada) = stage(&[
        (
            "falls",
            of(
                "modify_damage_taken",
                json!({"modifiers": [double, modifier("addition", 1.0)], "damage_condition": named("fall"), "self_action": tally(1)}),
            ),
        ),
        (
            "feud",
            of(
                "modify_damage_taken",
                json!({"modifier": double, "bientity_condition": by_villager, "attacker_action": glow()}),
            ),
        ),
        ("numb", of("modify_damage_taken", json!({"modifier": modifier("multiply_total", -1.0)}))),
        ("soft", of("invulnerability", json!({"damage_condition": named("fall")}))),
        ("fire", of("fire_immunity", json!({}))),
    ]);
    let (player, id) = (server.entity(ada), server.summon(DUMMY));
    let villager = entity_of(&mut server, id);
    for (power, kind, expected) in [
        ("falls", "fall", 8.0),
        ("falls", "cactus", 3.0),
        ("feud", "cactus", 3.0),
        ("numb", "cactus", 0.0),
        ("soft", "fall", 0.0),
        ("soft", "cactus", 3.0),
        ("fire", "lava", 0.0),
        ("fire", "cactus", 3.0),
    ] {
        let lost = with(&mut server, power, |server| wound(server, player, kind, 3.0, None));
        assert_eq!(lost, expected, "{kind} with {power}");
    }
    assert_eq!((wound(&mut server, player, "lava", 3.0, None), tallied(&mut server)), (3.0, 1));
    with(&mut server, "feud", |server| {
        assert_eq!(wound(server, player, "mob_attack", 3.0, Some(villager)), 6.0);
        assert!(glows(server, villager));
    });
    with(&mut server, "falls", |server| {
        vitals_mut(server, ada).health = 20.0;
        server.ticks(20);
        server.walk(ada, [0.7, -60.0, 0.5]);
        assert_eq!(server.vitals(ada).health, 20.0, "a step is no fall to add to");
    });
    with(&mut server, "fire", |server| {
        vitals_mut(server, ada).fire = 100;
        server.ticks(1);
        assert_eq!(server.vitals(ada).fire, 0);
    });
}

#[test]
fn a_power_decides_whether_armour_counts_and_wears() {
    let [yes, no] = [true, false].map(|value| of("constant", json!({"value": value})));
    let (mut server, ada) = stage(&[
        ("bare", of("modify_damage_taken", json!({"apply_armor_condition": no}))),
        (
            "padded",
            of("modify_damage_taken", json!({"apply_armor_condition": yes, "damage_armor_condition": no})),
        ),
    ]);
    server.equip("Ada", &["iron_chestplate"]);
    server.use_item(ada);
    let player = server.entity(ada);
    assert_eq!(with(&mut server, "bare", |server| wound(server, player, "cactus", 2.0, None)), 2.0);
    // Six points of armour, less half the damage, take 4% each.
    let lost = with(&mut server, "padded", |server| wound(server, player, "fall", 2.0, None));
    assert!((lost - 1.6).abs() < 1e-4, "{lost}");
    assert_eq!(server.world().get::<Inventory>(player).unwrap().outfit(Outfit::Chest).unwrap().damage(), 0);
}

#[test]
fn damage_dealt_is_modified_by_hand_or_by_projectile() {
    let more = modifier("addition", 4.0);
    let (mut server, ada) = stage(&[
        (
            "fists",
            of(
                "modify_damage_dealt",
                json!({"modifier": more, "target_condition": is_kind("villager"), "self_action": tally(1), "target_action": glow()}),
            ),
        ),
        ("picky", of("modify_damage_dealt", json!({"modifier": more, "target_condition": is_kind("cow")}))),
        ("aim", of("modify_projectile_damage", json!({"modifier": more, "self_action": tally(10)}))),
    ]);
    let (player, id) = (server.entity(ada), server.summon(DUMMY));
    let villager = entity_of(&mut server, id);
    for (power, kind, expected) in [
        ("picky", "player_attack", 1.0),
        ("aim", "player_attack", 1.0),
        ("fists", "arrow", 1.0),
        ("fists", "player_attack", 5.0),
    ] {
        with(&mut server, power, |server| {
            assert_eq!(wound(server, villager, kind, 1.0, Some(player)), expected, "{kind} with {power}");
            assert_eq!(glows(server, villager), expected > 1.0);
        });
    }
    server.equip("Ada", &["snowball"]);
    with(&mut server, "aim", |server| {
        server.ticks(11);
        server.look(ada, 0.0, 0.0);
        server.use_item(ada);
        server.ticks(4);
    });
    assert_eq!((server.figure("villager", "Health"), tallied(&mut server)), (11.0, 11));
}

#[test]
fn each_kind_of_hit_sets_off_its_own_actions() {
    let [on_actor, on_target] = ["actor_action", "target_action"]
        .map(|kind| move |change| of(kind, json!({"action": tally(change)})));
    let powers = [
        (
            "a",
            of(
                "self_action_on_hit",
                json!({"entity_action": tally(1), "target_condition": is_kind("villager")}),
            ),
        ),
        ("b", of("action_on_hit", json!({"bientity_action": on_actor(2), "cooldown": 500}))),
        (
            "c",
            of(
                "self_action_on_kill",
                json!({"entity_action": tally(4), "target_condition": is_kind("villager")}),
            ),
        ),
        ("d", of("self_action_when_hit", json!({"entity_action": tally(8)}))),
        (
            "e",
            of(
                "action_when_damage_taken",
                json!({"entity_action": tally(16), "damage_condition": named("fall")}),
            ),
        ),
        ("f", of("action_when_hit", json!({"bientity_action": on_target(32)}))),
        (
            "g",
            of("target_action_on_hit", json!({"entity_action": glow(), "damage_condition": named("player")})),
        ),
        ("h", of("attacker_action_when_hit", json!({"entity_action": glow()}))),
    ];
    let (mut server, ada) = stage(&powers);
    powers.iter().for_each(|power| server.grant("Ada", power.0));
    let (player, id) = (server.entity(ada), server.summon(DUMMY));
    let villager = entity_of(&mut server, id);
    for (victim, kind, amount, attacker, expected) in [
        (villager, "player_attack", 1.0, Some(player), (1 + 2, true)),
        (villager, "arrow", 1.0, Some(player), (1, false)),
        (player, "fall", 1.0, None, (8 + 16, false)),
        (player, "mob_attack", 1.0, Some(villager), (8 + 32, true)),
        (villager, "arrow", 30.0, Some(player), (1 + 4, false)),
    ] {
        wound(&mut server, victim, kind, amount, attacker);
        assert_eq!((tallied(&mut server), glows(&mut server, villager)), expected, "{kind}");
    }
}

#[test]
fn a_power_prevents_a_death_before_a_totem_does() {
    let (mut server, ada) = stage(&[(
        "lives",
        of("prevent_death", json!({"damage_condition": named("fall"), "entity_action": tally(1)})),
    )]);
    server.grant("Ada", "lives");
    server.equip("Ada", &["totem_of_undying"]);
    let player = server.entity(ada);
    assert_eq!(wound(&mut server, player, "fall", 50.0, None), 19.0);
    assert_eq!((tallied(&mut server), server.carried(ada, ItemKind::TotemOfUndying)), (1, 1));
    wound(&mut server, player, "cactus", 50.0, None);
    assert_eq!((tallied(&mut server), server.carried(ada, ItemKind::TotemOfUndying)), (0, 0));
}

#[test]
fn a_hit_that_sets_itself_off_stops_at_a_limit() {
    let again = of("damage", json!({"amount": 1, "damage_type": "minecraft:generic"}));
    let (mut server, ada) =
        stage(&[("echo", of("modify_damage_taken", json!({"self_action": [again, again]})))]);
    server.grant("Ada", "echo");
    let player = server.entity(ada);
    assert_eq!(wound(&mut server, player, "generic", 1.0, None), 1.0);
    server.expect_warning("test:echo was stopped");
    server.ticks(30);
    assert_eq!(server.vitals(ada).health, 19.0);
}

#[test]
fn an_action_may_replace_the_mob_whose_blow_set_it_off() {
    let rewrite =
        of("execute_command", json!({"command": "data merge entity @s {NoAI:1b,Pos:[5.5d,-60d,5.5d]}"}));
    let (mut server, ada) =
        stage(&[("gaze", of("attacker_action_when_hit", json!({"entity_action": rewrite})))]);
    server.grant("Ada", "gaze");
    server.summon("husk 0 -60 1");
    server.next_wound(ada);
    server.ticks(2);
    assert_eq!(server.figure("husk", "NoAI"), 1.0);
}

#[test]
fn a_packs_damage_type_has_its_tags_and_its_message_and_is_sent_as_vanillas() {
    let (mut server, ada) = stage_with(&[], |server| {
        server
            .pack_file(
                "test/damage_type/rust",
                json!({"message_id": "rust", "exhaustion": 0, "scaling": "always", "effects": "freezing"}),
            )
            .pack_file("minecraft/tags/damage_type/bypasses_armor", json!({"values": ["test:rust"]}))
            .write(
                "datapacks/test/assets/test/lang/en_us.json",
                r#"{"death.attack.rust": "%1$s rusted away"}"#,
            );
    });
    server.equip("Ada", &["iron_chestplate"]);
    server.use_item(ada);
    server.run("difficulty hard");
    let player = server.entity(ada);
    server.seen(ada);
    assert_eq!(wound(&mut server, player, "test:rust", 2.0, None), 3.0);
    let sent = server.seen(ada).bodies(ENTITY_DAMAGE_S2C).next().unwrap()[1];
    assert_eq!(u16::from(sent), damage_type("freeze").unwrap().id);
    wound(&mut server, player, "test:rust", 50.0, None);
    assert!(server.seen(ada).messages().contains(&"Ada rusted away".to_owned()));
}

#[test]
fn an_undead_player_is_harmed_by_healing_and_by_smite() {
    let (mut server, ada) = stage(&[("dead", of("entity_group", json!({"group": "undead"})))]);
    let (bo, id) = (server.join("Bo"), id_of(&mut server, ada));
    server.run("tp Bo 0 -60 1");
    server.equip("Bo", &[&format!("stick{}", crate::harness::enchantment("smite", 2))]);
    with(&mut server, "dead", |server| {
        server.run("effect give Ada poison");
        server.run("effect give Ada instant_health");
        server.ticks(1);
        assert_eq!((server.effect_level(ada, "poison"), server.vitals(ada).health), (0, 14.0));
        server.hit(bo, id);
        assert_eq!(server.vitals(ada).health, 8.0);
    });
    server.hit(bo, id);
    assert_eq!(server.vitals(ada).health, 7.0);
}
