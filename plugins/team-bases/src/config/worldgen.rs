//! What fills a private dimension around its base.

use skyholm_formats::pack::Node;
use skyholm_host::dimension::{Defined, recipes};
use skyholm_world::generation::{Recipe, Selection};

use super::id_in;
use crate::prelude::*;

/// The mod's own set holds only the base, which is built here by other means.
const BASE_SET: &str = "ftbteambases:default";

pub struct Terrain {
    /// What `chunk_generator` gives.
    chosen: Recipe,
    /// The dimensions that give the whole generator, and the biomes.
    copied_from: Option<String>,
    biomes_from: Option<String>,
    biome: Option<String>,
    /// `None` leaves it to the generator.
    has_features: Option<bool>,
    /// Whether the lobby and prebuilt bases get the entities of their templates.
    pub has_entities: bool,
}

#[derive(Clone, Copy)]
enum Kind {
    MultiBiomeVoid,
    SimpleVoid,
    Custom,
}

impl Terrain {
    pub fn read(node: Node, defined: &Defined) -> Self {
        // An empty text is how the mod spells none.
        let given = |key| Some(node.get(key)).filter(|&own| id_in(own).is_some()).unwrap_or(node.nothing());
        let [copied_from, biomes_from] = ["copy_generator_from_dimension", "biome_source_from_dimension"]
            .map(|key| {
                let id = id_in(node.get(key))?;
                let exists = DimensionKind::from_id(&id).id() == id || defined.dimensions.contains_key(&id);
                if exists {
                    Some(id)
                } else {
                    node.get(key).unknown("dimension", &id, defined.dimensions.keys())
                }
            });
        let kinds = [
            ("multi_biome_void", Kind::MultiBiomeVoid),
            ("simple_void", Kind::SimpleVoid),
            ("custom", Kind::Custom),
        ];
        let noise = given("noise_settings");
        let mut chosen = Recipe::flat(&[], "the_void");
        match node.get("chunk_generator").choice(&kinds).unwrap_or(Kind::MultiBiomeVoid) {
            Kind::MultiBiomeVoid => chosen.biome = None,
            Kind::SimpleVoid => {}
            Kind::Custom => chosen = recipes::read_noise_settings(noise, DimensionKind::Overworld),
        }
        chosen.structure_sets = Selection::NONE;
        if let Some(pattern) = recipes::read_biome_preset(given("custom_biome_param_list")) {
            chosen.biome_source = pattern.into();
        }
        let features = [("default", None), ("never", Some(false)), ("always", Some(true))];
        Self {
            chosen,
            copied_from,
            biomes_from,
            biome: recipes::read_biome(given("single_biome_id")),
            has_features: node.get("feature_gen").choice(&features).flatten(),
            has_entities: node.get("entities_in_start_structure").flag(true),
        }
    }

    /// The generator of a new private dimension, for a definition that may name its structure sets.
    pub fn generator(&self, world: &World, structure_sets: Option<&Selection>) -> Generator {
        let recipe_in = |name: &Option<String>| recipe_of(world, name.as_deref()?);
        let mut recipe = recipe_in(&self.copied_from).unwrap_or_else(|| self.chosen.clone());
        if let Some(other) = recipe_in(&self.biomes_from) {
            (recipe.biome, recipe.biome_source, recipe.biomes) =
                (other.biome, other.biome_source, other.biomes);
        }
        recipe.biome = self.biome.clone().or(recipe.biome);
        if let Some(has_features) = self.has_features {
            recipe.features = if has_features { Selection::ALL } else { Selection::NONE };
        }
        if let Some(sets) = structure_sets {
            (recipe.structures, recipe.structure_sets) = (Selection::ALL, sets.clone());
        }
        Generator::from_recipe(recipe)
    }
}

/// The structure sets of a definition's `construction`, if it names any.
pub fn read_structure_sets(construction: Node, is_private: bool) -> Option<Selection> {
    let (node, data) = (construction.any(&["structure_sets", "structure_set"]), &construction.pack().data);
    let folders = ["worldgen/structure_set", "tags/worldgen/structure_set"];
    let is_redefined = folders.iter().any(|folder| data.find(folder, BASE_SET, &["json"]).is_some());
    let named = node.one_or_many().filter(|&own| id_in(own).is_some_and(|id| is_redefined || id != BASE_SET));
    let sets = recipes::read_structure_sets(named);
    if sets.allows_any() && !is_private {
        node.warn("a shared dimension has the structures of its own generator, so this is passed over");
    }
    node.exists().then_some(sets)
}

/// Terrain that another program made counts as ours of the same kind.
fn recipe_of(world: &World, name: &str) -> Option<Recipe> {
    let dimensions = world.resource::<Dimensions>();
    let id = dimensions.find(name)?;
    Some(dimensions[id].generator().recipe().unwrap_or_else(|| Recipe::natural(chunks(world, id).kind())))
}
