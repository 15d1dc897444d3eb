//! A material: what its ore looks like on a vanilla client, and what that drops.

use serde_json::{Value, json};
use skyholm_data::{item, short_id};

use crate::prelude::*;
use crate::stand_ins::{VANILLA_ORES, VanillaOre};

const MAX_DROP_COUNT: i32 = 256;
/// The first of these that a material has counts as its colour.
const COLOUR_KEYS: [&str; 4] = ["materialColor", "particlesColor", "gasColor", "fluidColor"];

pub struct Material {
    pub id: String,
    /// Its `processedTypes`, which say what blocks it has.
    forms: Vec<String>,
    /// Its own vanilla ore, or the one that stands in for it.
    pub look: &'static VanillaOre,
    /// `None` if that is a mod's item.
    pub drop: Option<Drop>,
    removes_vanilla_ore: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Drop {
    pub item: ItemKind,
    pub count: [i32; 2],
    /// Whether Fortune adds to the count, where otherwise it multiplies it.
    pub is_uniform: bool,
}

impl Material {
    pub fn read(root: Node) -> Option<Self> {
        let [id, source, forms] = ["id", "source", "processedTypes"].map(|key| root.lenient().require(key));
        let (id, is_vanilla) =
            (id.text()?.to_lowercase(), source.choice(&[("vanilla", true), ("modded", false)])?);
        let forms = forms.exists().then(|| forms.words().map(|word| word.0).collect())?;
        let kind = root.lenient().get("properties.materialType");
        let is_metal = kind.choice(&[("metal", true), ("alloy", true), ("gem", false)]).unwrap_or(true);
        let own = VanillaOre::named(&id);
        let usual_item = || match own {
            Some(ore) => ore.drop.item.to_str().to_owned(),
            None if is_metal => format!("{NAMESPACE}raw_{id}"),
            None => format!("{NAMESPACE}{id}_gem"),
        };
        let drop = Drop::read(root.get("oreDrop"), usual_item);
        let by_drop = || VANILLA_ORES.iter().find(|ore| drop.is_some_and(|drop| drop.item == ore.drop.item));
        let look = own.or_else(by_drop).unwrap_or_else(|| VanillaOre::like(&id, is_metal, colour_of(root)));
        let removes_vanilla_ore = root.lenient().get("disableDefaultOre").flag(false) && is_vanilla;
        Some(Self { id, forms, look, drop, removes_vanilla_ore })
    }

    pub fn has_form(&self, form: &str) -> bool {
        self.forms.iter().any(|own| own == form)
    }

    pub fn is_vanillas(&self) -> bool {
        self.id == self.look.name
    }

    /// Whether its ore is in every way the vanilla one.
    pub fn is_plain(&self) -> bool {
        self.is_vanillas() && self.drop.is_none_or(|drop| drop == self.look.drop)
    }

    /// Patterns of the placed features that `disableDefaultOre` takes away.
    pub fn removed_features(&self) -> impl Iterator<Item = String> {
        let ores = VANILLA_ORES.iter().filter(|ore| self.removes_vanilla_ore && self.id.contains(ore.name));
        ores.map(|ore| format!("minecraft:ore_{}*", ore.name))
    }
}

impl Drop {
    fn read(node: Node, usual_item: impl FnOnce() -> String) -> Option<Self> {
        let [least, most] = ["min", "max"].map(|key| node.lenient().get(key).clamped(0..=MAX_DROP_COUNT));
        let (least, most) = (least.unwrap_or(1), most.or(least.max(Some(1))).unwrap_or(1));
        if least > most {
            node.warn("`min` is above `max`, so the two are swapped");
        }
        let named = node.lenient().get("drop").text().map(|id| id.trim().to_lowercase());
        let id = named.filter(|id| !id.is_empty()).unwrap_or_else(usual_item);
        let item = item::by_name(&id).or_else(|| node.pack().stand_ins.chosen_item(&id)).or_else(|| {
            // A mod's item goes without saying: the warning about the ore's stand-in covers it.
            let slip = Some(node.get("drop")).filter(|_| !short_id(&id).contains(':'))?;
            slip.foreign("item", &id, ItemKind::ALL.map(ItemKind::to_str))
        })?;
        let is_uniform = node.lenient().get("uniformCount").flag(false);
        Some(Self { item, count: [least.min(most), least.max(most)], is_uniform })
    }

    pub fn to_loot_table(self) -> Value {
        let formula = if self.is_uniform { "uniform_bonus_count" } else { "ore_drops" };
        let functions = json!([
            {"function": "set_count", "count": {"type": "uniform", "min": self.count[0], "max": self.count[1]}},
            {"function": "apply_bonus", "enchantment": "fortune", "formula": formula, "parameters": {"bonusMultiplier": 1}},
        ]);
        json!({"pools": [{"rolls": 1, "entries": [{"type": "item", "name": self.item.to_str(), "functions": functions}]}]})
    }
}

fn colour_of(root: Node) -> Option<u32> {
    let node = root.lenient().get("colors").any(&COLOUR_KEYS);
    let text = node.text().filter(|text| !text.is_empty())?;
    let colour = u32::from_str_radix(text.trim().trim_start_matches('#'), 16);
    colour.map_err(|_| node.error("this must be a colour such as `c0ffee`")).ok()
}
