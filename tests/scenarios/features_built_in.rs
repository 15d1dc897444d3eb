//! What the built-in features make of each biome, and `/place feature`.

use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockState, ChunkPos};
use skyholm_world::area::chunks_around;
use skyholm_world::generation::{Recipe, Selection};

use crate::harness::{Plot, TestServer, census};

const HOME: ChunkPos = ChunkPos { x: 0, z: 0 };

fn plot() -> Plot {
    Plot::load(&TestServer::stopped(""))
}

#[test]
fn ores_keep_to_vanillas_heights() {
    let layers = [(BlockState::DEEPSLATE, 64), (BlockState::STONE, 64)];
    let found = census(&plot().flat(&layers, "plains", &["ore_*"]), chunks_around(HOME, 1));
    // A blob reaches a few blocks past the range of its origin, and an ore takes after the blob that it is in.
    for (name, lowest, highest) in [
        ("coal_ore", -7, 63),
        ("iron_ore", -7, 63),
        ("copper_ore", -7, 63),
        ("deepslate_gold_ore", -64, 4),
        ("deepslate_lapis_ore", -64, 4),
        ("deepslate_redstone_ore", -64, 4),
        ("deepslate_diamond_ore", -64, 4),
        ("granite", -7, 63),
        ("tuff", -64, 4),
    ] {
        assert!(
            matches!(found[name], (45.., low, high) if low >= lowest && high <= highest),
            "{name} {:?}",
            found[name]
        );
    }
    for (name, highest) in [("diamond_ore", 17), ("redstone_ore", 16), ("gold_ore", 33), ("emerald_ore", -99)]
    {
        assert!(found.get(name).is_none_or(|own| own.2 <= highest), "{name}");
    }
}

#[test]
fn each_biome_grows_what_it_is_known_for() {
    use BlockState as B;
    let plot = plot();
    for (biome, top, expected) in [
        ("plains", B::GRASS_BLOCK, "grass"),
        ("forest", B::GRASS_BLOCK, "oak_log birch_log grass"),
        ("snowy_taiga", B::GRASS_BLOCK, "spruce_log fern snow"),
        ("jungle", B::GRASS_BLOCK, "jungle_log vine"),
        ("savanna", B::GRASS_BLOCK, "acacia_log grass"),
        ("dark_forest", B::GRASS_BLOCK, "dark_oak_log"),
        ("cherry_grove", B::GRASS_BLOCK, "cherry_log pink_petals"),
        ("mangrove_swamp", B::MUD, "mangrove_log muddy_mangrove_roots"),
        ("badlands", B::RED_SAND, "dead_bush"),
        ("mushroom_fields", B::MYCELIUM, "mushroom_stem"),
        ("lukewarm_ocean", B::WATER, "seagrass tall_seagrass"),
        ("frozen_river", B::WATER, "ice"),
        ("crimson_forest", B::CRIMSON_NYLIUM, "crimson_stem crimson_roots"),
        ("warped_forest", B::WARPED_NYLIUM, "warped_stem warped_roots nether_sprouts"),
        ("basalt_deltas", B::NETHERRACK, "basalt blackstone magma_block"),
        ("end_highlands", B::END_STONE, "chorus_plant"),
    ] {
        let realm = plot.flat(&[(B::STONE, 4), (top, 3)], biome, &["*"]);
        let found = census(&realm, (0..3).map(|x| ChunkPos::new(x, 0)));
        expected.split(' ').for_each(|name| assert!(found.contains_key(name), "{biome} has no {name}"));
        assert_eq!(found.contains_key("snow"), biome == "snowy_taiga");
    }
}

#[test]
fn the_nether_has_its_ores_and_glowstone() {
    let realm = plot().realm(&Recipe::natural(DimensionKind::Nether), DimensionKind::Nether);
    let found = census(&realm, chunks_around(HOME, 1));
    for name in ["nether_quartz_ore", "nether_gold_ore", "magma_block", "ancient_debris", "glowstone"] {
        assert!(found.get(name).is_some_and(|own| own.2 < 127), "{name}");
    }
}

#[test]
fn a_void_has_only_the_features_that_its_recipe_allows() {
    let (plot, mut recipe) = (plot(), Recipe::flat(&[], "the_end"));
    recipe.features = Selection::new(true, ["minecraft:end_spike"]);
    let realm = plot.realm(&recipe, DimensionKind::End);
    let found = census(&realm, chunks_around(HOME, 3));
    assert_eq!(
        found.keys().copied().collect::<Vec<_>>(),
        ["air", "bedrock", "fire", "iron_bars", "obsidian"]
    );
    assert_eq!((found["bedrock"], found["iron_bars"].0), ((10, 76, 103), 2 * (16 * 3 + 25)));
    assert_eq!(realm.make(ChunkPos::new(2, 0)).entities.len(), 1);
    recipe.features = Selection::new(false, ["end_spike"]);
    assert!(census(&plot.realm(&recipe, DimensionKind::End), [ChunkPos::new(2, 0)]).is_empty());
    // Its placed features have other names.
    let found = census(&plot.flat(&[(BlockState::STONE, 128)], "plains", &["ore_coal_buried"]), [HOME]);
    assert_eq!(found.keys().copied().collect::<Vec<_>>(), ["coal_ore", "stone"]);
}

#[test]
fn the_command_places_a_feature_or_says_why_not() {
    let (mut server, _) = TestServer::lab();
    let mut run = |line: &str| {
        server.run(line)
            + &{
                server.ticks(8);
                server.log()
            }
    };
    assert!(run("place feature birch 8 -60 8").contains("Placed minecraft:birch at 8, -60, 8"));
    assert!(run("place feature monster_room 8 -30 8").contains("no room or no footing"));
    assert!(run("place feature minecraft:brich 8 -60 8").contains("did you mean `minecraft:birch`?"));
    assert!(run("place feature birch 8 999 8").contains("outside"));
    server.assert_is([8, -58, 8], "birch_log");
    assert!(server.count_blocks([5, -60, 5], [11, -50, 11], "birch_leaves") > 40);
}
