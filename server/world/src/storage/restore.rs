//! Putting an archive's world in the place of a closed one.
//!
//! The new world is made whole beside the old, and two renames swap them. A start makes the second if a crash came between.

use std::path::{Path, PathBuf};
use std::{fs, io};

use skyholm_data::{CompoundExt, DATA_VERSION, MINECRAFT_VERSION};
use skyholm_formats::disk;
use skyholm_formats::file::{self, invalid};

use super::backup::at;
use super::regions::remove_tree;
use super::{Archive, Key, Storage, back_up_closed, lock};

/// Replaces the world in a folder, after zipping it to `aside`. Says whether there was one to set aside.
pub fn restore_world(archive: &mut Archive, folder: &Path, aside: &Path) -> io::Result<bool> {
    if archive.part.is_some() {
        return Err(invalid("it holds only the areas that a restore set aside, and not a whole world"));
    }
    let [folder, staged, replaced] = places_of(folder);
    let old_lock = folder.is_dir().then(|| lock::acquire(&folder)).transpose().map_err(io::Error::other)?;
    let has_old = old_lock.is_some();
    remove_tree(&replaced).and_then(|()| remove_tree(&staged)).map_err(at(&staged))?;

    let mut prepare = || {
        let new_lock = stage(archive, &staged)?;
        if has_old {
            back_up_closed(&folder, aside)?;
        }
        io::Result::Ok(new_lock)
    };
    let new_lock = prepare().inspect_err(|_| drop(remove_tree(&staged)))?;
    // Only Unix can rename a folder in which a file is open.
    let _locks = cfg!(unix).then_some((old_lock, new_lock));
    if has_old {
        disk::rename(&folder, &replaced).map_err(at(&folder)).inspect_err(|_| drop(remove_tree(&staged)))?;
    }
    put_in_place(&staged, &folder).map_err(|error| {
        let hint = if has_old { ". The next start finishes the restore" } else { "" };
        io::Error::new(error.kind(), format!("{error}{hint}"))
    })?;
    // It has been set aside, and the next restore tries again.
    remove_tree(&replaced).ok();
    Ok(has_old)
}

/// Ends a restore that was cut short while a folder had no world. Says whether there was one.
pub fn finish_restore(folder: &Path) -> io::Result<bool> {
    let [folder, staged, replaced] = places_of(folder);
    let is_cut_short = !folder.exists() && staged.is_dir() && replaced.is_dir();
    if is_cut_short {
        put_in_place(&staged, &folder)?;
        remove_tree(&replaced).ok();
    }
    Ok(is_cut_short)
}

/// Where the world is, where the new one is made, and where the old one goes. A link to the world stays a link.
fn places_of(folder: &Path) -> [PathBuf; 3] {
    let tidy = |path: &Path| path.components().collect::<PathBuf>();
    let folder = tidy(folder);
    let real = fs::read_link(&folder).map(|target| tidy(&file::folder_of(&folder).join(target)));
    let real = real.unwrap_or(folder);
    ["", ".skyholm-restoring", ".skyholm-replaced"].map(|suffix| file::with_suffix(&real, suffix))
}

/// Unpacks a world, makes sure that its journal and `level.dat` can be read, and gives what holds its lock.
fn stage(archive: &mut Archive, staged: &Path) -> io::Result<Storage> {
    file::create_folder(staged).map_err(at(staged))?;
    archive.unpack(staged, |_| true)?;
    let storage = Storage::open(staged).map_err(io::Error::other)?;
    let level = storage.read(&Key::Level).map_err(at(&Key::Level.path()))?;
    if level.and_then(|root| root.child("Data")?.int("DataVersion")) > Some(DATA_VERSION) {
        return Err(invalid(format!(
            "it is from a newer game than {MINECRAFT_VERSION}. Unpack it, and use `skyholm import`"
        )));
    }
    Ok(storage)
}

fn put_in_place(staged: &Path, folder: &Path) -> io::Result<()> {
    let sync = || disk::sync_folder(file::folder_of(folder));
    sync().and_then(|()| disk::rename(staged, folder)).and_then(|()| sync()).map_err(at(folder))
}
