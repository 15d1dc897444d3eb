//! What clients are shown of scores, teams and bars, and what a team's options do.

use skyholm_data::protocol::packet_id::{BOSS_BAR_S2C, SCOREBOARD_PLAYER_UPDATE_S2C};
use skyholm_data::protocol::packets::play::scoreboard_objective_update_s2c::ObjectiveMode;
use skyholm_data::protocol::packets::play::scoreboard_player_update_s2c::ScoreboardPlayerUpdateAction;
use skyholm_data::protocol::packets::play::team_s2c::Mode;
use skyholm_data::protocol::packets::play::{
    ScoreboardDisplayS2c, ScoreboardObjectiveUpdateS2c, ScoreboardPlayerUpdateS2c, TeamS2c,
};
use skyholm_data::text::to_plain;
use skyholm_host::entity::Tracked;
use skyholm_net::Intent;

use super::{result, staged};
use crate::harness::{Seen, TestServer};

/// The packets about scores, as valence decodes them.
fn scores(seen: &Seen) -> Vec<String> {
    let objectives = seen.all::<ScoreboardObjectiveUpdateS2c>().into_iter().map(|packet| match packet.mode {
        ObjectiveMode::Create { objective_display_name: title, .. } => format!("create {}", to_plain(&title)),
        ObjectiveMode::Update { objective_display_name: title, render_type } => {
            format!("update {} {render_type:?}", to_plain(&title))
        }
        ObjectiveMode::Remove => format!("remove {}", packet.objective_name),
    });
    let values = seen.all::<ScoreboardPlayerUpdateS2c>().into_iter().map(|packet| match packet.action {
        ScoreboardPlayerUpdateAction::Update { objective_score, .. } => {
            format!("{} {}", packet.entity_name, objective_score.0)
        }
        ScoreboardPlayerUpdateAction::Remove { .. } => format!("reset {}", packet.entity_name),
    });
    let slots = seen
        .all::<ScoreboardDisplayS2c>()
        .into_iter()
        .map(|own| format!("{:?} {}", own.position, own.score_name));
    objectives.chain(values).chain(slots).collect()
}

fn teams(seen: &Seen) -> Vec<String> {
    let describe = |packet: TeamS2c| match packet.mode {
        Mode::CreateTeam { team_color, .. } => format!("create {} {team_color:?}", packet.team_name),
        Mode::UpdateTeamInfo { team_color, team_prefix, name_tag_visibility, collision_rule, .. } => {
            format!(
                "update {team_color:?} {} {name_tag_visibility:?} {collision_rule:?}",
                to_plain(&team_prefix)
            )
        }
        Mode::RemoveTeam => format!("remove {}", packet.team_name),
        Mode::AddEntities { entities } => format!("{} joins {}", entities[0], packet.team_name),
        Mode::RemoveEntities { entities } => format!("{} leaves {}", entities[0], packet.team_name),
    };
    seen.all::<TeamS2c>().into_iter().map(describe).collect()
}

#[test]
fn clients_are_sent_what_differs_of_the_displayed_objectives() {
    let (mut server, ada) = TestServer::lab();
    for (lines, expected) in [
        ("objectives add n dummy \"Points\";players set Ada n 1", ""),
        ("objectives setdisplay sidebar n", "create Points;Ada 1;Sidebar n"),
        ("players add Ada n 1;players add Ada n 1", "Ada 3"),
        ("objectives setdisplay belowName n;objectives setdisplay list n", "List n;BelowName n"),
        (
            "objectives modify n displayname \"Lives\";objectives modify n rendertype hearts",
            "update Lives Hearts",
        ),
        ("players reset Ada;players set Bo n 2", "reset Ada;Bo 2"),
        (
            "objectives setdisplay sidebar;objectives setdisplay sidebar.team.red n",
            "Sidebar ;SidebarTeam(Red) n",
        ),
    ] {
        server.seen(ada);
        server.all(&lines.split(';').map(|line| format!("scoreboard {line}")).collect::<Vec<_>>());
        assert_eq!(scores(&server.seen(ada)).join(";"), expected, "{lines}");
    }
    let bo = server.join("Bo");
    assert_eq!(scores(&server.seen(bo)).join(";"), "create Lives;Bo 2;List n;BelowName n;SidebarTeam(Red) n");
    assert_eq!(server.seen(ada).count(SCOREBOARD_PLAYER_UPDATE_S2C), 0);
    server.run("scoreboard objectives remove n");
    assert_eq!(scores(&server.seen(bo))[0], "remove n");
}

#[test]
fn a_team_is_sent_to_clients_and_shows_in_chat() {
    let (mut server, ada) = TestServer::lab();
    let options = "modify a color gold;modify a prefix \"VIP \";modify a nametagVisibility never;modify a collisionRule never";
    for (lines, expected) in [
        ("add a;add b;join b Ada", "create a Reset;create b Reset;Ada joins b"),
        (options, "update Gold VIP  Never Never"),
        ("join a Ada;remove b", "Ada leaves b;remove b;Ada joins a"),
    ] {
        server.seen(ada);
        server.all(&lines.split(';').map(|line| format!("team {line}")).collect::<Vec<_>>());
        assert_eq!(teams(&server.seen(ada)).join(";"), expected, "{lines}");
    }
    let [bo, cy] = ["Bo", "Cy"].map(|name| server.join(name));
    assert_eq!(teams(&server.seen(bo)).join(";"), "create a Gold;Ada joins a");
    server.run("team join a Cy");
    server.seen(cy);
    server.send(ada, Intent::Chat("hello @a".into()));
    assert_eq!(server.command(ada, "tm psst"), "-> [a] <VIP Ada> psst");
    assert_eq!(server.seen(cy).messages(), ["<VIP Ada> hello @a", "[a] <VIP Ada> psst"]);
    assert_eq!(server.seen(bo).messages(), ["<VIP Ada> hello @a"]);

    server.all(&["team modify a deathMessageVisibility hideForOtherTeams", "kill Ada"]);
    assert_eq!([bo, cy].map(|bot| server.seen(bot).messages().len()), [0, 1]);
}

#[test]
fn allies_are_spared_blows_hunts_and_shoves() {
    let (mut server, ada) = TestServer::arena();
    let bo = server.join("Bo");
    server.all(&[
        "tp Bo 2 -60 0",
        "team add a",
        "team modify a friendlyFire false",
        "team modify a collisionRule never",
    ]);
    server.all(&["summon zombie 0 -60 1", "team join a @e"]);
    server.ticks(40);
    let target = server.entity(bo);
    let target = server.world().get::<Tracked>(target).unwrap().id();
    server.hit(ada, target);
    assert_eq!([ada, bo].map(|bot| server.vitals(bot).health), [20.0; 2]);
    server.run("team modify a friendlyFire true");
    server.hit(ada, target);
    assert_eq!(server.vitals(bo).health, 19.0);

    server.all(&["summon cow 8 -60 8", "summon cow 8.6 -60 8", "team join a @e[type=cow]"]);
    server.ticks(4);
    let crowded = "execute at @e[type=cow,limit=1] if entity @e[type=cow,distance=0.01..0.2]";
    assert_eq!(result(&mut server, crowded), 1);
    server.run("team leave @e[type=!player]");
    server.ticks(10);
    assert_eq!(result(&mut server, crowded), 0);
    server.ticks_until(|server| server.vitals(ada).health + server.vitals(bo).health < 39.0);
}

#[test]
fn a_bar_is_shown_to_its_players_while_it_is_visible() {
    let (mut server, ada) = TestServer::lab();
    // What follows the bar's UUID: the action, and then its fields.
    let added = [&[0, 12][..], br#"{"text":"A"}"#, &0_f32.to_be_bytes(), &[6, 0, 0]].concat();
    for (line, expected) in [
        ("add b \"A\"", vec![]),
        ("set b players Ada", vec![added]),
        ("set b value 25", vec![[&[2][..], &0.25_f32.to_be_bytes()].concat()]),
        ("set b name \"B\"", vec![[&[3, 12][..], br#"{"text":"B"}"#].concat()]),
        ("set b color red", vec![vec![4, 2, 0]]),
        ("set b style notched_12", vec![vec![4, 2, 3]]),
        ("set b visible false", vec![vec![1]]),
        ("set b max 50", vec![]),
    ] {
        server.seen(ada);
        server.run(&format!("bossbar {line}"));
        assert_eq!(
            server.seen(ada).bodies(BOSS_BAR_S2C).map(|own| &own[16..]).collect::<Vec<_>>(),
            expected,
            "{line}"
        );
    }
    server.run("bossbar set b visible true");
    server.quit(ada);
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    assert_eq!([ada, bo].map(|bot| server.seen(bot).count(BOSS_BAR_S2C)), [1, 0]);
}

#[test]
fn text_is_filled_in_for_each_reader() {
    let (mut server, ada) = staged();
    server.all(&["scoreboard players set Ada n 3", "scoreboard players set Bo n 4"]);
    server.run(r#"data merge storage t:s {word:"plain",json:'{"selector":"Bo"}',own:'{"storage":"t:s","nbt":"own","interpret":true}'}"#);
    for (json, expected) in [
        (
            r#"["",{"score":{"name":"*","objective":"n"}}," to ",{"score":{"name":"@a[name=Bo,limit=1]","objective":"n"}}]"#,
            "3 to 4",
        ),
        (r#"{"score":{"name":"Nobody","objective":"n"},"extra":["!"]}"#, "!"),
        (r#"{"selector":"@e[tag=a]","separator":" & "}"#, "Sir Oink, Esq] & Skeleton"),
        (
            r#"{"translate":"chat.type.text","with":[{"selector":"@a"},{"storage":"t:s","nbt":"word"}]}"#,
            "<Ada, Bo> plain",
        ),
        (r#"{"storage":"t:s","nbt":"json","interpret":true}"#, "Bo"),
        (r#"{"storage":"t:s","nbt":"own","interpret":true}"#, ""),
    ] {
        server.seen(ada);
        server.run(&format!("tellraw Ada {json}"));
        assert_eq!(server.seen(ada).messages().concat(), expected, "{json}");
    }
    result(&mut server, "say @a, and a@b");
    assert_eq!(server.log(), "[Server] Ada, Bo, and a@b");
    assert_eq!(server.run("say @a"), "[Server] @a");
}
