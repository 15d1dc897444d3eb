//! Boats. An empty one drifts by the server's rules. One that is steered goes where its client says, within limits.

use skyholm_data::ChunkPos;
use skyholm_data::protocol::{Encode, Packet, packet_id};
use skyholm_host::clock::Clock;
use skyholm_host::entity::{FieldType, Metadata, riders_of};

use super::{get_off, kind_of, upkeep};
use crate::entities::{self, Body};
use crate::fluids;
use crate::hands::aim;
use crate::places::{chunks, send};
use crate::prelude::*;

/// In the order of their ids.
pub const WOODS: [&str; 9] =
    ["oak", "spruce", "birch", "jungle", "acacia", "cherry", "dark_oak", "mangrove", "bamboo"];
const SIZE: DVec3 = DVec3::new(1.375, 0.5625, 1.375);
/// How deep it lies in the water.
const DRAUGHT: f64 = 0.37;
/// In blocks. Blue ice gives under four.
const MAX_STEERED_PER_TICK: f64 = 10.0;
const MAX_FLOATING_MOVES: u32 = 80;
const OAR_FIELDS: [u8; 2] = [12, 13];

#[derive(Clone, Copy, Default, Component)]
struct Steering {
    tick: u64,
    /// How far it has gone in that tick.
    distance: f64,
    floating_count: u32,
}

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::VEHICLE_MOVE_S2C)]
struct PutBackS2c(DVec3, [f32; 2]);

pub fn wood_of(nbt: &Compound) -> usize {
    WOODS.iter().position(|&wood| nbt.string("Type") == Some(wood)).unwrap_or(0)
}

/// Puts a boat where a player looks. `None` if they hold none.
pub fn place(actor: &mut Actor, hand: Hand) -> Option<()> {
    let stack = actor
        .held(hand)
        .filter(|&held| super::entity_of(acts_as(held)).is_some_and(|own| own.0.ends_with("boat")))?
        .clone();
    let (point, cause, yaw) = (aim(actor, |_| true)?.point, Cause::Player(actor.player), actor.location.yaw);
    (actor.mode != GameMode::Adventure
        && collision::is_clear(actor.chunks(), Aabb::from_bottom_size(point, SIZE)))
    .then_some(())?;
    actor.on_land(|land| super::place(land, cause, &stack, point, yaw)).map(|_| actor.pay(hand, None))
}

pub fn tick(land: &mut Land, body: &mut Body) -> Option<()> {
    upkeep(land, body)?;
    if riders_of(land.world, body.entity).into_iter().any(|rider| land.is_player(rider)) {
        body.velocity = DVec3::ZERO;
        return Some(());
    }
    row(land.world, body.entity, [false; 2]);
    let cell = BlockPos::from_pos(body.position);
    let surface = fluids::surface(land.chunks(), cell.up()).or_else(|| fluids::surface(land.chunks(), cell));
    match surface.filter(|&surface| surface > body.position.y) {
        Some(surface) => body.velocity.y = ((surface - DRAUGHT - body.position.y) * 0.25).clamp(-0.1, 0.1),
        None => body.pull(land, 0.04),
    }
    body.velocity += fluids::current(land.chunks(), body.position);
    let grip = if body.slide(land) && !land.block(cell.down()).to_kind().to_str().ends_with("ice") {
        0.6
    } else {
        0.9
    };
    body.velocity *= DVec3::new(grip, 1.0, grip);
    if body.velocity.length_squared() < 1e-8 {
        body.velocity = DVec3::ZERO;
    }
    Some(())
}

pub(super) fn row(world: &mut World, boat: Entity, oars: [bool; 2]) {
    let is_boat = kind_of(world, boat).is_some_and(|kind| kind.ends_with("boat"));
    if let Some(mut metadata) = world.get_mut::<Metadata>(boat).filter(|_| is_boat) {
        OAR_FIELDS
            .into_iter()
            .zip(oars)
            .for_each(|(field, is_moving)| metadata.set(field, FieldType::Bool, is_moving));
    }
}

pub(super) fn steer(world: &mut World, player: Entity, boat: Entity, to: DVec3, yaw: f32) -> Option<()> {
    kind_of(world, boat).filter(|kind| kind.ends_with("boat"))?;
    let (from, body, tick) =
        (*world.get::<Location>(boat)?, entities::body_of(world, boat)?, world.resource::<Clock>().tick);
    let (before, moved, chunks) = (
        world.get::<Steering>(boat).copied().unwrap_or_default(),
        to - from.position,
        chunks(world, from.dimension),
    );
    let distance = moved.length() + if before.tick == tick { before.distance } else { 0.0 };
    let is_possible = distance <= MAX_STEERED_PER_TICK
        && chunks.check_chunk(ChunkPos::from_pos(to)).is_ok()
        && collision::slide(chunks, body, moved).distance_squared(moved) <= 0.0625;
    if !is_possible {
        send(world, player, &PutBackS2c(from.position, [from.yaw, 0.0]));
        return None;
    }
    let around = Area::between(BlockPos::from_pos(body.min() - 0.6), BlockPos::from_pos(body.max()));
    let is_floating = moved.y > -0.03125 && around.positions().all(|cell| chunks.block(cell).is_air());
    let floating_count = if is_floating { before.floating_count + 1 } else { 0 };
    world.entity_mut(boat).insert((
        Steering { tick, distance, floating_count },
        Location { position: to, yaw: yaw % 360.0, ..from },
    ));
    (floating_count > MAX_FLOATING_MOVES).then(|| get_off(world, player))?
}
