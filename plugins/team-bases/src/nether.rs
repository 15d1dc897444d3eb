//! Each team's own way into the Nether, and each player's way back.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};
use skyholm_game::{PortalRouter, Route, route_portals};
use skyholm_world::java_random::JavaRandom;

use crate::membership::Resident;
use crate::prelude::*;
use crate::{NAMESPACE, lobby, travel};

pub const NETHER: &str = "minecraft:the_nether";
const USUAL_Y: i32 = 70;

/// A place in a portal.
#[derive(Clone, Serialize, Deserialize)]
pub struct Doorway {
    dimension: String,
    position: [f64; 3],
    yaw: f32,
}

pub fn build(setup: &mut Setup) {
    route_portals(setup, PortalRouter { may_light, route });
}

/// Where a team's portals lead, unless teams have no such place.
pub fn entry_of(world: &World, team: TeamId) -> Option<BlockPos> {
    let config = Config::of(world);
    let [near, far] = Some(config.nether.distances).filter(|_| config.nether.has_entry_for_each_team)?;
    // Close seeds would give close first draws.
    let mut random =
        JavaRandom::new(world.resource::<Level>().seed() ^ i64::from(team).wrapping_mul(341_873_128_712));
    let angle = f64::from(random.fraction()) * TAU;
    let distance = f64::from(near) + f64::from(random.fraction()) * f64::from(far - near);
    let y = config.nether.portal_y.unwrap_or(USUAL_Y);
    Some(BlockPos::new((angle.cos() * distance) as i32, y, (angle.sin() * distance) as i32))
}

fn may_light(world: &World, dimension: DimensionId) -> bool {
    Config::of(world).nether.allows_portals
        || !world.resource::<Dimensions>()[dimension].name().starts_with(NAMESPACE)
}

fn route(world: &mut World, entity: Entity, from: Location) -> Option<Route> {
    let dimension = world.resource::<Dimensions>()[from.dimension].name().to_owned();
    let is_player = world.get::<Player>(entity).is_some();
    if dimension == NETHER {
        return is_player.then(|| Route::To(way_back(world, entity)));
    }
    let doorway = Doorway { dimension, position: from.position.into(), yaw: from.yaw };
    Resident::update(world, entity, |own| own.doorway = Some(doorway));
    let team = if is_player {
        party_of(world, entity)
    } else {
        teams::claimant(world, from.dimension, from.chunk())
    };
    entry_of(world, team?).map(Route::NetherAt)
}

fn way_back(world: &mut World, player: Entity) -> Arrival {
    let doorway = Resident::update(world, player, |own| own.doorway.clone()).flatten().and_then(|own| {
        let dimension = world.resource::<Dimensions>().find(&own.dimension)?;
        Some(
            Arrival::from(Location { dimension, position: own.position.into(), yaw: own.yaw, pitch: 0.0 })
                .never_in_void(),
        )
    });
    doorway
        .filter(|own| own.is_valid(world.resource()))
        .or_else(|| travel::arrival_of(world, party_of(world, player)?))
        .unwrap_or_else(|| lobby::arrival(world))
}
