//! Restoring a whole world.

use std::fs;
use std::io::{Cursor, Write};

use skyholm_formats::{disk, nbt_file};
use skyholm_world::storage::{JOURNAL_FILE, finish_restore};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{back_up, restore, shelf};
use crate::harness::{TestServer, files_under, snbt};

fn zip_of(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in files {
        match name.split_once(" -> ") {
            Some((link, target)) => zip.add_symlink(link, target, options).unwrap(),
            None => zip.start_file(name, options).map(|()| zip.write_all(bytes).unwrap()).unwrap(),
        }
    }
    zip.finish().unwrap().into_inner()
}

fn stopped_world() -> (TestServer, Vec<u8>) {
    let mut server = TestServer::flat();
    server.stop();
    let level = fs::read(server.world_path("level.dat")).unwrap();
    (server, level)
}

#[test]
fn what_is_replaced_is_set_aside_with_the_journal_of_a_crash() {
    let mut server = TestServer::flat();
    let name = back_up(&mut server);
    server.run("setblock 0 -60 0 gold_block");
    server.ticks(50);
    let crashed = server.world_path("");
    let files = files_under(&crashed);
    assert!(files.contains_key(std::path::Path::new(JOURNAL_FILE)));
    server.stop();
    fs::remove_dir_all(&crashed).unwrap();
    for (path, bytes) in files {
        server.write(crashed.join(path).to_str().unwrap(), bytes);
    }

    for (archive, aside, block) in [(&*name, "a.zip", "air"), ("a.zip", "b.zip", "gold_block")] {
        restore(&server, archive, aside).unwrap();
        server.try_start().unwrap();
        server.join("Ada");
        server.assert_block([0, -60, 0], block);
        server.stop();
    }
}

#[test]
fn zips_of_other_tools_are_taken_however_they_wrap_the_world() {
    let (server, level) = stopped_world();
    for (index, root) in ["", "./", "My World/", "server\\saves\\world\\"].into_iter().enumerate() {
        let names = ["level.dat", "DIM-1/region/r.0.0.mca", "session.lock"].map(|own| format!("{root}{own}"));
        let mark = format!("{root}mark{index}");
        let mut files =
            vec![(&*names[0], &level[..]), (&*names[1], &[][..]), (&*names[2], &b"?"[..]), (&*mark, &[][..])];
        files.extend((index > 1).then_some(("__MACOSX/._level.dat", &b"junk"[..])));
        server.write("backups/in.zip", zip_of(&files));
        restore(&server, "in.zip", &format!("{index}.zip")).unwrap();
        let found = files_under(&server.world_path("")).into_keys().map(|path| path.display().to_string());
        let expected = ["DIM-1/region/r.0.0.mca", "level.dat", &format!("mark{index}"), "session.lock"];
        assert_eq!(found.collect::<Vec<_>>(), expected, "{root}");
    }
}

#[test]
fn a_bad_archive_is_refused_before_anything_changes() {
    let (server, level) = stopped_world();
    let with = |name: &str| zip_of(&[("world/level.dat", &level), (name, b"contents")]);
    let patched = |from: &[u8], to: &[u8]| {
        let mut bytes = with("world/a");
        let start = bytes.windows(from.len()).position(|own| own == from).unwrap();
        bytes[start..][..to.len()].copy_from_slice(to);
        bytes
    };
    // Each says that it unpacks to almost 4 GiB.
    let names: Vec<_> = (0..65).map(|index| format!("region/r.{index}.0.mca")).collect();
    let mut bomb = zip_of(&names.iter().map(|name| (name.as_str(), &b"0"[..])).collect::<Vec<_>>());
    for start in 0..bomb.len() {
        if bomb[start..].starts_with(b"PK\x01\x02") {
            bomb[start + 24..][..4].copy_from_slice(&(u32::MAX - 1).to_le_bytes());
        }
    }
    let newer = nbt_file::encode_file(&snbt("{Data: {DataVersion: 3953}}")).unwrap();
    let absolute = server.path("outside").display().to_string();
    let cases = [
        (with("../outside"), "leaves the archive's folder"),
        (with("world/../../outside"), "leaves the archive's folder"),
        (with("world\\..\\..\\outside"), "leaves the archive's folder"),
        (with(&absolute), "leaves the archive's folder"),
        (with("C:outside"), "leaves the archive's folder"),
        (with("world/region -> .."), "is a link"),
        (with("world//level.dat"), "is in it twice"),
        (with(&"a/".repeat(200)), "nests deeper than the limit"),
        (with("world_nether/level.dat"), "more than one world"),
        (bomb, "256 GiB"),
        (zip_of(&[("notes.txt", b"")]), "holds no world"),
        (zip_of(&[("level.dat", b"junk")]), "level.dat"),
        (zip_of(&[("level.dat", &newer)]), "newer game"),
        (patched(b"contents", b"CONTENTS"), "checksum"),
        (with("world/a")[..200].to_vec(), "not a whole zip"),
    ];
    server.write("backups/in.zip", "");
    for (bytes, cause) in cases {
        server.write("backups/in.zip", bytes);
        let before = files_under(&server.path(""));
        let error = restore(&server, "in.zip", "aside.zip").unwrap_err().to_string();
        assert!(error.contains(cause), "{error}, and not: {cause}");
        assert!(files_under(&server.path("")) == before, "{cause}");
    }
}

#[test]
fn a_restore_that_is_cut_short_anywhere_leaves_the_old_world_or_the_new() {
    let (mut server, level) = stopped_world();
    let world = server.world_path("");
    server.write("backups/in.zip", zip_of(&[("level.dat", &level), ("mark", b"new")]));
    let mut gap_count = 0;
    for allowed_count in 0.. {
        fs::write(world.join("mark"), "old").unwrap();
        let (before, aside, mut count) = (files_under(&world), format!("{allowed_count}.zip"), 0);
        disk::intercept(move |_| {
            count += 1;
            if count > allowed_count { Err(std::io::Error::other("the power is cut")) } else { Ok(()) }
        });
        let result = restore(&server, "in.zip", &aside);
        disk::stop_intercepting();
        if !world.exists() {
            gap_count += 1;
            server.try_start().unwrap();
            server.stop();
        }
        assert!(!finish_restore(&world).unwrap());
        match fs::read_to_string(world.join("mark")).unwrap().as_str() {
            "old" => assert!(result.is_err() && files_under(&world) == before),
            _ => assert!(world.join("level.dat").exists() && shelf(&server).contains(&aside)),
        }
        if result.is_ok() {
            break;
        }
    }
    assert!(gap_count > 0, "some cut fell between the two renames");
}
