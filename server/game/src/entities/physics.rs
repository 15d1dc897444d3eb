//! How dropped items and orbs fall, slide and float, and how armour stands fall.

use bevy_ecs::prelude::*;
use skyholm_data::{Aabb, BlockKind, BlockPos, BlockStateExt, BlockTag, ChunkPos, DVec3};
use skyholm_host::clock::Clock;
use skyholm_host::dimension::{ChunkAccess, Dimensions};
use skyholm_host::entity::Location;
use skyholm_host::profile::charge_chunk;
use skyholm_world::{ChunkMap, collision};

use super::DroppedItem;
use super::decor::{Decor, STAND_SIZE};
use super::items::perish;
use crate::fluids;
use crate::vitals::VOID_DEPTH;

/// In blocks a tick. It bounds the blocks that one move looks at.
pub const MAX_SPEED: f64 = 10.0;
const SIZE: f64 = 0.25;
const GRAVITY: f64 = 0.04;
const DRAG: f64 = 0.98;
/// Something at rest checks its footing this seldom.
const RESTING_PERIOD: u64 = 4;

/// In blocks a tick.
#[derive(Component)]
pub struct Velocity(pub DVec3);

pub fn move_bodies(
    mut commands: Commands,
    clock: Res<Clock>,
    dimensions: Res<Dimensions>,
    mut bodies: Query<
        (Entity, &mut Location, &mut Velocity, Option<&DroppedItem>, Option<&Decor>),
        (Without<super::body::Active>, Without<crate::mobs::Mob>),
    >,
) {
    for (entity, mut location, mut velocity, item, stand) in &mut bodies {
        if velocity.0 == DVec3::ZERO
            && !(clock.tick + u64::from(entity.index())).is_multiple_of(RESTING_PERIOD)
        {
            continue;
        }
        let _charge = charge_chunk(location.dimension, location.chunk());
        let (chunks, mut position) = (dimensions[location.dimension].chunks(), location.position);
        let advance = if stand.is_some() { fall } else { step };
        advance(chunks, &mut position, &mut velocity.0);
        location.set_if_neq(Location { position, ..*location });

        let inside = chunks.block(BlockPos::from_pos(position));
        let burns = (inside.to_kind() == BlockKind::Lava || inside.is_in(BlockTag::Fire))
            && !item.is_some_and(|item| item.stack.item.fireproof());
        if (stand.is_none() && (burns || inside.to_kind() == BlockKind::Cactus))
            || position.y < f64::from(chunks.kind().min_y() - VOID_DEPTH)
        {
            commands.add(move |world: &mut World| _ = perish(world, entity));
        }
    }
}

/// A stand that was put inside blocks stays there, since builders do that on purpose.
fn fall(chunks: &ChunkMap, position: &mut DVec3, velocity: &mut DVec3) {
    let wanted = DVec3::Y * (velocity.y.min(MAX_SPEED) - 2.0 * GRAVITY) * DRAG;
    let moved = collision::slide(chunks, Aabb::from_bottom_size(*position, STAND_SIZE), wanted);
    *position += moved;
    *velocity = if moved == wanted { wanted } else { DVec3::ZERO };
}

fn step(chunks: &ChunkMap, position: &mut DVec3, velocity: &mut DVec3) {
    let body = Aabb::from_bottom_size(*position, DVec3::splat(SIZE));
    if !collision::is_clear(chunks, body) {
        // A block was put on it, so it rises until it is free.
        (position.y, *velocity) = (position.y + 0.1, DVec3::Y * GRAVITY);
        return;
    }
    *velocity += fluids::current(chunks, *position);
    if fluids::surface(chunks, BlockPos::from_pos(*position + DVec3::Y * 0.1))
        .is_some_and(|surface| surface > position.y + 0.12)
    {
        *velocity = DVec3::new(velocity.x * 0.95, (velocity.y * 0.9 + 0.005).min(0.06), velocity.z * 0.95);
    } else {
        velocity.y -= GRAVITY;
    }
    *velocity = velocity.clamp_length_max(MAX_SPEED);
    // It may only go where it can be saved.
    if chunks.check_chunk(ChunkPos::from_pos(*position + *velocity)).is_err() {
        *velocity *= DVec3::Y;
    }
    let moved = collision::slide(chunks, body, *velocity);
    if chunks.check_chunk(ChunkPos::from_pos(*position + moved)).is_ok() {
        *position += moved;
    }
    let grip = match chunks.block(BlockPos::from_pos(*position - DVec3::Y * 0.5)).to_kind() {
        _ if moved.y <= velocity.y => 1.0,
        BlockKind::Ice | BlockKind::PackedIce | BlockKind::BlueIce => 0.98,
        _ => 0.6,
    };
    let unblocked =
        DVec3::select(moved.cmpeq(*velocity), *velocity, DVec3::ZERO) * DVec3::new(grip, 1.0, grip) * DRAG;
    *velocity = if grip < 1.0 && unblocked.length_squared() < 1e-5 { DVec3::ZERO } else { unblocked };
}
