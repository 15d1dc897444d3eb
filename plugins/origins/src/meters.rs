//! Resources, cooldowns and toggles: the values that powers keep.

use crate::power::Meter;
use crate::prelude::*;

/// The last use of a cooldown that has had none.
const NEVER: i64 = i64::MIN / 2;

pub(crate) fn first_value(power: &Power) -> i64 {
    match power.meter {
        Meter::Plain => 0,
        Meter::Resource { start, .. } => start.into(),
        Meter::Cooldown(_) => NEVER,
        Meter::Toggle { is_on_at_first } => is_on_at_first.into(),
    }
}

/// A resource's value, or the ticks that are left of a cooldown. `None` if the entity holds no such power.
pub fn resource(world: &World, entity: Entity, id: &str) -> Option<i32> {
    let held = world.get::<Holder>(entity)?.find(id)?;
    let value = held.state.value;
    match held.power.meter {
        // A reload may have changed the bounds.
        Meter::Resource { bounds: [min, max], .. } => Some(value.clamp(min.into(), max.into()) as i32),
        Meter::Cooldown(length) => {
            let left = value.saturating_add(length.into()).saturating_sub(age(world));
            Some(left.clamp(0, length.into()) as i32)
        }
        Meter::Plain | Meter::Toggle { .. } => None,
    }
}

/// Sets a resource, within its bounds. As in the mod, a cooldown is set to the ticks that have passed of it.
pub fn set_resource(world: &mut World, entity: Entity, id: &str, value: i32) -> Option<()> {
    let (power, old) = (held_power(world, entity, id)?.clone(), resource(world, entity, id)?);
    match &power.meter {
        Meter::Resource { bounds, actions, .. } => {
            let new = value.clamp(bounds[0], bounds[1]);
            swap_value(world, entity, id, new.into());
            let reached = bounds.iter().zip(actions).filter(|&(&bound, _)| new == bound && old != new);
            reached.for_each(|(_, action)| action.run_on(world, entity));
        }
        _ => _ = swap_value(world, entity, id, age(world) - i64::from(value.max(0))),
    }
    Some(())
}

/// Adds to a resource, or to what is left of a cooldown.
pub fn change_resource(world: &mut World, entity: Entity, id: &str, change: i32) -> Option<()> {
    let new = resource(world, entity, id)?.saturating_add(change);
    match held_power(world, entity, id)?.meter {
        Meter::Cooldown(length) => set_resource(world, entity, id, length.saturating_sub(new)),
        _ => set_resource(world, entity, id, new),
    }
}

/// Whether a power is active, and any cooldown of it has run out.
pub fn is_ready(world: &World, entity: Entity, power: &Power) -> bool {
    let is_cooling =
        matches!(power.meter, Meter::Cooldown(_)) && resource(world, entity, &power.id) > Some(0);
    !is_cooling && is_active(world, entity, &power.id)
}

/// Starts a power's cooldown, if it has one.
pub fn start_cooldown(world: &mut World, entity: Entity, power: &Power) {
    if matches!(power.meter, Meter::Cooldown(_)) {
        swap_value(world, entity, &power.id, age(world));
    }
}

/// Turns a toggle over.
pub(crate) fn flip(world: &mut World, entity: Entity, id: &str) -> Option<()> {
    matches!(held_power(world, entity, id)?.meter, Meter::Toggle { .. }).then_some(())?;
    let is_on = state(world, entity, id)?.value != 0;
    swap_value(world, entity, id, (!is_on).into()).map(drop)
}

/// Cooldowns go by this, so they run while their holder is away.
fn age(world: &World) -> i64 {
    world.resource::<Level>().age()
}
