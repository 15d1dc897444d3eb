//! Loading a chunk: from disk, from the generator, or as a placeholder.

use std::io;
use std::sync::Arc;

use skyholm_data::registry::DimensionKind;
use skyholm_data::{ChunkPos, Compound};
use skyholm_formats::level::check_data_version;
use skyholm_formats::{nbt_file, region};

use super::{DimensionFolder, Key, Storage, locked};
use crate::area::chunks_around;
use crate::chunk_map::Origin;
use crate::{Chunk, Generator};

impl Storage {
    /// Gives a chunk, lit alone, or `None` if it is yet to be made. One that cannot be read is logged, once, and
    /// left alone on disk.
    pub fn load_chunk(
        &self,
        folder: &DimensionFolder,
        kind: DimensionKind,
        generator: &Generator,
        position: ChunkPos,
    ) -> Option<(Arc<Chunk>, Origin)> {
        let key = folder.chunk(position);
        let stored = self
            .read(&key)
            .and_then(|root| root.map_or(Ok(None), |root| Chunk::from_nbt(root, kind, position)));
        Some(match stored {
            Ok(Some(chunk)) => (chunk.into_lit(), Origin::Stored),
            Ok(None) if generator.varies() => return None,
            Ok(None) if generator.can_generate() => (generator.chunk(kind), Origin::Generated),
            Ok(None) => (generator.chunk(kind), Origin::Placeholder),
            Err(error) => {
                self.report_damage(&key, &error, "It is shown empty");
                (generator.placeholder(kind), Origin::Placeholder)
            }
        })
    }

    /// Gives a chunk's stored entities. If they cannot be read that is logged, once, and this is `Err`.
    pub fn load_entities(
        &self,
        folder: &DimensionFolder,
        position: ChunkPos,
    ) -> io::Result<Option<Compound>> {
        let key = folder.entities(position);
        let read = self
            .read(&key)
            .and_then(|root| root.map(|root| check_data_version(&root).map(|_| root)).transpose());
        read.inspect_err(|error| self.report_damage(&key, error, "Its chunk cannot be changed"))
    }

    fn report_damage(&self, key: &Key, error: &io::Error, effect: &str) {
        if locked(&self.reported).insert(key.clone()) {
            tracing::error!("Cannot read {key}: {error}. {effect}, and it is kept as it is");
        }
    }

    /// The first readable chunk in a folder of regions: all there is to go by in a world with no `level.dat`.
    pub fn sample_chunk(regions: &std::path::Path) -> io::Result<Option<(ChunkPos, Compound)>> {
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
