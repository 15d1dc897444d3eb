use skyholm_data::nbt::compound;
use skyholm_data::protocol::packet_id::{BLOCK_EVENT_S2C, CLOSE_SCREEN_S2C, INVENTORY_S2C};
use skyholm_data::protocol::packets::play::InventoryS2c;
use skyholm_data::{CompoundExt, ItemKind, ItemStack};
use skyholm_game::give;
use skyholm_net::Intent;
use skyholm_net::intent::Click;

use crate::harness::{Bot, TestServer};

const CHEST: [i32; 3] = [2, -60, 0];
const TOP: [f32; 3] = [0.5, 1.0, 0.5];
const DIAMONDS: &str = r#"chest{Items:[{Slot:0b,id:"minecraft:diamond",Count:9b}]}"#;

fn both_open(block: &str) -> (TestServer, [Bot; 2]) {
    let mut server = TestServer::survival();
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

#[test]
fn a_shulker_box_and_a_chunk_take_only_so_much_nbt() {
    // Two fit in a shulker box's 120 KiB, and 125 in a chunk's 6 MiB.
    let book = ItemStack::new(ItemKind::WritableBook, 1, Some(compound! { "big" => vec![0i8; 50_000] }));
    for (block, expected) in [("shulker_box", 2), ("barrel", 125)] {
        let mut server = TestServer::survival();
        let ada = server.join("Ada");
        let (entity, mut stored) = (server.entity(ada), 0);
        for z in 0..if block == "barrel" { 5 } else { 1 } {
            server.run(&format!("setblock 2 -60 {z} {block}"));
            server.click(ada, [2, -60, z], TOP);
            for _ in 0..27 {
                give(server.world(), entity, book.clone());
                server.ticks(1);
                server.shift_click(ada, 54);
                server.seen(ada);
            }
            stored += server.chunks().block_entity([2, -60, z].into()).unwrap().children("Items").len();
        }
        assert_eq!(stored, expected, "{block}");
    }
}

#[test]
fn loot_is_inserted_into_a_container_and_nothing_else() {
    let (mut server, [ada, _]) = both_open("barrel");
    assert_eq!(server.run("loot insert 2 -60 0 mine 2 -61 0"), "Inserted 1 stack(s)");
    assert_eq!(server.run("loot insert 2 -61 0 mine 2 -61 0"), "No loaded container is there");
    server.shift_click(ada, 0);
    assert_eq!(server.carried(ada, ItemKind::Dirt), 1);
}

#[test]
fn each_container_holds_as_many_stacks_as_in_the_game() {
    for (block, slot_count) in
        [("hopper", 5), ("dispenser", 9), ("dropper", 9), ("barrel", 27), ("trapped_chest", 27)]
    {
        let (mut server, [ada, _]) = both_open(block);
        server.run("give Ada saddle 36");
        (slot_count..slot_count + 36).for_each(|slot| server.shift_click(ada, slot));
        server.restart();
        server.join("Ada");
        let stored = server.chunks().block_entity(CHEST.into()).unwrap().children("Items").len();
        assert_eq!(stored, slot_count as usize, "{block}");
    }
}

#[test]
fn loot_replaces_slots_of_blocks_and_players() {
    let (mut server, [ada, _]) = both_open(DIAMONDS);
    server.run("loot replace block 2 -60 0 container.0 mine 2 -61 0");
    server.shift_click(ada, 0);
    assert_eq!([ItemKind::Dirt, ItemKind::Diamond].map(|item| server.carried(ada, item)), [1, 0]);
    // Nine slots are overwritten, and only the first gets a stack.
    server.run("loot replace entity Ada hotbar.0 9 fish blocks/stone 0 0 0 stick");
    assert_eq!([ItemKind::Dirt, ItemKind::Cobblestone].map(|item| server.carried(ada, item)), [0, 1]);
    assert_eq!(server.run("loot replace entity Ada container.40 loot blocks/stone"), "It has no such slot");
    assert!(
        server.run("loot replace entity Ada hotbar.9 loot blocks/stone").contains("`hotbar.9` is not a slot")
    );
    assert_eq!(server.run("loot give Ada kill Bo"), "Dropped 0 stack(s)");
}
