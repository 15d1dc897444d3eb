//! One type for every file that holds a building, whatever its format and age.

mod packed;
mod schematic;
pub mod structure;

use std::collections::BTreeMap;

use skyholm_data::nbt::{self, compound};
use skyholm_data::turn::Turn;
use skyholm_data::{BlockPos, Compound, CompoundExt, DVec3, Direction, DirectionExt, List, Value, short_id};

pub use self::packed::pack_entities;
use self::structure::Structure;
use crate::stand_in::StandIns;
use crate::upgrade::{Upgrade, Upgraded};
use crate::{ReadError, nbt_file};

/// The most cells that a template's box may have.
pub const MAX_CELLS: u64 = 64_000_000;
/// The endings of the files that hold templates.
pub const EXTENSIONS: [&str; 4] = ["nbt", "snbt", "schem", "schematic"];
/// What vanilla takes a structure with no `DataVersion` to be.
const UNVERSIONED: i32 = 500;

/// A building, in 1.20.1's blocks, items and entities.
#[derive(Clone, Debug)]
pub struct Template {
    /// The name of its file's format, such as `sponge-v2`.
    pub format: &'static str,
    /// The `DataVersion` of its file.
    pub data_version: Option<i32>,
    /// Who its file says made it.
    pub author: Option<String>,
    /// For a schematic, its lowest corner as seen from where it was copied.
    pub paste_offset: Option<BlockPos>,
    /// Each id that 1.20.1 lacks, with the name of what is shown for it.
    pub replaced: BTreeMap<String, &'static str>,
    /// How many block entities its file has. Some old ones, such as a flower pot's, have become block states.
    pub block_entity_count: usize,
    size: [i32; 3],
    /// One is picked each time that it is placed. All have one length.
    palettes: Vec<Vec<Upgraded>>,
    /// Row by row from the bottom: a place in the palette, from 1, or 0 to leave the world as it is.
    cells: Vec<u16>,
    block_entities: BTreeMap<usize, Compound>,
    entities: Vec<(DVec3, Compound)>,
}

impl Template {
    /// Reads a file of any format. Its contents tell which, not its name.
    pub fn read(bytes: &[u8], stand_ins: &StandIns) -> Result<Self, ReadError> {
        let structure = Structure::read(bytes)?;
        if structure.rest.contains_key("size") {
            let format = if nbt_file::is_binary(bytes) { "structure-nbt" } else { "structure-snbt" };
            Self::from_structure(structure, format, stand_ins)
        } else {
            schematic::read(structure.rest, stand_ins)
        }
    }

    /// Its width, height and length.
    pub fn size(&self) -> [i32; 3] {
        self.size
    }

    /// Whether its file left the shapes of fences, panes and stairs to be worked out from their neighbours.
    pub fn lacks_shapes(&self) -> bool {
        self.format == schematic::LEGACY_FORMAT
    }

    /// The palette that a random number picks.
    pub fn palette(&self, pick: u64) -> &[Upgraded] {
        &self.palettes[(pick % self.palettes.len() as u64) as usize]
    }

    /// Each cell that it sets, with its place in the palette and its block entity.
    pub fn blocks(&self) -> impl Iterator<Item = (BlockPos, usize, Option<&Compound>)> {
        let set = self.cells.iter().enumerate().filter(|&(_, &cell)| cell > 0);
        set.map(|(index, &cell)| {
            (self.offset_of(index), usize::from(cell) - 1, self.block_entities.get(&index))
        })
    }

    /// The same for those from one corner to another, which may lie outside it.
    pub fn blocks_between(
        &self,
        min: BlockPos,
        max: BlockPos,
    ) -> impl Iterator<Item = (BlockPos, usize, Option<&Compound>)> {
        let ([width, height, length], span) =
            (self.size, |low: i32, high: i32, size| low.max(0)..(high + 1).min(size));
        let rows =
            span(min.y, max.y, height).flat_map(move |y| span(min.z, max.z, length).map(move |z| (y, z)));
        rows.flat_map(move |(y, z)| {
            span(min.x, max.x, width).filter_map(move |x| {
                let index = (x + width * (z + length * y)) as usize;
                let entry = usize::from(self.cells[index]).checked_sub(1)?;
                Some((BlockPos::new(x, y, z), entry, self.block_entities.get(&index)))
            })
        })
    }

    /// Each block entity, with its cell and its place in the palette.
    pub fn block_entities(&self) -> impl Iterator<Item = (BlockPos, usize, &Compound)> {
        self.block_entities.iter().filter_map(|(&index, nbt)| {
            Some((self.offset_of(index), usize::from(*self.cells.get(index)?).checked_sub(1)?, nbt))
        })
    }

    /// Its entities once turned, each with its point. That of a frame or painting lies in the block that it hangs in.
    pub fn entities(&self, turn: Turn) -> impl Iterator<Item = (DVec3, Compound)> {
        self.entities.iter().map(move |(point, nbt)| turned_entity(turn, *point, nbt.clone()))
    }

    /// Upgrades a structure.
    pub fn from_structure(
        structure: Structure,
        format: &'static str,
        stand_ins: &StandIns,
    ) -> Result<Self, ReadError> {
        let Structure { mut rest, palettes, blocks } = structure;
        let size = nbt::ints(rest.get("size")).ok_or("its `size` is not three whole numbers")?;
        let mut template = Self::blank(format, rest.int("DataVersion"), size)?;
        template.author = rest.string("author").map(str::to_owned);
        let mut upgrade = Upgrade::new(template.data_version.unwrap_or(UNVERSIONED), stand_ins);
        template.palettes =
            palettes.iter().map(|palette| palette.iter().map(|text| upgrade.block(text)).collect()).collect();
        if palettes.is_empty() || palettes.iter().any(|palette| palette.len() != palettes[0].len()) {
            return Err("its palettes differ in length".into());
        }
        let mut held = Vec::new();
        for block in blocks {
            let index = template
                .index_of(block.position)
                .ok_or_else(|| format!("the block at {:?} is outside its `size`", block.position))?;
            template.set(index, block.state as usize)?;
            held.extend(block.nbt.map(|nbt| (index, *nbt)));
        }
        for (index, nbt) in held {
            template.add_block_entity(&mut upgrade, index, nbt)?;
        }
        let entities = rest.take_children("entities").into_iter();
        template.entities = entities
            .filter_map(|mut entry| {
                Some((nbt::vector(entry.get("pos"))?, upgrade.entity(entry.take_child("nbt")?)?))
            })
            .collect();
        template.finish(upgrade)
    }

    fn blank(format: &'static str, data_version: Option<i32>, size: [i32; 3]) -> Result<Self, ReadError> {
        let count = size.iter().try_fold(1u64, |count, &length| count.checked_mul(length.try_into().ok()?));
        let count = count.filter(|&count| count <= MAX_CELLS).ok_or_else(|| {
            format!("its size of {size:?} is negative, or past the limit of {MAX_CELLS} cells")
        })?;
        let (paste_offset, replaced, block_entities, entities) = Default::default();
        // Zeroed pages take no memory until they are written, so a large and empty box is cheap.
        let (cells, palettes) = (vec![0; count as usize], vec![Vec::new()]);
        Ok(Self {
            format,
            data_version,
            author: None,
            paste_offset,
            replaced,
            block_entity_count: 0,
            size,
            palettes,
            cells,
            block_entities,
            entities,
        })
    }

    fn index_of(&self, position: [i32; 3]) -> Option<usize> {
        let ([x, y, z], [width, _, length]) = (position, self.size);
        (0..3)
            .all(|axis| (0..self.size[axis]).contains(&position[axis]))
            .then(|| (x + width * (z + length * y)) as usize)
    }

    fn offset_of(&self, index: usize) -> BlockPos {
        let ([width, _, length], at) = (self.size, index as i32);
        BlockPos::new(at % width, at / width / length, at / width % length)
    }

    fn set(&mut self, index: usize, entry: usize) -> Result<(), ReadError> {
        if entry >= self.palettes[0].len() {
            return Err(format!("a block has state {entry}, which its palette lacks").into());
        }
        self.cells[index] = check_palette_size(entry + 1).map(|()| entry as u16 + 1)?;
        Ok(())
    }

    fn entry_at(&self, index: usize) -> Option<&Upgraded> {
        self.palettes[0].get(usize::from(*self.cells.get(index)?).checked_sub(1)?)
    }

    fn set_state(&mut self, index: usize, state: skyholm_data::BlockState) -> Result<(), ReadError> {
        let entry = Upgraded::from(state);
        let place = self.palettes[0].iter().position(|own| *own == entry).unwrap_or_else(|| {
            self.palettes.iter_mut().for_each(|palette| palette.push(entry.clone()));
            self.palettes[0].len() - 1
        });
        self.set(index, place)
    }

    fn add_block_entity(
        &mut self,
        upgrade: &mut Upgrade,
        index: usize,
        nbt: Compound,
    ) -> Result<(), ReadError> {
        self.block_entity_count += 1;
        let Some(mut entry) = self.entry_at(index).cloned() else { return Ok(()) };
        let state = upgrade.state_by_block_entity(entry.state, &nbt);
        if std::mem::replace(&mut entry.state, state) != state {
            self.set_state(index, state)?;
        }
        self.block_entities.extend(upgrade.block_entity(&entry, nbt).map(|nbt| (index, nbt)));
        Ok(())
    }

    fn finish(mut self, upgrade: Upgrade) -> Result<Self, ReadError> {
        // One that has wandered a little way out of the box is fine, but not one that would load distant chunks.
        let far_corner = DVec3::from_array(self.size.map(f64::from)) + 16.0;
        self.entities
            .retain(|(point, _)| point.cmpge(DVec3::splat(-16.0)).all() && point.cmple(far_corner).all());
        let mut all = self.block_entities.values().chain(self.entities.iter().map(|entity| &entity.1));
        if all.any(|nbt| nbt::depth(nbt) > nbt::MAX_STORED_DEPTH) {
            return Err(
                format!("its NBT nests deeper than the limit of {} levels", nbt::MAX_STORED_DEPTH).into()
            );
        }
        Ok(Self { replaced: upgrade.replaced, ..self })
    }
}

fn check_palette_size(state_count: usize) -> Result<(), ReadError> {
    u16::try_from(state_count)
        .map(drop)
        .map_err(|_| "its palettes are past the limit of 65,535 states".into())
}

fn turned_entity(turn: Turn, point: DVec3, mut nbt: Compound) -> (DVec3, Compound) {
    let mut point = turn.point(point);
    if let Some(Value::List(List::Float(angles))) = nbt.get_mut("Rotation") {
        angles.iter_mut().take(1).for_each(|yaw| *yaw = turn.yaw(*yaw));
    }
    let (key, sides) = match nbt.string("id").map(short_id) {
        Some("painting") => ("facing", &Direction::HORIZONTAL[..]),
        Some("item_frame" | "glow_item_frame") => ("Facing", &Direction::ALL[..]),
        _ => return (point, nbt),
    };
    let facing = turn.direction(sides[nbt.int(key).unwrap_or(0) as usize % sides.len()]);
    nbt.extend(compound! { key => sides.iter().position(|&side| side == facing).unwrap_or(0) as i8 });
    if key == "facing" {
        // The middle of a painting of even size is on the edge of its block, up and to its right.
        point -= (DVec3::from_array(facing.counter_clockwise().offset().map(f64::from)) + DVec3::Y) * 0.25;
    }
    (point, nbt)
}

#[cfg(test)]
mod tests;
