//! `/place jigsaw`: how pieces are joined, and what processors do to them.

use skyholm_data::CompoundExt;

use crate::harness::{TestServer, structure};

const DATA: &str = "datapacks/test/data/test";
const AROUND: [[i32; 3]; 2] = [[-30, -62, -30], [30, -40, 30]];

fn jigsaw(orientation: &str, name: &str, target: &str, pool: &str, left: &str) -> String {
    format!(
        "jigsaw{{orientation:{orientation}}} {{name: 'test:{name}', target: 'test:{target}', pool: '{pool}', final_state: '{left}'}}"
    )
}

fn single(name: &str, rest: &str) -> String {
    format!("{{element_type: 'single_pool_element', location: 'test:{name}', {rest}}}")
}

impl TestServer {
    fn piece(&self, name: &str, size: [i32; 3], blocks: &[([i32; 3], &str)]) {
        self.write(&format!("{DATA}/structures/{name}.snbt"), structure(size, blocks, ""));
    }

    fn pool(&self, name: &str, fallback: &str, elements: &[String]) {
        let elements: Vec<_> =
            elements.iter().map(|element| format!("{{weight: 1, element: {element}}}")).collect();
        let text = format!("{{fallback: '{fallback}', elements: [{}]}}", elements.join(","));
        self.write(&format!("{DATA}/worldgen/template_pool/{name}.json"), text);
    }

    /// Clears the ground, and places a pool's piece with its `test:start` one below this height.
    fn assemble(&mut self, pool: &str, depth: i32, y: i32) -> String {
        self.run("reload");
        for layer in -60..-44 {
            self.server().run_command(&format!("fill -20 {layer} -20 20 {layer} 20 air"));
        }
        self.ticks(8);
        let log = self.run(&format!("place jigsaw test:{pool} test:start {depth} 0 {y} 0"));
        self.ticks(8);
        log + &self.log()
    }

    fn count(&mut self, pattern: &str) -> usize {
        self.count_blocks(AROUND[0], AROUND[1], pattern)
    }
}

/// A root, from which segments two blocks long follow each other.
fn with_chain(projection: &str) -> TestServer {
    let (server, _) = TestServer::lab();
    let (start, out) = (
        jigsaw("down_south", "start", "", "empty", "gold_block"),
        jigsaw("south_up", "out", "in", "test:links", "stone"),
    );
    server.piece("root", [1, 1, 2], &[([0, 0, 0], &start), ([0, 0, 1], &out)]);
    let inward = |left| jigsaw("north_up", "in", "", "empty", left);
    server.piece("link", [1, 1, 2], &[([0, 0, 0], &inward("oak_log[axis=z]")), ([0, 0, 1], &out)]);
    server.piece("cap", [1, 1, 1], &[([0, 0, 0], &inward("diamond_block"))]);
    server.pool("roots", "empty", &[single("root", "")]);
    server.pool("links", "test:caps", &[single("link", projection)]);
    server.pool("caps", "empty", &[single("cap", "")]);
    server
}

#[test]
fn pieces_follow_to_the_depth_and_then_only_the_fallback() {
    let mut server = with_chain("");
    let mut axes = std::collections::HashSet::new();
    for depth in [1, 2, 3, 4, 5, 6] {
        assert!(server.assemble("roots", depth, -50).contains(&format!("Placed {} piece(s)", depth + 2)));
        server.assert_block([0, -51, 0], "gold_block");
        assert_eq!(
            ["oak_log", "diamond_block", "jigsaw"].map(|name| server.count(name)),
            [depth as usize, 1, 0]
        );
        // The logs are turned with their pieces, so they lie along the chain.
        let axis =
            if server.is([2, -51, 0], "oak_log") || server.is([-2, -51, 0], "oak_log") { "x" } else { "z" };
        assert_eq!(server.count(&format!("oak_log[axis={axis}]")), depth as usize);
        axes.insert(axis);
    }
    assert_eq!(axes.len(), 2);
    assert!(server.run("place jigsaw test:root test:start 3").contains("did you mean `test:roots`"));
    assert!(server.run("place jigsaw test:roots test:none 3").contains("jigsaw block named `test:none`"));
    assert!(server.run("place jigsaw test:roots test:start 21").contains("from 1 to 20"));
}

#[test]
fn a_piece_that_matches_the_terrain_replaces_the_top_of_the_ground() {
    let mut server = with_chain("projection: 'terrain_matching'");
    server.assemble("roots", 2, -50);
    assert_eq!(server.count_blocks([-9, -61, -9], [9, -61, 9], "oak_log"), 2);
}

#[test]
fn a_child_lies_wholly_outside_its_parent_or_wholly_inside() {
    let mut server = with_chain("");
    let (start, up) = (
        jigsaw("down_south", "start", "", "empty", "stone"),
        jigsaw("up_north", "", "post", "test:posts", "stone"),
    );
    server.piece(
        "room",
        [3, 4, 1],
        &[([0, 0, 0], &start), ([1, 0, 0], &up), ([2, 0, 0], &up.replace("posts", "lost"))],
    );
    server.pool("rooms", "empty", &[single("room", "")]);
    let foot = jigsaw("down_south", "post", "", "empty", "structure_void");
    for (height, expected) in [(3, 1), (4, 0)] {
        server.piece("post", [1, height, 1], &[([0, 0, 0], &foot), ([0, 1, 0], "glass")]);
        let feature =
            "{element_type: 'feature_pool_element', feature: {feature: 'oak', placement: []}}".into();
        server.pool("posts", "empty", &[single("post", ""), single("missing", ""), feature]);
        let log = server.assemble("rooms", 1, -50);
        assert_eq!(server.count("glass"), expected);
        assert!(
            ["pool `test:lost`", "template `test:missing`"].iter().all(|text| log.contains(text)),
            "{log}"
        );
    }
    server.pool("rooms", "empty", &["{element_type: 'empty_pool_element'}".into()]);
    assert!(server.assemble("rooms", 1, -50).contains("nothing to start with"));
}

#[test]
fn each_processor_changes_what_it_should() {
    let mut server = with_chain("");
    let start = jigsaw("down_south", "start", "", "empty", "gold_block");
    let slab = (0..400).map(|cell| ([cell % 20, 1, cell / 20], "stone_bricks"));
    let others = [
        ([0, 0, 0], &*start),
        ([1, 0, 0], "air"),
        ([0, 0, 1], "structure_block"),
        ([0, 2, 0], "chest {Lock: 'a'}"),
    ];
    server.piece("slab", [20, 3, 20], &slab.chain(others).collect::<Vec<_>>());
    let rule = |input: &str, rest: &str| {
        format!(
            "{{processor_type: 'rule', rules: [{{input_predicate: {{predicate_type: {input}}}, output_state: {{Name: 'glass'}}, {rest}}}]}}"
        )
    };
    let bricks = "'block_match', block: 'stone_bricks'";
    let far = "position_predicate: {predicate_type: 'linear_pos', min_dist: 2, max_dist: 3, min_chance: 1, max_chance: 0}";
    server.write(
        &format!("{DATA}/worldgen/processor_list/named.json"),
        format!("{{processors: [{}]}}", rule(bricks, "")),
    );
    for (processors, block, expected) in [
        ("'test:named'".into(), "glass", 400..=400),
        (format!("[{}]", rule("'tag_match', tag: 'stone_bricks'", "")), "glass", 400..=400),
        (
            format!("[{}]", rule("'random_block_match', block: 'stone_bricks', probability: 0.25", "")),
            "glass",
            60..=140,
        ),
        (
            format!(
                "[{}]",
                rule(bricks, "location_predicate: {predicate_type: 'block_match', block: 'dirt'}")
            ),
            "glass",
            0..=0,
        ),
        (format!("[{}]", rule(bricks, far)), "glass", 3..=3),
        (format!("[{{processor_type: 'capped', limit: 7, delegate: {}}}]", rule(bricks, "")), "glass", 7..=7),
        ("[{processor_type: 'block_rot', integrity: 0.75}]".into(), "stone_bricks", 260..=340),
        (
            "[{processor_type: 'block_rot', integrity: 0, rottable_blocks: '#logs'}]".into(),
            "stone_bricks",
            400..=400,
        ),
        (
            "[{processor_type: 'block_ignore', blocks: [{Name: 'stone_bricks'}]}]".into(),
            "stone_bricks",
            0..=0,
        ),
        ("[{processor_type: 'block_age', mossiness: 1}]".into(), "mossy_stone_bricks", 60..=140),
        (
            "[{processor_type: 'blackstone_replace'}, {processor_type: 'nop'}, {processor_type: 'a:b'}]"
                .into(),
            "polished_blackstone_bricks",
            400..=400,
        ),
    ] {
        server.pool("slabs", "empty", &[single("slab", &format!("processors: {processors}"))]);
        server.assemble("slabs", 1, -50);
        assert!(expected.contains(&server.count(block)), "{processors}: {}", server.count(block));
        assert_eq!(server.count("structure_block"), 0);
    }

    let loot = "output_state: {Name: 'barrel', Properties: {facing: 'up'}}, block_entity_modifier: {type: 'append_loot', loot_table: 'a:b'}";
    server.pool(
        "slabs",
        "empty",
        &[single("slab", &format!("processors: [{}]", rule("'block_match', block: 'chest'", loot)))],
    );
    server.assemble("slabs", 1, -50);
    server.assert_is([0, -49, 0], "barrel[facing=up]");
    let barrel = server.chunks().block_entity([0, -49, 0].into()).unwrap();
    assert_eq!((barrel.string("Lock"), barrel.string("LootTable")), (Some("a"), Some("a:b")));

    // Sunk by one, the piece's air digs a hole in the grass, unless it is skipped or the grass is protected.
    let protected = single("slab", "processors: [{processor_type: 'protected_blocks', value: '#dirt'}]");
    for (element, hole_count) in
        [(protected, 0), (single("slab", "").replace("single", "legacy_single"), 0), (single("slab", ""), 1)]
    {
        server.pool("slabs", "empty", &[element]);
        server.assemble("slabs", 1, -60);
        assert_eq!(server.count_blocks([-1, -61, -1], [1, -61, 1], "air"), hole_count);
    }
}

#[test]
fn feature_elements_grow_by_id_and_written_in_place() {
    let (mut server, _) = TestServer::lab();
    let feature = |block| {
        let config = format!("{{to_place: {{type: 'simple_state_provider', state: {{Name: '{block}'}}}}}}");
        format!("{{feature: {{type: 'simple_block', config: {config}}}, placement: []}}")
    };
    let start = jigsaw("down_south", "start", "", "empty", "stone");
    let bed = "jigsaw{orientation:up_north} {target: 'bottom', pool: 'test:plants', final_state: 'stone'}";
    server.piece("root", [2, 1, 1], &[([0, 0, 0], &start), ([1, 0, 0], bed)]);
    server.pool("roots", "empty", &[single("root", "")]);
    server.data("worldgen/placed_feature/melon", &feature("melon"));
    for (named, block) in [("'test:melon'".to_owned(), "melon"), (feature("pumpkin"), "pumpkin")] {
        server.pool(
            "plants",
            "empty",
            &[format!("{{element_type: 'feature_pool_element', feature: {named}}}")],
        );
        assert!(server.assemble("roots", 1, -50).contains("Placed 2 piece(s)"));
        assert_eq!(server.count_blocks([-1, -50, -1], [1, -50, 1], block), 1);
    }
}
