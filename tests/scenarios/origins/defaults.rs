//! Each power of each default origin, with the figures of the mod.

use serde_json::json;
use skyholm_data::protocol::packet_id::{ENTITY_VELOCITY_UPDATE_S2C, PARTICLE_S2C};
use skyholm_data::protocol::packets::play::{EntitiesDestroyS2c, EntityVelocityUpdateS2c};
use skyholm_data::{BlockKind, ItemKind, ItemStack};
use skyholm_game::hooks::{Group, group_of};
use skyholm_host::player::Stance;
use skyholm_net::Intent;
use skyholm_net::intent::ClientCommand::{
    StartFlyingWithElytra, StartSneaking, StartSprinting, StopSneaking,
};
use skyholm_origins::prelude::is_active;

use crate::harness::{Bot, ROOTED, TestServer};

impl TestServer {
    fn has_active(&mut self, bot: Bot, power: &str) -> bool {
        let entity = self.entity(bot);
        is_active(self.world(), entity, &format!("origins:{power}"))
    }

    #[track_caller]
    fn assert_inactive(&mut self, powers: &[&str]) {
        let list = self.run("power list Ada");
        assert!(powers.iter().all(|power| list.contains(&format!("origins:{power} (inactive)"))), "{list}");
        assert_eq!(list.matches("inactive").count(), powers.len(), "{list}");
    }

    /// Whether a night passes for a player who lies down at a height.
    fn sleeps_at(&mut self, bot: Bot, y: i32) -> bool {
        self.build(&[
            format!("-1 {0} -1 3 {0} 3 stone", y - 1),
            format!("2 {y} 0 red_bed[facing=north,part=head]"),
            format!("2 {y} 1 red_bed[facing=north,part=foot]"),
        ]);
        self.lines(&[&format!("tp Ada 0 {y} 0"), "time set 14000", "gamerule doDaylightCycle true"]);
        self.click(bot, [2, y, 0], [0.5, 0.5, 0.0]);
        self.ticks(110);
        self.world().resource::<skyholm::plugin::Level>().day_time() % 24_000 < 1000
    }

    fn glides(&mut self, bot: Bot) -> bool {
        self.run("tp Ada 0 -50 0");
        self.hang_at(bot, [0.5, -50.1, 0.5]);
        self.stance(bot, StartFlyingWithElytra);
        self.settle();
        let entity = self.entity(bot);
        self.world().get::<Stance>(entity).unwrap().is_gliding
    }

    /// Throws a pearl with the key, and gives how far it took the player.
    fn blinks(&mut self, bot: Bot) -> f64 {
        self.run("tp Ada 0 -60 0 0 10");
        self.swap_hands(bot);
        self.swap_hands(bot);
        assert_eq!(self.number_of("ender_pearl"), 1);
        assert_eq!(self.cost_of(bot, |server| server.ticks(20)), 0.0);
        self.position(bot)[2]
    }

    /// What a bare-handed blow takes from a pig.
    fn blow_at_pig(&mut self, bot: Bot) -> f32 {
        let [x, y, z] = self.position(bot);
        let pig = self.summon(&format!("pig {x} {y} {} {{NoAI:1b,NoGravity:1b}}", z + 2.0));
        self.hit(bot, pig);
        self.ticks(1);
        10.0 - self.figure("pig", "Health")
    }

    fn shows_particles_to_others(&mut self, bot: Bot) {
        let bo = self.join("Bo");
        self.run("tp Bo 3 -60 3");
        let _ = (self.seen(bo), self.seen(bot));
        self.ticks(8);
        assert_eq!([bo, bot].map(|own| self.seen(own).count(PARTICLE_S2C)), [2, 0]);
        self.quit(bo);
    }

    fn suffers_from_water(&mut self, bot: Bot) {
        assert_eq!(self.cost_of(bot, |server| assert!(server.consumes(bot, "potion"))), 2.0);
        for (difficulty, damage) in [("normal", 4.0), ("easy", 2.0)] {
            self.run(&format!("difficulty {difficulty}"));
            let soak = |server: &mut Self| (server.build(&["0 -60 0 water"]), server.ticks(30)).1;
            assert_eq!(self.cost_of(bot, soak), damage);
            self.build(&["-8 -60 -8 8 -60 8 air"]);
            self.ticks(5);
        }
        assert!(self.cost_of(bot, |server| (server.run("weather rain"), server.ticks(60)).1) > 0.0);
    }
}

#[test]
fn human() {
    let (mut server, _) = TestServer::born("human");
    assert!(server.run("power list Ada").contains("0 power(s)"));
}

#[test]
fn avian() {
    let (mut server, ada) = TestServer::born("avian");
    server.assert_inactive(&["like_air"]);
    assert!((server.attribute_of(ada, "movement_speed") - 0.12).abs() < 1e-6);
    assert_eq!(server.effect_level(ada, "slow_falling"), 1);
    assert_eq!(server.cost_of(ada, |server| server.fall_ten_blocks(ada)), 0.0);
    server.stance(ada, StartSneaking);
    assert_eq!(server.effect_level(ada, "slow_falling"), 0);
    server.stance(ada, StopSneaking);
    assert_eq!(["cooked_beef", "cod", "bread"].map(|food| server.consumes(ada, food)), [false, false, true]);
    assert_eq!((server.sleeps_at(ada, 85), server.carried(ada, ItemKind::Egg)), (false, 0));
    assert_eq!((server.sleeps_at(ada, 86), server.carried(ada, ItemKind::Egg)), (true, 1));
}

#[test]
fn arachnid() {
    let (mut server, ada) = TestServer::born("arachnid");
    let entity = server.entity(ada);
    assert!(group_of(server.world(), entity) == Group::Arthropod);
    assert_eq!(server.attribute_of(ada, "max_health"), 14.0);
    assert_eq!(["cooked_beef", "bread"].map(|food| server.consumes(ada, food)), [true, false]);

    server.blow_at_pig(ada);
    assert_eq!(server.block([0, -60, 2]).to_kind(), BlockKind::Cobweb);
    assert!((115..=120).contains(&server.resource("Ada", "origins:master_of_webs_webbing")));
    server.ticks(62);
    assert_eq!((server.block([0, -60, 2]).to_kind(), server.dropped(ItemKind::String)), (BlockKind::Air, 0));
    let string = Some(ItemStack::new(ItemKind::String, 1, None));
    assert_eq!(server.craft(ada, &[string.clone(), string]).0.unwrap().item, ItemKind::Cobweb);

    server.build(&["5 -60 1 5 -55 1 stone"]);
    server.run("tp Ada 5.5 -60 0.7 0 0");
    assert_eq!(server.effect_level(ada, "levitation"), 3);
    server.hang_at(ada, [5.5, -59.5, 0.7]);
    server.stance(ada, StartSneaking);
    assert_eq!(server.effect_level(ada, "levitation"), 256);
    server.swap_hands(ada);
    assert_eq!(server.effect_level(ada, "levitation"), 0);
}

#[test]
fn elytrian() {
    let (mut server, ada) = TestServer::born("elytrian");
    server.seen(ada);
    (0..2).for_each(|_| server.swap_hands(ada));
    let seen = server.seen(ada);
    assert_eq!(seen.count(ENTITY_VELOCITY_UPDATE_S2C), 1);
    assert_eq!(seen.all::<EntityVelocityUpdateS2c>()[0].velocity[1], 2 * 8000);
    assert_eq!(server.resource("Ada", "origins:launch_into_air"), 598);
    assert_eq!(
        ["fall", "fly_into_wall", "generic"].map(|kind| server.damage_from(ada, kind)),
        [6.0, 6.0, 4.0]
    );

    for (chestplate, armour) in [("diamond_chestplate", 0.0), ("chainmail_chestplate", 5.0)] {
        server.equip("Ada", &[chestplate]);
        server.use_item(ada);
        server.ticks(1);
        assert_eq!(server.attribute_of(ada, "armor"), armour);
    }
    assert!(server.glides(ada));
    // A blow from the air is a critical one, of one and a half.
    assert_eq!(server.blow_at_pig(ada), 2.0 * 1.5);

    server.run("tp Ada 0 -60 0");
    server.walk(ada, [0.5, -60.0, 0.5]);
    server.ticks(200);
    server.build(&["0 -58 0 stone"]);
    server.ticks(190);
    assert_eq!(server.effect_level(ada, "weakness"), 0);
    server.ticks(50);
    assert_eq!(["weakness", "slowness"].map(|name| server.effect_level(ada, name)), [1, 1]);
    server.server().run_command("origin set Ada origins:origin origins:human");
    assert_eq!(server.effect_level(ada, "weakness"), 0);
    server.build(&["0 -58 0 air"]);
    assert!(!server.glides(ada));
}

#[test]
fn shulk() {
    let (mut server, ada) = TestServer::born("shulk");
    server.build(&["2 -60 0 stone"]);
    server.dig_for(ada, [2, -60, 0], 16);
    server.ticks(20);
    assert_eq!(server.dropped(ItemKind::Cobblestone) + server.carried(ada, ItemKind::Cobblestone), 1);
    let (entity, before) = (server.entity(ada), server.vitals(ada).exhaustion);
    skyholm_game::hooks::exhaust(server.world(), entity, 1.0);
    assert!((server.vitals(ada).exhaustion - before - 1.6).abs() < 1e-4);

    server.equip("Ada", &["shield"]);
    server.summon(&format!("pig 0 -60 2 {{{ROOTED}}}"));
    server.look(ada, 0.0, 0.0);
    server.use_item(ada);
    assert!(server.damage_from(ada, "mob_attack by @e[type=pig,limit=1]") > 0.0);

    server.equip("Ada", &["diamond 5"]);
    server.swap_hands(ada);
    // Nine slots, then the backpack, then the hotbar.
    server.shift_click(ada, 36);
    server.close_window(ada);
    server.respawn_ada(ada);
    assert_eq!((server.attribute_of(ada, "armor"), server.dropped(ItemKind::Diamond)), (8.0, 0));
    server.swap_hands(ada);
    server.shift_click(ada, 0);
    server.shift_click(ada, 9);
    assert_eq!(server.carried(ada, ItemKind::Diamond), 5);
}

#[test]
fn feline() {
    let (mut server, ada) = TestServer::born("feline");
    assert_eq!((server.attribute_of(ada, "max_health"), server.effect_level(ada, "night_vision")), (18.0, 1));
    assert_eq!(server.cost_of(ada, |server| server.fall_ten_blocks(ada)), 0.0);
    assert!(server.has_active(ada, "velvet_paws"));
    assert_eq!(server.effect_level(ada, "jump_boost"), 0);
    server.stance(ada, StartSprinting);
    assert_eq!(server.effect_level(ada, "jump_boost"), 2);

    server.equip("Ada", &["iron_pickaxe"]);
    server.build(&["-3 -60 -1 -2 -59 1 stone", "2 -60 0 stone"]);
    server.dig_for(ada, [2, -60, 0], 20);
    server.dig_for(ada, [-2, -60, 0], 20);
    server.ticks(40);
    assert_eq!(
        [[-2, -60, 0], [2, -60, 0]].map(|at| server.block(at).to_kind()),
        [BlockKind::Stone, BlockKind::Air]
    );

    server.summon("creeper 0 -60 2");
    assert_eq!(server.cost_of(ada, |server| server.ticks(60)), 0.0);
    assert!(server.spot("creeper").distance(server.location(ada).position) > 4.0);
    server.build(&["0 -60 0 0 -59 0 water"]);
    server.settle();
    assert_eq!(server.effect_level(ada, "night_vision"), 0);
}

#[test]
fn enderian() {
    let (mut server, ada) = TestServer::born("enderian");
    server.assert_inactive(&["extra_reach"]);
    server.shows_particles_to_others(ada);
    assert_eq!(["pumpkin_pie", "bread"].map(|food| server.consumes(ada, food)), [false, true]);
    let zombie = server.summon("zombie 5 -60 -5 {NoAI:1b}");
    server.seen(ada);
    server.run("item replace entity @e[type=zombie] armor.head with carved_pumpkin");
    server.ticks(20);
    assert!(
        server
            .seen(ada)
            .all::<EntitiesDestroyS2c>()
            .iter()
            .any(|own| own.entity_ids.contains(&zombie.into()))
    );
    assert!(server.blinks(ada) > 4.0);
    server.run("tp Ada 0 -60 0");
    server.suffers_from_water(ada);
}

#[test]
fn merling() {
    let (mut server, ada) = TestServer::born("merling");
    let entity = server.entity(ada);
    assert!(group_of(server.world(), entity) == Group::Aquatic);
    server.ticks(150);
    let before = server.vitals(ada).air;
    assert!(before < 150);
    server.consumes(ada, "potion");
    assert!(server.vitals(ada).air > before);
    assert_eq!(server.next_wound(ada), 2.0);

    server.pen([0, 0], 1);
    server.build(&["-1 -60 -1 1 -58 1 water", "1 -60 0 dirt"]);
    assert_eq!(server.cost_of(ada, |server| server.ticks(400)), 0.0);
    assert_eq!(server.vitals(ada).air, 300);
    assert_eq!(["night_vision", "dolphins_grace"].map(|name| server.effect_level(ada, name)), [1, 1]);
    server.swap_hands(ada);
    server.settle();
    assert_eq!(server.effect_level(ada, "night_vision"), 0);
    // Dirt takes 15 ticks on land, and 75 under water.
    server.dig_for(ada, [1, -60, 0], 16);
    assert_ne!(server.block([1, -60, 0]).to_kind(), BlockKind::Dirt);
    assert!(server.has_active(ada, "like_water") && server.has_active(ada, "conduit_power_on_land"));
}

#[test]
fn blazeborn() {
    let (mut server, ada) = TestServer::with_origins("").started().with_ada();
    // As a second origin it moves nobody.
    server.lines(&[
        "origin set Ada origins:origin origins:human",
        "origin set Ada origins:origin origins:blazeborn",
    ]);
    assert_eq!(["lava", "on_fire", "generic"].map(|kind| server.damage_from(ada, kind)), [0.0, 0.0, 4.0]);
    server.lines(&["effect give Ada poison", "effect give Ada hunger", "effect give Ada luck"]);
    assert_eq!(["poison", "hunger", "luck"].map(|name| server.effect_level(ada, name)), [0, 0, 1]);
    server.shows_particles_to_others(ada);
    let snowball = |server: &mut TestServer| {
        (server.summon("snowball 0.5 -56 0.5 {Motion:[0d,-1d,0d]}"), server.ticks(5)).1
    };
    assert_eq!(server.cost_of(ada, snowball), 3.0);
    let entity = server.entity(ada);
    skyholm_game::hooks::set_on_fire(server.world(), entity, 40);
    assert_eq!(server.blow_at_pig(ada), 4.0);
    server.suffers_from_water(ada);
}

#[test]
fn a_blazeborn_starts_under_the_nether_roof_and_returns_there_unless_a_spawn_point_is_set() {
    let (mut server, ada) =
        TestServer::with_origins("level-type=normal\ngenerate-structures=false").started().with_ada();
    server.pick(ada, "Blazeborn");
    server.ticks(30);
    for _ in 0..2 {
        let (dimension, [x, y, z]) = server.whereabouts(ada);
        assert!(dimension == "minecraft:the_nether" && y < 120, "{dimension} {y}");
        assert!(
            !server.block_at(ada, [x, y - 1, z]).is_air() && !server.block_at(ada, [x, y, z]).is_liquid()
        );
        server.respawn_ada(ada);
    }
    server.run("origin set Ada origins:origin origins:human");
    server.respawn_ada(ada);
    assert_eq!(server.whereabouts(ada).0, "minecraft:overworld");
    server.lines(&["origin set Ada origins:origin origins:blazeborn", "spawnpoint Ada"]);
    server.respawn_ada(ada);
    assert_eq!(server.whereabouts(ada).0, "minecraft:overworld");
}

#[test]
fn phantom() {
    let (mut server, ada) = TestServer::born("phantom");
    server.assert_inactive(&["translucent", "phantomize_overlay"]);
    assert_eq!(server.attribute_of(ada, "max_health"), 14.0);
    server.run("time set noon");
    let before = server.vitals(ada).exhaustion;
    server.ticks(40);
    assert!((server.vitals(ada).exhaustion - before - 2.0 * 0.812).abs() < 1e-4);
    assert_eq!(server.vitals(ada).fire, 0);

    server.build(&["1 -60 0 1 -59 0 stone", "2 -60 0 2 -59 0 obsidian"]);
    server.ticks(10);
    for x in [1.0, 1.5, 2.2] {
        server.walk(ada, [x, -60.0, 0.5]);
    }
    assert_eq!(server.position(ada)[0], 1.5);
    server.expect_warning("moved wrongly");

    server.run("tp Ada 0 -60 0");
    let entity = server.entity(ada);
    server.world().get_mut::<skyholm_game::Vitals>(entity).unwrap().food = 6;
    server.ticks(22);
    assert!(!server.has_active(ada, "invisibility") && server.vitals(ada).fire > 80);
    server.world().get_mut::<skyholm_game::Vitals>(entity).unwrap().food = 20;
    assert!(!server.has_active(ada, "phantomize"));
    server.send(ada, Intent::Command("power use".into()));
    assert!(server.has_active(ada, "invisibility"));
}

#[test]
fn the_supermorph_of_the_mods_guide() {
    let server = TestServer::with_origins("");
    let powers =
        ["fire_immunity", "elytra", "throw_ender_pearl", "fresh_air"].map(|name| format!("origins:{name}"));
    let origin = json!({ "powers": powers, "icon": "minecraft:slime_ball", "order": 4, "impact": 1 });
    server.pack_file("originsuperpack/origins/supermorph", origin);
    server.pack_file(
        "origins/origin_layers/origin",
        json!({ "replace": false, "origins": ["originsuperpack:supermorph"] }),
    );
    let (mut server, ada) = server.started().with_ada();
    server.pick(ada, "Supermorph");
    assert_eq!(server.damage_from(ada, "lava"), 0.0);
    assert!(server.blinks(ada) > 4.0);
    assert_eq!([-60, 100].map(|y| server.sleeps_at(ada, y)), [false, true]);
    assert!(server.glides(ada));
}
