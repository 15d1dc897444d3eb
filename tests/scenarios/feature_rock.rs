//! Geodes, dripstone, springs and ice, and what each of their keys does.

use skyholm_data::{BlockState, ChunkPos};
use skyholm_world::Area;

use crate::harness::{Outcome, Plot, TestServer, census, feature, state};

/// Some keys, of which later ones win.
fn keys(usual: &str, added: &str) -> String {
    let parse = |text: &str| -> serde_json::Map<_, _> {
        skyholm_formats::text_file::parse_json(&format!("{{{text}}}")).unwrap()
    };
    let mut all = parse(usual);
    all.extend(parse(added));
    all.iter().map(|(key, value)| format!("'{key}': {value},")).collect()
}

#[test]
fn a_geodes_shells_follow_their_sizes_and_each_key_shapes_them() {
    let layers = [
        ("filling", "air"),
        ("inner_layer", "clay"),
        ("alternate_inner_layer", "bricks"),
        ("middle_layer", "calcite"),
        ("outer_layer", "tuff"),
    ];
    let usual = format!(
        "blocks: {{{} inner_placements: ['amethyst_cluster'], cannot_replace: 'bedrock', invalid_blocks: 'ice'}},
        layers: {{filling: 4.5, inner_layer: 9, middle_layer: 16, outer_layer: 25}}, crack: {{generate_crack_chance: 0}},
        invalid_blocks_threshold: 0, distribution_points: 1, outer_wall_distance: 2, point_offset: 0, noise_multiplier: 0",
        layers.map(|(key, name)| format!("{key}_provider: {},", state(name))).concat()
    );
    let crack = |keys| format!("crack: {{generate_crack_chance: 1, {keys}}}");
    let cases: [&str; 9] = [
        "",
        "point_offset: 9",
        "min_gen_offset: 0, max_gen_offset: 3",
        "noise_multiplier: 0.2",
        "use_potential_placements_chance: 1, placements_require_layer0_alternate: false",
        "use_potential_placements_chance: 1, use_alternate_layer0_chance: 1",
        &crack("base_crack_size: 1, crack_point_offset: 0"),
        &crack("base_crack_size: 5, crack_point_offset: 0"),
        &crack("base_crack_size: 5, crack_point_offset: 10"),
    ];
    let plot = Plot::of(&cases.map(|added| feature("geode", keys(&usual, added)))).cave("stone", 0, 0);
    let [plain, offset, bounded, noisy, budded, budding, slit, gap, narrowed] =
        std::array::from_fn(|index| plot.place(index));
    // Around one point a layer is a ball whose squared radius is its size, plus a half. Balls of
    // squared radius 4, 9, 16 and 25 hold 33, 123, 257 and 515 cells.
    assert_eq!(["air", "clay", "calcite", "tuff"].map(|name| plain.count(name)), [33, 90, 134, 258]);
    assert_eq!((plain.extent(), plain.changes.len()), ([[5, 7, 5], [15, 17, 15]], 515));
    assert_eq!(offset.changes.len(), 257);
    assert_eq!(bounded.extent(), [[8, 10, 8], [11, 13, 11]]);
    assert_ne!(noisy.changes, plain.changes);
    assert!(budded.count("amethyst_cluster") > 0 && budded.count("bricks") == 0);
    assert!(budding.count("amethyst_cluster") > 0 && budding.count("bricks") == 90);
    let [slit, gap, narrowed] = [slit, gap, narrowed].map(|own| own.count("air"));
    assert!(33 < slit && slit < gap && narrowed < gap, "{slit} {gap} {narrowed}");
    assert!(!plot.fill([10, 12, 10], [10, 12, 10], "ice").place(0).has_succeeded);
}

#[test]
fn pointed_dripstone_spreads_its_base_as_far_as_its_chances_say() {
    let pointed = |[taller, first, second, third]: [i32; 4]| {
        let config = format!(
            "chance_of_taller_dripstone: {taller}, chance_of_directional_spread: {first},
            chance_of_spread_radius2: {second}, chance_of_spread_radius3: {third}"
        );
        feature("pointed_dripstone", config)
    };
    let plot =
        Plot::of(&[[0, 0, 1, 1], [1, 1, 0, 1], [0, 1, 1, 0], [0, 1, 1, 1]].map(pointed)).field("stone");
    let furthest = |index| {
        let all = (0..6).flat_map(|seed| plot.place_at(index, Plot::ORIGIN, seed).all("dripstone_block"));
        all.map(|[x, y, z]| (x - 8).abs() + (y - 9).abs() + (z - 8).abs()).max().unwrap()
    };
    assert_eq!([0, 1, 2, 3].map(furthest), [0, 1, 2, 3]);
    assert_eq!(
        [0, 1].map(|index| plot.place(index).all("pointed_dripstone[thickness=tip]")),
        [[[8, 10, 8]], [[8, 11, 8]]]
    );
}

#[test]
fn each_key_of_a_dripstone_cluster_shapes_it() {
    let usual = "floor_to_ceiling_search_range: 20, height: 8, radius: 3, dripstone_block_layer_thickness: 2, density: 1,
        wetness: 0, max_stalagmite_stalactite_height_diff: 0, height_deviation: 1,
        chance_of_dripstone_column_at_max_distance_from_center: 1,
        max_distance_from_edge_affecting_chance_of_dripstone_column: 1, max_distance_from_center_affecting_height_bias: 64";
    let cases = [
        "",
        "chance_of_dripstone_column_at_max_distance_from_center: 0",
        "chance_of_dripstone_column_at_max_distance_from_center: 0, max_distance_from_edge_affecting_chance_of_dripstone_column: 64",
        "max_distance_from_center_affecting_height_bias: 1",
        "max_stalagmite_stalactite_height_diff: 3",
        "height_deviation: 64",
        "density: 0, wetness: 1, dripstone_block_layer_thickness: 0",
    ];
    let plot =
        Plot::of(&cases.map(|added| feature("dripstone_cluster", keys(usual, added)))).cave("stone", 9, 16);
    let [plain, rimless, thin, low, uneven, wild, wet] = std::array::from_fn(|index| plot.place(index));
    let [hanging, standing] =
        ["down", "up"].map(|way| format!("pointed_dripstone[vertical_direction={way}]"));
    let columns = |own: &Outcome, way| {
        let mut all: Vec<_> = own.all(way).into_iter().map(|at| [at[0], at[2]]).collect();
        all.sort();
        all
    };
    assert_eq!((plain.count("dripstone_block"), plain.extent()), (49 * 2 * 2, [[5, 8, 5], [11, 27, 11]]));
    // About half of its height of 8, less the fraction.
    assert!((49 * 5 / 2..49 * 4).contains(&plain.count(&hanging)));
    assert_eq!(columns(&plain, &hanging), columns(&plain, &standing));
    assert_eq!(rimless.count("dripstone_block"), 25 * 2 * 2);
    assert!(thin.count("dripstone_block") < 20 && low.count(&hanging) < 25);
    assert_ne!(columns(&uneven, &hanging), columns(&uneven, &standing));
    assert!(wild.count("pointed_dripstone[thickness=tip_merge]") > 0);
    assert_eq!((wet.names().as_str(), wet.extent()), ("water", [[5, 9, 5], [11, 9, 11]]));
}

#[test]
fn a_built_in_spring_is_made_with_the_stream_that_it_would_flow_into() {
    let (mut server, _) = TestServer::lab();
    let ledges = [
        "-12 -60 -12 12 -50 12 stone",
        "-11 -58 -11 11 -51 11 air",
        "-3 -58 -3 3 -56 3 stone",
        "-1 -58 -1 0 -52 1 stone",
        "2 -55 2 2 -55 3 stone",
        "3 -56 -1 3 -56 -1 air",
        "7 -59 4 8 -59 4 air",
    ];
    let room = Area::between([-12, -60, -12].into(), [12, -50, 12].into());
    let mut after = |line: &str, ticks| {
        server.build(&ledges);
        server.run(line);
        server.ticks(ticks);
        server.log();
        let cells = room.positions().map(|at| (at, server.block(at)));
        cells.filter(|own| own.1.is_liquid()).collect::<Vec<_>>()
    };
    let made = after("place feature spring_water 0 -54 0", 4);
    assert!(made.len() > 40);
    assert_eq!(made, after("setblock 0 -54 0 water", 150));
}

#[test]
fn a_built_in_spring_sets_nothing_flowing_and_is_left_out_where_it_would_do_harm() {
    let plot = Plot::of(&["'spring_water'", "'spring_lava_overworld'"]).cave("stone", 9, 3);
    let place = |plot: &Plot, index| plot.place_at(index, [18, 11, 8], 1);
    let [water, lava] = [0, 1].map(|index| place(&plot, index));
    // A source, a block over the fall, and half a diamond of radius 7, or of 3.
    assert_eq!([water.count("water"), lava.count("lava")], [2 + 64, 2 + 16]);
    assert!(water.leftovers.springs.is_empty() && lava.leftovers.springs.is_empty());
    let plot = plot.fill([12, 10, 8], [12, 10, 8], "moss_carpet");
    assert!(place(&plot, 0).changes.is_empty() && place(&plot, 1).has_succeeded);
    assert!(place(&plot.fill([16, 9, 8], [16, 9, 8], "water"), 1).changes.is_empty());
}

#[test]
fn a_single_block_a_layer_and_magma_go_only_where_they_may() {
    let target = |old, new| {
        format!("{{target: {{predicate_type: 'block_match', block: '{old}'}}, state: {{Name: '{new}'}}}}")
    };
    let targets = [target("dirt", "clay"), target("stone", "tuff"), target("stone", "clay")].join(",");
    let magma = "floor_search_range: 3, placement_radius_around_floor: 1, placement_probability_per_valid_position: 1";
    let plot = Plot::of(&[
        feature("replace_single_block", format!("targets: [{targets}]")),
        feature("fill_layer", "height: 73, state: {Name: 'clay'}"),
        feature("underwater_magma", magma),
    ]);
    assert_eq!([8, 9].map(|y| plot.place_at(0, [8, y, 8], 1).names()), ["tuff", ""]);
    let layer = plot.place(1);
    assert_eq!((layer.count("clay"), layer.extent()), (256 - 13 * 13, [[8, 9, 8], [23, 9, 23]]));
    assert!(!plot.place(2).has_succeeded);
    let plot = plot.fill([0, 10, 0], [16, 14, 16], "water");
    let magma = plot.place_at(2, [8, 11, 8], 1);
    assert_eq!((magma.count("magma_block"), magma.extent()), (18, [[7, 8, 7], [9, 9, 9]]));
    assert!(!plot.place_at(2, [8, 12, 8], 1).has_succeeded);
}

#[test]
fn frozen_oceans_have_icebergs_with_blue_ice_under_water() {
    let (plot, sea) =
        (Plot::load(&TestServer::stopped("")), [(BlockState::STONE, 94), (BlockState::WATER, 33)]);
    let found = |biome, count| {
        let chunks = (0..count * count).map(|index| ChunkPos::new(index % count, index / count));
        census(&plot.flat(&sea, biome, &["iceberg_packed", "blue_ice"]), chunks)
    };
    let frozen = found("frozen_ocean", 9);
    // The sea ends at y 62.
    assert!(matches!(frozen["packed_ice"], (200.., 44..=59, 65..=80)), "{frozen:?}");
    assert!(matches!(frozen["blue_ice"], (5.., 39.., ..=65)), "{frozen:?}");
    assert!(!found("cold_ocean", 4).contains_key("packed_ice"));
}
