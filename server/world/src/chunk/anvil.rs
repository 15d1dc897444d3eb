//! A chunk to and from its saved NBT. What we do not understand is carried along and written back.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

use skyholm_data::nbt::{compound, list_of};
use skyholm_data::registry::{self, DimensionKind};
use skyholm_data::{
    BlockPos, BlockState, ChunkPos, Compound, CompoundExt, DATA_VERSION, List, Value, block, short_id,
};
use skyholm_formats::file::invalid;
use skyholm_formats::level::check_data_version;
use skyholm_formats::sign;
use skyholm_formats::state::{put_states, take_states};

use super::palette::{Entry, Paletted};
use super::{Biome, BlockEntity, Cell, Chunk, Heightmap};
use crate::Layer;

/// What a client sees for a block that 1.20.1 lacks. It is solid, so that a floor stays a floor.
const UNKNOWN_BLOCK: BlockState = BlockState::STONE;

const TICK_KEYS: [&str; 2] = ["block_ticks", "fluid_ticks"];

/// The entries of a chunk's `block_ticks`, and of its `fluid_ticks`.
pub type ScheduledTicks = [Vec<Compound>; 2];

/// The parts of a stored chunk that have no place in a [`Chunk`].
#[derive(Debug, Default)]
pub struct Kept {
    /// The root's other keys.
    root: Compound,
    /// Each section's other keys, by its `Y`. Of a section outside our height, that is nearly all of them.
    sections: BTreeMap<i32, Compound>,
    /// Palette entries that are not exactly a 1.20.1 state.
    blocks: Vec<Compound>,
    /// Biomes that are not vanilla's.
    biomes: Vec<String>,
    /// Block entities whose position is not in this chunk.
    stray_block_entities: Vec<Compound>,
}

impl Chunk {
    /// Reads a stored chunk, without its light. One that generation has not finished is `None`.
    pub fn from_nbt(mut root: Compound, kind: DimensionKind, position: ChunkPos) -> io::Result<Option<Self>> {
        check_data_version(&root)?;
        if !is_finished(&root)? {
            return Ok(None);
        }
        if (root.int("xPos"), root.int("zPos")) != (Some(position.x), Some(position.z)) {
            return Err(invalid("its xPos and zPos are those of another chunk"));
        }

        let mut chunk = Self::empty(kind, registry::plains());
        let mut kept = Kept::default();
        for section in take_list(&mut root, "sections")? {
            chunk.read_section(section, &mut kept).map_err(invalid)?;
        }
        for (order, mut nbt) in take_list(&mut root, "block_entities")?.into_iter().enumerate() {
            let at = (|| Some(BlockPos::new(nbt.int("x")?, nbt.int("y")?, nbt.int("z")?)))();
            let index = at.filter(|at| at.to_chunk_pos() == position).and_then(|at| chunk.cell_index(at));
            let Some(index) = index else {
                kept.stray_block_entities.push(nbt);
                continue;
            };
            nbt.retain(|key, _| !matches!(key.as_str(), "x" | "y" | "z"));
            chunk.block_entities.insert(index, BlockEntity { order, nbt: Arc::new(nbt) });
        }
        chunk.states = take_states(&mut root);
        root.retain(|key, _| key != "Heightmaps" && !is_light_key(key));
        kept.root = root;
        chunk.kept = Arc::new(kept);
        Ok(Some(chunk))
    }

    /// Writes the chunk as vanilla stores it, with its light if that is known to be right.
    pub fn to_nbt(&self, position: ChunkPos, with_light: bool) -> Compound {
        let mut root = self.kept.root.clone();
        if root.is_empty() {
            root = self.blank_root(position);
        }
        for (key, ticks) in TICK_KEYS.into_iter().zip(self.scheduled.as_deref().into_iter().flatten()) {
            root.insert(key, list_of(ticks.clone()));
        }
        let mut block_entities = self.write_block_entities(position);
        // An older chunk keeps its version, so that vanilla still upgrades what we have not. But
        // vanilla's upgrade would blank a two-sided sign, so the first of those brings it all up to date.
        let is_new_sign = |nbt: &Compound| sign::is_sign(nbt) && sign::is_two_sided(nbt);
        if root.int("DataVersion") < Some(sign::TWO_SIDED_VERSION) && block_entities.iter().any(is_new_sign) {
            block_entities.iter_mut().filter(|nbt| sign::is_sign(nbt)).for_each(sign::upgrade);
            root.insert("DataVersion", sign::TWO_SIDED_VERSION);
        }
        let heightmaps = Heightmap::ALL.map(|map| (map.key().to_owned(), self.packed_heightmap(map).into()));
        root.extend(compound! {
            "sections" => list_of(self.write_sections(with_light)),
            "block_entities" => list_of(block_entities),
            "Heightmaps" => Compound::from_iter(heightmaps),
            // The arrays are for map tools. Vanilla must still relight, because light that crosses
            // into a void chunk is not saved: that chunk is never written.
            "isLightOn" => false,
        });
        put_states(&mut root, &self.states);
        root
    }

    /// Its scheduled ticks, as last recorded.
    pub fn scheduled_ticks(&self) -> [&[Compound]; 2] {
        match &self.scheduled {
            Some(lists) => lists.each_ref().map(Vec::as_slice),
            None => TICK_KEYS.map(|key| self.kept.root.children(key)),
        }
    }

    pub(crate) fn set_scheduled_ticks(&mut self, ticks: ScheduledTicks) {
        self.scheduled = Some(Arc::new(ticks));
    }

    /// What vanilla saves as its `structures`: the starts in it, and the chunks of those that reach it.
    pub fn structures(&self) -> Option<&Compound> {
        self.kept.root.child("structures")
    }

    /// It is for a chunk that was never stored.
    pub(crate) fn set_structures(&mut self, position: ChunkPos, structures: Compound) {
        let mut root = self.blank_root(position);
        root.insert("structures", structures);
        self.kept = Arc::new(Kept { root, ..Kept::default() });
    }

    fn blank_root(&self, position: ChunkPos) -> Compound {
        compound! {
            "DataVersion" => DATA_VERSION,
            "Status" => "minecraft:full",
            "xPos" => position.x, "yPos" => self.kind.min_y() / 16, "zPos" => position.z,
            // Vanilla does without these, but map tools expect them.
            "LastUpdate" => 0i64, "InhabitedTime" => 0i64, "block_ticks" => List::End, "fluid_ticks" => List::End,
        }
    }

    fn read_section(&mut self, mut nbt: Compound, kept: &mut Kept) -> Result<(), String> {
        let y = nbt.int("Y").filter(|&y| i8::try_from(y).is_ok()).ok_or("a section has no Y")?;
        if let Some(index) = self.cell_index(BlockPos::new(0, y * 16, 0)) {
            let section = &mut self.sections[index >> 12];
            if let Some(mut stored) = take_child(&mut nbt, "block_states")? {
                let palette = stored.take_children("palette").into_iter().map(|entry| kept.read_block(entry));
                section.blocks = read_cells(palette.collect::<Result<_, _>>()?, &stored)?;
                section.non_air_count = section.blocks.count(|cell| !cell.state.is_air()) as u16;
            }
            if let Some(stored) = take_child(&mut nbt, "biomes")? {
                let Some(Value::List(List::String(names))) = stored.get("palette") else {
                    return Err("a biome palette is not a list of names".into());
                };
                let palette = names.iter().map(|name| kept.read_biome(name));
                section.biomes = read_cells(palette.collect::<Result<_, _>>()?, &stored)?;
            }
        }
        nbt.retain(|key, _| key != "Y" && !is_light_key(key));
        if !nbt.is_empty() {
            kept.sections.insert(y, nbt);
        }
        Ok(())
    }

    fn write_sections(&self, with_light: bool) -> Vec<Compound> {
        let mut sections = self.kept.sections.clone();
        let lowest = self.kind.min_y() / 16;
        for (section, y) in self.sections.iter().zip(lowest..) {
            let blocks = write_cells(&section.blocks, |cells| {
                List::Compound(cells.iter().map(|&cell| self.kept.write_block(cell)).collect())
            });
            let biomes = write_cells(&section.biomes, |biomes| {
                List::String(biomes.iter().map(|&biome| self.kept.biome_name(biome).to_owned()).collect())
            });
            sections.entry(y).or_default().extend(compound! { "block_states" => blocks, "biomes" => biomes });
        }
        for (layer, key) in [(Layer::Sky, "SkyLight"), (Layer::Block, "BlockLight")] {
            let light = if with_light { self.light_sections(layer) } else { &[] };
            // A missing sky array means "as above", so every one is written up to the open sky.
            let open_sky_from =
                light.iter().rposition(|section| !section.is_uniform(15)).map_or(0, |top| top + 2);
            // The sections beyond each end are left out: some tools fail on one that has no blocks.
            for ((index, section), y) in
                light.iter().enumerate().skip(1).take(self.sections.len()).zip(lowest..)
            {
                let is_needed = match layer {
                    Layer::Sky => self.kind.has_sky_light() && index < open_sky_from,
                    Layer::Block => !section.is_uniform(0),
                };
                if is_needed {
                    sections
                        .entry(y)
                        .or_default()
                        .insert(key, section.to_bytes().map(|byte| byte as i8).to_vec());
                }
            }
        }
        let with_y = |(y, mut section): (i32, Compound)| {
            section.insert("Y", y as i8);
            section
        };
        sections.into_iter().map(with_y).collect()
    }

    fn write_block_entities(&self, position: ChunkPos) -> Vec<Compound> {
        let mut ordered: Vec<_> = self.block_entities.iter().collect();
        ordered.sort_by_key(|(_, block_entity)| block_entity.order);
        let placed = ordered.into_iter().map(|(&index, block_entity)| {
            let at = self.local_position(index) + BlockPos::new(position.x * 16, 0, position.z * 16);
            let mut nbt = Compound::clone(&block_entity.nbt);
            nbt.extend(compound! { "x" => at.x, "y" => at.y, "z" => at.z });
            nbt
        });
        self.kept.stray_block_entities.iter().cloned().chain(placed).collect()
    }
}

impl Kept {
    fn read_block(&mut self, entry: Compound) -> Result<Cell, String> {
        let name = entry.string("Name").ok_or("a palette entry has no Name")?;
        let state =
            block::with_properties(block::by_name(name).unwrap_or(UNKNOWN_BLOCK), entry.child("Properties"));
        if entry == block::to_nbt(state) {
            return Ok(state.into());
        }
        self.blocks.push(entry);
        Ok(Cell {
            state,
            original: self.blocks.len().try_into().map_err(|_| "it has too many unknown blocks")?,
        })
    }

    fn write_block(&self, cell: Cell) -> Compound {
        if let Some(index) = cell.original.checked_sub(1) {
            return self.blocks[usize::from(index)].clone();
        }
        block::to_nbt(cell.state)
    }

    fn read_biome(&mut self, name: &str) -> Result<Biome, String> {
        if let Some(id) = registry::biome_id(name) {
            return Ok(Biome(id));
        }
        let id = (registry::biomes().len() + self.biomes.len()).try_into();
        self.biomes.push(name.to_owned());
        id.map(Biome).map_err(|_| "it has too many unknown biomes".into())
    }

    pub(super) fn biome_name(&self, biome: Biome) -> &str {
        let (vanilla, id) = (registry::biomes(), usize::from(biome.0));
        vanilla.get(id).unwrap_or_else(|| &self.biomes[id - vanilla.len()])
    }
}

fn read_cells<T: Entry>(palette: Vec<T>, stored: &Compound) -> Result<Paletted<T>, String> {
    let words = match stored.get("data") {
        Some(Value::LongArray(words)) => words.iter().map(|&word| word as u64).collect(),
        _ => Vec::new(),
    };
    Paletted::from_stored(palette, words)
}

fn write_cells<T: Entry>(cells: &Paletted<T>, write_palette: impl Fn(&[T]) -> List) -> Compound {
    let cells = cells.compacted();
    let mut stored = compound! { "palette" => write_palette(cells.palette()) };
    if let Paletted::Mixed(mixed) = cells {
        stored.insert("data", mixed.indices.signed_words());
    }
    stored
}

/// Whether generation has finished a stored chunk.
pub(crate) fn is_finished(root: &Compound) -> io::Result<bool> {
    let status = root.string("Status").ok_or_else(|| invalid("it has no Status"))?;
    // A finished chunk from before 1.18 waits, at an earlier status, for its depths to be filled in.
    let old_status = root.child("below_zero_retrogen").and_then(|upgrade| upgrade.string("target_status"));
    Ok(short_id(status) == "full"
        || matches!(old_status.map(short_id), Some("heightmaps" | "spawn" | "full")))
}

/// Stored light is never trusted, and Paper's marks on it would outlive it.
pub(super) fn is_light_key(key: &str) -> bool {
    matches!(key, "SkyLight" | "BlockLight") || key.starts_with("starlight.")
}

fn take_list(root: &mut Compound, key: &str) -> io::Result<Vec<Compound>> {
    match root.remove(key) {
        Some(Value::List(List::Compound(list))) => Ok(list),
        Some(Value::List(list)) if list.is_empty() => Ok(Vec::new()),
        None => Ok(Vec::new()),
        Some(_) => Err(invalid(format!("its `{key}` is not a list of compounds"))),
    }
}

fn take_child(parent: &mut Compound, key: &str) -> Result<Option<Compound>, String> {
    match parent.remove(key) {
        Some(Value::Compound(child)) => Ok(Some(child)),
        None => Ok(None),
        Some(_) => Err(format!("a section's `{key}` is not a compound")),
    }
}

#[cfg(test)]
mod tests {

    use super::*;

    const ORIGIN: ChunkPos = ChunkPos::new(0, 0);

    fn parse(snbt: &str) -> Compound {
        skyholm_data::nbt::snbt::parse(snbt).unwrap()
    }

    fn read(snbt: &str) -> io::Result<Option<Chunk>> {
        Chunk::from_nbt(parse(snbt), DimensionKind::Overworld, ORIGIN)
    }

    fn section(root: &Compound, y: i32) -> &Compound {
        root.children("sections").iter().find(|section| section.int("Y") == Some(y)).unwrap()
    }

    #[test]
    fn modded_blocks_biomes_and_keys_survive_an_edit() {
        let stored = r#"{DataVersion:3465,Status:"full",xPos:0,zPos:0,ForgeCaps:{a:1},"starlight.light_version":9,
            sections:[{Y:-4b,extra:1b,biomes:{palette:["mod:bog"]},
                       block_states:{palette:[{Name:"mod:gear",Properties:{spin:"fast"}}]}},
                      {Y:30b,block_states:{palette:[{Name:"minecraft:stone"}]}}],
            block_entities:[{id:"mod:gear",x:1,y:-64,z:2,speed:3}]}"#;
        let mut chunk = read(stored).unwrap().unwrap();
        assert_eq!(chunk.block(BlockPos::new(1, -64, 2)), BlockState::STONE);
        chunk.set_block(BlockPos::new(0, 0, 0), BlockState::DIRT);
        let (before, after) = (parse(stored), chunk.to_nbt(ORIGIN, false));
        for y in [-4, 30] {
            assert_eq!(section(&after, y), section(&before, y));
        }
        for key in ["ForgeCaps", "block_entities", "Status"] {
            assert_eq!(after.get(key), before.get(key));
        }
        assert!(!after.contains_key("starlight.light_version"));
    }

    #[test]
    fn an_old_chunk_keeps_its_version_until_it_gets_a_new_sign() {
        let stored = r#"{DataVersion:2975,Status:"full",xPos:0,zPos:0,
            block_entities:[{id:"minecraft:sign",x:0,y:0,z:0,Text2:'{"text":"hi"}',Color:"red"}]}"#;
        let mut chunk = read(stored).unwrap().unwrap();
        assert_eq!(chunk.to_nbt(ORIGIN, false).int("DataVersion"), Some(2975));

        let mut new_sign = compound! { "id" => "minecraft:sign" };
        sign::upgrade(&mut new_sign);
        chunk.set_block_entity(BlockPos::new(1, 0, 0), Some(new_sign));
        let root = chunk.to_nbt(ORIGIN, false);
        assert_eq!(root.int("DataVersion"), Some(3439));
        let expected = r#"{color:"red",has_glowing_text:0b,
            messages:['{"text":""}','{"text":"hi"}','{"text":""}','{"text":""}']}"#;
        assert_eq!(root.children("block_entities")[0].child("front_text"), Some(&parse(expected)));
    }

    #[test]
    fn unfinished_chunks_are_absent_unless_they_wait_for_their_depths() {
        assert!(read(r#"{DataVersion:3465,Status:"minecraft:carvers",xPos:0,zPos:0}"#).unwrap().is_none());
        let waiting = r#"{DataVersion:2975,Status:"empty",xPos:0,zPos:0,below_zero_retrogen:{target_status:"heightmaps"}}"#;
        assert!(read(waiting).unwrap().is_some());
    }

    #[test]
    fn faults_are_errors_that_name_the_cause() {
        let cases = [
            ("{DataVersion:3465,xPos:0,zPos:0}", "no Status"),
            (r#"{DataVersion:3700,Status:"full",xPos:0,zPos:0}"#, "newer game"),
            (r#"{DataVersion:3465,Status:"full",xPos:7,zPos:0}"#, "another chunk"),
            (r#"{DataVersion:3465,Status:"full",xPos:0,zPos:0,sections:5}"#, "`sections`"),
            (
                r#"{DataVersion:3465,Status:"full",xPos:0,zPos:0,
                    sections:[{Y:0b,block_states:{palette:[{Name:"air"},{Name:"dirt"}],data:[L;1L]}}]}"#,
                "needs 256 longs",
            ),
        ];
        for (stored, cause) in cases {
            let error = read(stored).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
