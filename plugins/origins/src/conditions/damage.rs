//! Conditions on a hit.

use skyholm_game::hooks::Hit;

use super::body::is_of_kind;
use super::names::read_kind;
use super::{asks, measures};
use crate::prelude::*;

impl Subject for Hit {
    const NAME: &'static str = "damage";
}

pub(super) fn register(types: &mut Types) {
    types.condition("amount", |fields| measures(fields, |_, hit: &Hit| Some(hit.amount)));
    types.condition("in_tag", |fields| is_in(short_id(&fields.required("tag")?.id()?)));
    types.condition("fire", |_| is_in("is_fire"));
    types.condition("bypasses_armor", |_| is_in("bypasses_armor"));
    types.condition("explosive", |_| is_in("is_explosion"));
    types.condition("from_falling", |_| is_in("is_fall"));
    types.condition("unblockable", |_| is_in("bypasses_shield"));
    types.condition("out_of_world", |_| is_in("bypasses_invulnerability"));
    types.condition("name", |fields| {
        let name = fields.require("name").text()?.to_owned();
        asks(move |_, hit: &Hit| hit.kind.message_id == name)
    });
    types.condition("attacker", |fields| {
        let condition = fields.condition::<Entity>("entity_condition");
        asks(move |world, hit: &Hit| {
            hit.attacker.is_some_and(|own| world.get::<Vitals>(own).is_some() && condition.holds(world, &own))
        })
    });
    types.condition("projectile", |fields| {
        let (field, condition) =
            (fields.field("projectile"), fields.condition::<Entity>("projectile_condition"));
        let kind = if field.exists() { Some(read_kind(field)?) } else { None };
        asks(move |world, hit: &Hit| {
            hit.direct.filter(|_| hit.kind.is("is_projectile")).is_some_and(|own| {
                kind.as_ref().is_none_or(|kind| is_of_kind(world, own, kind)) && condition.holds(world, &own)
            })
        })
    });
}

fn is_in(tag: &str) -> Option<Condition<Hit>> {
    let tag = tag.to_owned();
    asks(move |_, hit: &Hit| hit.kind.is(&tag))
}
