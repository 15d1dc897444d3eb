//! Loading functions, the tags and timers that run them, and their limits.

use skyholm::plugin::{Command, Message, Plugin, Setup, form};
use skyholm_host::command::Grammar;

use super::score;
use crate::harness::TestServer;
use crate::packs::zip;

/// Adds its command as an outside plugin does. It runs a line, as a power does.
struct Relay;

impl Plugin for Relay {
    fn name(&self) -> &'static str {
        "relay"
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        setup.command(Command::new("passalong", 2, "Runs a line.").on(
            form("").arg::<Message>("line"),
            |call| {
                let script =
                    call.world.resource::<Grammar>().parse(&call.arg::<Message>("line").0, 2).unwrap();
                let result = script.run(call.world, call.source);
                call.set_result(result);
                Ok(())
            },
        ));
        Ok(())
    }
}

fn with_functions(properties: &str, functions: &[(&str, &str)]) -> TestServer {
    let mut server = TestServer::stopped(&format!("level-type=flat\n{properties}"));
    server.plugins = || vec![Box::new(Relay)];
    for (name, text) in functions {
        server.write(&format!("datapacks/a/data/test/functions/{name}.mcfunction"), text);
    }
    server
}

#[test]
fn load_runs_before_tick_and_after_each_reload() {
    let start = "\u{feff}# Counts.\r\n\r\n  scoreboard objectives add n dummy\r\nscoreboard players add loads n 1\r\n";
    let server = with_functions("", &[("start", start)]);
    server.write("datapacks/a/data/minecraft/tags/functions/load.json", r#"{"values": ["test:start"]}"#);
    let files = [
        ("data/test/functions/step.MCFUNCTION", "scoreboard players add ticks n 1"),
        ("data/minecraft/tags/functions/tick.json", r#"{"values": ["test:step"]}"#),
    ];
    server.write("datapacks/b.zip", zip(&files));
    let mut server = server.started();
    server.ticks(5);
    assert_eq!(["loads", "ticks"].map(|name| score(&mut server, name, "n")), [Some(1), Some(5)]);
    server.write("datapacks/a/data/test/functions/start.mcfunction", "scoreboard players add loads n 10");
    assert!(server.run("reload").starts_with("Reloaded"));
    assert_eq!(score(&mut server, "loads", "n"), Some(11));
}

#[test]
fn a_schedule_replaces_or_appends() {
    let mut server = with_functions("", &[("add", "scoreboard players add runs n 1")]).started();
    for line in ["scoreboard objectives add n dummy", "scoreboard players set runs n 0"] {
        server.server().run_command(line);
    }
    for when in ["1t", "2t", "4t append", "4t append"] {
        server.server().run_command(&format!("schedule function test:add {when}"));
    }
    let counts = [(); 5].map(|()| {
        server.ticks(1);
        score(&mut server, "runs", "n").unwrap()
    });
    assert_eq!(counts, [0, 1, 1, 2, 2]);
}

#[test]
fn a_bad_line_is_reported_and_costs_only_itself() {
    let text = "say one\nsya hi\nexecute as @a[tga=x] run say no\nop Ada\nscale reset @s\nfunction test:absent\n\
        execute run morphify @s\npokecube count\npokecube cuont\nsay two";
    let server = with_functions("", &[("mixed", text)]);
    let expected = [
        ("Error", 2, "there is no command `sya`: did you mean `say`?"),
        ("Error", 3, "Bad <targets>: there is no selector option `tga`"),
        ("Error", 4, "That command needs permission level 3"),
        ("Warning", 5, "`scale` needs Pehkui"),
        ("Warning", 6, "no pack has the function `test:absent`"),
        ("Warning", 7, "Skyholm has no command `morphify`"),
        ("Error", 9, "Usage: /pokecube"),
    ];
    let problems = server.problems();
    assert_eq!(problems.len(), expected.len(), "{problems:#?}");
    for (problem, (level, line, message)) in problems.iter().zip(expected) {
        let start = format!("{level} datapacks/a/data/test/functions/mixed.mcfunction:{line}: {message}");
        assert!(problem.starts_with(&start), "{problem}");
    }
    let mut server = server.started();
    assert_eq!(server.claim_warnings("mixed.mcfunction"), 4);
    assert!(server.run("function test:mixed").starts_with("[Server] one\n[Server] two\n"));
    assert_eq!(with_functions("function-permission-level=3", &[("op", "op Ada")]).problems(), [""; 0]);
}

#[test]
fn a_function_runs_the_commands_of_built_in_and_outside_plugins() {
    let text = "scoreboard objectives add n dummy\nexecute store result score got n run passalong time set 77\n\
        execute store success score counted n run pokecube count";
    let mut server = with_functions("", &[("both", text)]).started();
    server.run("function test:both");
    assert_eq!(["got", "counted"].map(|name| score(&mut server, name, "n")), [Some(77), Some(1)]);
}

#[test]
fn a_function_that_calls_itself_stops_with_its_name_in_the_log_once() {
    let functions = [
        ("outer", "function test:plain"),
        ("plain", "function test:helper\nfunction test:plain\nfunction test:plain"),
        ("helper", "scoreboard players add runs n 1"),
        ("stored", "execute store result score x n run function test:stored\nfunction test:stored"),
        ("relayed", "passalong function test:relayed\npassalong function test:relayed"),
    ];
    let server = with_functions("", &functions);
    let tick = r#"{"values": ["test:outer", "test:stored", "test:relayed"]}"#;
    server.write("datapacks/a/data/minecraft/tags/functions/tick.json", tick);
    let mut server = server.started();
    server.server().run_command("scoreboard objectives add n dummy");
    server.ticks(1);
    // After the one line of `outer`, each round takes three.
    assert_eq!(score(&mut server, "runs", "n"), Some(65_535 / 3));
    server.server().run_command("gamerule maxCommandChainLength 301");
    server.ticks(2);
    assert_eq!(score(&mut server, "runs", "n"), Some(65_535 / 3 + 200));
    for name in ["plain", "stored", "relayed"] {
        server.expect_warning(&format!("`test:{name}` was stopped at the limit"));
    }
}
