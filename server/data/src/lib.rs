//! Internal to Skyholm: the game's tables, and the protocol types that every other crate shares.
//!
//! valence supplies blocks, items and packets. This crate adds what it lacks, from the tables that
//! `generator/generate.py` writes.

pub mod block;
pub mod direction;
pub mod enchantment;
pub mod fuel;
pub mod gear;
pub mod item;
pub mod legacy;
pub mod loot;
pub mod nbt;
pub mod packet;
pub mod particle;
pub mod potion;
pub mod recipe;
pub mod registry;
pub mod spawns;
pub mod tags;
pub mod text;
pub mod turn;

pub use valence_protocol as protocol;
pub use valence_protocol::block::{BlockEntityKind, PropName, PropValue};
pub use valence_protocol::math::{Aabb, DVec3, Vec3};
pub use valence_protocol::uuid::Uuid;
pub use valence_protocol::{
    BlockKind, BlockPos, BlockState, ChunkPos, Difficulty, Direction, GameMode, Hand, ItemKind, ItemStack,
    MINECRAFT_VERSION, PROTOCOL_VERSION, Text,
};

pub use crate::block::{Block, BlockStateExt};
pub use crate::direction::{BlockPosExt, DirectionExt};
pub use crate::item::ItemStackExt;
pub use crate::nbt::{Compound, CompoundExt, List, Value};
pub use crate::tags::BlockTag;

/// The `DataVersion` that Minecraft 1.20.1 writes in its files.
pub const DATA_VERSION: i32 = 3465;

/// No block lies this far from the origin on x or z, or further.
pub const WORLD_LIMIT: i32 = 30_000_000;

/// The game modes with their names, in the order of their ids.
pub const GAME_MODES: [(&str, GameMode); 4] = [
    ("survival", GameMode::Survival),
    ("creative", GameMode::Creative),
    ("adventure", GameMode::Adventure),
    ("spectator", GameMode::Spectator),
];

/// The difficulties with their names, in the order of their ids.
pub const DIFFICULTIES: [(&str, Difficulty); 4] = [
    ("peaceful", Difficulty::Peaceful),
    ("easy", Difficulty::Easy),
    ("normal", Difficulty::Normal),
    ("hard", Difficulty::Hard),
];

/// The colours of dyes, in the order of their ids.
pub const COLOURS: [&str; 16] = [
    "white",
    "orange",
    "magenta",
    "light_blue",
    "yellow",
    "lime",
    "pink",
    "gray",
    "light_gray",
    "cyan",
    "purple",
    "blue",
    "brown",
    "green",
    "red",
    "black",
];

/// Looks a stored id up in [`GAME_MODES`] or [`DIFFICULTIES`].
pub fn by_id<T: Copy>(table: &[(&str, T)], id: i32) -> Option<T> {
    table.get(usize::try_from(id).ok()?).map(|entry| entry.1)
}

/// An id without its `minecraft:` prefix. Other namespaces stay, so they match no vanilla name.
pub fn short_id(id: &str) -> &str {
    id.strip_prefix("minecraft:").unwrap_or(id)
}

/// An id with its namespace, which is `minecraft` if none was written.
pub fn full_id(id: &str) -> String {
    if id.contains(':') { id.to_owned() } else { format!("minecraft:{id}") }
}
