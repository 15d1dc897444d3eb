//! The strata and materials together: the blocks that the mod would make of them, and what stands in for each.

use std::collections::HashMap;

use serde_json::Value;

use crate::materials::Material;
use crate::prelude::*;

/// The stratum whose ores have no suffix.
const PLAIN_STRATUM: &str = "minecraft_stone";
/// What comes before and after a material's id in each block of its crystals, and the stand-in.
const CRYSTALS: [(&str, &str, BlockKind); 6] = [
    ("", "_cluster_shard_block", BlockKind::AmethystBlock),
    ("budding_", "", BlockKind::BuddingAmethyst),
    ("small_", "_bud", BlockKind::SmallAmethystBud),
    ("medium_", "_bud", BlockKind::MediumAmethystBud),
    ("large_", "_bud", BlockKind::LargeAmethystBud),
    ("", "_cluster", BlockKind::AmethystCluster),
];

/// Each in the order of its files. Of two with one id, the later counts.
pub struct Geology {
    pub strata: Vec<Stratum>,
    pub materials: Vec<Material>,
}

impl Geology {
    /// The stratum that a value names.
    pub fn stratum(&self, node: Node) -> Option<&Stratum> {
        let id = node.text()?.trim();
        let found = self.strata.iter().rfind(|own| own.id == id);
        found.or_else(|| node.unknown("stratum", id, self.strata.iter().map(|own| &own.id)))
    }

    /// The material that a value names, which must have an ore.
    pub fn ore_material(&self, node: Node) -> Option<&Material> {
        let id = node.text()?.trim().to_lowercase();
        let names = self.materials.iter().map(|own| &own.id);
        let material = self.material(&id).or_else(|| node.unknown("material", &id, names))?;
        if !material.has_form("ore") {
            node.error(format!("the material `{id}` has no `ore` among its `processedTypes`"));
        }
        material.has_form("ore").then_some(material)
    }

    pub fn material(&self, id: &str) -> Option<&Material> {
        self.materials.iter().rfind(|own| own.id == id)
    }

    /// The block that a value names. A block of another mod is `None`, unless the operator has chosen one for it.
    pub fn block(&self, node: Node) -> Option<Upgraded> {
        let text = node.text()?.trim().to_lowercase();
        let (id, pack) = (full_id(&text), node.pack());
        let chosen = || {
            Some(Upgraded { state: pack.stand_ins.chosen_block(&id)?, original: Some(id.as_str().into()) })
        };
        let known = block::parse_state(&text).ok().map(Upgraded::from).or_else(chosen);
        known.or_else(|| self.own_block(node, id.strip_prefix(NAMESPACE)?)).or_else(|| {
            let is_news = id.starts_with("minecraft:") || pack.is_first_mention(&format!("deposit {id}"));
            is_news.then(|| node.foreign("block", &id, BlockKind::ALL.map(BlockKind::to_str)))?
        })
    }

    /// The block that the mod would make under a name. Materials' ids and suffixes may both hold underscores.
    pub fn own_block(&self, node: Node, name: &str) -> Option<Upgraded> {
        let material = |before: &str, after: &str, form: &str| {
            self.material(name.strip_prefix(before)?.strip_suffix(after)?).filter(|own| own.has_form(form))
        };
        let id = format!("{NAMESPACE}{name}");
        let crystal = CRYSTALS.iter().find(|own| material(own.0, own.1, "cluster").is_some());
        let stored = |before, form| {
            let material = material(before, "_block", form)?;
            let Ok(state) = block::by_name(name) else {
                return Some(stand_in(node, &id, material.look.block(form == "raw")));
            };
            Some(node.pack().stand_ins.chosen_block(&id).unwrap_or(state).into())
        };
        let ore = || {
            let (ending, is_sample) =
                if name.ends_with("_sample") { ("_ore_sample", true) } else { ("_ore", false) };
            let mut strata = [None].into_iter().chain(self.strata.iter().rev().map(Some));
            strata.find_map(|stratum| {
                let suffix = stratum.map_or(String::new(), |own| format!("_{}", own.suffix));
                Some(ore(node, material("", &(suffix + ending), "ore")?, stratum, is_sample))
            })
        };
        crystal
            .map(|own| stand_in(node, &id, own.2.to_state()))
            .or_else(|| stored("", "storage_block"))
            .or_else(|| stored("raw_", "raw"))
            .or_else(ore)
    }

    /// The loot table of each ore whose drops are not those of its stand-in, by its id.
    pub fn drops(&self) -> HashMap<String, Arc<Value>> {
        let mut tables = HashMap::new();
        for material in self.materials.iter().filter(|own| own.has_form("ore")) {
            let Some(table) = material.drop.map(|drop| Arc::new(drop.to_loot_table())) else { continue };
            for stratum in [None].into_iter().chain(self.strata.iter().map(Some)) {
                tables.extend(
                    [false, true].map(|is_sample| (ore_id(material, stratum, is_sample), table.clone())),
                );
            }
        }
        tables
    }
}

/// A material's ore in a stratum, or with none in stone. `node` is what has asked for it.
pub fn ore(node: Node, material: &Material, stratum: Option<&Stratum>, is_sample: bool) -> Upgraded {
    let (id, look) = (ore_id(material, stratum, is_sample), material.look);
    let chosen = node.pack().stand_ins.chosen_block(&id);
    if chosen.is_none() && !material.is_vanillas() {
        node.report_stand_in(&format!("{NAMESPACE}{}_*ore*", material.id), &format!("{} ore", look.name));
    }
    let state = chosen.unwrap_or_else(|| look.ore_in(stratum.and_then(|own| own.rock)));
    // A record for each block takes time and room, and vanilla's own ore needs none.
    Upgraded { state, original: (chosen.is_some() || !material.is_plain()).then(|| id.into()) }
}

fn ore_id(material: &Material, stratum: Option<&Stratum>, is_sample: bool) -> String {
    let stratum = stratum.filter(|own| is_sample || own.id != PLAIN_STRATUM);
    let suffix = stratum.map_or(String::new(), |own| format!("_{}", own.suffix));
    format!("{NAMESPACE}{}{suffix}_ore{}", material.id, if is_sample { "_sample" } else { "" })
}

fn stand_in(node: Node, id: &str, guess: BlockState) -> Upgraded {
    let state = node.pack().stand_ins.chosen_block(id).unwrap_or_else(|| {
        node.report_stand_in(id, guess.to_kind().to_str());
        guess
    });
    Upgraded { state, original: Some(id.into()) }
}
