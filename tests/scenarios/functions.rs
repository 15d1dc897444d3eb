//! Functions, `execute`, selectors, scores, teams and boss bars.

mod displays;
mod files;
mod statistics;

use std::path::{Path, PathBuf};

use skyholm_data::{CompoundExt, ItemKind};
use skyholm_host::command::{Grammar, Source};

use crate::harness::{Bot, TestServer, read_nbt};

fn tour() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scenarios/functions/pack")
}

/// Ada and Bo with the tour's pack, once its `stage` has run.
fn staged() -> (TestServer, Bot) {
    let server = TestServer::stopped("level-type=flat\ngamemode=creative\nenable-command-block=true");
    server.copy(&tour(), "datapacks/tour");
    let mut server = server.started();
    let [ada, _] = ["Ada", "Bo"].map(|name| server.join(name));
    assert_eq!(server.run("function tour:stage"), "Executed 6 command(s) from function 'tour:stage'");
    (server, ada)
}

fn score(server: &mut TestServer, holder: &str, objective: &str) -> Option<i32> {
    skyholm_host::scoreboard::score(server.world(), holder, objective)
}

/// The result of a line that runs silently at the spawn.
fn result(server: &mut TestServer, line: &str) -> i32 {
    let world = server.world();
    let source = Source::silent(world, None, Source::console(world).location, 2);
    world.resource::<Grammar>().parse(line, 2).unwrap().run(world, &source)
}

#[test]
fn the_tour_runs_every_command_and_every_part_of_execute() {
    for name in ["execute", "scores", "groups", "calls"] {
        let (mut server, _) = staged();
        assert_eq!(server.problems(), [""; 0]);
        let text =
            std::fs::read_to_string(tour().join(format!("data/tour/functions/{name}.mcfunction"))).unwrap();
        let expected: Vec<_> = text.lines().filter_map(|line| Some(line.split_once("say ok ")?.1)).collect();
        let log = server.run(&format!("execute as Ada at @s run function tour:{name}"));
        let said = log.lines().filter(|line| !line.starts_with("Executed"));
        let said: Vec<_> = said.map(|line| line.split_once("] ok ").map_or(line, |own| own.1)).collect();
        assert_eq!(said, expected, "{name}");
    }
}

#[test]
fn selectors_have_every_option() {
    let (mut server, _) = staged();
    server.run("gamerule doMobLoot false");
    server.all(&["team add red", "team join red @e[type=pig]", "scoreboard players set @e[tag=a] n 3"]);
    server.all(&["scoreboard players set Bo n 4", "summon cow 2 -60 2 {NoAI:1b}", "kill @e[type=cow]"]);
    for (options, count) in [
        ("", 5),
        ("tag=a", 2),
        ("tag=a,tag=!b", 1),
        ("tag=", 2),
        ("tag=!", 3),
        ("team=red", 1),
        ("team=!red", 4),
        ("team=", 4),
        ("scores={n=3}", 2),
        ("scores={ n = 3.. },type=player", 1),
        ("scores={n=3,absent=..9}", 0),
        ("type=#minecraft:skeletons", 1),
        ("type=#tour:listed", 2),
        ("type = ! #tour:listed , type=!minecraft:player", 1),
        (r#"name="Sir Oink, Esq]""#, 1),
        ("name='Armor Stand'", 1),
        ("name=!Skeleton", 4),
        // A skeleton is 1.99 high and 0.6 wide, and a pig 0.9 both ways.
        ("x=0,y=-58.1,z=6,dx=0", 1),
        ("x=0,y=-58,z=6,dx=0", 0),
        ("x=4.9,y=-60,z=0,dy=0", 1),
        ("x=4.9,y=-59,z=0,dy=0", 0),
        ("x=0.5,y=-60,z=0.5,distance=1..7", 2),
        ("distance=..100000", 5),
        ("limit=2,sort=random", 2),
    ] {
        assert_eq!(result(&mut server, &format!("execute if entity @e[{options}]")), count, "{options}");
    }
}

#[test]
fn results_are_vanillas_and_a_silent_source_says_nothing() {
    let (mut server, _) = staged();
    for (line, expected) in [
        ("/scoreboard players set @a n 21", 42),
        ("execute positioned 0 0 0 run scoreboard players get Ada n", 21),
        ("execute as @a run scoreboard players get @s n", 2),
        ("execute unless entity @e[type=cow]", 1),
        ("scoreboard players get Nobody n", 0),
        ("tp @e[tag=a] 0 -60 3", 2),
        ("function tour:inner/double", 1),
        ("list", 2),
        ("scale set pehkui:height 0.5 @s", 0),
    ] {
        assert_eq!(result(&mut server, line), expected, "{line}");
    }
    assert_eq!(server.log(), "");
}

#[test]
fn mistakes_name_their_cause() {
    let (mut server, _) = staged();
    for (line, expected) in [
        ("function tour:stag", "did you mean `tour:stage`?"),
        ("schedule function tour:stage 0", "cannot be scheduled for the current tick"),
        ("execute if entity @e[type=cow]", "Test failed"),
        ("execute if entity @e[scores={n=5..1}]", "a range cannot start above its end"),
        ("execute if entity @e[tag=a", "a `,` or `]` is missing"),
        ("execute if entity @e[distance=-1..]", "`distance` cannot be negative"),
        ("execute align xx run list", "`xx` is not some of x, y and z"),
        ("execute if score @a n matches 1", "it must be one holder"),
        ("scoreboard players add Ada m 1", "There is no objective named m"),
        ("scoreboard players add Ada n -1", "it cannot be negative"),
        ("scoreboard objectives add n dummy", "already exists"),
        ("scoreboard objectives add m minecraft.used:minecraft.stik", "there is no criterion"),
        (
            "scoreboard objectives add m minecraft.custom:minecraft.open_barrel",
            "does not count that statistic",
        ),
        (&format!("scoreboard players set {} n 1", "x".repeat(257)), "the limit of a name is 256 bytes"),
        (&format!("team add t \"{}\"", "x".repeat(17_000)), "longer than the limit of 16384 bytes"),
        ("team add t {\"color\":\"red\"}", "expected JSON text"),
        ("bossbar set nothing max 5", "There is no boss bar named minecraft:nothing"),
        ("execute as Ada run teammsg hi", "You must be on a team"),
    ] {
        let said = server.run(line);
        assert!(said.contains(expected), "`{line:.60}` gave `{said:.200}`");
    }
    let line = r#"execute as @e[name='é\'',scores={n=1..},advancements={a:b={c=true}},nbt=!{a:"]"}] if score é n >< x"#;
    for (end, _) in line.char_indices().skip(1) {
        assert!(server.world().resource::<Grammar>().parse(&line[..end], 4).is_err(), "{}", &line[..end]);
    }
}

#[test]
fn a_command_block_can_use_it_all() {
    let (mut server, ada) = staged();
    let blocks = [
        ("command_block", "execute as @e[tag=a] run function tour:inner/add_one"),
        ("chain_command_block", "execute if score #x n matches 2 run give @a[name=Ada] apple"),
        ("chain_command_block", "execute if score #x n matches 3"),
    ];
    let lines = blocks.iter().enumerate().map(|(x, (kind, line))| {
        format!("{x} -60 -3 {kind}[facing=east]{{Command:'{line}',auto:{}b}}", u8::from(x > 0))
    });
    server.build(&lines.collect::<Vec<_>>());
    server.build(&["0 -59 -3 redstone_block"]);
    server.settle();
    assert_eq!(server.carried(ada, ItemKind::Apple), 1);
    let counts =
        [0, 1, 2].map(|x| server.chunks().block_entity([x, -60, -3].into()).unwrap().int("SuccessCount"));
    assert_eq!(counts, [Some(2), Some(1), Some(0)]);
}

#[test]
fn a_restart_and_a_crash_keep_scores_teams_tags_bars_and_schedules() {
    for is_crash in [false, true] {
        let (mut server, _) = staged();
        server.all(&[
            "scoreboard players set @e[type=pig] n 9",
            "scoreboard objectives add vote trigger",
            "scoreboard players enable Ada vote",
            "scoreboard objectives setdisplay sidebar n",
            "team add red",
            "team modify red color red",
            "team join red Ada",
            "tag Ada add kept",
            "tag @e[type=pig] add kept",
            "bossbar add bar \"Bar\"",
            "bossbar set bar value 40",
            "bossbar set bar players Ada",
            "schedule function tour:inner/add_one 4s",
        ]);
        server.ticks(45);
        if is_crash {
            server.crash();
        } else {
            server.restart();
            assert_vanillas_files(&server);
        }
        server.join("Ada");
        for (line, expected) in [
            ("execute if entity @e[type=pig,scores={n=9},tag=kept]", 1),
            ("execute if entity @a[team=red,tag=kept]", 1),
            ("execute as Ada run trigger vote", 1),
            ("bossbar get bar value", 40),
            ("bossbar get bar players", 1),
        ] {
            assert_eq!(result(&mut server, line), expected, "{line}");
        }
        assert_eq!(score(&mut server, "#x", "n"), None);
        server.ticks(80);
        assert_eq!(score(&mut server, "#x", "n"), Some(1));
    }
}

fn assert_vanillas_files(server: &TestServer) {
    let [board, level] = ["data/scoreboard.dat", "level.dat"].map(|name| read_nbt(&server.world_path(name)));
    let (board, level) = (board.child("data").unwrap(), level.child("Data").unwrap());
    assert_eq!(board.children("Objectives")[1].string("CriteriaName"), Some("trigger"));
    assert_eq!(board.children("PlayerScores")[0].int("Score"), Some(9));
    assert_eq!(board.children("Teams")[0].string("TeamColor"), Some("red"));
    assert_eq!(board.child("DisplaySlots").unwrap().string("slot_1"), Some("n"));
    assert_eq!(
        level.child("CustomBossEvents").unwrap().child("minecraft:bar").unwrap().int("Value"),
        Some(40)
    );
    let callback = level.children("ScheduledEvents")[0].child("Callback").unwrap();
    assert_eq!(
        ["Type", "Name"].map(|key| callback.string(key).unwrap()),
        ["minecraft:function", "tour:inner/add_one"]
    );
}

#[test]
fn a_scoreboard_that_cannot_be_read_is_not_written_over() {
    let mut server = TestServer::flat();
    server.stop();
    server.write("worlds/world/data/scoreboard.dat", "damaged");
    assert!(format!("{:#}", server.try_start().unwrap_err()).contains("cannot read data/scoreboard.dat"));
}
