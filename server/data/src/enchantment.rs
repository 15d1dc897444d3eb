//! Enchantments: their figures, and how they are kept in an item's tag.

use std::sync::LazyLock;

use crate::nbt::{compound, list_of};
use crate::{CompoundExt, ItemKind, ItemStack, ItemStackExt, full_id, gear, short_id};

/// One kind of enchantment.
#[derive(Debug, PartialEq)]
pub struct Enchantment {
    /// Its number in the registry.
    pub id: usize,
    /// Its name, without the `minecraft:` prefix.
    pub name: &'static str,
    /// Its highest ordinary level.
    pub max_level: i32,
    /// How often it is picked: 10, 5, 2 or 1.
    pub weight: i32,
    /// Whether an enchanting table never gives it.
    pub is_treasure: bool,
    /// Whether random enchanting can give it.
    pub is_discoverable: bool,
    category: &'static str,
    /// The lowest and then the highest cost of a level, each as a factor and a constant.
    costs: [i32; 4],
    rivals: Vec<&'static str>,
}

impl Enchantment {
    /// Whether an enchanting table can give it to this item.
    pub fn suits(&self, item: ItemKind) -> bool {
        let (kind, place) = (gear::parts(item).1, gear::armour_place(item));
        match self.category {
            "armor" => place.is_some(),
            "armor_feet" => place == Some(0),
            "armor_legs" => place == Some(1),
            "armor_chest" => place == Some(2),
            "armor_head" => place == Some(3),
            "weapon" => kind == "sword",
            "digger" => gear::is_digger(item),
            "breakable" => item.max_durability() > 0,
            "wearable" => gear::worn_place(item).is_some() || item == ItemKind::Shield,
            "vanishable" => {
                item.max_durability() > 0 || gear::worn_place(item).is_some() || item == ItemKind::Compass
            }
            name => name == item.to_str(),
        }
    }

    /// Whether an anvil or a command can, which is a little more.
    pub fn can_be_put_on(&self, item: ItemKind) -> bool {
        self.suits(item)
            || match self.name {
                "sharpness" | "smite" | "bane_of_arthropods" => gear::parts(item).1 == "axe",
                "efficiency" => item == ItemKind::Shears,
                "thorns" => gear::armour_place(item).is_some(),
                _ => false,
            }
    }

    /// Whether one item cannot have both.
    pub fn excludes(&self, other: &str) -> bool {
        self.rivals.contains(&other)
    }

    /// The least enchanting power that gives a level.
    pub fn lowest_cost(&self, level: i32) -> i32 {
        self.costs[0] * level + self.costs[1]
    }

    /// The highest level that this much enchanting power gives.
    pub fn level_for(&self, power: i32) -> Option<i32> {
        let [a, b, c, d] = self.costs;
        (1..=self.max_level).rfind(|level| (a * level + b..=c * level + d).contains(&power))
    }
}

/// Every enchantment, in the order of their ids.
pub fn all() -> &'static [Enchantment] {
    static ALL: LazyLock<Vec<Enchantment>> = LazyLock::new(|| {
        let lines = include_str!("../tables/enchantments.txt").lines().filter(|line| !line.starts_with('#'));
        let read = |(id, line): (usize, &'static str)| {
            let row: Vec<_> = line.split(' ').collect();
            let number = |index: usize| row[index].parse().expect("the generator writes numbers");
            Enchantment {
                id,
                name: row[0],
                category: row[1],
                max_level: number(2),
                weight: number(3),
                is_treasure: number(4) == 1,
                is_discoverable: number(5) == 1,
                costs: [6, 7, 8, 9].map(number),
                rivals: row[10..].to_vec(),
            }
        };
        lines.enumerate().map(read).collect()
    });
    &ALL
}

/// The enchantment with this id.
pub fn by_name(id: &str) -> Option<&'static Enchantment> {
    all().iter().find(|enchantment| enchantment.name == short_id(id))
}

/// The level at which an enchantment acts on a stack, 0 to 255. Those stored in a book do not act.
pub fn level(stack: Option<&ItemStack>, name: &str) -> i32 {
    let entries =
        stack.and_then(|stack| stack.nbt.as_ref()).map_or(&[][..], |tag| tag.children("Enchantments"));
    let entry = entries.iter().find(|entry| entry.string("id").map(short_id) == Some(name));
    entry.and_then(|entry| entry.int("lvl")).unwrap_or(0).clamp(0, 255)
}

/// The names and levels that a stack has, or as a book stores. Unknown names are among them.
pub fn listed(stack: &ItemStack) -> Vec<(String, i32)> {
    let entries = stack.nbt.iter().flat_map(|tag| tag.children(list_key(stack)));
    entries
        .filter_map(|entry| Some((short_id(entry.string("id")?).to_owned(), entry.int("lvl")?.clamp(0, 255))))
        .collect()
}

/// Replaces what [`listed`] gives. A book turns into an enchanted one and back as needed.
pub fn set_listed(stack: &mut ItemStack, list: &[(String, i32)]) {
    let old_key = list_key(stack);
    stack.nbt.iter_mut().for_each(|tag| drop(tag.remove(old_key)));
    if matches!(stack.item, ItemKind::Book | ItemKind::EnchantedBook) {
        stack.item = if list.is_empty() { ItemKind::Book } else { ItemKind::EnchantedBook };
    }
    if list.is_empty() {
        stack.nbt.take_if(|tag| tag.is_empty());
    } else {
        let (key, entries) = (
            list_key(stack),
            list.iter().map(|(name, level)| compound! { "id" => full_id(name), "lvl" => *level as i16 }),
        );
        stack.tag_mut().insert(key, list_of(entries.collect()));
    }
}

/// Whether an enchantment is one of those that a grindstone cannot remove.
pub fn is_curse(name: &str) -> bool {
    name.ends_with("_curse")
}

fn list_key(stack: &ItemStack) -> &'static str {
    if stack.item == ItemKind::EnchantedBook { "StoredEnchantments" } else { "Enchantments" }
}
