//! Attribute modifiers that a plugin keeps on a body. They are not saved.

use std::collections::BTreeMap;

use bevy_ecs::prelude::*;
use skyholm_host::player::Leaving;

use super::attributes::{index_of, refresh_attributes};
use super::{Attributes, Vitals};

/// A change to one attribute.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AttributeModifier {
    pub(super) index: usize,
    pub(super) operation: u8,
    pub(super) amount: f64,
}

/// By the id that they were set under.
#[derive(Default, Component)]
pub(super) struct Modifiers(pub BTreeMap<String, Vec<AttributeModifier>>);

impl AttributeModifier {
    /// Operation 0 adds, 1 adds a part of the base, and 2 a part of the total. `None` if the game has no such attribute.
    pub fn new(attribute: &str, operation: u8, amount: f64) -> Option<Self> {
        Some(Self { index: index_of(Some(attribute))?, operation, amount })
    }
}

/// Replaces the modifiers that a body has under an id. With `keeps_share`, its health stays the same part of the most
/// that it can have. Health that was saved is left as it is while modifiers are being put back.
pub fn set_attribute_modifiers(
    world: &mut World,
    body: Entity,
    id: &str,
    modifiers: Vec<AttributeModifier>,
    keeps_share: bool,
) {
    let old = world.get::<Modifiers>(body).and_then(|all| all.0.get(id));
    let is_same = old.map_or(modifiers.is_empty(), |old| *old == modifiers);
    let most_of = |world: &World| world.get::<Attributes>(body).map(|own| own.get("max_health") as f32);
    if is_same || world.get::<Leaving>(body).is_some() || world.get_entity(body).is_none() {
        return;
    }
    let share =
        world.get::<Vitals>(body).zip(most_of(world)).map(|(vitals, most)| (vitals.health / most, most));
    let mut all = world.entity_mut(body).take::<Modifiers>().unwrap_or_default();
    if modifiers.is_empty() {
        all.0.remove(id);
    } else {
        all.0.insert(id.to_owned(), modifiers);
    }
    world.entity_mut(body).insert(all);
    refresh_attributes(world, body);
    if let Some(((share, old_most), most)) = share.zip(most_of(world))
        && let Some(mut vitals) = world.get_mut::<Vitals>(body)
        && keeps_share
        && most != old_most
        && vitals.settling == 0
    {
        vitals.health = (share * most).min(most);
    }
}
