//! Getting into the worlds of spheres, between them, and out.

use skyholm_data::BlockKind;

use crate::harness::{Bot, TestServer};

const BESIDE: &str = "flat";
const MAIN: &str = "starry_skies:overworld";
const SILL: [i32; 3] = [16, 80, 16];

/// With the spawn spheres alone.
fn start(level_type: &str, config: &str) -> (TestServer, Bot) {
    let config = format!("sphereDensityOverworld: 0, sphereDensityNether: 0, sphereDensityEnd: 0, {config}");
    let mut server = TestServer::with_balls(level_type, &config).started();
    let ada = server.join("Ada");
    (server, ada)
}

/// The same, with Ada on the overworld's spawn sphere.
fn start_on_sphere(level_type: &str, config: &str) -> (TestServer, Bot) {
    let (mut server, ada) = start(level_type, config);
    server.run("execute in starry_skies:overworld run tp Ada 17 80 16");
    server.ticks(8);
    (server, ada)
}

fn portal_count(server: &mut TestServer, ada: Bot) -> usize {
    server.blocks_near(ada, BlockKind::NetherPortal).len()
}

fn enter_end(server: &mut TestServer, ada: Bot) -> (String, [i32; 3]) {
    server.run("execute at Ada run setblock 16 80 18 end_portal");
    server.travel_by(ada, [16, 80, 18])
}

/// StarrySkies 1bb1afe, #16 and #17: a far side or a dimension that did not exist yet crashed the game.
#[test]
fn packed_ice_lit_with_flint_leads_to_the_spheres_on_a_first_start_and_back_after_a_restart() {
    let (mut server, ada) = start(BESIDE, "");
    server.build(&["3 -61 2 3 -57 5 packed_ice", "3 -60 3 3 -58 4 air"]);
    server.take(ada, "flint_and_steel", None);
    server.tap(ada, [3, -61, 3]);
    let (dimension, far_sill) = server.travel_by(ada, [3, -60, 3]);
    assert_eq!((&*dimension, far_sill[1]), ("starry_skies:overworld", 80), "it stands on the spawn sphere");
    assert_eq!(
        (portal_count(&mut server, ada), server.blocks_near(ada, BlockKind::PackedIce).len()),
        (6, 14)
    );

    server.run("execute at Ada run tp Ada 16 90 16");
    server.restart();
    let ada = server.join("Ada");
    let (dimension, [x, y, _]) = server.travel_by(ada, far_sill);
    assert_eq!((&*dimension, x, y, portal_count(&mut server, ada)), ("minecraft:overworld", 3, -60, 6));
    server.build(&["3 -59 2 obsidian"]);
    assert_eq!(portal_count(&mut server, ada), 0);
}

/// StarrySkies#11: there was no way to do without the portal.
#[test]
fn the_frame_is_of_the_configured_block_and_either_key_switches_the_portal_off() {
    let (mut server, ada) = start(BESIDE, "");
    for (config, frame, expected) in [
        ("starrySkyPortalFrameBlock: 'GLOWSTONE'", "packed_ice", 0),
        ("starrySkyPortalFrameBlock: 'GLOWSTONE'", "glowstone", 6),
        ("registerStarryPortal: false", "packed_ice", 0),
        ("portalToStarrySky: false", "packed_ice", 0),
        ("portalToStarrySky: true", "packed_ice", 6),
    ] {
        server.write("config/StarrySky.json5", format!("{{{config}}}"));
        assert!(server.run("reload").contains("Reloaded"));
        server.light_frame(frame, [5, -60, 5]);
        assert_eq!(portal_count(&mut server, ada), expected, "{config}");
    }
    server.run("execute in the_nether run tp Ada 0 70 0");
    server.light_frame("packed_ice", [5, 70, 5]);
    assert_eq!(portal_count(&mut server, ada), 0);
}

#[test]
fn nether_portals_join_the_overworld_of_spheres_to_its_own_nether() {
    for (level_type, home, nether) in [
        (BESIDE, "starry_skies:overworld", "starry_skies:nether"),
        (MAIN, "minecraft:overworld", "minecraft:the_nether"),
    ] {
        let (mut server, ada) = start_on_sphere(level_type, "");
        server.light_frame("obsidian", SILL);
        // A nearer portal of the other kind is no way back.
        server.light_frame("packed_ice", [112, 80, 112]);
        let (dimension, far_sill) = server.travel_by(ada, SILL);
        assert_eq!((&*dimension, far_sill[1]), (nether, 80));
        assert!(server.blocks_near(ada, BlockKind::Netherrack).len() > 3000);
        let (dimension, [x, y, _]) = server.travel_by(ada, far_sill);
        assert_eq!((&*dimension, x, y), (home, 16, 80));
    }
}

#[test]
fn the_usual_overworld_keeps_its_own_nether_and_end() {
    let (mut server, ada) = start(BESIDE, "");
    server.light_frame("obsidian", [5, -60, 5]);
    assert_eq!(server.travel_by(ada, [5, -60, 5]).0, "minecraft:the_nether");
    server.run("execute in overworld run tp Ada 16 81 16");
    assert_eq!(enter_end(&mut server, ada), ("minecraft:the_end".into(), [100, 49, 0]));
}

/// StarrySkies#3: there was no way to do without the other two dimensions.
#[test]
fn with_their_keys_off_no_nether_portal_forms_and_end_portals_lead_to_the_usual_end() {
    for level_type in [BESIDE, MAIN] {
        let config = "enableNetherPortalsToStarryNether: false, enableEndPortalsToStarryEnd: false";
        let (mut server, ada) = start_on_sphere(level_type, config);
        server.light_frame("obsidian", SILL);
        assert_eq!(portal_count(&mut server, ada), 0);
        assert_eq!(enter_end(&mut server, ada), ("minecraft:the_end".into(), [100, 49, 0]));
    }
}

/// StarrySkies#38: the End had a dragon and no lit exit.
#[test]
fn the_end_has_a_lit_exit_and_no_dragon_and_leads_back_to_the_spawn_sphere() {
    for (level_type, home, end) in [
        (BESIDE, "starry_skies:overworld", "starry_skies:end"),
        (MAIN, "minecraft:overworld", "minecraft:the_end"),
    ] {
        let (mut server, ada) = start_on_sphere(level_type, "");
        assert_eq!(enter_end(&mut server, ada), (end.into(), [10, 64, 0]));
        let counts =
            [BlockKind::EndPortal, BlockKind::Obsidian].map(|kind| server.blocks_near(ada, kind).len());
        assert_eq!((counts, server.number_of("ender_dragon")), ([20, 0], 0));
        assert_eq!(server.travel_by(ada, [2, 64, 0]), (home.into(), SILL));
    }
}

#[test]
fn with_no_spawn_spheres_nobody_arrives_in_the_void() {
    let mut server = TestServer::with_balls(MAIN, "sphereDensityOverworld: 0, sphereDensityEnd: 0");
    std::fs::remove_dir_all(server.path("datapacks/balls/data/starry_skies")).unwrap();
    server.try_start().unwrap();
    let ada = server.join("Ada");
    assert_eq!(server.position(ada), [16.5, 85.0, 16.5]);
    server.assert_block([16, 84, 16], "stone");
    server.run("setblock 16 90 18 end_portal");
    assert_eq!(server.travel_by(ada, [16, 90, 18]).1, [10, 64, 0]);
    let counts = [BlockKind::EndPortal, BlockKind::Obsidian].map(|kind| server.blocks_near(ada, kind).len());
    assert_eq!(counts, [20, 25]);
}

/// StarrySkies#30: gateways led nowhere.
#[test]
fn a_gateway_takes_whoever_enters_it_or_throws_a_pearl_in_to_its_exit_or_the_landing() {
    let (mut server, ada) = start(MAIN, "");
    server.run("execute in the_end run tp Ada 0 70 20");
    server.run("execute at Ada run setblock 0 70 24 end_gateway{ExitPortal:{X:-10,Y:64,Z:0}}");
    server.run("execute at Ada run setblock 5 70 24 end_gateway");
    assert_eq!(server.travel_by(ada, [0, 70, 24]).1, [-10, 64, 0]);
    assert_eq!(server.travel_by(ada, [5, 70, 24]).1, [10, 64, 0]);

    server.run("execute at Ada run tp Ada 0 69 22");
    server.look(ada, 0.0, 0.0);
    server.take(ada, "ender_pearl", None);
    server.use_item(ada);
    server.ticks(10);
    assert_eq!((server.whereabouts(ada).1, server.number_of("ender_pearl")), ([-10, 64, 0], 0));
}
