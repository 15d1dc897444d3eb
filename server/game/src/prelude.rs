//! What nearly every rule of the living world names.

pub use bevy_ecs::prelude::*;
pub use rand::Rng;
pub use skyholm_data::nbt::compound;
pub use skyholm_data::protocol::Sound;
pub use skyholm_data::registry::DimensionKind;
pub use skyholm_data::{
    Aabb, Block, BlockKind, BlockPos, BlockPosExt, BlockState, BlockStateExt, BlockTag, Compound,
    CompoundExt, DVec3, Direction, DirectionExt, GameMode, Hand, ItemKind, ItemStack, ItemStackExt, PropName,
    PropValue,
};
pub use skyholm_host::dimension::DimensionId;
pub use skyholm_host::entity::{EntityKind, Location};
pub use skyholm_host::guard::{ActionKind, Cause, Force};
pub use skyholm_host::plugin::{CoreSetup, Phase, Setup};
pub use skyholm_world::{Area, ChunkMap, Layer, collision};

pub use crate::hands::{Actor, Outcome, Refusal};
pub use crate::land::{Effect, Land};
pub use crate::places::middle_of;
pub use crate::plugin_items::acts_as;
pub(crate) use crate::rules;
