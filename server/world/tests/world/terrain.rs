//! Bare terrain: what it is made of, and that its cheap answers are true of its chunks.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use skyholm_data::registry::DimensionKind::{self, End, Nether, Overworld};
use skyholm_data::{BlockPos, BlockState as B, BlockStateExt, ChunkPos, WORLD_LIMIT, registry, short_id};
use skyholm_world::chunk::Heightmap::{self, OceanFloor, WorldSurface};
use skyholm_world::generation::terrain::NOISE_SETTINGS;
use skyholm_world::generation::{Bare, Recipe, Selection, Terrain, Worldgen};
use skyholm_world::{Area, Chunk};

struct Land(Arc<dyn Terrain>);

impl Land {
    fn of(recipe: &Recipe, kind: DimensionKind, seed: i64) -> Self {
        Self(Worldgen::default().land(recipe, kind, seed).unwrap().terrain)
    }

    fn natural(kind: DimensionKind, seed: i64) -> Self {
        Self::of(&Recipe::natural(kind), kind, seed)
    }

    fn chunk_at(&self, x: i32, z: i32) -> Arc<Chunk> {
        match self.0.fill(ChunkPos::new(x >> 4, z >> 4)) {
            Bare::Shared(chunk) => chunk,
            Bare::Own(chunk) => chunk.into(),
        }
    }

    fn biome(&self, x: i32, y: i32, z: i32) -> &'static str {
        name_of(self.0.biome([x, y, z].into()))
    }

    /// The columns of a grid, by the biome that each has at a height.
    fn survey(&self, radius: i32, step: usize, y: i32) -> BTreeMap<&'static str, Vec<(i32, i32)>> {
        let mut found = BTreeMap::<_, Vec<_>>::new();
        grid(radius, step).for_each(|(x, z)| found.entry(self.biome(x, y, z)).or_default().push((x, z)));
        found
    }
}

fn name_of(biome: u16) -> &'static str {
    short_id(&registry::biomes()[usize::from(biome)])
}

fn grid(radius: i32, step: usize) -> impl Iterator<Item = (i32, i32)> {
    (-radius..=radius).step_by(step).flat_map(move |x| (-radius..=radius).step_by(step).map(move |z| (x, z)))
}

/// The blocks of the chunk that holds a column, between two heights.
fn slab(x: i32, z: i32, bottom: i32, top: i32) -> impl Iterator<Item = BlockPos> {
    Area::between([x & !15, bottom, z & !15].into(), [x | 15, top, z | 15].into()).positions()
}

fn shaped(terrain: &str, kind: DimensionKind) -> Recipe {
    let mut recipe = Recipe::natural(kind);
    recipe.terrain = terrain.into();
    recipe
}

fn layers(layers: &[(B, u32)], biomes: Selection, has_caves: bool) -> Recipe {
    let mut recipe = Recipe::flat(layers, "plains");
    (recipe.biome, recipe.biomes, recipe.has_caves) = (None, biomes, has_caves);
    recipe
}

#[test]
fn heights_and_biomes_are_those_of_the_chunks_out_to_the_edge_of_the_world() {
    let mut recipes =
        vec![layers(&[(B::BEDROCK, 1), (B::STONE, 60), (B::GRASS_BLOCK, 1)], Selection::ALL, true)];
    recipes.extend(NOISE_SETTINGS.iter().chain([&Recipe::END_ISLAND]).map(|name| shaped(name, Overworld)));
    let unusual =
        recipes.iter().flat_map(|recipe| [Overworld, Nether].map(|kind| (recipe.clone(), kind, 1500)));
    let usual = [Overworld, Nether, End].map(|kind| (Recipe::natural(kind), kind, 420));
    for (recipe, kind, step) in usual.into_iter().chain(unusual) {
        let land = Land::of(&recipe, kind, -3);
        let edges = [(WORLD_LIMIT - 1, -WORLD_LIMIT), (-WORLD_LIMIT, WORLD_LIMIT - 1), (80, 0)];
        for (x, z) in grid(1500, step).chain(edges) {
            let chunk = land.chunk_at(x, z);
            for (at, map) in slab(x, z, 0, 0).zip(Heightmap::ALL.into_iter().cycle()) {
                assert_eq!(
                    land.0.height(map, at.x, at.z),
                    chunk.height(map, at.x, at.z),
                    "{recipe:?} {at:?}"
                );
            }
            for at in slab(x, z, -80, 335).step_by(1531) {
                assert_eq!(land.0.biome(at), chunk.biome(at), "{recipe:?} {at:?}");
            }
            assert!(chunk.biomes().all(|biome| land.0.biomes().contains(&biome)));
        }
    }
}

#[test]
fn every_vanilla_biome_is_within_four_thousand_blocks() {
    for seed in [0, 1, -77, i64::MAX] {
        let mut missing: BTreeSet<_> = registry::biomes().iter().map(|name| short_id(name)).collect();
        for (kind, radius, y) in
            [(Overworld, 4000, 319), (Overworld, 2000, -40), (Nether, 1000, 64), (End, 2000, 64)]
        {
            let land = Land::natural(kind, seed);
            let found = land.survey(radius, 48, y);
            assert!(found.keys().all(|name| land.0.biomes().contains(&registry::biome_id(name).unwrap())));
            missing.retain(|name| !found.contains_key(name));
        }
        assert_eq!(Vec::from_iter(missing), ["the_void"], "seed {seed}");
    }
}

#[test]
fn the_overworld_has_seas_rivers_lowlands_and_peaks_with_their_own_surfaces() {
    let land = Land::natural(Overworld, 1);
    let found = land.survey(4000, 48, 319);
    for (biome, heights, surface) in [
        ("deep_ocean", 20..45, B::GRAVEL),
        ("warm_ocean", 38..63, B::SAND),
        ("river", 45..63, B::SAND),
        ("beach", 60..68, B::SAND),
        ("plains", 63..110, B::GRASS_BLOCK),
        ("desert", 63..110, B::SAND),
        ("badlands", 63..150, B::RED_SAND),
        ("mangrove_swamp", 58..70, B::MUD),
        ("mushroom_fields", 50..90, B::MYCELIUM),
        ("old_growth_spruce_taiga", 63..130, B::PODZOL),
        ("snowy_slopes", 90..155, B::SNOW_BLOCK),
        ("stony_peaks", 150..256, B::STONE),
    ] {
        let columns = found[biome].iter().step_by(found[biome].len().div_ceil(16));
        let tops = columns.map(|&(x, z)| {
            let y = land.0.height(OceanFloor, x, z);
            (y, land.chunk_at(x, z).block([x, y - 1, z].into()))
        });
        let tops: Vec<_> = tops.collect();
        assert!(
            tops.iter().filter(|top| heights.contains(&top.0)).count() * 4 >= tops.len() * 3,
            "{biome} {tops:?}"
        );
        assert!(tops.iter().filter(|top| top.1 == surface).count() * 4 >= tops.len(), "{biome} {tops:?}");
    }
    let blocks_in = |biome: &str| {
        let (x, z) = found[biome][found[biome].len() / 2];
        let chunk = land.chunk_at(x, z);
        slab(x, z, 50, 150).map(|at| chunk.block(at).to_kind().to_str()).collect::<BTreeSet<_>>()
    };
    assert!(blocks_in("desert").contains("sandstone"));
    assert!(blocks_in("badlands").iter().filter(|name| name.ends_with("terracotta")).count() >= 3);
    let wet = grid(4000, 80).filter(|&(x, z)| land.0.height(OceanFloor, x, z) < 63).count();
    assert!((2000..5000).contains(&wet), "{wet} of 10,201 columns are under water");
}

#[test]
fn caves_lie_over_bedrock_and_lava_and_never_touch_water() {
    let land = Land::natural(Overworld, 5);
    let found = land.survey(1000, 48, 319);
    let (mut hollow_count, mut lava_count, mut water_count) = (0, 0, 0);
    for (x, z) in ["river", "beach"].iter().flat_map(|biome| found[biome].iter().copied().take(12)) {
        let around = [(0, 0), (16, 0), (-16, 0), (0, 16), (0, -16)].map(|(dx, dz)| (x + dx, z + dz));
        let chunks = BTreeMap::from(around.map(|(x, z)| ((x >> 4, z >> 4), land.chunk_at(x, z))));
        let block = |at: BlockPos| chunks[&(at.x >> 4, at.z >> 4)].block(at);
        for at in slab(x, z, -64, 80) {
            let beside = [[1, 0, 0], [-1, 0, 0], [0, 0, 1], [0, 0, -1], [0, -1, 0]];
            let is_held = || beside.into_iter().all(|side| !block(at + side.into()).is_air());
            let is_right = match block(at) {
                B::BEDROCK => at.y < -59,
                _ if at.y == -64 => false,
                B::WATER => at.y < 63 && is_held(),
                B::LAVA => at.y < -54 && is_held(),
                B::DEEPSLATE => at.y < 8,
                B::STONE => at.y > 0,
                B::SAND | B::GRAVEL => !block(at - [0, 1, 0].into()).is_air(),
                _ => true,
            };
            assert!(is_right, "{} at {at:?}", block(at));
            hollow_count += i32::from(block(at).is_air() && at.y < 40);
            lava_count += i32::from(block(at) == B::LAVA);
            water_count += i32::from(block(at) == B::WATER);
        }
    }
    // Between 2 and 12 in a hundred of the blocks below y 40.
    assert!((12_800..76_700).contains(&hollow_count), "{hollow_count}");
    assert!(lava_count > 100 && water_count > 1000);
}

#[test]
fn caves_open_at_the_surface_and_a_recipe_may_leave_them_out() {
    let mut recipe = Recipe::natural(Overworld);
    recipe.has_caves = false;
    let (hollow, solid) = (Land::natural(Overworld, 5), Land::of(&recipe, Overworld, 5));
    let is_mouth =
        |&(x, z): &(i32, i32)| hollow.0.height(OceanFloor, x, z) < solid.0.height(OceanFloor, x, z);
    let mouths: Vec<_> = grid(1000, 25).filter(is_mouth).collect();
    assert!((5..200).contains(&mouths.len()), "{} of 6,561 columns", mouths.len());
    for &(x, z) in &mouths[..5] {
        assert_eq!(hollow.chunk_at(x, z).height(OceanFloor, x, z), hollow.0.height(OceanFloor, x, z));
        let chunk = solid.chunk_at(x, z);
        assert!(slab(x, z, -64, 62).all(|at| !chunk.block(at).is_air()));
    }
}

#[test]
fn the_nether_is_a_cavern_between_bedrock_over_a_sea_of_lava() {
    let land = Land::natural(Nether, 1);
    let (found, mut highest_lava) = (land.survey(1000, 96, 64), 0);
    for (biome, floor) in [
        ("nether_wastes", B::NETHERRACK),
        ("crimson_forest", B::CRIMSON_NYLIUM),
        ("warped_forest", B::WARPED_NYLIUM),
        ("soul_sand_valley", B::SOUL_SOIL),
        ("basalt_deltas", B::BASALT),
    ] {
        let mut floor_count = 0;
        for &(x, z) in &found[biome][..6] {
            let chunk = land.chunk_at(x, z);
            assert!(slab(x, z, 0, 0).chain(slab(x, z, 127, 127)).all(|at| chunk.block(at) == B::BEDROCK));
            assert!(slab(x, z, 0, 31).all(|at| !chunk.block(at).is_air()));
            assert_eq!(chunk.height(WorldSurface, x, z), 128);
            for at in slab(x, z, 0, 126) {
                floor_count +=
                    i32::from(chunk.block(at) == floor && chunk.block(at + [0, 1, 0].into()).is_air());
                highest_lava = highest_lava.max(if chunk.block(at).has_fluid() { at.y } else { 0 });
            }
        }
        assert!(floor_count > 100, "{biome}: {floor_count}");
    }
    assert_eq!((highest_lava, land.0.sea_level()), (31, 32));
}

#[test]
fn the_end_has_a_main_island_a_gap_and_outer_islands_unless_it_is_the_main_one_alone() {
    for (terrain, has_outer) in [(Recipe::END, true), (Recipe::END_ISLAND, false)] {
        let land = Land::of(&shaped(terrain, End), End, 9);
        let is_land = |&(x, z): &(i32, i32)| land.0.height(WorldSurface, x, z) > 0;
        assert_eq!(land.0.height(WorldSurface, 0, 0), 64);
        let middle = land.chunk_at(0, 0);
        assert_eq!([0, 30, 63].map(|y| middle.block([0, y, 0].into())), [B::AIR, B::END_STONE, B::END_STONE]);
        assert!(grid(48, 8).all(|column| is_land(&column)));
        let distances = grid(2000, 20).filter(is_land).map(|(x, z)| f64::from(x).hypot(z.into()));
        let beyond: Vec<_> = distances.filter(|&distance| distance > 100.0).collect();
        assert!(beyond.iter().all(|&distance| distance > 1024.0));
        assert!(if has_outer { beyond.len() > 5000 } else { beyond.is_empty() }, "{}", beyond.len());
        assert!(Arc::ptr_eq(&land.chunk_at(500, 0), &land.chunk_at(-300, 400)), "void is shared");
    }
}

#[test]
fn a_void_has_the_biomes_that_are_allowed_and_one_chunk_for_each() {
    let void = |biomes| Land::of(&layers(&[], biomes, true), Overworld, 1);
    let dry = void(Selection::new(false, ["*ocean*"]));
    let found = dry.survey(3000, 100, 64);
    assert!(found.len() > 30 && found.keys().all(|name| !name.contains("ocean")));
    for (name, columns) in found {
        let [first, last] =
            [0, columns.len() - 1].map(|index| dry.chunk_at(columns[index].0, columns[index].1));
        assert!(Arc::ptr_eq(&first, &last) && first.is_empty());
        assert_eq!(name_of(first.biome(BlockPos::default())), name);
    }
    for names in [vec!["desert", "snowy_plains"], vec!["the_void"]] {
        let land = void(Selection::new(true, names.clone()));
        assert_eq!(Vec::from_iter(land.survey(3000, 100, -40).into_keys()), names);
        assert_eq!(Vec::from_iter(land.0.biomes().into_iter().map(name_of)), names);
    }
}

#[test]
fn caves_in_layers_leave_the_bedrock_and_do_not_drain_the_water() {
    let stack = [(B::BEDROCK, 8), (B::STONE, 80), (B::WATER, 10)];
    let land = Land::of(&layers(&stack, Selection::ALL, true), Overworld, 2);
    let mut hollow_count = 0;
    for (x, z) in grid(100, 50) {
        let chunk = land.chunk_at(x, z);
        assert!(slab(x, z, -64, -57).all(|at| chunk.block(at) == B::BEDROCK));
        assert!(slab(x, z, 23, 33).all(|at| chunk.block(at) == if at.y == 23 { B::STONE } else { B::WATER }));
        hollow_count += slab(x, z, -56, 22).filter(|&at| chunk.block(at).is_air()).count();
    }
    assert!(hollow_count > 5000, "{hollow_count}");
}

#[test]
fn the_seed_alone_decides_the_land() {
    let heights = |seed| {
        let land = Land::natural(Overworld, seed);
        Vec::from_iter(grid(500, 100).map(|(x, z)| land.0.height(OceanFloor, x, z)))
    };
    assert_eq!(heights(1), heights(1));
    assert_ne!(heights(1), heights(2));
    assert_ne!(heights(1), heights(1 + (1 << 48)));
}

/// The sums are of our own output, and say nothing of whether it is right. They say that it has not changed: a world
/// that was begun with other terrain would get cliffs. New shapes need a new name in recipes.
#[test]
fn a_seed_keeps_the_terrain_that_saved_worlds_have() {
    let sum_of = |kind: DimensionKind| {
        let land = Land::natural(kind, 7);
        let columns = [(0, 0), (-2000, 1500), (3100, 700), (900, -5200), (40_000, 40_000)];
        let cells = columns.into_iter().flat_map(|(x, z)| {
            let (chunk, bottom) = (land.chunk_at(x, z), BlockPos::new(0, kind.min_y(), 0));
            let all = Area::between(bottom, BlockPos::new(15, 160, 15)).positions();
            all.map(move |at| u64::from(chunk.block(at).to_raw()) << 8 | u64::from(chunk.biome(at)))
        });
        cells.fold(0u64, |sum, cell| sum.wrapping_mul(1_000_003).wrapping_add(cell)) >> 32
    };
    assert_eq!([Overworld, Nether, End].map(sum_of), [1_194_619_818, 237_585_033, 4_130_998_952]);
}
