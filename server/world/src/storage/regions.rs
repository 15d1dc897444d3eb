//! Whole region files, added to the world or taken from it without passing through the journal.
//!
//! An *import* writes its files to a folder of its own, with a list of them, and then moves them into place.
//! It counts once a checkpoint names its ticket. Until then a start takes the files away again.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::SystemTime;
use std::{fs, io};

use skyholm_data::nbt::{compound, list_of};
use skyholm_data::{ChunkPos, Compound, CompoundExt, DATA_VERSION};
use skyholm_formats::disk;
use skyholm_formats::file::{self, invalid};
use skyholm_formats::nbt_file::{self, decode_chunk, encode_chunk};
use skyholm_formats::region::{self, FOLDERS, RegionSet, Regions};
use skyholm_formats::relocate::Relocation;
use skyholm_formats::stand_in::StandIns;

use super::key::is_plain_path;
use super::{DimensionFolder, Storage, locked};
use crate::chunk::upgrade::{convert, convert_entities};

/// The folder of the imports that are under way, in the world's.
pub const IMPORTS_FOLDER: &str = "skyholm-imports";
const LIST_FILE: &str = "files.dat";
const LIST_VERSION: i32 = 1;
/// Converted chunks are written out once they take this much memory.
const BATCH_BYTES: usize = 8 << 20;

/// Regions on their way into a dimension.
pub struct Import {
    /// A number that no other import has.
    pub ticket: i64,
    /// Where they come from.
    pub source: Arc<RegionSet>,
    /// Where they go.
    pub folder: DimensionFolder,
    /// How they are moved.
    pub relocation: Relocation,
    /// What stands in for modded blocks.
    pub stand_ins: Arc<StandIns>,
    /// How many chunks have been gone over, of 1,024 for each region.
    pub progress: Arc<AtomicU32>,
}

impl Storage {
    /// Whether nothing of these regions has been stored.
    pub fn is_vacant(&self, folder: &DimensionFolder, regions: Regions) -> bool {
        regions.each().all(|[x, z]| {
            let [first, last] = [0, 31].map(|offset| ChunkPos::new(x * 32 + offset, z * 32 + offset));
            // An entry leaves the journal only after its file exists, so the journal is asked first.
            folder.entries(first).into_iter().zip(folder.entries(last)).all(|(first, last)| {
                let path = self.folder.join(first.path());
                locked(&self.unfolded).range(first..=last).next().is_none()
                    && path.symlink_metadata().is_err()
            })
        })
    }

    /// Whether a dimension has any region on disk.
    pub fn has_regions(&self, folder: &DimensionFolder) -> bool {
        self.folder.join(folder.path()).join(FOLDERS[0]).is_dir()
    }

    /// Converts, moves and installs regions, none of whose chunks may be loaded meanwhile. A failure leaves nothing.
    pub fn import(&self, import: &Import) -> io::Result<()> {
        if !self.is_vacant(&import.folder, import.source.bounds.shifted(import.relocation.shift)) {
            return Err(io::Error::new(io::ErrorKind::AlreadyExists, "there are regions there already"));
        }
        let staging = self.staging(import.ticket);
        let done = import
            .source
            .regions()
            .into_iter()
            .try_for_each(|region| import.stage(region, &staging))
            .and_then(|()| self.install(&staging, &import.folder));
        // What cannot be taken back now is taken back at the next start.
        done.inspect_err(|_| drop(self.take_back(&staging)))
    }

    /// Forgets an import that a durable checkpoint names.
    pub fn end_import(&self, ticket: i64) -> io::Result<()> {
        remove_tree(&self.staging(ticket))?;
        // It stays while another is under way.
        fs::remove_dir(self.folder.join(IMPORTS_FOLDER)).ok();
        Ok(())
    }

    /// Ends the imports with these tickets, and takes back all others. None may be under way.
    pub fn settle_imports(&self, kept: &[i64]) -> io::Result<()> {
        kept.iter().try_for_each(|&ticket| self.end_import(ticket))?;
        file::list(&self.folder.join(IMPORTS_FOLDER))?.iter().try_for_each(|own| self.take_back(own))?;
        remove_tree(&self.folder.join(IMPORTS_FOLDER))
    }

    /// Deletes some regions of a dimension, or with `None` all its files. The journal must hold none of them.
    pub fn delete_regions(&self, folder: &DimensionFolder, regions: Option<Regions>) -> io::Result<()> {
        let root = self.folder.join(folder.path());
        let Some(regions) = regions else {
            return if root == self.folder {
                Err(invalid("that is the whole world"))
            } else {
                remove_tree(&root)
            };
        };
        for own in FOLDERS.map(|name| root.join(name)).iter().filter(|own| own.is_dir()) {
            regions.each().try_for_each(|region| region::remove(own, region))?;
            disk::sync_folder(own)?;
        }
        Ok(())
    }

    fn staging(&self, ticket: i64) -> PathBuf {
        self.folder.join(IMPORTS_FOLDER).join(format!("{ticket:016x}"))
    }

    fn install(&self, staging: &Path, folder: &DimensionFolder) -> io::Result<()> {
        let (mut moves, mut listed) = (Vec::new(), Vec::new());
        for name in FOLDERS {
            for path in file::list(&staging.join(name))? {
                let own = path.file_name().unwrap_or_default().to_string_lossy();
                let target = format!("{}{name}/{own}", folder.path());
                listed.push(compound! { "path" => &target, "sha256" => digest(&path)? });
                moves.push((path.clone(), self.folder.join(target)));
            }
        }
        let list = compound! { "version" => LIST_VERSION, "files" => list_of(listed) };
        file::replace(&staging.join(LIST_FILE), &nbt_file::encode_file(&list)?)?;
        moves.iter().try_for_each(|(from, to)| {
            file::create_folder(file::folder_of(to))?;
            disk::rename(from, to)?;
            disk::sync_folder(file::folder_of(to))
        })
    }

    /// A file that has changed since is somebody's work, and stays.
    fn take_back(&self, staging: &Path) -> io::Result<()> {
        if let Some(bytes) = file::read(&staging.join(LIST_FILE), nbt_file::MAX_NBT_BYTES)? {
            let list = nbt_file::decode_file(&bytes)?;
            if list.int("version") != Some(LIST_VERSION) {
                return Err(invalid("it is from a newer Skyholm: start and stop that one first"));
            }
            for own in list.children("files") {
                let Some(name) = own.string("path").filter(|name| is_plain_path(name)) else { continue };
                let path = self.folder.join(name);
                if path.is_file() && own.string("sha256") == Some(&digest(&path)?) {
                    disk::remove(&path)?;
                    disk::sync_folder(file::folder_of(&path))?;
                    let mut parents = path.ancestors().skip(1).take_while(|&parent| parent != self.folder);
                    parents.try_for_each(fs::remove_dir).ok();
                }
            }
        }
        remove_tree(staging)?;
        fs::remove_dir(self.folder.join(IMPORTS_FOLDER)).ok();
        Ok(())
    }
}

impl Import {
    fn stage(&self, region: [i32; 2], staging: &Path) -> io::Result<()> {
        let mut batches: [Vec<(ChunkPos, Vec<u8>)>; 3] = Default::default();
        let (mut positions, mut byte_count) = (region::chunks_of(region).peekable(), 0);
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() as u32;
        while let Some(from) = positions.next() {
            let [x, z] = self.relocation.shift;
            let to = ChunkPos::new(from.x + x * 32, from.z + z * 32);
            let roots = self.convert(region, from, to).map_err(|error| {
                invalid(format!(
                    "chunk {}, {} of {} cannot be read: {error}",
                    from.x,
                    from.z,
                    region::file_name(from)
                ))
            })?;
            for (batch, root) in batches.iter_mut().zip(roots) {
                let payload = root.as_ref().map(encode_chunk).transpose()?;
                byte_count += payload.as_ref().map_or(0, Vec::len);
                batch.extend(payload.map(|payload| (to, payload)));
            }
            if byte_count > BATCH_BYTES || positions.peek().is_none() {
                for (name, batch) in FOLDERS.into_iter().zip(std::mem::take(&mut batches)) {
                    let chunks: Vec<_> = batch.iter().map(|(at, payload)| (*at, &payload[..])).collect();
                    region::write(&staging.join(name), &chunks, now)?;
                }
                byte_count = 0;
            }
            self.progress.fetch_add(1, Ordering::Relaxed);
        }
        Ok(())
    }

    /// A chunk's new entries, for each of [`FOLDERS`].
    fn convert(&self, region: [i32; 2], from: ChunkPos, to: ChunkPos) -> io::Result<[Option<Compound>; 3]> {
        let read = |index: usize| {
            let payload = self.source.files[index].get(&region).map(|path| region::read_in(path, from));
            payload.transpose()?.flatten().map(|payload| decode_chunk(&payload)).transpose()
        };
        let converted = read(0)?.map(|root| convert(root, &self.stand_ins)).transpose().map_err(invalid)?;
        let (mut blocks, entities) = converted.flatten().map(|own| (own.root, own.entities)).unzip();
        if let Some(root) = &mut blocks {
            if (root.int("xPos"), root.int("zPos")) != (Some(from.x), Some(from.z)) {
                return Err(invalid("its xPos and zPos are those of another chunk"));
            }
            self.relocation.chunk(root);
        }

        let (mut entities, mut stored) = (entities.unwrap_or_default(), read(1)?.unwrap_or_default());
        let version = stored.int("DataVersion").unwrap_or(DATA_VERSION);
        entities.extend(convert_entities(stored.take_children("Entities"), version, &self.stand_ins));
        entities.iter_mut().for_each(|entity| self.relocation.entity(entity));
        let entities = (!entities.is_empty()).then(|| {
            compound! { "DataVersion" => DATA_VERSION, "Position" => vec![to.x, to.z], "Entities" => list_of(entities) }
        });

        let points = read(2)?.filter(|_| blocks.is_some()).map(|mut root| {
            let mut root = root.take_child("Data").unwrap_or(root);
            root.insert("DataVersion", DATA_VERSION);
            self.relocation.points_of_interest(&mut root);
            root
        });
        Ok([blocks, entities, points])
    }
}

fn digest(path: &Path) -> io::Result<String> {
    use sha2::{Digest, Sha256};
    let mut hasher = Sha256::new();
    io::copy(&mut fs::File::open(path)?, &mut hasher)?;
    Ok(format!("{:x}", hasher.finalize()))
}

pub(super) fn remove_tree(folder: &Path) -> io::Result<()> {
    match fs::remove_dir_all(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        removed => removed.and_then(|()| disk::sync_folder(file::folder_of(folder))),
    }
}
