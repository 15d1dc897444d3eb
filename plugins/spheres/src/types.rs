//! The twenty types of sphere. Each reads its `type_data` once, into a function that draws it.
//!
//! Layers are drawn from the outside in, so the inner one counts where two claim a block.

mod end_city;
mod fortress;
mod hive;
pub mod hollow;
mod monument;
mod rooms;
mod solid;
mod stripes;
mod stronghold;
mod wet;

use crate::prelude::*;

/// Puts blocks in a model.
pub type Draw = Box<dyn Fn(&mut Model) + Send + Sync>;

pub const ALL: [(&str, fn(Fields) -> Option<Draw>); 20] = [
    ("bee_hive", hive::read),
    ("cave", hollow::cave),
    ("corals", wet::corals),
    ("core", solid::core),
    ("dungeon", hollow::dungeon),
    ("end_city", end_city::read),
    ("fluid", wet::fluid),
    ("fluid_core", wet::fluid_core),
    ("geode", hollow::geode),
    ("modular", solid::modular),
    ("modular_rainbow", stripes::modular_rainbow),
    ("mushroom", solid::mushroom),
    ("nether_fortress", fortress::read),
    ("ocean_monument", monument::read),
    ("rainbow", stripes::rainbow),
    ("shell", solid::shell),
    ("shell_core", solid::shell_core),
    ("simple", solid::simple),
    ("stacked_horizontal", stripes::stacked),
    ("stronghold", stronghold::read),
];
/// These take no decorators.
pub const WITH_ROOMS: [&str; 3] = ["end_city", "nether_fortress", "stronghold"];
/// These take no spawns.
pub const WITH_OWN_MOBS: [&str; 2] = ["bee_hive", "ocean_monument"];

pub fn drawn(draw: impl Fn(&mut Model) + Send + Sync + 'static) -> Option<Draw> {
    Some(Box::new(draw))
}
