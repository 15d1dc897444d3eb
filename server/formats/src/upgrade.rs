//! Bringing blocks, items and entities from any version of the game, and from mods, to 1.20.1.

mod biomes;
mod block_entities;
mod components;
mod entities;
mod generators;
mod items;
mod legacy;
mod level;
mod living;
mod player;
mod rules;
mod substitutions;
mod text;
mod uuids;

use std::collections::BTreeMap;
use std::sync::Arc;

use skyholm_data::{BlockKind, BlockState, BlockStateExt, BlockTag, PropName, block, full_id, short_id};

pub use self::biomes::numbered_biome;
pub use self::items::ORIGINAL_KEY;
pub use self::level::SPLIT_OFF_FILES;
pub use self::substitutions::{Substitution, Substitutions};
use crate::stand_in::StandIns;

/// The first version in which every block has a name of its own: 1.13.
pub const FLATTENED_VERSION: i32 = 1451;
/// Before this, `stone_slab` was what is now the smooth one.
const SMOOTH_SLAB_VERSION: i32 = 1802;

/// Converts the contents of one file.
pub struct Upgrade<'a> {
    version: i32,
    stand_ins: &'a StandIns,
    /// Each id that 1.20.1 lacks, with the name of what is shown for it.
    pub replaced: BTreeMap<String, &'static str>,
    /// A count of the items, entities and the like that 1.20.1 lacks. Blocks are for the caller to count.
    pub substitutions: Substitutions,
}

/// A block of a file, as 1.20.1 has it.
#[derive(Clone, Debug, PartialEq)]
pub struct Upgraded {
    /// The state.
    pub state: BlockState,
    /// If that is a stand-in, what the file said, as `id[name=value]`.
    pub original: Option<Arc<str>>,
}

impl From<BlockState> for Upgraded {
    fn from(state: BlockState) -> Self {
        Self { state, original: None }
    }
}

impl<'a> Upgrade<'a> {
    /// For a file with this `DataVersion`.
    pub fn new(version: i32, stand_ins: &'a StandIns) -> Self {
        Self { version, stand_ins, replaced: BTreeMap::new(), substitutions: Substitutions::default() }
    }

    /// The file's `DataVersion`.
    pub fn version(&self) -> i32 {
        self.version
    }

    /// A block spelt `id[name=value]` or `id{name:value}`. Properties that it cannot have are dropped.
    pub fn block(&mut self, text: &str) -> Upgraded {
        let (id, properties) = block::split_state(text);
        let properties: Vec<_> = properties.collect();
        let old = (self.version < FLATTENED_VERSION).then(|| legacy::named_block(id, &properties)).flatten();
        if let Some(state) = old.or_else(|| vanilla_block(self.version, id, &properties)) {
            return state.into();
        }
        let stand_in = self.stand_ins.block(id);
        self.replaced.insert(full_id(id), stand_in.to_kind().to_str());
        let mut state = with_old_properties(stand_in, &properties);
        // Its tree may have become stone.
        if state.is_in(BlockTag::Leaves) {
            state = state.with_flag(PropName::Persistent, true);
        }
        let pairs: Vec<_> = properties.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let suffix = if pairs.is_empty() { String::new() } else { format!("[{}]", pairs.join(",")) };
        Upgraded { state, original: Some((full_id(id) + &suffix).into()) }
    }
}

fn vanilla_block(version: i32, id: &str, properties: &[(&str, &str)]) -> Option<BlockState> {
    let name = match renamed(version, id) {
        "cauldron" if properties.iter().any(|&(name, value)| name == "level" && value != "0") => {
            "water_cauldron"
        }
        name => name,
    };
    let state = with_old_properties(block::by_name(name).ok()?, properties);
    let facing = properties.iter().find(|pair| pair.0 == "facing" && state.to_kind() == BlockKind::Jigsaw);
    let orientation = facing.map(|&(_, facing)| match facing {
        "up" => "up_north".into(),
        "down" => "down_south".into(),
        side => format!("{side}_up"),
    });
    Some(
        orientation
            .and_then(|value| block::with_property(state, "orientation", &value).ok())
            .unwrap_or(state),
    )
}

/// The 1.20.1 name of a block or item that had another before or after.
fn renamed(version: i32, id: &str) -> &str {
    match short_id(id) {
        "stone_slab" if version < SMOOTH_SLAB_VERSION => "smooth_stone_slab",
        "sign" => "oak_sign",
        "wall_sign" => "oak_wall_sign",
        "grass_path" => "dirt_path",
        "rose_red" => "red_dye",
        "dandelion_yellow" => "yellow_dye",
        "cactus_green" => "green_dye",
        "zombie_pigman_spawn_egg" => "zombified_piglin_spawn_egg",
        "short_grass" => "grass",
        "iron_chain" => "chain",
        "turtle_scute" => "scute",
        name => name,
    }
}

fn with_old_properties(state: BlockState, properties: &[(&str, &str)]) -> BlockState {
    properties.iter().fold(state, |state, &(name, value)| {
        // A wall's sides were once true or false.
        let as_wall = if value == "true" { "low" } else { "none" };
        block::with_property(state, name, value)
            .or_else(|error| {
                if state.is_in(BlockTag::Walls) {
                    block::with_property(state, name, as_wall)
                } else {
                    Err(error)
                }
            })
            .unwrap_or(state)
    })
}

#[cfg(test)]
mod tests;
