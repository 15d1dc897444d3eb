//! Blueprints: their copy, cost, charge and undo.

use skyholm_data::{CompoundExt, ItemKind};

use crate::harness::{Bot, TestServer, grid, structure};

const SPOT: [i32; 3] = [0, -61, 10];

/// Ada holds an uncharged blueprint of a row of blocks, which is deployed from -2 -60 8 eastward.
fn with_blueprint(row: &[&str], whitelist: &str) -> (TestServer, Bot, String) {
    let blocks: Vec<_> = row.iter().zip(0..).map(|(&block, x)| ([x, 0, 0], block)).collect();
    let (mut server, ada) = TestServer::yard(&[
        (
            "config/capsule/rewards/row.snbt",
            &structure([5, 1, 1], &blocks, "{pos:[0.5,0.0,0.5],nbt:{id:'minecart'}}"),
        ),
        ("config/capsule/rewards/other.snbt", &structure([1; 3], &[([0; 3], "clay")], "")),
        ("config/capsule/blueprint_whitelist.json", whitelist),
    ]);
    server.seen(ada);
    server.run("capsule giveBlueprint row Ada");
    server.aim_at(ada, SPOT);
    let told = server.seen(ada).messages().join("\n");
    (server, ada, told)
}

#[test]
fn a_blueprint_keeps_only_what_the_whitelist_allows() {
    let whitelist =
        r#"[{"block":"chest","keepNBT":{"CustomName":null,"Items":null}}, "minecraft:command_block"]"#;
    let chest = r#"chest {CustomName:'"Box"',Lock:"x",Items:[{Slot:0b,id:"diamond",Count:1b}]}"#;
    let (mut server, ada, told) =
        with_blueprint(&[chest, "furnace", "command_block", "wheat{age:7}"], whitelist);
    assert!(told.ends_with("left out: command_block, furnace"), "{told}");
    assert!(server.problems()[0].contains("`Items` is not kept"));
    server.run("gamemode creative Ada");
    server.left_click(ada);
    server.build(&["1 -61 8 farmland"]);
    server.right_click(ada);
    let nbt = server.chunks().block_entity([-2, -60, 8].into()).unwrap().clone();
    assert_eq!(
        (nbt.string("CustomName"), nbt.string("Lock"), nbt.children("Items")),
        (Some("\"Box\""), None, &[][..])
    );
    server.assert_is([1, -60, 8], "wheat[age=0]");
    assert!(server.entities("minecart").is_empty());
}

#[test]
fn a_charge_takes_all_or_nothing_from_the_linked_chest_and_then_the_player() {
    let (mut server, ada, _) =
        with_blueprint(&["stone", "stone", "stone", "oak_slab{type:double}", "lava"], "[]");
    assert!(server.right_click(ada).contains("not charged"));
    server.build(&[
        r#"2 -60 0 chest{Items:[{Slot:0b,id:"stone",Count:2b},{Slot:1b,id:"oak_slab",Count:2b,tag:{a:1}}]}"#,
    ]);
    server.sneak(ada, true);
    server.tap(ada, [2, -60, 0]);
    server.sneak(ada, false);
    server.run("give Ada stone 5");
    server.run("execute in minecraft:the_nether run setblock 0 63 0 stone");
    server.run("execute in minecraft:the_nether run tp Ada 0 64 0");
    server.ticks(60);
    assert!(server.left_click(ada).ends_with("still need 2 oak slab, 1 lava bucket"));
    assert_eq!(server.carried(ada, ItemKind::Stone), 5);
    server.run("give Ada oak_slab 2");
    server.run("give Ada lava_bucket");
    assert_eq!(server.left_click(ada), "");
    assert_eq!(server.capsule_state(ada), 7);
    assert_eq!(
        [ItemKind::Stone, ItemKind::OakSlab, ItemKind::Bucket].map(|item| server.carried(ada, item)),
        [4, 0, 1]
    );
    server.run("tp Ada 0 -60 0");
    server.ticks(10);
    assert_eq!([ItemKind::Stone, ItemKind::OakSlab].map(|item| server.stored([2, -60, 0], item)), [0, 2]);
}

#[test]
fn an_undo_needs_the_building_to_be_worth_what_was_paid() {
    let (mut server, ada, _) = with_blueprint(&["oak_slab{type:double}", "chest"], r#"["chest"]"#);
    server.run("give Ada oak_slab 2");
    server.run("give Ada chest");
    server.left_click(ada);
    let charged = server.held(ada).unwrap();
    server.right_click(ada);
    let spoilt = [
        ("-2 -60 8 oak_slab", "lacks 1 oak slab", "-2 -60 8 oak_slab[type=double]"),
        ("0 -59 9 stone", "has gained 1 stone", "0 -59 9 air"),
        (
            r#"-1 -60 8 chest{Items:[{Slot:0b,id:"stone",Count:1b}]}"#,
            "is not empty",
            "-1 -60 8 chest{Items:[]}",
        ),
    ];
    for (change, error, cure) in spoilt {
        server.build(&[change]);
        assert!(server.right_click(ada).contains(error), "{error}");
        server.build(&[cure]);
    }
    server.run("clear Ada");
    server.hand_over(ada, charged);
    assert_eq!(server.capsule_state(ada), 3, "a copy of the item has no charge of its own");
    assert_eq!(server.right_click(ada), "");
    assert_eq!((server.capsule_state(ada), server.count_blocks([-2, -60, 8], [2, -60, 8], "air")), (7, 5));
}

#[test]
fn an_uncharged_blueprint_takes_another_content() {
    let (mut server, ada, _) = with_blueprint(&["stone"], "[]");
    let blueprint = server.held(ada).unwrap();
    server.run("clear Ada");
    server.run("capsule fromExistingReward other Ada");
    let source = server.held(ada).unwrap();
    let (changed, left) = server.craft(ada, &grid("C D", &[&source, &blueprint]));
    assert_eq!(left, [source]);
    server.hand_over(ada, changed.unwrap());
    assert!(server.left_click(ada).ends_with("still need 1 clay"));
}
