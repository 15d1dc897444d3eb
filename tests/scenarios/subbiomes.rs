//! Subbiomes: detected, remembered and painted.

use serde_json::json;

use crate::harness::{Bot, TestServer, landmark};
use crate::spawn_rules::files;

fn subbiome(server: &mut TestServer, ada: Bot) -> String {
    server.command(ada, "pokecube here").split(", ").nth(1).unwrap().replace("subbiome ", "")
}

fn with_generation(settings: &str) -> (TestServer, Bot) {
    let (mut server, ada) =
        TestServer::wilds(files(json!([]), json!([]), &format!("[generation]\n{settings}")));
    server.run("gamemode creative Ada");
    (server, ada)
}

#[test]
fn each_subbiome_is_detected_and_only_some_stay() {
    let (mut server, ada) = with_generation("");
    let cases = [
        ("-12 -60 0 -9 -60 0 poppy", "flower", "none"),
        ("-8 -50 0 deepslate", "cave", "none"),
        ("-4 -50 0 oak_planks", "inside", "none"),
        ("0 -50 0 oak_leaves[persistent=true]", "none", "none"),
        ("4 -60 0 7 -60 0 rail", "industrial", "industrial"),
        ("8 -60 0 11 -60 3 water", "lake", "lake"),
    ];
    for (blocks, seen, afterwards) in cases {
        server.run(&format!("tp Ada {} -60 0", blocks.split(' ').next().unwrap()));
        server.build(&[blocks]);
        assert_eq!(subbiome(&mut server, ada), seen);
        server.run("fill -20 -60 -10 20 -50 10 air");
        assert_eq!(subbiome(&mut server, ada), afterwards);
    }
    server.all(&["tp Ada 0 -60 20", "fill 0 -60 20 3 -60 23 water", "setblock 0 -55 20 stone"]);
    assert_eq!(subbiome(&mut server, ada), "cavewater");
    server.run("tp Ada 0 -44 -20");
    assert_eq!(subbiome(&mut server, ada), "sky");
    landmark(&mut server, "igloo", [-20, -64, -30], [-10, -50, -20]);
    landmark(&mut server, "village", [10, -64, -30], [20, -50, -20]);
    for (x, expected) in [(-15, "ruin"), (15, "village")] {
        server.run(&format!("tp Ada {x} -60 -25"));
        assert_eq!(subbiome(&mut server, ada), expected);
    }
}

#[test]
fn the_settings_switch_detection_refresh_labels_and_map_structures() {
    let mapped = r#"structure_subbiomes = ["{\"struct\":\"igloo\",\"subbiome\":\"Ice House\"}"]"#;
    for (settings, expected) in [
        ("autoDetectSubbiomes = false", ["none", "none"]),
        ("structs_default_ruins = false\nrefreshSubbiomes = true", ["industrial", "none"]),
        (mapped, ["ice_house", "ice_house"]),
    ] {
        let (mut server, ada) = with_generation(settings);
        landmark(&mut server, "igloo", [-5, -64, -5], [5, -50, 5]);
        let seen = ["rail", "air"].map(|block| {
            server.run(&format!("fill 0 -60 0 3 -60 0 {block}"));
            subbiome(&mut server, ada)
        });
        assert_eq!(seen, expected, "{settings}");
    }
}

#[test]
fn a_painted_subbiome_changes_what_spawns_and_outlasts_detection_and_a_crash() {
    let presets = json!([{"values": {"preset": "route", "types": "route_1"}}]);
    let rules = json!([{"and_preset": "route", "entries": [{"key": "rattata", "rate": 1, "min": 1, "max": 1, "command": "{NoAI:1b}"}]}]);
    let (mut server, ada) = TestServer::wilds(files(presets, rules, "[generation]\nrefreshSubbiomes = true"));
    let paint = |server: &mut TestServer, bot, who: &str, name: &str| {
        server.equip(who, &[&format!(r#"dirt{{display:{{Name:'{{"text":"{name}"}}'}}}}"#)]);
        server.sneak(bot, true);
        let answers = [[5, -61, -13], [17, -61, 13]].map(|[x, y, z]| {
            server.run(&format!("tp {who} {x} -60 {}", z + 1));
            server.seen(bot);
            server.tap(bot, [x, y, z]);
            server.settle();
            server.seen(bot).messages().join("")
        });
        server.run(&format!("tp {who} 0 -60 0"));
        answers
    };
    let bo = server.join("Bo");
    assert!(paint(&mut server, bo, "Bo", "subbiome->route_1")[0].contains("Only an operator"));
    server.quit(bo);
    server.ticks(60);
    assert_eq!(server.wild(), []);

    let answers = paint(&mut server, ada, "Ada", "SubBiome->Route 1");
    assert!(
        answers[0].contains("first corner of route_1 is 5 -61 -13")
            && answers[1].contains("The box is now route_1"),
        "{answers:?}"
    );
    server.assert_is([5, -60, -13], "air");
    server.all(&["fill 4 -60 0 7 -60 0 rail", "save-all"]);
    server.settle();
    server.crash();
    let ada = server.join("Ada");
    server.take_wild();
    server.ticks_until(|server| server.wild().len() > 5);
    assert!(server.take_wild().iter().all(|at| at[0] >= 4));
    server.run("tp Ada 4 -60 0");
    assert_eq!(subbiome(&mut server, ada), "route_1");
    paint(&mut server, ada, "Ada", "subbiome->none");
    server.run("tp Ada 12 -60 0");
    assert_eq!(subbiome(&mut server, ada), "none");
}
