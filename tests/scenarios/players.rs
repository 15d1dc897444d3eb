use skyholm_data::protocol::packet_id::*;
use skyholm_data::protocol::packets::play::{
    EntityAnimationS2c, EntityEquipmentUpdateS2c, EntityTrackerUpdateS2c, GameMessageS2c, MoveRelativeS2c,
    PlayerListS2c,
};
use skyholm_data::{GameMode, Hand, ItemKind, Text};
use skyholm_net::Intent;
use skyholm_net::intent::ClientCommand;

use crate::harness::{Bot, TestServer};

fn pair() -> (TestServer, Bot, Bot) {
    let mut server = TestServer::flat();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    (server, ada, bo)
}

#[test]
fn a_player_is_listed_before_being_spawned_and_removed_on_leaving() {
    let (mut server, ada, bo) = pair();
    let seen = server.seen(bo);
    seen.assert_order(&[PLAYER_LIST_S2C, PLAYER_SPAWN_S2C]);
    let listed: Vec<_> =
        seen.all::<PlayerListS2c>().iter().map(|list| list.entries[0].username.to_owned()).collect();
    assert_eq!((listed, seen.count(PLAYER_SPAWN_S2C)), (vec!["Ada".to_owned(), "Bo".to_owned()], 1));
    server.run("gamemode adventure Ada");
    assert_eq!(server.seen(bo).all::<PlayerListS2c>()[0].entries[0].game_mode, GameMode::Adventure);
    server.quit(ada);
    let seen = server.seen(bo);
    seen.assert_order(&[ENTITIES_DESTROY_S2C, PLAYER_REMOVE_S2C]);
    assert_eq!(seen.messages(), ["Ada left the game"]);
}

#[test]
fn others_see_sneaking_swinging_and_what_is_held() {
    let (mut server, ada, bo) = pair();
    server.seen(bo);
    server.send(ada, Intent::Stance(ClientCommand::StartSneaking));
    server.send(ada, Intent::Swing(Hand::Off));
    server.take(ada, "torch", None);
    server.send(ada, Intent::SelectSlot(1));
    let seen = server.seen(bo);
    assert_eq!(seen.all::<EntityTrackerUpdateS2c>()[0].metadata.0, [0, 0, 0x02, 6, 20, 5, 0xff]);
    assert_eq!(seen.all::<EntityAnimationS2c>()[0].animation, 3);
    let held: Vec<_> = seen
        .all::<EntityEquipmentUpdateS2c>()
        .iter()
        .map(|update| update.equipment[0].item.as_ref().map(|stack| stack.item))
        .collect();
    assert_eq!(held, [Some(ItemKind::Torch), None]);
}

#[test]
fn relative_moves_do_not_drift() {
    let (mut server, ada, bo) = pair();
    server.seen(bo);
    (1..=1200).for_each(|step| server.walk(ada, [0.5 + f64::from(step) * 0.01, -60.0, 0.5]));
    let steps: i32 =
        server.seen(bo).all::<MoveRelativeS2c>().iter().map(|moved| i32::from(moved.delta[0])).sum();
    assert_eq!(steps, 12 * 4096);
}

#[test]
fn players_are_shown_again_after_distance_or_a_shared_change_of_dimension() {
    let (mut server, _, bo) = pair();
    for (line, destroyed_count, spawned_count) in
        [("tp Ada 200 -60 0", 1, 0), ("tp Ada Bo", 0, 1), ("execute in the_end run tp @a 0 64 0", 1, 1)]
    {
        server.seen(bo);
        server.run(line);
        let seen = server.seen(bo);
        assert_eq!(
            [ENTITIES_DESTROY_S2C, PLAYER_SPAWN_S2C].map(|id| seen.count(id)),
            [destroyed_count, spawned_count],
            "{line}"
        );
    }
}

#[test]
fn quitting_in_the_tick_of_a_change_of_dimension_is_saved_there() {
    let (mut server, ada, _) = pair();
    server.server().run_command("execute in the_end run tp Ada 7 64 7");
    server.quit(ada);
    let ada = server.join("Ada");
    assert_eq!(server.position(ada), [7.5, 64.0, 7.5]);
}

#[test]
fn chat_is_literal_and_whispers_are_private() {
    let (mut server, ada, bo) = pair();
    let cy = server.join("Cy");
    server.seen(bo);
    server.seen(cy);
    server.send(ada, Intent::Chat(r#"{"text":"%s"} @a"#.into()));
    let expected = Text::translate("chat.type.text", ["Ada".into(), r#"{"text":"%s"} @a"#.into()]);
    assert_eq!(*server.seen(cy).all::<GameMessageS2c>()[0].chat, expected);
    assert_eq!(server.command(ada, "msg bo psst"), "You whisper to Bo: psst");
    assert_eq!(server.seen(bo).messages()[1..], ["Ada whispers to you: psst"]);
    server.run("say hello");
    assert_eq!(server.seen(cy).messages(), ["[Server] hello"]);
}

#[test]
fn spam_and_illegal_characters_end_in_a_kick() {
    let (mut server, ada, bo) = pair();
    (0..10).for_each(|_| server.send(ada, Intent::Chat("hi".into())));
    assert_eq!(server.close_reason(ada), None);
    server.send(ada, Intent::Chat("hi".into()));
    server.send(bo, Intent::Chat("§cred".into()));
    assert_eq!(
        [ada, bo].map(|bot| server.close_reason(bot).unwrap()),
        ["Sent too many messages", "Sent characters that chat does not allow"]
    );
}

#[test]
fn the_game_mode_is_saved_unless_it_is_forced() {
    let (mut server, ..) = pair();
    server.run("gamemode spectator Ada");
    for (forced, expected) in [(false, GameMode::Spectator), (true, GameMode::Creative)] {
        server.properties += &format!("force-gamemode={forced}\n");
        server.restart();
        let ada = server.join("Ada");
        let entity = server.entity(ada);
        assert_eq!(server.world().get(entity), Some(&expected));
    }
}
