//! Everything that changed between two ticks, on its way to the journal.

use std::sync::Arc;

use skyholm_data::{Compound, CompoundExt};
use skyholm_formats::nbt_file::{encode_chunk, encode_file};

use super::{DimensionFolder, Key, Storage, StorageError, failed_at};
use crate::chunk_map::ChunkSnapshot;

/// Snapshots that were all taken at the end of one tick.
#[derive(Default)]
pub struct Checkpoint {
    /// The changed chunks of each dimension.
    pub chunks: Vec<(DimensionFolder, Vec<ChunkSnapshot>)>,
    /// The changed entities of chunks. `None` is for a chunk whose last one has gone.
    pub entities: Vec<(Key, Option<Arc<Compound>>)>,
    /// Whole files. If a key is listed twice, the later one stands.
    pub files: Vec<(Key, Arc<Compound>)>,
}

impl Checkpoint {
    pub(super) fn encode(&self, storage: &Storage) -> Result<Vec<(Key, Vec<u8>)>, StorageError> {
        let mut encoded = Vec::new();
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
                    add(key, encode_chunk(&points))?;
                }
            }
        }
        for (key, root) in &self.entities {
            add(key.clone(), root.as_deref().map_or(Ok(Vec::new()), encode_chunk))?;
        }
        self.files.iter().try_for_each(|(key, root)| add(key.clone(), encode_file(root)))?;
        Ok(encoded)
    }
}

/// Vanilla trusts a valid section's list of beds and job sites over the blocks. Says whether any was valid.
fn invalidate_edited_sections(points: &mut Compound, snapshot: &ChunkSnapshot) -> bool {
    let lowest = snapshot.chunk.kind().min_y() / 16;
    let sections = points.child_mut("Sections");
    let mut has_changed = false;
    for y in (0..32)
        .filter(|index| snapshot.edited_sections >> index & 1 == 1)
        .map(|index| (lowest + index).to_string())
    {
        if sections.child(&y).is_some_and(|section| section.is_set("Valid")) {
            sections.child_mut(&y).insert("Valid", false);
            has_changed = true;
        }
    }
    has_changed
}
