//! Command blocks and structure blocks.

use skyholm_data::protocol::packet_id::BLOCK_ENTITY_UPDATE_S2C;
use skyholm_data::{CompoundExt, ItemKind};
use skyholm_net::Intent;
use skyholm_net::intent::StructureEdit;

use crate::harness::{Bot, TestServer, files_under, snbt};

const BLOCK: [i32; 3] = [2, -60, 0];

fn workshop(is_enabled: bool) -> (TestServer, Bot) {
    let mut server = TestServer::stopped(&format!(
        "level-type=flat\ngamemode=creative\nspawn-protection=0\nenable-command-block={is_enabled}"
    ))
    .started();
    let ada = server.join("Ada");
    server.run("op Ada");
    (server, ada)
}

fn type_in(server: &mut TestServer, bot: Bot, command: &str, mode: i32, flags: u8) {
    server
        .send(bot, Intent::EditCommandBlock { position: BLOCK.into(), command: command.into(), mode, flags });
}

fn text(server: &mut TestServer, key: &str) -> String {
    server.chunks().block_entity(BLOCK.into()).unwrap().string(key).unwrap_or("").into()
}

#[test]
fn an_impulse_block_runs_once_a_tick_after_a_signal_with_the_level_of_two() {
    let (mut server, ada) = workshop(true);
    server.place(ada, "command_block", BLOCK);
    type_in(&mut server, ada, "give @p apple", 2, 1);
    server.build(&["3 -60 0 redstone_block", "2 -60 1 comparator[facing=north]"]);
    assert_eq!(server.ticks_until(|server| server.carried(ada, ItemKind::Apple) == 1), 1);
    server.ticks(20);
    assert_eq!(server.carried(ada, ItemKind::Apple), 1);
    server.assert_is([2, -60, 1], "comparator[powered=true]");
    server.seen(ada);
    server.tap(ada, BLOCK);
    assert!(
        server.seen(ada).count(BLOCK_ENTITY_UPDATE_S2C) == 1
            && text(&mut server, "LastOutput").contains("Gave")
    );
    type_in(&mut server, ada, "stop", 2, 1 | 4);
    server.ticks(4);
    assert!(!server.server().wants_to_stop() && !text(&mut server, "LastOutput").is_empty());
    server.assert_is([2, -60, 1], "comparator[powered=false]");
}

#[test]
fn a_repeating_block_drives_its_chain_each_tick_through_a_restart_and_a_loop_ends() {
    let (mut server, ada) = workshop(true);
    server.run("gamerule commandBlockOutput false");
    let link = |at: &str, states: &str, command: &str| {
        format!("{at} chain_command_block[{states}]{{auto:1b,Command:'{command}'}}")
    };
    server.build(&[
        link("3 -60 0", "facing=east", "clear Nobody"),
        link("4 -60 0", "facing=east,conditional=true", "give Ada dirt"),
        link("5 -60 0", "facing=east", "give Ada apple"),
        link("6 -60 0", "facing=east,conditional=true", "give Ada bread"),
        link("7 -60 0", "facing=west", ""),
        "2 -60 0 command_block[facing=east]".into(),
    ]);
    type_in(&mut server, ada, "", 1, 4);
    server.ticks(10);
    assert_eq!(
        [ItemKind::Apple, ItemKind::Bread, ItemKind::Dirt].map(|item| server.carried(ada, item)),
        [10, 10, 0]
    );
    server.restart();
    let ada = server.join("Ada");
    let before = server.carried(ada, ItemKind::Apple);
    server.ticks(10);
    assert_eq!(server.carried(ada, ItemKind::Apple), before + 10);
    assert!(!server.log().contains("Gave"));
}

#[test]
fn nothing_runs_unless_it_is_enabled_and_only_a_creative_operator_edits_or_places() {
    let (mut server, ada) = workshop(false);
    server.build(&["2 -60 0 repeating_command_block{auto:1b,Command:'give Ada apple'}"]);
    type_in(&mut server, ada, "say changed", 1, 4);
    server.ticks(5);
    assert!(server.seen(ada).messages().iter().any(|message| message.contains("enable-command-block")));
    assert_eq!(server.carried(ada, ItemKind::Apple), 0);
    server.properties += "enable-command-block=true\n";
    server.restart();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    assert!(server.carried(ada, ItemKind::Apple) > 0);
    server.run("gamemode survival Ada");
    [ada, bo].into_iter().for_each(|bot| type_in(&mut server, bot, "op Bo", 1, 4));
    assert_eq!(text(&mut server, "Command"), "give Ada apple");
    server.take(bo, "command_block", Some(snbt("{BlockEntityTag:{auto:1b,Command:'op Bo'}}")));
    server.tap(bo, [0, -61, 3]);
    server.assert_block([0, -60, 3], "air");
}

fn form(action: i32, mode: i32, name: &str) -> StructureEdit {
    StructureEdit {
        position: BLOCK.into(),
        action,
        mode,
        name: name.into(),
        integrity: 1.0,
        flags: 1,
        ..Default::default()
    }
}

#[test]
fn a_structure_block_finds_its_corners_saves_and_loads_turned() {
    let (mut server, ada) = workshop(false);
    let submit = |server: &mut TestServer, bot, edit| {
        server.send(bot, Intent::EditStructureBlock(Box::new(edit)));
        server.ticks(8);
    };
    server.build(&[
        "2 -60 0 structure_block",
        "5 -58 2 structure_block[mode=corner]{name:'my:hut'}",
        "3 -59 1 gold_block",
        "4 -59 1 chest{Items:[{Slot:0b,id:apple,Count:2b}]}",
    ]);
    submit(&mut server, ada, form(3, 0, "my:hut"));
    let nbt = server.chunks().block_entity(BLOCK.into()).unwrap().clone();
    assert_eq!(
        ["posX", "posY", "posZ", "sizeX", "sizeY", "sizeZ"].map(|key| nbt.int(key).unwrap()),
        [1, 1, 1, 2, 1, 1]
    );
    let sized = |edit| StructureEdit { offset: [1; 3], size: [2, 1, 1], ..edit };
    let bo = server.join("Bo");
    submit(&mut server, bo, sized(form(1, 0, "my:bo")));
    for name in ["my:hut", "my:../../../escape", "..:escape", "My Hut"] {
        submit(&mut server, ada, sized(form(1, 0, name)));
    }
    let saved: Vec<_> = files_under(server.folder.path())
        .into_keys()
        .filter(|path| path.extension().is_some_and(|own| own == "nbt"))
        .collect();
    assert_eq!(saved, [std::path::Path::new("worlds/world/generated/my/structures/hut.nbt")]);

    let load = StructureEdit { offset: [0, 5, 0], rotation: 1, ..form(2, 1, "my:hut") };
    submit(&mut server, ada, load.clone());
    server.assert_block([2, -55, 0], "air");
    submit(&mut server, ada, StructureEdit { size: [2, 1, 1], ..load });
    assert_eq!(
        (server.is([2, -55, 0], "gold_block"), server.stored([2, -55, 1], ItemKind::Apple)),
        (true, 2)
    );
    server.build(&["2 -55 0 air", "1 -60 0 redstone_block"]);
    server.wait_for([2, -55, 0], "gold_block");
    assert!(server.run("place template my:hut 10 -60 10").contains("Placed"));
}
