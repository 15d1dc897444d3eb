//! Changing blocks for someone, as far as they could by hand.

use skyholm_host::dimension::Dimensions;

use crate::blocks::both_halves;
use crate::breaking;
use crate::explosions::{Blast, Manner, explode_in_manner};
use crate::growth::bone_meal;
use crate::prelude::*;

/// A blast exactly on the ground would be hidden by it from every body.
const CLEARANCE: f64 = 0.001;

/// A blast that a plugin asks for.
pub struct Explosion<'a> {
    /// Who answers for it.
    pub cause: Cause,
    /// Its middle.
    pub at: Location,
    /// TNT has 4.
    pub power: f64,
    /// Whether it leaves fires.
    pub starts_fires: bool,
    /// What becomes of blocks.
    pub wreckage: Wreckage,
    /// An entity that it neither hurts nor throws.
    pub spared: Option<Entity>,
    /// Picks blocks that withstand it as water does.
    pub is_proof: &'a dyn Fn(&World, BlockPos) -> bool,
}

/// What a blast does to blocks.
#[derive(Clone, Copy, PartialEq)]
pub enum Wreckage {
    /// Nothing.
    None,
    /// It breaks them, and all drop.
    Dropped,
    /// It breaks them, and the stronger it is the fewer drop.
    Decayed,
}

/// Whether the world, the game mode and the guards let a cause do this to a block. The dimension may have gone.
pub fn may_change(
    world: &mut World,
    cause: Cause,
    kind: ActionKind,
    dimension: DimensionId,
    cell: BlockPos,
) -> bool {
    world.resource::<Dimensions>().get(dimension).is_some()
        && can_build(world, cause)
        && (Land { world, dimension }).allows(cause, kind, cell)
}

/// Sets a block, and says whether it did. What the old one held is spilled. Bedrock and the like stay.
pub fn set_block(
    world: &mut World,
    cause: Cause,
    dimension: DimensionId,
    cell: BlockPos,
    state: BlockState,
) -> bool {
    let kind = if state.is_air() { ActionKind::Break } else { ActionKind::Place };
    may_change(world, cause, kind, dimension, cell)
        && Land::run(world, dimension, |land| {
            let old = land.block(cell);
            let is_removed = !old.is(state.to_kind()) && !old.is_replaceable();
            let is_creative = cause.player().and_then(|own| land.world.get(own)) == Some(&GameMode::Creative);
            let may_break = |half| land.allows(cause, ActionKind::Break, half);
            if (old.hardness() < 0.0 && !is_creative)
                || breaking::is_of_a_mod(land.chunks(), cell)
                || (is_removed && !both_halves(land.chunks(), cell).all(may_break))
            {
                return false;
            }
            if is_removed && old.block_entity_kind().is_some() {
                breaking::spill(land.world, dimension, cell);
            }
            land.set(cell, state)
        })
}

/// Sets a cobweb that drops nothing, and is gone after some ticks. Its time is saved with its chunk.
pub fn spin_web(world: &mut World, cause: Cause, dimension: DimensionId, cell: BlockPos, ticks: u32) {
    if set_block(world, cause, dimension, cell, BlockState::COBWEB) {
        Land { world, dimension }.schedule(cell, ticks);
    }
}

/// Does what bone meal would, with or without its sparkle.
pub fn fertilise(world: &mut World, cause: Cause, dimension: DimensionId, cell: BlockPos, is_shown: bool) {
    if may_change(world, cause, ActionKind::Fertilise, dimension, cell) {
        let rule = if is_shown { bone_meal::fertilise } else { bone_meal::fertilise_unseen };
        Land::run(world, dimension, |land| rule(land, cause, cell));
    }
}

/// Sets off a blast. A player in adventure mode breaks and lights nothing with it.
pub fn explode(world: &mut World, explosion: &Explosion) {
    let &Explosion { cause, at, power, starts_fires, wreckage, spared, is_proof } = explosion;
    if world.resource::<Dimensions>().get(at.dimension).is_none() {
        return;
    }
    let can_build = can_build(world, cause);
    let centre = at.position + DVec3::Y * CLEARANCE;
    let starts_fires = starts_fires && can_build;
    let blast = Blast { cause, attacker: None, centre, power, starts_fires, decay_rule: "" };
    let breaks_blocks = can_build && wreckage != Wreckage::None;
    let manner = Manner { breaks_blocks, decays: wreckage == Wreckage::Decayed, spared, is_proof };
    Land::run(world, at.dimension, |land| explode_in_manner(land, &blast, &manner));
}

fn can_build(world: &World, cause: Cause) -> bool {
    let mode = cause.player().and_then(|player| world.get::<GameMode>(player));
    !matches!(mode, Some(GameMode::Adventure | GameMode::Spectator))
}
