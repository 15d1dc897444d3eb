//! The keys of `server.properties`, and the figures for monitoring.

use std::time::{Duration, Instant};

use skyholm_data::protocol::packet_id::{GAME_JOIN_S2C, PLAYER_SPAWN_S2C, RESOURCE_PACK_SEND_S2C};
use skyholm_data::protocol::packets::play::{ResourcePackSendS2c, WorldBorderInitializeS2c};
use skyholm_data::text::to_plain;
use skyholm_data::{CompoundExt, GameMode};
use skyholm_formats::config::{ServerProperties, SettingError, SkyholmConfig};
use skyholm_net::Intent;
use skyholm_world::storage::JOURNAL_FILE;

use crate::harness::{TestServer, read_nbt};

/// Vanilla's keys that have an effect, each with a value that is not its default.
const USED: &str = "server-ip=127.0.0.1 server-port=1 network-compression-threshold=-1 rate-limit=5
    enable-status=false hide-online-players=true motd=Hi log-ips=false online-mode=false
    prevent-proxy-connections=true max-players=1 white-list=true enforce-whitelist=true player-idle-timeout=5
    op-permission-level=1 function-permission-level=3 broadcast-console-to-ops=false broadcast-rcon-to-ops=false
    spawn-protection=0 gamemode=1 difficulty=3 force-gamemode=true hardcore=true allow-flight=true view-distance=3
    simulation-distance=3 entity-broadcast-range-percentage=1000 level-name=other level-seed=1
    level-type=minecraft\\:flat generator-settings={\"layers\":[]} generate-structures=false max-world-size=9
    initial-disabled-packs=file/a.zip max-tick-time=-1 max-chained-neighbor-updates=-1 enable-rcon=true rcon.port=1
    rcon.password=word enable-query=true query.port=1 resource-pack=https\\://example.org/a.zip
    resource-pack-sha1=da39a3ee5e6b4b0d3255bfef95601890afd80709 resource-pack-prompt=Please
    require-resource-pack=true pvp=false allow-nether=false spawn-monsters=false spawn-animals=false
    spawn-npcs=false enable-command-block=true";

/// The others, of this and newer versions, each with a part of the reason.
const IGNORED: [(&str, &str); 19] = [
    ("enforce-secure-profile", "never signed"),
    ("initial-enabled-packs", "every data pack is on"),
    ("sync-chunk-writes", "is synced"),
    ("accept-transfers", "newer"),
    ("region-file-compression", "newer"),
    ("pause-when-empty-seconds", "no player"),
    ("resource-pack-id", "newer"),
    ("bug-report-link", "newer"),
    ("enable-code-of-conduct", "newer"),
    ("management-server-enabled", "newer"),
    ("management-server-secret", "newer"),
    ("status-heartbeat-interval", "newer"),
    ("chat-spam-threshold-seconds", "newer"),
    ("command-spam-threshold-seconds", "newer"),
    ("text-filtering-config", "no chat filter"),
    ("text-filtering-version", "no chat filter"),
    ("use-native-transport", "Java"),
    ("enable-jmx-monitoring", "no JVM"),
    ("debug", "Java"),
];

#[test]
fn every_key_of_vanilla_is_used_or_named_as_ignored_with_its_reason() {
    let summary = |own: &ServerProperties| format!("{own:?} {}", own.rcon_password.expose());
    for line in USED.split_whitespace() {
        let (properties, problems) = ServerProperties::parse(line);
        assert_eq!(problems, [], "{line}");
        assert_ne!(summary(&properties), summary(&ServerProperties::default()), "{line}");
    }
    assert_eq!(USED.split_whitespace().count(), ServerProperties::KEYS.len());

    let manual = include_str!("../../docs/operating.md");
    for key in ServerProperties::KEYS {
        assert!(manual.contains(&format!("`{key}`")), "the manual lacks {key}");
    }
    for (key, reason) in IGNORED.into_iter().chain([("hardcor", "did you mean `hardcore`?")]) {
        let problem = ServerProperties::default().set(key, "true").unwrap_err();
        assert_eq!(problem, SettingError::UnusedKey(key.into()));
        assert!(problem.to_string().contains(reason), "{problem}");
    }
}

#[test]
fn bad_values_are_named_but_the_password_never_is() {
    let text = "rcon.password=hunter2\nmax-players=2\\\nrcon.password=hunter2\nrcon.pasword=hunter2\n\
        resource-pack=example.org\nresource-pack-sha1=abc\nmax-world-size=0\nentity-broadcast-range-percentage=9";
    let (properties, problems) = ServerProperties::parse(text);
    assert_eq!(problems.iter().map(|problem| problem.0).collect::<Vec<_>>(), [2, 4, 5, 6, 7, 8]);
    let messages: Vec<_> = problems.iter().map(|problem| problem.1.to_string()).collect();
    assert!(!format!("{properties:?} {problems:?} {messages:?}").contains("hunter2"));

    for (text, cause) in [("[metrics]\naddress = '9225'", "and a port"), ("[backup]\nkeep = 0", "at least 1")]
    {
        let error = SkyholmConfig::parse(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(
        SkyholmConfig::parse(include_str!("../../config/skyholm.toml")).unwrap().metrics.address,
        None
    );
}

#[test]
fn a_resource_pack_is_offered_and_only_declining_a_required_one_is_a_kick() {
    const HASH: &str = "da39a3ee5e6b4b0d3255bfef95601890afd80709";
    for (is_required, prompt) in [(true, r#"{"text":"Please","color":"red"}"#), (false, "Please")] {
        let mut server = TestServer::stopped(&format!(
            "level-type=flat\nresource-pack=https://example.org/a.zip\nresource-pack-sha1={HASH}\n\
            resource-pack-prompt={prompt}\nrequire-resource-pack={is_required}"
        ))
        .started();
        let ada = server.join("Ada");
        let seen = server.seen(ada);
        let offers = seen.all::<ResourcePackSendS2c>();
        let [offer] = &offers[..] else { panic!("{offers:?}") };
        assert_eq!((offer.url, offer.hash, offer.forced), ("https://example.org/a.zip", HASH, is_required));
        assert_eq!(to_plain(offer.prompt_message.as_ref().unwrap()), "Please");

        // Accepted, failed, loaded, and then declined.
        for status in [3, 2, 0, 1] {
            assert_eq!(server.close_reason(ada), None);
            server.send(ada, Intent::ResourcePack(status));
        }
        assert_eq!(server.close_reason(ada).is_some(), is_required);
    }
}

#[test]
fn a_player_who_only_stands_is_kicked_after_the_idle_timeout() {
    let mut server = TestServer::stopped("level-type=flat\nplayer-idle-timeout=1");
    let file = "groups.cameras = { members = ['Cy'], allow = ['skyholm.bypass.idle-timeout'] }";
    server.write("config/skyholm-permissions.toml", file);
    server.try_start().unwrap();
    let bots @ [ada, bo, _] = ["Ada", "Bo", "Cy"].map(|name| server.join(name));
    let place = server.position(ada);
    server.ticks(20);
    server.walk(ada, place);
    server.ticks(1100);
    server.walk(ada, place);
    server.look(bo, 10.0, 0.0);
    assert_eq!(server.close_reason(ada), None);
    server.ticks(130);
    assert_eq!(bots.map(|bot| server.close_reason(bot)), [Some("Was idle for too long".into()), None, None]);
}

#[test]
fn hardcore_is_hard_and_the_dead_stay_spectators() {
    let mut server = TestServer::stopped("level-type=flat\nhardcore=true\nforce-gamemode=true").started();
    let ada = server.join("Ada");
    let seen = server.seen(ada);
    assert_eq!(seen.bodies(GAME_JOIN_S2C).next().unwrap()[4], 1, "the flag after the entity's id");
    assert_eq!(seen.count(RESOURCE_PACK_SEND_S2C), 0);
    server.run("difficulty easy");
    assert_eq!(server.run("difficulty"), "The difficulty is hard");

    server.run("kill Ada");
    server.push(ada, Intent::Respawn);
    server.ticks(8);
    server.restart();
    let ada = server.join("Ada");
    let entity = server.entity(ada);
    assert_eq!(server.world().get(entity), Some(&GameMode::Spectator));
    assert!(read_nbt(&server.world_path("level.dat")).child("Data").unwrap().is_set("hardcore"));
}

#[test]
fn the_limits_of_the_world_take_effect() {
    let mut server = TestServer::stopped(
        "level-type=flat\ngamemode=creative\nspawn-protection=0\nmax-world-size=3\nview-distance=4\n\
        entity-broadcast-range-percentage=25",
    )
    .started();
    let ada = server.join("Ada");
    assert_eq!(server.seen(ada).all::<WorldBorderInitializeS2c>()[0].portal_teleport_boundary.0, 3);
    for x in [2, 3] {
        server.dig(ada, [x, -61, 0]);
    }
    assert_eq!([2, 3].map(|x| server.block([x, -61, 0]).is_air()), [true, false]);

    // A quarter of four chunks is one.
    server.run("worldborder damage amount 0");
    server.run("tp Ada 40 -60 0");
    server.join("Bo");
    assert_eq!(server.seen(ada).count(PLAYER_SPAWN_S2C), 0);
    server.run("tp Ada 24 -60 0");
    assert_eq!(server.seen(ada).count(PLAYER_SPAWN_S2C), 1);
}

#[test]
fn switched_off_villagers_and_packs_come_back_and_chains_of_updates_are_cut() {
    let mut server = TestServer::flat();
    server.write("datapacks/extra/data/extra/functions/hello.mcfunction", "say hello");
    server.join("Ada");
    server.run("summon villager 3 -60 3 {NoAI:1b}");
    let usual = server.properties.clone();
    server.properties +=
        "spawn-npcs=false\ninitial-disabled-packs=file/Extra\nmax-chained-neighbor-updates=3";
    server.restart();
    let ada = server.join("Ada");
    assert_eq!(server.run("summon villager 3 -60 3"), "That mob may not appear here");
    assert_eq!(server.number_of("villager"), 0);
    assert!(server.run("function extra:hello").starts_with("There is no function"));

    // Each cane falls because the one under it has.
    server.run("setblock 1 -61 1 sand");
    server.run("setblock 2 -61 1 water");
    server.run("fill 1 -60 1 1 -50 1 sugar_cane");
    server.dig(ada, [1, -60, 1]);
    assert!(server.claim_warnings("at the limit of 3 in a chain") > 0);
    assert!(!server.block([1, -50, 1]).is_air());

    server.properties = usual;
    server.restart();
    server.join("Ada");
    assert_eq!(server.number_of("villager"), 1);
    assert!(server.run("function extra:hello").contains("hello"));
}

#[test]
fn the_health_check_fails_when_the_tick_stalls_or_saving_fails() {
    let mut server = TestServer::flat();
    let (metrics, start) = (server.server().metrics(), Instant::now());
    let is_shown = |line: &str| metrics.render(start).lines().any(|own| own == line);
    std::fs::create_dir(server.world_path(JOURNAL_FILE)).unwrap();
    assert_eq!(metrics.health(start), Ok(()));
    assert!(
        metrics.health(start + Duration::from_secs(3600)).unwrap_err().starts_with("the tick has stalled")
    );

    server.run("setblock 2 -60 0 stone");
    server.ticks(80);
    server.expect_warning("Nothing is dropped");
    assert_eq!(metrics.health(start), Err("saving is failing".into()));
    assert!(is_shown("skyholm_saving_failing 1") && is_shown("skyholm_healthy 0"));

    std::fs::remove_dir(server.world_path(JOURNAL_FILE)).unwrap();
    server.join("Ada");
    server.run("summon armor_stand 3 -60 3");
    server.ticks(80);
    assert_eq!(metrics.health(start), Ok(()));
    assert!(is_shown("skyholm_players 1") && is_shown("skyholm_entities 1") && !is_shown("skyholm_chunks 0"));
}
