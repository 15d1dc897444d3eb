//! Powers that do something when their holder hits, kills or is hit.

use skyholm_game::hooks::{Dealt, Hit, Taken, add_hook};

use super::{active_where, later};
use crate::prelude::*;

struct Reaction {
    occasion: Occasion,
    damage: Condition<Hit>,
    target: Condition<Entity>,
    pair: Condition<Pair>,
    deed: Deed,
}

#[derive(Clone, Copy, PartialEq)]
enum Occasion {
    Hitting,
    Killing,
    BeingHit,
}

/// An action, by whom it is done to.
enum Deed {
    Holder(Action<Entity>),
    Other(Action<Entity>),
    Both(Action<Pair>),
}

pub fn register(types: &mut Types) {
    use Occasion::{BeingHit, Hitting, Killing};
    types
        .power("target_action_on_hit", |fields, power| {
            read(fields, power, Hitting, Deed::Other(action(fields)?))
        })
        .power("self_action_on_hit", |fields, power| {
            read(fields, power, Hitting, Deed::Holder(action(fields)?))
        })
        .power("self_action_on_kill", |fields, power| {
            read(fields, power, Killing, Deed::Holder(action(fields)?))
        })
        .power("attacker_action_when_hit", |fields, power| {
            read(fields, power, BeingHit, Deed::Other(action(fields)?))
        })
        .power("action_on_hit", |fields, power| read(fields, power, Hitting, on_both(fields)?))
        .power("action_when_hit", |fields, power| read(fields, power, BeingHit, on_both(fields)?));
    for name in ["self_action_when_hit", "action_when_damage_taken"] {
        types.power(name, |fields, power| read(fields, power, BeingHit, Deed::Holder(action(fields)?)));
    }
}

pub fn build(setup: &mut Setup) {
    add_hook(setup, |world, victim, Taken(hit): &mut Taken| {
        react(world, victim, Occasion::BeingHit, victim, hit)
    });
    add_hook(setup, |world, attacker, dealt: &mut Dealt| {
        if dealt.is_fatal {
            react(world, attacker, Occasion::Killing, dealt.victim, &dealt.hit);
        }
        react(world, attacker, Occasion::Hitting, dealt.victim, &dealt.hit);
    });
}

fn action(fields: Fields) -> Option<Action<Entity>> {
    Some(fields.required("entity_action")?.as_action())
}

fn on_both(fields: Fields) -> Option<Deed> {
    Some(Deed::Both(fields.required("bientity_action")?.as_action()))
}

fn read(fields: Fields, power: &mut Power, occasion: Occasion, deed: Deed) -> Option<()> {
    // Each type has only one of these two, and as in the mod passes over the other.
    let (target, pair) = match deed {
        Deed::Both(_) => (Condition::default(), fields.condition("bientity_condition")),
        _ if occasion == Occasion::BeingHit => Default::default(),
        _ => (fields.condition("target_condition"), Condition::default()),
    };
    let damage = fields.condition("damage_condition");
    power.with_cooldown(fields).add(Reaction { occasion, damage, target, pair, deed });
    Some(())
}

fn react(world: &mut World, holder: Entity, occasion: Occasion, target: Entity, hit: &Hit) {
    let pair = hit.attacker.map(|actor| Pair { actor, target });
    let other =
        if occasion == Occasion::BeingHit { hit.attacker.filter(|&own| own != holder) } else { Some(target) };
    let applies = |own: &Reaction| {
        own.occasion == occasion
            && own.damage.holds(world, hit)
            && own.target.holds(world, &target)
            && pair.is_none_or(|pair| own.pair.holds(world, &pair))
    };
    for (power, own) in active_where(world, holder, applies) {
        match (&own.deed, other, pair) {
            _ if !is_ready(world, holder, &power) => continue,
            (Deed::Holder(action), ..) => later::run(world, holder, &power, action, holder),
            (Deed::Other(action), Some(other), _) => later::run(world, holder, &power, action, other),
            (Deed::Both(action), _, Some(pair)) => later::run(world, holder, &power, action, pair),
            _ => continue,
        }
        start_cooldown(world, holder, &power);
    }
}
