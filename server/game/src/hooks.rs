//! Where plugins change how the game's rules treat one body.
//!
//! The game puts a question to the hooks of its type, and goes on with what they have made of it. A hook may
//! be called in the middle of a mob's turn, so it should leave for later whatever could remove an entity.

mod acts;
mod damage_types;
mod hits;
mod motion;
mod questions;
mod quirks;
mod teams;

use std::sync::Arc;

use skyholm_host::plugin::Owner;

pub use self::acts::{Act, ActEvent, announce};
pub use self::damage_types::{DeathMessages, find_damage_type, made_up_damage_type};
pub(crate) use self::damage_types::{death_message, load};
pub use self::hits::{Dealing, Dealt, Dying, Hit, Shielded, Taken, Taking, inflict};
pub use self::motion::{set_velocity, velocity_of};
pub use self::questions::*;
pub(crate) use self::quirks::has_quirk;
pub use self::quirks::{Group, OwnRecipes, Quirks, group_of};
pub use self::teams::{TeamLook, lend_team};
pub use crate::entities::{entities_near, scatter_from};
pub use crate::gliding::can_glide;
pub use crate::hands::dug_block;
pub use crate::inventory::{take_off_refused, wear_out};
pub use crate::menus::{empty_pouch, open_pouch};
use crate::prelude::*;
pub use crate::projectiles::thrown::HARMLESS_KEY;
pub use crate::recipes::read_recipe;
pub use crate::vitals::{
    AttributeModifier, Dead, EFFECT_NAMES, effect_id, exhaust, gear_of, has_eyes_in_water, keep_effects,
    player_base, refresh_attributes, set_attribute_modifiers, set_on_fire,
};

/// Marks a body that hooks are asked about. The others cost them nothing.
#[derive(Component)]
pub struct Hooked;

/// Has a say in a question about a body.
pub type Hook<Q> = fn(&mut World, Entity, &mut Q);

#[derive(Resource)]
struct Hooks<Q: 'static>(Arc<Vec<(Owner, Hook<Q>)>>);

pub(crate) fn build(setup: &mut Setup) {
    setup.event::<ActEvent>().system(Phase::Edit, quirks::show);
}

/// Puts every question of a type to a plugin. A hook that panics switches that plugin off.
pub fn add_hook<Q: 'static>(setup: &mut Setup, hook: Hook<Q>) {
    let owner = Owner::current(setup.world());
    let hooks = setup.world().get_resource_or_insert_with(|| Hooks::<Q>(Arc::default())).into_inner();
    Arc::make_mut(&mut hooks.0).push((owner, hook));
}

pub(crate) fn is_hooked(world: &World, body: Entity) -> bool {
    world.get::<Hooked>(body).is_some()
}

pub(crate) fn ask<Q: 'static>(world: &mut World, body: Entity, question: Q) -> Q {
    ask_about_two(world, body, body, question)
}

/// The same, for a question in which either of two bodies has a say. The hooks are given the first.
pub(crate) fn ask_about_two<Q: 'static>(
    world: &mut World,
    body: Entity,
    other: Entity,
    mut question: Q,
) -> Q {
    if (is_hooked(world, body) || (other != body && is_hooked(world, other)))
        && let Some(hooks) = world.get_resource::<Hooks<Q>>().map(|hooks| hooks.0.clone())
    {
        for (owner, hook) in hooks.iter() {
            owner.run(world, |world| hook(world, body, &mut question));
        }
    }
    question
}

/// What the hooks make of an amount. It is never below 0.
pub(crate) fn measure(world: &mut World, body: Entity, of: Measure, value: f64) -> f64 {
    ask(world, body, Amount { of, value }).value.max(0.0)
}
