//! Vanilla's structure files, binary and text, just as they are stored. Converting between the two loses nothing.

use std::collections::HashMap;
use std::io;

use skyholm_data::nbt::{self, compound, list_of, snbt};
use skyholm_data::{Compound, CompoundExt, List, Value, block};

use super::check_palette_size;
use crate::ReadError;
use crate::file::invalid;
use crate::nbt_file::{self, MAX_NBT_BYTES};
use crate::text_file::{self, MAX_TEXT_BYTES};

/// A structure file.
#[derive(Debug, Default, PartialEq)]
pub struct Structure {
    /// Every key but the palettes and blocks: `size`, `DataVersion` and `entities`.
    pub rest: Compound,
    /// One or more, of states spelt `id{name:value}`.
    pub palettes: Vec<Vec<String>>,
    /// The cells that it sets.
    pub blocks: Vec<StructureBlock>,
}

/// One cell of a [`Structure`].
#[derive(Debug, PartialEq)]
pub struct StructureBlock {
    /// From the lowest corner.
    pub position: [i32; 3],
    /// A place in the palette.
    pub state: u32,
    /// Its block entity.
    pub nbt: Option<Box<Compound>>,
}

impl Structure {
    /// Reads either form. Any other NBT file ends up in [`Self::rest`].
    pub fn read(bytes: &[u8]) -> Result<Self, ReadError> {
        let mut structure = Self::default();
        if nbt_file::is_binary(bytes) {
            let mut blocks = Vec::new();
            let plain = nbt_file::unpack_file(bytes)?;
            // As compounds, half a million blocks would take hundreds of megabytes.
            let keep = |entry: Compound| {
                let has_nbt = entry.contains_key("nbt");
                blocks.push(entry.int("state").and_then(|state| to_block(entry, state as u32)));
                has_nbt
            };
            structure.rest = nbt::read_streaming(&plain, MAX_NBT_BYTES, "blocks", keep).map_err(invalid)?;
            structure.blocks =
                blocks.into_iter().collect::<Option<_>>().ok_or("a block lacks `pos` or `state`")?;
            structure.take_palettes()?;
        } else if bytes.len() > MAX_TEXT_BYTES {
            return Err(
                format!("it is larger than the limit of {} MiB for text", MAX_TEXT_BYTES >> 20).into()
            );
        } else {
            structure.rest = snbt::parse(&text_file::decode(bytes))?;
            let named = structure.take_palettes()?;
            structure.take_text_blocks(named)?;
        }
        Ok(structure)
    }

    /// Writes the `.nbt` form.
    pub fn to_nbt(&self) -> io::Result<Vec<u8>> {
        let palette = |states: &Vec<String>| list_of(states.iter().map(|text| to_entry(text)).collect());
        let mut root = self.rest.clone();
        match &self.palettes[..] {
            [only] => root.insert("palette", palette(only)),
            many => root.insert("palettes", List::List(many.iter().map(palette).collect())),
        };
        let blocks = self.blocks.iter().map(|block| to_compound(block, Value::Int(block.state as i32)));
        nbt_file::pack_file(&nbt::write_streaming(&root, "blocks", blocks).map_err(invalid)?)
    }

    /// Writes the `.snbt` form, with a line for each block.
    pub fn to_snbt(&self) -> io::Result<String> {
        const SHORTEST_LINE_BYTES: usize = 40;
        let too_large =
            || invalid(format!("As text it would be larger than the limit of {} MiB", MAX_TEXT_BYTES >> 20));
        if self.blocks.len() > MAX_TEXT_BYTES / SHORTEST_LINE_BYTES {
            return Err(too_large());
        }
        let first = self.palettes.first().map_or(&[][..], Vec::as_slice);
        let mut text = String::from("{\n");
        let mut add_list = |key: &str, values: &mut dyn Iterator<Item = Value>| {
            let lines: Vec<_> = values.map(|value| format!("\n        {}", snbt::to_text(&value))).collect();
            text += &format!("    {key}: [{}\n    ],\n", lines.join(","));
        };
        let state_of = |block: &StructureBlock| {
            first.get(block.state as usize).map_or("minecraft:air", String::as_str).into()
        };
        add_list("data", &mut self.blocks.iter().map(|block| to_compound(block, state_of(block)).into()));
        add_list("entities", &mut self.rest.children("entities").iter().cloned().map(Value::from));
        add_list("palette", &mut first.iter().cloned().map(Value::from));
        if self.palettes.len() > 1 {
            let mapping = |own: &Vec<String>| {
                Compound::from_iter(first.iter().cloned().zip(own.iter().cloned().map(Value::from)))
            };
            add_list("palettes", &mut self.palettes.iter().map(|own| mapping(own).into()));
        }
        let mut rest = self.rest.clone();
        rest.remove("entities");
        let rest = snbt::to_text(&rest.into());
        text += &format!("    {}\n}}\n", &rest[1..rest.len() - 1]);
        if text.len() > MAX_TEXT_BYTES { Err(too_large()) } else { Ok(text) }
    }

    /// Gives `palette`, whose states the blocks of the text form name.
    fn take_palettes(&mut self) -> Result<Vec<String>, ReadError> {
        let states = |list: &List| nbt::elements(list).iter().map(state_text).collect::<Vec<_>>();
        let first = match self.rest.remove("palette") {
            Some(Value::List(list)) => states(&list),
            _ => Vec::new(),
        };
        self.palettes = match self.rest.remove("palettes") {
            Some(Value::List(List::List(all))) if !all.is_empty() => all.iter().map(states).collect(),
            Some(Value::List(List::Compound(mappings))) if !mappings.is_empty() => {
                let mapped = |mapping: &Compound| {
                    first.iter().map(|state| mapping.string(state).unwrap_or(state).to_owned()).collect()
                };
                check_palette_size(first.len().max(1) * mappings.len())?;
                mappings.iter().map(mapped).collect()
            }
            _ => vec![first.clone()],
        };
        check_palette_size(self.palettes.iter().map(|palette| palette.len().max(1)).sum()).map(|()| first)
    }

    fn take_text_blocks(&mut self, named: Vec<String>) -> Result<(), ReadError> {
        let mut places: HashMap<_, _> = named.into_iter().zip(0..).collect();
        for entry in self.rest.take_children("data").into_iter().chain(self.rest.take_children("blocks")) {
            // Someone who edits the text need not keep the palette up.
            let named = entry.string("state").map(|state| {
                *places.entry(state.to_owned()).or_insert_with(|| {
                    self.palettes.iter_mut().for_each(|palette| palette.push(state.to_owned()));
                    self.palettes[0].len() as u32 - 1
                })
            });
            check_palette_size(self.palettes.len() * self.palettes[0].len())?;
            let state = named.or(entry.int("state").map(|state| state as u32));
            self.blocks.push(
                state.and_then(|state| to_block(entry, state)).ok_or("a block lacks `pos` or `state`")?,
            );
        }
        Ok(())
    }
}

/// A palette's entry as `id{name:value}`.
pub fn state_text(entry: &Value) -> String {
    match entry {
        Value::Compound(entry) => {
            let properties = entry
                .child("Properties")
                .into_iter()
                .flat_map(|all| all.keys().filter_map(|key| Some(format!("{key}:{}", all.string(key)?))));
            let (name, properties) =
                (entry.string("Name").unwrap_or("minecraft:air"), properties.collect::<Vec<_>>());
            if properties.is_empty() {
                name.to_owned()
            } else {
                format!("{name}{{{}}}", properties.join(","))
            }
        }
        Value::String(text) => text.clone(),
        _ => "minecraft:air".into(),
    }
}

/// The reverse of [`state_text`]. It reads `id[name=value]` too.
pub fn to_entry(text: &str) -> Compound {
    let (name, properties) = block::split_state(text);
    let mut entry = compound! { "Name" => name };
    properties.for_each(|(name, value)| drop(entry.child_mut("Properties").insert(name, value)));
    entry
}

fn to_block(mut entry: Compound, state: u32) -> Option<StructureBlock> {
    Some(StructureBlock {
        position: nbt::ints(entry.get("pos"))?,
        state,
        nbt: entry.take_child("nbt").map(Box::new),
    })
}

fn to_compound(block: &StructureBlock, state: Value) -> Compound {
    let mut entry = compound! { "pos" => List::Int(block.position.into()), "state" => state };
    entry.extend(block.nbt.as_deref().map(|nbt| ("nbt".to_owned(), nbt.clone().into())));
    entry
}
