//! The biomes and dimension in which a deposit occurs.

use std::collections::BTreeSet;

use skyholm_data::registry::{biome_id, biomes};
use skyholm_data::short_id;

use crate::prelude::*;

/// Vanilla's dimensions, each with the word in the tag of its biomes.
const DIMENSIONS: [(&str, &str); 3] =
    [("overworld", "overworld"), ("the_nether", "nether"), ("the_end", "end")];

/// As in the mod, the dimension only stands for its biomes, and only where none are listed.
pub struct Range {
    /// Without `minecraft:`.
    biomes: BTreeSet<String>,
    dimension: Option<String>,
}

impl Range {
    /// `terrains` are the kinds of land that plugins add.
    pub fn read(root: Node, terrains: &[&str]) -> Option<Self> {
        let (node, listed) = (root.require("dimension"), root.get("biomes"));
        let dimension = full_id(&node.text()?.trim().to_lowercase());
        if listed.one_or_many().next().is_some() {
            let biomes = listed.biomes();
            let has_file = |name: &str| root.pack().data.find("worldgen/biome", name, &["json"]).is_some();
            if !biomes
                .iter()
                .any(|own| biome_id(own).is_some() || terrains.contains(&own.as_str()) || has_file(own))
            {
                listed.warn("no dimension can have any of these, so the deposit never generates");
            }
            return Some(Self { biomes, dimension: None });
        }
        let (namespace, path) = dimension.split_once(':')?;
        let tag = match DIMENSIONS.iter().find(|own| own.0 == path) {
            Some((_, word)) if namespace == "minecraft" => format!("is_{word}"),
            _ => format!("{namespace}:is_{namespace}"),
        };
        let biomes = root.pack().biome_tags().get(&tag).map(|all| BTreeSet::clone(all));
        if biomes.is_none() && !terrains.contains(&dimension.as_str()) {
            if namespace == "minecraft" {
                node.unknown::<()>("dimension", &dimension, DIMENSIONS.map(|own| own.0));
            } else {
                node.warn(format!("with no `biomes` and no biome tag `{tag}`, the deposit never generates"));
            }
        }
        Some(Self { biomes: biomes.unwrap_or_default(), dimension: Some(dimension) })
    }

    pub fn has_biome(&self, name: &str) -> bool {
        self.biomes.contains(short_id(name))
    }

    /// Whether it has each biome of a land, by that biome's id. `None` if it has none of them.
    pub fn biomes_of(&self, land: &Land) -> Option<Vec<bool>> {
        // The chunks of a pack's own biome know it by no id.
        let own = land.recipe.biome.as_ref().filter(|name| biome_id(name).is_none());
        if self.has_terrain(&land.recipe.terrain) || own.is_some_and(|name| self.has_biome(name)) {
            return Some(vec![true; biomes().len()]);
        }
        // That of a plugin's terrain counts as the vanilla one that players see too.
        let is_shown = own.is_none_or(|name| *name == land.recipe.terrain);
        let all: Vec<_> = biomes().iter().map(|name| is_shown && self.has_biome(name)).collect();
        land.terrain.biomes().iter().any(|&id| all.get(usize::from(id)) == Some(&true)).then_some(all)
    }

    /// A plugin's terrain is named as its mod names the dimension and its one biome, such as `somemod:nether`.
    /// It counts as the vanilla dimension of that word too.
    fn has_terrain(&self, terrain: &str) -> bool {
        let Some((_, word)) = terrain.split_once(':') else { return false };
        let is_meant = |id: &str| id == terrain || DIMENSIONS.contains(&(short_id(id), word));
        self.biomes.contains(terrain) || self.dimension.as_deref().is_some_and(is_meant)
    }
}
