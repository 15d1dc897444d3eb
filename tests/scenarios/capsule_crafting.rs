//! The recipes of capsules.

use skyholm_data::{CompoundExt, ItemKind, ItemStack, ItemStackExt};

use crate::harness::{Bot, TestServer, capsule, corpus, grid, structure};

fn shell(sides: &str, core: &str, foot: &str) -> String {
    format!("_ stone_button _ {sides} {core} {sides} _ {foot} _")
}

fn size_made(server: &mut TestServer, bot: Bot, cells: &str) -> Option<i32> {
    server.craft(bot, &grid(cells, &[])).0.map(|stack| stack.number("size"))
}

fn linked(server: &mut TestServer, bot: Bot) -> ItemStack {
    server.build(&["8 -60 0 stone"]);
    server.equip("Ada", &[&capsule(r#"size:3,label:"Hut",display:{Name:'"Mine"'}"#)]);
    server.throw_at(bot, [8, -61, 0]);
    server.held(bot).unwrap()
}

#[test]
fn each_material_makes_its_size_with_our_recipes_and_with_the_mods() {
    for pack in [None, corpus("capsule/defaults")] {
        let (mut server, ada) = TestServer::yard(&[]);
        if let Some(pack) = pack {
            server.copy(&pack.join("datapacks"), "datapacks");
            assert!(server.run("reload").contains("0 error(s)"));
        }
        let sizes = [
            ("iron_ingot", 3),
            ("copper_ingot", 3),
            ("gold_ingot", 5),
            ("diamond", 7),
            ("obsidian", 9),
            ("emerald", 11),
        ];
        for (material, size) in sizes {
            assert_eq!(
                size_made(&mut server, ada, &shell(material, "ender_pearl", "iron_ingot")),
                Some(size),
                "{material}"
            );
        }
        assert_eq!(size_made(&mut server, ada, &shell("birch_planks", "chest", "oak_slab")), Some(1));
        let strong =
            server.craft(ada, &grid(&shell("iron_ingot", "nether_star", "iron_ingot"), &[])).0.unwrap();
        assert_eq!([strong.number("size"), strong.number("overpowered")], [1, 1]);
        let base =
            "cobblestone compass cobblestone cobblestone torch cobblestone cobblestone dispenser cobblestone";
        assert!(
            server.craft(ada, &grid(base, &[])).0.unwrap().custom_name().unwrap().contains("Capture Base")
        );
    }
}

#[test]
fn a_data_pack_changes_a_recipe_or_switches_it_off() {
    let big = r##"{"type":"crafting_shaped","pattern":["#"],"key":{"#":{"tag":"forge:gems/diamond"}},"result":{"item":"capsule:capsule","nbt":"{size:20}"}}"##;
    let (mut server, ada) = TestServer::yard(&[
        ("datapacks/own/pack.mcmeta", r#"{"pack":{"pack_format":15,"description":""}}"#),
        ("datapacks/own/data/capsule/recipes/capsule_iron.json", "{}"),
        ("datapacks/own/data/own/recipes/big.json", big),
    ]);
    assert_eq!(server.problems(), [""; 0]);
    assert_eq!(size_made(&mut server, ada, &shell("iron_ingot", "ender_pearl", "iron_ingot")), None);
    assert_eq!(size_made(&mut server, ada, "diamond"), Some(20));
}

#[test]
fn upgrades_stop_at_the_limit_and_dye_and_recall_are_added() {
    let settings = "[balance]\ncapsuleUpgradesLimit = 2\n[enchants]\nrecallEnchantRarity = \"VERY_RARE\"\nrecallEnchantType = \"WEAPON\"";
    let (mut server, ada) = TestServer::yard(&[("config/capsule-common.toml", settings)]);
    server.equip("Ada", &["capsule:capsule{size:3}"]);
    let empty = server.held(ada).unwrap();
    let larger = server.craft(ada, &grid("C popped_chorus_fruit popped_chorus_fruit", &[&empty])).0.unwrap();
    assert_eq!(larger.number("size"), 7);
    assert_eq!(server.craft(ada, &grid("C popped_chorus_fruit", &[&larger])).0, None);
    let dyed = server.craft(ada, &grid("C red_dye", &[&empty])).0.unwrap().nbt.unwrap();
    let colour = dyed.child("display").unwrap().int("color").unwrap();
    assert!(colour >> 16 > colour & 0xff, "{colour:x}");
    assert_eq!(server.craft(ada, &grid("C ender_pearl", &[&empty])).0, None);
    assert_eq!(
        server.craft(ada, &grid("C ender_pearl ender_pearl", &[&empty])).0.unwrap().number("skyholm:recall"),
        1
    );

    let sword = server.craft(ada, &grid("iron_sword ender_pearl ender_pearl", &[])).0.unwrap();
    server.hand_over(ada, sword.clone());
    server.click_slot(ada, 36, 0, 4);
    assert_eq!(server.held(ada), None);
    server.ticks(20);
    assert_eq!(server.held(ada), Some(sword));
}

#[test]
fn a_craft_from_a_capsule_gives_back_only_the_capsule() {
    let (mut server, ada) = TestServer::yard(&[]);
    let linked = linked(&mut server, ada);
    let (recovery, left) = server.craft(ada, &grid("glass_bottle C", &[&linked]));
    assert_eq!((recovery.as_ref().unwrap().number("state"), left), (5, vec![linked.clone()]));
    let recovery = recovery.unwrap();
    let (blueprint, left) = server.craft(ada, &grid(&shell("blue_dye", "C", "paper"), &[&recovery]));
    assert_eq!(
        (blueprint.unwrap().nbt.unwrap().string("label"), left),
        (Some("Hut"), vec![recovery.clone()])
    );
    let (empty, left) = server.craft(ada, &grid("C", &[&linked]));
    assert_eq!((empty.unwrap().number("state"), left), (0, vec![recovery]));

    server.hand_over(ada, linked);
    server.throw_at(ada, [0, -61, 10]);
    let deployed = server.held(ada).unwrap();
    let (empty, left) = server.craft(ada, &grid("C", &[&deployed]));
    assert_eq!((empty.unwrap().number("state"), left), (0, vec![]));
}

#[test]
fn prefabs_that_share_materials_get_different_recipes_which_keep_them() {
    let prefab = |blocks: &str| {
        let blocks: Vec<_> = blocks.split(' ').zip(0..).map(|(block, x)| ([x, 0, 0], block)).collect();
        structure([5, 1, 1], &blocks, "")
    };
    let (mut server, ada) = TestServer::yard(&[
        ("config/capsule/prefabs/a.snbt", &prefab("stone stone dirt")),
        ("config/capsule/prefabs/b.snbt", &prefab("stone stone stone dirt")),
        ("config/capsule/prefabs/c_D.SNBT", &prefab("stone stone glass")),
        ("config/capsule/prefabs/botania/e.snbt", &prefab("clay")),
    ]);
    for (first, second, label) in [
        ("stone", "dirt", Some("A")),
        ("dirt", "_", Some("B")),
        ("stone", "glass", Some("C D")),
        ("clay", "_", None),
    ] {
        let (made, left) = server
            .craft(ada, &grid(&format!("{second} stone_button _ blue_dye {first} blue_dye _ paper _"), &[]));
        assert_eq!(made.and_then(|stack| stack.nbt).as_ref().and_then(|tag| tag.string("label")), label);
        assert_eq!(left.iter().any(|stack| stack.item == ItemKind::Paper), label.is_none());
        assert!(left.iter().any(|stack| stack.item.to_str() == first));
    }
    server.command(ada, "capsule prefabs");
    assert_ne!(server.window(ada), 0);
}
