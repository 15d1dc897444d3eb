//! What a table does to the items that it has picked.

use rand::Rng;
use rand::seq::{IteratorRandom, SliceRandom};
use serde_json::Value;
use skyholm_data::nbt::{compound, list_of, snbt};
use skyholm_data::recipe::Cooker;
use skyholm_data::{
    CompoundExt, ItemKind, ItemStack, ItemStackExt, List, PropName, enchantment, full_id, short_id,
};

use super::conditions::bounds;
use super::{Loot, Roll, list, name};
use crate::enchanting;
use crate::recipes::Recipes;
use crate::vitals::effect_id;

const GOAT_HORNS: [&str; 4] = ["ponder", "sing", "seek", "feel"];

impl Roll<'_> {
    /// Applies the `functions` of a table, pool or entry.
    pub(super) fn apply_all(&mut self, holder: &Value, mut all: Vec<Loot>) -> Vec<Loot> {
        for loot in &mut all {
            for function in list(&holder["functions"]) {
                if self.passes(function) {
                    loot.count = self.new_count(function, loot.count);
                    self.change_tag(function, &mut loot.stack);
                }
            }
        }
        all
    }

    fn new_count(&mut self, function: &Value, count: i32) -> i32 {
        let (level, parameters) = (self.tool_level(name(&function["enchantment"])), &function["parameters"]);
        match (name(&function["function"]), name(&function["formula"])) {
            ("set_count", _) if function["add"] == true => {
                count.saturating_add(self.whole(&function["count"]))
            }
            ("set_count", _) => self.whole(&function["count"]),
            ("limit_count", _) => {
                let [min, max] = bounds(&function["limit"]);
                f64::from(count).min(max).max(min) as i32
            }
            ("looting_enchant", _) => {
                let extra =
                    (self.number(&function["count"]) * f64::from(self.tool_level("looting"))).round() as i32;
                count.saturating_add(extra).min(
                    function["limit"]
                        .as_i64()
                        .filter(|&limit| limit > 0)
                        .map_or(i32::MAX, |limit| limit as i32),
                )
            }
            ("apply_bonus", "ore_drops") => count.saturating_mul(self.rng.gen_range(0..level + 2).max(1)),
            ("apply_bonus", "uniform_bonus_count") => {
                let most = self.whole(&parameters["bonusMultiplier"]).max(0) * level;
                count.saturating_add(self.rng.gen_range(0..=most))
            }
            ("apply_bonus", _) => {
                let (tries, odds) =
                    (level + self.whole(&parameters["extra"]), self.number(&parameters["probability"]));
                count.saturating_add(self.successes(tries, odds))
            }
            _ => count,
        }
    }

    fn change_tag(&mut self, function: &Value, stack: &mut ItemStack) -> Option<()> {
        let added = match name(&function["function"]) {
            "set_damage" => {
                compound! { "Damage" => ((1.0 - self.number(&function["damage"])) * f64::from(stack.durability()?)) as i32 }
            }
            "set_potion" => compound! { "Potion" => full_id(name(&function["id"])) },
            "set_name" => {
                compound! { "display" => compound! { "Name" => function.get("name")?.to_string() } }
            }
            "set_instrument" => {
                compound! { "instrument" => format!("minecraft:{}_goat_horn", GOAT_HORNS.choose(self.rng)?) }
            }
            "set_nbt" => snbt::parse(function["tag"].as_str()?).ok()?,
            "set_lore" => {
                let display = stack.tag_mut().child_mut("display");
                let mut lines = match display.remove("Lore") {
                    Some(skyholm_data::Value::List(List::String(old))) if function["replace"] != true => old,
                    _ => Vec::new(),
                };
                lines.extend(list(&function["lore"]).iter().map(Value::to_string));
                compound! { "display" => compound! { "Lore" => List::String(lines) } }
            }
            "set_enchantments" => {
                let mut all = enchantment::listed(stack);
                for (id, level) in function["enchantments"]
                    .as_object()?
                    .iter()
                    .filter(|own| enchantment::by_name(own.0).is_some())
                {
                    let old: i32 = all.extract_if(.., |own| own.0 == short_id(id)).map(|own| own.1).sum();
                    all.push((
                        short_id(id).to_owned(),
                        self.whole(level) + old * i32::from(function["add"] == true),
                    ));
                }
                all.retain(|own| own.1 > 0);
                enchantment::set_listed(stack, &all);
                return None;
            }
            "set_stew_effect" => {
                let effect = list(&function["effects"]).choose(self.rng)?;
                let ticks = self.whole(&effect["duration"])
                    * if name(&effect["type"]) == "saturation" { 1 } else { 20 };
                let entry = compound! { "EffectId" => i32::from(effect_id(name(&effect["type"]))?), "EffectDuration" => ticks };
                compound! { "Effects" => list_of(vec![entry]) }
            }
            "copy_state" => {
                let state = self.context.block.map(|(chunks, position)| chunks.block(position))?;
                let copied = list(&function["properties"]).iter().map(name);
                let copied = copied.filter_map(|key| {
                    Some((key.to_owned(), state.get(PropName::from_str(key)?)?.to_str().into()))
                });
                compound! { "BlockStateTag" => skyholm_data::Compound::from_iter(copied) }
            }
            "furnace_smelt" => {
                stack.item = self
                    .world
                    .resource::<Recipes>()
                    .cooking(Cooker::Furnace, stack.item)?
                    .result
                    .as_ref()?
                    .item;
                return None;
            }
            "copy_name" => {
                compound! { "display" => compound! { "Name" => self.block_entity()?.string("CustomName")? } }
            }
            "copy_nbt" => {
                let source = self.block_entity()?;
                for (operation, value) in list(&function["ops"])
                    .iter()
                    .filter_map(|operation| Some((operation, source.get(name(&operation["source"]))?)))
                {
                    let mut path = name(&operation["target"]).split('.');
                    let key = path.next_back()?;
                    // An empty box should stack with, and look like, a new one.
                    if !matches!(value, skyholm_data::Value::List(list) if list.is_empty()) {
                        path.fold(stack.tag_mut(), |holder, step| holder.child_mut(step))
                            .insert(key, value.clone());
                    }
                }
                return None;
            }
            "enchant_randomly" => {
                let picked = match list(&function["enchantments"]).choose(self.rng) {
                    Some(id) => enchantment::by_name(name(id))?,
                    None => {
                        let suits = |own: &&enchantment::Enchantment| {
                            own.is_discoverable
                                && (stack.item == ItemKind::Book || own.can_be_put_on(stack.item))
                        };
                        enchantment::all().iter().filter(suits).choose(self.rng)?
                    }
                };
                enchantment::set_listed(
                    stack,
                    &[(picked.name.to_owned(), self.rng.gen_range(1..=picked.max_level))],
                );
                return None;
            }
            "enchant_with_levels" => {
                let power = self.whole(&function["levels"]);
                enchantment::set_listed(
                    stack,
                    &enchanting::choose(self.rng, stack.item, power, function["treasure"] == true),
                );
                return None;
            }
            _ => return None,
        };
        stack.tag_mut().merge(added);
        Some(())
    }
}
