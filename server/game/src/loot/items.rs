//! Vanilla's predicate on an item.

use serde_json::Value;
use skyholm_data::{nbt, short_id, tags};

use super::json::{each_key, is_within, list, name, one_or_many};
use super::library::Library;
use crate::prelude::*;

/// No stack counts as none of `air`.
pub fn is_item(world: &World, predicate: &Value, stack: Option<&ItemStack>) -> bool {
    let (kind, tag) = (acts_as(stack), stack.and_then(|stack| stack.nbt.as_ref()));
    each_key(predicate, |key, wanted| match key {
        "items" => one_or_many(wanted).iter().map(name).any(|id| {
            id.strip_prefix('#').map_or(id == kind.to_str(), |tag| tags::has_item(short_id(tag), kind))
        }),
        "tag" => tags::has_item(name(wanted), kind),
        "count" => is_within(wanted, stack.map_or(0, ItemStack::count).into()),
        "durability" => stack
            .and_then(|stack| Some(stack.durability()? - stack.damage()))
            .is_some_and(|left| is_within(wanted, left.into())),
        "enchantments" => has_enchantments(wanted, tag, "Enchantments"),
        "stored_enchantments" => has_enchantments(wanted, tag, "StoredEnchantments"),
        "potion" => name(wanted) == tag.and_then(|tag| tag.string("Potion")).map_or("empty", short_id),
        "nbt" => has_nbt(world, wanted, tag),
        _ => true,
    })
}

/// Whether a compound has all that some text asks for.
pub fn has_nbt(world: &World, text: &Value, own: Option<&Compound>) -> bool {
    own.zip(Library::of(world).snbt(text)).is_some_and(|(own, pattern)| nbt::matches(&pattern, own))
}

fn has_enchantments(all_wanted: &Value, tag: Option<&Compound>, key: &str) -> bool {
    list(all_wanted).iter().all(|wanted| {
        tag.iter().flat_map(|tag| tag.children(key)).any(|own| {
            wanted.get("enchantment").is_none_or(|id| own.string("id").map(short_id) == Some(name(id)))
                && is_within(&wanted["levels"], own.int("lvl").unwrap_or(0).into())
        })
    })
}
