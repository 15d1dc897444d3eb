//! The End: opening its portal with eyes, the platform of arrival, and the way home. There is no dragon.

use skyholm_host::arrival::{spawn_arrival, with_footing};
use skyholm_host::player::{Player, tell};
use skyholm_host::when_loaded;
use skyholm_net::intent::BlockClick;
use skyholm_world::chunk::Heightmap;

use super::{construct, deliver, dimension_of};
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
    let is_player = world.get::<Player>(entity).is_some();
    if chunks(world, from.dimension).kind() == DimensionKind::End {
        match is_player {
            true => vitals::send_home(world, entity),
            false => with_footing(world, spawn_arrival(world), move |world, to| {
                _ = deliver(world, entity, from.dimension, to)
            }),
        }
        return Some(());
    }
    let end = dimension_of(world, DimensionKind::End)?;
    when_loaded(world, end, Area::between(BlockPos::default(), PLATFORM).grown(20), None, move |world| {
        let is_ready = Land::run(world, end, |land| {
            light_exit(land);
            let cells = (-1..3).flat_map(|rise| layer(PLATFORM.along(Direction::Up, rise), 2));
            let platform: Vec<_> = cells
                .map(|at| (at, if at.y < PLATFORM.y { BlockState::OBSIDIAN } else { BlockState::AIR }))
                .collect();
            construct(land, Cause::Surroundings, &platform).is_some()
                || land.block(PLATFORM.down()).physics().solid
        });
        match is_ready {
            true => _ = deliver(world, entity, from.dimension, Location::at_block(end, PLATFORM, 90.0)),
            false => tell(world, entity, "The End has no platform, and its place cannot be changed"),
        }
    });
    Some(())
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

/// Builds the fountain of bedrock at the middle, or lights the one that is there.
fn light_exit(land: &mut Land) -> Option<()> {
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
    let middle = BlockPos::new(0, pillar.last().unwrap_or(if top > 0 { top } else { EXIT_Y }).max(1), 0);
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
