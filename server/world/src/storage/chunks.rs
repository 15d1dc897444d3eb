//! Loading a chunk: from disk, from the generator, or as a placeholder.

use std::io;
use std::sync::Arc;

use skyholm_data::registry::DimensionKind;
use skyholm_data::{ChunkPos, Compound};

use super::{DimensionFolder, Storage, locked};
use crate::area::chunks_around;
use crate::chunk_map::Origin;
use crate::{Chunk, Generator};

impl Storage {
    /// Gives a chunk, lit alone. One that cannot be read is logged, once, and left alone on disk.
    pub fn load_chunk(
        &self,
        folder: &DimensionFolder,
        kind: DimensionKind,
        generator: &Generator,
        position: ChunkPos,
    ) -> (Arc<Chunk>, Origin) {
        let key = folder.chunk(position);
        let stored = self
            .read(&key)
            .and_then(|root| root.map_or(Ok(None), |root| Chunk::from_nbt(root, kind, position)));
        match stored {
            Ok(Some(chunk)) => (chunk.into_lit(), Origin::Stored),
            Ok(None) if generator.can_generate() => (generator.chunk(kind), Origin::Generated),
            Ok(None) => (generator.chunk(kind), Origin::Placeholder),
            Err(error) => {
                if locked(&self.reported).insert(key.clone()) {
                    tracing::error!("Cannot read {key}: {error}. It is shown empty, and kept as it is");
                }
                (generator.placeholder(kind), Origin::Placeholder)
            }
        }
    }

    /// The first readable chunk in a folder of regions: all there is to go by in a world with no `level.dat`.
    pub fn sample_chunk(regions: &std::path::Path) -> io::Result<Option<(ChunkPos, Compound)>> {
        use skyholm_formats::{nbt_file, region};
        if !regions.is_dir() {
            return Ok(None);
        }
        let mut names: Vec<_> =
            regions.read_dir()?.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
        names.sort();
        let corners = names.iter().filter_map(|name| {
            let (x, z) = name.strip_prefix("r.")?.strip_suffix(".mca")?.split_once('.')?;
            Some(ChunkPos::new(
                i32::from(x.parse::<i16>().ok()?) * 32,
                i32::from(z.parse::<i16>().ok()?) * 32,
            ))
        });
        let mut positions =
            corners.flat_map(|corner| chunks_around(ChunkPos::new(corner.x + 16, corner.z + 16), 16));
        Ok(positions.find_map(|position| {
            Some((position, nbt_file::decode_chunk(&region::read(regions, position).ok()??).ok()?))
        }))
    }
}
