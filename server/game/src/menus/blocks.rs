//! Menus that belong to blocks: opening them, their lids, and closing them when the block is gone.

use bevy_ecs::prelude::*;
use rand::Rng;
use skyholm_data::protocol::packets::play::BlockEventS2c;
use skyholm_data::protocol::{Sound, VarInt};
use skyholm_data::recipe::Cooker;
use skyholm_data::text::{is_component, literal_json};
use skyholm_data::{
    BlockKind, BlockPos, BlockState, BlockStateExt, BlockTag, CompoundExt, Direction, GameMode, Hand,
    ItemStackExt, PropName, PropValue, Text,
};
use skyholm_host::dimension::DimensionId;
use skyholm_host::entity::Location;
use skyholm_host::guard::{ActionKind, Cause, ask_guards};
use skyholm_host::player::{players_nearby, send_nearby};
use skyholm_world::ChunkMap;

use super::{Backing, Menu, MenuKind, close_menu, open};
use crate::blocks::shapes::chest_partner;
use crate::blocks::worn_anvil;
use crate::containers::unpack_loot_for;
use crate::cooking::cooker_of;
use crate::hands::{Actor, Outcome, Refusal};
use crate::land::Land;
use crate::loot::LootContext;
use crate::places::{chance, chunks, middle_of, play_sound};
use crate::simulation::Update;
use crate::vitals::{Dead, luck_of};

/// A menu stays open within this distance of its block.
pub(super) const MAX_DISTANCE: f64 = 8.0;
const ANVIL_WEAR_CHANCE: f64 = 0.12;

pub fn has_menu(state: BlockState) -> bool {
    menu_of(state).is_some()
}

/// How many slots one block holds.
pub fn slot_count_of(state: BlockState) -> usize {
    menu_of(state).map_or(0, |(kind, _)| kind.own_count())
}

/// The kind of container in a block, with the blocks that hold its items.
pub fn container_at(chunks: &ChunkMap, position: BlockPos) -> Option<(MenuKind, Vec<BlockPos>)> {
    chunks.block(position).block_entity_kind()?;
    match describe(chunks, position)? {
        (kind, Backing::Blocks(blocks), _) => Some((kind, blocks)),
        _ => None,
    }
}

/// How many players have a block open.
pub fn viewer_count(world: &World, dimension: DimensionId, position: BlockPos) -> usize {
    let has_it_open = |menu: &&Menu| {
        menu.anchor
            .is_some_and(|(own, at)| own == dimension && blocks_of(&menu.backing, at).contains(&position))
    };
    players_nearby(world, dimension, position)
        .filter_map(|player| world.get(player))
        .filter(has_it_open)
        .count()
}

pub fn open_block(actor: &mut Actor, position: BlockPos) -> Outcome {
    let (dimension, state) = (actor.location.dimension, actor.chunks().block(position));
    let (kind, backing, title_key) = describe(actor.chunks(), position).ok_or(Refusal::Silent)?;
    let blocks = blocks_of(&backing, position);
    let named = blocks.iter().find_map(|&block| {
        actor.chunks().block_entity(block)?.string("CustomName").filter(|json| is_component(json))
    });
    let title = named.map_or_else(|| format!(r#"{{"translate":"container.{title_key}"}}"#), str::to_owned);
    for &block in &blocks {
        actor.check_allowed(action_of(&backing), block)?;
        if is_chest(state)
            && actor.chunks().block(block.get_in_direction(Direction::Up)).physics().opacity == 15
        {
            return Err(Refusal::Silent);
        }
        let lock = actor
            .chunks()
            .block_entity(block)
            .and_then(|nbt| nbt.string("Lock"))
            .filter(|lock| !lock.is_empty());
        if lock.is_some_and(|lock| {
            actor.held(Hand::Main).and_then(ItemStackExt::custom_name) != Some(&literal_json(lock))
        }) {
            return Err(Text::translate("container.isLocked", [title.parse().unwrap_or_default()]).into());
        }
    }
    let opening = LootContext {
        entity: Some(actor.player),
        luck: luck_of(actor.world, actor.player),
        ..Default::default()
    };
    for &block in &blocks {
        unpack_loot_for(actor.world, dimension, block, slot_count_of(state), opening);
    }
    open(actor.world, actor.player, kind, backing.clone(), Some((dimension, position)), &title);
    move_lids(
        actor.world,
        &Menu { backing, anchor: Some((dimension, position)), ..Default::default() },
        true,
    );
    Ok(())
}

/// Whether a player's menu is still that of its block, within reach, and allowed.
pub(super) fn is_valid(world: &World, player: Entity) -> bool {
    let (Some(menu), Some(at)) = (world.get::<Menu>(player), world.get::<Location>(player)) else {
        return false;
    };
    if let Backing::Vehicle(vehicle) = menu.backing {
        return super::vehicles::is_valid(world, player, at, vehicle);
    }
    if let Backing::Merchant(villager) = menu.backing {
        return super::merchant::is_valid(world, player, at, villager);
    }
    let Some((dimension, position)) = menu.anchor else { return true };
    let is_same = |(kind, backing, _): (MenuKind, Backing, _)| {
        kind == menu.kind && blocks_of(&backing, position) == blocks_of(&menu.backing, position)
    };
    let is_allowed = |&block: &BlockPos| {
        chunks(world, dimension).check_changeable(block).is_ok()
            && ask_guards(world, Cause::Player(player), action_of(&menu.backing), dimension, block).is_ok()
    };
    dimension == at.dimension
        && at.position.distance(middle_of(position)) <= MAX_DISTANCE
        && world.get::<Dead>(player).is_none()
        && world.get(player) != Some(&GameMode::Spectator)
        && describe(chunks(world, dimension), position).is_some_and(is_same)
        && blocks_of(&menu.backing, position).iter().all(is_allowed)
}

pub(super) fn close_invalid(world: &mut World, menus: &mut QueryState<(Entity, &Menu)>) {
    let invalid = menus.iter(world).filter(|&(player, menu)| menu.window != 0 && !is_valid(world, player));
    invalid
        .map(|(player, _)| player)
        .collect::<Vec<_>>()
        .into_iter()
        .for_each(|player| close_menu(world, player));
}

/// Shows how many players have the blocks of a menu open, which one has just opened or closed.
pub(super) fn move_lids(world: &mut World, menu: &Menu, is_opening: bool) -> Option<()> {
    let (dimension, anchor) = menu.anchor?;
    world.resource::<skyholm_host::dimension::Dimensions>().get(dimension)?;
    for (index, position) in blocks_of(&menu.backing, anchor).into_iter().enumerate() {
        let state = chunks(world, dimension).block(position);
        let [opening, closing] = match state.to_kind() {
            BlockKind::Chest | BlockKind::TrappedChest => [Sound::BlockChestOpen, Sound::BlockChestClose],
            BlockKind::EnderChest => [Sound::BlockEnderChestOpen, Sound::BlockEnderChestClose],
            BlockKind::Barrel => [Sound::BlockBarrelOpen, Sound::BlockBarrelClose],
            _ if state.is_in(BlockTag::ShulkerBoxes) => {
                [Sound::BlockShulkerBoxOpen, Sound::BlockShulkerBoxClose]
            }
            _ => continue,
        };
        let count = viewer_count(world, dimension, position);
        Land::run(world, dimension, |land| {
            land.set(position, state.with_flag(PropName::Open, count > 0));
            if state.is(BlockKind::TrappedChest) {
                land.queue(Update::Settled(position, state));
            }
        });
        let block_type = VarInt(state.to_kind().to_raw().into());
        send_nearby(
            world,
            dimension,
            position,
            None,
            &BlockEventS2c { position, action_id: 1, action_parameter: count as u8, block_type },
        );
        if index == 0 && count == usize::from(is_opening) {
            play_sound(
                world,
                dimension,
                middle_of(position),
                if is_opening { opening } else { closing },
                None,
            );
        }
    }
    Some(())
}

/// The sound of a station whose result was taken, and the wear on an anvil.
pub(super) fn use_station(world: &mut World, player: Entity, is_creative: bool) -> Option<()> {
    let menu = world.get::<Menu>(player)?;
    let ((dimension, position), kind) = (menu.anchor?, menu.kind);
    let sound = match kind {
        MenuKind::Anvil => Sound::BlockAnvilUse,
        MenuKind::Grindstone => Sound::BlockGrindstoneUse,
        MenuKind::Smithing => Sound::BlockSmithingTableUse,
        MenuKind::Stonecutter => Sound::UiStonecutterTakeResult,
        _ => return None,
    };
    play_sound(world, dimension, middle_of(position), sound, None);
    (kind == MenuKind::Anvil && !is_creative && chance(world).gen_bool(ANVIL_WEAR_CHANCE)).then_some(())?;
    let state = chunks(world, dimension).block(position);
    Land::run(world, dimension, |land| land.set(position, worn_anvil(state).unwrap_or(BlockState::AIR)))
        .then_some(())
}

fn action_of(backing: &Backing) -> ActionKind {
    if matches!(backing, Backing::Blocks(_)) { ActionKind::Open } else { ActionKind::Use }
}

fn is_chest(state: BlockState) -> bool {
    matches!(state.to_kind(), BlockKind::Chest | BlockKind::TrappedChest | BlockKind::EnderChest)
}

fn blocks_of(backing: &Backing, anchor: BlockPos) -> Vec<BlockPos> {
    if let Backing::Blocks(blocks) = backing { blocks.clone() } else { vec![anchor] }
}

/// With the end of its title's key.
fn describe(chunks: &ChunkMap, position: BlockPos) -> Option<(MenuKind, Backing, &'static str)> {
    let state = chunks.block(position);
    let (kind, title) = menu_of(state)?;
    let partner = chest_partner(state).map(|side| position.get_in_direction(side)).filter(|&other| {
        let beside = chunks.block(other);
        beside.to_kind() == state.to_kind()
            && chest_partner(beside).map(|side| other.get_in_direction(side)) == Some(position)
    });
    Some(match partner {
        _ if state.to_kind() == BlockKind::EnderChest => (kind, Backing::Ender, title),
        _ if !kind.inputs().is_empty() => (kind, Backing::Work, title),
        None => (kind, Backing::Blocks(vec![position]), title),
        Some(other) if state.get(PropName::Type) == Some(PropValue::Right) => {
            (MenuKind::Chest(6), Backing::Blocks(vec![position, other]), "chestDouble")
        }
        Some(other) => (MenuKind::Chest(6), Backing::Blocks(vec![other, position]), "chestDouble"),
    })
}

fn menu_of(state: BlockState) -> Option<(MenuKind, &'static str)> {
    let name = state.to_kind().to_str();
    Some(match state.to_kind() {
        _ if let Some(cooker) = cooker_of(state).filter(|&cooker| cooker != Cooker::Campfire) => {
            (MenuKind::Furnace(cooker), name)
        }
        _ if state.is_in(BlockTag::ShulkerBoxes) => (MenuKind::ShulkerBox, "shulkerBox"),
        _ if state.is_in(BlockTag::Anvil) => (MenuKind::Anvil, "repair"),
        BlockKind::Chest | BlockKind::TrappedChest => (MenuKind::Chest(3), "chest"),
        BlockKind::EnderChest => (MenuKind::Chest(3), "enderchest"),
        BlockKind::Barrel => (MenuKind::Chest(3), name),
        BlockKind::Dispenser | BlockKind::Dropper => (MenuKind::Dispenser, name),
        BlockKind::Hopper => (MenuKind::Hopper, name),
        BlockKind::BrewingStand => (MenuKind::Brewing, "brewing"),
        BlockKind::CraftingTable => (MenuKind::Crafting, "crafting"),
        BlockKind::Stonecutter => (MenuKind::Stonecutter, name),
        BlockKind::SmithingTable => (MenuKind::Smithing, "upgrade"),
        BlockKind::Grindstone => (MenuKind::Grindstone, "grindstone_title"),
        BlockKind::EnchantingTable => (MenuKind::Enchanting, "enchant"),
        _ => return None,
    })
}
