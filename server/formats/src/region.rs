//! Anvil region files: 32 by 32 chunks in sectors of 4 KiB.
//!
//! A *payload* is a chunk as stored: its compression id, then its compressed NBT.

mod set;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use skyholm_data::ChunkPos;

pub use self::set::{FOLDERS, MAX_REGIONS, RegionSet, Regions, SIDE, chunks_of, coordinates};
use crate::disk::{self, DiskFile};
use crate::file::{self, invalid};
use crate::nbt_file::MAX_NBT_BYTES;

const SECTOR: usize = 4096;
const HEADER_SECTORS: usize = 2;
/// A sector count is one byte, so a larger chunk goes in a file of its own.
const MAX_SECTORS: usize = 255;
/// Added to the compression id of a chunk that has its own file.
const EXTERNAL: u8 = 128;

/// The name of the file that holds a chunk.
pub fn file_name(chunk: ChunkPos) -> String {
    format!("r.{}.{}.mca", chunk.x >> 5, chunk.z >> 5)
}

/// Reads a chunk's payload from a folder of regions. An absent chunk is `None`; a damaged one is an error.
pub fn read(folder: &Path, chunk: ChunkPos) -> io::Result<Option<Vec<u8>>> {
    read_in(&folder.join(file_name(chunk)), chunk)
}

/// The same, from one file.
pub fn read_in(path: &Path, chunk: ChunkPos) -> io::Result<Option<Vec<u8>>> {
    let Some(mut region) = file::open(path)? else { return Ok(None) };
    if !has_header(&region)? {
        return Ok(None);
    }
    let mut entry = [0; 4];
    read_at(&mut region, 4 * slot(chunk), &mut entry)?;
    if entry == [0; 4] {
        return Ok(None);
    }
    let sectors = sectors_of(entry);
    if sectors.start < HEADER_SECTORS || sectors.is_empty() {
        return Err(invalid("its entry in the region's header is not valid"));
    }
    let mut length = [0; 4];
    read_at(&mut region, sectors.start * SECTOR, &mut length)?;
    let length = u32::from_be_bytes(length) as usize;
    if length == 0 || length + 4 > sectors.len() * SECTOR {
        return Err(invalid(format!("its length of {length} bytes does not fit its sectors")));
    }
    let mut payload = vec![0; length];
    read_at(&mut region, sectors.start * SECTOR + 4, &mut payload)?;
    if payload[0] >= EXTERNAL {
        let data = file::read(&external_path(file::folder_of(path), chunk), MAX_NBT_BYTES)?;
        payload = vec![payload[0] - EXTERNAL];
        payload.extend(data.ok_or_else(|| invalid("its .mcc file is missing"))?);
    }
    Ok(Some(payload))
}

/// Stores payloads, all of one region, stamped with a time in Unix seconds. An empty one removes its chunk.
///
/// They go to free sectors and are synced before the header points at them, so after a crash each
/// chunk is whole: the old one or the new.
pub fn write(folder: &Path, chunks: &[(ChunkPos, &[u8])], timestamp: u32) -> io::Result<()> {
    let Some(&(first, _)) = chunks.first() else { return Ok(()) };
    let path = folder.join(file_name(first));
    let mut header = vec![0; HEADER_SECTORS * SECTOR];
    if file::open(&path)?.map_or(Ok(false), |region| has_header(&region))? {
        File::open(&path)?.read_exact(&mut header)?;
    } else {
        file::replace(&path, &header)?;
    }
    let mut region = DiskFile::open(&path)?;

    // Sectors that damaged entries claim stay claimed, in case their owner can be rescued.
    let mut used: Vec<_> = header[..SECTOR].as_chunks().0.iter().map(|&entry| sectors_of(entry)).collect();
    used.sort_by_key(|sectors| sectors.start);
    for &(chunk, payload) in chunks {
        if payload.is_empty() {
            header[4 * slot(chunk)..][..4].fill(0);
            continue;
        }
        let stub = [payload[0] + EXTERNAL];
        let stored = if is_oversized(payload) {
            file::replace(&external_path(folder, chunk), &payload[1..])?;
            &stub
        } else {
            payload
        };
        let mut bytes = [&(stored.len() as u32).to_be_bytes(), stored].concat();
        bytes.resize(bytes.len().next_multiple_of(SECTOR), 0);
        let sectors = allocate(&mut used, bytes.len() / SECTOR);
        region.write_at((sectors.start * SECTOR) as u64, &bytes)?;
        let entry = (sectors.start << 8 | sectors.len()) as u32;
        header[4 * slot(chunk)..][..4].copy_from_slice(&entry.to_be_bytes());
        header[SECTOR + 4 * slot(chunk)..][..4].copy_from_slice(&timestamp.to_be_bytes());
    }
    // The game refuses a file that ends inside a sector, as other programs leave them.
    region.set_length(region.byte_count()?.next_multiple_of(SECTOR as u64))?;
    region.sync()?;
    region.write_at(0, &header)?;
    region.sync()?;

    let mut shrunk = chunks.iter().filter(|(_, payload)| !is_oversized(payload));
    shrunk.try_for_each(|&(chunk, _)| disk::remove(&external_path(folder, chunk)))
}

/// Deletes a region from a folder, with the files of its oversized chunks.
pub fn remove(folder: &Path, region: [i32; 2]) -> io::Result<()> {
    let path = folder.join(file_name(ChunkPos::new(region[0] * 32, region[1] * 32)));
    if path.exists() {
        chunks_of(region).try_for_each(|chunk| disk::remove(&external_path(folder, chunk)))?;
    }
    disk::remove(&path)
}

fn has_header(region: &File) -> io::Result<bool> {
    match region.metadata()?.len() {
        0 => Ok(false),
        length if length < (HEADER_SECTORS * SECTOR) as u64 => Err(invalid("the region's header is cut off")),
        _ => Ok(true),
    }
}

/// Claims the first gap that is large enough. `used` is in order of first sector.
fn allocate(used: &mut Vec<Range<usize>>, count: usize) -> Range<usize> {
    let (mut start, mut index) = (HEADER_SECTORS, 0);
    while let Some(next) = used.get(index).filter(|next| next.start < start + count) {
        start = start.max(next.end);
        index += 1;
    }
    used.insert(index, start..start + count);
    start..start + count
}

fn is_oversized(payload: &[u8]) -> bool {
    payload.len() + 4 > MAX_SECTORS * SECTOR
}

fn sectors_of(entry: [u8; 4]) -> Range<usize> {
    let start = (u32::from_be_bytes(entry) >> 8) as usize;
    start..start + usize::from(entry[3])
}

fn slot(chunk: ChunkPos) -> usize {
    ((chunk.x & 31) + 32 * (chunk.z & 31)) as usize
}

fn external_path(folder: &Path, chunk: ChunkPos) -> PathBuf {
    folder.join(format!("c.{}.{}.mcc", chunk.x, chunk.z))
}

fn read_at(region: &mut File, offset: usize, buffer: &mut [u8]) -> io::Result<()> {
    region.seek(SeekFrom::Start(offset as u64))?;
    region.read_exact(buffer).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => invalid("it lies past the end of the region file"),
        _ => error,
    })
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;
    use std::fs;

    use proptest::prelude::*;

    use super::*;

    const A: ChunkPos = ChunkPos::new(-32, -32);
    const B: ChunkPos = ChunkPos::new(-31, -32);

    fn payload(compressed_length: usize, fill: u8) -> Vec<u8> {
        [vec![2], vec![fill; compressed_length]].concat()
    }

    #[test]
    fn the_five_byte_prefix_counts_toward_the_sectors() {
        let folder = tempfile::tempdir().unwrap();
        write(folder.path(), &[(A, &payload(4092, 1)), (B, &payload(4091, 2))], 7).unwrap();
        let bytes = fs::read(folder.path().join("r.-1.-1.mca")).unwrap();
        assert_eq!(bytes[..8], [0, 0, 2, 2, 0, 0, 4, 1]);
        assert_eq!(bytes[4096..4100], [0, 0, 0, 7]);
        assert_eq!(bytes.len(), 5 * 4096);
    }

    #[test]
    fn a_rewrite_never_touches_the_sectors_of_the_old_chunk() {
        let folder = tempfile::tempdir().unwrap();
        write(folder.path(), &[(A, &payload(100, 1))], 0).unwrap();
        let before = fs::read(folder.path().join("r.-1.-1.mca")).unwrap();
        write(folder.path(), &[(A, &payload(50, 2)), (B, &payload(50, 3))], 0).unwrap();
        assert_eq!(fs::read(folder.path().join("r.-1.-1.mca")).unwrap()[8192..12288], before[8192..]);
    }

    #[test]
    fn an_oversized_chunk_has_its_own_file_until_it_shrinks() {
        let folder = tempfile::tempdir().unwrap();
        let (large, own_file) = (payload(255 * 4096, 9), folder.path().join("c.-32.-32.mcc"));
        write(folder.path(), &[(A, &large)], 0).unwrap();
        assert_eq!(fs::read(&own_file).unwrap(), large[1..]);
        assert_eq!(fs::read(folder.path().join("r.-1.-1.mca")).unwrap()[8192..8197], [0, 0, 0, 1, 130]);
        assert_eq!(read(folder.path(), A).unwrap(), Some(large));
        write(folder.path(), &[(A, &payload(5, 1))], 0).unwrap();
        assert!(!own_file.exists());
    }

    #[test]
    fn an_empty_file_is_a_region_and_a_cut_one_is_damage() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("r.-1.-1.mca");
        fs::write(&path, []).unwrap();
        assert_eq!(read(folder.path(), A).unwrap(), None);
        write(folder.path(), &[(A, &payload(3000, 1))], 0).unwrap();
        for length in [9000, 8192, 100] {
            File::options().write(true).open(&path).unwrap().set_len(length).unwrap();
            assert!(read(folder.path(), A).is_err(), "cut to {length}");
        }
        assert!(write(folder.path(), &[(B, &payload(1, 1))], 0).is_err());
        assert_eq!(fs::metadata(&path).unwrap().len(), 100);
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 16, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn every_chunk_reads_as_last_written(writes in prop::collection::vec((0..4, 0..20_000usize, any::<u8>()), 1..20)) {
            let folder = tempfile::tempdir().unwrap();
            let mut expected = HashMap::new();
            for (x, length, fill) in writes {
                write(folder.path(), &[(ChunkPos::new(x, 0), &payload(length, fill))], 0).unwrap();
                expected.insert(x, payload(length, fill));
            }
            for x in 0..4 {
                prop_assert_eq!(read(folder.path(), ChunkPos::new(x, 0)).unwrap(), expected.remove(&x));
            }
        }
    }
}
