//! Every expected value was worked out with Java's own `Random`, or with a copy of it in another language.

use skyholm_data::tags::Tags;
use skyholm_world::generation::{Recipe, Worldgen};

use super::*;

fn grid(seed: i64, chain: &[&str]) -> Grid {
    let pack = Pack::over(Arc::default(), Tags::vanilla(), Arc::default());
    let read =
        |keys: &&str| Placement::read(pack.built_in("test.json", &format!("{{{keys}}}")).root()).unwrap();
    let chain: Vec<_> = chain.iter().map(read).collect();
    let land =
        Worldgen::default().land(&Recipe::flat(&[], "plains"), DimensionKind::Overworld, seed).unwrap();
    Grid::new(&chain.iter().collect::<Vec<_>>(), &land)
}

fn spread(spacing: i32, separation: i32, salt: i32) -> String {
    format!("type: 'random_spread', spacing: {spacing}, separation: {separation}, salt: {salt}")
}

#[test]
fn candidates_and_their_rotations_are_vanillas() {
    for (seed, keys, region, [x, z], quarter_count) in [
        (0, spread(34, 8, 10_387_312), [0, 0], [15, 2], 1),
        (12345, spread(34, 8, 10_387_312), [-1, -1], [-22, -32], 0),
        (12345, spread(32, 5, 10_387_313) + ", spread_type: 'triangular'", [1, -1], [44, -12], 0),
        (12345, spread(12, 4, 1_694_767_080), [0, 0], [4, 4], 0),
        (12345, spread(12, 4, 1_694_767_080), [-1, 2], [-11, 29], 2),
        (-4_172_144_997_902_289_642, spread(16, 6, 1_224_466_880), [3, -2], [57, -29], 2),
    ] {
        let (grid, chunk) = (grid(seed, &[&keys]), ChunkPos::new(x, z));
        assert_eq!(grid.in_region(region), Some(chunk));
        assert!(grid.near(chunk, 0).eq([chunk]) && grid.at_remove(chunk, 0).eq([chunk]));
        assert_eq!([1, 2].map(|remove| grid.at_remove(chunk, remove).count()), [8, 16]);
        assert_eq!(start_random(seed, chunk).below(4), quarter_count);
    }
}

#[test]
fn each_method_of_thinning_keeps_its_own_chunks() {
    for (method, kept_count, first) in [
        ("default", 1509, [-30, -40]),
        ("legacy_type_1", 1232, [-40, -40]),
        ("legacy_type_2", 1219, [-29, -40]),
        ("legacy_type_3", 1320, [-39, -40]),
    ] {
        let keys = format!("{}, frequency: 0.2, frequency_reduction_method: '{method}'", spread(1, 0, 77));
        let kept: Vec<_> = grid(12345, &[&keys]).near(ChunkPos::new(0, 0), 40).collect();
        assert_eq!((kept.len(), [kept[0].x, kept[0].z]), (kept_count, first), "{method}");
    }
}

#[test]
fn an_exclusion_zone_is_a_square_around_each_candidate_of_the_other_set() {
    let everywhere = spread(1, 0, 0) + ", exclusion_zone: {other_set: 'villages', chunk_count: 2}";
    let kept: Vec<_> =
        grid(0, &[&everywhere, &spread(34, 8, 10_387_312)]).near(ChunkPos::new(15, 2), 3).collect();
    assert_eq!(kept.len(), 7 * 7 - 5 * 5);
    assert!(kept.iter().all(|at| (at.x - 15).abs() == 3 || (at.z - 2).abs() == 3));
}

#[test]
fn rings_hold_as_many_as_vanillas_strongholds() {
    let grid = grid(1, &["type: 'concentric_rings', distance: 32, spread: 3, count: 128, salt: 0"]);
    let mut counts = [0; 8];
    for at in grid.at_remove(ChunkPos::new(0, 0), 0) {
        counts[((f64::from(at.x).hypot(at.z.into()) - 128.0) / 192.0).round() as usize] += 1;
    }
    assert_eq!(counts, [3, 6, 10, 15, 21, 28, 36, 9]);
}
