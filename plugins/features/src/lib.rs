//! Internal to Skyholm: features, which are the trees, plants, ores and small buildings of generated land.
//!
//! Each file is read once into a function of a place, with every name resolved. The built-in features are text in
//! the data packs' own format, and go through the same reader.

mod blocks;
mod built_in;
mod catalogue;
mod command;
mod decorator;
mod library;
mod noises;
mod placement;
mod predicates;
mod site;
mod states;
mod types;

use skyholm_host::packs::Loader;
use skyholm_plugin::*;

/// What nearly every file here names.
mod prelude {
    pub use std::sync::Arc;

    pub use skyholm_data::nbt::compound;
    pub use skyholm_data::{
        BlockKind, BlockPos, BlockPosExt, BlockState, BlockStateExt, BlockTag, Direction, DirectionExt,
        PropName, PropValue, full_id, short_id,
    };
    pub use skyholm_formats::pack::{Node, Pack};
    pub use skyholm_formats::upgrade::Upgraded;
    pub use skyholm_world::Area;
    pub use skyholm_world::chunk::Heightmap;
    pub use skyholm_world::generation::providers::{IntProvider, Weighted};
    pub use skyholm_world::jigsaw::processors::read_state;

    pub use crate::blocks::{BlockSet, Ground};
    pub use crate::catalogue::Reader;
    pub use crate::placement::Placed;
    pub use crate::predicates::Predicate;
    pub use crate::site::Site;
    pub use crate::states::States;
    pub use crate::types::{Build, Fields};
}

const NAME: &str = "features";

/// Features.
pub struct FeaturesPlugin;

impl Plugin for FeaturesPlugin {
    fn name(&self) -> &'static str {
        NAME
    }

    fn loader(&self) -> Option<Loader> {
        Some(library::load)
    }

    fn commands(&self) -> Vec<skyholm_host::command::Command> {
        command::all()
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        command::build(setup);
        Ok(())
    }
}
