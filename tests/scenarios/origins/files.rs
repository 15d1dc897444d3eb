//! Merging packs' files, their names, and what is wrong with them.

use std::io::Write;

use serde_json::json;
use skyholm_data::{ItemKind, ItemStack};
use skyholm_origins::OriginsPlugin;
use skyholm_origins::prelude::{Action, Entity, give};

use super::{add_to, counter};
use crate::harness::TestServer;

#[test]
fn only_a_higher_priority_wins_and_layers_merge() {
    let server = TestServer::stopped("level-type=flat");
    let write = |pack: &str, path: &str, file: serde_json::Value| {
        server.write(&format!("datapacks/{pack}/data/{path}.json"), file.to_string());
    };
    write("a", "test/origins/one", json!({ "name": "First" }));
    write("b", "test/origins/one", json!({ "name": "Tie" }));
    write("a", "test/origins/two", json!({ "name": "Low" }));
    write("b", "test/origins/two", json!({ "name": "High", "loading_priority": 1 }));
    write("a", "origins/origins/avian", json!({ "name": "Bird", "impact": 1, "loading_priority": 1 }));
    write("a", "test/origins/dropped", json!({}));
    write(
        "a",
        "origins/origin_layers/origin",
        json!({ "origins": ["test:one", "test:two"], "loading_priority": 2, "name": "Kind" }),
    );
    write(
        "b",
        "origins/origin_layers/origin",
        json!({ "origins": ["origins:avian"], "loading_priority": 1, "replace": true }),
    );
    write("c", "origins/origin_layers/origin", json!({ "origins": ["test:dropped"] }));
    let mut server = server.started();
    let ada = server.join("Ada");
    let chest = server.chest(ada).unwrap();
    assert_eq!((&*chest.title, chest.names()), ("Choose your Kind", vec!["First", "High", "Bird"]));
}

#[test]
fn names_come_from_any_packs_language_file_and_stay_text() {
    let server = TestServer::stopped("level-type=flat");
    server.power_files(&[(
        "glow",
        json!({ "type": "origins:simple", "badges": [{ "text": { "translate": "my.badge" } }] }),
    )]);
    server.pack_file(
        "test/origins/moth",
        json!({ "powers": ["test:glow"], "description": "my.key", "icon": "mod:wing" }),
    );
    server.pack_file("test/origin_layers/kind", json!({ "origins": ["test:moth"] }));
    let words =
        json!({ "origin.test.moth.name": "Moth \"{}\"", "my.key": "Loves lamps", "my.badge": "Shiny" });
    let utf16: Vec<u8> = format!("\u{feff}{words}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    server.write("datapacks/words/assets/any/lang/EN_US.json", utf16);
    let mut zip = zip::ZipWriter::new(std::fs::File::create(server.path("datapacks/zipped.zip")).unwrap());
    zip.start_file("assets/test/lang/en_us.json", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(br#"{"power.test.glow.name": "Gleam", "layer.test.kind.name": "Bug"}"#).unwrap();
    zip.finish().unwrap();
    let mut server = server.started();
    let ada = server.join("Ada");
    let chest = server.chest(ada).unwrap();
    assert_eq!(chest.title, "Choose your Bug");
    assert!(chest.icon("Moth \"{}\"").2.contains("Loves lamps - Gleam"));
    server.click_slot(ada, 0, 0, 0);
    assert_eq!(server.chest(ada).unwrap().icon("Gleam").2, "Shiny");
}

#[test]
fn a_bad_power_costs_only_itself_and_check_says_why() {
    let server = TestServer::with_origins("");
    let on_key = |action| json!({ "type": "origins:active_self", "entity_action": action });
    let command = |line| json!({ "type": "origins:execute_command", "command": line });
    let parts = json!({
        "type": "origins:multiple", "$schema": "x", "count": counter(), "addon": { "type": "apugli:edible_item" },
        "step": on_key(json!([command("scale set pehkui:base 2"), command("function test:gone"), add_to("*:*_count", 1)])),
    });
    server.power_files(&[
        ("parts", parts),
        ("slip", json!({ "type": "origins:resorce" })),
        ("bounds", json!({ "type": "origins:resource", "min": 2, "max": 1 })),
        ("deep", on_key((0..100).fold(add_to("test:parts_count", 9), |inner, _| json!({ "type": "origins:chance", "chance": 1, "action": inner })))),
        ("inner", on_key(json!([add_to("test:parts_count", 9), { "type": "extra:zap" }]))),
        ("gift", on_key(json!({ "type": "origins:grant_power", "power": "test:nothing", "source": "test:gift" }))),
        ("skipped", json!({ "type": "mod:thing", "fabric:load_conditions": [{ "condition": "fabric:all_mods_loaded", "values": ["mod"] }] })),
    ]);
    server.write("datapacks/test/data/test/powers/broken.json", "{\"type\": ");
    let powers =
        ["parts", "slip", "bounds", "deep", "inner", "gift", "broken"].map(|name| format!("test:{name}"));
    let upgrades = json!([{ "condition": "mod:unknown", "origin": "origins:human" }]);
    server.pack_file("test/origins/odd", json!({ "powers": powers, "upgrades": upgrades }));
    server.pack_file("origins/origin_layers/origin", json!({ "origins": ["test:odd", "test:absent"] }));
    let problems = server.problems();
    for (level, text) in [
        ("Warning", "test:parts_addon needs `apugli:edible_item` of another mod, and is inactive"),
        ("Warning", "test:parts_step needs Pehkui's `scale`"),
        ("Warning", "needs the function `test:gone`"),
        ("Error", "did you mean `resource`?"),
        ("Error", "its `min` is above its `max`"),
        ("Error", "limit of 64 levels"),
        ("Error", "broken.json"),
        ("Warning", "no pack has the power `test:nothing`"),
        ("Warning", "no pack has the origin `test:absent`"),
        ("Warning", "there is no advancement `mod:unknown`"),
        ("Warning", "origins:translucent needs a modded client, and is inactive"),
    ] {
        assert!(
            problems.iter().any(|own| own.starts_with(level) && own.contains(text)),
            "{text}: {problems:#?}"
        );
    }
    assert!(!problems.join("").contains("skipped"));
    let loaded = &server.check().loaded["origins"];
    assert_eq!([loaded["origins"], loaded["layers"], loaded["powers"]], [1, 1, 6]);

    let mut server = server.started();
    assert_eq!(server.claim_warnings("datapacks/test"), 4);
    let ada = server.join("Ada");
    server.pick(ada, "Odd");
    server.swap_hands(ada);
    assert_eq!(server.resource("Ada", "parts_count"), 1);
}

#[test]
fn another_plugin_can_add_a_type() {
    OriginsPlugin::extend(|types| {
        types.action::<Entity>("bakery:bake", |fields| {
            let loaves = ItemStack::new(ItemKind::Bread, fields.int_or("loaves", 1) as u8, None);
            Some(Action::new(move |world, &entity| _ = give(world, entity, loaves.clone())))
        });
    });
    let power =
        json!({ "type": "origins:active_self", "entity_action": { "type": "bakery:bake", "loaves": 3 } });
    let (mut server, ada) = TestServer::with_powers(&[("bake", power)]).with_ada();
    server.grant("Ada", "bake");
    server.swap_hands(ada);
    assert_eq!(server.carried(ada, ItemKind::Bread), 3);
}
