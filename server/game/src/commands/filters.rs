//! Arguments that pick among blocks or items: an id or a `#tag`, with NBT that must match in part.

use skyholm_data::block;
use skyholm_data::nbt::matches;
use skyholm_data::tags::{self, Registry, Tags};
use skyholm_host::command::{Argument, BlockPattern, Reader, Syntax};

use super::arguments::Item;
use super::holders::block_nbt;
use crate::prelude::*;

/// `name[property=value]{nbt}`, or the same with a `#tag`.
#[derive(Clone)]
pub enum BlockTest {
    Block(BlockPattern),
    Tag { id: String, properties: Vec<(String, String)>, nbt: Option<Compound> },
}

/// `name{nbt}` or `#tag{nbt}`.
pub enum ItemTest {
    Item(Item),
    Tag(String, Compound),
}

impl BlockTest {
    /// Itself, unless its tag is unknown. Packs can change that, so only the command that runs can tell.
    pub fn checked(&self) -> Result<&Self, String> {
        match self {
            Self::Tag { id, .. } => check_tag(Registry::Block, id).map(|()| self),
            Self::Block(_) => Ok(self),
        }
    }

    pub fn passes(&self, chunks: &ChunkMap, at: BlockPos) -> bool {
        let state = chunks.block(at);
        let (is_such, pattern) = match self {
            Self::Block(pattern) => (pattern.matches(state), &pattern.block.nbt),
            Self::Tag { id, properties, nbt } => {
                let has = |(name, value): &(String, String)| {
                    block::with_property(state, name, value).ok() == Some(state)
                };
                (Tags::current().blocks(id).any(|kind| state.is(kind)) && properties.iter().all(has), nbt)
            }
        };
        is_such
            && pattern
                .as_ref()
                .is_none_or(|pattern| block_nbt(chunks, at).is_some_and(|nbt| matches(pattern, &nbt)))
    }
}

impl ItemTest {
    /// As for a block.
    pub fn checked(&self) -> Result<&Self, String> {
        match self {
            Self::Tag(id, _) => check_tag(Registry::Item, id).map(|()| self),
            Self::Item(_) => Ok(self),
        }
    }

    pub fn passes(&self, stack: &ItemStack) -> bool {
        match self {
            Self::Item(item) => item.matches(stack),
            Self::Tag(id, pattern) => {
                tags::has_item(id, stack.item)
                    && matches(pattern, stack.nbt.as_ref().unwrap_or(&Compound::new()))
            }
        }
    }
}

impl Argument for BlockTest {
    const SYNTAX: Syntax = Syntax::BlockPredicate;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let Some(id) = read_tag(reader) else { return BlockPattern::parse(reader).map(Self::Block) };
        let mut properties = Vec::new();
        if reader.rest().starts_with('[') {
            let listed = reader.take(reader.rest().find(']').ok_or("a `]` is missing")? + 1);
            let pairs = block::split_state(listed).1;
            properties.extend(pairs.map(|(name, value)| (name.trim().to_owned(), value.trim().to_owned())));
        }
        Ok(Self::Tag { id, properties, nbt: reader.nbt()? })
    }

    fn suggest(world: &World) -> Vec<String> {
        [BlockPattern::suggest(world), tag_names(Registry::Block)].concat()
    }
}

impl Argument for ItemTest {
    const SYNTAX: Syntax = Syntax::ItemPredicate;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        match read_tag(reader) {
            Some(id) => Ok(Self::Tag(id, reader.nbt()?.unwrap_or_default())),
            None => Item::parse(reader).map(Self::Item),
        }
    }

    fn suggest(world: &World) -> Vec<String> {
        [Item::suggest(world), tag_names(Registry::Item)].concat()
    }
}

fn read_tag(reader: &mut Reader) -> Option<String> {
    let is_tag = reader.rest().starts_with('#');
    is_tag.then(|| reader.take_while(|character| !" [{".contains(character))[1..].to_owned())
}

fn check_tag(registry: Registry, id: &str) -> Result<(), String> {
    Tags::current().members(registry, id).map(drop).ok_or_else(|| format!("There is no tag named `#{id}`"))
}

fn tag_names(registry: Registry) -> Vec<String> {
    Tags::current().names(registry).map(|name| format!("#{name}")).collect()
}
