//! Internal to Skyholm: the ore deposits of Emendatus Enigmatica.
//!
//! A deposit replaces the rock of some strata with the ores of some materials, or with any blocks. Every name is
//! resolved when the files are read, so each entry knows its block for each rock.

mod catalogue;
mod decorator;
mod deposit;
mod geology;
mod locate;
mod materials;
mod mix;
mod range;
mod shapes;
mod site;
mod stand_ins;
mod strata;

use skyholm_host::packs::Loader;
use skyholm_plugin::*;

/// What nearly every file here names.
mod prelude {
    pub use std::sync::Arc;

    pub use skyholm_data::{BlockKind, BlockPosExt, BlockStateExt, block, full_id};
    pub use skyholm_formats::pack::{Node, Pack};
    pub use skyholm_formats::upgrade::Upgraded;
    pub use skyholm_plugin::generation::{Area, Canvas, Heightmap, Land};
    pub use skyholm_plugin::*;
    pub use skyholm_world::generation::noise::Dice;
    pub use skyholm_world::java_random::JavaRandom;

    pub use crate::deposit::Deposit;
    pub use crate::strata::Stratum;

    /// What every id of the mod begins with.
    pub const NAMESPACE: &str = "emendatusenigmatica:";
}

const NAME: &str = "deposits";

/// Ore deposits.
pub struct DepositsPlugin;

impl Plugin for DepositsPlugin {
    fn name(&self) -> &'static str {
        NAME
    }

    fn loader(&self) -> Option<Loader> {
        Some(catalogue::load)
    }

    fn commands(&self) -> Vec<skyholm_host::command::Command> {
        locate::all()
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        locate::build(setup);
        Ok(())
    }
}
