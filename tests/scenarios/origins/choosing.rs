//! Being asked, choosing, and choosing again.

use serde_json::json;
use skyholm::plugin::plugin_item_id;
use skyholm_data::{BlockKind, ItemKind, ItemStack};

use super::{add_to, counter};
use crate::harness::TestServer;

#[test]
fn nobody_is_asked_until_a_pack_adds_to_the_layer() {
    let mut server = TestServer::with_powers(&[("mark", json!({ "type": "origins:simple" }))]);
    let ada = server.join("Ada");
    assert!(server.chest(ada).is_none());
    assert!(server.command(ada, "origin").contains("You have no origin"));
}

#[test]
fn the_menu_goes_by_impact_and_order_and_shows_each_power() {
    let mut server = TestServer::with_origins("").started();
    let ada = server.join("Ada");
    let chest = server.chest(ada).unwrap();
    assert_eq!(chest.title, "Choose your Origin");
    let order = "Human Avian Arachnid Elytrian Shulk Feline Enderian Merling Blazeborn Phantom Random";
    assert_eq!(chest.names().join(" "), order);
    let (slot, _, lore) = chest.icon("Enderian");
    assert!(lore.contains("Impact: ●●○ Medium") && lore.contains("- Blink - Water Burns"), "{lore}");
    assert!(lore.contains("Long Arms (inactive)") && !lore.contains("Sparks"), "{lore}");

    server.click_slot(ada, *slot, 0, 0);
    let page = server.chest(ada).unwrap();
    assert!(page.icon("Long Arms").2.starts_with("Inactive: it needs a modded client"));
    assert!(page.icon("Blink").2.starts_with("Key: swap hands"));
    server.click_slot(ada, page.icon("Back").0, 0, 0);
    server.pick(ada, "Shulk");
    assert!(server.origin_in("origins:origin").contains("Shulk (origins:shulk)"));
    assert_eq!(server.carried(ada, ItemKind::ShulkerShell), 0);
    server.command(ada, "origin");
    assert_eq!(server.chest(ada).unwrap().names()[..2], ["Shulk", "Inner Pocket"]);
}

#[test]
fn a_player_is_safe_only_while_they_are_being_asked() {
    let (mut server, ada) = TestServer::with_origins("spawn-protection=0").started().with_ada();
    assert_eq!(server.damage_from(ada, "generic"), 0.0);
    server.seen(ada);
    server.close_window(ada);
    server.dig_for(ada, [1, -61, 0], 20);
    assert_eq!(server.block([1, -61, 0]).to_kind(), BlockKind::GrassBlock);
    server.ticks(45);
    server.pick(ada, "Human");
    assert_eq!(server.damage_from(ada, "generic"), 4.0);

    server.run("origin gui Ada");
    assert_eq!(server.damage_from(ada, "generic"), 0.0);
    server.pick(ada, "Avian");
    assert_eq!(server.damage_from(ada, "generic"), 4.0);

    server.run("origin set Ada origins:origin origins:empty");
    assert_eq!(server.damage_from(ada, "generic"), 4.0);
    assert!((server.attribute_of(ada, "movement_speed") - 0.1).abs() < 1e-6);
}

#[test]
fn layers_are_filled_in_order_by_their_own_rules_and_the_powers_are_told_once() {
    let server = TestServer::stopped("level-type=flat");
    let chosen =
        json!({ "type": "origins:action_on_callback", "entity_action_chosen": add_to("test:count", 1) });
    server.power_files(&[("count", counter()), ("chosen", chosen)]);
    server.pack_file("test/origins/elf", json!({ "powers": ["test:count", "test:chosen"] }));
    for name in ["dwarf", "wood", "high", "deep", "only", "given"] {
        server.pack_file(&format!("test/origins/{name}"), json!({}));
    }
    server.pack_file("test/origins/secret", json!({ "unchoosable": true }));
    let of = |origin: &str, origins: &[&str]| json!({ "condition": { "type": "origins:origin", "origin": origin }, "origins": origins });
    for (name, layer) in [
        (
            "people",
            json!({ "order": 1, "origins": ["test:elf", "test:dwarf", "test:secret"], "gui_title": { "choose_origin": "Who?" } }),
        ),
        (
            "kin",
            json!({ "order": 2, "origins": [of("test:elf", &["test:wood", "test:high"]), of("test:dwarf", &["test:deep"])] }),
        ),
        (
            "clan",
            json!({ "order": 3, "origins": [of("test:dwarf", &["test:deep"])], "missing_name": "No clan" }),
        ),
        ("auto", json!({ "order": 4, "origins": ["test:only"], "auto_choose": true, "hidden": true })),
        (
            "given",
            json!({ "order": 5, "origins": ["test:given", "test:only"], "default_origin": "test:given", "hidden": true }),
        ),
        ("off", json!({ "order": 0, "origins": ["test:only"], "enabled": false })),
    ] {
        server.pack_file(&format!("test/origin_layers/{name}"), layer);
    }
    let mut server = server.started();
    let ada = server.join("Ada");
    let chest = server.chest(ada).unwrap();
    assert_eq!((&*chest.title, chest.names()), ("Who?", vec!["Dwarf", "Elf"]));
    server.click_slot(ada, 1, 0, 0);
    server.click_slot(ada, 8, 0, 0);
    assert_eq!(server.chest(ada).unwrap().names(), ["High", "Wood"]);
    assert_eq!(server.resource("Ada", "count"), 0);

    // Leaving between two layers loses nothing.
    server.restart();
    let ada = server.join("Ada");
    server.pick(ada, "Wood");
    for (layer, origin) in
        [("kin", "test:wood"), ("clan", "origins:empty"), ("auto", "test:only"), ("given", "test:given")]
    {
        assert!(server.origin_in(&format!("test:{layer}")).contains(origin), "{layer}");
    }
    assert!(server.origin_in("test:off").contains("not enabled"));
    server.restart();
    let ada = server.join("Ada");
    assert!(server.chest(ada).is_none());
    assert_eq!(server.resource("Ada", "count"), 1);

    server.command(ada, "origin");
    let mut viewed = Vec::new();
    for _ in 0..4 {
        viewed.push(server.chest(ada).unwrap().names()[0].to_owned());
        server.click_slot(ada, 8, 0, 0);
    }
    assert_eq!(viewed, ["Elf", "Wood", "No clan", "Elf"]);
}

#[test]
fn chance_never_picks_what_is_excluded_and_long_lists_have_pages() {
    let server = TestServer::with_origins("");
    let ids: Vec<_> = (0..50).map(|number| format!("test:o{number}")).collect();
    (0..50).for_each(|number| {
        _ = server.pack_file(&format!("test/origins/o{number}"), json!({ "order": number }))
    });
    server.pack_file("test/origins/rare", json!({ "unchoosable": true }));
    let listed = [&ids[..], &["test:rare".into()]].concat();
    let layer = json!({ "order": -1, "origins": listed, "allow_random": true, "allow_random_unchoosable": true, "exclude_random": ids });
    server.pack_file("test/origin_layers/many", layer);
    let mut server = server.started();
    let ada = server.join("Ada");
    let next = server.chest(ada).unwrap().icon("Next page").0;
    server.click_slot(ada, next, 0, 0);
    let chest = server.chest(ada).unwrap();
    assert_eq!(chest.names(), ["O45", "O46", "O47", "O48", "O49", "Previous page", "Random"]);
    server.click_slot(ada, chest.icon("Random").0, 0, 0);
    assert!(server.origin_in("test:many").contains("test:rare"));
    for _ in 0..30 {
        server.server().run_command("origin random Ada origins:origin");
        let origin = server.origin_in("origins:origin");
        assert!(!origin.contains("human") && !origin.contains("empty"), "{origin}");
    }
}

#[test]
fn the_orb_is_used_up_and_moves_nobody() {
    let (mut server, ada) = TestServer::born("shulk");
    server.run("origin orb Ada");
    server.seen(ada);
    server.use_item(ada);
    server.ticks(1);
    assert_eq!((server.held(ada), server.attribute_of(ada, "armor")), (None, 0.0));
    server.pick(ada, "Blazeborn");
    server.ticks(20);
    assert_eq!(server.whereabouts(ada).0, "minecraft:overworld");

    let targeted =
        r#"give Ada origins:orb_of_origin{Targets:[{Layer:"origins:origin",Origin:"origins:feline"}]}"#;
    assert!(server.run(targeted).contains("Gave"));
    server.run("gamemode creative Ada");
    server.use_item(ada);
    assert!(server.origin_in("origins:origin").contains("feline"));
    assert!(server.held(ada).is_some());
}

#[test]
fn a_pack_can_have_the_orb_crafted_or_found() {
    let (server, orb) = (TestServer::with_origins(""), "origins:orb_of_origin");
    let recipe = json!({ "type": "crafting_shapeless", "ingredients": [{ "item": "nether_star" }], "result": { "item": orb } });
    server.pack_file("test/recipes/orb", recipe);
    server.pack_file(
        "test/loot_tables/orb",
        json!({ "pools": [{ "rolls": 1, "entries": [{ "type": "item", "name": orb }] }] }),
    );
    assert!(!server.problems().concat().contains(orb));
    let mut server = server.started();
    let ada = server.join("Ada");
    server.pick(ada, "Human");
    server.run("loot give Ada loot test:orb");
    assert_eq!(plugin_item_id(&server.held(ada).unwrap()), Some(orb));
    let crafted = server.craft(ada, &[Some(ItemStack::new(ItemKind::NetherStar, 1, None))]).0;
    assert_eq!(plugin_item_id(&crafted.unwrap()), Some(orb));
}

#[test]
fn a_player_whose_origin_has_gone_keeps_the_id_and_is_asked_again() {
    let server = TestServer::with_origins("");
    let file = json!({ "powers": ["test:count", "origins:natural_armor"] });
    server.power_files(&[("count", counter())]).pack_file("test/origins/golem", file.clone());
    server.pack_file("origins/origin_layers/origin", json!({ "origins": ["test:golem"] }));
    let (mut server, ada) = server.started().with_ada();
    server.pick(ada, "Golem");
    server.run("resource set Ada test:count 7");
    std::fs::remove_file(server.path("datapacks/test/data/test/origins/golem.json")).unwrap();
    server.restart();
    let ada = server.join("Ada");
    assert!(server.chest(ada).is_some());
    assert!(server.origin_in("origins:origin").contains("test:golem, which is no longer offered"));
    assert_eq!(server.attribute_of(ada, "armor"), 0.0);

    server.pack_file("test/origins/golem", file);
    server.run("reload");
    assert_eq!((server.resource("Ada", "count"), server.attribute_of(ada, "armor")), (7, 8.0));
    server.ticks(60);
    assert!(server.damage_from(ada, "generic") > 0.0);
}

#[test]
fn an_advancement_upgrades_an_origin_when_it_is_earned_and_not_before() {
    let server = TestServer::with_origins("");
    let upgrade = |advancement: &str| json!({ "condition": advancement, "origin": "test:knight", "announcement": "Arise!" });
    server.pack_file(
        "test/origins/squire",
        json!({ "upgrades": [upgrade("minecraft:story/smelt_iron"), upgrade("test:early")] }),
    );
    server.pack_file(
        "test/origins/knight",
        json!({ "powers": ["origins:natural_armor"], "unchoosable": true }),
    );
    server.pack_file("test/advancements/early", json!({ "criteria": { "joined": { "trigger": "tick" } } }));
    server.pack_file("origins/origin_layers/origin", json!({ "origins": ["test:squire"] }));
    let (mut server, ada) = server.started().with_ada();
    server.pick(ada, "Squire");
    assert!(server.origin_in("origins:origin").contains("test:squire"));
    server.run("give Ada iron_ingot");
    assert!(server.seen(ada).messages().contains(&"Arise!".to_owned()));
    server.restart();
    let ada = server.join("Ada");
    assert_eq!(server.attribute_of(ada, "armor"), 8.0);
    assert!(server.run("origin has Ada origins:origin test:knight").contains("passed"));
}
