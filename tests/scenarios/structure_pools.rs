//! What pools, processors, modifiers and data markers do in a generated structure.

use std::sync::Arc;

use rand::rngs::StdRng;
use skyholm::plugin::*;
use skyholm_data::turn::Turn;
use skyholm_data::{BlockPosExt, CompoundExt, Direction};
use skyholm_world::generation::{Canvas, Decorations, Decorator, Land};

use crate::harness::{Built, TestServer, meadow};

/// Has the feature `test:beam`, which reaches into the next chunks, and knows the marker `lamp`.
struct Joiner;

impl Decorations for Joiner {
    fn for_land(&self, _: &Arc<Land>) -> Option<Box<dyn Decorator>> {
        None
    }

    fn place_feature(&self, id: &str, canvas: &mut Canvas, origin: BlockPos, _: &mut StdRng) -> Option<bool> {
        let cells = (-16..=16).map(|step| origin.along(Direction::East, step));
        (id == "test:beam")
            .then(|| cells.for_each(|at| _ = canvas.set(at, BlockState::OAK_LOG)))
            .map(|()| true)
    }

    fn read_marker(&self, word: &str, canvas: &mut Canvas, position: BlockPos, _: Turn) -> bool {
        word == "lamp" && canvas.set(position, BlockState::GLOWSTONE)
    }
}

fn with_joiner(server: &TestServer) -> Built {
    let mut worldgen = server.worldgen();
    worldgen.decorations.push(Arc::new(Joiner));
    Built::around(&Built::realm(worldgen, &meadow(), DimensionKind::Overworld), 2)
}

fn socket(pool: &str) -> String {
    format!("jigsaw{{orientation:up_north}} {{target: 'bottom', pool: 'test:{pool}', final_state: 'bricks'}}")
}

fn foot(block: &str) -> String {
    format!("jigsaw{{orientation:down_north}} {{name: 'bottom', final_state: '{block}'}}")
}

/// The structure `test:row` has eight sockets for the pool `test:tops`. Its templates `gold` and `iron` fit them.
fn with_row(tops: &[&str], keys: &str) -> TestServer {
    let (server, socket) = (TestServer::on_meadow(""), socket("tops"));
    server.template("row", [8, 1, 1], &Vec::from_iter((0..8).map(|x| ([x, 0, 0], &*socket))), "");
    for name in ["gold", "iron"] {
        server.template(name, [1; 3], &[([0; 3], &foot(&format!("{name}_block")))], "");
    }
    server.pool_of("row", &["row"]).pool_of("tops", tops).site("row", keys);
    server
}

/// `test:gold` in one of Lithostitched's wrappers. `keys` begin with the rest of its type.
fn wrapped(keys: &str) -> String {
    format!(
        "{{element_type: 'lithostitched:{keys}, delegate: {{element_type: 'single_pool_element', location: 'test:gold'}}}}"
    )
}

fn metals(server: &TestServer) -> [usize; 2] {
    let built = server.built();
    ["gold_block", "iron_block"].map(|name| built.count(name))
}

#[test]
fn wrapped_elements_keep_to_their_counts_and_depths() {
    // Lithostitched counts the depth of the piece that an element would hang on, and the start's is 0.
    for (keys, others, expected) in [
        ("limited', limit: 3", &[][..], [3, 0]),
        ("guaranteed', count: 7, min_depth: 0", &["iron"; 40], [7, 1]),
        ("guaranteed', count: 7, min_depth: 1", &["iron"], [0, 8]),
        ("delegating', forced_count: 1", &["iron"; 40], [1, 7]),
        ("delegating', max_count: 2, allowed_depth: [0, 0]", &[], [2, 0]),
        ("delegating', allowed_depth: {min_inclusive: 1}", &[], [0, 0]),
    ] {
        assert_eq!(metals(&with_row(&[&[&*wrapped(keys)], others].concat(), "")), expected, "{keys}");
    }
}

#[test]
fn elements_with_one_name_share_a_count_and_a_list_unwraps_its_own() {
    let named = wrapped("delegating', name: 'test:metal', max_count: 3");
    assert_eq!(metals(&with_row(&[&named, &named.replace("gold", "iron")], "")).iter().sum::<usize>(), 3);
    let list = |count| {
        let all = vec![wrapped("limited', limit: 1"); count].join(",");
        with_row(&[&format!("{{element_type: 'list_pool_element', elements: [{all}]}}")], "")
    };
    assert_eq!(metals(&list(1)), [8, 0]);
    assert!(matches!(&list(70).problems()[..], [only] if only.contains("limit of 64")));
}

#[test]
fn a_condition_is_asked_of_the_cell_in_front_of_each_connector() {
    let test = |rest: &str| format!("{{type: 'lithostitched:{rest}}}");
    let height = |kind, rest| test(&format!("height_filter', range_type: '{kind}', {rest}"));
    let [plains, desert] = ["plains", "desert"].map(|name| test(&format!("in_biome', biomes: '{name}'")));
    let both = |kind| test(&format!("{kind}, conditions: [{plains}, {desert}]"));
    let grid = |radius, count| {
        test(&format!(
            "grid', radius: {radius}, distance_between_points: 4, allowed_count: {count}, condition: {plains}"
        ))
    };
    let level = height("absolute", "permitted_range: -48");
    // The row lies in the ground, so each cell is the first free one of its column.
    for (condition, count, problem) in [
        (plains.clone(), 8, None),
        (desert.clone(), 0, None),
        (format!("[{level}, {}]", test("true'")), 8, None),
        (test(&format!("offset', offset: [0, 1, 0], condition: {level}")), 0, None),
        (height("absolute", "heightmap: 'OCEAN_FLOOR_WG', permitted_range: [-48, 0]"), 8, None),
        (height("heightmap_relative", "heightmap: 'OCEAN_FLOOR_WG', permitted_range: 0"), 8, None),
        (test(&format!("not', condition: {desert}")), 8, None),
        (both("all_of'"), 0, None),
        (both("any_of'"), 8, None),
        (both("multiple_of', allowed_count: 1"), 8, None),
        (grid(4, 9), 8, None),
        (grid(4, 8), 0, None),
        (grid(1000, 9), 0, Some("limit of 1024")),
        (test("sample_density'"), 0, Some("no placement condition `lithostitched:sample_density`")),
    ] {
        let server = with_row(&[&wrapped(&format!("delegating', condition: {condition}"))], "");
        if let Some(text) = problem {
            assert!(matches!(&server.problems()[..], [only] if only.contains(text)), "{condition}");
        }
        assert_eq!(metals(&server), [count, 0], "{condition}");
    }
}

#[test]
fn priorities_say_which_connector_and_which_piece_go_first() {
    let with_key = |text: String, key: &str| text.replace("{target", &format!("{{{key}, target"));
    for (key, first) in [("selection_priority: 1", "tops"), ("placement_priority: 1", "stems")] {
        for favoured in [0, 3] {
            let server = with_row(&[&wrapped("limited', limit: 1")], "start_jigsaw_name: 'mark'");
            let (plain, special) = (socket(first), with_key(socket(first), key));
            let mark = "jigsaw{orientation:down_north} {name: 'mark'}";
            let mut row =
                Vec::from_iter((0..8).map(|x| ([x, 0, 0], if x == favoured { &*special } else { &*plain })));
            row.push(([8, 0, 0], mark));
            server.template("row", [9, 1, 1], &row, "").pool_of("stems", &["stem"]);
            server.template("stem", [1, 2, 1], &[([0; 3], &foot("stone")), ([0, 1, 0], &socket("tops"))], "");
            let [gold] = server.built().find("gold_block")[..] else { panic!("{key}") };
            assert_eq!(gold.x.abs() + gold.z.abs(), 8 - favoured, "{key}");
        }
    }
}

#[test]
fn an_empty_pool_is_reported_and_its_fallback_is_not_used() {
    let server = with_row(&[], "");
    server
        .data("worldgen/template_pool/tops", "{fallback: 'test:spare', elements: []}")
        .pool_of("spare", &["gold"]);
    assert!(matches!(&server.problems()[..], [only] if only.contains("nothing is joined")));
    assert_eq!(metals(&server), [0, 0]);
}

#[test]
fn a_final_state_of_a_later_game_or_a_mod_leaves_no_hole() {
    for (name, expected) in [("short_grass", "grass"), ("mod:fir_planks", "oak_planks")] {
        let server = with_row(&["gold"], "");
        assert_eq!(server.template("gold", [1; 3], &[([0; 3], &foot(name))], "").built().count(expected), 8);
    }
}

#[test]
fn a_cap_within_another_processor_is_reported_and_changes_nothing() {
    let swap = "{processor_type: 'lithostitched:block_swap', blocks: {gold_block: 'iron_block'}}";
    let nested = format!(
        "gold, processors: [{{processor_type: 'lithostitched:condition', if_true: [], \
         then: {{processor_type: 'capped', limit: 0, delegate: {swap}}}}}]"
    );
    let server = with_row(&[&nested], "");
    assert!(matches!(&server.problems()[..], [only] if only.contains("within another")));
    assert_eq!(metals(&server), [8, 0]);
}

#[test]
fn a_feature_that_is_written_in_place_grows_and_its_faults_are_found_at_load() {
    let element = |kind| {
        let config = "{to_place: {type: 'simple_state_provider', state: {Name: 'gold_block'}}}";
        let feature = format!("{{feature: {{type: '{kind}', config: {config}}}, placement: []}}");
        format!("{{element_type: 'feature_pool_element', feature: {feature}}}")
    };
    let server = with_row(&[&element("simple_block")], "");
    assert_eq!((server.problems().len(), metals(&server)), (0, [8, 0]));
    drop(server);
    let server = with_row(&[&element("mod:unheard")], "");
    assert!(
        matches!(&server.problems()[..], [only] if only.contains("tops.json") && only.contains("mod:unheard"))
    );
    assert_eq!(metals(&server), [0, 0]);
}

#[test]
fn an_alias_is_drawn_once_for_a_whole_start() {
    let direct = |name| format!("{{type: 'direct', alias: 'test:tops', target: 'test:{name}'}}");
    let choice = |gold, iron| format!("[{{data: {gold}, weight: 1}}, {{data: {iron}, weight: 1}}]");
    let random =
        format!("{{type: 'random', alias: 'test:tops', targets: {}}}", choice("'test:gold'", "'test:iron'"));
    let [gold, iron] = ["gold", "iron"].map(|name| format!("[{}]", direct(name)));
    let group = format!("{{type: 'random_group', groups: {}}}", choice(&gold, &iron));
    for (alias, expected) in
        [(direct("iron"), &[[0, 8]][..]), (random, &[[0, 8], [8, 0]]), (group, &[[0, 8], [8, 0]])]
    {
        let server = with_row(&[], &format!("pool_aliases: [{alias}]"));
        std::fs::remove_file(server.path("datapacks/test/data/test/worldgen/template_pool/tops.json"))
            .unwrap();
        server.pool_of("gold", &["gold"]).pool_of("iron", &["iron"]);
        assert_eq!(server.problems(), [""; 0]);
        let realm = Built::realm(server.worldgen(), &meadow(), DimensionKind::Overworld);
        let starts = (0..12).map(|region| Built::whole(&realm, "test:row", ChunkPos::new(32 * region, 0)));
        let counts = starts.map(|built| ["gold_block", "iron_block"].map(|name| built.count(name)));
        assert!(counts.collect::<std::collections::BTreeSet<_>>().iter().eq(expected), "{alias}");
    }
}

#[test]
fn the_expansion_hack_makes_room_inside_a_low_piece() {
    for (is_on, count) in [(false, 0), (true, 8)] {
        let server = with_row(&["plinth"], &format!("use_expansion_hack: {is_on}"));
        server.template("plinth", [1, 3, 1], &[([0; 3], &foot("stone")), ([0, 1, 0], &socket("posts"))], "");
        server.template("post", [1, 4, 1], &[([0; 3], &foot("glass"))], "").pool_of("posts", &["post"]);
        assert_eq!(server.built().count("glass"), count);
    }
}

#[test]
fn a_named_connector_goes_on_the_start_and_a_list_places_all_its_elements() {
    let server = TestServer::on_meadow("");
    server.template("a", [5, 1, 5], &[([3, 0, 4], &foot("gold_block"))], "");
    server.template("b", [5, 2, 5], &[([3, 1, 4], "glass"), ([0; 3], "air")], "");
    let [a, b] = [("", "a"), ("legacy_", "b")]
        .map(|(old, name)| format!("{{element_type: '{old}single_pool_element', location: 'test:{name}'}}"));
    server.pool_of("both", &[&format!("{{element_type: 'list_pool_element', elements: [{a}, {b}]}}")]);
    let built = server.site("both", "start_jigsaw_name: 'bottom'").built();
    assert_eq!([built.find("gold_block"), built.find("glass")], [[[0, -49, 0].into()], [[0, -48, 0].into()]]);
    assert_eq!(built.count("grass_block"), 25 * 256 - 1);
    assert_eq!(server.site("both", "start_jigsaw_name: 'top'").built().count("glass"), 0);
}

#[test]
fn a_feature_element_crosses_chunks_and_an_unknown_one_is_reported_once() {
    let feature = |name| format!("{{element_type: 'feature_pool_element', feature: 'test:{name}'}}");
    let mut server = with_row(&[&feature("beam")], "");
    server.template("row", [1; 3], &[([0; 3], &socket("tops"))], "");
    assert!(with_joiner(&server).find("oak_log").into_iter().eq((-16..=16).map(|x| [x, -48, 0].into())));
    drop(server);
    server = with_row(&[&feature("unheard")], "");
    assert_eq!(with_joiner(&server).count("bricks"), 8);
    server.expect_warning("no placed feature `test:unheard`");
}

#[test]
fn data_markers_do_what_their_table_or_a_plugin_says() {
    let server = TestServer::on_meadow("");
    let marker = |word| format!("structure_block{{mode:data}} {{mode: 'DATA', metadata: '{word}'}}");
    let words = ["supply_chest", "ChestNorth", "Warrior", "lamp", "prop", "Mage", "unheard"].map(marker);
    let mut blocks: Vec<_> = (0..).zip(&words).map(|(x, own)| ([3 * x, 1, 0], own.as_str())).collect();
    blocks.push(([0; 3], "barrel"));
    server.template("marked", [20, 2, 1], &blocks, "").pool_of("marked", &["marked"]);
    server.site("marked", "start_height: {absolute: 5}").data(
        "skyholm/markers/own",
        "{prop: {type: 'pillar', block: 'basalt'}, Mage: [{type: 'spawn', entity: 'witch', y_offset: 2, nbt: {Silent: 1}}]}",
    );
    assert_eq!(server.problems(), [""; 0]);
    let built = with_joiner(&server);
    let tables = ["barrel", "chest"].map(|name| built.block_entity(built.find(name)[0]).string("LootTable"));
    assert_eq!(
        tables,
        [Some("minecraft:chests/shipwreck_supply"), Some("minecraft:chests/woodland_mansion")]
    );
    assert_eq!(["glowstone", "basalt", "structure_block"].map(|name| built.count(name)), [1, 6, 0]);
    assert_eq!(["vindicator", "witch", "evoker"].map(|kind| built.entities(kind).len()), [1, 1, 0]);
    let witch = built.entities("witch")[0];
    assert_eq!(
        (witch.int("Silent"), skyholm_data::nbt::vector(witch.get("Pos")).unwrap().y),
        (Some(1), -41.0)
    );
}

#[test]
fn lithostitcheds_processors_change_what_they_should() {
    let server = TestServer::on_meadow("");
    let floor = (0..400).map(|cell| ([cell % 20, 0, cell / 20], "oak_log{axis:y}"));
    server.template(
        "floor",
        [20, 2, 20],
        &Vec::from_iter(floor.chain([([0, 1, 0], "oak_slab{type:top}")])),
        "",
    );
    let own = |rest: &str| format!("{{processor_type: 'lithostitched:{rest}}}");
    let swap = |to| own(&format!("block_swap', blocks: {{oak_log: '{to}', oak_slab: 'stone_slab'}}"));
    let set = |provider: &str| own(&format!("set_block', state_provider: {{type: {provider}}}"));
    let glass = set("'simple_state_provider', state: {Name: 'glass'}");
    let given = |test: &str, rest: &str| own(&format!("condition', if_true: {test}, then: {glass}, {rest}"));
    let test = |rest: &str| format!("{{type: 'lithostitched:{rest}}}");
    let (logs, chance) = (test("matching_blocks', blocks: '#logs'"), test("random_chance', chance: 0.25"));
    let low = test(
        "position', anchor: 'piece', predicate: {predicate_type: 'axis_aligned_linear_pos', max_dist: 1, min_chance: 1}",
    );
    let either = |mode| own(&format!("apply_random', mode: '{mode}', processor_lists: '#test:both'"));
    server
        .site("floor", "")
        .data("tags/worldgen/processor_list/both", "{values: ['test:glass', 'test:sand']}");
    for name in ["glass", "sand"] {
        server.data(&format!("worldgen/processor_list/{name}"), &format!("{{processors: [{}]}}", swap(name)));
    }
    for (processor, block, expected) in [
        (swap("glass"), "stone_slab[type=top]", &[1..=1][..]),
        (own("reference', processor_lists: ['test:sand', 'test:glass']"), "sand", &[400..=400]),
        (either("per_block"), "glass", &[160..=240]),
        (either("per_piece"), "glass", &[0..=0, 400..=400]),
        (given(&logs, ""), "glass", &[400..=400]),
        (given(&format!("[{logs}, {chance}]"), ""), "glass", &[60..=140]),
        (given(&chance, "random_mode: 'per_piece'"), "glass", &[0..=0, 401..=401]),
        (given(&test(&format!("not', condition: {low}")), ""), "glass", &[1..=1]),
        (given(&test("matching_blocks', blocks: 'air', match_type: 'location'"), ""), "glass", &[1..=1]),
        (given(&test("matching_blocks', blocks: '#logs', properties: {axis: 'x'}"), ""), "glass", &[0..=0]),
        (given(&logs, &format!("else: {}", own("discard_input'"))), "oak_slab", &[0..=0]),
        (set("'lithostitched:random_block', blocks: ['glass', 'sand']"), "sand", &[160..=240]),
        (set("'lithostitched:random_block', blocks: '#mod:unheard'"), "oak_log", &[400..=400]),
        (
            set(
                "'weighted_state_provider', entries: [{data: {Name: 'sand'}, weight: 9}, {data: {Name: 'glass'}, weight: 1}]",
            ),
            "glass",
            &[20..=60],
        ),
    ] {
        let count =
            server.pool_of("floor", &[&format!("floor, processors: [{processor}]")]).built().count(block);
        assert!(expected.iter().any(|range| range.contains(&count)), "{processor}: {count}");
    }
}

#[test]
fn processor_lists_that_lead_in_a_circle_or_multiply_are_refused() {
    let server = with_row(&["gold, processors: 'test:a'", "iron, processors: 'test:fan0'"], "");
    let refer = |name: String, to: String, count| {
        let all = vec![
            format!("{{processor_type: 'lithostitched:reference', processor_lists: 'test:{to}'}}");
            count
        ];
        server.data(
            &format!("worldgen/processor_list/{name}"),
            &format!("{{processors: [{}]}}", all.join(",")),
        );
    };
    refer("a".into(), "b".into(), 1);
    refer("b".into(), "a".into(), 1);
    (0..6).for_each(|level| refer(format!("fan{level}"), format!("fan{}", level + 1), 100));
    server
        .data("worldgen/processor_list/fan6", "{processors: [{processor_type: 'block_rot', integrity: 1}]}");
    let problems = server.problems();
    assert!(
        matches!(&problems[..], [a, b] if a.contains("back to itself") && b.contains("4096 steps")),
        "{problems:#?}"
    );
    assert_eq!(metals(&server).iter().sum::<usize>(), 8);
}

#[test]
fn modifiers_add_to_sets_pools_and_lists_and_say_what_they_matched() {
    let server = with_row(&["gold, processors: 'test:own'"], "");
    let modifier = |name, keys: &str| {
        server.data(
            &format!("lithostitched/worldgen_modifier/{name}"),
            &format!("{{type: 'lithostitched:{keys}}}"),
        );
    };
    let swap =
        |from, to| format!("[{{processor_type: 'lithostitched:block_swap', blocks: {{{from}: '{to}'}}}}]");
    let iron = "[{weight: 1, element: {element_type: 'single_pool_element', location: 'test:iron'}}]";
    server.data("worldgen/processor_list/own", "{processors: []}");
    modifier("a", &format!("add_template_pool_elements', template_pool: 'test:tops', elements: {iron}"));
    let [gold_count, iron_count] = metals(&server);
    assert!(gold_count > 0 && iron_count > 0);

    modifier(
        "b",
        &format!(
            "add_processor_list_processors', processor_lists: ['test:own'], processors: {}",
            swap("gold_block", "sand")
        ),
    );
    let glaze = swap("sand", "glass").replace("}}", ", iron_block: 'glass'}}");
    modifier(
        "c",
        &format!(
            "set_pool_element_processors', template_pools: 'test:tops', locations: 'test:gold', processor_list: {glaze}"
        ),
    );
    let built = server.built();
    assert_eq!([built.count("glass"), built.count("iron_block")], [gold_count, iron_count]);

    modifier(
        "d",
        "remove_structures_from_structure_set', structure_set: 'test:row', structures: ['test:row']",
    );
    assert_eq!(server.built().count("bricks"), 0);
    modifier(
        "e",
        "add_structure_set_entries', structure_set: 'minecraft:nether_fossils', entries: [{structure: 'test:row', weight: 1}]",
    );
    assert!(server.built().count("bricks") > 32);

    modifier("f", &format!("add_template_pool_elements', template_pools: 'test:unheard', elements: {iron}"));
    let report = server.check();
    let counts = ["a", "b", "c", "d", "e", "f"].map(|name| &report.matched[&format!("test:{name}")][..1]);
    assert_eq!((counts, report.problems.len()), (["1", "1", "1", "1", "1", "0"], 1));
}
