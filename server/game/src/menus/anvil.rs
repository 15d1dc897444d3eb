//! What an anvil makes, and what it costs.

use skyholm_data::text::{literal_json, to_plain};
use skyholm_data::{CompoundExt, ItemKind, ItemStack, ItemStackExt, Text, enchantment, gear};

use super::sheet::{Offer, Sheet};
use super::special::combined_damage;
use crate::plugin_items::acts_as;

pub const MAX_NAME_LENGTH: usize = 50;
const TOO_EXPENSIVE: i32 = 40;

pub fn offer(sheet: &Sheet) -> Option<Offer> {
    let (left, right) = (sheet.slots[0].as_ref()?, sheet.slots[1].as_ref());
    let (mut made, mut used, mut work) = (left.clone(), 1, 0);
    if let Some(right) = right {
        (acts_as(left) != ItemKind::Air && acts_as(right) != ItemKind::Air).then_some(())?;
        if let Some(limit) = left.durability().filter(|_| gear::is_repaired_by(left.item, right.item)) {
            // Each unit mends a quarter.
            let quarter = (limit / 4).max(1);
            work = (left.damage().min(limit) + quarter - 1) / quarter;
            work = Some(work.min(right.count().into())).filter(|&units| units > 0)?;
            used = work as u8;
            made.tag_mut().insert("Damage", (left.damage() - work * quarter).max(0));
        } else {
            work = combine(&mut made, right, sheet.is_creative)?;
        }
    }
    let is_renamed = rename(&mut made, sheet.name.as_deref());
    (work > 0 || is_renamed).then_some(())?;

    let penalties = [Some(left), right]
        .map(|stack| stack.map_or(0, |stack| stack.number("RepairCost").clamp(0, 1 << 20)));
    let mut level_cost = work + i32::from(is_renamed) + penalties[0] + penalties[1];
    if work == 0 {
        // A name alone is never too expensive, and makes later work no dearer.
        level_cost = level_cost.min(TOO_EXPENSIVE - 1);
    } else {
        made.tag_mut().insert("RepairCost", penalties[0].max(penalties[1]) * 2 + 1);
    }
    let stack = (level_cost < TOO_EXPENSIVE || sheet.is_creative).then_some(made);
    Some(Offer { left: Vec::new(), stack, used: vec![u8::MAX, used], level_cost, points: 0, trade: None })
}

/// Merges a second tool or a book into `made`, and gives the levels that this costs.
fn combine(made: &mut ItemStack, right: &ItemStack, is_creative: bool) -> Option<i32> {
    let (is_book, mut cost) = (right.item == ItemKind::EnchantedBook, 0);
    if !is_book {
        let damage = combined_damage(made, right, 12)?;
        if damage < made.damage() {
            made.tag_mut().insert("Damage", damage);
            cost += 2;
        }
    }
    let (mut list, offered, mut is_any_taken) =
        (enchantment::listed(made), enchantment::listed(right), false);
    for (own, level) in offered.iter().filter_map(|(name, level)| Some((enchantment::by_name(name)?, *level)))
    {
        let rival_count = list.iter().filter(|(name, _)| own.excludes(name)).count() as i32;
        cost += rival_count;
        if rival_count > 0
            || !(is_creative || made.item == ItemKind::EnchantedBook || own.can_be_put_on(made.item))
        {
            continue;
        }
        let old = list.iter().find(|(name, _)| name == own.name).map_or(0, |&(_, level)| level);
        let level = if old == level { level + 1 } else { level.max(old) }.min(own.max_level);
        match list.iter_mut().find(|(name, _)| name == own.name) {
            Some(entry) => entry.1 = level,
            None => list.push((own.name.to_owned(), level)),
        }
        let rate = [(10, 1), (5, 2), (2, 4)]
            .into_iter()
            .find(|&(weight, _)| weight == own.weight)
            .map_or(8, |(_, rate)| rate);
        cost += level * if is_book { (rate / 2).max(1) } else { rate };
        is_any_taken = true;
    }
    if is_any_taken {
        enchantment::set_listed(made, &list);
    }
    (is_any_taken || offered.is_empty()).then_some(if made.count() > 1 { TOO_EXPENSIVE } else { cost })
}

/// A client sends the name that the item has already, or an empty one to take a given name away.
fn rename(made: &mut ItemStack, name: Option<&str>) -> bool {
    let old = made
        .custom_name()
        .map(|json| json.parse().map_or_else(|_| json.to_owned(), |text: Text| to_plain(&text)));
    let Some(name) = name.filter(|&name| name != old.as_deref().unwrap_or("")) else { return false };
    let tag = made.tag_mut();
    if name.is_empty() {
        tag.child_mut("display").remove("Name");
        tag.retain(|key, value| key != "display" || *value != skyholm_data::Compound::new().into());
        made.nbt.take_if(|tag| tag.is_empty());
    } else {
        tag.child_mut("display").insert("Name", literal_json(name));
    }
    true
}
