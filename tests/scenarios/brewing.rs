//! Brewing stands, and the three kinds of potion.

use skyholm_data::{CompoundExt, ItemKind, item};
use skyholm_game::Effects;

use crate::harness::{Bot, TestServer};

const STAND: [i32; 3] = [2, -60, 0];

fn first_bottle(server: &mut TestServer) -> (ItemKind, String) {
    let stack =
        item::from_nbt(&server.chunks().block_entity(STAND.into()).unwrap().children("Items")[0]).unwrap();
    (stack.item, stack.nbt.unwrap().string("Potion").unwrap().into())
}

fn level(server: &mut TestServer, bot: Bot, effect: &str) -> i32 {
    let entity = server.entity(bot);
    server.world().get::<Effects>(entity).unwrap().level(effect)
}

#[test]
fn a_stand_brews_three_bottles_in_four_hundred_ticks_through_a_restart() {
    let (mut server, mut ada) = TestServer::field();
    server.build(&["2 -60 0 brewing_stand", "0 -61 2 water"]);
    server.equip("Ada", &["glass_bottle 3", "blaze_powder", "apple"]);
    server.look(ada, 0.0, 42.0);
    (0..3).for_each(|_| server.use_item(ada));
    server.tap(ada, STAND);
    (32..37).for_each(|slot| server.shift_click(ada, slot));
    server.assert_block(STAND, "brewing_stand[has_bottle_0=true,has_bottle_1=true,has_bottle_2=true]");
    assert_eq!(server.stored(STAND, ItemKind::Apple), 0);
    let steps = [
        ("nether_wart", ItemKind::Potion, "awkward"),
        ("sugar", ItemKind::Potion, "swiftness"),
        ("glowstone_dust", ItemKind::Potion, "strong_swiftness"),
        ("gunpowder", ItemKind::SplashPotion, "strong_swiftness"),
        ("dragon_breath", ItemKind::LingeringPotion, "strong_swiftness"),
    ];
    for (ingredient, bottle, potion) in steps {
        server.equip("Ada", &[ingredient]);
        server.tap(ada, STAND);
        server.shift_click(ada, 32);
        if ingredient == "sugar" {
            server.restart();
            ada = server.join("Ada");
        }
        let ticks =
            server.ticks_until(|server| first_bottle(server) == (bottle, format!("minecraft:{potion}")));
        assert!(ticks == 400 || (ingredient == "sugar" && ticks > 390), "{ticks}");
        assert_eq!(server.stored(STAND, bottle), 3);
    }
    assert_eq!(server.chunks().block_entity(STAND.into()).unwrap().int("Fuel"), Some(15));
}

#[test]
fn a_potion_is_drunk_in_thirty_two_ticks_and_leaves_its_bottle() {
    let (mut server, ada) = TestServer::field();
    server.equip("Ada", &["potion{Potion:strong_poison}"]);
    server.use_item(ada);
    assert_eq!(1 + server.ticks_until(|server| level(server, ada, "poison") == 2), 32);
    assert_eq!(server.held(ada).unwrap().item, ItemKind::GlassBottle);
    assert_eq!(server.ticks_until(|server| level(server, ada, "poison") == 0), 432);
}

#[test]
fn a_splash_weakens_over_four_blocks_and_water_puts_out_fire() {
    let (mut server, ada) = TestServer::field();
    let [bo, cy] = ["Bo", "Cy"].map(|name| server.join(name));
    server.run("tp Bo 12 -60 0");
    server.run("tp Cy 15 -60 0");
    server.ticks(60);
    server.run("summon potion 10.5 -59.9 0.5 {Item:{id:splash_potion,Count:1b,tag:{Potion:strong_harming}}}");
    assert_eq!([ada, bo, cy].map(|bot| server.vitals(bot).health), [20.0, 14.0, 20.0]);
    server.build(&["1 -60 0 fire"]);
    server.equip("Ada", &["splash_potion{Potion:water}"]);
    server.look(ada, -90.0, 90.0);
    server.use_item(ada);
    assert!(server.wait_for([1, -60, 0], "air") < 10);
}

#[test]
fn a_lingering_potion_doses_whoever_walks_in_for_a_quarter_of_the_time_until_it_fades() {
    let (mut server, ada) = TestServer::field();
    server.run("summon potion 10.5 -59.9 0.5 {Item:{id:lingering_potion,Count:1b,tag:{Potion:strength}}}");
    server.ticks(50);
    server.run("tp Ada 11 -60 0");
    server.ticks_until(|server| level(server, ada, "strength") == 1);
    server.server().run_command("tp Ada 0 -60 0");
    assert_eq!(server.ticks_until(|server| level(server, ada, "strength") == 0), 900);
    assert!(server.entities("area_effect_cloud").is_empty());
}
