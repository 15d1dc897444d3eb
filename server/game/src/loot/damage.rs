//! Vanilla's predicates on a source of damage, and on what it did.

use serde_json::Value;

use super::entities::is_entity;
use super::json::{agrees, is_within, list, name};
use crate::hooks::Hit;
use crate::prelude::*;

pub fn is_source(world: &World, predicate: &Value, hit: Hit, origin: Option<Location>) -> bool {
    list(&predicate["tags"]).iter().all(|tag| agrees(&tag["expected"], hit.kind.is(name(&tag["id"]))))
        && is_entity(world, &predicate["source_entity"], hit.attacker, origin)
        && is_entity(world, &predicate["direct_entity"], hit.direct, origin)
}

/// As in vanilla, what is `taken` is what a shield leaves, before armour.
pub fn is_damage(
    world: &World,
    predicate: &Value,
    hit: Hit,
    is_blocked: bool,
    origin: Option<Location>,
) -> bool {
    is_within(&predicate["dealt"], hit.amount.into())
        && is_within(&predicate["taken"], if is_blocked { 0.0 } else { hit.amount.into() })
        && agrees(&predicate["blocked"], is_blocked)
        && is_entity(world, &predicate["source_entity"], hit.attacker, origin)
        && is_source(world, &predicate["type"], hit, origin)
}
