//! Reading deposits' files: stand-ins, faults, and real packs.

use std::fs;

use serde_json::Value;
use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockPos, BlockState, COLOURS, ChunkPos};
use skyholm_formats::pack::{Level, Problem};
use skyholm_world::generation::Recipe;
use skyholm_world::originals::Originals;

use crate::harness::{Built, TestServer, corpus, files_under, finds, is_new};

const BALL: &str = "radius: 1, blocks: [{block: 'gold_block'}]";

fn count_of(server: &TestServer) -> usize {
    server.check().loaded["deposits"]["deposits"]
}

fn corpus_pack(name: &str) -> Option<TestServer> {
    let (folder, server) = (corpus(&format!("deposits/{name}"))?, TestServer::stopped(""));
    server.copy(&folder, "");
    Some(server)
}

#[test]
fn the_mods_blocks_have_stand_ins_and_keep_their_ids() {
    let server = TestServer::quarry();
    server.stratum("bees", "honeycomb_block").stratum("hell", "netherrack").stratum("tuff", "tuff");
    server.material("gold", "source: 'vanilla'").material("quartz", "source: 'vanilla'").material("lead", "");
    server.material("rose_gold", "colors: {materialColor: 'e07858'}");
    server.material("ruby", "properties: {materialType: 'gem'}, colors: {particlesColor: 'c01030'}");
    server.material("aqua", "properties: {materialType: 'gem'}, colors: {materialColor: '50a0f0'}");
    server.material("carbon", "oreDrop: {drop: 'diamond'}");
    server.write("config/stand-ins.json5", "{blocks: {'*:lead_*': 'clay', 'create:ochrum': 'sandstone'}}");
    let cases = [
        ("block: ':rose_gold_honeycomb_block_ore'", "copper_ore", "rose_gold_honeycomb_block_ore"),
        ("block: ':rose_gold_ore'", "copper_ore", "rose_gold_ore"),
        ("block: ':ruby_tuff_ore'", "deepslate_redstone_ore", "ruby_tuff_ore"),
        ("block: ':aqua_stone_ore_sample'", "lapis_ore", "aqua_stone_ore_sample"),
        ("block: ':gold_netherrack_ore'", "nether_gold_ore", ""),
        ("block: ':raw_rose_gold_block'", "raw_copper_block", "raw_rose_gold_block"),
        ("block: ':ruby_block'", "redstone_block", "ruby_block"),
        ("block: ':raw_iron_block'", "raw_iron_block", ""),
        ("block: ':ruby_cluster_shard_block'", "amethyst_block", "ruby_cluster_shard_block"),
        ("block: ':medium_ruby_bud'", "medium_amethyst_bud", "medium_ruby_bud"),
        ("block: ':ruby_cluster'", "amethyst_cluster", "ruby_cluster"),
        ("material: 'quartz'", "nether_quartz_ore", ""),
        ("material: 'carbon'", "diamond_ore", "carbon_ore"),
        ("material: 'lead'", "clay", "lead_ore"),
        ("tag: 'forge:ores/ruby'", "redstone_ore", "ruby_ore"),
        ("tag: 'forge:ores/emerald'", "emerald_ore", ""),
        ("tag: 'forge:storage_blocks/raw_rose_gold'", "raw_copper_block", "raw_rose_gold_block"),
        ("block: 'create:ochrum'", "sandstone", "create:ochrum"),
        ("block: 'create:scoria'", "stone", ""),
        ("block: ':tin_ore'", "stone", ""),
        ("tag: 'forge:ores/tin'", "stone", ""),
    ];
    for (index, (entry, ..)) in cases.iter().enumerate() {
        let config = format!("radius: 1, blocks: [{{{}}}]", entry.replace("':", "'emendatusenigmatica:"));
        server.deposit_with(&index.to_string(), "sphere", "biomes: ['desert']", &config);
    }
    let problems = server.problems();
    assert!(problems.iter().all(|own| own.starts_with("Warning")), "{problems:#?}");
    assert_eq!(
        problems.iter().filter(|own| own.contains("rose_gold_*ore*`, so copper ore stands in")).count(),
        1
    );
    let mut server = server.started();
    server.join("Ada");
    for (index, (entry, block, original)) in cases.into_iter().enumerate() {
        let at = BlockPos::new(index as i32 % 5 * 3, -32, index as i32 / 5 * 3);
        server.run(&format!("place feature emendatusenigmatica:{index} {} -32 {}", at.x, at.z));
        let id =
            Originals::id_at(server.chunks(), at).unwrap_or_default().replace("emendatusenigmatica:", "");
        assert_eq!((server.block(at).to_kind().to_str(), id.as_str()), (block, original), "{entry}");
    }
}

#[test]
fn a_fault_is_named_and_costs_only_its_own_part() {
    // Each with what is said, and whether the deposit still generates.
    let cases = [
        (
            "",
            "fillerTypes: ['minecraft_ston', 'minecraft_stone']",
            "Error|no stratum named `minecraft_ston` (did you mean",
            true,
        ),
        ("", "fillerTypes: ['basalt']", "Error|no stratum named `basalt`", false),
        ("", "fillerTypes: []", "Error|must name a stratum", false),
        ("", "blocks: []", "Error|an entry with a weight above 0", false),
        ("", "blocks: [{block: 'gold_block', weight: 0}]", "Error|an entry with a weight above 0", false),
        ("", "blocks: [{block: 'gold_block'}, {weight: 1}]", "Error|needs a `block`", true),
        (
            "",
            "blocks: [{block: 'gold_block'}, {block: 'gold_blok'}]",
            "Error|did you mean `gold_block`",
            true,
        ),
        ("", "blocks: [{block: 'gold_block'}, {material: 'irn'}]", "Error|no material named `irn`", true),
        ("", "blocks: [{material: 'brass'}]", "Error|`brass` has no `ore`", false),
        ("", "blocks: [{block: 'gold_block', min: 5, max: 1}]", "Warning|swapped", true),
        ("", "minYLevel: -30, maxYLevel: -40", "Warning|swapped", true),
        ("", "minYLevel: -70", "Warning|outside the world", true),
        ("", "minYLevel: 1e30, maxYLevel: 1e30", "Warning|so 2048 is used", false),
        ("", "chance: 500", "Warning|so 100 is used", true),
        ("", "chance: 'often'", "Warning|never generates", false),
        ("", "radius: -3", "Warning|never generates", false),
        ("", "radius: 17", "Warning|no more than 16", true),
        ("", "rarity: 'rar'", "Warning|did you mean `rare`", true),
        ("", "placement: 7", "Warning|must be text", true),
        ("", "generateSamples: true", "Warning|no `sampleBlocks`", true),
        ("", "sampleBlocks: [{material: 'iron', strata: 'sand'}]", "Error|no stratum named `sand`", true),
        ("type: 'emendatusenigmatica:spere_deposit'", "", "Warning|did you mean `sphere_deposit`", false),
        ("type: 'emendatusenigmatica:geode_deposit'", "", "Error|`fillBlocks` is missing", false),
        ("registryName: ''", "", "Error|must not be empty", false),
        ("dimension: null", "", "Error|`dimension` is missing", false),
        ("dimension: 'minecraft:nether'", "", "Error|no dimension named", false),
        ("dimension: 'somemod:moon'", "", "Warning|`somemod:is_somemod`", false),
        ("biomes: ['plains', 'dessert']", "", "Error|did you mean `desert`", true),
        ("biomes: ['somemod:crater']", "", "Warning|never generates", false),
        ("config: 3", "", "Error|must be an object", false),
    ];
    let server = TestServer::quarry();
    server.material("brass", "processedTypes: ['ingot']");
    server.deposit(
        "sound",
        "sphere",
        "radius: 1, blocks: [{block: 'iron_block'}], minYLevel: -60, maxYLevel: -60",
    );
    for (keys, config, said, generates) in cases {
        server.deposit_with("faulty", "sphere", keys, &format!("{BALL}, {config}"));
        let ((level, text), problems) = (said.split_once('|').unwrap(), server.problems());
        let is_it = |own: &String| {
            own.starts_with(level) && own.contains("deposit/faulty.json") && own.contains(text)
        };
        assert!(problems.iter().any(is_it), "{said}: {problems:#?}");
        let found = server.survey(0);
        assert_eq!(
            (found.contains_key("gold_block"), found.contains_key("iron_block")),
            (generates, true),
            "{said}"
        );
    }
}

#[test]
fn an_empty_object_is_a_file_switched_off_and_namesakes_both_generate() {
    let server = TestServer::quarry();
    server.stratum("shale", "andesite").deposit("ball", "sphere", BALL);
    for folder in ["deposit/deep/down", "material", "strata"] {
        server.emendatus(&format!("{folder}/off"), "");
    }
    assert_eq!((server.problems(), count_of(&server)), (Vec::new(), 1));

    server.deposit_with(
        "deep/twin",
        "sphere",
        "registryName: 'ball'",
        "radius: 1, blocks: [{block: 'iron_block'}]",
    );
    server.write("config/emendatusenigmatica/deposit/cut.json", "{\"type\": ");
    server.emendatus("strata/half", "id: 'half'").stratum("slip", "stonee");
    let problems = server.problems().join("\n");
    for said in ["Both generate", "cut.json", "`fillerType` is missing", "did you mean `stone`"] {
        assert!(problems.contains(said), "{said}: {problems}");
    }
    assert_eq!(Vec::from_iter(server.survey(0).into_keys()), ["gold_block", "iron_block"]);
}

#[test]
fn every_real_pack_loads_and_generates() {
    // One of the demo's 45 is of the type that the mod itself never generates.
    for (name, count) in [("emendatus-demo", 44), ("enigmatica-9", 106), ("faucet", 30), ("bow", 2)] {
        let Some(server) = corpus_pack(name) else { return };
        let report = server.check();
        assert_eq!(report.at(Level::Error).collect::<Vec<_>>(), Vec::<&Problem>::new(), "{name}");
        assert_eq!(report.loaded["deposits"]["deposits"], count, "{name}");
        let layers = [(BlockState::DEEPSLATE, 64), (BlockState::STONE, 256)];
        let found = finds(&server.realm_of_layers(&layers), 0, [-64, 255], is_new);
        assert!(found.keys().any(|own| own.ends_with("_ore")), "{name}: {:?}", found.keys());
    }
    // Eight of its strata are rocks of other mods, and none of them has become air.
    let Some(server) = corpus_pack("faucet") else { return };
    let sky = Built::realm(server.worldgen(), &Recipe::flat(&[], "plains"), DimensionKind::Overworld);
    assert!(sky.make(ChunkPos::new(0, 0)).chunk.is_empty());
}

#[test]
fn a_real_packs_dense_deposits_are_as_frequent_as_their_files_say() {
    const RADIUS: i32 = 12;
    let Some(server) = corpus_pack("faucet") else { return };
    let (folder, mut table, mut rates) =
        (server.path("config/emendatusenigmatica/deposit"), String::new(), Vec::new());
    for (name, bytes) in files_under(&folder) {
        let file: Value = serde_json::from_slice(&bytes).unwrap();
        let material = file["registryName"].as_str().unwrap().strip_suffix("_dense_deposit");
        match material.filter(|_| file["biomes"].as_array().is_none_or(Vec::is_empty)) {
            Some(material) => {
                let wool = format!("{}_wool", COLOURS[rates.len()]);
                table += &format!("'*:{material}_*': '{wool}', '*:raw_{material}_block': '{wool}',");
                rates.push((wool, 1.0 / (101.0 - file["config"]["chance"].as_f64().unwrap())));
            }
            None => fs::remove_file(folder.join(name)).unwrap(),
        }
    }
    server.write("config/stand-ins.json5", format!("{{blocks: {{{table}}}}}"));
    let found = finds(&server.realm_of_layers(&[(BlockState::DEEPSLATE, 72)]), RADIUS, [-64, 7], is_new);
    let (mut total, mut expected_total) = (0.0, 0.0);
    for (wool, rate) in &rates {
        // No two blocks of one deposit are further apart than this.
        let mut firsts = Vec::<BlockPos>::new();
        for &at in found.get(wool.as_str()).into_iter().flatten() {
            let is_known = firsts.iter().any(|&own| skyholm_world::Area::around(own, 15).contains(at));
            firsts.extend((!is_known).then_some(at));
        }
        let (count, expected) = (firsts.len() as f64, f64::from(2 * RADIUS + 1).powi(2) * rate);
        assert!((count - expected).abs() <= 4.0 * expected.sqrt(), "{wool}: {count} for {expected}");
        (total, expected_total) = (total + count, expected_total + expected);
    }
    assert!(
        rates.len() >= 8 && (total - expected_total).abs() <= 3.0 * expected_total.sqrt(),
        "{total} for {expected_total}"
    );
}
