//! Where spheres are put, and what chunks make of that.

use std::collections::VecDeque;

use skyholm_world::Layer;
use skyholm_world::area::chunks_around;
use skyholm_world::chunk::Heightmap;
use skyholm_world::chunk_map::Origin;
use skyholm_world::generation::Realm;

use crate::harness::DimensionKind::{End, Nether, Overworld};
use crate::harness::*;

const ORIGIN: ChunkPos = ChunkPos::new(0, 0);

fn options(system_size: i32, density: i32, min_distance: i32, floor_height: i32) -> Options {
    let mut options = Options::default();
    for own in &mut options.dimensions {
        (own.system_size, own.density) = (system_size, density);
        (own.min_distance, own.floor_height) = (min_distance, floor_height);
    }
    options
}

/// Spheres with mobs, chests and wide decorators.
fn varied() -> Files {
    let files = Files::new();
    let pond = json!({ "beach_block": "sand", "fluid_block": "water", "loot_table": "chests/igloo_chest", "loot_table_chance": 1 });
    files.add("sphere_decorators/pond", json!({ "type": "starry_skies:center_pond", "type_data": pond }));
    files.add("sphere_decorators/chorus", json!({ "type": "starry_skies:chorus_fruit" }));
    let extras = json!({
        "max_size": 13, "decorators": { "starry_skies:pond": 0.8, "starry_skies:chorus": 0.8 },
        "spawns": [{ "type": "cow", "chance": 0.8, "min_count": 1, "max_count": 3 }],
    });
    files.group("all", "overworld", 1.0).member("ball", "all", 3.0, with(simple("end_stone", 3), extras));
    files.member("hold", "all", 1.0, sphere("stronghold", 20, shelled(2, json!({}))));
    files
}

/// Asserts that two realms make the same chunks, one by itself in order and the other backwards on two threads.
pub fn assert_order_is_free(realms: [Realm; 2], positions: &[ChunkPos]) {
    let saved = |realm: &Realm, at| {
        let made = realm.make(at);
        (made.chunk.to_nbt(at, true), made.entities)
    };
    let expected: Vec<_> = positions.iter().map(|&at| saved(&realms[0], at)).collect();
    std::thread::scope(|scope| {
        for start in 0..2 {
            let (realm, pairs) = (&realms[1], positions.iter().zip(&expected).rev().skip(start).step_by(2));
            scope.spawn(move || {
                for (index, (&at, expected)) in pairs.enumerate() {
                    assert!(saved(realm, at) == *expected, "{at:?}");
                    if index % 7 == 0 {
                        realm.rest();
                    }
                }
            });
        }
    });
}

#[test]
fn chunks_are_the_same_in_any_order_and_on_any_thread_even_where_spheres_touch() {
    let loaded = varied().load_with(options(3, 60, 0, 0));
    for seed in [1, -77] {
        assert_order_is_free(
            [(); 2].map(|()| loaded.realm(Overworld, seed)),
            &Vec::from_iter(chunks_around(ORIGIN, 2)),
        );
    }
    let first = |seed| loaded.sky(Overworld, seed).system(ORIGIN).spheres[0].centre;
    assert_ne!(first(1), first(2));
}

#[test]
fn spheres_keep_their_distance_and_stay_within_their_system_and_height() {
    let sky = varied().load_with(options(20, 900, 12, 40)).sky(Overworld, 5);
    assert_eq!([-21, -20, -1, 0].map(|x| sky.system_index(ChunkPos::new(x, 19)).x), [-2, -1, -1, 0]);
    let spheres = &sky.system(ChunkPos::new(-1, 2)).spheres;
    assert!((100..900).contains(&spheres.len()));
    let system = Area::between([-320, 40, 640].into(), [-1, 255, 959].into());
    for (index, own) in spheres.iter().enumerate() {
        let area = Area::around(own.centre, own.radius.round() as i32);
        assert_eq!(area.overlap(system), Some(area));
        for other in &spheres[..index] {
            let least = (own.radius.round() + other.radius.round()) as i32 + 12;
            assert!(distance(own.centre - other.centre) >= least);
        }
    }
}

#[test]
fn a_group_is_drawn_by_weight_and_then_a_sphere_of_it_and_each_dimension_has_its_own() {
    let files = Files::new();
    files.group("common", "overworld", 3.0).group("rare", "OverWorld", 1.0).group("empty", "overworld", 90.0);
    files.group("hot", "NETHER", 1.0).group("cold", "end", 1.0);
    let members = [
        ("a", "common", 0.2),
        ("b", "common", 0.1),
        ("c", "rare", 500.0),
        ("d", "hot", 1.0),
        ("e", "cold", 1.0),
    ];
    members
        .into_iter()
        .for_each(|(name, group, weight)| _ = files.member(name, group, weight, simple("stone", 1)));
    let loaded = files.load_with(options(500, 2000, 0, 0));
    assert_eq!(loaded.problems(), ["Warning empty.json: no sphere is in this group, so it is never drawn"]);
    let shares = [
        (Overworld, "a", 0.5),
        (Overworld, "b", 0.25),
        (Overworld, "c", 0.25),
        (Nether, "d", 1.0),
        (End, "e", 1.0),
    ];
    for (kind, name, share) in shares {
        let system = loaded.sky(kind, 1).system(ORIGIN);
        let own = system.spheres.iter().filter(|own| own.template.id == format!("starry_skies:{name}"));
        assert_share(own.count(), 2000, share);
    }
}

#[test]
fn the_fixed_spheres_come_first_and_others_keep_away_from_them() {
    let files = varied();
    for name in ["overworld", "nether", "end"] {
        files.add(&format!("spheres/spawn/{name}"), with(simple("stone", 12), json!({ "max_size": 15 })));
    }
    let loaded = files.load_with(options(4, 300, 10, 0));
    assert_eq!(loaded.problems(), [""; 0]);
    for kind in [Overworld, Nether] {
        assert_eq!(loaded.sky(kind, 1).system(ORIGIN).spheres[0].centre, [16, 70, 16].into());
    }
    let (sky, around) =
        (loaded.sky(Overworld, 1), [(0, 0), (-1, 0), (0, -1), (-1, -1)].map(|(x, z)| ChunkPos::new(x, z)));
    let near = around.iter().flat_map(|&index| sky.system(index).spheres.clone());
    assert_eq!(near.filter(|own| distance(own.centre - [16, 70, 16].into()) < 25).count(), 1);
    let end = loaded.sky(End, 1);
    let firsts =
        around.map(|index| end.system(index)).map(|own| (own.spheres[0].centre, own.spheres[0].radius));
    assert_eq!(firsts, [([0, 30, 0].into(), end.spawn_sphere().unwrap().radius); 4]);
}

#[test]
fn a_dimension_whose_groups_are_all_empty_is_void_and_its_chunks_are_one() {
    let loaded = Files::new().group("empty", "overworld", 1.0).load();
    assert_eq!(loaded.problems().len(), 1);
    let realm = loaded.realm(Overworld, 1);
    let [a, b] = [ORIGIN, ChunkPos::new(-900, 7)].map(|at| realm.make(at));
    assert!(a.chunk.is_empty() && Arc::ptr_eq(&a.chunk, &b.chunk) && matches!(a.origin, Origin::Generated));
}

#[test]
fn a_floor_lies_under_every_chunk_and_heights_agree_with_the_blocks() {
    let realm = varied().load_with(options(6, 12, 10, 20)).realm(Overworld, 3);
    let mut shared_count = 0;
    for position in chunks_around(ORIGIN, 3) {
        let made = realm.make(position);
        shared_count += usize::from(matches!(made.origin, Origin::Generated));
        let (x, z) = (position.x * 16 + 5, position.z * 16);
        let column = [-1, 0, 1, 19].map(|y| name_of(made.chunk.block([x, y, z].into())));
        assert_eq!(column, ["air", "bedrock", "water", "water"]);
        for map in Heightmap::ALL {
            assert_eq!(realm.land().terrain.height(map, x, z), made.chunk.height(map, x, z));
        }
        assert!(made.chunk.height(Heightmap::WorldSurface, x, z) >= 21);
    }
    assert!((1..49).contains(&shared_count));
}

#[test]
fn the_shade_under_spheres_is_what_a_plain_flood_of_the_chunk_gives() {
    let files = varied();
    files.member("leaves", "all", 3.0, simple("oak_leaves", 6)).member(
        "water",
        "all",
        3.0,
        simple("water", 4),
    );
    let realm = files.load_with(options(2, 40, 0, 0)).realm(Overworld, 2);
    let area = Area::between([0, -64, 0].into(), [15, 319, 15].into());
    let index = |at: BlockPos| ((at.y + 64) << 8 | at.z << 4 | at.x) as usize;
    for chunk in [ORIGIN, ChunkPos::new(1, 0), ChunkPos::new(-1, -1)].map(|at| realm.make(at).chunk) {
        let mut levels = vec![0; 384 << 8];
        let mut queue = VecDeque::from_iter(
            Area { min: [0, 320, 0].into(), max: [15, 320, 15].into() }.positions().map(|at| (at, 15u8)),
        );
        while let Some((from, level)) = queue.pop_front() {
            for side in Direction::ALL.into_iter().filter(|&side| area.contains(from.step(side))) {
                let (to, physics) = (from.step(side), chunk.block(from.step(side)).physics());
                let is_free = level == 15 && side == Direction::Down;
                let new = level.saturating_sub(physics.opacity.max((!is_free).into()));
                if new > levels[index(to)] && !chunk.block(from).physics().seals_light(side, physics) {
                    levels[index(to)] = new;
                    queue.push_back((to, new));
                }
            }
        }
        assert!(levels[..256].iter().any(|level| (1..15).contains(level)));
        assert_eq!(area.positions().find(|&at| chunk.light(Layer::Sky, at) != levels[index(at)]), None);
    }
}
