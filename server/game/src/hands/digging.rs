//! Breaking blocks. In survival the block itself goes straight into the inventory, so nothing can be lost.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::packets::play::WorldEventS2c;
use skyholm_data::{
    BlockPos, BlockState, BlockStateExt, Compound, CompoundExt, GameMode, Hand, ItemKind, ItemStack,
};
use skyholm_host::guard::ActionKind;
use skyholm_net::intent::PlayerAction;

use super::placing::runs_commands;
use super::{Actor, Outcome, Refusal, both_halves};
use crate::blocks::{item_count, without_block};

/// The world event that shows a block's particles and plays its breaking sound.
const BLOCK_BROKEN_EVENT: i32 = 2001;

/// The block that a survival player has started on.
#[derive(Component, PartialEq)]
struct Digging(BlockPos);

pub fn dig(actor: &mut Actor, action: PlayerAction, position: BlockPos) -> Outcome {
    let started = actor.world.entity_mut(actor.player).take::<Digging>();
    actor.check_reach(position)?;
    let state = actor.chunks().block(position);
    if action == PlayerAction::AbortDestroyBlock || state.is_air() || state.is_liquid() {
        return Ok(());
    }
    let halves: Vec<_> = both_halves(actor, position).collect();
    halves.iter().try_for_each(|&half| actor.check_allowed(ActionKind::Break, half))?;
    match (actor.mode, action) {
        (GameMode::Creative, PlayerAction::StartDestroyBlock) if may_break_in_creative(actor, state) => {}
        (GameMode::Survival, PlayerAction::StartDestroyBlock) if state.hardness() > 0.0 => {
            actor.world.entity_mut(actor.player).insert(Digging(position));
            return Ok(());
        }
        (GameMode::Survival, _)
            if state.hardness() == 0.0 || started == Some(Digging(position)) && state.hardness() > 0.0 =>
        {
            collect(actor, position, state)?;
        }
        _ => return Err(Refusal::Silent),
    }
    let remains: Vec<_> =
        halves.into_iter().map(|half| (half, without_block(actor.chunks().block(half)))).collect();
    actor.set_blocks(remains);
    let effect = WorldEventS2c {
        event: BLOCK_BROKEN_EVENT,
        location: position,
        data: state.to_raw().into(),
        disable_relative_volume: false,
    };
    actor.show_others(position, &effect);
    Ok(())
}

fn may_break_in_creative(actor: &Actor, state: BlockState) -> bool {
    let is_weapon = |held: &ItemStack| {
        held.item.to_str().ends_with("_sword")
            || matches!(held.item, ItemKind::Trident | ItemKind::DebugStick)
    };
    !actor.held(Hand::Main).is_some_and(is_weapon) && (!runs_commands(state) || actor.is_game_master())
}

fn collect(actor: &mut Actor, position: BlockPos, state: BlockState) -> Outcome {
    let holds_items = |nbt: &Compound| {
        !nbt.children("Items").is_empty()
            || ["LootTable", "Book", "RecordItem", "item"].iter().any(|&key| nbt.contains_key(key))
    };
    // A block entity on a block that should have none belongs to a mod, and may hold anything.
    if actor
        .chunks()
        .block_entity(position)
        .is_some_and(|nbt| holds_items(nbt) || state.block_entity_kind().is_none())
    {
        return Err("This block holds items, which Skyholm cannot drop yet".into());
    }
    let item = state.to_kind().to_item_kind();
    let fits = item == ItemKind::Air || actor.inventory().add(ItemStack::new(item, item_count(state), None));
    if fits { Ok(()) } else { Err("Your inventory is full".into()) }
}
