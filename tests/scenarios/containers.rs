use skyholm_data::protocol::packet_id::{BLOCK_EVENT_S2C, CLOSE_SCREEN_S2C, INVENTORY_S2C};
use skyholm_data::protocol::packets::play::InventoryS2c;
use skyholm_data::{CompoundExt, ItemKind};
use skyholm_net::Intent;
use skyholm_net::intent::Click;

use crate::harness::{Bot, TestServer};

const CHEST: [i32; 3] = [2, -60, 0];
const TOP: [f32; 3] = [0.5, 1.0, 0.5];
const DIAMONDS: &str = r#"chest{Items:[{Slot:0b,id:"minecraft:diamond",Count:9b}]}"#;

fn both_open(block: &str) -> (TestServer, [Bot; 2]) {
    let mut server = TestServer::stopped("level-type=flat").started();
    let bots = ["Ada", "Bo"].map(|name| server.join(name));
    server.run(&format!("setblock 2 -60 0 {block}"));
    bots.into_iter().for_each(|bot| server.click(bot, CHEST, TOP));
    (server, bots)
}

#[test]
fn of_two_who_take_a_stack_in_one_tick_one_gets_it() {
    let (mut server, bots) = both_open(DIAMONDS);
    for bot in bots {
        let seen = server.seen(bot);
        let (window, state) = (server.window(bot), seen.all::<InventoryS2c>().last().unwrap().state_id.0);
        let click =
            Click { window, state, slot: 0, button: 0, mode: 1, shown: Vec::new(), shown_cursor: None };
        server.push(bot, Intent::Click(click));
    }
    server.ticks(1);
    assert_eq!(bots.map(|bot| server.carried(bot, ItemKind::Diamond)), [9, 0]);
    assert_eq!(server.seen(bots[1]).count(INVENTORY_S2C), 1);
}

#[test]
fn a_chest_out_of_reach_or_broken_closes() {
    for (command, dropped) in [("tp Ada 12 -60 0", 0), ("setblock 2 -60 0 air destroy", 9)] {
        let (mut server, [ada, _]) = both_open(DIAMONDS);
        assert!(server.seen(ada).count(BLOCK_EVENT_S2C) > 0);
        server.run(command);
        server.shift_click(ada, 0);
        assert_eq!(server.seen(ada).count(CLOSE_SCREEN_S2C), 1);
        assert_eq!((server.carried(ada, ItemKind::Diamond), server.dropped(ItemKind::Diamond)), (0, dropped));
    }
}

#[test]
fn a_loot_chest_fills_at_its_first_opening() {
    let (mut server, _) = both_open(r#"chest{LootTable:"minecraft:chests/simple_dungeon"}"#);
    let chest = server.chunks().block_entity(CHEST.into()).unwrap();
    assert!(!chest.children("Items").is_empty() && !chest.contains_key("LootTable"));
}

#[test]
fn an_ender_chest_is_each_player_s_own() {
    let (mut server, [ada, _]) = both_open("ender_chest");
    server.run("give Ada diamond 4");
    server.shift_click(ada, 54);
    server.restart();
    for (name, count) in [("Bo", 0), ("Ada", 4)] {
        let bot = server.join(name);
        assert_eq!(server.carried(bot, ItemKind::Diamond), 0);
        server.click(bot, CHEST, TOP);
        server.shift_click(bot, 0);
        assert_eq!(server.carried(bot, ItemKind::Diamond), count);
    }
}

#[test]
fn a_double_chest_spans_both_halves() {
    let (mut server, [ada, _]) = both_open("air");
    server.run("give Ada chest 2");
    server.click(ada, [2, -61, 0], TOP);
    server.click(ada, [3, -61, 0], TOP);
    server.run("give Ada saddle 28");
    server.click(ada, CHEST, TOP);
    (54..90).for_each(|slot| server.shift_click(ada, slot));
    let mut counts =
        [2, 3].map(|x| server.chunks().block_entity([x, -60, 0].into()).unwrap().children("Items").len());
    counts.sort();
    assert_eq!(counts, [1, 27]);
}
