//! A stored chunk of any game from 1.12 on, or of a modded one, rewritten as 1.20.1 stores it.

mod depths;
mod old_layout;

use std::collections::{BTreeMap, HashMap};

use skyholm_data::nbt::{compound, list_of};
use skyholm_data::{
    BlockEntityKind, BlockPos, BlockState, Compound, CompoundExt, DATA_VERSION, List, Value, block, full_id,
    registry, short_id,
};
use skyholm_formats::stand_in::StandIns;
use skyholm_formats::state::{put_states, take_states};
use skyholm_formats::template::structure::state_text;
use skyholm_formats::upgrade::{Substitutions, Upgrade, Upgraded};

pub use self::depths::Depths;
pub(crate) use super::anvil::is_finished;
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
pub fn convert(root: Compound, stand_ins: &StandIns) -> Result<Option<Converted>, String> {
    let mut upgrade = Upgrade::new(root.int("DataVersion").unwrap_or(0), stand_ins);
    convert_with(root, &mut upgrade, Depths::Open)
}

/// The same, by an upgrade for the chunk's version, which counts what is substituted.
pub fn convert_with(
    mut root: Compound,
    upgrade: &mut Upgrade,
    depths: Depths,
) -> Result<Option<Converted>, String> {
    let version = upgrade.version();
    let lacks_depths = root.contains_key("Level") || root.contains_key("below_zero_retrogen");
    let mut sections = match root.take_child("Level") {
        Some(level) => {
            let Some(read) = old_layout::read(level, version, upgrade)? else { return Ok(None) };
            root = read.0;
            read.1
        }
        None if is_finished(&root).map_err(|error| error.to_string())? => {
            read_sections(root.take_children("sections"), version, upgrade)?
        }
        None => return Ok(None),
    };
    if lacks_depths {
        depths.apply(&mut sections);
    }
    let held = root.take_children("block_entities").into_iter().filter_map(|nbt| {
        let at = position_in(&nbt)?;
        let Some((cells, _)) = sections.get_mut(&(at.y >> 4)) else {
            // This counts what it held.
            return upgrade.block_entity(&BlockState::AIR.into(), nbt);
        };
        let mut entry = cells.get(at).clone();
        if version == DATA_VERSION && entry.original.is_none() {
            return Some(nbt);
        }
        entry.state = upgrade.state_by_block_entity(entry.state, &nbt);
        if entry.original.is_some() {
            keep_contents(&mut entry, &nbt, &mut upgrade.substitutions);
        }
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
    record_originals(&mut root, &sections, &mut upgrade.substitutions)?;

    let entities = entities_with(root.take_children("entities"), upgrade);
    let sections = sections.into_iter().map(|(y, (cells, mut rest))| {
        rest.retain(|key, _| !super::anvil::is_light_key(key));
        rest.extend(compound! { "Y" => y as i8, "block_states" => cells.to_nbt() });
        rest
    });
    if lacks_depths && depths == Depths::Absent {
        root.insert("yPos", 0);
    }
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
    entities_with(entities, &mut Upgrade::new(version, stand_ins))
}

fn entities_with(entities: Vec<Compound>, upgrade: &mut Upgrade) -> Vec<Compound> {
    if upgrade.version() == DATA_VERSION {
        return entities;
    }
    entities.into_iter().filter_map(|old| upgrade.stored_entity(old)).collect()
}

fn read_sections(stored: Vec<Compound>, version: i32, upgrade: &mut Upgrade) -> Result<Sections, String> {
    let mut sections = Sections::new();
    for mut section in stored {
        let y = section.int("Y").filter(|&y| i8::try_from(y).is_ok()).ok_or("a section has no Y")?;
        if let Some(mut states) = section.take_child("block_states") {
            let cells = Cells::read(states.take_children("palette"), states.get("data"), version, upgrade)?;
            replace_newer_biomes(&mut section, &mut upgrade.substitutions);
            sections.insert(y, (cells, section));
        }
    }
    Ok(sections)
}

/// A mod's biome stays, since the server keeps it and shows plains.
fn replace_newer_biomes(section: &mut Compound, substitutions: &mut Substitutions) {
    let Some(Value::Compound(biomes)) = section.get_mut("biomes") else { return };
    let Some(Value::List(List::String(names))) = biomes.get_mut("palette") else { return };
    for name in
        names.iter_mut().filter(|name| !short_id(name).contains(':') && registry::biome_id(name).is_none())
    {
        let older = match short_id(name) {
            "pale_garden" => "dark_forest",
            "sulfur_caves" => "dripstone_caves",
            _ => "plains",
        };
        substitutions.add("section of biome", name, older, 1);
        *name = full_id(older);
    }
}

/// Makes a barrel of a stand-in that could not hold its block's items, and counts any other data that it loses.
fn keep_contents(entry: &mut Upgraded, nbt: &Compound, substitutions: &mut Substitutions) {
    use BlockEntityKind::{Barrel, Chest, HangingSign, ShulkerBox, Sign, TrappedChest};
    let kind = entry.state.block_entity_kind();
    if !nbt.children("Items").is_empty() || nbt.contains_key("LootTable") {
        if !matches!(kind, Some(Barrel | Chest | ShulkerBox | TrappedChest)) {
            entry.state = BlockState::BARREL;
        }
    } else if !nbt.contains_key("Items") && !matches!(kind, Some(Sign | HangingSign)) {
        substitutions.add("data of block", nbt.string("id").unwrap_or("unknown"), Substitutions::LEFT_OUT, 1);
    }
}

fn record_originals(
    root: &mut Compound,
    sections: &Sections,
    substitutions: &mut Substitutions,
) -> Result<(), String> {
    let modded =
        sections.iter().filter(|(_, own)| own.0.palette.iter().any(|entry| entry.original.is_some()));
    let cells = modded.flat_map(|(&y, (cells, _))| {
        (0..CELL_COUNT).filter_map(move |cell| {
            let entry = cells.at(cell);
            Some((y * CELL_COUNT as i32 + cell as i32, (entry.original.clone()?, entry.state.to_kind())))
        })
    });
    let mut cells: HashMap<_, _> = cells.collect();
    let mut counts = HashMap::new();
    for (original, shown) in cells.values() {
        *counts.entry((block::split_state(original).0, shown.to_str())).or_insert(0) += 1;
    }
    counts.into_iter().for_each(|((id, shown), count)| substitutions.add("block", id, shown, count));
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
        // It would be read as air.
        if palette.iter().any(|entry| entry.string("Name").is_none()) {
            return Err("a palette entry has no Name".into());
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
