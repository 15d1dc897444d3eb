use std::fs;

use serde_json::{Value, json};
use skyholm_net::Intent;

use crate::harness::TestServer;

const NOTCH: &str = "b50ad385-829d-3141-a216-7e7d7539ba7f";

fn refusal(server: &mut TestServer, name: &str) -> Option<String> {
    let bot = server.join(name);
    server.close_reason(bot)
}

fn json_file(server: &TestServer, name: &str) -> Value {
    serde_json::from_slice(&fs::read(server.path(name)).unwrap()).unwrap()
}

#[test]
fn refusals_come_in_vanillas_order() {
    let mut server = TestServer::stopped("max-players=0\nwhite-list=true").started();
    server.run("ban Notch Griefing");
    server.run("ban-ip 127.0.0.3 Spam");
    assert_eq!(refusal(&mut server, "Notch").unwrap(), "Banned: Griefing");
    server.run("pardon notch");
    assert_eq!(refusal(&mut server, "Notch").unwrap(), "Not on the whitelist");
    server.run("whitelist add Notch");
    assert_eq!(refusal(&mut server, "Notch").unwrap(), "IP banned: Spam");
    assert_eq!(refusal(&mut server, "Notch").unwrap(), "The server is full");
    assert_eq!(server.run("banlist"), "There are 1 ban(s):\n127.0.0.3 was banned by Server: Spam");
    assert_eq!(server.run("pardon-ip 127.0.0.3"), "Unbanned IP 127.0.0.3");
    assert_eq!(json_file(&server, "banned-ips.json"), json!([]));
}

#[test]
fn commands_write_vanillas_files() {
    let mut server = TestServer::stopped("op-permission-level=3").started();
    fs::write(server.path("server.properties"), "# mine\nwhite-list=false\nmotd=hi\n").unwrap();
    for line in ["op Notch", "whitelist add Notch", "whitelist on", "ban Notch"] {
        server.run(line);
    }
    assert_eq!(
        json_file(&server, "ops.json"),
        json!([{"uuid": NOTCH, "name": "Notch", "level": 3, "bypassesPlayerLimit": false}])
    );
    assert_eq!(json_file(&server, "whitelist.json"), json!([{"uuid": NOTCH, "name": "Notch"}]));
    let ban = &json_file(&server, "banned-players.json")[0];
    assert_eq!(
        [&ban["source"], &ban["expires"], &ban["reason"]],
        ["Server", "forever", "Banned by an operator."]
    );
    assert_eq!(
        fs::read_to_string(server.path("server.properties")).unwrap(),
        "# mine\nwhite-list=true\nmotd=hi\n"
    );
}

#[test]
fn an_expired_ban_is_none_and_an_operator_passes_whitelist_and_limit() {
    let mut server = TestServer::stopped("max-players=0\nwhite-list=true");
    fs::write(
        server.path("banned-players.json"),
        json!([{"uuid": NOTCH, "expires": "2001-01-01 00:00:00 +0000"}]).to_string(),
    )
    .unwrap();
    fs::write(
        server.path("ops.json"),
        json!([{"uuid": NOTCH, "level": 1, "bypassesPlayerLimit": true}]).to_string(),
    )
    .unwrap();
    server.try_start().unwrap();
    assert_eq!(refusal(&mut server, "Notch"), None);
}

#[test]
fn logins_in_one_tick_cannot_pass_the_player_limit() {
    let mut server = TestServer::stopped("max-players=1").started();
    let bots = ["Ada", "Bo"].map(|name| server.connect(name));
    server.settle();
    assert_eq!(bots.map(|bot| server.close_reason(bot)), [None, Some("The server is full".into())]);
}

#[test]
fn bans_and_an_enforced_whitelist_kick_those_who_are_online() {
    let mut server = TestServer::stopped("enforce-whitelist=true").started();
    let bots = ["Ada", "Bo", "Cy", "Di"].map(|name| server.join(name));
    for line in ["ban Ada", "ban-ip Bo", "whitelist add Cy", "whitelist on"] {
        server.run(line);
    }
    let reasons = bots.map(|bot| server.close_reason(bot).unwrap_or_default());
    assert_eq!(
        reasons,
        ["Banned: Banned by an operator.", "IP banned: Banned by an operator.", "", "Not on the whitelist"]
    );
}

#[test]
fn a_list_that_cannot_be_read_is_never_overwritten() {
    let mut server = TestServer::stopped("");
    fs::write(server.path("ops.json"), "[{oops").unwrap();
    server.try_start().unwrap();
    server.expect_warning("ops.json cannot be read");
    assert!(server.run("op Ada").starts_with("ops.json cannot be read"));
    fs::write(server.path("whitelist.json"), "[{oops").unwrap();
    assert!(server.run("whitelist add Ada").contains("whitelist.json was not written"));
    for name in ["ops.json", "whitelist.json"] {
        assert_eq!(fs::read_to_string(server.path(name)).unwrap(), "[{oops");
    }
    fs::write(server.path("whitelist.json"), json!([{"uuid": NOTCH, "name": "Notch"}]).to_string()).unwrap();
    server.run("whitelist reload");
    assert_eq!(server.run("whitelist list"), "There are 1 whitelisted player(s): Notch");
}

#[test]
fn a_second_login_kicks_the_first_and_finds_what_it_did_last() {
    let mut server = TestServer::flat();
    let first = server.join("Ada");
    server.take(first, "diamond", None);
    server.walk(first, [2.5, -60.0, 0.5]);
    let [second, third] = [server.connect("Ada"), server.connect("Ada")];
    server.push(first, Intent::CreativeSet { slot: 36, stack: None });
    server.ticks(8);
    for older in [first, second] {
        assert_eq!(server.close_reason(older).unwrap(), "Logged in from somewhere else");
    }
    assert_eq!(server.position(third), [2.5, -60.0, 0.5]);
    assert_eq!(server.held(third).unwrap().item.to_str(), "diamond");
    assert_eq!(server.run("list"), "There are 1 of a max of 20 players online: Ada");
}

#[test]
fn spawn_protection_starts_with_the_first_operator() {
    let mut server = TestServer::stopped("level-type=flat\ngamemode=creative\nspawn-protection=2").started();
    let ada = server.join("Ada");
    server.dig(ada, [1, -61, 0]);
    server.run("op Bo");
    server.dig(ada, [2, -61, 0]);
    server.dig(ada, [3, -61, 0]);
    assert_eq!([1, 2, 3].map(|x| server.block([x, -61, 0]).is_air()), [true, false, true]);
}

#[test]
fn someone_who_is_away_is_found_by_their_cached_name_in_any_case() {
    let mut server = TestServer::flat();
    server.join("Notch");
    server.restart();
    assert_eq!(json_file(&server, "usercache.json")[0]["uuid"], NOTCH);
    assert_eq!(server.run("op nOTCH"), "Made Notch a server operator");
}

#[test]
fn operators_hear_of_console_commands_unless_that_is_off() {
    for (is_on, expected) in [(true, vec!["[Server: Set the time to 1000]"]), (false, vec![])] {
        let mut server = TestServer::stopped(&format!("broadcast-console-to-ops={is_on}")).started();
        server.run("op Ada");
        let ada = server.join("Ada");
        server.seen(ada);
        server.run("time set day");
        assert_eq!(server.seen(ada).messages(), expected);
    }
}
