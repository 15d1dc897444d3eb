//! Reading a zip of a world, whoever made it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::Path;

use skyholm_formats::disk::{self, DiskFile};
use skyholm_formats::file::{self, invalid};
use skyholm_formats::nbt_file::MAX_NBT_BYTES;
use zip::ZipArchive;

use super::backup::{BUFFER_BYTES, at, check_room, name_of};
use super::parts::Part;
use super::{JOURNAL_FILE, Key, LOCK_FILE};

/// The most files and folders that an archive may have.
pub const MAX_ARCHIVE_ENTRIES: usize = 1_000_000;
/// The most that it may unpack to.
pub const MAX_ARCHIVE_BYTES: u64 = 256 << 30;
/// The most parts that a path in it may have.
pub(super) const MAX_ARCHIVE_DEPTH: usize = 128;

/// A zip that holds one world, and whose every path has been checked.
pub struct Archive {
    zip: ZipArchive<BufReader<File>>,
    /// By their names within the world's folder.
    files: BTreeMap<String, Member>,
    /// What it is limited to, if it was set aside when some areas were brought back.
    pub(super) part: Option<Part>,
}

#[derive(Clone, Copy)]
struct Member {
    index: usize,
    byte_count: u64,
}

impl Archive {
    /// Reads an archive's list of files, and refuses it if any could do harm.
    pub fn open(path: &Path) -> io::Result<Self> {
        let zip = ZipArchive::new(BufReader::new(File::open(path)?))
            .map_err(|error| invalid(format!("it is not a whole zip file ({error})")))?;
        if zip.has_duplicate_names() {
            return Err(invalid("a name is in it twice"));
        }
        let (mut files, mut total) = (BTreeMap::new(), 0u64);
        for index in 0..zip.len() {
            let entry = zip.by_index_data(index)?;
            total = total.saturating_add(entry.size());
            check_limits(zip.len(), total)?;
            let written = entry.name()?;
            let refusal = |cause: &str| invalid(format!("{written:?} {cause}"));
            let name = plain_name(&written).map_err(|cause| refusal(&cause))?;
            if entry.is_symlink() {
                return Err(refusal("is a link"));
            }
            if !entry.is_dir() && files.insert(name, Member { index, byte_count: entry.size() }).is_some() {
                return Err(refusal("is in it twice"));
            }
        }
        let root = find_world(files.keys())?;
        let files = files.iter().filter_map(|(name, &own)| Some((name.strip_prefix(&root)?.to_owned(), own)));
        let files = files.filter(|(name, _)| name != LOCK_FILE).collect();
        let mut archive = Self { zip, files, part: None };
        archive.part = archive.read_packed(&Part::key())?.map(|bytes| Part::decode(&bytes)).transpose()?;
        Ok(archive)
    }

    /// Whether it was made of a world that was running or had crashed, so that its files alone may mix two ticks.
    pub fn has_journal(&self) -> bool {
        self.files.contains_key(JOURNAL_FILE)
    }

    /// The file that holds a key, as it is stored. A missing one is `None`.
    pub fn read_packed(&mut self, key: &Key) -> io::Result<Option<Vec<u8>>> {
        let Some(member) = self.files.get(&name_of(key)) else { return Ok(None) };
        let read = file::read_limited(self.zip.by_index(member.index)?, MAX_NBT_BYTES);
        read.map(Some).map_err(at(&key.path()))
    }

    /// Writes the files whose names pass a test under a folder, durably. Each one's checksum is verified.
    pub(super) fn unpack(&mut self, folder: &Path, is_wanted: impl Fn(&str) -> bool) -> io::Result<()> {
        let wanted = || self.files.iter().filter(|(name, _)| is_wanted(name));
        check_room(folder, wanted().map(|(_, member)| member.byte_count).sum())?;
        let mut folders = BTreeSet::new();
        for (name, member) in wanted() {
            let path = folder.join(name);
            let input = self.zip.by_index(member.index).map_err(io::Error::from);
            input.and_then(|input| write_file(input, member.byte_count, &path)).map_err(at(name.as_ref()))?;
            folders.extend(Path::new(name).ancestors().skip(1));
        }
        folders.into_iter().try_for_each(|name| disk::sync_folder(&folder.join(name)))
    }
}

pub(super) fn check_limits(entry_count: usize, byte_count: u64) -> io::Result<()> {
    if entry_count > MAX_ARCHIVE_ENTRIES || byte_count > MAX_ARCHIVE_BYTES {
        let gibibytes = MAX_ARCHIVE_BYTES >> 30;
        return Err(invalid(format!(
            "it is past the limit of {MAX_ARCHIVE_ENTRIES} files, or of {gibibytes} GiB unpacked"
        )));
    }
    Ok(())
}

fn write_file(input: impl Read, byte_count: u64, path: &Path) -> io::Result<()> {
    fs::create_dir_all(file::folder_of(path))?;
    let mut output = DiskFile::create(path)?;
    let (mut input, mut buffer, mut offset) = (input.take(byte_count + 1), Vec::new(), 0);
    while input.by_ref().take(BUFFER_BYTES as u64).read_to_end(&mut buffer)? > 0 {
        output.write_at(offset, &buffer)?;
        offset += buffer.len() as u64;
        buffer.clear();
    }
    if offset != byte_count {
        return Err(invalid("it is not of the size that the archive gives for it"));
    }
    output.sync()
}

/// A path with single forward slashes, or what is wrong with it.
fn plain_name(written: &str) -> Result<String, String> {
    let parts: Vec<_> = written.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).collect();
    // Windows takes a drive from any part, and drops the dots and spaces at the end of one.
    let leaves = |part: &&str| {
        part.trim_end_matches(['.', ' ']).is_empty()
            || part.as_bytes().get(1) == Some(&b':')
            || part.contains('\0')
    };
    if written.starts_with(['/', '\\']) || parts.iter().any(leaves) {
        return Err("leaves the archive's folder".into());
    }
    if parts.len() > MAX_ARCHIVE_DEPTH {
        return Err(format!("nests deeper than the limit of {MAX_ARCHIVE_DEPTH} folders"));
    }
    Ok(parts.join("/"))
}

/// The folder of the outermost world, with its slash. People zip a world's contents, its folder, or a whole server.
fn find_world<'a>(names: impl Iterator<Item = &'a String>) -> io::Result<String> {
    let root_of = |name: &'a String| {
        let (folder, own) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
        let root = match own {
            "level.dat" | JOURNAL_FILE => folder,
            _ if own.starts_with("r.") && own.ends_with(".mca") => folder.strip_suffix("region/")?,
            _ => return None,
        };
        (root.is_empty() || root.ends_with('/')).then(|| (root.matches('/').count(), root))
    };
    let roots: BTreeSet<_> = names.filter_map(root_of).collect();
    let mut roots = roots.into_iter();
    match (roots.next(), roots.next()) {
        (None, _) => Err(invalid("it holds no world: there is no level.dat and no region")),
        (Some(first), Some(second)) if first.0 == second.0 => Err(invalid(format!(
            "it holds more than one world, such as {:?} and {:?}. Unpack it, and use `skyholm import`",
            first.1, second.1
        ))),
        (Some((_, root)), _) => Ok(root.to_owned()),
    }
}
