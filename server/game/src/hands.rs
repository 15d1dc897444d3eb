//! What players do to blocks by hand. The client has already shown its own guess of the result,
//! so whatever happens it is sent the true blocks and then an acknowledgement.

mod actor;
mod buckets;
mod digging;
mod doors;
mod placing;
mod signs;

use bevy_ecs::prelude::*;
use skyholm_data::{BlockEntityKind, BlockKind, BlockPos, BlockState, BlockStateExt, BlockTag, Hand};
use skyholm_host::plugin::{CoreSetup, Setup};
use skyholm_net::Intent;
use skyholm_net::intent::{BlockClick, PlayerAction};

use self::actor::{Actor, Outcome, Refusal};
use crate::blocks::other_half;

pub fn build(setup: &mut Setup) {
    setup.on_intent(handle_hands);
}

fn handle_hands(world: &mut World, player: Entity, intent: &Intent) {
    use PlayerAction::{AbortDestroyBlock, StartDestroyBlock, StopDestroyBlock};
    match *intent {
        Intent::Act {
            action: action @ (StartDestroyBlock | AbortDestroyBlock | StopDestroyBlock),
            position,
            sequence,
        } => {
            Actor::run(world, player, Some(sequence), |actor| {
                actor.doubt(position);
                digging::dig(actor, action, position)
            });
        }
        Intent::UseBlock(click) => Actor::run(world, player, Some(click.sequence), |actor| {
            actor.doubt(click.position);
            actor.doubt(click.position.get_in_direction(click.face));
            actor.inventory().resend(click.hand);
            use_on_block(actor, &click)
        }),
        Intent::UseItem { hand, sequence } => Actor::run(world, player, Some(sequence), |actor| {
            actor.inventory().resend(hand);
            buckets::use_bucket(actor, hand)
        }),
        Intent::WriteSign { position, is_front, ref lines } => Actor::run(world, player, None, |actor| {
            actor.doubt(position);
            signs::write(actor, position, is_front, lines)
        }),
        _ => {}
    }
}

fn use_on_block(actor: &mut Actor, click: &BlockClick) -> Outcome {
    actor.check_reach(click.position)?;
    // The point must be on the block, give or take shapes that stick out of their cell.
    if (click.cursor - 0.5).abs().max_element() > 1.0 {
        return Err(Refusal::Silent);
    }
    let clicked = actor.chunks().block(click.position);
    let has_full_hands = [Hand::Main, Hand::Off].into_iter().any(|hand| actor.held(hand).is_some());
    match clicked {
        _ if actor.stance.is_sneaking && has_full_hands => placing::place(actor, click),
        _ if doors::swings_by_hand(clicked) => doors::swing(actor, click.position),
        _ if clicked.is_in(BlockTag::AllSigns) && !signs::is_chaining(actor, click) => {
            signs::use_sign(actor, click)
        }
        _ if has_use_of_its_own(clicked) => Err("Skyholm cannot use this block yet".into()),
        _ => placing::place(actor, click),
    }
}

/// Blocks that take a right click themselves, so that the client places nothing against them.
fn has_use_of_its_own(state: BlockState) -> bool {
    use BlockEntityKind as Entity;
    use BlockKind::*;
    let has_menu = matches!(
        state.block_entity_kind(),
        Some(
            Entity::Barrel
                | Entity::Beacon
                | Entity::BlastFurnace
                | Entity::BrewingStand
                | Entity::Chest
                | Entity::Dispenser
                | Entity::Dropper
        ) | Some(
            Entity::EnchantingTable
                | Entity::EnderChest
                | Entity::Furnace
                | Entity::Hopper
                | Entity::ShulkerBox
                | Entity::Smoker
                | Entity::TrappedChest
        )
    );
    let is_station = matches!(
        state.to_kind(),
        CartographyTable | CraftingTable | Grindstone | Loom | SmithingTable | Stonecutter
    );
    let is_switch = matches!(state.to_kind(), Comparator | DaylightDetector | Lever | NoteBlock | Repeater);
    has_menu
        || is_station
        || is_switch
        || [BlockTag::Anvil, BlockTag::Beds, BlockTag::Buttons].into_iter().any(|tag| state.is_in(tag))
}

/// A block's position, and that of its other half if it has one.
fn both_halves(actor: &Actor, position: BlockPos) -> impl Iterator<Item = BlockPos> + use<> {
    let state = actor.chunks().block(position);
    let other = other_half(state).map(|direction| position.get_in_direction(direction));
    [position]
        .into_iter()
        .chain(other.filter(|&other| actor.chunks().block(other).to_kind() == state.to_kind()))
}
