//! What marks each raider out, and the patrols that bring Bad Omen.

use serde_json::json;
use skyholm::plugin::{Entity, ItemKind};
use skyholm_data::protocol::packet_id;
use skyholm_data::{CompoundExt, enchantment, item};
use skyholm_game::{Attributes, effect_level, wild};
use skyholm_host::entity::EntityKind;

use crate::harness::{Bot, ROOTED, TestServer};
use crate::raids::village;

/// One raider of the Legend tier that cannot walk, some blocks east of Ada, who has 1,000 health.
fn facing(id: &str, distance: i32) -> (TestServer, Bot, Entity) {
    let (mut server, ada) = TestServer::arena();
    server.all(&["effect give Ada health_boost infinite 244", "effect give Ada instant_health 1 10"]);
    let id = if id.contains('_') { format!("difficultraids:{id}") } else { id.into() };
    server.summon(&format!("{id} {distance} -60 0 {{\"skyholm:raid_tier\":2,{ROOTED}}}"));
    let mob = find(&mut server, &id);
    (server, ada, mob)
}

fn find(server: &mut TestServer, id: &str) -> Entity {
    let mut all = server.world().query::<(Entity, &EntityKind)>();
    all.iter(server.world()).find(|own| own.1.0 == id).unwrap().0
}

fn until_effect(server: &mut TestServer, mob: Entity, name: &str) -> i32 {
    server.ticks_until(|server| effect_level(server.world(), mob, name) > 0);
    effect_level(server.world(), mob, name)
}

fn strike(server: &mut TestServer, ada: Bot, mob: Entity, amount: f32) {
    let player = server.entity(ada);
    skyholm_game::hurt(server.world(), mob, "player_attack", amount, Some(player));
    server.ticks(1);
}

/// The first of a type in the first wave of Legend, to which a pack has added it.
fn from_a_raid(kind: &str) -> (TestServer, Entity) {
    let waves = json!({"difficulty": "LEGEND", "values": [{"raider_type": kind.to_uppercase(), "wave_counts": [0, 1]}]});
    let (mut server, _) = village(vec![("datapacks/a/data/a/raids/one.json", waves)]);
    server.run("effect give Ada bad_omen 100 2");
    server.ticks_until(|server| !server.wild().is_empty());
    let mob = find(&mut server, &format!("difficultraids:{kind}"));
    (server, mob)
}

fn weapon_level(server: &mut TestServer, mob: Entity, name: &str) -> i32 {
    enchantment::level(
        item::from_nbt(&wild::nbt_of(server.world(), mob).children("HandItems")[0]).as_ref(),
        name,
    )
}

#[test]
fn a_warrior_has_a_sharp_sword_that_does_not_drop() {
    let (mut server, warrior) = from_a_raid("warrior_illager");
    assert_eq!(weapon_level(&mut server, warrior, "sharpness"), 1);
    assert_eq!(
        wild::nbt_of(server.world(), warrior).get("HandDropChances"),
        Some(&skyholm_data::List::Float(vec![0.0; 2]).into())
    );
}

#[test]
fn a_tank_is_slow_and_armoured() {
    let (mut server, tank) = from_a_raid("tank_illager");
    assert_eq!(
        ["armor", "movement_speed"].map(|name| server.world().get::<Attributes>(tank).unwrap().get(name)),
        [15.0, 0.25]
    );
}

#[test]
fn a_dart_is_fast_and_knocks_back() {
    let (mut server, dart) = from_a_raid("dart_illager");
    assert_eq!(weapon_level(&mut server, dart, "knockback"), 3);
    assert_eq!(server.world().get::<Attributes>(dart).unwrap().get("movement_speed"), 0.42);
}

#[test]
fn an_assassin_teleports_and_turns_invisible() {
    let (mut server, _) = TestServer::arena();
    server.run("effect give Ada resistance infinite 4");
    server.summon("difficultraids:assassin_illager 24 -60 0");
    assert!(server.ticks_until(|server| server.spot("difficultraids:assassin_illager").x < 4.0) < 20);
    let assassin = find(&mut server, "difficultraids:assassin_illager");
    until_effect(&mut server, assassin, "invisibility");
}

#[test]
fn a_conductors_lightning_hurts_but_makes_no_witch_and_no_fire() {
    let (mut server, ada, _) = facing("electro_illager", 9);
    server.summon("villager 0 -60 1 {NoAI:1b,Attributes:[{Name:\"generic.max_health\",Base:999d}]}");
    assert_eq!(server.next_wound(ada), 10.0);
    assert_eq!(server.number_of("lightning_bolt"), 6);
    assert_eq!(server.next_wound(ada), 20.0, "the bolt that is announced");
    assert!(server.figure("villager", "Health") < 999.0 && server.number_of("witch") == 0);
    assert_eq!(server.count_blocks([-6, -60, -6], [6, -60, 6], "fire"), 0);
}

#[test]
fn a_necromancers_minions_are_capped_and_end_with_it_even_after_a_restart() {
    let (mut server, _, _) = facing("necromancer_illager", 12);
    server.all(&["effect give Ada resistance infinite 4"]);
    server.pen([0, 0], 0);
    server.build(&["1 -59 0 air"]);
    server.ticks_until(|server| server.wild().len() >= 16);
    assert_eq!(server.wild().len(), 16, "one guard and a horde of 15");
    assert!((380..430).contains(&server.ticks_until(|server| server.wild().len() < 15)));
    server.restart();
    server.join("Ada");
    server.ticks(150);
    assert!((2..=21).contains(&server.wild().len()));
    server.run("kill @e[type=difficultraids:necromancer_illager]");
    server.ticks(10);
    assert_eq!((server.wild().len(), server.number_of("item")), (0, 0));
}

#[test]
fn a_frostmage_slows_pelts_and_freezes() {
    let (mut server, ada, _) = facing("frost_illager", 4);
    assert!((server.next_wound(ada) - 2.2).abs() < 0.01);
    server.ticks(20);
    assert_eq!(server.effect_level(ada, "slowness"), 1);
    server.ticks_until(|server| server.effect_level(ada, "slowness") == 7);
}

#[test]
fn an_ashenmancer_calls_three_wither_skeletons_and_its_skulls_wither_but_break_nothing() {
    let (mut server, ada, _) = facing("ashenmancer_illager", 12);
    server.ticks_until(|server| server.number_of("wither_skull") == 5);
    assert_eq!(server.number_of("wither_skeleton"), 3);
    server.run("kill @e[type=wither_skeleton]");
    server.ticks_until(|server| server.effect_level(ada, "wither") == 2);
    assert_eq!(server.count_blocks([-8, -61, -8], [14, -61, 8], "air"), 0);
}

#[test]
fn a_shaman_strengthens_allies_curses_its_foe_and_hides_when_struck() {
    let (mut server, ada, shaman) = facing("shaman_illager", 9);
    server.summon("vindicator 12 -60 0 {NoAI:1b}");
    let ally = find(&mut server, "vindicator");
    assert_eq!(
        [until_effect(&mut server, ally, "strength"), until_effect(&mut server, ally, "resistance")],
        [2, 1]
    );
    server.ticks_until(|server| {
        ["slowness", "mining_fatigue", "poison", "weakness"]
            .iter()
            .any(|name| server.effect_level(ada, name) > 0)
    });
    strike(&mut server, ada, shaman, 1.0);
    assert_eq!(effect_level(server.world(), shaman, "invisibility"), 1);
}

#[test]
fn nuaos_strengthens_allies_and_bursts_when_he_has_stored_enough() {
    let (mut server, ada, nuaos) = facing("nuaos_elite", 3);
    server.summon("pillager 8 -60 0 {NoAI:1b}");
    let ally = find(&mut server, "pillager");
    assert_eq!(until_effect(&mut server, ally, "strength"), 1);
    strike(&mut server, ada, nuaos, 30.0);
    server.ticks(20);
    let health = server.vitals(ada).health;
    strike(&mut server, ada, nuaos, 30.0);
    server.ticks(2);
    assert_eq!(health - server.vitals(ada).health, 14.0);
    server.summon("iron_golem 20 -60 20 {NoAI:1b}");
    let golem = find(&mut server, "iron_golem");
    server.ticks(20);
    skyholm_game::hurt(server.world(), nuaos, "mob_attack", 10.0, Some(golem));
    assert_eq!(server.world().get::<skyholm_game::Vitals>(nuaos).unwrap().health, 136.0);
}

#[test]
fn xydrax_curses_with_arrows_lifts_with_wind_and_draws_in() {
    let (mut server, ada, _) = facing("xydrax_elite", 8);
    server.ticks_until(|server| server.effect_level(ada, "weakness") == 3);
    let mut until_thrown = |test: fn([i16; 3]) -> bool| {
        use skyholm_data::protocol::packets::play::EntityVelocityUpdateS2c;
        let player = server.entity(ada);
        let id = server.world().get::<skyholm_host::entity::Tracked>(player).unwrap().id();
        server.ticks_until(|server| {
            server
                .seen(ada)
                .all::<EntityVelocityUpdateS2c>()
                .iter()
                .any(|own| own.entity_id.0 == id && test(own.velocity))
        })
    };
    assert!(until_thrown(|[_, y, _]| y > 8000) < 100);
    assert!(until_thrown(|[x, ..]| x > 3900) < 100);
}

#[test]
fn modur_strikes_and_raises_a_storm() {
    let (mut server, ada, modur) = facing("modur_elite", 10);
    assert_eq!(server.next_wound(ada), 12.0);
    let mut places = std::collections::BTreeSet::new();
    for _ in 0..40 {
        server.ticks(5);
        places.extend(server.entities("lightning_bolt").into_iter().map(|own| own.0));
    }
    assert!(places.len() > 30, "{}", places.len());
    let player = server.entity(ada);
    skyholm_game::hurt(server.world(), modur, "arrow", 10.0, Some(player));
    assert_eq!(server.world().get::<skyholm_game::Vitals>(modur).unwrap().health, 52.0);
}

#[test]
fn voldon_calls_familiars_throws_fire_and_sacrifices_one_when_hurt() {
    const FAMILIAR: &str = "difficultraids:voldon_familiar";
    let (mut server, ada, voldon) = facing("voldon_elite", 12);
    server.ticks_until(|server| server.number_of("small_fireball") == 4);
    assert_eq!(server.number_of(FAMILIAR), 6);
    let familiar = find(&mut server, FAMILIAR);
    strike(&mut server, ada, familiar, 999.0);
    assert_eq!(server.effect_level(ada, "weakness"), 1);
    strike(&mut server, ada, voldon, 60.0);
    until_effect(&mut server, voldon, "resistance");
    assert_eq!(server.number_of(FAMILIAR), 4);
}

#[test]
fn an_evoker_calls_vexes_and_its_fangs_bite() {
    let (mut server, ada, _) = facing("evoker", 8);
    server.ticks_until(|server| server.number_of("vex") == 3);
    server.run("kill @e[type=vex]");
    server.ticks_until(|server| server.number_of("evoker_fangs") == 16);
    assert_eq!(server.next_wound(ada), 6.0);
    server.ticks(40);
    assert_eq!(server.number_of("evoker_fangs"), 0);
}

#[test]
fn an_illusioner_blinds_a_ravager_roars_and_a_witch_heals() {
    let (mut server, ada, illusioner) = facing("illusioner", 8);
    until_effect(&mut server, illusioner, "invisibility");
    server.ticks_until(|server| server.effect_level(ada, "blindness") == 1);
    let (mut server, ada, ravager) = facing("ravager", 3);
    server.ticks(15);
    let health = server.vitals(ada).health;
    strike(&mut server, ada, ravager, 1.0);
    assert_eq!(health - server.vitals(ada).health, 6.0);
    server.all(&[
        "gamemode creative Ada",
        "kill @e[type=ravager]",
        "summon vindicator 8 -60 4 {NoAI:1b,Health:5f}",
    ]);
    server.summon(&format!("witch 8 -60 0 {{{ROOTED}}}"));
    server.ticks_until(|server| server.figure("vindicator", "Health") > 5.0);
}

#[test]
fn raiders_arrows_spare_each_other_unless_that_is_set_and_a_bell_shows_them() {
    for (setting, is_hurt) in [("false", false), ("true", true)] {
        let text =
            format!("[\"Raid Mechanics\"]\nfriendlyFireArrowsEnabled = {setting}\nbellSearchRadius = 7.0");
        let (mut server, ada) = TestServer::wilds([("config/difficultraids/general.toml", json!(text))]);
        server.summon(&format!("pillager 9 -60 0 {{{ROOTED}}}"));
        server.summon(&format!("difficultraids:tank_illager 7 -60 0 {{{ROOTED}}}"));
        server.ticks(150);
        assert_eq!(server.figure("vindicator", "Health") < 36.0, is_hurt);
        server.build(&["1 -60 1 bell"]);
        server.seen(ada);
        server.click(ada, [1, -60, 1], [0.0, 0.5, 0.5]);
        assert_eq!(server.seen(ada).count(packet_id::BLOCK_EVENT_S2C), 1);
        let glowing = ["pillager", "difficultraids:tank_illager"]
            .map(|id| find(&mut server, id))
            .map(|mob| effect_level(server.world(), mob, "glowing"));
        assert_eq!(glowing, [0, 1]);
    }
}

#[test]
fn a_patrol_comes_after_five_days_and_its_captain_gives_an_omen_and_a_banner() {
    let mut server = TestServer::with_wilds(Vec::<(String, serde_json::Value)>::new());
    server.properties = server.properties.replace("mushroom_fields", "the_void");
    let (mut server, _) = server.entered();
    let mut try_on = |day_time: i64| {
        server.run(&format!("time set {day_time}"));
        (1..25).find_map(|half_day| {
            let ada = server.skip_to_tick(half_day * 12_000 - 20);
            server.ticks(20);
            (server.number_of("pillager") > 0).then_some(ada)
        })
    };
    assert!(try_on(4 * 24_000).is_none());
    let ada = try_on(5 * 24_000).unwrap();
    let captains: Vec<_> =
        server.saved("pillager").into_iter().filter(|own| own.is_set("PatrolLeader")).collect();
    assert!(
        captains.len() == 1 && server.number_of("pillager") == 3 && server.spot("pillager").x.abs() > 18.0
    );
    let captain = find(&mut server, "pillager");
    strike(&mut server, ada, captain, 99.0);
    assert_eq!((server.effect_level(ada, "bad_omen"), server.dropped(ItemKind::WhiteBanner)), (1, 1));
    for level in [2, 3, 4, 5, 5] {
        server.summon(
            "vindicator 5 -60 0 {PatrolLeader:1b,ArmorItems:[{},{},{},{id:\"white_banner\",Count:1b}]}",
        );
        let captain = find(&mut server, "vindicator");
        strike(&mut server, ada, captain, 99.0);
        assert_eq!(server.effect_level(ada, "bad_omen"), level);
    }
}
