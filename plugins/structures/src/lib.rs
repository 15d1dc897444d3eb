//! Internal to Skyholm: the structures of data packs, and a village, an outpost and a fortress of our own.
//!
//! A structure is laid out once, from the seed and the chunk in which it starts. Each chunk then builds its own part.

mod adaptation;
mod aliases;
mod building;
mod built_in;
mod catalog;
mod commands;
mod footing;
mod markers;
mod placement;
mod planner;
mod saved;
mod sets;
mod start;
mod structure;

use skyholm_host::packs::Loader;
use skyholm_plugin::*;

/// What nearly every file here names.
mod prelude {
    pub use std::sync::Arc;

    pub use skyholm_data::nbt::compound;
    pub use skyholm_data::{
        BlockKind, BlockPosExt, BlockStateExt, CompoundExt, Direction, DirectionExt, full_id, short_id,
    };
    pub use skyholm_formats::pack::{Node, Pack};
    pub use skyholm_plugin::*;
    pub use skyholm_world::Area;
    pub use skyholm_world::chunk::Heightmap;
    pub use skyholm_world::generation::{Canvas, Land, Step};
    pub use skyholm_world::java_random::JavaRandom;

    pub use crate::start::Start;
    pub use crate::structure::Structure;
}

const NAME: &str = "structures";

/// Structures.
pub struct StructuresPlugin;

impl Plugin for StructuresPlugin {
    fn name(&self) -> &'static str {
        NAME
    }

    fn loader(&self) -> Option<Loader> {
        Some(catalog::load)
    }

    fn commands(&self) -> Vec<skyholm_host::command::Command> {
        commands::all()
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        commands::build(setup);
        saved::build(setup);
        Ok(())
    }
}
