//! Vanilla's types of feature, each by the blocks that it places.

use std::collections::BTreeSet;

use skyholm_data::{BlockPos, BlockPosExt, BlockStateExt, CompoundExt, PropName};

use crate::harness::{Outcome, Plot, TestServer, feature, one_block, placed_block, state};

const IN_AIR: &str = "{type: 'block_predicate_filter', predicate: {type: 'matching_blocks', blocks: 'air'}}";

fn built_in(ids: &str) -> Plot {
    Plot::of(&ids.split(' ').map(|id| format!("'{id}'")).collect::<Vec<_>>())
}

fn tree(trunk: &str, foliage: &str, rest: &str) -> String {
    let materials =
        format!("trunk_provider: {}, foliage_provider: {}", state("oak_log"), state("oak_leaves"));
    let trunk = format!("{{height_rand_a: 0, height_rand_b: 0, {trunk}}}");
    let size = "minimum_size: {type: 'two_layers_feature_size'}";
    feature(
        "tree",
        format!("{materials}, trunk_placer: {trunk}, foliage_placer: {{{foliage}}}, {size}, {rest}"),
    )
}

#[test]
fn a_single_block_needs_its_ground_and_a_tall_plant_gets_both_halves() {
    let plot = Plot::of(&["poppy", "peony", "cactus", "dead_bush", "spore_blossom"].map(one_block));
    assert_eq!(plot.place(0).all("poppy"), [Plot::ORIGIN]);
    assert_eq!(
        ["peony[half=lower]", "peony[half=upper]"].map(|own| plot.place(1).all(own)),
        [[[8, 10, 8]], [[8, 11, 8]]]
    );
    let stays = |plot: &Plot| [0, 1, 2, 3, 4].map(|index| plot.place(index).has_succeeded);
    assert_eq!(stays(&plot), [true, true, false, true, false]);
    let plot = plot.field("sand");
    assert_eq!(stays(&plot), [false, false, true, true, false]);
    assert_eq!(stays(&plot.cave("stone", 2, 1)), [false, false, false, false, true]);
}

#[test]
fn patches_strew_their_feature_within_their_spread() {
    let ground = |kind, surface, plant| {
        let config = format!(
            "surface: '{surface}', xz_radius: 2, extra_edge_column_chance: 0, vertical_range: 3, replaceable: '#moss_replaceable',
            ground_state: {}, depth: 2, extra_bottom_block_chance: 0, vegetation_chance: 1, vegetation_feature: {}",
            state("clay"),
            placed_block(plant, "")
        );
        feature(kind, config)
    };
    let strewn = |kind| {
        feature(
            kind,
            format!("tries: 999, xz_spread: 2, y_spread: 1, feature: {}", placed_block("poppy", IN_AIR)),
        )
    };
    let plot = Plot::of(&[
        strewn("random_patch"),
        strewn("flower"),
        ground("vegetation_patch", "floor", "moss_carpet"),
        ground("vegetation_patch", "ceiling", "hanging_roots"),
        ground("waterlogged_vegetation_patch", "floor", "big_dripleaf"),
        strewn("no_bonemeal_flower"),
    ]);
    for patch in [0, 1, 5].map(|index| plot.place(index)) {
        assert_eq!((patch.count("poppy"), patch.extent()), (25, [[6, 10, 6], [10, 10, 10]]));
    }
    let plot = plot.cave("stone", 9, 4);
    let [floor, ceiling, pool] = [2, 3, 4].map(|index| plot.place_at(index, [8, 11, 8], 1));
    assert_eq!(
        (floor.count("clay"), floor.count("moss_carpet"), floor.extent()),
        (50, 25, [[6, 8, 6], [10, 10, 10]])
    );
    assert_eq!((ceiling.count("hanging_roots"), ceiling.extent()), (25, [[6, 13, 6], [10, 15, 10]]));
    assert_eq!((pool.count("big_dripleaf[waterlogged=true]"), pool.extent()), (25, [[6, 8, 6], [10, 9, 10]]));
}

#[test]
fn a_blocked_column_is_shortened_from_the_end_that_has_no_priority() {
    let layers =
        format!("[{{height: 3, provider: {}}}, {{height: 2, provider: {}}}]", state("dirt"), state("sand"));
    let column = |keeps_tip| {
        let allowed = "allowed_placement: {type: 'matching_blocks', blocks: 'air'}";
        feature(
            "block_column",
            format!("direction: 'up', layers: {layers}, {allowed}, prioritize_tip: {keeps_tip}"),
        )
    };
    let plot = Plot::of(&[column(true), column(false)]);
    let counts = |built: Outcome| [built.count("dirt"), built.count("sand")];
    assert_eq!(plot.place(0).all("sand"), [[8, 13, 8], [8, 14, 8]]);
    let plot = plot.cave("stone", 1, 5);
    assert_eq!([counts(plot.place(0)), counts(plot.place(1))], [[2, 2], [3, 1]]);
}

#[test]
fn selectors_roll_in_order_or_pick_evenly() {
    let [gold, iron, dirt] = ["gold_block", "iron_block", "dirt"].map(|name| placed_block(name, ""));
    let rolled = |first, second| {
        let entries =
            format!("[{{chance: {first}, feature: {gold}}}, {{chance: {second}, feature: {iron}}}]");
        feature("random_selector", format!("features: {entries}, default: {dirt}"))
    };
    let plot = Plot::of(&[
        rolled(1, 1),
        rolled(0, 1),
        rolled(0, 0),
        feature("simple_random_selector", format!("features: [{gold}, {iron}, {dirt}]")),
        feature("random_boolean_selector", format!("feature_true: {gold}, feature_false: {iron}")),
    ]);
    assert_eq!([0, 1, 2].map(|index| plot.place(index).names()), ["gold_block", "iron_block", "dirt"]);
    let variety = |index| {
        (0..20).map(|seed| plot.place_at(index, Plot::ORIGIN, seed).names()).collect::<BTreeSet<_>>().len()
    };
    assert_eq!([variety(3), variety(4)], [3, 2]);
}

#[test]
fn disks_ores_and_springs_replace_only_their_targets() {
    let rule = format!(
        "{{if_true: {{type: 'matching_blocks', offset: [0, 1, 0], blocks: 'air'}}, then: {}}}",
        state("sand")
    );
    let disk = format!(
        "state_provider: {{fallback: {}, rules: [{rule}]}}, target: {{type: 'solid'}}, radius: 2, half_height: 2",
        state("clay")
    );
    let ore = |kind, chance| {
        let target = "{target: {predicate_type: 'tag_match', tag: 'minecraft:base_stone_overworld'}, state: {Name: 'iron_ore'}}";
        feature(kind, format!("size: 33, discard_chance_on_air_exposure: {chance}, targets: [{target}]"))
    };
    let all = [
        feature("disk", disk),
        ore("ore", 0),
        ore("ore", 1),
        ore("scattered_ore", 0),
        feature("spring_feature", "state: {Name: 'water'}, valid_blocks: 'stone'"),
        "'lake_lava'".into(),
    ];
    let plot = Plot::of(&all).field("stone");
    let disk = plot.place(0);
    assert_eq!((disk.count("sand"), disk.count("clay"), disk.extent()), (13, 13, [[6, 8, 6], [10, 9, 10]]));
    assert_eq!([1, 2].map(|index| plot.place(index).extent()[1][1]), [9, 8]);
    assert_eq!(plot.place_at(3, [8, 5, 8], 1).names(), "iron_ore");
    let lake = plot.place(5);
    assert!(
        lake.count("lava") > 20 && lake.all("lava").iter().all(|at| at[1] <= 9) && lake.count("cave_air") > 0
    );
    let plot = plot.cave("stone", 1, 3);
    let spring = plot.place_at(4, [10, 11, 8], 1);
    assert_eq!((spring.all("water"), spring.leftovers.springs.len()), (vec![[10, 11, 8]], 1));
    assert!(!plot.place_at(4, [12, 11, 8], 1).has_succeeded);
    assert!(!plot.void().place(5).has_succeeded);
}

#[test]
fn a_tree_has_its_trunk_its_crown_and_needs_room() {
    let (straight, blob) = (
        "type: 'straight_trunk_placer', base_height: 5",
        "type: 'blob_foliage_placer', radius: 2, offset: 0, height: 3",
    );
    let decorators = format!(
        "decorators: [{{type: 'beehive', probability: 1}}, {{type: 'leave_vine', probability: 1}}, {{type: 'attached_to_leaves',
        probability: 1, exclusion_radius_xz: 9, exclusion_radius_y: 9, required_empty_blocks: 1, directions: ['up'], block_provider: {}}}]",
        state("glowstone")
    );
    let plot = Plot::of(&[
        tree(straight, blob, ""),
        tree(straight, blob, &format!("{decorators}, force_dirt: true, dirt_provider: {}", state("mud"))),
        tree(
            "type: 'straight_trunk_placer', base_height: 1",
            "type: 'bush_foliage_placer', radius: 2, offset: 1, height: 2",
            "",
        ),
    ]);
    let oak = plot.place(0);
    assert_eq!(oak.all("oak_log"), [10, 11, 12, 13, 14].map(|y| [8, y, 8]));
    assert_eq!((oak.all("dirt"), oak.extent()), (vec![[8, 9, 8]], [[6, 9, 6], [10, 15, 10]]));
    let layer = |y| oak.all("oak_leaves").iter().filter(|at| at[1] == y).count();
    assert!(
        layer(15) == 5 && (4..=8).contains(&layer(14)) && (20..=24).contains(&layer(13)) && layer(11) == 0
    );
    let decorated = plot.place(1);
    let nest = decorated.all("bee_nest")[0];
    assert!(nest[1] == 11 && (2..=3).contains(&decorated.nbt(nest).children("Bees").len()));
    assert!(decorated.count("vine") > 40 && decorated.count("glowstone") == 1 && decorated.count("mud") == 1);
    assert_eq!(plot.place(2).extent(), [[5, 9, 5], [11, 12, 11]]);
    assert!(!plot.fill([9, 13, 8], [9, 13, 8], "stone").place(0).has_succeeded);
}

#[test]
fn a_trunk_gets_vines_and_cocoa() {
    let crown = "type: 'blob_foliage_placer', radius: 0, offset: 0, height: 0";
    let decorated = |decorator| {
        tree(
            "type: 'straight_trunk_placer', base_height: 9",
            crown,
            &format!("decorators: [{{{decorator}}}]"),
        )
    };
    let plot = Plot::of(&[decorated("type: 'trunk_vine'"), decorated("type: 'cocoa', probability: 1")]);
    let vines = plot.place(0);
    // Two in three of its 36 sides.
    assert!((15..=33).contains(&vines.count("vine")));
    assert!(vines.all("vine[east=true]").iter().all(|at| [at[0], at[2]] == [7, 8]));
    let pods: Vec<_> = (0..4).flat_map(|seed| plot.place_at(1, Plot::ORIGIN, seed).all("cocoa")).collect();
    assert!(
        !pods.is_empty() && pods.iter().all(|at| at[1] <= 12 && (at[0] - 8).abs() + (at[2] - 8).abs() == 1)
    );
}

#[test]
fn a_long_bough_is_not_cut_at_a_border() {
    let server = TestServer::stopped("level-type=flat");
    let crown = "type: 'blob_foliage_placer', radius: 0, offset: 0, height: 0";
    let bent = tree("type: 'bending_trunk_placer', base_height: 3, bend_length: 28", crown, "");
    server.data("worldgen/configured_feature/bent", &bent);
    let mut server = server.started();
    server.join("Ada");
    server.run("place feature test:bent 8 -60 8");
    server.wait_for([8, -60, 8], "oak_log");
    let ends = [[36, 8], [-20, 8], [8, 36], [8, -20]];
    assert!(ends.iter().any(|&[x, z]| server.count_blocks([x, -60, z], [x, -55, z], "oak_log") == 1));
}

#[test]
fn lichen_searches_as_far_as_its_range() {
    let lichen = |range| {
        let config =
            format!("search_range: {range}, can_place_on_floor: true, can_be_placed_on: 'grass_block'");
        feature("multiface_growth", config)
    };
    let plot = Plot::of(&[lichen(19), lichen(20)]);
    assert_eq!(
        [0, 1].map(|index| plot.place_at(index, [8, 30, 8], 1).name_at(Plot::ORIGIN)),
        ["air", "glow_lichen"]
    );
}

#[test]
fn every_kind_of_tree_has_leaves_at_their_true_distance_from_wood() {
    let kinds = [
        ("oak", "dirt oak_leaves oak_log"),
        ("fancy_oak", "dirt oak_leaves oak_log"),
        ("spruce", "dirt spruce_leaves spruce_log"),
        ("pine", "dirt spruce_leaves spruce_log"),
        ("mega_spruce", "podzol spruce_leaves spruce_log"),
        ("mega_jungle_tree", "dirt jungle_leaves jungle_log vine"),
        ("acacia", "acacia_leaves acacia_log dirt"),
        ("dark_oak", "dark_oak_leaves dark_oak_log dirt"),
        ("cherry", "cherry_leaves cherry_log dirt"),
        ("azalea_tree", "azalea_leaves flowering_azalea_leaves oak_log rooted_dirt"),
        ("mangrove", "mangrove_leaves mangrove_log mangrove_propagule mangrove_roots moss_carpet vine"),
    ];
    let plot = built_in(&kinds.map(|kind| kind.0).join(" "));
    for (index, (id, names)) in kinds.into_iter().enumerate() {
        let tree = plot.place(index);
        assert_eq!(tree.names(), names, "{id}");
        let distance_at = |at: BlockPos| match tree.changes.get(&<[i32; 3]>::from(at)) {
            Some(state) if state.to_kind().to_str().ends_with("_log") => 0,
            Some(state) if state.get(PropName::Distance).is_some() => state.number(PropName::Distance),
            _ => 7,
        };
        let leaves: Vec<BlockPos> = tree
            .changes
            .iter()
            .filter(|own| own.1.get(PropName::Distance).is_some())
            .map(|own| (*own.0).into())
            .collect();
        assert!(leaves.len() >= 15, "{id}");
        for at in leaves {
            assert_eq!(
                Some(distance_at(at) - 1),
                at.around().map(distance_at).into_iter().min(),
                "{id} {at:?}"
            );
            assert!(distance_at(at) < 7);
        }
    }
}

#[test]
fn caves_get_lichen_roots_dripstone_geodes_and_glowstone() {
    let plot = built_in(
        "glow_lichen rooted_azalea_tree pointed_dripstone dripstone_cluster amethyst_geode glowstone_extra weeping_vines",
    );
    let plot = plot.cave("stone", 9, 8).fill([-4, 30, -4], [20, 30, 20], "grass_block");
    let lichen = plot.place_at(0, [8, 17, 8], 1);
    assert!(lichen.all("glow_lichen[up=true]").contains(&[8, 17, 8]) && lichen.changes.len() <= 2);
    assert!(!plot.place(0).has_succeeded, "it does not grow on floors");
    let azalea = plot.place_at(1, [8, 17, 8], 1);
    assert!(azalea.all("oak_log").contains(&[8, 31, 8]) && azalea.count("rooted_dirt") > 50);
    assert!(azalea.count("hanging_roots") > 0 && azalea.all("hanging_roots").iter().all(|at| at[1] == 17));
    assert_eq!(plot.place(2).names(), "dripstone_block pointed_dripstone");
    assert_eq!(plot.place(3).names(), "dripstone_block pointed_dripstone water");
    let plot = plot.cave("stone", 0, 0);
    let geode = plot.place_at(4, [8, 20, 8], 1);
    assert!(
        ["air", "amethyst_block", "budding_amethyst", "calcite", "smooth_basalt"]
            .iter()
            .all(|name| geode.count(name) > 0)
    );
    let plot = plot.cave("netherrack", 9, 12);
    assert!(plot.place_at(5, [8, 21, 8], 1).count("glowstone") > 5);
    assert_eq!(
        plot.place_at(6, [8, 21, 8], 1).names(),
        "nether_wart_block weeping_vines weeping_vines_plant"
    );
}

#[test]
fn each_coral_has_its_shape_and_only_a_wild_fungus_may_be_thick() {
    let mut all =
        ["coral_tree", "coral_claw", "coral_mushroom", "no_op"].map(|kind| feature(kind, "")).to_vec();
    all.extend(["'warped_fungus'".into(), "'warped_fungus_planted'".into()]);
    let plot = Plot::of(&all).field("warped_nylium");
    let is_thick =
        |index, seed| plot.place_at(index, Plot::ORIGIN, seed).name_at([9, 10, 8]) == "warped_stem";
    assert_eq!([4, 5].map(|index| (0..60).any(|seed| is_thick(index, seed))), [true, false]);
    assert!(!plot.place(0).has_succeeded, "coral needs water");
    assert!(plot.place(3).has_succeeded && plot.place(3).changes.is_empty());
    let plot = plot.fill([-4, 10, -4], [20, 20, 20], "water");
    for (index, is_hollow) in [(0, false), (1, false), (2, true)] {
        let coral = plot.place(index);
        let blocks = coral.changes.values().filter(|own| own.to_kind().to_str().ends_with("_coral_block"));
        assert!(blocks.count() >= 5);
        assert!(coral.name_at(Plot::ORIGIN).ends_with("_coral_block") || is_hollow);
        assert!(!coral.name_at([8, 11, 8]).ends_with("_block") || !is_hollow);
    }
}

#[test]
fn the_other_types_build_with_their_own_blocks() {
    let cases = [
        ("grass_block", "huge_red_mushroom", "mushroom_stem red_mushroom_block"),
        ("grass_block", "huge_brown_mushroom", "brown_mushroom_block mushroom_stem"),
        ("grass_block", "bamboo_no_podzol", "bamboo"),
        ("grass_block", "forest_rock", "mossy_cobblestone"),
        ("grass_block", "pile_hay", "hay_block"),
        ("snow_block", "ice_spike", "packed_ice"),
        ("warped_nylium", "warped_fungus", "shroomlight warped_stem warped_wart_block"),
        ("warped_nylium", "nether_sprouts", "nether_sprouts"),
        ("warped_nylium", "twisting_vines", "twisting_vines twisting_vines_plant"),
        ("netherrack", "delta", "lava magma_block"),
        ("netherrack", "small_basalt_columns", "basalt"),
        ("netherrack", "blackstone_blobs", "blackstone"),
        ("end_stone", "chorus_plant", "chorus_flower chorus_plant"),
        ("end_stone", "end_island", "end_stone"),
        ("end_stone", "end_gateway_return", "air bedrock end_gateway"),
    ];
    let mut plot = built_in(
        &(cases.map(|case| case.1).join(" ")
            + " basalt_pillar kelp seagrass_tall sea_pickle warm_ocean_vegetation"),
    );
    for (index, (ground, id, names)) in cases.into_iter().enumerate() {
        plot = plot.fill([-4, 9, -4], [20, 9, 20], ground);
        let tries = [1, 2, 3].map(|seed| plot.place_at(index, Plot::ORIGIN, seed).names());
        let found: BTreeSet<_> = tries.iter().flat_map(|own| own.split_whitespace()).collect();
        assert_eq!(Vec::from_iter(found).join(" "), names, "{id}");
    }
    let (plot, next) = (plot.cave("netherrack", 5, 6), cases.len());
    let pillar = plot.place_at(next, [8, 15, 8], 1);
    assert!((10..=15).all(|y| pillar.name_at([8, y, 8]) == "basalt"));
    let plot = plot.field("sand").fill([-4, 10, -4], [20, 18, 20], "water");
    let kelp = plot.place(next + 1);
    assert!(
        kelp.all("kelp") == [kelp.extent()[1]]
            && kelp.extent()[0] == Plot::ORIGIN
            && kelp.extent()[1][1] < 18
    );
    assert!(
        plot.place(next + 2).names().ends_with("seagrass") && plot.place(next + 3).count("sea_pickle") > 10
    );
    assert!(plot.place(next + 4).names().contains("_coral_block"));
}
