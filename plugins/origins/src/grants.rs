//! Granting and revoking powers, and running their callbacks.

use skyholm_game::hooks::Hooked;
use skyholm_host::clock::Clock;
use skyholm_host::profile::charge_entity;

use crate::holder::Held;
use crate::meters::first_value;
use crate::prelude::*;
use crate::term::within_limits;

/// The source of what a command grants.
pub(crate) const COMMAND_SOURCE: &str = "apoli:command";
/// How many sources a holder may have for one power.
const MAX_SOURCES: usize = 256;

pub(crate) fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, tick_powers);
}

/// Gives a living entity a power and its sub-powers. Says whether it lacked it from this source.
pub fn grant(world: &mut World, entity: Entity, power: &Arc<Power>, source: &str) -> bool {
    let Some(mut body) = world.get_entity_mut(entity).filter(|body| body.contains::<Vitals>()) else {
        return false;
    };
    if !body.contains::<Holder>() {
        body.insert((Holder::default(), Hooked));
    }
    let Some(mut holder) = body.get_mut::<Holder>() else { return false };
    let (mut is_news, mut gained) = (false, Vec::new());
    for power in power.family() {
        if let Some(Held { sources, .. }) = holder.find_mut(&power.id) {
            if sources.len() < MAX_SOURCES && !sources.iter().any(|own| own == source) {
                sources.push(source.into());
                is_news = true;
            }
            continue;
        }
        let kept = holder.dormant.iter().position(|own| own.id == power.id);
        let state = match kept {
            Some(index) => holder.dormant.remove(index).state,
            None => State { value: first_value(power), ..State::default() },
        };
        holder.held.push(Held { power: power.clone(), sources: vec![source.into()], state });
        gained.push(power.clone());
    }
    if !gained.is_empty() {
        holder.reindex();
    }
    gained.iter().for_each(|power| call(world, entity, power, &[Moment::Gained, Moment::Added]));
    is_news || !gained.is_empty()
}

/// Takes a source from a power and its sub-powers, or with `None` every source. Says whether it had it.
pub fn revoke(world: &mut World, entity: Entity, id: &str, source: Option<&str>) -> bool {
    let Some(power) = held_power(world, entity, id).cloned() else { return false };
    let is_meant = |id: &str, own: &str| {
        power.family().any(|member| *member.id == *id) && source.is_none_or(|source| source == own)
    };
    revoke_where(world, entity, is_meant) > 0
}

/// Takes away the sources that pass a test of a power's id and a source. Counts the powers that had one.
pub(crate) fn revoke_where(
    world: &mut World,
    entity: Entity,
    is_meant: impl Fn(&str, &str) -> bool,
) -> usize {
    let Some(mut holder) = world.get_mut::<Holder>(entity) else { return 0 };
    for own in &mut holder.dormant {
        own.sources.retain(|source| !is_meant(&own.id, source));
    }
    // What may hold items is kept, for the day when the power is granted again.
    holder.dormant.retain(|own| !own.sources.is_empty() || !own.state.data.is_empty());
    let (mut count, mut lost) = (0, Vec::new());
    for Held { power, sources, .. } in &mut holder.held {
        let had = sources.len();
        sources.retain(|source| !is_meant(&power.id, source));
        count += usize::from(sources.len() < had && !power.is_child);
        lost.extend((had > 0 && sources.is_empty()).then(|| power.clone()));
    }
    lost.iter().for_each(|power| call(world, entity, power, &[Moment::Removed, Moment::Lost]));
    if let Some(mut holder) = world.get_mut::<Holder>(entity).filter(|_| !lost.is_empty()) {
        // A callback may have granted one of them again.
        let is_gone = |held: &Held| held.sources.is_empty() && lost.iter().any(|own| own.id == held.power.id);
        holder.held.retain(|held| !is_gone(held));
        holder.reindex();
    }
    count
}

/// Runs every power's callbacks for one moment.
pub(crate) fn call_all(world: &mut World, entity: Entity, moment: Moment) {
    let powers: Vec<_> = world.get::<Holder>(entity).into_iter().flat_map(Holder::powers).cloned().collect();
    powers.iter().for_each(|power| call(world, entity, power, &[moment]));
}

pub(crate) fn call(world: &mut World, entity: Entity, power: &Arc<Power>, moments: &[Moment]) {
    for moment in moments {
        for (_, callback) in power.callbacks.iter().filter(|own| own.0 == *moment) {
            if held_power(world, entity, &power.id).is_some() {
                within_limits(world, Some(entity), Some(&power.id), |world| callback(world, entity, power));
            }
        }
    }
}

fn tick_powers(world: &mut World, holders: &mut QueryState<(Entity, &Holder, &Vitals)>) {
    let living =
        holders.iter(world).filter(|(_, holder, own)| own.health > 0.0 && !holder.ticking.is_empty());
    let all: Vec<_> = living.map(|(entity, holder, _)| (entity, holder.ticking.clone())).collect();
    let now = world.resource::<Clock>().tick;
    for (entity, powers) in all {
        let _charge = charge_entity(world, entity);
        // Holders take turns, so that powers with one interval do not all fall in one tick.
        let own_tick = now + u64::from(entity.index());
        for power in powers.iter() {
            for (_, callback) in power.ticking.iter().filter(|own| own_tick.is_multiple_of(own.0)) {
                if held_power(world, entity, &power.id).is_some() {
                    callback(world, entity, power);
                }
            }
        }
    }
}
