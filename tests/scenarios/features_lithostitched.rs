//! Lithostitched's types of feature, each by the blocks that it places.

use std::collections::BTreeSet;

use skyholm_data::{BlockStateExt, CompoundExt, Direction, DirectionExt};

use crate::harness::{Plot, TestServer, placed_block, state, structure};

const NEVER: &str = "{type: 'block_predicate_filter', predicate: {type: 'not', predicate: {type: 'true'}}}";

fn feature(kind: &str, config: impl AsRef<str>) -> String {
    format!("{{type: 'lithostitched:{kind}', config: {{{}}}}}", config.as_ref())
}

fn above(name: &str, rise: i32) -> String {
    placed_block(name, &format!("{{type: 'random_offset', xz_spread: 0, y_spread: {rise}}}"))
}

fn matching(name: &str) -> String {
    format!("{{type: 'matching_blocks', offset: [0, -1, 0], blocks: '{name}'}}")
}

#[test]
fn a_composite_goes_on_or_stops_as_its_type_says() {
    let parts = [above("gold_block", 0), placed_block("dirt", NEVER), above("iron_block", 1)].join(",");
    let composite = |rest| feature("composite", format!("features: [{parts}], {rest}"));
    let plot = Plot::of(&[
        composite(""),
        composite("placement_type: 'cancel_on_failure'"),
        composite("placement_type: 'cancel_on_success'"),
        feature("composite", format!("features: [{}]", placed_block("dirt", NEVER))),
        format!("{{type: 'lithostitched:placed', config: {}}}", above("gold_block", 2)),
    ]);
    assert_eq!(
        [0, 1, 2, 3].map(|index| plot.place(index).names()),
        ["gold_block iron_block", "gold_block", "gold_block", ""]
    );
    assert_eq!([0, 1, 2, 3].map(|index| plot.place(index).has_succeeded), [true, true, true, false]);
    assert_eq!(plot.place(4).all("gold_block"), [[8, 12, 8]]);
}

#[test]
fn a_selection_runs_only_its_first_match_and_weights_are_kept() {
    let case = |ground, feature: String| format!("{{predicate: {}, feature: {feature}}}", matching(ground));
    let cases = [
        case("sand", placed_block("dirt", NEVER)),
        case("#dirt", above("gold_block", 0)),
        case("grass_block", above("dirt", 1)),
    ];
    let plot = Plot::of(&[
        feature("select", format!("features: [{}]", cases.join(","))),
        feature(
            "weighted_selector",
            format!("features: [{{data: {}, weight: 3}}, {}]", above("gold_block", 0), above("dirt", 0)),
        ),
    ]);
    assert_eq!(plot.place(0).names(), "gold_block");
    let gold_count: usize =
        (0..100).map(|seed| plot.place_at(1, Plot::ORIGIN, seed).count("gold_block")).sum();
    assert!((62..=88).contains(&gold_count), "{gold_count}");
    let plot = plot.field("sand");
    assert_eq!((plot.place(0).has_succeeded, plot.place(0).names()), (true, String::new()));
    assert!(!plot.field("stone").place(0).has_succeeded);
}

#[test]
fn a_template_turns_about_its_origin_or_its_named_jigsaw() {
    let server = TestServer::stopped("");
    let blocks = [
        ([0, 0, 0], "gold_block"),
        ([1, 0, 0], "air"),
        ([2, 0, 0], "oak_stairs{facing:east}"),
        ([2, 1, 1], "jigsaw {name: 'minecraft:anchor'}"),
    ];
    server.write("datapacks/test/data/test/structures/hut.snbt", structure([3, 2, 2], &blocks, ""));
    let to_iron = "{processors: [{processor_type: 'rule', rules: [{output_state: {Name: 'iron_block'},
        input_predicate: {predicate_type: 'block_match', block: 'gold_block'}}]}]}";
    let all = [
        "template: 'test:hut', processors: 'minecraft:empty', rotation: 'clockwise_90'".to_owned(),
        format!(
            "template: 'test:hut', processors: {to_iron}, rotation: 'none', start_jigsaw_name: 'anchor', liquid_settings: 'ignore_waterlogging'"
        ),
        "template: 'test:hut', processors: 'empty'".into(),
        "template: 'test:lost', processors: 'empty'".into(),
    ];
    let placed =
        all.map(|config| format!("{{feature: {}, placement: []}}", feature("structure_template", config)));
    let plot = Plot::of_placed(&server, &placed).fill([0, 9, 0], [16, 12, 16], "water");
    let turned = plot.place(0);
    assert_eq!(
        ["gold_block", "air", "oak_stairs[facing=south,waterlogged=true]", "jigsaw"]
            .map(|own| turned.all(own)),
        [[[8, 10, 8]], [[8, 10, 9]], [[8, 10, 10]], [[7, 11, 10]]]
    );
    let anchored = plot.place(1);
    assert_eq!(
        ["jigsaw", "iron_block", "oak_stairs[waterlogged=false]"].map(|own| anchored.all(own)),
        [[[8, 10, 8]], [[6, 9, 7]], [[8, 9, 7]]]
    );
    let ends: BTreeSet<_> =
        (0..24).map(|seed| plot.place_at(2, Plot::ORIGIN, seed).all("oak_stairs")[0]).collect();
    assert_eq!(Vec::from_iter(ends), [[6, 10, 8], [8, 10, 6], [8, 10, 10], [10, 10, 8]]);
    assert!(plot.place(3).has_succeeded && plot.place(3).changes.is_empty());
    assert!(
        matches!(&plot.problems[..], [only] if only.starts_with("Warning") && only.contains("template `test:lost`"))
    );
}

#[test]
fn a_dungeon_needs_a_floor_a_ceiling_and_openings() {
    let config = format!(
        "radius: 2, max_chests: 8, spawner_entity: [{{data: 'creeper', weight: 1}}], floor_provider: {}, wall_provider: {},
        loot_table: 'test:hoard', max_openings: 2",
        state("gold_block"),
        state("bricks")
    );
    let spared = |set| feature("dungeon", format!("radius: 2, dungeon_invalid_blocks: '{set}'"));
    let all = [
        feature("dungeon", config),
        spared("minecraft:logs"),
        spared("#minecraft:logs"),
        "'monster_room'".into(),
    ];
    let plot = Plot::of(&all).cave("stone", 0, 1);
    assert!(!plot.place(0).has_succeeded, "it has no opening");
    let plot = plot.fill([8, 10, 8], [20, 11, 8], "air").fill([7, 11, 7], [7, 11, 7], "oak_log");
    let room = plot.place(0);
    assert_eq!(room.extent(), [[5, 9, 5], [11, 13, 11]]);
    // The doorway's upper block, and the one over it, have nothing solid under them.
    assert_eq!([room.count("gold_block"), room.count("bricks"), room.count("spawner")], [49, 24 * 4 - 3, 1]);
    assert_eq!(room.count("cave_air") + room.count("chest"), 5 * 5 * 4 - 1 + 2);
    let spawned = room.nbt([8, 10, 8]).child("SpawnData").unwrap().child("entity").unwrap();
    assert_eq!(spawned.string("id"), Some("minecraft:creeper"));
    assert!(room.count("chest") > 0);
    for chest in room.all("chest") {
        let back = room.changes[&chest].facing().map(Direction::opposite).unwrap().offset();
        assert!(["bricks", "chest"].contains(&room.name_at([chest[0] + back[0], 10, chest[2] + back[2]])));
        assert_eq!(room.nbt(chest).string("LootTable"), Some("test:hoard"));
    }
    assert_eq!(
        [0, 1, 2].map(|index| plot.place(index).name_at([7, 11, 7])),
        ["cave_air", "oak_log", "oak_log"]
    );
    assert_eq!(plot.place(3).names().replace("chest ", ""), "cave_air cobblestone mossy_cobblestone spawner");
    let plot = plot.fill([9, 14, 9], [9, 14, 9], "air");
    assert!(!plot.place(0).has_succeeded, "its ceiling has a hole");
    assert!(!plot.void().place(3).has_succeeded);
}

#[test]
fn a_well_has_its_seven_layers() {
    let providers = [
        ("standard", "bricks"),
        ("slab", "brick_slab"),
        ("fluid", "lava"),
        ("ground", "clay"),
        ("suspicious", "suspicious_gravel"),
    ];
    let config = providers.map(|(key, name)| format!("{key}_provider: {},", state(name))).concat();
    let plot =
        Plot::of(&[feature("well", config + "suspicious_loot_table: 'test:finds'"), "'desert_well'".into()]);
    let well = plot.place(0);
    assert_eq!(well.extent(), [[6, 7, 6], [10, 13, 10]]);
    let counts = ["bricks", "brick_slab", "lava", "clay", "suspicious_gravel"].map(|name| well.count(name));
    assert_eq!(counts, [24 + 20 + 20 + 12 + 12 + 1, 4 + 8, 5, 4, 2]);
    assert_eq!(well.all("lava"), [[7, 9, 8], [8, 9, 7], [8, 9, 8], [8, 9, 9], [9, 9, 8]]);
    let hidden = well.all("suspicious_gravel");
    assert_eq!(hidden[0][1] + hidden[1][1], 7 + 8);
    assert!(hidden.iter().all(|&at| (at[0] - 8).abs() + (at[2] - 8).abs() == 1));
    assert_eq!(well.nbt(hidden[0]).string("LootTable"), Some("test:finds"));
    assert_eq!(plot.place(1).names(), "sand sandstone sandstone_slab suspicious_sand water");
    assert!(!plot.fill([10, 8, 10], [10, 9, 10], "air").place(0).has_succeeded);
}

#[test]
fn an_ore_takes_the_first_target_that_holds_and_needs_ground() {
    let target = |blocks, ore| {
        format!(
            "{{predicate: {{type: 'matching_blocks', blocks: {blocks}}}, state_provider: {}}}",
            state(ore)
        )
    };
    let targets =
        [target("'granite'", "gold_ore"), target("['granite', 'stone', 'air']", "iron_ore")].join(",");
    let ore = |size| feature("ore", format!("size: {size}, targets: [{targets}]"));
    let plot =
        Plot::of(&[ore(64), ore(128), ore(0)]).cave("stone", 0, 0).fill([-4, 0, -4], [20, 9, 20], "granite");
    let blob = plot.place(0);
    assert!(
        blob.all("gold_ore").iter().all(|at| at[1] <= 9) && blob.all("iron_ore").iter().all(|at| at[1] > 9)
    );
    assert!(blob.count("gold_ore") > 100 && blob.count("iron_ore") > 10);
    // The segment reaches 8 each way, and a ball's radius is at most 4.5.
    let [low, high] = blob.extent();
    assert!(low[0].min(low[2]) >= -3 && high[0].max(high[2]) <= 18 && low[1] >= 3 && high[1] <= 14);
    assert!(plot.place(1).changes.len() > 4 * blob.changes.len());
    assert!(!plot.place(2).has_succeeded);
    assert!(!plot.place_at(0, [8, 60, 8], 1).has_succeeded);
}

#[test]
fn vines_hang_from_what_they_may_and_follow_the_one_above() {
    let plot = Plot::of(&[
        feature("vines", "can_place_on: '#minecraft:logs', max_length: 3"),
        feature("vines", "state: [{data: 'glow_lichen', weight: 1}], max_length: 9"),
        feature("vines", "block: 'vine', can_place_on: 'stone'"),
        "'vines'".into(),
    ]);
    let plot = plot.fill([9, 14, 8], [9, 14, 8], "oak_log");
    let place = |index| plot.place_at(index, [8, 14, 8], 1);
    assert_eq!(place(0).all("vine[east=true,up=false]"), [[8, 12, 8], [8, 13, 8], [8, 14, 8]]);
    assert_eq!(place(1).count("glow_lichen[east=true]"), 5);
    assert!(!place(2).has_succeeded);
    assert_eq!(place(3).all("vine[east=true]"), [[8, 14, 8]]);
    assert_eq!(plot.place_at(0, [9, 13, 8], 1).all("vine[up=true]"), [[9, 13, 8]]);
}

#[test]
fn large_dripstone_grows_two_cones_with_the_profile_of_its_formula() {
    let cones = |anchors, wind| {
        let config = format!(
            "state_provider: {}, replaceable_blocks: '{anchors}', column_radius: 3, height_scale: 1, stalactite_bluntness: 0.5,
            stalagmite_bluntness: 0.5, wind_speed: {wind}, max_column_radius_to_cave_height_ratio: 0.5,
            min_radius_for_wind: 0, min_bluntness_for_wind: 0",
            state("packed_ice")
        );
        feature("large_dripstone", config)
    };
    let plot =
        Plot::of(&[cones("stone", 0), cones("dirt", 0), cones("stone", 1), "'large_dripstone'".into()]);
    let plot = plot.cave("stone", 11, 16);
    let both = plot.place_at(0, [8, 18, 8], 1);
    // With u = 0.064 a cone is 6 high, or 4 or 5 if it is cut, and it has backed one block into the rock.
    let axis: Vec<_> =
        both.all("packed_ice").into_iter().filter(|at| [at[0], at[2]] == [8, 8]).map(|at| at[1]).collect();
    assert!(
        [10, 11, 12, 23, 24, 25].iter().all(|y| axis.contains(y))
            && axis.iter().all(|y| !(15..=20).contains(y)),
        "{axis:?}"
    );
    let [low, high] = both.extent();
    assert!([low[1], high[1]] == [10, 25] && low[0] >= 5 && high[0] <= 11, "only air is overwritten");
    assert!(!plot.place_at(1, [8, 18, 8], 1).has_succeeded);
    let [low, high] = plot.place_at(2, [8, 18, 8], 1).extent();
    assert!((high[0] - low[0]).max(high[2] - low[2]) > 10, "the wind shears it");
    assert_eq!(plot.place_at(3, [8, 18, 8], 1).names(), "dripstone_block");
    let plot = plot.fill([30, 0, 0], [47, 30, 20], "stone").fill([31, 10, 1], [47, 25, 19], "air");
    let [low, high] = plot.place_at(2, [42, 18, 8], 1).extent();
    assert!(
        low[0] >= 37 && low[2] >= 3 && high[2] <= 13,
        "there is less wind 5 blocks from the limit of reach"
    );
    assert!(!plot.cave("stone", 11, 3).place(0).has_succeeded);
}

#[test]
fn a_bad_optional_field_takes_its_default_with_a_warning() {
    let well = feature("well", "suspicious_block_placements: 9, slab_provider: 'slab'");
    let plot = Plot::of_placed(&TestServer::stopped(""), &[format!("{{feature: {well}, placement: []}}")]);
    assert!(
        plot.problems.len() == 2 && plot.problems.iter().all(|own| own.starts_with("Warning")),
        "{:?}",
        plot.problems
    );
    assert_eq!(["suspicious_sand", "sandstone_slab"].map(|name| plot.place(0).count(name)), [2, 12]);
}
