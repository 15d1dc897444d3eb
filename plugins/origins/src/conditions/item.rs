//! Conditions on an item. A plugin's item does not count as the one that it looks like.

use skyholm_data::tags::Registry;
use skyholm_data::{enchantment, gear, nbt};
use skyholm_game::senses::is_smeltable;
use skyholm_game::{acts_as, read_ingredient};

use super::{Comparison, EQUIPMENT_SLOTS, asks, choice_or, measures, read_enchantment, report_mod};
use crate::prelude::*;

pub(super) fn register(types: &mut Types) {
    types.condition("empty", |_| is(|stack| stack.item == ItemKind::Air));
    types.condition("food", |_| is(|stack| acts_as(stack).food_component().is_some()));
    types.condition("meat", |_| is(|stack| acts_as(stack).food_component().is_some_and(|food| food.meat)));
    types.condition("smeltable", |_| asks(is_smeltable));
    types.condition("fireproof", |_| is(|stack| acts_as(stack).fireproof()));
    types.condition("is_damageable", |_| {
        is(|stack| acts_as(stack) != ItemKind::Air && stack.durability().is_some())
    });
    types.condition("enchantable", |_| {
        is(|stack| match acts_as(stack) {
            ItemKind::Book => stack.count() == 1,
            item => item.max_durability() > 0 && enchantment_count(stack) == 0,
        })
    });
    types.condition("amount", |fields| {
        has(fields, |stack| if stack.item == ItemKind::Air { 0.0 } else { stack.count().into() })
    });
    types.condition("armor_value", |fields| {
        has(fields, |stack| gear::armour_place(acts_as(stack)).map_or(0.0, |_| gear::armour(stack.item)[0]))
    });
    types.condition("harvest_level", |fields| has(fields, |stack| gear::mining_level(acts_as(stack)) as f64));
    types.condition("durability", |fields| has(fields, wear_left));
    types.condition("relative_durability", |fields| {
        has(fields, |stack| wear_left(stack) / f64::from(stack.item.max_durability()))
    });
    types.condition("ingredient", read_ingredients);
    types.condition::<ItemStack>("nbt", |fields| {
        let pattern = fields.required("nbt")?.nbt()?;
        asks(move |_, stack: &ItemStack| stack.nbt.as_ref().is_some_and(|tag| nbt::matches(&pattern, tag)))
    });
    types.condition::<ItemStack>("enchantment", |fields| {
        let (field, comparison) = (fields.field("enchantment"), Comparison::ABOVE_ZERO.changed_by(fields)?);
        if !field.exists() {
            return asks(move |_, stack| comparison.holds(enchantment_count(stack) as f64));
        }
        let name = read_enchantment(field)?;
        asks(move |_, stack| comparison.holds(enchantment::level(Some(stack), &name)))
    });
    types.condition::<ItemStack>("is_equippable", |fields| {
        let place = fields.require("equipment_slot").choice(&EQUIPMENT_SLOTS)?;
        asks(move |_, stack: &ItemStack| match acts_as(stack) {
            ItemKind::Shield => place == 1,
            item => place == gear::worn_place(item).map_or(0, |own| own + 2),
        })
    });
    types.condition::<ItemStack>("has_power", |fields| {
        let (id, slot) = (fields.required("power")?.id()?, read_slot(fields)?);
        asks(move |_, stack| powers_of(stack, slot).any(|own| short_id(own) == short_id(&id)))
    });
    types.condition::<ItemStack>("power_count", |fields| {
        let slot = read_slot(fields)?;
        measures(fields, move |_, stack| Some(powers_of(stack, slot).count() as f64))
    });
}

fn is(test: fn(&ItemStack) -> bool) -> Option<Condition<ItemStack>> {
    asks(move |_, stack| test(stack))
}

fn has(fields: Fields, figure: fn(&ItemStack) -> f64) -> Option<Condition<ItemStack>> {
    measures(fields, move |_, stack| Some(figure(stack)))
}

fn wear_left(stack: &ItemStack) -> f64 {
    f64::from(stack.item.max_durability()) - f64::from(stack.damage())
}

fn enchantment_count(stack: &ItemStack) -> usize {
    let key = if stack.item == ItemKind::EnchantedBook { "StoredEnchantments" } else { "Enchantments" };
    stack.nbt.as_ref().map_or(0, |tag| tag.children(key).len())
}

/// A mod's item, and a tag that no pack has, match nothing.
fn read_ingredients(fields: Fields) -> Option<Condition<ItemStack>> {
    let (mut members, tags) = (vec![false; ItemKind::ALL.len()], &fields.pack().tags);
    for choice in fields.required("ingredient")?.each() {
        let is_object = choice.json()?.is_object();
        let tag = is_object.then(|| choice.field("tag").id()).flatten();
        let items: Vec<_> = match tag {
            Some(id) if tags.members(Registry::Item, &id).is_some() => tags.items(&id).collect(),
            Some(_) => read_ingredient(choice.lenient(), tags).map_or(Vec::new(), |own| own.to_vec()),
            None if !is_object => read_ingredient(*choice, tags)?.to_vec(),
            None if report_mod(choice.required("item")?) => Vec::new(),
            None => vec![choice.get("item").vanilla_item()?],
        };
        items.into_iter().for_each(|item| members[usize::from(item.to_raw())] = true);
    }
    asks(move |_, stack: &ItemStack| {
        members[usize::from(stack.item.to_raw())] && acts_as(stack) == stack.item
    })
}

fn read_slot(fields: Fields) -> Option<Option<&'static str>> {
    choice_or(fields, "slot", &EQUIPMENT_SLOTS.map(|(name, _)| (name, Some(name))), None)
}

/// The powers that an item's tag lists for one slot, or for any.
fn powers_of<'a>(stack: &'a ItemStack, slot: Option<&'static str>) -> impl Iterator<Item = &'a str> {
    let all = stack.nbt.iter().flat_map(|tag| tag.children("Powers"));
    all.filter(move |own| slot.is_none() || own.string("Slot") == slot).filter_map(|own| own.string("Power"))
}
