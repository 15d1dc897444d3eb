//! The boss altars and their arenas.

use serde_json::json;
use skyholm::plugin::ItemKind;

use crate::harness::{Bot, TestServer};
use crate::mob_events::event;

const CORE: [i32; 3] = [3, -58, 0];

fn build_altar(server: &mut TestServer, [x, y, z]: [i32; 3], core: &str) {
    let mut lines =
        vec![format!("{x} {} {z} {x} {} {z} obsidian", y - 2, y + 2), format!("{x} {y} {z} {core}")];
    for [x, z] in [[x - 2, z - 2], [x - 2, z + 2], [x + 2, z - 2], [x + 2, z + 2]] {
        lines.extend([
            format!("{x} {} {z} {x} {y} {z} obsidian", y - 2),
            format!("{x} {} {z} diamond_block", y + 1),
        ]);
    }
    server.build(&lines);
}

fn use_key(server: &mut TestServer, ada: Bot, core: [i32; 3]) -> String {
    server.look(ada, -90.0, 0.0);
    server.seen(ada);
    server.click(ada, core, [0.0, 0.5, 0.5]);
    server.seen(ada).messages().join("\n")
}

fn rahovart(conditions: serde_json::Value) -> (String, serde_json::Value) {
    let effects = json!([{"type": "structure", "structureBuilderName": "rahovart"}]);
    let triggers = json!([{"type": "altar", "altarName": "rahovartaltar"}]);
    event(
        "rahovart",
        json!({"channel": "boss", "duration": 600, "levelBoostMax": 0, "conditions": conditions, "triggers": triggers, "effects": effects}),
    )
}

#[test]
fn an_arena_is_finished_after_a_crash_spares_what_it_must_and_gets_one_boss() {
    let mut server = TestServer::with_wilds([rahovart(json!([]))]);
    server.properties += "spawn-protection=2\n";
    let (mut server, ada) = server.entered();
    build_altar(&mut server, CORE, "magma_block");
    server.build(&[
        "20 -61 5 chest{Items:[{Slot:0b,id:\"diamond\",Count:9b}]}",
        "20 -58 9 barrel",
        "22 -59 9 dirt",
        "22 -60 12 bedrock",
    ]);
    server.all(&["setworldspawn -20 -60 20", "give Ada nether_star 2"]);
    assert!(use_key(&mut server, ada, CORE).contains("Rahovart has begun!"));
    assert!(use_key(&mut server, ada, CORE).contains("rahovart is running"));
    assert_eq!(server.carried(ada, ItemKind::NetherStar), 1);
    server.wait_for([13, -61, -20], "nether_bricks");
    server.assert_is([13, -61, 30], "grass_block");
    server.server().run_command("save-all");
    server.settle();
    server.crash();
    server.ticks(50);
    server.join("Ada");
    server.ticks_until(|server| !server.wild().is_empty());
    let [(_, kind, at)] = server.wild()[..] else { panic!() };
    assert_eq!((kind, at.x.round(), server.only_wild().0), ("lycanitesmobs:rahovart", 14.0, 4000.0));
    for (at, block) in
        [([13, -61, 30], "nether_bricks"), ([22, -59, 9], "air"), ([27, -59, 14], "red_nether_bricks")]
    {
        server.assert_is(at, block);
    }
    for (at, block) in [
        ([-20, -61, 20], "grass_block"),
        ([20, -58, 9], "barrel"),
        ([22, -60, 12], "bedrock"),
        ([5, -57, 2], "diamond_block"),
    ] {
        server.assert_is(at, block);
    }
    assert_eq!(server.stored([20, -61, 5], ItemKind::Diamond), 9);
    server.ticks_until(|server| server.log().contains("Rahovart is over."));
    assert_eq!(server.wild().len(), 1);
}

#[test]
fn an_altar_that_cannot_work_says_why_and_keeps_the_key() {
    let far = json!([{"type": "player", "position": [0, -60, 400], "positionDistanceMin": 500}]);
    let (mut server, ada) = TestServer::wilds([rahovart(far)]);
    build_altar(&mut server, CORE, "magma_block");
    server.run("give Ada nether_star");
    assert!(
        use_key(&mut server, ada, CORE).contains("distance from 0 -60 400 is 400, and must be at least 500")
    );
    let (name, file) = rahovart(json!([]));
    server.write(&name, file.to_string());
    server.write(
        "config/lycanitesmobs/creatures/rahovart.json",
        json!({"name": "rahovart", "spawning": {"dimensionIds": [-1]}}).to_string(),
    );
    for (settings, answer) in [
        ("B:\"Check Dimension\"=true", "does not come to this dimension"),
        ("B:\"Altars Enabled\"=false", ""),
    ] {
        server.write("config/lycanitesmobs/general.cfg", format!("altars {{\n{settings}\n}}"));
        server.run_reload();
        let said = use_key(&mut server, ada, CORE);
        assert!(said.contains(answer) && said.is_empty() == answer.is_empty(), "{said}");
    }
    std::fs::remove_file(server.path("config/lycanitesmobs/general.cfg")).unwrap();
    server.run_reload();
    for (line, answer) in [
        ("difficulty peaceful", "it is Peaceful"),
        ("setblock 5 -57 2 air", "An altar needs diamond_block at 5 -57 2"),
    ] {
        server.run(line);
        assert!(use_key(&mut server, ada, CORE).contains(answer));
    }
    assert_eq!(server.carried(ada, ItemKind::NetherStar), 1);
}

#[test]
fn the_default_boss_comes_to_an_island_which_stays_as_it_is() {
    let mut server = TestServer::with_islands(&[]);
    server.properties += "spawn-monsters=true\ndifficulty=normal\n";
    server.try_start().unwrap();
    let ada = server.join("Ada");
    server.command(ada, "skyblock create");
    server.ticks(20);
    let [x, y, z] = server.position(ada).map(|axis| axis.floor() as i32);
    server.build(&[format!("{} {1} {2} {3} {1} {4} stone", x - 4, y + 19, z - 6, x + 9, z + 6)]);
    build_altar(&mut server, [x + 3, y + 22, z], "bone_block");
    server.run(&format!("tp Ada {x} {} {z}", y + 20));
    server.equip("Ada", &["golden_apple"]);
    assert!(use_key(&mut server, ada, [x + 3, y + 22, z]).contains("Barrow King has begun!"));
    server.ticks_until(|server| !server.wild().is_empty());
    assert_eq!(server.only_wild(), (140.0, r#"{"text":"Barrow King"}"#.into()));
    server.assert_is([x + 5, y + 19, z], "stone");
}
