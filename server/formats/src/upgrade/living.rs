//! What mobs and players have in common: effects, attributes, and where they keep their gear.

use skyholm_data::nbt::{compound, ints, list_of};
use skyholm_data::potion::EFFECT_NAMES;
use skyholm_data::{Compound, CompoundExt, List, Value, full_id, short_id};

use super::entities::snake_case;
use super::items::each_compound;
use super::{Substitutions, Upgrade, uuids};

pub(super) const HAND_SLOTS: [&str; 2] = ["mainhand", "offhand"];
pub(super) const ARMOUR_SLOTS: [&str; 4] = ["feet", "legs", "chest", "head"];
/// From here on the slots of a donkey's chest count from 0, and no longer from 2.
const ZERO_BASED_CHEST_VERSION: i32 = 3809;
const USUAL_DROP_CHANCE: f32 = 0.085;
const EFFECT_KEYS: [(&str, &str); 5] = [
    ("amplifier", "Amplifier"),
    ("duration", "Duration"),
    ("ambient", "Ambient"),
    ("show_particles", "ShowParticles"),
    ("show_icon", "ShowIcon"),
];
/// For each of 1.13's professions, what its careers have become.
const CAREERS: [&[&str]; 6] = [
    &["farmer", "fisherman", "shepherd", "fletcher"],
    &["librarian", "cartographer"],
    &["cleric"],
    &["armorer", "weaponsmith", "toolsmith"],
    &["butcher", "leatherworker"],
    &["nitwit"],
];
const CAT_COATS: &str =
    "tabby black red siamese british_shorthair calico persian ragdoll white jellie all_black";

impl Upgrade<'_> {
    pub(super) fn upgrade_living(&mut self, nbt: &mut Compound) {
        self.upgrade_effects(nbt, "active_effects", "ActiveEffects");
        if let Some(distance) = nbt.float("fall_distance") {
            nbt.remove("fall_distance");
            nbt.insert("FallDistance", distance);
        }
        let attributes = nbt.take_children("attributes").into_iter().filter_map(|attribute| {
            let name = match short_id(attribute.string("id")?).trim_start_matches("generic.") {
                "jump_strength" => "horse.jump_strength".to_owned(),
                name => format!("generic.{name}"),
            };
            Some(
                compound! { "Name" => format!("minecraft:{name}"), "Base" => attribute.get("base")?.clone() },
            )
        });
        let attributes: Vec<_> = attributes.collect();
        if !attributes.is_empty() {
            nbt.insert("Attributes", list_of(attributes));
        } else if let Some(attributes) = nbt.get_mut("Attributes") {
            each_compound(attributes, |attribute| {
                upgrade_attribute_name(attribute, "Name");
                uuids::join_halves_within(attribute, "Modifiers");
            });
        }
    }

    /// Turns the named effects of 1.20.2 and later, under `from`, into numbered ones under `to`.
    pub(super) fn upgrade_effects(&mut self, holder: &mut Compound, from: &str, to: &str) {
        let effects = holder.take_children(from).into_iter().filter_map(|effect| {
            let mut older = effect.with_keys_renamed(&EFFECT_KEYS);
            older.insert("Id", self.effect_number(effect.string("id")?)?);
            Some(older)
        });
        let effects: Vec<_> = effects.collect();
        holder.extend((!effects.is_empty()).then(|| (to.to_owned(), list_of(effects).into())));
    }

    pub(super) fn effect_number(&mut self, id: &str) -> Option<i32> {
        let index = EFFECT_NAMES.iter().position(|&name| name == short_id(id));
        if index.is_none() {
            self.substitutions.add("effect", id, Substitutions::LEFT_OUT, 1);
        }
        index.map(|index| index as i32 + 1)
    }

    /// Moves what a mob of a newer game wears, and its lead, to where 1.20.1 looks for them.
    pub(super) fn upgrade_gear(&mut self, id: &str, nbt: &mut Compound) {
        let mut body = nbt.take_child("body_armor_item");
        if let Some(mut worn) = nbt.take_child("equipment") {
            body = worn.take_child("body").or(body);
            match worn.take_child("saddle") {
                Some(_) if matches!(id, "pig" | "strider") => drop(nbt.insert("Saddle", true)),
                Some(saddle) => drop(nbt.insert("SaddleItem", saddle)),
                None => {}
            }
            for (key, slots) in [("HandItems", &HAND_SLOTS[..]), ("ArmorItems", &ARMOUR_SLOTS[..])] {
                let stacks = slots.iter().map(|slot| worn.take_child(slot).unwrap_or_default());
                nbt.insert(key, list_of(stacks.collect()));
            }
        }
        if let Some(stack) = body {
            if let Some(item) = stack.string("id").filter(|_| id != "horse" && !id.ends_with("llama")) {
                self.substitutions.add("worn item", item, Substitutions::INERT, 1);
            }
            nbt.insert(if id.ends_with("llama") { "DecorItem" } else { "ArmorItem" }, stack);
        }
        if let Some(chances) = nbt.take_child("drop_chances") {
            for (key, slots) in
                [("HandDropChances", &HAND_SLOTS[..]), ("ArmorDropChances", &ARMOUR_SLOTS[..])]
            {
                let each = slots.iter().map(|slot| chances.float(slot).unwrap_or(USUAL_DROP_CHANCE));
                nbt.insert(key, List::Float(each.collect()));
            }
        }
        if self.version >= ZERO_BASED_CHEST_VERSION
            && nbt.is_set("ChestedHorse")
            && let Some(stacks) = nbt.get_mut("Items")
        {
            each_compound(stacks, |stack| {
                stack.insert("Slot", (stack.int("Slot").unwrap_or(0) as i8).wrapping_add(2));
            });
        }
        if let Some([x, y, z]) = ints(nbt.get("leash")) {
            nbt.insert("leash", compound! { "X" => x, "Y" => y, "Z" => z });
        }
        nbt.rename("leash", "Leash");
    }
}

/// Before 1.16 an attribute's name was in camel case.
pub(super) fn upgrade_attribute_name(holder: &mut Compound, key: &str) {
    if let Some(Value::String(name)) = holder.get_mut(key)
        && ["generic.", "horse.", "zombie."].iter().any(|group| name.starts_with(group))
        && name.contains(|letter: char| letter.is_ascii_uppercase())
    {
        *name = full_id(&snake_case(name));
    }
}

/// Gives a villager of 1.13 the trade that its career has become. It keeps its offers.
pub(super) fn upgrade_career(villager: &mut Compound) {
    let Some(number) = villager.int("Profession").filter(|_| !villager.contains_key("VillagerData")) else {
        return;
    };
    let career = (villager.int("Career").unwrap_or(1).max(1) - 1) as usize;
    let profession =
        CAREERS.get(number as usize).map_or("none", |all| all.get(career).copied().unwrap_or(all[0]));
    let level = villager.int("CareerLevel").unwrap_or(1).clamp(1, 5);
    villager.retain(|key, _| !["Profession", "Career", "CareerLevel"].contains(&key.as_str()));
    villager.extend(compound! {
        "VillagerData" => compound! { "type" => "minecraft:plains", "profession" => full_id(profession), "level" => level },
        // With no experience it would lose its trade, since no old village has job sites.
        "Xp" => [1, 10, 70, 150, 250][level as usize - 1],
    });
}

/// Before 1.19 a cat's coat was a number.
pub(super) fn upgrade_coat(cat: &mut Compound) {
    if let Some(coat) = cat.int("CatType").and_then(|number| CAT_COATS.split(' ').nth(number as usize)) {
        cat.remove("CatType");
        cat.insert("variant", full_id(coat));
    }
}
