//! Item stacks to and from their saved form, with nothing lost.

use crate::nbt::compound;
use crate::{Compound, CompoundExt, ItemKind, ItemStack, Value, short_id};

/// The key, in a stack's tag, of the saved fields that an [`ItemStack`] has no place for.
///
/// They ride in the tag so that they follow the stack wherever it goes, through a creative
/// client's hands too.
const KEPT: &str = "skyholm:kept";

/// What a client sees for an item that 1.20.1 lacks. It cannot be placed, eaten or crafted with.
pub const UNKNOWN_ITEM: ItemKind = ItemKind::KnowledgeBook;

/// What [`ItemStack`] lacks in valence.
pub trait ItemStackExt: Sized {
    /// Whether two stacks are of the same item, with the same tag.
    fn stacks_with(&self, other: &Self) -> bool;
    /// The same item in another number, or nothing for 0.
    fn counted(&self, count: u8) -> Option<Self>;
    /// A number in its tag, or 0.
    fn number(&self, key: &str) -> i32;
    /// Its tag, made if it had none.
    fn tag_mut(&mut self) -> &mut Compound;
    /// How worn it is.
    fn damage(&self) -> i32 {
        self.number("Damage").max(0)
    }
    /// The damage at which it breaks, unless it cannot wear.
    fn durability(&self) -> Option<i32>;
    /// The JSON of the name that it was given.
    fn custom_name(&self) -> Option<&str>;
    /// The size of its tag.
    fn nbt_size(&self) -> usize;
}

impl ItemStackExt for ItemStack {
    fn stacks_with(&self, other: &Self) -> bool {
        self.item == other.item && self.nbt == other.nbt
    }

    fn counted(&self, count: u8) -> Option<Self> {
        (count > 0).then(|| self.clone().with_count(count))
    }

    fn number(&self, key: &str) -> i32 {
        self.nbt.as_ref().and_then(|tag| tag.int(key)).unwrap_or(0)
    }

    fn tag_mut(&mut self) -> &mut Compound {
        self.nbt.get_or_insert_default()
    }

    fn durability(&self) -> Option<i32> {
        Some(self.item.max_durability().into()).filter(|&limit| limit > 0 && self.number("Unbreakable") == 0)
    }

    fn custom_name(&self) -> Option<&str> {
        self.nbt.as_ref()?.child("display")?.string("Name")
    }

    fn nbt_size(&self) -> usize {
        self.nbt.as_ref().map_or(0, |tag| tag.written_size(""))
    }
}

/// The item with this id.
pub fn by_name(id: &str) -> Option<ItemKind> {
    ItemKind::from_str(short_id(id))
}

/// Reads `{id, Count, tag}`, without its `Slot`. Gives `None` if that is no stack at all.
pub fn from_nbt(saved: &Compound) -> Option<ItemStack> {
    let count = saved.int("Count").filter(|count| (1..=127).contains(count))?;
    let kind = by_name(saved.string("id")?);
    if kind == Some(ItemKind::Air) {
        return None;
    }
    let mut tag = saved.child("tag").cloned();
    let mut kept = saved.clone();
    kept.retain(|key, _| match key.as_str() {
        "Count" | "Slot" => false,
        "tag" => tag.is_none(),
        "id" => kind.is_none(),
        _ => true,
    });
    if !kept.is_empty() {
        tag.get_or_insert_default().insert(KEPT, kept);
    }
    Some(ItemStack::new(kind.unwrap_or(UNKNOWN_ITEM), count as u8, tag))
}

/// The id that a stack was saved with, if 1.20.1 has no such item.
pub fn foreign_id(stack: &ItemStack) -> Option<&str> {
    stack.nbt.as_ref()?.child(KEPT)?.string("id")
}

/// Writes what [`from_nbt`] reads.
pub fn to_nbt(stack: &ItemStack) -> Compound {
    let mut saved = compound! { "id" => format!("minecraft:{}", stack.item.to_str()) };
    if let Some(mut tag) = stack.nbt.clone() {
        let kept = tag.remove(KEPT);
        let was_only_a_carrier = kept.is_some() && tag.is_empty();
        if let Some(Value::Compound(kept)) = kept {
            saved.extend(kept);
        }
        if !was_only_a_carrier {
            saved.insert("tag", tag);
        }
    }
    saved.insert("Count", stack.count() as i8);
    saved
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modded_items_and_extra_fields_come_back_as_they_were() {
        for saved in [
            compound! { "id" => "minecraft:stone", "Count" => 3i8 },
            compound! { "id" => "mod:gear", "Count" => 3i8 },
            compound! { "id" => "mod:gear", "Count" => 1i8, "tag" => compound! { "Damage" => 2 } },
            compound! { "id" => "minecraft:bow", "Count" => 1i8, "ForgeCaps" => compound! { "a" => 1 } },
        ] {
            assert_eq!(to_nbt(&from_nbt(&saved).unwrap()), saved);
        }
    }
}
