//! The types of powers that change the game's rules for their holder, by way of its hooks.

mod amounts;
mod armour;
mod belongings;
mod blocks;
mod clicks;
mod damage;
mod game_events;
mod hits;
mod items;
mod later;
mod occasions;
mod phasing;
mod quirks;
mod sight;
mod tooltips;

pub(crate) use self::belongings::Pouch;
use crate::prelude::*;

pub(crate) fn register(types: &mut Types) {
    let parts = [
        amounts::register,
        armour::register,
        belongings::register,
        blocks::register,
        clicks::register,
        damage::register,
        game_events::register,
        hits::register,
        items::register,
        occasions::register,
        phasing::register,
        quirks::register,
        sight::register,
        tooltips::register,
    ];
    parts.into_iter().for_each(|register| register(types));
}

pub(crate) fn build(setup: &mut Setup) {
    let parts = [
        amounts::build,
        armour::build,
        belongings::build,
        blocks::build,
        clicks::build,
        damage::build,
        game_events::build,
        hits::build,
        items::build,
        later::build,
        occasions::build,
        quirks::build,
        sight::build,
        tooltips::build,
    ];
    parts.into_iter().for_each(|build| build(setup));
}

/// A block in the dimension of an entity.
fn block_near(world: &World, entity: Entity, position: BlockPos) -> Option<BlockAt> {
    Some(BlockAt { dimension: world.get::<Location>(entity)?.dimension, position })
}

/// The active parts of one type that pass a test, for when the world is to be changed.
fn active_where<T: Send + Sync + 'static>(
    world: &World,
    holder: Entity,
    test: impl Fn(&T) -> bool,
) -> Vec<(Arc<Power>, Arc<T>)> {
    let mut all = active_owned::<T>(world, holder);
    all.retain(|(_, own)| test(own));
    all
}

/// A field that holds a language key or plain words. A key that no pack has may be one of the client's.
fn message(fields: Fields, key: &str, default: &str) -> Text {
    let words = fields.field(key).words_shown().unwrap_or_else(|| default.to_owned());
    if words.contains('.') && !words.contains([' ', '%']) { Text::translate(words, []) } else { words.into() }
}
