//! The Structure Saver, and the commands that write files.

use skyholm_data::Hand;
use skyholm_data::protocol::packet_id::PARTICLE_S2C;
use skyholm_formats::nbt_file::decode_file;
use skyholm_net::Intent;
use skyholm_net::intent::ClientCommand;

use crate::harness::{Bot, TestServer, files_under, structure};

const TOP: [f32; 3] = [0.5, 1.0, 0.5];

/// Ada is an operator, and stands in the sky on a floor of gold, 3 by 3, with a chest.
fn builder(files: &[(&str, &str)]) -> (TestServer, Bot) {
    let mut server = TestServer::with_islands(files).started();
    let ada = server.join("Ada");
    for command in [
        "op Ada",
        "fill 100 10 100 102 10 102 gold_block",
        "setblock 100 11 100 chest{Items:[{Slot:0b,id:apple,Count:2b}]}",
        "tp Ada 101 11 101 90 0",
    ] {
        server.run(command);
    }
    (server, ada)
}

fn read(server: &TestServer, name: &str) -> String {
    std::fs::read_to_string(server.path(name)).unwrap()
}

#[test]
fn a_marked_box_becomes_a_template_that_players_can_choose() {
    let (mut server, ada) = builder(&[]);
    server.run("summon armor_stand 102 11 100");
    server.command(ada, "skyblock saver marker");
    server.click(ada, [102, 10, 102], TOP);
    server.settle();
    server.assert_block([102, 11, 102], "magenta_glazed_terracotta");
    server.run("clear Ada");
    server.command(ada, "skyblock saver");
    server.send(ada, Intent::Stance(ClientCommand::StartSneaking));
    [[100, 11, 100], [102, 10, 102]].into_iter().for_each(|corner| server.click(ada, corner, TOP));
    server.send(ada, Intent::Stance(ClientCommand::StopSneaking));
    server.ticks(10);
    assert!(server.seen(ada).count(PARTICLE_S2C) >= 12);

    server.send(ada, Intent::UseItem { hand: Hand::Main, sequence: 1 });
    [0, 4].into_iter().for_each(|slot| server.click_slot(ada, slot, 0, 0));
    server.send(ada, Intent::Chat("../My Isle!".into()));
    server.settle();
    assert!(server.path("config/skyblockbuilder/templates/my_isle.nbt").exists());
    assert!(read(&server, "config/skyblockbuilder/templates.json5").contains("// Where new players arrive"));

    let bo = server.join("Bo");
    server.command(bo, "skyblock");
    server.click_slot(bo, 3, 0, 0);
    server.ticks(10);
    assert_eq!((server.position(bo), server.location(bo).yaw), ([8194.5, 65.2, 2.5], 90.0));
    assert_eq!(server.run("data get block 8192 65 0 Items[0].Count"), "2b");
    assert_eq!(
        server.run("execute at Bo run data get entity @e[type=armor_stand,distance=..5,limit=1] Pos"),
        "[8194.5d, 65.0d, 0.5d]"
    );
}

#[test]
fn exports_get_plain_unused_names_and_stand_ins_are_saved_as_the_modded_blocks() {
    let modded = structure([1, 1, 1], &[([0; 3], "mod:moon_stairs{facing:east,glow:true}")], "");
    let (mut server, _) = builder(&[("templates/spreads/moon.snbt", &modded)]);
    server.run("skyblock generate spread moon 101 11 100");
    server.restart();
    let ada = server.join("Ada");
    for command in
        ["pos1 100 10 100", "pos2 102 12 102", "spawn", "save \"/../A b\" snbt ignore_air", "save a.b"]
    {
        server.command(ada, &format!("skyblock saver {command}"));
    }
    assert!(server.command(ada, "skyblock saver save c portal").contains("no nether portal"));
    let names: Vec<_> = files_under(&server.path("skyblockbuilder/exports")).into_keys().collect();
    assert_eq!(
        names,
        ["a_b.snbt", "a_b_1.nbt", "a_b_1_spawns.json", "a_b_spawns.json"].map(std::path::PathBuf::from)
    );
    let text = read(&server, "skyblockbuilder/exports/a_b.snbt");
    assert!(
        text.contains("mod:moon_stairs{facing:east,glow:true}") && !text.contains("minecraft:air"),
        "{text}"
    );
    let spawns: serde_json::Value =
        serde_json::from_str(&read(&server, "skyblockbuilder/exports/a_b_spawns.json")).unwrap();
    assert_eq!(spawns, serde_json::json!({"north": [], "east": [], "south": [], "west": [[1, 1, 1]]}));
}

#[test]
fn spawn_points_and_an_inventory_are_exported_in_the_config_s_own_form() {
    let (mut server, ada) = builder(&[]);
    server.command(ada, "skyblock create");
    server.run("give Ada bow{Damage:3}");
    for command in [
        "team spawns add 8199 67 6",
        "team spawns remove 8198 67 5",
        "spawns export",
        "spawns export_to_config",
        "inventory export",
    ] {
        server.command(ada, &format!("skyblock {command}"));
    }
    assert!(
        read(&server, "skyblockbuilder/exports/spawns.json")
            .replace([' ', '\n'], "")
            .contains(r#""south":[[7,3,6]]"#)
    );
    server.write(
        "config/skyblockbuilder/starter_inventory.json5",
        read(&server, "skyblockbuilder/exports/starter_inventory.json5"),
    );
    server.run("reload");
    let bo = server.join("Bo");
    server.command(bo, "skyblock create");
    assert_eq!((server.position(bo), server.held(bo)), ([8199.5, 67.2, 8198.5], server.held(ada)));
}

#[test]
fn conversion_goes_both_ways_and_a_bad_file_costs_only_itself() {
    let mut server = TestServer::skyblock();
    let text = read(&server, "config/skyblockbuilder/templates/spawn.snbt");
    server
        .write("skyblockbuilder/convert_input/a.snbt", text)
        .write("skyblockbuilder/convert_input/b.nbt", "junk");
    let answer = server.run("skyblock convert");
    assert!(
        answer.starts_with("Converted 1 file(s)") && answer.contains("b.nbt was passed over"),
        "{answer}"
    );
    let binary = std::fs::read(server.path("skyblockbuilder/convert_output/a.nbt")).unwrap();
    server.write("config/skyblockbuilder/templates/a.nbt", &binary);
    server.run("skyblock templates_to_snbt");
    server.write(
        "skyblockbuilder/convert_input/c.snbt",
        read(&server, "config/skyblockbuilder/templates/a.snbt"),
    );
    server.run("skyblock convert");
    let again = std::fs::read(server.path("skyblockbuilder/convert_output/c.nbt")).unwrap();
    assert_eq!(decode_file(&again).unwrap(), decode_file(&binary).unwrap());
}
