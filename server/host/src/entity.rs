//! Things that have a place in a dimension, and that clients see.

mod appearance;
mod riding;
mod tether;
mod tracking;

use bevy_ecs::prelude::*;
use skyholm_data::{BlockPos, ChunkPos, DVec3, WORLD_LIMIT};

pub(crate) use self::appearance::FLAGS_FIELD;
pub use self::appearance::{Equipment, FieldType, Metadata};
pub use self::riding::{Riding, dismount, mount, riders_of};
pub use self::tether::{Tether, tether};
pub use self::tracking::{Appearance, Sight, Tracked, hide_from_everyone, send_to_viewers};
use crate::dimension::{DimensionId, Dimensions};
use crate::plugin::{Phase, Setup};

/// How far above or below y 0 anything can be.
const HEIGHT_LIMIT: f64 = 2e7;

/// Where something is, and which way it looks. Move a player with a teleport, not by writing to this.
#[derive(Clone, Copy, Debug, PartialEq, Component)]
pub struct Location {
    /// Its dimension.
    pub dimension: DimensionId,
    /// The middle of its feet.
    pub position: DVec3,
    /// Degrees: 0 is south, 90 west.
    pub yaw: f32,
    /// Degrees: -90 is straight up.
    pub pitch: f32,
}

impl Location {
    /// Standing in the middle of a block, and looking straight ahead.
    pub fn at_block(dimension: DimensionId, block: BlockPos, yaw: f32) -> Self {
        let position = DVec3::new(f64::from(block.x) + 0.5, block.y.into(), f64::from(block.z) + 0.5);
        Self { dimension, position, yaw, pitch: 0.0 }
    }

    /// The unit vector that it looks along.
    pub fn direction(&self) -> DVec3 {
        let (yaw, pitch) = (f64::from(self.yaw).to_radians(), f64::from(self.pitch).to_radians());
        DVec3::new(-yaw.sin() * pitch.cos(), -pitch.sin(), yaw.cos() * pitch.cos())
    }

    /// Whether its dimension exists, and its numbers are within the world's limits.
    pub fn is_valid(&self, dimensions: &Dimensions) -> bool {
        let is_within_limits = clamp_to_world(self.position) == self.position;
        is_within_limits
            && self.position.is_finite()
            && (self.yaw + self.pitch).is_finite()
            && dimensions.get(self.dimension).is_some()
    }

    #[doc(hidden)]
    pub fn chunk(&self) -> ChunkPos {
        ChunkPos::from_pos(self.position)
    }

    /// The same place, looking at a point.
    pub(crate) fn facing(self, point: DVec3) -> Self {
        let line = point - self.position;
        let angles = [(-line.x).atan2(line.z), (-line.y).atan2(line.x.hypot(line.z))];
        let [yaw, pitch] = angles.map(|angle| angle.to_degrees() as f32);
        Self { yaw, pitch, ..self }
    }

    /// With yaw from -180 to 180 and pitch from -90 to 90.
    pub(crate) fn with_look(self, yaw: f32, pitch: f32) -> Self {
        let yaw = if (-180.0..180.0).contains(&yaw) { yaw } else { (yaw + 180.0).rem_euclid(360.0) - 180.0 };
        Self { yaw, pitch: pitch.clamp(-90.0, 90.0), ..self }
    }
}

/// The name of an entity's type, without the `minecraft:` prefix. Selectors pick among those that have one.
#[derive(Clone, Copy, PartialEq, Component)]
pub struct EntityKind(pub &'static str);

pub(crate) fn clamp_to_world(position: DVec3) -> DVec3 {
    let limit = DVec3::new(WORLD_LIMIT.into(), HEIGHT_LIMIT, WORLD_LIMIT.into());
    position.clamp(-limit, limit)
}

pub(crate) fn build(setup: &mut Setup) {
    setup.world().init_resource::<tracking::LastEntityId>();
    setup.system(Phase::Send, tracking::show_entities).system(Phase::Send, riding::show_riders);
    setup.system(Phase::Send, tether::show_tethers);
}
