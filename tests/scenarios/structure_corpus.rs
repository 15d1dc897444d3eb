//! Real structure packs, on real terrain.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::rngs::StdRng;
use skyholm::plugin::*;
use skyholm_data::turn::Turn;
use skyholm_data::{BlockKind, BlockStateExt, CompoundExt};
use skyholm_formats::pack::{Level, Pack};
use skyholm_game::loot::{self, LootContext};
use skyholm_host::generation::LatestWorldgen;
use skyholm_world::generation::{Realm, Recipe, Selection};

use crate::harness::{Built, TestServer, corpus, meadow};

const ROTATIONS: [&str; 4] = ["NONE", "CLOCKWISE_90", "CLOCKWISE_180", "COUNTERCLOCKWISE_90"];

/// Checks the counts and the errors of a pack, and then finds and builds each of its structures, but for
/// those whose first template the pack lacks.
fn explore(name: &str, counts: [usize; 3], errors: &[&str], startless: &[&str]) {
    let Some(folder) = corpus(&format!("structures/{name}")) else { return };
    let mut server = TestServer::stopped("level-type=flat");
    server.copy(&folder.join("datapacks"), "datapacks");
    let report = server.check();
    let loaded =
        ["structures", "structure_sets", "template_pools"].map(|kind| report.loaded["structures"][kind]);
    let found: Vec<_> = report.at(Level::Error).map(|own| own.file.rsplit('/').next().unwrap()).collect();
    assert_eq!((loaded, &found[..]), (counts, errors), "{:#?}", server.problems());

    server = server.started();
    errors.iter().for_each(|file| server.expect_warning(file));
    let lands = [("test:land", DimensionKind::Overworld), ("test:nether", DimensionKind::Nether)];
    for (dimension, kind) in lands {
        create_dimension(server.world(), dimension, kind, Generator::from_recipe(Recipe::natural(kind)))
            .unwrap();
    }
    let (pack, worldgen) =
        (Pack::open(&folder, &folder), server.world().resource::<LatestWorldgen>().0.clone());
    let mut failures = BTreeMap::new();
    for id in pack.data.all("worldgen/structure", &["json"]).into_keys() {
        let locate = |dimension| format!("execute in {dimension} run locate structure {id}");
        let Some((dimension, kind)) =
            lands.into_iter().find(|own| server.run(&locate(own.0)).contains(" is at "))
        else {
            failures.extend((!startless.contains(&&*id)).then(|| (id, "it was not found".to_owned())));
            continue;
        };
        let (start, mut recipe) = (server.located(&locate(dimension)), Recipe::natural(kind));
        // Others would only get in its way.
        (recipe.structures, recipe.features) = (Selection::new(true, [&*id]), Selection::NONE);
        let realm = Realm::new(worldgen.clone(), worldgen.land(&recipe, kind, 1).unwrap());
        let built = Built::whole(&realm, &id, start.to_chunk_pos());
        let fault = fault_in(&mut server, &pack, &built, &id, name == "revitalized-outposts");
        failures.extend(fault.map(|fault| (id, fault)));
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

/// Compares each rigid piece with its template, wherever no later piece lies in it.
fn fault_in(server: &mut TestServer, pack: &Pack, built: &Built, id: &str, rots: bool) -> Option<String> {
    let pieces = built.pieces(id);
    let (mut solid_count, mut missing) = (0, Vec::new());
    for (index, piece) in pieces.iter().enumerate() {
        let element = piece.child("pool_element").unwrap();
        let file = element.string("location").and_then(|own| pack.data.template(own));
        let Some(file) = file.filter(|_| element.string("projection") == Some("rigid")) else { continue };
        let template = pack.data_template(file).unwrap();
        let origin = BlockPos::from(["PosX", "PosY", "PosZ"].map(|key| piece.int(key).unwrap()));
        let quarter_count =
            ROTATIONS.iter().position(|&own| piece.string("rotation") == Some(own)).unwrap() as u8;
        let later = pieces[index + 1..].iter().map(Built::area_of);
        let later: Vec<_> = later.filter(|own| own.overlap(Built::area_of(piece)).is_some()).collect();
        for (offset, entry, nbt) in template.blocks() {
            let kind = template.palette(0)[entry].state.to_kind();
            if matches!(
                kind,
                BlockKind::Air | BlockKind::CaveAir | BlockKind::Jigsaw | BlockKind::StructureBlock
            ) {
                continue;
            }
            let at = origin + Turn { quarter_count, ..Turn::default() }.block(offset);
            if later.iter().any(|own| own.contains(at)) {
                continue;
            }
            solid_count += 1;
            missing.extend(built.block(at).is_air().then_some(at));
            if let Some(table) =
                nbt.and_then(|own| own.string("LootTable")).filter(|_| built.block(at).is(kind))
            {
                let mut rng = StdRng::seed_from_u64(1);
                let rolled = loot::roll(server.world(), table, &LootContext::default(), &mut rng);
                if built.block_entity(at).string("LootTable") != Some(table)
                    || rolled.is_none_or(|own| own.is_empty())
                {
                    return Some(format!("{table} gives no loot at {at:?}"));
                }
            }
        }
    }
    let is_whole = solid_count > 0 && missing.len() <= if rots { solid_count / 10 } else { 0 };
    let jigsaws = built.find("jigsaw");
    (!is_whole || !jigsaws.is_empty())
        .then(|| format!("{} of {solid_count} missing; jigsaws at {jigsaws:?}", missing.len()))
}

#[test]
fn the_tutorials_structures_are_found_whole() {
    explore("structure-tutorial", [2, 2, 3], &[], &[]);
}

#[test]
fn the_chinese_village_is_found_whole() {
    explore("more-chinese-structures", [1, 2, 4], &[], &[]);
}

#[test]
fn the_revitalized_outpost_is_found_whole() {
    explore("revitalized-outposts", [1, 0, 11], &["stripes_large.nbt"], &[]);
}

#[test]
fn moogs_voyager_structures_are_found_whole() {
    explore("moogs-voyager", [57, 57, 66], &[], &["mvs:lavapool"]);
}

#[test]
fn moogs_nether_structures_are_found_whole() {
    explore("moogs-nether", [26, 26, 30], &[], &[]);
}

#[test]
fn a_pack_with_singular_folders_is_found_whole() {
    explore("singular-folders", [1, 1, 1], &[], &[]);
}

#[test]
fn reintegrateds_modifiers_change_the_built_in_village() {
    let Some(folder) = corpus("features/reintegrated") else { return };
    let server = TestServer::on_meadow("");
    let (mut recipe, start) = (meadow(), ChunkPos::new(15, 8));
    recipe.biome = Some("savanna".into());
    let modded_count = |server: &TestServer| {
        let realm = Built::realm(server.worldgen(), &recipe, DimensionKind::Overworld);
        let built = Built::whole(&realm, "village_savanna", start);
        assert!(built.count("jigsaw") == 0 && built.count("bell") == 1);
        built
            .0
            .iter()
            .filter(|(at, own)| format!("{:?}", own.chunk.to_nbt(**at, false)).contains("chipped:"))
            .count()
    };
    assert_eq!(modded_count(&server), 0);
    server.copy(&folder.join("datapacks"), "datapacks");
    let report = server.check();
    assert_eq!(report.at(Level::Error).count(), 0);
    assert_eq!(report.matched["reintegrated_chipped:village/savanna/houses"], "1 pool(s)");
    assert!(modded_count(&server) > 0);
}
