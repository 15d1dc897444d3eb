//! The types of powers.

mod active;
mod attributes;
mod basic;
mod harm;
pub(crate) mod hooked;
mod movement;
mod spawn;
mod status;

pub(crate) use self::movement::Climbing;
use crate::prelude::*;

/// What these do is all in the client: drawing, or its own sums of movement.
const CLIENT_ONLY: [&str; 17] = [
    "attribute_modify_transfer",
    "grounded",
    "ignore_water",
    "lava_vision",
    "model_color",
    "modify_air_speed",
    "modify_block_render",
    "modify_camera_submersion",
    "modify_fluid_render",
    "modify_lava_speed",
    "modify_slipperiness",
    "modify_velocity",
    "overlay",
    "prevent_block_selection",
    "prevent_feature_render",
    "shader",
    "swimming",
];

pub(crate) fn register(types: &mut Types) {
    for name in CLIENT_ONLY {
        types.power(name, |fields, _| {
            fields.gap(Gap::Client);
            None
        });
    }
    let parts = [
        active::register,
        attributes::register,
        basic::register,
        harm::register,
        hooked::register,
        movement::register,
        spawn::register,
        status::register,
    ];
    parts.into_iter().for_each(|register| register(types));
}

pub(crate) fn build(setup: &mut Setup) {
    [attributes::build, hooked::build, movement::build, spawn::build]
        .into_iter()
        .for_each(|build| build(setup));
}
