//! Placement modifiers, block predicates and state providers.

use std::collections::BTreeSet;

use skyholm_data::registry::DimensionKind;
use skyholm_world::generation::Selection;

use crate::harness::{Built, Plot, TestServer, meadow, placed_block, state};

fn marks(modifiers: &[&str]) -> Plot {
    let all: Vec<_> = modifiers.iter().map(|own| placed_block("gold_block", own)).collect();
    let plot = Plot::of_placed(&TestServer::stopped(""), &all);
    assert_eq!(plot.problems, [""; 0]);
    plot
}

#[test]
fn modifiers_move_the_position_or_drop_it() {
    let top = |map| format!("{{type: 'heightmap', heightmap: '{map}'}}");
    let scan = |steps| {
        format!(
            "{{type: 'environment_scan', direction_of_search: 'down', max_steps: {steps}, target_condition: {{type: 'solid'}}}}"
        )
    };
    let cases: [(String, &[i32]); 15] = [
        (top("WORLD_SURFACE"), &[8, 22, 8]),
        (top("OCEAN_FLOOR_WG"), &[8, 21, 8]),
        (top("MOTION_BLOCKING_NO_LEAVES"), &[8, 13, 8]),
        (
            format!("{{type: 'lithostitched:offset', x_offset: 16, y_offset: 40}}, {}", top("WORLD_SURFACE")),
            &[],
        ),
        ("{type: 'lithostitched:offset', x_offset: 3, y_offset: 40}".into(), &[11, 52, 8]),
        ("{type: 'random_offset', xz_spread: 1, y_spread: -2}".into(), &[9, 10, 9]),
        ("{type: 'height_range', height: {below_top: 2}}".into(), &[8, 317, 8]),
        (scan(3), &[8, 9, 8]),
        (scan(2), &[]),
        ("{type: 'surface_water_depth_filter', max_water_depth: 1}".into(), &[8, 12, 8]),
        ("{type: 'surface_water_depth_filter', max_water_depth: 0}".into(), &[]),
        (
            "{type: 'surface_relative_threshold_filter', heightmap: 'OCEAN_FLOOR', max_inclusive: -9}".into(),
            &[8, 12, 8],
        ),
        (
            "{type: 'surface_relative_threshold_filter', heightmap: 'OCEAN_FLOOR', min_inclusive: -8}".into(),
            &[],
        ),
        // No biome lists a feature that is placed by another, and that must not stop it.
        ("{type: 'biome'}".into(), &[8, 12, 8]),
        ("{type: 'count', count: 0}".into(), &[]),
    ];
    let plot = marks(&cases.each_ref().map(|case| case.0.as_str())).fill([8, 10, 8], [8, 12, 8], "water");
    let plot = plot.fill([8, 20, 8], [8, 20, 8], "oak_leaves").fill([8, 21, 8], [8, 21, 8], "vine");
    for (index, (modifier, expected)) in cases.iter().enumerate() {
        assert_eq!(plot.place_at(index, [8, 12, 8], 1).all("gold_block").concat(), *expected, "{modifier}");
    }
}

#[test]
fn modifiers_multiply_the_position() {
    let spread = |count: &str| {
        format!(
            "{count}, {{type: 'in_square'}}, {{type: 'height_range', height: {{type: 'uniform', min_inclusive: {{absolute: 40}}, max_inclusive: {{absolute: 79}}}}}}"
        )
    };
    let all = [
        spread("{type: 'count', count: 20}"),
        spread("{type: 'count', count: 200}, {type: 'rarity_filter', chance: 4}"),
        spread("{type: 'noise_threshold_count', noise_level: 9, below_noise: 3, above_noise: 7}"),
        spread("{type: 'noise_threshold_count', noise_level: -9, below_noise: 3, above_noise: 7}"),
        spread("{type: 'noise_based_count', noise_to_count_ratio: 2, noise_factor: 80, noise_offset: 10}"),
        spread(
            "{type: 'lithostitched:noise_slope', noise: {firstOctave: -4, amplitudes: [1]}, slope: 0, offset: 6, xz_scale: 1, y_scale: 0}",
        ),
        "{type: 'count_on_every_layer', count: 1}".into(),
        "{type: 'carving_mask', step: 'air'}".into(),
        "{type: 'count', count: 256}, {type: 'in_square'}".into(),
    ];
    let plot = marks(&all.each_ref().map(String::as_str)).cave("stone", 9, 1);
    let place = |index| plot.place_at(index, [0, 35, 0], 1);
    let counts = [0, 1, 2, 3, 4, 5].map(|index| place(index).count("gold_block"));
    assert!(matches!(counts, [20, 35..=65, 3, 7, 18..=23, 6]), "{counts:?}");
    assert_eq!(place(6).all("gold_block").iter().map(|at| at[1]).collect::<BTreeSet<_>>(), [10, 31].into());
    assert!(place(7).all("gold_block").iter().filter(|at| at[1] == 10).count() == 256);
    assert_eq!(place(8).extent(), [[0, 35, 0], [15, 35, 15]]);
}

#[test]
fn heights_may_be_weighted_or_very_biased_and_a_noise_may_be_a_file() {
    let heights = |height| {
        let counted = "{type: 'count', count: 200}, {type: 'in_square'}";
        placed_block("gold_block", &format!("{counted}, {{type: 'height_range', height: {{{height}}}}}"))
    };
    let slope = |noise| {
        let keys = "slope: 1000000, offset: 0, xz_scale: 1, y_scale: 0";
        placed_block(
            "gold_block",
            &format!("{{type: 'lithostitched:noise_slope', noise: '{noise}', {keys}}}"),
        )
    };
    let server = TestServer::stopped("");
    server.data("worldgen/noise/calm", "{firstOctave: -2, amplitudes: [0]}");
    server.data("worldgen/noise/rough", "{firstOctave: -2, amplitudes: [0.00001]}");
    let all = [
        heights(
            "type: 'weighted_list', distribution: [{data: {absolute: 40}, weight: 1}, {data: {absolute: 50}, weight: 1}]",
        ),
        heights(
            "type: 'very_biased_to_bottom', min_inclusive: {absolute: 40}, max_inclusive: {absolute: 200}",
        ),
        slope("test:calm"),
        slope("test:rough"),
    ];
    let plot = Plot::of_placed(&server, &all);
    assert_eq!(plot.problems, [""; 0]);
    let found = |index| plot.place(index).all("gold_block").into_iter().map(|at| at[1]).collect::<Vec<_>>();
    assert_eq!(BTreeSet::from_iter(found(0)), [40, 50].into());
    // Three draws each halve the span, which leaves an eighth of it.
    assert!((54..=66).contains(&(found(1).iter().sum::<i32>() / found(1).len() as i32)));
    let count = |index| (0..16).filter(|&x| plot.place_at(index, [x, 20, 8], 1).has_succeeded).count();
    assert!(matches!([count(2), count(3)], [0, 1..=15]));
}

#[test]
fn predicates_judge_the_block_at_their_offset() {
    let under = "offset: [0, -1, 0]";
    let [yes, no] = ["{type: 'true'}", "{type: 'not', predicate: {type: 'true'}}"];
    let cases = [
        ("{type: 'matching_blocks', blocks: 'cave_air'}".to_owned(), true),
        ("{type: 'matching_blocks', blocks: 'air'}".into(), false),
        (format!("{{type: 'matching_blocks', {under}, blocks: ['sand', '#dirt']}}"), true),
        (format!("{{type: 'matching_block_tag', {under}, tag: 'minecraft:dirt'}}"), true),
        ("{type: 'matching_fluids', offset: [1, 0, 0], fluids: 'water'}".into(), true),
        ("{type: 'matching_fluids', offset: [1, 0, 0], fluids: '#lava'}".into(), false),
        ("{type: 'has_sturdy_face', offset: [1, 0, 0], direction: 'down'}".into(), true),
        ("{type: 'has_sturdy_face', offset: [1, 0, 0], direction: 'up'}".into(), false),
        (format!("{{type: 'solid', {under}}}"), true),
        (format!("{{type: 'replaceable', {under}}}"), false),
        ("{type: 'replaceable'}".into(), true),
        ("{type: 'inside_world_bounds', offset: [0, -16, 0]}".into(), true),
        ("{type: 'would_survive', state: {Name: 'oak_sapling', Properties: {stage: '0'}}}".into(), true),
        ("{type: 'would_survive', state: {Name: 'cactus'}}".into(), false),
        (format!("{{type: 'all_of', predicates: [{yes}, {no}]}}"), false),
        (format!("{{type: 'any_of', predicates: [{no}, {yes}]}}"), true),
        (format!("{{type: 'lithostitched:multiple_of', predicates: [{yes}, {no}, {yes}], allowed_count: 2}}"), true),
        (format!("{{type: 'lithostitched:multiple_of', predicates: [{yes}, {yes}, {yes}], allowed_count: [1, 2]}}"), false),
        ("{type: 'lithostitched:block_state', offset: [1, 0, 0], properties: {waterlogged: true, type: 'bottom'}}".into(), true),
        ("{type: 'lithostitched:block_state', properties: {waterlogged: 'true'}}".into(), false),
        ("{type: 'lithostitched:random_chance', chance: 1}".into(), true),
        ("{type: 'lithostitched:random_chance', chance: 0}".into(), false),
        ("{type: 'lithostitched:in_structure', search_range: 8}".into(), false),
        ("{type: 'lithostitched:in_biome', biomes: '#c:plains'}".into(), true),
        ("{type: 'lithostitched:height_filter', range_type: 'absolute', permitted_range: [11, 20]}".into(), false),
        ("{type: 'lithostitched:height_filter', range_type: 'heightmap_relative', heightmap: 'OCEAN_FLOOR', permitted_range: 0}".into(), true),
        (format!("{{type: 'lithostitched:offset', {under}, condition: {{type: 'solid'}}}}"), true),
    ];
    let filters =
        cases.each_ref().map(|case| match case.0.contains("in_biome") || case.0.contains("height_filter") {
            true => format!("{{type: 'lithostitched:condition', condition: {}}}", case.0),
            false => format!("{{type: 'block_predicate_filter', predicate: {}}}", case.0),
        });
    let plot = marks(&filters.each_ref().map(String::as_str)).fill(Plot::ORIGIN, Plot::ORIGIN, "cave_air");
    let plot = plot.fill([9, 10, 8], [9, 10, 8], "oak_slab[waterlogged=true]");
    for (index, (predicate, holds)) in cases.iter().enumerate() {
        assert_eq!(plot.place(index).has_succeeded, *holds, "{predicate}");
    }
    assert!(!plot.place_at(11, [8, -50, 8], 1).has_succeeded);
}

#[test]
fn in_structure_finds_the_pieces_of_the_structure_or_tag_that_it_names() {
    let server = TestServer::on_meadow("");
    // Whichever way it is turned, its one block is at 0, -49, 0.
    server
        .template("post", [1, 1, 1], &[([0, 0, 0], "bricks")], "")
        .pool_of("post", &["post"])
        .site("post", "");
    server.data("tags/worldgen/structure/posts", "{values: ['test:post']}");
    let wide = "search_range: {horizontal: 16}";
    let cases = [
        ("gold_block", format!("structure: 'test:post', {wide}"), 9),
        ("iron_block", format!("structure: '#test:posts', {wide}"), 9),
        ("coal_block", format!("structure: 'village_plains', {wide}"), 0),
        ("clay", "search_range: {horizontal: 15}".into(), 1),
        ("tuff", "search_range: 16".into(), 0),
    ];
    let features = cases.iter().zip(0..).map(|((name, keys, _), y)| {
        let test = format!(
            "{{type: 'block_predicate_filter', predicate: {{type: 'lithostitched:in_structure', {keys}}}}}"
        );
        placed_block(name, &format!("{{type: 'height_range', height: {{absolute: {y}}}}}, {test}"))
    });
    let features = features.collect::<Vec<_>>().join(",");
    server.data(
        "forge/biome_modifier/marks",
        &format!("{{type: 'forge:add_features', biomes: 'plains', step: 'lakes', features: [{features}]}}"),
    );
    assert_eq!(server.problems(), [""; 0]);
    let mut recipe = meadow();
    recipe.features = Selection::new(true, ["*in_structure*"]);
    let built = Built::around(&Built::realm(server.worldgen(), &recipe, DimensionKind::Overworld), 2);
    assert_eq!(built.find("bricks"), [[0, -49, 0].into()]);
    for (name, keys, count) in cases {
        assert_eq!(built.count(name), count, "{keys}");
    }
}

#[test]
fn providers_draw_a_state_for_each_block() {
    let noise = "seed: 1, noise: {firstOctave: -1, amplitudes: [2]}, scale: 1";
    let states = "states: [{Name: 'dirt'}, {Name: 'sand'}, {Name: 'clay'}]";
    let cases = [
        ("{type: 'weighted_state_provider', entries: [{data: {Name: 'dirt'}, weight: 1}, {data: {Name: 'sand'}, weight: 0}]}".to_owned(), "dirt", 1),
        ("{type: 'lithostitched:random_block', blocks: ['dirt', 'oak_log']}".into(), "dirt oak_log", 2),
        ("{type: 'lithostitched:random_block', blocks: []}".into(), "air", 1),
        (format!("{{type: 'lithostitched:weighted', entries: [{{data: {}, weight: 1}}, {}]}}", state("dirt"), state("sand")), "dirt sand", 2),
        ("{type: 'rotated_block_provider', state: {Name: 'oak_log'}}".into(), "oak_log", 3),
        (format!("{{type: 'randomized_int_state_provider', source: {}, property: 'note', values: {{type: 'uniform', min_inclusive: 1, max_inclusive: 4}}}}", state("note_block")), "note_block", 4),
        (format!("{{type: 'noise_provider', {noise}, {states}}}"), "clay dirt sand", 3),
        (format!("{{type: 'dual_noise_provider', {noise}, {states}, variety: [2, 3], slow_scale: 1, slow_noise: {{firstOctave: -2, amplitudes: [2]}}}}"), "clay dirt sand", 3),
        (format!("{{type: 'noise_threshold_provider', {noise}, threshold: 0, high_chance: 0.5, default_state: {{Name: 'dirt'}}, low_states: [{{Name: 'sand'}}], high_states: [{{Name: 'clay'}}]}}"), "clay dirt sand", 3),
    ];
    let disks = cases.each_ref().map(|case| {
        format!("{{type: 'disk', config: {{state_provider: {{fallback: {}}}, target: {{type: 'solid'}}, radius: 8, half_height: 1}}}}", case.0)
    });
    let plot = Plot::of(&disks);
    for (index, (provider, names, state_count)) in cases.iter().enumerate() {
        let disk = plot.place(index);
        let variety = disk.changes.values().map(|state| state.to_raw()).collect::<BTreeSet<_>>().len();
        assert_eq!((disk.names().as_str(), variety), (*names, *state_count), "{provider}");
    }
}
