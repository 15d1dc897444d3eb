use std::fs;

use skyholm_data::{ChunkPos, CompoundExt, ItemKind};
use skyholm_formats::disk::{self, Operation};
use skyholm_formats::{file, nbt_file, region};
use skyholm_net::Profile;
use skyholm_world::storage::JOURNAL_FILE;

use crate::harness::{TestServer, files_under, read_nbt, snbt};

const FIVE_SECONDS: u32 = 100;

#[test]
fn a_crash_at_any_tick_neither_makes_nor_loses_an_item_in_transit() {
    // The blocks lie in four regions, and each moves to the ground and from there to the inventory.
    let blocks = [[-1, 1], [0, 1], [1, 1], [-1, -1], [0, -1], [1, -1]].map(|[x, z]| [x, -60, z]);
    let (mut dug_counts, mut was_ever_carried) = (Vec::new(), false);
    for crash_tick in (0..FIVE_SECONDS + 60).step_by(13) {
        let mut server = TestServer::survival();
        for [x, y, z] in blocks {
            server.run(&format!("setblock {x} {y} {z} slime_block"));
        }
        server.restart();
        let ada = server.join("Ada");
        for tick in (0..crash_tick).step_by(2) {
            match tick % 10 {
                0 if tick < 60 => server.dig_for(ada, blocks[tick as usize / 10], 0),
                _ => server.ticks(2),
            }
        }
        server.crash();
        let ada = server.join("Ada");
        let carried = server.carried(ada, ItemKind::SlimeBlock);
        let dug = carried + server.dropped(ItemKind::SlimeBlock);
        let standing = blocks.iter().filter(|&&block| !server.block(block).is_air()).count();
        assert_eq!(dug as usize + standing, 6, "after {crash_tick} ticks");
        dug_counts.push(dug);
        was_ever_carried |= carried > 0;
    }
    assert!(was_ever_carried);
    assert!(
        dug_counts.iter().any(|count| (1..6).contains(count)),
        "some crash fell between two digs: {dug_counts:?}"
    );
    assert_eq!(dug_counts.last(), Some(&6), "five seconds are enough");
}

#[test]
fn leaving_saves_a_player_no_earlier_than_the_world() {
    let mut server = TestServer::survival();
    let ada = server.join("Ada");
    server.run("setblock 0 -60 0 torch");
    server.restart();
    server.quit(ada);
    let ada = server.join("Ada");
    server.dig_for(ada, [0, -60, 0], 14);
    assert_eq!(server.carried(ada, ItemKind::Torch), 1);
    server.quit(ada);
    server.crash();
    let ada = server.join("Ada");
    assert_eq!((server.held(ada), server.block([0, -60, 0]).is_air()), (None, false));
}

#[test]
fn the_journal_is_folded_into_anvil_in_the_background() {
    let mut server = TestServer::flat();
    server.run("setblock 600 0 0 stone");
    server.ticks(FIVE_SECONDS);
    assert!(server.world_path(JOURNAL_FILE).exists() && !server.world_path("region/r.1.0.mca").exists());
    server.ticks(1200);
    assert!(region::read(&server.world_path("region"), ChunkPos::new(37, 0)).unwrap().is_some());
}

#[test]
fn nothing_is_written_between_save_off_with_a_flush_and_save_on() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    server.run("save-off");
    server.expect_warning("Saving is off");
    server.server().run_command("setblock 900 0 0 stone");
    assert!(server.run("save-all flush").ends_with("Changed the block at 900, 0, 0\nSaved the game"));
    let backup = files_under(&server.world_path(""));
    assert!(
        backup.contains_key(std::path::Path::new("region/r.1.0.mca"))
            && !server.world_path(JOURNAL_FILE).exists()
    );

    server.place(ada, "stone", [2, -60, 0]);
    server.quit(ada);
    server.ticks(1300);
    server.expect_warning("Saving is off");
    assert!(files_under(&server.world_path("")) == backup);
    server.run("save-on");
    server.crash();
    server.join("Ada");
    server.assert_block([2, -60, 0], "stone");
}

#[test]
fn void_is_not_written_but_a_chunk_that_becomes_empty_is() {
    let mut server = TestServer::skyblock();
    server.join("Ada");
    server.run("fill 0 64 0 15 80 15 air");
    server.restart();
    // She comes back where she was. A new player would be given a floor.
    server.join("Ada");
    server.assert_block([7, 67, 7], "air");
    let header = fs::read(server.world_path("region/r.0.0.mca")).unwrap();
    assert_eq!(header[..4096].chunks(4).filter(|entry| *entry != [0; 4]).count(), 1);
    assert_eq!(files_under(&server.world_path("region")).len(), 1);
}

#[test]
fn level_dat_keeps_a_void_world_void_in_vanilla() {
    let mut server = TestServer::skyblock();
    server.stop();
    let root = read_nbt(&server.world_path("level.dat"));
    let data = root.child("Data").unwrap();
    assert_eq!(
        [data.int("DataVersion"), data.int("version"), data.int("initialized")],
        [Some(3465), Some(19133), Some(1)]
    );
    let dimensions = data.child("WorldGenSettings").unwrap().child("dimensions").unwrap();
    for (name, biome) in [("overworld", "plains"), ("the_nether", "nether_wastes"), ("the_end", "the_end")] {
        let expected = format!(
            r#"{{type:"minecraft:{name}",generator:{{type:"minecraft:flat",settings:{{biome:"minecraft:{biome}",features:0b,lakes:0b,
                structure_overrides:[],layers:[{{block:"minecraft:air",height:1}}]}}}}}}"#
        );
        assert_eq!(dimensions.child(&format!("minecraft:{name}")), Some(&snbt(&expected)));
    }
}

#[test]
fn a_damaged_chunk_is_reported_once_and_never_written_over() {
    let mut server = TestServer::flat();
    region::write(&server.world_path("region"), &[(ChunkPos::new(0, 0), b"\x02not zlib")], 0).unwrap();
    let ada = server.join("Ada");
    server.expect_warning("Cannot read chunk 0, 0 in region/r.0.0.mca");
    assert!(server.run("fill 14 0 0 17 0 0 stone").contains("cannot be changed"));
    server.assert_block([17, 0, 0], "air");
    server.run("setblock 16 -60 0 glowstone");
    server.quit(ada);
    server.ticks(FIVE_SECONDS);
    server.join("Ada");
    server.stop();
    assert_eq!(
        region::read(&server.world_path("region"), ChunkPos::new(0, 0)).unwrap().unwrap(),
        b"\x02not zlib"
    );
}

#[test]
fn a_damaged_or_newer_player_file_refuses_that_player_and_is_kept() {
    for bytes in
        [b"\x1f\x8bcut".to_vec(), Vec::new(), nbt_file::encode_file(&snbt("{DataVersion:3700}")).unwrap()]
    {
        let mut server = TestServer::flat();
        let path = server.world_path(&format!("playerdata/{}.dat", Profile::offline("Ada").uuid));
        file::replace(&path, &bytes).unwrap();
        let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
        server.expect_warning("of Ada");
        assert!(
            server.close_reason(ada).unwrap().contains("cannot be read") && server.close_reason(bo).is_none()
        );
        server.stop();
        assert_eq!(fs::read(path).unwrap(), bytes);
    }
}

#[test]
fn a_failed_checkpoint_is_reported_retried_and_drops_nothing() {
    let mut server = TestServer::flat();
    fs::create_dir(server.world_path(JOURNAL_FILE)).unwrap();
    server.run("setblock 2 -60 0 stone");
    server.ticks(FIVE_SECONDS);
    server.expect_warning("Nothing is dropped");
    server.run("setblock 3 -60 0 dirt");
    assert!(server.run("save-all").contains("The world could not be saved"));

    fs::remove_dir(server.world_path(JOURNAL_FILE)).unwrap();
    server.ticks(FIVE_SECONDS);
    server.crash();
    server.join("Ada");
    server.assert_block([2, -60, 0], "stone");
    server.assert_block([3, -60, 0], "dirt");
}

#[test]
fn a_stop_that_cannot_save_says_so() {
    let mut server = TestServer::flat();
    fs::create_dir(server.world_path(JOURNAL_FILE)).unwrap();
    assert_eq!(server.try_stop().unwrap_err().to_string(), "the world could not be saved");
}

#[test]
fn a_damaged_level_dat_stops_the_start_and_is_kept() {
    let mut server = TestServer::flat();
    server.stop();
    fs::write(server.world_path("level.dat"), "damaged").unwrap();
    let before = files_under(&server.world_path(""));
    assert!(format!("{:#}", server.try_start().unwrap_err()).contains("level.dat"));
    assert!(files_under(&server.world_path("")) == before);
}

fn fill_the_disk() {
    disk::intercept(|operation| match operation {
        Operation::Write(..) => Err(std::io::ErrorKind::StorageFull.into()),
        _ => Ok(()),
    });
}

#[test]
fn a_full_disk_is_named_and_its_changes_wait_in_memory_even_after_their_player_has_left() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    server.ticks(FIVE_SECONDS);
    fill_the_disk();
    server.run("give Ada diamond 5");
    server.run("setblock 900 -60 0 stone");
    server.quit(ada);
    server.ticks(FIVE_SECONDS);
    server.expect_warning("no storage space. Nothing is dropped");

    disk::stop_intercepting();
    server.ticks(FIVE_SECONDS);
    assert!(server.log().contains("Saving works again"));
    server.crash();
    let ada = server.join("Ada");
    assert_eq!(server.carried(ada, ItemKind::Diamond), 5);
    server.run("tp Ada 902 -60 0");
    server.assert_block([900, -60, 0], "stone");
}

#[test]
fn a_stop_on_a_full_disk_fails_and_leaves_the_last_checkpoint() {
    let mut server = TestServer::flat();
    server.run("setblock 2 -60 0 stone");
    server.ticks(FIVE_SECONDS);
    fill_the_disk();
    server.run("setblock 2 -60 0 dirt");
    assert!(format!("{:#}", server.try_stop().unwrap_err()).contains("no storage space"));
    disk::stop_intercepting();
    server.try_start().unwrap();
    server.join("Ada");
    server.assert_block([2, -60, 0], "stone");
}
