//! What holds NBT that commands can read and change: a block, an entity or a storage.

use std::borrow::Cow;

use skyholm_data::nbt::{self, MAX_STORED_DEPTH, NbtPath, snbt};
use skyholm_data::{List, Value};
use skyholm_host::command::{
    Argument, BlockCoordinates, Call, CommandError, Form, Id, OneEntity, Reader, Source, Syntax,
};
use skyholm_host::player::Player;

use super::storage;
use crate::breaking::is_of_a_mod;
use crate::containers::{CHUNK_IS_FULL, has_room_for_nbt, notice_change};
use crate::entities::{self, entity_nbt_with};
use crate::menus::slot_count_of;
use crate::places::{chunks, chunks_mut};
use crate::prelude::*;

/// The names of the arguments for a block, an entity and a storage.
pub type Names = [&'static str; 3];

pub const TARGET: Names = ["position", "target", "storage"];
pub const SOURCE: Names = ["sourcePosition", "source", "sourceStorage"];

pub enum Holder {
    Block(DimensionId, BlockPos),
    Entity(Entity),
    Storage(String),
}

pub struct Path(pub NbtPath);

/// Any value, as text.
pub struct AnyNbt(pub Value);

struct StorageId(String);

impl Holder {
    /// A form's three ways to go on with a holder.
    pub fn forms(start: Form, [block, entity, storage]: Names) -> [Form; 3] {
        [
            start.clone().words("block").arg::<BlockCoordinates>(block),
            start.clone().words("entity").arg::<OneEntity>(entity),
            start.words("storage").arg::<StorageId>(storage),
        ]
    }

    /// The one that such a form has named.
    pub fn of(call: &mut Call, [block, entity, storage]: Names) -> Result<Self, CommandError> {
        if let Some(StorageId(id)) = call.optional(storage) {
            return Ok(Self::Storage(id.clone()));
        }
        if call.optional::<BlockCoordinates>(block).is_none() {
            return call.entity(entity).map(Self::Entity);
        }
        let holder = Self::Block(call.source.location.dimension, call.block(block));
        holder.read(call.world, &[])?;
        Ok(holder)
    }

    /// Its NBT, with at least these keys. No keys means all.
    pub fn read<'a>(&self, world: &'a World, keys: &[&str]) -> Result<Cow<'a, Compound>, &'static str> {
        match *self {
            Self::Block(dimension, at) => block_nbt(chunks(world, dimension), at)
                .map(Cow::Owned)
                .ok_or("No loaded block there has data"),
            Self::Entity(entity) => entity_nbt_with(world, entity, keys).map(Cow::Owned).ok_or("It has gone"),
            Self::Storage(ref id) => Ok(storage::storage(world, id).map(Cow::Borrowed).unwrap_or_default()),
        }
    }

    /// All that a path finds in it.
    pub fn get(&self, world: &World, path: &NbtPath) -> Result<Vec<Value>, &'static str> {
        Ok(path.get(&*self.read(world, &path.root_keys())?))
    }

    /// Puts a value at a path, and says how many places that changed.
    pub fn set(&self, world: &mut World, path: &NbtPath, value: &Value) -> Result<usize, String> {
        let growth = |nbt: &Compound| path.growth(nbt, std::slice::from_ref(value));
        self.change(world, &path.root_keys(), growth, |nbt| path.set(nbt, value))
    }

    /// Lets `edit` change these keys, and passes on its count of changes. `growth` says how much it may add.
    pub fn change(
        &self,
        world: &mut World,
        keys: &[&str],
        growth: impl FnOnce(&Compound) -> Result<usize, String>,
        edit: impl FnOnce(&mut Compound) -> Result<usize, String>,
    ) -> Result<usize, String> {
        let before = self.read(world, keys)?;
        let before = match *self {
            // It may be large, and is changed many times in a tick, so it is not copied.
            Self::Storage(ref id) => {
                let growth = growth(&before)?;
                return storage::change(world, id, growth, edit)?;
            }
            Self::Entity(entity) if world.get::<Player>(entity).is_some() => {
                return Err("A player's data cannot be changed".into());
            }
            _ => before.into_owned(),
        };
        let mut after = before.clone();
        match (edit(&mut after)?, self) {
            (0, _) => Ok(0),
            (count, &Self::Block(dimension, at)) => {
                write_block(world, dimension, at, &before, after).map(|()| count)
            }
            (count, &Self::Entity(entity)) => {
                entities::update(world, entity, &before, &after).map(|()| count)
            }
            (_, Self::Storage(_)) => unreachable!("a storage is changed in place"),
        }
    }
}

/// A block entity as commands see it: with its position, and for a container with `Items` even if it has none.
pub fn block_nbt(chunks: &ChunkMap, at: BlockPos) -> Option<Compound> {
    let mut nbt = chunks.block_entity(at)?.clone();
    nbt.extend(compound! { "x" => at.x, "y" => at.y, "z" => at.z });
    if slot_count_of(chunks.block(at)) > 0
        && !nbt.contains_key("LootTable")
        && !chunks.block(at).is(BlockKind::EnderChest)
    {
        nbt.entry("Items").or_insert(List::End);
    }
    Some(nbt)
}

/// What the `nbt` part of some JSON text stands for.
pub fn look_up(
    world: &mut World,
    source: &Source,
    kind: &str,
    target: &str,
    path: &str,
) -> Result<Vec<Value>, CommandError> {
    let (path, mut reader) = (NbtPath::parse(path)?, Reader::new(target));
    let holders = match kind {
        "block" => {
            let at = BlockCoordinates::parse(&mut reader)?.seen_by(source);
            vec![Holder::Block(source.location.dimension, at)]
        }
        "entity" => {
            let selector = skyholm_host::command::Selector::parse(&mut reader)?;
            selector.select(world, source)?.into_iter().map(Holder::Entity).collect()
        }
        _ => vec![Holder::Storage(target.to_owned())],
    };
    Ok(holders.iter().filter_map(|holder| holder.get(world, &path).ok()).flatten().collect())
}

fn write_block(
    world: &mut World,
    dimension: DimensionId,
    at: BlockPos,
    before: &Compound,
    mut nbt: Compound,
) -> Result<(), String> {
    if is_of_a_mod(chunks(world, dimension), at) {
        return Err("That block's data is a mod's, and cannot be changed".into());
    }
    if !has_room_for_nbt(world, dimension, at, nbt.written_size("").saturating_sub(before.written_size(""))) {
        return Err(CHUNK_IS_FULL.into());
    }
    nbt.retain(|key, _| !matches!(key.as_str(), "x" | "y" | "z"));
    let chunks = chunks_mut(world, dimension);
    chunks
        .set_block(at, Block { state: chunks.block(at), nbt: Some(nbt) })
        .map_err(|error| error.to_string())?;
    notice_change(&mut Land { world, dimension }, at);
    Ok(())
}

impl Argument for Path {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let (path, byte_count) = NbtPath::parse_front(reader.rest())?;
        reader.take(byte_count);
        Ok(Self(path))
    }
}

impl Argument for AnyNbt {
    const SYNTAX: Syntax = Syntax::Rest;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let (value, byte_count) =
            snbt::parse_value(reader.rest()).map_err(|error| format!("its NBT is not valid ({error})"))?;
        reader.take(byte_count);
        (nbt::size_and_depth(&value).1 <= MAX_STORED_DEPTH)
            .then_some(Self(value))
            .ok_or_else(|| format!("its NBT nests deeper than the limit of {MAX_STORED_DEPTH} levels"))
    }
}

impl Argument for StorageId {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Id::parse(reader).map(|id| Self(id.0))
    }

    fn suggest(world: &World) -> Vec<String> {
        storage::ids(world)
    }
}
