use skyholm_data::CompoundExt;
use skyholm_data::protocol::packet_id::COMMAND_TREE_S2C;
use skyholm_data::protocol::packets::play::command_tree_s2c::NodeData;
use skyholm_data::protocol::packets::play::{CommandSuggestionsS2c, CommandTreeS2c};
use skyholm_net::Intent;

use crate::harness::{Seen, TestServer};

pub fn top_level_names(seen: &Seen) -> Vec<String> {
    let tree = seen.all::<CommandTreeS2c>().pop().unwrap();
    let names = tree.commands[0].children.iter().map(|child| match &tree.commands[child.0 as usize].data {
        NodeData::Literal { name } => name.to_string(),
        other => panic!("{other:?} is not a command"),
    });
    names.collect()
}

#[test]
fn a_player_sees_and_runs_only_what_their_level_allows() {
    let mut server = TestServer::stopped("op-permission-level=2").started();
    let ada = server.join("Ada");
    assert_eq!(
        top_level_names(&server.seen(ada)),
        [
            "capsule",
            "choose",
            "difficultraids",
            "difficultraids_raiddifficulty",
            "help",
            "is",
            "list",
            "me",
            "msg",
            "origin",
            "pokecube",
            "pokesettings",
            "power",
            "server",
            "skyblock",
            "tc",
            "teamchat",
            "teammsg",
            "teams",
            "tell",
            "tm",
            "trigger",
            "w"
        ]
    );
    assert_eq!(server.command(ada, "gamemode creative"), "That command needs permission level 2");
    assert_eq!(server.command(ada, "msg @a hi"), "Selectors need permission level 2");
    assert_eq!(server.command(ada, "help").lines().count(), 18);

    server.run("op Ada");
    let names = top_level_names(&server.seen(ada));
    assert!(names.contains(&"fill".into()) && !names.contains(&"stop".into()));
    assert_eq!(server.command(ada, "gamemode creative"), "Set own game mode to Creative Mode");
    assert_eq!(server.command(ada, "execute as @s run stop"), "That command needs permission level 4");
    server.run("deop Ada");
    assert_eq!(server.seen(ada).count(COMMAND_TREE_S2C), 1);
    assert!(!server.server().wants_to_stop());
}

#[test]
fn selectors_filter_sort_and_limit() {
    let mut server = TestServer::flat();
    for (name, place) in [("Ada", "10 -60 0 90 0"), ("Bo", "3 -60 0 -170 45"), ("Cy", "20 -60 0")] {
        server.join(name);
        server.run(&format!("tp {name} {place}"));
    }
    server.run("gamemode survival Cy");
    for (selector, expected) in [
        ("@a", "Ada Bo Cy"),
        ("@p", "Bo"),
        ("@s", ""),
        ("bo", "Bo"),
        ("@e[type=player,name=!Bo]", "Ada Cy"),
        ("@e[type=zombie]", ""),
        ("@a[gamemode=!creative]", "Cy"),
        ("@a[distance=5..15]", "Ada"),
        ("@a[ sort=furthest, limit=2 ]", "Cy Ada"),
        ("@p[x=19,z=0]", "Cy"),
        ("@a[x=0,dx=10,y=-60,dz=1]", "Ada Bo"),
        ("@a[y_rotation=170..-160,x_rotation=30..]", "Bo"),
    ] {
        let said = server.run(&format!("execute as {selector} run me here"));
        assert_eq!(
            said.lines().map(|line| line.split(' ').nth(1).unwrap()).collect::<Vec<_>>().join(" "),
            expected,
            "{selector}"
        );
    }
    assert_eq!(server.run("execute as @r run me here").lines().count(), 1);
}

#[test]
fn coordinates_may_be_relative_or_local() {
    let mut server = TestServer::flat();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    for (line, expected) in [
        ("tp Ada 10 -50 -3.0 90 0", [10.5, -50.0, -3.0]),
        ("execute as Ada at @s run tp ~1 ~ ~-0.5", [11.5, -50.0, -3.5]),
        ("execute at Ada run tp Ada ^1 ^2 ^3", [8.5, -48.0, -2.5]),
        ("execute at Ada in the_nether run tp Ada ~ 70 ~", [1.0625, 70.0, -0.3125]),
        ("tp Ada Bo", [0.5, -60.0, 0.5]),
    ] {
        server.run(line);
        assert!(server.location(ada).position.distance(expected.into()) < 1e-6, "{line}");
    }
    server.run("tp Bo 5 -60 0 facing entity Ada");
    assert_eq!(server.location(bo).yaw.round(), 90.0);
}

#[test]
fn fill_has_vanillas_modes_and_loads_its_own_chunks() {
    let mut server = TestServer::flat();
    for (line, count) in [
        ("fill 500 0 0 504 4 4 stone outline", 98),
        ("fill 500 0 0 504 4 4 dirt keep", 27),
        ("fill 500 0 0 504 2 4 oak_log[axis=x] replace dirt", 18),
        ("fill 500 0 0 504 4 4 glass replace oak_log[axis=y]", 0),
        ("fill 500 0 0 504 4 4 stone hollow", 27),
        ("fill 0 0 0 31 31 31 stone", 32_768),
    ] {
        let expected = if count == 0 {
            "No blocks were filled".into()
        } else {
            format!("Successfully filled {count} block(s)")
        };
        assert_eq!(server.run(line), expected, "{line}");
    }
}

#[test]
fn setblock_takes_properties_and_nbt() {
    let mut server = TestServer::flat();
    server.join("Ada");
    server.run(r#"setblock ~1 ~ ~ chest[facing=east]{Lock:"a } b",Tags:[Big,It]} replace"#);
    server.assert_block([1, -60, 0], "chest[facing=east]");
    let nbt = server.chunks().block_entity([1, -60, 0].into()).unwrap();
    assert_eq!([nbt.string("id"), nbt.string("Lock")], [Some("minecraft:chest"), Some("a } b")]);
    server.run("fill 3 -60 0 3 -60 2 oak_fence");
    server.assert_block([3, -60, 1], "oak_fence[north=true,south=true]");
}

#[test]
fn mistakes_are_explained() {
    let mut server = TestServer::flat();
    for name in ["Ada", "Bo"] {
        server.join(name);
    }
    let forks = format!("execute {}run time query day", "as @a ".repeat(40));
    for (line, expected) in [
        ("frobnicate", "Unknown command `frobnicate`. Type /help for the list"),
        ("setblock 0 0 0 stnoe", "Bad <block>: there is no block named `stnoe`"),
        ("setblock 0 0 0 chest{a:", "Bad <block>: its NBT is not valid"),
        ("setblock 0 320 0 stone", "That position is outside the world"),
        ("setblock 1e300 0 0 stone", "That position is outside the world"),
        ("fill 0 0 0 0 0 32768 stone", "The limit is 32768 blocks, and that area has 32769"),
        ("gamemode creative", "This command needs a player"),
        ("gamemode creative Nobody", "No player was found"),
        ("gamemode", "Usage: /gamemode <mode> [targets]"),
        ("whitelist add", "Usage: /whitelist add <players>"),
        ("tp Ada 0 NaN 0", "Bad <location>: `NaN` is not a number"),
        ("tp Ada 0 0 40000000", "That position is outside the world"),
        ("tp Ada @a", "Bad <"),
        ("kick @a[tga=x]", "Bad <targets>: there is no selector option `tga`: did you mean `tag`?"),
        (&format!("execute {}run list", "at @s ".repeat(100)), "A line may chain 64 parts at most"),
        (&"é".repeat(20_000), "longer than the limit of 32500 bytes"),
        (&forks, "That command was stopped at the limit of 65536 runs"),
    ] {
        let said = server.run(line);
        assert!(said.contains(expected), "`{line:.40}` gave `{said:.200}`");
    }
}

#[test]
fn completion_follows_the_declaration() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    for (line, start, expected) in [
        ("sav", 0, "save-all save-off save-on"),
        ("gamemode s", 9, "spectator survival"),
        ("gamemode creative a", 18, "Ada"),
        ("execute as @a in the", 17, "minecraft:the_end minecraft:the_nether"),
        ("execute as @a run skyblock saver p", 33, "pos1 pos2"),
        ("setblock ~ ~ ~ oak_sl", 15, "oak_slab"),
        ("nothing é", 10, ""),
    ] {
        let found = server.server().complete(line);
        assert_eq!((found.start, found.choices.join(" ").as_str()), (start, expected), "{line}");
    }
    server.send(ada, Intent::Complete { id: 9, text: "/s".into() });
    let seen = server.seen(ada);
    let answer = &seen.all::<CommandSuggestionsS2c>()[0];
    assert_eq!([answer.id.0, answer.start.0, answer.length.0, answer.matches.len() as i32], [9, 1, 1, 2]);
}

#[test]
fn no_cut_of_a_valid_line_panics() {
    let mut server = TestServer::flat();
    server.join("Ada");
    let lines = [
        "execute as @a[name=!\"é\",distance=..5] at @s in minecraft:overworld run tp @s ^ ^1 ^ facing entity @p",
        "fill ~ ~ ~ ~1 ~1 ~1 chest[facing=east]{a:'é\\'',b:[I;1]} replace air",
    ];
    for line in lines {
        for (end, _) in line.char_indices().skip(1) {
            assert!(server.server().complete(&line[..end]).start <= end);
            assert_ne!(server.run(&line[..end]), "", "{}", &line[..end]);
        }
    }
}

#[test]
fn the_server_reports_on_itself() {
    let mut server = TestServer::flat();
    assert_eq!(server.run("seed"), "Seed: [1]");
    assert!(server.run("skyholm tps").starts_with("TPS over the last 5 seconds: 20.0."));
    assert_eq!(
        server.run("skyholm plugins"),
        "Plugins: teams (on), structures (on), starter-structure (on), skyblock (on), team-bases (on), capsule (on), spawners (on), mob-events (on), spawn-rules (on), raids (on), features (on), spheres (on), deposits (on), origins (on)"
    );
    assert_eq!(server.run("help msg"), "Whispers to a player.\n/msg <targets> <message>");
}

#[test]
fn every_vanilla_game_rule_is_kept_and_feedback_can_be_silenced() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    server.run("op Ada");
    assert!(server.command(ada, "gamerule doTraderSpawning false").ends_with("has no effect in Skyholm"));
    server.run("gamerule sendCommandFeedback false");
    assert_eq!(server.command(ada, "give Ada stone"), "");
    server.restart();
    assert_eq!(server.run("gamerule doTraderSpawning"), "doTraderSpawning is false");
}
