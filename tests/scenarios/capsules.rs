//! Standard capsules: capturing, deploying, turning and undeploying.

use skyholm_data::protocol::packet_id as id;
use skyholm_data::protocol::packets::play::EntitySpawnS2c;
use skyholm_data::{CompoundExt, Hand, ItemKind};
use skyholm_net::Intent;

use crate::harness::{Bot, TestServer, capsule, grid};

const BASE: [i32; 3] = [8, -61, 0];
const SPOT: [i32; 3] = [0, -61, 10];
const CHEST: &str = r#"7 -60 -1 chest[facing=south]{Items:[{Slot:0b,id:"diamond",Count:9b}]}"#;

/// Ada holds a capsule of size 3, which has captured these.
fn captured(blocks: &[&str]) -> (TestServer, Bot) {
    let (mut server, ada) = TestServer::yard(&[]);
    server.build(blocks);
    server.equip("Ada", &[&capsule("size:3")]);
    assert_eq!(server.throw_at(ada, BASE), "");
    assert_eq!(server.capsule_state(ada), 2);
    (server, ada)
}

#[test]
fn a_building_moves_turned_with_its_items_and_entities_and_drops_nothing() {
    let (mut server, ada) = TestServer::yard(&[]);
    let furnace = r#"9 -60 -1 furnace{RecipesUsed:{"minecraft:iron_ingot_from_smelting_raw_iron":50}}"#;
    server.build(&[CHEST, furnace, "9 -59 1 stone"]);
    server.run(r#"summon item_frame 9 -59 0 {Facing:2b,Item:{id:"emerald",Count:1b}}"#);
    server.run(r#"summon chest_boat 8.5 -60 1.3 {Items:[{Slot:0b,id:"apple",Count:5b}]}"#);
    server.equip("Ada", &[&capsule("size:3")]);
    server.throw_at(ada, [5, -61, 0]);
    assert_eq!(server.count_blocks([7, -60, -1], [9, -58, 1], "air"), 27);
    assert!(server.entities("item_frame").is_empty() && server.entities("chest_boat").is_empty());

    assert_eq!(server.left_click(ada), "Turned 90°");
    assert_eq!(server.throw_at(ada, SPOT), "");
    // A quarter turn takes the north-west corner to the north-east.
    server.assert_is([1, -60, 9], "chest[facing=west]");
    server.assert_is([-1, -59, 11], "stone");
    assert_eq!(server.stored([1, -60, 9], ItemKind::Diamond), 9);
    assert_eq!(server.entities("item_frame")[0].1.position.floor().to_array(), [0.0, -59.0, 11.0]);
    for _ in 0..10 {
        assert_eq!(server.right_click(ada), "");
        assert_eq!(server.throw_at(ada, SPOT), "");
    }
    server.assert_is([1, -60, 9], "chest[facing=west]");
    assert!(server.run("data get entity @e[type=chest_boat,limit=1] Items").contains("Count: 5b"));
    assert!(server.run("data get entity @e[type=item_frame,limit=1] Item").contains("emerald"));
    assert!(server.entities("item").is_empty() && server.entities("experience_orb").is_empty());
}

#[test]
fn a_base_marks_the_cube_that_it_faces_and_drops_as_a_base() {
    for (facing, inside, outside) in
        [("down", [8, -58, 1], [8, -59, 0]), ("east", [11, -53, 1], [12, -55, 0])]
    {
        let (mut server, ada) = TestServer::yard(&[]);
        server.run("setblock 8 -61 0 dirt");
        let base = format!(
            r#"8 -55 0 dispenser[facing={facing}]{{"skyholm:placed_from":{{"skyholm:item":"capsule:capsulemarker"}}}}"#
        );
        let [first, second] = [inside, outside].map(|[x, y, z]| format!("{x} {y} {z} stone"));
        server.build(&[&base, &first, &second, "5 -59 -3 5 -57 3 glass"]);
        server.run("fill 0 -58 0 0 -58 0 glass");
        server.run("fill 5 -56 -1 6 -56 1 glass");
        server.run("tp Ada 5.5 -55 0.5");
        server.equip("Ada", &[&capsule("size:3")]);
        assert_eq!(server.throw_at(ada, [6, -56, 0]), "");
        server.assert_is(inside, "air");
        server.assert_is(outside, "stone");
    }
    let (mut server, ada) = TestServer::yard(&[]);
    server.equip("Ada", &["capsule:capsulemarker"]);
    let base = server.held(ada).unwrap();
    server.tap(ada, [1, -61, 0]);
    server.assert_is([1, -60, 0], "dispenser");
    server.equip("Ada", &["iron_pickaxe"]);
    server.dig(ada, [1, -60, 0]);
    server.run("tp @e[type=item] Ada");
    server.ticks(20);
    assert_eq!(server.stacks(ada)[1..], [base]);
}

#[test]
fn a_failure_changes_nothing_and_says_why() {
    let (mut server, ada) = captured(&[CHEST]);
    server.build(&["-1 -60 9 obsidian"]);
    assert!(server.throw_at(ada, SPOT).contains("obsidian at -1 -60 9 is in the way"));
    server.build(&["-1 -60 9 air"]);
    server.run("summon armor_stand -0.5 -60 9.5");
    assert!(server.throw_at(ada, SPOT).contains("armor_stand at -1 -60 9 is in the way"));
    server.run("execute as Ada run capsule setYOffset -4");
    assert!(server.throw_at(ada, SPOT).contains("too high or too low"));
    assert_eq!(server.capsule_state(ada), 2);

    server.equip("Ada", &[&capsule("size:3")]);
    assert!(server.throw_at(ada, SPOT).contains("no capture base within 4 blocks"));
    assert!(server.throw_at(ada, BASE).contains("nothing there"));
    assert_eq!(server.left_click(ada), "");
    assert_eq!(server.capsule_state(ada), 0);
}

#[test]
fn an_undeploy_leaves_the_worlds_blocks_and_takes_back_what_they_kept_out() {
    let (mut server, ada) = captured(&["7 -60 -1 oak_leaves[persistent=true]", "9 -60 -1 snow_block"]);
    server.build(&["-1 -60 9 stone", "1 -60 9 snow_block"]);
    server.throw_at(ada, SPOT);
    server.assert_is([-1, -60, 9], "stone");
    server.build(&["0 -59 11 gold_block"]);
    server.right_click(ada);
    assert_eq!(server.count_blocks([-1, -60, 9], [1, -58, 11], "air"), 26);
    server.throw_at(ada, BASE);
    for (cell, block) in
        [([7, -60, -1], "oak_leaves"), ([9, -60, -1], "snow_block"), ([8, -59, 1], "gold_block")]
    {
        server.assert_is(cell, block);
    }
}

#[test]
fn what_may_not_be_taken_stays_and_is_not_copied() {
    let stay = [
        "7 -60 -1 bedrock",
        "7 -60 1 spawner",
        "9 -60 -1 command_block",
        "9 -60 1 jigsaw",
        "9 -59 0 red_bed[facing=east,part=foot]",
        "10 -59 0 red_bed[facing=east,part=head]",
    ];
    let (mut server, ada) = captured(&[&stay[..], &["8 -58 0 stone"]].concat());
    assert_eq!(server.count_blocks([7, -60, -1], [10, -58, 1], "air"), 30);
    server.throw_at(ada, SPOT);
    assert_eq!(server.count_blocks([-1, -60, 9], [1, -58, 11], "air"), 26);

    server.run("op Ada");
    server.equip("Ada", &[&capsule("size:3,overpowered:1b")]);
    server.throw_at(ada, [5, -61, 0]);
    server.assert_is([7, -60, -1], "bedrock");
    assert_eq!(server.count_blocks([7, -60, -1], [10, -58, 1], "air"), 33);
}

#[test]
fn an_instant_capsule_acts_once_for_each_click() {
    let (mut server, ada) = TestServer::yard(&[]);
    server.build(&["3 -60 0 gold_block"]);
    server.equip("Ada", &["capsule:capsule{size:1}"]);
    server.aim_at(ada, [3, -60, 0]);
    server.tap(ada, [3, -60, 0]);
    server.use_item(ada);
    server.send(ada, Intent::Swing(Hand::Main));
    server.ticks(10);
    assert_eq!((server.capsule_state(ada), server.held_tag(ada).string("rotation")), (2, None));
    server.aim_at(ada, SPOT);
    server.right_click(ada);
    server.assert_is([0, -60, 10], "gold_block");
    server.dig(ada, [1, -61, 0]);
    server.assert_is([1, -61, 0], "grass_block");
}

#[test]
fn copies_and_recovery_capsules_share_one_content() {
    let (mut server, ada) = captured(&[CHEST]);
    let linked = server.held(ada).unwrap();
    let recovery = server.craft(ada, &grid("C glass_bottle", &[&linked])).0.unwrap();
    let bots = [ada, server.join("Bo"), server.join("Cy")];
    for (bot, (stack, x)) in bots.into_iter().zip([(&recovery, -5), (&recovery, 5), (&linked, 0)]) {
        server.hand_over(bot, stack.clone());
        server.aim_at(bot, [x, -61, if x == 0 { -20 } else { -10 }]);
        server.right_click(bot);
    }
    bots.into_iter().for_each(|bot| server.push(bot, Intent::UseItem { hand: Hand::Main, sequence: 1 }));
    server.ticks(50);
    assert_eq!(server.count_blocks([-8, -60, -22], [8, -60, -8], "chest"), 1);
    assert_eq!(
        server.dropped(ItemKind::LeatherHorseArmor),
        1,
        "the recovery capsule that came second is not spent"
    );
    assert_eq!(server.capsule_state(bots[2]), 0);
    server.hand_over(ada, recovery);
    assert!(server.right_click(ada).contains("content has been taken out"));
}

#[test]
fn an_open_chest_gives_nothing_once_it_is_captured() {
    let (mut server, ada) = TestServer::yard(&[]);
    server.build(&[CHEST]);
    let bo = server.join("Bo");
    server.run("tp Bo 5 -60 -2");
    server.tap(bo, [7, -60, -1]);
    server.equip("Ada", &[&capsule("size:3")]);
    server.aim_at(ada, BASE);
    server.right_click(ada);
    server.use_item(ada);
    server.ticks_until(|server| server.chunks().check_changeable([7, -60, -1].into()).is_err());
    (0..3).for_each(|_| server.shift_click(bo, 0));
    server.ticks(10);
    server.throw_at(ada, SPOT);
    assert_eq!(server.carried(bo, ItemKind::Diamond) + server.stored([-1, -60, 9], ItemKind::Diamond), 9);
}

#[test]
fn a_throw_outlasts_its_thrower_fire_and_the_void() {
    let (mut server, ada) = captured(&[CHEST]);
    let bo = server.join("Bo");
    server.run("tp Bo -9 -60 0");
    server.aim_at(ada, SPOT);
    server.right_click(ada);
    server.use_item(ada);
    server.quit(ada);
    server.ticks(30);
    server.build(&["-2 -60 8 2 -60 13 fire"]);
    server.run("summon tnt 0 -60 10 {Fuse:0s}");
    server.ticks(6100);
    assert_eq!(server.dropped(ItemKind::LeatherHorseArmor), 1);
    server.quit(bo);

    let mut server = TestServer::skyblock();
    let ada = server.join("Ada");
    server.equip("Ada", &["capsule:capsule{size:3}"]);
    server.run("tp Ada 7.5 75 7.5");
    server.run("setblock 40 74 7 stone");
    server.run("tp Ada 40.5 75 7.5");
    server.look(ada, 0.0, -20.0);
    server.right_click(ada);
    server.right_click(ada);
    assert_eq!(server.held(ada), None);
    server.ticks(200);
    assert_eq!(server.capsule_state(ada), 0);
}

#[test]
fn a_dispenser_deploys_and_undeploys_but_not_in_anothers_claim() {
    let (mut server, ada) = captured(&["8 -60 0 gold_block"]);
    let item = server.run("data get entity Ada Inventory[0]");
    let item = &item[item.find('{').unwrap()..];
    server.build(&[format!("0 -60 5 dispenser[facing=south]{{Items:[{item}]}}")]);
    for block in ["gold_block", "air"] {
        server.build(&["0 -60 4 redstone_block"]);
        server.ticks(15);
        server.assert_is([0, -60, 7], block);
        server.build(&["0 -60 4 air"]);
    }
    assert_eq!(server.capsule_state(ada), 2);

    let mut server = TestServer::skyblock();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    server.command(ada, "is create");
    server.run("tp Bo 8197 67 5");
    server.ticks(10);
    server.equip("Bo", &["capsule:capsule{size:1}"]);
    server.aim_at(bo, [8196, 66, 6]);
    assert!(server.right_click(bo).contains("nothing there that this capsule may take"));
    server.equip("Bo", &[r#"capsule:capsule{state:7,sourceInventory:{},structureName:"config/capsule/loot/common/lamp_post"}"#]);
    server.aim_at(bo, [8196, 66, 7]);
    assert!(server.right_click(bo).contains("is protected"));

    // Ada's claim begins at x 4160.
    server.run("tp Bo 4154 70 0");
    let reward = r#"{Slot:0b,Count:1b,id:"minecraft:leather_horse_armor",tag:{"skyholm:item":"capsule:capsule",isReward:1b,structureName:"config/capsule/loot/common/lamp_post"}}"#;
    server.run("setblock 4154 69 0 stone");
    for (facing, count) in [("east", 0), ("west", 1)] {
        server.run(&format!("setblock 4159 70 0 dispenser[facing={facing}]{{Items:[{reward}]}}"));
        server.run("setblock 4159 69 0 redstone_block");
        server.ticks(20);
        assert_eq!(server.count_blocks([4154, 70, -3], [4165, 75, 3], "lantern"), count);
        assert_eq!(server.stored([4159, 70, 0], ItemKind::LeatherHorseArmor), 1 - count as u32);
        server.run("setblock 4159 69 0 air");
    }
}

#[test]
fn the_holder_alone_sees_a_preview_until_the_activation_ends() {
    let (mut server, ada) = captured(&[CHEST, "9 -60 1 stone"]);
    let bo = server.join("Bo");
    server.build(&["1 -60 11 dirt"]);
    server.aim_at(ada, SPOT);
    [ada, bo].into_iter().for_each(|bot| _ = server.seen(bot));
    server.use_item(ada);
    server.ticks(15);
    assert_eq!(server.capsule_state(ada), 1);
    let seen = server.seen(ada);
    let ghosts: Vec<_> =
        seen.all::<EntitySpawnS2c>().iter().map(|own| own.position.floor().to_array()).collect();
    assert_eq!(ghosts, [[-1.0, -60.0, 9.0], [1.0, -60.0, 11.0]]);
    let point: Vec<_> = [1.5_f64, -59.5 + 0.6, 11.5].into_iter().flat_map(f64::to_be_bytes).collect();
    let red = [1.0_f32, 0.0, 0.0, 1.0].map(f32::to_be_bytes).concat();
    assert!(seen.bodies(id::PARTICLE_S2C).any(|body| body[2..26] == point && body.ends_with(&red)));
    assert_eq!(server.seen(bo).count(id::PARTICLE_S2C), 0);
    server.ticks(120);
    assert_eq!((server.capsule_state(ada), server.seen(ada).count(id::ENTITIES_DESTROY_S2C)), (2, 1));
}

#[test]
fn a_label_is_plain_text_and_a_mirror_swaps_east_and_west() {
    let (mut server, ada) = captured(&[CHEST]);
    server.sneak(ada, true);
    server.right_click(ada);
    server.send(ada, Intent::Chat(r#"My "hut" {}"#.into()));
    assert!(
        server
            .held_tag(ada)
            .child("display")
            .unwrap()
            .string("Name")
            .unwrap()
            .contains(r#"My \"hut\" {} (Linked"#)
    );
    server.ticks(4);
    assert!(server.left_click(ada).contains("east and west swapped"));
    server.sneak(ada, false);
    server.throw_at(ada, SPOT);
    server.assert_is([1, -60, 9], "chest");
}

#[test]
fn a_player_is_lifted_and_a_capsule_does_not_swallow_itself() {
    let (mut server, ada) = captured(&[CHEST, "8 -60 0 8 -59 0 stone"]);
    server.throw_at(ada, [0, -61, 0]);
    assert_eq!(server.position(ada)[1], -58.0);
    let item = server.run("data get entity Ada Inventory[0]");
    server.run(&format!("data merge block -1 -60 -1 {{Items:[{}]}}", &item[item.find('{').unwrap()..]));
    assert!(server.right_click(ada).contains("cannot capture itself"));
}

#[test]
fn content_that_cannot_be_read_is_an_error_and_is_kept() {
    let (mut server, _) = captured(&[CHEST]);
    server.stop();
    let path = server.world_path("data/skyholm/capsule_contents/0.dat");
    let whole = std::fs::read(&path).unwrap();
    std::fs::write(&path, &whole[..whole.len() / 2]).unwrap();
    server.try_start().unwrap();
    let ada = server.join("Ada");
    assert!(server.throw_at(ada, SPOT).contains("content cannot be read"));
    std::fs::write(&path, whole).unwrap();
    server.throw_at(ada, SPOT);
    assert_eq!(server.stored([-1, -60, 9], ItemKind::Diamond), 9);
}
