//! Clients' intents: gathered in `Receive`, and handled in `Act` in the order in which each client sent them.

use bevy_ecs::prelude::*;
use skyholm_net::Intent;

use super::{Client, Leaving};
use crate::plugin::{Phase, Setup};
use crate::profile::charge_entity;

/// The rest of a client's intents wait for the next tick, so no client can make one long.
const INTENTS_PER_TICK: usize = 64;

#[derive(Default, Resource)]
pub struct IntentHandlers(pub Vec<fn(&mut World, Entity, &Intent)>);

#[derive(Default, Resource)]
struct Received(Vec<(Entity, Intent)>);

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<Received>();
    setup.system(Phase::Receive, receive_intents).system(Phase::Act, act_on_intents);
}

fn receive_intents(clients: Query<(Entity, &Client)>, mut received: ResMut<Received>) {
    for (player, client) in &clients {
        client.connection.take_intents(INTENTS_PER_TICK, |intent| received.0.push((player, intent)));
    }
}

fn act_on_intents(world: &mut World) {
    let received = std::mem::take(&mut world.resource_mut::<Received>().0);
    let handlers = world.resource::<IntentHandlers>().0.clone();
    for (player, intent) in received {
        if world.get::<Leaving>(player).is_none() {
            let _charge = charge_entity(world, player);
            handlers.iter().for_each(|handle| handle(world, player, &intent));
        }
    }
}
