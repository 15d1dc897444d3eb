//! The End: opening its portal with eyes, the platform of arrival, gateways and the way home. There is no dragon.

use skyholm_host::arrival::{Arrival, footing_at, spawn_arrival, with_footing};
use skyholm_host::player::{Player, tell};
use skyholm_host::when_loaded;
use skyholm_net::intent::BlockClick;
use skyholm_world::chunk::Heightmap;

use super::{PortalLinks, construct, deliver, dimension_of, exists};
use crate::places::chunks;
use crate::prelude::*;
use crate::vitals;

/// Where feet arrive.
const PLATFORM: BlockPos = BlockPos::new(100, 49, 0);
/// The height of the exit where there is no ground.
const EXIT_Y: i32 = 64;
const PILLAR_HEIGHT: i32 = 4;

/// `None` unless an eye is held to an empty frame.
pub fn insert_eye(actor: &mut Actor, click: &BlockClick) -> Option<Outcome> {
    let (position, frame) = (click.position, actor.chunks().block(click.position));
    (acts_as(actor.held(click.hand)) == ItemKind::EnderEye
        && frame.get(PropName::Eye) == Some(PropValue::False))
    .then_some(())?;
    let (inward, cause) = (frame.facing()?, Cause::Player(actor.player));
    Some(actor.check_allowed(ActionKind::Place, position).map(|()| {
        actor.pay(click.hand, None);
        actor.on_land(|land| {
            land.set(position, frame.with_flag(PropName::Eye, true));
            land.effect(position, Effect::EyePlaced, 0);
            let mut middles =
                (-1..=1).map(|offset| position.along(inward, 2).along(inward.clockwise(), offset));
            if let Some(middle) = middles.find(|&middle| is_ringed(land, middle)) {
                let pool: Vec<_> = layer(middle, 1).map(|at| (at, BlockState::END_PORTAL)).collect();
                construct(land, cause, &pool).inspect(|()| land.effect(middle, Effect::EndPortalOpen, 0));
            }
        });
    }))
}

pub(super) fn travel(world: &mut World, entity: Entity, from: Location) -> Option<()> {
    let linked = PortalLinks::of(world).end.get(&from.dimension).copied().filter(|&id| exists(world, id));
    if chunks(world, from.dimension).kind() != DimensionKind::End {
        let end = linked.or_else(|| dimension_of(world, DimensionKind::End))?;
        enter_end(world, entity, from.dimension, end);
    } else if let Some((home, landing)) = linked.and_then(|id| Some((id, landing_in(world, id)?))) {
        set_down(world, entity, from.dimension, Location::at_block(home, landing, from.yaw).into());
    } else if world.get::<Player>(entity).is_some() {
        vitals::send_home(world, entity);
    } else {
        set_down(world, entity, from.dimension, spawn_arrival(world));
    }
    Some(())
}

/// Takes an entity to the exit that the gateway in a cell names. One that names none leads to the End's landing.
pub fn pass_gateway(world: &mut World, entity: Entity, dimension: DimensionId, cell: BlockPos) -> Option<()> {
    let from = *world.get::<Location>(entity).filter(|at| at.dimension == dimension)?;
    let chunks = chunks(world, dimension);
    let exit = chunks.block_entity(cell).and_then(|nbt| nbt.child("ExitPortal"));
    match exit.and_then(|own| Some(BlockPos::new(own.int("X")?, own.int("Y")?, own.int("Z")?))) {
        Some(exit) => {
            set_down(world, entity, dimension, Location::at_block(dimension, exit, from.yaw).into())
        }
        None if chunks.kind() == DimensionKind::End => enter_end(world, entity, dimension, dimension),
        None => return None,
    }
    Some(())
}

fn landing_in(world: &World, dimension: DimensionId) -> Option<BlockPos> {
    PortalLinks::of(world).landings.get(&dimension).copied()
}

fn set_down(world: &mut World, entity: Entity, from: DimensionId, place: Arrival) {
    let place = if world.get::<Player>(entity).is_some() { place.never_in_void() } else { place };
    if place.is_valid(world.resource()) {
        with_footing(world, place, move |world, to| _ = deliver(world, entity, from, to));
    }
}

fn enter_end(world: &mut World, entity: Entity, from: DimensionId, end: DimensionId) {
    let landing = landing_in(world, end);
    let feet = landing.unwrap_or(PLATFORM);
    when_loaded(world, end, Area::between(BlockPos::default(), feet).grown(20), None, move |world| {
        let is_ready = Land::run(world, end, |land| {
            light_exit(land, landing.map(|own| own.y));
            let cells = (-1..3).flat_map(|rise| layer(feet.along(Direction::Up, rise), 2));
            let platform: Vec<_> = cells
                .map(|at| (at, if at.y < feet.y { BlockState::OBSIDIAN } else { BlockState::AIR }))
                .collect();
            (landing.is_some() && footing_at(land.chunks(), feet).is_some())
                || construct(land, Cause::Surroundings, &platform).is_some()
                || land.block(feet.down()).physics().solid
        });
        match is_ready {
            true => _ = deliver(world, entity, from, Location::at_block(end, feet, 90.0)),
            false => tell(world, entity, "The End has no platform, and its place cannot be changed"),
        }
    });
}

fn layer(middle: BlockPos, radius: i32) -> impl Iterator<Item = BlockPos> {
    Area::between(middle - BlockPos::new(radius, 0, radius), middle + BlockPos::new(radius, 0, radius))
        .positions()
}

/// Whether twelve frames with eyes face a block.
fn is_ringed(land: &Land, middle: BlockPos) -> bool {
    Direction::HORIZONTAL.into_iter().all(|side| {
        let wanted = BlockState::END_PORTAL_FRAME.with_flag(PropName::Eye, true).with_facing(side.opposite());
        (-1..=1).all(|offset| land.block(middle.along(side, 2).along(side.clockwise(), offset)) == wanted)
    })
}

/// Builds the fountain of bedrock at the middle, or lights the one that is there. With no `y` it is on the ground.
fn light_exit(land: &mut Land, y: Option<i32>) -> Option<()> {
    let beside_pillar = Area::between([1, 0, 0].into(), [1, 255, 0].into());
    land.chunks()
        .find(beside_pillar, |state| state.is(BlockKind::EndPortal))
        .next()
        .is_none()
        .then_some(())?;
    let top =
        land.chunks().chunk(BlockPos::default().to_chunk_pos())?.height(Heightmap::MotionBlocking, 0, 0);
    let pillar = (0..top)
        .rev()
        .filter(|&y| land.block([0, y, 0].into()).is(BlockKind::Bedrock))
        .take(PILLAR_HEIGHT as usize);
    let y = y.or(pillar.last()).unwrap_or(if top > 0 { top } else { EXIT_Y });
    let middle = BlockPos::new(0, y.max(1), 0);
    for at in (-1..PILLAR_HEIGHT).flat_map(|rise| layer(middle.along(Direction::Up, rise), 3)) {
        let state = match (at.y - middle.y, at.x * at.x + at.z * at.z) {
            (_, 0) | (-1, ..=6) | (0, 7..=12) => BlockState::BEDROCK,
            (0, ..=6) => BlockState::END_PORTAL,
            _ => continue,
        };
        construct(land, Cause::Surroundings, &[(at, state)]);
    }
    Some(())
}
