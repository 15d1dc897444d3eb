//! Changing an entity's speed. A player's is only estimated, since their client moves them.

use skyholm_game::hooks::{set_velocity, velocity_of};

use super::{does, harms, may_hurt};
use crate::conditions::choice_or;
use crate::prelude::*;

/// A shorter vector gives no direction.
const MIN_LENGTH: f64 = 0.007;

/// What the z of a push is along.
#[derive(Clone, Copy)]
struct Space {
    follows_speed: bool,
    is_level: bool,
    /// Otherwise the push is as much stronger as that vector is long.
    is_normalised: bool,
}

const fn space(follows_speed: bool, is_level: bool, is_normalised: bool) -> Option<Space> {
    Some(Space { follows_speed, is_level, is_normalised })
}

const SPACES: [(&str, Option<Space>); 8] = [
    ("world", None),
    ("local", space(false, false, false)),
    ("local_horizontal", space(false, true, false)),
    ("local_horizontal_normalized", space(false, true, true)),
    ("velocity", space(true, false, false)),
    ("velocity_normalized", space(true, false, true)),
    ("velocity_horizontal", space(true, true, false)),
    ("velocity_horizontal_normalized", space(true, true, true)),
];

struct Push {
    vector: DVec3,
    is_set: bool,
    moves_players: bool,
}

pub(super) fn register(types: &mut Types) {
    types.action("add_velocity", |fields| {
        let (push, space) = (Push::read(fields), choice_or(fields, "space", &SPACES, None)?);
        harms(move |world, entity| {
            let at = world.get::<Location>(entity)?;
            let vector = space.map_or(push.vector, |space| {
                let ahead = if space.follows_speed { velocity_of(world, entity) } else { at.direction() };
                let ahead = if space.is_level { DVec3 { y: 0.0, ..ahead } } else { ahead };
                along(push.vector, ahead, at) * if space.is_normalised { 1.0 } else { ahead.length() }
            });
            push.give(world, entity, vector)
        })
    });
    types.action("add_velocity", |fields| {
        let push = Push::read(fields);
        does(move |world, &Pair { actor, target }| {
            let (from, to) = (world.get::<Location>(actor)?, world.get::<Location>(target)?);
            let vector = along(push.vector, to.position - from.position, from);
            may_hurt(world, target).then(|| push.give(world, target, vector))
        })
    });
}

impl Push {
    fn read(fields: Fields) -> Self {
        Self {
            vector: DVec3::from_array(["x", "y", "z"].map(|key| fields.number_or(key, 0.0))),
            is_set: fields.get("set").flag(false),
            moves_players: fields.get("client").flag(true) || fields.get("server").flag(true),
        }
    }

    fn give(&self, world: &mut World, entity: Entity, vector: DVec3) -> Option<()> {
        let old = if self.is_set { DVec3::ZERO } else { velocity_of(world, entity) };
        (self.moves_players || world.get::<Player>(entity).is_none())
            .then(|| set_velocity(world, entity, old + vector))
    }
}

/// Turns a vector so that its z points ahead, and its x to the left. Straight up or down, a yaw says where left is.
fn along(vector: DVec3, ahead: DVec3, facing: &Location) -> DVec3 {
    if ahead.length() <= MIN_LENGTH {
        return DVec3::ZERO;
    }
    let ahead = ahead.normalize();
    let level =
        if ahead.x.hypot(ahead.z) > 1e-6 { ahead } else { Location { pitch: 0.0, ..*facing }.direction() };
    let left = DVec3::Y.cross(level).normalize();
    left * vector.x + ahead.cross(left) * vector.y + ahead * vector.z
}
