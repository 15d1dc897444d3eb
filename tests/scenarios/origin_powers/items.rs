use skyholm_data::protocol::packets::play::ScreenHandlerSlotUpdateS2c as SlotS2c;
use skyholm_data::{CompoundExt, ItemKind};
use skyholm_game::{Inventory, Outfit};

use super::*;

const HAND: usize = 36;
const CHEST: i16 = 6;

fn eat(server: &mut TestServer, bot: Bot, food: &str) {
    server.equip("Ada", &[food]);
    server.use_item(bot);
    server.ticks(33);
}

#[test]
fn a_prevented_item_is_not_used_and_the_client_is_stopped() {
    let banned = of("or", json!({"conditions": [is_item("bread"), is_item("snowball")]}));
    let (mut server, ada) = stage(&[("no", of("prevent_item_use", json!({"item_condition": banned})))]);
    server.grant("Ada", "no");
    vitals_mut(&mut server, ada).food = 2;
    let id = id_of(&mut server, ada);
    for (item, left) in [("bread", 1), ("bread", 1), ("snowball", 1), ("apple", 0)] {
        server.seen(ada);
        eat(&mut server, ada, item);
        assert_eq!(server.carried(ada, ItemKind::from_str(item).unwrap()), left, "{item}");
        assert!(has_field(&server.seen(ada), id, &[8, 0, 0]));
    }
    assert_eq!(server.vitals(ada).food, 6);
}

#[test]
fn each_stage_of_an_items_use_has_its_trigger() {
    let on = |trigger, change| {
        of("action_on_item_use", json!({"trigger": trigger, "entity_action": tally(change)}))
    };
    let powers = [
        ("a", on("during", 1)),
        ("b", on("instant", 100)),
        ("c", on("start", 1000)),
        ("d", on("stop", 10000)),
        ("e", of("action_on_item_use", json!({"entity_action": tally(100000)}))),
        (
            "f",
            of(
                "action_on_item_use",
                json!({"trigger": "instant", "item_condition": is_item("stick"), "item_action": of("consume", json!({"amount": 2}))}),
            ),
        ),
    ];
    let (mut server, ada) = stage(&powers);
    powers.iter().for_each(|power| server.grant("Ada", power.0));
    eat(&mut server, ada, "golden_apple");
    assert_eq!(tallied(&mut server), 101_032);
    server.equip("Ada", &["shield"]);
    server.draw_for(ada, 3);
    assert_eq!(tallied(&mut server) / 100, 110);
    server.equip("Ada", &["stick 5"]);
    server.use_item(ada);
    assert_eq!((tallied(&mut server), server.carried(ada, ItemKind::Stick)), (100, 3));
}

#[test]
fn food_is_modified_replaced_or_made_always_edible() {
    let (mut server, ada) = stage(&[
        (
            "rich",
            of(
                "modify_food",
                json!({"item_condition": is_item("bread"), "food_modifier": modifier("addition", 3.0), "saturation_modifier": modifier("set_total", 0.25), "entity_action": tally(1)}),
            ),
        ),
        ("steak", of("modify_food", json!({"replace_stack": {"item": "cooked_beef"}}))),
        ("gut", of("modify_food", json!({"prevent_effects": true, "always_edible": true}))),
    ]);
    for (power, food, before, expected) in [
        ("rich", "bread", 1, (9, 4.0, 0)),
        ("rich", "bread", 20, (20, 0.0, 1)),
        ("steak", "spider_eye", 1, (9, 9.0, 0)),
        ("gut", "spider_eye", 20, (20, 3.2, 0)),
    ] {
        let vitals = vitals_mut(&mut server, ada);
        (vitals.food, vitals.saturation) = (before, 0.0);
        with(&mut server, power, |server| eat(server, ada, food));
        let (vitals, left) = (*server.vitals(ada), server.carried(ada, ItemKind::from_str(food).unwrap()));
        assert_eq!(
            ((vitals.food, vitals.saturation, left), server.effect_level(ada, "poison")),
            (expected, 0),
            "{power}"
        );
    }
    assert_eq!((tallied(&mut server), server.carried(ada, ItemKind::CookedBeef)), (1, 0));
}

#[test]
fn no_route_puts_on_restricted_armour() {
    let heavy = of("armor_value", json!({"comparison": ">", "compare_to": 5}));
    let (mut server, ada) = stage(&[
        ("light", of("restrict_armor", json!({"chest": heavy}))),
        (
            "shy",
            of(
                "conditioned_restrict_armor",
                json!({"chest": heavy, "tick_rate": 2, "condition": of("sneaking", json!({}))}),
            ),
        ),
    ]);
    let player = server.entity(ada);
    let worn = |server: &mut TestServer| {
        server.world().get::<Inventory>(player).unwrap().outfit(Outfit::Chest).map(|own| own.item)
    };
    server.equip("Ada", &["diamond_chestplate"]);
    server.use_item(ada);
    server.grant("Ada", "light");
    assert_eq!((worn(&mut server), server.carried(ada, ItemKind::DiamondChestplate)), (None, 1));

    server.equip("Ada", &["leather_chestplate"]);
    server.use_item(ada);
    server.run("give Ada diamond_chestplate");
    server.seen(ada);
    server.use_item(ada);
    assert!(server.seen(ada).all::<SlotS2c>().iter().any(|own| own.slot_idx == CHEST));
    server.click_slot(ada, CHEST, 0, 2);
    server.click_slot(ada, 36, 0, 0);
    server.click_slot(ada, CHEST, 0, 0);
    server.click_slot(ada, 36, 0, 0);
    assert_eq!(worn(&mut server), Some(ItemKind::LeatherChestplate));

    server.equip("Ada", &["diamond_chestplate"]);
    server.shift_click(ada, 36);
    assert_eq!(worn(&mut server), None);
    server.build(&[
        "1 -60 0 dispenser[facing=west]{Items:[{Slot:0b,id:diamond_chestplate,Count:1b}]}",
        "2 -60 0 redstone_block",
    ]);
    for _ in 0..60 {
        server.ticks(1);
        assert_eq!(worn(&mut server), None);
    }
    let diamond = ItemStack::new(ItemKind::DiamondChestplate, 1, None);
    skyholm_game::equip(server.world(), player, Outfit::Chest, diamond);
    server.ticks(1);
    let count =
        server.carried(ada, ItemKind::DiamondChestplate) + server.dropped(ItemKind::DiamondChestplate);
    assert_eq!((worn(&mut server), count), (None, 3));

    server.run("power revoke Ada test:light");
    server.grant("Ada", "shy");
    server.use_item(ada);
    server.ticks(2);
    assert_eq!(worn(&mut server), Some(ItemKind::DiamondChestplate));
    sneak(&mut server, ada, true);
    server.ticks(2);
    assert_eq!(worn(&mut server), None);
}

#[test]
fn a_tooltip_is_only_shown_and_never_becomes_part_of_the_item() {
    let line = |order, text| {
        of("tooltip", json!({"order": order, "item_condition": is_item("stick"), "text": text}))
    };
    let (mut server, ada) =
        stage(&[("b", line(2, json!("Second"))), ("a", line(1, json!({"text": "First", "color": "red"})))]);
    server.equip("Ada", &["stick", "apple"]);
    ["b", "a"].into_iter().for_each(|power| server.grant("Ada", power));
    server.ticks(1);
    let seen = server.seen(ada);
    let shown = last_shown(&seen, HAND).flatten().unwrap();
    let lore = format!("{:?}", shown.nbt.as_ref().unwrap().child("display").unwrap());
    assert!(lore.find("First").unwrap() < lore.find("Second").unwrap() && lore.contains("red"), "{lore}");
    assert_eq!(
        (last_shown(&seen, HAND + 1).flatten().unwrap().nbt, server.held(ada).unwrap().nbt),
        (None, None)
    );

    // A creative client sends back what it was shown.
    server.run("gamemode creative Ada");
    server.send(ada, Intent::CreativeSet { slot: 40, stack: Some(shown) });
    assert_eq!(
        (last_shown(&server.seen(ada), HAND).flatten().unwrap().nbt, server.carried(ada, ItemKind::Stick)),
        (None, 1)
    );
    server.run("gamemode survival Ada");
    assert!(last_shown(&server.seen(ada), HAND).flatten().unwrap().nbt.is_some());
    server.run("power clear Ada");
    server.ticks(1);
    assert_eq!(last_shown(&server.seen(ada), HAND).flatten().unwrap().nbt, None);
}

#[test]
fn a_recipe_is_its_holders_alone() {
    let recipe = json!({"id": "test:web", "type": "minecraft:crafting_shapeless", "ingredients": [{"item": "string"}], "result": {"item": "cobweb"}});
    let (mut server, ada) = stage(&[("spin", of("recipe", json!({"recipe": recipe})))]);
    server.equip("Ada", &["string 2"]);
    server.click_slot(ada, 36, 0, 0);
    server.click_slot(ada, 1, 0, 0);
    server.click_slot(ada, 0, 0, 0);
    assert_eq!(server.carried(ada, ItemKind::Cobweb), 0);
    with(&mut server, "spin", |server| server.click_slot(ada, 0, 0, 0));
    server.click_slot(ada, 0, 0, 0);
    assert_eq!([ItemKind::Cobweb, ItemKind::String].map(|item| server.carried(ada, item)), [1, 1]);
}

#[test]
fn a_recipe_for_another_mods_item_is_said_to_need_that_mod() {
    let recipe = json!({"id": "test:toy", "type": "crafting_shapeless", "ingredients": [{"item": "string"}], "result": {"item": "toys:frog"}});
    let server = TestServer::stopped("level-type=flat");
    let problems = server.power_files(&[("toy", of("recipe", json!({"recipe": recipe})))]).problems();
    assert!(problems.iter().any(|line| line.contains("needs `toys:frog` of another mod")), "{problems:?}");
}
