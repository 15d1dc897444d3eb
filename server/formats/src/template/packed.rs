//! Making a template cell by cell, and keeping it exactly: with no upgrade, and with its stand-ins as they are.

use std::collections::HashMap;

use skyholm_data::nbt::{self, compound, list_of};
use skyholm_data::{BlockPos, Compound, CompoundExt, DATA_VERSION, DVec3, List, Value, block};

use super::Template;
use super::structure::{Structure, StructureBlock, state_text, to_entry};
use crate::ReadError;
use crate::upgrade::Upgraded;

const FORMAT: &str = "packed";

impl Template {
    /// A box of these blocks, each given from its lowest corner. Those outside it are an error.
    pub fn of_blocks(
        size: [i32; 3],
        blocks: impl IntoIterator<Item = (BlockPos, Upgraded, Option<Compound>)>,
    ) -> Result<Self, ReadError> {
        let (mut template, mut places) = (Self::blank(FORMAT, Some(DATA_VERSION), size)?, HashMap::new());
        for (offset, entry, nbt) in blocks {
            let index = template.index_of(offset.into()).ok_or("a block is outside its `size`")?;
            let place = *places.entry((entry.state, entry.original.clone())).or_insert_with(|| {
                template.palettes[0].push(entry);
                template.palettes[0].len() - 1
            });
            template.set(index, place)?;
            template.block_entities.extend(nbt.map(|nbt| (index, nbt)));
        }
        template.block_entity_count = template.block_entities.len();
        Ok(template)
    }

    /// What [`Self::of_blocks`] takes, from its first palette.
    pub fn entries(&self) -> impl Iterator<Item = (BlockPos, Upgraded, Option<Compound>)> {
        self.blocks().map(|(offset, place, nbt)| (offset, self.palettes[0][place].clone(), nbt.cloned()))
    }

    /// The state that it sets in a cell, if any.
    pub fn state_at(&self, offset: BlockPos) -> Option<skyholm_data::BlockState> {
        Some(self.entry_at(self.index_of(offset.into())?)?.state)
    }

    /// The same, with these entities.
    pub fn with_entities(self, entities: Vec<(DVec3, Compound)>) -> Self {
        Self { entities, ..self }
    }

    /// Its first palette's blocks and its entities, in the form that [`Self::unpack`] reads.
    pub fn pack(&self) -> Compound {
        let palette = self.palettes[0].iter().map(|entry| {
            let mut nbt = block::to_nbt(entry.state);
            nbt.extend(entry.original.as_deref().map(|text| ("original".to_owned(), text.into())));
            nbt
        });
        let cells = self.cells.iter().flat_map(|cell| cell.to_be_bytes()).map(u8::cast_signed);
        let held = self.block_entities.iter();
        let held = held.map(|(&index, nbt)| compound! { "cell" => index as i32, "nbt" => nbt.clone() });
        compound! {
            "size" => self.size.to_vec(),
            "palette" => list_of(palette.collect()),
            "cells" => cells.collect::<Vec<_>>(),
            "block_entities" => list_of(held.collect()),
            "entities" => pack_entities(self.entities.clone()),
        }
    }

    /// Reads what [`Self::pack`] wrote.
    pub fn unpack(packed: &Compound) -> Result<Self, ReadError> {
        let size = nbt::ints(packed.get("size")).ok_or("its `size` is not three whole numbers")?;
        let mut template = Self::blank(FORMAT, Some(DATA_VERSION), size)?;
        let palette = packed.children("palette").iter().map(|entry| {
            Some(Upgraded {
                state: block::from_nbt(entry)?,
                original: entry.string("original").map(Into::into),
            })
        });
        template.palettes[0] = palette.collect::<Option<_>>().ok_or("its palette has an unknown block")?;
        let bytes = match packed.get("cells") {
            Some(Value::ByteArray(bytes)) if bytes.len() == 2 * template.cells.len() => bytes,
            _ => return Err("its cells do not fill its `size`".into()),
        };
        for (index, pair) in bytes.as_chunks::<2>().0.iter().enumerate() {
            let place = u16::from_be_bytes(pair.map(i8::cast_unsigned)).checked_sub(1);
            place.into_iter().try_for_each(|place| template.set(index, place.into()))?;
        }
        let held = packed.children("block_entities").iter();
        let held = held.map(|own| Some((own.int("cell")?.try_into().ok()?, own.child("nbt")?.clone())));
        template.block_entities = held.collect::<Option<_>>().ok_or("a block entity has no cell")?;
        let entities = packed.children("entities").iter();
        let entities = entities.map(|own| Some((nbt::vector(own.get("pos"))?, own.child("nbt")?.clone())));
        Ok(template.with_entities(entities.collect::<Option<_>>().ok_or("an entity has no place")?))
    }

    /// As a structure file. Stand-ins are written as what they stand for.
    pub fn to_structure(&self) -> Structure {
        let texts = self.palettes[0].iter().map(|entry| {
            state_text(&entry.original.as_deref().map_or_else(|| block::to_nbt(entry.state), to_entry).into())
        });
        let blocks = self.blocks().map(|(offset, place, nbt)| StructureBlock {
            position: offset.into(),
            state: place as u32,
            nbt: nbt.cloned().map(Box::new),
        });
        let mut rest = compound! {
            "DataVersion" => DATA_VERSION,
            "size" => List::Int(self.size.into()),
            "entities" => pack_entities(self.entities.clone()),
        };
        rest.extend(self.author.clone().map(|author| ("author".to_owned(), author.into())));
        Structure { rest, palettes: vec![texts.collect()], blocks: blocks.collect() }
    }
}

/// The `entities` of a structure, or of a packed template.
pub fn pack_entities(entities: Vec<(DVec3, Compound)>) -> List {
    let entries = entities.into_iter().map(|(point, nbt)| {
        let block = List::Int(<[i32; 3]>::from(BlockPos::from_pos(point)).into());
        compound! { "pos" => List::Double(point.to_array().into()), "blockPos" => block, "nbt" => nbt }
    });
    list_of(entries.collect())
}
