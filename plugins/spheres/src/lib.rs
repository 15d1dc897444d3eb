//! Internal to Skyholm: worlds of floating spheres, from the files of Starry Skies.
//!
//! A system lists where its spheres are. Each sphere is built whole, decorators and all, from the seed and its
//! centre, and chunks copy their parts of it. So nothing is cut at a border, and no order of chunks matters.

mod catalogue;
mod command;
mod conditions;
mod config;
mod decorators;
mod dimensions;
mod discovery;
mod fields;
mod groups;
mod model;
mod portals;
mod settings;
mod shape;
mod shelf;
mod sky;
mod spawns;
mod system;
mod template;
mod types;

use skyholm_host::packs::{Loaded, Loader};
use skyholm_plugin::*;

pub use crate::catalogue::Catalogue;
use crate::command::SphereIds;
use crate::prelude::*;
pub use crate::settings::{Options, Settings};
pub use crate::sky::{Sky, TERRAINS, add_terrains, recipe};
pub use crate::system::{Sphere, System};
pub use crate::template::Template;

/// What nearly every file here names.
mod prelude {
    pub use std::sync::Arc;

    pub use skyholm_data::nbt::compound;
    pub use skyholm_data::registry::DimensionKind;
    pub use skyholm_data::{
        Block, BlockKind, BlockPos, BlockPosExt, BlockState, BlockStateExt, ChunkPos, Compound, Direction,
        DirectionExt, PropName, PropValue, full_id, short_id,
    };
    pub use skyholm_formats::pack::{Node, Pack};
    pub use skyholm_world::Area;
    pub use skyholm_world::java_random::JavaRandom;

    pub use crate::fields::{Fields, Span};
    pub use crate::groups::Choice;
    pub use crate::model::{Ink, Model};
}

const NAME: &str = "spheres";

/// Spheres.
pub struct SpheresPlugin;

impl Plugin for SpheresPlugin {
    fn name(&self) -> &'static str {
        NAME
    }

    fn level_types(&self) -> Vec<(&'static str, Generator)> {
        vec![(dimensions::LEVEL_TYPE, Generator::from_recipe(recipe(DimensionKind::Overworld)))]
    }

    fn loader(&self) -> Option<Loader> {
        Some(load)
    }

    fn commands(&self) -> Vec<skyholm_host::command::Command> {
        // The level is the config's, which has not been read yet.
        vec![command::command(0)]
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        if !setup.world().resource::<SphereIds>().0.is_empty() {
            portals::build(setup);
            command::build(setup);
            discovery::build(setup);
        }
        Ok(())
    }
}

fn load(pack: &Pack, loaded: &mut Loaded) {
    let (config, options) = config::read(pack);
    let catalogue = Arc::new(Catalogue::read(pack, options));
    // The mod runs its decorators as a feature. Here they are part of each sphere, so nothing is lost.
    pack.withdraw(|problem| problem.message.contains("starry_skies:spheroid_decorator"));
    discovery::TRIGGERS.into_iter().for_each(|id| skyholm_game::loot::claim(pack, id));
    add_terrains(&mut loaded.worldgen, &catalogue);
    dimensions::load(pack, loaded, config, !catalogue.spheres.is_empty());
    loaded.provide(config);
    loaded.provide(SphereIds(catalogue.spheres.keys().cloned().collect()));
}
