//! A stored chunk of any game from 1.12 on, or of a modded one, rewritten as 1.20.1 stores it.

mod old_layout;

use std::collections::{BTreeMap, HashMap};

use skyholm_data::nbt::{self, compound, list_of};
use skyholm_data::{
    BlockPos, BlockState, Compound, CompoundExt, DATA_VERSION, List, Uuid, Value, block, full_id,
};
use skyholm_formats::stand_in::StandIns;
use skyholm_formats::state::{put_states, take_states};
use skyholm_formats::template::structure::state_text;
use skyholm_formats::upgrade::{Upgrade, Upgraded};

use super::anvil::is_finished;
use super::packed::Packed;
use crate::originals::SavedOriginals;

const CELL_COUNT: usize = 4096;
/// Before this, a palette's indices could straddle two longs.
const PADDED_VERSION: i32 = 2527;

/// A chunk, and the entities that an old one held within itself.
pub struct Converted {
    /// Its entry of `region/`.
    pub root: Compound,
    /// They belong in `entities/`.
    pub entities: Vec<Compound>,
}

/// The blocks of one section.
struct Cells {
    palette: Vec<Upgraded>,
    /// Empty if all are the palette's first.
    places: Vec<u16>,
}

/// Each section's blocks and its other keys, by its `Y`.
type Sections = BTreeMap<i32, (Cells, Compound)>;

/// Converts an entry of `region/`. One that generation has not finished is `None`.
pub fn convert(mut root: Compound, stand_ins: &StandIns) -> Result<Option<Converted>, String> {
    let version = root.int("DataVersion").unwrap_or(0);
    let mut upgrade = Upgrade::new(version, stand_ins);
    let mut sections = match root.take_child("Level") {
        Some(level) => {
            let Some(read) = old_layout::read(level, version, &mut upgrade)? else { return Ok(None) };
            root = read.0;
            read.1
        }
        None if is_finished(&root).map_err(|error| error.to_string())? => {
            read_sections(root.take_children("sections"), version, &mut upgrade)?
        }
        None => return Ok(None),
    };
    let held = root.take_children("block_entities").into_iter().filter_map(|nbt| {
        let at = position_in(&nbt)?;
        let cells = &mut sections.get_mut(&(at.y >> 4))?.0;
        let mut entry = cells.get(at).clone();
        if version == DATA_VERSION && entry.original.is_none() {
            return Some(nbt);
        }
        entry.state = upgrade.state_by_block_entity(entry.state, &nbt);
        cells.set(at, entry.clone());
        let mut nbt = upgrade.block_entity(&entry, nbt)?;
        nbt.extend(compound! { "x" => at.x, "y" => at.y, "z" => at.z });
        Some(nbt)
    });
    let block_entities = list_of(held.collect());
    let mut ticks = root.take_children("block_ticks");
    for tick in ticks.iter_mut().filter(|_| version != DATA_VERSION) {
        let state = position_in(tick).and_then(|at| Some(sections.get(&(at.y >> 4))?.0.get(at).state));
        tick.extend(state.map(|state| ("i".to_owned(), full_id(state.to_kind().to_str()).into())));
    }
    record_originals(&mut root, &sections)?;

    let entities = convert_entities(root.take_children("entities"), version, stand_ins);
    let sections = sections.into_iter().map(|(y, (cells, mut rest))| {
        rest.retain(|key, _| !super::anvil::is_light_key(key));
        rest.extend(compound! { "Y" => y as i8, "block_states" => cells.to_nbt() });
        rest
    });
    root.retain(|key, _| !["Heightmaps", "below_zero_retrogen", "blending_data"].contains(&key.as_str()));
    root.retain(|key, _| !super::anvil::is_light_key(key));
    root.extend(compound! {
        "DataVersion" => DATA_VERSION, "Status" => "minecraft:full", "isLightOn" => false,
        "sections" => list_of(sections.collect()),
        "block_entities" => block_entities, "block_ticks" => list_of(ticks),
    });
    Ok(Some(Converted { root, entities }))
}

/// Converts stored entities. Unlike a template's, they keep their UUIDs.
pub fn convert_entities(entities: Vec<Compound>, version: i32, stand_ins: &StandIns) -> Vec<Compound> {
    if version == DATA_VERSION {
        return entities;
    }
    let converted = entities.into_iter().filter_map(|mut old| {
        let halves = old.long("UUIDMost").zip(old.long("UUIDLeast"));
        let uuid = nbt::uuid(old.get("UUID"))
            .or(halves.map(|(most, least)| Uuid::from_u64_pair(most as u64, least as u64)));
        let riders = convert_entities(old.take_children("Passengers"), version, stand_ins);
        let mut new = Upgrade::new(version, stand_ins).entity(old)?;
        new.extend(uuid.map(|uuid| ("UUID".to_owned(), nbt::uuid_value(uuid))));
        new.extend((!riders.is_empty()).then(|| ("Passengers".to_owned(), list_of(riders).into())));
        Some(new)
    });
    converted.collect()
}

fn read_sections(stored: Vec<Compound>, version: i32, upgrade: &mut Upgrade) -> Result<Sections, String> {
    let mut sections = Sections::new();
    for mut section in stored {
        let y = section.int("Y").filter(|&y| i8::try_from(y).is_ok()).ok_or("a section has no Y")?;
        if let Some(mut states) = section.take_child("block_states") {
            let cells = Cells::read(states.take_children("palette"), states.get("data"), version, upgrade)?;
            sections.insert(y, (cells, section));
        }
    }
    Ok(sections)
}

fn record_originals(root: &mut Compound, sections: &Sections) -> Result<(), String> {
    let modded =
        sections.iter().filter(|(_, own)| own.0.palette.iter().any(|entry| entry.original.is_some()));
    let cells = modded.flat_map(|(&y, (cells, _))| {
        (0..CELL_COUNT).filter_map(move |cell| {
            let entry = cells.at(cell);
            Some((y * CELL_COUNT as i32 + cell as i32, (entry.original.clone()?, entry.state.to_kind())))
        })
    });
    let mut cells: HashMap<_, _> = cells.collect();
    if !cells.is_empty() {
        let mut states = take_states(root);
        cells.extend(states.get().ok().flatten().map(SavedOriginals::into_cells).unwrap_or_default());
        states.set(&SavedOriginals::of(cells)).map_err(|error| error.to_string())?;
        put_states(root, &states);
    }
    Ok(())
}

fn position_in(nbt: &Compound) -> Option<BlockPos> {
    Some(BlockPos::new(nbt.int("x")?, nbt.int("y")?, nbt.int("z")?))
}

impl Cells {
    fn air() -> Self {
        Self { palette: vec![BlockState::AIR.into()], places: Vec::new() }
    }

    fn read(
        palette: Vec<Compound>,
        data: Option<&Value>,
        version: i32,
        upgrade: &mut Upgrade,
    ) -> Result<Self, String> {
        if palette.is_empty() || palette.len() > CELL_COUNT {
            return Err(format!("a palette has {} entries", palette.len()));
        }
        let palette: Vec<_> =
            palette.into_iter().map(|entry| upgrade.block(&state_text(&entry.into()))).collect();
        if palette.len() == 1 {
            return Ok(Self { palette, places: Vec::new() });
        }
        let bits = bits_for(palette.len()) as usize;
        // How many bits lie before a cell's.
        let start = |cell: usize| match version {
            ..PADDED_VERSION => cell * bits,
            _ => cell / (64 / bits) * 64 + cell % (64 / bits) * bits,
        };
        let expected = (start(CELL_COUNT - 1) + bits).div_ceil(64);
        let words = match data {
            Some(Value::LongArray(words)) if words.len() == expected => words,
            _ => return Err(format!("a palette of {} needs {expected} longs", palette.len())),
        };
        let word = |index: usize| u128::from(words.get(index).map_or(0, |word| word.cast_unsigned()));
        let places: Vec<_> = (0..CELL_COUNT)
            .map(start)
            .map(|start| {
                ((word(start / 64) | word(start / 64 + 1) << 64) >> (start % 64)) as u16 & ((1 << bits) - 1)
            })
            .collect();
        if places.iter().any(|&place| usize::from(place) >= palette.len()) {
            return Err("a cell points past the end of its palette".into());
        }
        Ok(Self { palette, places })
    }

    fn at(&self, cell: usize) -> &Upgraded {
        &self.palette[self.places.get(cell).map_or(0, |&place| place.into())]
    }

    fn get(&self, position: BlockPos) -> &Upgraded {
        self.at(cell_of(position))
    }

    fn set(&mut self, position: BlockPos, entry: Upgraded) {
        if *self.get(position) != entry {
            let place = self.palette.iter().position(|own| *own == entry).unwrap_or(self.palette.len());
            self.palette.extend((place == self.palette.len()).then_some(entry));
            self.places.resize(CELL_COUNT, 0);
            self.places[cell_of(position)] = place as u16;
        }
    }

    /// Entries that have become one state are merged.
    fn to_nbt(&self) -> Compound {
        let mut states = Vec::new();
        let merged = self.palette.iter().map(|entry| {
            states.iter().position(|&own| own == entry.state).unwrap_or_else(|| {
                states.push(entry.state);
                states.len() - 1
            })
        });
        let merged: Vec<_> = merged.collect();
        let mut stored =
            compound! { "palette" => List::Compound(states.iter().copied().map(block::to_nbt).collect()) };
        if states.len() > 1 {
            let places = self.places.iter().map(|&place| merged[usize::from(place)]);
            stored.insert("data", Packed::new(bits_for(states.len()), CELL_COUNT, places).signed_words());
        }
        stored
    }
}

fn bits_for(entry_count: usize) -> u32 {
    entry_count.next_power_of_two().ilog2().max(4)
}

fn cell_of(position: BlockPos) -> usize {
    ((position.y & 15) << 8 | (position.z & 15) << 4 | position.x & 15) as usize
}
