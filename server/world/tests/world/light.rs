use std::collections::HashMap;

use proptest::prelude::*;
use skyholm_data::block::parse_state;
use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockPos, BlockState, BlockStateExt, ChunkPos, Direction, DirectionExt};
use skyholm_world::area::chunks_around;
use skyholm_world::chunk_map::Origin;
use skyholm_world::{Area, Chunk, ChunkMap, Generator, Layer};

const KIND: DimensionKind = DimensionKind::Overworld;
/// The edits sit on the corner of four chunks, at the bottom of the world to keep the shadows short.
const EDITED: Area = Area { min: BlockPos::new(-5, -64, -5), max: BlockPos::new(4, -58, 4) };

fn all_chunks() -> impl Iterator<Item = ChunkPos> {
    chunks_around(ChunkPos::new(0, 0), 2)
}

fn void() -> ChunkMap {
    let (mut map, generator) = (ChunkMap::new(KIND), Generator::void("plains"));
    for position in all_chunks() {
        map.hold(position);
        map.insert(position, generator.chunk(KIND), Origin::Generated);
    }
    map
}

fn light(map: &ChunkMap, layer: Layer, position: BlockPos) -> u8 {
    map.chunk(position.to_chunk_pos()).unwrap().light(layer, position)
}

/// The game's rule, applied to every cell until nothing changes. It shares no code with the engine.
fn recomputed(map: &ChunkMap, layer: Layer, space: Area) -> HashMap<BlockPos, u8> {
    let mut levels: HashMap<_, u8> = space.positions().map(|position| (position, 0)).collect();
    let mut stale: Vec<_> = space.positions().collect();
    while let Some(position) = stale.pop() {
        let here = map.block(position).physics();
        let mut best = match layer {
            Layer::Block => here.emission,
            Layer::Sky => 15 * u8::from(position.y == space.max.y),
        };
        for direction in Direction::ALL {
            let source = position.get_in_direction(direction);
            let level = levels.get(&source).copied().unwrap_or(0);
            let falls_freely = layer == Layer::Sky && direction == Direction::Up && level == 15;
            if !here.seals_light(direction, map.block(source).physics()) {
                best = best.max(level.saturating_sub(here.opacity.max(u8::from(!falls_freely))));
            }
        }
        if levels.insert(position, best) != Some(best) {
            let neighbours = Direction::ALL.map(|direction| position.get_in_direction(direction));
            stale.extend(
                neighbours
                    .into_iter()
                    .filter(|neighbour| levels.get(neighbour).is_some_and(|&level| level < best)),
            );
        }
    }
    levels
}

#[test]
fn a_torch_lights_the_next_chunk_until_it_is_removed() {
    let mut map = void();
    map.set_block(BlockPos::new(15, 64, 0), BlockState::TORCH).unwrap();
    map.relight();
    assert_eq!([15, 16, 28, 29].map(|x| light(&map, Layer::Block, BlockPos::new(x, 64, 0))), [14, 13, 1, 0]);
    assert_ne!(map.take_changes()[&ChunkPos::new(1, 0)].light[Layer::Block as usize], 0);
    map.set_block(BlockPos::new(15, 64, 0), BlockState::AIR).unwrap();
    map.relight();
    assert_eq!(light(&map, Layer::Block, BlockPos::new(16, 64, 0)), 0);
}

#[test]
fn light_in_a_void_neighbour_does_not_get_it_saved() {
    let mut map = void();
    map.set_block(BlockPos::new(15, 64, 0), BlockState::TORCH).unwrap();
    let saved: Vec<_> = map.take_unsaved(1).iter().map(|snapshot| snapshot.position).collect();
    assert_eq!(saved, [ChunkPos::new(0, 0)]);
}

fn edit() -> impl Strategy<Value = (Area, BlockState)> {
    let blocks = [
        "air",
        "air",
        "stone",
        "stone",
        "glowstone",
        "torch",
        "water",
        "oak_slab",
        "oak_slab[type=top]",
        "oak_stairs[facing=east]",
        "glass",
        "magma_block",
    ];
    let corner = || (-5..=4, EDITED.min.y..=EDITED.max.y, -5..=4).prop_map(BlockPos::from);
    (corner(), corner(), 0..3, prop::sample::select(blocks.to_vec())).prop_map(|(a, b, shape, block)| {
        let b = [a, BlockPos::new(b.x, a.y, b.z), BlockPos::new(a.x, b.y, b.z)][shape as usize];
        (Area::between(a, b), parse_state(block).unwrap())
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]
    #[test]
    fn incremental_and_first_light_equal_a_full_recomputation(
        ticks in prop::collection::vec(prop::collection::vec(edit(), 1..6), 1..16),
        load_order in Just(all_chunks().collect::<Vec<_>>()).prop_shuffle(),
    ) {
        let mut edited = void();
        for edits in ticks {
            for (area, state) in edits {
                for position in area.positions() {
                    edited.set_block(position, state).unwrap();
                }
            }
            edited.relight();
        }
        let mut reloaded = ChunkMap::new(KIND);
        for position in load_order {
            let saved = edited.chunk(position).unwrap().to_nbt(position, false);
            reloaded.hold(position);
            reloaded.insert(position, Chunk::from_nbt(saved, KIND, position).unwrap().unwrap().into_lit(), Origin::Stored);
        }
        for layer in Layer::ALL {
            for (position, expected) in recomputed(&edited, layer, EDITED.grown(15)) {
                let found = [light(&edited, layer, position), light(&reloaded, layer, position)];
                prop_assert_eq!(found, [expected; 2], "{:?} light at {:?}", layer, position);
            }
        }
    }
}

#[test]
fn unloading_hands_over_only_the_chunks_that_nothing_shares() {
    let (mut map, shared) = (ChunkMap::new(KIND), Generator::void("plains").chunk(KIND));
    for position in all_chunks() {
        map.hold(position);
        map.insert(position, shared.clone(), Origin::Generated);
    }
    map.set_block(BlockPos::new(8, -64, 8), BlockState::GLASS).unwrap();
    all_chunks().for_each(|position| map.release(position));
    assert_eq!((map.unload(0).len(), map.chunk_count()), (0, 1));
    map.take_unsaved(1);
    assert_eq!((map.unload(1).len(), map.chunk_count()), (1, 0));
}
