//! The generation pipeline: its order, what it saves, and `skyholm pregen`.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use skyholm::plugin::generation::{Area, Canvas, Decorations, Decorator, Heightmap, Land, Step};
use skyholm::plugin::{DimensionId, Generator, Level, Plugin, Setup};
use skyholm_data::nbt::compound;
use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockPos, BlockState, ChunkPos, Compound, CompoundExt};
use skyholm_formats::region;
use skyholm_host::generation::{self, LatestWorldgen};
use skyholm_world::area::chunks_around;
use skyholm_world::generation::{Realm, Recipe, Selection, Worldgen};

use crate::harness::{TestServer, corpus, files_under, read_nbt};

const ORIGIN: ChunkPos = ChunkPos::new(0, 0);

/// A decorator made of its two functions, and a reach.
#[derive(Clone, Copy)]
struct Painter(fn(Step, &mut Canvas), fn(Step, &mut Canvas), i32);

impl Decorations for Painter {
    fn for_land(&self, _: &Arc<Land>) -> Option<Box<dyn Decorator>> {
        Some(Box::new(*self))
    }
}

impl Decorator for Painter {
    fn build(&self, step: Step, canvas: &mut Canvas) {
        self.0(step, canvas);
    }

    fn decorate(&self, step: Step, canvas: &mut Canvas) {
        self.1(step, canvas);
    }

    fn reach(&self) -> i32 {
        self.2
    }
}

/// One layer of stone, at y -64.
fn slab() -> Recipe {
    let mut recipe = Recipe::flat(&[(BlockState::STONE, 1)], "the_void");
    recipe.features = Selection::new(true, ["test:*"]);
    recipe
}

fn realm_of(worldgen: Worldgen, recipe: &Recipe, kind: DimensionKind, seed: i64) -> Realm {
    let land = worldgen.land(recipe, kind, seed).unwrap();
    Realm::new(worldgen.into(), land)
}

fn painted(painter: Painter) -> Realm {
    let worldgen = Worldgen { decorations: vec![Arc::new(painter)], ..Worldgen::default() };
    realm_of(worldgen, &slab(), DimensionKind::Overworld, 0)
}

fn corner(canvas: &Canvas, y: i32) -> BlockPos {
    BlockPos::new(canvas.centre().x * 16, y, canvas.centre().z * 16)
}

/// Each chunk as it would be saved, with its entities.
fn made(
    realm: &Realm,
    order: &[ChunkPos],
    thread_count: usize,
) -> BTreeMap<ChunkPos, (Compound, Vec<Compound>)> {
    let make = |&at: &ChunkPos| {
        let made = realm.make(at);
        (at, (made.chunk.to_nbt(at, true), made.entities))
    };
    std::thread::scope(|scope| {
        let parts = order.chunks(order.len().div_ceil(thread_count));
        let threads: Vec<_> =
            parts.map(|part| scope.spawn(move || part.iter().map(make).collect::<Vec<_>>())).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    })
}

pub fn assert_order_is_no_matter(realm: impl Fn() -> Realm, centre: ChunkPos, rng: &mut StdRng) {
    let mut order: Vec<_> = chunks_around(centre, 2).collect();
    let expected = made(&realm(), &order, 1);
    for thread_count in [1, 2] {
        order.shuffle(rng);
        let (realm, (early, late)) = (realm(), order.split_at(20));
        let mut found = made(&realm, early, thread_count);
        // As after a restart.
        realm.rest();
        found.extend(made(&realm, &late[..1], 1));
        found.extend(made(&realm, &late[1..], thread_count));
        let differing: Vec<_> = order.iter().filter(|at| found[at] != expected[at]).collect();
        assert!(differing.is_empty(), "{differing:?} differ on {thread_count} threads");
    }
}

#[test]
fn an_area_is_the_same_in_any_order_and_on_any_number_of_threads() {
    let mut server = TestServer::stopped("level-type=skyholm:void").started();
    let worldgen = server.world().resource::<LatestWorldgen>().0.clone();
    let mut rng = StdRng::seed_from_u64(1);
    for kind in
        [DimensionKind::Overworld, DimensionKind::Overworld, DimensionKind::Nether, DimensionKind::End]
    {
        let (seed, reach) = (rng.r#gen(), if kind == DimensionKind::End { 2 } else { 500 });
        let centre = ChunkPos::new(rng.gen_range(-reach..reach), rng.gen_range(-reach..reach));
        let realm = || realm_of(Worldgen::clone(&worldgen), &Recipe::natural(kind), kind, seed);
        assert_order_is_no_matter(realm, centre, &mut rng);
    }
}

/// Each chunk heaps one block on every column of its own and of the eight around it.
fn heap(step: Step, canvas: &mut Canvas) {
    let state =
        BlockState::from_raw(1 + (canvas.centre().x * 3 + canvas.centre().z).rem_euclid(7) as u16).unwrap();
    let Area { min, max } = canvas.area();
    let columns = Area::between(min, BlockPos { y: min.y, ..max }).positions();
    for at in columns.filter(|_| step == Step::Lakes) {
        canvas.set(BlockPos { y: canvas.height(Heightmap::WorldSurface, at.x, at.z), ..at }, state);
    }
}

#[test]
fn features_that_build_on_each_others_work_do_so_in_a_fixed_order() {
    for reach in [1, 2] {
        let realm = || painted(Painter(|_, _| {}, heap, reach));
        assert_order_is_no_matter(realm, ChunkPos::new(-1, 3), &mut StdRng::seed_from_u64(2));
    }
}

#[test]
fn of_two_neighbours_one_always_sees_what_the_other_did() {
    // Each tries for a spot on its eastern border and one on its western, and adds to a spot that is taken.
    let stack = |step, canvas: &mut Canvas| {
        for at in [0, 16]
            .map(|x| corner(canvas, 0) + BlockPos::new(x, 0, 0))
            .into_iter()
            .filter(|_| step == Step::Lakes)
        {
            let y = i32::from(!canvas.block(at).is_air());
            canvas.set(BlockPos { y, ..at }, BlockState::DIRT);
        }
    };
    let realm = painted(Painter(|_, _| {}, stack, 1));
    for at in chunks_around(ORIGIN, 2) {
        assert_eq!(realm.make(at).chunk.height(Heightmap::WorldSurface, 0, 0), 2, "{at:?}");
    }
}

#[test]
fn a_wide_feature_crosses_borders_whole_with_its_chest_and_one_entity() {
    let beam = |step, canvas: &mut Canvas| {
        if step == Step::VegetalDecoration && canvas.centre() == ORIGIN {
            (15..42).for_each(|x| assert!(canvas.set([x, 0, 0].into(), BlockState::OAK_PLANKS)));
            canvas.set([42, 0, 0].into(), BlockState::CHEST);
            canvas.block_entity_mut([42, 0, 0].into()).unwrap().insert("LootTable", "test:beam");
            canvas.add_entity([20.5, 1.0, 0.5].into(), compound! { "id" => "minecraft:pig" });
            assert!(
                !canvas.set([48, 0, 0].into(), BlockState::STONE)
                    && !canvas.set([0, 320, 0].into(), BlockState::STONE)
            );
        }
    };
    let realm = painted(Painter(|_, _| {}, beam, 2));
    let all = [2, 1, 0].map(|x| realm.make(ChunkPos::new(x, 0)));
    assert!(
        (15..42).all(|x| all[2 - x as usize / 16].chunk.block([x, 0, 0].into()) == BlockState::OAK_PLANKS)
    );
    let chest = all[0].chunk.block_entity([42, 0, 0].into()).unwrap();
    assert_eq!((chest.string("id"), chest.string("LootTable")), (Some("minecraft:chest"), Some("test:beam")));
    assert_eq!(all.map(|made| made.entities.len()), [0, 1, 0]);
}

#[test]
fn a_structure_gives_way_only_to_features_of_its_own_step_or_later() {
    let wall = |step, canvas: &mut Canvas| {
        let area = Area::between(corner(canvas, 0), corner(canvas, 10));
        if step == Step::SurfaceStructures {
            area.positions().for_each(|at| _ = canvas.set(at, BlockState::CHEST));
            canvas.claim(step, area);
        }
    };
    let mark = |step, canvas: &mut Canvas| _ = canvas.set(corner(canvas, step as i32), BlockState::DIRT);
    let chunk = painted(Painter(wall, mark, 1)).make(ORIGIN).chunk;
    let column: Vec<_> = (0..11).map(|y| chunk.block([0, y, 0].into())).collect();
    assert_eq!(column, [&[BlockState::CHEST; 4][..], &[BlockState::DIRT; 7]].concat());
    assert_eq!(chunk.block_entity_count(), 4);
}

/// A level type of one layer of stone, with a pig and a spring in the chunk at the origin, and a bug in the one at 90, 90.
struct Slab;

impl Plugin for Slab {
    fn name(&self) -> &'static str {
        "slab"
    }

    fn level_types(&self) -> Vec<(&'static str, Generator)> {
        vec![("test:slab", Generator::layered(vec![(BlockState::STONE, 1)], "the_void").decorated())]
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        fn build(step: Step, canvas: &mut Canvas) {
            assert_ne!(canvas.centre(), ChunkPos::new(90, 90));
            if step == Step::Lakes && canvas.centre() == ORIGIN {
                canvas.add_entity([3.5, -63.0, 3.5].into(), compound! { "id" => "minecraft:pig" });
                canvas.set([12, -63, 12].into(), BlockState::WATER);
                canvas.let_flow([12, -63, 12].into());
            }
            if step == Step::Lakes && canvas.centre().x >= 0 {
                canvas.set(corner(canvas, -64), BlockState::GOLD_BLOCK);
            }
        }
        setup.decorate(Painter(build, |_, _| {}, 0));
        Ok(())
    }
}

fn slab_server() -> TestServer {
    let mut server = TestServer::stopped("level-type=test:slab\ngamemode=creative");
    server.plugins = || vec![Box::new(Slab)];
    server.started()
}

fn is_stored(server: &TestServer, at: ChunkPos) -> bool {
    region::read(&server.world_path("region"), at).unwrap().is_some()
}

#[test]
fn a_new_chunk_comes_to_life_once_and_is_saved_unless_nothing_was_added_to_it() {
    let mut server = slab_server();
    server.join("Ada");
    server.ticks(50);
    assert!(server.is([13, -63, 12], "water"));
    server.crash();
    server.join("Ada");
    assert_eq!(server.number_of("pig"), 1);
    server.stop();
    assert_eq!([2, -2].map(|x| is_stored(&server, ChunkPos::new(x, 0))), [true, false]);
}

#[test]
fn a_bug_in_a_decorator_costs_only_its_chunk_which_is_not_saved() {
    let mut server = slab_server();
    server.join("Ada");
    server.run("tp Ada 1450 -60 1450");
    server.ticks(20);
    server.expect_warning("Chunk 90, 90 has hit a bug");
    server.assert_block([1440, -64, 1440], "air");
    server.assert_block([1456, -64, 1440], "gold_block");
    server.stop();
    assert_eq!([90, 91].map(|x| is_stored(&server, ChunkPos::new(x, 90))), [false, true]);
}

#[test]
fn pregen_reports_its_progress_and_goes_on_after_a_crash() {
    let mut server = slab_server();
    server.run("setworldspawn 1000 0 -300");
    let started = server.run("skyholm pregen 400");
    // Blocks 600 to 1,400 lie in chunks 37 to 87, and -700 to 100 in chunks -44 to 6.
    assert!(started.contains("minecraft:overworld: 0 of 2601 chunks (0%)"), "{started}");
    assert!(server.run("skyholm pregen 5").contains("End that first"));
    server.run("save-all");
    server.crash();
    let status = server.run("skyholm pregen");
    let done: u32 = status.split(": ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    assert!((64..2601).contains(&done), "{status}");
    server.ticks_until(|server| server.log().contains("Generated 2601 chunks of minecraft:overworld"));
    server.restart();
    assert_eq!(server.run("skyholm pregen"), "Nothing is being generated ahead");
    for at in chunks_around(ChunkPos::new(62, -19), 26) {
        assert_eq!(is_stored(&server, at), (37..=87).contains(&at.x) && (-44..=6).contains(&at.z), "{at:?}");
    }
}

#[test]
fn pregen_can_be_stopped_and_refuses_what_it_cannot_do() {
    let mut server = slab_server();
    for radius in ["0", "50001"] {
        assert!(server.run(&format!("skyholm pregen {radius}")).contains("limit of 50000"));
    }
    assert!(server.run("execute in the_nether run skyholm pregen 9").contains("has no terrain"));
    server.run("setworldspawn -30000 0 0");
    server.run("skyholm pregen 20000");
    assert!(server.run("skyholm pregen stop").starts_with("Stopped after"));
    server.ticks(100);
    assert_eq!(server.chunks().chunk_count(), 0);
}

#[test]
fn a_normal_world_records_that_its_terrain_is_ours_and_starts_on_dry_land() {
    let mut server = TestServer::stopped("level-type=normal").started();
    let ada = server.join("Ada");
    let feet = BlockPos::from_pos(server.position(ada).into());
    assert!(feet.y >= 63 && !server.block([feet.x, feet.y - 1, feet.z]).is_liquid(), "{feet:?}");
    server.stop();
    let level = read_nbt(&server.world_path("level.dat"));
    let dimensions =
        level.child("Data").unwrap().child("WorldGenSettings").unwrap().child("dimensions").unwrap();
    for (name, settings) in [("overworld", "overworld"), ("the_nether", "nether"), ("the_end", "end")] {
        let generator = dimensions.child(&format!("minecraft:{name}")).unwrap().child("generator").unwrap();
        assert_eq!(generator.string("settings"), Some(&*format!("minecraft:{settings}")));
        assert_eq!(generator.child("skyholm").unwrap().int("version"), Some(1));
    }
    server.try_start().unwrap();
    server.server().run_command("setblock 5000 -64 5000 glass");
    server.ticks_until(|server| server.log().contains("Changed"));
}

#[test]
fn the_spawn_is_dry_whatever_the_seed() {
    let kind = DimensionKind::Overworld;
    for seed in 0..200 {
        let land = Worldgen::default().land(&Recipe::natural(kind), kind, seed).unwrap();
        let spawn = generation::spawn::find(&land).unwrap();
        let chunk = Realm::new(Arc::default(), land).make(spawn.to_chunk_pos()).chunk;
        let under = chunk.block(spawn - BlockPos::new(0, 1, 0));
        assert!(chunk.block(spawn).is_air() && !under.is_air() && !under.is_liquid(), "seed {seed}");
    }
}

#[test]
fn a_world_without_structures_keeps_that_setting() {
    let mut server = TestServer::stopped("level-type=normal\ngenerate-structures=false").started();
    server.properties += "generate-structures=true\n";
    server.restart();
    let land = generation::land(server.world(), DimensionId::OVERWORLD);
    assert!(!land.recipe.structures.allows_any() && land.recipe.features.allows_any());
    assert_eq!(land.seed, server.world().resource::<Level>().seed());
}

#[test]
fn a_world_that_vanilla_generated_is_extended_only_if_the_operator_opts_in() {
    let Some(source) = corpus("worlds/survival-1.20.1") else { return };
    let mut server = TestServer::stopped("");
    server.copy(&source, "world");
    let far = "setblock 5000 -63 5000 glass";
    for (is_extended, answer) in [(false, "cannot generate"), (true, "Changed")] {
        server.config = format!("[world]\nextend-foreign-terrain = {is_extended}");
        server.try_start().unwrap();
        server.server().run_command(far);
        server.ticks_until(|server| server.log().contains(answer));
        server.stop();
        let (now, before) = (files_under(&server.path("world/region")), files_under(&source.join("region")));
        assert!(before.iter().all(|(name, bytes)| now[name] == *bytes));
        assert_eq!(now.len() > before.len(), is_extended);
    }
    let stored = region::read(&server.path("world/region"), ChunkPos::new(312, 312)).unwrap().unwrap();
    let stored = skyholm_formats::nbt_file::decode_chunk(&stored).unwrap();
    let chunk = skyholm_world::Chunk::from_nbt(stored, DimensionKind::Overworld, ChunkPos::new(312, 312));
    assert_eq!(chunk.unwrap().unwrap().block([0, -64, 0].into()), BlockState::BEDROCK);
}
