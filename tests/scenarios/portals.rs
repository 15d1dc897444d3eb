//! The Nether and the End.

use skyholm::plugin::{BlockPos, Dimensions};
use skyholm_data::{BlockKind, BlockStateExt, ItemKind};
use skyholm_net::Intent;

use crate::harness::{Bot, TestServer, structure};

fn dimension(server: &mut TestServer, bot: Bot) -> String {
    let id = server.location(bot).dimension;
    server.world().resource::<Dimensions>()[id].name().replace("minecraft:", "")
}

/// Lights a frame that is wide along z, with its sill at this block, and puts Ada in it.
fn step_into_new_portal(server: &mut TestServer, [x, y, z]: [i32; 3]) {
    server.run(&format!("fill {x} {} {} {x} {} {} obsidian", y - 1, z - 1, y + 3, z + 2));
    server.run(&format!("fill {x} {y} {z} {x} {} {} air", y + 2, z + 1));
    server.run(&format!("setblock {x} {y} {z} fire"));
    server.run(&format!("tp Ada {x} {} {z}", y + 4));
    server.server().run_command(&format!("tp Ada {x} {y} {z}"));
}

fn step_out_and_in(server: &mut TestServer, bot: Bot) {
    let [x, y, z] = server.position(bot);
    server.ticks(10);
    server.run(&format!("execute at Ada run tp Ada {:.1} {y} {z}", x + 1.0));
    server.run(&format!("execute at Ada run tp Ada {x} {y} {z}"));
}

#[test]
fn a_portal_takes_eighty_ticks_links_at_an_eighth_and_leads_back() {
    let (mut server, ada) = TestServer::field();
    step_into_new_portal(&mut server, [800, -60, 160]);
    assert!((80..85).contains(&server.ticks_until(|server| dimension(server, ada) == "the_nether")));
    assert_eq!(server.position(ada), [100.5, 70.0, 20.5]);
    server.ticks(200);
    assert_eq!(
        (
            server.blocks_near(ada, BlockKind::NetherPortal).len(),
            server.blocks_near(ada, BlockKind::Obsidian).len()
        ),
        (6, 18)
    );
    step_out_and_in(&mut server, ada);
    server.ticks_until(|server| dimension(server, ada) == "overworld");
    assert_eq!((server.position(ada)[0], server.blocks_near(ada, BlockKind::NetherPortal).len()), (800.5, 6));

    // Items go at once, to the portal that is there.
    server.run("tp Ada 810 -60 160");
    server.run("summon item 800.5 -59 160.5 {Item:{id:apple,Count:3b}}");
    server.ticks(10);
    assert_eq!(server.dropped(ItemKind::Apple), 0);
    server.run("execute in the_nether run tp Ada 110 70 20");
    server.ticks(5);
    assert_eq!(server.dropped(ItemKind::Apple), 3);
}

#[test]
fn only_a_whole_frame_lights_and_breaking_it_ends_the_portal() {
    let (mut server, ada) = TestServer::lab();
    server.build(&["1 -61 3 5 -56 3 obsidian", "2 -60 3 4 -57 3 air", "3 -56 3 stone"]);
    server.take(ada, "flint_and_steel", None);
    server.tap(ada, [2, -61, 3]);
    server.assert_is([2, -60, 3], "fire");
    server.build(&["3 -56 3 obsidian", "1 -61 3 air"]);
    server.tap(ada, [3, -61, 3]);
    assert_eq!(server.count_blocks([1, -61, 3], [5, -56, 3], "nether_portal[axis=x]"), 12);
    server.build(&["5 -58 3 air"]);
    assert_eq!(server.count_blocks([1, -61, 3], [5, -56, 3], "nether_portal"), 0);
}

#[test]
fn allow_nether_false_leads_nowhere() {
    let mut server = TestServer::stopped("level-type=flat\ngamemode=creative\nallow-nether=false").started();
    let ada = server.join("Ada");
    step_into_new_portal(&mut server, [5, -60, 5]);
    server.ticks(100);
    assert_eq!(dimension(&mut server, ada), "overworld");
}

#[test]
fn a_packs_portal_is_turned_to_fit_and_its_spreads_come_once_for_a_team() {
    let portal = structure(
        [3, 3, 1],
        &[([1, 0, 0], "obsidian"), ([1, 1, 0], "nether_portal{axis:x}"), ([2, 0, 0], "gold_block")],
        "",
    );
    let list = "{netherSpreads: [{file: 'rock.snbt', offset: [0, 8, 0]}], templates: [{name: 'a', file: 'meadow.snbt', spawns: 'a'}], spawns: {a: {south: [[6, 3, 5]]}}}";
    let layouts = [
        ("templates/portals/to_nether.snbt", "{}"),
        ("templates/gate.snbt", "{Nether: {netherPortalStructure: 'gate.snbt'}}"),
    ];
    for (file, dimensions) in layouts {
        let rock = structure([1, 1, 1], &[([0, 0, 0], "glowstone")], "");
        let mut server = TestServer::with_islands(&[
            (file, &portal),
            ("dimensions.json5", dimensions),
            ("templates.json5", list),
            ("templates/spreads/rock.snbt", &rock),
        ])
        .started();
        let ada = server.join("Ada");
        server.command(ada, "skyblock create");
        for (z, spread_count) in [(40, 1), (840, 0)] {
            step_into_new_portal(&mut server, [8200, 80, z]);
            server.ticks_until(|server| dimension(server, ada) == "the_nether");
            assert_eq!(server.blocks_near(ada, BlockKind::NetherPortal), [BlockPos::new(1025, 80, z / 8)]);
            assert_eq!(server.blocks_near(ada, BlockKind::GoldBlock), [BlockPos::new(1025, 79, z / 8 + 1)]);
            assert_eq!(server.blocks_near(ada, BlockKind::Glowstone).len(), spread_count);
        }
    }
}

#[test]
fn no_portal_is_made_on_another_teams_island() {
    let mut server = TestServer::skyblock();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    server.command(bo, "skyblock create");
    server.run("execute in the_nether run setblock 1025 70 1 nether_portal");
    server.run("execute in the_nether run tp Ada 1025 70 1");
    server.ticks(100);
    assert!(server.seen(ada).messages().iter().any(|message| message.contains("protected")));
    assert_eq!(
        (dimension(&mut server, ada), server.blocks_near(bo, BlockKind::Obsidian)),
        ("the_nether".into(), Vec::new())
    );
}

/// SkyblockBuilder#66: the End's exit portal was broken.
#[test]
fn twelve_eyes_open_the_end_and_its_exit_leads_home_alive() {
    let mut server = TestServer::skyblock();
    let ada = server.join("Ada");
    server.command(ada, "skyblock create");
    let home = server.position(ada);
    let sides = [
        ("8195 80 3 8197 80 3", "south"),
        ("8195 80 7 8197 80 7", "north"),
        ("8194 80 4 8194 80 6", "east"),
        ("8198 80 4 8198 80 6", "west"),
    ];
    server.build(&sides.map(|(row, facing)| format!("{row} end_portal_frame[facing={facing},eye=true]")));
    server.build(&["8195 80 3 end_portal_frame[facing=south]"]);
    server.equip("Ada", &["ender_eye 2"]);
    server.run("tp Ada 8196 81 3");
    server.tap(ada, [8195, 80, 3]);
    assert_eq!(server.count_blocks([8194, 80, 3], [8198, 80, 7], "end_portal"), 9);
    server
        .send(ada, Intent::Move { position: Some([8196.5, 81.0, 5.5].into()), look: None, on_ground: false });
    server
        .send(ada, Intent::Move { position: Some([8196.5, 80.5, 5.5].into()), look: None, on_ground: false });
    server.ticks_until(|server| dimension(server, ada) == "the_end");
    assert_eq!(
        (server.position(ada), server.blocks_near(ada, BlockKind::Obsidian).len()),
        ([100.5, 49.0, 0.5], 25)
    );
    server.ticks(10);
    server.run("execute at Ada run tp Ada 3 65 0");
    server.ticks(4);
    assert_eq!(server.blocks_near(ada, BlockKind::EndPortal).len(), 20);
    server.run("execute at Ada run tp Ada 2 64 0");
    server.ticks_until(|server| dimension(server, ada) == "overworld");
    assert_eq!(
        (server.position(ada), server.carried(ada, ItemKind::EnderEye), server.vitals(ada).health),
        (home, 1, 20.0)
    );
}

#[test]
fn a_bed_in_the_nether_explodes() {
    let (mut server, ada) = TestServer::lab();
    server.run("execute in the_nether run fill -2 63 -2 2 63 2 netherrack");
    server.run("execute in the_nether run tp Ada 0 64 0");
    server.ticks(4);
    server.place(ada, "red_bed", [1, 64, 0]);
    server.tap(ada, [1, 64, 0]);
    assert!(
        server.blocks_near(ada, BlockKind::RedBed).is_empty()
            && server.blocks_near(ada, BlockKind::Netherrack).len() < 20
    );
}

/// A flat overworld, and a Nether and an End of terrain.
fn with_other_terrain() -> (TestServer, Bot) {
    let server = TestServer::stopped("level-type=flat\ngamemode=creative");
    for (name, settings) in [("the_nether", "nether"), ("the_end", "end")] {
        server.write(
            &format!("datapacks/test/data/minecraft/dimension/{name}.json"),
            format!("{{type: '{name}', generator: {{type: 'noise', settings: '{settings}'}}}}"),
        );
    }
    let mut server = server.started();
    let ada = server.join("Ada");
    (server, ada)
}

#[test]
fn a_portal_into_the_nether_s_terrain_is_made_between_the_lava_and_the_roof_and_leads_back() {
    let (mut server, ada) = with_other_terrain();
    step_into_new_portal(&mut server, [8, -60, 8]);
    server.ticks_until(|server| dimension(server, ada) == "the_nether");
    let [x, y, z] = server.whereabouts(ada).1;
    assert!((32..123).contains(&y) && x.abs().max(z.abs()) <= 17, "{x} {y} {z}");
    assert!([-1, 1].iter().all(|side| server.block_at(ada, [x + side, y + 1, z]).is_replaceable()));
    step_out_and_in(&mut server, ada);
    server.ticks_until(|server| dimension(server, ada) == "overworld");
    assert_eq!(server.position(ada)[0], 8.5);
}

#[test]
fn the_end_s_platform_is_off_the_main_island_and_the_exit_stands_on_it() {
    let (mut server, ada) = with_other_terrain();
    server.run("setblock 5 -60 5 end_portal");
    server.run("tp Ada 5 -60 5");
    server.ticks_until(|server| dimension(server, ada) == "the_end");
    assert_eq!(server.position(ada), [100.5, 49.0, 0.5]);
    server.run_at("Ada", "tp @s 8 70 0");
    let exit = server.blocks_near(ada, BlockKind::EndPortal);
    assert!(exit.len() == 20 && exit.iter().all(|at| at.y == 64), "{exit:?}");
    assert_eq!(server.block_at(ada, [5, 63, 0]).to_kind(), BlockKind::EndStone);
}

#[test]
fn a_portal_is_lit_on_generated_land_and_the_way_back_from_afar_is_built_on_it() {
    let mut server = TestServer::stopped("level-type=normal\ngamemode=creative\nview-distance=2").started();
    let ada = server.join("Ada");
    let [x, y, z] = server.whereabouts(ada).1;
    server.run(&format!("fill {x} {y} {} {x} {} {} obsidian", z + 1, y + 4, z + 4));
    server.run(&format!("fill {x} {} {} {x} {} {} air", y + 1, z + 2, y + 3, z + 3));
    server.take(ada, "flint_and_steel", None);
    server.tap(ada, [x, y, z + 2]);
    assert_eq!(server.blocks_near(ada, BlockKind::NetherPortal).len(), 6);
    server.run(&format!("tp Ada {x} {} {}", y + 1, z + 2));
    server.ticks_until(|server| dimension(server, ada) == "the_nether");

    // With hers gone, the overworld gets a new one.
    server.run(&format!("fill {x} {y} {} {x} {} {} air", z + 1, y + 4, z + 4));
    step_out_and_in(&mut server, ada);
    server.ticks_until(|server| dimension(server, ada) == "overworld");
    let [x, y, z] = server.whereabouts(ada).1;
    assert_eq!(server.blocks_near(ada, BlockKind::NetherPortal).len(), 6);
    assert_eq!(server.block([x, y, z]).to_kind(), BlockKind::NetherPortal);
    for side in [-1, 1] {
        let [floor, feet, head] = [-1, 0, 1].map(|rise| server.block([x + side, y + rise, z]));
        assert!(floor.physics().solid && !floor.is(BlockKind::Obsidian), "{floor:?}");
        assert!([feet, head].iter().all(|own| own.is_replaceable() && !own.has_fluid()));
    }
}
