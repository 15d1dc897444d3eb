//! Converting a dimension's regions, one at a time, with its chunks shared among all cores.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rayon::prelude::*;
use skyholm_data::nbt::{compound, list_of};
use skyholm_data::registry::DimensionKind;
use skyholm_data::{ChunkPos, Compound, CompoundExt, DATA_VERSION, WORLD_LIMIT, short_id};
use skyholm_formats::file::{self, invalid};
use skyholm_formats::level::{LevelData, OLDEST_DATA_VERSION};
use skyholm_formats::nbt_file::{decode_chunk, encode_chunk, has_old_layout};
use skyholm_formats::region::{self, FOLDERS};
use skyholm_formats::stand_in::StandIns;
use skyholm_formats::upgrade::Upgrade;

use super::{Progress, Report, failed_at, known_version_of, version_of};
use crate::chunk::upgrade::{Depths, convert_with, is_finished};

const BLOCKS: usize = 0;
const ENTITIES: usize = 1;
const POINTS: usize = 2;

/// One region of one dimension, and where it goes.
pub struct Region {
    place: [i32; 2],
    /// Those that it has, for each of [`FOLDERS`].
    files: [Option<PathBuf>; 3],
    target: PathBuf,
    depths: Depths,
}

/// How regions are converted.
pub struct Conversion<'a> {
    pub stand_ins: &'a StandIns,
    /// In place, only what is older than 1.18 is rewritten. A copy gets everything.
    pub is_in_place: bool,
}

/// What to write for a chunk, for each of [`FOLDERS`]. An empty payload removes an entry.
type Payloads = [Option<Vec<u8>>; 3];

impl Region {
    /// The regions in the folder of a dimension.
    pub fn all_of(
        name: &str,
        source: &Path,
        target: &Path,
        level: Option<&LevelData>,
    ) -> io::Result<Vec<Self>> {
        let definition =
            level.and_then(|level| level.dimensions().find(|own| own.0 == name)).map(|own| own.1);
        let generator = definition.and_then(|own| own.child("generator")?.string("type"));
        let depths =
            match DimensionKind::from_id(definition.and_then(|own| own.string("type")).unwrap_or(name)) {
                DimensionKind::Overworld if generator.map(short_id) == Some("flat") => Depths::Open,
                DimensionKind::Overworld => Depths::Solid,
                _ => Depths::Absent,
            };
        let mut found = BTreeMap::<_, [Option<PathBuf>; 3]>::new();
        for (index, folder) in FOLDERS.map(|folder| source.join(folder)).iter().enumerate() {
            for path in file::list(folder).map_err(failed_at(folder))? {
                let is_inside = |axis: &i32| axis.unsigned_abs() <= (WORLD_LIMIT / region::SIDE + 1) as u32;
                if let Some(place) = region::coordinates(&path).filter(|place| place.iter().all(is_inside)) {
                    found.entry(place).or_default()[index] = Some(path).filter(|path| path.is_file());
                }
            }
        }
        Ok(found
            .into_iter()
            .map(|(place, files)| Self { place, files, target: target.into(), depths })
            .collect())
    }

    /// Whether any chunk or its entities are older than 1.18. What is damaged is not.
    pub fn holds_old_chunks(&self) -> bool {
        let stored = |index: usize, at| region::read_in(self.files[index].as_ref()?, at).ok().flatten();
        let is_old = |root: Compound| root.int("DataVersion").is_some_and(|own| own < OLDEST_DATA_VERSION);
        region::chunks_of(self.place).any(|at| {
            stored(BLOCKS, at).is_some_and(|payload| has_old_layout(&payload))
                || stored(ENTITIES, at).is_some_and(|payload| decode_chunk(&payload).is_ok_and(is_old))
        })
    }

    /// Its files, but for those whose header is cut off, which are reported.
    fn readable_files(&self, report: &mut Report) -> [Option<&Path>; 3] {
        self.files.each_ref().map(|path| {
            let path = path.as_deref()?;
            let is_cut = path.metadata().is_ok_and(|file| (1..8192).contains(&file.len()));
            if is_cut {
                report.add_damage(path.display(), "the region's header is cut off");
            }
            (!is_cut).then_some(path)
        })
    }
}

impl Conversion<'_> {
    pub fn run(&self, regions: &[Region], report: &mut Report, progress: Progress) -> io::Result<()> {
        progress(0, regions.len());
        for (index, region) in regions.iter().enumerate() {
            self.convert_region(region, report)?;
            progress(index + 1, regions.len());
        }
        Ok(())
    }

    fn convert_region(&self, region: &Region, report: &mut Report) -> io::Result<()> {
        let files = region.readable_files(report);
        // A file that cannot be written to must not be given a chunk's entities.
        if self.is_in_place && region.files[ENTITIES].is_some() && files[ENTITIES].is_none() {
            return Ok(());
        }
        let positions: Vec<_> = region::chunks_of(region.place).collect();
        let convert = |&at: &ChunkPos| self.convert_chunk(files, at, region.depths);
        let (payloads, reports): (Vec<_>, Vec<_>) = positions.par_iter().map(convert).unzip();
        reports.into_iter().for_each(|own| report.merge(own));

        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() as u32;
        // Entities are safe in their new place before the chunk that held them is replaced.
        for index in [ENTITIES, POINTS, BLOCKS] {
            let entries =
                positions.iter().zip(&payloads).filter_map(|(&at, own)| Some((at, own[index].as_deref()?)));
            let entries: Vec<_> = entries.filter(|entry| self.is_in_place || !entry.1.is_empty()).collect();
            let folder = region.target.join(FOLDERS[index]);
            region::write(&folder, &entries, now).map_err(failed_at(&folder))?;
        }
        Ok(())
    }

    fn convert_chunk(&self, files: [Option<&Path>; 3], at: ChunkPos, depths: Depths) -> (Payloads, Report) {
        let mut entries = files.map(|path| Entry::read(path, at));
        let (mut report, mut payloads, mut held) = (Report::default(), Payloads::default(), Vec::new());
        for index in [BLOCKS, ENTITIES, POINTS] {
            let Entry { payload, root } = std::mem::replace(&mut entries[index], Entry::read(None, at));
            // The counts of an entry that fails are not kept.
            let mut own = Report::default();
            let converted = root.and_then(|root| match (index, root) {
                (BLOCKS, Some(root)) => {
                    let has_room =
                        entries[ENTITIES].root.as_ref().is_ok_and(|root| self.can_add_to(root.as_ref()));
                    self.blocks(root, at, depths, has_room.then_some(&mut held), &mut own)
                }
                (ENTITIES, root) => self.entities(root, std::mem::take(&mut held), at, &mut own),
                (POINTS, Some(root)) => self.points(root),
                _ => Ok(None),
            });
            match &converted {
                Ok(_) => report.merge(own),
                Err(cause) => {
                    let path = files[index].unwrap_or(Path::new(FOLDERS[index]));
                    report.add_damage(format_args!("chunk {}, {} in {}", at.x, at.z, path.display()), cause);
                }
            }
            // Even what is damaged is copied, so that the server reports it and generates nothing over it.
            payloads[index] = converted.ok().flatten().or(payload.filter(|_| !self.is_in_place));
        }
        (payloads, report)
    }

    fn stays(&self, root: &Compound) -> bool {
        let version = version_of(root);
        if self.is_in_place { version >= OLDEST_DATA_VERSION } else { version == DATA_VERSION }
    }

    fn can_add_to(&self, entities: Option<&Compound>) -> bool {
        let newest = if self.is_in_place { DATA_VERSION } else { super::NEWEST_DATA_VERSION };
        entities.is_none_or(|root| version_of(root) <= newest)
    }

    /// `None` keeps the entry as it is. The entities within an old chunk go to `held`, if they have anywhere to go.
    fn blocks(
        &self,
        root: Compound,
        at: ChunkPos,
        depths: Depths,
        held: Option<&mut Vec<Compound>>,
        report: &mut Report,
    ) -> io::Result<Option<Vec<u8>>> {
        if self.stays(&root) {
            report.chunk_count += u64::from(!self.is_in_place && is_finished(&root)?);
            return Ok(None);
        }
        let mut upgrade = Upgrade::new(known_version_of(&root)?, self.stand_ins);
        let Some(converted) = convert_with(root, &mut upgrade, depths).map_err(invalid)? else {
            report.unfinished_count += 1;
            return Ok(Some(Vec::new()));
        };
        if (converted.root.int("xPos"), converted.root.int("zPos")) != (Some(at.x), Some(at.z)) {
            return Err(invalid("its xPos and zPos are those of another chunk"));
        }
        let payload = encode_chunk(&converted.root)?;
        match held {
            Some(held) => *held = converted.entities,
            None if converted.entities.is_empty() => {}
            None => {
                return Err(invalid(
                    "its entities have nowhere to go, since its entry in `entities` is unreadable",
                ));
            }
        }
        report.chunk_count += 1;
        report.substitutions = upgrade.substitutions;
        Ok(Some(payload))
    }

    fn entities(
        &self,
        root: Option<Compound>,
        mut held: Vec<Compound>,
        at: ChunkPos,
        report: &mut Report,
    ) -> io::Result<Option<Vec<u8>>> {
        if held.is_empty() && root.as_ref().is_none_or(|root| self.stays(root)) {
            let copied = root.filter(|_| !self.is_in_place);
            report.entity_count += copied.map_or(0, |root| root.children("Entities").len() as u64);
            return Ok(None);
        }
        let mut root = root.unwrap_or_default();
        let mut upgrade = Upgrade::new(known_version_of(&root)?, self.stand_ins);
        let mut entities = root.take_children("Entities");
        if upgrade.version() != DATA_VERSION {
            entities = entities.into_iter().filter_map(|old| upgrade.stored_entity(old)).collect();
        }
        // An upgrade that was cut short may have moved them here already.
        let is_same = |one: &Compound, other: &Compound| {
            one.get("UUID").map_or_else(|| one == other, |uuid| other.get("UUID") == Some(uuid))
        };
        held.retain(|own| !entities.iter().any(|stored| is_same(own, stored)));
        entities.extend(held);
        report.entity_count += entities.len() as u64;
        report.substitutions = upgrade.substitutions;
        if entities.is_empty() {
            return Ok(Some(Vec::new()));
        }
        root.extend(compound! {
            "DataVersion" => DATA_VERSION, "Position" => vec![at.x, at.z], "Entities" => list_of(entities),
        });
        encode_chunk(&root).map(Some)
    }

    /// Its sections are marked as not valid, so that vanilla looks at the blocks again and keeps the claims.
    fn points(&self, mut root: Compound) -> io::Result<Option<Vec<u8>>> {
        if self.stays(&root) {
            return Ok(None);
        }
        let mut root = root.take_child("Data").unwrap_or(root);
        let sections = root.child_mut("Sections");
        for y in sections.keys().cloned().collect::<Vec<_>>() {
            sections.child_mut(&y).insert("Valid", false);
        }
        root.insert("DataVersion", DATA_VERSION);
        encode_chunk(&root).map(Some)
    }
}

/// A chunk's entry in one file, as stored and as read.
struct Entry {
    payload: Option<Vec<u8>>,
    root: io::Result<Option<Compound>>,
}

impl Entry {
    fn read(path: Option<&Path>, at: ChunkPos) -> Self {
        match path.map_or(Ok(None), |path| region::read_in(path, at)) {
            Ok(payload) => Self { root: payload.as_deref().map(decode_chunk).transpose(), payload },
            Err(error) => Self { payload: None, root: Err(error) },
        }
    }
}
