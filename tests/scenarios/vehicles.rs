//! Rails, minecarts, boats and the elytra.

use skyholm_data::protocol::packet_id::{ENTITY_PASSENGERS_SET_S2C, VEHICLE_MOVE_S2C};
use skyholm_data::{ItemKind, ItemStackExt};
use skyholm_game::{Inventory, Outfit};
use skyholm_host::player::Stance;
use skyholm_net::Intent;
use skyholm_net::intent::ClientCommand;

use crate::harness::{Bot, TestServer};

fn cart_at(server: &mut TestServer, kind: &str) -> [f64; 3] {
    server.entities(kind)[0].1.position.into()
}

#[test]
fn rails_join_into_curves_and_slopes_and_power_runs_along_nine() {
    let (mut server, ada) = TestServer::lab();
    server.build(&["4 -60 2 stone", "2 -60 8 13 -60 8 powered_rail[shape=east_west]"]);
    [[2, -60, 1], [2, -60, 2], [3, -60, 2], [4, -59, 2]]
        .into_iter()
        .for_each(|at| server.place(ada, "rail", at));
    server.assert_block([2, -60, 2], "rail[shape=north_east]");
    server.assert_block([3, -60, 2], "rail[shape=ascending_east]");
    server.assert_block([4, -59, 2], "rail[shape=east_west]");
    server.build(&["2 -60 9 redstone_block"]);
    assert_eq!(server.count_blocks([2, -60, 8], [13, -60, 8], "powered_rail[powered=true]"), 9);
    server.build(&["2 -60 9 air"]);
    assert_eq!(server.count_blocks([2, -60, 8], [13, -60, 8], "powered_rail[powered=true]"), 0);
}

#[test]
fn a_cart_carries_its_rider_round_a_bend_and_up_a_slope_at_eight_blocks_a_second() {
    let (mut server, ada) = TestServer::lab();
    server.build(&[
        "1 -60 2 stone",
        "2 -60 2 9 -60 2 powered_rail[shape=east_west]",
        "10 -60 2 19 -60 2 rail[shape=east_west]",
        "20 -60 6 20 -60 12 stone",
        "20 -59 12 stone",
    ]);
    server.build(&[
        "20 -60 2 20 -60 5 rail",
        "20 -59 6 20 -59 8 rail",
        "20 -59 9 detector_rail",
        "20 -59 10 rail",
        "20 -59 11 powered_rail",
    ]);
    server.place(ada, "minecart", [2, -59, 2]);
    let cart = server.entities("minecart")[0].0;
    server.use_entity(ada, cart);
    assert_eq!(server.seen(ada).count(ENTITY_PASSENGERS_SET_S2C), 1);
    server.build(&["2 -60 3 redstone_block"]);
    server.ticks_until(|server| cart_at(server, "minecart")[0] > 10.0);
    let from = cart_at(&mut server, "minecart")[0];
    server.ticks(20);
    assert!((server.position(ada)[0] - from - 8.0).abs() < 1e-6);
    server.wait_for([20, -59, 9], "detector_rail[powered=true]");
    server.ticks(20);
    let [x, y, z] = cart_at(&mut server, "minecart");
    assert!((x - 20.5).abs() < 1e-6 && y == -58.9375 && (11.0..11.6).contains(&z), "{x} {y} {z}");
    server.send(ada, Intent::Steer { left: 0.0, ahead: 0.0, wants_off: true });
    assert_eq!(server.seen(ada).count(ENTITY_PASSENGERS_SET_S2C), 1);
}

#[test]
fn a_hopper_cart_gathers_a_hopper_unloads_it_and_breaking_a_chest_cart_drops_all() {
    let (mut server, ada) = TestServer::field();
    server.build(&["2 -60 0 rail", "2 -59 0 barrel{Items:[{Slot:0b,id:apple,Count:6b}]}", "0 -60 2 rail"]);
    server.equip("Ada", &["hopper_minecart"]);
    server.tap(ada, [2, -60, 0]);
    server.ticks_until(|server| server.stored([2, -59, 0], ItemKind::Apple) == 0);
    server.build(&["2 -61 0 hopper"]);
    server.ticks_until(|server| server.stored([2, -61, 0], ItemKind::Apple) == 6);

    server.equip("Ada", &["chest_minecart", "diamond 4"]);
    server.tap(ada, [0, -60, 2]);
    let cart = server.entities("chest_minecart")[0].0;
    server.use_entity(ada, cart);
    server.shift_click(ada, 55);
    assert_eq!(server.carried(ada, ItemKind::Diamond), 0);
    server.restart();
    let (ada, cart) = (server.join("Ada"), server.entities("chest_minecart")[0].0);
    server.use_entity(ada, cart);
    (0..5).for_each(|_| server.send(ada, Intent::Attack(cart)));
    server.click_slot(ada, 0, 0, 1);
    assert_eq!(
        [ItemKind::Diamond, ItemKind::ChestMinecart]
            .map(|item| server.dropped(item) + server.carried(ada, item)),
        [4, 1]
    );
}

#[test]
fn a_furnace_cart_drives_off_and_an_activator_rail_lights_a_tnt_cart() {
    let (mut server, ada) = TestServer::field();
    server.build(&["2 -60 0 20 -60 0 rail[shape=east_west]", "-20 -60 0 activator_rail"]);
    server.equip("Ada", &["furnace_minecart"]);
    server.tap(ada, [2, -60, 0]);
    server.equip("Ada", &["coal"]);
    let cart = server.entities("furnace_minecart")[0].0;
    server.use_entity(ada, cart);
    server.ticks_until(|server| cart_at(server, "furnace_minecart")[0] > 18.0);
    assert_eq!(server.held(ada), None);
    server.run("summon tnt_minecart -19.5 -60 0.5");
    server.build(&["-21 -60 0 redstone_block"]);
    assert!((80..=82).contains(&server.wait_for([-20, -61, 1], "air")));
}

#[test]
fn a_boat_floats_goes_where_it_is_steered_but_not_through_walls_or_up_into_the_air() {
    let (mut server, ada) = TestServer::field();
    server.build(&["1 -63 -3 12 -61 3 water", "8 -61 -3 8 -58 3 stone"]);
    server.equip("Ada", &["cherry_boat"]);
    server.look(ada, -90.0, 30.0);
    server.use_item(ada);
    server.ticks(60);
    let (boat, at) = server.entities("boat")[0];
    assert!((-60.6..-60.3).contains(&at.position.y), "{at:?}");
    server.use_entity(ada, boat);
    let steer = |server: &mut TestServer, x: f64, rise: f64| {
        server.send(ada, Intent::MoveVehicle { position: [x, at.position.y + rise, 0.5].into(), yaw: -90.0 })
    };
    steer(&mut server, 5.0, 0.0);
    assert_eq!(server.position(ada)[0], 5.0);
    steer(&mut server, 10.0, 0.0);
    steer(&mut server, -500.0, 0.0);
    assert_eq!((server.position(ada)[0], server.seen(ada).count(VEHICLE_MOVE_S2C)), (5.0, 2));
    (0..90).for_each(|_| steer(&mut server, 5.0, 3.0));
    assert!(cart_at(&mut server, "boat")[1] < at.position.y + 3.0);
    (0..5).for_each(|_| server.send(ada, Intent::Attack(boat)));
    assert_eq!(server.dropped(ItemKind::CherryBoat), 1);
}

fn take_off(elytra: &str) -> (TestServer, Bot) {
    let (mut server, ada) = TestServer::field();
    server.equip("Ada", &[elytra]);
    server.use_item(ada);
    server.run("tp Ada 0 0 0");
    glide(&mut server, ada, [0.0, -0.1]);
    server.send(ada, Intent::Stance(ClientCommand::StartFlyingWithElytra));
    (server, ada)
}

/// Says whether they still glide.
fn glide(server: &mut TestServer, bot: Bot, [ahead, rise]: [f64; 2]) -> bool {
    let ([x, y, z], entity) = (server.position(bot), server.entity(bot));
    server.send(
        bot,
        Intent::Move { position: Some([x + ahead, y + rise, z].into()), look: None, on_ground: false },
    );
    server.world().get::<Stance>(entity).unwrap().is_gliding
}

#[test]
fn an_elytra_wears_a_point_a_second_and_stops_before_it_breaks() {
    let (mut server, ada) = take_off("elytra{Damage:428}");
    assert_eq!((0..100).take_while(|_| glide(&mut server, ada, [0.5, -0.1])).count(), 59);
    let entity = server.entity(ada);
    assert_eq!(server.world().get::<Inventory>(entity).unwrap().outfit(Outfit::Chest).unwrap().damage(), 431);
}

#[test]
fn a_glide_that_never_sinks_is_ended_unless_rockets_drive_it_and_a_wall_hurts() {
    let (mut server, ada) = take_off("elytra");
    server.run("give Ada firework_rocket 2");
    assert!((0..150).all(|_| glide(&mut server, ada, [0.1, 0.05])));
    server.use_item(ada);
    assert!((0..150).all(|_| glide(&mut server, ada, [0.1, 0.05])));
    assert!(!(0..100).all(|_| glide(&mut server, ada, [0.1, 0.05])));

    let (mut server, ada) = take_off("elytra");
    server.build(&["4 -3 0 4 3 0 stone"]);
    [1.5, 1.5, 0.2].into_iter().for_each(|ahead| _ = glide(&mut server, ada, [ahead, -0.1]));
    // Ten for each block a tick that it lost, less three.
    assert!((server.vitals(ada).health - 10.0).abs() < 0.01);
}
