//! Digging. The client says when it starts and thinks that it is done; the server keeps the time.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::packets::play::BlockBreakingProgressS2c;
use skyholm_data::{
    BlockKind, BlockPos, BlockState, BlockStateExt, CompoundExt, GameMode, Hand, ItemKind, PropName,
    enchantment, gear,
};
use skyholm_host::entity::{Location, Tracked};
use skyholm_host::guard::ActionKind;
use skyholm_net::intent::PlayerAction;

use super::placing::runs_commands;
use super::{Actor, Outcome, Refusal};
use crate::Inventory;
use crate::blocks::both_halves;
use crate::breaking::{Breaker, break_block, is_of_a_mod};
use crate::entities::has_room_for_entity_nbt;
use crate::hooks::{Harvest, ask};
use crate::plugin_items::{acts_as, traits_of};
use crate::redstone::note_blocks;
use crate::vitals::{effect_level, exhaust, has_eyes_in_water, is_grounded};

/// Vanilla's allowance for a client whose clock runs ahead of ours.
const ACCEPTED_PROGRESS: f32 = 0.7;
const NO_CRACKS: u8 = u8::MAX;

/// The block that is being dug, and one that was claimed too soon. As in vanilla, that one survives the next.
#[derive(Default, Component)]
pub struct Digs([Option<Digging>; 2]);

#[derive(Clone, Copy)]
struct Digging {
    position: BlockPos,
    state: BlockState,
    ticks: u32,
    /// The client finished too soon, so the block breaks when its whole time is up.
    is_claimed: bool,
    /// What the hooks say of whether it drops, where the tool says otherwise. The client goes by the tool.
    harvest: Option<bool>,
}

/// The block that a player is digging at.
pub fn dug_block(world: &World, player: Entity) -> Option<BlockPos> {
    world.get::<Digs>(player)?.0.iter().flatten().next().map(|digging| digging.position)
}

pub fn dig(actor: &mut Actor, action: PlayerAction, position: BlockPos) -> Outcome {
    let state = actor.chunks().block(position);
    let started = stop(actor).filter(|digging| (digging.position, digging.state) == (position, state));
    let is_tool_of_a_plugin = traits_of(actor.world, actor.held(Hand::Main)).takes_swings;
    if action == PlayerAction::AbortDestroyBlock || is_tool_of_a_plugin || state.is_air() || state.is_liquid()
    {
        return Ok(());
    }
    if action == PlayerAction::StartDestroyBlock
        && state.is(BlockKind::NoteBlock)
        && actor.mode != GameMode::Creative
    {
        actor.check_reach(position).and_then(|()| actor.check_allowed(ActionKind::Use, position))?;
        actor.on_land(|land| note_blocks::play(land, position));
    }
    check(actor, position)?;
    let by_tool = gear::can_harvest(acts_as(actor.held(Hand::Main)), state);
    let by_hooks = ask(actor.world, actor.player, Harvest { position, is_allowed: by_tool }).is_allowed;
    let fresh = Digging {
        position,
        state,
        ticks: 0,
        is_claimed: false,
        harvest: (by_hooks != by_tool).then_some(by_hooks),
    };
    let digging = match (action, started) {
        (PlayerAction::StartDestroyBlock, _)
            if actor.mode == GameMode::Creative || rate(actor, fresh) >= 1.0 =>
        {
            return finish(actor, position);
        }
        (PlayerAction::StartDestroyBlock, _) => fresh,
        (_, Some(digging)) if progress(actor, digging) >= ACCEPTED_PROGRESS => {
            return finish(actor, position);
        }
        (_, Some(digging)) => Digging { is_claimed: true, ..digging },
        (_, None) => return Err(Refusal::Silent),
    };
    resume(actor, digging);
    Ok(())
}

pub fn keep_digging(world: &mut World, diggers: &mut QueryState<(Entity, &mut Digs)>) {
    let all = diggers.iter_mut(world).flat_map(|(player, mut digs)| {
        std::mem::take(&mut digs.0).into_iter().flatten().map(move |digging| (player, digging))
    });
    for (player, before) in all.collect::<Vec<_>>() {
        Actor::run(world, player, None, |actor| {
            let digging = Digging { ticks: before.ticks.saturating_add(1), ..before };
            let [old_stage, stage] =
                [before, digging].map(|own| (progress(actor, own) * 10.0).min(10.0) as u8);
            let is_gone = actor.chunks().block(digging.position) != digging.state;
            if is_gone || ((digging.is_claimed || digging.harvest == Some(true)) && stage == 10) {
                show_cracks(actor, digging.position, NO_CRACKS);
                return if is_gone {
                    Ok(())
                } else {
                    check(actor, digging.position).and_then(|()| finish(actor, digging.position))
                };
            }
            if stage != old_stage {
                show_cracks(actor, digging.position, stage);
            }
            resume(actor, digging);
            Ok(())
        });
    }
}

fn resume(actor: &mut Actor, digging: Digging) {
    let mut player = actor.world.entity_mut(actor.player);
    let mut digs = player.take::<Digs>().unwrap_or_default();
    digs.0[usize::from(digging.is_claimed)] = Some(digging);
    player.insert(digs);
}

fn stop(actor: &mut Actor) -> Option<Digging> {
    let digging = actor.world.get_mut::<Digs>(actor.player)?.0[0].take()?;
    show_cracks(actor, digging.position, NO_CRACKS);
    Some(digging)
}

fn check(actor: &Actor, position: BlockPos) -> Outcome {
    actor.check_reach(position)?;
    both_halves(actor.chunks(), position)
        .try_for_each(|half| actor.check_allowed(ActionKind::Break, half))?;
    let (state, held) =
        (actor.chunks().block(position), actor.held(Hand::Main).map_or(ItemKind::Air, |held| held.item));
    let is_weapon =
        gear::parts(held).1 == "sword" || matches!(held, ItemKind::Trident | ItemKind::DebugStick);
    let spilled_byte_count = actor.chunks().block_entity(position).map_or(0, |nbt| {
        nbt.children("Items")
            .iter()
            .filter_map(|entry| entry.child("tag"))
            .map(|tag| tag.written_size(""))
            .sum()
    });
    let there = Location::at_block(actor.location.dimension, position, 0.0);
    match actor.mode {
        _ if !has_room_for_entity_nbt(actor.world, there, spilled_byte_count) => {
            Err("Too many large items lie in this chunk for more to spill".into())
        }
        GameMode::Creative if is_weapon || (runs_commands(state) && !actor.is_game_master()) => {
            Err(Refusal::Silent)
        }
        GameMode::Survival if is_of_a_mod(actor.chunks(), position) => {
            Err("This is a mod's block, and what it holds would be lost".into())
        }
        _ => Ok(()),
    }
}

fn finish(actor: &mut Actor, position: BlockPos) -> Outcome {
    let (tool, hardness) = (actor.held(Hand::Main).cloned(), actor.chunks().block(position).hardness());
    let wear = match gear::parts(acts_as(tool.as_ref())).1 {
        "shears" => 1,
        _ if hardness == 0.0 => 0,
        "sword" | "trident" => 2,
        _ => gear::is_digger(acts_as(tool.as_ref())).into(),
    };
    let state = actor.chunks().block(position);
    if acts_as(tool.as_ref()) == ItemKind::Shears && state.is(BlockKind::Tripwire) {
        actor.on_land(|land| land.set_quietly(position, state.with_flag(PropName::Disarmed, true)));
    }
    let breaker = Breaker { player: actor.player, tool, is_creative: actor.mode == GameMode::Creative };
    break_block(actor.world, actor.location.dimension, position, Some(&breaker));
    actor.wear(Hand::Main, wear);
    exhaust(actor.world, actor.player, 0.005);
    Ok(())
}

fn progress(actor: &Actor, digging: Digging) -> f32 {
    rate(actor, digging) * (digging.ticks as f32 + 1.0)
}

/// The part of a block that is dug in one tick.
fn rate(actor: &Actor, Digging { state, harvest, .. }: Digging) -> f32 {
    let (world, player, tool) = (&*actor.world, actor.player, actor.held(Hand::Main));
    let (mut speed, efficiency) =
        (gear::dig_speed(acts_as(tool), state), enchantment::level(tool, "efficiency"));
    if speed > 1.0 && efficiency > 0 {
        speed += (efficiency * efficiency + 1) as f32;
    }
    speed *= 1.0
        + 0.2 * effect_level(world, player, "haste").max(effect_level(world, player, "conduit_power")) as f32;
    speed *= [1.0, 0.3, 0.09, 0.0027, 0.00081][effect_level(world, player, "mining_fatigue").min(4) as usize];
    let has_affinity = world
        .get::<Inventory>(player)
        .is_some_and(|own| own.worn().any(|worn| enchantment::level(Some(worn), "aqua_affinity") > 0));
    for is_hindered in [has_eyes_in_water(world, player) && !has_affinity, !is_grounded(world, player)] {
        speed /= if is_hindered { 5.0 } else { 1.0 };
    }
    let is_harvested = harvest.unwrap_or_else(|| gear::can_harvest(acts_as(tool), state));
    (speed / state.hardness() / if is_harvested { 30.0 } else { 100.0 }).max(0.0)
}

fn show_cracks(actor: &mut Actor, position: BlockPos, destroy_stage: u8) {
    let entity_id = actor.world.get::<Tracked>(actor.player).map_or(0, Tracked::id).into();
    actor.show_others(position, &BlockBreakingProgressS2c { entity_id, position, destroy_stage });
}
