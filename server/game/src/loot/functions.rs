//! What a table does to the items that it has picked, and a modifier to the one that it is given.

use rand::Rng;
use rand::seq::{IteratorRandom, SliceRandom};
use serde_json::Value;
use skyholm_data::nbt::{compound, list_of, uuid_value};
use skyholm_data::recipe::Cooker;
use skyholm_data::{
    COLOURS, CompoundExt, ItemKind, ItemStack, ItemStackExt, List, PropName, Uuid, enchantment, full_id,
    item, short_id,
};

use super::extensions;
use super::json::{flag, list, name, one_or_many};
use super::library::Library;
use super::{Loot, MAX_DEPTH, MAX_PICKS, Roll};
use crate::enchanting;
use crate::menus::MAX_ITEM_NBT_BYTES;
use crate::recipes::Recipes;
use crate::vitals::effect_id;

const GOAT_HORNS: [&str; 4] = ["ponder", "sing", "seek", "feel"];
const OPERATIONS: [&str; 3] = ["addition", "multiply_base", "multiply_total"];
/// The most that any container holds.
const MAX_CONTENT_COUNT: usize = 27;
/// Each pattern of a banner, and then what it is saved as.
const BANNER_PATTERNS: &str = "base b square_bottom_left bl square_bottom_right br square_top_left tl \
    square_top_right tr stripe_bottom bs stripe_top ts stripe_left ls stripe_right rs stripe_center cs \
    stripe_middle ms stripe_downright drs stripe_downleft dls small_stripes ss cross cr straight_cross sc \
    triangle_bottom bt triangle_top tt triangles_bottom bts triangles_top tts diagonal_left ld \
    diagonal_up_right rd diagonal_up_left lud diagonal_right rud circle mc rhombus mr half_vertical vh \
    half_horizontal hh half_vertical_right vhr half_horizontal_bottom hhb border bo curly_border cbo \
    gradient gra gradient_up gru bricks bri globe glb creeper cre skull sku flower flo mojang moj piglin pig";

impl Roll<'_> {
    /// Applies the `functions` of a table, pool or entry.
    pub(super) fn apply_all(&mut self, holder: &Value, mut all: Vec<Loot>) -> Vec<Loot> {
        all.iter_mut().for_each(|loot| self.apply(&holder["functions"], loot));
        all
    }

    /// Applies one function, or a list of them.
    pub(super) fn apply(&mut self, functions: &Value, loot: &mut Loot) {
        for function in one_or_many(functions) {
            if !self.passes(function) {
                continue;
            }
            if name(&function["function"]) == "reference" {
                let file = Library::of(self.world).modifiers.get(name(&function["name"]));
                file.and_then(|file| self.follow(file, |roll, file| roll.apply(file, loot)));
            } else {
                loot.count = self.new_count(function, loot.count);
                // A function can double a tag, so one that no client could be sent grows no further.
                if loot.stack.nbt_size() <= MAX_ITEM_NBT_BYTES {
                    self.change_tag(function, &mut loot.stack);
                }
            }
        }
    }

    fn new_count(&mut self, function: &Value, count: i32) -> i32 {
        let (level, parameters) = (self.tool_level(name(&function["enchantment"])), &function["parameters"]);
        match (name(&function["function"]), name(&function["formula"])) {
            ("set_count", _) if flag(&function["add"]) == Some(true) => {
                count.saturating_add(self.whole(&function["count"]))
            }
            ("set_count", _) => self.whole(&function["count"]),
            ("limit_count", _) => {
                let [min, max] = self.ends(&function["limit"]);
                count.min(max).max(min)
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
        let adds = flag(&function["add"]) == Some(true);
        let added = match name(&function["function"]) {
            "set_damage" => {
                let most = stack.durability()? as f32;
                let left = if adds { 1.0 - stack.damage() as f32 / most } else { 0.0 };
                let left = (left + self.number(&function["damage"]) as f32).clamp(0.0, 1.0);
                compound! { "Damage" => ((1.0 - left) * most) as i32 }
            }
            "set_potion" => compound! { "Potion" => full_id(name(&function["id"])) },
            "set_name" => {
                compound! { "display" => compound! { "Name" => self.text(function, function.get("name")?) } }
            }
            "set_instrument" => {
                compound! { "instrument" => format!("minecraft:{}_goat_horn", GOAT_HORNS.choose(self.rng)?) }
            }
            "set_nbt" => (*Library::of(self.world).snbt(&function["tag"])?).clone(),
            "set_lore" => {
                let display = stack.tag_mut().child_mut("display");
                let mut lines = match display.remove("Lore") {
                    Some(skyholm_data::Value::List(List::String(old)))
                        if flag(&function["replace"]) != Some(true) =>
                    {
                        old
                    }
                    _ => Vec::new(),
                };
                lines.extend(list(&function["lore"]).iter().map(|line| self.text(function, line)));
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
                    all.push((short_id(id).to_owned(), self.whole(level) + old * i32::from(adds)));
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
                compound! { "display" => compound! { "Name" => self.name_of(&function["source"])? } }
            }
            "copy_nbt" => return self.copy_nbt(function, stack),
            "fill_player_head" if stack.item == ItemKind::PlayerHead => self.head_of(&function["entity"])?,
            "set_attributes" => {
                let mut all = stack.tag_mut().take_children("AttributeModifiers");
                all.extend(
                    list(&function["modifiers"]).iter().filter_map(|own| self.attribute_modifier(own)),
                );
                compound! { "AttributeModifiers" => list_of(all) }
            }
            "set_banner_pattern" => {
                let mut all = stack.tag_mut().child_mut("BlockEntityTag").take_children("Patterns");
                all.retain(|_| flag(&function["append"]) == Some(true));
                all.extend(list(&function["patterns"]).iter().filter_map(banner_layer));
                compound! { "BlockEntityTag" => compound! { "id" => "minecraft:banner", "Patterns" => list_of(all) } }
            }
            "set_contents" => in_block_entity(function, compound! { "Items" => self.contents(function) }),
            "set_loot_table" => {
                let mut own = compound! { "LootTable" => full_id(name(&function["name"])) };
                let seed = function["seed"].as_i64().filter(|&seed| seed != 0);
                own.extend(seed.map(|seed| ("LootTableSeed".to_owned(), seed.into())));
                in_block_entity(function, own)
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
            id => return extensions::apply(self.world, id, function, stack),
        };
        stack.tag_mut().merge(added);
        Some(())
    }

    fn attribute_modifier(&mut self, modifier: &Value) -> Option<skyholm_data::Compound> {
        let operation = OPERATIONS.iter().position(|&own| own == name(&modifier["operation"]))?;
        let id = name(&modifier["id"]).parse().unwrap_or_else(|_| Uuid::from_u128(self.rng.r#gen()));
        let slot = name(one_or_many(&modifier["slot"]).choose(self.rng)?);
        Some(compound! {
            "AttributeName" => full_id(name(&modifier["attribute"])), "Name" => name(&modifier["name"]),
            "Amount" => self.unbounded(&modifier["amount"]), "Operation" => operation as i32,
            "UUID" => uuid_value(id), "Slot" => slot,
        })
    }

    /// What each of a function's `entries` gives, in the slots of a container.
    fn contents(&mut self, function: &Value) -> List {
        let mut made = Vec::new();
        self.depth += 1;
        for entry in list(&function["entries"]) {
            self.pick_count += 1;
            if self.pick_count <= MAX_PICKS && self.depth <= MAX_DEPTH {
                made.extend(self.pick(std::slice::from_ref(entry)));
            }
        }
        self.depth -= 1;
        let saved =
            made.iter().flat_map(Loot::stacks).zip(0..MAX_CONTENT_COUNT as i8).map(|(stack, slot)| {
                let mut saved = item::to_nbt(&stack);
                saved.insert("Slot", slot);
                saved
            });
        list_of(saved.collect())
    }
}

fn in_block_entity(function: &Value, mut own: skyholm_data::Compound) -> skyholm_data::Compound {
    own.extend(function["type"].as_str().map(|id| ("id".to_owned(), full_id(id).into())));
    compound! { "BlockEntityTag" => own }
}

fn banner_layer(layer: &Value) -> Option<skyholm_data::Compound> {
    let words: Vec<_> = BANNER_PATTERNS.split(' ').collect();
    let pattern = words.chunks(2).find(|pair| pair[0] == name(&layer["pattern"]))?[1];
    let colour = COLOURS.iter().position(|&own| own == name(&layer["color"]))?;
    Some(compound! { "Pattern" => pattern, "Color" => colour as i32 })
}
