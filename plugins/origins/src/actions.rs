//! The types of actions. What one does to anybody but its power's holder, or to a block, is put to the guards.

mod block;
mod body;
mod command;
mod effects;
mod harm;
mod inventory;
mod item;
mod meta;
mod motion;
mod pair;
mod reach;
mod shows;
mod spawning;

use skyholm_game::senses::may_harm;
use skyholm_host::guard::ask_guards_about;

pub use self::block::BlockSide;
pub(crate) use self::block::TEMPORARY_COBWEB;
pub(crate) use self::command::PowerCommand;
pub use self::effects::{StatusEffect, read_effect};
pub use self::harm::{Harm, read_damage_type};
pub use self::item::ItemAt;
pub use self::shows::{SoundName, read_particle, read_sound};
pub use crate::conditions::{read_effect_name, read_entity_type};
use crate::prelude::*;

pub(crate) fn register(types: &mut Types) {
    let parts = [
        meta::register::<Entity>,
        meta::register::<Pair>,
        meta::register::<BlockSide>,
        meta::register::<ItemAt>,
        block::register,
        body::register,
        command::register,
        effects::register,
        harm::register,
        inventory::register,
        item::register,
        motion::register,
        pair::register,
        reach::register,
        shows::register,
        spawning::register,
    ];
    parts.into_iter().for_each(|register| register(types));
}

fn does<S: Subject, R>(deed: impl Fn(&mut World, &S) -> R + Send + Sync + 'static) -> Option<Action<S>> {
    Some(Action::new(move |world, subject| _ = deed(world, subject)))
}

/// An action that is only done to the holder, or to an entity that the holder could hurt by hand.
fn harms<R>(deed: impl Fn(&mut World, Entity) -> R + Send + Sync + 'static) -> Option<Action<Entity>> {
    does(move |world, &entity| may_hurt(world, entity).then(|| deed(world, entity)))
}

fn may_hurt(world: &mut World, entity: Entity) -> bool {
    acting() == Some(entity) || may_harm(world, cause(world), entity)
}

/// Whether the guards let the holder do this to an entity. Unlike [`may_hurt`], it does not mind `pvp`.
fn may(world: &World, kind: ActionKind, entity: Entity) -> bool {
    acting() == Some(entity) || ask_guards_about(world, cause(world), kind, entity).is_ok()
}

/// The action under a key that may not be left out.
fn needed<S: Subject>(fields: Fields, key: &str) -> Option<Action<S>> {
    Some(fields.required(key)?.as_action())
}

/// A number that may not be left out.
fn number(fields: Fields, key: &str) -> Option<f64> {
    fields.require(key).number().map(|own| own.clamp(f32::MIN.into(), f32::MAX.into()))
}

/// A number from 0 to a limit, or the default. One outside that is brought into it, with a warning.
fn limited(field: Node, default: f64, limit: f64) -> f64 {
    let given = field.number().unwrap_or(default);
    let used = given.clamp(0.0, limit);
    if used != given {
        field.warn(format!("this goes from 0 to {limit}, so {used} is used"));
    }
    used
}
