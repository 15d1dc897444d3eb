//! Keeping the structure's cells and entities as they were built.

use serde::{Deserialize, Serialize};
use skyholm_data::GameMode;
use skyholm_game::has_tag;
use skyholm_host::access::{NOBODY, bypass, has_permission};
use skyholm_host::entity::EntityKind;
use skyholm_plugin::*;

use crate::config::Config;

pub const PROTECTED_TAG: &str = "starterstructure.protected";

/// What was built in this world.
#[derive(Default, Resource, Serialize, Deserialize)]
pub struct Built {
    pub spawn: Option<[i32; 3]>,
    corner: [i32; 3],
    size: [i32; 3],
    /// Where each run of protected cells starts and ends, in turn, counting row by row from the bottom.
    runs: Vec<i32>,
}

impl SavedState for Built {
    const KEY: &'static str = "starter_structure";
    const VERSION: i32 = 1;
}

impl Built {
    /// `cells` are counted from the corner, and come in the order of a template's.
    pub fn new(corner: BlockPos, size: [i32; 3], cells: impl Iterator<Item = BlockPos>) -> Self {
        let mut built = Self { spawn: None, corner: corner.into(), size, runs: Vec::new() };
        for index in cells.filter_map(|cell| index_of(size, cell)) {
            match built.runs.last_mut() {
                Some(end) if *end == index => *end += 1,
                _ => built.runs.extend([index, index + 1]),
            }
        }
        built
    }

    fn protects(&self, position: BlockPos) -> bool {
        index_of(self.size, position - self.corner.into())
            .is_some_and(|index| self.runs.partition_point(|&edge| edge <= index) % 2 == 1)
    }
}

pub fn protect(world: &World, action: &Action) -> Verdict {
    // What a block does by itself, such as a crop that ripens, is left alone.
    let player = action.cause.player();
    if player.is_none() && !action.cause.is_from_outside(|source| source == action.position) {
        return Ok(());
    }
    let config = world.resource::<Config>();
    let is_creative = player.and_then(|player| world.get(player)) == Some(&GameMode::Creative);
    let is_inside =
        action.dimension == DimensionId::OVERWORLD && world.resource::<Built>().protects(action.position);
    let is_refused = match (action.kind, action.entity) {
        (ActionKind::Break | ActionKind::Hurt, Some(entity)) if !(is_creative && config.creative_may_hit) => {
            let is_hanging =
                matches!(world.get(entity), Some(EntityKind("item_frame" | "glow_item_frame" | "painting")));
            (is_hanging && is_inside) || (config.protects_entities && has_tag(world, entity, PROTECTED_TAG))
        }
        (ActionKind::Break | ActionKind::Place | ActionKind::Trample | ActionKind::Fertilise, None) => {
            is_inside && !(is_creative && config.creative_may_build)
        }
        _ => false,
    };
    let may_bypass = |player| has_permission(world, player, bypass::STARTER_STRUCTURE, NOBODY);
    if is_refused && !player.is_some_and(may_bypass) {
        Err("This is part of the starting structure, and cannot be changed".into())
    } else {
        Ok(())
    }
}

fn index_of(size: [i32; 3], cell: BlockPos) -> Option<i32> {
    let is_inside =
        <[i32; 3]>::from(cell).into_iter().zip(size).all(|(axis, length)| (0..length).contains(&axis));
    is_inside.then(|| cell.x + size[0] * (cell.z + size[2] * cell.y))
}
