use skyholm_data::ItemKind::{Diamond, Stick};

use super::*;

/// The first slot of the hotbar, in a menu with nine of its own.
const HOTBAR: i16 = 36;

fn stow(server: &mut TestServer, bot: Bot) {
    server.equip("Ada", &["diamond 5", "stick 3"]);
    server.swap_hands(bot);
    [HOTBAR, HOTBAR + 1].into_iter().for_each(|slot| server.shift_click(bot, slot));
    assert_eq!([Diamond, Stick].map(|item| server.carried(bot, item)), [0, 0]);
}

fn die(server: &mut TestServer, bot: Bot) {
    server.run("spawnpoint Ada 12 -60 12");
    server.run("kill Ada");
    server.send(bot, Intent::Respawn);
    server.ticks(8);
}

#[test]
fn a_powers_inventory_outlasts_death_and_a_crash_and_is_given_back_with_the_power() {
    let (mut server, ada) = stage(&[("bag", of("inventory", json!({"title": "Cheeks"})))]);
    server.grant("Ada", "bag");
    stow(&mut server, ada);
    assert_eq!(server.chest(ada).unwrap().title, "Cheeks");
    die(&mut server, ada);
    server.swap_hands(ada);
    server.click_slot(ada, 0, 1, 0);
    server.ticks(105);
    server.settle();
    server.crash();

    let ada = server.join("Ada");
    assert_eq!(server.carried(ada, Diamond), 3, "those that were on the cursor");
    server.swap_hands(ada);
    server.run("power revoke Ada test:bag");
    server.click_slot(ada, 1, 0, 0);
    assert_eq!(
        [Diamond, Stick].map(|item| (server.carried(ada, item), server.dropped(item))),
        [(5, 0), (3, 0)]
    );
    server.grant("Ada", "bag");
    server.swap_hands(ada);
    assert_eq!(last_shown(&server.seen(ada), 0), Some(None));
}

#[test]
fn a_death_drops_what_the_filter_picks_and_the_rest_waits_for_the_power() {
    let fields =
        json!({"drop_on_death": true, "drop_on_death_filter": is_item("stick"), "recoverable": false});
    let (mut server, ada) = stage(&[
        ("bag", of("inventory", fields)),
        ("big", of("inventory", json!({"container_type": "double_chest"}))),
    ]);
    with(&mut server, "bag", |server| {
        stow(server, ada);
        die(server, ada);
    });
    assert_eq!(
        [Diamond, Stick].map(|item| (server.carried(ada, item), server.dropped(item))),
        [(0, 0), (0, 3)]
    );
    with(&mut server, "bag", |server| {
        server.swap_hands(ada);
        server.shift_click(ada, 0);
    });
    assert_eq!(server.carried(ada, Diamond), 5);
    with(&mut server, "big", |server| server.swap_hands(ada));
    assert!(server.seen(ada).all::<InventoryS2c>().iter().any(|own| own.slots.len() == 54 + 36));
}

#[test]
fn keep_inventory_keeps_the_listed_slots_that_pass_its_condition() {
    let fields = json!({"slots": [0, 1], "item_condition": is_item("diamond")});
    let (mut server, ada) = stage(&[("keep", of("keep_inventory", fields))]);
    server.grant("Ada", "keep");
    server.equip("Ada", &["diamond 64", "stick", "diamond 2"]);
    die(&mut server, ada);
    assert_eq!(
        [Diamond, Stick].map(|item| (server.carried(ada, item), server.dropped(item))),
        [(64, 2), (0, 1)]
    );
}
