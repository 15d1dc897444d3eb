//! Who holds whose lead. The game pulls; this keeps clients told.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::{Encode, Packet, packet_id};

use super::{Tracked, send_to_viewers};

/// On an entity that is on a lead: what holds the other end.
#[derive(Clone, Copy, Component)]
pub struct Tether(pub Entity);

/// The one that is held, and its holder or 0.
#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::ENTITY_ATTACH_S2C)]
struct AttachS2c(i32, i32);

/// Shows a lead from an entity to its holder, or none.
pub fn tether(world: &mut World, entity: Entity, holder: Option<Entity>) {
    match holder {
        Some(holder) => _ = world.entity_mut(entity).insert(Tether(holder)),
        None => _ = world.entity_mut(entity).remove::<Tether>(),
    }
    tell_viewers(world, entity, holder);
}

/// A client can only join entities that it knows, so this follows their spawning.
pub(super) fn show_tethers(mut commands: Commands, held: Query<(Entity, &Tether)>, tracked: Query<&Tracked>) {
    for (entity, &Tether(holder)) in &held {
        if tracked.iter_many([entity, holder]).any(|own| own.has_new_viewers) {
            commands.add(move |world: &mut World| tell_viewers(world, entity, Some(holder)));
        }
    }
}

fn tell_viewers(world: &mut World, entity: Entity, holder: Option<Entity>) {
    let id_of = |entity| world.get::<Tracked>(entity).map_or(0, Tracked::id);
    let packet = AttachS2c(id_of(entity), holder.map_or(0, id_of));
    send_to_viewers(world, entity, &packet);
}
