//! The bodies in a space, and what a line meets. Nothing is loaded for either.

use skyholm_host::player::players_nearby;
use skyholm_world::collision::Hit;

use crate::entities::{body_of, live_in};
use crate::fluids::Fluid;
use crate::prelude::*;

/// No body reaches further than this from its feet, along the ground.
const MAX_REACH: f64 = 2.0;

/// A line through a dimension that exists.
#[derive(Clone, Copy)]
pub struct Ray {
    /// The dimension.
    pub dimension: DimensionId,
    /// Where it starts.
    pub from: DVec3,
    /// Where it ends.
    pub to: DVec3,
}

/// Which blocks stop a ray.
#[derive(Clone, Copy, PartialEq)]
pub enum Shapes {
    /// Those that stop a body.
    Collider,
    /// Those that can be clicked. One that stops no body counts as a whole block.
    Outline,
    /// Those that stop a body, but for glass and bars.
    Visual,
}

/// Which fluids stop a ray.
#[derive(Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "the names are the game's")]
pub enum Fluids {
    None,
    SourceOnly,
    Any,
}

impl Ray {
    /// The first block that it meets.
    pub fn first_block(self, world: &World, shapes: Shapes, fluids: Fluids) -> Option<Hit> {
        let chunks = crate::chunks(world, self.dimension);
        let is_wet = |state| {
            Fluid::of(state)
                .is_some_and(|own| fluids == Fluids::Any || (fluids == Fluids::SourceOnly && own.is_source()))
        };
        let is_whole = |state| is_wet(state) || (shapes == Shapes::Outline && has_only_an_outline(state));
        let mut from = self.from;
        loop {
            let line = self.to - from;
            let hit = collision::cast(chunks, from, line, is_whole)?;
            let state = chunks.block(hit.position);
            if shapes != Shapes::Visual || !is_see_through(state) || is_wet(state) {
                return Some(hit);
            }
            let cell = Aabb::new(middle_of(hit.position) - 0.5, middle_of(hit.position) + 0.5);
            let part = cell.ray_intersection(from, line).map_or(0.0, |own| own[1]) + 1e-4 / line.length();
            from += line * Some(part).filter(|&part| part < 1.0)?;
        }
    }

    /// The first body that it meets of those that pass a test, and where.
    pub fn first_body(self, world: &World, is_wanted: impl Fn(Entity) -> bool) -> Option<(Entity, DVec3)> {
        let (line, space) = (self.to - self.from, Aabb::new(self.from.min(self.to), self.from.max(self.to)));
        let met = near(world, self.dimension, self.from, space).filter_map(|entity| {
            let [part, _] = body_of(world, entity)?.ray_intersection(self.from, line)?;
            (part <= 1.0 && is_wanted(entity)).then_some((entity, part))
        });
        met.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(entity, part)| (entity, self.from + line * part))
    }
}

/// The players and other entities whose feet are nearer to a place than a radius. Spectators and the dead are left out.
pub fn bodies_within(world: &World, at: Location, radius: f64) -> impl Iterator<Item = Entity> {
    let space = Aabb::new(at.position - radius, at.position + radius);
    near(world, at.dimension, at.position, space).filter(move |&entity| {
        world.get::<Location>(entity).is_some_and(|own| own.position.distance(at.position) < radius)
            && crate::has_body(world, entity)
    })
}

/// The players who see a point, and the other entities of the chunks of a space.
fn near(world: &World, dimension: DimensionId, point: DVec3, space: Aabb) -> impl Iterator<Item = Entity> {
    let area = Area::between(
        BlockPos::from_pos(space.min() - MAX_REACH),
        BlockPos::from_pos(space.max() + MAX_REACH),
    );
    players_nearby(world, dimension, BlockPos::from_pos(point)).chain(live_in(world, dimension, area))
}

fn has_only_an_outline(state: BlockState) -> bool {
    use BlockKind::{BubbleColumn, Light, MovingPiston};
    !state.is_air()
        && !state.is_liquid()
        && state.collision_shapes().len() == 0
        && !matches!(state.to_kind(), BubbleColumn | Light | MovingPiston)
}

fn is_see_through(state: BlockState) -> bool {
    let name = state.to_kind().to_str();
    name.ends_with("glass") || name.ends_with("glass_pane") || state.is(BlockKind::IronBars)
}
