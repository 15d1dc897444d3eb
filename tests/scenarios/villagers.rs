//! Villagers: claims, professions, trades, children, cures and golems.

use skyholm::plugin::{DimensionId, ItemKind};
use skyholm_data::protocol::packet_id;
use skyholm_data::{ChunkPos, CompoundExt, nbt};
use skyholm_formats::{nbt_file, region};
use skyholm_game::is_in_village;
use skyholm_net::Intent;

use crate::harness::{Bot, ROOTED, TestServer, spawner};

const WHEAT_FOR_EMERALD: &str =
    r#"{buy:{id:"wheat",Count:20b},sell:{id:"emerald",Count:1b},maxUses:3,xp:4,priceMultiplier:0.05f}"#;
const FLINT_FOR_TWO: &str =
    r#"{buy:{id:"emerald",Count:1b},buyB:{id:"gravel",Count:10b},sell:{id:"flint",Count:10b},maxUses:9}"#;

impl TestServer {
    /// With its head at this block.
    pub fn add_bed(&mut self, [x, y, z]: [i32; 3]) {
        self.build(&[
            format!("{x} {y} {} red_bed[facing=north,part=foot]", z + 1),
            format!("{x} {y} {z} red_bed[facing=north,part=head]"),
        ]);
    }

    pub fn has_village(&mut self, at: [i32; 3]) -> bool {
        is_in_village(self.world(), DimensionId::OVERWORLD, at.into())
    }
}

fn data_of(server: &mut TestServer, key: &str) -> String {
    let data = server.saved("villager")[0].child("VillagerData").cloned().unwrap_or_default();
    data.string(key).map(String::from).or(data.int(key).map(|own| own.to_string())).unwrap_or_default()
}

fn recipes(server: &mut TestServer) -> Vec<skyholm::plugin::Compound> {
    server.saved("villager")[0].child("Offers").map_or(Vec::new(), |own| own.children("Recipes").to_vec())
}

/// A farmer beside Ada with two trades, at work in the morning.
fn market() -> (TestServer, Bot, i32) {
    let (mut server, ada) = TestServer::arena();
    server.run("time set 3000");
    let offers = format!("Offers:{{Recipes:[{WHEAT_FOR_EMERALD},{FLINT_FOR_TWO}]}}");
    let farmer = server
        .summon(&format!("villager 2 -60 0 {{VillagerData:{{profession:\"farmer\"}},{offers},{ROOTED}}}"));
    (server, ada, farmer)
}

/// Opens the menu, and takes a trade for as long as it can be taken.
fn trade(server: &mut TestServer, ada: Bot, villager: i32, index: i32) {
    server.use_entity(ada, villager);
    for _ in 0..4 {
        server.send(ada, Intent::ChooseTrade(index));
        server.shift_click(ada, 2);
    }
    server.close_window(ada);
}

#[test]
fn a_villager_claims_a_bed_a_bell_and_a_job_behind_a_door_and_poi_says_so() {
    let (mut server, _) = TestServer::zoo();
    server.run("time set 3000");
    server.add_bed([4, -60, 8]);
    server.build(&["6 -60 8 bell", "10 -60 -2 14 -57 2 stone", "11 -60 -1 13 -58 1 air", "13 -60 0 lectern"]);
    server.build(&["10 -60 0 oak_door[half=lower,facing=east]", "10 -59 0 oak_door[half=upper,facing=east]"]);
    assert!(!server.has_village([0, -60, 0]));
    server.summon("villager 4 -60 0");
    server.ticks_until(|server| data_of(server, "profession") == "minecraft:librarian");
    assert!(server.spot("villager").x > 10.0);
    assert!(
        server.has_village([-16, -60, 31])
            && !server.has_village([-17, -60, 0])
            && !server.has_village([0, -32, 0])
    );
    server.restart();
    server.join("Ada");
    assert!(server.has_village([0, -60, 0]), "it counts as soon as it is loaded");

    let points = |server: &mut TestServer| {
        server.run("save-all flush");
        server.settle();
        let bytes = region::read(&server.world_path("poi"), ChunkPos::new(0, 0)).unwrap().unwrap();
        let root = nbt_file::decode_chunk(&bytes).unwrap();
        let records = root.child("Sections").unwrap().child("-4").unwrap().children("Records").iter();
        let mut all: Vec<_> = records
            .map(|own| {
                (
                    nbt::ints(own.get("pos")).unwrap(),
                    own.string("type").unwrap()[10..].to_owned(),
                    own.int("free_tickets").unwrap(),
                )
            })
            .collect();
        all.sort();
        all
    };
    assert_eq!(
        points(&mut server),
        [
            ([4, -60, 8], "home".into(), 0),
            ([6, -60, 8], "meeting".into(), 31),
            ([13, -60, 0], "librarian".into(), 0)
        ]
    );
    server.build(&["13 -60 0 air"]);
    server.ticks_until(|server| data_of(server, "profession") == "minecraft:none");
    server.run("kill @e[type=villager]");
    assert!(!server.has_village([0, -60, 0]), "death releases its claims");
    assert_eq!(points(&mut server), [([4, -60, 8], "home".into(), 1), ([6, -60, 8], "meeting".into(), 32)]);
}

#[test]
fn one_site_takes_one_villager_and_each_profession_draws_two_offers() {
    let (mut server, ada) = TestServer::zoo();
    server.build(&["3 -60 0 smoker"]);
    let ids = [-1, 1].map(|z| server.summon(&format!("villager 2 -60 {z} {{{ROOTED}}}")));
    server.ticks(250);
    server.seen(ada);
    for id in ids {
        server.use_entity(ada, id);
        server.close_window(ada);
    }
    assert_eq!(server.seen(ada).count(packet_id::SET_TRADE_OFFERS_S2C), 1);
    let offers: Vec<_> = server
        .saved("villager")
        .iter()
        .filter_map(|own| Some(own.child("Offers")?.children("Recipes").len()))
        .collect();
    assert_eq!(offers, [2]);
}

#[test]
fn trading_takes_the_price_runs_out_of_stock_and_raises_the_level() {
    let (mut server, ada, farmer) = market();
    server.equip("Ada", &["wheat 100", "gravel 25"]);
    let carried = |server: &mut TestServer| {
        [ItemKind::Wheat, ItemKind::Emerald, ItemKind::Gravel, ItemKind::Flint]
            .map(|item| server.carried(ada, item))
    };
    trade(&mut server, ada, farmer, 0);
    assert_eq!(carried(&mut server), [40, 3, 25, 0]);
    trade(&mut server, ada, farmer, 1);
    trade(&mut server, ada, farmer, 99);
    assert_eq!(carried(&mut server), [40, 1, 5, 20]);
    server.ticks_until(|server| data_of(server, "level") == "2");
    assert_eq!((recipes(&mut server).len(), server.figure("villager", "Xp")), (4, 14.0));

    server.use_entity(ada, farmer);
    server.send(ada, Intent::ChooseTrade(0));
    server.run("kill @e[type=villager]");
    assert_eq!(carried(&mut server), [40, 1, 5, 20], "the menu has closed, and given its inputs back");
}

#[test]
fn a_villager_restocks_at_its_site_twice_a_day_and_demand_and_heroism_move_the_price() {
    let (mut server, ada, farmer) = market();
    let buy_out = |server: &mut TestServer| {
        server.equip("Ada", &["wheat 128"]);
        trade(server, ada, farmer, 0);
        128 - server.carried(ada, ItemKind::Wheat)
    };
    assert_eq!(buy_out(&mut server), 60);
    server.ticks(200);
    assert_eq!(buy_out(&mut server), 0, "it has no job site");
    server.build(&["3 -60 0 composter"]);
    server.ticks_until(|server| recipes(server)[0].int("uses") == Some(0));
    // A demand of 3 adds 20 × 3 × 0.05, and a hero of level 2 has 36 per cent of 20 off.
    server.run("effect give Ada hero_of_the_village 1000 1");
    assert_eq!(buy_out(&mut server), 3 * (20 + 3 - 7));
    assert!(server.ticks_until(|server| recipes(server)[0].int("uses") == Some(0)) > 2300);
    buy_out(&mut server);
    server.ticks(2500);
    assert_eq!(recipes(&mut server)[0].int("uses"), Some(3));
}

#[test]
fn two_with_food_have_a_child_only_when_a_bed_is_free() {
    let (mut server, _) = TestServer::zoo();
    server.run("time set 1000");
    server.pen([8, 0], 3);
    [6, 8].into_iter().for_each(|x| server.add_bed([x, -60, -3]));
    for x in [7, 9] {
        server.summon(&format!("villager {x} -60 1"));
    }
    server.summon("item 8 -60 1 {Item:{id:\"bread\",Count:10b}}");
    server.ticks(600);
    assert_eq!((server.number_of("villager"), server.dropped(ItemKind::Bread)), (2, 4));
    server.add_bed([10, -60, -3]);
    server.ticks_until(|server| server.number_of("villager") == 3);
    let all = server.saved("villager");
    assert!(all.iter().all(|own| own.children("Inventory").is_empty() && own.child("Brain").is_some()));
    assert_eq!(all.iter().filter(|own| own.int("Age") < Some(-20_000)).count(), 1);
}

#[test]
fn a_weakened_zombie_villager_is_cured_across_a_restart_and_is_grateful() {
    let (mut server, ada) = TestServer::arena();
    let data =
        format!("VillagerData:{{profession:\"farmer\",level:2}},Offers:{{Recipes:[{WHEAT_FOR_EMERALD}]}}");
    server.all(&["effect give Ada resistance infinite 4", "give Ada golden_apple 2"]);
    let zombie = server.summon(&format!("zombie_villager 3 -60 0 {{{data},{ROOTED}}}"));
    server.use_entity(ada, zombie);
    assert_eq!(server.carried(ada, ItemKind::GoldenApple), 2);
    server.run("effect give @e[type=zombie_villager] weakness");
    server.use_entity(ada, zombie);
    server.use_entity(ada, zombie);
    assert_eq!(server.carried(ada, ItemKind::GoldenApple), 1);
    assert!((3500.0..=6000.0).contains(&server.figure("zombie_villager", "ConversionTime")));
    server.run("data merge entity @e[type=zombie_villager,limit=1] {ConversionTime:60}");
    server.restart();
    let ada = server.join("Ada");
    server.ticks_until(|server| server.number_of("villager") == 1);
    assert_eq!(server.number_of("zombie_villager"), 0);
    // A reputation of 125 takes 6 off.
    server.equip("Ada", &["wheat 14"]);
    let villager = server.entities("villager")[0].0;
    trade(&mut server, ada, villager, 0);
    assert_eq!(server.carried(ada, ItemKind::Emerald), 1);
}

#[test]
fn villagers_flee_a_raider_and_three_call_a_golem_that_kills_it() {
    let (mut server, _) = TestServer::zoo();
    server.run("time set 1000");
    server.summon("villager 6 -60 6");
    server.summon("pillager 4 -60 6 {NoAI:1b}");
    server.ticks_until(|server| server.spot("villager").distance(server.spot("pillager")) > 7.0);
    server.run("kill @e[type=!player]");
    for x in [4, 6, 8] {
        server.add_bed([x, -60, 4]);
        server.summon(&format!("villager {x} -60 0 {{Invulnerable:1b,{ROOTED}}}"));
    }
    server.ticks(300);
    assert_eq!(server.number_of("iron_golem"), 0);
    server.summon(&format!("vindicator 6 -60 -6 {{{ROOTED}}}"));
    server.ticks_until(|server| server.number_of("vindicator") == 0);
    assert_eq!(server.number_of("iron_golem"), 1);
}

#[test]
fn a_player_builds_a_golem_that_does_not_turn_on_them() {
    let (mut server, ada) = TestServer::arena();
    server.build(&["2 -60 0 iron_block", "2 -59 -1 2 -59 1 iron_block"]);
    server.equip("Ada", &["carved_pumpkin"]);
    server.tap(ada, [2, -59, 0]);
    assert_eq!(
        (server.number_of("iron_golem"), server.count_blocks([2, -60, -1], [2, -58, 1], "air")),
        (1, 9)
    );
    let golem = server.entities("iron_golem")[0].0;
    server.hit(ada, golem);
    server.ticks(60);
    assert_eq!(server.vitals(ada).health, 20.0);
}

#[test]
fn spawners_and_spawn_rules_see_a_village_once_a_bed_is_claimed() {
    let keys = serde_json::json!({"locations": [{"type": "village", "rangeMax": [2, 9, 2], "solidGround": true}], "mobSpawns": [{"mobId": "cat"}]});
    let (mut server, ada) = TestServer::wilds([spawner("cats", keys)]);
    server.add_bed([20, -60, 0]);
    assert_eq!(server.fire("cats"), 0);
    server.summon("villager 18 -60 0");
    server.ticks_until(|server| server.has_village([0, -60, 0]));
    assert!(matches!(server.fire_and_take("cats")[..], [[18..=22, _, _]]));
    assert!(server.command(ada, "pokecube here").contains("subbiome village"));
}
