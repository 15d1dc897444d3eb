//! The `spheres` preset, played from wood to the End.

use std::collections::BTreeSet;

use skyholm::plugin::Dimensions;
use skyholm_data::{BlockKind, BlockPos, BlockStateExt, ChunkPos, ItemKind, PropName};
use skyholm_host::generation;
use skyholm_spheres::Sky;

use crate::harness::{Bot, TestServer};

fn start() -> (TestServer, Bot) {
    let mut server = TestServer::with_spheres_preset().started();
    let ada = server.join("Ada");
    server.run("effect give Ada resistance 9999 4");
    (server, ada)
}

/// Takes Ada to the centre of the sphere of a kind that is nearest to the spawn.
fn visit(server: &mut TestServer, dimension: &str, sphere: &str) -> [i32; 3] {
    let [x, y, z] = server.told_centre(&format!(
        "execute in starry_skies:{dimension} run starryskies_sphere {dimension}/{sphere}"
    ));
    server.run(&format!("execute in starry_skies:{dimension} run tp Ada {x} {y} {z}"));
    server.ticks(8);
    [x, y, z]
}

/// Stands Ada on the block of a kind that is nearest to her, with room for her body.
#[track_caller]
fn stand_on(server: &mut TestServer, ada: Bot, kind: BlockKind) -> [i32; 3] {
    let from = BlockPos::from(server.whereabouts(ada).1);
    let gap = |at: &BlockPos| <[i32; 3]>::from(*at - from).map(i32::abs).iter().sum::<i32>();
    let found = server.blocks_near(ada, kind).into_iter().min_by_key(gap);
    let [x, y, z] = found.unwrap_or_else(|| panic!("there is no {kind:?}")).into();
    server.run(&format!("execute at Ada run fill {x} {} {z} {x} {} {z} air", y + 1, y + 2));
    server.run(&format!("execute at Ada run tp Ada {x} {} {z}", y + 1));
    [x, y, z]
}

fn has_got(server: &mut TestServer, ada: Bot, item: ItemKind) -> bool {
    server.carried(ada, item) + server.dropped(item) > 0
}

/// Digs such a block with what is in her hand.
#[track_caller]
fn mine(server: &mut TestServer, ada: Bot, block: BlockKind, item: ItemKind) {
    let at = stand_on(server, ada, block);
    server.dig_for(ada, at, if block == BlockKind::Obsidian { 190 } else { 62 });
    assert!(has_got(server, ada, item), "{block:?} gave no {item:?}");
}

/// Kills the mobs of a kind as they come, until one drops an item.
fn hunt(server: &mut TestServer, ada: Bot, mob: &str, item: ItemKind) {
    server.equip("Ada", &["diamond_sword{Enchantments:[{id:sharpness,lvl:99},{id:looting,lvl:9}]}"]);
    for _ in 0..10 {
        server.ticks_until(|server| server.number_of(mob) > 0);
        let (id, at) = server.entities(mob)[0];
        server.ticks(15);
        let [x, y, z] =
            server.entities(mob).iter().find(|own| own.0 == id).map_or(at, |own| own.1).position.into();
        server.server().run_command(&format!("execute at Ada run tp Ada {x} {y} {z}"));
        server.ticks(2);
        server.send(ada, skyholm_net::Intent::Attack(id));
        server.ticks(25);
        if has_got(server, ada, item) {
            return;
        }
    }
    panic!("no {mob} dropped {item:?}");
}

#[test]
fn it_loads_with_no_problem_and_every_sphere_is_in_the_nine_systems_at_the_spawn() {
    let mut server = TestServer::with_spheres_preset();
    assert_eq!(server.problems(), [""; 0]);
    server.write("config/StarrySky.json5", "{packCreatorMode: true}");
    assert_eq!(server.problems(), [""; 0]);
    let count = server.check().loaded["spheres"]["spheres"];
    server.try_start().unwrap();
    let mut found = BTreeSet::new();
    for name in ["overworld", "the_nether", "the_end"] {
        let id = server.world().resource::<Dimensions>().find(name).unwrap();
        let sky = Sky::of(&generation::land(server.world(), id)).unwrap();
        for index in 0..9 {
            let system = sky.system(ChunkPos::new(index % 3 - 1, index / 3 - 1));
            found.extend(system.spheres.iter().map(|own| own.template.id.clone()));
        }
    }
    assert!(count >= 40 && found.len() == count, "{found:?}");
}

#[test]
fn the_overworld_gives_food_each_tier_of_tool_and_all_that_a_nether_portal_takes() {
    use BlockKind as Block;
    let (mut server, ada) = start();
    assert_eq!(server.position(ada)[1], 84.0);
    assert!(server.number_of("sheep") >= 2 && !server.blocks_near(ada, Block::OakSapling).is_empty());
    mine(&mut server, ada, Block::Melon, ItemKind::MelonSlice);
    mine(&mut server, ada, Block::OakLog, ItemKind::OakLog);
    // Each tool is made of what came before it.
    for (sphere, tool, block, item) in [
        (None, "wooden_pickaxe", Block::Stone, ItemKind::Cobblestone),
        (Some("coal"), "stone_pickaxe", Block::CoalOre, ItemKind::Coal),
        (Some("iron"), "stone_pickaxe", Block::IronOre, ItemKind::RawIron),
        (Some("diamond"), "iron_pickaxe", Block::DeepslateDiamondOre, ItemKind::Diamond),
        (Some("obsidian"), "diamond_pickaxe", Block::Obsidian, ItemKind::Obsidian),
        // Fortune only saves the test from digging ten.
        (Some("scree"), "iron_shovel{Enchantments:[{id:fortune,lvl:3}]}", Block::Gravel, ItemKind::Flint),
    ] {
        sphere.into_iter().for_each(|name| _ = visit(&mut server, "overworld", name));
        server.equip("Ada", &[tool]);
        assert!(server.blocks_near(ada, block).len() >= 10, "{block:?}");
        mine(&mut server, ada, block, item);
    }
    for (sphere, fluid, item) in
        [("fishbowl", Block::Water, ItemKind::WaterBucket), ("crucible", Block::Lava, ItemKind::LavaBucket)]
    {
        visit(&mut server, "overworld", sphere);
        server.equip("Ada", &["bucket"]);
        stand_on(&mut server, ada, fluid);
        server.look(ada, 0.0, 90.0);
        server.use_item(ada);
        assert_eq!(server.carried(ada, item), 1, "{sphere}");
    }
}

#[test]
fn the_nether_gives_rods_and_pearls_and_eyes_open_a_strongholds_portal_to_the_end() {
    let (mut server, ada) = start();
    server.run("difficulty normal");
    server.run("effect give Ada fire_resistance 9999");
    visit(&mut server, "nether", "blaze_cage");
    hunt(&mut server, ada, "blaze", ItemKind::BlazeRod);
    visit(&mut server, "nether", "warped_glade");
    hunt(&mut server, ada, "enderman", ItemKind::EnderPearl);

    visit(&mut server, "overworld", "stronghold");
    server.equip("Ada", &["ender_eye 12"]);
    let frames = server.blocks_near(ada, BlockKind::EndPortalFrame);
    assert_eq!(frames.len(), 12);
    for at in frames {
        if !server.block(at).flag(PropName::Eye) {
            server.run(&format!("tp Ada {} {} {}", at.x, at.y + 1, at.z));
            server.tap(ada, at.into());
        }
    }
    let pool = server.blocks_near(ada, BlockKind::EndPortal);
    assert_eq!(pool.len(), 9);
    assert_eq!(server.travel_by(ada, pool[4].into()), ("minecraft:the_end".into(), [10, 64, 0]));

    let gateway = visit_beside(&mut server, "gateway");
    assert_eq!(server.travel_by(ada, gateway).1, [10, 64, 0]);
    assert_eq!(server.travel_by(ada, [2, 64, 0]).0, "minecraft:overworld");
}

/// Takes Ada into a hollow sphere of the End, and gives its centre.
fn visit_beside(server: &mut TestServer, sphere: &str) -> [i32; 3] {
    let [x, y, z] = server.told_centre(&format!("execute in the_end run starryskies_sphere end/{sphere}"));
    server.run(&format!("execute in the_end run tp Ada {} {y} {z}", x + 3));
    [x, y, z]
}
