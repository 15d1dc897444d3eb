//! Effects that a plugin keeps on a body. They have no end, icon or particles, and are not saved.

use bevy_ecs::prelude::*;

use super::Effects;
use super::effects::{known_name, show};

/// Each effect's name and amplifier, with the id that it is kept under.
#[derive(Default)]
pub(super) struct Kept(Vec<(String, &'static str, u8)>);

impl Kept {
    pub fn amplifier(&self, name: &str) -> Option<u8> {
        self.0.iter().filter(|own| own.1 == name).map(|own| own.2).max()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static str, u8)> {
        self.0.iter().map(|own| (own.1, own.2))
    }
}

/// Replaces the effects, each with its amplifier, that are kept on a body under an id. Potions go on beneath
/// them, and neither milk nor death ends them.
pub fn keep_effects(world: &mut World, body: Entity, id: &str, effects: &[(&str, u8)]) {
    let Some(mut own) = world.get_mut::<Effects>(body) else { return };
    let wanted = effects.iter().filter_map(|&(name, amplifier)| Some((known_name(name)?, amplifier)));
    if own.kept.0.iter().filter(|kept| kept.0 == id).map(|kept| (kept.1, kept.2)).eq(wanted.clone()) {
        return;
    }
    let mut names: Vec<_> = own.kept.0.extract_if(.., |kept| kept.0 == id).map(|kept| kept.1).collect();
    own.kept.0.extend(wanted.clone().map(|(name, amplifier)| (id.to_owned(), name, amplifier)));
    names.extend(wanted.map(|own| own.0));
    names.sort_unstable();
    names.dedup();
    names.into_iter().for_each(|name| _ = show(world, body, name));
}
