//! Actions of an actor on a target, and on those who ride or are ridden.

use skyholm_game::commands::{ride, stop_riding};
use skyholm_game::senses::{self, chain_under, passengers};

use super::{does, may, may_hurt, needed};
use crate::conditions::swapped;
use crate::prelude::*;

pub(super) fn register(types: &mut Types) {
    types.action("actor_action", |fields| {
        let action = needed(fields, "action")?;
        does(move |world, pair: &Pair| action.run(world, &pair.actor))
    });
    types.action("target_action", |fields| {
        let action = needed(fields, "action")?;
        does(move |world, pair: &Pair| action.run(world, &pair.target))
    });
    types.action::<Pair>("invert", |fields| {
        let action = needed(fields, "action")?;
        does(move |world, &pair| action.run(world, &swapped(pair)))
    });
    types.action("mount", |_| {
        does(|world, &Pair { actor, target }| {
            (may(world, ActionKind::Use, target) && may(world, ActionKind::Take, actor))
                .then(|| ride(world, actor, target))
        })
    });
    types.action("tame", |_| tends(senses::make_pet));
    types.action("set_in_love", |_| tends(|world, mob, _| senses::put_in_love(world, mob)));
    types.action::<Entity>("dismount", |_| {
        does(|world, &entity| {
            let carries_it = chain_under(world, entity).any(|own| Some(own) == acting());
            (carries_it || may_hurt(world, entity)).then(|| stop_riding(world, entity))
        })
    });
    types.action("passenger_action", |fields| {
        on_each(fields, passengers, |entity, rider| Pair { actor: rider, target: entity })
    });
    types.action("riding_action", |fields| {
        let below = |world: &World, entity, is_recursive| {
            chain_under(world, entity).take(if is_recursive { usize::MAX } else { 1 }).collect()
        };
        on_each(fields, below, |entity, vehicle| Pair { actor: entity, target: vehicle })
    });
}

/// What a player does to a mob, as they could by feeding it.
fn tends(deed: fn(&mut World, Entity, Entity) -> Option<()>) -> Option<Action<Pair>> {
    does(move |world, &Pair { actor, target }| {
        (world.get::<Player>(actor).is_some() && may(world, ActionKind::Take, target))
            .then(|| deed(world, target, actor))
    })
}

fn on_each(
    fields: Fields,
    others: fn(&World, Entity, bool) -> Vec<Entity>,
    paired: fn(Entity, Entity) -> Pair,
) -> Option<Action<Entity>> {
    let (on_other, on_pair) = (fields.action("action"), fields.action("bientity_action"));
    let (condition, is_recursive) =
        (fields.condition("bientity_condition"), fields.get("recursive").flag(false));
    does(move |world, &entity| {
        for other in others(world, entity, is_recursive) {
            if condition.holds(world, &paired(entity, other)) {
                on_other.run(world, &other);
                on_pair.run(world, &paired(entity, other));
            }
        }
    })
}
