//! Opening an older world.

use std::fs::{self, File};
use std::io::Read;

use skyholm_data::{BlockPos, BlockState, ItemKind};
use skyholm_formats::disk::{self, Operation};
use skyholm_net::Profile;
use skyholm_world::convert::Pending;
use skyholm_world::storage::Storage;

use super::*;
use crate::harness::{TestServer, files_under, read_nbt};

fn backups(server: &TestServer) -> Vec<std::path::PathBuf> {
    file::list(&server.path("backups")).unwrap()
}

#[test]
fn a_world_of_1_13_is_backed_up_once_and_then_upgraded() {
    let mut server = TestServer::stopped("");
    let world = server.path("world");
    write_world_of_1_13(&world);
    let (damaged, unfinished) = (ChunkPos::new(30, 0), ChunkPos::new(1, 0));
    let mut misplaced = chunk_of_1_13();
    misplaced.child_mut("Level").insert("xPos", 7);
    write_entry(&world.join("region"), damaged, &misplaced);
    write_entry(&world.join("region"), unfinished, &snbt("{DataVersion:1631,Level:{Status:'carved'}}"));
    let before = files_under(&world);

    server.try_start().unwrap();
    server.expect_warning("Not converted: chunk 30, 0");
    server.stop();
    let [backup] = &backups(&server)[..] else { panic!("there is not one backup") };
    let mut archive = zip::ZipArchive::new(File::open(backup).unwrap()).unwrap();
    for (name, bytes) in &before {
        let mut kept = Vec::new();
        archive.by_name(&format!("world/{}", name.display())).unwrap().read_to_end(&mut kept).unwrap();
        assert!(kept == *bytes, "{name:?}");
    }
    assert_eq!(read_entry(&world.join("region"), damaged), Some(misplaced));
    assert_eq!(read_entry(&world.join("region"), unfinished), None);
    assert_holds(
        &read_nbt(&world.join("level.dat")),
        "{Data:{DataVersion:3465,Own:1b,GameRules:{keepInventory:'true'},DragonFight:{DragonKilled:1b},
            WorldGenSettings:{seed:77L,dimensions:{'minecraft:overworld':{generator:{type:'minecraft:noise'}}}}}}",
    );
    assert_holds(
        &read_nbt(&world.join(format!("playerdata/{PLAYER}.dat"))),
        "{DataVersion:3465,UUID:[I;0,1,0,2],EnderItems:[{Slot:3b,id:'minecraft:green_dye',Count:2b}]}",
    );
    for (prefix, lowest) in [("", -4), ("DIM-1/", 0)] {
        let root = read_entry(&world.join(format!("{prefix}region")), ORIGIN).unwrap();
        assert_eq!(root.children("sections")[0].int("Y"), Some(lowest));
        assert_holds(&root.children("block_ticks")[0], "{i:'minecraft:smooth_stone_slab'}");
        assert_holds(
            &root.children("block_entities")[0],
            "{Items:[{Slot:0b,id:'minecraft:red_dye',Count:9b}]}",
        );
        let entities = read_entry(&world.join(format!("{prefix}entities")), ORIGIN).unwrap();
        assert_holds(&entities.children("Entities")[0], "{UUID:[I;0,3,0,4],Owner:[I;0,1,0,2]}");
    }
    assert_eq!(
        read_chunk(&world.join("region"), ORIGIN).biome_name([0, 70, 0].into()),
        "minecraft:windswept_hills"
    );

    server.try_start().unwrap();
    assert_eq!(backups(&server).len(), 1);
    let old = server.connect_as(Profile { uuid: PLAYER.parse().unwrap(), ..Profile::offline("Old") });
    server.join("Ada");
    assert_eq!(server.whereabouts(old), ("minecraft:the_nether".into(), [8, 1, 8]));
    assert_eq!(server.carried(old, ItemKind::OakSign), 5);
    assert_eq!(server.block_at(old, [12, 1, 0]), BlockState::SMOOTH_STONE_SLAB);
    for (y, expected) in [(1, "smooth_stone_slab"), (0, "bedrock"), (-1, "deepslate"), (-64, "bedrock")] {
        server.assert_block([12, y, 0], expected);
    }
    server.assert_block([15, -1, 15], "air");
}

#[test]
fn new_ground_of_an_old_flat_world_is_level_with_the_old() {
    let server = TestServer::stopped("");
    write_entry(&server.path("world/region"), ORIGIN, &chunk_of_1_13());
    write_nbt(
        &server.path("world/level.dat"),
        "{Data:{DataVersion:1631,SpawnY:1,generatorName:'flat',
            generatorOptions:{biome:'minecraft:plains',layers:[{block:'minecraft:bedrock',height:1b}]}}}",
    );
    let mut server = server.started();
    server.join("Ada");
    for x in [0, -1] {
        assert_eq!(
            [-64, -1, 0].map(|y| server.block([x, y, 0])),
            [BlockState::AIR, BlockState::AIR, BlockState::BEDROCK]
        );
    }
}

#[test]
fn a_world_of_1_18_is_backed_up_and_keeps_what_mods_put_in_it() {
    let mut server = TestServer::stopped("");
    let modded = snbt(
        "{DataVersion:2975,Status:'full',xPos:30,zPos:0,sections:[{Y:0b,block_states:{palette:[{Name:'mod:gear'}]}}]}",
    );
    write_entry(&server.path("world/region"), ChunkPos::new(30, 0), &modded);
    write_nbt(&server.path("world/level.dat"), "{Data:{DataVersion:2975}}");
    server.try_start().unwrap();
    server.restart();
    server.stop();
    assert_eq!(backups(&server).len(), 1);
    assert_eq!(read_entry(&server.path("world/region"), ChunkPos::new(30, 0)), Some(modded));
}

#[test]
fn an_old_chunk_that_was_lived_in_is_upgraded_under_a_new_level_dat_whatever_its_status() {
    let (server, mut chunk) = (TestServer::stopped(""), chunk_of_1_13());
    chunk.child_mut("Level").extend(snbt("{Status:'mobs_spawned',InhabitedTime:900L}"));
    write_entry(&server.path("world/region"), ORIGIN, &chunk);
    write_nbt(&server.path("world/level.dat"), "{Data:{DataVersion:3465,SpawnX:8,SpawnY:1,SpawnZ:8}}");
    let mut server = server.started();
    server.join("Ada");
    server.assert_block([12, 1, 0], "smooth_stone_slab");
    assert_eq!(backups(&server).len(), 1);
}

#[test]
fn nothing_is_upgraded_without_a_backup() {
    let mut server = TestServer::stopped("");
    write_world_of_1_13(&server.path("world"));
    server.write("backups", "a file in the way");
    let before = files_under(&server.path("world"));
    assert!(format!("{:#}", server.try_start().unwrap_err()).contains("its backup failed"));
    fs::remove_file(server.path("world/session.lock")).unwrap();
    assert!(files_under(&server.path("world")) == before);
}

#[test]
fn an_upgrade_that_is_cut_short_at_any_write_goes_on_and_loses_nothing() {
    for allowed in 0.. {
        let folder = tempfile::tempdir().unwrap();
        let world = folder.path();
        write_world_of_1_13(world);
        let storage = Storage::open(world).unwrap();
        let upgrade = || match Pending::find(&storage, true)? {
            Some(pending) => pending.run(Path::new("a.zip"), &StandIns::default(), &mut |_, _| {}).map(drop),
            None => Ok(()),
        };
        let mut count = 0;
        disk::intercept(move |operation| {
            count += usize::from(matches!(operation, Operation::Write(..)));
            if count > allowed { Err(io::Error::other("crash")) } else { Ok(()) }
        });
        let first = upgrade();
        disk::stop_intercepting();
        if first.is_ok() {
            assert!(allowed > 10);
            return;
        }
        let has_backup = Pending::find(&storage, true).unwrap().unwrap().earlier_backup().is_some();
        assert_eq!(has_backup, allowed > 0);
        upgrade().unwrap();
        for prefix in ["", "DIM-1/"] {
            let chunk = read_chunk(&world.join(format!("{prefix}region")), ORIGIN);
            assert_eq!(chunk.block_entity(BlockPos::new(1, 1, 1)).unwrap().children("Items").len(), 1);
            let entities = read_entry(&world.join(format!("{prefix}entities")), ORIGIN).unwrap();
            assert_eq!(entities.children("Entities").len(), 1, "after {allowed} writes");
        }
        assert_holds(&read_nbt(&world.join(format!("playerdata/{PLAYER}.dat"))), "{DataVersion:3465}");
        assert!(Pending::find(&storage, true).unwrap().is_none());
    }
}
