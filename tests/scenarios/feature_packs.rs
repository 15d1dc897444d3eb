//! Features in data packs: biomes' lists, modifiers, faults, and the real packs of the corpus.

use std::collections::BTreeMap;

use skyholm_data::registry::{self, DimensionKind};
use skyholm_data::{BlockPos, BlockState, ChunkPos};
use skyholm_formats::pack::Level;
use skyholm_world::area::chunks_around;
use skyholm_world::generation::{Realm, Recipe, Selection};

use crate::harness::{Plot, TestServer, census, corpus, files_under, one_block, placed_block, structure};

const HOME: ChunkPos = ChunkPos { x: 0, z: 0 };
const GRASS: [(BlockState, u32); 1] = [(BlockState::GRASS_BLOCK, 4)];

fn at_height(name: &str, y: i32) -> String {
    placed_block(name, &format!("{{type: 'height_range', height: {{absolute: {y}}}}}, {{type: 'biome'}}"))
}

fn with_files(files: &[(&str, &str)]) -> TestServer {
    let server = TestServer::stopped("");
    for (name, text) in files {
        let (kind, id) = name.split_once(' ').unwrap();
        let (namespace, path) = id.split_once(':').unwrap_or(("test", id));
        let folder = match kind {
            "modifier" => "lithostitched/worldgen_modifier".into(),
            "forge" => "forge/biome_modifier".into(),
            "biome" => "worldgen/biome".into(),
            kind => format!("worldgen/{kind}_feature"),
        };
        server.write(&format!("datapacks/test/data/{namespace}/{folder}/{path}.json"), text);
    }
    server
}

fn adding(biomes: &str, features: &str, rest: &str) -> String {
    format!(
        "{{type: 'lithostitched:add_features', biomes: {biomes}, features: {features}, step: 'vegetal_decoration', {rest}}}"
    )
}

fn names(realm: &Realm) -> String {
    census(realm, [HOME])
        .into_keys()
        .filter(|name| !["air", "grass_block"].contains(name))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn modifiers_append_remove_stack_and_redirect_and_say_what_they_matched() {
    let [gold, iron, clay, sand] =
        [("gold_block", 1), ("iron_block", 2), ("clay", 3), ("sand", 4)].map(|(name, y)| at_height(name, y));
    let absent = "predicate: {type: 'lithostitched:all_of', predicates: [{type: 'lithostitched:mod_loaded', mod_id: 'quark'}]}";
    let server = with_files(&[
        ("placed gold", &gold),
        ("placed iron", &iron),
        ("placed clay", &clay),
        ("configured base", &one_block("bricks")),
        ("placed base", "{feature: 'test:base', placement: [{type: 'height_range', height: {absolute: 9}}]}"),
        ("forge a", "{type: 'forge:remove_features', biomes: 'desert', features: 'test:iron'}"),
        (
            "forge b",
            "{type: 'forge:add_features', biomes: '#c:desert', features: ['test:iron'], step: 'lakes'}",
        ),
        ("modifier c", &adding("['plains', 'desert']", "['test:gold', 'test:iron', 'test:clay']", "")),
        ("modifier d", &adding("'plains'", &sand, absent)),
        (
            "modifier e",
            "{type: 'lithostitched:redirect_feature', placed_feature: 'test:clay', redirect_to: 'test:base'}",
        ),
        (
            "modifier f",
            &format!(
                "{{type: 'lithostitched:stack_feature', base_feature: 'test:base', stacked_feature: {}}}",
                at_height("tuff", 7)
            ),
        ),
        ("modifier g", &adding("'#mod:bogs'", "'test:gold'", "")),
        // Trees of one biome in others, named by one string.
        ("modifier h", &adding("'savanna'", "'minecraft:trees_jungle'", "")),
    ]);
    let (plot, report) = (Plot::load(&server), server.check());
    assert_eq!(names(&plot.flat(&GRASS, "plains", &["test:*"])), "bricks gold_block iron_block tuff");
    assert_eq!(names(&plot.flat(&GRASS, "desert", &["test:*"])), "bricks gold_block tuff");
    assert_eq!(names(&plot.flat(&GRASS, "forest", &["test:*"])), "");
    let savanna = census(&plot.flat(&GRASS, "savanna", &["*"]), [HOME]);
    assert!(
        savanna.contains_key("jungle_log") && savanna.contains_key("grass"),
        "the biome's own features stay"
    );
    let matched: Vec<_> = report.matched.values().map(|own| own.split('(').next().unwrap()).collect();
    assert_eq!(
        matched,
        ["1 biome", "1 biome", "2 biome", "1 placed feature", "1 configured feature", "0 biome", "1 biome"]
    );
    assert_eq!(
        report.loaded["features"],
        BTreeMap::from([("configured", 1), ("modifiers", 7), ("placed", 4)])
    );
    assert!(
        matches!(&plot.problems[..], [tag, idle] if tag.contains("`#mod:bogs`") && idle.contains("g.json") && idle.contains("matches no biome"))
    );
}

#[test]
fn modifiers_apply_by_rising_priority_and_may_name_tags() {
    for (priority, last) in [(5, "iron_block"), (9, "gold_block")] {
        let server = with_files(&[
            ("placed gold", &at_height("gold_block", 1)),
            ("placed iron", &at_height("iron_block", 1)),
            ("modifier a", &adding("'plains'", "'#test:shiny'", &format!("priority: {priority}"))),
            ("modifier b", &adding("'plains'", "'test:iron'", "priority: 7")),
        ]);
        server.data("tags/worldgen/placed_feature/shiny", "{values: ['test:gold']}");
        assert_eq!(names(&Plot::load(&server).flat(&GRASS, "plains", &["test:*"])), last);
    }
}

#[test]
fn biomes_that_disagree_on_an_order_both_generate() {
    let list = |features| format!("{{features: [[], [], {features}]}}");
    let plot = Plot::load(&with_files(&[
        ("placed gold", &at_height("gold_block", 0)),
        ("placed iron", &at_height("iron_block", 0)),
        ("biome minecraft:crimson_forest", &list("['test:gold', 'test:iron']")),
        ("biome minecraft:nether_wastes", &list("['test:iron', 'test:gold']")),
        ("biome bog", &list("'test:gold'")),
    ]));
    assert_eq!(plot.problems, [""; 0]);
    assert_eq!(
        ["crimson_forest", "nether_wastes", "test:bog"].map(|biome| names(&plot.flat(&GRASS, biome, &["*"]))),
        ["iron_block", "gold_block", "gold_block"]
    );
    let kind = skyholm_data::registry::DimensionKind::Nether;
    let mut recipe = skyholm_world::generation::Recipe::natural(kind);
    recipe.features = skyholm_world::generation::Selection::new(true, ["test:*"]);
    let realm = plot.realm(&recipe, kind);
    let mut seen = BTreeMap::new();
    for at in (0..12).map(|x| ChunkPos::new(x * 20, 0)) {
        let chunk = realm.make(at).chunk;
        seen.insert(chunk.biome_name(BlockPos::default()).to_owned(), chunk.block(BlockPos::default()));
    }
    assert!(seen.len() > 2);
    for (biome, block) in seen {
        let is_listed = biome.ends_with("crimson_forest") || biome.ends_with("nether_wastes");
        assert_eq!(block, if is_listed { BlockState::IRON_BLOCK } else { BlockState::BEDROCK }, "{biome}");
    }
}

#[test]
fn a_fault_costs_only_its_part_and_is_reported_once() {
    let composite =
        |parts: &str| format!("{{type: 'lithostitched:composite', config: {{features: [{parts}]}}}}");
    let server = with_files(&[
        ("configured a", &composite(&format!("'test:b', 'test:lost', {}", at_height("gold_block", 1)))),
        ("placed b", "{feature: 'test:a', placement: []}"),
        ("configured c", "{type: 'mod:rock', config: {}}"),
        ("configured minecraft:oak", "{type: 'mod:rock', config: {}}"),
        ("configured slip", "{type: 'minecraft:random_pach', config: {}}"),
        ("placed d", &placed_block("sand", "{type: 'mod:filter'}")),
        ("placed e", &at_height("mod:willow_log", 2)),
        ("placed f", "{feature: 'test:lost', placement: [}"),
        (
            "modifier all",
            &adding(
                "'plains'",
                "[{feature: 'test:a', placement: []}, 'test:d', 'test:e', 'test:f', 'test:lost']",
                "",
            ),
        ),
        ("modifier odd", "{type: 'lithostitched:add_surface_rule'}"),
        ("modifier odder", "{type: 'lithostitched:add_surface_rule'}"),
    ]);
    let plot = Plot::of_placed(&server, &["{feature: 'oak', placement: []}"]);
    assert_eq!(names(&plot.flat(&GRASS, "plains", &["*test:*"])), "gold_block oak_log");
    assert_eq!(plot.place(0).names(), "dirt oak_leaves oak_log");
    let expected = [
        ("Warning", "modifier `lithostitched:add_surface_rule`"),
        ("Warning", "type of feature `mod:rock`"),
        ("Warning", "so the built-in feature stays"),
        ("Error", "in a circle: test:a, test:b, test:a"),
        ("Warning", "placed feature `test:lost`"),
        ("Error", "did you mean `random_patch`?"),
        ("Warning", "placement modifier `mod:filter`"),
        ("Warning", "oak_log stands in"),
        ("Error", "f.json:1: it cannot be read"),
    ];
    assert_eq!(plot.problems.len(), expected.len(), "{:#?}", plot.problems);
    for (level, text) in expected {
        assert!(
            plot.problems.iter().any(|own| own.starts_with(level) && own.contains(text)),
            "{text}: {:#?}",
            plot.problems
        );
    }
}

#[test]
fn work_that_multiplies_is_cut_short_and_the_next_feature_still_runs() {
    let counts = ["{type: 'count', count: 256}"; 8].join(",");
    let nested = (0..40).fold(one_block("dirt"), |inner, _| {
        format!("{{type: 'lithostitched:placed', config: {{feature: {inner}, placement: []}}}}")
    });
    let mut server = with_files(&[
        (
            "placed flood",
            &placed_block("dirt", &format!("{counts}, {{type: 'rarity_filter', chance: 2000000000}}")),
        ),
        ("placed gold", &at_height("gold_block", 1)),
        ("configured deep", &nested),
        ("modifier all", &adding("'plains'", "['test:flood', 'test:gold']", "")),
    ]);
    let plot = Plot::load(&server);
    assert!(
        matches!(&plot.problems[..], [only] if only.contains("deeper than the limit of 32")),
        "{:?}",
        plot.problems
    );
    assert_eq!(names(&plot.flat(&GRASS, "plains", &["test:*"])), "gold_block");
    server.expect_warning("The feature test:flood is past the limit of work");
}

#[test]
fn a_template_of_27_blocks_crosses_chunk_borders_whole_in_any_order() {
    let beam = "{type: 'lithostitched:structure_template', config: {template: 'test:beam', processors: 'empty', rotation: 'none'}}";
    let placement = "{type: 'rarity_filter', chance: 3}, {type: 'random_offset', xz_spread: 15, y_spread: 0},
        {type: 'height_range', height: {type: 'uniform', min_inclusive: {absolute: 0}, max_inclusive: {absolute: 0}}}";
    let server = with_files(&[
        ("placed beam", &format!("{{feature: {beam}, placement: [{placement}]}}")),
        ("modifier all", &adding("'plains'", "'test:beam'", "")),
    ]);
    let ends = [([0, 0, 0], "gold_block"), ([26, 1, 0], "iron_block")];
    server.write("datapacks/test/data/test/structures/beam.snbt", structure([27, 2, 1], &ends, ""));
    let (plot, forward) = (Plot::load(&server), chunks_around(HOME, 2).collect::<Vec<_>>());
    let mut beam_count = 0;
    for order in [forward.clone(), forward.into_iter().rev().collect()] {
        let realm = plot.flat(&[], "plains", &["test:*"]);
        let chunks: BTreeMap<_, _> = order.into_iter().map(|at| (at, realm.make(at).chunk)).collect();
        for (at, chunk) in chunks.iter().filter(|own| own.0.x <= 0) {
            let has_start = chunk.block([15, 0, 15].into()) == BlockState::GOLD_BLOCK;
            assert_eq!(
                has_start,
                chunks[&ChunkPos::new(at.x + 2, at.z)].block([9, 1, 15].into()) == BlockState::IRON_BLOCK
            );
            beam_count += usize::from(has_start);
        }
    }
    assert!(beam_count > 0 && beam_count % 2 == 0);
}

#[test]
fn every_real_pack_loads_and_each_of_its_features_is_placed() {
    // What cannot be placed grows only on a mod's blocks, or consists of files that the pack lacks.
    for (pack, counts, without_footing) in [
        ("reintegrated", [22, 11, 34], ""),
        ("not-just-biomes", [48, 48, 18], ""),
        ("sunlit-valley", [49, 51, 5], "glow_lichen"),
        ("regions-unexplored-sample", [3, 0, 0], "rock/group/tundra tree/group/mountains tree/group/tundra"),
        ("wiki-examples", [8, 0, 0], "composite select structure_template"),
    ] {
        let Some(folder) = corpus(&format!("features/{pack}")) else { return };
        let server = TestServer::stopped("");
        server.copy(&folder, "");
        let report = server.check();
        assert_eq!(report.at(Level::Error).map(ToString::to_string).collect::<Vec<_>>(), [""; 0]);
        assert_eq!(
            ["configured", "placed", "modifiers"].map(|kind| report.loaded["features"][kind]),
            counts,
            "{pack}"
        );
        let lacks_vanilla = report.problems.iter().filter(|own| own.message.contains("feature `minecraft:"));
        assert!(
            lacks_vanilla.clone().all(|own| own.message.contains("pale_garden")),
            "{:?}",
            lacks_vanilla.collect::<Vec<_>>()
        );
        let ids: Vec<_> = files_under(&folder)
            .into_iter()
            .filter_map(|(path, bytes)| usable_id(path.to_str()?, &bytes))
            .collect();
        let placed: Vec<_> = ids.iter().map(|id| format!("{{feature: '{id}', placement: []}}")).collect();
        // These tags come with the mods that the packs were made for.
        for (namespace, tag, blocks) in
            [("society", "skull_block", "'stone', 'basalt'"), ("chipped", "warped_roots", "'warped_roots'")]
        {
            server.write(
                &format!("datapacks/test/data/{namespace}/tags/blocks/{tag}.json"),
                format!("{{values: [{blocks}]}}"),
            );
        }
        // Its usual stand-in is the very block that it replaces.
        server.write("config/stand-ins.json5", "{blocks: {'chipped:overgrown_pumpkin': 'carved_pumpkin'}}");
        let (mut plot, mut waiting) = (Plot::of_placed(&server, &placed), Vec::from_iter(0..ids.len()));
        for (scene, origin) in SCENES {
            plot = if waiting.is_empty() { plot } else { scene(plot) };
            waiting.retain(|&index| (0..3).all(|seed| plot.place_at(index, origin, seed).changes.is_empty()));
        }
        let left: Vec<_> = waiting.into_iter().map(|index| ids[index].split_once(':').unwrap().1).collect();
        assert_eq!(left.join(" "), without_footing, "{pack}");
    }
}

/// The kinds of ground that the corpus's features ask for, each with where to start on it.
const SCENES: [(fn(Plot) -> Plot, [i32; 3]); 9] = [
    (|plot| plot.field("grass_block"), Plot::ORIGIN),
    (
        |plot| plot.fill([-4, 0, -4], [20, 9, 20], "granite").fill([9, 10, 8], [9, 12, 8], "crimson_stem"),
        Plot::ORIGIN,
    ),
    (|plot| plot.field("warped_nylium").fill([9, 10, 8], [9, 12, 8], "warped_stem"), Plot::ORIGIN),
    (|plot| plot.cave("stone", 6, 5), [8, 14, 8]),
    (|plot| plot.cave("basalt", 6, 2), Plot::ORIGIN),
    (|plot| plot.cave("stone_bricks", 0, 0).fill([6, 10, 6], [10, 14, 10], "cave_air"), [8, 14, 8]),
    (|plot| plot.field("dirt").fill([6, 10, 6], [10, 10, 10], "pumpkin"), Plot::ORIGIN),
    (|plot| plot.cave("stone", 0, 1).fill([8, 10, 8], [20, 11, 8], "air"), Plot::ORIGIN),
    (|plot| plot.field("sand").fill([-4, 10, -4], [20, 12, 20], "water"), Plot::ORIGIN),
];

/// The id of a configured feature for 1.20.1 that needs no other mod's code.
fn usable_id(path: &str, bytes: &[u8]) -> Option<String> {
    let (namespace, name) = path.split_once("/data/")?.1.split_once("/worldgen/configured_feature/")?;
    let text = String::from_utf8_lossy(bytes).replace(' ', "");
    let needs_mod = text.contains("\"type\":\"njb:") || text.contains("\"type\":\"quark:");
    (!needs_mod && !path.contains("overlay") && !namespace.contains('/'))
        .then(|| format!("{namespace}:{}", name.trim_end_matches(".json")))
}

#[test]
fn a_feature_with_no_test_of_the_biome_runs_beside_a_biome_that_lists_it() {
    let server = with_files(&[
        ("placed loose", &placed_block("gold_block", "{type: 'height_range', height: {absolute: 9}}")),
        ("placed tested", &at_height("iron_block", 8)),
        ("modifier a", &adding("'plains'", "['test:loose', 'test:tested']", "")),
    ]);
    let mut recipe = Recipe::flat(&GRASS, "plains");
    (recipe.biome, recipe.biome_source) = (None, Recipe::OVERWORLD.into());
    recipe.features = Selection::new(true, ["test:*"]);
    let realm = Plot::load(&server).realm(&recipe, DimensionKind::Overworld);
    let is_plains = |at: ChunkPos| {
        realm.land().terrain.biome(BlockPos::new(at.x * 16, 0, at.z * 16)) == registry::plains()
    };
    let find = |wanted: [bool; 2]| {
        let mut all = chunks_around(HOME, 100);
        all.find(|&at| wanted == [is_plains(at), chunks_around(at, 1).any(is_plains)]).unwrap()
    };
    let marks = [[true, true], [false, true], [false, false]].map(find).map(|at| {
        let found = census(&realm, [at]);
        ["gold_block", "iron_block"].map(|name| found.contains_key(name))
    });
    assert_eq!(marks, [[true, true], [true, false], [false, false]]);
}
