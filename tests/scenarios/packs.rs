//! Data packs, `/reload`, and what `check` says.

use std::io::Write;

use skyholm_data::ItemKind;
use skyholm_data::protocol::packet_id::{SYNCHRONIZE_RECIPES_S2C, SYNCHRONIZE_TAGS_S2C};
use skyholm_net::Intent;

use crate::harness::{Bot, TestServer, snbt, structure};

const GEM_RECIPE: &str = r##"{"type":"minecraft:crafting_shaped","pattern":["  ","# ","# "],"key":{"#":{"tag":"test:soil"}},"result":{"item":"diamond","count":2}}"##;

fn drops(item: &str) -> String {
    format!(r#"{{"pools":[{{"rolls":"1","entries":[{{"type":"item","name":"{item}"}}]}}]}}"#)
}

pub fn zip(files: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in files {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(text.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// What comes of these items, one under the other, in the player's own grid.
fn craft(server: &mut TestServer, bot: Bot, items: [&str; 2]) -> Option<(ItemKind, u8)> {
    server.close_window(bot);
    server.run("clear Ada");
    for (cell, item) in [1, 3].into_iter().zip(items) {
        server.run(&format!("give Ada {item}"));
        server.click_slot(bot, cell, 0, 2);
    }
    server.click_slot(bot, 0, 0, 2);
    server.held(bot).map(|stack| (stack.item, stack.count()))
}

#[test]
fn packs_change_tags_recipes_and_loot_and_the_highest_wins() {
    let server = TestServer::stopped("level-type=flat");
    server
        .write("kubejs/data/test/tags/items/soil.json", r##"{"values":["#minecraft:sand", "mod:loam"]}"##)
        .write("kubejs/data/minecraft/loot_tables/blocks/stone.json", drops("emerald"))
        .write("datapacks/a/data/test/tags/item/soil.json", r#"{"values":["clay"]}"#)
        .write("datapacks/a/data/minecraft/tags/items/planks.json", r#"{"values":["bone"]}"#)
        .write(
            "datapacks/a/data/minecraft/tags/blocks/mineable/pickaxe.json",
            r#"{"replace":true,"values":[]}"#,
        )
        .write("datapacks/a/data/minecraft/recipes/torch.json", "{}")
        .write("datapacks/b.ZIP", zip(&[("b/data/test/recipes/gem.json", GEM_RECIPE)]))
        .write("worlds/world/datapacks/c/data/minecraft/loot_table/blocks/stone.JSON", drops("apple"));
    assert_eq!(server.problems(), [""; 0]);
    let mut server = server.started();
    let ada = server.join("Ada");
    assert_eq!(craft(&mut server, ada, ["red_sand", "clay"]), Some((ItemKind::Diamond, 2)));
    assert_eq!(craft(&mut server, ada, ["bone", "oak_planks"]), Some((ItemKind::Stick, 4)));
    assert_eq!(craft(&mut server, ada, ["coal", "stick"]), None);
    server.run("loot give Ada loot blocks/stone");
    assert_eq!(server.carried(ada, ItemKind::Apple), 1);

    server.run("clear Ada");
    server.run("give Ada diamond_pickaxe");
    server.run("setblock 2 -60 0 stone");
    server.dig_for(ada, [2, -60, 0], 20);
    server.assert_block([2, -60, 0], "stone");
}

#[test]
fn a_reload_swaps_everything_or_nothing() {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server
        .write("datapacks/a/data/test/recipes/gem.json", GEM_RECIPE)
        .write("datapacks/a/data/test/tags/items/soil.json", "{values:['dirt']}");
    server.write("datapacks/a/data/test/loot_tables/bad.json", "{\n pools: [,\n}");
    let answer = server.run("reload");
    assert!(answer.starts_with("Nothing was reloaded") && answer.contains("bad.json:2"), "{answer}");
    assert_eq!(craft(&mut server, ada, ["dirt"; 2]), None);

    server.write("datapacks/a/data/test/loot_tables/bad.json", "{}");
    server.seen(ada);
    assert!(server.run("reload").starts_with("Reloaded"));
    let seen = server.seen(ada);
    assert_eq!([SYNCHRONIZE_RECIPES_S2C, SYNCHRONIZE_TAGS_S2C].map(|id| seen.count(id)), [1, 1]);
    assert_eq!(craft(&mut server, ada, ["dirt"; 2]), Some((ItemKind::Diamond, 2)));
    server.run("give Ada dirt 2");
    server.send(ada, Intent::PlaceRecipe { window: 0, recipe: "test:gem".into(), is_for_all: false });
    server.shift_click(ada, 0);
    assert_eq!(server.carried(ada, ItemKind::Diamond), 4);
}

#[test]
fn a_pack_s_loot_can_be_enchanted_and_described() {
    let functions = r#"[{"function":"set_enchantments","enchantments":{"minecraft:power":3}},{"function":"set_lore","lore":[{"text":"Old"}]}]"#;
    let server = TestServer::stopped("level-type=flat");
    server.write(
        "datapacks/a/data/a/loot_tables/bow.json",
        drops("bow").replace(r#""bow""#, &format!(r#""bow","functions":{functions}"#)),
    );
    let mut server = server.started();
    let ada = server.join("Ada");
    server.run("loot give Ada loot a:bow");
    let expected = r#"{Enchantments:[{id:"minecraft:power",lvl:3s}],display:{Lore:['{"text":"Old"}']}}"#;
    assert_eq!(server.held(ada).unwrap().nbt, Some(snbt(expected)));
}

#[test]
fn tables_that_multiply_each_other_end() {
    let server = TestServer::stopped("level-type=flat");
    let table = r#"{"pools":[{"rolls":4000,"entries":[{"type":"loot_table","name":"a:loop"},{"type":"item","name":"dirt"}]}]}"#;
    server.write("datapacks/a/data/a/loot_tables/loop.json", table);
    let mut server = server.started();
    server.join("Ada");
    server.run("setblock 2 -60 0 barrel");
    assert!(server.run("loot insert 2 -60 0 loot a:loop").starts_with("Inserted"));
}

#[test]
fn each_problem_has_its_file_line_and_cure_and_costs_only_itself() {
    let templates = "{templates: [\n{name: 'A', file: 'medow.snbt', spawns: 's'},\n{name: 'B', file: 'frost.snbt', spawns: 'ss'},\n{name: 'C', file: '../world.json5', spawns: 's'},\n{name: 'D', file: 'cut.snbt', spawns: 's'}],\nspawns: {s: {south: [[6, 5, 6]]}}}";
    let mut server = TestServer::with_islands(&[
        ("world.json5", "{\n  islandDistanse: 500,\n  surface: 'maybe',\n  islandDistance: 3,\n}"),
        ("templates.json5", templates),
        ("templates/cut.snbt", "{size: [1, 1, 1],\n data: [{pos: [0, 0"),
        (
            "starter_inventory.json5",
            "{items: [{item: 'minecraft:torhc'}, {item: 'mod:gizmo'}, {item: 'apple'}]}",
        ),
    ]);
    server.write("datapacks/broken.zip", "not a zip");
    let mut problems: Vec<_> =
        server.problems().iter().map(|line| line.replace("config/skyblockbuilder/", "")).collect();
    assert!(problems.remove(0).starts_with("Error datapacks/broken.zip: it cannot be read"));
    assert_eq!(
        problems,
        [
            "Error templates.json5:2: `templates.0.file`: there is no file in templates/ named `medow.snbt` (did you mean `meadow.snbt`?)",
            "Error templates.json5:3: `templates.1.spawns`: there is no set named `ss` (did you mean `s`?)",
            "Warning templates.json5:3: `templates.1.spawns`: no spawn point lies on this template of 12 by 14 by 12, so the nearest footing is used",
            "Error templates.json5:4: `templates.2.file`: there is no file in templates/ named `../world.json5`",
            "Error templates/cut.snbt:2: it cannot be read: it ends before a `}` or `]`",
            "Error world.json5:3: `surface`: this must be true or false",
            "Error world.json5:4: `islandDistance`: this must be a whole number from 64 to 29999900",
            "Error starter_inventory.json5:1: `items.0.item`: there is no item named `minecraft:torhc` (did you mean `torch`?)",
            "Warning starter_inventory.json5:1: `items.1.item`: 1.20.1 has no `mod:gizmo`, so knowledge_book stands in for it (to choose another, list it in config/stand-ins.json5)",
            "Warning world.json5:2: `islandDistanse`: no setting has this name, so it is ignored (did you mean `islandDistance`?)",
        ]
    );

    server.try_start().unwrap();
    assert_eq!(server.claim_warnings(""), 5);
    let ada = server.join("Ada");
    server.command(ada, "skyblock create");
    assert_eq!((server.position(ada)[0] as i32 >> 4, server.carried(ada, ItemKind::Apple)), (512, 2));
}

#[test]
fn the_operator_s_stand_ins_override_the_guess_and_each_is_reported_once() {
    let island =
        structure([2, 1, 1], &[([0, 0, 0], "mod:brass_casing"), ([1, 0, 0], "mod:odd_slab{type:top}")], "");
    let server =
        TestServer::with_islands(&[("templates/spawn.snbt", &island), ("templates/frost.snbt", &island)]);
    server.write("config/stand-ins.json5", "{blocks: {'mod:*_casing': 'gold_block'}}");
    assert_eq!(server.problems().iter().filter(|line| line.contains("stands in")).count(), 2);
    let mut server = server.started();
    server.join("Ada");
    server.assert_block([0, 64, 0], "gold_block");
    server.assert_block([1, 64, 0], "stone_slab[type=top]");
}

#[test]
fn files_as_people_save_them_read_like_clean_ones() {
    let files = [
        ("world.json5", "{\n\"islandDistance\": 640\n}\n".to_owned()),
        ("templates.json5", "{\n\"templates\": [{\"name\": \"Île\", \"file\": \"a.snbt\", \"spawns\": {\"south\": [[0, 1, 0]]}}]\n}\n".into()),
        ("templates/a.snbt", structure([1, 1, 1], &[([0, 0, 0], "gold_block")], "")),
    ];
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect()
    };
    let savers: [&dyn Fn(&str) -> Vec<u8>; 7] = [
        &|text| text.into(),
        &|text| format!("\u{feff}{text}").into(),
        &|text| utf16(text, u16::to_le_bytes),
        &|text| utf16(text, u16::to_be_bytes),
        &|text| text.chars().map(|character| character as u8).collect(),
        &|text| text.replace('\n', "\r\n").into(),
        &|text| format!("\n// Mine\n{}", text.replacen('{', "{ /* a */", 1).replace("}]", "},]")).into(),
    ];
    for save in savers {
        let server = TestServer::with_islands(&[]);
        files
            .iter()
            .for_each(|(name, text)| _ = server.write(&format!("config/skyblockbuilder/{name}"), save(text)));
        assert_eq!(server.problems(), [""; 0]);
        let mut server = server.started();
        let ada = server.join("Ada");
        server.command(ada, "skyblock create template \"Île\"");
        assert_eq!(server.position(ada), [640.5, 65.2, 0.5]);
        server.assert_block([640, 64, 0], "gold_block");
    }
}
