//! Spawn eggs, and the chicks that a thrown egg may hatch.

use skyholm_data::full_id;
use skyholm_net::intent::BlockClick;

use super::{SpawnError, SpawnReason, registry, spawn_mob};
use crate::prelude::*;

pub const BABY_AGE: i32 = -24_000;

/// The mob that an item is the spawn egg of.
pub fn mob_of(stack: &ItemStack) -> Option<&'static str> {
    acts_as(stack).to_str().strip_suffix("_spawn_egg")
}

/// A click on a block. `None` if the hand holds no spawn egg.
pub fn use_egg(actor: &mut Actor, click: &BlockClick) -> Option<Outcome> {
    let stack = actor.held(click.hand).filter(|held| mob_of(held).is_some())?.clone();
    let (id, nbt) = contents(actor.world, &stack, actor.is_game_master())?;
    let clicked = actor.chunks().block(click.position);
    let is_solid = clicked.collision_shapes().len() > 0 && !clicked.is(BlockKind::Spawner);
    let cell = if is_solid { click.position.step(click.face) } else { click.position };
    let used = actor.check_allowed(ActionKind::Place, cell).and_then(|()| {
        if clicked.is(BlockKind::Spawner) {
            let mut own = actor.chunks().block_entity(cell).cloned().unwrap_or_default();
            own.remove("SpawnPotentials");
            own.extend(compound! {
                "id" => "minecraft:mob_spawner", "SpawnData" => compound! { "entity" => compound! { "id" => full_id(&id) } },
            });
            actor.on_land(|land| land.set_quietly(cell, Block { state: clicked, nbt: Some(own) }));
            return Ok(());
        }
        actor.on_land(|land| hatch_in(land, &id, nbt, cell)).map_err(|error| error.to_string().into())
    });
    Some(used.map(|()| actor.pay(click.hand, None)))
}

/// Says whether a mob came of it. `None` if the item is no spawn egg.
pub fn dispense_egg(land: &mut Land, stack: &ItemStack, cell: BlockPos) -> Option<bool> {
    let (id, nbt) = contents(land.world, stack, false)?;
    Some(hatch_in(land, &id, nbt, cell).is_ok())
}

/// One thrown egg in 8 gives a chick, and one of those in 32 gives four.
pub fn hatch(land: &mut Land, cause: Cause, point: DVec3) -> Option<()> {
    (land.one_in(8) && land.allows(cause, ActionKind::Place, BlockPos::from_pos(point))).then_some(())?;
    let at = Location { dimension: land.dimension, position: point, yaw: 0.0, pitch: 0.0 };
    for _ in 0..if land.one_in(32) { 4 } else { 1 } {
        spawn_mob(land.world, "chicken", at, compound! { "Age" => BABY_AGE }, SpawnReason::Breeding).ok()?;
    }
    Some(())
}

/// Anyone in creative mode can forge an egg, so only an operator's may bring riders, which could be anything.
fn contents(world: &World, stack: &ItemStack, is_trusted: bool) -> Option<(String, Compound)> {
    let usual = mob_of(stack)?;
    let mut nbt = stack.nbt.as_ref().and_then(|tag| tag.child("EntityTag")).cloned().unwrap_or_default();
    let id = nbt.string("id").filter(|id| registry::named(world, id).is_some()).unwrap_or(usual).to_owned();
    nbt.retain(|key, _| is_trusted || key != "Passengers");
    nbt.extend(stack.custom_name().map(|name| ("CustomName".to_owned(), name.into())));
    Some((id, nbt))
}

fn hatch_in(land: &mut Land, id: &str, nbt: Compound, cell: BlockPos) -> Result<(), SpawnError> {
    let mut at = Location::at_block(land.dimension, cell, land.rng().gen_range(-180.0..180.0));
    // A fence reaches into the cell above it.
    at.position.y +=
        land.block(cell.down()).collision_shapes().map(|shape| shape.max().y - 1.0).fold(0.0, f64::max);
    spawn_mob(land.world, id, at, nbt, SpawnReason::SpawnEgg).map(drop)
}
