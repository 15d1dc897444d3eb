//! Conditions on where an entity is, and on the blocks, the sky and the hour there.

use skyholm_game::senses::{self, cells_of, space};
use skyholm_game::{DAY, Spot, chunks};
use skyholm_world::{Area, collision};

use super::block::count;
use super::block_state::needs_only_state;
use super::body::is;
use super::{Comparison, Shape, asks, look, looking, measures, needed};
use crate::prelude::*;

/// The radius of a search that the blocks' states decide, which passes over most sections.
const MAX_RADIUS: i32 = 32;
/// The radius of one that has to look at every block.
const MAX_SLOW_RADIUS: i32 = 16;
/// How many of its own sizes a `block_collision` may be from its entity.
const MAX_COLLISION_OFFSET: f64 = 256.0;
const NIGHTFALL: i64 = 13_000;

pub(super) fn register(types: &mut Types) {
    types.condition::<Entity>("daytime", |_| asks(|world, _| time_of_day(world) < NIGHTFALL));
    types.condition::<Entity>("time_of_day", |fields| {
        measures(fields, |world, _| Some(time_of_day(world) as f64))
    });
    types.condition("brightness", |fields| {
        measures(fields, |world, &entity| senses::brightness_at_eyes(world, entity))
    });
    types.condition("exposed_to_sky", |_| is(senses::is_under_sky));
    types.condition("exposed_to_sun", |_| is(is_in_sunlight));
    types.condition("in_rain", |_| is(senses::is_rained_on));
    types.condition("collided_horizontally", |_| is(senses::touches_wall));
    types.condition::<Entity>("dimension", |fields| {
        let id = fields.required("dimension")?.id()?;
        asks(move |world, &entity| {
            world
                .get::<Location>(entity)
                .is_some_and(|&at| Spot::at(world, at).dimension_name() == short_id(&id))
        })
    });
    types.condition::<Entity>("on_block", |fields| {
        let condition = fields.condition("block_condition");
        asks(move |world, &entity| {
            let under = |at: &Location| BlockAt {
                dimension: at.dimension,
                position: BlockPos::from_pos(at.position - DVec3::Y * 0.5000001),
            };
            world.get(entity).is_some_and(|at| condition.holds(world, &under(at)))
                && senses::is_on_ground(world, entity)
        })
    });
    types.condition::<Entity>("in_block", |fields| {
        let condition = needed(fields, "block_condition")?;
        asks(move |world, &entity| block_of(world, entity).is_some_and(|at| condition.holds(world, &at)))
    });
    types.condition::<Entity>("in_block_anywhere", |fields| {
        let condition = needed(fields, "block_condition")?;
        let comparison = Comparison::AT_LEAST_ONE.changed_by(fields)?;
        asks(move |world, &entity| {
            block_of(world, entity).zip(space(world, entity)).is_some_and(|(at, body)| {
                count(world, at.dimension, cells_of(body).positions(), &condition, comparison)
            })
        })
    });
    types.condition("block_collision", read_collision).condition("block_in_radius", read_radius);
}

/// The block that an entity's feet are in.
pub(crate) fn block_of(world: &World, entity: Entity) -> Option<BlockAt> {
    let at = world.get::<Location>(entity)?;
    Some(BlockAt { dimension: at.dimension, position: BlockPos::from_pos(at.position) })
}

fn time_of_day(world: &World) -> i64 {
    world.resource::<Level>().day_time().rem_euclid(DAY)
}

fn is_in_sunlight(world: &World, entity: Entity) -> bool {
    world.get::<Location>(entity).is_some_and(|at| senses::is_day(world, at.dimension))
        && senses::is_under_sky(world, entity)
        && senses::brightness_at_eyes(world, entity) > Some(0.5)
        && !senses::is_rained_on(world, entity)
}

fn read_collision(fields: Fields) -> Option<Condition<Entity>> {
    let condition = fields.condition("block_condition");
    let part = |key| fields.number_or(key, 0.0).clamp(-MAX_COLLISION_OFFSET, MAX_COLLISION_OFFSET);
    let offset = DVec3::from_array(["offset_x", "offset_y", "offset_z"].map(part));
    asks(move |world, &entity| {
        block_of(world, entity).zip(space(world, entity)).is_some_and(|(at, body)| {
            let moved = body + offset * (body.max() - body.min());
            if condition.is_given() {
                count(world, at.dimension, cells_of(moved).positions(), &condition, Comparison::AT_LEAST_ONE)
            } else {
                !collision::is_clear(chunks(world, at.dimension), moved)
            }
        })
    })
}

fn read_radius(fields: Fields) -> Option<Condition<Entity>> {
    let (field, shape) = (fields.required("block_condition")?, Shape::read(fields)?);
    let comparison = Comparison::AT_LEAST_ONE.changed_by(fields)?;
    if !needs_only_state(field.json()?) {
        let (radius, condition) =
            (fields.require("radius").clamped(0..=MAX_SLOW_RADIUS)?, field.as_condition());
        return asks(move |world, &entity| {
            block_of(world, entity).is_some_and(|at| {
                count(world, at.dimension, shape.cells(at.position, radius), &condition, comparison)
            })
        });
    }
    let (radius, condition) =
        (fields.require("radius").clamped(0..=MAX_RADIUS)?, field.as_condition::<BlockState>());
    asks(move |world, &entity| {
        block_of(world, entity).is_some_and(|at| {
            let test = |state| look(1) && condition.holds(world, &state);
            let found = chunks(world, at.dimension).find(Area::around(at.position, radius), test);
            looking(|| {
                look(1) && comparison.counts(found.filter(|&cell| shape.contains(at.position, radius, cell)))
            })
        })
    })
}
