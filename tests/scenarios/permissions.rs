//! Named permissions and their groups.

use skyholm_data::protocol::packets::play::CommandSuggestionsS2c;
use skyholm_host::access::has_permission;
use skyholm_net::{Intent, Profile};

use crate::commands::top_level_names;
use crate::harness::TestServer;

const FILE: &str = "config/skyholm-permissions.toml";

/// Everyone may chat at any rate, so that tests can run many commands.
fn with_groups(server: TestServer, groups: &str) -> TestServer {
    server.write(FILE, format!("[groups.default]\nallow = ['skyholm.bypass.spam']\n{groups}"));
    server.started()
}

fn flat() -> TestServer {
    TestServer::stopped("level-type=flat\ngamemode=creative\nop-permission-level=2")
}

fn refusal(name: &str) -> String {
    format!("That command needs the permission skyholm.command.{name}")
}

#[test]
fn the_nearest_group_and_then_the_most_exact_name_decide() {
    let groups = format!(
        "deny = ['a.common', 'a.undone']
        [groups.helper]
        members = ['Ada', 'bo']
        allow = ['a.undone', 'b.*', 'b.not.but', 'c', 'tie', 'overruled.x']
        deny = ['b.not', 'tie']
        [groups.admin]
        inherits = ['helper']
        members = ['{}']
        allow = ['b.not.*']
        deny = ['overruled.*']
        [groups.staff]
        from-level = 2
        allow = ['*']",
        Profile::offline("Cy").uuid
    );
    let mut server = with_groups(flat(), &groups);
    // Bo is not `bo` without an account, but BO is with one.
    let bo_with_account = server.connect_as(Profile { name: "BO".into(), ..Profile::offline("account") });
    let [ada, bo, cy, di] = ["Ada", "Bo", "Cy", "Di"].map(|name| server.join(name));
    server.run("op Di");
    let players = [ada, bo_with_account, bo, cy, di].map(|bot| server.entity(bot));
    for (name, default_level, expected) in [
        ("unlisted", 0, [1, 1, 1, 1, 1]),
        ("unlisted", 5, [0, 0, 0, 0, 1]),
        ("a.common", 0, [0, 0, 0, 0, 1]),
        ("a.common.part", 0, [0, 0, 0, 0, 1]),
        ("a.commoner", 0, [1, 1, 1, 1, 1]),
        ("a.undone", 0, [1, 1, 0, 1, 1]),
        ("B.Any.thing", 2, [1, 1, 0, 1, 1]),
        ("b.not", 2, [0, 0, 0, 1, 1]),
        ("b.not.but", 2, [1, 1, 0, 1, 1]),
        ("c.part", 2, [0, 0, 0, 0, 1]),
        ("tie", 0, [0, 0, 1, 0, 1]),
        ("overruled.x", 2, [1, 1, 0, 0, 1]),
    ] {
        let found =
            players.map(|player| u8::from(has_permission(server.world(), player, name, default_level)));
        assert_eq!(found, expected, "{name}");
    }
    assert_eq!(
        server.run("skyholm permissions player Cy"),
        "Cy has level 0, and these groups: admin, helper, default"
    );
    server.run("deop Di");
    assert!(!has_permission(server.world(), players[4], "unlisted", 1));
}

#[test]
fn commands_help_completion_and_the_tree_follow_the_groups_and_a_reload() {
    let mut server = with_groups(
        TestServer::with_islands(&[]),
        "deny = ['skyholm.command.msg']
        [groups.helper]
        members = ['Ada']
        allow = ['skyholm.command.seed', 'skyholm.command.skyblock', 'skyholm.command.whitelist.list']",
    );
    let ada = server.join("Ada");
    let names = top_level_names(&server.seen(ada));
    let has = |name: &str| names.iter().any(|own| own == name);
    assert!(has("seed") && has("whitelist") && !has("msg") && !has("tell") && !has("gamemode"), "{names:?}");

    assert!(server.command(ada, "seed").contains('1'));
    for (line, name) in [
        ("tell Ada hi", "msg"),
        ("whitelist on", "whitelist.on"),
        // A grant of a command does not include its forms for operators.
        ("is create Home Ada", "skyblock.create.operator"),
    ] {
        assert_eq!(server.command(ada, line), refusal(name));
    }
    assert_eq!(
        server.command(ada, "help whitelist").lines().skip(1).collect::<Vec<_>>(),
        ["/whitelist list"]
    );
    server.seen(ada);
    server.send(ada, Intent::Complete { id: 1, text: "/whitelist ".into() });
    let seen = server.seen(ada);
    let matches = seen.all::<CommandSuggestionsS2c>().remove(0).matches;
    assert_eq!(matches.iter().map(|own| own.suggested_match).collect::<Vec<_>>(), ["list"]);
    assert_eq!(server.run("skyholm permissions command tell"), "skyholm.command.msg (level 0)");

    server.write(FILE, "groups.default.denny = []");
    assert!(server.run("reload").starts_with("Nothing was reloaded"));
    assert_eq!(server.command(ada, "msg Ada hi"), refusal("msg"));
    std::fs::remove_file(server.path(FILE)).unwrap();
    server.run("reload");
    assert!(top_level_names(&server.seen(ada)).contains(&"msg".to_owned()));
    assert_eq!(server.command(ada, "seed"), "That command needs permission level 2");
}

#[test]
fn execute_functions_timers_and_selectors_do_not_get_past_it() {
    let server = flat();
    for (name, text) in
        [("inner", "say before\ntime set 5000"), ("outer", "function t:inner"), ("fine", "say hi")]
    {
        server.write(&format!("datapacks/t/data/t/functions/{name}.mcfunction"), text);
    }
    let mut server = with_groups(
        server,
        "[groups.guest]
        members = ['Ada']
        allow = ['skyholm.command.execute', 'skyholm.command.function', 'skyholm.command.say']
        [groups.limited]
        members = ['Bo']
        deny = ['skyholm.command.time']",
    );
    let [ada, bo, cy] = ["Ada", "Bo", "Cy"].map(|name| server.join(name));
    server.run("op Bo");
    server.run("op Cy");
    let is_changed =
        |server: &mut TestServer| server.world().resource::<skyholm_host::level::Level>().day_time() >= 5000;
    for bot in [ada, bo] {
        assert_eq!(server.command(bot, "execute as Cy run time set 5000"), refusal("time.set"));
        assert!(server.command(bot, "execute as Cy run function t:outer").contains("before"));
    }
    assert_eq!(server.command(bo, "schedule function t:outer 1"), refusal("time.set"));
    assert!(server.command(bo, "schedule function t:fine 1").contains("hi"));
    assert_eq!(
        server.command(ada, "execute as Cy as @a run say hi"),
        "Selectors need the permission skyholm.selectors"
    );
    assert!(!is_changed(&mut server));
    server.command(cy, "function t:outer");
    assert!(is_changed(&mut server));
}

#[test]
fn guards_are_bypassed_by_name() {
    let mut server = with_groups(
        flat(),
        "[groups.builder]
        members = ['Ada']
        allow = ['skyholm.bypass.spawn-protection']
        [groups.limited]
        members = ['Bo']
        deny = ['skyholm.bypass.*']",
    );
    let bots = ["Ada", "Bo", "Cy", "Di"].map(|name| server.join(name));
    server.run("op Bo");
    server.run("op Cy");
    for (x, bot) in (1..).zip(bots) {
        server.dig(bot, [x, -61, 1]);
    }
    assert_eq!([1, 2, 3, 4].map(|x| server.block([x, -61, 1]).is_air()), [true, false, true, false]);
}

#[test]
fn a_claim_is_bypassed_by_name() {
    let mut server = with_groups(
        TestServer::with_islands(&[("world.json5", "{islandDistance: 64}")]),
        "[groups.helper]
        members = ['Bo']
        allow = ['skyholm.bypass.claims']
        [groups.limited]
        members = ['Cy']
        deny = ['skyholm.bypass.claims']",
    );
    let [ada, bo, cy] = ["Ada", "Bo", "Cy"].map(|name| server.join(name));
    server.command(ada, "skyblock create");
    // Ada's claim begins at x 48.
    for line in ["op Cy", "gamemode creative @a", "fill 48 99 0 55 99 7 stone", "tp @a 50 100 3"] {
        server.run(line);
    }
    server.ticks(8);
    server.dig(bo, [51, 99, 3]);
    server.dig(cy, [52, 99, 3]);
    assert_eq!([51, 52].map(|x| server.block([x, 99, 3]).is_air()), [true, false]);
}

#[test]
fn faults_in_the_file_are_named_and_stop_a_start() {
    let mut server = flat();
    server.write(
        FILE,
        "[groups.a]
        inherits = ['b']
        [groups.b]
        inherits = ['a', 'admn']
        [groups.admin]
        denny = ['x']
        members = ['not a player']
        allow = ['skyholm.*.tp', '-skyholm.command.me']
        deny = ['skyholm.command.gamemod', 'skyholm.command.give', 'skyholm.bypass.*', 'parkour.reset']",
    );
    let problems = server.problems();
    let expected = [
        ("Error", 4, "no group named `admn` (did you mean `admin`?)"),
        ("Error", 6, "no setting named `denny` (did you mean `deny`?)"),
        ("Error", 7, "neither a UUID nor a player's name"),
        ("Error", 8, "`skyholm.*.tp` must be words"),
        ("Error", 8, "`-skyholm.command.me` must be words"),
        ("Warning", 9, "did you mean `skyholm.command.gamemode`?"),
        ("Error", 2, "makes `a` inherit from itself"),
        ("Error", 4, "makes `b` inherit from itself"),
    ];
    assert_eq!(problems.len(), expected.len(), "{problems:#?}");
    for (level, line, text) in expected {
        let start = format!("{level} {FILE}:{line}: ");
        assert!(
            problems.iter().any(|own| own.starts_with(&start) && own.contains(text)),
            "{text}: {problems:#?}"
        );
    }
    assert!(server.try_start().unwrap_err().to_string().starts_with(FILE));
    server.write(FILE, "[groups");
    assert!(server.try_start().unwrap_err().to_string().contains("it cannot be read"));

    let manual = include_str!("../../docs/permissions.md");
    server.write(FILE, manual.split("```toml").nth(1).unwrap().split("```").next().unwrap());
    assert_eq!(server.problems(), [""; 0]);
}
