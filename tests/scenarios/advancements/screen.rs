//! What clients are sent.

use serde_json::{Value, json};
use skyholm_data::ItemStack;
use skyholm_data::protocol::{Decode, VarInt, packet_id};

use super::granted;
use crate::harness::{Bot, TestServer};

/// The packets that a client has had, read by the protocol's description and put in words.
#[derive(Debug, Default, PartialEq)]
struct Told {
    resets: Vec<bool>,
    /// An id, and with a display its frame, flags, column and row.
    added: Vec<String>,
    removed: Vec<String>,
    /// Those of which every criterion has a time.
    done: Vec<String>,
}

fn read<'a, T: Decode<'a>>(body: &mut &'a [u8]) -> T {
    T::decode(body).unwrap()
}

fn told(server: &mut TestServer, bot: Bot) -> Told {
    let (seen, mut told) = (server.seen(bot), Told::default());
    for mut body in seen.bodies(packet_id::ADVANCEMENT_UPDATE_S2C) {
        let body = &mut body;
        told.resets.push(read(body));
        for _ in 0..read::<VarInt>(body).0 {
            let (mut line, _parent, has_display): (String, Option<String>, bool) = read(body);
            if has_display {
                let (_texts, _icon, frame, flags): ([String; 2], Option<ItemStack>, VarInt, i32) = read(body);
                (flags & 1 == 1).then(|| read::<String>(body));
                let [x, y]: [f32; 2] = read(body);
                line += &format!(" {} {flags} {x} {y}", frame.0);
            }
            read::<(Vec<String>, Vec<Vec<String>>, bool)>(body);
            told.added.push(line);
        }
        told.removed.extend(read::<Vec<String>>(body));
        let progress: Vec<(String, Vec<(String, Option<i64>)>)> = read(body);
        told.done.extend(
            progress.into_iter().filter(|own| own.1.iter().all(|own| own.1.is_some())).map(|own| own.0),
        );
        assert!(body.is_empty());
    }
    told
}

fn shown(parent: Option<&str>, mut keys: Value) -> Value {
    (keys["icon"], keys["title"]) = (json!({"item": "apple"}), json!({"text": "Well done"}));
    keys["description"] = keys.get("description").cloned().unwrap_or("".into());
    granted(json!({"parent": parent.map(|name| format!("test:{name}")), "display": keys}))
}

#[test]
fn the_tree_unfolds_two_steps_below_what_is_finished() {
    let files = [
        (
            "root",
            shown(
                None,
                json!({"background": "minecraft:textures/block/stone.png", "show_toast": false, "announce_to_chat": false}),
            ),
        ),
        ("a", shown(Some("root"), json!({"frame": "goal"}))),
        ("a1", shown(Some("a"), json!({}))),
        ("a2", shown(Some("a1"), json!({}))),
        ("secret", shown(Some("root"), json!({"hidden": true, "frame": "challenge"}))),
        ("unseen", granted(json!({}))),
    ];
    let mut server = TestServer::with_data("advancements", files).started();
    let ada = server.join("Ada");
    assert_eq!(told(&mut server, ada), Told { resets: vec![true], ..Told::default() });
    let mut after = |line: &str| {
        server.run(line);
        told(&mut server, ada)
    };
    assert_eq!(after("advancement grant Ada only test:unseen"), Told::default());
    let first = after("advancement grant Ada only test:root");
    assert_eq!(first.added, ["test:root 0 1 0 0.5", "test:a 2 2 1 0", "test:a1 0 2 2 0"]);
    assert_eq!((first.resets, first.done), (vec![false], vec!["test:root".into()]));
    assert_eq!(after("advancement grant Ada only test:a").added, ["test:a2 0 2 3 0"]);
    assert_eq!(after("advancement grant Ada only test:secret").added, ["test:secret 1 6 1 1"]);
    assert_eq!(after("advancement revoke Ada only test:secret").removed, ["test:secret"]);
    // What comes with a reset makes no toast.
    let again = after("reload");
    assert_eq!((again.resets, again.added.len(), again.done.len()), (vec![true], 4, 2));
}

#[test]
fn game_rules_silence_the_announcement_and_vanillas_own_advancements() {
    let mut server =
        TestServer::with_data("advancements", [("own", shown(None, json!({"frame": "goal"})))]).started();
    let (ada, bo) = (server.join("Ada"), server.join("Bo"));
    let heard_after = |server: &mut TestServer, lines: &[&str]| {
        server.seen(bo);
        server.run_at_once(lines);
        server.seen(bo).messages()
    };
    let grant = "advancement grant Ada only test:own";
    assert_eq!(heard_after(&mut server, &[grant]), ["Ada has reached the goal [Well done]"]);
    assert_eq!(
        heard_after(&mut server, &["give Ada diamond"]),
        ["Ada has made the advancement [advancements.story.mine_diamond.title]"]
    );
    assert!(told(&mut server, ada).done.contains(&"minecraft:story/mine_diamond".into()));

    assert_eq!(
        heard_after(&mut server, &["gamerule skyholm:showVanillaAdvancements false", "give Ada obsidian"]),
        [""; 0]
    );
    assert_eq!(told(&mut server, ada).added, ["test:own 2 2 0 0"]);
    assert!(server.has_earned(ada, "story/form_obsidian"));
    let lines = ["gamerule announceAdvancements false", "advancement revoke Ada only test:own", grant];
    assert_eq!(heard_after(&mut server, &lines), [""; 0]);
}

#[test]
fn a_translated_title_comes_with_the_words_of_its_pack() {
    let display = json!({"icon": {"item": "apple"}, "title": {"translate": "test.title"}, "description": ""});
    let server = TestServer::with_data("advancements", [("own", granted(json!({ "display": display })))]);
    server.write("datapacks/test/assets/test/lang/en_us.json", r#"{"test.title": "Windfall"}"#);
    let mut server = server.started();
    let ada = server.join("Ada");
    let log = server.run("advancement grant Ada only test:own");
    assert!(log.contains("Ada has made the advancement [Windfall]"), "{log}");
    let seen = server.seen(ada);
    for id in [packet_id::ADVANCEMENT_UPDATE_S2C, packet_id::GAME_MESSAGE_S2C] {
        assert!(
            seen.bodies(id).any(|body| String::from_utf8_lossy(body).contains(r#""fallback":"Windfall""#))
        );
    }
}

#[test]
fn a_large_tree_comes_in_several_packets() {
    let wordy = shown(None, json!({"description": "x".repeat(16_000), "announce_to_chat": false}));
    let mut server =
        TestServer::with_data("advancements", (0..40).map(|index| (index.to_string(), wordy.clone())))
            .started();
    let ada = server.join("Ada");
    server.seen(ada);
    server.run("advancement grant Ada everything");
    let told = told(&mut server, ada);
    assert_eq!((told.resets.len(), told.added.len()), (2, 40 + 110));
}
