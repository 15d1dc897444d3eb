//! Stacks, wherever they are held.

use skyholm_data::legacy::{self, Registry};
use skyholm_data::nbt::{compound, list_of};
use skyholm_data::text::literal_json;
use skyholm_data::{Compound, CompoundExt, ItemKind, List, Value, full_id, item};

use super::{FLATTENED_VERSION, Upgrade, living, renamed, uuids};

/// In the tag of a stand-in, the id that it stands for.
pub const ORIGINAL_KEY: &str = "skyholm:original";
/// Before this, the lines of lore were plain text.
const JSON_LORE_VERSION: i32 = 1803;
const STACK_KEYS: [&str; 18] = [
    "Items",
    "Item",
    "item",
    "Book",
    "RecordItem",
    "HandItems",
    "ArmorItems",
    "Inventory",
    "EnderItems",
    "SaddleItem",
    "ArmorItem",
    "DecorItem",
    "FireworksItem",
    "Trident",
    "ChargedProjectiles",
    "buy",
    "buyB",
    "sell",
];

impl Upgrade<'_> {
    /// A saved stack, as `{id, Count, tag}`. An item with no stand-in keeps its id.
    pub fn item(&mut self, mut stack: Compound) -> Compound {
        if !stack.contains_key("id") {
            return stack;
        }
        let mut tag = stack.take_child("tag").unwrap_or_default();
        self.upgrade_stacks(&mut tag);
        tag.get_mut("BlockEntityTag")
            .into_iter()
            .for_each(|inner| each_compound(inner, |inner| self.upgrade_stacks(inner)));
        if self.version < FLATTENED_VERSION {
            self.flatten(&mut stack, &mut tag);
        }
        self.upgrade_tag(&mut tag);
        if let Some(components) = stack.take_child("components") {
            self.add_components(&mut tag, components);
        }
        let count = stack.int("Count").or(stack.int("count")).unwrap_or(1);
        stack.remove("count");
        stack.insert("Count", count.clamp(0, 127) as i8);

        let id = stack.string("id").unwrap_or("air").to_owned();
        let name = renamed(self.version, &id).replace("_pottery_shard", "_pottery_sherd");
        let kind = item::by_name(&name).or_else(|| {
            let stand_in = self.stand_ins.item(&id);
            let shown = stand_in.unwrap_or(item::UNKNOWN_ITEM).to_str();
            self.replaced.entry(full_id(&id)).or_insert(shown);
            self.substitutions.add("item", &id, shown, count.max(0) as u64);
            stand_in.inspect(|_| drop(tag.insert(ORIGINAL_KEY, full_id(&id))))
        });
        stack.extend(kind.map(|kind| ("id".to_owned(), full_id(kind.to_str()).into())));
        stack.extend((!tag.is_empty()).then(|| ("tag".to_owned(), tag.into())));
        stack
    }

    pub(super) fn upgrade_stacks(&mut self, holder: &mut Compound) {
        for key in STACK_KEYS {
            holder
                .get_mut(key)
                .into_iter()
                .for_each(|held| each_compound(held, |stack| *stack = self.item(std::mem::take(stack))));
        }
    }

    fn upgrade_tag(&mut self, tag: &mut Compound) {
        uuids::upgrade_skull(tag);
        uuids::join_halves_within(tag, "AttributeModifiers");
        if let Some(modifiers) = tag.get_mut("AttributeModifiers") {
            each_compound(modifiers, |modifier| living::upgrade_attribute_name(modifier, "AttributeName"));
        }
        self.upgrade_effects(tag, "custom_potion_effects", "CustomPotionEffects");
        if (FLATTENED_VERSION..JSON_LORE_VERSION).contains(&self.version)
            && let Some(Value::Compound(display)) = tag.get_mut("display")
            && let Some(Value::List(List::String(lines))) = display.get_mut("Lore")
        {
            lines.iter_mut().for_each(|line| *line = literal_json(line));
        }
    }

    fn flatten(&self, stack: &mut Compound, tag: &mut Compound) {
        let damage = stack.int("Damage").unwrap_or(0);
        let mut name = flattened_name(stack, "id", damage);
        stack.remove("Damage");
        if let Some(mob) = tag.child("EntityTag").and_then(|entity| entity.string("id")) {
            name = name.map(|name| {
                if name.ends_with("spawn_egg") {
                    format!("{}_spawn_egg", super::entities::newer_id(self.version, mob))
                } else {
                    name
                }
            });
        }
        match name.as_deref().and_then(item::by_name) {
            Some(ItemKind::FilledMap) => drop(tag.insert("map", damage)),
            Some(kind) if kind.max_durability() > 0 => drop(tag.insert("Damage", damage)),
            _ => {}
        }
        let unknown = stack.int("id").map(|id| format!("legacy:item_{id}"));
        stack.extend(name.or(unknown).map(|name| ("id".to_owned(), name.into())));

        for (old, new) in [("ench", "Enchantments"), ("StoredEnchantments", "StoredEnchantments")] {
            let listed = tag.take_children(old).into_iter().filter_map(|entry| {
                let name = legacy::name(Registry::Enchantment, entry.int("id")?)?;
                Some(compound! { "id" => full_id(name), "lvl" => entry.int("lvl")? as i16 })
            });
            let listed: Vec<_> = listed.collect();
            tag.extend((!listed.is_empty()).then(|| (new.to_owned(), list_of(listed).into())));
        }
        if let Some(Value::Compound(display)) = tag.get_mut("display") {
            self.upgrade_text(display, "Name");
            let lore = display.remove("Lore").map(|lore| self.texts(Some(&lore)));
            display.extend(lore.map(|lore| ("Lore".to_owned(), lore.into())));
        }
    }
}

/// The 1.13 name of the old item, a name or a number, under `key`.
pub(super) fn flattened_name(holder: &Compound, key: &str, damage: i32) -> Option<String> {
    let id = holder.int(key).or_else(|| legacy::id(Registry::Item, holder.string(key)?))?;
    [damage, 0].into_iter().find_map(|data| legacy::flattened(Registry::Item, id, data)).map(str::to_owned)
}

/// Visits a compound, or each of a list of them.
pub(super) fn each_compound(value: &mut Value, visit: impl FnMut(&mut Compound)) {
    crate::relocate::compounds(Some(value)).for_each(visit);
}
