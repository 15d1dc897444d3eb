//! Placing the block that a hand holds.

use skyholm_data::{
    BlockEntityKind, BlockKind, BlockPos, BlockState, BlockStateExt, BlockTag, Compound, CompoundExt,
    Direction, DirectionExt, GameMode, ItemKind, ItemStack, block,
};
use skyholm_host::entity::Location;
use skyholm_host::guard::ActionKind;
use skyholm_host::player::{Stance, players_nearby};
use skyholm_net::intent::BlockClick;
use skyholm_world::originals::Originals;
use skyholm_world::{Area, Block, collision};

use super::{Actor, Outcome, Refusal, signs};
use crate::advancements::{Fact, trigger};
use crate::blocks::placement::Site;
use crate::blocks::sounds;
use crate::containers::{CHUNK_IS_FULL, has_room_for_nbt};
use crate::deeds::Deed;
use crate::places::chunks_mut;
use crate::plugin_items::{PLACED_FROM_KEY, acts_as, plugin_item_id, traits_of};
use crate::portals::portal_along;

pub fn place(actor: &mut Actor, click: &BlockClick) -> Outcome {
    let held = actor.held(click.hand).cloned().ok_or(Refusal::Silent)?;
    let traits = traits_of(actor.world, &held);
    if traits.is_portal {
        return place_portal(actor, click, &held);
    }
    let look = if traits.is_block { held.item } else { acts_as(&held) };
    let kind = BlockKind::from_item_kind(look)
        .filter(|kind| !runs_commands(kind.to_state()) || actor.is_game_master());
    let kind = kind.ok_or(Refusal::Silent)?;
    let site = Site::find(actor.chunks(), click, actor.location, actor.stance.is_sneaking, kind)
        .ok_or(Refusal::Silent)?;
    let (position, states) = (site.position, site.blocks(kind).ok_or(Refusal::Silent)?);
    for &(position, state) in &states {
        actor.check_allowed(ActionKind::Place, position)?;
        if is_someone_in_the_way(actor, position, state) {
            return Err(Refusal::Silent);
        }
    }

    let blocks: Vec<_> =
        states.iter().map(|&(position, state)| (position, with_item_data(actor, state, &held))).collect();
    let Block { state, nbt } = blocks[0].1.clone();
    if !has_room_for_nbt(
        actor.world,
        actor.location.dimension,
        position,
        nbt.as_ref().map_or(0, |nbt| nbt.written_size("")),
    ) {
        return Err(CHUNK_IS_FULL.into());
    }
    actor.pay(click.hand, (held.item == ItemKind::PowderSnowBucket).then_some(ItemKind::Bucket));
    actor.set_blocks(blocks);
    let player = Some(actor.player);
    actor.on_land(|land| land.report(position, player, Deed::Placed(state)));
    trigger(actor.world, actor.player, "placed_block", &[("location", Fact::Block(position, Some(&held)))]);
    crate::mobs::assemble(actor, position);
    actor.play_to_others(position, sounds::placing(state));
    if state.is_in(BlockTag::AllSigns) && nbt.is_none() {
        signs::open_editor(actor, position, true);
    }
    Ok(())
}

/// It faces the player.
fn place_portal(actor: &mut Actor, click: &BlockClick, held: &ItemStack) -> Outcome {
    let site =
        Site::find(actor.chunks(), click, actor.location, actor.stance.is_sneaking, BlockKind::NetherPortal);
    let position = site.ok_or(Refusal::Silent)?.position;
    actor.check_allowed(ActionKind::Place, position)?;
    let state = portal_along(Direction::from_yaw(actor.location.yaw).clockwise());
    let chunks = chunks_mut(actor.world, actor.location.dimension);
    Originals::fill(chunks, Area::around(position, 0), state, plugin_item_id(held));
    actor.pay(click.hand, None);
    actor.set_blocks(vec![(position, state)]);
    Ok(())
}

/// Whether only a game master may place or break a block.
pub fn runs_commands(state: BlockState) -> bool {
    matches!(
        state.block_entity_kind(),
        Some(BlockEntityKind::CommandBlock | BlockEntityKind::StructureBlock | BlockEntityKind::Jigsaw)
    )
}

fn is_someone_in_the_way(actor: &Actor, position: BlockPos, state: BlockState) -> bool {
    let body_of = |player| {
        let is_solid = actor.world.get(player) != Some(&GameMode::Spectator);
        is_solid
            .then_some(actor.world.get::<Stance>(player)?.body(actor.world.get::<Location>(player)?.position))
    };
    let mut bodies = players_nearby(actor.world, actor.location.dimension, position)
        .chain([actor.player])
        .filter_map(body_of);
    bodies.any(|body| collision::boxes_of(state, position).any(|shape| collision::overlaps(shape, body)))
}

/// What an item's tag adds to its block: a shulker box's contents, a banner's patterns, a head's owner.
fn with_item_data(actor: &Actor, state: BlockState, stack: &ItemStack) -> Block {
    let Some(tag) = &stack.nbt else { return state.into() };
    let state = block::with_properties(state, tag.child("BlockStateTag"));
    use BlockEntityKind::{HangingSign, Lectern, MobSpawner, Sign};
    let can_hold_commands =
        matches!(state.block_entity_kind(), Some(HangingSign | Lectern | MobSpawner | Sign));
    if can_hold_commands && !actor.is_game_master() {
        return state.into();
    }
    Block { state, nbt: block_entity_of(stack) }
}

/// What an item gives to its block's entity, if anything.
pub fn block_entity_of(stack: &ItemStack) -> Option<Compound> {
    let tag = stack.nbt.as_ref()?;
    let mut nbt = tag.child("BlockEntityTag").cloned().unwrap_or_default();
    nbt.extend(tag.child("SkullOwner").map(|owner| ("SkullOwner".to_owned(), owner.clone().into())));
    nbt.extend(
        tag.child("display")
            .and_then(|display| display.string("Name"))
            .map(|name| ("CustomName".to_owned(), name.into())),
    );
    nbt.extend(plugin_item_id(stack).map(|_| (PLACED_FROM_KEY.to_owned(), tag.clone().into())));
    Some(nbt).filter(|nbt| !nbt.is_empty())
}
