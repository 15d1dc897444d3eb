//! Deposits in running worlds: each generator, drops, and `/locate deposit`.

use std::path::Path;

use rand::SeedableRng;
use rand::rngs::StdRng;
use skyholm::plugin::ItemKind;
use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockPos, BlockState, ChunkPos};
use skyholm_world::chunk::Heightmap;
use skyholm_world::generation::{Recipe, Selection};
use skyholm_world::originals::Originals;

use crate::generation::assert_order_is_no_matter;
use crate::harness::{Built, TestServer, enchantment, finds, is_new, tally};

const BALL: &str = "radius: 2, blocks: [{block: 'gold_block'}]";

fn sky_recipe() -> Recipe {
    let (name, mut recipe) = ("starry_skies:overworld", Recipe::natural(DimensionKind::Overworld));
    (recipe.terrain, recipe.biome) = (name.into(), Some(name.into()));
    recipe
}

fn survival_preset() -> TestServer {
    let server = TestServer::stopped("level-type=minecraft:normal\ngenerate-structures=false");
    server.copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("worlds/presets/survival"), "");
    server
}

/// Brings a player there, so that the chunk is loaded.
fn name_at(server: &mut TestServer, BlockPos { x, y, z }: BlockPos) -> &'static str {
    server.run(&format!("tp Ada {x} 100 {z}"));
    server.ticks_until(|server| server.chunks().chunk(ChunkPos::new(x >> 4, z >> 4)).is_some());
    server.block([x, y, z]).to_kind().to_str()
}

#[test]
fn a_flat_world_has_deposits_and_a_void_is_not_decorated_for_them() {
    let server = TestServer::quarry();
    server.deposit("ball", "sphere", BALL);
    let mut server = server.started();
    server.join("Ada");
    assert!(server.count_blocks([0, -32, 0], [15, -32, 15], "gold_block") >= 6);
    assert!(server.run("skyholm pregen 16").contains('%'));

    let mut void = TestServer::stopped("");
    void.stratum("minecraft_stone", "stone").stratum("deep", "deepslate").deposit("ball", "sphere", BALL);
    void.try_start().unwrap();
    assert!(void.run("skyholm pregen 16").contains("no terrain"));
    assert!(void.run("locate deposit ball").contains("cannot generate in this dimension"));
}

#[test]
fn the_layers_of_a_skyblock_world_have_deposits() {
    let world = "{surface: true, surfaceSettings: {overworld: 'bedrock,40*stone'}}";
    let server = TestServer::with_islands(&[("world.json5", world)]);
    server.stratum("minecraft_stone", "stone").stratum("deep", "deepslate").deposit("ball", "sphere", BALL);
    assert!(server.started().generated_blocks("overworld", [3, 3], [-32, -32]).contains("gold_block"));
}

#[test]
fn floating_spheres_have_the_deposits_of_their_dimension() {
    let mut server = TestServer::quarry();
    let sphere = "{type: 'starry_skies:simple', type_data: {block: 'stone'}, min_size: 14, max_size: 14,
        generation_group: 'test:all', generation_weight: 1}";
    server.data("starry_skies/spheres/rock", sphere);
    server.data("starry_skies/distributions/all", "{dimension: 'overworld', weight: 1}");
    for (block, keys) in [
        ("gold", ""),
        ("iron", "dimension: 'starry_skies:overworld'"),
        ("coal", "biomes: ['#minecraft:is_overworld']"),
        ("lapis", "dimension: 'minecraft:the_nether'"),
    ] {
        let config = format!(
            "block: '{block}_block', size: 8, rarity: 'common', chance: 40, minYLevel: 0, maxYLevel: 255"
        );
        server.deposit_with(block, "vanilla", keys, &config);
    }
    assert!(!server.problems().concat().contains("deposit/"), "{:#?}", server.problems());
    let (worldgen, recipe) = (server.worldgen(), sky_recipe());
    let realm = || Built::realm(worldgen.clone(), &recipe, DimensionKind::Overworld);
    let (sky, is_ore) =
        (realm(), |state: BlockState| is_new(state) && state.to_kind().to_str().ends_with("_block"));
    let found = finds(&sky, 6, [-64, 319], is_ore);
    assert_eq!(Vec::from_iter(found.keys().copied()), ["coal_block", "gold_block", "iron_block"]);
    let at = found["gold_block"][0];
    assert!(sky.land().terrain.height(Heightmap::WorldSurface, at.x, at.z) > at.y);
    assert_order_is_no_matter(realm, at.to_chunk_pos(), &mut StdRng::seed_from_u64(4));

    // Most tries of a rare one are in the empty sky.
    server.deposit(
        "rare",
        "sphere",
        "radius: 2, blocks: [{block: 'clay'}], chance: 91, minYLevel: 0, maxYLevel: 255",
    );
    server.properties = server.properties.replace("level-type=flat", "level-type=starry_skies:overworld");
    let mut server = server.started();
    let at = server.prospect("locate deposit rare").unwrap();
    assert_eq!(server.generated("overworld", [at.x >> 4, at.z >> 4]).block(at), BlockState::CLAY);
}

#[test]
fn biomes_overrule_the_dimension_and_a_list_of_features_counts_if_it_names_deposits() {
    let server = TestServer::quarry();
    for (block, keys) in [
        ("gold", ""),
        ("iron", "dimension: 'minecraft:the_nether'"),
        ("coal", "dimension: 'somemod:moon', biomes: ['minecraft:desert', 'somemod:crater']"),
        ("lapis", "biomes: ['#minecraft:is_savanna']"),
        ("emerald", "dimension: 'somemod:moon'"),
        ("diamond", "dimension: 'minecraft:the_end', biomes: []"),
    ] {
        server.deposit_with(
            block,
            "sphere",
            keys,
            &format!("radius: 1, blocks: [{{block: '{block}_block'}}]"),
        );
    }
    let worldgen = server.worldgen();
    let found = |biome, features| {
        let mut recipe = Recipe::flat(&[(BlockState::STONE, 48)], biome);
        recipe.features = features;
        let realm = Built::realm(worldgen.clone(), &recipe, DimensionKind::Overworld);
        Vec::from_iter(finds(&realm, 0, [-32, -32], is_new).into_keys()).join(" ").replace("_block", "")
    };
    for (biome, expected) in [
        ("plains", "gold"),
        ("desert", "coal gold"),
        ("savanna_plateau", "gold lapis"),
        ("warped_forest", "iron"),
        ("end_barrens", "diamond"),
        ("somemod:crater", "coal"),
        ("the_void", ""),
    ] {
        assert_eq!(found(biome, Selection::NONE), expected, "{biome}");
    }
    assert_eq!(found("desert", Selection::new(true, ["emendatusenigmatica:coal"])), "coal");
    assert_eq!(found("desert", Selection::new(false, ["minecraft:*", "*:coal"])), "gold");
    assert_eq!(found("desert", Selection::new(false, ["*"])), "");
}

#[test]
fn disabling_a_default_ore_takes_every_variant_of_it_and_no_other() {
    let ores = |server: &TestServer| {
        let lands = [("jagged_peaks", "stone"), ("badlands", "stone"), ("dripstone_caves", "deepslate")];
        let lands =
            lands.into_iter().chain([("basalt_deltas", "netherrack"), ("nether_wastes", "netherrack")]);
        let worldgen = server.worldgen();
        let names = lands.flat_map(|(biome, rock)| {
            let mut recipe = Recipe::flat(&[(skyholm_data::block::by_name(rock).unwrap(), 256)], biome);
            recipe.features = Selection::new(true, ["ore_*"]);
            let realm = Built::realm(worldgen.clone(), &recipe, DimensionKind::Overworld);
            finds(&realm, 0, [-64, 191], |own| own.to_kind().to_str().ends_with("_ore")).into_keys()
        });
        let names = names.map(|name| name.trim_end_matches("_ore").rsplit('_').next().unwrap());
        Vec::from_iter(names.collect::<std::collections::BTreeSet<_>>()).join(" ")
    };
    let server = TestServer::quarry();
    assert_eq!(ores(&server), "coal copper diamond emerald gold iron lapis quartz redstone");
    for id in ["coal", "copper", "emerald", "gold", "iron", "nether_quartz", "diamond"] {
        server.material(id, "source: 'vanilla', disableDefaultOre: true");
    }
    server.material("lapis", "disableDefaultOre: true").material("redstone", "source: 'vanilla'");
    assert_eq!(ores(&server), "lapis redstone");
}

#[test]
fn a_mined_stand_in_gives_its_materials_drop_once_even_after_a_restart() {
    let server = TestServer::quarry();
    server.material(
        "sulfur",
        "colors: {materialColor: 'b0b0b8'}, oreDrop: {drop: 'minecraft:gunpowder', min: 3, max: 3}",
    );
    server.material(
        "tin",
        "colors: {materialColor: 'b0b0b8'}, oreDrop: {drop: 'emendatusenigmatica:raw_tin', min: 5}",
    );
    let surface = "radius: 9, minYLevel: -17, maxYLevel: -17";
    server.deposit(
        "sulfur",
        "sphere",
        &format!("{surface}, rarity: 'common', chance: 9, blocks: [{{material: 'sulfur'}}]"),
    );
    server.deposit_with("tin", "sphere", "biomes: 'desert'", "radius: 1, blocks: [{material: 'tin'}]");
    let mut server = server.started();
    server.join("Ada");
    server.restart();
    let ada = server.join("Ada");
    server.all(&["tp Ada 0.5 -16 0.5", "effect give Ada haste infinite 100"]);
    let mine = |server: &mut TestServer, tool: &str, position: [i32; 3]| {
        server.equip("Ada", &[tool]);
        server.run("kill @e[type=item]");
        server.assert_is(position, "iron_ore");
        server.dig_for(ada, position, 10);
        server.assert_is(position, "air");
        [ItemKind::Gunpowder, ItemKind::RawIron, ItemKind::IronOre]
            .map(|item| server.dropped(item) + server.carried(ada, item))
    };
    let original = Originals::id_at(server.chunks(), [3, -17, 0].into());
    assert_eq!(original.as_deref(), Some("emendatusenigmatica:sulfur_ore"));
    assert_eq!(mine(&mut server, "iron_pickaxe", [3, -17, 0]), [3, 0, 0]);
    assert_eq!(mine(&mut server, "wooden_pickaxe", [3, -17, 1]), [0, 0, 0]);
    let [silk, fortune] =
        [("silk_touch", 1), ("fortune", 100)].map(|own| format!("iron_pickaxe{}", enchantment(own.0, own.1)));
    assert_eq!(mine(&mut server, &silk, [3, -17, 2]), [0, 0, 1]);
    let [count, ..] = mine(&mut server, &fortune, [2, -17, 2]);
    assert!(count > 3 && count % 3 == 0, "{count}");

    server.build(&["3 -17 0 iron_ore", "-3 -17 0 stone"]);
    assert_eq!(mine(&mut server, "iron_pickaxe", [3, -17, 0]), [0, 1, 0]);
    server.run("place feature emendatusenigmatica:tin -3 -17 0");
    assert_eq!(mine(&mut server, "iron_pickaxe", [-3, -17, 0]), [0, 1, 0]);
}

#[test]
fn locate_passes_over_old_chunks_and_mined_deposits() {
    let mut server = TestServer::quarry();
    server.deposit("old", "sphere", "radius: 1, blocks: [{block: 'dirt'}]");
    server.try_start().unwrap();
    server.join("Ada");
    server.stop();
    server.deposit("ball", "sphere", BALL).deposit(
        "high",
        "sphere",
        &format!("{BALL}, minYLevel: 0, maxYLevel: 99"),
    );
    server.deposit_with("dry", "sphere", "biomes: ['desert']", BALL);
    server.deposit("void", "sphere", "radius: 2, blocks: [{block: 'somemod:rock'}]");
    server.try_start().unwrap();
    server.join("Ada");
    server.run("gamemode spectator Ada");

    let first = server.prospect("locate deposit ball").unwrap();
    assert!(first.x.abs().max(first.z.abs()) >= 32, "{first:?}");
    assert_eq!(name_at(&mut server, first), "gold_block");
    let BlockPos { x, z, .. } = first;
    server.build(&[format!("{} -32 {} {} -32 {} air", x - 4, z - 4, x + 4, z + 4)]);
    let second = server.prospect("locate deposit emendatusenigmatica:ball").unwrap();
    assert_eq!(name_at(&mut server, second), "gold_block");

    for (name, answer) in [("dry", "cannot generate"), ("void", "cannot generate"), ("bal", "did you mean")] {
        assert!(server.run(&format!("locate deposit {name}")).contains(answer), "{name}");
    }
    assert!(server.prospect("locate deposit high").unwrap_err().contains("within reasonable distance"));
}

#[test]
fn the_survival_preset_has_one_of_each_type_and_each_can_be_found() {
    let server = survival_preset();
    let mut problems = server.problems();
    // `check` names each of the default origins' five powers that need a modded client.
    let inactive = problems
        .extract_if(.., |own| own.contains("built-in/data/origins/") && own.contains("modded client"));
    assert_eq!(inactive.count(), 5);
    assert_eq!((problems, server.check().loaded["deposits"]["deposits"]), (Vec::new(), 5));
    let mut server = server.started();
    for (name, blocks) in [
        ("river_gold", "gold_ore"),
        ("coal_seam", "coal_ore coal_block"),
        ("iron_nodule", "deepslate_iron_ore raw_iron_block tuff"),
        ("copper_pipe", "deepslate_copper_ore raw_copper_block deepslate_gold_ore"),
        ("lapis_geode", "smooth_basalt calcite amethyst_block"),
    ] {
        let at = server.prospect(&format!("locate deposit {name}")).unwrap();
        let found = server.generated("overworld", [at.x >> 4, at.z >> 4]).block(at).to_kind().to_str();
        assert!(
            blocks
                .split(' ')
                .any(|own| own.trim_start_matches("deepslate_") == found.trim_start_matches("deepslate_")),
            "{name}: {found}"
        );
    }
}

#[test]
fn an_area_with_deposits_is_the_same_in_any_order() {
    let server = TestServer::quarry();
    server.material("tin", "");
    let mix =
        "[{material: 'tin'}, {tag: 'wool'}, {block: 'stone'}, {block: 'air'}, {block: 'budding_amethyst'}]";
    let lists =
        ["blocks", "sampleBlocks", "outerShellBlocks", "innerShellBlocks", "innerBlocks", "fillBlocks"];
    let keys = lists.map(|key| format!("{key}: {mix}")).join(", ");
    for (kind, size) in [("vanilla", 16), ("dense", 90), ("sphere", 0), ("dike", 9), ("geode", 0)] {
        let rest = "material: 'tin', radius: 4, crackChance: 0.5, clusters: ['amethyst_cluster'], minYLevel: -50, maxYLevel: -20";
        server.deposit(kind, kind, &format!("{keys}, {rest}, size: {size}, chance: 99"));
    }
    let worldgen = server.worldgen();
    let recipe = Recipe::flat(&[(BlockState::STONE, 48)], "plains");
    let realm = || Built::realm(worldgen.clone(), &recipe, DimensionKind::Overworld);
    assert!(tally(&finds(&realm(), 0, [-64, 0], is_new)).contains("wool"));
    assert_order_is_no_matter(realm, ChunkPos::new(-1, 7), &mut StdRng::seed_from_u64(3));
}
