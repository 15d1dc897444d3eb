//! Backups of a running world.

mod teams;
mod worlds;

use std::fs;
use std::io::ErrorKind;
use std::sync::atomic::AtomicBool;

use skyholm_data::nbt::compound;
use skyholm_data::{CompoundExt, ItemKind};
use skyholm_formats::disk::{self, Operation};
use skyholm_formats::{file, nbt_file};
use skyholm_host::clock::Clock;
use skyholm_world::storage::{Archive, Checkpoint, JOURNAL_FILE, Key, Storage, restore_world};

use crate::harness::{TestServer, files_under};

/// Gives the name of the new backup.
#[track_caller]
fn back_up(server: &mut TestServer) -> String {
    let log = server.run("skyholm backup");
    let (_, rest) = log.split_once("Backed up the world to backups/").expect(&log);
    rest.split(' ').next().unwrap().to_owned()
}

/// All that is in `backups/`.
fn shelf(server: &TestServer) -> Vec<String> {
    let paths = file::list(&server.path("backups")).unwrap();
    paths.iter().map(|path| path.file_name().unwrap().to_str().unwrap().to_owned()).collect()
}

/// Restores a stopped server's world, and sets the old one aside as `backups/<aside>`.
fn restore(server: &TestServer, name: &str, aside: &str) -> std::io::Result<bool> {
    let [archive, aside] = [name, aside].map(|name| server.path("backups").join(name));
    restore_world(&mut Archive::open(&archive)?, &server.world_path(""), &aside)
}

/// Lets real time pass with no ticks between.
fn pass_minutes(server: &mut TestServer, minutes: u64) {
    let now = server.world().resource::<Clock>().elapsed + std::time::Duration::from_secs(60 * minutes);
    (0..5).for_each(|_| server.server().tick(now));
}

#[test]
fn a_backup_has_the_files_and_the_journal_of_one_tick_as_plain_anvil() {
    let mut server = TestServer::flat();
    let ada = server.join("Ada");
    server.run("setblock 1 -60 1 gold_block");
    server.run("save-all");
    server.run("setblock 20 -60 1 iron_block");
    server.run("setblock -5 -60 -5 stone");
    server.run("give Ada diamond 3");
    assert!(server.command(ada, "skyholm backup").contains("permission"));
    let name = back_up(&mut server);
    assert!(!server.world_path("region/r.-1.-1.mca").exists(), "nothing was folded for it");
    assert_eq!(shelf(&server), [name.as_str()]);
    let listed = server.run("skyholm backup list");
    assert!(
        listed.starts_with(&format!("There are 1 backup(s) in backups/, newest first:\n{name} (")),
        "{listed}"
    );

    server.run("fill -5 -60 -5 20 -60 1 air");
    server.run("give Ada diamond 9");
    server.stop();
    assert!(restore(&server, &name, "aside.zip").unwrap());
    assert!(!server.world_path(JOURNAL_FILE).exists());
    server.try_start().unwrap();
    let ada = server.join("Ada");
    assert_eq!(server.carried(ada, ItemKind::Diamond), 3);
    server.assert_block([1, -60, 1], "gold_block");
    server.assert_block([20, -60, 1], "iron_block");
    server.assert_block([-5, -60, -5], "stone");
}

#[test]
fn checkpoints_that_come_during_a_backup_are_durable_and_are_not_in_it() {
    let folder = tempfile::tempdir().unwrap();
    let (world, zip) = (folder.path().join("world"), folder.path().join("backups/a.zip"));
    let at = |time: i32| Checkpoint {
        files: vec![(Key::Level, compound! { "Time" => time }.into())],
        ..Checkpoint::default()
    };
    let storage = Storage::open(&world).unwrap();
    storage.commit(&at(1)).unwrap();
    let snapshot = storage.snapshot();
    storage.commit(&at(2)).unwrap();
    snapshot.back_up(&zip, &AtomicBool::new(false)).unwrap();
    assert_eq!(snapshot.back_up(&zip, &AtomicBool::new(false)).unwrap_err().kind(), ErrorKind::AlreadyExists);
    drop(storage);

    let saved = Archive::open(&zip).unwrap().read_packed(&Key::Level).unwrap().unwrap();
    assert_eq!(nbt_file::decode_file(&saved).unwrap().int("Time"), Some(1));
    assert_eq!(Storage::open(&world).unwrap().read(&Key::Level).unwrap().unwrap().int("Time"), Some(2));
}

#[test]
fn a_second_at_once_is_refused_and_save_off_and_stop_are_respected() {
    let mut server = TestServer::flat();
    server.server().run_command("skyholm backup");
    let log = server.run("skyholm backup");
    assert!(log.contains("under way already") && log.matches("Backed up").count() == 1, "{log}");

    server.run("save-off");
    server.expect_warning("Saving is off");
    server.run("save-all flush");
    server.run("setblock 0 -60 0 stone");
    let before = files_under(&server.world_path(""));
    assert!(server.run("skyholm backup").contains("the world as last saved"));
    assert!(files_under(&server.world_path("")) == before, "no file of the world changes under save-off");
    server.run("save-on");

    // Before its checkpoint, and then with its job handed out.
    for tick_count in [0, 2] {
        server.server().run_command("skyholm backup");
        server.ticks(tick_count);
        server.restart();
        server.expect_warning("No backup was made: the server is stopping");
        assert_eq!(shelf(&server).len(), 2);
    }
    server.join("Ada");
    server.assert_block([0, -60, 0], "stone");
}

#[test]
fn retention_deletes_only_old_scheduled_backups_and_none_when_the_disk_is_full() {
    let mut server = TestServer::stopped("level-type=flat");
    server.config = "[backup]\ninterval-minutes = 60\nkeep = 2".into();
    let old = ["world-scheduled-2001-01-01_00-00-00.zip", "world-scheduled-2001-01-01_00-00-00-2.zip"];
    let others = [
        "other-scheduled-2000-01-01_00-00-00.zip",
        "world-2000-01-01_00-00-00.zip",
        "world-before-restore-2000-01-01_00-00-00.zip",
        "world-scheduled-2000-01-01_00-00-00-mine.zip",
    ];
    for name in old.iter().chain(&others) {
        server.write(&format!("backups/{name}"), "old");
    }
    let (mut server, mut full) = (server.started(), None);
    let before = shelf(&server);

    // The last one is long ago, so the first comes a minute after the start.
    disk::intercept(move |operation| match operation {
        Operation::Open(number, path) if path.ends_with("archive") => {
            full = Some(number);
            Ok(())
        }
        Operation::Write(number, ..) if full == Some(number) => Err(ErrorKind::StorageFull.into()),
        _ => Ok(()),
    });
    pass_minutes(&mut server, 1);
    disk::stop_intercepting();
    server.expect_warning("No backup was made: no storage space");
    assert_eq!(shelf(&server), before);
    pass_minutes(&mut server, 59);
    assert_eq!(shelf(&server), before);

    // What a kill in the middle of one leaves.
    server.write("backups/.unfinished-world/archive", "half");
    pass_minutes(&mut server, 1);
    let (kept, new): (Vec<_>, Vec<_>) = shelf(&server).into_iter().partition(|name| before.contains(name));
    assert_eq!(kept, before.into_iter().filter(|name| name != old[0]).collect::<Vec<_>>());
    assert!(matches!(&new[..], [name] if name.starts_with("world-scheduled-2")), "{new:?}");
    Archive::open(&server.path("backups").join(&new[0])).unwrap();

    fs::remove_dir_all(server.path("backups")).unwrap();
    server.config.clear();
    server.restart();
    pass_minutes(&mut server, 100_000);
    assert!(!server.path("backups").exists(), "there is no schedule by default");
}
