//! Conditions on what an entity rides, and on who rides it.

use skyholm_game::senses::{chain_under, passengers};

use super::{Comparison, asks, look, looking};
use crate::prelude::*;

pub(super) fn register(types: &mut Types) {
    types.condition("riding", |fields| read_vehicle(fields, 1));
    types.condition("riding_root", |fields| read_vehicle(fields, usize::MAX));
    types.condition::<Entity>("riding_recursive", |fields| {
        let tally = Tally::read(fields)?;
        asks(move |world, &actor| {
            tally.holds(world, chain_under(world, actor).map(|target| Pair { actor, target }))
        })
    });
    types.condition("passenger", |fields| read_passengers(fields, false));
    types.condition("passenger_recursive", |fields| read_passengers(fields, true));
}

/// How many pairs have to pass a condition.
struct Tally(Condition<Pair>, Comparison);

impl Tally {
    fn read(fields: Fields) -> Option<Self> {
        Some(Self(fields.condition("bientity_condition"), Comparison::AT_LEAST_ONE.changed_by(fields)?))
    }

    fn holds(&self, world: &World, pairs: impl Iterator<Item = Pair>) -> bool {
        looking(|| self.1.counts(pairs.filter(|pair| look(1) && self.0.holds(world, pair))))
    }
}

/// It asks about the lowest of so many vehicles.
fn read_vehicle(fields: Fields, depth: usize) -> Option<Condition<Entity>> {
    let condition = fields.condition("bientity_condition");
    asks(move |world, &actor| {
        let vehicle = chain_under(world, actor).take(depth).last();
        vehicle.is_some_and(|target| condition.holds(world, &Pair { actor, target }))
    })
}

fn read_passengers(fields: Fields, is_recursive: bool) -> Option<Condition<Entity>> {
    let tally = Tally::read(fields)?;
    asks(move |world, &target| {
        tally.holds(
            world,
            passengers(world, target, is_recursive).into_iter().map(|actor| Pair { actor, target }),
        )
    })
}
