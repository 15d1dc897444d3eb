//! Vanilla's predicates on a location, a block and a distance.

use serde_json::Value;
use skyholm_data::tags::Tags;
use skyholm_host::dimension::Dimensions;
use skyholm_host::landmarks::landmarks_near;

use super::items::has_nbt;
use super::json::{agrees, each_key, is_within, name, one_or_many};
use crate::prelude::*;
use crate::{Spot, fluids};

/// How far above a campfire its smoke counts.
const SMOKE_HEIGHT: i32 = 5;

/// What asks about blocks fails where none are loaded.
pub fn is_place(world: &World, predicate: &Value, at: Location) -> bool {
    let loaded = || spot_at(world, at).filter(|spot| spot.chunks().chunk(at.chunk()).is_some());
    each_key(predicate, |key, wanted| match key {
        "position" => is_along_axes(wanted, at.position),
        "dimension" => world.resource::<Dimensions>().find(name(wanted)) == Some(at.dimension),
        "biome" | "biomes" => {
            loaded().is_some_and(|spot| one_or_many(wanted).iter().any(|id| name(id) == spot.biome()))
        }
        "structure" => loaded().is_some_and(|spot| {
            landmarks_near(world, at.dimension, spot.cell, 0).iter().any(|own| own.is(name(wanted)))
        }),
        "smokey" => loaded().is_some_and(|spot| agrees(wanted, is_in_smoke(spot))),
        "light" => loaded().is_some_and(|spot| is_within(&wanted["light"], spot.light().into())),
        "block" => loaded().is_some_and(|spot| is_block(world, wanted, spot.chunks(), spot.cell)),
        "fluid" => loaded().is_some_and(|spot| is_fluid(wanted, spot.block())),
        _ => true,
    })
}

/// `None` if its dimension has gone, or it is outside the world.
pub fn spot_at(world: &World, at: Location) -> Option<Spot<'_>> {
    at.is_valid(world.resource()).then(|| Spot::at(world, at))
}

pub fn is_block(world: &World, predicate: &Value, chunks: &ChunkMap, cell: BlockPos) -> bool {
    let state = chunks.block(cell);
    each_key(predicate, |key, wanted| match key {
        "blocks" => one_or_many(wanted).iter().any(|id| name(id) == state.to_kind().to_str()),
        "tag" => Tags::current().blocks(name(wanted)).any(|kind| kind == state.to_kind()),
        "state" => has_properties(wanted, state),
        "nbt" => has_nbt(world, wanted, chunks.block_entity(cell)),
        _ => true,
    })
}

/// Each property is given a value or a range.
pub fn has_properties(properties: &Value, state: BlockState) -> bool {
    each_key(properties, |key, wanted| {
        PropName::from_str(key).and_then(|key| state.get(key)).is_some_and(|value| match wanted {
            Value::String(wanted) => wanted == value.to_str(),
            Value::Bool(wanted) => value.to_bool() == Some(*wanted),
            range => value.to_u16().is_some_and(|number| is_within(range, number.into())),
        })
    })
}

pub fn is_distance(predicate: &Value, line: DVec3) -> bool {
    is_along_axes(predicate, line.abs())
        && is_within(&predicate["horizontal"], line.x.hypot(line.z))
        && is_within(&predicate["absolute"], line.length())
}

fn is_along_axes(ranges: &Value, point: DVec3) -> bool {
    ["x", "y", "z"].into_iter().zip(point.to_array()).all(|(axis, own)| is_within(&ranges[axis], own))
}

fn is_fluid(predicate: &Value, state: BlockState) -> bool {
    let own = if state.has_fluid() { fluids::name_of(state) } else { "empty" };
    // The block's level is 0 for a source, counts up as the fluid thins, and is 8 or more where it falls.
    let level = if state.is_liquid() { state.number(PropName::Level) } else { 0 };
    each_key(predicate, |key, wanted| match key {
        "fluid" => name(wanted) == own,
        "tag" => name(wanted) == own.trim_start_matches("flowing_"),
        "state" => each_key(wanted, |property, wanted| match property {
            "falling" => own != "empty" && agrees(wanted, level >= 8),
            "level" => level > 0 && is_within(wanted, (if level >= 8 { 8 } else { 8 - level }).into()),
            _ => false,
        }),
        _ => true,
    })
}

fn is_in_smoke(spot: Spot) -> bool {
    let is_fire = |depth| {
        let state = spot.chunks().block(spot.cell.along(Direction::Down, depth));
        state.is_in(BlockTag::Campfires) && state.flag(PropName::Lit)
    };
    // Smoke gets through one solid block, if that lies on the fire.
    let is_solid = |depth| spot.chunks().block(spot.cell.along(Direction::Down, depth)).physics().solid;
    (1..=SMOKE_HEIGHT)
        .find(|&depth| is_fire(depth) || is_solid(depth))
        .is_some_and(|own| is_fire(own) || is_fire(own + 1))
}
