//! The menus of boats and minecarts that carry items.

use skyholm_data::text::is_component;
use skyholm_host::guard::ask_guards_about;

use super::blocks::MAX_DISTANCE;
use super::{Backing, MenuKind, open};
use crate::prelude::*;
use crate::{entities, vitals};

pub fn kind_of_vehicle(world: &World, entity: Entity) -> Option<MenuKind> {
    match world.get::<EntityKind>(entity)?.0 {
        "chest_boat" | "chest_minecart" => Some(MenuKind::Chest(3)),
        "hopper_minecart" => Some(MenuKind::Hopper),
        _ => None,
    }
}

pub fn open_vehicle(actor: &mut Actor, vehicle: Entity) -> Outcome {
    let (kind, &EntityKind(name)) =
        kind_of_vehicle(actor.world, vehicle).zip(actor.world.get(vehicle)).ok_or(Refusal::Silent)?;
    ask_guards_about(actor.world, Cause::Player(actor.player), ActionKind::Open, vehicle)?;
    entities::unpack_cargo(actor.world, vehicle, kind.own_count());
    let named = entities::saved(actor.world, vehicle).string("CustomName").filter(|json| is_component(json));
    let title = named.map_or_else(|| format!(r#"{{"translate":"entity.minecraft.{name}"}}"#), str::to_owned);
    open(actor.world, actor.player, kind, Backing::Vehicle(vehicle), None, &title).ok_or(Refusal::Silent)
}

/// Whether the vehicle is still there, within reach, and allowed.
pub(super) fn is_valid(world: &World, player: Entity, at: &Location, vehicle: Entity) -> bool {
    world.get::<Location>(vehicle).is_some_and(|own| {
        own.dimension == at.dimension && own.position.distance(at.position) <= MAX_DISTANCE
    }) && vitals::has_body(world, player)
        && ask_guards_about(world, Cause::Player(player), ActionKind::Open, vehicle).is_ok()
}
