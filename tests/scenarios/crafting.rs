use skyholm_data::protocol::packets::play::ScreenHandlerPropertyUpdateS2c;
use skyholm_data::recipe::{self, Cooker, Method};
use skyholm_data::{CompoundExt, ItemKind, ItemStack};
use skyholm_game::{Experience, Inventory, give};
use skyholm_net::Intent;

use crate::harness::{Bot, TestServer, snbt};

/// A survival player who has opened a block, and holds these items from the first hotbar slot on.
fn at_station(block: &str, items: &[&str]) -> (TestServer, Bot) {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server.run(&format!("setblock 2 -60 0 {block}"));
    for item in items {
        server.run(&format!("give Ada {item}"));
    }
    server.click(ada, [2, -60, 0], [0.5, 1.0, 0.5]);
    assert_ne!(server.window(ada), 0);
    (server, ada)
}

fn stacks(server: &mut TestServer, bot: Bot) -> Vec<ItemStack> {
    let entity = server.entity(bot);
    server.world().get::<Inventory>(entity).unwrap().stacks().cloned().collect()
}

fn level(server: &mut TestServer, bot: Bot) -> i32 {
    let entity = server.entity(bot);
    server.world().get::<Experience>(entity).unwrap().level
}

#[test]
fn every_grid_recipe_is_crafted_from_the_recipe_book() {
    let (mut server, ada) = at_station("crafting_table", &[]);
    let (entity, window) = (server.entity(ada), server.window(ada));
    let is_for_grid = |method| matches!(method, Method::Shaped { .. } | Method::Shapeless);
    let recipes: Vec<_> = recipe::all().iter().filter(|recipe| is_for_grid(recipe.method)).collect();
    assert!(recipes.len() > 700);
    for recipe in recipes {
        for &item in recipe.ingredients.iter().filter_map(|choices| choices.first()) {
            give(server.world(), entity, ItemStack::new(item, 1, None));
        }
        server.send(ada, Intent::PlaceRecipe { window, recipe: recipe.name.to_string(), is_for_all: false });
        server.shift_click(ada, 0);
        let mut made = stacks(&mut server, ada);
        let result = recipe.result.as_ref().unwrap();
        let is_remainder = |item| [ItemKind::Bucket, ItemKind::GlassBottle].contains(&item);
        made.retain(|stack| stack.item == result.item || !is_remainder(stack.item));
        assert_eq!(made, std::slice::from_ref(result), "{}", recipe.name);
        server.seen(ada);
        server.server().run_command("clear Ada");
        server.ticks(2);
    }
}

#[test]
fn a_furnace_takes_ten_seconds_for_each_item_and_goes_on_after_a_restart() {
    let (mut server, ada) = at_station("furnace", &["raw_iron 3", "coal"]);
    server.shift_click(ada, 30);
    server.shift_click(ada, 31);
    server.ticks(250);
    server.assert_block([2, -60, 0], "furnace[lit=true]");
    server.restart();
    let ada = server.join("Ada");
    server.ticks(200);
    server.click(ada, [2, -60, 0], [0.5, 1.0, 0.5]);
    server.shift_click(ada, 2);
    server.shift_click(ada, 0);
    let counts =
        [ItemKind::IronIngot, ItemKind::RawIron, ItemKind::Coal].map(|item| server.carried(ada, item));
    assert_eq!(counts, [2, 1, 0]);
}

#[test]
fn an_anvil_charges_for_repair_a_book_and_a_name() {
    let book = r#"enchanted_book{StoredEnchantments:[{id:"minecraft:looting",lvl:3s}]}"#;
    for (items, name, cost, damage) in [
        (["iron_sword{Damage:120}", "iron_ingot 2"], None, 2, 0),
        (["iron_sword{Damage:200}", "iron_sword{Damage:200}"], None, 2, 120),
        (["iron_sword{Damage:5}", book], None, 6, 5),
        (["iron_sword{Damage:5,RepairCost:3}", book], Some("Pin"), 10, 5),
    ] {
        let (mut server, ada) = at_station("anvil", &items);
        server.shift_click(ada, 30);
        server.shift_click(ada, 31);
        name.into_iter().for_each(|name| server.send(ada, Intent::Rename(name.into())));
        let inputs = stacks(&mut server, ada);
        server.shift_click(ada, 2);
        assert_eq!(stacks(&mut server, ada), inputs, "there are no levels to pay with");
        server.run("xp add Ada 20 levels");
        server.shift_click(ada, 2);
        server.close_window(ada);
        let [sword] = &stacks(&mut server, ada)[..] else { panic!("{items:?} left more than a sword") };
        let worn = sword.nbt.as_ref().unwrap().int("Damage").unwrap_or(0);
        assert_eq!((20 - level(&mut server, ada), worn), (cost, damage), "{items:?}");
    }
}

#[test]
fn a_grindstone_keeps_only_curses_and_pays_for_the_rest() {
    let enchantments = r#"[{id:"minecraft:sharpness",lvl:5s},{id:"minecraft:vanishing_curse",lvl:1s}]"#;
    let (mut server, ada) =
        at_station("grindstone", &[&format!("iron_sword{{Enchantments:{enchantments}}}")]);
    server.shift_click(ada, 30);
    server.shift_click(ada, 2);
    let tag = stacks(&mut server, ada)[0].nbt.clone().unwrap();
    let kept: Vec<_> = tag.children("Enchantments").iter().map(|entry| entry.string("id")).collect();
    assert_eq!(kept, [Some("minecraft:vanishing_curse")]);

    // It pays from half to all of Sharpness V's lowest cost, which is 45.
    server.run("setblock 2 -60 0 air");
    server.ticks(100);
    let entity = server.entity(ada);
    let experience = server.world().get::<Experience>(entity).unwrap();
    let earned = experience.level * (experience.level + 6) + experience.points();
    assert!((23..=45).contains(&earned), "{earned}");
}

#[test]
fn the_third_offer_of_an_enchanting_table_costs_three_levels_and_three_lapis() {
    let (mut server, ada) = at_station("enchanting_table", &["golden_pickaxe", "lapis_lazuli 5"]);
    server.run("xp add Ada 30 levels");
    server.shift_click(ada, 29);
    server.shift_click(ada, 30);
    let window = server.window(ada);
    server.send(ada, Intent::PressButton { window, button: 2 });
    server.close_window(ada);
    let pickaxe = stacks(&mut server, ada).into_iter().find(|stack| stack.item == ItemKind::GoldenPickaxe);
    assert!(!pickaxe.unwrap().nbt.unwrap().children("Enchantments").is_empty());
    assert_eq!((level(&mut server, ada), server.carried(ada, ItemKind::LapisLazuli)), (27, 2));
}

#[test]
fn every_stonecutting_and_smithing_upgrade_is_made() {
    for (block, method, result_slot) in
        [("stonecutter", Method::Stonecutting, 1), ("smithing_table", Method::Smithing, 3)]
    {
        let (mut server, ada) = at_station(block, &[]);
        let (entity, window) = (server.entity(ada), server.window(ada));
        for recipe in recipe::all().iter().filter(|recipe| recipe.method == method) {
            let Some(result) = &recipe.result else { continue };
            // The client lists an input's recipes by the names of their results, so each button is tried.
            let is_made = (0..32).any(|button| {
                server.server().run_command("clear Ada");
                server.ticks(2);
                for (slot, choices) in recipe.ingredients.iter().enumerate() {
                    give(server.world(), entity, ItemStack::new(choices[0], 1, None));
                    server.ticks(1);
                    server.click_slot(ada, slot as i16, 0, 2);
                }
                server.send(ada, Intent::PressButton { window, button });
                server.shift_click(ada, result_slot);
                server.seen(ada);
                stacks(&mut server, ada) == std::slice::from_ref(result)
            });
            assert!(is_made, "{}", recipe.name);
        }
    }
}

#[test]
fn a_campfire_cooks_in_thirty_seconds() {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server.run("setblock 4 -60 0 campfire");
    server.run("give Ada beef 5");
    (0..5).for_each(|_| server.click(ada, [4, -60, 0], [0.5, 0.4, 0.0]));
    server.ticks(590);
    assert_eq!((server.carried(ada, ItemKind::Beef), server.dropped(ItemKind::CookedBeef)), (1, 0));
    server.ticks(15);
    assert_eq!(server.dropped(ItemKind::CookedBeef), 4);
}

#[test]
fn a_grid_dyes_leather_and_joins_two_worn_tools() {
    for (items, expected) in [
        (["leather_boots", "red_dye"], "{display:{color:11546150}}"),
        (["iron_axe{Damage:200}", "iron_axe{Damage:200}"], "{Damage:138}"),
    ] {
        let (mut server, ada) = at_station("crafting_table", &items);
        server.click_slot(ada, 1, 0, 2);
        server.click_slot(ada, 9, 1, 2);
        server.shift_click(ada, 0);
        let tags: Vec<_> = stacks(&mut server, ada).into_iter().map(|stack| stack.nbt).collect();
        assert_eq!(tags, [Some(snbt(expected))]);
    }
}

#[test]
fn every_cooking_recipe_is_cooked() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    for recipe in recipe::all() {
        let Method::Cooking { cooker, ticks, .. } = recipe.method else { continue };
        let input = format!(r#"{{Slot:0b,id:"minecraft:{}",Count:1b}}"#, recipe.ingredients[0][0].to_str());
        let nearly_done = ticks - 2;
        let furnace = |name| {
            format!("{name}{{Items:[{input}],BurnTime:99s,CookTime:{nearly_done}s,CookTimeTotal:{ticks}s}}")
        };
        let block = match cooker {
            Cooker::Furnace => furnace("furnace"),
            Cooker::BlastFurnace => furnace("blast_furnace"),
            Cooker::Smoker => furnace("smoker"),
            Cooker::Campfire => format!(
                "campfire{{Items:[{input}],CookingTimes:[I;{nearly_done},0,0,0],CookingTotalTimes:[I;{ticks},0,0,0]}}"
            ),
        };
        server.run(&format!("setblock 9 -60 0 {block}"));
        server.settle();
        server.run("setblock 9 -60 0 air destroy");
        assert_eq!(server.dropped(recipe.result.as_ref().unwrap().item), 1, "{}", recipe.name);
        server.run("kill @e[type=item]");
        server.seen(ada);
    }
}

#[test]
fn a_smithing_table_puts_each_trim_on_armour() {
    let trims = recipe::all()
        .iter()
        .filter_map(|recipe| recipe.name.strip_suffix("_armor_trim_smithing_template_smithing_trim"));
    let trims: Vec<_> = trims.collect();
    assert_eq!(trims.len(), 16);
    for pattern in trims {
        let template = format!("{pattern}_armor_trim_smithing_template");
        let (mut server, ada) = at_station("smithing_table", &[&template, "iron_boots", "gold_ingot"]);
        (31..34).for_each(|slot| server.shift_click(ada, slot));
        server.shift_click(ada, 3);
        let tag = snbt(&format!(r#"{{Trim:{{material:"minecraft:gold",pattern:"minecraft:{pattern}"}}}}"#));
        assert_eq!(stacks(&mut server, ada), [ItemStack::new(ItemKind::IronBoots, 1, Some(tag))]);
    }
}

#[test]
fn bookshelves_raise_the_third_offer_to_thirty_levels() {
    for (shelf, expected) in [("air", 1..=8), ("bookshelf", 30..=30)] {
        let (mut server, ada) = at_station("enchanting_table", &["golden_pickaxe"]);
        for wall in ["0 -60 2 4 -59 2", "0 -60 -2 4 -59 -2"] {
            server.run(&format!("fill {wall} {shelf}"));
        }
        server.shift_click(ada, 29);
        let updates = server.seen(ada).all::<ScreenHandlerPropertyUpdateS2c>();
        let offer = updates.iter().rfind(|update| update.property == 2).unwrap().value;
        assert!(expected.contains(&offer), "{offer} with {shelf}");
    }
}

#[test]
fn a_shulker_box_keeps_its_contents_when_it_is_dyed() {
    let contents = r#"{BlockEntityTag:{Items:[{Slot:0b,id:"minecraft:diamond",Count:5b}]}}"#;
    let (mut server, ada) = at_station("crafting_table", &[&format!("shulker_box{contents}"), "red_dye"]);
    server.click_slot(ada, 1, 0, 2);
    server.click_slot(ada, 2, 1, 2);
    server.shift_click(ada, 0);
    assert_eq!(stacks(&mut server, ada), [ItemStack::new(ItemKind::RedShulkerBox, 1, Some(snbt(contents)))]);
}

#[test]
fn special_recipes_carry_nbt_over_and_leave_their_originals() {
    let design = r#"BlockEntityTag:{Patterns:[{Pattern:"cr",Color:1}]"#;
    let banner = format!("red_banner{{{design}}}}}");
    let sherds = r#"["minecraft:brick","minecraft:brick","minecraft:skull_pottery_sherd","minecraft:brick"]"#;
    let potion = r#"{Potion:"minecraft:poison"}"#;
    let lingering = format!("lingering_potion{potion}");
    let mut arrows = vec!["arrow"; 9];
    arrows[4] = &lingering;
    for (grid, item, count, tag, left_count) in [
        (
            vec![r#"written_book{title:"A"}"#, "writable_book", "writable_book"],
            "written_book",
            2,
            r#"{title:"A",generation:1}"#.into(),
            1,
        ),
        (vec!["filled_map{map:4}", "map"], "filled_map", 2, "{map:4}".into(), 0),
        (vec![&banner, "red_banner"], "red_banner", 1, format!("{{{design}}}}}"), 1),
        (vec![&banner, "shield"], "shield", 1, format!(r#"{{{design},Base:14,id:"minecraft:banner"}}}}"#), 0),
        (
            vec!["bowl", "red_mushroom", "brown_mushroom", "cornflower"],
            "suspicious_stew",
            1,
            "{Effects:[{EffectId:8,EffectDuration:120}]}".into(),
            0,
        ),
        (
            vec!["", "brick", "", "brick", "", "skull_pottery_sherd", "", "brick"],
            "decorated_pot",
            1,
            format!(r#"{{BlockEntityTag:{{id:"minecraft:decorated_pot",sherds:{sherds}}}}}"#),
            0,
        ),
        (arrows, "tipped_arrow", 8, potion.into(), 0),
    ] {
        let (mut server, ada) = at_station("crafting_table", &[]);
        for (cell, given) in (1..).zip(grid).filter(|(_, given)| !given.is_empty()) {
            server.run(&format!("give Ada {given}"));
            server.click_slot(ada, cell, 0, 2);
        }
        server.click_slot(ada, 0, 0, 2);
        let made = ItemStack::new(ItemKind::from_str(item).unwrap(), count, Some(snbt(&tag)));
        assert_eq!((server.held(ada), stacks(&mut server, ada).len()), (Some(made), 1 + left_count));
    }
}
