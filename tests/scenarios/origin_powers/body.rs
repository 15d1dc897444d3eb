use skyholm_data::ItemKind;
use skyholm_data::protocol::packets::play::{HealthUpdateS2c, PlayerAbilitiesS2c};
use skyholm_game::{Effects, Experience};
use skyholm_host::player::{Abilities, Stance};
use skyholm_net::intent::ClientCommand;

use super::*;

const CHEST: usize = 6;

#[test]
fn healing_exhaustion_and_experience_are_modified() {
    let triple = |kind| of(kind, json!({"modifier": modifier("multiply_base", 2.0)}));
    let powers = [
        ("a", triple("modify_healing")),
        ("b", triple("modify_exhaustion")),
        ("c", triple("modify_xp_gain")),
    ];
    let (mut server, ada) = stage(&powers);
    powers.iter().for_each(|power| server.grant("Ada", power.0));
    let player = server.entity(ada);
    vitals_mut(&mut server, ada).health = 2.0;
    server.run("effect give Ada instant_health");
    server.ticks(2);
    assert_eq!(server.vitals(ada).health, 14.0);
    wound(&mut server, player, "cactus", 1.0, None);
    assert!((server.vitals(ada).exhaustion - 0.3).abs() < 1e-6);
    server.run("summon experience_orb 0 -60 0 {Value:2s}");
    server.ticks(10);
    assert_eq!(server.world().get::<Experience>(player).unwrap().points(), 6);
}

#[test]
fn phantoms_come_for_a_rested_player_whose_insomnia_is_modified() {
    let server = TestServer::stopped("level-type=flat\nspawn-monsters=true\ngamemode=creative");
    server
        .power_files(&[("owl", of("modify_insomnia_ticks", json!({"modifier": modifier("addition", 1e9)})))]);
    let mut server = server.started();
    server.join("Ada");
    server.grant("Ada", "owl");

    for line in ["tp Ada 0 101 0", "time set midnight"] {
        server.run(line);
    }
    let has_come = (0..18).any(|_| {
        server.ticks(100);
        server.number_of("phantom") > 0
    });
    assert!(has_come);
}

#[test]
fn effects_are_refused_lengthened_or_strengthened() {
    let (mut server, ada) = stage(&[
        ("some", of("effect_immunity", json!({"effect": "speed", "effects": ["luck", "other_mod:itch"]}))),
        ("only", of("effect_immunity", json!({"effect": "speed", "inverted": true}))),
        (
            "long",
            of(
                "modify_status_effect_duration",
                json!({"status_effect": "speed", "modifier": modifier("multiply_total", 0.5)}),
            ),
        ),
        ("strong", of("modify_status_effect_amplifier", json!({"modifier": modifier("addition", 2.0)}))),
    ]);
    let player = server.entity(ada);
    for (power, expected) in [
        ("some", [None, None, Some((0, 100))]),
        ("only", [Some((0, 100)), None, None]),
        ("long", [Some((0, 150)), Some((0, 100)), Some((0, 100))]),
        ("strong", [Some((2, 100)); 3]),
    ] {
        server.run("effect clear Ada");
        let given = with(&mut server, power, |server| {
            ["speed", "luck", "haste"].map(|name| {
                skyholm_game::add_effect(server.world(), player, name, 0, 100, true);
                server.world().get::<Effects>(player).unwrap().potion(name)
            })
        });
        assert_eq!(given, expected, "{power}");
    }
}

#[test]
fn regeneration_and_sprinting_can_be_switched_off() {
    let (mut server, ada) =
        stage(&[("frail", of("disable_regen", json!({}))), ("slow", of("prevent_sprinting", json!({})))]);
    server.run("gamerule naturalRegeneration true");
    with(&mut server, "frail", |server| {
        vitals_mut(server, ada).health = 10.0;
        server.ticks(25);
        assert_eq!(server.vitals(ada).health, 10.0);
    });
    server.ticks(11);
    assert!(server.vitals(ada).health > 10.0);
    let shown = |server: &mut TestServer| server.seen(ada).all::<HealthUpdateS2c>().pop().unwrap().food.0;
    assert_eq!(with(&mut server, "slow", |server| (shown(server), server.vitals(ada).food)), (6, 20));
    assert_eq!(shown(&mut server), 20);
}

#[test]
fn landing_and_game_events_set_off_their_actions() {
    let (mut server, ada) = stage(&[
        ("land", of("action_on_land", json!({"entity_action": tally(1)}))),
        (
            "hush",
            of("prevent_game_event", json!({"events": ["step", "hit_ground"], "entity_action": tally(10)})),
        ),
    ]);
    ["land", "hush"].into_iter().for_each(|power| server.grant("Ada", power));
    server.fall_ten_blocks(ada);
    assert_eq!(tallied(&mut server), 11);
    [0.8, 1.2, 1.6].into_iter().for_each(|x| server.walk(ada, [x, -60.0, 0.5]));
    assert_eq!(tallied(&mut server), 10);
}

#[test]
fn creative_flight_outlasts_a_relog_and_ends_with_the_power() {
    let (mut server, ada) = stage(&[("fly", of("creative_flight", json!({})))]);
    server.grant("Ada", "fly");
    server.fall_ten_blocks(ada);
    let flags = server.seen(ada).all::<PlayerAbilitiesS2c>().pop().unwrap().flags;
    assert_eq!((flags.allow_flying(), flags.invulnerable(), server.vitals(ada).health), (true, false, 20.0));
    server.send(ada, Intent::Fly(true));
    (0..90).for_each(|_| hop(&mut server, ada, [0.5, -55.0, 0.5]));
    assert_eq!(server.close_reason(ada), None);
    server.quit(ada);

    let ada = server.join("Ada");
    let player = server.entity(ada);
    assert!(server.world().get::<Abilities>(player).unwrap().is_flying);
    server.run("power revoke Ada test:fly");
    server.send(ada, Intent::Fly(true));
    let flags = server.seen(ada).all::<PlayerAbilitiesS2c>().pop().unwrap().flags;
    assert_eq!((flags.allow_flying(), flags.flying()), (false, false));
}

#[test]
fn wings_glide_and_never_become_an_item() {
    let (mut server, ada) = stage(&[
        ("wings", of("elytra_flight", json!({"render_elytra": true}))),
        ("clip", of("prevent_elytra_flight", json!({}))),
    ]);
    let player = server.entity(ada);
    let glides = |server: &mut TestServer| {
        server.run("tp Ada 0 -40 0");
        hop(server, ada, [0.5, -40.1, 0.5]);
        server.send(ada, Intent::Stance(ClientCommand::StartFlyingWithElytra));
        (1..25).for_each(|step| hop(server, ada, [0.5, -40.1 - 0.1 * f64::from(step), 0.5]));
        server.world().get::<Stance>(player).unwrap().is_gliding
    };
    server.equip("Ada", &["leather_chestplate"]);
    server.use_item(ada);
    let leather = Some(ItemStack::new(ItemKind::LeatherChestplate, 1, None));
    assert!(!glides(&mut server));
    server.grant("Ada", "wings");
    assert!(glides(&mut server));
    let wings = last_shown(&server.seen(ada), CHEST).flatten().unwrap();
    assert_eq!(wings.item, ItemKind::Elytra);
    server.run("tp Ada 0 -60 0");
    server.walk(ada, [0.6, -60.0, 0.5]);
    assert_eq!(last_shown(&server.seen(ada), CHEST), Some(leather.clone()));

    hop(&mut server, ada, [0.6, -59.6, 0.5]);
    server.shift_click(ada, CHEST as i16);
    server.click_slot(ada, CHEST as i16, 1, 4);
    server.run("gamemode creative Ada");
    server.send(ada, Intent::CreativeSet { slot: 36, stack: Some(wings) });
    server.run("gamemode survival Ada");
    let counts = [ItemKind::Elytra, ItemKind::LeatherChestplate]
        .map(|item| server.carried(ada, item) + server.dropped(item));
    assert_eq!(counts, [0, 1]);
    assert!(!with(&mut server, "clip", glides));
    server.run("power revoke Ada test:wings");
    server.ticks(1);
    assert_eq!(last_shown(&server.seen(ada), CHEST), Some(None));
}

#[test]
fn gills_choke_in_air_rest_in_rain_and_breathe_water() {
    let (mut server, ada) = stage(&[]);
    let id = id_of(&mut server, ada);
    ["origins:water_breathing", "origins:like_water"]
        .into_iter()
        .for_each(|power| server.grant("Ada", power));
    server.ticks(1);
    vitals_mut(&mut server, ada).air = 0;
    server.ticks(20);
    assert_eq!((server.vitals(ada).health, server.vitals(ada).air), (18.0, 0));
    server.run("weather rain");
    server.ticks(30);
    let air = server.vitals(ada).air;
    server.ticks(10);
    assert_eq!(server.vitals(ada).air, air);

    server.seen(ada);
    server.build(&["0 -60 0 0 -58 0 water"]);
    server.ticks(10);
    assert!(server.vitals(ada).air >= air + 36);
    assert!(has_field(&server.seen(ada), id, &[5, 8, 1]), "no gravity under water");
    sneak(&mut server, ada, true);
    assert!(has_field(&server.seen(ada), id, &[5, 8, 0]));
}

#[test]
fn a_creeper_runs_from_one_who_scares_it() {
    let (mut server, ada) = stage(&[]);
    server.grant("Ada", "origins:scare_creepers");
    server.summon("creeper 2 -60 0");
    server.ticks_until(|server| server.spot("creeper").distance([0.5, -60.0, 0.5].into()) > 6.0);
    assert_eq!(server.vitals(ada).health, 20.0);
}
