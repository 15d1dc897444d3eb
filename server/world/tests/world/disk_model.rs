//! A model of a disk with a cache, fed with the real operations, that says what a power cut could leave.
//!
//! It promises no more than POSIX and a drive do. What is not synced may be kept or lost, in any order, and a
//! write may tear at any sector. A name lasts only once its folder is synced. A failed sync loses its writes
//! for good, as on Linux, though they still read back.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use skyholm_formats::disk::Operation;

const SECTOR: usize = 512;

#[derive(Clone, Copy)]
enum Node {
    Folder,
    File(usize),
}

#[derive(Clone)]
enum Change {
    Write(usize, Arc<[u8]>),
    SetLength(usize),
}

#[derive(Clone, Default)]
struct Contents {
    durable: Vec<Change>,
    unsynced: Vec<Change>,
}

/// Names that change together, as those of a rename do.
type Renaming = Vec<(PathBuf, Option<Node>)>;

#[derive(Clone, Default)]
pub struct DiskModel {
    files: Vec<Contents>,
    open: HashMap<u64, usize>,
    names: BTreeMap<PathBuf, Node>,
    durable_names: BTreeMap<PathBuf, Node>,
    unsynced_names: Vec<Renaming>,
}

impl DiskModel {
    pub fn apply(&mut self, operation: Operation) {
        match operation {
            Operation::Open(number, path) => {
                if !self.names.contains_key(path) {
                    self.rename(vec![(path.into(), Some(Node::File(self.files.len())))]);
                    self.files.push(Contents::default());
                }
                let Node::File(index) = self.names[path] else { panic!("{path:?} is a folder") };
                self.open.insert(number, index);
            }
            Operation::Write(number, offset, bytes) => {
                self.file(number).unsynced.push(Change::Write(offset as usize, bytes.into()));
            }
            Operation::SetLength(number, length) => {
                self.file(number).unsynced.push(Change::SetLength(length as usize))
            }
            Operation::Sync(number) => {
                let file = self.file(number);
                file.durable.append(&mut file.unsynced);
            }
            Operation::MakeFolder(path) => self.rename(vec![(path.into(), Some(Node::Folder))]),
            Operation::Rename(from, to) => {
                self.rename(vec![(from.into(), None), (to.into(), Some(self.names[from]))])
            }
            Operation::Remove(path) => self.rename(vec![(path.into(), None)]),
            Operation::SyncFolder(folder) => {
                let synced = self.unsynced_names.extract_if(.., |names| names[0].0.parent() == Some(folder));
                synced.for_each(|renaming| set_names(&mut self.durable_names, &renaming));
            }
        }
    }

    pub fn fail_sync(&mut self, number: u64) {
        self.file(number).unsynced.retain(|change| matches!(change, Change::SetLength(_)));
    }

    /// Writes what a power cut leaves of `root` into `copy`. `survives` is asked of each unsynced thing.
    pub fn cut_power(&self, root: &Path, copy: &Path, mut survives: impl FnMut() -> bool) {
        let mut names = self.durable_names.clone();
        self.unsynced_names
            .iter()
            .filter(|_| survives())
            .for_each(|renaming| set_names(&mut names, renaming));
        for (path, node) in names {
            let path = copy.join(path.strip_prefix(root).unwrap());
            match node {
                _ if !path.parent().unwrap().is_dir() => {}
                Node::Folder => fs::create_dir(path).unwrap(),
                Node::File(index) => {
                    let (mut bytes, contents) = (Vec::new(), &self.files[index]);
                    contents.durable.iter().for_each(|change| change.apply(&mut bytes, &mut || true));
                    contents.unsynced.iter().for_each(|change| change.apply(&mut bytes, &mut survives));
                    fs::write(path, bytes).unwrap();
                }
            }
        }
    }

    fn file(&mut self, number: u64) -> &mut Contents {
        &mut self.files[self.open[&number]]
    }

    fn rename(&mut self, renaming: Renaming) {
        set_names(&mut self.names, &renaming);
        self.unsynced_names.push(renaming);
    }
}

impl Change {
    fn apply(&self, bytes: &mut Vec<u8>, survives: &mut impl FnMut() -> bool) {
        match self {
            Self::SetLength(length) if survives() => set_length(bytes, *length),
            Self::SetLength(_) => {}
            Self::Write(offset, written) => {
                for (index, sector) in written.chunks(SECTOR).enumerate().filter(|_| survives()) {
                    let start = offset + index * SECTOR;
                    set_length(bytes, bytes.len().max(start + sector.len()));
                    bytes[start..start + sector.len()].copy_from_slice(sector);
                }
            }
        }
    }
}

/// As `resize`, which goes byte by byte in a build without optimisation.
fn set_length(bytes: &mut Vec<u8>, length: usize) {
    bytes.truncate(length);
    bytes.append(&mut vec![0; length - bytes.len()]);
}

fn set_names(names: &mut BTreeMap<PathBuf, Node>, renaming: &Renaming) {
    for (path, node) in renaming {
        match node {
            Some(node) => names.insert(path.clone(), *node),
            None => names.remove(path),
        };
    }
}
