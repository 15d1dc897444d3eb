//! Boxes that send whoever walks into them to another server.

use bevy_ecs::prelude::*;
use skyholm_data::{Aabb, DVec3, full_id};
use skyholm_formats::config::ServerPortal;

use super::send_to_server;
use crate::Settings;
use crate::clock::Clock;
use crate::dimension::Dimensions;
use crate::entity::Location;
use crate::player::{Client, Leaving, Stance, TeleportedEvent, teleport};
use crate::plugin::{Phase, Setup};

/// The proxy is asked at most once in this many ticks for one player, since it refuses while it is still trying.
const RETRY_TICKS: u64 = 40;

struct Portal {
    server: String,
    dimension: String,
    /// The lowest corner and the highest.
    corners: [DVec3; 2],
}

#[derive(Resource)]
struct Portals(Vec<Portal>);

/// How a player has come to where they are.
#[derive(Default, Component)]
struct Approach {
    /// Whether they have been outside every portal since they joined or were teleported. Someone who comes back
    /// from another server may well be standing in one.
    is_from_outside: bool,
    /// Where they last stood outside.
    footing: Option<Location>,
    retry_at: u64,
}

pub fn build(setup: &mut Setup) {
    let config = &setup.world().resource::<Settings>().config.proxy;
    if config.portals.is_empty() {
        return;
    }
    if !config.is_forwarding() {
        return tracing::warn!("config/skyholm.toml: `proxy.portals` do nothing while `proxy.mode` is none");
    }
    let portals = Portals(config.portals.iter().map(Portal::new).collect());
    setup.world().insert_resource(portals);
    setup.system(Phase::Simulate, warn_of_unknown_dimensions);
    setup.system(Phase::Simulate, start_approaches).system(Phase::Simulate, send_those_who_enter);
}

impl Portal {
    fn new(config: &ServerPortal) -> Self {
        let [from, to] = [config.from, config.to].map(|corner| DVec3::from(corner.map(f64::from)));
        Self {
            server: config.server.clone(),
            dimension: full_id(config.dimension.as_deref().unwrap_or("overworld")),
            corners: [from.min(to), from.max(to) + DVec3::ONE],
        }
    }

    /// Touching is not enough, or a portal in the floor would take those who walk over it.
    fn holds(&self, dimension: &str, body: Aabb) -> bool {
        body.max().cmpgt(self.corners[0]).all()
            && body.min().cmplt(self.corners[1]).all()
            && self.dimension == dimension
    }
}

/// Plugins make their dimensions after the portals are read, so this waits for the first tick.
fn warn_of_unknown_dimensions(portals: Res<Portals>, dimensions: Res<Dimensions>, clock: Res<Clock>) {
    if clock.tick != 1 {
        return;
    }
    for Portal { server, dimension, .. } in
        portals.0.iter().filter(|own| dimensions.find(&own.dimension).is_none())
    {
        tracing::warn!(
            "config/skyholm.toml: the portal to {server} is in {dimension}, which is not a dimension"
        );
    }
}

fn start_approaches(
    mut commands: Commands,
    mut teleports: EventReader<TeleportedEvent>,
    mut players: Query<&mut Approach>,
    newcomers: Query<Entity, (With<Client>, Without<Approach>)>,
) {
    for player in &newcomers {
        commands.entity(player).insert(Approach::default());
    }
    for &TeleportedEvent(player) in teleports.iter() {
        if let Ok(mut approach) = players.get_mut(player) {
            *approach = Approach { retry_at: approach.retry_at, ..Approach::default() };
        }
    }
}

fn send_those_who_enter(
    mut commands: Commands,
    (portals, dimensions, clock): (Res<Portals>, Res<Dimensions>, Res<Clock>),
    mut players: Query<
        (Entity, &Location, &Stance, &mut Approach),
        (Or<(Changed<Location>, Changed<Stance>)>, Without<Leaving>),
    >,
) {
    for (player, at, stance, mut approach) in &mut players {
        let Some(dimension) = dimensions.get(at.dimension) else { continue };
        let body = stance.body(at.position);
        let Some(portal) = portals.0.iter().find(|portal| portal.holds(dimension.name(), body)) else {
            approach.is_from_outside = true;
            approach.footing = stance.on_ground.then_some(*at).or(approach.footing);
            continue;
        };
        if !std::mem::take(&mut approach.is_from_outside) {
            continue;
        }
        let server = (clock.tick >= approach.retry_at).then(|| portal.server.clone());
        if server.is_some() {
            approach.retry_at = clock.tick + RETRY_TICKS;
        }
        // They are put back on the ground, facing away. That is where they return to, or stay if the proxy cannot
        // move them, which matters when the portal is a pit.
        let footing = approach.footing.map(|footing| Location { yaw: at.yaw + 180.0, ..footing });
        commands.add(move |world: &mut World| {
            if let Some(footing) = footing {
                teleport(world, player, footing);
            }
            if let Some(server) = server {
                send_to_server(world, player, &server);
            }
        });
    }
}
