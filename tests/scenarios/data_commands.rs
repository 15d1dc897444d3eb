//! The commands that change NBT, items, blocks and bodies. Expected results are vanilla's.

mod blocks;
mod bodies;
mod corpus;
mod items;
mod nbt;
mod shows;

use skyholm_data::CompoundExt;
use skyholm_game::commands::storage;

use crate::harness::{Bot, TestServer};

/// The flat world with a data pack of the namespace `t`, and Ada in survival mode at 0.5, -60, 0.5.
fn stage(files: &[(&str, &str)]) -> (TestServer, Bot) {
    let server = TestServer::stopped("level-type=flat\nspawn-protection=0\ndifficulty=normal");
    for (name, text) in files {
        server.write(&format!("datapacks/test/data/t/{name}"), text);
    }
    let mut server = server.started();
    let ada = server.join("Ada");
    server.run("tp Ada 0 -60 0");
    server.settle();
    (server, ada)
}

/// Runs each line from the console, all in one tick but for lines such as `wait 5`. After a command may come
/// ` -> 3` for its result, ` -> = text` for its answer, or ` -> ! text` for a part of why it fails.
/// A command with none of these must succeed, and one with ` -> none` must come to no outcome but failure.
#[track_caller]
fn play(server: &mut TestServer, script: &str) {
    let mut faults = Vec::new();
    for line in script.lines().map(str::trim).filter(|line| !line.is_empty()) {
        if let Some(ticks) = line.strip_prefix("wait ") {
            server.ticks(ticks.parse().unwrap());
            continue;
        }
        let (command, expected) = line.split_once(" -> ").unwrap_or((line, ""));
        server.server().run_command("data merge storage out:last {success:0,result:0}");
        server.log();
        let stores =
            "store success storage out:last success int 1 store result storage out:last result int 1";
        server.server().run_command(&format!("execute {stores} run {command}"));
        let (said, last) = (server.log(), storage(server.world(), "out:last").unwrap());
        let result = last.int("result").filter(|_| last.is_set("success"));
        let is_right = match expected.split_once(' ') {
            Some(("=", answer)) => said == answer,
            Some(("!", cause)) => result.is_none() && said.contains(cause),
            _ if expected.is_empty() => result.is_some(),
            _ if expected == "none" => result.is_none() && ["", "Test failed"].contains(&said.as_str()),
            _ => result == Some(expected.parse().unwrap()),
        };
        faults.extend((!is_right).then(|| format!("{line}\n    gave {result:?}: {said}")));
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn one_function_uses_each_command_and_sees_its_effect_on_the_next_line() {
    let (mut server, _) = stage(&[
        ("functions/tour.mcfunction", include_str!("data_commands/tour.mcfunction")),
        ("item_modifiers/more.json", r#"{"function":"set_count","count":2,"add":true}"#),
        (
            "predicates/low.json",
            r#"{"condition":"location_check","predicate":{"position":{"y":{"max":-59}}}}"#,
        ),
    ]);
    server.run("execute as Ada at @s run function t:tour");
    let passed = r#"["data", "item", "block", "place", "damage", "ride", "origin"]"#;
    assert_eq!(server.run("data get storage t:tour passed"), passed);
}
