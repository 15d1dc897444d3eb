use rand::SeedableRng;
use rand::rngs::StdRng;
use skyholm_data::{ItemKind, ItemStack};
use skyholm_game::loot::{LootContext, roll};
use skyholm_host::dimension::{ChunkAccess, DimensionId, Dimensions};
use skyholm_host::entity::Location;

use crate::harness::{TestServer, enchantment, snbt};

const ROLLS: u32 = 20_000;

#[test]
fn blocks_drop_at_the_game_s_rates() {
    use ItemKind::*;
    let mut server = TestServer::flat();
    let mut rng = StdRng::seed_from_u64(1);
    let plain = || "{}".to_owned();
    for (block, tag, item, mean) in [
        ("oak_leaves", plain(), OakSapling, 0.05),
        ("oak_leaves", plain(), Stick, 0.02 * 1.5),
        ("oak_leaves", plain(), Apple, 0.005),
        ("gravel", plain(), Flint, 0.1),
        ("gravel", enchantment("fortune", 3), Flint, 1.0),
        ("grass", plain(), WheatSeeds, 0.125),
        ("lapis_ore", plain(), LapisLazuli, 6.5),
        ("redstone_ore", plain(), Redstone, 4.5),
        ("copper_ore", plain(), RawCopper, 3.5),
        ("diamond_ore", enchantment("fortune", 3), Diamond, 2.2),
        ("diamond_ore", enchantment("silk_touch", 1), DiamondOre, 1.0),
        ("stone", plain(), Cobblestone, 1.0),
        ("glass", plain(), Glass, 0.0),
    ] {
        let tool = ItemStack::new(DiamondPickaxe, 1, Some(snbt(&tag)));
        let context = LootContext { tool: Some(&tool), ..LootContext::default() };
        let table = format!("minecraft:blocks/{block}");
        let counts = (0..ROLLS).map(|_| {
            let drops = roll(server.world(), &table, &context, &mut rng).unwrap();
            drops.iter().filter(|stack| stack.item == item).map(|stack| f64::from(stack.count())).sum::<f64>()
        });
        let measured = counts.sum::<f64>() / f64::from(ROLLS);
        // None of these has a variance above twice its mean.
        let four_deviations = 4.0 * (2.0 * mean / f64::from(ROLLS)).sqrt();
        assert!((measured - mean).abs() <= four_deviations, "{item:?} from {block} {tag}: {measured}");
    }
}

#[test]
fn stone_takes_its_time_and_gives_nothing_to_a_bare_hand() {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server.run("fill 3 -60 0 3 -60 1 stone");
    server.walk(ada, [0.5, -60.0, 0.5]);
    server.dig_for(ada, [3, -60, 0], 20);
    server.assert_block([3, -60, 0], "stone");
    server.dig_for(ada, [3, -60, 0], 150);
    server.assert_block([3, -60, 0], "air");
    assert_eq!(server.dropped(ItemKind::Cobblestone), 0);

    server.run("give Ada wooden_pickaxe");
    server.dig_for(ada, [3, -60, 1], 23);
    assert_eq!(server.dropped(ItemKind::Cobblestone), 1);
    assert_eq!(server.held(ada).unwrap().nbt, Some(snbt("{Damage:1}")));
}

#[test]
fn a_dropped_item_outlasts_a_restart_but_not_five_minutes() {
    let mut server = TestServer::flat();
    server.join("Ada");
    let answer = server.run(r#"summon item 5 -59 5 {Item:{id:"minecraft:diamond",Count:3b},Age:5900s}"#);
    assert!(answer.starts_with("Summoned"), "{answer}");
    server.restart();
    server.join("Ada");
    assert_eq!(server.dropped(ItemKind::Diamond), 3);
    server.ticks(100);
    assert_eq!(server.dropped(ItemKind::Diamond), 0);
}

#[test]
fn leaves_decay_without_a_log_and_a_torch_falls_without_its_wall() {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server.run("setblock 4 -60 0 oak_log");
    server.run("setblock 4 -59 0 oak_leaves[distance=1]");
    server.run("setblock 4 -60 1 wall_torch[facing=south]");
    server.run("gamerule randomTickSpeed 1000");
    server.ticks(60);
    server.assert_block([4, -59, 0], "oak_leaves[distance=1]");
    server.dig(ada, [4, -60, 0]);
    server.ticks(100);
    server.assert_block([4, -59, 0], "air");
    assert_eq!([ItemKind::OakLog, ItemKind::Torch].map(|item| server.dropped(item)), [1, 1]);
}

#[test]
fn a_tool_changes_the_block_that_it_is_used_on() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    for (tool, before, after) in [
        ("iron_hoe", "grass_block", "farmland"),
        ("iron_shovel", "grass_block", "dirt_path"),
        ("iron_axe", "oak_log[axis=x]", "stripped_oak_log[axis=x]"),
        ("iron_axe", "waxed_exposed_copper", "exposed_copper"),
        ("iron_axe", "exposed_copper", "copper_block"),
    ] {
        server.run(&format!("setblock 2 -60 0 {before}"));
        server.place(ada, tool, [2, -59, 0]);
        server.assert_block([2, -60, 0], after);
    }
}

#[test]
fn ripe_wheat_and_a_zombie_drop_at_the_game_s_rates() {
    let mut server = TestServer::flat();
    let mut rng = StdRng::seed_from_u64(1);
    server.join("Ada");
    server.run("setblock 2 -61 0 farmland");
    server.run("setblock 2 -60 0 wheat[age=7]");
    let world = &*server.world();
    let chunks = world.resource::<Dimensions>()[DimensionId::OVERWORLD].chunks();
    let looting = snbt(r#"{Enchantments:[{id:"minecraft:looting",lvl:3s}]}"#);
    let sword = ItemStack::new(ItemKind::IronSword, 1, Some(looting));
    for (table, tool, item, mean) in [
        ("minecraft:blocks/wheat", None, ItemKind::WheatSeeds, 1.0 + 3.0 * 4.0 / 7.0),
        ("minecraft:entities/zombie", None, ItemKind::RottenFlesh, 1.0),
        ("minecraft:entities/zombie", Some(&sword), ItemKind::RottenFlesh, 2.5),
    ] {
        let block = Some((chunks, [2, -60, 0].into()));
        let context = LootContext { block, tool, by_player: true, ..LootContext::default() };
        let drops = (0..ROLLS).flat_map(|_| roll(world, table, &context, &mut rng).unwrap());
        let total: f64 = drops.filter(|stack| stack.item == item).map(|stack| f64::from(stack.count())).sum();
        assert!((total / f64::from(ROLLS) - mean).abs() < 0.05, "{total} from {table}");
    }
}

#[test]
fn logs_from_inside_a_crown_fall_to_the_ground() {
    let mut server = TestServer::survival();
    server.join("Ada");
    server.run("fill 7 -56 7 9 -54 9 oak_leaves[persistent=true]");
    for _ in 0..60 {
        server.run("fill 8 -60 8 8 -55 8 oak_log");
        (-60..=-55).for_each(|y| drop(server.run(&format!("setblock 8 {y} 8 air destroy"))));
        server.ticks(30);
        let world = server.world();
        let heights: Vec<_> = world.query::<&Location>().iter(world).map(|at| at.position.y).collect();
        assert!(heights.iter().all(|&y| y < -59.0), "{heights:?}");
        assert_eq!(server.dropped(ItemKind::OakLog), 6);
        server.run("kill @e[type=item]");
    }
}

#[test]
fn a_block_that_lag_made_early_still_breaks_while_the_next_is_dug() {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server.run("fill 3 -60 0 3 -60 1 oak_log");
    server.dig_for(ada, [3, -60, 0], 20);
    server.assert_block([3, -60, 0], "oak_log");
    server.dig_for(ada, [3, -60, 1], 60);
    assert_eq!(server.dropped(ItemKind::OakLog), 2);
}
