//! Conditions on an actor and a target.

use skyholm_game::commands::owner_of;
use skyholm_game::senses::{self, Fluids, Shapes, chain_under};

use super::ray::read_stoppers;
use super::{asks, choice_or, look, looking, measures, needed};
use crate::prelude::*;

pub(super) fn register(types: &mut Types) {
    types.condition("actor_condition", |fields| of_each(fields, |holds, pair| holds(pair.actor)));
    types.condition("target_condition", |fields| of_each(fields, |holds, pair| holds(pair.target)));
    types
        .condition("either", |fields| of_each(fields, |holds, pair| holds(pair.actor) || holds(pair.target)));
    types.condition("both", |fields| of_each(fields, |holds, pair| holds(pair.actor) && holds(pair.target)));
    types.condition::<Pair>("invert", |fields| {
        let condition = needed(fields, "condition")?;
        asks(move |world, &pair| condition.holds(world, &swapped(pair)))
    });
    types.condition::<Pair>("undirected", |fields| {
        let condition = needed(fields, "condition")?;
        asks(move |world, &pair| {
            looking(|| [pair, swapped(pair)].iter().any(|own| look(1) && condition.holds(world, own)))
        })
    });
    types.condition("distance", |fields| {
        measures(fields, |world, pair: &Pair| {
            let (from, to) = (world.get::<Location>(pair.actor)?, world.get::<Location>(pair.target)?);
            Some(if from.dimension == to.dimension {
                from.position.distance(to.position)
            } else {
                f64::INFINITY
            })
        })
    });
    types.condition("can_see", |fields| {
        let (shapes, fluids) = read_stoppers(fields, Shapes::Visual, Fluids::None)?;
        asks(move |world, pair: &Pair| senses::has_line_with(world, pair.actor, pair.target, shapes, fluids))
    });
    types.condition("owner", |_| {
        is(|world, actor, target| senses::is_pet(world, target) && owner_of(world, target) == Some(actor))
    });
    types.condition("attack_target", |_| {
        is(|world, actor, target| senses::target_of(world, actor) == Some(target))
    });
    types.condition("attacker", |_| is(|world, actor, target| senses::was_struck_by(world, target, actor)));
    types
        .condition("riding", |_| is(|world, actor, target| chain_under(world, actor).next() == Some(target)));
    types.condition("riding_root", |_| {
        is(|world, actor, target| chain_under(world, actor).last().unwrap_or(actor) == target)
    });
    types.condition("riding_recursive", |_| {
        is(|world, actor, target| chain_under(world, actor).any(|own| own == target))
    });
    types.condition("relative_rotation", read_rotation);
}

pub(crate) fn swapped(pair: Pair) -> Pair {
    Pair { actor: pair.target, target: pair.actor }
}

fn is(test: fn(&World, Entity, Entity) -> bool) -> Option<Condition<Pair>> {
    asks(move |world, pair: &Pair| test(world, pair.actor, pair.target))
}

fn of_each(fields: Fields, test: fn(&dyn Fn(Entity) -> bool, Pair) -> bool) -> Option<Condition<Pair>> {
    let condition = needed(fields, "condition")?;
    asks(move |world, &pair| looking(|| test(&|entity| look(1) && condition.holds(world, &entity), pair)))
}

/// It compares the cosine of the angle between the ways that the two face.
fn read_rotation(fields: Fields) -> Option<Condition<Pair>> {
    type Facing = fn(&World, Entity) -> Option<DVec3>;
    let (head, body): (Facing, Facing) =
        (|world, entity| world.get(entity).map(Location::direction), senses::look_of_body);
    let parts = [("head", head), ("body", body)];
    let of_actor = choice_or(fields, "actor_rotation", &parts, head)?;
    let of_target = choice_or(fields, "target_rotation", &parts, body)?;
    let mut axes = if fields.get("axes").exists() { DVec3::ZERO } else { DVec3::ONE };
    for axis in fields.field("axes").each() {
        axes[axis.choice(&[("x", 0), ("y", 1), ("z", 2)])?] = 1.0;
    }
    measures(fields, move |world, pair: &Pair| {
        let (one, other) = (of_actor(world, pair.actor)? * axes, of_target(world, pair.target)? * axes);
        Some(one.try_normalize()?.dot(other.try_normalize()?))
    })
}
