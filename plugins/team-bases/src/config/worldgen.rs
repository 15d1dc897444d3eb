//! What fills a private dimension around its base.

use skyholm_data::{registry, short_id};
use skyholm_formats::pack::Node;
use skyholm_host::dimension::Defined;

use super::{id_in, warn_of_generation};
use crate::prelude::*;

pub struct Terrain {
    pub generator: Generator,
    /// Whether the lobby and prebuilt bases get the entities of their templates.
    pub has_entities: bool,
}

impl Terrain {
    pub fn read(node: Node, defined: &Defined) -> Self {
        let named = node.get("chunk_generator");
        let is_custom =
            named.choice(&[("multi_biome_void", false), ("simple_void", false), ("custom", true)])
                == Some(true);
        let [copied, with_biome] =
            ["copy_generator_from_dimension", "biome_source_from_dimension"].map(|key| {
                let id = id_in(node.get(key))?;
                if DimensionKind::from_id(&id).id() == id && !defined.dimensions.contains_key(&id) {
                    warn_of_generation(node.get(key), true);
                    return None;
                }
                let found = defined.dimensions.get(&id).map(|own| &own.1);
                found.or_else(|| {
                    node.get(key).unknown("flat or void dimension", &id, defined.dimensions.keys())
                })
            });
        warn_of_generation(named, is_custom && copied.is_none());
        for key in ["noise_settings", "custom_biome_param_list"] {
            warn_of_generation(
                node.get(key),
                id_in(node.get(key)).is_some_and(|id| id != "minecraft:overworld"),
            );
        }
        let features = node.get("feature_gen");
        warn_of_generation(
            features,
            features.choice(&[("default", false), ("never", true), ("always", true)]) == Some(true),
        );

        let single = id_in(node.get("single_biome_id")).filter(|id| {
            let names = registry::biomes().iter().map(|name| short_id(name));
            registry::biome_id(id)
                .or_else(|| node.get("single_biome_id").foreign("biome", id, names))
                .is_some()
        });
        let generator = copied.cloned().unwrap_or_else(|| Generator::void("plains"));
        let biome = single.as_deref().or(with_biome.map(Generator::biome)).unwrap_or(generator.biome());
        Self {
            generator: generator.in_biome(biome),
            has_entities: node.get("entities_in_start_structure").flag(true),
        }
    }
}
