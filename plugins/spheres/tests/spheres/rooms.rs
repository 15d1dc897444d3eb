//! The four types that are buildings.

use std::collections::BTreeSet;

use crate::harness::*;

/// What the chests and spawners of some scenes hold, and the names of all their blocks.
fn contents(scenes: &[Scene]) -> BTreeSet<&str> {
    let mut all = BTreeSet::new();
    for scene in scenes {
        let states: BTreeSet<_> = scene.blocks.values().map(|state| state.to_raw()).collect();
        all.extend(states.into_iter().map(|raw| name_of(BlockState::from_raw(raw).unwrap())));
        all.extend(scene.all("spawner").into_iter().map(|at| scene.spawned_by(at)));
        for at in scene.all("chest") {
            all.insert(scene.loot(at));
            all.extend(scene.nbt(at).children("Items").iter().filter_map(|item| item.string("id")));
        }
    }
    all.into_iter().map(skyholm_data::short_id).collect()
}

#[track_caller]
fn assert_holds(scenes: &[Scene], wanted: &str) {
    let all = contents(scenes);
    assert_eq!(wanted.split(' ').filter(|own| !all.contains(own)).collect::<Vec<_>>(), [""; 0]);
}

/// Whether a cell is in one of the rooms whose floors' middles are nearer than `reach`, or in such a floor.
fn is_in_room(at: BlockPos, reach: i32) -> bool {
    let [x, y, z] = [at.x + 5, at.y + 1, at.z + 5].map(|part| part.div_euclid(10) * 10);
    distance([x, y - 1, z].into()) < reach && at.x.rem_euclid(10) != 5 && at.z.rem_euclid(10) != 5
}

#[test]
fn a_monument_has_a_guardian_in_each_cell_on_both_sides_of_zero() {
    let scene = Scene::of(sphere("ocean_monument", 22, cored(3, shelled(2, json!({})))));
    scene.assert_follows(|at, distance| match distance {
        ..=3 => "wet_sponge",
        6 if at.x.abs() > 1 && at.z.abs() > 1 => "dark_prismarine",
        4..=6 => "water",
        7..=20 if [at.x, at.y, at.z].iter().any(|part| part % 10 == 0) => "prismarine_bricks|sea_lantern",
        7..=20 => "water",
        _ if at.y % 2 == 0 => "prismarine",
        _ => "prismarine_bricks",
    });
    assert!(scene.count("sea_lantern") > 0);
    let guardians = [scene.mobs("guardian"), scene.mobs("elder_guardian")].concat();
    let is_middle =
        |at: &BlockPos| [at.x, at.y, at.z].iter().all(|part| part.abs() % 10 == 5) && distance(*at) <= 20;
    let middles: Vec<_> = Area::around(CENTRE, 20).positions().filter(is_middle).collect();
    assert_eq!((middles.len(), guardians.len()), (32, 32));
    assert!(middles.iter().all(|at| guardians.contains(at)));
}

#[test]
fn a_stronghold_of_any_size_has_a_whole_portal_frame() {
    let scenes = [6, 26].map(|radius| Scene::of(sphere("stronghold", radius, shelled(3, json!({})))));
    for scene in &scenes {
        let frames = scene.all("end_portal_frame");
        assert_eq!(frames.len(), 12);
        for at in frames {
            let inward = at.step(scene.block(at).facing().unwrap());
            assert_eq!((at.y, at.x.abs().max(at.z.abs()), inward.x.abs().max(inward.z.abs())), (1, 2, 1));
        }
        assert_eq!((scene.count("lava"), scene.spawned_by([0, 0, 3])), (9, "minecraft:silverfish"));
    }
    let bricks = "stone_bricks|mossy_stone_bricks|infested_stone_bricks";
    let mut skin = Area::around(CENTRE, 26).positions().filter(|&at| distance(at) == 26);
    assert!(skin.all(|at| bricks.contains(scenes[1].name(at))));
    assert!(
        [[5, 6, 2], [-15, 6, 2], [2, 6, -5], [2, 9, 2]]
            .into_iter()
            .all(|at| scenes[1].block(at).physics().solid)
    );
    assert_holds(&scenes, &bricks.replace('|', " "));
    assert_holds(
        &scenes,
        "bookshelf iron_bars chests/stronghold_library chests/stronghold_corridor chests/stronghold_crossing",
    );
}

#[test]
fn a_fortress_is_solid_but_for_its_rooms() {
    let scenes = [Scene::of(sphere("nether_fortress", 30, shelled(4, json!({}))))];
    for (&at, &state) in &scenes[0].blocks {
        let (at, is_brick) = (BlockPos::from(at), state == BlockState::NETHER_BRICKS);
        assert!(distance(at) <= 26 && (is_brick || (distance(at) < 26 && is_in_room(at, 20))), "{at:?}");
    }
    assert_holds(&scenes, "blaze wither_skeleton nether_wart lava cave_air chests/nether_bridge");
    assert!(scenes[0].all("nether_wart").iter().all(|at| scenes[0].name(at.down()) == "soul_sand"));
}

#[test]
fn an_end_city_has_every_kind_of_room_within_a_striped_shell() {
    let scenes = [Scene::of(sphere("end_city", 30, shelled(3, json!({}))))];
    for (&at, &state) in &scenes[0].blocks {
        let at = BlockPos::from(at);
        let is_stripe = distance(at) > 27 && at.y % 2 == 0;
        let wall = if is_stripe { BlockState::END_STONE_BRICKS } else { BlockState::PURPUR_BLOCK };
        assert!(state == wall || (distance(at) < 30 && is_in_room(at, 21)), "{at:?}");
    }
    assert_holds(&scenes, "shulker elytra chests/end_city_treasure ender_chest brewing_stand dragon_head");
}

#[test]
fn every_type_that_is_a_building_survives_being_too_small_for_its_rooms() {
    for kind in ["end_city", "nether_fortress", "ocean_monument", "stronghold"] {
        for (radius, shell) in [(0, 0), (3, 9), (9, 1)] {
            let scene = Scene::of(sphere(kind, radius, cored(20, shelled(shell, json!({})))));
            assert!(scene.blocks.keys().all(|&at| distance(at.into()) <= radius), "{kind} {radius}");
        }
    }
}
