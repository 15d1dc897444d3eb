//! Capsules and capture bases inside the NBT of blocks and entities.

use skyholm_data::{List, Value, item};
use skyholm_game::mod_id;

use crate::base;
use crate::item::{DEPTH_KEY, ID, LINK_KEY, Link};
use crate::prelude::*;

/// Whether NBT holds, at any depth, a capsule with this link that is not a mere recovery capsule.
pub fn holds(nbt: &Compound, link: Link) -> bool {
    let is_it = Link::read(nbt, LINK_KEY) == Some(link) && !nbt.is_set("oneUse");
    is_it
        || nbt.values().any(|value| match value {
            Value::Compound(inner) => holds(inner, link),
            Value::List(List::Compound(all)) => all.iter().any(|inner| holds(inner, link)),
            _ => false,
        })
}

/// Turns the mod's items in a template's NBT into ours, and marks each capsule with how deep it was found.
pub fn convert(nbt: &mut Compound, depth: i32) {
    for value in nbt.values_mut() {
        match value {
            Value::Compound(inner) => convert(inner, depth),
            Value::List(List::Compound(all)) => all.iter_mut().for_each(|inner| convert(inner, depth)),
            _ => {}
        }
    }
    let Some(stack) = nbt.contains_key("Count").then(|| item::from_nbt(nbt)).flatten() else { return };
    let own = match plugin_item_id(&stack).or_else(|| mod_id(&stack)) {
        Some(ID) => {
            let capsule = Capsule::from_mod(nbt.take_child("tag").unwrap_or_default());
            capsule
                .without(&[skyholm_formats::upgrade::ORIGINAL_KEY])
                .with(compound! { DEPTH_KEY => depth })
                .into_stack()
        }
        Some(base::ID) => base::item(),
        _ => return,
    };
    nbt.extend(item::to_nbt(&own.with_count(stack.count())));
}
