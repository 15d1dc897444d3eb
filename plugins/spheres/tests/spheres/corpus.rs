//! The mod's own default pack, and an add-on's.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use skyholm_formats::pack::Level;
use skyholm_world::area::chunks_around;

use crate::decorators::{aquarium, cave};
use crate::harness::*;
use crate::systems::assert_order_is_free;

const DEFAULTS: &str = "starry-skies-defaults";
const KINDS: [DimensionKind; 3] = [DimensionKind::Overworld, DimensionKind::Nether, DimensionKind::End];

fn corpus(name: &str) -> Option<PathBuf> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus");
    let folder =
        std::env::var_os("SKYHOLM_CORPUS").map_or_else(beside, PathBuf::from).join("spheres").join(name);
    if !folder.is_dir() {
        // Straight to the stream, since the test runner hides what a passing test prints.
        writeln!(std::io::stderr(), "skipped: no spheres at {}", folder.display()).ok();
    }
    folder.is_dir().then_some(folder)
}

#[test]
fn the_189_default_spheres_that_need_no_mod_load_and_each_is_found_in_its_chunk() {
    let Some(folder) = corpus(DEFAULTS) else { return };
    // Roomy systems, since a rare and large sphere is nearly always crowded out of the usual ones.
    let mut options = Options::default();
    options.dimensions.iter_mut().for_each(|own| own.system_size = 1000);
    let loaded = Loaded::of(&folder, options);
    assert_eq!(
        (loaded.counts(), loaded.report.at(Level::Error).count()),
        ([189, 42], 0),
        "{:#?}",
        loaded.problems()
    );
    let empty = loaded.problems().into_iter().filter(|own| own.contains("no sphere is in this group"));
    assert_eq!(empty.count(), 4);

    let (realms, mut unseen) = (KINDS.map(|kind| loaded.realm(kind, 13)), loaded.catalogue.spheres.clone());
    let mut type_counts = BTreeMap::new();
    for (index, realm) in (0..200).flat_map(|x| realms.iter().map(move |realm| (ChunkPos::new(x, 0), realm)))
    {
        if unseen.is_empty() {
            break;
        }
        let system = Sky::of(realm.land()).unwrap().system(index);
        for sphere in system.spheres.iter().filter(|own| unseen.remove(&own.template.id).is_some()) {
            let (chunk, blocks) = (realm.make(sphere.centre.to_chunk_pos()).chunk, sphere.blocks());
            let mut column =
                (0..=sphere.radius as i32).map(|rise| chunk.block(sphere.centre.along(Direction::Up, rise)));
            assert!(column.any(|state| blocks.contains(&state.to_kind())), "{}", sphere.template.id);
            *type_counts.entry(sphere.template.kind).or_insert(0) += 1;
        }
    }
    assert_eq!(Vec::from_iter(unseen.keys()), [""; 0]);
    let common =
        ["simple", "core", "shell", "dungeon", "modular", "fluid_core", "cave", "stacked_horizontal"];
    assert_eq!(
        (type_counts.len(), common.map(|kind| type_counts[kind])),
        (19, [52, 26, 23, 22, 12, 11, 8, 7])
    );
}

#[test]
fn each_of_the_42_default_decorators_adds_to_some_sphere() {
    let Some(folder) = corpus(DEFAULTS) else { return };
    let folder = folder.join("datapacks/starry_skies/data/starry_skies/starry_skies/sphere_decorators");
    let paths =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    let hosts = [simple("red_sand", 12), cave("stone"), aquarium()];
    let mut count = 0;
    for path in paths {
        let files = Files::new();
        files.add("sphere_decorators/own", std::fs::read_to_string(&path).unwrap());
        let adds_to = |host: &Value| {
            let loaded = files
                .add(
                    "spheres/spawn/end",
                    with(host.clone(), json!({ "decorators": { "starry_skies:own": 1 } })),
                )
                .load();
            let blocks = |seed| loaded.sky(DimensionKind::End, seed).spawn_sphere().unwrap().blocks();
            (0..3)
                .flat_map(blocks)
                .any(|kind| !["red_sand", "stone", "clay", "water"].contains(&kind.to_str()))
        };
        assert!(hosts.iter().any(adds_to), "{}", path.display());
        count += 1;
    }
    assert_eq!(count, 42);
}

#[test]
fn the_default_worlds_are_the_same_in_any_order() {
    let Some(folder) = corpus(DEFAULTS) else { return };
    let (loaded, positions) =
        (Loaded::of(&folder, Options::default()), chunks_around(ChunkPos::new(0, 0), 2));
    let positions = Vec::from_iter(positions);
    KINDS
        .into_iter()
        .for_each(|kind| assert_order_is_free([(); 2].map(|()| loaded.realm(kind, 4)), &positions));
}

#[test]
fn of_an_add_on_only_the_one_sphere_of_vanilla_blocks_loads() {
    let Some(folder) = corpus("spectrum") else { return };
    let loaded = Loaded::of(&folder, Options::default());
    assert_eq!(
        (loaded.counts(), loaded.report.at(Level::Error).count()),
        ([1, 0], 0),
        "{:#?}",
        loaded.problems()
    );
    assert!(loaded.problems().iter().any(|own| own.contains("Skyholm has no block `spectrum:")));
}
