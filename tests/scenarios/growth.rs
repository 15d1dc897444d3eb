//! What grows. Random ticks are made frequent, so that each plant gets its turn.

use skyholm_data::{BlockStateExt, BlockTag, ItemKind};
use skyholm_world::Area;

use crate::harness::{Bot, TestServer};

fn greenhouse(lines: &[&str]) -> (TestServer, Bot) {
    let (mut server, ada) = TestServer::lab();
    server.run("gamerule doDaylightCycle false");
    server.run("time set noon");
    server.build(lines);
    server.run("gamerule randomTickSpeed 400");
    (server, ada)
}

#[test]
fn farmland_is_wet_within_four_blocks_of_water_and_else_goes_back_to_dirt() {
    let (mut server, _) = greenhouse(&["4 -61 4 water", "5 -61 4 10 -61 4 farmland", "10 -60 4 wheat"]);
    server.wait_for([8, -61, 4], "farmland[moisture=7]");
    server.ticks_until(|server| !server.is([9, -61, 4], "farmland"));
    server.assert_block([10, -61, 4], "farmland[moisture=0]");
    server.build(&["8 -60 4 stone"]);
    server.assert_block([8, -61, 4], "dirt");
}

#[test]
fn every_crop_ripens_in_the_light_and_none_in_the_dark() {
    let crops = [
        ("wheat", "wheat[age=7]"),
        ("carrots", "carrots[age=7]"),
        ("potatoes", "potatoes[age=7]"),
        ("beetroots", "beetroots[age=3]"),
        ("torchflower_crop", "torchflower"),
        ("pitcher_crop", "pitcher_crop[age=4]"),
        ("melon_stem", "attached_melon_stem"),
        ("pumpkin_stem", "attached_pumpkin_stem"),
    ];
    let mut lines = Vec::from(
        [
            "3 -61 3 12 -61 3 water",
            "3 -61 4 12 -61 4 farmland",
            "4 -61 7 6 -58 9 stone hollow",
            "5 -61 8 farmland",
            "5 -60 8 wheat",
        ]
        .map(String::from),
    );
    lines.extend(crops.iter().zip(4..).map(|(crop, x)| format!("{x} -60 4 {}", crop.0)));
    lines.extend(
        [
            "4 -61 12 soul_sand",
            "4 -60 12 nether_wart",
            "6 -60 12 sweet_berry_bush",
            "8 -60 12 jungle_log",
            "8 -60 13 cocoa[facing=north]",
        ]
        .map(String::from),
    );
    let (mut server, ada) = greenhouse(&lines.iter().map(String::as_str).collect::<Vec<_>>());
    for ((_, ripe), x) in crops.into_iter().zip(4..) {
        server.wait_for([x, -60, 4], ripe);
    }
    server.assert_is([9, -59, 4], "pitcher_crop[half=upper]");
    for (position, ripe) in [
        ([4, -60, 12], "nether_wart[age=3]"),
        ([6, -60, 12], "sweet_berry_bush[age=3]"),
        ([8, -60, 13], "cocoa[age=2]"),
    ] {
        server.wait_for(position, ripe);
    }
    server.assert_block([5, -60, 8], "wheat");
    server.run("gamerule randomTickSpeed 0");
    assert_eq!(server.count_blocks([3, -60, 3], [13, -60, 5], "melon"), 1);
    server.build(&["3 -60 3 13 -60 5 air replace melon"]);
    server.assert_block([10, -60, 4], "melon_stem[age=7]");
    server.run("tp Ada 3 -60 10");
    server.tap(ada, [6, -60, 12]);
    assert!((2..=3).contains(&server.dropped(ItemKind::SweetBerries)));
}

#[test]
fn stalks_grow_to_their_heights() {
    let (mut server, _) = greenhouse(&[
        "3 -61 4 water",
        "4 -60 4 sugar_cane",
        "8 -61 4 sand",
        "8 -60 4 cactus",
        "12 -60 4 bamboo_sapling",
        "4 -63 8 4 -61 8 water",
        "4 -63 8 kelp",
        "8 -50 8 netherrack",
        "8 -51 8 weeping_vines[age=22]",
        "12 -61 8 sand",
        "12 -60 8 cactus",
        "13 -59 8 oak_fence",
    ]);
    server.ticks(1500);
    assert_eq!(server.count_blocks([4, -60, 4], [4, -40, 4], "sugar_cane"), 3);
    assert_eq!(server.count_blocks([8, -60, 4], [8, -40, 4], "cactus"), 3);
    assert!((12..=16).contains(&server.count_blocks([12, -60, 4], [12, -30, 4], "bamboo")));
    assert_eq!(
        [-63, -62, -61].map(|y| server.block([4, y, 8]).to_kind().to_str()),
        ["kelp_plant", "kelp_plant", "kelp"]
    );
    server.assert_block([8, -54, 8], "weeping_vines[age=25]");
    // A cactus that grows beside a fence breaks off.
    server.assert_block([12, -59, 8], "air");
    server.ticks_until(|server| !server.entities("item").is_empty());

    server.run("gamerule randomTickSpeed 0");
    server.build(&["3 -61 4 dirt"]);
    server.build(&["4 -61 4 dirt"]);
    assert_eq!(server.dropped(ItemKind::SugarCane), 3);
}

#[test]
fn grass_vines_and_mushrooms_spread_and_covered_grass_dies() {
    let (mut server, _) = greenhouse(&[
        "4 -61 4 6 -61 6 dirt",
        "8 -60 4 stone",
        "12 -60 4 12 -52 4 stone",
        "12 -53 5 vine[north=true]",
        "3 -61 9 7 -61 13 podzol",
        "5 -60 11 red_mushroom",
    ]);
    server.wait_for([5, -61, 5], "grass_block");
    server.wait_for([8, -61, 4], "dirt");
    server.wait_for([12, -55, 5], "vine[north=true]");
    server.ticks_until(|server| server.count_blocks([3, -60, 9], [7, -60, 13], "red_mushroom") > 2);
    server.build(&["12 -60 4 12 -52 4 air"]);
    assert_eq!(server.count_blocks([10, -60, 2], [14, -50, 6], "vine"), 0);
}

#[test]
fn every_sapling_becomes_its_tree_whose_leaves_last() {
    let trees = [
        ("oak_sapling", 8, "oak_log"),
        ("birch_sapling", 8, "birch_log"),
        ("spruce_sapling", 8, "spruce_log"),
        ("spruce_sapling", 9, "spruce_log"),
        ("jungle_sapling", 8, "jungle_log"),
        ("jungle_sapling", 9, "jungle_log"),
        ("acacia_sapling", 8, "acacia_log"),
        ("dark_oak_sapling", 9, "dark_oak_log"),
        ("cherry_sapling", 8, "cherry_log"),
        ("mangrove_propagule", 8, "mangrove_roots"),
    ];
    let (mut server, _) = greenhouse(&["20 -60 20 dark_oak_sapling"]);
    let crown = Area::between([0, -60, 0].into(), [17, -25, 17].into());
    for (sapling, far, trunk) in trees {
        server.build(&[format!("8 -60 8 {far} -60 {far} {sapling}")]);
        server.wait_for([far, -60, far], trunk);
        let count_leaves = |server: &mut TestServer| {
            crown.positions().filter(|&at| server.block(at).is_in(BlockTag::Leaves)).count()
        };
        let leaf_count = count_leaves(&mut server);
        server.ticks(40);
        assert!(leaf_count > 20 && count_leaves(&mut server) == leaf_count, "{sapling}");
        server.build(&["0 -60 0 17 -25 17 air"]);
    }
    server.assert_is([20, -60, 20], "dark_oak_sapling");
}

#[test]
fn bone_meal_ripens_wheat_raises_trees_and_sows_grass_and_is_kept_when_it_does_nothing() {
    let (mut server, ada) = TestServer::field();
    server.run("gamerule randomTickSpeed 0");
    server.build(&["2 -61 0 farmland", "2 -60 0 wheat"]);
    server.equip("Ada", &["bone_meal 64"]);
    (0..10).for_each(|_| server.tap(ada, [2, -60, 0]));
    server.assert_block([2, -60, 0], "wheat[age=7]");
    // Each adds 2 to 5 of the 7 stages.
    assert!((60..=62).contains(&server.carried(ada, ItemKind::BoneMeal)));
    server.tap(ada, [-3, -61, 0]);
    assert!(server.count_blocks([-7, -60, -4], [1, -60, 4], "grass") > 5);
    let seeds = [
        ("dirt", "azalea", "oak_log"),
        ("mycelium", "brown_mushroom", "mushroom_stem"),
        ("warped_nylium", "warped_fungus", "warped_stem"),
    ];
    for (ground, seed, trunk) in seeds {
        server.build(&[
            "-8 -60 -8 8 -30 10 air".into(),
            format!("0 -61 4 {ground}"),
            format!("0 -60 4 {seed}"),
        ]);
        server.equip("Ada", &["bone_meal 30"]);
        (0..30).for_each(|_| server.tap(ada, [0, -60, 4]));
        server.assert_is([0, -60, 4], trunk);
    }
}

#[test]
fn seven_cakes_fill_a_composter_which_gives_one_bone_meal_a_second_later() {
    let (mut server, ada) = TestServer::field();
    server.build(&["2 -60 0 composter"]);
    server.equip("Ada", &["pumpkin_pie 9"]);
    (0..7).for_each(|_| server.tap(ada, [2, -60, 0]));
    assert_eq!(server.wait_for([2, -60, 0], "composter[level=8]"), 20);
    server.tap(ada, [2, -60, 0]);
    assert_eq!((server.dropped(ItemKind::BoneMeal), server.carried(ada, ItemKind::PumpkinPie)), (1, 2));
}

#[test]
fn an_islands_level_follows_what_its_generator_makes() {
    let mut server = TestServer::with_islands(&[(
        "levels.json5",
        "{pointsPerLevel: 1, blocks: {cobblestone: 1}, otherBlocks: 0}",
    )])
    .started();
    let ada = server.join("Ada");
    server.command(ada, "skyblock create");
    server.ticks(10);
    let before = server.command(ada, "skyblock level");
    server.build(&["8196 66 4 8197 66 4 air", "8196 65 4 air", "8195 66 4 water", "8198 66 4 lava"]);
    server.wait_for([8197, 66, 4], "cobblestone");
    let after = server.command(ada, "skyblock level");
    assert!(before.contains("level 0") && after.contains("level 1"), "{before} {after}");
}
