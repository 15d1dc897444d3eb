//! Writing on, dyeing and waxing signs.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::{Encode, Packet, packet_id};
use skyholm_data::text::{is_chat_character, literal_json, without_colour_codes};
use skyholm_data::{
    BlockKind, BlockPos, BlockStateExt, BlockTag, Compound, CompoundExt, Direction, DirectionExt, ItemKind,
    List, PropName, Value,
};
use skyholm_formats::sign::{self, side_key};
use skyholm_host::dimension::DimensionId;
use skyholm_host::entity::Location;
use skyholm_host::guard::ActionKind;
use skyholm_net::intent::BlockClick;
use skyholm_world::Block;

use super::{Actor, Outcome, Refusal};
use crate::places::middle_of;
use crate::plugin_items::acts_as;

/// The sign whose editor a player has open. Text for any other is refused.
#[derive(Component, PartialEq)]
struct Editing(DimensionId, BlockPos);

/// valence's version lacks the side.
#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::SIGN_EDITOR_OPEN_S2C)]
struct SignEditorOpenS2c {
    position: BlockPos,
    is_front: bool,
}

pub fn open_editor(actor: &mut Actor, position: BlockPos, is_front: bool) {
    actor.world.entity_mut(actor.player).insert(Editing(actor.location.dimension, position));
    // The client must have the sign before it is asked to edit it.
    actor.client().send_after_blocks(&SignEditorOpenS2c { position, is_front });
}

/// Whether the click hangs one sign under another, rather than editing the upper one.
pub fn is_chaining(actor: &Actor, click: &BlockClick) -> bool {
    let held = actor.held(click.hand).and_then(|held| BlockKind::from_item_kind(held.item));
    click.face == Direction::Down && held.is_some_and(|kind| BlockTag::CeilingHangingSigns.contains(kind))
}

pub fn use_sign(actor: &mut Actor, click: &BlockClick) -> Outcome {
    let (mut nbt, is_front) = (editable(actor, click.position)?, faces_player(actor, click.position));
    let (before, side) = (nbt.clone(), side_key(is_front));
    match acts_as(actor.held(click.hand)) {
        ItemKind::Honeycomb => nbt.insert("is_waxed", true),
        ink @ (ItemKind::GlowInkSac | ItemKind::InkSac) => {
            nbt.child_mut(side).insert("has_glowing_text", ink == ItemKind::GlowInkSac)
        }
        dye if let Some(colour) = dye.to_str().strip_suffix("_dye") => {
            nbt.child_mut(side).insert("color", colour)
        }
        // The editor would strip a mapmaker's commands from the text.
        _ if has_commands(nbt.child_mut(side)) => return Err(Refusal::Silent),
        _ => {
            open_editor(actor, click.position, is_front);
            return Ok(());
        }
    };
    if nbt != before {
        actor.pay(click.hand, None);
        store(actor, click.position, nbt);
    }
    Ok(())
}

pub fn write(actor: &mut Actor, position: BlockPos, is_front: bool, lines: &[String; 4]) -> Outcome {
    if actor.world.entity_mut(actor.player).take() != Some(Editing(actor.location.dimension, position)) {
        return Err(Refusal::Silent);
    }
    let mut nbt = editable(actor, position)?;
    let side = nbt.child_mut(side_key(is_front));
    side.insert(
        "messages",
        List::String(lines.iter().map(|line| literal_json(&without_formatting(line))).collect()),
    );
    side.remove("filtered_messages");
    store(actor, position, nbt);
    Ok(())
}

fn editable(actor: &Actor, position: BlockPos) -> Result<Compound, Refusal> {
    let mut nbt = actor.chunks().block_entity(position).cloned().unwrap_or_default();
    if !actor.chunks().block(position).is_in(BlockTag::AllSigns) || nbt.is_set("is_waxed") {
        return Err(Refusal::Silent);
    }
    actor.check_allowed(ActionKind::Place, position)?;
    sign::upgrade(&mut nbt);
    Ok(nbt)
}

fn store(actor: &mut Actor, position: BlockPos, nbt: Compound) {
    actor.set_blocks([(position, Block { state: actor.chunks().block(position), nbt: Some(nbt) })]);
}

fn faces_player(actor: &Actor, position: BlockPos) -> bool {
    let (state, mut middle) = (actor.chunks().block(position), middle_of(position));
    let sixteenths = state.get(PropName::Rotation).and_then(|rotation| rotation.to_u16()).map(usize::from);
    let quarters = Direction::HORIZONTAL.into_iter().position(|side| state.facing() == Some(side));
    let yaw = sixteenths.or(quarters.map(|quarters| quarters * 4)).unwrap_or(0) as f32 * 22.5;
    let front = Location { yaw, pitch: 0.0, ..actor.location }.direction();
    if state.is_in(BlockTag::WallSigns) {
        middle -= front * 0.44;
    }
    (actor.location.position - middle).dot(front) >= 0.0
}

fn has_commands(side: &Compound) -> bool {
    matches!(side.get("messages"), Some(Value::List(List::String(lines))) if lines.iter().any(|line| line.contains("\"clickEvent\"")))
}

fn without_formatting(line: &str) -> String {
    without_colour_codes(line).chars().filter(|&character| is_chat_character(character)).collect()
}
