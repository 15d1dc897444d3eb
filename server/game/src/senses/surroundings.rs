//! What a body stands on, in and under.

use skyholm_host::dimension::Dimensions;
use skyholm_host::entity::Riding;

use super::{eyes, space};
use crate::entities::saved;
use crate::fluids::Fluid;
use crate::prelude::*;
use crate::vitals::{Vitals, is_grounded};
use crate::{Spot, sees_sky, weather};

/// A box is this much smaller than its body, so that it is not in the blocks that it only touches.
const SKIN: f64 = 0.001;
/// A wall this near a body counts as touched.
const WALL_GAP: f64 = 0.02;
const NETHER_GLOW: f32 = 0.1;

/// The blocks that a box reaches into.
pub fn cells_of(space: Aabb) -> Area {
    Area::between(BlockPos::from_pos(space.min() + SKIN), BlockPos::from_pos(space.max() - SKIN))
}

/// Whether an entity of any kind stands on something.
pub fn is_on_ground(world: &World, entity: Entity) -> bool {
    if world.get::<Vitals>(entity).is_some() {
        return is_grounded(world, entity);
    }
    saved(world, entity).is_set("inGround") || is_blocked(world, entity, DVec3::NEG_Y * WALL_GAP)
}

/// Whether a wall is right beside a body. A client does not say when it walks into one.
pub fn touches_wall(world: &World, entity: Entity) -> bool {
    Direction::HORIZONTAL.into_iter().any(|side| is_blocked(world, entity, side.vector() * WALL_GAP))
}

/// Whether a body's feet are in a block that can be climbed.
pub fn is_on_ladder(world: &World, entity: Entity) -> bool {
    spot_of(world, entity).is_some_and(|spot| spot.block().is_in(BlockTag::Climbable))
}

/// Whether the sky is open above a body. One in a boat is looked at a block higher.
pub fn is_under_sky(world: &World, entity: Entity) -> bool {
    let seat = world.get::<Riding>(entity).and_then(|seat| world.get::<EntityKind>(seat.0));
    let lift = if seat.is_some_and(|kind| kind.0.ends_with("boat")) { 1.5 } else { 0.5 };
    world.get::<Location>(entity).is_some_and(|&at| {
        let chunks = Spot::at(world, at).chunks();
        chunks.kind().has_sky_light() && sees_sky(chunks, BlockPos::from_pos(at.position + DVec3::Y * lift))
    })
}

/// Whether rain falls on a body's feet or head.
pub fn is_rained_on(world: &World, entity: Entity) -> bool {
    spot_of(world, entity).filter(|spot| spot.is_raining()).is_some_and(|spot| {
        let head = space(world, entity).map_or(spot.cell.y, |body| body.max().y.floor() as i32);
        [spot.cell.y, head]
            .into_iter()
            .any(|y| weather::rains_at(world, spot.chunks(), BlockPos { y, ..spot.cell }))
    })
}

/// Whether the sun is up and no storm hides it. It never is where time stands still.
pub fn is_day(world: &World, dimension: DimensionId) -> bool {
    world.resource::<Dimensions>()[dimension].rules().fixed_time.is_none()
        && crate::chunks(world, dimension).kind().has_sky_light()
        && weather::darkness_in(world, dimension) < 4
}

/// How bright it looks where a body's eyes are, from 0 to 1.
pub fn brightness_at_eyes(world: &World, entity: Entity) -> Option<f32> {
    let spot = Spot { cell: BlockPos::from_pos(eyes(world, entity)?), ..spot_of(world, entity)? };
    let light = f32::from(spot.light()) / 15.0;
    let glow = if spot.chunks().kind() == DimensionKind::Nether { NETHER_GLOW } else { 0.0 };
    Some(glow + (1.0 - glow) * light / (4.0 - 3.0 * light))
}

/// The fluid that a body's eyes are under.
pub fn fluid_at_eyes(world: &World, entity: Entity) -> Option<Fluid> {
    let point = eyes(world, entity)? - DVec3::Y / 9.0;
    let (fluid, surface) = Fluid::surface_in(spot_of(world, entity)?.chunks(), BlockPos::from_pos(point))?;
    (surface > point.y).then_some(fluid)
}

/// How many blocks of the fluids that pass a test stand above a body's feet, among those that it touches.
pub fn depth_in(world: &World, entity: Entity, is_wanted: impl Fn(Fluid) -> bool) -> f64 {
    let Some((spot, body)) = spot_of(world, entity).zip(space(world, entity)) else { return 0.0 };
    let chunks = spot.chunks();
    let surfaces = cells_of(body).positions().filter_map(|cell| Fluid::surface_in(chunks, cell));
    surfaces.filter(|own| is_wanted(own.0)).map(|own| own.1 - body.min().y - SKIN).fold(0.0, f64::max)
}

fn spot_of(world: &World, entity: Entity) -> Option<Spot<'_>> {
    Some(Spot::at(world, *world.get(entity)?))
}

fn is_blocked(world: &World, entity: Entity, step: DVec3) -> bool {
    let body = spot_of(world, entity).zip(space(world, entity));
    body.is_some_and(|(spot, body)| !collision::is_clear(spot.chunks(), body + step))
}
