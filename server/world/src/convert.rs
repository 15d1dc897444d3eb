//! Whole worlds of other versions: upgrading one in place, and converting a copy of one.
//!
//! Each chunk and player goes by its own `DataVersion`. What cannot be read costs only itself, and is reported.

mod files;
mod import;
mod in_place;
mod layout;
mod regions;

use std::fmt::Display;
use std::io;
use std::path::Path;

use skyholm_data::{Compound, CompoundExt};
use skyholm_formats::file;
use skyholm_formats::nbt_file::{self, MAX_NBT_BYTES};
use skyholm_formats::upgrade::Substitutions;

pub use self::import::import;
pub use self::in_place::{Pending, split_folders};

/// The last `DataVersion` that is taken for 26.2 or a patch of it. What later games store is not known.
pub const NEWEST_DATA_VERSION: i32 = 4999;
/// How many damaged things are named. The rest are only counted.
const MAX_NAMED_DAMAGE: usize = 100;

/// Is told how many regions are done, and how many there are.
pub type Progress<'a> = &'a mut dyn FnMut(usize, usize);

/// What a conversion did.
#[derive(Debug, Default)]
pub struct Report {
    /// The finished chunks that were converted or copied.
    pub chunk_count: u64,
    /// The chunks that generation had not finished, which are left out.
    pub unfinished_count: u64,
    /// The entities, without riders.
    pub entity_count: u64,
    /// The players' files.
    pub player_count: u64,
    /// What 1.20.1 lacks.
    pub substitutions: Substitutions,
    /// The first of the things that could not be converted, each with its reason.
    pub damage: Vec<String>,
    /// How many of those there are in all.
    pub damage_count: u64,
}

impl Report {
    /// What was converted and what was substituted, as lines for the operator.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = vec![format!(
            "Chunks: {}. Entities: {}. Players: {}. Unfinished chunks left out: {}",
            self.chunk_count, self.entity_count, self.player_count, self.unfinished_count
        )];
        let rows = self.substitutions.counts();
        let rows: Vec<_> = rows
            .map(|(own, count)| format!("{count:>9}  {} {}: {}", own.kind, own.id, own.outcome))
            .collect();
        lines.push(
            if rows.is_empty() { "Nothing was substituted" } else { "Substituted, since 1.20.1 lacks them:" }
                .into(),
        );
        lines.extend(rows);
        lines
    }

    /// The same for what could not be converted.
    pub fn warnings(&self) -> Vec<String> {
        let unnamed = self.damage_count - self.damage.len() as u64;
        let rest = (unnamed > 0).then(|| format!("{unnamed} more, which are not named"));
        self.damage.iter().cloned().chain(rest).map(|line| format!("Not converted: {line}")).collect()
    }

    fn add_damage(&mut self, what: impl Display, cause: impl Display) {
        self.damage_count += 1;
        if self.damage.len() < MAX_NAMED_DAMAGE {
            self.damage.push(format!("{what}: {cause}"));
        }
    }

    fn merge(&mut self, other: Self) {
        self.chunk_count += other.chunk_count;
        self.unfinished_count += other.unfinished_count;
        self.entity_count += other.entity_count;
        self.player_count += other.player_count;
        self.substitutions.merge(other.substitutions);
        self.damage_count += other.damage_count;
        self.damage.extend(other.damage);
        self.damage.truncate(MAX_NAMED_DAMAGE);
    }
}

/// Games before 1.9 wrote none.
fn version_of(root: &Compound) -> i32 {
    root.int("DataVersion").unwrap_or(0)
}

fn known_version_of(root: &Compound) -> io::Result<i32> {
    match version_of(root) {
        version @ ..=NEWEST_DATA_VERSION => Ok(version),
        version => Err(file::invalid(format!("it is from a newer game than 26.2 (DataVersion {version})"))),
    }
}

fn read_nbt(path: &Path) -> io::Result<Option<Compound>> {
    file::read(path, MAX_NBT_BYTES)?.map(|bytes| nbt_file::decode_file(&bytes)).transpose()
}

fn write_nbt(path: &Path, root: &Compound) -> io::Result<()> {
    file::replace(path, &nbt_file::encode_file(root)?).map_err(failed_at(path))
}

fn failed_at(path: &Path) -> impl FnOnce(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}
