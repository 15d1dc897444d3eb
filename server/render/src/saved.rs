//! A saved world, read with no lock and never written, so that a server may be running in it.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockPos, ChunkPos, Compound, CompoundExt, full_id, nbt};
use skyholm_formats::file::{self, invalid};
use skyholm_formats::nbt_file::{self, MAX_NBT_BYTES};
use skyholm_formats::pack::did_you_mean;
use skyholm_formats::region;
use skyholm_formats::stand_in::StandIns;
use skyholm_world::chunk::upgrade;
use skyholm_world::storage::{DimensionFolder, Storage};
use skyholm_world::{Area, Chunk, Generator};

use crate::Source;
use crate::sources::{bounds_of, ceiling_of};
use crate::tile::Filler;

/// A world's folder, from any version of the game since 1.12.
pub struct SavedWorld {
    folder: PathBuf,
    /// The `Data` of its `level.dat`, which may be missing.
    level: Compound,
}

/// One dimension of it.
pub struct SavedDimension {
    regions: PathBuf,
    /// Where a picture is centred unless it is told otherwise.
    middle: BlockPos,
    /// What a flat dimension has wherever nothing is stored.
    unstored: Option<Arc<Chunk>>,
    stand_ins: Arc<StandIns>,
    lifts_roof: bool,
    damage: Mutex<Damage>,
}

#[derive(Default)]
struct Damage {
    chunks: BTreeSet<ChunkPos>,
    /// Why the first of them could not be read.
    cause: String,
}

impl SavedWorld {
    /// Reads its `level.dat`.
    pub fn open(folder: &Path) -> io::Result<Self> {
        let read = || {
            let bytes = file::read(&folder.join("level.dat"), MAX_NBT_BYTES)?;
            bytes.map(|bytes| nbt_file::decode_file(&bytes)).transpose()
        };
        let root = read().map_err(|error| invalid(format!("level.dat: {error}")))?;
        if root.is_none() && !folder.join("region").is_dir() {
            return Err(invalid("it has neither a level.dat nor a `region` folder"));
        }
        let level = root.and_then(|mut root| root.take_child("Data")).unwrap_or_default();
        Ok(Self { folder: folder.to_owned(), level })
    }

    /// The dimension with an id. `lifts_roof` takes off a roof of bedrock.
    pub fn dimension(
        &self,
        id: &str,
        stand_ins: Arc<StandIns>,
        lifts_roof: bool,
    ) -> io::Result<SavedDimension> {
        let id = full_id(id);
        let listed = self.level.child("WorldGenSettings").and_then(|settings| settings.child("dimensions"));
        let definition = listed.and_then(|all| all.child(&id));
        let usual =
            DimensionFolder::of(&id).ok_or_else(|| invalid(format!("`{id}` is not a dimension's id")))?;
        // The newest games keep vanilla's three with all the others.
        let places = [usual.path().to_owned(), format!("dimensions/{}/", id.replace(':', "/"))];
        let places = places.map(|prefix| self.folder.join(prefix).join("region"));
        let found = places.iter().find(|regions| regions.is_dir());
        if found.is_none() && definition.is_none() {
            let hint = did_you_mean(&id, listed.into_iter().flat_map(Compound::keys));
            let hint = hint.map_or(String::new(), |hint| format!(": {hint}"));
            return Err(invalid(format!("it has no dimension `{id}`{hint}")));
        }
        let regions = found.unwrap_or(&places[0]).clone();
        let kind = DimensionKind::from_id(definition.and_then(|own| own.string("type")).unwrap_or(&id));
        let generator = definition.and_then(|own| own.child("generator")).map(Generator::from_nbt);
        let unstored = generator.filter(|own| !own.varies()).map(|own| own.chunk(kind));
        let middle = match self.spawn() {
            Some(spawn) if id == DimensionKind::Overworld.id() => spawn,
            Some(_) => BlockPos::new(0, 0, 0),
            None => Storage::sample_chunk(&regions)?
                .map_or(BlockPos::new(0, 0, 0), |(at, _)| BlockPos::new(at.x * 16, 0, at.z * 16)),
        };
        Ok(SavedDimension { regions, middle, unstored, stand_ins, lifts_roof, damage: Mutex::default() })
    }

    fn spawn(&self) -> Option<BlockPos> {
        let newer = self.level.child("spawn").and_then(|spawn| nbt::ints(spawn.get("pos")));
        newer.or_else(|| Some([self.level.int("SpawnX")?, 0, self.level.int("SpawnZ")?])).map(BlockPos::from)
    }
}

impl SavedDimension {
    /// The world spawn in the overworld, and elsewhere the origin. With no `level.dat` it is a stored chunk.
    pub fn middle(&self) -> BlockPos {
        self.middle
    }

    /// What to tell of the chunks that could not be read, if there were any.
    pub fn damage(&self) -> Option<String> {
        let Damage { chunks, cause } = &*self.damage.lock().unwrap_or_else(PoisonError::into_inner);
        let (ChunkPos { x, z }, count) = (chunks.first()?, chunks.len());
        Some(format!("Chunks that cannot be read are left empty, {count} in all. Chunk {x}, {z}: {cause}"))
    }

    fn read(&self, position: ChunkPos) -> io::Result<Option<Arc<Chunk>>> {
        let Some(payload) = region::read(&self.regions, position)? else { return Ok(self.unstored.clone()) };
        let converted =
            upgrade::convert(nbt_file::decode_chunk(&payload)?, &self.stand_ins).map_err(invalid)?;
        let Some(converted) = converted else { return Ok(None) };
        // The tallest kind has room for any dimension, whether or not level.dat says what it is.
        Ok(Chunk::from_nbt(converted.root, DimensionKind::Overworld, position)?.map(Arc::new))
    }
}

impl Source for SavedDimension {
    fn bounds(&self) -> Area {
        bounds_of(DimensionKind::Overworld)
    }

    fn fill(&self, filler: &mut Filler) {
        let position = filler.area().min.to_chunk_pos();
        // A server may have moved the chunk, and reused its sectors, between the reads of the header and of those.
        match self.read(position).or_else(|_| self.read(position)) {
            Ok(Some(chunk)) => filler.put_chunk(&chunk, ceiling_of(&chunk, self.lifts_roof)),
            Ok(None) => {}
            Err(error) => {
                let mut damage = self.damage.lock().unwrap_or_else(PoisonError::into_inner);
                damage.chunks.insert(position);
                if damage.chunks.first() == Some(&position) {
                    damage.cause = error.to_string();
                }
            }
        }
    }
}
