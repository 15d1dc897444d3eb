//! The `Attributes` in a player's or mob's NBT: each one's base, and the modifiers that are saved with it.

use skyholm_data::nbt::{self, list_of};
use skyholm_data::short_id;
use skyholm_host::player::PlayerFile;

use super::{rooms, saved};
use crate::hooks::{player_base, refresh_attributes};
use crate::mobs;
use crate::prelude::*;

/// Those that have an effect on players, on mobs, or on both.
pub const ATTRIBUTE_NAMES: [&str; 9] = [
    "generic.armor",
    "generic.armor_toughness",
    "generic.attack_damage",
    "generic.attack_speed",
    "generic.follow_range",
    "generic.knockback_resistance",
    "generic.luck",
    "generic.max_health",
    "generic.movement_speed",
];

/// An entity's entry for one of them, which always has `Name` and `Base`. `None` if it has no such attribute.
pub fn attribute(world: &World, entity: Entity, name: &str) -> Option<Compound> {
    let (file, short) = (world.get::<PlayerFile>(entity), name.strip_prefix("generic.")?);
    let base = if file.is_some() { player_base(name) } else { mobs::base_of(world, entity, short) }?;
    let listed = file.map_or_else(|| saved(world, entity), PlayerFile::root).children("Attributes");
    let mut entry = listed.iter().rfind(|own| is_for(own, name)).cloned().unwrap_or_default();
    let base = entry.get("Base").and_then(nbt::as_number).unwrap_or(base);
    entry.extend(compound! { "Name" => format!("minecraft:{name}"), "Base" => base });
    Some(entry)
}

/// Replaces that entry, with effect at once.
pub fn set_attribute(world: &mut World, entity: Entity, name: &str, entry: Compound) {
    let put = |nbt: &mut Compound| {
        let mut all = nbt.take_children("Attributes");
        all.retain(|own| !is_for(own, name));
        all.push(entry);
        nbt.insert("Attributes", list_of(all));
    };
    if let Some(mut file) = world.get_mut::<PlayerFile>(entity) {
        put(file.root_mut());
        refresh_attributes(world, entity);
    } else {
        mobs::change(world, entity, put);
        rooms::recount(world, entity);
    }
}

/// Adds the entries that some NBT of an entity's lacks.
pub(super) fn complete(world: &World, entity: Entity, nbt: &mut Compound) -> Option<()> {
    let own: Vec<_> = ATTRIBUTE_NAMES.iter().filter_map(|name| attribute(world, entity, name)).collect();
    (!own.is_empty()).then_some(())?;
    let mut all = nbt.take_children("Attributes");
    all.retain(|other| {
        !own.iter().filter_map(|own| own.string("Name")).any(|name| is_for(other, short_id(name)))
    });
    nbt.insert("Attributes", list_of([own, all].concat()));
    Some(())
}

fn is_for(entry: &Compound, name: &str) -> bool {
    entry.string("Name").map(short_id) == Some(name)
}
