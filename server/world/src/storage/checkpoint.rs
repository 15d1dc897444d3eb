//! Everything that changed between two ticks, on its way to the journal.

use std::collections::BTreeMap;
use std::sync::Arc;

use skyholm_data::Compound;
use skyholm_formats::nbt_file::{encode_chunk, encode_file};

use super::points::{Point, invalidate_edited_sections, record};
use super::{DimensionFolder, Key, Storage, StorageError, failed_at};
use crate::chunk_map::ChunkSnapshot;

/// Snapshots that were all taken at the end of one tick.
#[derive(Default)]
pub struct Checkpoint {
    /// The changed chunks of each dimension.
    pub chunks: Vec<(DimensionFolder, Vec<ChunkSnapshot>)>,
    /// The changed entities of chunks. `None` is for a chunk whose last one has gone.
    pub entities: Vec<(Key, Option<Arc<Compound>>)>,
    /// The changed claims of villagers, by their chunk's entry.
    pub points: BTreeMap<Key, Vec<Point>>,
    /// Whole files. If a key is listed twice, the later one stands.
    pub files: Vec<(Key, Arc<Compound>)>,
    /// Entries as they are stored, for chunks that are not loaded. An empty one is a removal.
    pub packed: Vec<(Key, Vec<u8>)>,
}

impl Checkpoint {
    pub(super) fn encode(&self, storage: &Storage) -> Result<Vec<(Key, Vec<u8>)>, StorageError> {
        let (mut encoded, mut interests) = (Vec::new(), BTreeMap::new());
        let mut add = |key: Key, bytes: std::io::Result<Vec<u8>>| {
            bytes.map_err(failed_at(&key.path())).map(|bytes| encoded.push((key, bytes)))
        };
        for (folder, snapshots) in &self.chunks {
            for snapshot in snapshots {
                let root = snapshot.chunk.to_nbt(snapshot.position, snapshot.has_true_light);
                add(folder.chunk(snapshot.position), encode_chunk(&root))?;
                // Vanilla rebuilds points of interest that it cannot read, so damage there needs no care.
                let key = folder.points_of_interest(snapshot.position);
                if let Ok(Some(mut points)) = storage.read(&key)
                    && invalidate_edited_sections(&mut points, snapshot)
                {
                    interests.insert(key, points);
                }
            }
        }
        for (key, changed) in &self.points {
            let root = interests
                .entry(key.clone())
                .or_insert_with(|| storage.read(key).ok().flatten().unwrap_or_default());
            changed.iter().for_each(|point| record(root, point));
        }
        interests.into_iter().try_for_each(|(key, root)| add(key, encode_chunk(&root)))?;
        for (key, root) in &self.entities {
            add(key.clone(), root.as_deref().map_or(Ok(Vec::new()), encode_chunk))?;
        }
        self.files.iter().try_for_each(|(key, root)| add(key.clone(), encode_file(root)))?;
        encoded.extend_from_slice(&self.packed);
        Ok(encoded)
    }
}
